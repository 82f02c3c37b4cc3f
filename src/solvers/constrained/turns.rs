//! How the work of a round is shared between chains and blocks. Whichever has gained more for its work gets more.

use super::number::Cost;
use crate::Fixed;

/// The blocks' work is the chains' times two to a power: the least, the most, and until an assignment is feasible.
const LEAST_POWER: i32 = -2;
const MOST_POWER: i32 = 2;
const POWER_WHILE_INFEASIBLE: i32 = -2;

pub(super) struct Turns<C> {
    power: i32,
    /// The work when the round began, and at which its blocks end.
    pub start: u64,
    pub end: u64,
    /// The best feasible energy when the round began, and when its chains ended.
    before: Option<C>,
    between: Option<C>,
}

impl<C: Cost> Turns<C> {
    pub const FIRST: Self = Self { power: 0, start: 0, end: 0, before: None, between: None };

    /// After this much `work` in all, with this `best` feasible energy.
    #[inline(always)]
    pub fn begin_chains(&mut self, work: u64, best: Option<C>) {
        if let (Some(before), Some(between), Some(after)) = (self.before, self.between, best) {
            let (by_chains, by_blocks) = ((before - between).times(Fixed(1 << (16 + self.power))), between - after);
            let change = i32::from(by_blocks > by_chains) - i32::from(by_chains > by_blocks);
            self.power = (self.power + change).clamp(LEAST_POWER, MOST_POWER);
        }
        self.start = work;
        self.before = best;
    }

    /// The same.
    pub fn begin_blocks(&mut self, work: u64, best: Option<C>) {
        let power = if best.is_some() { self.power } else { POWER_WHILE_INFEASIBLE };
        self.end = work + ((work - self.start) << MOST_POWER >> (MOST_POWER - power));
        self.between = best;
    }
}
