/* Runs vectors.def, on a desktop or on a board. It needs 16 KiB of RAM. */
#include <demon.h>
#include <string.h>

#include "board.h"

#define demon_rule_none() NULL
#define demon_schedule_none() NULL

typedef struct {
  int64_t energy;
  uint32_t checksum;
} result;

static uint64_t workspace[(DEMON_SMALL_CITIES ? 10200 : 40000) / 8];
static union {
  int32_t whole[200];
  double real[100];
  demon_term terms[30];
  uint8_t bytes[400];
} data;
static union {
  demon_city order[100];
  uint8_t values[200];
  demon_visit visits[25];
} solution;
static demon_options options;
static demon_report report;
static result found;
static uint32_t state, count;

static uint32_t draw(uint32_t bound) {
  state = state * 1664525u + 1013904223u;
  return (state >> 8) % bound;
}

static void fold(uint32_t value) { found.checksum = found.checksum * 31 + value; }

static demon_status fold_values(demon_status status, size_t length) {
  for (size_t i = 0; i < length; i++) fold(solution.values[i]);
  return status;
}

static demon_status solve_tour(demon_tour *tour) {
  tour->size = sizeof *tour;
  tour->cities = count;
  tour->data = &data;
  demon_status status = demon_tour_solve(tour, &options, workspace, sizeof workspace, solution.order, count, &report);
  for (uint32_t i = 0; i < count; i++) fold(solution.order[i]);
  return status;
}

static demon_status on_points(demon_tour tour) {
  for (uint32_t i = 0; i < 2 * count; i++) data.whole[i] = (int32_t)draw(1000);
  tour.costs = demon_costs_points();
  return solve_tour(&tour);
}

static demon_status run_tuned(void) { return on_points((demon_tour){.moves = NULL}); }
static demon_status run_uniform(void) { return on_points((demon_tour){.moves = demon_moves_uniform()}); }
static demon_status run_distance(void) { return on_points((demon_tour){.moves = demon_moves_distance()}); }
static demon_status run_three_opt(void) { return on_points((demon_tour){.moves = demon_moves_three_opt()}); }
static demon_status run_open(void) {
  return on_points((demon_tour){.flags = DEMON_TOUR_OPEN | DEMON_TOUR_START | DEMON_TOUR_END, .start = 5, .end = 2});
}

static demon_status run_asymmetric(void) {
  for (uint32_t i = 0; i < count * count; i++) data.whole[i] = (int32_t)draw(1000);
  return solve_tour(&(demon_tour){.costs = demon_costs_matrix()});
}

static demon_status on_reals(const demon_costs *costs) {
  for (uint32_t i = 0; i < 2 * count; i++) data.real[i] = draw(1000) / 13.0;
  return solve_tour(&(demon_tour){.costs = costs});
}

static demon_status run_real(void) { return on_reals(demon_costs_real_points()); }
static demon_status run_globe(void) { return on_reals(demon_costs_great_circle()); }

/* Thirty terms, from each spin in turn to a random one. */
static demon_model spin_glass(void) {
  for (uint32_t i = 0; i < 30; i++) {
    data.terms[i].i = i % count;
    data.terms[i].j = draw(count);
    data.terms[i].weight = draw(11) - 5.0;
  }
  return (demon_model){.size = sizeof(demon_model), .domain = DEMON_DOMAIN_SPIN, .form = demon_form_terms(),
                       .variables = count, .terms = data.terms, .term_count = 30};
}

static demon_status run_spins(void) {
  demon_model model = spin_glass();
  return fold_values(demon_spins_solve(&model, &options, workspace, sizeof workspace, solution.values, count, &report), count);
}

/* A knapsack of real weights, in which neighbouring items clash. */
static demon_status run_knapsack(void) {
  enum { ITEMS = 16 };
  demon_constraint capacity = {.upper = 200, .count = ITEMS};
  uint32_t *members = (void *)(data.real + 4 * ITEMS);
  int32_t *values = (int32_t *)members + ITEMS;
  for (uint32_t i = 0; i < ITEMS; i++) {
    data.terms[i] = (demon_term){draw(100) / 7.0, i, (i + 1) % ITEMS};
    data.real[2 * ITEMS + i] = draw(1000) / -13.0;
    data.real[3 * ITEMS + i] = draw(1000) / 13.0;
    members[i] = i;
  }
  demon_constrained model = {.size = sizeof model, .variables = ITEMS, .terms = data.terms, .term_count = ITEMS,
                             .linear = data.real + 2 * ITEMS, .constraints = &capacity, .constraint_count = 1,
                             .members = members, .coefficients = data.real + 3 * ITEMS, .member_count = ITEMS};
  demon_status status = demon_constrained_solve(&model, &options, workspace, sizeof workspace, values, ITEMS, &report);
  for (uint32_t i = 0; i < ITEMS; i++) fold((uint32_t)values[i]);
  fold((uint32_t)report.accepted);
  return status;
}

