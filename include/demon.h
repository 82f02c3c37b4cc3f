/*
 * demon: an optimiser and sampler built on Wood and Downs's demon algorithms. C99 and C++11.
 * Generated from capi/src by capi/header.sh. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Each family of problems (tour, job, spins, constrained, qap, custom, continuous) has the same calls:
 *
 *   _workspace_size  how many bytes it needs; the DEMON_*_WORKSPACE macros say so at compile time
 *   _init            places a solver in your workspace, which must be aligned to 8 bytes
 *   _run             does a bounded amount of work; how you slice a search does not change its result
 *   _best            gives the best solution so far, which is valid at any time
 *   _solve           does the last three in one call
 *
 * Where there is an operating system, the calls that end in _drive run a
 * search for you, with a time limit, threads and a progress callback.
 *
 * Nothing is allocated, and nothing needs freeing. Structs are copied, but the arrays and objects
 * that they point to are borrowed unless it says otherwise: keep those unchanged, and the workspace
 * in its place and apart from them and from outputs, while you use the solver. A failed _init ends
 * any solver that was in that workspace. There is no global state, so each thread may have its own
 * solvers. A callback must return; it may not throw or longjmp.
 *
 * Zero each struct and set its `size`. A zero field means the default.
 */

#ifndef DEMON_H
#define DEMON_H

#include <stddef.h>
#include <stdint.h>

/* A city's index: 16 bits in the 32-bit bare-metal libraries, and 32 elsewhere. If this test
 * misjudges your target, the linker misses a demon_tour_* call: define DEMON_SMALL_CITIES as 0
 * if the missing name ends in _city16, and else as 1. */
#ifndef DEMON_SMALL_CITIES
#if UINTPTR_MAX == 0xffffffff && (defined(__arm__) || defined(__riscv)) && !defined(__unix__) && !defined(__APPLE__)
#define DEMON_SMALL_CITIES 1
#else
#define DEMON_SMALL_CITIES 0
#endif
#endif

/* Define DEMON_SMALL for the library of `build.sh --small`, and for no other. It names its calls apart, so that the
 * linker misses one if the two disagree. */
#ifdef DEMON_SMALL
#define DEMON_IN_BUILD_(name) name##_small
#define demon_custom_init demon_custom_init_small
#define demon_custom_init_lean demon_custom_init_lean_small
#define demon_custom_solve demon_custom_solve_small
#define demon_continuous_init demon_continuous_init_small
#define demon_continuous_solve demon_continuous_solve_small
#define demon_spins_init demon_spins_init_small
#define demon_spins_init_lean demon_spins_init_lean_small
#define demon_spins_solve demon_spins_solve_small
#else
#define DEMON_IN_BUILD_(name) name
#endif

#if DEMON_SMALL_CITIES
typedef uint16_t demon_city;
#define DEMON_MAX_CITIES 32000
#define demon_population_init DEMON_IN_BUILD_(demon_population_init_city16)
#define demon_tour_init DEMON_IN_BUILD_(demon_tour_init_city16)
#define demon_tour_init_lean DEMON_IN_BUILD_(demon_tour_init_lean_city16)
#define demon_tour_best DEMON_IN_BUILD_(demon_tour_best_city16)
#define demon_tour_length DEMON_IN_BUILD_(demon_tour_length_city16)
#define demon_tour_solve DEMON_IN_BUILD_(demon_tour_solve_city16)
#else
typedef uint32_t demon_city;
#define DEMON_MAX_CITIES 10000000
#endif

/* Whether the library has the _drive calls. Firmware and WebAssembly libraries do not. */
#ifndef DEMON_HOSTED
#if (defined(__unix__) || defined(__APPLE__) || defined(_WIN32)) && !defined(__wasm__)
#define DEMON_HOSTED 1
#else
#define DEMON_HOSTED 0
#endif
#endif

/* A flag that a signal handler or another thread may set. */
typedef volatile int demon_flag;

/* Bytes of workspace that are always enough, as multiples of 8:
 *   static uint64_t workspace[DEMON_TOUR_WORKSPACE(100) / 8];
 * Add 8 for each level of a table schedule. The tuned spin search has only its function. */
#define DEMON_BYTES_(bytes, narrow, wide) (((size_t)(bytes) + (sizeof(void *) == 4 ? (narrow) : (wide)) + 7) / 8 * 8)
#define DEMON_TUNED_(cities, small, large) \
  DEMON_BYTES_((size_t)(cities) * ((DEMON_SMALL_CITIES ? (small) : (large)) + ((cities) > 10000 ? 8 : 0)), \
               DEMON_SMALL_CITIES ? 2040 : 4300, 4300)
/* The tuned search on a closed tour with symmetric costs. */
#define DEMON_TOUR_WORKSPACE(cities) DEMON_TUNED_(cities, 27, 93)
/* The same with open ends or fixed edges. For costs that may be asymmetric, pass twice the cities.
 * For great-circle costs, add 24 bytes a city. */
#define DEMON_ROUTE_WORKSPACE(cities) DEMON_TUNED_((cities) + 2, 31, 101)
/* A job of this many items, of any kinds. */
#define DEMON_JOB_WORKSPACE(items) \
  (DEMON_TUNED_(2 * (size_t)(items) + 3, 31, 101) + DEMON_BYTES_((size_t)(items) * (24 + 10 * sizeof(demon_city)), 448, 568))
/* What its rules of precedence add to that. */
#define DEMON_PRECEDENCE_WORKSPACE(items, pairs) DEMON_BYTES_((size_t)(items) * 44 + (size_t)(pairs) * 8, 1000, 1056)
/* Uniform 2-opt on integer points. */
#define DEMON_TOUR_UNIFORM_WORKSPACE(cities) DEMON_BYTES_((size_t)(cities) * 2 * sizeof(demon_city), 384, 520)
/* Distance and three-opt moves. */
#define DEMON_TOUR_RADIUS_WORKSPACE(cities) DEMON_BYTES_((size_t)(cities) * (67 * sizeof(demon_city) + 1), 640, 800)
/* Single flips or a sampler, on a model with integer weights. */
#define DEMON_SPINS_WORKSPACE(variables) DEMON_BYTES_((size_t)(variables) * 21 / 4, 560, 840)
#define DEMON_SAMPLER_WORKSPACE(variables) DEMON_BYTES_((size_t)(variables) * 5, 480, 680)
/* A constrained model of these counts. */
#define DEMON_CONSTRAINED_WORKSPACE(variables, terms, constraints, members) \
  DEMON_BYTES_((size_t)(variables) * 85 + (size_t)(terms) * 32 + (size_t)(constraints) * 112 + (size_t)(members) * 32 + \
                   ((constraints) < 8 ? 0 : (size_t)(variables) * 96 + (size_t)(constraints) * 250 + 112), \
               1400, 1800)
#define DEMON_QAP_WORKSPACE(items) DEMON_BYTES_(((size_t)(items) * 64 + 32) * (((items) + 7) / 8 * 8), 400, 520)
#define DEMON_CUSTOM_WORKSPACE DEMON_BYTES_(0, 344, 400)
#define DEMON_CONTINUOUS_WORKSPACE(dimensions) DEMON_BYTES_((size_t)(dimensions) * 40, 440, 560)
#define DEMON_LATTICE_WORKSPACE(side) DEMON_BYTES_((size_t)(side) * (side) * 64, 3400, 3440)
#define DEMON_MACHINE_WORKSPACE(units) DEMON_BYTES_((size_t)(units) * ((units) * 5 + 4), 64, 96)
#define DEMON_TRAINER_WORKSPACE(units, batch) \
  DEMON_BYTES_((size_t)(units) * ((units) * 2 + ((batch) ? (batch) : 16) + 18), 280, 360)

// The version of this header: major * 10000 + minor * 100 + patch.
#define DEMON_VERSION 200

// The search can go on.
#define DEMON_RUNNING 0

