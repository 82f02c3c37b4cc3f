// A thin C++17 layer over demon.h: containers in, lambdas as costs and problems.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Each function returns a result that holds a status, so none throws of its own accord, apart from
// std::bad_alloc. An exception from one of your lambdas stops the search. The functions throw it again
// once the library has returned; those of a demon::driver return it beside the best solution so far.
#ifndef DEMON_HPP
#define DEMON_HPP

#include <array>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "demon.h"

namespace demon {

// The C structs, zeroed and with their size set.
template <class Struct>
struct sized : Struct {
  sized() : Struct{} { this->size = sizeof(Struct); }
};
using options = sized<demon_options>;
using route = sized<demon_tour>;  // its flags, ends, metric, moves, fixed edges and warm start
using model = sized<demon_model>;  // its domain, offset, clamps and warm start
using qap = sized<demon_qap>;  // its costs and warm start

template <class Value>
struct [[nodiscard]] result {
  demon_status status = DEMON_OK;
  std::vector<Value> best;  // the order or the assignment; empty on any failure but DEMON_ERROR_INFEASIBLE
  sized<demon_report> report;  // with its warnings, and the first forbidden leg of a route

  explicit operator bool() const { return status == DEMON_OK; }
  const char *message() const { return demon_status_message(status); }
};

// The result of a driver. With DEMON_ERROR_THREAD or DEMON_ERROR_CALLBACK, `best` is the best so far.
template <class Value>
struct [[nodiscard]] outcome : result<Value> {
  std::exception_ptr exception;  // what a lambda threw

  outcome(demon_status status = DEMON_OK) { this->status = status; }
};

// A quadratic objective to minimise under linear constraints. The fields are those of demon_constrained.
template <class Value>
struct basic_constrained_model {
  using sum = std::vector<std::pair<std::uint32_t, double>>;  // variables and their coefficients

  std::size_t variables;
  std::vector<std::array<Value, 2>> bounds{};  // if empty, they are 0 and 1
  std::vector<double> linear{};
  std::vector<demon_term> terms{};
  double offset = 0;
  std::vector<Value> warm_start{};
  std::vector<demon_constraint> constraints{};
  std::vector<std::uint32_t> members{};
  std::vector<double> coefficients{};

  explicit basic_constrained_model(std::size_t count) : variables(count) {}

  // Each adds a hard constraint, and returns its index. To make it soft, set its `kind` and `weight`.
  std::size_t between(double lower, const sum &row, double upper) {
    for (const auto &[variable, coefficient] : row) {
      members.push_back(variable);
      coefficients.push_back(coefficient);
    }
    constraints.push_back({lower, upper, 0, static_cast<std::uint32_t>(row.size()), DEMON_HARD});
    return constraints.size() - 1;
  }
  std::size_t equal(const sum &row, double value) { return between(value, row, value); }
  std::size_t at_most(const sum &row, double upper) { return between(-std::numeric_limits<double>::infinity(), row, upper); }
  std::size_t at_least(const sum &row, double lower) { return between(lower, row, std::numeric_limits<double>::infinity()); }
};

using constrained_model = basic_constrained_model<std::int32_t>;

// One in which variables may be real, or have infinite bounds.
struct mixed_model : basic_constrained_model<double> {
  using basic_constrained_model::basic_constrained_model;
  std::vector<std::uint8_t> integrality{};  // 1 for an integer, and 0 for a real variable; if empty, all are integers
};

// With DEMON_ERROR_INFEASIBLE, `best` is the nearest assignment.
template <class Value>
struct [[nodiscard]] basic_assignment : outcome<Value> {
  std::vector<std::size_t> violated{};  // the hard constraints that `best` violates
};

using assignment = basic_assignment<std::int32_t>;
using mixed_assignment = basic_assignment<double>;

// Holes, strokes and loops to put in order. The fields are those of demon_job, but the start and the end are positions.
struct job {
  using point = std::array<double, 2>;

  std::optional<point> start{}, end{};
  std::uint32_t metric = DEMON_METRIC_EUCLIDEAN;
  std::optional<point> speeds{};
  std::vector<point> points{};
  std::vector<demon_item> items{};
  std::uint32_t group = 0;  // of the items that are added next
  std::vector<std::array<std::uint32_t, 2>> precedence{};

  // Each adds an item, and returns its index.
  std::size_t hole(point at) { return add({at}, DEMON_ITEM_STROKE); }
  std::size_t stroke(const std::vector<point> &line) { return add(line, DEMON_ITEM_STROKE); }
  std::size_t one_way(const std::vector<point> &line) { return add(line, DEMON_ITEM_ONE_WAY); }
  std::size_t loop(std::vector<point> vertices) {  // the first need not be repeated at the end
    if (vertices.size() > 1 && vertices.front() == vertices.back()) vertices.pop_back();
    return add(vertices, DEMON_ITEM_LOOP);
  }

  // Adds a rule: the item `first` is done at some time before the item `then`.
  void before(std::size_t first, std::size_t then) { precedence.push_back({index(first), index(then)}); }