/* One table of small numbers serves as both, so that many swaps tie. */
static demon_status run_qap(void) {
  uint32_t *places = (void *)(data.real + count * count);
  for (uint32_t i = 0; i < count * count; i++) data.real[i] = draw(2);
  demon_qap problem = {.size = sizeof problem, .items = count, .flows = data.real, .distances = data.real};
  demon_status status = demon_qap_solve(&problem, &options, workspace, sizeof workspace, places, count, &report);
  for (uint32_t i = 0; i < count; i++) fold(places[i]);
  return status;
}

/* Items of three points, of each kind in turn, in two groups. The tool starts at one point more. */
static demon_status run_job(void) {
  demon_item *items = (void *)(data.whole + 6 * count + 2);
  demon_visit *visits = solution.visits;
  for (uint32_t i = 0; i < 6 * count + 2; i++) data.whole[i] = (int32_t)draw(1000);
  for (uint32_t i = 0; i < count; i++) items[i] = (demon_item){3 * i, 3, i % 3, 2 * i >= count};
  demon_job job = {.size = sizeof job, .flags = DEMON_JOB_START, .costs = demon_costs_points(), .data = &data,
                   .points = 3 * count + 1, .items = items, .item_count = count, .start = 3 * count};
  demon_status status = demon_job_solve(&job, &options, workspace, sizeof workspace, visits, count, &report);
  for (uint32_t i = 0; i < count; i++) fold(3 * visits[i].item + visits[i].entry);
  return status;
}

/* Two types of vehicle. With `is_rich`, the stops also have windows, prizes and a shipment. */
static demon_status on_fleet(int is_rich) {
  enum { PLACES = 14 };
  static const demon_vehicle vans[] = {{.capacity = {20}, .count = 3}, {.capacity = {35}, .fixed_cost = 90, .count = 1}};
  static const uint32_t shipment[] = {2, 1};
  double *loads = data.real + PLACES, *windows = loads + PLACES, *prizes = windows + 2 * PLACES;
  demon_call *calls = (void *)(prizes + PLACES);
  for (uint32_t i = 0; i < count; i++) {
    data.whole[2 * i] = (int32_t)draw(1000), data.whole[2 * i + 1] = (int32_t)draw(1000);
    loads[i] = i < 3 ? 0 : 1 + draw(90) / 7.0;
    windows[2 * i] = i < 3 ? 0 : draw(600), windows[2 * i + 1] = windows[2 * i] + (i < 3 ? 9999 : 500);
    prizes[i] = 300 + draw(900);
  }
  demon_fleet fleet = {.size = sizeof fleet, .places = count, .costs = demon_costs_points(), .data = &data,
                       .vehicles = vans, .vehicle_count = 2, .deliveries = loads};
  if (is_rich) fleet.windows = windows, fleet.prizes = prizes, fleet.speed = 1.7, fleet.shipments = shipment, fleet.shipment_count = 1;
  demon_status status = demon_fleet_solve(&fleet, &options, workspace, sizeof workspace, calls, count, &report);
  for (uint32_t i = 0; i < count; i++) fold(calls[i].place + 100 * calls[i].route);
  fold((uint32_t)report.accepted);
  return status;
}

static demon_status run_fleet(void) { return on_fleet(0); }
static demon_status run_rich_fleet(void) { return on_fleet(1); }

