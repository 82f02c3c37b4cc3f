/* The ready-made spaces, real energies, the check of deltas, and what a machine says of a pattern. */
#include <demon.h>
#include <math.h>
#include <string.h>

#include "check.h"

static uint64_t workspace[DEMON_BOX_WORKSPACE(3, double, 0) / 4];
static demon_options options = {.size = sizeof options, .trials = 2000};
static demon_report report = {.size = sizeof report};

/* Zero for the items 0 to 4 in their places. With a `user`, its sums are wrong. */
static double misplaced(void *user, const void *state, demon_trial *trial) {
  const uint32_t *items = state;
  double sum = 0;
  if (user && trial->previous) return trial->previous_cost - 1;
  for (uint32_t i = 0; i < 5; i++) sum += fabs((double)items[i] - i) / 3;
  return sum;
}

static void discrete(void) {
  static const uint32_t sizes[5] = {9, 9, 9, 9, 9}, expected[5] = {0, 1, 2, 3, 4};
  demon_space spaces[] = {
      {.size = sizeof spaces[0], .kind = demon_space_permutation(), .cost = misplaced, .items = 5},
      {.size = sizeof spaces[0], .kind = demon_space_choices(), .cost = misplaced, .items = 5, .sizes = sizes},
  };
  for (int i = 0; i < 2; i++) {
    uint32_t best[5];
    demon_solver *solver;
    demon_driver driver = {.size = sizeof driver, .threads = 2};
    CHECK(demon_space_solve(&spaces[i], &options, workspace, DEMON_SPACE_WORKSPACE(5), best, 5, &report) == DEMON_OK);
    CHECK(!memcmp(best, expected, sizeof best) && report.value == 0 && report.trials == 2000);
    CHECK(demon_space_solve(&spaces[i], &options, workspace, sizeof workspace, best, 4, NULL) == DEMON_ERROR_LENGTH);
    CHECK(demon_space_drive(&spaces[i], &options, &driver, workspace, sizeof workspace, &solver) == DEMON_ERROR_NOT_THREAD_SAFE);
    driver.flags = DEMON_DRIVER_THREAD_SAFE;
    CHECK(demon_space_drive(&spaces[i], &options, &driver, workspace, sizeof workspace, &solver) == DEMON_OK);
    CHECK(!demon_get_report(solver, &report) && report.value == 0 && report.trials == 4000);
    CHECK(!demon_space_best(solver, best, 5) && !memcmp(best, expected, sizeof best));
    spaces[i].user = spaces;
    CHECK(demon_space_solve(&spaces[i], &options, workspace, sizeof workspace, best, 5, NULL) == DEMON_ERROR_WRONG_DELTA);
    CHECK(demon_space_drive(&spaces[i], &options, &driver, workspace, sizeof workspace, &solver) == DEMON_ERROR_WRONG_DELTA);
  }
}

static void ask_and_tell(void) {
  static const float lower[3] = {-1, -1, 0}, upper[3] = {1, 2, 9};
  demon_space space = {.size = sizeof space, .kind = demon_space_float_box(), .items = 3, .lower = lower, .upper = upper};
  demon_options few = {.size = sizeof few, .trials = 60};
  demon_solver *solver;
  float x[3];
  uint32_t stop, told = 0;
  CHECK(demon_space_solve(&space, &few, workspace, sizeof workspace, x, 3, NULL) == DEMON_ERROR_NULL);
  CHECK(demon_space_init(&space, &few, workspace, DEMON_BOX_WORKSPACE(3, float, 60), &solver) == DEMON_OK);
  CHECK(demon_space_tell(solver, 1, 0) == DEMON_ERROR_NOT_ASKED);
  for (; !demon_space_ask(solver, x, 3, &stop) && stop == DEMON_RUNNING; told++) {
    CHECK(!demon_space_tell(solver, pow(x[0] - 0.25, 2) + pow(x[1] - x[0], 2) + pow(x[2] - 7, 2), 0));
  }
  CHECK(told == 60 && stop == DEMON_STOP_TRIALS && !demon_space_best(solver, x, 3));
  CHECK(fabs(x[0] - 0.25) + fabs(x[1] - 0.25) + fabs(x[2] - 7.0) < 1e-2);
  CHECK(!demon_get_report(solver, &report) && report.method == DEMON_METHOD_EVOLUTION && report.value < 1e-4);

  /* The same search, with its work done in short calls. */
  float same[3];
  uint32_t ready = 0, calls = 0;
  CHECK(demon_space_init(&space, &few, workspace, DEMON_BOX_WORKSPACE(3, float, 60), &solver) == DEMON_OK);
  while (!demon_space_ask(solver, same, 3, &stop) && stop == DEMON_RUNNING) {
    CHECK(!demon_space_tell(solver, pow(same[0] - 0.25, 2) + pow(same[1] - same[0], 2) + pow(same[2] - 7, 2), 0));
    while (!demon_space_advance(solver, 1, &ready) && !ready) calls++;
  }
  CHECK(ready && calls > 10 * told && !demon_space_best(solver, same, 3) && !memcmp(same, x, sizeof x));
}

