/* Numbers, options and structs of other sizes pass into the library and out of it unchanged. */
#include <demon.h>
#include <math.h>
#include <string.h>

#include "check.h"

static uint64_t workspace[4000];
static demon_solver *solver;
static demon_report report;

static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)rng, (void)demon;
  *delta = *(const int64_t *)user;
  return DEMON_PROPOSAL_MOVE;
}

static void ignore(void *user) { (void)user; }

/* A problem whose every move changes the energy by `*delta`. */
static demon_custom steady(int64_t energy, int64_t *delta) {
  return (demon_custom){
      .size = sizeof(demon_custom), .energy = energy, .user = delta, .propose = propose, .commit = ignore, .keep_best = ignore};
}

/* Does `work` units on it, and fills in the report. */
static demon_status run(int64_t energy, int64_t delta, demon_options options, uint32_t work) {
  const demon_custom problem = steady(energy, &delta);
  uint32_t stop = 77;
  options.size = sizeof options;
  report = (demon_report){.size = sizeof report};
  const demon_status status = demon_custom_init(&problem, &options, workspace, sizeof workspace, &solver);
  if (!status) CHECK(!demon_custom_run(solver, work, &stop) && !demon_get_report(solver, &report) && report.stop == stop);
  return status;
}

static int meets(int64_t energy, double target) {
  return !run(energy, 0, (demon_options){.flags = DEMON_SET_TARGET, .target = target}, 0) && report.stop == DEMON_STOP_TARGET;
}

static void targets_round_down_and_energies_come_back_as_doubles(void) {
  static const double targets[] = {0, 1e-310, 0.75, 1, 9.5, 1234567.875, 4294967297.0, 9007199254740991.0, 1e18};
  for (size_t at = 0; at < 2 * sizeof targets / sizeof *targets; at++) {
    const double target = at % 2 ? -targets[at / 2] : targets[at / 2];
    const int64_t most = (int64_t)floor(target);
    CHECK(meets(most, target) && report.value == floor(target) && !meets(most + 1, target));
  }
  CHECK(meets(INT64_C(1) << 60, 1e300) && meets(INT64_C(1) << 60, 3e18) && !meets(-(INT64_C(1) << 60), -1e300));
  CHECK(!run(0, 0, (demon_options){.target = -0.0}, 0) && report.stop == DEMON_RUNNING);
  CHECK(!run(0, 0, (demon_options){.target = 0x1.000007fe00000p0}, 0) && report.stop == DEMON_STOP_TARGET);
  CHECK(!run(0, 0, (demon_options){.target = 5e-324}, 0) && report.stop == DEMON_STOP_TARGET);
}

static void levels_keep_sixteen_fractional_bits(void) {
  static const double levels[] = {1.0 / 65536, 0.75, 3, 123456789.125, 35184372088833.0};
  for (size_t at = 0; at < sizeof levels / sizeof *levels; at++) {
    CHECK(!run(0, 1, (demon_options){.flags = DEMON_SET_END_LEVEL, .start_level = levels[at]}, 2));
    CHECK(report.start_level == levels[at] && report.level == levels[at] && report.end_level == 0);
  }
  CHECK(!run(0, 1, (demon_options){.start_level = 1e300, .end_level = 2.5}, 2));
  CHECK(report.start_level > 7e13 && report.start_level < 7.1e13 && report.end_level == 2.5);
  CHECK(!run(0, 1, (demon_options){.flags = DEMON_SET_START_LEVEL}, 300) && report.start_level == 0);
  CHECK(!run(0, 1, (demon_options){.flags = DEMON_SET_TARGET, .target = -1}, 300) && report.end_level > 0);
}

