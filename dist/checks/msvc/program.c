/* Its exit code says whether it found the shortest tour. */
#include <demon.h>

/* The C runtime would define this. */
int _fltused;

int main(void) {
  static const int32_t holes[][2] = {{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
  static uint64_t workspace[DEMON_TOUR_WORKSPACE(5) / 8];
  static demon_tour tour = {.size = sizeof tour, .cities = 5, .data = holes};
  static demon_report report = {.size = sizeof report};
  static demon_city order[5];
  tour.costs = demon_costs_points();
  return demon_tour_solve(&tour, NULL, workspace, sizeof workspace, order, 5, &report) != DEMON_OK || report.value != 160;
}
