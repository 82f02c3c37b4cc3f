/* A route on two threads, with a time limit and a progress callback. */
#include <demon.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 10, HOLES = SIDE * SIDE };

static uint32_t show(void *stream, const demon_progress *progress) {
  fprintf(stream, "%3.0f%%  %g\n", 100 * progress->share, progress->value);
  return DEMON_PROGRESS_CONTINUE;
}

int main(void) {
  static double holes[HOLES][2];
  for (int hole = 0; hole < HOLES; hole++) {
    holes[hole][0] = hole % SIDE;
    holes[hole][1] = hole / SIDE;
  }
  demon_tour tour = {.size = sizeof tour, .cities = HOLES, .costs = demon_costs_real_points(), .data = holes};
  demon_options options = {.size = sizeof options, .flags = DEMON_SET_TARGET, .target = HOLES};
  demon_driver driver = {.size = sizeof driver, .seconds = 10, .threads = 2, .progress = show, .user = stdout};
  demon_report report = {.size = sizeof report};
  demon_city order[HOLES];
  demon_solver *solver = NULL;
  size_t size = 0;

  demon_status status = demon_tour_drive_workspace_size(&tour, &options, &driver, &size);
  void *workspace = malloc(size);
  if (!status) status = demon_tour_drive(&tour, &options, &driver, workspace, size, &solver);
  if (!status) status = demon_tour_best(solver, order, HOLES);
  if (!status) status = demon_get_report(solver, &report);
  free(workspace);

  printf("%s: length %g\n", demon_status_message(status), report.value); /* success: length 100 */
  return status;
}
