/* The C half of own.py. */
#include <demon.h>
#include <stdlib.h>
#include <time.h>

#include "own_problems.h"

static instance it;
static uint64_t workspace[DEMON_SPACE_WORKSPACE(MOST) / 8];

/* Generates a problem, and writes its space, its items, its entries and its sizes. */
void choose(int problem, int seed, uint32_t *shape) {
  generate(&it, problem, (uint64_t)seed);
  shape[0] = (uint32_t)it.space, shape[1] = it.items, shape[2] = it.entries;
  memcpy(shape + 3, it.sizes, sizeof it.sizes);
}

double cost(const uint32_t *state, double *violation) { return cost_of(&it, state, violation); }

double annealed(const tuning *how, int trials, int seed) { return anneal(&it, how, (uint32_t)trials, (uint64_t)seed); }

static double evaluate(void *user, const void *state, demon_trial *trial) { return cost_of(user, state, &trial->violation); }

static double solve(demon_space *space, int trials, int seed) {
  uint32_t best[MOST];
  demon_options options = {.size = sizeof options, .trials = (uint64_t)trials, .seed = (uint64_t)seed};
  demon_report report = {.size = sizeof report};
  return demon_space_solve(space, &options, workspace, sizeof workspace, best, MOST, &report) ? INFINITY : report.value;
}

/* A lopsided start has every choice at zero, or the items in their own order. */
double ours(int trials, int seed, int is_lopsided) {
  uint32_t start[MOST];
  demon_space space = {.size = sizeof space, .cost = evaluate, .user = &it, .items = it.items};
  for (uint32_t i = 0; i < MOST; i++) start[i] = it.space == CHOICES ? 0 : i;
  space.kind = it.space == ORDER ? demon_space_permutation() : it.space == CHOICES ? demon_space_choices() : demon_space_subset();
  space.sizes = it.space == CHOICES ? it.sizes : NULL;
  space.chosen = it.space == SUBSET ? it.entries : 0;
  space.warm_start = is_lopsided ? start : NULL;
  return solve(&space, trials, seed);
}

enum { CITIES = 30, TIMED = 2000000 };
static double costs[TIMED];

/* The length of a tour, of which it keeps a record; or, with no `user`, the next entry of that record. */
static double recorded(void *user, const void *state, demon_trial *trial) {
  static size_t calls;
  const int32_t(*points)[2] = user;
  const uint32_t *order = state;
  double *length = &costs[calls++ % TIMED];
  (void)trial;
  if (!points) return *length;
  *length = 0;
  for (uint32_t i = 0; i < CITIES; i++) {
    const int32_t *a = points[order[i]], *b = points[order[(i + 1) % CITIES]];
    *length += sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]));
  }
  return *length;
}

/* Writes the nanoseconds of a trial on an order of 30 whose costs take no time, and of a plain 2-opt trial. */
void time_trials(int seed, double *nanoseconds) {
  static uint64_t other[DEMON_TOUR_UNIFORM_WORKSPACE(CITIES) / 8];
  uint64_t state = (uint64_t)seed;
  int32_t points[CITIES][2];
  demon_city order[CITIES];
  for (int i = 0; i < 2 * CITIES; i++) points[i / 2][i % 2] = (int32_t)below(&state, 1000);
  demon_space space = {.size = sizeof space, .kind = demon_space_permutation(), .cost = recorded, .user = points, .items = CITIES};
  demon_tour tour = {.size = sizeof tour, .costs = demon_costs_points(), .data = points, .cities = CITIES, .moves = demon_moves_uniform()};
  demon_options options = {.size = sizeof options, .trials = TIMED};

  const double length = solve(&space, TIMED, seed);
  space.user = NULL;
  const clock_t began = clock();
  if (solve(&space, TIMED, seed) != length) abort();
  const clock_t between = clock();
  if (demon_tour_solve(&tour, &options, other, sizeof other, order, CITIES, NULL)) abort();
  nanoseconds[0] = 1e9 * (double)(between - began) / CLOCKS_PER_SEC / TIMED;
  nanoseconds[1] = 1e9 * (double)(clock() - between) / CLOCKS_PER_SEC / TIMED;
}
