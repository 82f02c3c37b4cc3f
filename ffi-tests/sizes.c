/* On this platform, each DEMON_*_WORKSPACE macro covers what its function asks for. */
#include <demon.h>

#include "board.h"

static int failures;
static size_t needed;

static void covers(const char *name, size_t promised, demon_status status) {
  if (status != DEMON_OK || promised < needed || promised % 8 != 0) {
    board_print(name);
    board_print(": ");
    board_print_number((int64_t)promised, " is short of ");
    board_print_number((int64_t)needed, "\n");
    failures++;
  }
}
#define COVERS(macro, call) covers(#macro, macro, call)

static demon_status tour(uint32_t cities, const demon_costs *costs, const demon_moves *moves, uint32_t flags) {
  demon_tour problem = {.size = sizeof problem, .cities = cities, .costs = costs, .moves = moves, .flags = flags};
  return demon_tour_workspace_size(&problem, NULL, &needed);
}

static void check_tours(uint32_t n) {
  COVERS(DEMON_TOUR_WORKSPACE(n), tour(n, demon_costs_real_points(), NULL, 0));
  COVERS(DEMON_ROUTE_WORKSPACE(n), tour(n, demon_costs_real_points(), NULL, DEMON_TOUR_OPEN));
  COVERS(DEMON_ROUTE_WORKSPACE(n) + 24 * n, tour(n, demon_costs_great_circle(), NULL, DEMON_TOUR_OPEN));
  COVERS(DEMON_ROUTE_WORKSPACE(2 * n), tour(n, demon_costs_matrix(), NULL, DEMON_TOUR_OPEN));
  COVERS(DEMON_TOUR_UNIFORM_WORKSPACE(n), tour(n, demon_costs_points(), demon_moves_uniform(), 0));
  if (n > 900000) return; /* past what a 32-bit size can hold */
  COVERS(DEMON_TOUR_RADIUS_WORKSPACE(n), tour(n, demon_costs_real_points(), demon_moves_three_opt(), 0));
}

static void check_fleets(uint32_t n) {
  static const demon_vehicle vans[2] = {{.max_duration = 1}, {.count = 1}};
  demon_fleet fleet = {.size = sizeof fleet, .places = n, .costs = demon_costs_real_points(), .vehicles = vans, .vehicle_count = 2};
  COVERS(DEMON_FLEET_WORKSPACE(n, 2, n + 1), demon_fleet_workspace_size(&fleet, NULL, &needed));
  fleet.shipment_count = fleet.precedence_count = n + 1;
  COVERS(DEMON_FLEET_WORKSPACE(n, 2, n + 1) + DEMON_PAIRS_WORKSPACE(n, n + 1, 2 * n + 2), demon_fleet_workspace_size(&fleet, NULL, &needed));
}

static void check_integers(uint16_t n) {
  /* Only the counts are read. */
  static const demon_integer_constraint any;
  const demon_integer model = {.size = sizeof model, .variables = n, .constraints = &any, .constraint_count = n / 3,
                               .members = &any.count, .coefficients = &any.lower, .member_count = n};
  COVERS(DEMON_INTEGER_WORKSPACE(n, n / 3, n), demon_integer_workspace_size(&model, NULL, &needed));
}

