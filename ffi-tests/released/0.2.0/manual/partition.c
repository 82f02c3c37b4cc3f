/* A problem of your own: split numbers into two heaps whose sums are as near as can be. */
#include <demon.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNT = 16 };
static const int64_t numbers[COUNT] = {771, 121, 281, 854, 885, 734, 486, 1003, 83, 62, 419, 307, 998, 14, 655, 533};

typedef struct {
  int sign[COUNT], best[COUNT]; /* the heap of each number: 1 or -1 */
  int64_t difference, next_difference;
  uint32_t first, second; /* the pending move: one number changes heap, or two do */
} heaps;

static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  heaps *h = user;
  (void)demon; /* pricing is cheap here, so there is no need to give up early */
  h->first = demon_random_below(rng, COUNT);
  h->second = demon_random_below(rng, COUNT);
  h->next_difference = h->difference - 2 * h->sign[h->first] * numbers[h->first];
  if (h->second != h->first) h->next_difference -= 2 * h->sign[h->second] * numbers[h->second];
  *delta = llabs(h->next_difference) - llabs(h->difference);
  return DEMON_PROPOSAL_MOVE;
}

static void commit(void *user) {
  heaps *h = user;
  h->sign[h->first] *= -1;
  if (h->second != h->first) h->sign[h->second] *= -1;
  h->difference = h->next_difference;
}

static void keep_best(void *user) {
  heaps *h = user;
  memcpy(h->best, h->sign, sizeof h->best);
}

int main(void) {
  static uint64_t workspace[DEMON_CUSTOM_WORKSPACE / 8];
  heaps h = {.difference = 0};
  for (int i = 0; i < COUNT; i++) {
    h.sign[i] = 1;
    h.difference += numbers[i];
  }
  demon_custom problem = {.size = sizeof problem, .energy = h.difference, .user = &h,
                          .propose = propose, .commit = commit, .keep_best = keep_best};
  demon_options options = {.size = sizeof options, .flags = DEMON_SET_TARGET, .target = 0};
  demon_report report = {.size = sizeof report};
  demon_status status = demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report);
  for (int i = 0; status == DEMON_OK && i < COUNT; i++) printf("%+d ", (int)(h.best[i] * numbers[i]));
  printf("\n%s: difference %g\n", demon_status_message(status), report.value); /* success: difference 0 */
  return status;
}
