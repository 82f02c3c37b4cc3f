/* Constrained models and quadratic assignments through the C calls. */
#include <demon.h>
#include <math.h>
#include <stdlib.h>

#include "check.h"

static uint64_t workspace[8000];
static const demon_options options = {.size = sizeof options, .trials = 5000};
static const demon_driver two_threads = {.size = sizeof two_threads, .threads = 2};
static demon_report report = {.size = sizeof report};

/* Worth 10, 40, 30 and 50 at weights of 5, 4, 6 and 3: within 10, the second and the last are best. */
static const double linear[] = {-10, -40, -30, -50}, coefficients[] = {5, 4, 6, 3, 1, 1};
static const uint32_t members[] = {0, 1, 2, 3, 1, 3};
static demon_constraint constraints[] = {{.lower = -INFINITY, .upper = 10, .count = 4}, {.upper = 2, .count = 2}};
static const demon_constrained knapsack = {.size = sizeof knapsack, .variables = 4, .offset = 0.5, .linear = linear,
                                           .constraints = constraints, .constraint_count = 2, .members = members,
                                           .coefficients = coefficients, .member_count = 6};

static demon_status solve(const demon_constrained *model, const demon_options *settings, int32_t *values) {
  return demon_constrained_solve(model, settings, workspace, sizeof workspace, values, 4, &report);
}

static void feasible_and_soft(void) {
  int32_t values[4];
  CHECK(solve(&knapsack, &options, values) == DEMON_OK && report.value == -89.5 && report.warnings == 0);
  CHECK(values[0] == 0 && values[1] == 1 && values[2] == 0 && values[3] == 1);

  demon_options aimed = {.size = sizeof aimed, .target = -89.5};
  CHECK(solve(&knapsack, &aimed, values) == DEMON_OK && report.stop == DEMON_STOP_TARGET);

  /* The third is worth its 3 too many at 2 x 9. */
  constraints[0].kind = DEMON_SOFT_SQUARED, constraints[0].weight = 2;
  CHECK(solve(&knapsack, &options, values) == DEMON_OK && report.value == -101.5);
  constraints[0].kind = DEMON_HARD, constraints[0].weight = 0;
}

static void real_and_unbounded(void) {
  /* Two of the last are allowed. They weigh 6, and 0.8 of the first fills the rest. */
  double bounds[] = {0, INFINITY, 0, 0, 0, 1e12, 0, INFINITY}, values[4], violations[2];
  const uint8_t integrality[] = {0, 1, 1, 1};
  demon_constrained inner = knapsack;
  const demon_mixed model = {.size = sizeof model, .model = &inner, .bounds = bounds, .integrality = integrality};
  demon_solver *solver;
  CHECK(demon_mixed_solve(&model, &options, workspace, sizeof workspace, values, 4, &report) == DEMON_OK);
  CHECK(values[0] == 0.8 && values[3] == 2 && report.value == -107.5);
  values[0] = 1;
  CHECK(demon_mixed_violations(&model, values, 4, violations, 2) == DEMON_OK && violations[0] == 1);

  inner.constraint_count = inner.member_count = 0;
  CHECK(demon_mixed_solve(&model, &options, workspace, sizeof workspace, values, 4, &report) == DEMON_ERROR_UNBOUNDED);
  CHECK(report.stop == DEMON_STOP_UNBOUNDED);
  CHECK(demon_mixed_drive(&model, &options, &two_threads, workspace, sizeof workspace, &solver) == DEMON_ERROR_UNBOUNDED);
  CHECK(demon_constrained_best(solver, (int32_t[4]){0}, 4) == DEMON_ERROR_OBJECT);
  inner.warm_start = (const int32_t[4]){0};
  CHECK(demon_mixed_init(&model, &options, workspace, sizeof workspace, &solver) == DEMON_ERROR_OPTION_UNUSED);
}

