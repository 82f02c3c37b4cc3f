//! A search as the C calls hold it.

use crate::arena::{Entered, Lent, Tag};
use crate::report::{DEMON_RUNNING, demon_report};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::boltzmann::Trainer;
use demon_opt::quadratic::Replicas;
use demon_opt::rules::Rule;
use demon_opt::{Fixed, Problem, Report, Search, Solver, Stop, Verified};

pub(crate) type AnyProblem = &'static mut dyn Problem;

/// A search of any family.
pub(crate) enum AnySearch {
    Erased(&'static mut dyn Audited),
    /// The bounded demon in the small build. Having no vtable, it links only the methods that a program calls.
    #[cfg(feature = "small")]
    Small(&'static mut Solver<'static, AnyProblem, demon_opt::rules::Bounded>),
}

impl<S: Audited> From<&'static mut S> for AnySearch {
    #[inline(always)]
    fn from(search: &'static mut S) -> Self {
        Self::Erased(search)
    }
}

/// Evaluates `$call` for whichever `$search` is in `$any`.
macro_rules! either {
    ($any:expr, |$search:ident| $call:expr) => {
        match $any {
            AnySearch::Erased($search) => $call,
            #[cfg(feature = "small")]
            AnySearch::Small($search) => $call,
        }
    };
}

impl Search for AnySearch {
    #[inline(always)]
    fn run(&mut self, work: u32) -> Option<Stop> {
        either!(self, |search| search.run(work))
    }

    #[inline(always)]
    fn report(&self) -> Report {
        either!(self, |search| search.report())
    }

    fn set_progress(&mut self, progress: Fixed) {
        either!(self, |search| search.set_progress(progress));
    }

    fn cancel(&mut self) {
        either!(self, |search| search.cancel());
    }

    fn resume(&mut self) {
        either!(self, |search| search.resume());
    }
}

impl Audited for AnySearch {
    fn audit(&self, report: &mut demon_report) {
        either!(self, |search| search.audit(report));
    }

    fn is_infeasible(&self) -> bool {
        either!(self, |search| search.is_infeasible())
    }
}

pub(crate) trait Audited: Search {
    /// Corrects the report from the data as given. Being behind a pointer, it keeps
    /// floating point out of the programs that have none.
    fn audit(&self, _report: &mut demon_report) {}

    /// Whether its best solution violates a constraint, or it has stopped at a route with a forbidden leg.
    fn is_infeasible(&self) -> bool {
        false
    }
}

impl<A: Rule> Audited for Solver<'_, AnyProblem, A> {}
impl Audited for Replicas<'_> {}
impl Audited for Trainer<'_, '_> {}

impl<S: Search + 'static> Search for Lent<S> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.lend().run(work)
    }

    fn report(&self) -> Report {
        self.get().report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.lend().set_progress(progress);
    }

    fn cancel(&mut self) {
        self.lend().cancel();
    }

    fn resume(&mut self) {
        self.lend().resume();
    }
}

/// The tags of every family.
const SEARCHES: u32 = !(Tag::Sampler.bit() | Tag::Lattice.bit() | Tag::Machine.bit() | Tag::Kept.bit());

/// Enters a search with this tag, or any search.
#[inline(always)]
pub(crate) fn enter(solver: *const c_void, tag: Option<Tag>) -> Outcome<Entered<AnySearch>> {
    // SAFETY: an object with one of these tags is a `Running`, which starts with its search.
    unsafe { Entered::any(solver, tag.map_or(SEARCHES, |tag| tag.bit() & SEARCHES)) }
}

/// The best solution of a search whose costs or weights are rounded.
pub(crate) trait RealBest {
    /// Whether it meets the target, by the data as given.
    fn meets(&self, target: f64) -> bool;
    /// Corrects the report of a search that has stopped.
    fn audit(&self, report: &mut demon_report);

    /// Adds the problem's constant to the value of one that is running.
    fn add_offset(&self, _report: &mut demon_report) {}

    /// Whether the data as given show it to be infeasible, as a forbidden leg does.
    fn breaks_a_limit(&self) -> bool {
        false
    }
}

/// Such a search, which stops at its target only if that is really met.
pub(crate) struct Rounded<B, S = AnySearch> {
    search: S,
    best: B,
    target: f64,
}

impl<B: RealBest, S: Search> Rounded<B, S> {
    /// A search without a target never asks about it.
    pub fn new(search: S, best: B, target: f64) -> Self {
        let mut rounded = Self { search, best, target };
        rounded.run(0);
        rounded
    }
}

impl<B: RealBest, S: Search> Search for Rounded<B, S> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        let meets = |_: &_| self.best.meets(self.target);
        Verified::new(&mut self.search, meets).run(work)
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

impl<B: RealBest, S: Search> Audited for Rounded<B, S> {
    fn audit(&self, report: &mut demon_report) {
        if report.stop == DEMON_RUNNING { self.best.add_offset(report) } else { self.best.audit(report) }
    }

    fn is_infeasible(&self) -> bool {
        let report = self.search.report();
        !report.feasible || report.stop.is_some() && self.best.breaks_a_limit()
    }
}
