//! The search of a space with the caller's function.

use super::ask_tell::AskTell;
use super::cost::{Candidate, Cost, Explorer};
use crate::{Fixed, LEAN, Report, Search, Stop};

/// A search that calls a cost function. One call is a trial, and a unit of work. On firmware, a box takes further units between calls.
///
/// Now and then it asks in full for a cost that it has. If the two differ, it stops with [`Stop::WrongDelta`].
pub struct Minimize<'a, X: Explorer, F> {
    search: AskTell<'a, X>,
    cost: F,
}

impl<'a, X: Explorer> AskTell<'a, X> {
    /// Lets a function answer. Without a budget, the search gets one that suits the size of its space.
    #[inline(always)]
    pub fn minimize<C: Into<Cost>, F: FnMut(&Candidate<'_, X::Entry>) -> C>(mut self, cost: F) -> Minimize<'a, X, F> {
        self.expect_function(false);
        Minimize { search: self, cost }
    }

    /// Readies a new search for [`answer_by`](Self::answer_by).
    #[doc(hidden)]
    pub fn expect_function(&mut self, may_be_noisy: bool) {
        self.may_be_noisy = may_be_noisy;
        if core::mem::take(&mut self.is_open_ended) {
            self.tally.budget = self.default_trials.into();
        }
    }

    /// Answers at most `work` questions. The function cancels the search by giving `None`.
    #[doc(hidden)]
    #[inline]
    pub fn answer_by(
        &mut self,
        work: u32,
        mut cost: impl FnMut(&Candidate<'_, X::Entry>) -> Option<Cost>,
    ) -> Option<Stop> {
        for _ in 0..work {
            // On firmware, the work between two questions would make too long a unit.
            if !self.advance(if LEAN { 1 } else { u32::MAX }) {
                continue;
            }
            let Some(candidate) = self.ask() else { break };
            match cost(&candidate) {
                Some(cost) => self.note(cost),
                None => self.cancel(),
            }
        }
        self.tally.stop
    }
}

impl<X: Explorer, F> Minimize<'_, X, F> {
    /// Says that the function may give several costs for one state, which are then averaged.
    pub fn noisy(mut self) -> Self {
        self.search.may_be_noisy = true;
        self
    }

    /// As [`AskTell::best`].
    pub fn best(&self) -> (&[X::Entry], Cost) {
        self.search.best()
    }
}

impl<X: Explorer, C: Into<Cost>, F: FnMut(&Candidate<'_, X::Entry>) -> C> Search for Minimize<'_, X, F> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.search.answer_by(work, |candidate| Some((self.cost)(candidate).into()))
    }

    fn report(&self) -> Report {
        self.search.report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.search.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.search.cancel();
    }

    /// Its target is exact, so there is nothing to go on to.
    fn resume(&mut self) {}
}
