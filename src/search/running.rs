//! Running a search.

use super::report::{Report, Stop};
use crate::Fixed;

/// A search that is driven in slices. How it is sliced does not change its result.
pub trait Search {
    /// Does at most `work` units of work, set-up included, and says if the search has stopped.
    /// The best solution so far is valid whenever this returns.
    fn run(&mut self, work: u32) -> Option<Stop>;

    /// Where the search stands.
    fn report(&self) -> Report;

    /// Says what share of the caller's time is spent, so that the schedule keeps pace.
    /// At one, the search stops with [`Stop::Deadline`].
    fn set_progress(&mut self, progress: Fixed);

    /// Stops the search with [`Stop::Cancelled`].
    fn cancel(&mut self);

    /// Goes on after [`Stop::Target`], until a better solution reaches the target.
    fn resume(&mut self);

    /// Runs until the search stops. A [paced](crate::Budget::Paced) search has nobody to pace it
    /// here, and is cancelled.
    fn solve(&mut self) -> Report
    where
        Self: Sized,
    {
        if self.report().budget == u64::MAX {
            self.cancel();
        }
        while self.run(u32::MAX).is_none() {}
        self.report()
    }
}

impl<S: Search + ?Sized> Search for &mut S {
    fn run(&mut self, work: u32) -> Option<Stop> {
        (**self).run(work)
    }
    fn report(&self) -> Report {
        (**self).report()
    }
    fn set_progress(&mut self, progress: Fixed) {
        (**self).set_progress(progress);
    }
    fn cancel(&mut self) {
        (**self).cancel();
    }
    fn resume(&mut self) {
        (**self).resume();
    }
}
