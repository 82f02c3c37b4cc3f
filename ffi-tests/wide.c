/* Costs and weights that span a wide range, and targets in the caller's units. Run it from the project's root. */
#include <demon.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static double numbers[1000];
static demon_city order[201];
static uint8_t values[14];
static demon_report report = {.size = sizeof report};
static void *workspace;

/* Reads the numbers of a file in tests/cases, and returns how many there are. */
static uint32_t read_case(const char *name) {
  char path[64], word[64];
  uint32_t count = 0;
  snprintf(path, sizeof path, "tests/cases/%s", name);
  FILE *file = fopen(path, "r");
  if (!file) exit(2);
  while (fscanf(file, " %63[^, \n],", word) == 1) {
    if (word[0] != 'x' && word[0] != 'y') numbers[count++] = strcmp(word, "null") == 0 ? INFINITY : strtod(word, NULL);
  }
  fclose(file);
  return count;
}

/* Exactly as much as is asked for, so that the memory checker sees any step past it. */
static size_t allocate(demon_status status, const size_t *size) {
  CHECK(status == DEMON_OK);
  free(workspace);
  workspace = malloc(*size);
  return *size;
}

static double length(demon_tour tour, demon_options options) {
  size_t size = 0;
  tour.size = sizeof tour, options.size = sizeof options;
  allocate(demon_tour_workspace_size(&tour, &options, &size), &size);
  const demon_status status = demon_tour_solve(&tour, &options, workspace, size, order, 201, &report);
  CHECK(status == (report.forbidden_legs ? DEMON_ERROR_INFEASIBLE : DEMON_OK));
  CHECK(demon_tour_best(workspace, order, 201) == status);
  return report.value;
}

static demon_tour table(const char *name, uint32_t flags) {
  return (demon_tour){.cities = (uint32_t)sqrt(read_case(name)), .costs = demon_costs_real_matrix(), .data = numbers, .flags = flags};
}

static double energy(const char *name, demon_options options) {
  static demon_term terms[105];
  demon_model model = {.size = sizeof model, .form = demon_form_terms(), .terms = terms, .term_count = read_case(name) / 3};
  size_t size = 0;
  for (size_t at = 0; at < model.term_count; at++) {
    terms[at] = (demon_term){numbers[3 * at + 2], (uint32_t)numbers[3 * at], (uint32_t)numbers[3 * at + 1]};
    if (terms[at].j >= model.variables) model.variables = terms[at].j + 1;
  }
  options.size = sizeof options;
  allocate(demon_spins_workspace_size(&model, &options, &size), &size);
  CHECK(demon_spins_solve(&model, &options, workspace, size, values, sizeof values, &report) == DEMON_OK);
  return report.value;
}

static const demon_options defaults;

static void the_wide_tables_give_their_lengths(void) {
  static demon_city best[5];
  CHECK(fabs(length(table("forbid_rounding.csv", 0), defaults) - 104.6) < 1e-9);
  CHECK(length(table("forbid_int64.csv", DEMON_TOUR_SYMMETRIC), defaults) == 2950);
  CHECK(length(table("forbidden.csv", DEMON_TOUR_OPEN), defaults) == 2);
  CHECK(fabs(length(table("unreach_inf.csv", 0), defaults) - 1792.5) < 1e-9);
  CHECK(fabs(length(table("unreach_null.csv", 0), defaults) - 1792.5) < 1e-9 && report.warnings == 0);
  demon_tour warm = table("warm.csv", 0);
  CHECK(length(warm, defaults) == 690);
  warm.warm_start = memcpy(best, order, sizeof best);
  CHECK(length(warm, defaults) == 690);
  warm.moves = demon_moves_uniform();
  CHECK(length(warm, defaults) == 690);
}

static void an_outlier_leaves_the_rest_in_order(void) {
  double near = 0;
  length((demon_tour){.cities = read_case("outlier.csv") / 2, .costs = demon_costs_real_points(), .data = numbers},
         (demon_options){.trials = 500});
  for (int at = 0; at < 201; at++) {
    const double *a = numbers + 2 * order[at], *b = numbers + 2 * order[(at + 1) % 201];
    if (a[0] < 2 && b[0] < 2) near += hypot(a[0] - b[0], a[1] - b[1]);
  }
  CHECK(10 < near && near < 10.8 && report.warnings == 0);
}