static void each_option_reaches_the_engine(void) {
  CHECK(!run(0, -1, (demon_options){.trials = 7}, 300) && report.energy == -7 && report.budget == 7);
  CHECK(!run(0, -1, (demon_options){.flags = DEMON_SET_TRIALS}, 300) && report.stop == DEMON_STOP_TRIALS && !report.trials);
  CHECK(!run(0, -1, (demon_options){.trials = UINT64_MAX}, 0) && report.budget == UINT64_MAX - 1);
  CHECK(!run(0, 1, (demon_options){.rule = demon_rule_greedy(), .max_rejections = 5}, 300) && report.trials == 5);
  CHECK(run(0, 0, (demon_options){.flags = DEMON_PACED, .trials = 1}, 0) == DEMON_ERROR_OPTION_UNUSED);
  CHECK(run(0, 0, (demon_options){.flags = 128}, 0) == DEMON_ERROR_CONSTANT);
  CHECK(run(0, 0, (demon_options){.start_acceptance = 1}, 0) == DEMON_ERROR_OPTION_VALUE);

  const double levels[] = {8, 4, 2, 1};
  demon_options stepped = {.trials = 5, .start_level = 8, .schedule = demon_schedule_geometric_by(), .schedule_parameter = 0.5};
  CHECK((stepped.chain_trials = 2, !run(0, 0, stepped, 300) && report.level == 2));
  CHECK((stepped.chain_trials = 9, stepped.chain_acceptances = 3, !run(0, 0, stepped, 300) && report.level == 4));

  const demon_options unused[] = {
      {.levels = levels}, {.level_count = 1}, {.noise_size = 0.5}, {.flags = DEMON_ANNEAL_NOISE}, {.flags = DEMON_NOISE_VARIANCE}};
  for (size_t at = 0; at < sizeof unused / sizeof *unused; at++) CHECK(run(0, 0, unused[at], 0) == DEMON_ERROR_OPTION_UNUSED);
}

static void a_long_table_of_levels_takes_its_room(void) {
  static double levels[sizeof workspace / sizeof(double)];
  demon_options options = {.schedule = demon_schedule_table(), .levels = levels, .level_count = sizeof levels / sizeof *levels};
  CHECK(run(0, 0, options, 0) == DEMON_ERROR_WORKSPACE);
  options.level_count -= DEMON_CUSTOM_WORKSPACE / sizeof(double);
  CHECK(run(0, 0, options, 0) == DEMON_OK);
}

/* Three spins that all pull against each other, in quarters of a unit. */
static demon_status frustrated(const uint8_t *warm_start, const uint8_t *clamps, demon_options options, uint8_t *values) {
  static const int32_t weights[] = {0, 4, 4, 4, 0, 4, 4, 4, 0};
  const demon_model model = {.size = sizeof model, .domain = DEMON_DOMAIN_SPIN, .form = demon_form_dense(), .variables = 3,
                             .weights = weights, .scale = 2, .warm_start = warm_start, .clamps = clamps};
  options.size = sizeof options;
  report = (demon_report){.size = sizeof report};
  return demon_spins_solve(&model, &options, workspace, sizeof workspace, values, 3, &report);
}

static void a_model_takes_its_start_and_its_levels_in_its_own_units(void) {
  const uint8_t start[] = {1, 0, 1}, clamps[] = {1, 1, DEMON_FREE};
  uint8_t values[3];
  CHECK(!frustrated(start, NULL, (demon_options){.flags = DEMON_SET_TRIALS}, values) && !memcmp(values, start, 3));
  CHECK(!frustrated(NULL, clamps, (demon_options){.trials = 999}, values) && values[0] && values[1] && !values[2]);
  CHECK(!frustrated(NULL, NULL, (demon_options){.start_level = 3, .end_level = 0.5}, values));
  CHECK(report.start_level == 3 && report.end_level == 0.5);
  CHECK(frustrated(NULL, NULL, (demon_options){.flags = 128}, values) == DEMON_ERROR_CONSTANT);
  /* A share has no unit. */
  CHECK(!frustrated(NULL, NULL, (demon_options){.rule = demon_rule_threshold(), .start_acceptance = 0.5}, values));
}

