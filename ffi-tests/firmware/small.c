/* How the small build reads its options, and what it refuses. */
#include <demon.h>

#include "board.h"

#define LIMIT (INT64_C(1) << 30)

static uint64_t workspace[DEMON_CUSTOM_WORKSPACE / 8];
static demon_report report = {.size = sizeof report};
static int failures;

/* Every move lowers the energy by one. */
static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)user, (void)rng, (void)demon;
  *delta = -1;
  return DEMON_PROPOSAL_MOVE;
}

static void ignore(void *user) { (void)user; }

static demon_status start(int64_t energy, demon_options options, demon_solver **solver) {
  demon_custom problem = {.size = sizeof problem, .energy = energy, .propose = propose, .commit = ignore, .keep_best = ignore};
  options.size = sizeof options;
  if (solver) return demon_custom_init(&problem, &options, workspace, sizeof workspace, solver);
  return demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report);
}

static void check(int holds, int line) {
  if (holds) return;
  board_print_number(line, " is the line of a check that failed\n");
  failures++;
}

#define CHECK(condition) check(condition, __LINE__)
#define SOLVE(energy, ...) start(energy, (demon_options){__VA_ARGS__}, NULL)

int main(void) {
  CHECK(SOLVE(0, .trials = 50, .start_level = 12.5, .end_level = 0.25) == DEMON_OK);
  CHECK(report.energy == -50 && report.start_level == 12.5 && report.end_level == 0.25);
  CHECK(SOLVE(0, .target = -7.5) == DEMON_OK && report.stop == DEMON_STOP_TARGET && report.energy == -8);
  CHECK(SOLVE(9, .flags = DEMON_SET_TARGET) == DEMON_OK && report.energy == 0);
  CHECK(SOLVE(9, .target = -1e-300) == DEMON_OK && report.energy == -1);
  CHECK(SOLVE(9, .flags = DEMON_SET_TRIALS) == DEMON_OK && report.stop == DEMON_STOP_TRIALS && report.energy == 9);
  CHECK(SOLVE(0, .trials = 1, .start_level = LIMIT - 1) == DEMON_OK && report.start_level == LIMIT - 1);

  CHECK(SOLVE(LIMIT, .trials = 1) == DEMON_ERROR_RANGE);
  CHECK(SOLVE(5 - LIMIT, .trials = 9) == DEMON_OK && report.stop == DEMON_STOP_OVERFLOW && report.energy == -LIMIT);
  CHECK(SOLVE(0, .trials = 2 * LIMIT) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .trials = 4 * LIMIT + 1) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .start_level = LIMIT) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .target = -1e300) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .end_level = __builtin_nan("")) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .start_level = 1, .end_level = 2) == DEMON_ERROR_OPTION_VALUE);
  CHECK(SOLVE(0, .start_level = -1) == DEMON_ERROR_OPTION_VALUE);
  CHECK(SOLVE(0, .flags = DEMON_PACED, .trials = 1) == DEMON_ERROR_OPTION_UNUSED);

  CHECK(SOLVE(0, .flags = DEMON_ANNEAL_NOISE) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .start_acceptance = 0.5) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .schedule = demon_schedule_linear()) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .max_rejections = 1) == DEMON_ERROR_SMALL);
  CHECK(SOLVE(0, .noise = DEMON_NOISE_UNIFORM) == DEMON_ERROR_SMALL);
  /* The other rules keep the full engine. */
  CHECK(SOLVE(LIMIT, .rule = demon_rule_threshold(), .trials = 3, .max_rejections = 1) == DEMON_OK);

  demon_solver *solver;
  uint32_t stop;
  CHECK(start(0, (demon_options){.flags = DEMON_PACED, .start_level = 1, .end_level = 1}, &solver) == DEMON_OK);
  CHECK(demon_custom_run(solver, 100, &stop) == DEMON_OK && stop == DEMON_RUNNING);
  CHECK(demon_set_progress(solver, 1, 1) == DEMON_OK && demon_get_report(solver, &report) == DEMON_OK);
  CHECK(report.stop == DEMON_STOP_DEADLINE && report.budget == UINT64_MAX && report.trials > 90);

  if (!failures) board_print("success: the small build\n"); /* success: the small build */
  return failures != 0;
}
