// The C++ layer over the ready-made spaces and real energies.
#include <cmath>
#include <demon.hpp>
#include <numeric>
#include <stdexcept>

#include "check.h"

int main() {
  demon::options few;
  few.trials = 1000;

  // The three least items whose sum is at least 20.
  const auto three = demon::minimize([](const auto &items) {
    const double sum = std::accumulate(items.begin(), items.end(), 0.0);
    return std::pair{sum, 20 - sum};
  }, demon::subset(12, 3), few);
  CHECK(three && three.best.size() == 3 && three.report.value == 20);
  CHECK(demon::minimize([](const auto &) { return std::pair{0, 1}; }, demon::choices({2, 3}), few).status == DEMON_ERROR_INFEASIBLE);

  const auto bowl = [](const auto &x) { return std::pow(x[0] - 0.5, 2) + std::pow(x[1] + x[0], 2); };
  CHECK(demon::minimize(bowl, demon::box({-2, -2}, {3, 3}), few).report.value < 1e-12);
  demon::ask_tell search(demon::box<float>({-2, -2}, {3, 3}));
  for (int trial = 0; trial < 50; trial++) CHECK(search.tell(bowl(*search.ask())) == DEMON_OK);
  CHECK(search.best() && bowl(search.best().best) < 1e-6);
  demon::ask_tell refused(demon::box({1}, {0}));
  CHECK(!refused.ask() && refused.best().status == DEMON_ERROR_RANGE);

  int calls = 0;
  const auto failed = demon::driver{}.minimize([&](const auto &) { return ++calls < 9 ? 4.0 : throw std::runtime_error("ninth"); }, demon::permutation(5));
  CHECK(failed.status == DEMON_ERROR_CALLBACK && failed.exception && failed.report.value == 4 && calls == 9);

  for (const double factor : {1.0, 2.0}) {
    double at = 0, next = 0;
    const auto energy = [](double x) { return std::fabs(x - 2) / 3; };
    const auto propose = [&](demon::rng rng, double) { return next = at + (rng.below(2) ? 0.25 : -0.25), factor * (energy(next) - energy(at)); };
    const auto found = demon::solve_custom([&] { return energy(at); }, propose, [&] { at = next; }, [] {}, few);
    CHECK(factor == 1 ? found && std::fabs(found.report.value) < 1e-15 : found.status == DEMON_ERROR_WRONG_DELTA);
  }
  return failures != 0;
}