// The budget of trials is spent.
#define DEMON_STOP_TRIALS 1

// The target was reached.
#define DEMON_STOP_TARGET 2

// Too many moves in a row were rejected.
#define DEMON_STOP_REJECTIONS 3

// The caller, or a callback, asked to stop.
#define DEMON_STOP_CANCELLED 4

// The caller's progress reached one.
#define DEMON_STOP_DEADLINE 5

// Nothing is left to search.
#define DEMON_STOP_EXHAUSTED 6

// A move would have taken the energy beyond 2^60.
#define DEMON_STOP_OVERFLOW 7

// Warning: the costs or weights span so wide a range that rounding may have changed the result.
#define DEMON_WARNING_IMPRECISE 1

// Warning: the route has a forbidden leg, because the search found none without.
#define DEMON_WARNING_FORBIDDEN 2

// Warning: set-up took all of the time, or in a family's `_drive` call half.
#define DEMON_WARNING_SET_UP 4

// Warning: the assignment violates a hard constraint, because the search found none that does not.
#define DEMON_WARNING_INFEASIBLE 8

// Flag: `trials` counts even if it is zero, which gives the start state at once.
#define DEMON_SET_TRIALS 1

// Flag: `target` counts even if it is zero.
#define DEMON_SET_TARGET 2

// Flag: `start_level` counts even if it is zero.
#define DEMON_SET_START_LEVEL 4

// Flag: `end_level` counts even if it is zero.
#define DEMON_SET_END_LEVEL 8

// Flag: there is no budget of trials. The caller has a clock, and calls `demon_set_progress()`.
#define DEMON_PACED 16

// Flag: the schedule drives a randomized rule's noise.
#define DEMON_ANNEAL_NOISE 32

// Flag: `noise_size` gives the variance, as in the paper, and not the standard deviation.
#define DEMON_NOISE_VARIANCE 64

// Gaussian noise, as in the paper.
#define DEMON_NOISE_GAUSSIAN 0

// Uniform noise: the cheapest, with no rare large values.
#define DEMON_NOISE_UNIFORM 1

// Laplace noise: rare large values are more common.
#define DEMON_NOISE_LAPLACE 2

// Flag: the route ends at its last city, with no trip home.
#define DEMON_TOUR_OPEN 1

// Flag: the route starts at `start`.
#define DEMON_TOUR_START 2

// Flag: the open route ends at `end`.
#define DEMON_TOUR_END 4

// Flag: a table or callback is symmetric, which halves the workspace. A table is checked.
#define DEMON_TOUR_SYMMETRIC 8

// Flag: fixed edges have a direction even if the costs are symmetric. It takes the workspace of asymmetric costs.
#define DEMON_TOUR_DIRECTED 16

// In a straight line.
#define DEMON_METRIC_EUCLIDEAN 0

// One axis at a time.
#define DEMON_METRIC_MANHATTAN 1

// All axes at once, so that the longest decides.
#define DEMON_METRIC_CHEBYSHEV 2

// An item from its first point to its last, or the other way. With one point, it is a hole.
#define DEMON_ITEM_STROKE 0

// An item from its first point to its last.
#define DEMON_ITEM_ONE_WAY 1

// A closed loop, which is entered and left at any one of its points.
#define DEMON_ITEM_LOOP 2

// Flag: the tool comes from the point `start`.
#define DEMON_JOB_START 1

// Flag: it goes to the point `end` when the job is done.
#define DEMON_JOB_END 2

// From `propose`: a move is pending, and `*delta` is its change in energy.
#define DEMON_PROPOSAL_MOVE 0

// From `propose`: no move this time; ask again. It does not count as a trial.
#define DEMON_PROPOSAL_BUSY 1

// From `propose`: there is no move to make.
#define DEMON_PROPOSAL_EXHAUSTED 2

// From `propose`: stop the search. An unknown value does the same.
#define DEMON_PROPOSAL_CANCEL 3

// Ingber's steps: of every order of magnitude, reaching ever finer ones as the budget is spent.
#define DEMON_GENERATOR_INGBER 0

// Gaussian steps, whose width adapts.
#define DEMON_GENERATOR_GAUSSIAN 1

// Cauchy steps, with rare long jumps.
#define DEMON_GENERATOR_CAUCHY 2

// QUBO: the energy is `sum h_i x_i + sum w_ij x_i x_j`, with `x` 0 or 1. Each pair counts once.
#define DEMON_DOMAIN_BINARY 0

// Ising: the energy is `sum h_i s_i + sum w_ij s_i s_j`, with `s = 2x - 1`.
#define DEMON_DOMAIN_SPIN 1

// Max-Cut: the energy is minus the weight of the edges whose ends differ. It has no fields.
#define DEMON_DOMAIN_CUT 2

// Among clamps, a variable that may take either value.
#define DEMON_FREE 2

// A constraint that a feasible assignment must satisfy.
#define DEMON_HARD 0

// One that may be violated, which adds its `weight` times the violation to the energy.
#define DEMON_SOFT 1

// The same with the square of the violation.
#define DEMON_SOFT_SQUARED 2

// How many lattices run side by side.
#define DEMON_LATTICE_REPLICAS 512

// Every visible unit is linked to every hidden one, and no others.
#define DEMON_TOPOLOGY_RESTRICTED 0

// Every pair is linked.
#define DEMON_TOPOLOGY_FULL 1

// The pairs that are not zero in a symmetric square table are linked.
#define DEMON_TOPOLOGY_LINKS 2

// Flag: the `cost` callback may run on several threads at once.
#define DEMON_DRIVER_THREAD_SAFE 1

// From `progress`: go on.
#define DEMON_PROGRESS_CONTINUE 0

// From `progress`: stop the search with `DEMON_STOP_CANCELLED`.
#define DEMON_PROGRESS_CANCEL 1

// From `progress`: the same, and the call returns `DEMON_ERROR_CALLBACK`. An unknown value does this too.
#define DEMON_PROGRESS_FAIL 2

// How to read a `demon_tour`'s `data`.
typedef struct demon_costs demon_costs;

// How to read a `demon_model`.
typedef struct demon_form demon_form;

// `DEMON_LATTICE_REPLICAS` independent square Ising ferromagnets with periodic edges, and bit-sliced demons.
typedef struct demon_lattice demon_lattice;

// A Boltzmann machine, living in the caller's workspace: binary units, the visible ones first. A state
// has probability proportional to `exp(sum b_i x_i + sum w_ij x_i x_j)`. To settle or sample it,
// see `demon_form_machine()`.
typedef struct demon_machine demon_machine;

// How a sampler moves.
typedef struct demon_method demon_method;

// The kind of move that a tour search makes.
typedef struct demon_moves demon_moves;

// The search for a job with rules of precedence. A program that does not name it does not link it.
typedef struct demon_precedence demon_precedence;

// The solver's random generator, lent to a callback.
typedef struct demon_rng demon_rng;

// An acceptance rule. Rules, like other handles, come from functions, so that a static link keeps
// only those that a program names.
typedef struct demon_rule demon_rule;

// A Markov chain, living in the caller's workspace.
typedef struct demon_sampler demon_sampler;

// How the level falls. A *fitted* schedule goes from the start level to the end level over the
// budget. A *stepped* one counts chains, and treats an end level as a floor.
typedef struct demon_schedule demon_schedule;

// A search, living in the caller's workspace.
typedef struct demon_solver demon_solver;

// What every fallible call returns. Unless it is `DEMON_OK`, no output was written, but for the
// statuses that say otherwise.
typedef int32_t demon_status;

