//! How the budget is cut into rounds, each of which anneals the replicas once.
//!
//! Rounds start short and grow, so that a good answer comes early whatever the budget. Where merging
//! pays, many rounds beat one long one, so they grow slowly. The last takes all that is left.

use super::ensemble::Pace;
use crate::{Energy, Fixed};

const SHORTEST: u64 = 16;
/// The share of the caller's time by which the last round is cold, with 16 fractional bits. The
/// rest is for merging.
const LANDING: u64 = 64_000;

pub(super) struct Round {
    /// In sweeps.
    pub length: u64,
    pub swept: u64,
    /// The share of the budget that was spent when the round began.
    began: u64,
    /// Whether merging paid in the round before, so that the replicas should stay diverse.
    pub merges: bool,
    /// The step that it starts at.
    pub first_step: u32,
    /// The step that the temperature is set for.
    pub step: Option<u32>,
    /// The best rank of the incumbent and the replicas when the annealing ended.
    pub rank_before_merging: Energy,
}

/// What decides the next round.
pub(super) struct Outlook {
    pub merging_paid: bool,
    /// A target may end the search at any time.
    pub has_target: bool,
    pub progress: Fixed,
    pub sweeps_left: u64,
    pub pace: Pace,
}

impl Round {
    pub fn first(length: u64, sweeps_left: u64) -> Self {
        let length = if sweeps_left < 4 * length { sweeps_left } else { length };
        Self { length, swept: 0, began: 0, merges: true, first_step: 0, step: None, rank_before_merging: 0 }
    }

    pub fn next(&self, outlook: &Outlook) -> Self {
        let &Outlook { merging_paid, has_target, progress, sweeps_left, pace } = outlook;
        let now = progress.0 as u64;
        let [plain, with_target] = if merging_paid { pace.growth[0] } else { pace.growth[1] };
        let eighths = if has_target { with_target } else { plain };
        let length = self.swept.max(SHORTEST).saturating_mul(eighths) / 8;
        // A round that would take a third of what is left takes it all.
        let last = length > sweeps_left / 3 || (now - self.began) * eighths * 3 > 8 * LANDING.saturating_sub(now);
        // Past the landing the clock no longer ends a round, so a paced search gets short ones.
        let overtime = now >= LANDING && sweeps_left >> 32 != 0;
        let length = if overtime {
            SHORTEST
        } else if last {
            sweeps_left
        } else {
            length
        };
        let first_step = if merging_paid { pace.skipped_steps } else { 0 };
        Self { length, swept: 0, began: now, merges: merging_paid, first_step, ..*self }
    }

    /// The share of the round that is done, by its sweeps or by the caller's `clock`.
    pub fn progress(&self, clock: Fixed) -> Fixed {
        let by_sweeps = Fixed::fraction(self.swept, self.length);
        if self.began >= LANDING {
            return by_sweeps;
        }
        by_sweeps.max(Fixed::fraction((clock.0 as u64).saturating_sub(self.began), LANDING - self.began))
    }
}
