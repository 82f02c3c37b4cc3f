/* What the C ABI adds to the core: units, structs of other versions, and callbacks. */
#include <demon.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static uint64_t workspace[4000];
static demon_city order[9];
static demon_report report = {.size = sizeof report};

static double length(demon_tour tour, const demon_options *options) {
  tour.size = sizeof tour;
  return demon_tour_solve(&tour, options, workspace, sizeof workspace, order, 9, &report) == DEMON_OK ? report.value : -1;
}

static int32_t look_up(void *user, uint32_t from, uint32_t to) { return ((const int32_t *)user)[4 * from + to]; }

static demon_tour fine_grid(void) {
  static double grid[9][2];
  for (int i = 0; i < 9; i++) grid[i][0] = i % 3 * 0.001, grid[i][1] = i / 3 * 0.001;
  return (demon_tour){.cities = 9, .costs = demon_costs_real_points(), .data = grid};
}

static void routes_come_back_in_the_callers_units(void) {
  static const double five[] = {0, 2, 7, 9, 4, 2, 0, 3, 8, 6, 7, 3, 0, 5, 9, 9, 8, 5, 0, 1, 4, 6, 9, 1, 0};
  static const double corners[] = {0, 0, 50, 50, 5, 50, 50, 0}, speeds[] = {5, 5}, poles[] = {90, 0, -90, 0};
  static int32_t one_way[] = {0, 1, 9, 9, 9, 0, 1, 9, 9, 9, 0, 1, 1, 9, 9, 0};
  CHECK(fabs(length(fine_grid(), NULL) - 0.001 * (8 + sqrt(2))) < 1e-15);
  CHECK(length((demon_tour){.cities = 5, .costs = demon_costs_real_matrix(), .data = five, .start = 1, .end = 3,
                            .flags = DEMON_TOUR_OPEN | DEMON_TOUR_START | DEMON_TOUR_END}, NULL) == 15);
  CHECK(length((demon_tour){.cities = 4, .costs = demon_costs_callback(), .cost = look_up, .user = one_way}, NULL) == 4);
  CHECK(order[1] == 1 && order[2] == 2);
  CHECK(fabs(length((demon_tour){.cities = 4, .costs = demon_costs_real_points(), .data = corners, .speeds = speeds,
                                 .metric = DEMON_METRIC_CHEBYSHEV}, NULL) - 195 / 5) < 1e-9);
  CHECK(fabs(length((demon_tour){.cities = 2, .costs = demon_costs_great_circle(), .data = poles}, NULL) - 40030.2) < 0.1);
  CHECK(length((demon_tour){.costs = demon_costs_points()}, NULL) == 0);
}

/* The corners and midpoints of a rectangle, out of order, that spans most of the range of 16 bits. */
static void points_of_each_type_give_the_perimeter(void) {
  static const uint16_t positive[] = {0, 0, 65000, 40000, 32500, 0, 0, 40000, 65000, 0, 32500, 40000};
  int16_t centred[12];
  float small[12];
  for (int i = 0; i < 12; i++) centred[i] = (int16_t)(positive[i] - 32500), small[i] = positive[i] / 1024.0f;
  CHECK(length((demon_tour){.cities = 6, .costs = demon_costs_uint16_points(), .data = positive}, NULL) == 210000);
  CHECK(length((demon_tour){.cities = 6, .costs = demon_costs_int16_points(), .data = centred}, NULL) == 210000);
  CHECK(length((demon_tour){.cities = 6, .costs = demon_costs_float_points(), .data = small}, NULL) == 210000 / 1024.0);
}

/* Holes on a line, 0.25 apart. A target is in their units too. */
static void floats_serve_jobs_and_fleets(void) {
  static const float points[] = {0, 1, 0.75f, 1, 0.25f, 1, 1, 1, 0.5f, 1};
  static const demon_item items[] = {{0, 1, 0, 0}, {1, 1, 0, 0}, {2, 1, 0, 0}, {3, 1, 0, 0}, {4, 1, 0, 0}};
  static const demon_vehicle van = {.count = 1};
  const demon_job job = {.size = sizeof job, .costs = demon_costs_float_points(), .data = points, .points = 5, .items = items, .item_count = 5};
  const demon_fleet fleet = {.size = sizeof fleet, .costs = job.costs, .data = points, .places = 5, .vehicles = &van, .vehicle_count = 1};
  const demon_options options = {.size = sizeof options, .target = 1};
  demon_visit visits[5];
  demon_call calls[5];
  CHECK(demon_job_solve(&job, &options, workspace, sizeof workspace, visits, 5, &report) == DEMON_OK);
  CHECK(report.value == 1 && report.stop == DEMON_STOP_TARGET && visits[2].item == 4);
  CHECK(demon_fleet_solve(&fleet, NULL, workspace, sizeof workspace, calls, 5, &report) == DEMON_OK && report.value == 2);
}