// Where a search stands. Energies are integers: the problem's units times `2^scale`.
typedef struct demon_report {
  // `sizeof(demon_report)`, set by the caller.
  uint32_t size;
  // `DEMON_RUNNING` or a `DEMON_STOP_*`.
  uint32_t stop;
  // The best result in the problem's units: `energy / 2^scale`, or once the search has stopped,
  // recomputed from the data as given. Only `_solve` adds a `demon_model`'s `offset`.
  double value;
  // The energy of the best state.
  int64_t energy;
  // The energy of the current state.
  int64_t current;
  // The energy that the demon holds.
  int64_t demon;
  // Moves judged.
  uint64_t trials;
  // Moves accepted.
  uint64_t accepted;
  // The budget in trials; `UINT64_MAX` if paced.
  uint64_t budget;
  // The first level, given or calibrated, in the problem's units; zero until set-up ends.
  double start_level;
  // The last level.
  double end_level;
  // The level now.
  double level;
  // Zero for a route or a `demon_model` in integers.
  int32_t scale;
  // Unused.
  uint32_t reserved;
  // `DEMON_WARNING_*`, once the search has stopped.
  uint32_t warnings;
  // How many legs of the route are forbidden; see `demon_tour_forbidden_legs()`.
  uint32_t forbidden_legs;
  // The city that the first of them leaves.
  uint32_t forbidden_from;
  // The city that it reaches.
  uint32_t forbidden_to;
} demon_report;

// Cities to put in order. `cities`, `costs` and their data are needed; the rest may be zero.
typedef struct demon_tour {
  // `sizeof(demon_tour)`.
  uint32_t size;
  // `DEMON_TOUR_*`.
  uint32_t flags;
  // How far a distance or three-opt move may reach. The default is each city's 16 nearest.
  double radius;
  // From a `demon_costs_*()` function.
  const struct demon_costs *costs;
  // What `costs` says; borrowed.
  const void *data;
  // For `demon_costs_real_points()`: the speed along each axis, which makes costs times.
  const double *speeds;
  // For `demon_costs_callback()`. An answer must not change during a search.
  int32_t (*cost)(void *user, uint32_t from, uint32_t to);
  // Passed to `cost`.
  void *user;
  // From a `demon_moves_*()` function. The default is the tuned search, or in `demon_tour_drive()` its choice.
  const struct demon_moves *moves;
  // An order of all the cities to start from. The result is never longer.
  const demon_city *warm_start;
  // Pairs of cities that must be neighbours; with asymmetric costs or `DEMON_TOUR_DIRECTED`, in the order given.
  const demon_city *fixed_edges;
  // How many pairs there are in `fixed_edges`.
  uint32_t fixed_edge_count;
  // At most `DEMON_MAX_CITIES`.
  uint32_t cities;
  // For points: 2 or 3. The default is 2.
  uint32_t dimensions;
  // For points: a `DEMON_METRIC_*`.
  uint32_t metric;
  // With `DEMON_TOUR_START`, the first city.
  uint32_t start;
  // With `DEMON_TOUR_END`, the last city.
  uint32_t end;
} demon_tour;

// The settings of a search. Null, like zero in any field, means the default: whatever is left out
// is calibrated, and appears in the report. An option that would have no effect is refused.
// A *level* is what steers the rule (its temperature, demon, bound or threshold), in the problem's units.
typedef struct demon_options {
  // `sizeof(demon_options)`.
  uint32_t size;
  // `DEMON_SET_*`, `DEMON_PACED`, `DEMON_ANNEAL_NOISE`, `DEMON_NOISE_VARIANCE`.
  uint32_t flags;
  // One seed and one budget of trials give one result, on every CPU. Zero is a good seed.
  uint64_t seed;
  // The budget. The default suits the problem's size.
  uint64_t trials;
  // Stop at this value or below, measured from the data as given.
  double target;
  // The first level; not negative.
  double start_level;
  // The last level; from zero up to the first.
  double end_level;
  // Before cooling, double the level until this share of moves passes; below 1.
  double start_acceptance;
  // What the schedule's description calls its parameter.
  double schedule_parameter;
  // The noise's standard deviation as a fraction of the first level. The default is 0.05.
  double noise_size;
  // From a `demon_rule_*()` function. The default is the annealed bound.
  const struct demon_rule *rule;
  // From a `demon_schedule_*()` function. The default is geometric, or constant if the rule does not cool.
  const struct demon_schedule *schedule;
  // The levels of `demon_schedule_table()`; copied.
  const double *levels;
  // How many `levels` there are. Each adds 8 bytes to the workspace.
  size_t level_count;
  // Stop after this many rejections in a row.
  uint32_t max_rejections;
  // The level falls after this many trials. The default is 1/256 of the budget, and at most 256.
  uint32_t chain_trials;
  // Or after this many acceptances.
  uint32_t chain_acceptances;
  // `DEMON_NOISE_*`, for the randomized rules.
  uint32_t noise;
} demon_options;

// One piece of work.
typedef struct demon_item {
  // The index of its first point.
  uint32_t first;
  // How many points it has, one after another; at least 1. A stroke needs only its ends.
  uint32_t count;
  // A `DEMON_ITEM_*`.
  uint32_t kind;
  // Its tool or pen. It never falls from one item to the next, and groups are worked through in that order.
  uint32_t group;
} demon_item;

// Items to put in order, so that the tool travels least between them. The result keeps every rule, and is never worse
// than the order given if that does.
typedef struct demon_job {
  // `sizeof(demon_job)`.
  uint32_t size;
  // `DEMON_JOB_*`.
  uint32_t flags;
  // `demon_costs_points()` or `demon_costs_real_points()`.
  const struct demon_costs *costs;
  // The coordinates of the points, as `costs` says; borrowed.
  const void *data;
  // For real points: the speed along each axis, which makes travel a time.
  const double *speeds;
  // `item_count` items; borrowed.
  const struct demon_item *items;
  // Less than half of `DEMON_MAX_CITIES`.
  uint32_t item_count;
  // How many points there are; at most `DEMON_MAX_CITIES`.
  uint32_t points;
  // 2 or 3. The default is 2.
  uint32_t dimensions;
  // A `DEMON_METRIC_*`.
  uint32_t metric;
  // With `DEMON_JOB_START`, a point. It need not belong to an item.
  uint32_t start;
  // With `DEMON_JOB_END`, the same.
  uint32_t end;
  // `demon_precedence_pairs()` if there are `pairs`, and else null.
  const struct demon_precedence *precedence;
  // Two indices into `items` for each rule: the first is done at some time before the second. Borrowed.
  const uint32_t *pairs;
  // How many rules there are.
  size_t pair_count;
} demon_job;

// One step of a job's order.
typedef struct demon_visit {
  // An index into `items`.
  uint32_t item;
  // The point at which it is entered, counted from its first. A stroke is reversed unless this is zero.
  uint32_t entry;
} demon_visit;

// A problem of the caller's own: propose, price, commit. Its present state is the warm start.
typedef struct demon_custom {
  // `sizeof(demon_custom)`.
  uint32_t size;
  // None yet: zero.
  uint32_t flags;
  // The energy of the present state; within 2^60 of zero.
  int64_t energy;
  // Passed to each callback.
  void *user;
  // Chooses a move, prices it, and returns a `DEMON_PROPOSAL_*`. `demon` is the largest rise that
  // the rule can pay for, so a costly pricing may give up once it is passed.
  uint32_t (*propose)(void *user, struct demon_rng *rng, int64_t demon, int64_t *delta);
  // Makes the pending move.
  void (*commit)(void *user);
  // Remembers the current state, without any pending move, as the best. It is called only when the
  // search is about to leave a best state, and before `_init` and `_run` return.
  void (*keep_best)(void *user);
  // Optional. If set, `propose` makes its move in order to price it, and this undoes a rejected one.
  void (*rollback)(void *user);
  // Unused: null.
  const void *reserved;
} demon_custom;

