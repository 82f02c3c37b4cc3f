// demon.hpp: the vectors that it can express, its errors, and exceptions.
#include <cstdlib>
#include <demon.hpp>
#include <limits>
#include <stdexcept>
#include <string>

#include "check.h"

#define demon_rule_none() nullptr
#define demon_schedule_none() nullptr

static int reproduced;

static void check_vector(const std::string &problem, std::uint32_t size, const demon::options &options, std::int64_t energy, std::uint32_t checksum) {
  auto draw = [state = static_cast<std::uint32_t>(options.seed)](std::uint32_t bound) mutable {
    state = state * 1664525u + 1013904223u;
    return static_cast<std::int32_t>((state >> 8) % bound);
  };
  const auto compare = [&](const auto &found, const auto &solution) {
    // The core lists a tour of plain moves from any city, and the driver from city 0.
    bool matches = false;
    for (std::size_t turn = 0; turn < (problem == "uniform" ? size : 1); turn++) {
      std::uint32_t folded = 0;
      for (std::size_t at = 0; at < solution.size(); at++) folded = folded * 31 + solution[(at + turn) % solution.size()];
      matches |= folded == checksum;
    }
    CHECK(found && found.report.energy == energy && matches);
    reproduced++;
  };
  if (problem == "tuned" || problem == "uniform") {
    std::vector<std::array<std::int32_t, 2>> points(size);
    for (auto &point : points) point = {draw(1000), draw(1000)};
    demon::route route;
    route.moves = problem == "uniform" ? demon_moves_uniform() : demon_moves_tuned();
    const auto found = demon::solve_tour(points, options, route);
    compare(found, found.best);
  } else if (problem == "asymmetric") {
    std::vector<std::int32_t> table(size * size);
    for (auto &cost : table) cost = draw(1000);
    const auto cost = [&](std::uint32_t from, std::uint32_t to) { return table[from * size + to]; };
    for (const auto &found : {demon::solve_tour_matrix(size, table, options), demon::solve_tour_callback(size, cost, options)}) {
      compare(found, found.best);
    }
  } else if (problem == "spins") {
    std::vector<demon_term> terms;
    for (std::uint32_t i = 0; i < 30; i++) {
      const auto j = static_cast<std::uint32_t>(draw(size));
      terms.push_back({draw(11) - 5.0, i % size, j});
    }
    demon::model model;
    model.domain = DEMON_DOMAIN_SPIN;
    const auto found = demon::solve_spins(size, terms, options, model);
    compare(found, found.best);
  } else if (problem == "custom") {
    std::vector<std::int64_t> numbers(size);
    std::vector<std::uint8_t> best(size);
    std::int64_t sum = 0, *pending = nullptr;
    for (auto &number : numbers) sum += number = 1 + draw(100000);
    const auto propose = [&](demon::rng rng, std::int64_t) {
      pending = &numbers[rng.below(size)];
      return std::llabs(sum - 2 * *pending) - std::llabs(sum);
    };
    const auto keep_best = [&] {
      for (std::uint32_t i = 0; i < size; i++) best[i] = numbers[i] < 0;
    };
    compare(demon::solve_custom(sum, propose, [&] { sum += 2 * (*pending *= -1); }, keep_best, options), best);
  }
}

// A ring of legs of 5; every other leg has a cost that 32 bits would wrap to 0 or to a negative one.
template <class Whole>
static void wide_costs_are_not_narrowed(Whole huge) {
  const auto cost = [&](std::uint32_t a, std::uint32_t b) { return (a + b) % 4 == 3 || a / 2 == b / 2 ? Whole{5} : huge; };
  demon::route lazily;
  lazily.flags = DEMON_TOUR_SYMMETRIC;
  for (const auto &found : {demon::solve_tour_callback(4, cost), demon::solve_tour_callback(4, cost, {}, lazily)}) {
    CHECK(found && found.report.value == 20 && found.report.warnings == 0);
  }
  CHECK(demon::solve_tour_callback(20001, [&](std::uint32_t, std::uint32_t) { return huge; }, {}, lazily).status == DEMON_ERROR_RANGE);
}

static void wide_ranges_give_their_values() {
  const double inf = std::numeric_limits<double>::infinity();
  const auto blocked = demon::solve_tour_matrix(3, std::vector<double>{0, 1, inf, inf, 0, 1, inf, inf, 0});
  CHECK(blocked.status == DEMON_ERROR_INFEASIBLE && blocked.best.size() == 3 && blocked.report.value == inf && blocked.report.warnings == DEMON_WARNING_FORBIDDEN);
  CHECK(blocked.report.forbidden_legs == 1 && blocked.report.forbidden_from == 2 && blocked.report.forbidden_to == 0);
  const auto whole = demon::solve_tour_matrix(2, std::vector<std::int32_t>{0, INT32_MAX, 1, 0});
  CHECK(whole.report.value == 2147483648.0 && whole.report.warnings == DEMON_WARNING_FORBIDDEN && whole.report.forbidden_to == 1);
  const auto one_hot = demon::solve_spins(2, std::vector<demon_term>{{-999999993, 0, 0}, {-999999999, 1, 1}, {2e9, 0, 1}});
  CHECK(one_hot && one_hot.report.value == -999999999);
}

