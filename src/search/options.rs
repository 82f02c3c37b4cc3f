//! What a caller can set.

use crate::{Energy, Fixed, Schedule};

/// How long a search may run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// A number of trials that suits the problem's size.
    #[default]
    Auto,
    /// This many trials. Zero returns the start state at once.
    Trials(u64),
    /// Until the caller, who has a clock, passes one to [`set_progress`](crate::Search::set_progress).
    Paced,
}

impl Budget {
    /// The most trials, where `default` suits the problem.
    #[inline(always)]
    pub(crate) fn trials_or(self, default: u64) -> u64 {
        match self {
            Self::Auto => default,
            Self::Trials(trials) => trials,
            Self::Paced => u64::MAX,
        }
    }
}

/// The settings of a search. Whatever is left out is calibrated, and appears in the report.
///
/// A *level* is whatever the rule is steered by: its temperature, demon, bound or threshold.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Seeds the default generator.
    pub seed: u64,
    /// How long to run.
    pub budget: Budget,
    /// Stop at this energy or below.
    pub target: Option<Energy>,
    /// Stop after this many rejections in a row; at least 1.
    pub max_rejections: Option<u32>,
    /// The first level, in units of energy; not negative.
    pub start_level: Option<Fixed>,
    /// The last level; from zero up to the first.
    pub end_level: Option<Fixed>,
    /// How the level falls. The default is geometric, or constant for the rules that do not cool.
    pub schedule: Option<Schedule<'a>>,
    /// A chain ends (quasi-equilibrium is reached) after this many trials; at least 1.
    /// The default is 1/256 of the budget, and at most 256; 16 if the run is paced and the
    /// problem moves in place.
    pub chain_trials: Option<u32>,
    /// A chain also ends after this many acceptances; at least 1.
    pub chain_acceptances: Option<u32>,
    /// Before cooling, double the level after each chain until this share of its moves passes;
    /// between 0 and 1.
    pub start_acceptance: Option<Fixed>,
}

impl Options<'_> {
    /// Whether it sets anything that only a rule can use: all but the seed, the budget and the target.
    pub fn steers(&self) -> bool {
        let level = self.start_level.or(self.end_level).or(self.start_acceptance);
        let count = self.max_rejections.or(self.chain_trials).or(self.chain_acceptances);
        level.is_some() || count.is_some() || self.schedule.is_some()
    }

    /// Sets the seed.
    pub const fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets a budget of `trials`.
    pub const fn trials(mut self, trials: u64) -> Self {
        self.budget = Budget::Trials(trials);
        self
    }

    /// Sets the target energy.
    pub const fn target(mut self, target: Energy) -> Self {
        self.target = Some(target);
        self
    }
}
