/* A problem of your own: order jobs so that their weighted finishing times add up to the least. */
#include <demon.h>

#include "board.h"

enum { JOBS = 8 };
static const int32_t duration[JOBS] = {7, 3, 9, 2, 8, 4, 6, 5}, weight[JOBS] = {2, 5, 1, 3, 9, 4, 7, 1};

typedef struct {
  uint8_t order[JOBS], best[JOBS];
  uint32_t slot; /* the pending move swaps this slot with the next */
} plan;

static uint32_t propose(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  plan *p = user;
  (void)demon;
  p->slot = demon_random_below(rng, JOBS - 1);
  uint8_t first = p->order[p->slot], second = p->order[p->slot + 1];
  *delta = weight[first] * duration[second] - weight[second] * duration[first];
  return DEMON_PROPOSAL_MOVE;
}

static void commit(void *user) {
  plan *p = user;
  uint8_t first = p->order[p->slot];
  p->order[p->slot] = p->order[p->slot + 1];
  p->order[p->slot + 1] = first;
}

static void keep_best(void *user) {
  plan *p = user;
  for (int i = 0; i < JOBS; i++) p->best[i] = p->order[i];
}

int main(void) {
  static uint64_t workspace[DEMON_CUSTOM_WORKSPACE / 8];
  static plan p;
  demon_custom problem = {.size = sizeof problem, .user = &p,
                          .propose = propose, .commit = commit, .keep_best = keep_best};
  for (int32_t i = 0, time = 0; i < JOBS; i++) {
    p.order[i] = (uint8_t)i;
    time += duration[i];
    problem.energy += weight[i] * time;
  }
  demon_options options = {.size = sizeof options, .trials = 5000};
  demon_report report = {.size = sizeof report};
  demon_status status = demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report);

  board_print(demon_status_message(status));
  board_print(": ");
  for (int i = 0; i < JOBS; i++) board_print_number(p.best[i], i + 1 < JOBS ? " " : "\n"); /* success: 1 3 6 4 5 0 7 2 */
  return status;
}