// A function to minimise over a box. Coordinates and energies are fixed-point numbers in whatever
// units the caller chooses. A trial is one evaluation, and set-up takes 17 more.
typedef struct demon_continuous {
  // `sizeof(demon_continuous)`.
  uint32_t size;
  // A `DEMON_GENERATOR_*`.
  uint32_t generator;
  // The energy at `point`; `INT64_MAX` where the point is not allowed.
  int64_t (*objective)(void *user, const int64_t *point);
  // Passed to `objective`.
  void *user;
  // The lowest and the highest value of each coordinate in turn, within 2^46 of zero; borrowed.
  const int64_t *bounds;
  // A point to start from. The default is the middle of the box.
  const int64_t *warm_start;
  // How many coordinates there are; at most 1,000,000.
  uint32_t dimensions;
  // Unused: zero.
  uint32_t reserved;
} demon_continuous;

// The weight of the pair `i j`; or, if they are equal, the field on `i`.
typedef struct demon_term {
  // Finite.
  double weight;
  // One variable.
  uint32_t i;
  // The other.
  uint32_t j;
} demon_term;

// A quadratic model to minimise or sample. Its arrays are borrowed. An *assignment* has one byte
// for each variable: 0 or 1, where 1 is spin up.
typedef struct demon_model {
  // `sizeof(demon_model)`.
  uint32_t size;
  // A `DEMON_DOMAIN_*`.
  uint32_t domain;
  // With `terms`: added to every energy that is recomputed from them. A target includes it.
  double offset;
  // From a `demon_form_*()` function, which says which of the arrays are read.
  const struct demon_form *form;
  // `term_count` terms.
  const struct demon_term *terms;
  // `variables + 1` places in `neighbours` and `weights`.
  const uint32_t *starts;
  // The other variable of each weight.
  const uint32_t *neighbours;
  // Integer weights. No flip may change the energy by more than 2^28.
  const int32_t *weights;
  // An integer field for each variable; may be null.
  const int32_t *fields;
  // A machine, which must not change while it is in use here.
  const struct demon_machine *machine;
  // An assignment to start from; may be null. A search's result is never worse.
  const uint8_t *warm_start;
  // For each variable, the value that it must keep, or `DEMON_FREE`; may be null.
  const uint8_t *clamps;
  // How many `terms` there are; at most 100,000,000.
  size_t term_count;
  // At most 10,000,000.
  uint32_t variables;
  // `weights` and `fields` are the caller's own units times `2^scale`; from -64 to 64.
  int32_t scale;
  // How many distinct good solutions the default search keeps, up to 10,000. The default is 1.
  uint32_t solutions;
  // Unused: zero.
  uint32_t reserved;
} demon_model;

// `lower <= sum of coefficient * variable <= upper`. It has the next `count` of its model's `members` and
// `coefficients`. Zero is a bound like any other here, so give both.
typedef struct demon_constraint {
  // `-INFINITY` if there is none.
  double lower;
  // `INFINITY` if there is none.
  double upper;
  // Of a soft constraint; not negative.
  double weight;
  // How many members it has.
  uint32_t count;
  // `DEMON_HARD`, `DEMON_SOFT` or `DEMON_SOFT_SQUARED`.
  uint32_t kind;
} demon_constraint;

// A quadratic objective to minimise under linear constraints. Its arrays are borrowed, and may be null if they are
// empty. An assignment has one `int32_t` for each variable.
typedef struct demon_constrained {
  // `sizeof(demon_constrained)`.
  uint32_t size;
  // At most 10,000,000.
  uint32_t variables;
  // Added to every energy.
  double offset;
  // The least and the greatest value of each variable, in pairs, within 10^9 of zero. If null, all are 0 or 1.
  const int32_t *bounds;
  // The weight of each variable in the objective; may be null.
  const double *linear;
  // The weights of products, in any order. A term whose two variables are the same is a square.
  const struct demon_term *terms;
  // In the order in which they take their members.
  const struct demon_constraint *constraints;
  // The variables of one constraint after another.
  const uint32_t *members;
  // One for each member.
  const double *coefficients;
  // An assignment to start from; may be null. The result is never worse.
  const int32_t *warm_start;
  // How many `terms` there are.
  size_t term_count;
  // How many `constraints` there are.
  size_t constraint_count;
  // The sum of their counts.
  size_t member_count;
} demon_constrained;

// Give each item `i` a place `p[i]` of its own, so that the sum of `flows[i][j] * distances[p[i]][p[j]]` over all
// `i` and `j` is least. The tables are square, row by row, and borrowed. They need not be symmetric.
typedef struct demon_qap {
  // `sizeof(demon_qap)`.
  uint32_t size;
  // At most 2,048.
  uint32_t items;
  // From item to item.
  const double *flows;
  // From place to place.
  const double *distances;
  // Adds `costs[i][p[i]]` for each item; may be null.
  const double *costs;
  // Places to start from; may be null. The result is never worse.
  const uint32_t *warm_start;
} demon_qap;

// The settings of a sampler.
typedef struct demon_sampling {
  // `sizeof(demon_sampling)`.
  uint32_t size;
  // None yet: zero.
  uint32_t flags;
  // One seed gives one chain, on every CPU.
  uint64_t seed;
  // In the model's units; not negative. Zero here is zero, and not a default.
  double level;
  // From a `demon_method_*()` function. The default is the redrawn demon.
  const struct demon_method *method;
  // Unused: null.
  const void *reserved;
} demon_sampling;

// The totals of one replica.
typedef struct demon_observation {
  // Minus the sum of `s_i s_j` over neighbours.
  int32_t energy;
  // The sum of `s_i`.
  int32_t magnetization;
} demon_observation;

// Learning by Ackley, Hinton and Sejnowski's rule. A trial, and a unit of work, is one row. In the
// report the levels are learning rates, and the energy is how many visible units the machine
// predicted wrongly in the last whole epoch.
typedef struct demon_training {
  // `sizeof(demon_training)`.
  uint32_t size;
  // `DEMON_SET_TRIALS` or `DEMON_PACED`.
  uint32_t flags;
  // One seed and one budget give one machine, on every CPU.
  uint64_t seed;
  // How many rows to show. The default is 200,000, or 10 epochs if that is more.
  uint64_t trials;
  // The first learning rate, at most 16; it falls evenly to zero. The default is 1.
  double rate;
  // The machine to change; it goes on from its weights. It may be read or saved between slices.
  struct demon_machine *machine;
  // One byte, 0 or 1, for each visible unit of each row; borrowed.
  const uint8_t *rows;
  // How many rows there are.
  uint32_t row_count;
  // Rows between changes of the weights; at most 4,096. The default is 16.
  uint32_t batch;
  // Free-running sweeps for each row. The default is 2 for a restricted machine, and else 4.
  uint32_t sweeps;
  // Unused: zero.
  uint32_t reserved;
} demon_training;

// Where a search stands. Later versions may add fields.
typedef struct demon_progress {
  // `sizeof(demon_progress)` in the library that is running.
  uint32_t size;
  // Unused.
  uint32_t reserved;
  // The best result so far in the problem's units. It is rounded as the search sees it, but for the last call.
  double value;
  // The share of the time or of the trials that is spent. It is 1 in the last call, and in no other.
  double share;
  // Since the `_drive` call began.
  double seconds;
  // Of all threads.
  uint64_t trials;
} demon_progress;

// How a `_drive` call runs a search. Null, like zero in any field, means the default. Firmware and
// WebAssembly libraries have no such calls.
typedef struct demon_driver {
  // `sizeof(demon_driver)`.
  uint32_t size;
  // `DEMON_DRIVER_*`.
  uint32_t flags;
  // The call returns within about this time, and the schedule spans it. With `trials` too, the search
  // ends at whichever is spent first. The default is no limit.
  double seconds;
  // Called on the caller's thread at the start, every 50 ms, and at the end. It returns a
  // `DEMON_PROGRESS_*`, and after any but the first is not called again. May be null.
  uint32_t (*progress)(void *user, const struct demon_progress *progress);
  // Passed to `progress`.
  void *user;
  // The search is cancelled once this is not zero. A signal handler, another thread or a callback may set it. A
  // `cost` callback that has failed should set it, and answer `INT32_MAX` from then on. May be null.
  const demon_flag *cancel;
  // Up to 256; the default is 1. Each thread gets the whole budget of trials. One seed, budget of trials and
  // number of threads give one result.
  uint32_t threads;
  // Unused: zero.
  uint32_t reserved;
} demon_driver;