 private:
  static std::uint32_t index(std::size_t item) { return item < UINT32_MAX ? static_cast<std::uint32_t>(item) : UINT32_MAX; }
  std::size_t add(const std::vector<point> &vertices, std::uint32_t kind) {
    items.push_back({static_cast<std::uint32_t>(points.size()), static_cast<std::uint32_t>(vertices.size()), kind, group});
    points.insert(points.end(), vertices.begin(), vertices.end());
    return items.size() - 1;
  }
};

// Places, and the vehicles that serve them. The fields are those of demon_fleet, and each list has a row for each place or is empty.
struct fleet {
  using pair = std::array<std::uint32_t, 2>;

  std::vector<std::array<double, 2>> points{};
  bool on_globe = false;  // whether those are latitudes and longitudes, with distances in kilometres
  std::vector<double> distances{};  // or else a square table, row by row
  std::vector<double> times{};  // the same, in place of the speed
  double speed = 0;
  std::vector<demon_vehicle> vehicles{};
  std::uint32_t measures = 1;
  std::vector<double> deliveries{}, pickups{}, service{}, prizes{};
  std::vector<std::array<double, 2>> windows{};
  std::vector<pair> shipments{}, precedence{};
  std::vector<demon_call> warm_start{};  // such as the `best` of an earlier plan
};

// `best` has a call for each place. With DEMON_ERROR_INFEASIBLE, their fates name the stops that are unserved.
struct [[nodiscard]] plan : outcome<demon_call> {
  struct route {
    std::uint32_t vehicle;
    std::vector<std::uint32_t> stops;
    demon_trip trip;
    std::vector<demon_timing> timings;
  };
  std::vector<route> routes{};
};

// The report's value is the travel of `best`.
struct [[nodiscard]] job_order : outcome<demon_visit> {
  double input_travel = 0;  // of the order given
};

// The states to choose from, each a list of Entry. The functions below make one; `start` is optional.
template <class Entry>
struct space {
  const demon_space_kind *kind;
  std::size_t items, chosen = 0;
  std::vector<std::uint32_t> sizes{};
  std::vector<Entry> lower{}, upper{}, start{};
  bool noisy = false;  // whether the cost function may give several values for one state

  std::size_t entries() const { return kind == demon_space_subset() ? chosen : items; }
};

inline space<std::uint32_t> permutation(std::size_t items) { return {demon_space_permutation(), items}; }
inline space<std::uint32_t> choices(const std::vector<std::uint32_t> &sizes) { return {demon_space_choices(), sizes.size(), 0, sizes}; }
inline space<std::uint32_t> subset(std::size_t items, std::size_t chosen) { return {demon_space_subset(), items, chosen}; }
template <class Real = double>
space<Real> box(const std::vector<Real> &lower, const std::vector<Real> &upper) {
  static_assert(std::is_same_v<Real, double> || std::is_same_v<Real, float>, "use double or float");
  if constexpr (std::is_same_v<Real, float>) {
    return {demon_space_float_box(), lower.size(), 0, {}, lower, upper};
  } else {
    return {demon_space_box(), lower.size(), 0, {}, lower, upper};
  }
}

// A state whose cost is wanted. `trial` has the limit and the changed positions, and takes a violation.
template <class Entry>
struct candidate {
  const Entry *entries;
  std::size_t count;
  demon_trial &trial;

  Entry operator[](std::size_t at) const { return entries[at]; }
  std::size_t size() const { return count; }
  const Entry *begin() const { return entries; }
  const Entry *end() const { return entries + count; }
};

// The solver's random generator.
struct rng {
  demon_rng *raw;
  std::uint32_t below(std::uint32_t bound) const { return demon_random_below(raw, bound); }
};

// How to run a search. Its functions take the arguments of the free functions below.
// Without an operating system, all its fields must keep their defaults.
struct driver {
  double seconds = 0;  // a time limit, which the schedule then spans
  std::uint32_t threads = 1;  // for all but solve_custom; each gets the whole budget of trials
  bool thread_safe = false;  // whether a cost lambda may run on several threads at once
  std::function<bool(const demon_progress &)> progress;  // called every 50 ms on your thread; false cancels

  template <class Points>
  outcome<demon_city> solve_tour(const Points &points, const options &settings = {}, route tour = {}) const;

  template <class Table>
  outcome<demon_city> solve_tour_matrix(std::size_t cities, const Table &table, const options &settings = {}, route tour = {}) const;

  template <class Cost>
  outcome<demon_city> solve_tour_callback(std::size_t cities, Cost cost, const options &settings = {}, route tour = {}) const;

  template <class Terms>
  outcome<std::uint8_t> solve_spins(std::size_t variables, const Terms &terms, const options &settings = {}, model spins = {}) const;

  job_order solve_job(const job &problem, const options &settings = {}) const;

  plan solve_routes(const fleet &problem, const options &settings = {}) const;

  assignment solve_constrained(const constrained_model &problem, const options &settings = {}) const;
  mixed_assignment solve_constrained(const mixed_model &problem, const options &settings = {}) const;

  template <class Table>
  outcome<std::uint32_t> solve_qap(std::size_t items, const Table &flows, const Table &distances, const options &settings = {}, qap problem = {}) const;

