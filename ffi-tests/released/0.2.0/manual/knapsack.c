/* A knapsack: which jobs to run on what is left in a battery, within the memory that is free. */
#include <demon.h>
#include <math.h>

#include "board.h"

enum { JOBS = 10, LIMITS = 2 };

/* The search minimises, so a job's worth is negative. Everything here stays in flash. */
static const double worth[JOBS] = {-31, -27, -12, -44, -9, -38, -21, -17, -35, -25};
static const demon_constraint limits[LIMITS] = {
    {.lower = -INFINITY, .upper = 100, .count = JOBS}, /* millijoules */
    {.lower = -INFINITY, .upper = 8, .count = 4},      /* KiB */
};
static const uint32_t members[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, /* those that need memory: */ 0, 3, 5, 8};
static const double needs[] = {23, 26, 11, 35, 6, 29, 20, 17, 28, 19, /* their memory: */ 2, 5, 4, 3};

int main(void) {
  static uint64_t workspace[DEMON_CONSTRAINED_WORKSPACE(JOBS, 0, LIMITS, JOBS + 4) / 8];
  static const demon_constrained model = {.size = sizeof model, .variables = JOBS, .linear = worth,
                                          .constraints = limits, .constraint_count = LIMITS,
                                          .members = members, .coefficients = needs, .member_count = JOBS + 4};
  static const demon_options options = {.size = sizeof options, .trials = 10000};
  int32_t chosen[JOBS] = {0};
  demon_status status = demon_constrained_solve(&model, &options, workspace, sizeof workspace, chosen, JOBS, NULL);

  board_print(demon_status_message(status));
  board_print(": ");
  for (int i = 0; i < JOBS; i++) board_print_number(chosen[i], i + 1 < JOBS ? " " : "\n"); /* success: 1 0 0 1 1 0 0 1 0 1 */
  return status;
}
