/* Times the acceptance tests. It also links libdemon beside a second Rust library and newlib's maths. */
#include <demon.h>
#include <math.h>

#include "board.h"
#include "timer.h"

void acceptance(uint32_t which);

int main(void) {
  static const double square[] = {0, 0, 1, 1, 0, 1, 1, 0};
  static uint64_t workspace[DEMON_TOUR_WORKSPACE(4) / 8];
  demon_tour tour = {.size = sizeof tour, .cities = 4, .costs = demon_costs_real_points(), .data = square};
  demon_report report = {.size = sizeof report};
  demon_city order[4];
  start_timer();
  for (uint32_t which = 0; which < 4; which++) {
    const uint32_t before = ticks();
    acceptance(which);
    board_print_number(ticks() - before, " ");
  }
  return demon_tour_solve(&tour, NULL, workspace, sizeof workspace, order, 4, &report) || floor(sqrt(report.value)) != 2;
}