/* A grid across them all would put the near ones on one spot. */
static void floats_beside_an_outlier_keep_their_order(void) {
  static const float points[] = {0, 0, 0.003f, 0, 0.001f, 0, 0.004f, 0, 0.002f, 0, 1e9f, 0}, spoilt[] = {0, 0, 1, NAN};
  const demon_tour tour = {.cities = 6, .flags = DEMON_TOUR_OPEN | DEMON_TOUR_START, .costs = demon_costs_float_points(), .data = points};
  CHECK(length(tour, NULL) == 1e9 && order[1] == 2 && order[2] == 4 && order[3] == 1 && order[4] == 3);
  CHECK(length((demon_tour){.cities = 2, .costs = demon_costs_float_points(), .data = spoilt}, NULL) == -1);
}

static void options_are_in_the_callers_units(void) {
  demon_options options = {.size = sizeof options, .start_level = 0.5, .end_level = 0.125};
  length(fine_grid(), &options);
  CHECK(report.start_level == 0.5 && report.end_level == 0.125 && report.stop == DEMON_STOP_TRIALS);
  options.target = 0.001 * (8 + sqrt(2));
  length(fine_grid(), &options);
  CHECK(report.stop == DEMON_STOP_TARGET);
  length(fine_grid(), &(demon_options){.size = sizeof options, .flags = DEMON_SET_TRIALS});
  CHECK(report.trials == 0 && order[3] == 3);
}

static void only_released_sizes_are_taken(void) {
  /* On the heap, so that the memory checker sees any step past its end. The size is that of release 0.1.0. */
  demon_options whole = {.size = sizeof(void *) == 4 ? 104 : 120, .trials = 5};
  void *older = memcpy(malloc(whole.size), &whole, whole.size);
  CHECK(length(fine_grid(), older) > 0 && report.trials == 5);
  free(older);
  uint32_t never_released[] = {sizeof(void *), 24, sizeof whole - 4, sizeof whole + 8};
  for (int at = 0; at < 4; at++) {
    demon_report brief = {.size = never_released[at] + 4};
    CHECK(demon_get_report((demon_solver *)workspace, &brief) == DEMON_ERROR_STRUCT_SIZE);
  }
  for (int at = 0; at < 4; at++) CHECK(length(fine_grid(), &(demon_options){.size = never_released[at]}) == -1);
}

static void lean_calls_take_each_released_size(void) {
  demon_tour tour = fine_grid();
  demon_options options = {.rule = demon_rule_greedy()};
  demon_solver *solver;
  tour.moves = demon_moves_uniform();
#define LEAN() demon_tour_init_lean(&tour, &options, workspace, sizeof workspace, &solver)
  /* The sizes in release 0.1.0. */
  tour.size = sizeof(void *) == 4 ? 72 : 104, options.size = sizeof(void *) == 4 ? 104 : 120;
  CHECK(LEAN() == DEMON_OK);
  tour.size = sizeof tour, options.size = sizeof options;
  CHECK(LEAN() == DEMON_OK);
  options.size = 16;
  CHECK(LEAN() == DEMON_ERROR_STRUCT_SIZE);
  options.size = 1 << 30;
  CHECK(LEAN() == DEMON_ERROR_STRUCT_SIZE);
}

