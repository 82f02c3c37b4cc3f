/* Every misuse that the library can detect returns a status, and leaves the outputs as they were. */
#include <demon.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static const int32_t line[][2] = {{0, 0}, {3, 0}, {1, 0}, {2, 0}};
static uint64_t workspace[4000], other[4000];

static demon_tour line_tour(void) {
  return (demon_tour){.size = sizeof(demon_tour), .cities = 4, .costs = demon_costs_points(), .data = line};
}

static demon_status solve_in(const demon_tour *tour, const demon_options *options, void *memory, size_t size, size_t capacity) {
  demon_city order[4] = {9, 9, 9, 9};
  demon_report report = {.size = sizeof report, .value = -1};
  demon_status status = demon_tour_solve(tour, options, memory, size, order, capacity, &report);
  CHECK((status == DEMON_OK) == (order[0] != 9) && (status == DEMON_OK) == (report.value != -1));
  return status;
}

static demon_status solve(const demon_tour *tour, const demon_options *options) {
  return solve_in(tour, options, workspace, sizeof workspace, 4);
}

/* The status of the line's tour after one change to it or to its options. */
#define REFUSES(change, error)                          \
  do {                                                  \
    demon_tour tour = line_tour();                      \
    demon_options options = {.size = sizeof options};   \
    change;                                             \
    CHECK(solve(&tour, &options) == DEMON_ERROR_##error); \
  } while (0)

static void bad_buffers(void) {
  demon_tour tour = line_tour();
  size_t size = 0;
  CHECK(solve(NULL, NULL) == DEMON_ERROR_NULL);
  CHECK(solve_in(&tour, NULL, NULL, sizeof workspace, 4) == DEMON_ERROR_NULL);
  CHECK(solve_in(&tour, NULL, (char *)workspace + 4, 9000, 4) == DEMON_ERROR_ALIGNMENT);
  CHECK(solve_in(&tour, NULL, workspace, sizeof workspace, 3) == DEMON_ERROR_LENGTH);
  CHECK(demon_tour_workspace_size(&tour, NULL, NULL) == DEMON_ERROR_NULL);
  CHECK(demon_tour_workspace_size(&tour, NULL, &size) == DEMON_OK);
  /* On the heap, so that the memory checker sees any step outside. */
  for (size_t given = 1; given <= size; given += given + 64 < size ? 61 : 1) {
    void *memory = malloc(given);
    demon_status status = solve_in(&tour, NULL, memory, given, 4);
    CHECK(given == size ? status == DEMON_OK : status == DEMON_ERROR_WORKSPACE || given + 200 > size);
    free(memory);
  }
}

static void bad_fields(void) {
  static const demon_city repeated[] = {0, 1, 1, 2}, triangle[] = {0, 1, 1, 2, 2, 0};
  static const double not_finite[8] = {NAN};
  static const int32_t one_way[16] = {0, 1};
  REFUSES(tour.size = 0, STRUCT_SIZE);
  REFUSES(tour.costs = NULL, NULL);
  REFUSES(tour.costs = (const demon_costs *)demon_rule_greedy(), CONSTANT);
  REFUSES(tour.data = NULL, NULL);
  REFUSES(tour.data = (const char *)line + 1, ALIGNMENT);
  REFUSES(tour.flags = 1u << 20, CONSTANT);
  REFUSES(tour.metric = 3, CONSTANT);
  REFUSES(tour.dimensions = 4, OPTION_VALUE);
  REFUSES(tour.start = 1, OPTION_UNUSED);
  REFUSES(tour.radius = 1, OPTION_UNUSED);
  REFUSES((tour.flags = DEMON_TOUR_START, tour.start = 4), INDEX);
  REFUSES(tour.warm_start = repeated, WARM_START);
  REFUSES((tour.fixed_edges = triangle, tour.fixed_edge_count = 3), CONSTRAINTS);
  REFUSES((tour.costs = demon_costs_real_points(), tour.data = not_finite), NOT_FINITE);
  REFUSES(tour.costs = demon_costs_callback(), NULL);
  REFUSES((tour.costs = demon_costs_matrix(), tour.data = one_way, tour.flags = DEMON_TOUR_SYMMETRIC), ASYMMETRIC);
  REFUSES((tour.costs = demon_costs_matrix(), tour.data = one_way, tour.moves = demon_moves_uniform()), ASYMMETRIC);
  REFUSES(options.flags = 1u << 20, CONSTANT);
  REFUSES(options.flags = DEMON_PACED, OPTION_UNUSED);
  REFUSES(options.target = INFINITY, NOT_FINITE);
  REFUSES(options.start_level = -1, OPTION_VALUE);
  REFUSES(options.noise = DEMON_NOISE_LAPLACE, OPTION_UNUSED);
  REFUSES((options.rule = demon_rule_randomized_bounded(), options.noise = 9), CONSTANT);
  REFUSES((options.rule = demon_rule_greedy(), options.start_level = 5), OPTION_UNUSED);
  REFUSES(options.schedule_parameter = 0.9, OPTION_UNUSED);
  REFUSES((options.schedule = demon_schedule_geometric_by(), options.schedule_parameter = 1), OPTION_VALUE);
  REFUSES((options.schedule = demon_schedule_table(), options.level_count = 2), NULL);
}

static void bad_solvers(void) {
  demon_tour tour = line_tour();
  demon_solver *solver = NULL;
  uint32_t stop = 77;
  CHECK(demon_tour_init_lean(&tour, NULL, workspace, sizeof workspace, &solver) == DEMON_ERROR_NULL && !solver);
  CHECK(demon_tour_init(&tour, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  memcpy(other, workspace, sizeof other);
  CHECK(demon_tour_run((demon_solver *)other, 1, &stop) == DEMON_ERROR_OBJECT);
  CHECK(demon_spins_run(solver, 1, &stop) == DEMON_ERROR_OBJECT);
  CHECK(demon_sampler_run((demon_sampler *)solver, 1) == DEMON_ERROR_OBJECT);
  CHECK(demon_tour_run(NULL, 1, &stop) == DEMON_ERROR_NULL && demon_tour_run(solver, 1, NULL) == DEMON_ERROR_NULL);
  CHECK(demon_get_report(solver, &(demon_report){.size = 0}) == DEMON_ERROR_STRUCT_SIZE);
  tour.cities = 1000000000;
  CHECK(demon_tour_init(&tour, NULL, workspace, sizeof workspace, &solver) == DEMON_ERROR_TOO_LARGE);
  CHECK(demon_tour_run(solver, 1, &stop) == DEMON_ERROR_OBJECT && stop == 77);
}

static void bad_models(void) {
  demon_term term = {.weight = 1, .i = 0, .j = 2};
  demon_model model = {.size = sizeof model, .form = demon_form_terms(), .variables = 2, .terms = &term, .term_count = 1};
  uint8_t values[2] = {9, 9}, file[64] = {0};
  demon_machine *machine = NULL;
  demon_lattice *lattice = NULL;
#define SPINS demon_spins_solve(&model, NULL, workspace, sizeof workspace, values, 2, NULL)
  CHECK(SPINS == DEMON_ERROR_INDEX);
  CHECK((term.j = 1, term.weight = NAN, SPINS == DEMON_ERROR_NOT_FINITE));
  CHECK((term.weight = 1, model.domain = 3, SPINS == DEMON_ERROR_CONSTANT));
  CHECK((model.domain = 0, model.form = demon_form_dense(), SPINS == DEMON_ERROR_OPTION_UNUSED && values[0] == 9));
  CHECK(demon_machine_load(file, sizeof file, workspace, sizeof workspace, &machine) == DEMON_ERROR_CORRUPT);
  CHECK(demon_machine_init(2, 2, 3, NULL, workspace, sizeof workspace, &machine) == DEMON_ERROR_CONSTANT && !machine);
  CHECK(demon_lattice_init(4, 0, 0, workspace, sizeof workspace, &lattice) == DEMON_ERROR_OPTION_VALUE && !lattice);
}

static uint32_t reenter(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  uint32_t stop;
  (void)rng, (void)demon, (void)delta;
  CHECK(demon_custom_run(*(demon_solver **)user, 1, &stop) == DEMON_ERROR_BUSY);
  return 12345;
}

static uint32_t plunge(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)rng, (void)demon;
  *delta = INT64_MIN;
  return DEMON_PROPOSAL_MOVE;
}

static void ignore(void *user) { (void)user; }

static void bad_callbacks(void) {
  demon_solver *solver;
  uint32_t stop;
  demon_custom problem = {.size = sizeof problem, .user = &solver, .propose = reenter, .commit = ignore};
  CHECK(demon_custom_init(&problem, NULL, workspace, sizeof workspace, &solver) == DEMON_ERROR_NULL);
  problem.keep_best = ignore;
  CHECK(demon_custom_init(&problem, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  CHECK(demon_custom_run(solver, 1000, &stop) == DEMON_OK && stop == DEMON_STOP_CANCELLED);
  problem.propose = plunge;
  CHECK(demon_custom_init(&problem, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  CHECK(demon_custom_run(solver, 1000, &stop) == DEMON_OK && stop == DEMON_STOP_OVERFLOW);
}

int main(void) {
  bad_buffers();
  bad_fields();
  bad_solvers();
  bad_models();
  bad_callbacks();
  for (demon_status status = DEMON_OK; status <= DEMON_ERROR_BUSY; status++) {
    int known = status <= DEMON_UNFINISHED || status >= DEMON_ERROR_NULL;
    CHECK(known == (strcmp(demon_status_message(status), "unknown status") != 0));
  }
  CHECK(strcmp(demon_status_message(DEMON_OK), "success") == 0);
  CHECK(strcmp(demon_status_message(DEMON_ERROR_WORKSPACE), "the workspace is too small") == 0);
  CHECK(strcmp(demon_status_message(DEMON_ERROR_NOT_ASKED), "no candidate is waiting for a cost: ask first") == 0);
  const demon_status strangers[] = {INT32_MIN, -1, DEMON_ERROR_NOT_ASKED + 1, DEMON_ERROR_NOT_ASKED + 2, INT32_MAX};
  for (int i = 0; i < 5; i++) CHECK(strcmp(demon_status_message(strangers[i]), "unknown status") == 0);
  return failures != 0;
}
