#include <demon.h>
#include <stdio.h>

int main(void) {
  static const double holes[][2] = {{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
  static uint64_t workspace[DEMON_TOUR_WORKSPACE(5) / 8];
  demon_tour tour = {.size = sizeof tour, .cities = 5, .costs = demon_costs_real_points(), .data = holes};
  demon_report report = {.size = sizeof report};
  demon_city order[5];
  demon_status status = demon_tour_solve(&tour, NULL, workspace, sizeof workspace, order, 5, &report);
  printf("%s: length %g\n", demon_status_message(status), report.value); /* success: length 160 */
  return status;
}