static demon_status sample(const demon_method *method, double level) {
  demon_model model = spin_glass();
  demon_sampling sampling = {.size = sizeof sampling, .seed = options.seed, .level = level, .method = method};
  demon_sampler *sampler;
  double energy = 0, demon;
  demon_status status = demon_sampler_init(&model, &sampling, workspace, sizeof workspace, &sampler);
  if (status == DEMON_OK) status = demon_sampler_run(sampler, (uint32_t)options.trials);
  if (status == DEMON_OK) status = demon_sampler_energy(sampler, &energy, &demon);
  report.energy = (int64_t)energy;
  return status == DEMON_OK ? fold_values(demon_sampler_sample(sampler, solution.values, count), count) : status;
}

static demon_status run_demon_sampler(void) { return sample(demon_method_demon(), 4); }
static demon_status run_creutz_sampler(void) { return sample(demon_method_creutz(), 4); }
static demon_status run_metropolis_sampler(void) { return sample(demon_method_metropolis(), 4); }
static demon_status run_gibbs_sampler(void) { return sample(demon_method_gibbs(), 4); }

/* Number partitioning: the energy is the size of the sum, and a move negates one number. */
static int64_t sum;
static uint32_t pending;
static int64_t magnitude(int64_t value) { return value < 0 ? -value : value; }

static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)demon;
  pending = demon_random_below(rng, count);
  *delta = magnitude(sum - 2 * data.whole[pending]) - magnitude(sum);
  return DEMON_PROPOSAL_MOVE;
}

static void commit(void *user) {
  (void)user;
  sum -= 2 * data.whole[pending];
  data.whole[pending] *= -1;
}

static void keep_best(void *user) {
  (void)user;
  for (uint32_t i = 0; i < count; i++) solution.values[i] = data.whole[i] < 0;
}

static demon_status run_custom(void) {
  sum = 0;
  for (uint32_t i = 0; i < count; i++) sum += data.whole[i] = 1 + (int32_t)draw(100000);
  demon_custom problem = {.size = sizeof problem, .energy = sum, .propose = propose, .commit = commit, .keep_best = keep_best};
  return fold_values(demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report), count);
}

static int64_t valley(void *user, const int64_t *point) {
  (void)user;
  return magnitude(point[0] - 777) + 3 * magnitude(point[1] - point[0]) + magnitude(point[2] * point[3] - 5000);
}

static demon_status run_continuous(void) {
  static const int64_t bounds[] = {-9999, 9999, -9999, 9999, 0, 999, 0, 999};
  demon_continuous problem = {.size = sizeof problem, .dimensions = count, .bounds = bounds, .objective = valley};
  int64_t point[4] = {0};
  demon_status status = demon_continuous_solve(&problem, &options, workspace, sizeof workspace, point, 4, &report);
  for (int i = 0; i < 4; i++) fold((uint32_t)point[i]);
  return status;
}

/* A sum over the entries of a state, and for choices a limit on their total. */
static double scattered(void *user, const void *state, demon_trial *trial) {
  const uint32_t *entries = state;
  int32_t sum = 0, total = 0;
  for (uint32_t i = 0; i < count; i++) sum += data.whole[(7 * entries[i] + i * i) % 100], total += (int32_t)entries[i];
  if (user) trial->violation = total - (int32_t)count;
  return sum / 7.0;
}

static demon_status on_space(demon_space space) {
  uint32_t *best = (void *)(data.whole + 100);
  for (uint32_t i = 0; i < 100; i++) data.whole[i] = (int32_t)draw(1000);
  space.size = sizeof space, space.cost = scattered;
  demon_status status = demon_space_solve(&space, &options, workspace, sizeof workspace, best, count, &report);
  for (uint32_t i = 0; i < count; i++) fold(best[i]);
  report.energy = (int64_t)report.accepted;
  return status;
}

static demon_status run_order(void) { return on_space((demon_space){.kind = demon_space_permutation(), .items = count}); }
static demon_status run_subset(void) { return on_space((demon_space){.kind = demon_space_subset(), .items = 50, .chosen = count}); }
static demon_status run_choices(void) {
  static const uint32_t sizes[] = {9, 2, 7, 5, 9, 3, 8, 6};
  return on_space((demon_space){.kind = demon_space_choices(), .items = count, .sizes = sizes, .user = &count});
}

static double bowl(void *user, const void *state, demon_trial *trial) {
  const double *x = state, across = x[1] - x[0] * x[0];
  (void)user, (void)trial;
  return (x[0] < 1 ? 1 - x[0] : x[0] - 1) + (across < 0 ? -across : across);
}