// Success.
#define DEMON_OK 0

// The workspace is too small.
#define DEMON_ERROR_WORKSPACE 1

// An array does not have the length that the problem implies.
#define DEMON_ERROR_LENGTH 2

// There are more cities, variables or terms than are supported.
#define DEMON_ERROR_TOO_LARGE 3

// A coordinate, cost, weight or energy is outside the supported range.
#define DEMON_ERROR_RANGE 4

// A value is NaN or infinite.
#define DEMON_ERROR_NOT_FINITE 5

// An index names a city, variable or link that does not exist.
#define DEMON_ERROR_INDEX 6

// The warm start is not a valid solution.
#define DEMON_ERROR_WARM_START 7

// No route satisfies the fixed edges and ends.
#define DEMON_ERROR_CONSTRAINTS 8

// An option's value is outside its range.
#define DEMON_ERROR_OPTION_VALUE 9

// An option would have no effect.
#define DEMON_ERROR_OPTION_UNUSED 10

// Costs or couplings that must be symmetric are not.
#define DEMON_ERROR_ASYMMETRIC 11

// The weights span too many orders of magnitude.
#define DEMON_ERROR_PRECISION 12

// The bytes are not an intact model file.
#define DEMON_ERROR_CORRUPT 13

// The model file is of a later format version.
#define DEMON_ERROR_VERSION 14

// The rules of precedence form a cycle.
#define DEMON_ERROR_CYCLE 15

// A rule of precedence puts an item before one of an earlier group.
#define DEMON_ERROR_GROUP_ORDER 16

// A pointer that is needed is null.
#define DEMON_ERROR_NULL 64

// A pointer is misaligned.
#define DEMON_ERROR_ALIGNMENT 65

// A constant, flag or handle is not one that this library knows.
#define DEMON_ERROR_CONSTANT 66

// A struct's `size` is not its `sizeof` in this release or an earlier one.
#define DEMON_ERROR_STRUCT_SIZE 67

// The object was not initialised, was moved, or is of another family.
#define DEMON_ERROR_OBJECT 68

// The solver was called from one of its own callbacks.
#define DEMON_ERROR_BUSY 69

// A thread could not start, so the others did its work. The solver is written, and holds the result.
#define DEMON_ERROR_THREAD 70

// The progress callback failed, which stopped the search. The solver is written, and holds the best result so far.
#define DEMON_ERROR_CALLBACK 71

// There are several threads, and the cost callback is not marked `DEMON_DRIVER_THREAD_SAFE`.
#define DEMON_ERROR_NOT_THREAD_SAFE 72

// Nothing feasible was found: the assignment violates a hard constraint, or the route has a forbidden leg. The
// outputs are written, and hold the nearest.
#define DEMON_ERROR_INFEASIBLE 73

// The small firmware build lacks an option that is set, or has no room for its value.
#define DEMON_ERROR_SMALL 74

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The `DEMON_VERSION` of the library that is running.
uint32_t demon_version(void);

// The cause in words, for any value. The text is static.
const char *demon_status_message(demon_status status);

// Says where the search stands.
demon_status demon_get_report(const struct demon_solver *solver, struct demon_report *report);

// Says that `spent` of the caller's `total` time has passed, in any unit, so that the schedule
// keeps pace. When all is spent, the search stops with `DEMON_STOP_DEADLINE`.
demon_status demon_set_progress(struct demon_solver *solver, uint64_t spent, uint64_t total);

// Stops the search with `DEMON_STOP_CANCELLED`. Call it between slices, and not from another thread.
demon_status demon_cancel(struct demon_solver *solver);

// The bounded demon with a bound that falls over the budget. The one to try first.
const struct demon_rule *demon_rule_annealed_bound(void);

// The bounded demon: whatever it collects above its bound is lost. The level is the bound.
const struct demon_rule *demon_rule_bounded(void);

// The bounded demon with noise added for each rise.
const struct demon_rule *demon_rule_randomized_bounded(void);

// The annealed demon: reduced at the end of each chain. The level is its first energy.
const struct demon_rule *demon_rule_annealed(void);

// The annealed demon with noise added for each rise.
const struct demon_rule *demon_rule_randomized_annealed(void);

// Creutz's demon, which conserves `E + D` and does not seek a minimum. The level is its first energy.
const struct demon_rule *demon_rule_creutz(void);

// The Metropolis algorithm at one temperature, the level. It uses floating point.
const struct demon_rule *demon_rule_metropolis(void);

// Textbook simulated annealing. The level is the temperature. It uses floating point.
const struct demon_rule *demon_rule_annealing(void);

// Simulated annealing in integers, with a table of logarithms.
const struct demon_rule *demon_rule_table_annealing(void);

// Threshold accepting: any rise up to the level passes.
const struct demon_rule *demon_rule_threshold(void);

// The great deluge: any state below a sinking line passes. The level is how far above the start it begins.
const struct demon_rule *demon_rule_deluge(void);

// Record-to-record travel: any state within the level of the best so far passes.
const struct demon_rule *demon_rule_record(void);

// Accepts only the moves that make nothing worse. It has no level.
const struct demon_rule *demon_rule_greedy(void);

// Fitted: the level falls by equal factors.
const struct demon_schedule *demon_schedule_geometric(void);

// Stepped: each chain multiplies the level by the parameter, the paper's alpha, between 0 and 1.
const struct demon_schedule *demon_schedule_geometric_by(void);

// Fitted: the level falls by equal amounts.
const struct demon_schedule *demon_schedule_linear(void);

// Stepped, after Geman and Geman: `start / log2(k + 2)` after `k` chains.
const struct demon_schedule *demon_schedule_inverse_log(void);

// Each of the options' `levels` in turn, for an equal share of the budget.
const struct demon_schedule *demon_schedule_table(void);

// Stepped, after Aarts and Korst. A smaller parameter, their delta in (0, 100], cools more slowly.
const struct demon_schedule *demon_schedule_polynomial(void);

// Fitted, after Szu and Hartley's fast annealing: `start / (1 + c k)`.
const struct demon_schedule *demon_schedule_fast(void);

// Fitted, after Ingber: `start * exp(-c k^(1 / dimensions))`. The parameter is the dimensions.
const struct demon_schedule *demon_schedule_adaptive(void);

// `data` is `int32_t` coordinates, one city after another, spanning at most 2^29 on each axis.
// Euclidean distances round to integers. Needs no floating point.
const struct demon_costs *demon_costs_points(void);

// `data` is `double` coordinates of any magnitude, one city after another.
const struct demon_costs *demon_costs_real_points(void);

// `data` is a `double` latitude and longitude in degrees for each city. Costs are great-circle kilometres.
const struct demon_costs *demon_costs_great_circle(void);

// `data` is a square table of `int32_t`, from row to column. The diagonal is ignored.
const struct demon_costs *demon_costs_matrix(void);

// `data` is a square table of `double`, from row to column. The diagonal is ignored. Infinity forbids a leg.
const struct demon_costs *demon_costs_real_matrix(void);

// Costs come from the `cost` callback. Without `DEMON_TOUR_SYMMETRIC`, `_init` asks about every pair.
const struct demon_costs *demon_costs_callback(void);

// The tuned search: kicks repaired by deep local search. Only it takes open routes, fixed ends
// and edges, and asymmetric costs.
const struct demon_moves *demon_moves_tuned(void);

// Uniform 2-opt: the smallest search.
const struct demon_moves *demon_moves_uniform(void);

// 2-opt between cities within `radius`: the paper's Distance heuristic.
const struct demon_moves *demon_moves_distance(void);

// 3-opt between cities within `radius`.
const struct demon_moves *demon_moves_three_opt(void);

// `sizeof(demon_city)` in the library that is running.
size_t demon_city_size(void);

