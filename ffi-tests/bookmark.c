/* Calls that a bookmark splits give what they give at once. It needs no operating system, so it also runs on the emulated boards. */
#include <demon.h>
#include <math.h>
#include <string.h>

#include "board.h"

enum { SIZE = 12, CROWD = 40, BYTES = sizeof(void *) == 4 ? 9000 : 60000 };

static int failures;
#define CHECK(condition) ((condition) ? (void)0 : (void)(failures++, board_print_number(__LINE__, ": " #condition "\n")))

static uint64_t workspace[BYTES / 8], notes[DEMON_BOOKMARK_WORKSPACE / 8];
static demon_bookmark *bookmark;
static demon_options options;
static demon_solver *solver;
static union {
  int32_t whole[SIZE * SIZE];
  float floats[2 * CROWD];
  double real[SIZE * SIZE];
  demon_term terms[3 * SIZE];
} data;

typedef union {
  demon_city order[CROWD];
  demon_visit visits[SIZE];
  demon_call calls[SIZE];
  uint8_t values[SIZE];
  int32_t integers[SIZE];
  uint32_t places[SIZE];
} solution;
static solution best[2];
static demon_report reports[2];

static int32_t scramble(int32_t at) { return (at * at * 37 + at * 11) & 255; }

/* Makes a call until it is finished, and counts the others. */
static uint32_t parts;
static demon_status status;
#define FINISH(call) \
  for (parts = 0; (status = (call)) == DEMON_UNFINISHED && parts < 1000000;) parts++

