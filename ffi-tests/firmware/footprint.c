/* One use of the library on a micro:bit, chosen by macros. It prints what it measures of itself:
 * RAM, stack by painting, and instructions by a timer that QEMU's -icount drives. */
#include <demon.h>

#include "board.h"
#include "timer.h"

#ifndef TRIALS
#define TRIALS 20000
#endif
#ifndef SEED
#define SEED 0
#endif
#define PAINT 0xdeadbeefu

extern uint32_t bss_end[];
static demon_solver *solver;
static demon_options options = {.size = sizeof options, .seed = SEED, .trials = TRIALS};
#define INLINE static inline __attribute__((always_inline))

#if defined(MOVES)
#include "points.h"
#ifndef POINTS
#define POINTS points
#define COSTS demon_costs_points
#endif
#ifndef CITIES
enum { CITIES = sizeof points / sizeof points[0] };
#endif
/* The bytes that its costs take beside the search. */
#ifndef SPARE
#define SPARE 0
#endif
static uint64_t workspace[(WORKSPACE(CITIES) + SPARE) / 8];
static demon_city best[CITIES];
static demon_tour tour = {.size = sizeof tour, .cities = CITIES, .data = POINTS};
#define RUN demon_tour_run
#define BEST demon_tour_best(solver, best, CITIES)
INLINE demon_status start(void) {
#ifdef OPEN
  tour.flags = DEMON_TOUR_OPEN | DEMON_TOUR_START;
#endif
  tour.costs = COSTS(), tour.moves = MOVES(), options.rule = RULE();
  return demon_tour_init_lean(&tour, &options, workspace, sizeof workspace, &solver);
}

#elif defined(ADDED)
#include "points.h"
enum { CITIES = 110 + ADDED };
static uint64_t workspace[(DEMON_ROUTE_WORKSPACE(CITIES) + DEMON_TOUR_REPLAN_WORKSPACE(CITIES)) / 8];
static demon_city best[CITIES];
static demon_tour tour = {.size = sizeof tour, .flags = DEMON_TOUR_OPEN | DEMON_TOUR_START, .data = points};
#define RUN demon_tour_run
#define BEST demon_tour_best(solver, best, CITIES)
/* It plans all the holes, to know what to aim at, and then those from before the change. */
#define PREPARE plan(CITIES), options.target = (uint32_t)plan(CITIES - ADDED) * 101 / 100
static int64_t plan(uint32_t cities) {
  static demon_report report = {.size = sizeof report};
  const int64_t before = report.energy;
  uint32_t stop;
  tour.costs = demon_costs_points(), tour.cities = cities;
  if (demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver) || RUN(solver, UINT32_MAX, &stop)) return 0;
  return demon_get_report(solver, &report) ? 0 : before;
}
INLINE demon_status start(void) {
  static const uint32_t added[ADDED] = {110, 111, 112, 113, 114};
  static const demon_changes changes = {.size = sizeof changes, .added = added, .added_count = ADDED};
  tour.cities = CITIES;
  return demon_tour_replan(solver, sizeof workspace, &tour, &changes, &options);
}

#elif defined(STROKES)
#include "points.h"
enum { ITEMS = STROKES };
#ifdef RULES
static uint64_t workspace[(DEMON_JOB_WORKSPACE(ITEMS) + DEMON_PRECEDENCE_WORKSPACE(ITEMS, RULES)) / 8];
#else
static uint64_t workspace[DEMON_JOB_WORKSPACE(ITEMS) / 8];
#endif
static demon_visit best[ITEMS];
static demon_job job = {.size = sizeof job, .flags = DEMON_JOB_START, .data = points, .points = 2 * ITEMS, .items = strokes,
                        .item_count = ITEMS};
#define RUN demon_job_run
#define BEST demon_job_best(solver, best, ITEMS)
INLINE demon_status start(void) {
#ifdef RULES
  job.precedence = demon_precedence_pairs(), job.pairs = pairs[0], job.pair_count = RULES;
#endif
  job.costs = demon_costs_points();
  return demon_job_init(&job, &options, workspace, sizeof workspace, &solver);
}

