/* Plans 30 deliveries with time windows for four vans, a little at a time, in 16 KiB of RAM. */
#include <demon.h>

#include "board.h"

enum { PLACES = 31, VANS = 4 };

/* The first place is the depot. Positions are in tens of metres, and times in minutes. They stay in flash. */
static const int32_t points[PLACES][2] = {
    {0, 0}, {237, -139}, {359, -33}, {307, 357}, {267, 142}, {-371, 76}, {394, -145}, {264, -347},
    {-240, -285}, {-20, 80}, {-148, -11}, {156, -296}, {187, -145}, {-387, 348}, {-179, 17}, {-114, -214},
    {384, -2}, {-237, 380}, {-327, -258}, {232, 232}, {55, -271}, {-265, -399}, {-395, -186}, {392, -180},
    {-231, -230}, {-104, -79}, {-197, 152}, {294, 240}, {-191, -214}, {307, -199}, {-8, -95},
};
static const double crates[PLACES] = {0, 1, 6, 7, 3, 3, 5, 2, 6, 5, 1, 6, 2, 5, 6, 5, 8, 6, 3, 8, 8, 3, 1, 5, 1, 6, 7, 1, 9, 7, 6};
static const double windows[PLACES][2] = {
    {0, 300}, {90, 180}, {0, 60}, {0, 90}, {30, 120}, {30, 75}, {30, 90}, {60, 150},
    {60, 150}, {60, 120}, {0, 90}, {150, 210}, {60, 105}, {90, 135}, {30, 90}, {120, 210},
    {60, 105}, {60, 120}, {150, 240}, {0, 60}, {150, 210}, {60, 105}, {0, 90}, {30, 120},
    {150, 210}, {90, 135}, {150, 195}, {0, 90}, {120, 180}, {0, 45}, {150, 240},
};
static const demon_vehicle van = {.count = VANS, .capacity = {45}};

static uint64_t workspace[DEMON_FLEET_WORKSPACE(PLACES, 1, VANS) / 8];
static demon_call plan[PLACES];

int main(void) {
  static const demon_options options = {.size = sizeof options, .trials = 500};
  demon_fleet fleet = {.size = sizeof fleet, .places = PLACES, .costs = demon_costs_points(), .data = points, .speed = 40,
                       .vehicles = &van, .vehicle_count = 1, .deliveries = crates, .windows = windows[0]};
  demon_solver *solver;
  demon_status status = demon_fleet_init(&fleet, &options, workspace, sizeof workspace, &solver);
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    status = demon_fleet_run(solver, 1, &stop); /* The rest of your main loop goes here. */
  }
  if (status == DEMON_OK) status = demon_fleet_best(solver, plan, PLACES);

  int64_t length = 0;
  for (int first = 0, last = 0; status == DEMON_OK && plan[first].fate == DEMON_FATE_SERVED; first = last) {
    demon_trip trip;
    while (plan[last].fate == DEMON_FATE_SERVED && plan[last].route == plan[first].route) board_print_number(plan[last++].place, " ");
    status = demon_fleet_trip(solver, plan + first, (size_t)(last - first), &trip, NULL);
    board_print("back at minute ");
    board_print_number((int64_t)trip.end, "\n");
    length += (int64_t)trip.distance;
  }
  board_print(demon_status_message(status));
  board_print(": length ");
  board_print_number(length, "\n"); /* success: length 5501 */
  return status;
}