  template <class Cost, class Entry>
  outcome<Entry> minimize(Cost cost, const space<Entry> &states, const options &settings = {}) const;

  template <class Propose, class Commit, class KeepBest, class Energy = std::int64_t>
  outcome<std::uint8_t> solve_custom(Energy energy, Propose propose, Commit commit, KeepBest keep_best, options settings = {}) const;
};

namespace detail {

// One search: its workspace, and whatever went wrong in the lambdas that it called.
struct search {
  const driver &how;
  std::unique_ptr<std::uint64_t[]> workspace{};
  demon_solver *solver = nullptr;
  std::atomic<int> failed{0};  // the library's flag for cancelling
  std::exception_ptr caught{};

  // Whether this is the first failure.
  bool fail() {
#if DEMON_HOSTED
    return !failed.exchange(1);
#else
    const bool is_first = !failed.load();  // a Cortex-M0 has no atomic exchange, and no threads either
    failed.store(1);
    return is_first;
#endif
  }

  // Calls a lambda, unless one has failed.
  template <class Call>
  void guard(Call &&call) noexcept {
    if (!failed.load(std::memory_order_relaxed)) guard_always(call);
  }

  // Keeps an exception on this side of the ABI.
  template <class Call>
  void guard_always(Call &&call) noexcept {
#if defined(__cpp_exceptions)
    try {
      call();
    } catch (...) {
      if (fail()) caught = std::current_exception();
    }
#else
    call();
#endif
  }

  // Makes room for a solver, and has `init` place it there.
  template <class Size, class Init, class... Arguments>
  demon_status start(Size size_of, Init init, const Arguments *...arguments) {
    std::size_t size = 0;
    if (const demon_status status = size_of(arguments..., &size)) return status;
    workspace.reset(new std::uint64_t[size / 8]);  // not zeroed, so that what the search leaves alone costs nothing
    return init(arguments..., workspace.get(), size, &solver);
  }

#if DEMON_HOSTED
  sized<demon_driver> describe() {
    static_assert(sizeof failed == sizeof(demon_flag));
    sized<demon_driver> described;
    described.flags = how.thread_safe ? DEMON_DRIVER_THREAD_SAFE : 0;
    described.seconds = how.seconds;
    described.threads = how.threads;
    described.cancel = reinterpret_cast<const demon_flag *>(&failed);
    described.user = this;
    described.progress = [](void *user, const demon_progress *progress) -> std::uint32_t {
      auto &that = *static_cast<search *>(user);
      bool goes_on = true;
      if (that.how.progress) that.guard([&] { goes_on = that.how.progress(*progress); });
      return goes_on ? DEMON_PROGRESS_CONTINUE : DEMON_PROGRESS_CANCEL;
    };
    return described;
  }

  demon_status run(const demon_tour &tour, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_tour_drive_workspace_size, demon_tour_drive, &tour, &settings, &described);
  }

  demon_status run(const demon_job &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_job_drive_workspace_size, demon_job_drive, &problem, &settings, &described);
  }

  demon_status run(const demon_fleet &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_fleet_drive_workspace_size, demon_fleet_drive, &problem, &settings, &described);
  }

  demon_status run(const demon_model &spins, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_spins_drive_workspace_size, demon_spins_drive, &spins, &settings, &described);
  }

  demon_status run(const demon_constrained &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_constrained_drive_workspace_size, demon_constrained_drive, &problem, &settings, &described);
  }

  demon_status run(const demon_mixed &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_mixed_drive_workspace_size, demon_mixed_drive, &problem, &settings, &described);
  }

  demon_status run(const demon_qap &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_qap_drive_workspace_size, demon_qap_drive, &problem, &settings, &described);
  }

  demon_status run(const demon_custom &problem, const demon_options &settings) {
    const demon_driver described = describe();
    const demon_status status = start(demon_custom_workspace_size, demon_custom_init, &problem, &settings);
    return status ? status : demon_drive(solver, &described);
  }

  demon_status run(const demon_real_custom &problem, const demon_options &settings) {
    const demon_driver described = describe();
    const demon_status status = start(demon_real_custom_workspace_size, demon_real_custom_init, &problem, &settings);
    return status ? status : demon_drive(solver, &described);
  }

  demon_status run(const demon_space &problem, const demon_options &settings) {
    const demon_driver described = describe();
    return start(demon_space_drive_workspace_size, demon_space_drive, &problem, &settings, &described);
  }