static void infeasible(void) {
  int32_t values[4];
  double violations[2];
  demon_solver *solver;
  size_t size;
  constraints[1].lower = constraints[1].upper = 3;
  CHECK(solve(&knapsack, &options, values) == DEMON_ERROR_INFEASIBLE && report.warnings == DEMON_WARNING_INFEASIBLE);
  CHECK(demon_constrained_violations(&knapsack, values, 4, violations, 2) == DEMON_OK);
  CHECK(violations[0] == 0 && violations[1] == 1);

  CHECK(demon_constrained_drive_workspace_size(&knapsack, &options, &two_threads, &size) == DEMON_OK);
  void *exact = malloc(size);
  CHECK(demon_constrained_drive(&knapsack, &options, &two_threads, exact, size, &solver) == DEMON_ERROR_INFEASIBLE);
  CHECK(demon_constrained_best(solver, values, 4) == DEMON_ERROR_INFEASIBLE && values[1] + values[3] == 2);
  CHECK(demon_get_report(solver, &report) == DEMON_OK && report.value == -89.5 && report.stop == DEMON_STOP_EXHAUSTED);
  CHECK(report.warnings == DEMON_WARNING_INFEASIBLE);
  free(exact);
  constraints[1].lower = 0, constraints[1].upper = 2;
}

static void misuse(void) {
  int32_t values[4];
  uint32_t stop;
  demon_solver *solver;
  demon_constrained wrong = knapsack;
  wrong.member_count = 5;
  CHECK(solve(&wrong, NULL, values) == DEMON_ERROR_LENGTH);
  wrong = knapsack, wrong.members = NULL;
  CHECK(solve(&wrong, NULL, values) == DEMON_ERROR_NULL);
  constraints[0].kind = 3;
  CHECK(solve(&knapsack, NULL, values) == DEMON_ERROR_OPTION_VALUE);
  constraints[0].kind = DEMON_HARD;

  demon_options ruled = {.size = sizeof ruled, .rule = demon_rule_greedy()}, heated = {.size = sizeof heated, .start_level = 1};
  CHECK(solve(&knapsack, &ruled, values) == DEMON_ERROR_OPTION_UNUSED);
  CHECK(solve(&knapsack, &heated, values) == DEMON_ERROR_OPTION_UNUSED);
  CHECK(demon_constrained_init(&knapsack, NULL, workspace, 1000, &solver) == DEMON_ERROR_WORKSPACE);
  CHECK(demon_constrained_init(&knapsack, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  CHECK(demon_qap_run(solver, 1, &stop) == DEMON_ERROR_OBJECT);
  CHECK(demon_constrained_run(solver, 1, &stop) == DEMON_OK && stop == DEMON_RUNNING);
  CHECK(demon_constrained_best(solver, values, 3) == DEMON_ERROR_LENGTH);
}

/* The heaviest flow gets the shortest distance, and so on: 2 (5 x 1 + 2 x 4 + 1 x 9). */
static void assignment(void) {
  static const double flows[] = {0, 5, 1, 5, 0, 2, 1, 2, 0}, distances[] = {0, 9, 4, 9, 0, 1, 4, 1, 0};
  static const uint32_t repeated[] = {0, 0, 1};
  demon_qap qap = {.size = sizeof qap, .items = 3, .flows = flows, .distances = distances};
  uint32_t places[3];
  demon_solver *solver;
  size_t size;
  CHECK(demon_qap_solve(&qap, NULL, workspace, DEMON_QAP_WORKSPACE(3), places, 3, &report) == DEMON_OK);
  CHECK(report.value == 44 && places[0] == 1 && places[1] == 2 && places[2] == 0);

  CHECK(demon_qap_drive_workspace_size(&qap, &options, &two_threads, &size) == DEMON_OK && size <= sizeof workspace);
  CHECK(demon_qap_drive(&qap, &options, &two_threads, workspace, size, &solver) == DEMON_OK);
  CHECK(demon_qap_best(solver, places, 3) == DEMON_OK && places[0] == 1 && places[1] == 2);
  CHECK(demon_get_report(solver, &report) == DEMON_OK && report.value == 44);

  qap.warm_start = repeated;
  CHECK(demon_qap_init(&qap, NULL, workspace, sizeof workspace, &solver) == DEMON_ERROR_WARM_START);
}

int main(void) {
  feasible_and_soft();
  real_and_unbounded();
  infeasible();
  misuse();
  assignment();
  return failures != 0;
}