#elif defined(VANS)
#include "points.h"
#ifndef PLACES
#define PLACES 31
#endif
#ifndef POINTS
#define POINTS points
#define COSTS demon_costs_points
#endif
static uint64_t workspace[DEMON_FLEET_WORKSPACE(PLACES, 1, VANS) / 8];
static demon_call best[PLACES];
static const demon_vehicle van = {.count = VANS, .capacity = {45}};
static demon_fleet fleet = {.size = sizeof fleet, .places = PLACES, .data = POINTS, .speed = 200, .vehicles = &van,
                            .vehicle_count = 1, .deliveries = crates, .windows = windows[0]};
#define RUN demon_fleet_run
#define BEST demon_fleet_best(solver, best, PLACES)
#ifdef WARM
#define PREPARE fleet.costs = demon_costs_points(), demon_fleet_solve(&fleet, &options, workspace, sizeof workspace, best, PLACES, NULL)
#endif
INLINE demon_status start(void) {
#ifdef PREPARE
  fleet.warm_start = best, fleet.warm_start_count = PLACES;
#endif
  fleet.costs = COSTS();
  return demon_fleet_init(&fleet, &options, workspace, sizeof workspace, &solver);
}

#elif defined(APPLIANCES)
#include "appliances.h"
static uint64_t workspace[APPLIANCES_WORKSPACE / 8];
static int16_t best[APPLIANCES_VARIABLES];
static const demon_integer model = {APPLIANCES_MODEL};
#define RUN demon_integer_run
#define BEST demon_integer_best(solver, best, APPLIANCES_VARIABLES)
INLINE demon_status start(void) {
  options.target = APPLIANCES;
  return demon_integer_init(&model, &options, workspace, sizeof workspace, &solver);
}

#elif defined(KNAPSACK)
#include "points.h"
enum { ITEMS = 10 };
static uint64_t workspace[DEMON_CONSTRAINED_WORKSPACE(ITEMS, 0, 1, ITEMS) / 8];
static int32_t best[ITEMS];
static const uint32_t members[ITEMS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
static const double worth[ITEMS] = {-31, -27, -12, -44, -9, -38, -21, -17, -35, -25};
static const demon_constraint limit = {.upper = 20, .count = ITEMS};
static const demon_constrained model = {.size = sizeof model, .variables = ITEMS, .linear = worth, .constraints = &limit,
                                        .constraint_count = 1, .members = members, .coefficients = crates + 1,
                                        .member_count = ITEMS};
#define RUN demon_constrained_run
#define BEST demon_constrained_best(solver, best, ITEMS)
INLINE demon_status start(void) { return demon_constrained_init(&model, &options, workspace, sizeof workspace, &solver); }

#elif defined(ASSIGNMENT)
#include "points.h"
enum { ITEMS = 5 };
static uint64_t workspace[DEMON_QAP_WORKSPACE(ITEMS) / 8];
static uint32_t best[ITEMS];
static const demon_qap problem = {.size = sizeof problem, .items = ITEMS, .flows = crates, .distances = windows[0]};
#define RUN demon_qap_run
#define BEST demon_qap_best(solver, best, ITEMS)
INLINE demon_status start(void) { return demon_qap_init(&problem, &options, workspace, sizeof workspace, &solver); }

#elif defined(CUSTOM)
static uint64_t workspace[DEMON_CUSTOM_WORKSPACE / 8];
static int64_t best[1];
static int32_t position = 1000, step;
static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)demon;
  step = (int32_t)demon_random_below(rng, 21) - 10;
  *delta = step * (2 * position + step);
  return DEMON_PROPOSAL_MOVE;
}
static void commit(void *user) { (void)user, position += step; }
static void keep_best(void *user) { (void)user, best[0] = position; }
static const demon_custom problem = {.size = sizeof problem, .energy = 1000000, .propose = propose,
                                     .commit = commit, .keep_best = keep_best};
#define RUN demon_custom_run
#define BEST DEMON_OK
INLINE demon_status start(void) {
  options.rule = demon_rule_annealed_bound();
  return demon_custom_init_lean(&problem, &options, workspace, sizeof workspace, &solver);
}

