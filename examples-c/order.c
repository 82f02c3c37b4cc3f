/* A problem that is only a cost function: the order of five jobs with the least total waiting. */
#include <demon.h>
#include <stdio.h>

static double waiting(void *minutes, const void *state, demon_trial *trial) {
  const uint32_t *order = state;
  double sum = 0;
  for (int at = 0; at < 5 && sum <= trial->limit; at++) sum += ((double *)minutes)[order[at]] * (5 - at);
  return sum;
}

int main(void) {
  static double minutes[5] = {7, 2, 9, 4, 5};
  static uint64_t workspace[DEMON_SPACE_WORKSPACE(5) / 8];
  uint32_t best[5];
  demon_space space = {.size = sizeof space, .kind = demon_space_permutation(), .items = 5, .cost = waiting, .user = minutes};
  demon_status status = demon_space_solve(&space, NULL, workspace, sizeof workspace, best, 5, NULL);
  printf("%s:", demon_status_message(status)); /* success: 1 3 4 0 2 */
  for (int at = 0; at < 5 && status == DEMON_OK; at++) printf(" %u", (unsigned)best[at]);
  printf("\n");
  return status;
}