// The bytes of workspace that are needed. It does not read `data`. For sizes at compile time, see
// `DEMON_TOUR_WORKSPACE`.
demon_status demon_tour_workspace_size(const struct demon_tour *problem,
                                       const struct demon_options *options,
                                       size_t *size);

// Starts a search at the warm start, or else at the input order. It reads `data` once.
demon_status demon_tour_init(const struct demon_tour *problem,
                             const struct demon_options *options,
                             void *workspace,
                             size_t size,
                             struct demon_solver **solver);

// As `demon_tour_init()`, but `moves` and `rule` must be named, so that the defaults are not linked.
demon_status demon_tour_init_lean(const struct demon_tour *problem,
                                  const struct demon_options *options,
                                  void *workspace,
                                  size_t size,
                                  struct demon_solver **solver);

// Does at most `work` units of work, each linear in the cities at worst, and writes `DEMON_RUNNING`
// or a `DEMON_STOP_*` to `stop`.
demon_status demon_tour_run(struct demon_solver *solver, uint32_t work, uint32_t *stop);

// Writes the best order so far to `order`, which has room for `capacity` cities. If the search has stopped and that
// order has a forbidden leg, it is written all the same, and the status is `DEMON_ERROR_INFEASIBLE`.
demon_status demon_tour_best(const struct demon_solver *solver,
                             demon_city *order,
                             size_t capacity);

// Writes to `count` how many legs of the best route so far are forbidden, and to `legs` the two
// cities of each, for at most `capacity` legs. A leg is forbidden if its cost is infinite. In a table or
// a callback, so is one whose cost stands in for infinity: at least 999,999, and about 100 times any lower cost.
demon_status demon_tour_forbidden_legs(const struct demon_solver *solver,
                                       uint32_t *legs,
                                       size_t capacity,
                                       size_t *count);

// Writes the length of any `order` of `count` cities in the problem's own units, without rounding.
// Of `flags`, only `DEMON_TOUR_OPEN` counts.
demon_status demon_tour_length(const struct demon_solver *solver,
                               const demon_city *order,
                               size_t count,
                               uint32_t flags,
                               double *length);

// `_init`, `_run` to the end, and `_best`. `report` may be null. With `DEMON_ERROR_INFEASIBLE` both are written too.
demon_status demon_tour_solve(const struct demon_tour *problem,
                              const struct demon_options *options,
                              void *workspace,
                              size_t size,
                              demon_city *order,
                              size_t capacity,
                              struct demon_report *report);

// The bytes of workspace that `demon_population_init()` needs: about 1 KiB a city. It does not read `data`.
demon_status demon_population_workspace_size(const struct demon_tour *problem,
                                             const struct demon_options *options,
                                             size_t *size);

// As `demon_tour_init()`, but it starts the strongest search: a genetic one, for up to 32,000 cities. Go on with
// `demon_tour_run()` and the rest. It takes no `moves`, and of the options only the seed, the budget and the target.
demon_status demon_population_init(const struct demon_tour *problem,
                                   const struct demon_options *options,
                                   void *workspace,
                                   size_t size,
                                   struct demon_solver **solver);

// Lets a job have `pairs`. A cycle among them is `DEMON_ERROR_CYCLE`, and one against the order of the groups is
// `DEMON_ERROR_GROUP_ORDER`.
const struct demon_precedence *demon_precedence_pairs(void);

// The bytes of workspace that are needed. It reads `items`, but not `data`; see also `DEMON_JOB_WORKSPACE`.
demon_status demon_job_workspace_size(const struct demon_job *problem,
                                      const struct demon_options *options,
                                      size_t *size);

// Starts a search. Of the options it takes only the seed, the budget and the target.
demon_status demon_job_init(const struct demon_job *problem,
                            const struct demon_options *options,
                            void *workspace,
                            size_t size,
                            struct demon_solver **solver);

// Does at most `work` units of work, each linear in the points and the rules at worst, and writes `DEMON_RUNNING` or a
// `DEMON_STOP_*` to `stop`.
demon_status demon_job_run(struct demon_solver *solver,
                           uint32_t work,
                           uint32_t *stop);

// Writes the best order so far to `visits`, which has room for `capacity`: one for each item.
demon_status demon_job_best(const struct demon_solver *solver, struct demon_visit *visits, size_t capacity);

// Writes the travel of any `count` visits in the job's own units, without rounding. With null `visits` and a
// `count` of zero, it is that of the order given.
demon_status demon_job_travel(const struct demon_solver *solver,
                              const struct demon_visit *visits,
                              size_t count,
                              double *travel);

// `_init`, `_run` to the end, and `_best`. `report` may be null.
demon_status demon_job_solve(const struct demon_job *problem,
                             const struct demon_options *options,
                             void *workspace,
                             size_t size,
                             struct demon_visit *visits,
                             size_t capacity,
                             struct demon_report *report);

// A random number from 0 to `bound - 1`; zero if `rng` is null.
uint32_t demon_random_below(struct demon_rng *rng, uint32_t bound);

// The bytes of workspace that are needed; `DEMON_CUSTOM_WORKSPACE` is at least this.
demon_status demon_custom_workspace_size(const struct demon_custom *problem,
                                         const struct demon_options *options,
                                         size_t *size);

// Starts a search.
demon_status demon_custom_init(const struct demon_custom *problem,
                               const struct demon_options *options,
                               void *workspace,
                               size_t size,
                               struct demon_solver **solver);

// As `demon_custom_init()`, but `rule` must be named, so that the default is not linked.
demon_status demon_custom_init_lean(const struct demon_custom *problem,
                                    const struct demon_options *options,
                                    void *workspace,
                                    size_t size,
                                    struct demon_solver **solver);

// Calls `propose` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
demon_status demon_custom_run(struct demon_solver *solver, uint32_t work, uint32_t *stop);

// Writes the energy of the state that `keep_best` last kept.
demon_status demon_custom_best(const struct demon_solver *solver, int64_t *energy);

// `_init`, and `_run` to the end. `report` may be null.
demon_status demon_custom_solve(const struct demon_custom *problem,
                                const struct demon_options *options,
                                void *workspace,
                                size_t size,
                                struct demon_report *report);

// The bytes of workspace that are needed; `DEMON_CONTINUOUS_WORKSPACE(dimensions)` is at least this.
demon_status demon_continuous_workspace_size(const struct demon_continuous *problem,
                                             const struct demon_options *options,
                                             size_t *size);

// Starts a search.
demon_status demon_continuous_init(const struct demon_continuous *problem,
                                   const struct demon_options *options,
                                   void *workspace,
                                   size_t size,
                                   struct demon_solver **solver);

// Calls `objective` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
demon_status demon_continuous_run(struct demon_solver *solver, uint32_t work, uint32_t *stop);

// Writes the best point so far to `point`, which has room for `capacity` coordinates.
demon_status demon_continuous_best(const struct demon_solver *solver, int64_t *point, size_t capacity);

// `_init`, `_run` to the end, and `_best`. `report` may be null.
demon_status demon_continuous_solve(const struct demon_continuous *problem,
                                    const struct demon_options *options,
                                    void *workspace,
                                    size_t size,
                                    int64_t *point,
                                    size_t capacity,
                                    struct demon_report *report);

// Compressed sparse rows: variable `i` is coupled to `neighbours[k]` by `weights[k]` for `k` from
// `starts[i]` to before `starts[i + 1]`. Rows ascend, and each pair is in both its rows. Needs no
// floating point, and can stay in flash.
const struct demon_form *demon_form_sparse(void);

// `weights` is a symmetric square table with a zero diagonal. Needs no floating point, and can stay in flash.
const struct demon_form *demon_form_dense(void);

// The Boltzmann `machine`, with one variable for each unit. Its own temperature is a level of 1.
const struct demon_form *demon_form_machine(void);

