// Whole jobs, from C++ and through the C calls.
#include <cmath>
#include <demon.hpp>

#include "check.h"

// Three strokes end to end along a line, a square that touches the last, and with another pen a hole beside it.
static demon::job drawing() {
  demon::job job;
  job.loop({{40, 10}, {40, 0}, {30, 0}, {30, 10}});
  job.stroke({{20, 0}, {15, 5}, {10, 0}});
  job.one_way({{20, 0}, {30, 0}});
  job.stroke({{0, 0}, {10, 0}});
  job.group = 1;
  job.hole({30, -4});
  job.start = {{-3, -4}};
  return job;
}

static bool is_in_order(const std::vector<demon_visit> &visits) {
  const demon_visit expected[] = {{3, 0}, {1, 2}, {2, 0}, {0, 2}, {4, 0}};
  bool is_same = visits.size() == 5;
  for (std::size_t step = 0; is_same && step < 5; step++) {
    is_same = visits[step].item == expected[step].item && visits[step].entry == expected[step].entry;
  }
  return is_same;
}

static void the_wrapper_finds_the_order() {
  demon::job job = drawing();
  auto found = demon::solve_job(job);
  CHECK(found && is_in_order(found.best) && found.report.value == 9);
  CHECK(std::fabs(found.input_travel - (std::hypot(43, 14) + std::hypot(20, 10) + 10 + 30 + std::hypot(20, 4))) < 1e-9);

  job.metric = DEMON_METRIC_CHEBYSHEV;
  job.speeds = {{1, 2}};
  job.end = {{30, -10}};
  demon::driver two;
  two.threads = 2;
  found = two.solve_job(job);
  CHECK(found && is_in_order(found.best) && found.report.value == 3 + 2 + 3);

  CHECK(demon::solve_job({}).status == DEMON_OK);
  job.stroke({});
  CHECK(demon::solve_job(job).status == DEMON_ERROR_INDEX);
}

static void rules_are_kept_or_refused() {
  // Holes at 1, 2 and 3 on a line. With the last before the first, the best way from 0 is 3 out and 2 back.
  demon::job job;
  const std::size_t near = job.hole({1, 0}), middle = job.hole({2, 0}), far = job.hole({3, 0});
  job.start = {{0, 0}};
  job.before(far, near);
  demon::driver two;
  two.threads = 2;
  for (const auto &found : {demon::solve_job(job), two.solve_job(job)}) {
    CHECK(found && found.report.value == 5 && found.best[2].item == near && found.input_travel == 3);
  }

  static std::uint64_t workspace[(DEMON_JOB_WORKSPACE(3) + DEMON_PRECEDENCE_WORKSPACE(3, 1)) / 8];
  demon::sized<demon_job> bare;
  bare.costs = demon_costs_real_points(), bare.data = job.points.data(), bare.points = 3;
  bare.items = job.items.data(), bare.item_count = 3, bare.pairs = job.precedence[0].data(), bare.pair_count = 1;
  demon_visit visits[3];
  CHECK(demon_job_solve(&bare, nullptr, workspace, sizeof workspace, visits, 3, nullptr) == DEMON_ERROR_NULL);
  bare.precedence = demon_precedence_pairs();
  CHECK(demon_job_solve(&bare, nullptr, workspace, sizeof workspace, visits, 3, nullptr) == DEMON_OK);
  CHECK(visits[0].item == far && visits[1].item == middle);

  job.items[far].group = 1;
  CHECK(demon::solve_job(job).status == DEMON_ERROR_GROUP_ORDER);
  job.items[far].group = 0;
  job.before(near, far);
  CHECK(demon::solve_job(job).status == DEMON_ERROR_CYCLE);
}

static void the_calls_check_their_arguments() {
  static std::uint64_t workspace[DEMON_JOB_WORKSPACE(5) / 8];
  demon::job stated = drawing();
  stated.points.push_back(*stated.start);
  demon::sized<demon_job> job;
  job.flags = DEMON_JOB_START;
  job.costs = demon_costs_real_points();
  job.data = stated.points.data();
  job.points = 13;
  job.start = 12;
  job.items = stated.items.data();
  job.item_count = 5;

  demon::options options;
  demon::sized<demon_report> report;
  std::vector<demon_visit> visits(5);
  const auto solve = [&] { return demon_job_solve(&job, &options, workspace, sizeof workspace, visits.data(), visits.size(), &report); };
  for (const double target : {9.0, std::nextafter(9.0, 0.0)}) {
    options.target = target;
    CHECK(solve() == DEMON_OK && is_in_order(visits) && report.value == 9);
    CHECK(report.stop == (target == 9 ? DEMON_STOP_TARGET : DEMON_STOP_TRIALS));
  }

  demon_solver *solver;
  double travel = 0;
  CHECK(demon_job_init(&job, nullptr, workspace, sizeof workspace, &solver) == DEMON_OK);
  CHECK(demon_job_travel(solver, visits.data(), 5, &travel) == DEMON_OK && travel == 9);
  CHECK(demon_job_travel(solver, nullptr, 5, &travel) == DEMON_ERROR_NULL);
  visits[2].entry = 1;
  CHECK(demon_job_travel(solver, visits.data(), 5, &travel) == DEMON_ERROR_INDEX);
  CHECK(demon_job_best(solver, visits.data(), 4) == DEMON_ERROR_LENGTH);
  CHECK(demon_job_init(&job, nullptr, workspace, 1000, &solver) == DEMON_ERROR_WORKSPACE);

  const auto refuses = [&](auto &field, auto value, demon_status expected) {
    const auto kept = std::exchange(field, value);
    const bool is_refused = solve() == expected;
    field = kept;
    return is_refused;
  };
  CHECK(refuses(options.rule, demon_rule_greedy(), DEMON_ERROR_OPTION_UNUSED));
  CHECK(refuses(job.costs, demon_costs_real_matrix(), DEMON_ERROR_OPTION_VALUE));
  CHECK(refuses(job.start, 13u, DEMON_ERROR_INDEX));
  CHECK(refuses(job.end, 1u, DEMON_ERROR_OPTION_UNUSED));
  CHECK(refuses(job.items, nullptr, DEMON_ERROR_NULL));
  CHECK(refuses(stated.items[1].kind, 3u, DEMON_ERROR_OPTION_VALUE));
  CHECK(refuses(stated.items[1].group, 7u, DEMON_ERROR_OPTION_VALUE));
  CHECK(refuses(stated.items[1].count, UINT32_MAX, DEMON_ERROR_INDEX));
  CHECK(refuses(stated.points[1][0], std::nan(""), DEMON_ERROR_NOT_FINITE));
}

int main() {
  the_wrapper_finds_the_order();
  rules_are_kept_or_refused();
  the_calls_check_their_arguments();
  return failures != 0;
}