/* Searches at once, and then with the one bookmark that serves every test. `_init` must take at `least` so many parts. */
#define COMPARE(family, problem, field, least)                                                                      \
  do {                                                                                                              \
    demon_status verdicts[2];                                                                                       \
    memset(best, 0, sizeof best);                                                                                   \
    for (int marked = 0; marked < 2; marked++) {                                                                    \
      uint32_t stop = DEMON_RUNNING;                                                                                \
      options.bookmark = marked ? bookmark : NULL, reports[marked] = (demon_report){.size = sizeof(demon_report)};  \
      memset(workspace, 0xa5, sizeof workspace);                                                                    \
      FINISH(demon_##family##_init(problem, &options, workspace, sizeof workspace, &solver));                       \
      CHECK(status == DEMON_OK && (marked ? parts >= (least) : parts == 0));                                        \
      while (status == DEMON_OK && stop == DEMON_RUNNING) status = demon_##family##_run(solver, 3, &stop);          \
      FINISH(demon_get_report(solver, &reports[marked]));                                                           \
      CHECK(status == DEMON_OK && (marked || parts == 0) && reports[marked].stop == stop);                          \
      verdicts[marked] = demon_##family##_best(solver, best[marked].field, sizeof best->field / sizeof *best->field); \
    }                                                                                                               \
    CHECK(verdicts[0] == verdicts[1] && (verdicts[0] == DEMON_OK || verdicts[0] == DEMON_ERROR_INFEASIBLE));        \
    CHECK(memcmp(best, best + 1, sizeof *best) == 0 && memcmp(reports, reports + 1, sizeof *reports) == 0);         \
  } while (0)

static demon_tour tour_of(const demon_costs *costs, uint32_t cities) {
  options = (demon_options){.size = sizeof options, .trials = 20};
  return (demon_tour){.size = sizeof(demon_tour), .costs = costs, .data = &data, .cities = cities};
}

static void scatter(void) {
  for (int32_t at = 0; at < SIZE * SIZE; at++) data.real[at] = scramble(at) / 7.0;
}

static void points(void) {
  demon_tour tour = tour_of(demon_costs_real_points(), CROWD);
  scatter();
  COMPARE(tour, &tour, order, 32);
  CHECK(parts >= CROWD / 2);

  /* Beside an outlier they are crowded, and have a finer scale than its distance gives. */
  data.real[7] = 1e12, tour.dimensions = 3;
  COMPARE(tour, &tour, order, 64);
  CHECK(reports[1].scale > 0);

  tour = tour_of(demon_costs_great_circle(), SIZE), scatter();
  COMPARE(tour, &tour, order, 2 * SIZE);

  tour = tour_of(demon_costs_float_points(), CROWD);
  for (int32_t at = 0; at < 2 * CROWD; at++) data.floats[at] = (float)scramble(at);
  COMPARE(tour, &tour, order, 1);
  data.floats[0] = 1e12f;
  COMPARE(tour, &tour, order, 64);
}

static int32_t cell(void *user, uint32_t from, uint32_t to) { return (void)user, data.whole[from * SIZE + to]; }

static void tables(void) {
  demon_tour tour = tour_of(demon_costs_real_matrix(), SIZE);
  scatter();
  COMPARE(tour, &tour, order, 2 * SIZE);

  /* So wide a table that set-up searches it to choose the scale, which takes a part for each of its units. */
  for (int32_t at = 0; at < SIZE * SIZE; at++) data.real[at] = at % 7 ? ldexp(1.1, scramble(at)) : INFINITY;
  COMPARE(tour, &tour, order, 200);

  /* Only the last row shows that it is one-way. */
  for (int32_t at = 0; at < SIZE * SIZE; at++) data.whole[at] = scramble(at / SIZE + at % SIZE) + 999 * (at == SIZE * SIZE - 2);
  tour = tour_of(demon_costs_matrix(), SIZE);
  COMPARE(tour, &tour, order, 1);
  tour = tour_of(demon_costs_callback(), SIZE), tour.cost = cell, tour.data = NULL;
  COMPARE(tour, &tour, order, SIZE);
}

static void jobs_and_fleets(void) {
  static demon_item items[SIZE];
  static const demon_vehicle van = {.count = 3, .capacity = {60}};
  static const double prizes[8] = {INFINITY, INFINITY, 0.25, INFINITY, INFINITY, 0.5, INFINITY, INFINITY};
  static demon_job job = {.size = sizeof job, .data = &data, .points = 2 * SIZE, .items = items, .item_count = SIZE};
  static demon_fleet fleet = {.size = sizeof fleet, .places = 8, .data = &data, .vehicles = &van, .vehicle_count = 1, .prizes = prizes};
  for (uint32_t at = 0; at < SIZE; at++) items[at] = (demon_item){2 * at, 2, 0, 0};
  options = (demon_options){.size = sizeof options, .trials = 20}, scatter();
  job.costs = fleet.costs = demon_costs_real_points(), fleet.deliveries = data.real;
  COMPARE(job, &job, visits, SIZE);
  CHECK(parts > 1);
  COMPARE(fleet, &fleet, calls, 40);
  CHECK(parts > 1);
  fleet.costs = demon_costs_real_matrix(), fleet.times = data.real + 64;
  COMPARE(fleet, &fleet, calls, 5);
}

static uint32_t starts[SIZE + 1], neighbours[2 * SIZE];

/* A ferromagnetic ring. */
static demon_model ring(void) {
  for (uint32_t i = 0; i < SIZE; i++) {
    const uint32_t before = (i + SIZE - 1) % SIZE, after = (i + 1) % SIZE;
    neighbours[2 * i + (before > after)] = before, neighbours[2 * i + (after > before)] = after;
    data.whole[2 * i] = data.whole[2 * i + 1] = -1, starts[i + 1] = 2 * i + 2;
  }
  return (demon_model){.size = sizeof(demon_model), .domain = DEMON_DOMAIN_SPIN, .form = demon_form_sparse(),
                       .variables = SIZE, .starts = starts, .neighbours = neighbours, .weights = data.whole};
}

static void spins(void) {
  demon_model model = ring();
  options = (demon_options){.size = sizeof options, .trials = 20000};
  COMPARE(spins, &model, values, SIZE);
  CHECK(reports[1].energy == -SIZE);

  /* The weight from 8 to 9 is not that from 9 to 8. */
  data.whole[17] = 3;
  FINISH(demon_spins_init(&model, &options, workspace, sizeof workspace, &solver));
  CHECK(status == DEMON_ERROR_ASYMMETRIC && parts > 8);
  CHECK(demon_spins_explain(demon_spins_init, &model, &options, workspace, sizeof workspace) != NULL);

  /* Unrelated weights, and then penalties with costs in their last digits. Some pairs are there twice. */
  model = (demon_model){.size = sizeof model, .form = demon_form_terms(), .variables = SIZE, .terms = data.terms,
                        .term_count = 3 * SIZE, .offset = 0.1};
  for (int is_tiered = 0; is_tiered < 2; is_tiered++) {
    for (uint32_t at = 0; at < 3 * SIZE; at++) {
      const double cost = sqrt(2 + scramble((int32_t)at)) * (at < SIZE ? -1 : 0.3);
      data.terms[at] = (demon_term){cost + is_tiered * (at < SIZE ? -1e9 : 2e9), at % SIZE, at < SIZE ? at : at * 5 / 2 % SIZE};
    }
    COMPARE(spins, &model, values, 2 * SIZE);
    CHECK(parts > 1);
  }

  for (int marked = 0; marked < 2; marked++) {
    const demon_sampling sampling = {.size = sizeof sampling, .level = 1e9, .bookmark = marked ? bookmark : NULL};
    demon_sampler *sampler;
    FINISH(demon_sampler_init(&model, &sampling, workspace, sizeof workspace, &sampler));
    CHECK(status == DEMON_OK && (parts > 0) == marked && demon_sampler_run(sampler, 9) == DEMON_OK);
    CHECK(demon_sampler_sample(sampler, best[marked].values, SIZE) == DEMON_OK);
  }
  CHECK(memcmp(best[0].values, best[1].values, SIZE) == 0 && memchr(best[0].values, 1, SIZE));
}

static void models(void) {
  static const uint32_t backwards[5] = {4, 3, 2, 1, 0}, members[9] = {0, 1, 2, 3, 4, 5, 1, 3, 5};
  static const int32_t first[6] = {0, 1, 0, 0, 0, 1};
  static const demon_term terms[2] = {{-40.5, 0, 3}, {-9.25, 2, 2}};
  static const demon_constraint rows[2] = {{-INFINITY, 70, 0, 6, DEMON_HARD}, {50, 50, 0.125, 3, DEMON_SOFT_SQUARED}};
  static demon_qap qap = {.size = sizeof qap, .items = 5, .flows = data.real, .distances = data.real + 25, .costs = data.real + 50};
  static demon_constrained model = {.size = sizeof model, .variables = 6, .offset = 3, .linear = data.real + 9, .terms = terms,
                                    .term_count = 2, .constraints = rows, .constraint_count = 2, .members = members,
                                    .coefficients = data.real, .member_count = 9};
  scatter();
  for (int is_warm = 0; is_warm < 2; is_warm++) {
    /* Without a trial, the result is the start as `_init` has measured it. */
    options = (demon_options){.size = sizeof options, .flags = DEMON_SET_TRIALS, .trials = is_warm ? 0 : 50};
    qap.warm_start = is_warm ? backwards : NULL, model.warm_start = is_warm ? first : NULL;
    COMPARE(qap, &qap, places, 10);
    COMPARE(constrained, &model, integers, 8);
    CHECK(parts > 1);
  }
}

/* Runs until the search has the `energy` of its target, which is then still to be measured. */
static void reach(const demon_tour *tour, int64_t energy) {
  uint32_t stop = DEMON_RUNNING;
  FINISH(demon_tour_init(tour, &options, workspace, sizeof workspace, &solver));
  do CHECK(demon_tour_run(solver, 1, &stop) == DEMON_OK && demon_get_report(solver, reports) == DEMON_OK);
  while (stop == DEMON_RUNNING && reports->energy != energy);
  CHECK(stop == DEMON_RUNNING && reports->stop == DEMON_RUNNING);
}

static void targets(void) {
  demon_tour tour = tour_of(demon_costs_real_points(), CROWD);
  scatter();
  COMPARE(tour, &tour, order, 1);
  const double length = reports->value;
  const int64_t energy = reports->energy;
  options.target = length;
  COMPARE(tour, &tour, order, 1);
  CHECK(reports[1].stop == DEMON_STOP_TARGET && reports[1].value == length);

  /* Only the points as given show that this one is missed. */
  options.target = length * (1 - 1e-14);
  COMPARE(tour, &tour, order, 1);
  CHECK(reports[1].stop == DEMON_STOP_TRIALS && reports[1].value == length);

  /* To be stopped in the meantime is not lost. */
  for (int is_late = 0; is_late < 2; is_late++) {
    uint32_t stop;
    reach(&tour, energy);
    CHECK((is_late ? demon_set_progress(solver, 1, 1) : demon_cancel(solver)) == DEMON_OK);
    CHECK(demon_tour_run(solver, UINT32_MAX, &stop) == DEMON_OK && stop == (is_late ? DEMON_STOP_DEADLINE : DEMON_STOP_CANCELLED));
  }
}

static void changes_of_plan(void) {
  demon_tour tour = tour_of(demon_costs_real_points(), CROWD);
  scatter(), options.bookmark = bookmark;

  /* A refusal ends a call, and so does a new bookmark. Neither leaves anything for the next. */
  data.real[2 * CROWD - 1] = NAN;
  FINISH(demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver));
  CHECK(status == DEMON_ERROR_NOT_FINITE && parts > 0);
  data.real[2 * CROWD - 1] = 1e6;
  for (int call = 0; call < 9; call++) CHECK(demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver) == DEMON_UNFINISHED);
  CHECK(demon_get_report((demon_solver *)workspace, reports) == DEMON_ERROR_OBJECT);
  CHECK(demon_bookmark_init(notes, sizeof notes, &bookmark) == DEMON_OK);
  scatter();
  COMPARE(tour, &tour, order, 32);

  /* Nor does a report that nobody finishes. */
  static const uint32_t done = 3;
  static const demon_changes changes = {.size = sizeof changes, .dropped = &done, .dropped_count = 1};
  uint32_t stop;
  double length;
  CHECK(demon_get_report(solver, reports) == DEMON_UNFINISHED);
  FINISH(demon_tour_replan(solver, sizeof workspace, &tour, &changes, &options));
  CHECK(status == DEMON_OK && parts > 32 && demon_tour_run(solver, UINT32_MAX, &stop) == DEMON_OK);
  FINISH(demon_get_report(solver, reports));
  CHECK(status == DEMON_OK && demon_tour_best(solver, best->order, CROWD) == DEMON_OK);
  CHECK(demon_tour_length(solver, best->order, CROWD - 1, 0, &length) == DEMON_OK && length == reports->value);

  CHECK(demon_tour_solve(&tour, &options, workspace, sizeof workspace, best->order, CROWD, reports) == DEMON_OK);
  CHECK(memcmp(reports, reports + 1, sizeof *reports) == 0);
  CHECK(demon_cancel((demon_solver *)bookmark) == DEMON_ERROR_OBJECT);
  options.bookmark = (demon_bookmark *)data.real;
  CHECK(demon_tour_init(&tour, &options, workspace, sizeof workspace, &solver) == DEMON_ERROR_OBJECT);
  CHECK(strcmp(demon_tour_explain(demon_tour_init, &tour, &options, workspace, sizeof workspace), "options.bookmark") == 0);
}

int main(void) {
  CHECK(demon_bookmark_init(notes, sizeof notes - 8, &bookmark) == DEMON_ERROR_WORKSPACE);
  CHECK(demon_bookmark_init(notes, sizeof notes, &bookmark) == DEMON_OK);
  points();
  tables();
  jobs_and_fleets();
  spins();
  models();
  targets();
  changes_of_plan();
  if (failures == 0) board_print("success: bookmarks\n"); /* success: bookmarks */
  return failures != 0;
}