#elif defined(ORDER)
static uint64_t workspace[DEMON_SPACE_WORKSPACE(30) / 8];
static uint32_t best[30];
static double descents(void *user, const void *state, demon_trial *trial) {
  const uint32_t *order = state;
  uint32_t count = 0;
  (void)user, (void)trial;
  for (int i = 1; i < 30; i++) count += order[i] < order[i - 1];
  return count;
}
static demon_space space = {.size = sizeof space, .cost = descents, .items = 30};
#define RUN demon_space_run
#define BEST demon_space_best(solver, best, 30)
INLINE demon_status start(void) {
  space.kind = demon_space_permutation();
  return demon_space_init(&space, &options, workspace, sizeof workspace, &solver);
}

#elif defined(GAINS)
static uint64_t workspace[DEMON_BOX_WORKSPACE(3, float, TRIALS) / 8];
static float best[3];
static const float lower[3] = {-1, -2, -3}, upper[3] = {9, 9, 9};
static demon_space space = {.size = sizeof space, .lower = lower, .upper = upper, .items = 3};
INLINE demon_status ask_and_tell(uint32_t *stop) {
  static uint32_t is_ready;
  if (!is_ready) return demon_space_advance(solver, 1, &is_ready);
  is_ready = 0;
  const demon_status status = demon_space_ask(solver, best, 3, stop);
  return status || *stop ? status : demon_space_tell(solver, best[0] * best[0] + best[1] * best[1] + best[2], 0);
}
#define RUN(solver, work, stop) ask_and_tell(stop)
#define BEST demon_space_best(solver, best, 3)
INLINE demon_status start(void) {
  space.kind = demon_space_float_box();
  return demon_space_init(&space, &options, workspace, sizeof workspace, &solver);
}

#elif defined(CONTINUOUS)
static uint64_t workspace[DEMON_CONTINUOUS_WORKSPACE(2) / 8];
static int64_t best[2];
static int64_t bowl(void *user, const int64_t *point) {
  (void)user;
  return (int32_t)point[0] * (int32_t)point[0] + (int32_t)point[1] * (int32_t)point[1];
}
static const int64_t bounds[] = {-1000, 9000, -1000, 9000};
static const demon_continuous problem = {.size = sizeof problem, .dimensions = 2, .bounds = bounds, .objective = bowl};
#define RUN demon_continuous_run
#define BEST demon_continuous_best(solver, best, 2)
INLINE demon_status start(void) { return demon_continuous_init(&problem, &options, workspace, sizeof workspace, &solver); }

#elif defined(TRAINER)
static uint64_t workspace[(DEMON_MACHINE_WORKSPACE(10) + DEMON_TRAINER_WORKSPACE(10, 0)) / 8];
static uint8_t best[1];
static const uint8_t rows[16] = {1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1};
static demon_training training = {.size = sizeof training, .trials = TRIALS, .rows = rows, .row_count = 2};
#define RUN demon_trainer_run
#define BEST DEMON_OK
INLINE demon_status start(void) {
  enum { SPLIT = DEMON_MACHINE_WORKSPACE(10) };
  (void)options;
  return demon_machine_init(8, 2, DEMON_TOPOLOGY_RESTRICTED, NULL, workspace, SPLIT, &training.machine) |
         demon_trainer_init(&training, workspace + SPLIT / 8, sizeof workspace - SPLIT, &solver);
}

#elif defined(LATTICE)
static uint64_t workspace[DEMON_LATTICE_WORKSPACE(8) / 8];
static uint8_t best[64];
static demon_lattice *lattice;
static uint32_t swept;
#define RUN(solver, work, stop) (*(stop) = (options.seed += swept) == TRIALS, (void)solver, demon_lattice_advance(lattice, work, &swept))
#define BEST demon_lattice_sample(lattice, 0, best, 64)
INLINE demon_status start(void) { return demon_lattice_init(8, 2.5, 0, workspace, sizeof workspace, &lattice); }

#else
#include "torus.h"
enum { SPINS = sizeof starts / sizeof starts[0] - 1 };
static uint8_t best[SPINS];
static demon_model model = {.size = sizeof model, .domain = DEMON_DOMAIN_SPIN, .variables = SPINS,
                            .starts = starts, .neighbours = neighbours, .weights = weights};
