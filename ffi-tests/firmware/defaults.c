/* The default entry points on a board: the workspace that each asks for, and its stack, by painting.
 * With -DONLY=NAME the image holds that one use. It fails if any takes more stack than the manual allows. */
#include <demon.h>
#include <math.h>
#include <string.h>

#include "board.h"

#define PAINT 0xdeadbeefu
enum { MOST_STACK = 1536, MOST_FLEET_STACK = 3072, SIZE = 16 };

extern uint32_t bss_end[];
enum { LATTICE = DEMON_LATTICE_WORKSPACE(4), MOST_WORKSPACE = 10640 };
static uint64_t workspace[MOST_WORKSPACE / 8];
static size_t needed;
static union {
  int32_t whole[SIZE * SIZE];
  double real[SIZE * SIZE];
  demon_term terms[2 * SIZE];
  uint8_t bytes[SIZE * SIZE];
  struct {
    demon_constraint constraints[8];
    demon_term terms[2];
    double linear[SIZE], coefficients[2 * SIZE];
    uint32_t members[2 * SIZE];
  } square;
} data;
static union {
  demon_city order[SIZE];
  uint8_t values[SIZE * SIZE];
  int64_t point[2];
  int32_t integers[SIZE];
  uint32_t places[SIZE];
  demon_visit visits[SIZE];
} best;
static demon_options options;
static demon_report report = {.size = sizeof report};
static demon_tour tour;
static demon_model model;

#define USE(name) __attribute__((noinline, unused)) static demon_status name(void)
#define INLINE static inline __attribute__((always_inline))

INLINE int32_t scramble(int32_t at) { return (at * at * 37 + at * 11) & 255; }

INLINE demon_status solve_tour(const demon_costs *costs) {
  tour.size = sizeof tour, tour.cities = SIZE, tour.data = &data, tour.costs = costs, options.trials = 50;
  return demon_tour_workspace_size(&tour, &options, &needed) |
         demon_tour_solve(&tour, &options, workspace, sizeof workspace, best.order, SIZE, &report);
}

USE(points) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.whole[at] = scramble(at);
  return solve_tour(demon_costs_points());
}

USE(table) {
  for (int32_t at = 0; at < SIZE * SIZE; at++) data.whole[at] = at < SIZE / 2 ? INT32_MAX : scramble(at);
  return solve_tour(demon_costs_matrix());
}

USE(real_points) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.real[at] = at == 0 ? 1e12 : scramble(at) / 7.0;
  options.target = 1e12;
  return solve_tour(demon_costs_real_points());
}

USE(great_circle) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.real[at] = scramble(at) / 3.0;
  options.target = 1;
  return solve_tour(demon_costs_great_circle());
}

/* So wide a table that set-up searches it once to choose the scale. */
USE(real_table) {
  for (int32_t at = 0; at < SIZE * SIZE; at++) data.real[at] = at % 7 ? ldexp(1.1, scramble(at)) : INFINITY;
  options.target = 1;
  return solve_tour(demon_costs_real_matrix());
}

INLINE demon_status solve_spins(void) {
  model.size = sizeof model, model.variables = SIZE, options.trials = 40 * 64 * SIZE;
  return demon_spins_workspace_size(&model, &options, &needed) |
         demon_spins_solve(&model, &options, workspace, sizeof workspace, best.values, SIZE, &report);
}

/* A 4 x 4 torus. */
USE(spins) {
  static uint32_t starts[SIZE + 1], neighbours[4 * SIZE];
  uint32_t entries = 0;
  for (int32_t i = 0; i < SIZE; starts[++i] = entries) {
    for (int32_t j = 0; j < SIZE; j++) {
      if ((i ^ j) == 1 || (i ^ j) == 2 || (i ^ j) == 4 || (i ^ j) == 8) {
        data.whole[entries] = scramble(i * j + i + j) - 128;
        neighbours[entries++] = (uint32_t)j;
      }
    }
  }
  model = (demon_model){.domain = DEMON_DOMAIN_SPIN, .form = demon_form_sparse(), .starts = starts,
                        .neighbours = neighbours, .weights = data.whole};
  return solve_spins();
}

INLINE void write_terms(double penalty) {
  for (uint32_t i = 0; i < SIZE; i++) {
    data.terms[i] = (demon_term){-0.01 * scramble((int32_t)i), i, i};
    data.terms[SIZE + i] = (demon_term){penalty, i, (i * 5 + 3) % SIZE};
  }
  model = (demon_model){.size = sizeof model, .form = demon_form_terms(), .variables = SIZE, .terms = data.terms,
                        .term_count = 2 * SIZE};
}

USE(wide_spins) {
  write_terms(1e9);
  options.target = -99;
  return solve_spins();
}

USE(real_spins) {
  write_terms(0.77);
  model.warm_start = best.values;
  for (int i = 0; i < SIZE; i++) best.values[i] = 0;
  return solve_spins();
}

USE(real_flips) {
  write_terms(1e9);
  options.rule = demon_rule_annealing(), options.target = -99;
  return solve_spins();
}

