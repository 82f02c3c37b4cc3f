/* Solves a problem of compare.py through the C calls. */
#include <demon.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

static demon_options options = {.size = sizeof options};

/* Drives a search, and prints its result. `entry` is what to print for `best[at]`, or -1. */
#define SOLVE(family, problem, type, count, entry)                                                      \
  do {                                                                                                  \
    size_t size = 0;                                                                                    \
    demon_solver *solver;                                                                               \
    demon_report report = {.size = sizeof report};                                                      \
    type *best = NEW(type, count);                                                                      \
    if (demon_##family##_drive_workspace_size(&problem, &options, NULL, &size) ||                       \
        demon_##family##_drive(&problem, &options, NULL, malloc(size), size, &solver) ||                \
        demon_##family##_best(solver, best, count) || demon_get_report(solver, &report))                \
      return 1;                                                                                         \
    printf("%.17g %llu", report.value, (unsigned long long)report.accepted);                            \
    for (uint32_t at = 0; at < count; at++)                                                             \
      if ((long)(entry) != -1) printf(" %ld", (long)(entry));                                           \
  } while (0)

static unsigned rows;

static double placed(void *table, const void *state, demon_trial *trial) {
  double sum = 0;
  (void)trial;
  for (unsigned at = 0; at < rows; at++) sum += ((double *)table)[at * rows + ((const uint32_t *)state)[at]];
  return sum;
}

int main(void) {
  char kind[16];
  unsigned width, trials, seed;
  if (scanf("%15s %u %u %u %u", kind, &rows, &width, &trials, &seed) != 5) return 1;
  options.trials = trials, options.seed = seed;
  double *numbers = NEW(double, rows *width);
  for (unsigned at = 0; at < rows * width; at++)
    if (scanf("%lf", &numbers[at]) != 1) return 1;

  if (!strcmp(kind, "tour")) {
    demon_tour tour = {.size = sizeof tour, .costs = demon_costs_real_points(), .data = numbers, .cities = rows};
    SOLVE(tour, tour, demon_city, rows, best[at]);
  } else if (!strcmp(kind, "job")) {
    demon_item *items = NEW(demon_item, rows);
    for (unsigned at = 0; at < rows; at++) items[at] = (demon_item){.first = 2 * at, .count = 2};
    demon_job job = {.size = sizeof job, .costs = demon_costs_real_points(), .data = numbers, .items = items, .item_count = rows, .points = 2 * rows};
    SOLVE(job, job, demon_visit, rows, 2 * best[at].item + best[at].entry);
  } else if (!strcmp(kind, "routes")) {
    double *points = NEW(double, 2 * rows), *loads = NEW(double, rows), *windows = NEW(double, 2 * rows);
    for (unsigned at = 0; at < rows; at++) memcpy(points + 2 * at, numbers + 5 * at, 16), loads[at] = numbers[5 * at + 2], memcpy(windows + 2 * at, numbers + 5 * at + 3, 16);
    const demon_vehicle van = {.capacity = {1500}};
    demon_fleet fleet = {.size = sizeof fleet, .places = rows, .costs = demon_costs_real_points(), .data = points, .vehicles = &van, .vehicle_count = 1,
                         .deliveries = loads, .windows = windows};
    SOLVE(fleet, fleet, demon_call, rows, best[at].fate ? -1L : best[at].place);
  } else if (!strcmp(kind, "spins")) {
    demon_term *terms = NEW(demon_term, rows);
    for (unsigned at = 0; at < rows; at++) terms[at] = (demon_term){numbers[3 * at + 2], (uint32_t)numbers[3 * at], (uint32_t)numbers[3 * at + 1]};
    demon_model model = {.size = sizeof model, .form = demon_form_terms(), .terms = terms, .term_count = rows, .variables = rows / 4};
    SOLVE(spins, model, uint8_t, rows / 4, best[at]);
  } else if (!strcmp(kind, "qap")) {
    demon_qap qap = {.size = sizeof qap, .items = width, .flows = numbers, .distances = numbers + width * width};
    SOLVE(qap, qap, uint32_t, width, best[at]);
  } else if (!strcmp(kind, "order")) {
    demon_space space = {.size = sizeof space, .kind = demon_space_permutation(), .items = rows, .cost = placed, .user = numbers};
    SOLVE(space, space, uint32_t, rows, best[at]);
  } else {
    double *costs = NEW(double, rows), *weights = NEW(double, rows);
    uint32_t *members = NEW(uint32_t, rows);
    for (unsigned at = 0; at < rows; at++) costs[at] = numbers[2 * at], weights[at] = numbers[2 * at + 1], members[at] = at;
    const demon_constraint limit = {.lower = -INFINITY, .upper = 10.0 * rows, .count = rows};
    demon_constrained model = {.size = sizeof model, .variables = rows, .linear = costs, .constraints = &limit, .constraint_count = 1,
                               .members = members, .coefficients = weights, .member_count = rows};
    SOLVE(constrained, model, int32_t, rows, best[at]);
  }
  return 0;
}
