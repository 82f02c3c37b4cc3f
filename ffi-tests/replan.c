/* Routes and jobs that change while they run. It needs no operating system, so it also runs on the emulated boards. */
#include <demon.h>

#include "board.h"

enum { MOST = 28, FIRST = 20, ROUNDS = 6 };

static int failures;
#define CHECK(condition) ((condition) ? (void)0 : (void)(failures++, board_print_number(__LINE__, ": " #condition "\n")))

static uint64_t workspace[(DEMON_JOB_WORKSPACE(MOST) + DEMON_PRECEDENCE_WORKSPACE(MOST, 8) + DEMON_JOB_REPLAN_WORKSPACE(MOST, 8)) / 8];
static int32_t points[3 * MOST + 1][2];
static uint8_t is_stop[MOST];
static uint32_t dropped[2], added[2], random_state = 1;
static demon_options options = {.size = sizeof options, .trials = 150};
static demon_solver *solver;

static uint32_t below(uint32_t bound) { return ((random_state = random_state * 1664525u + 1013904223u) >> 8) % bound; }

static void scatter(uint32_t first, uint32_t count) {
  for (uint32_t at = first; at < first + count; at++) points[at][0] = (int32_t)below(1000), points[at][1] = (int32_t)below(1000);
}

static int64_t distance(uint32_t a, uint32_t b) {
  const int32_t x = points[a][0] - points[b][0], y = points[a][1] - points[b][1];
  return (x < 0 ? -x : x) + (y < 0 ? -y : y);
}

/* Drops two stops other than 0, and fills two free rows, of which each has `width` points. */
static demon_changes change(uint32_t width) {
  for (int i = 0; i < 2; i++) {
    do dropped[i] = 1 + below(MOST - 1); while (!is_stop[dropped[i]]);
    is_stop[dropped[i]] = 0;
  }
  for (int i = 0; i < 2; i++) {
    do added[i] = 1 + below(MOST - 1); while (is_stop[added[i]]);
    is_stop[added[i]] = 1;
    scatter(added[i] * width, width);
  }
  return (demon_changes){.size = sizeof(demon_changes), .dropped = dropped, .dropped_count = 2, .added = added, .added_count = 2};
}

static int64_t energy(void) {
  demon_report report = {.size = sizeof report};
  CHECK(demon_get_report(solver, &report) == DEMON_OK);
  return report.energy;
}

/* Checks that the best route has each stop once, and the length that is reported. */
static void check_route(const demon_tour *tour) {
  demon_city order[MOST];
  uint32_t seen = 0;
  int64_t length = 0;
  CHECK(demon_tour_best(solver, order, MOST) == DEMON_OK);
  for (int i = 0; i < FIRST; i++) {
    CHECK(is_stop[order[i]] && !(seen >> order[i] & 1));
    seen |= 1u << order[i];
    if (i + 1 < FIRST || !(tour->flags & DEMON_TOUR_OPEN)) length += distance(order[i], order[(i + 1) % FIRST]);
  }
  CHECK(length == energy() && (!(tour->flags & DEMON_TOUR_START) || order[0] == tour->start));
}

/* The same options, with a new bookmark. */
static const demon_options *marked(void) {
  static uint64_t notes[DEMON_BOOKMARK_WORKSPACE / 8];
  static demon_options own;
  own = options;
  CHECK(demon_bookmark_init(notes, sizeof notes, &own.bookmark) == DEMON_OK);
  return &own;
}