USE(sampler) {
  static demon_sampling sampling = {.size = sizeof sampling, .level = 2};
  static demon_sampler *chain;
  write_terms(0.77);
  sampling.method = demon_method_gibbs();
  demon_status status = demon_sampler_workspace_size(&model, &needed);
  status |= demon_sampler_init(&model, &sampling, workspace, sizeof workspace, &chain);
  return status | demon_sampler_run(chain, 5);
}

/* A 4 x 4 assignment: with soft constraints it is annealed, and otherwise its swaps are searched. */
INLINE demon_status solve_square(uint32_t kind) {
  static demon_constrained square = {.size = sizeof square, .variables = SIZE, .term_count = 2, .constraint_count = 8,
                                     .member_count = 2 * SIZE};
  for (uint32_t at = 0; at < SIZE; at++) {
    data.square.members[at] = at, data.square.members[SIZE + at] = at % 4 * 4 + at / 4;
    data.square.coefficients[at] = data.square.coefficients[SIZE + at] = 1;
    data.square.linear[at] = scramble((int32_t)at) / 7.0;
    data.square.constraints[at / 2] = (demon_constraint){1, 1, 1000.0 * kind, 4, kind};
    data.square.terms[at / 8] = (demon_term){3, at / 8, 5 - at / 8};
  }
  square.linear = data.square.linear, square.terms = data.square.terms, square.constraints = data.square.constraints;
  square.members = data.square.members, square.coefficients = data.square.coefficients;
  options.trials = 3000, options.target = -1;
  return demon_constrained_workspace_size(&square, &options, &needed) |
         demon_constrained_solve(&square, &options, workspace, sizeof workspace, best.integers, SIZE, &report);
}

USE(constrained) { return solve_square(DEMON_SOFT); }
USE(permutation) { return solve_square(DEMON_HARD); }

USE(qap) {
  static demon_qap problem = {.size = sizeof problem, .items = 8, .flows = data.real, .distances = data.real + 64};
  for (int32_t at = 0; at < 128; at++) data.real[at] = scramble(at) / 7.0;
  options.trials = 100;
  return demon_qap_workspace_size(&problem, &options, &needed) |
         demon_qap_solve(&problem, &options, workspace, sizeof workspace, best.places, 8, &report);
}

static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)demon;
  *delta = (int32_t)demon_random_below(rng, 21) - 10;
  return DEMON_PROPOSAL_MOVE;
}
static void ignore(void *user) { (void)user; }

USE(custom) {
  static const demon_custom problem = {.size = sizeof problem, .propose = propose, .commit = ignore, .keep_best = ignore};
  options.trials = 1000;
  return demon_custom_workspace_size(&problem, &options, &needed) |
         demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report);
}

static int64_t slope(void *user, const int64_t *point) { return (void)user, point[0] + point[1]; }

USE(continuous) {
  static const int64_t bounds[] = {-1000, 9000, -1000, 9000};
  static const demon_continuous problem = {.size = sizeof problem, .dimensions = 2, .bounds = bounds, .objective = slope};
  options.trials = 1000;
  return demon_continuous_workspace_size(&problem, &options, &needed) |
         demon_continuous_solve(&problem, &options, workspace, sizeof workspace, best.point, 2, &report);
}

static double first_item(void *user, const void *state, demon_trial *trial) { return (void)user, (void)trial, *(const uint32_t *)state; }

USE(order) {
  static demon_space space = {.size = sizeof space, .cost = first_item, .items = SIZE};
  space.kind = demon_space_permutation(), options.trials = 500;
  demon_status status = demon_space_workspace_size(&space, &options, &needed);
  status |= demon_space_solve(&space, &options, workspace, sizeof workspace, best.integers, SIZE, &report);
  return status | best.integers[0];
}

static double first_float(void *user, const void *state, demon_trial *trial) { return (void)user, (void)trial, *(const float *)state; }

USE(floats) {
  static const float lower[3] = {0, 0, 0}, upper[3] = {1, 2, 3};
  static demon_space space = {.size = sizeof space, .cost = first_float, .lower = lower, .upper = upper, .items = 3};
  space.kind = demon_space_float_box(), options.trials = 40;
  demon_status status = demon_space_workspace_size(&space, &options, &needed);
  status |= demon_space_solve(&space, &options, workspace, sizeof workspace, best.integers, 3, &report);
  return status | (report.value != 0);
}

USE(machine) {
  enum { SPLIT = DEMON_MACHINE_WORKSPACE(10) };
  static demon_training training = {.size = sizeof training, .trials = 100, .rows = data.bytes, .row_count = 4};
  static size_t length;
  for (int32_t at = 0; at < 32; at++) data.bytes[at] = scramble(at) >> 3 & 1;
  demon_status status = demon_machine_init(8, 2, DEMON_TOPOLOGY_RESTRICTED, NULL, workspace, SPLIT, &training.machine);
  status |= demon_trainer_workspace_size(&training, &needed);
  status |= demon_trainer_solve(&training, workspace + SPLIT / 8, sizeof workspace - SPLIT, &report);
  status |= demon_machine_file_size(training.machine, &length);
  status |= demon_machine_save(training.machine, best.values, length);
  return status | demon_machine_load(best.values, length, workspace, sizeof workspace, &training.machine);
}

