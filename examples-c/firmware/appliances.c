/* When to start each of 24 appliances, under a cap on power. The model stays in flash, and no floating point is linked.
 * `demon lp samples/appliances.lp --header appliances` wrote its header. */
#include "appliances.h"

#include "board.h"

static uint64_t workspace[APPLIANCES_WORKSPACE / 8];
static int16_t starts[APPLIANCES_VARIABLES];

int main(void) {
  static const demon_integer model = {APPLIANCES_MODEL};
  static const demon_options options = {.size = sizeof options, .trials = 5000};
  static const char *const names[] = {APPLIANCES_NAMES};
  demon_report report = {.size = sizeof report};
  demon_solver *solver;

  demon_status status = demon_integer_init(&model, &options, workspace, sizeof workspace, &solver);
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    status = demon_integer_run(solver, 1, &stop); /* The rest of your main loop goes here. */
  }
  if (status == DEMON_OK) status = demon_integer_best(solver, starts, APPLIANCES_VARIABLES);
  if (status == DEMON_OK) status = demon_get_report(solver, &report);

  for (int i = 0; status == DEMON_OK && i < APPLIANCES_VARIABLES; i++) {
    if (starts[i]) board_print(names[i]), board_print(" ");
  }
  board_print("\n");
  board_print(demon_status_message(status));
  board_print(": cost ");
  board_print_number(report.energy, "\n"); /* success: cost 168486 */
  return status;
}
