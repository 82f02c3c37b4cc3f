//! A search as the C calls hold it.

use crate::arena::{Entered, Family};
use crate::report::demon_report;
use crate::status::*;
use core::ffi::c_void;
use demon_opt::boltzmann::Trainer;
use demon_opt::quadratic::Replicas;
use demon_opt::rules::Rule;
use demon_opt::{Fixed, Problem, Report, Search, Solver, Stop, Verified};

pub(crate) type AnyProblem = &'static mut dyn Problem;

/// The state of every family of searches is a `repr(C)` struct that starts with one.
pub(crate) enum AnySearch {
    Erased(&'static mut dyn Audited),
    /// Having no vtable, it links only the methods that a program calls.
    #[cfg(feature = "small")]
    Small(&'static mut demon_opt::Small<AnyProblem>),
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

    fn has_failed(&self) -> bool {
        either!(self, |search| search.has_failed())
    }
}

pub(crate) trait Audited: Search {
    /// Corrects the report of a stopped search from the data as given. Being behind a pointer, it keeps
    /// floating point out of the programs that have none.
    fn audit(&self, _report: &mut demon_report) {}

    /// Whether it has stopped at a route with a forbidden leg.
    fn has_failed(&self) -> bool {
        false
    }
}

impl<A: Rule> Audited for Solver<'_, AnyProblem, A> {}
#[cfg(feature = "small")]
impl Audited for demon_opt::Small<AnyProblem> {}
impl Audited for Replicas<'_> {}
impl Audited for Trainer<'_, '_> {}

const SEARCHES: u32 = Family::Custom.bit()
    | Family::Tour.bit()
    | Family::Spins.bit()
    | Family::Continuous.bit()
    | Family::Trainer.bit()
    | Family::Constrained.bit()
    | Family::Qap.bit()
    | Family::Job.bit();

/// Enters a search of this family, or of any.
#[inline(always)]
pub(crate) fn enter(solver: *const c_void, family: Option<Family>) -> Outcome<Entered<AnySearch>> {
    // SAFETY: these families' states start with their search.
    unsafe { Entered::any(solver, family.map_or(SEARCHES, |family| family.bit() & SEARCHES)) }
}

/// The best solution of a search whose costs or weights are rounded.
pub(crate) trait RealBest {
    /// Whether it meets the target, by the data as given.
    fn meets(&self, target: f64) -> bool;
    fn audit(&self, report: &mut demon_report);

    fn has_forbidden_leg(&self) -> bool {
        false
    }
}

/// Such a search, which stops at its target only if that is really met.
pub(crate) struct Rounded<B> {
    search: AnySearch,
    best: B,
    target: f64,
}

impl<B: RealBest> Rounded<B> {
    /// A search without a target never asks about it.
    pub fn new(search: AnySearch, best: B, target: f64) -> Self {
        let mut rounded = Self { search, best, target };
        rounded.run(0);
        rounded
    }
}

impl<B: RealBest> Search for Rounded<B> {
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
}

impl<B: RealBest> Audited for Rounded<B> {
    fn audit(&self, report: &mut demon_report) {
        self.search.audit(report);
        self.best.audit(report);
    }

    fn has_failed(&self) -> bool {
        self.search.report().stop.is_some() && self.best.has_forbidden_leg()
    }
}