static void fixed_arcs_keep_their_direction(void) {
  static const int32_t square[] = {0, 1, 50, 1, 1, 0, 1, 50, 50, 1, 0, 1, 1, 50, 1, 0};
  static const demon_city arcs[] = {1, 0, 2, 3};
  demon_tour tour = {.cities = 4, .costs = demon_costs_matrix(), .data = square, .fixed_edges = arcs, .fixed_edge_count = 2};
  CHECK(length(tour, defaults) == 4);
  tour.flags = DEMON_TOUR_DIRECTED | DEMON_TOUR_SYMMETRIC;
  CHECK(length(tour, defaults) == 102);
}

static void forbidden_legs_are_named(void) {
  static const double islands[] = {0, 1, INFINITY, 9e99, 1, 0, 9e99, INFINITY, 9e99, INFINITY, 0, 1, INFINITY, INFINITY, 1, 0};
  static const int32_t one_way[] = {0, 3, INT32_MAX, INT32_MAX, 0, 4, INT32_MAX, INT32_MAX, 0};
  demon_report again = {.size = sizeof again};
  uint32_t legs[4] = {9, 9, 9, 9};
  size_t count = 0;
  CHECK(length((demon_tour){.cities = 4, .costs = demon_costs_real_matrix(), .data = islands}, defaults) == INFINITY);
  CHECK(report.warnings == DEMON_WARNING_FORBIDDEN && report.forbidden_legs == 2);
  CHECK(report.forbidden_from == 1 && report.forbidden_to == 2);
  CHECK(demon_get_report(workspace, &again) == DEMON_OK && memcmp(&again, &report, sizeof again) == 0);
  CHECK(demon_tour_forbidden_legs(workspace, legs, 1, &count) == DEMON_OK && count == 2 && legs[1] == 2 && legs[2] == 9);
  CHECK(demon_tour_forbidden_legs(workspace, legs, 2, &count) == DEMON_OK && legs[2] == 3 && legs[3] == 0);
  CHECK(length((demon_tour){.cities = 3, .costs = demon_costs_matrix(), .data = one_way}, defaults) == 7.0 + INT32_MAX);
  CHECK(report.warnings == DEMON_WARNING_FORBIDDEN && report.forbidden_legs == 1 && report.forbidden_from == 2);
  CHECK(demon_get_report(workspace, &again) == DEMON_OK && memcmp(&again, &report, sizeof again) == 0);

  /* A search that can go on has not failed yet. One that is driven ends as one that is solved. */
  const demon_tour tour = {.size = sizeof tour, .cities = 3, .costs = demon_costs_matrix(), .data = one_way};
  demon_solver *solver = NULL;
  size_t size = 0;
  allocate(demon_tour_workspace_size(&tour, NULL, &size), &size);
  CHECK(!demon_tour_init(&tour, NULL, workspace, size, &solver) && demon_tour_best(solver, order, 3) == DEMON_OK);
  allocate(demon_tour_drive_workspace_size(&tour, NULL, NULL, &size), &size);
  CHECK(demon_tour_drive(&tour, NULL, NULL, workspace, size, &solver) == DEMON_ERROR_INFEASIBLE);
  CHECK(demon_tour_best(solver, order, 3) == DEMON_ERROR_INFEASIBLE && order[1] == 1);
}

static void a_table_is_fitted_to_its_route(void) {
  /* Open, the route needs none of the dear legs, which would otherwise decide the scale. */
  static const double steep[] = {0, 1e-9, 3e-9, 1e30, 2e30, 0, 5e-9, 2e-9, 3e30, 1e-9, 0, 7e-9, 4e30, 5e30, 6e30, 0};
  demon_tour tour = {.cities = 4, .costs = demon_costs_real_matrix(), .data = steep, .flags = DEMON_TOUR_OPEN};
  CHECK(fabs(length(tour, defaults) - 6e-9) < 1e-20 && report.warnings == 0);
  tour.flags = 0;
  length(tour, defaults);
  CHECK(report.warnings & DEMON_WARNING_IMPRECISE);
}