static void a_search_without_rules_refuses_each_of_their_options(void) {
  static const double table[] = {0, 1, 1, 0};
  const demon_qap qap = {.size = sizeof qap, .items = 2, .flows = table, .distances = table};
  demon_options unused[] = {{.rule = demon_rule_greedy()}, {.schedule = demon_schedule_linear()}, {.noise_size = 0.5}};
  CHECK(demon_qap_init(&qap, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  for (size_t at = 0; at < sizeof unused / sizeof *unused; at++) {
    unused[at].size = sizeof unused[at];
    CHECK(demon_qap_init(&qap, &unused[at], workspace, sizeof workspace, &solver) == DEMON_ERROR_OPTION_UNUSED);
  }
}

/* Rounding takes some of these triangles above their length, and some below. */
static void a_real_target_is_met_at_its_very_value_and_not_below(void) {
  for (int size = 1; size < 40; size++) {
    const double points[][2] = {{0, 0}, {size / 7.0, 0}, {0.3, 1.1}};
    const demon_tour tour = {.size = sizeof tour, .cities = 3, .costs = demon_costs_real_points(), .data = points};
    demon_options options = {.size = sizeof options, .flags = DEMON_SET_TRIALS};
    demon_city order[3];
    report = (demon_report){.size = sizeof report};
    CHECK(!demon_tour_solve(&tour, &options, workspace, sizeof workspace, order, 3, &report));
    options.target = report.value;
    CHECK(!demon_tour_solve(&tour, &options, workspace, sizeof workspace, order, 3, &report) && report.stop == DEMON_STOP_TARGET);
    options.target = nextafter(options.target, 0);
    CHECK(!demon_tour_solve(&tour, &options, workspace, sizeof workspace, order, 3, &report) && report.stop == DEMON_STOP_TRIALS);
  }
}

static void without_trials_a_job_still_knows_that_it_meets_its_target(void) {
  static const int32_t points[][2] = {{0, 0}, {3, 4}};
  static const demon_item holes[] = {{.first = 0, .count = 1}, {.first = 1, .count = 1}};
  const demon_job job = {.size = sizeof job, .costs = demon_costs_points(), .data = points, .points = 2, .items = holes, .item_count = 2};
  demon_visit visits[2];
  for (int target = 4; target <= 5; target++) {
    const demon_options options = {.size = sizeof options, .flags = DEMON_SET_TRIALS, .target = target};
    report = (demon_report){.size = sizeof report};
    CHECK(!demon_job_solve(&job, &options, workspace, sizeof workspace, visits, 2, &report));
    CHECK(report.stop == (target == 5 ? DEMON_STOP_TARGET : DEMON_STOP_TRIALS));
  }
}

static void a_paced_search_follows_the_caller(void) {
  CHECK(!run(0, 0, (demon_options){.flags = DEMON_PACED}, 0) && report.budget == UINT64_MAX);
  CHECK(!demon_set_progress(solver, 4, 10) && !demon_get_report(solver, &report) && !report.stop && !report.warnings);
  CHECK(!demon_set_progress(solver, 10, 10) && !demon_get_report(solver, &report));
  CHECK(report.stop == DEMON_STOP_DEADLINE && report.warnings == DEMON_WARNING_SET_UP);
  CHECK(!run(0, 0, (demon_options){.flags = DEMON_PACED}, 300) && !demon_set_progress(solver, 1, 1));
  CHECK(!demon_get_report(solver, &report) && report.stop == DEMON_STOP_DEADLINE && !report.warnings);
  CHECK(!run(0, 0, (demon_options){.trials = 9}, 0) && !demon_cancel(solver) && !demon_get_report(solver, &report));
  CHECK(report.stop == DEMON_STOP_CANCELLED);
}

static void only_the_sizes_that_a_release_had_are_taken(void) {
  static struct {
    demon_options options;
    uint8_t zeros[64];
  } padded;
  int64_t delta = 0;
  const demon_custom problem = steady(0, &delta);
  padded.options = (demon_options){.trials = 7, .rule = demon_rule_greedy()};
  for (uint32_t size = 0; size <= sizeof padded; size += 4) {
    /* The options of 0.2.0 ended before the bookmark. */
    const int is_released = size == sizeof(demon_options) || size == offsetof(demon_options, bookmark);
    const demon_status expected = is_released ? DEMON_OK : DEMON_ERROR_STRUCT_SIZE;
    padded.options.size = size;
    CHECK(demon_custom_init_lean(&problem, &padded.options, workspace, sizeof workspace, &solver) == expected);
    CHECK(demon_custom_init(&problem, &padded.options, workspace, sizeof workspace, &solver) == expected);
  }

  /* The report of 0.1.0 ended before its warnings. */
  padded.options.size = sizeof(demon_options);
  report.size = sizeof report;
  CHECK(!demon_custom_init(&problem, &padded.options, workspace, sizeof workspace, &solver) && !demon_get_report(solver, &report));
  for (uint32_t size = 0; size <= sizeof report + 8; size += 8) {
    demon_report reports[2];
    memset(reports, 0xee, sizeof reports);
    reports[0].size = size;
    const int is_released = size == sizeof report || size == offsetof(demon_report, warnings);
    const size_t written = is_released ? size : 4;
    CHECK(demon_get_report(solver, reports) == (is_released ? DEMON_OK : DEMON_ERROR_STRUCT_SIZE) && reports[0].size == size);
    CHECK(!memcmp(&reports[0].stop, &report.stop, written - 4) && ((const uint8_t *)reports)[written] == 0xee);
  }
}

static void arrays_are_null_only_if_empty_and_never_too_long(void) {
  static const int32_t line[][2] = {{0, 0}, {3, 0}, {1, 0}};
  demon_city order[3] = {0, 1, 2};
  demon_tour tour = {.size = sizeof tour, .costs = demon_costs_points()};
  double length = 0;
  size_t count = 9;
  CHECK(demon_tour_solve(&tour, NULL, workspace, sizeof workspace, NULL, 0, NULL) == DEMON_OK);
  tour.cities = 3;
  tour.data = line;
  CHECK(demon_tour_init(&tour, NULL, workspace, sizeof workspace, &solver) == DEMON_OK);
  CHECK(demon_tour_length(solver, order, 3, 0, &length) == DEMON_OK && length == 6);
  CHECK(demon_tour_length(solver, order, SIZE_MAX / 2 / sizeof *order + 1, 0, &length) == DEMON_ERROR_TOO_LARGE);
  CHECK(demon_tour_length(solver, NULL, SIZE_MAX / 2 / sizeof *order, 0, &length) == DEMON_ERROR_NULL);
  CHECK(demon_tour_forbidden_legs(solver, NULL, SIZE_MAX / 16 + 1, &count) == DEMON_ERROR_TOO_LARGE);
  CHECK(demon_tour_forbidden_legs(solver, NULL, SIZE_MAX / 16, &count) == DEMON_ERROR_NULL && count == 9);
}

static void a_copy_of_a_solver_is_refused_wherever_it_lies(void) {
  int64_t delta = 0;
  const demon_custom problem = steady(0, &delta);
  uint8_t *const page = (uint8_t *)workspace + (4096 - (uintptr_t)workspace % 4096);
  for (size_t offset = 8; offset < 4096; offset *= 2) {
    CHECK(demon_custom_init(&problem, NULL, page, 4096, &solver) == DEMON_OK);
    memmove(page + offset, page, 4096);
    CHECK(demon_cancel((demon_solver *)(void *)(page + offset)) == DEMON_ERROR_OBJECT);
  }
}

int main(void) {
  a_copy_of_a_solver_is_refused_wherever_it_lies();
  targets_round_down_and_energies_come_back_as_doubles();
  levels_keep_sixteen_fractional_bits();
  each_option_reaches_the_engine();
  a_long_table_of_levels_takes_its_room();
  a_model_takes_its_start_and_its_levels_in_its_own_units();
  a_search_without_rules_refuses_each_of_their_options();
  a_real_target_is_met_at_its_very_value_and_not_below();
  without_trials_a_job_still_knows_that_it_meets_its_target();
  a_paced_search_follows_the_caller();
  only_the_sizes_that_a_release_had_are_taken();
  arrays_are_null_only_if_empty_and_never_too_long();
  return failures != 0;
}