#else
  template <class Problem, class Size, class Init, class Run>
  demon_status run(const Problem &problem, const demon_options &settings, Size size_of, Init init, Run step) {
    if (how.seconds != 0 || how.threads > 1 || how.progress || settings.flags & DEMON_PACED) return DEMON_ERROR_OPTION_UNUSED;
    demon_status status = start(size_of, init, &problem, &settings);
    for (std::uint32_t stop = DEMON_RUNNING; !status && stop == DEMON_RUNNING && !failed;) status = step(solver, 1, &stop);
    return status;
  }

  demon_status run(const demon_tour &tour, const demon_options &settings) {
    return run(tour, settings, demon_tour_workspace_size, demon_tour_init, demon_tour_run);
  }

  demon_status run(const demon_job &problem, const demon_options &settings) {
    return run(problem, settings, demon_job_workspace_size, demon_job_init, demon_job_run);
  }

  demon_status run(const demon_fleet &problem, const demon_options &settings) {
    return run(problem, settings, demon_fleet_workspace_size, demon_fleet_init, demon_fleet_run);
  }

  demon_status run(const demon_model &spins, const demon_options &settings) {
    return run(spins, settings, demon_spins_workspace_size, demon_spins_init, demon_spins_run);
  }

  demon_status run(const demon_constrained &problem, const demon_options &settings) {
    return run(problem, settings, demon_constrained_workspace_size, demon_constrained_init, demon_constrained_run);
  }

  demon_status run(const demon_mixed &problem, const demon_options &settings) {
    return run(problem, settings, demon_mixed_workspace_size, demon_mixed_init, demon_mixed_run);
  }

  demon_status run(const demon_qap &problem, const demon_options &settings) {
    return run(problem, settings, demon_qap_workspace_size, demon_qap_init, demon_qap_run);
  }

  demon_status run(const demon_custom &problem, const demon_options &settings) {
    return run(problem, settings, demon_custom_workspace_size, demon_custom_init, demon_custom_run);
  }

  demon_status run(const demon_real_custom &problem, const demon_options &settings) {
    return run(problem, settings, demon_real_custom_workspace_size, demon_real_custom_init, demon_real_custom_run);
  }

  demon_status run(const demon_space &problem, const demon_options &settings) {
    return run(problem, settings, demon_space_workspace_size, demon_space_init, demon_space_run);
  }
#endif

  // Runs to the end; `read` then takes the solution from the solver.
  template <class Value, class Problem, class Read>
  outcome<Value> solve(const Problem &problem, const options &settings, Read read) {
    outcome<Value> found{run(problem, settings)};
    if (found || found.status == DEMON_ERROR_THREAD || found.status == DEMON_ERROR_INFEASIBLE) {
      demon_status status = demon_get_report(solver, &found.report);
      if (!status) status = read(found);
      if (status == DEMON_ERROR_INFEASIBLE) {
        found.status = status;
      } else if (status) {
        found = status;
      }
    }
    if ((found.exception = caught)) found.status = DEMON_ERROR_CALLBACK;
    return found;
  }
};

// A count that stays too large, where a cast would wrap.
inline std::uint32_t count(std::size_t size) { return size > UINT32_MAX ? UINT32_MAX : static_cast<std::uint32_t>(size); }

inline outcome<demon_city> solve_tour(search &&running, const route &tour, const options &settings) {
  return running.solve<demon_city, demon_tour>(tour, settings, [&](result<demon_city> &found) {
    found.best.resize(tour.cities);
    return demon_tour_best(running.solver, found.best.data(), tour.cities);
  });
}

// The costs that go with each type of number.
inline const demon_costs *point_costs(const double *) { return demon_costs_real_points(); }
inline const demon_costs *point_costs(const float *) { return demon_costs_float_points(); }
inline const demon_costs *point_costs(const std::int32_t *) { return demon_costs_points(); }
inline const demon_costs *point_costs(const std::int16_t *) { return demon_costs_int16_points(); }
inline const demon_costs *point_costs(const std::uint16_t *) { return demon_costs_uint16_points(); }
inline const demon_costs *table_costs(const double *) { return demon_costs_real_matrix(); }
inline const demon_costs *table_costs(const std::int32_t *) { return demon_costs_matrix(); }

template <class Integer>
constexpr bool fits_32_bits(Integer value) {
  if constexpr (std::is_signed_v<Integer>) {
    return INT32_MIN <= value && value <= INT32_MAX;
  } else {
    return +value <= 0u + INT32_MAX;
  }
}

// The most cities whose costs are put in a table, which then takes 3.2 GB.
constexpr std::size_t most_tabulated = 20000;

template <class Value>
result<Value> rethrow(outcome<Value> &&found) {
#if defined(__cpp_exceptions)
  if (found.exception) std::rethrow_exception(found.exception);
#endif
  return std::move(found);
}

// Fills in the C struct, but for its function.
template <class Entry>
demon_status describe(const space<Entry> &states, demon_space &described) {
  if (states.lower.size() != states.upper.size()) return DEMON_ERROR_LENGTH;
  if (!states.start.empty() && states.start.size() != states.entries()) return DEMON_ERROR_WARM_START;
  const auto data = [](const auto &values) { return values.empty() ? nullptr : values.data(); };
  described.flags = states.noisy ? DEMON_SPACE_NOISY : 0;
  described.kind = states.kind;
  described.items = count(states.items);
  described.chosen = count(states.chosen);
  described.sizes = data(states.sizes);
  described.lower = data(states.lower);
  described.upper = data(states.upper);
  described.warm_start = data(states.start);
  return DEMON_OK;
}

