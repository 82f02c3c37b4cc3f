/* A program written against release 0.1.0. It calls every function, in buffers sized by that release's macros,
 * on problems with one right answer. It runs on desktops and on firmware. */
#include "board.h"
#include "demon.h"

static int failures;
#define EXPECT(condition) ((condition) ? (void)0 : (failures++, board_print_number(__LINE__, ": failed\n")))
#define OK(call) EXPECT((call) == DEMON_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint64_t space[1200];
static demon_solver *solver;
static size_t size;
static uint32_t stop;

/* The library must not write past the end of a struct. */
static struct {
  demon_report report;
  uint64_t fence;
} out = {{.size = sizeof(demon_report)}, 77};

static const int32_t holes[][2] = {{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
static const double real_holes[][2] = {{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
static const int32_t one_way[] = {0, 1, 9, 9, 0, 1, 1, 9, 0};

static int32_t cost(void *user, uint32_t from, uint32_t to) { return ((const int32_t *)user)[3 * from + to]; }

static double length(const demon_tour *tour, const demon_options *options, size_t bytes) {
  demon_city order[5];
  EXPECT(bytes <= sizeof space && demon_tour_workspace_size(tour, options, &size) == DEMON_OK && size <= bytes);
  OK(demon_tour_solve(tour, options, space, bytes, order, tour->cities, &out.report));
  return out.report.value;
}

static void routes(void) {
  static const double real_one_way[] = {0, 1.5, 9, 9, 0, 1, 1, 9, 0}, globe[][2] = {{0, 0}, {0, 90}, {90, 0}};
  static const demon_city diagonal[] = {0, 1};
  demon_tour tour = {.size = sizeof tour, .cities = 5, .costs = demon_costs_real_points(), .data = real_holes};
  EXPECT(length(&tour, NULL, DEMON_TOUR_WORKSPACE(5)) == 160);
  tour.metric = DEMON_METRIC_MANHATTAN, tour.moves = demon_moves_tuned();
  EXPECT(length(&tour, NULL, DEMON_TOUR_WORKSPACE(5)) == 180);
  tour.metric = DEMON_METRIC_EUCLIDEAN, tour.flags = DEMON_TOUR_OPEN | DEMON_TOUR_START | DEMON_TOUR_END, tour.end = 3;
  EXPECT(length(&tour, NULL, DEMON_ROUTE_WORKSPACE(5)) == 130);
  tour.flags = tour.end = 0, tour.fixed_edges = diagonal, tour.fixed_edge_count = 1;
  EXPECT(length(&tour, NULL, DEMON_ROUTE_WORKSPACE(5)) == 180);

  tour = (demon_tour){.size = sizeof tour, .cities = 3, .costs = demon_costs_matrix(), .data = one_way};
  EXPECT(length(&tour, NULL, DEMON_ROUTE_WORKSPACE(6)) == 3);
  tour.costs = demon_costs_real_matrix(), tour.data = real_one_way;
  EXPECT(length(&tour, NULL, DEMON_ROUTE_WORKSPACE(6)) == 3.5);
  tour.costs = demon_costs_great_circle(), tour.data = globe;
  EXPECT((int)length(&tour, NULL, DEMON_ROUTE_WORKSPACE(3) + 24 * 3) == 30022);
  tour.costs = demon_costs_callback(), tour.data = NULL, tour.cost = cost, tour.user = (void *)one_way;
  EXPECT(length(&tour, NULL, DEMON_ROUTE_WORKSPACE(6)) == 3);
}

static void rules_and_schedules(void) {
  static const double levels[] = {30, 10, 0};
  const demon_rule *rules[] = {
      demon_rule_annealed_bound(), demon_rule_bounded(),    demon_rule_randomized_bounded(),
      demon_rule_annealed(),       demon_rule_creutz(),     demon_rule_randomized_annealed(),
      demon_rule_metropolis(),     demon_rule_annealing(),  demon_rule_table_annealing(),
      demon_rule_threshold(),      demon_rule_deluge(),     demon_rule_record(),
      demon_rule_greedy()};
  const demon_schedule *schedules[] = {
      demon_schedule_geometric(),    demon_schedule_linear(),     demon_schedule_inverse_log(), demon_schedule_fast(),
      demon_schedule_geometric_by(), demon_schedule_polynomial(), demon_schedule_adaptive(),    demon_schedule_table()};
  const double parameters[] = {0, 0, 0, 0, 0.9, 0.5, 2, 0};
  demon_tour tour = {.size = sizeof tour, .cities = 5, .costs = demon_costs_points(), .data = holes};
  demon_options options = {.size = sizeof options, .seed = 1, .trials = 500};

  tour.moves = demon_moves_uniform();
  for (size_t i = 0; i < COUNT(rules); i++) {
    options.rule = rules[i];
    EXPECT(length(&tour, &options, DEMON_TOUR_UNIFORM_WORKSPACE(5)) == 160);
  }
  options.rule = NULL;
  for (size_t i = 0; i < COUNT(schedules); i++) {
    tour.moves = i % 2 ? demon_moves_distance() : demon_moves_three_opt();
    options.schedule = schedules[i], options.schedule_parameter = parameters[i];
    if (i == 7) options.levels = levels, options.level_count = 3;
    EXPECT(length(&tour, &options, DEMON_TOUR_RADIUS_WORKSPACE(5) + 8 * options.level_count) == 160);
  }
}

static void slices(void) {
  demon_tour tour = {.size = sizeof tour, .cities = 5, .costs = demon_costs_points(), .data = holes};
  demon_options options = {.size = sizeof options, .flags = DEMON_PACED, .rule = demon_rule_annealed_bound()};
  demon_city order[5];
  double measured = 0;

  tour.moves = demon_moves_uniform();
  OK(demon_tour_init_lean(&tour, &options, space, DEMON_TOUR_UNIFORM_WORKSPACE(5), &solver));
  for (uint64_t tick = 0; tick <= 10; tick++) {
    OK(demon_set_progress(solver, tick, 10));
    OK(demon_tour_run(solver, 100, &stop));
  }
  OK(demon_tour_best(solver, order, 5));
  OK(demon_tour_length(solver, order, 5, 0, &measured));
  EXPECT(stop == DEMON_STOP_DEADLINE && measured == 160);

  OK(demon_tour_init(&tour, NULL, space, DEMON_TOUR_UNIFORM_WORKSPACE(5), &solver));
  OK(demon_cancel(solver));
  OK(demon_get_report(solver, &out.report));
  EXPECT(out.report.stop == DEMON_STOP_CANCELLED && out.report.trials == 0);
  EXPECT(demon_tour_init(&tour, NULL, space, 8, &solver) == DEMON_ERROR_WORKSPACE);
  EXPECT(*demon_status_message(DEMON_ERROR_WORKSPACE) && demon_version() >= 100 && demon_city_size() == sizeof *order);
}

static int64_t at, next, kept;
static int64_t gap(int64_t place) { return place > 42 ? place - 42 : 42 - place; }
static void commit(void *user) { (void)user, at = next; }
static void keep_best(void *user) { (void)user, kept = at; }
static int64_t objective(void *user, const int64_t *point) { return (void)user, gap(*point); }
static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)demon;
  next = at + 2 * (int64_t)demon_random_below(rng, 2) - 1;
  *delta = gap(next) - gap(at);
  return DEMON_PROPOSAL_MOVE;
}

static void own_problems(void) {
  static const int64_t bounds[] = {0, 1000};
  demon_custom walk = {.size = sizeof walk, .energy = 42, .propose = propose, .commit = commit, .keep_best = keep_best};
  demon_continuous line = {.size = sizeof line, .objective = objective, .bounds = bounds, .dimensions = 1};
  demon_options options = {.size = sizeof options, .flags = DEMON_SET_TARGET, .rule = demon_rule_greedy()};
  int64_t best = -1;

  OK(demon_custom_workspace_size(&walk, &options, &size));
  OK(demon_custom_solve(&walk, &options, space, DEMON_CUSTOM_WORKSPACE, &out.report));
  EXPECT(kept == 42 && out.report.stop == DEMON_STOP_TARGET && size <= DEMON_CUSTOM_WORKSPACE);
  for (int lean = 0; lean < 2; lean++) {
    at = 0;
    OK((lean ? demon_custom_init_lean : demon_custom_init)(&walk, &options, space, DEMON_CUSTOM_WORKSPACE, &solver));
    OK(demon_custom_run(solver, 10000, &stop));
    EXPECT(demon_custom_best(solver, &best) == DEMON_OK && best == 0);
  }

  OK(demon_continuous_workspace_size(&line, &options, &size));
  OK(demon_continuous_solve(&line, &options, space, DEMON_CONTINUOUS_WORKSPACE(1), &best, 1, NULL));
  EXPECT(best == 42);
  OK(demon_continuous_init(&line, &options, space, size, &solver));
  OK(demon_continuous_run(solver, 100000, &stop));
  EXPECT(demon_continuous_best(solver, &best, 1) == DEMON_OK && best == 42);
}

/* All three forms are x0 x1 - 2 x0 - 3 x1, which is least where both are 1. */
static void spins(void) {
  static const demon_term terms[] = {{1, 0, 1}, {-2, 0, 0}, {-3, 1, 1}};
  static const uint32_t starts[] = {0, 1, 2}, neighbours[] = {1, 0};
  static const int32_t weights[] = {1, 1}, table[] = {0, 1, 1, 0}, fields[] = {-2, -3};
  static const uint8_t clamps[] = {0, DEMON_FREE};
  static demon_term converted[27];
  demon_model model = {.size = sizeof model, .form = demon_form_terms(), .terms = terms, .term_count = 3, .variables = 2};
  demon_options flips = {.size = sizeof flips, .trials = 100, .rule = demon_rule_greedy()};
  uint8_t values[2];
  double energy = 0;

  OK(demon_model_convert(&model, DEMON_DOMAIN_SPIN, converted, 27, &size, &energy));
  EXPECT(energy == -2.25);
  model.solutions = 2;
  EXPECT(demon_spins_workspace_size(&model, NULL, &size) == DEMON_OK && size <= sizeof space);
  OK(demon_spins_init(&model, NULL, space, size, &solver));
  for (stop = DEMON_RUNNING; stop == DEMON_RUNNING && !failures;) OK(demon_spins_run(solver, 100, &stop));
  OK(demon_spins_solution(solver, 0, values, 2));
  EXPECT(demon_spins_energy(solver, values, 2, &energy) == DEMON_OK && energy == -4);

  model = (demon_model){.size = sizeof model, .form = demon_form_dense(), .weights = table, .fields = fields, .variables = 2};
  OK(demon_spins_solve(&model, &flips, space, DEMON_SPINS_WORKSPACE(2), values, 2, &out.report));
  EXPECT(out.report.value == -4);
  model.form = demon_form_sparse(), model.starts = starts, model.neighbours = neighbours, model.weights = weights;
  model.clamps = clamps;
  OK(demon_spins_init_lean(&model, &flips, space, DEMON_SPINS_WORKSPACE(2), &solver));
  OK(demon_spins_run(solver, 1000, &stop));
  EXPECT(demon_spins_best(solver, values, 2) == DEMON_OK && values[0] == 0 && values[1] == 1);

  const demon_method *methods[] = {demon_method_demon(), demon_method_metropolis(), demon_method_gibbs(), demon_method_creutz()};
  for (size_t i = 0; i < COUNT(methods); i++) {
    demon_sampling sampling = {.size = sizeof sampling, .level = 0.125, .method = methods[i]};
    demon_sampler *sampler = NULL;
    double demon = 0;
    OK(demon_sampler_workspace_size(&model, &size));
    OK(demon_sampler_init(&model, &sampling, space, DEMON_SAMPLER_WORKSPACE(2), &sampler));
    OK(demon_sampler_run(sampler, 20));
    OK(demon_sampler_sample(sampler, values, 2));
    EXPECT(demon_sampler_energy(sampler, &energy, &demon) == DEMON_OK && energy == -3 * values[1]);
    OK(demon_sampler_read_temperature(sampler, &energy));
  }
}

static void lattices(void) {
  demon_observation *observations = (demon_observation *)(space + 600);
  demon_lattice *lattice = NULL;
  uint8_t values[4];
  double temperature = 0;
  OK(demon_lattice_workspace_size(2, &size));
  OK(demon_lattice_init(2, 2.0, 1, space, DEMON_LATTICE_WORKSPACE(2), &lattice));
  OK(demon_lattice_measure(lattice, observations, DEMON_LATTICE_REPLICAS));
  EXPECT(observations[511].energy == -8 && observations[511].magnetization == 4);
  OK(demon_lattice_run(lattice, 20));
  OK(demon_lattice_sample(lattice, 0, values, 4));
  EXPECT(demon_lattice_read_temperature(lattice, &temperature) == DEMON_OK && temperature > 1.5 && temperature < 2.5);
}

static void machines(void) {
  static const uint8_t rows[] = {1, 0};
  static uint64_t storage[DEMON_MACHINE_WORKSPACE(3) / 8];
  static uint8_t file[200];
  demon_training training = {.size = sizeof training, .trials = 200, .rows = rows, .row_count = 1};
  demon_model model = {.size = sizeof model, .form = demon_form_machine(), .variables = 3};
  demon_options flips = {.size = sizeof flips, .trials = 200, .rule = demon_rule_annealed_bound()};
  uint32_t visible = 0, hidden = 0;
  uint8_t values[3];
  double weight = 0;

  OK(demon_machine_workspace_size(3, &size));
  OK(demon_machine_init(2, 1, DEMON_TOPOLOGY_RESTRICTED, NULL, storage, sizeof storage, &training.machine));
  OK(demon_trainer_workspace_size(&training, &size));
  OK(demon_trainer_solve(&training, space, DEMON_TRAINER_WORKSPACE(3, 0), &out.report));
  OK(demon_trainer_init(&training, space, size, &solver));
  OK(demon_trainer_run(solver, 10, &stop));
  model.machine = training.machine;
  OK(demon_spins_solve(&model, &flips, space, sizeof space, values, 3, NULL));
  EXPECT(values[0] == 1 && values[1] == 0);

  OK(demon_machine_set_weight(training.machine, 0, 2, 1.25));
  EXPECT(demon_machine_file_size(training.machine, &size) == DEMON_OK && size <= sizeof file);
  OK(demon_machine_save(training.machine, file, sizeof file));
  EXPECT(demon_machine_inspect(file, size, &visible, &hidden) == DEMON_OK && visible == 2 && hidden == 1);
  OK(demon_machine_load(file, size, storage, sizeof storage, &training.machine));
  EXPECT(demon_machine_weight(training.machine, 2, 0, &weight) == DEMON_OK && weight == 1.25);
}

int main(void) {
  routes();
  rules_and_schedules();
  slices();
  own_problems();
  spins();
  lattices();
  machines();
  EXPECT(out.fence == 77);
  return failures != 0;
}