#if defined(__cpp_exceptions)
template <class Call>
static bool throws(Call call) {
  try {
    (void)call();
  } catch (const std::runtime_error &error) {
    return error.what() == std::string("mine");
  }
  return false;
}

static void exceptions_reach_the_caller() {
  for (const int limit : {5, 2000}) {
    int calls = 0;
    const auto cost = [&](std::uint32_t a, std::uint32_t b) { return ++calls < limit ? a * b % 17 : throw std::runtime_error("mine"); };
    CHECK(throws([&] { return demon::solve_tour_callback(20, cost); }) && calls == limit);
  }
  const auto fall = [](demon::rng, std::int64_t) { return -1; };
  CHECK(throws([&] { return demon::solve_custom(0, fall, [] { throw std::runtime_error("mine"); }, [] {}); }));
}
#endif

static void constraints_hold_or_are_named() {
  // Two integers that add up to 7, with the largest product.
  demon::constrained_model model(2);
  model.bounds = {{{0, 9}}, {{4, 9}}};
  model.terms = {{-1, 0, 1}};
  model.equal({{0, 1}, {1, 1}}, 7);
  const auto found = demon::solve_constrained(model);
  CHECK(found && found.report.value == -12 && found.best[0] == 3 && found.violated.empty());

  const std::size_t impossible = model.at_least({{1, 1}}, 10);
  model.constraints[0].kind = DEMON_SOFT;
  const auto nearest = demon::solve_constrained(model);
  CHECK(!nearest && nearest.status == DEMON_ERROR_INFEASIBLE && nearest.best.at(1) == 9);
  CHECK(nearest.violated == std::vector<std::size_t>{impossible});
  model.linear = {1};
  CHECK(demon::solve_constrained(model).status == DEMON_ERROR_LENGTH);

  demon::mixed_model mixed(2);
  mixed.bounds.assign(2, {0, std::numeric_limits<double>::infinity()});
  mixed.integrality = {1, 0};
  mixed.linear = {-3, -1};
  CHECK(demon::solve_constrained(mixed).status == DEMON_ERROR_UNBOUNDED);
  mixed.at_most({{0, 2}, {1, 1}}, 5.5);
  CHECK((demon::solve_constrained(mixed).best == std::vector<double>{2, 1.5}));

  const std::vector<double> flows{0, 5, 1, 5, 0, 2, 1, 2, 0}, distances{0, 9, 4, 9, 0, 1, 4, 1, 0};
  const auto placed = demon::solve_qap(3, flows, distances);
  CHECK(placed && placed.report.value == 44 && (placed.best == std::vector<std::uint32_t>{1, 2, 0}));
}

template <class Number>
static double perimeter() {
  const std::vector<std::array<Number, 2>> corners{{0, 0}, {30, 40}, {0, 40}, {30, 0}};
  return demon::solve_tour(corners).report.value;
}

int main() {
#define VECTOR(problem, count, rule_name, schedule_name, first, budget, energy, checksum)      \
  {                                                                                            \
    demon::options options;                                                                    \
    options.rule = demon_rule_##rule_name(), options.schedule = demon_schedule_##schedule_name(); \
    options.seed = first, options.trials = budget;                                             \
    check_vector(#problem, count, options, energy, checksum);                                  \
  }
#include "vectors.def"
  CHECK(reproduced >= 20);
  wide_costs_are_not_narrowed(std::int64_t{1} << 32);
  wide_costs_are_not_narrowed(UINT32_MAX);
  wide_costs_are_not_narrowed(UINT64_MAX);
  CHECK(perimeter<float>() == 140 && perimeter<std::int16_t>() == 140 && perimeter<std::uint16_t>() == 140);
  wide_ranges_give_their_values();
  constraints_hold_or_are_named();
  const auto ragged = demon::solve_tour_matrix(3, std::vector<double>(8));
  CHECK(!ragged && ragged.status == DEMON_ERROR_LENGTH && ragged.best.empty());
  CHECK(demon::solve_spins(1, std::vector<demon_term>{{1, 0, 5}}).status == DEMON_ERROR_INDEX);
#if defined(__cpp_exceptions)
  exceptions_reach_the_caller();
#endif
  return failures != 0;
}
