/* Orders points in doubles, with a bookmark, so that neither the set-up nor the last report holds up the machine's other work. */
#include <demon.h>

#include "board.h"

/* Where to probe the height of a bed, in millimetres. */
static const double points[][2] = {
    {25.4, 12.7}, {0, 38.1},    {50.8, 0},    {12.7, 25.4}, {38.1, 38.1}, {0, 0},       {38.1, 12.7},
    {12.7, 0},    {50.8, 38.1}, {25.4, 25.4}, {0, 12.7},    {38.1, 0},    {12.7, 38.1}, {50.8, 12.7},
    {25.4, 0},    {38.1, 25.4}, {0, 25.4},    {25.4, 38.1}, {12.7, 12.7}, {50.8, 25.4},
};
enum { POINTS = sizeof points / sizeof points[0] };

static uint64_t workspace[DEMON_TOUR_WORKSPACE(POINTS) / 8], notes[DEMON_BOOKMARK_WORKSPACE / 8];
static demon_city order[POINTS];
static uint32_t ticks;

/* Where a real machine would read its switches and step its motors. */
static void other_work(void) { ticks++; }

int main(void) {
  demon_tour tour = {.size = sizeof tour, .cities = POINTS, .costs = demon_costs_real_points(), .data = points};
  demon_options options = {.size = sizeof options, .trials = 50};
  static demon_report report = {.size = sizeof report};
  demon_solver *solver = NULL;

  demon_status status = demon_bookmark_init(notes, sizeof notes, &options.bookmark);
  if (status == DEMON_OK) {
    while ((status = demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver)) == DEMON_UNFINISHED) other_work();
  }
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    other_work();
    status = demon_tour_run(solver, 1, &stop);
  }
  if (status == DEMON_OK) status = demon_tour_best(solver, order, POINTS);
  if (status == DEMON_OK) {
    while ((status = demon_get_report(solver, &report)) == DEMON_UNFINISHED) other_work();
  }

  for (int i = 0; status == DEMON_OK && i < POINTS; i++) board_print_number(order[i], " ");
  board_print("\n");
  board_print(demon_status_message(status));
  board_print(": travel ");
  board_print_number((int32_t)(report.value + 0.5), " mm\n"); /* success: travel 254 mm */
  return status;
}
