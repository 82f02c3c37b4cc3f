//! A search as the C calls hold it.

use crate::arena::{Arena, Entered, Lent, Tag};
use crate::bookmark::Marker;
use crate::options;
use crate::report::{DEMON_RUNNING, demon_report};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::boltzmann::Trainer;
use demon_opt::internal::Bookmark;
use demon_opt::quadratic::Replicas;
use demon_opt::rules::Rule;
use demon_opt::{Error, Fixed, Problem, Report, Search, Solver, Stop};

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
    fn audit(&self, report: &mut demon_report) -> Outcome {
        either!(self, |search| search.audit(report))
    }

    fn is_infeasible(&self) -> bool {
        either!(self, |search| search.is_infeasible())
    }
}

pub(crate) trait Audited: Search {
    /// Corrects the report from the data as given. Being behind a pointer, it keeps
    /// floating point out of the programs that have none.
    fn audit(&self, _report: &mut demon_report) -> Outcome {
        Ok(())
    }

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
const SEARCHES: u32 =
    !(Tag::Sampler.bit() | Tag::Lattice.bit() | Tag::Machine.bit() | Tag::Kept.bit() | Tag::Bookmark.bit());

/// Enters a search with this tag, or any search.
#[inline(always)]
pub(crate) fn enter(solver: *const c_void, tag: Option<Tag>) -> Outcome<Entered<AnySearch>> {
    // SAFETY: an object with one of these tags is a `Running`, which starts with its search.
    unsafe { Entered::any(solver, tag.map_or(SEARCHES, |tag| tag.bit() & SEARCHES)) }
}

/// The best solution of a search whose costs or weights are rounded.
pub(crate) trait RealBest {
    /// Whether its energy may be wrong. If not, it is never asked for its value.
    const IS_ROUNDED: bool = true;

    /// Its value by the data as given.
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error>;

    /// Corrects the rest of the report of a search that has stopped.
    fn audit(&self, _report: &mut demon_report) {}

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
    /// Whether that has been found to be met.
    is_met: bool,
    /// How the caller has stopped it. That takes effect if it goes on from its own target.
    halted: Option<Stop>,
    marker: Marker,
}

impl<B: RealBest + 'static, S: Search + 'static> Rounded<B, S> {
    /// A search without a target never asks about it.
    #[inline(always)]
    pub fn place(search: S, best: B, target: f64, arena: &mut Arena) -> Outcome<AnySearch> {
        let marker = if B::IS_ROUNDED { options::marker(arena)? } else { Marker::NONE };
        let rounded = arena.place(Self { search, best, target, is_met: false, halted: None, marker })?;
        Search::run(rounded, 0);
        Ok(rounded.into())
    }
}

impl<B: RealBest, S: Search> Rounded<B, S> {
    #[inline(always)]
    fn is_in_doubt(&self, stop: Option<Stop>) -> bool {
        B::IS_ROUNDED && stop == Some(Stop::Target) && !self.is_met
    }

    #[inline(never)]
    fn value(&self) -> Outcome<f64> {
        self.marker.call(self, |bookmark| Ok(self.best.value(bookmark)?))
    }
}

impl<B: RealBest, S: Search> Search for Rounded<B, S> {
    /// With a bookmark, each unit after the search's own target does a part of the measuring.
    fn run(&mut self, work: u32) -> Option<Stop> {
        let had_stopped = B::IS_ROUNDED && self.marker.is_set() && self.search.run(0).is_some();
        let stop = self.search.run(work);
        if !self.is_in_doubt(stop) {
            return stop;
        }
        let parts = if had_stopped { work } else { (!self.marker.is_set()).into() };
        self.is_met = (0..parts).find_map(|_| self.value().ok())? <= self.target;
        if !self.is_met {
            self.search.resume();
            match self.halted {
                Some(Stop::Deadline) => self.search.set_progress(Fixed::ONE),
                Some(_) => self.search.cancel(),
                None => {}
            }
        }
        self.search.run(0)
    }

    fn report(&self) -> Report {
        let mut report = self.search.report();
        report.stop = report.stop.filter(|&stop| !self.is_in_doubt(Some(stop)));
        report
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.halted = self.halted.or((progress >= Fixed::ONE).then_some(Stop::Deadline));
        self.search.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.halted.get_or_insert(Stop::Cancelled);
        self.search.cancel();
    }

    fn resume(&mut self) {
        self.search.resume();
    }
}

impl<B: RealBest, S: Search> Audited for Rounded<B, S> {
    fn audit(&self, report: &mut demon_report) -> Outcome {
        if report.stop == DEMON_RUNNING {
            self.best.add_offset(report);
        } else {
            if B::IS_ROUNDED {
                report.value = self.value()?;
            }
            self.best.audit(report);
        }
        Ok(())
    }

    fn is_infeasible(&self) -> bool {
        let report = self.search.report();
        !report.feasible || report.stop.is_some() && self.best.breaks_a_limit()
    }
}
