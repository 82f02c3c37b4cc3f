/* A route that changes while the machine follows it: three holes are drilled, and two more are ordered. */
#include <demon.h>

#include "board.h"

enum { FIRST = 10, DONE = 3, FRESH = 2, MOST = FIRST + FRESH };

static uint64_t workspace[(DEMON_ROUTE_WORKSPACE(MOST) + DEMON_TOUR_REPLAN_WORKSPACE(MOST)) / 8];
static int32_t holes[MOST][2] = {{0, 0}, {40, 0}, {10, 0}, {70, 0}, {20, 0}, {90, 0}, {30, 0}, {60, 0}, {50, 0}, {80, 0}};
static demon_city order[MOST];

static demon_status plan(demon_solver *solver) {
  demon_status status = DEMON_OK;
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    status = demon_tour_run(solver, 1, &stop); /* The rest of your main loop goes here. */
  }
  return status == DEMON_OK ? demon_tour_best(solver, order, MOST) : status;
}

int main(void) {
  static const demon_options options = {.size = sizeof options, .trials = 100};
  demon_tour tour = {.size = sizeof tour, .flags = DEMON_TOUR_OPEN | DEMON_TOUR_START, .costs = demon_costs_points(),
                     .data = holes, .cities = FIRST, .start = 0};
  demon_report report = {.size = sizeof report};
  demon_solver *solver;

  demon_status status = demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver);
  if (status == DEMON_OK) status = plan(solver);

  /* The head now stands at the fourth hole. */
  const uint32_t done[DONE] = {order[0], order[1], order[2]}, fresh[FRESH] = {FIRST, FIRST + 1};
  holes[FIRST][0] = 45, holes[FIRST + 1][0] = 120;
  tour.start = order[DONE], tour.cities = MOST;
  demon_changes changes = {.size = sizeof changes, .dropped = done, .dropped_count = DONE, .added = fresh, .added_count = FRESH};
  if (status == DEMON_OK) status = demon_tour_replan(solver, sizeof workspace, &tour, &changes, &options);
  if (status == DEMON_OK) status = plan(solver);
  if (status == DEMON_OK) status = demon_get_report(solver, &report);

  for (int i = 0; status == DEMON_OK && i < MOST - DONE; i++) board_print_number(order[i], " ");
  board_print("\n");
  board_print(demon_status_message(status));
  board_print(": travel ");
  board_print_number(report.energy, "\n"); /* success: travel 90 */
  return status;
}
