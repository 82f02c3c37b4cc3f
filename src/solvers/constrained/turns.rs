//! How the work of a round is shared between chains and blocks. Whichever has gained more for its work gets more.

use super::reduced::{greater, lesser};

/// The blocks' work as a multiple of the chains': the least, the most, and until an assignment is feasible.
const LEAST_SHARE: f64 = 0.25;
const MOST_SHARE: f64 = 4.0;
const SHARE_WHILE_INFEASIBLE: f64 = 0.25;

pub(super) struct Turns {
    share: f64,
    /// The work when the round began, and at which its blocks end.
    pub start: u64,
    pub end: u64,
    /// The best feasible energy when the round began, and when its chains ended.
    before: Option<f64>,
    between: Option<f64>,
}

impl Turns {
    pub const FIRST: Self = Self { share: 1.0, start: 0, end: 0, before: None, between: None };

    /// After this much `work` in all, with this `best` feasible energy.
    pub fn begin_chains(&mut self, work: u64, best: Option<f64>) {
        if let (Some(before), Some(between), Some(after)) = (self.before, self.between, best) {
            let by_chains = before - between;
            let by_blocks = (between - after) / self.share;
            if by_blocks > by_chains {
                self.share = lesser(2.0 * self.share, MOST_SHARE);
            } else if by_chains > by_blocks {
                self.share = greater(self.share / 2.0, LEAST_SHARE);
            }
        }
        self.start = work;
        self.before = best;
    }

    /// The same.
    pub fn begin_blocks(&mut self, work: u64, best: Option<f64>) {
        let share = if best.is_some() { self.share } else { SHARE_WHILE_INFEASIBLE };
        self.end = work + (share * (work - self.start) as f64) as u64;
        self.between = best;
    }
}