#if defined(SAMPLER)
static uint64_t workspace[DEMON_SAMPLER_WORKSPACE(SPINS) / 8];
static demon_sampler *sampler;
static demon_sampling sampling = {.size = sizeof sampling, .level = 2};
static uint32_t swept;
#define RUN(solver, work, stop) (*(stop) = (options.seed += swept) == TRIALS, (void)solver, demon_sampler_advance(sampler, work, &swept))
#define BEST demon_sampler_sample(sampler, best, SPINS)
INLINE demon_status start(void) {
  model.form = demon_form_sparse(), sampling.bookmark = options.bookmark;
  return demon_sampler_init(&model, &sampling, workspace, sizeof workspace, &sampler);
}
#elif defined(REPLICAS)
static uint64_t workspace[SPINS * 16 + 200];
#define RUN demon_spins_run
#define BEST demon_spins_best(solver, best, SPINS)
INLINE demon_status start(void) {
  model.form = demon_form_sparse();
  return demon_spins_init(&model, &options, workspace, sizeof workspace, &solver);
}
#elif defined(TERMS)
static uint64_t workspace[1500];
#define RUN demon_spins_run
#define BEST demon_spins_best(solver, best, SPINS)
INLINE demon_status start(void) {
  model = (demon_model){.size = sizeof model, .domain = DEMON_DOMAIN_SPIN, .variables = 32, .form = demon_form_terms(),
                        .terms = terms, .term_count = sizeof terms / sizeof terms[0]};
  return demon_spins_init(&model, &options, workspace, sizeof workspace, &solver);
}
#else
static uint64_t workspace[DEMON_SPINS_WORKSPACE(SPINS) / 8];
#define RUN demon_spins_run
#define BEST demon_spins_best(solver, best, SPINS)
INLINE demon_status start(void) {
  model.form = demon_form_sparse(), options.rule = demon_rule_annealed_bound();
  return demon_spins_init_lean(&model, &options, workspace, sizeof workspace, &solver);
}
#endif
#endif

static void show(const char *name, int64_t value) {
  board_print(name);
  board_print_number(value, "\n");
}

int main(void) {
  uint32_t *top, stop = DEMON_RUNNING, longest = 0;
  uint64_t total = 0;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  for (volatile uint32_t *word = bss_end; word < top; word++) *word = PAINT;
  start_timer();

#ifdef PREPARE
  PREPARE;
#endif
  demon_status status = DEMON_OK;
  uint32_t ram = sizeof workspace, init = 0, calls = 0, reading = 0;
#ifdef MARKED
  static uint64_t notes[DEMON_BOOKMARK_WORKSPACE / 8];
  ram += sizeof notes, status = demon_bookmark_init(notes, sizeof notes, &options.bookmark);
#endif
  for (int again = status == DEMON_OK; again; calls++) {
    const uint32_t before = ticks();
    status = start();
    const uint32_t spent = ticks() - before;
    if (spent > init) init = spent;
    /* The total leaves out the last call, which without a bookmark is the only one. */
    if ((again = status == DEMON_UNFINISHED)) total += spent;
  }
  while (status == DEMON_OK && stop == DEMON_RUNNING) {
    uint32_t before = ticks();
    status = RUN(solver, WORK, &stop);
    uint32_t spent = ticks() - before;
    total += spent;
    if (spent > longest) longest = spent;
  }
  const uint32_t ended = ticks();
  if (status == DEMON_OK) status = BEST;
  reading = ticks() - ended;
#ifdef REPORTED
  static demon_report report = {.size = sizeof report};
  for (int again = status == DEMON_OK; again; again = status == DEMON_UNFINISHED) {
    const uint32_t before = ticks();
    status = demon_get_report(solver, &report);
    const uint32_t spent = ticks() - before;
    if (spent > reading) reading = spent;
  }
#endif

  uint32_t *deepest = bss_end;
  while (*deepest == PAINT) deepest++;
  show("stack ", 4 * (top - deepest));
  show("ram ", ram);
  show("output ", sizeof best);
  show("init ", init);
  show("calls ", calls);
  show("reading ", reading);
  show("stop ", stop);
  show("ticks ", (int64_t)total);
  show("longest ", longest);
#ifdef MOVES
  board_print("order ");
  for (int i = 0; i < CITIES; i++) board_print_number(best[i], " ");
#endif
  return status != DEMON_OK || deepest == bss_end;
}