/* Four strokes and loops of four points each. */
INLINE demon_status solve_job(const demon_costs *costs, const demon_precedence *precedence) {
  static const demon_item items[] = {{0, 4, DEMON_ITEM_STROKE, 0}, {4, 4, DEMON_ITEM_LOOP, 0}, {8, 4, DEMON_ITEM_ONE_WAY, 1},
                                     {12, 4, DEMON_ITEM_LOOP, 1}};
  static demon_job job = {.size = sizeof job, .data = &data, .points = SIZE, .items = items, .item_count = 4};
  static const uint32_t pairs[] = {1, 0, 3, 2};
  job.costs = costs, options.trials = 50;
  job.precedence = precedence, job.pairs = pairs, job.pair_count = precedence ? 2 : 0;
  return demon_job_workspace_size(&job, &options, &needed) |
         demon_job_solve(&job, &options, workspace, sizeof workspace, best.visits, 4, &report);
}

USE(job) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.whole[at] = scramble(at);
  return solve_job(demon_costs_points(), NULL);
}

USE(ruled_job) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.whole[at] = scramble(at);
  return solve_job(demon_costs_points(), demon_precedence_pairs());
}

INLINE demon_status solve_fleet(const demon_costs *costs) {
  static const demon_vehicle van = {.count = 3, .capacity = {40}};
  static demon_fleet fleet = {.size = sizeof fleet, .places = SIZE, .data = &data, .vehicles = &van, .vehicle_count = 1,
                              .deliveries = data.real + 2 * SIZE, .windows = data.real + 3 * SIZE};
  for (int i = 0; i < SIZE; i++) data.real[2 * SIZE + i] = i % 9, data.real[3 * SIZE + 2 * i] = i, data.real[3 * SIZE + 2 * i + 1] = 1e5;
  fleet.costs = costs, options.trials = 50;
  return demon_fleet_workspace_size(&fleet, &options, &needed) |
         demon_fleet_solve(&fleet, &options, workspace, sizeof workspace, (void *)best.values, SIZE, &report);
}

USE(fleet) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.whole[at] = scramble(at);
  return solve_fleet(demon_costs_points());
}

USE(real_fleet) {
  for (int i = 0; i < 2 * SIZE; i++) data.real[i] = 50 + i * i % 17 / 10.0;
  return solve_fleet(demon_costs_great_circle());
}

USE(real_job) {
  for (int32_t at = 0; at < 2 * SIZE; at++) data.real[at] = at == 0 ? 1e12 : scramble(at) / 7.0;
  return solve_job(demon_costs_real_points(), NULL);
}

USE(lattice) {
  demon_observation *observations = (void *)(workspace + LATTICE / 8);
  static demon_lattice *spins;
  demon_status status = demon_lattice_workspace_size(4, &needed);
  status |= demon_lattice_init(4, 2.5, 0, workspace, LATTICE, &spins);
  status |= demon_lattice_run(spins, 2);
  return status | demon_lattice_measure(spins, observations, DEMON_LATTICE_REPLICAS);
}

__attribute__((noinline)) static int measure(const char *name, demon_status (*use)(void), int most_stack) {
  options = (demon_options){.size = sizeof options};
  uint32_t *top;
#ifdef __riscv
  __asm__ volatile("mv %0, sp" : "=r"(top));
#else
  __asm__ volatile("mov %0, sp" : "=r"(top));
#endif
  for (volatile uint32_t *word = bss_end; word < top; word++) *word = PAINT;
  demon_status status = use();
  uint32_t *deepest = bss_end;
  while (*deepest == PAINT) deepest++;

  board_print(name);
  board_print_number((int64_t)needed, " ");
  board_print_number(4 * (top - deepest), " ");
  board_print_number(status, "\n");
  return status != DEMON_OK || deepest == bss_end || 4 * (top - deepest) >= most_stack;
}
#define NAME(use) #use
#define MEASURE(use) measure(#use " ", use, strstr(NAME(use), "fleet") ? MOST_FLEET_STACK : MOST_STACK)

int main(void) {
#ifdef ONLY
  return MEASURE(ONLY);
#else
  return MEASURE(points) | MEASURE(table) | MEASURE(real_points) | MEASURE(great_circle) | MEASURE(real_table) |
         MEASURE(spins) | MEASURE(wide_spins) | MEASURE(real_spins) | MEASURE(real_flips) | MEASURE(sampler) |
         MEASURE(custom) | MEASURE(continuous) | MEASURE(machine) | MEASURE(lattice) | MEASURE(constrained) |
         MEASURE(permutation) | MEASURE(qap) | MEASURE(job) | MEASURE(ruled_job) | MEASURE(real_job) |
         MEASURE(fleet) | MEASURE(real_fleet) | MEASURE(order) | MEASURE(floats);
#endif
}
