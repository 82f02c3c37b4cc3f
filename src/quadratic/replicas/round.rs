//! How the budget is cut into rounds, each of which anneals the replicas once.
//!
//! Rounds start short and grow, so that a good answer comes early whatever the budget. Where merging
//! pays, many rounds beat one long one, so they grow slowly. The last takes all that is left.

use crate::Fixed;

const FIRST_LENGTH: u64 = 16;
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
}

impl Round {
    pub fn first(sweeps_left: u64) -> Self {
        let length = if sweeps_left < 4 * FIRST_LENGTH { sweeps_left } else { FIRST_LENGTH };
        Self { length, swept: 0, began: 0, merges: true }
    }

    /// With `hurried`, a target may end the search at any time.
    pub fn next(&self, merges: bool, hurried: bool, progress: Fixed, sweeps_left: u64) -> Self {
        let now = progress.0 as u64;
        let quarters = if merges {
            6
        } else if hurried {
            8
        } else {
            16
        };
        let length = self.swept.max(FIRST_LENGTH).saturating_mul(quarters) / 4;
        let last = length > sweeps_left / 3 || (now - self.began) * quarters * 3 > 4 * LANDING.saturating_sub(now);
        // Past the landing the clock no longer ends a round, so a paced search gets short ones.
        let overtime = now >= LANDING && sweeps_left >> 32 != 0;
        let length = if overtime {
            FIRST_LENGTH
        } else if last {
            sweeps_left
        } else {
            length
        };
        Self { length, swept: 0, began: now, merges }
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
