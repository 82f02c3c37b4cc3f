//! The search of a discrete space: small moves, judged by one of the paper's rules.

use super::cost::{Candidate, Change, Cost, Explorer};
use super::judge::{Judge, beyond_rounding, power};
use super::mix::Mix;
use super::moves::Space;
use crate::fixed::log2;
use crate::octaves::octave;
use crate::random::{DefaultRng, seeded};
use crate::workspace::{Cells, Workspace};
use crate::{Error, Fixed, Method, Report, Stop};

/// The penalty stays within this many halvings of its first value.
const PENALTY_RANGE: i32 = 24;

/// The price of a unit of violation. It rises while the walk is infeasible and falls while it is not, which keeps the
/// walk near the edge, where the best states are.
struct Penalty {
    /// Zero until a move has changed the violation.
    weight: f64,
    first_exponent: i32,
    /// The change in one trial. A larger problem answers more slowly.
    rate: f64,
}

impl Penalty {
    fn adapt(&mut self, is_feasible: bool) {
        let direction = if is_feasible { -1 } else { 1 };
        if (octave(self.weight) - 1 - self.first_exponent) * direction < PENALTY_RANGE {
            self.weight += self.weight * if is_feasible { -self.rate } else { self.rate };
        }
    }
}

/// Explores a [`Space`].
pub struct Walk<'a, J> {
    judge: J,
    space: Space<'a>,
    current: &'a mut [u32],
    /// The same as `current` but for the first `changes` positions in `changed`.
    next: &'a mut [u32],
    changed: &'a mut [u32],
    changes: usize,
    cost: Cost,
    limit: f64,
    penalty: Penalty,
    mix: Mix<'a>,
    rng: DefaultRng,
    has_moves: bool,
}

impl<'a, J: Judge> Walk<'a, J> {
    #[inline(always)]
    pub(super) fn new(
        space: Space<'a>,
        start: Option<&[u32]>,
        mut judge: J,
        seed: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let (items, mut rng) = (space.items(), seeded(seed));
        let (current, next, changed) = (workspace.take(items), workspace.take(items), workspace.take(items));
        space.place(start, current, changed, &mut rng)?;
        next.copy_from(current);
        judge.open();
        let penalty = Penalty { weight: 0.0, first_exponent: 0, rate: power(-3 - (log2(items as u64) >> 16) as i32) };
        let (mix, has_moves) = (Mix::new(space.kinds(), &mut rng, workspace), space.has_moves());
        Ok(Self {
            judge,
            space,
            current,
            next,
            changed,
            changes: 0,
            cost: Cost::FORBIDDEN,
            limit: f64::INFINITY,
            penalty,
            mix,
            rng,
            has_moves,
        })
    }

    /// The size of the move to a state of this `cost`, if it passes.
    #[inline]
    fn verdict(&mut self, cost: Cost) -> Option<u64> {
        if self.cost.is_forbidden() {
            return Some(0);
        } else if cost.is_forbidden() {
            return None;
        } else if cost.value > self.limit {
            // It may be only a part of the sum.
            return self.judge.judge(f64::INFINITY);
        }
        let mut change = beyond_rounding(cost.value - self.cost.value, self.cost.value, cost.value);
        if cost.violation != self.cost.violation {
            let excess = beyond_rounding(cost.violation - self.cost.violation, self.cost.violation, cost.violation);
            if self.penalty.weight == 0.0 && excess != 0.0 {
                let size = [change, cost.value].into_iter().find(|&size| size != 0.0).unwrap_or(excess);
                self.penalty.first_exponent = octave(size) - octave(excess);
                self.penalty.weight = power(self.penalty.first_exponent);
            }
            change += self.penalty.weight * excess;
        }
        self.judge.judge(change)
    }
}

impl<J: Judge> Explorer for Walk<'_, J> {
    type Entry = u32;
    const WALKS: bool = true;

    #[inline]
    fn candidate(&self) -> Candidate<'_, u32> {
        let entries = self.space.entries();
        let shown = if matches!(self.space, Space::Subset(..)) { self.changes.min(1) } else { self.changes };
        let change =
            Change { positions: self.changed.part(0, shown), previous: self.current.part(0, entries), cost: self.cost };
        Candidate {
            state: self.next.part(0, entries),
            limit: self.limit,
            change: (!self.cost.is_forbidden()).then_some(change),
        }
    }

    fn current(&self) -> (&[u32], Cost) {
        (self.current.part(0, self.space.entries()), self.cost)
    }

    fn set_current(&mut self, cost: Cost) {
        self.cost = cost;
    }

    #[inline]
    fn advance(&mut self, best: Cost) -> Option<Stop> {
        if !self.has_moves {
            return Some(Stop::Exhausted);
        } else if self.judge.has_stopped() {
            return self.judge.report().stop;
        }
        while self.changes == 0 {
            let draw = self.mix.draw(&mut self.rng);
            self.changes = self.space.make(draw, self.current, self.next, self.changed, &mut self.rng);
        }
        self.limit = self.cost.value + self.judge.limit();
        if self.penalty.weight != 0.0 && !self.cost.is_forbidden() {
            self.penalty.adapt(self.cost.is_feasible());
            self.limit += self.penalty.weight * self.cost.violation;
        }
        if !best.is_feasible() {
            self.limit = f64::INFINITY;
        } else if self.limit < best.value {
            self.limit = best.value;
        }
        None
    }

    #[inline]
    fn hear(&mut self, cost: Cost) -> bool {
        let verdict = self.verdict(cost);
        self.mix.credit(verdict.unwrap_or(0));
        if verdict.is_some() {
            core::mem::swap(&mut self.current, &mut self.next);
            self.cost = cost;
        }
        for &at in self.changed.part(0, core::mem::take(&mut self.changes)) {
            self.next.put(at, self.current.at(at));
        }
        verdict.is_some()
    }

    fn keep_pace(&mut self, progress: Fixed) {
        self.judge.set_progress(progress);
    }

    fn describe(&self, report: &mut Report) -> i32 {
        report.method = Method::Moves;
        self.judge.describe(report)
    }
}
