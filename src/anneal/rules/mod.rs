//! Acceptance rules: one short type for each algorithm in Wood and Downs's paper.
//!
//! [`Bounded::annealed`] is the one to try first.

mod annealed;
mod annealing;
mod bounded;
mod creutz;
mod deluge;
mod greedy;
mod noise;
mod randomized;
mod record;
mod threshold;

pub use annealed::Annealed;
pub use annealing::{Annealing, Metropolis, TableAnnealing};
pub use bounded::Bounded;
pub use creutz::Creutz;
pub use deluge::Deluge;
pub use greedy::Greedy;
pub use noise::Noise;
pub use randomized::{RandomizedAnnealed, RandomizedBounded};
pub use record::Record;
pub use threshold::Threshold;

use crate::{Energy, Fixed};
use rand_core::Rng;

/// Decides which moves are made. A rule sees only changes in energy.
pub trait Rule {
    /// How the engine should steer this rule.
    fn plan(&self) -> Plan;

    /// Starts at `level`, in a state of this `energy`.
    fn begin(&mut self, level: Fixed, energy: Energy);

    /// The largest rise that would pass now; for a random rule, its typical size.
    fn demon(&self) -> Energy;

    /// The acceptance test.
    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, _rng: &mut R) -> bool {
        delta <= self.demon()
    }

    /// Books a move that was made.
    fn settle(&mut self, _delta: Energy) {}

    /// Follows the schedule at the end of a chain.
    fn cool(&mut self, _step: &Step) {}
}

/// When a rule's level falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cools {
    /// Never: a schedule is refused.
    Never,
    /// When the caller gives a schedule or an end level.
    OnRequest,
    /// Always.
    Always,
}

/// How the engine steers a rule.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(crate) cools: Cools,
    pub(crate) gain: u8,
    pub(crate) is_strict: bool,
    pub(crate) follows: bool,
}

impl Plan {
    /// The rule's level is calibrated to `quarters / 4` times the problem's temperature, with
    /// `quarters` at most 127. Zero means that the rule has no level.
    pub const fn new(cools: Cools, quarters: u8) -> Self {
        Self { cools, gain: if quarters > 127 { 127 } else { quarters }, is_strict: false, follows: false }
    }

    /// Says that the rule refuses every rise above its [demon](Rule::demon), and draws no number to do so. Problems
    /// may then [price lazily](crate::Problem::price_lazily), and the rule may not hear of such moves at all.
    pub const fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// Says that the level alone decides how many moves pass, so that it can follow a search from start to end.
    pub(crate) const fn following(self) -> Self {
        Self { follows: true, ..self }
    }
}

/// What the schedule says at the end of a chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The new level.
    pub level: Fixed,
    /// The paper's α, with 32 fractional bits, if the schedule is
    /// [`geometric_by`](crate::Schedule::geometric_by).
    pub factor: Option<u32>,
    /// The energy of the current state.
    pub energy: Energy,
}

#[cfg(test)]
mod tests;
