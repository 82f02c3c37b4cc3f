/* 2-opt under one bound on a micro:bit: ours, or with -DPLAIN the page of C. After 2,000 trials it times TRIALS more.
 * Then it goes on until TICKS are spent in all, and prints its order. */
#include <demon.h>

#include "board.h"
#include "points.h"
#include "timer.h"

enum { CITIES = sizeof points / sizeof points[0], WARM_UP = 2000, SLICE = 500 };
static demon_city order[CITIES];

#ifdef PLAIN
#include "../../benches/plain_two_opt.h"

static plain_search search = {points, order, CITIES, 0x9e3779b9u * (SEED + 1), BOUND, BOUND};

static int start(void) {
  for (int city = 0; city < CITIES; city++) order[city] = (demon_city)city;
  return 0;
}
static int run(uint32_t trials) { return plain_two_opt(&search, trials), 0; }
static int finish(void) { return 0; }
#else
static demon_solver *solver;
static uint32_t stop;

static int run(uint32_t trials) { return demon_tour_run(solver, trials, &stop); }
static int start(void) {
  static uint64_t workspace[DEMON_TOUR_UNIFORM_WORKSPACE(CITIES) / 8];
  static demon_tour tour = {.size = sizeof tour, .cities = CITIES, .data = points};
  static demon_options options = {.size = sizeof options, .seed = SEED, .trials = 10000000, .start_level = BOUND};
  tour.costs = demon_costs_points(), tour.moves = demon_moves_uniform(), options.rule = demon_rule_bounded();
  return demon_tour_init_lean(&tour, &options, workspace, sizeof workspace, &solver);
}
static int finish(void) { return demon_tour_best(solver, order, CITIES); }
#endif

int main(void) {
  start_timer();
  int status = start();
  status |= run(WARM_UP);
  const uint32_t before = ticks();
  status |= run(TRIALS);
  board_print_number(ticks() - before, "\n");

  while (status == 0 && ticks() < TICKS) status = run(SLICE);
  status |= finish();
  for (int at = 0; at < CITIES; at++) board_print_number(order[at], " ");
  return status;
}
