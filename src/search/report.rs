//! How a search went.

use crate::{Energy, Fixed};

/// Why a search stopped. The numbers are the C constants, and never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The budget of trials is spent.
    Trials = 1,
    /// The target energy was reached.
    Target = 2,
    /// Too many moves in a row were rejected.
    Rejections = 3,
    /// The caller, or the problem, asked to stop.
    Cancelled = 4,
    /// The caller's progress reached one.
    Deadline = 5,
    /// Nothing is left to search.
    Exhausted = 6,
    /// A move would have taken the energy beyond [`MAX_ENERGY`](crate::MAX_ENERGY).
    Overflow = 7,
    /// It had no budget, and has stopped gaining.
    Stalled = 8,
    /// The changes that the problem reported do not add up to its energy, so the result cannot be trusted.
    WrongDelta = 9,
    /// A variable without a bound has run away, so the objective has no least value.
    Unbounded = 10,
}

impl Stop {
    /// The reason as one lower-case word.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Trials => "trials",
            Self::Target => "target",
            Self::Rejections => "rejections",
            Self::Cancelled => "cancelled",
            Self::Deadline => "deadline",
            Self::Exhausted => "exhausted",
            Self::Overflow => "overflow",
            Self::Stalled => "stalled",
            Self::WrongDelta => "wrong-delta",
            Self::Unbounded => "unbounded",
        }
    }
}

/// The algorithm that a search runs. The numbers are the C constants, and never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Simple moves, each judged by a rule.
    Moves = 1,
    /// Chained Lin–Kernighan.
    Kicks = 2,
    /// A genetic algorithm with edge assembly crossover.
    Population = 3,
    /// A population for each region of a large map.
    Regions = 4,
    /// Taking a part of the solution out, and putting it back.
    RuinAndRecreate = 5,
    /// 64 copies of a spin model, side by side.
    Replicas = 6,
    /// The same, in turns with a search within the constraints that the model has as penalties.
    HiddenConstraints = 7,
    /// Annealing with a penalty on each constraint, which rises while that is violated.
    AdaptivePenalties = 8,
    /// Iterated tabu search.
    Tabu = 9,
    /// The learning rule of Boltzmann machines.
    Learning = 10,
    /// One Markov chain, from which samples are drawn.
    Sampling = 11,
    /// An evolution strategy that adapts its covariance (CMA-ES), helped by a quadratic model.
    Evolution = 12,
}

impl Method {
    /// As the command's JSON spells it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Moves => "moves",
            Self::Kicks => "kicks",
            Self::Population => "population",
            Self::Regions => "regions",
            Self::RuinAndRecreate => "ruin-and-recreate",
            Self::Replicas => "replicas",
            Self::HiddenConstraints => "hidden-constraints",
            Self::AdaptivePenalties => "adaptive-penalties",
            Self::Tabu => "tabu",
            Self::Learning => "learning",
            Self::Sampling => "sampling",
            Self::Evolution => "cma-es",
        }
    }
}

/// Where a search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Why it stopped; `None` while it can go on.
    pub stop: Option<Stop>,
    /// The algorithm that it runs.
    pub method: Method,
    /// Whether the best state satisfies every constraint. A route's forbidden legs are for
    /// [`Measure`](crate::tour::Measure) to find.
    pub feasible: bool,
    /// Whether the costs are real numbers, of which the two energies only have the order.
    pub is_real: bool,
    /// The energy of the best state.
    pub energy: Energy,
    /// The energy of the current state.
    pub current: Energy,
    /// The energy that the demon holds.
    pub demon: Energy,
    /// Moves judged.
    pub trials: u64,
    /// Moves accepted.
    pub accepted: u64,
    /// The budget in trials; `u64::MAX` if the caller paces the run.
    pub budget: u64,
    /// The first level, given or calibrated; zero until set-up ends.
    pub start_level: Fixed,
    /// The last level, given or calibrated.
    pub end_level: Fixed,
    /// The level now.
    pub level: Fixed,
    /// Whether the costs or weights span so wide a range that rounding may have changed the result.
    pub imprecise: bool,
    /// Whether the time ran out so early in set-up that the result may be poor.
    pub slow_set_up: bool,
}