static demon_status run_box(void) {
  static const double lower[] = {-2, -1}, upper[] = {3, 4};
  demon_space space = {.size = sizeof space, .kind = demon_space_box(), .items = count, .lower = lower, .upper = upper, .cost = bowl};
  demon_status status = demon_space_solve(&space, &options, workspace, sizeof workspace, data.real, count, &report);
  for (uint32_t i = 0; i < 2 * count; i++) fold((uint32_t)data.whole[i]);
  return status;
}

static demon_status run_lattice(void) {
  enum { STORAGE = DEMON_LATTICE_WORKSPACE(4) };
  demon_observation *observations = (void *)(workspace + STORAGE / 8);
  demon_lattice *lattice;
  demon_status status = demon_lattice_init(count, 2.5, options.seed, workspace, STORAGE, &lattice);
  if (status == DEMON_OK) status = demon_lattice_run(lattice, (uint32_t)options.trials);
  if (status == DEMON_OK) status = demon_lattice_measure(lattice, observations, DEMON_LATTICE_REPLICAS);
  for (int i = 0; i < DEMON_LATTICE_REPLICAS; i++) {
    report.energy += observations[i].energy;
    fold((uint32_t)observations[i].magnetization);
  }
  return status;
}

/* A restricted machine with three hidden units learns ten random rows. The solution is its file. */
static demon_status run_machine(void) {
  enum { STORAGE = DEMON_MACHINE_WORKSPACE(9) };
  demon_training training = {.size = sizeof training, .seed = options.seed, .trials = options.trials,
                             .rows = data.bytes, .row_count = 10};
  size_t length = 0;
  for (uint32_t i = 0; i < 10 * count; i++) data.bytes[i] = (uint8_t)draw(2);
  demon_status status = demon_machine_init(count, 3, DEMON_TOPOLOGY_RESTRICTED, NULL, workspace, STORAGE, &training.machine);
  if (status == DEMON_OK) status = demon_trainer_solve(&training, workspace + STORAGE / 8, sizeof workspace - STORAGE, &report);
  if (status == DEMON_OK) status = demon_machine_file_size(training.machine, &length);
  return status == DEMON_OK ? fold_values(demon_machine_save(training.machine, solution.values, length), length) : status;
}

static int failures, recording;

static void check(const char *row, demon_status (*run)(void), uint32_t size, const result *expected) {
  static const double levels[] = {300, 100, 30, 0};
  if (options.schedule == demon_schedule_geometric_by()) options.schedule_parameter = 0.97;
  if (options.schedule == demon_schedule_polynomial()) options.schedule_parameter = 0.5;
  if (options.schedule == demon_schedule_adaptive()) options.schedule_parameter = 2;
  if (options.schedule == demon_schedule_table()) options.levels = levels, options.level_count = 4;
  count = size, state = (uint32_t)options.seed, found.checksum = 0;
  report.size = sizeof report, report.energy = 0;
  demon_status status = run();
  int differs = status != DEMON_OK || report.energy != expected->energy || found.checksum != expected->checksum;
  if (differs || recording) {
    board_print(row);
    board_print_number(report.energy, ", ");
    board_print_number(found.checksum, ")");
    board_print(status == DEMON_OK ? "" : demon_status_message(status));
    board_print("\n");
  }
  failures += differs;
}

static void choose(const demon_rule *rule, const demon_schedule *schedule, uint64_t seed, uint64_t trials) {
  options = (demon_options){.size = sizeof options, .rule = rule, .schedule = schedule, .seed = seed, .trials = trials};
}

static int check_all(void) {
#define VECTOR(problem, size, rule, schedule, seed, trials, energy, checksum)                            \
  {                                                                                                      \
    static const result expected = {energy, checksum};                                                   \
    choose(demon_rule_##rule(), demon_schedule_##schedule(), seed, trials);                              \
    check("VECTOR(" #problem ", " #size ", " #rule ", " #schedule ", " #seed ", " #trials ", ", run_##problem, \
          size, &expected);                                                                              \
  }
#include "vectors.def"
  if (!recording) board_print(failures ? "those vectors differ\n" : "all vectors match\n");
  return failures != 0 && !recording;
}

#ifdef __unix__
int main(int argc, char **argv) {
  recording = argc == 2 && strcmp(argv[1], "--record") == 0;
  return check_all();
}
#else
int main(void) { return check_all(); }
#endif