static void check_others(uint32_t n) {
  static uint64_t storage[DEMON_MACHINE_WORKSPACE(40) / 8];
  demon_model model = {.size = sizeof model, .form = demon_form_dense(), .variables = n};
  demon_options options = {.size = sizeof options, .rule = demon_rule_greedy()};
  demon_custom custom = {.size = sizeof custom};
  demon_real_custom real = {.size = sizeof real};
  demon_space space = {.size = sizeof space, .kind = demon_space_permutation(), .items = n};
  demon_options few = {.size = sizeof few};
  demon_continuous continuous = {.size = sizeof continuous, .dimensions = n};
  demon_training training = {.size = sizeof training, .batch = n % 40};
  check_integers((uint16_t)n);
  COVERS(DEMON_SPINS_WORKSPACE(n), demon_spins_workspace_size(&model, &options, &needed));
  COVERS(DEMON_SAMPLER_WORKSPACE(n), demon_sampler_workspace_size(&model, &needed));
  COVERS(DEMON_CUSTOM_WORKSPACE, demon_custom_workspace_size(&custom, NULL, &needed));
  COVERS(DEMON_REAL_CUSTOM_WORKSPACE, demon_real_custom_workspace_size(&real, NULL, &needed));
  COVERS(DEMON_SPACE_WORKSPACE(n), demon_space_workspace_size(&space, NULL, &needed));
  for (few.trials = 500; few.trials <= 501 && n <= 1000; few.trials++) {
    space.kind = demon_space_box();
    COVERS(DEMON_BOX_WORKSPACE(n, double, few.trials), demon_space_workspace_size(&space, &few, &needed));
    space.kind = demon_space_float_box();
    COVERS(DEMON_BOX_WORKSPACE(n, float, few.trials), demon_space_workspace_size(&space, &few, &needed));
  }
  COVERS(DEMON_CONTINUOUS_WORKSPACE(n), demon_continuous_workspace_size(&continuous, NULL, &needed));
  COVERS(DEMON_LATTICE_WORKSPACE(n), demon_lattice_workspace_size(n, &needed));
  COVERS(DEMON_MACHINE_WORKSPACE(n), demon_machine_workspace_size(n, &needed));
  failures += demon_machine_init(n % 39 + 1, 1, DEMON_TOPOLOGY_FULL, NULL, storage, sizeof storage, &training.machine);
  COVERS(DEMON_TRAINER_WORKSPACE(n % 39 + 2, n % 40), demon_trainer_workspace_size(&training, &needed));
}

/* Strokes take the most. Only a board has too little memory for many. */
static void check_job(uint32_t n) {
  static demon_item items[DEMON_SMALL_CITIES ? 300 : 12000];
  demon_job job = {.size = sizeof job, .flags = DEMON_JOB_START | DEMON_JOB_END, .costs = demon_costs_real_points(),
                   .items = items, .item_count = n};
  if (n > sizeof items / sizeof items[0]) return;
  for (uint32_t i = 0; i < n; i++) items[i].count = 2;
  COVERS(DEMON_JOB_WORKSPACE(n), demon_job_workspace_size(&job, NULL, &needed));
  job.precedence = demon_precedence_pairs(), job.pairs = &items[0].first, job.pair_count = 1 + n % 7 * n;
  COVERS(DEMON_JOB_WORKSPACE(n) + DEMON_PRECEDENCE_WORKSPACE(n, job.pair_count),
         demon_job_workspace_size(&job, NULL, &needed));
}

/* Only the counts are read, so any aligned address will do for the arrays. */
static void check_constrained(uint32_t n, uint32_t terms, uint32_t constraints, uint32_t members) {
  static const uint64_t any;
  const void *arrays = &any;
  demon_qap qap = {.size = sizeof qap, .items = n};
  demon_constrained model = {.size = sizeof model, .variables = n, .terms = arrays, .term_count = terms,
                             .constraints = arrays, .constraint_count = constraints, .members = arrays,
                             .coefficients = arrays, .member_count = members};
  COVERS(DEMON_QAP_WORKSPACE(n), demon_qap_workspace_size(&qap, NULL, &needed));
  COVERS(DEMON_CONSTRAINED_WORKSPACE(n, terms, constraints, members), demon_constrained_workspace_size(&model, NULL, &needed));
  demon_mixed mixed = {.size = sizeof mixed, .model = &model};
  COVERS(DEMON_CONSTRAINED_WORKSPACE(n, terms, constraints, members), demon_mixed_workspace_size(&mixed, NULL, &needed));
}

int main(void) {
  for (uint32_t n = 0; n <= DEMON_MAX_CITIES && failures < 20; n += 1 + n / 64) {
    check_tours(n);
    check_job(n);
    if (n <= 32000) check_fleets(n);
    if (n > 2048) continue;
    check_others(n);
    for (uint32_t constraints = 0; constraints < 200; constraints += 1 + constraints / 8) {
      check_constrained(n, n % 3 * n, constraints, n % 5 * constraints);
    }
  }
  failures += demon_city_size() != sizeof(demon_city) || demon_version() != DEMON_VERSION;
  board_print(failures ? "those sizes are wrong\n" : "all sizes hold\n");
  return failures != 0;
}
