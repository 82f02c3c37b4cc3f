// A program written against release 0.1.0 of demon.hpp, on problems with one right answer.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "demon.hpp"

static int failures;
#define EXPECT(condition) ((condition) ? (void)0 : (void)(failures++, std::printf("%d: failed\n", __LINE__)))

int main() {
  const std::vector<std::array<double, 2>> holes{{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
  const demon::result<demon_city> tour = demon::solve_tour(holes);
  EXPECT(tour && tour.message() == std::string("success") && tour.report.value == 160 && tour.best.size() == 5);

  demon::options options;
  options.seed = 3;
  options.trials = 1000;
  demon::route route;
  route.flags = DEMON_TOUR_OPEN | DEMON_TOUR_START;
  route.start = 2;
  const std::vector<std::int32_t> table{0, 1, 9, 9, 0, 1, 1, 9, 0};
  const auto cost = [&](std::uint32_t from, std::uint32_t to) { return table[3 * from + to]; };
  const std::vector<demon_city> order{2, 0, 1};
  EXPECT(demon::solve_tour_matrix(3, table, options, route).best == order);
  EXPECT(demon::solve_tour_callback(3, cost, options, route).best == order);

  const auto [status, best, report] = demon::solve_tour_matrix(3, std::vector<double>(8));
  EXPECT(status == DEMON_ERROR_LENGTH && best.empty() && report.trials == 0);

  demon::model model;
  model.domain = DEMON_DOMAIN_SPIN;
  model.offset = 0.5;
  const auto spins = demon::solve_spins(2, std::vector<demon_term>{{1, 0, 1}, {-2, 0, 0}}, {}, model);
  EXPECT(spins.report.value == -2.5 && spins.best == std::vector<std::uint8_t>({1, 0}));

  long at = 0, next = 0, kept = 0;
  const auto propose = [&](demon::rng rng, std::int64_t) {
    next = at + 2 * long{rng.below(2)} - 1;
    return std::labs(next - 42) - std::labs(at - 42);
  };
  EXPECT(demon::solve_custom(42, propose, [&] { at = next; }, [&] { kept = at; }).report.energy == 0 && kept == 42);

  std::string caught;
  try {
    (void)demon::solve_tour_callback(9, [](std::uint32_t, std::uint32_t) -> int { throw std::runtime_error("mine"); });
  } catch (const std::runtime_error &error) {
    caught = error.what();
  }
  EXPECT(caught == "mine");
  return failures != 0;
}