/* A walk on the integers, towards 42. */
static int64_t at, next, kept, fault;
static int64_t distance(void *user) { return (void)user, at > 42 ? at - 42 : 42 - at; }
static double tenths(void *user) { return 0.1 * (double)distance(user) + 0.5; }
static void commit(void *user) { (void)user, at = next; }
static void keep_best(void *user) { (void)user, kept = at; }

static uint32_t step(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  (void)demon;
  next = at + 2 * (int64_t)demon_random_below(rng, 2) - 1;
  *delta = (next > 42 ? next - 42 : 42 - next) - distance(user) + fault;
  return DEMON_PROPOSAL_MOVE;
}

static uint32_t real_step(void *user, demon_rng *rng, double limit, double *delta) {
  int64_t whole;
  (void)limit;
  step(user, rng, 0, &whole);
  *delta = 0.1 * (double)whole;
  return DEMON_PROPOSAL_MOVE;
}

static void own_moves(void) {
  demon_custom whole = {.size = sizeof whole, .energy = 42, .propose = step, .commit = commit, .keep_best = keep_best, .recompute = distance};
  demon_real_custom real = {.size = sizeof real, .propose = real_step, .commit = commit, .keep_best = keep_best, .recompute = tenths};
  for (fault = 0; fault >= -1; fault--) {
    const demon_status expected = fault ? DEMON_ERROR_WRONG_DELTA : DEMON_OK;
    at = 0;
    CHECK(demon_custom_solve(&whole, &options, workspace, DEMON_CUSTOM_WORKSPACE, &report) == expected);
    CHECK(fault || (kept == 42 && report.value == 0));
    at = 0;
    CHECK(demon_real_custom_solve(&real, &options, workspace, DEMON_REAL_CUSTOM_WORKSPACE, &report) == expected);
    CHECK(fault || (kept == 42 && fabs(report.value - 0.5) < 1e-14));
  }
}

/* One visible unit with a bias of 1, and one hidden unit, linked by 2. */
static void measures(void) {
  static const uint8_t on[2] = {1, 1};
  demon_machine *machine;
  double value = 0;
  const double weight = exp(1) + exp(3), partition = 2 + weight;
  CHECK(!demon_machine_init(1, 1, DEMON_TOPOLOGY_RESTRICTED, NULL, workspace, sizeof workspace, &machine));
  CHECK(!demon_machine_set_weight(machine, 0, 0, 1) && !demon_machine_set_weight(machine, 0, 1, 2));
  CHECK(!demon_machine_energy(machine, on, 2, &value) && value == -3);
  CHECK(demon_machine_energy(machine, on, 1, &value) == DEMON_ERROR_LENGTH);
  CHECK(!demon_machine_free_energy(machine, on, 1, &value) && fabs(value + log(weight)) < 1e-12);
  CHECK(!demon_machine_features(machine, on, 1, &value, 1) && fabs(value - exp(3) / weight) < 1e-12);
  CHECK(!demon_machine_log_partition(machine, &value) && fabs(value - log(partition)) < 1e-12);
  CHECK(!demon_machine_pseudo_likelihood(machine, on, 1, &value) && fabs(value - log(weight / partition)) < 1e-12);
}

int main(void) {
  discrete();
  ask_and_tell();
  own_moves();
  measures();
  return failures != 0;
}
