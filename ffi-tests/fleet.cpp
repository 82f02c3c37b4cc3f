// Vehicle routes through the C++ layer and the C calls, on a problem whose best plan is plain.
#include <cmath>
#include <demon.hpp>

#include "check.h"

// Three stops round a 30 by 40 rectangle. The windows allow only one way round.
static demon::fleet rectangle() {
  demon::fleet fleet;
  fleet.points = {{0, 0}, {30, 0}, {30, 40}, {0, 40}};
  fleet.vehicles.emplace_back().capacity[0] = 9;
  fleet.deliveries = {0, 2, 3, 4};
  fleet.windows = {{0, 500}, {150, 160}, {0, 100}, {0, 45}};
  fleet.service = {0, 5, 5, 5};
  return fleet;
}

int main() {
  demon::fleet fleet = rectangle();
  demon::driver two;
  two.threads = 2;
  for (const demon::plan &found : {demon::solve_routes(fleet), two.solve_routes(fleet)}) {
    CHECK(found && found.report.value == 140 && found.report.method == DEMON_METHOD_RUIN_AND_RECREATE && found.routes.size() == 1);
    const demon::plan::route &route = found.routes[0];
    CHECK((route.stops == std::vector<std::uint32_t>{3, 2, 1}) && route.trip.load[0] == 9 && route.trip.start == 5 && route.trip.end == 185);
    CHECK(route.timings[2].arrival == 125 && route.timings[2].start == 150 && route.timings[1].load[0] == 2);
  }

  fleet.warm_start = demon::solve_routes(fleet).best;
  demon::options none;
  none.flags = DEMON_SET_TRIALS;
  const demon::plan kept = demon::solve_routes(fleet, none);
  CHECK(kept && kept.report.value == 140 && kept.report.warnings == 0);
  fleet.deliveries[2] = 10;
  const demon::plan partly = demon::solve_routes(fleet);
  CHECK(partly.status == DEMON_ERROR_INFEASIBLE && partly.report.value == 120 && partly.routes.size() == 1);
  CHECK(partly.best[3].place == 2 && partly.best[3].fate == DEMON_FATE_TOO_HEAVY);
  fleet.prizes = {0, INFINITY, 7, INFINITY};
  CHECK(demon::solve_routes(fleet).report.value == 127);
  fleet.warm_start[0].fate = 99;
  CHECK(demon::solve_routes(fleet).status == DEMON_ERROR_CONSTANT);
  fleet.service.pop_back();
  CHECK(demon::solve_routes(fleet).status == DEMON_ERROR_LENGTH);

  // A one-way table, with times of its own, under another rule and with a target.
  const double distances[] = {0, 1, INFINITY, 9, 0, 1, 1, 9, 0}, times[] = {0, 2, 2, 2, 0, 2, 2, 2, 0};
  demon_vehicle van{};
  van.max_duration = 6;
  demon::sized<demon_fleet> problem;
  problem.places = 3, problem.costs = demon_costs_real_matrix(), problem.data = distances, problem.times = times;
  problem.vehicles = &van, problem.vehicle_count = 1;
  demon::options options;
  options.rule = demon_rule_threshold(), options.target = 3;
  std::vector<std::uint64_t> workspace(DEMON_FLEET_WORKSPACE(3, 1, 3) / 8);
  demon_call calls[3];
  demon::sized<demon_report> report;
  CHECK(demon_fleet_solve(&problem, &options, workspace.data(), 8 * workspace.size(), calls, 3, &report) == DEMON_OK);
  CHECK(report.stop == DEMON_STOP_TARGET && report.value == 3 && calls[0].place == 1 && calls[2].fate == DEMON_FATE_DEPOT);

  demon_solver *solver;
  demon_trip trip;
  CHECK(demon_fleet_init(&problem, nullptr, workspace.data(), 8 * workspace.size(), &solver) == DEMON_OK);
  std::uint32_t stop;
  CHECK(!demon_fleet_run(solver, 100, &stop) && !demon_get_report(solver, &report) && !stop && report.value == 3);
  CHECK(demon_fleet_trip(solver, calls + 1, 1, &trip, nullptr) == DEMON_ERROR_INFEASIBLE && std::isinf(trip.distance));
  calls[0].place = 3;
  CHECK(demon_fleet_trip(solver, calls, 1, &trip, nullptr) == DEMON_ERROR_INDEX);
  CHECK(demon_fleet_init(&problem, nullptr, workspace.data(), 800, &solver) == DEMON_ERROR_WORKSPACE);
  return failures != 0;
}
