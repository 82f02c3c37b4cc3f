/* Orders the holes of a board in short slices, between the machine's other work. */
#include <demon.h>

#include "board.h"

/* In hundredths of a millimetre. They stay in flash. */
static const int32_t holes[][2] = {
    {1778, 508}, {508, 762}, {1778, 762}, {254, 762}, {0, 1270}, {1270, 1270}, {0, 508}, {508, 508},
    {762, 254}, {1270, 1016}, {1270, 762}, {1778, 1016}, {1524, 1016}, {1016, 508}, {254, 1270}, {1524, 508},
    {1524, 254}, {508, 0}, {762, 762}, {508, 1270}, {762, 508}, {762, 1016}, {1016, 1270}, {1270, 508},
    {254, 1016}, {0, 762}, {762, 0}, {1778, 254}, {1016, 254}, {762, 1270}, {1778, 1270}, {1524, 1270},
    {0, 0}, {1016, 762}, {1524, 762}, {0, 254}, {1778, 0}, {254, 0}, {508, 254}, {1016, 0},
    {1270, 0}, {1016, 1016}, {1270, 254}, {254, 254}, {508, 1016}, {0, 1016}, {1524, 0}, {254, 508},
};
enum { HOLES = sizeof holes / sizeof holes[0] };

static uint64_t workspace[DEMON_TOUR_WORKSPACE(HOLES) / 8];
static demon_city order[HOLES];
static uint32_t ticks;

/* Where a real machine would read its switches and step its motors. */
static void other_work(void) { ticks++; }

int main(void) {
  /* Both axes move at once, so the longer leg sets the time. */
  demon_tour tour = {.size = sizeof tour, .cities = HOLES, .costs = demon_costs_points(), .data = holes,
                     .metric = DEMON_METRIC_CHEBYSHEV};
  demon_options options = {.size = sizeof options, .trials = 500};
  demon_report report = {.size = sizeof report};
  demon_solver *solver;

  demon_status status = demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver);
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    other_work();
    status = demon_tour_run(solver, 1, &stop);
  }
  if (status == DEMON_OK) status = demon_tour_best(solver, order, HOLES);
  if (status == DEMON_OK) status = demon_get_report(solver, &report);

  for (int i = 0; status == DEMON_OK && i < HOLES; i++) board_print_number(order[i], " ");
  board_print("\n");
  board_print(demon_status_message(status));
  board_print(": travel ");
  board_print_number(report.energy, "\n"); /* success: travel 12192 */
  return status;
}
