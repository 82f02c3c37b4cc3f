//! Kicks under an annealed bound, for the searches that make them between other work.

use crate::anneal::rules::{Bounded, Rule, Step};
use crate::fixed::halve;
use crate::random::DefaultRng;
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::Tuned;
use crate::{Fixed, Problem, Proposal};

/// The bound falls by this many halvings, from far above one edge to a small part of one.
const HALVINGS: u32 = 10;

pub(crate) struct Kicks {
    pub rule: Bounded,
    /// The first bound, and the one now.
    pub hot: Fixed,
    pub level: Fixed,
    /// The share of the budget that was spent when they began.
    began: Fixed,
}

impl Kicks {
    /// They will span the rest of the budget. With a bound of zero, they take no rise.
    pub fn new(hot: Fixed, progress: Fixed) -> Self {
        let mut rule = Bounded::annealed();
        rule.begin(hot, 0);
        Self { rule, hot, level: hot, began: progress }
    }

    pub fn cold(&self) -> Fixed {
        Fixed(self.hot.0 >> HALVINGS)
    }

    /// One unit of work on a kick. Once that is judged, it says whether it was accepted. Firmware undoes one that was
    /// not in the next units.
    pub fn step<C: Costs>(&mut self, tuned: &mut Tuned<'_, C>, rng: &mut DefaultRng) -> Option<bool> {
        let Proposal::Delta(delta) = tuned.propose(rng, self.rule.demon()) else { return None };
        let is_accepted = self.rule.accepts(delta, rng);
        if is_accepted {
            Problem::<DefaultRng>::commit(tuned);
            self.rule.settle(delta);
        } else {
            Problem::<DefaultRng>::rollback(tuned);
        }
        Some(is_accepted)
    }

    pub fn cool(&mut self, progress: Fixed) {
        let share = Fixed::fraction((progress.0 - self.began.0) as u64, (Fixed::ONE.0 - self.began.0) as u64);
        self.level = Fixed(halve(self.hot.0, share.0 as u32 * HALVINGS));
        self.rule.cool(&Step { level: self.level, factor: None, energy: 0 });
    }
}
