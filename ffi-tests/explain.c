/* A refused _init can be traced to its field. */
#include <demon.h>
#include <math.h>
#include <string.h>

#include "check.h"

static uint64_t workspace[8192];
static const int32_t points[4][2] = {{0, 0}, {3, 0}, {3, 4}, {0, 4}};

/* Whether the text starts with this name and no more of one. */
static int names(const char *text, const char *field) {
  const int is_named = text && strcspn(text, ":") == strlen(field) && strncmp(text, field, strlen(field)) == 0;
  if (!is_named) printf("it says: %s\n", text ? text : "nothing");
  return is_named;
}

/* Makes one change to a sound `problem` or its `options`, and expects that it is blamed on `field`. */
#define BLAMES(family, init, change, field)                                                                     \
  do {                                                                                                          \
    problem = sound, options = (demon_options){.size = sizeof options, .rule = rule};                           \
    CHECK(demon_##family##_explain(init, &problem, &options, workspace, sizeof workspace) == NULL);             \
    change;                                                                                                     \
    CHECK(names(demon_##family##_explain(init, &problem, &options, workspace, sizeof workspace), field));       \
  } while (0)

static demon_options options;
static const demon_rule *rule;

static void tours(void) {
  static const demon_city twice[] = {0, 1, 1, 2};
  static const int32_t wide[4][2] = {{0, 0}, {INT32_MAX, 0}};
  const demon_tour sound = {.size = sizeof sound, .costs = demon_costs_points(), .data = points, .cities = 4, .moves = demon_moves_uniform()};
  demon_tour problem;
  rule = demon_rule_annealed_bound();
#define TOUR(change, field) BLAMES(tour, demon_tour_init_lean, change, field)
  TOUR(options.rule = NULL, "options.rule");
  TOUR(problem.moves = NULL, "moves");
  TOUR(problem.flags = DEMON_TOUR_OPEN, "flags");
  TOUR(problem.start = 2, "start");
  TOUR(problem.data = NULL, "data");
  TOUR(problem.data = wide, "data");
  TOUR(problem.costs = NULL, "costs");
  TOUR(problem.costs = demon_costs_callback(), "cost");
  TOUR(problem.warm_start = twice, "warm_start");
  TOUR(problem.metric = 9, "metric");
  TOUR(problem.radius = 2, "radius");
  TOUR(problem.size = 3, "size");
  TOUR(options.size = 3, "options.size");
  TOUR((options.start_level = -1, options.trials = 5), "options.start_level");
  TOUR((options.start_level = 1, options.end_level = 2), "options.end_level");
  TOUR(options.noise = DEMON_NOISE_LAPLACE, "options.noise");
  TOUR(options.schedule_parameter = 2, "options.schedule_parameter");
  TOUR(options.target = NAN, "options.target");
  CHECK(names(demon_tour_explain(demon_tour_init, &sound, NULL, workspace, 64), "workspace"));
  CHECK(names(demon_tour_explain(demon_tour_init, NULL, NULL, workspace, sizeof workspace), "problem"));
  rule = NULL;
}

static void jobs(void) {
  static const demon_item sorted[] = {{0, 2, 0, 0}, {2, 2, 0, 1}}, unsorted[] = {{0, 2, 0, 1}, {2, 2, 0, 0}};
  static const uint32_t backwards[] = {1, 0};
  const demon_job sound = {.size = sizeof sound, .costs = demon_costs_points(), .data = points, .points = 4, .items = sorted, .item_count = 2};
  demon_job problem;
  BLAMES(job, demon_job_init, problem.items = unsorted, "items");
  BLAMES(job, demon_job_init, (problem.pairs = backwards, problem.pair_count = 1), "pairs");
  BLAMES(job, demon_job_init, (problem.flags = DEMON_JOB_END, problem.end = 4), "end");
  BLAMES(job, demon_job_init, options.rule = demon_rule_greedy(), "options.rule");
  BLAMES(job, demon_job_init, options.chain_trials = 7, "options.chain_trials");
}

static void fleets(void) {
  static const demon_vehicle van = {.capacity = {9}}, lost = {.start = 4};
  static const double loads[] = {0, 1, 2, 3}, backwards[] = {0, 9, 5, 4, 0, 9, 0, 9};
  const demon_fleet sound = {.size = sizeof sound, .costs = demon_costs_points(), .data = points, .places = 4, .vehicles = &van,
                             .vehicle_count = 1, .deliveries = loads};
  demon_fleet problem;
  BLAMES(fleet, demon_fleet_init, problem.windows = backwards, "windows");
  BLAMES(fleet, demon_fleet_init, problem.vehicles = &lost, "vehicles");
  BLAMES(fleet, demon_fleet_init, problem.speed = -1, "speed");
}

static void models(void) {
  static const demon_integer_constraint both = {1, 1, 0, 2, DEMON_HARD};
  static const uint16_t members[] = {0, 1}, beyond[] = {0, 2};
  static const int32_t ones[] = {1, 1};
  static const int16_t empty[] = {0, 1, 3, 2};
  const demon_integer sound = {.size = sizeof sound, .variables = 2, .constraints = &both, .constraint_count = 1, .members = members,
                               .coefficients = ones, .member_count = 2};
  demon_integer problem;
  BLAMES(integer, demon_integer_init, problem.members = beyond, "members");
  BLAMES(integer, demon_integer_init, problem.member_count = 1, "member_count");
  BLAMES(integer, demon_integer_init, problem.bounds = empty, "bounds");
  BLAMES(integer, demon_integer_init, options.rule = demon_rule_greedy(), "options.rule");
}

static void spins(void) {
  static const int32_t weights[] = {0, 1, 1, 0}, lopsided[] = {0, 1, 2, 0};
  static const uint8_t clamps[] = {0, 7};
  const demon_model sound = {.size = sizeof sound, .form = demon_form_dense(), .variables = 2, .weights = weights};
  demon_model problem;
  BLAMES(spins, demon_spins_init, problem.weights = lopsided, "weights");
  BLAMES(spins, demon_spins_init, problem.clamps = clamps, "clamps");
  BLAMES(spins, demon_spins_init, problem.form = NULL, "form");
  CHECK(names(demon_spins_explain(demon_spins_init_lean, &sound, &options, workspace, sizeof workspace), "options.rule"));
}

int main(void) {
  const demon_custom custom = {.size = sizeof custom};
  tours();
  jobs();
  fleets();
  models();
  spins();
  CHECK(names(demon_custom_explain(demon_custom_init, &custom, NULL, workspace, sizeof workspace), "propose"));
  return failures != 0;
}