static void the_wide_models_give_their_energies(void) {
  demon_report again = {.size = sizeof again};
  CHECK(energy("noise.coo", defaults) == -9);
  CHECK(fabs(energy("kernel.coo", defaults) + 8.684939) < 1e-6);
  CHECK(energy("onehot.coo", defaults) == -999999999 && report.warnings == 0);
  CHECK(demon_get_report(workspace, &again) == DEMON_OK && again.value == -999999999);
  CHECK(energy("onehot.coo", (demon_options){.rule = demon_rule_annealed_bound()}) == -999999999);
  CHECK(report.warnings == DEMON_WARNING_IMPRECISE);
}

static uint32_t descend(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)rng, (void)demon;
  *delta = -1;
  return DEMON_PROPOSAL_MOVE;
}
static void ignore(void *user) { (void)user; }

/* The energy at which a steady descent from `start` stops. */
static int64_t stops_at(int64_t start, double target) {
  static uint64_t memory[DEMON_CUSTOM_WORKSPACE / 8];
  demon_custom problem = {.size = sizeof problem, .energy = start, .propose = descend, .commit = ignore, .keep_best = ignore};
  demon_options options = {.size = sizeof options, .flags = DEMON_SET_TARGET, .target = target, .trials = 1000};
  CHECK(demon_custom_solve(&problem, &options, memory, sizeof memory, &report) == DEMON_OK);
  return report.energy;
}

static void a_target_is_reached_only_if_it_is_met(void) {
  const int64_t far = (int64_t)1 << 58;
  CHECK(stops_at(20, -9.5) == -10 && stops_at(20, -9) == -9 && stops_at(20, 9.5) == 9 && stops_at(20, 0.5) == 0);
  CHECK(stops_at(20, -0.0) == 0 && stops_at(20, -1e-310) == -1 && stops_at(20, 1e300) == 20 && stops_at(20, -1e300) == -980);
  CHECK(stops_at(500 - far, -(double)far) == -far && stops_at(far + 500, (double)far) == far);

  CHECK(energy("onehot.coo", (demon_options){.target = -999999999}) == -999999999 && report.stop == DEMON_STOP_TARGET);
  CHECK(energy("onehot.coo", (demon_options){.target = -999999999.5}) == -999999999 && report.stop == DEMON_STOP_TRIALS);
  const double least = length(table("forbid_rounding.csv", 0), defaults);
  CHECK(length(table("forbid_rounding.csv", 0), (demon_options){.target = least}) == least && report.stop == DEMON_STOP_TARGET);
  length(table("forbid_rounding.csv", 0), (demon_options){.target = nextafter(least, 0)});
  CHECK(report.stop == DEMON_STOP_TRIALS);
}

static void a_deadline_in_set_up_is_reported(void) {
  static uint64_t memory[DEMON_TOUR_WORKSPACE(201) / 8];
  demon_tour tour = {.size = sizeof tour, .cities = read_case("outlier.csv") / 2, .costs = demon_costs_real_points(), .data = numbers};
  demon_options options = {.size = sizeof options, .flags = DEMON_PACED, .target = 1};
  demon_solver *solver;
  uint32_t stop;
  for (uint32_t work = 10; work <= 10000; work *= 1000) {
    CHECK(demon_tour_init(&tour, &options, memory, sizeof memory, &solver) == DEMON_OK);
    CHECK(demon_tour_run(solver, work, &stop) == DEMON_OK && demon_get_report(solver, &report) == DEMON_OK);
    CHECK(report.stop == DEMON_RUNNING && report.warnings == 0);
    CHECK(demon_set_progress(solver, 1, 1) == DEMON_OK && demon_get_report(solver, &report) == DEMON_OK);
    CHECK(report.stop == DEMON_STOP_DEADLINE && report.warnings == (work == 10 ? DEMON_WARNING_SET_UP : 0));
  }
}

int main(void) {
  the_wide_tables_give_their_lengths();
  an_outlier_leaves_the_rest_in_order();
  fixed_arcs_keep_their_direction();
  forbidden_legs_are_named();
  a_table_is_fitted_to_its_route();
  the_wide_models_give_their_energies();
  a_target_is_reached_only_if_it_is_met();
  a_deadline_in_set_up_is_reported();
  free(workspace);
  return failures != 0;
}