static void routes(uint32_t flags) {
  const size_t size = DEMON_ROUTE_WORKSPACE(flags & DEMON_TOUR_DIRECTED ? 2 * MOST : MOST) +
                      DEMON_TOUR_REPLAN_WORKSPACE(flags & DEMON_TOUR_DIRECTED ? 2 * MOST : MOST);
  demon_tour tour = {.size = sizeof tour, .flags = flags, .costs = demon_costs_points(), .data = points, .cities = FIRST,
                     .metric = DEMON_METRIC_MANHATTAN};
  uint32_t stop;
  for (int i = 0; i < MOST; i++) is_stop[i] = i < FIRST;
  scatter(0, MOST);
  CHECK(size <= sizeof workspace && demon_tour_init(&tour, &options, workspace, size, &solver) == DEMON_OK);
  tour.cities = MOST;
  for (int round = 0; round < ROUNDS; round++) {
    /* Some changes come in the middle of set-up, or of a trial. */
    CHECK(demon_tour_run(solver, round == 2 ? 5 : round == 4 ? 777 : UINT32_MAX, &stop) == DEMON_OK);
    const demon_changes changes = change(1);
    if (flags & DEMON_TOUR_START) do tour.start = below(MOST); while (!is_stop[tour.start]);
    CHECK(round % 2 || demon_tour_replan(solver, size, &tour, &changes, marked()) == DEMON_UNFINISHED);
    CHECK(demon_tour_replan(solver, size, &tour, &changes, round % 2 ? &options : marked()) == DEMON_OK);
    for (int unit = 0; unit < 150 && round != 2; unit++) {
      check_route(&tour);
      CHECK(demon_tour_run(solver, 1, &stop) == DEMON_OK);
    }
  }
  CHECK(demon_tour_run(solver, UINT32_MAX, &stop) == DEMON_OK);
  check_route(&tour);

  /* A fresh search of the same stops is hardly better. */
  static int32_t left[FIRST][2];
  const int64_t replanned = energy();
  const uint32_t start = tour.start;
  for (uint32_t at = 0, count = 0; at < MOST; at++) {
    if (at == start) tour.start = count;
    if (is_stop[at]) left[count][0] = points[at][0], left[count++][1] = points[at][1];
  }
  tour.data = left, tour.cities = FIRST;
  CHECK(demon_tour_init(&tour, &options, workspace, size, &solver) == DEMON_OK && demon_tour_run(solver, UINT32_MAX, &stop) == DEMON_OK);
  CHECK(replanned * 100 <= energy() * 102);
}

static void check_job(const demon_job *job) {
  demon_visit visits[FIRST];
  uint32_t seen = 0, at = job->start, group = 0;
  int64_t travel = 0;
  CHECK(demon_job_best(solver, visits, FIRST) == DEMON_OK);
  for (int i = 0; i < FIRST; i++) {
    const demon_item item = job->items[visits[i].item];
    CHECK(is_stop[visits[i].item] && !(seen >> visits[i].item & 1) && item.group >= group);
    CHECK(visits[i].entry < item.count && (item.kind != DEMON_ITEM_ONE_WAY || visits[i].entry == 0));
    for (size_t pair = 0; pair < job->pair_count; pair++) {
      CHECK(job->pairs[2 * pair + 1] != visits[i].item || !is_stop[job->pairs[2 * pair]] || seen >> job->pairs[2 * pair] & 1);
    }
    travel += distance(at, item.first + visits[i].entry);
    at = item.first + (item.kind == DEMON_ITEM_LOOP ? visits[i].entry : item.count - 1 - visits[i].entry);
    seen |= 1u << visits[i].item, group = item.group;
  }
  CHECK(travel == energy());
}