// An energy, which is given as a number or as a function.
template <class Energy>
auto present(Energy &energy) {
  if constexpr (std::is_invocable_v<Energy &>) {
    return energy();
  } else {
    return energy;
  }
}

}  // namespace detail

// A short route through a contiguous container of std::array<T, 2 or 3>, where T is double, float, std::int32_t,
// std::int16_t or std::uint16_t.
// For latitudes and longitudes, set `tour.costs` to demon_costs_great_circle().
template <class Points>
result<demon_city> solve_tour(const Points &points, const options &settings = {}, route tour = {}) {
  return detail::rethrow(driver{}.solve_tour(points, settings, tour));
}

// The same for a square table, row by row, of double or std::int32_t. Infinity forbids a leg. If the best route
// found has one, the status is DEMON_ERROR_INFEASIBLE.
template <class Table>
result<demon_city> solve_tour_matrix(std::size_t cities, const Table &table, const options &settings = {}, route tour = {}) {
  return detail::rethrow(driver{}.solve_tour_matrix(cities, table, settings, tour));
}

// The same for `cost(from, to)`, an integer. If one does not fit 32 bits, the search starts again
// on a table of all the costs as doubles; past 20,000 cities that is DEMON_ERROR_RANGE.
template <class Cost>
result<demon_city> solve_tour_callback(std::size_t cities, Cost cost, const options &settings = {}, route tour = {}) {
  return detail::rethrow(driver{}.solve_tour_callback<Cost &>(cities, cost, settings, tour));
}

// A low-energy assignment for a contiguous container of demon_term.
template <class Terms>
result<std::uint8_t> solve_spins(std::size_t variables, const Terms &terms, const options &settings = {}, model spins = {}) {
  return detail::rethrow(driver{}.solve_spins(variables, terms, settings, spins));
}

// The order of a job's items, and the way into each, with the least travel.
inline job_order solve_job(const job &problem, const options &settings = {}) { return driver{}.solve_job(problem, settings); }

// Routes that serve as many of the required stops as can be served, at the least cost.
inline plan solve_routes(const fleet &problem, const options &settings = {}) { return driver{}.solve_routes(problem, settings); }

// The least energy within the constraints. The search chooses its own penalties.
inline assignment solve_constrained(const constrained_model &problem, const options &settings = {}) {
  return driver{}.solve_constrained(problem, settings);
}
inline mixed_assignment solve_constrained(const mixed_model &problem, const options &settings = {}) {
  return driver{}.solve_constrained(problem, settings);
}

// The place of each item with the least sum of flow times distance, for square tables of double, row by row.
template <class Table>
result<std::uint32_t> solve_qap(std::size_t items, const Table &flows, const Table &distances, const options &settings = {}, qap problem = {}) {
  return driver{}.solve_qap(items, flows, distances, settings, problem);
}

// The state of a space with the least `cost(candidate)`. That is a number, or a std::pair of it and a violation.
template <class Cost, class Entry>
result<Entry> minimize(Cost cost, const space<Entry> &states, const options &settings = {}) {
  return detail::rethrow(driver{}.minimize<Cost &>(cost, states, settings));
}

// The same search, for you to fetch each candidate and report its cost, which may be noisy. Without a budget it goes on
// for as long as it is asked.
template <class Entry>
class ask_tell {
 public:
  explicit ask_tell(space<Entry> states, const options &settings = {}) : states_(std::move(states)) {
    sized<demon_space> described;
    std::size_t size = 0;
    if ((status_ = detail::describe(states_, described)) || (status_ = demon_space_workspace_size(&described, &settings, &size))) return;
    workspace_.reset(new std::uint64_t[size / 8]);
    status_ = demon_space_init(&described, &settings, workspace_.get(), size, &solver_);
  }

  // The state whose cost is wanted; none once the search has stopped, or if it was refused, as `best` then says.
  std::optional<std::vector<Entry>> ask() {
    if (status_) return {};
    std::vector<Entry> state(states_.entries());
    std::uint32_t stop = DEMON_RUNNING;
    if (demon_space_ask(solver_, state.data(), state.size(), &stop) || stop != DEMON_RUNNING) return {};
    return state;
  }

  demon_status tell(double cost, double violation = 0) { return status_ ? status_ : demon_space_tell(solver_, cost, violation); }

  result<Entry> best() const {
    result<Entry> found;
    if ((found.status = status_) || (found.status = demon_get_report(solver_, &found.report))) return found;
    found.best.resize(states_.entries());
    found.status = demon_space_best(solver_, found.best.data(), found.best.size());
    return found;
  }

 private:
  space<Entry> states_;
  std::unique_ptr<std::uint64_t[]> workspace_{};
  demon_solver *solver_ = nullptr;
  demon_status status_;
};

// A problem with moves of your own. `propose(rng, demon)` chooses a move and returns its change in energy, an integer or
// a floating-point number. `commit()` makes it, and `keep_best()` remembers the current state. `energy` is that of the
// present state; if it is a function, the deltas are checked against it. The result's `best` is empty.
template <class Propose, class Commit, class KeepBest, class Energy = std::int64_t>
result<std::uint8_t> solve_custom(Energy energy, Propose propose, Commit commit, KeepBest keep_best, const options &settings = {}) {
  return detail::rethrow(driver{}.solve_custom<Propose &, Commit &, KeepBest &, Energy &>(energy, propose, commit, keep_best, settings));
}

