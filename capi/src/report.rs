//! How a search went.

use crate::boundary::assert_size;
use crate::numbers::real;
use demon_opt::Report;

/// The search can go on.
pub const DEMON_RUNNING: u32 = 0;
/// The budget of trials is spent.
pub const DEMON_STOP_TRIALS: u32 = 1;
/// The target was reached.
pub const DEMON_STOP_TARGET: u32 = 2;
/// Too many moves in a row were rejected.
pub const DEMON_STOP_REJECTIONS: u32 = 3;
/// The caller, or a callback, asked to stop.
pub const DEMON_STOP_CANCELLED: u32 = 4;
/// The caller's progress reached one.
pub const DEMON_STOP_DEADLINE: u32 = 5;
/// Nothing is left to search.
pub const DEMON_STOP_EXHAUSTED: u32 = 6;
/// A move would have taken the energy beyond 2^60.
pub const DEMON_STOP_OVERFLOW: u32 = 7;

/// A route search that was left to its defaults gained nothing in its first trials.
pub const DEMON_STOP_STALLED: u32 = 8;
/// The deltas were found wrong. The call that found it returns `DEMON_ERROR_WRONG_DELTA`.
pub const DEMON_STOP_WRONG_DELTA: u32 = 9;
/// The objective has no least value. The call that gives the result returns `DEMON_ERROR_UNBOUNDED`.
pub const DEMON_STOP_UNBOUNDED: u32 = 10;

/// Simple moves, each judged by the rule.
pub const DEMON_METHOD_MOVES: u32 = 1;
/// Chained Lin-Kernighan: kicks, repaired by local search.
pub const DEMON_METHOD_KICKS: u32 = 2;
/// A genetic algorithm with edge assembly crossover.
pub const DEMON_METHOD_POPULATION: u32 = 3;
/// A population for each region of a large map.
pub const DEMON_METHOD_REGIONS: u32 = 4;
/// Taking a part of the solution out, and putting it back.
pub const DEMON_METHOD_RUIN_AND_RECREATE: u32 = 5;
/// 64 copies of a spin model, side by side.
pub const DEMON_METHOD_REPLICAS: u32 = 6;
/// The same, in turns with a search within the constraints that the model has as penalties.
pub const DEMON_METHOD_HIDDEN_CONSTRAINTS: u32 = 7;
/// Annealing with a penalty on each constraint, which rises while that is violated.
pub const DEMON_METHOD_ADAPTIVE_PENALTIES: u32 = 8;
/// Iterated tabu search.
pub const DEMON_METHOD_TABU: u32 = 9;
/// The learning rule of Boltzmann machines.
pub const DEMON_METHOD_LEARNING: u32 = 10;
/// An evolution strategy that adapts its covariance (CMA-ES), helped by a quadratic model.
pub const DEMON_METHOD_EVOLUTION: u32 = 12;

/// Warning: the costs or weights span so wide a range that rounding may have changed the result.
pub const DEMON_WARNING_IMPRECISE: u32 = 1;
/// Warning: the route has a forbidden leg, because the search found none without.
pub const DEMON_WARNING_FORBIDDEN: u32 = 2;
/// Warning: the time ran out so early in set-up that the result may be poor.
pub const DEMON_WARNING_SET_UP: u32 = 4;
/// Warning: the assignment violates a hard constraint, because the search found none that does not.
pub const DEMON_WARNING_INFEASIBLE: u32 = 8;

/// Where a search stands. Energies are integers: the problem's units times `2^scale`.
#[repr(C)]
pub struct demon_report {
    /// `sizeof(demon_report)`, set by the caller.
    pub size: u32,
    /// `DEMON_RUNNING` or a `DEMON_STOP_*`.
    pub stop: u32,
    /// The best result in the problem's units: `energy / 2^scale` plus any `offset`. Once the search has stopped,
    /// it is recomputed from the data as given.
    pub value: f64,
    /// The energy of the best state. This and the next are zero for a `demon_space` or a `demon_real_custom`.
    pub energy: i64,
    /// The energy of the current state.
    pub current: i64,
    /// The energy that the demon holds.
    pub demon: i64,
    /// Moves judged.
    pub trials: u64,
    /// Moves accepted.
    pub accepted: u64,
    /// The budget in trials; `UINT64_MAX` if paced.
    pub budget: u64,
    /// The first level, given or calibrated, in the problem's units; zero until set-up ends.
    pub start_level: f64,
    /// The last level.
    pub end_level: f64,
    /// The level now.
    pub level: f64,
    /// Zero for a route or a `demon_model` in integers.
    pub scale: i32,
    /// The `DEMON_METHOD_*` that the search uses.
    pub method: u32,
    /// `DEMON_WARNING_*`. Forbidden legs are looked for only once the search has stopped.
    pub warnings: u32,
    /// How many legs of the route are forbidden; see `demon_tour_forbidden_legs()`.
    pub forbidden_legs: u32,
    /// The city that the first of them leaves.
    pub forbidden_from: u32,
    /// The city that it reaches.
    pub forbidden_to: u32,
}
assert_size!(demon_report, 112, 112; first 96, 96);

/// `report` in C's terms, where energies are the problem's units times `2^scale`.
pub(crate) fn describe(report: &Report, scale: i32) -> demon_report {
    demon_report {
        size: 0,
        stop: report.stop.map_or(DEMON_RUNNING, |stop| stop as u32),
        value: real(report.energy, scale),
        energy: report.energy,
        current: report.current,
        demon: report.demon,
        trials: report.trials,
        accepted: report.accepted,
        budget: report.budget,
        start_level: real(report.start_level.to_bits(), scale + 16),
        end_level: real(report.end_level.to_bits(), scale + 16),
        level: real(report.level.to_bits(), scale + 16),
        scale,
        method: report.method as u32,
        warnings: u32::from(report.imprecise) * DEMON_WARNING_IMPRECISE
            + u32::from(report.slow_set_up) * DEMON_WARNING_SET_UP
            + u32::from(!report.feasible) * DEMON_WARNING_INFEASIBLE,
        forbidden_legs: 0,
        forbidden_from: 0,
        forbidden_to: 0,
    }
}