static void jobs(uint32_t kinds, size_t pairs) {
  static const uint32_t rules[] = {3, 1, 5, 2, 7, 4, 9, 6, 8, 0, 12, 11, 15, 13, 19, 14};
  static demon_item items[MOST];
  demon_job job = {.size = sizeof job, .flags = DEMON_JOB_START, .start = 3 * MOST, .costs = demon_costs_points(), .data = points,
                   .points = 3 * MOST + 1, .metric = DEMON_METRIC_MANHATTAN, .items = items, .item_count = FIRST,
                   .precedence = pairs ? demon_precedence_pairs() : NULL, .pairs = rules, .pair_count = pairs};
  const size_t size = DEMON_JOB_WORKSPACE(MOST) + (pairs ? DEMON_PRECEDENCE_WORKSPACE(MOST, pairs) : 0) + DEMON_JOB_REPLAN_WORKSPACE(MOST, pairs);
  uint32_t stop;
  for (uint32_t i = 0; i < MOST; i++) is_stop[i] = i < FIRST, items[i] = (demon_item){3 * i, i % 5 ? 3 : 1, below(kinds), i < FIRST ? i / 10 : i % 2};
  scatter(0, 3 * MOST + 1);
  CHECK(demon_job_init(&job, &options, workspace, size, &solver) == DEMON_OK);
  job.item_count = MOST;
  for (int round = 0; round < ROUNDS; round++) {
    CHECK(demon_job_run(solver, round == 2 ? 2 : round == 4 ? 777 : UINT32_MAX, &stop) == DEMON_OK);
    const demon_changes changes = change(3);
    scatter(3 * MOST, 1);
    CHECK(round % 2 || demon_job_replan(solver, size, &job, &changes, marked()) == DEMON_UNFINISHED);
    CHECK(demon_job_replan(solver, size, &job, &changes, round % 2 ? &options : marked()) == DEMON_OK);
    for (int unit = 0; unit < 250 && round != 2; unit++) {
      check_job(&job);
      CHECK(demon_job_run(solver, 1, &stop) == DEMON_OK);
    }
  }
  CHECK(demon_job_run(solver, UINT32_MAX, &stop) == DEMON_OK);
  check_job(&job);

  /* With no change, it starts where it stood. */
  const int64_t before = energy();
  CHECK(demon_job_replan(solver, size, &job, NULL, &options) == DEMON_OK && (pairs || energy() == before));
  CHECK(demon_job_run(solver, UINT32_MAX, &stop) == DEMON_OK && energy() <= before);
}

static void refusals(void) {
  static const uint32_t beyond = MOST;
  static const demon_changes wrong = {.size = sizeof wrong, .added = &beyond, .added_count = 1};
  demon_tour tour = {.size = sizeof tour, .costs = demon_costs_points(), .data = points, .cities = FIRST};
  size_t size;
  uint32_t stop;
  CHECK(demon_tour_workspace_size(&tour, NULL, &size) == DEMON_OK && demon_tour_init(&tour, &options, workspace, size, &solver) == DEMON_OK);
  CHECK(demon_tour_replan(solver, size, &tour, NULL, NULL) == DEMON_ERROR_WORKSPACE);
  CHECK(demon_job_replan(solver, sizeof workspace, NULL, NULL, NULL) == DEMON_ERROR_OBJECT);
  CHECK(demon_tour_run(solver, UINT32_MAX, &stop) == DEMON_OK);

  /* The order outlives a refusal. */
  const int64_t before = energy();
  CHECK(demon_tour_replan(solver, sizeof workspace, &tour, &wrong, NULL) == DEMON_ERROR_INDEX);
  CHECK(demon_tour_run(solver, 1, &stop) == DEMON_ERROR_OBJECT);
  CHECK(demon_tour_replan(solver, sizeof workspace, &tour, NULL, NULL) == DEMON_OK && energy() == before);
  CHECK(demon_tour_replan(solver, sizeof workspace, &tour, NULL, marked()) == DEMON_UNFINISHED);
  CHECK(demon_tour_run(solver, 1, &stop) == DEMON_ERROR_OBJECT);
  CHECK(demon_job_replan(solver, sizeof workspace, NULL, NULL, marked()) == DEMON_ERROR_OBJECT);
  CHECK(demon_tour_replan(solver, sizeof workspace, &tour, NULL, NULL) == DEMON_OK && energy() == before);

  tour.moves = demon_moves_uniform();
  CHECK(demon_tour_init(&tour, &options, workspace, size, &solver) == DEMON_OK);
  CHECK(demon_tour_replan(solver, sizeof workspace, &tour, NULL, NULL) == DEMON_ERROR_OBJECT);
}

int main(void) {
  routes(0);
  routes(DEMON_TOUR_START);
  routes(DEMON_TOUR_OPEN);
  routes(DEMON_TOUR_OPEN | DEMON_TOUR_START);
  routes(DEMON_TOUR_OPEN | DEMON_TOUR_START | DEMON_TOUR_DIRECTED);
  jobs(1, 0);
  jobs(3, 0);
  jobs(3, 8);
  refusals();
  if (failures == 0) board_print("success: replanned\n"); /* success: replanned */
  return failures != 0;
}