template <class Points>
outcome<demon_city> driver::solve_tour(const Points &points, const options &settings, route tour) const {
  using Point = std::remove_cv_t<std::remove_reference_t<decltype(*std::data(points))>>;
  tour.cities = detail::count(std::size(points));
  tour.data = std::data(points);
  const demon_costs *plain = detail::point_costs(typename Point::const_pointer{});
  if (!tour.costs || tour.costs == plain) {
    tour.costs = plain;
    tour.dimensions = std::tuple_size_v<Point>;
  } else if (tour.costs != demon_costs_great_circle() || !std::is_same_v<Point, std::array<double, 2>>) {
    return DEMON_ERROR_OPTION_VALUE;
  }
  return detail::solve_tour({*this}, tour, settings);
}

template <class Table>
outcome<demon_city> driver::solve_tour_matrix(std::size_t cities, const Table &table, const options &settings, route tour) const {
  tour.cities = detail::count(cities);
  if (std::size(table) != std::uint64_t{tour.cities} * tour.cities) return DEMON_ERROR_LENGTH;
  tour.data = std::data(table);
  tour.costs = detail::table_costs(std::data(table));
  return detail::solve_tour({*this}, tour, settings);
}

template <class Cost>
outcome<demon_city> driver::solve_tour_callback(std::size_t cities, Cost cost, const options &settings, route tour) const {
  static_assert(std::is_integral_v<decltype(cost(0u, 0u))>, "scale real costs to integers, or use a table");
  struct context {
    Cost &cost;
    detail::search running;
    bool needs_table = false;
  } self{cost, {*this}};
  tour.cities = detail::count(cities);
  tour.costs = demon_costs_callback();
  tour.user = &self;
  tour.cost = [](void *user, std::uint32_t from, std::uint32_t to) {
    auto &that = *static_cast<context *>(user);
    // After a failure the costs differ by direction, which ends the library's check of all pairs.
    std::int32_t answer = INT32_MAX - (from < to);
    that.running.guard([&] {
      const auto given = that.cost(from, to);
      if (detail::fits_32_bits(given)) {
        answer = static_cast<std::int32_t>(given);
      } else if (that.running.fail()) {
        that.needs_table = true;
      }
    });
    return answer;
  };
  auto found = detail::solve_tour(std::move(self.running), tour, settings);
  if (!self.needs_table) return found;

  if (cities > detail::most_tabulated) return DEMON_ERROR_RANGE;
  std::vector<double> table(cities * cities);
  detail::search filling{*this};
  filling.guard([&] {
    for (std::uint32_t from = 0; from < cities; from++) {
      for (std::uint32_t to = 0; to < cities; to++) {
        if (from != to) table[from * cities + to] = static_cast<double>(cost(from, to));
      }
    }
  });
  if (filling.caught) {
    found.exception = filling.caught;
    found.status = DEMON_ERROR_CALLBACK;
    return found;
  }
  tour.cost = nullptr;
  return solve_tour_matrix(cities, table, settings, tour);
}

template <class Terms>
outcome<std::uint8_t> driver::solve_spins(std::size_t variables, const Terms &terms, const options &settings, model spins) const {
  spins.form = demon_form_terms();
  spins.variables = detail::count(variables);
  spins.terms = std::data(terms);
  spins.term_count = std::size(terms);
  detail::search running{*this};
  return running.solve<std::uint8_t, demon_model>(spins, settings, [&](result<std::uint8_t> &found) {
    found.best.resize(variables);
    return demon_spins_best(running.solver, found.best.data(), variables);
  });
}

inline plan driver::solve_routes(const fleet &problem, const options &settings) const {
  std::size_t places = problem.points.size();
  while (problem.points.empty() && places * places < problem.distances.size()) places++;
  bool is_whole = problem.points.empty() || problem.distances.empty();
  const auto rows = [&](const auto &list, std::size_t width) {
    is_whole = is_whole && (list.empty() || list.size() == places * width);
    return list.empty() ? nullptr : reinterpret_cast<const double *>(list.data());
  };
  const auto pairs = [](const std::vector<fleet::pair> &list) { return list.empty() ? nullptr : list[0].data(); };

  sized<demon_fleet> described;
  described.places = detail::count(places);
  described.costs = problem.points.empty() ? demon_costs_real_matrix() : problem.on_globe ? demon_costs_great_circle() : demon_costs_real_points();
  described.data = problem.points.empty() ? rows(problem.distances, places) : rows(problem.points, 1);
  described.times = rows(problem.times, places);
  described.speed = problem.speed;
  described.vehicles = problem.vehicles.data();
  described.vehicle_count = detail::count(problem.vehicles.size());
  described.measures = problem.measures;
  described.deliveries = rows(problem.deliveries, problem.measures);
  described.pickups = rows(problem.pickups, problem.measures);
  described.service = rows(problem.service, 1);
  described.windows = rows(problem.windows, 1);
  described.prizes = rows(problem.prizes, 1);
  described.shipments = pairs(problem.shipments);
  described.shipment_count = detail::count(problem.shipments.size());
  described.precedence = pairs(problem.precedence);
  described.precedence_count = detail::count(problem.precedence.size());
  described.warm_start = problem.warm_start.data();
  described.warm_start_count = detail::count(problem.warm_start.size());
  if (!is_whole) return {DEMON_ERROR_LENGTH};

  detail::search running{*this};
  plan found{running.solve<demon_call, demon_fleet>(described, settings, [&](result<demon_call> &calls) {
    calls.best.resize(places);
    return demon_fleet_best(running.solver, calls.best.data(), places);
  })};
  for (const demon_call &call : found.best) {
    if (call.fate != DEMON_FATE_SERVED) break;
    if (call.route == found.routes.size()) found.routes.push_back({call.vehicle, {}, {}, {}});
    found.routes.back().stops.push_back(call.place);
  }
  const demon_call *first = found.best.data();
  for (plan::route &route : found.routes) {
    route.timings.resize(route.stops.size());
    demon_fleet_trip(running.solver, first, route.stops.size(), &route.trip, route.timings.data());
    first += route.stops.size();
  }
  return found;
}

