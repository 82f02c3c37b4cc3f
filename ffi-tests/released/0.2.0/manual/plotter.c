/* Orders the strokes of a drawing for a plotter with two pens, which starts and ends at its home. */
#include <demon.h>

#include "board.h"

/* In tenths of a millimetre. They stay in flash. */
static const int32_t points[][2] = {
    {0, 0},                                             /* home */
    {400, 400}, {400, 100}, {100, 100}, {100, 400},     /* the walls of a house */
    {100, 400}, {250, 550}, {400, 400},                 /* its roof */
    {220, 100}, {220, 250}, {280, 250}, {280, 100},     /* its door */
    {500, 100}, {0, 100},                               /* the ground */
    {560, 560}, {520, 600}, {480, 560}, {520, 520},     /* the sun */
    {470, 560}, {420, 560}, {520, 510}, {520, 460},     /* two rays, drawn outwards */
};
static const demon_item items[] = {
    {1, 4, DEMON_ITEM_LOOP, 0},  {5, 3, DEMON_ITEM_STROKE, 0},   {8, 4, DEMON_ITEM_STROKE, 0},   {12, 2, DEMON_ITEM_STROKE, 0},
    {14, 4, DEMON_ITEM_LOOP, 1}, {18, 2, DEMON_ITEM_ONE_WAY, 1}, {20, 2, DEMON_ITEM_ONE_WAY, 1},
};
enum { POINTS = sizeof points / sizeof points[0], ITEMS = sizeof items / sizeof items[0] };

static uint64_t workspace[DEMON_JOB_WORKSPACE(ITEMS) / 8];
static demon_visit visits[ITEMS];

/* Prints the points of an item in the order in which the pen passes them. */
static void draw(demon_visit visit) {
  const demon_item item = items[visit.item];
  const int is_loop = item.kind == DEMON_ITEM_LOOP;
  for (uint32_t step = 0; step < item.count + is_loop; step++) {
    const uint32_t vertex = is_loop ? (visit.entry + step) % item.count : visit.entry ? visit.entry - step : step;
    board_print_number(item.first + vertex, " ");
  }
  board_print("\n");
}

int main(void) {
  demon_job job = {.size = sizeof job, .flags = DEMON_JOB_START | DEMON_JOB_END, .costs = demon_costs_points(),
                   .data = points, .points = POINTS, .items = items, .item_count = ITEMS, .start = 0, .end = 0};
  demon_options options = {.size = sizeof options, .trials = 1000};
  demon_report report = {.size = sizeof report};

  demon_status status = demon_job_solve(&job, &options, workspace, sizeof workspace, visits, ITEMS, &report);
  for (int step = 0; status == DEMON_OK && step < ITEMS; step++) draw(visits[step]);
  board_print(demon_status_message(status));
  board_print(": travel ");
  board_print_number(report.energy, "\n"); /* success: travel 1624 */
  return status;
}
