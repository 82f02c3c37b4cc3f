//! A target in the caller's own units.

use super::report::{Report, Stop};
use super::running::Search;
use crate::Fixed;

/// A search that stops at its target only if `meets` agrees.
///
/// Energies are rounded, so they cannot tell whether a real value is met. Give the search a target
/// that every good enough solution reaches, such as [`Costs::target`](crate::tour::Costs::target)
/// or [`Terms::loose_target`](crate::quadratic::Terms::loose_target), and let `meets` measure the
/// best solution from the data as given.
#[derive(Clone, Debug)]
pub struct Verified<S, F> {
    search: S,
    meets: F,
}

impl<S: Search, F: FnMut(&S) -> bool> Verified<S, F> {
    /// Wraps `search`, whose start state may have reached the target already.
    #[inline(always)]
    pub fn new(search: S, meets: F) -> Self {
        let mut verified = Self { search, meets };
        verified.verify();
        verified
    }

    /// The search, which holds the best solution.
    pub fn search(&self) -> &S {
        &self.search
    }

    /// Lets `change` act on the search between slices.
    pub fn update(&mut self, change: impl FnOnce(&mut S)) {
        change(&mut self.search);
        self.verify();
    }

    #[inline(never)]
    fn verify(&mut self) -> Option<Stop> {
        // That does no work, and is quicker than a report.
        if self.search.run(0) == Some(Stop::Target) && !(self.meets)(&self.search) {
            self.search.resume();
        }
        self.search.run(0)
    }
}

impl<S: Search, F: FnMut(&S) -> bool> Search for Verified<S, F> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        match self.search.run(work) {
            Some(Stop::Target) => self.verify(),
            stop => stop,
        }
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

    fn resume(&mut self) {
        self.search.resume();
    }
}