// The bytes of workspace that are needed. For sizes at compile time, see `DEMON_SPINS_WORKSPACE`.
demon_status demon_spins_workspace_size(const struct demon_model *model,
                                        const struct demon_options *options,
                                        size_t *size);

// Starts a search. With no `rule` it is the tuned one: 64 replicas, each with its own demon, in the
// lanes of a vector; it takes no option about chains or rejections, and no stepped schedule. With
// a rule, it is single flips.
demon_status demon_spins_init(const struct demon_model *model,
                              const struct demon_options *options,
                              void *workspace,
                              size_t size,
                              struct demon_solver **solver);

// As `demon_spins_init()`, but `rule` must be named and the weights integers, so that neither the tuned
// search nor floating point is linked.
demon_status demon_spins_init_lean(const struct demon_model *model,
                                   const struct demon_options *options,
                                   void *workspace,
                                   size_t size,
                                   struct demon_solver **solver);

// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit
// is one flip, or in the tuned search a few passes over the model.
demon_status demon_spins_run(struct demon_solver *solver, uint32_t work, uint32_t *stop);

// Writes the best assignment so far to `values`, which has room for `capacity`.
demon_status demon_spins_best(const struct demon_solver *solver, uint8_t *values, size_t capacity);

// Writes the solution of this `rank`, from 0 for the best. Past the last that is held, the status is
// `DEMON_ERROR_INDEX`. A cut and its mirror image count as one.
demon_status demon_spins_solution(const struct demon_solver *solver,
                                  uint32_t rank,
                                  uint8_t *values,
                                  size_t capacity);

// Writes the energy of any assignment of `count` values, from the weights and the offset as given.
demon_status demon_spins_energy(const struct demon_solver *solver,
                                const uint8_t *values,
                                size_t count,
                                double *energy);

// `_init`, `_run` to the end, and `_best`. `report` may be null.
demon_status demon_spins_solve(const struct demon_model *model,
                               const struct demon_options *options,
                               void *workspace,
                               size_t size,
                               uint8_t *values,
                               size_t capacity,
                               struct demon_report *report);

// Real `terms` in any order, and an `offset`. Terms on one pair add up. They are scaled automatically.
const struct demon_form *demon_form_terms(void);

// Writes the terms and the offset of a model in `domain` that gives every assignment the energy that
// `model`, of `demon_form_terms()`, does. A `capacity` of nine for each term is always enough. A cut
// gets one more variable, the last, to be clamped at 0.
demon_status demon_model_convert(const struct demon_model *model,
                                 uint32_t domain,
                                 struct demon_term *terms,
                                 size_t capacity,
                                 size_t *count,
                                 double *offset);

// The bytes of workspace that are needed. It reads only the counts; see also `DEMON_CONSTRAINED_WORKSPACE`.
demon_status demon_constrained_workspace_size(const struct demon_constrained *model,
                                              const struct demon_options *options,
                                              size_t *size);

// Starts a search, which chooses its own penalties. Of the options it takes only the seed, the budget and the target.
demon_status demon_constrained_init(const struct demon_constrained *model,
                                    const struct demon_options *options,
                                    void *workspace,
                                    size_t size,
                                    struct demon_solver **solver);

// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit is one move.
demon_status demon_constrained_run(struct demon_solver *solver,
                                   uint32_t work,
                                   uint32_t *stop);

// Writes the best assignment so far to `values`, which has room for `capacity`. If no feasible one has been found,
// it writes the nearest, and the status is `DEMON_ERROR_INFEASIBLE`.
demon_status demon_constrained_best(const struct demon_solver *solver,
                                    int32_t *values,
                                    size_t capacity);

// Writes how far any assignment of `count` values violates each constraint: zero if it satisfies it. What rounding
// explains counts as zero. `violations` has room for `capacity`.
demon_status demon_constrained_violations(const struct demon_constrained *model,
                                          const int32_t *values,
                                          size_t count,
                                          double *violations,
                                          size_t capacity);

// Finds bounds for integers that only their constraints or their costs bound. `bounds` has the least and the greatest
// value of each variable, in pairs. Each that is infinite, or not within 10^9 of zero, is replaced if a bound follows
// that keeps a best assignment. The model's own `bounds` should be null. A workspace for its search is large enough.
demon_status demon_constrained_derive_bounds(const struct demon_constrained *model,
                                             double *bounds,
                                             void *workspace,
                                             size_t size);

// `_init`, `_run` to the end, and `_best`. `report` may be null. With `DEMON_ERROR_INFEASIBLE` both are written too.
demon_status demon_constrained_solve(const struct demon_constrained *model,
                                     const struct demon_options *options,
                                     void *workspace,
                                     size_t size,
                                     int32_t *values,
                                     size_t capacity,
                                     struct demon_report *report);

// The bytes of workspace that are needed. It reads only `items`; see also `DEMON_QAP_WORKSPACE`.
demon_status demon_qap_workspace_size(const struct demon_qap *problem,
                                      const struct demon_options *options,
                                      size_t *size);

// Starts a search. Of the options it takes only the seed, the budget and the target.
demon_status demon_qap_init(const struct demon_qap *problem,
                            const struct demon_options *options,
                            void *workspace,
                            size_t size,
                            struct demon_solver **solver);

// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit, like a trial,
// judges every swap of two items and makes one.
demon_status demon_qap_run(struct demon_solver *solver,
                           uint32_t work,
                           uint32_t *stop);

// Writes the place of each item in the best assignment so far. `places` has room for `capacity`.
demon_status demon_qap_best(const struct demon_solver *solver, uint32_t *places, size_t capacity);

// `_init`, `_run` to the end, and `_best`. `report` may be null.
demon_status demon_qap_solve(const struct demon_qap *problem,
                             const struct demon_options *options,
                             void *workspace,
                             size_t size,
                             uint32_t *places,
                             size_t capacity,
                             struct demon_report *report);

// A demon that is redrawn from its exact distribution. The level is the temperature.
const struct demon_method *demon_method_demon(void);

// Creutz's microcanonical sampler. The level is the demons' energy, and `E + D` never changes.
const struct demon_method *demon_method_creutz(void);

// A reference: the Metropolis rule, in floating point. The level is the temperature.
const struct demon_method *demon_method_metropolis(void);

// A reference: the heat bath, in floating point. The level is the temperature.
const struct demon_method *demon_method_gibbs(void);

// The bytes of workspace that are needed. For sizes at compile time, see `DEMON_SAMPLER_WORKSPACE`.
demon_status demon_sampler_workspace_size(const struct demon_model *model, size_t *size);

// Starts a chain at the model's warm start, or else at zero.
demon_status demon_sampler_init(const struct demon_model *model,
                                const struct demon_sampling *sampling,
                                void *workspace,
                                size_t size,
                                struct demon_sampler **sampler);

// Passes over the variables `sweeps` times.
demon_status demon_sampler_run(struct demon_sampler *sampler, uint32_t sweeps);

// Writes the current assignment to `values`, which has room for `capacity`.
demon_status demon_sampler_sample(const struct demon_sampler *sampler, uint8_t *values, size_t capacity);

// Writes the energy of the current assignment, without the offset, and that of Creutz's demons, in the model's units.
demon_status demon_sampler_energy(const struct demon_sampler *sampler,
                                  double *energy,
                                  double *demon);

// Writes the temperature. Creutz's is read from the demons, over the sweeps since the last reading.
demon_status demon_sampler_read_temperature(struct demon_sampler *sampler, double *temperature);

// The bytes of workspace that are needed; `DEMON_LATTICE_WORKSPACE(side)` is at least this.
demon_status demon_lattice_workspace_size(uint32_t side, size_t *size);

// Starts lattices of `side` by `side` sites, from 2 to 2048, with every spin up.
demon_status demon_lattice_init(uint32_t side,
                                double temperature,
                                uint64_t seed,
                                void *workspace,
                                size_t size,
                                struct demon_lattice **lattice);

