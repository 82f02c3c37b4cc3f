/* A continuous problem: fit a damped oscillation, whose frequency has many false minima. */
#include <demon.h>
#include <math.h>
#include <stdio.h>

#define ONE 1000000 /* coordinates are in millionths */
enum { SAMPLES = 60 };

static double wave(double amplitude, double decay, double frequency, int sample) {
  double time = sample / 10.0;
  return amplitude * exp(-decay * time) * cos(frequency * time);
}

/* The sum of squared errors, in billionths. */
static int64_t misfit(void *user, const int64_t *point) {
  const double *measured = user;
  double sum = 0;
  for (int i = 0; i < SAMPLES; i++) {
    double error = wave((double)point[0] / ONE, (double)point[1] / ONE, (double)point[2] / ONE, i) - measured[i];
    sum += error * error;
  }
  return (int64_t)(sum * 1e9);
}

int main(void) {
  static uint64_t workspace[DEMON_CONTINUOUS_WORKSPACE(3) / 8];
  static const int64_t bounds[] = {0, 10 * ONE, 0, 2 * ONE, 0, 30 * ONE};
  double measured[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) measured[i] = wave(2.5, 0.4, 7.3, i);

  demon_continuous problem = {.size = sizeof problem, .dimensions = 3, .bounds = bounds,
                              .objective = misfit, .user = measured};
  int64_t best[3] = {0};
  demon_status status = demon_continuous_solve(&problem, NULL, workspace, sizeof workspace, best, 3, NULL);
  printf("%s: %.3f %.3f %.3f\n", demon_status_message(status), (double)best[0] / ONE, (double)best[1] / ONE,
         (double)best[2] / ONE); /* success: 2.500 0.400 7.300 */
  return status;
}