static void models_keep_their_offset_and_convert(void) {
  demon_term terms[] = {{-0.25, 0, 0}, {0.5, 0, 1}, {-0.125, 1, 1}}, converted[27];
  demon_model model = {.size = sizeof model, .form = demon_form_terms(), .variables = 2, .terms = terms,
                       .term_count = 3, .offset = 10, .solutions = 4};
  uint8_t values[2];
  CHECK(demon_spins_solve(&model, NULL, workspace, sizeof workspace, values, 2, &report) == DEMON_OK);
  CHECK(report.value == 9.75 && values[0] == 1 && values[1] == 0);
  CHECK(demon_spins_solution((demon_solver *)workspace, 1, values, 2) == DEMON_OK && values[0] == 0 && values[1] == 1);
  CHECK(demon_spins_solution((demon_solver *)workspace, 4, values, 2) == DEMON_ERROR_INDEX);

  demon_model spins = {.size = sizeof spins, .form = model.form, .variables = 2, .terms = converted, .domain = DEMON_DOMAIN_SPIN};
  demon_options options = {.size = sizeof options, .target = 9.75, .rule = demon_rule_annealed_bound()};
  CHECK(demon_model_convert(&model, DEMON_DOMAIN_SPIN, converted, 27, &spins.term_count, &spins.offset) == DEMON_OK);
  CHECK(demon_spins_solve(&spins, &options, workspace, sizeof workspace, values, 2, &report) == DEMON_OK);
  CHECK(report.value == 9.75 && report.stop == DEMON_STOP_TARGET);
}

static void a_machine_survives_its_file_and_samples_its_bias(void) {
  static uint64_t storage[2][DEMON_MACHINE_WORKSPACE(2) / 8];
  demon_machine *made, *loaded;
  demon_sampler *sampler;
  uint8_t file[32], values[2];
  int on = 0;
  CHECK(demon_machine_init(1, 1, DEMON_TOPOLOGY_FULL, NULL, storage[0], sizeof storage[0], &made) == DEMON_OK);
  CHECK(demon_machine_set_weight(made, 0, 0, log(3)) == DEMON_OK && demon_machine_save(made, file, 32) == DEMON_OK);
  CHECK(demon_machine_load(file, 32, storage[1], sizeof storage[1], &loaded) == DEMON_OK);
  demon_model model = {.size = sizeof model, .form = demon_form_machine(), .machine = loaded, .variables = 2};
  demon_sampling sampling = {.size = sizeof sampling, .level = 1};
  CHECK(demon_sampler_init(&model, &sampling, workspace, sizeof workspace, &sampler) == DEMON_OK);
  for (int i = 0; i < 40000; i++) {
    CHECK(demon_sampler_run(sampler, 1) == DEMON_OK && demon_sampler_sample(sampler, values, 2) == DEMON_OK);
    on += values[0];
  }
  CHECK(abs(on - 30000) < 400);
  uint32_t swept = 1;
  CHECK(demon_sampler_advance(sampler, 0, &swept) == DEMON_OK && !swept);
  CHECK(demon_sampler_advance(sampler, 1, &swept) == DEMON_OK && swept);
}

/* Each move costs 3 and is made in order to price it. */
static uint32_t climb(void *user, demon_rng *rng, int64_t demon, int64_t *delta) {
  int64_t *height = user;
  (void)rng;
  CHECK(*height + demon == 10);
  *height += *delta = 3;
  return DEMON_PROPOSAL_MOVE;
}
static void slip(void *user) { *(int64_t *)user -= 3; }
static void ignore(void *user) { (void)user; }

static void a_callback_sees_the_demon_and_rolls_back(void) {
  int64_t height = 0;
  demon_custom problem = {.size = sizeof problem, .user = &height, .propose = climb, .commit = ignore,
                          .keep_best = ignore, .rollback = slip};
  demon_options options = {.size = sizeof options, .rule = demon_rule_creutz(), .start_level = 10, .max_rejections = 5};
  CHECK(demon_custom_solve(&problem, &options, workspace, sizeof workspace, &report) == DEMON_OK);
  CHECK(height == 9 && report.demon == 1 && report.trials == 8 && report.stop == DEMON_STOP_REJECTIONS);
}

int main(void) {
  routes_come_back_in_the_callers_units();
  points_of_each_type_give_the_perimeter();
  floats_serve_jobs_and_fleets();
  floats_beside_an_outlier_keep_their_order();
  options_are_in_the_callers_units();
  only_released_sizes_are_taken();
  lean_calls_take_each_released_size();
  models_keep_their_offset_and_convert();
  a_machine_survives_its_file_and_samples_its_bias();
  a_callback_sees_the_demon_and_rolls_back();
  return failures != 0;
}