inline job_order driver::solve_job(const job &problem, const options &settings) const {
  sized<demon_job> described;
  std::vector<job::point> points = problem.points;
  const auto anchor = [&](const std::optional<job::point> &position, std::uint32_t flag, std::uint32_t &index) {
    if (!position) return;
    described.flags |= flag;
    index = detail::count(points.size());
    points.push_back(*position);
  };
  anchor(problem.start, DEMON_JOB_START, described.start);
  anchor(problem.end, DEMON_JOB_END, described.end);
  described.costs = demon_costs_real_points();
  described.data = points.data();
  described.points = detail::count(points.size());
  described.items = problem.items.data();
  described.item_count = detail::count(problem.items.size());
  described.metric = problem.metric;
  described.speeds = problem.speeds ? problem.speeds->data() : nullptr;
  described.precedence = demon_precedence_pairs();
  described.pairs = problem.precedence.empty() ? nullptr : problem.precedence[0].data();
  described.pair_count = problem.precedence.size();

  detail::search running{*this};
  double input_travel = 0;
  auto found = running.solve<demon_visit, demon_job>(described, settings, [&](result<demon_visit> &order) {
    order.best.resize(problem.items.size());
    const demon_status status = demon_job_best(running.solver, order.best.data(), order.best.size());
    return status ? status : demon_job_travel(running.solver, nullptr, 0, &input_travel);
  });
  return {std::move(found), input_travel};
}

namespace detail {

// Fills in all but the bounds and the warm start. Says whether the arrays have the right lengths.
template <class Value>
bool describe(const basic_constrained_model<Value> &problem, demon_constrained &described) {
  for (const std::size_t length : {problem.bounds.size(), problem.linear.size(), problem.warm_start.size()}) {
    if (length != 0 && length != problem.variables) return false;
  }
  described.variables = count(problem.variables);
  described.offset = problem.offset;
  described.linear = problem.linear.empty() ? nullptr : problem.linear.data();
  described.terms = problem.terms.data();
  described.term_count = problem.terms.size();
  described.constraints = problem.constraints.data();
  described.constraint_count = problem.constraints.size();
  described.members = problem.members.data();
  described.coefficients = problem.coefficients.data();
  described.member_count = problem.members.size();
  return problem.members.size() == problem.coefficients.size();
}

// Searches with the calls of either family.
template <class Value, class Described, class Best, class Measure>
basic_assignment<Value> assign(const driver &how, const basic_constrained_model<Value> &problem, Described &described,
                               const options &settings, Best best, Measure measure) {
  described.bounds = problem.bounds.empty() ? nullptr : problem.bounds[0].data();
  described.warm_start = problem.warm_start.empty() ? nullptr : problem.warm_start.data();
  search running{how};
  std::vector<double> violations(problem.constraints.size());
  basic_assignment<Value> answer{running.solve<Value, Described>(described, settings, [&](result<Value> &found) {
    found.best.resize(problem.variables);
    const demon_status status = best(running.solver, found.best.data(), found.best.size());
    if (status != DEMON_ERROR_INFEASIBLE) return status;
    const demon_status measured = measure(&described, found.best.data(), found.best.size(), violations.data(), violations.size());
    return measured ? measured : status;
  })};
  for (std::size_t index = 0; index < violations.size(); index++) {
    if (violations[index] > 0 && problem.constraints[index].kind == DEMON_HARD) answer.violated.push_back(index);
  }
  return answer;
}

}  // namespace detail

inline assignment driver::solve_constrained(const constrained_model &problem, const options &settings) const {
  sized<demon_constrained> described;
  if (!detail::describe(problem, described)) return {{DEMON_ERROR_LENGTH}};
  return detail::assign<std::int32_t, demon_constrained>(*this, problem, described, settings, demon_constrained_best, demon_constrained_violations);
}

