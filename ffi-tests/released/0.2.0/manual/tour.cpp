#include <demon.hpp>
#include <iostream>

int main() {
  const std::vector<std::array<double, 2>> holes{{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}};
  const auto tour = demon::solve_tour(holes);
  std::cout << tour.message() << ": length " << tour.report.value << '\n'; /* success: length 160 */
  return tour.status;
}