// Passes over every site of every replica `sweeps` times.
demon_status demon_lattice_run(struct demon_lattice *lattice, uint32_t sweeps);

// Writes the totals of each replica to `observations`, which has room for `capacity`.
demon_status demon_lattice_measure(struct demon_lattice *lattice,
                                   struct demon_observation *observations,
                                   size_t capacity);

// Writes the spins of one replica row by row, 1 for up, to `values`, which has room for `capacity`.
demon_status demon_lattice_sample(const struct demon_lattice *lattice,
                                  uint32_t replica,
                                  uint8_t *values,
                                  size_t capacity);

// Writes the temperature that the demons show, over the sweeps since the last reading.
demon_status demon_lattice_read_temperature(struct demon_lattice *lattice, double *temperature);

// The bytes of workspace for this many units, visible and hidden together, at most 2048;
// `DEMON_MACHINE_WORKSPACE(units)` is at least this.
demon_status demon_machine_workspace_size(uint32_t units, size_t *size);

// Makes a machine whose weights are all zero. `links` is null unless `topology` is `DEMON_TOPOLOGY_LINKS`; it is copied.
demon_status demon_machine_init(uint32_t visible,
                                uint32_t hidden,
                                uint32_t topology,
                                const uint8_t *links,
                                void *workspace,
                                size_t size,
                                struct demon_machine **machine);

// Writes the weight between two linked units, or the bias if they are the same.
demon_status demon_machine_weight(const struct demon_machine *machine,
                                  uint32_t i,
                                  uint32_t j,
                                  double *weight);

// Sets it, to 16 binary places; at most `4096 / units` in size.
demon_status demon_machine_set_weight(struct demon_machine *machine, uint32_t i, uint32_t j, double weight);

// Writes the length of the machine's model file.
demon_status demon_machine_file_size(const struct demon_machine *machine, size_t *length);

// Writes the model file, which reads the same on every CPU, to `file`, which has room for `capacity`.
demon_status demon_machine_save(const struct demon_machine *machine, uint8_t *file, size_t capacity);

// Checks a model file, and writes its numbers of units.
demon_status demon_machine_inspect(const uint8_t *file, size_t length, uint32_t *visible, uint32_t *hidden);

// Makes the machine in a model file, which is copied.
demon_status demon_machine_load(const uint8_t *file,
                                size_t length,
                                void *workspace,
                                size_t size,
                                struct demon_machine **machine);

// The bytes of workspace that are needed; `DEMON_TRAINER_WORKSPACE(units, batch)` is at least this.
demon_status demon_trainer_workspace_size(const struct demon_training *training, size_t *size);

// Starts learning. A machine whose weights are all zero gets small random ones.
demon_status demon_trainer_init(const struct demon_training *training,
                                void *workspace,
                                size_t size,
                                struct demon_solver **solver);

// Shows at most `work` rows, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
demon_status demon_trainer_run(struct demon_solver *solver, uint32_t work, uint32_t *stop);

// `_init`, and `_run` to the end. `report` may be null.
demon_status demon_trainer_solve(const struct demon_training *training,
                                 void *workspace,
                                 size_t size,
                                 struct demon_report *report);

// Runs a solver from any `_init` to its end, on the caller's thread: this is how your own problem gets a time
// limit and progress. For the schedule to span the time, give that `_init` the flag `DEMON_PACED`.
demon_status demon_drive(struct demon_solver *solver, const struct demon_driver *driver);

// The bytes of workspace that `demon_tour_drive()` needs with these same arguments. It does not read `data`.
demon_status demon_tour_drive_workspace_size(const struct demon_tour *problem,
                                             const struct demon_options *options,
                                             const struct demon_driver *driver,
                                             size_t *size);

// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_tour_best()`, `demon_get_report()`
// and the rest to read, also with `DEMON_ERROR_INFEASIBLE`, which says that the route has a forbidden leg.
// With no `moves`, `rule` or level it breeds a population, if the budget allows.
demon_status demon_tour_drive(const struct demon_tour *problem,
                              const struct demon_options *options,
                              const struct demon_driver *driver,
                              void *workspace,
                              size_t size,
                              struct demon_solver **solver);

// The bytes of workspace that `demon_job_drive()` needs with these same arguments. It does not read `data`.
demon_status demon_job_drive_workspace_size(const struct demon_job *problem,
                                            const struct demon_options *options,
                                            const struct demon_driver *driver,
                                            size_t *size);

// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_job_best()`, `demon_job_travel()` and
// `demon_get_report()`.
demon_status demon_job_drive(const struct demon_job *problem,
                             const struct demon_options *options,
                             const struct demon_driver *driver,
                             void *workspace,
                             size_t size,
                             struct demon_solver **solver);

// The bytes of workspace that `demon_spins_drive()` needs with these same arguments.
demon_status demon_spins_drive_workspace_size(const struct demon_model *model,
                                              const struct demon_options *options,
                                              const struct demon_driver *driver,
                                              size_t *size);

// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_spins_best()`,
// `demon_get_report()` and the rest to read. Threads merge their results at the end. Unless a rule or a level is
// set, it finds the constraints that are hidden in the weights as penalties, and moves within them.
demon_status demon_spins_drive(const struct demon_model *model,
                               const struct demon_options *options,
                               const struct demon_driver *driver,
                               void *workspace,
                               size_t size,
                               struct demon_solver **solver);

// The bytes of workspace that `demon_constrained_drive()` needs with these same arguments.
demon_status demon_constrained_drive_workspace_size(const struct demon_constrained *model,
                                                    const struct demon_options *options,
                                                    const struct demon_driver *driver,
                                                    size_t *size);

// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_constrained_best()` and
// `demon_get_report()` to read, also with `DEMON_ERROR_INFEASIBLE`. Until an assignment is feasible, the progress
// has an infinite value.
demon_status demon_constrained_drive(const struct demon_constrained *model,
                                     const struct demon_options *options,
                                     const struct demon_driver *driver,
                                     void *workspace,
                                     size_t size,
                                     struct demon_solver **solver);

// The bytes of workspace that `demon_qap_drive()` needs with these same arguments.
demon_status demon_qap_drive_workspace_size(const struct demon_qap *problem,
                                            const struct demon_options *options,
                                            const struct demon_driver *driver,
                                            size_t *size);

// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_qap_best()` and `demon_get_report()`.
demon_status demon_qap_drive(const struct demon_qap *problem,
                             const struct demon_options *options,
                             const struct demon_driver *driver,
                             void *workspace,
                             size_t size,
                             struct demon_solver **solver);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DEMON_H */


#ifndef DEMON_H_SIZES
#define DEMON_H_SIZES
/* The library asserts the same sizes, so these fail to compile if a flag has changed the layout. */
#define DEMON_SIZE_(name, narrow, wide) \
  typedef char name##_has_its_size[sizeof(name) == (sizeof(void *) == 4 ? (narrow) : (wide)) ? 1 : -1]
DEMON_SIZE_(demon_options, 104, 120);
DEMON_SIZE_(demon_report, 112, 112);
DEMON_SIZE_(demon_custom, 40, 64);
DEMON_SIZE_(demon_tour, 72, 104);
DEMON_SIZE_(demon_item, 16, 16);
DEMON_SIZE_(demon_visit, 8, 8);
DEMON_SIZE_(demon_job, 60, 88);
DEMON_SIZE_(demon_term, 16, 16);
DEMON_SIZE_(demon_model, 72, 112);
DEMON_SIZE_(demon_constraint, 32, 32);
DEMON_SIZE_(demon_constrained, 56, 96);
DEMON_SIZE_(demon_qap, 24, 40);
DEMON_SIZE_(demon_sampling, 32, 40);
DEMON_SIZE_(demon_observation, 8, 8);
DEMON_SIZE_(demon_training, 56, 64);
DEMON_SIZE_(demon_continuous, 32, 48);
DEMON_SIZE_(demon_progress, 40, 40);
DEMON_SIZE_(demon_driver, 40, 48);
#endif