inline mixed_assignment driver::solve_constrained(const mixed_model &problem, const options &settings) const {
  sized<demon_constrained> inner;
  const bool has_types = problem.integrality.size() == problem.variables;
  if (!detail::describe(problem, inner) || !(has_types || problem.integrality.empty())) return {{DEMON_ERROR_LENGTH}};
  sized<demon_mixed> described;
  described.model = &inner;
  described.integrality = has_types ? problem.integrality.data() : nullptr;
  return detail::assign<double, demon_mixed>(*this, problem, described, settings, demon_mixed_best, demon_mixed_violations);
}

template <class Table>
outcome<std::uint32_t> driver::solve_qap(std::size_t items, const Table &flows, const Table &distances, const options &settings, qap problem) const {
  problem.items = detail::count(items);
  const std::uint64_t cells = std::uint64_t{problem.items} * problem.items;
  if (std::size(flows) != cells || std::size(distances) != cells) return DEMON_ERROR_LENGTH;
  problem.flows = std::data(flows);
  problem.distances = std::data(distances);
  detail::search running{*this};
  return running.solve<std::uint32_t, demon_qap>(problem, settings, [&](result<std::uint32_t> &found) {
    found.best.resize(items);
    return demon_qap_best(running.solver, found.best.data(), items);
  });
}

template <class Cost, class Entry>
outcome<Entry> driver::minimize(Cost cost, const space<Entry> &states, const options &settings) const {
  struct context {
    Cost &cost;
    std::size_t entries;
    detail::search running;
  } self{cost, states.entries(), {*this}};
  sized<demon_space> problem;
  if (const demon_status status = detail::describe(states, problem)) return status;
  problem.user = &self;
  problem.cost = [](void *user, const void *state, demon_trial *trial) {
    auto &that = *static_cast<context *>(user);
    double value = 0;
    that.running.guard([&] {
      const auto given = that.cost(candidate<Entry>{static_cast<const Entry *>(state), that.entries, *trial});
      if constexpr (std::is_arithmetic_v<decltype(given)>) {
        value = static_cast<double>(given);
      } else {
        value = static_cast<double>(given.first);
        trial->violation = static_cast<double>(given.second);
      }
    });
    trial->cancel |= static_cast<std::uint32_t>(that.running.failed.load(std::memory_order_relaxed));
    return value;
  };
  return self.running.template solve<Entry, demon_space>(problem, settings, [&](result<Entry> &found) {
    found.best.resize(self.entries);
    return demon_space_best(self.running.solver, found.best.data(), self.entries);
  });
}

template <class Propose, class Commit, class KeepBest, class Energy>
outcome<std::uint8_t> driver::solve_custom(Energy energy, Propose propose, Commit commit, KeepBest keep_best, options settings) const {
  constexpr bool is_real = std::is_floating_point_v<std::invoke_result_t<Propose &, rng, std::int64_t>> ||
                           std::is_floating_point_v<decltype(detail::present(energy))>;
  using Number = std::conditional_t<is_real, double, std::int64_t>;
  using Problem = std::conditional_t<is_real, demon_real_custom, demon_custom>;
  struct context {
    Energy &energy;
    Propose &propose;
    Commit &commit;
    KeepBest &keep_best;
    detail::search running;
    bool is_torn = false;  // `commit` threw, so the state may be half changed
  } self{energy, propose, commit, keep_best, {*this}};
  if (seconds > 0 && !settings.trials && !(settings.flags & DEMON_SET_TRIALS)) settings.flags |= DEMON_PACED;

  sized<Problem> problem;
  self.running.guard([&] { problem.energy = static_cast<Number>(detail::present(energy)); });
  if constexpr (std::is_invocable_v<Energy &>) {
    problem.recompute = [](void *user) {
      auto &that = *static_cast<context *>(user);
      Number recomputed = 0;
      that.running.guard([&] { recomputed = static_cast<Number>(that.energy()); });
      return recomputed;
    };
  }
  problem.user = &self;
  problem.propose = [](void *user, demon_rng *raw, Number held, Number *delta) -> std::uint32_t {
    auto &that = *static_cast<context *>(user);
    // The lambda may take an integer, which infinity would not fit.
    if (std::numeric_limits<Number>::max() < held) held = static_cast<Number>(INT64_MAX / 2);
    that.running.guard([&] { *delta = that.propose(rng{raw}, held); });
    return that.running.failed ? DEMON_PROPOSAL_CANCEL : DEMON_PROPOSAL_MOVE;
  };
  problem.commit = [](void *user) {
    auto &that = *static_cast<context *>(user);
    that.is_torn = true;
    that.running.guard([&] {
      that.commit();
      that.is_torn = false;
    });
  };
  problem.keep_best = [](void *user) {
    // The best state is often saved only as the search stops, so this runs after `propose` has thrown too.
    auto &that = *static_cast<context *>(user);
    if (!that.is_torn) that.running.guard_always(that.keep_best);
  };
  return self.running.template solve<std::uint8_t, Problem>(problem, settings, [](result<std::uint8_t> &) { return demon_status{DEMON_OK}; });
}

}  // namespace demon

#endif
