// Solves a problem of compare.py through the C++ layer.
#include <demon.hpp>
#include <iostream>
#include <string>

template <class Value>
long entry(Value value) { return value; }
long entry(demon_visit visit) { return 2 * visit.item + visit.entry; }
long entry(demon_call call) { return call.place; }

template <class Found>
int print(const Found &found) {
  std::cout.precision(17);
  std::cout << found.report.value << ' ' << found.report.accepted;
  for (const auto &value : found.best) std::cout << ' ' << entry(value);
  return found.status;
}

int main() {
  std::string kind;
  std::uint32_t rows, width;
  demon::options options;
  std::cin >> kind >> rows >> width >> options.trials >> options.seed;
  const std::vector<double> numbers{std::istream_iterator<double>(std::cin), {}};
  if (kind == "qap") {
    const auto middle = numbers.begin() + width * width;
    return print(demon::solve_qap(width, std::vector(numbers.begin(), middle), std::vector(middle, numbers.end()), options));
  }
  if (kind == "order") {
    const auto placed = [&](const auto &order) {
      double sum = 0;
      for (std::uint32_t at = 0; at < rows; at++) sum += numbers[at * rows + order[at]];
      return sum;
    };
    return print(demon::minimize(placed, demon::permutation(rows), options));
  }

  std::vector<std::array<double, 2>> points;
  std::vector<demon_term> terms;
  demon::job job;
  demon::fleet fleet;
  demon::constrained_model model(rows);
  demon::constrained_model::sum weights;
  for (std::uint32_t at = 0; at < rows; at++) {
    const double *row = &numbers[at * width];
    if (kind == "tour") points.push_back({row[0], row[1]});
    if (kind == "job") job.stroke({{row[0], row[1]}, {row[2], row[3]}});
    if (kind == "routes") fleet.points.push_back({row[0], row[1]}), fleet.deliveries.push_back(row[2]), fleet.windows.push_back({row[3], row[4]});
    if (kind == "spins") terms.push_back({row[2], static_cast<std::uint32_t>(row[0]), static_cast<std::uint32_t>(row[1])});
    if (kind == "constrained") model.linear.push_back(row[0]), weights.emplace_back(at, row[1]);
  }
  if (kind == "tour") return print(demon::solve_tour(points, options));
  if (kind == "job") return print(demon::solve_job(job, options));
  if (kind == "routes") {
    fleet.vehicles.emplace_back().capacity[0] = 1500;
    demon::plan found = demon::solve_routes(fleet, options);
    found.best.pop_back();  // the depot
    return print(found);
  }
  if (kind == "spins") return print(demon::solve_spins(rows / 4, terms, options));
  model.at_most(weights, 10.0 * rows);
  return print(demon::solve_constrained(model, options));
}
