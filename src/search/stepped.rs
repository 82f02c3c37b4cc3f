//! The run loop of every search that is not a [`Solver`](crate::Solver).

use super::report::{Report, Stop};
use super::tally::Tally;
use crate::Fixed;

/// A search that is made of bounded steps. [`search_by_steps`] makes it a [`Search`](crate::Search).
pub(crate) trait Stepped {
    fn tally(&mut self) -> &mut Tally;

    /// Does one unit of work, and books it in the tally.
    fn work(&mut self);

    /// Where it stands.
    fn describe(&self) -> Report;

    /// Brings the best solution up to date, if it may lag behind. The search is about to stop.
    fn collect(&mut self) {}

    /// The same as a slice ends.
    #[inline(always)]
    fn pause(&mut self) {}

    /// Why it has stopped.
    #[inline(always)]
    fn stop(&mut self) -> Option<Stop> {
        self.tally().stop
    }

    /// Goes on after its target.
    #[inline(always)]
    fn pass_target(&mut self) {
        self.tally().resume();
    }

    #[inline(always)]
    fn run_steps(&mut self, work: u32) -> Option<Stop> {
        for _ in 0..work {
            if self.stop().is_some() {
                break;
            }
            self.work();
            if self.tally().stop == Some(Stop::Trials) {
                self.collect();
            }
        }
        self.pause();
        self.stop()
    }

    #[inline(always)]
    fn keep_pace(&mut self, progress: Fixed) {
        if progress >= Fixed::ONE && self.tally().stop.is_none() {
            self.collect();
        }
        self.tally().set_progress(progress);
    }

    #[inline(always)]
    fn halt(&mut self) {
        if self.tally().stop.is_none() {
            self.collect();
        }
        self.tally().halt(Stop::Cancelled);
    }
}

/// Implements `Search` for a type that is [`Stepped`]. A blanket implementation would clash with the one for references.
macro_rules! search_by_steps {
    ($search:ty $(, $parameter:ident: $bound:path)*) => {
        impl<$($parameter: $bound),*> $crate::Search for $search {
            fn run(&mut self, work: u32) -> Option<$crate::Stop> {
                self.run_steps(work)
            }
            fn report(&self) -> $crate::Report {
                self.describe()
            }
            fn set_progress(&mut self, progress: $crate::Fixed) {
                self.keep_pace(progress);
            }
            fn cancel(&mut self) {
                self.halt();
            }
            fn resume(&mut self) {
                self.pass_target();
            }
        }
    };
}
pub(crate) use search_by_steps;
