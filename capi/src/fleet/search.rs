//! The search of a fleet, as a family of C calls.

use super::problem::{self, demon_fleet};
use crate::arena::{Arena, Lent, Tag, bytes, room};
use crate::boundary::copy_out;
use crate::family::{Family, Running, Started};
use crate::numbers::real;
use crate::options::{demon_options, marker};
use crate::report::{DEMON_WARNING_INFEASIBLE, demon_report};
use crate::rules;
use crate::search::{AnySearch, RealBest, Rounded};
use crate::status::*;
use core::mem::MaybeUninit;
use demon_opt::fleet::{Call, Checker, Fleet, Routes};
use demon_opt::internal::Bookmark;
use demon_opt::{Error, Problem};

/// The best plan, and what checks it.
#[derive(Clone, Copy)]
pub(crate) struct BestPlan {
    /// A driven search leaves only the calls.
    pub routes: Option<Lent<Routes<'static>>>,
    pub calls: Lent<[Call]>,
    pub checker: Lent<Checker<'static>>,
}

impl BestPlan {
    pub const fn words(places: usize) -> usize {
        places * room::<Call>() + room::<Checker<'_>>() + Checker::words(places)
    }

    #[inline(never)]
    pub fn new(fleet: &Fleet<'static>, arena: &mut Arena) -> Outcome<Self> {
        let calls = Lent::new(arena.filled(fleet.places(), Call::default())?);
        let checker = Checker::new(fleet, arena.words(Checker::words(fleet.places()))?)?;
        Ok(Self { routes: None, calls, checker: Lent::new(arena.place(checker)?) })
    }

    fn plan(&self) -> Outcome<&[Call]> {
        if let Some(routes) = &self.routes {
            routes.lend().finish_reading();
            routes.get().best(self.calls.lend())?;
        }
        Ok(self.calls.get())
    }
}

impl RealBest for BestPlan {
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.checker.get().cost(self.plan().unwrap_or_default(), bookmark)
    }

    fn audit(&self, report: &mut demon_report) {
        // It may have stopped before it had read its warm start.
        if self.routes.is_some_and(|routes| routes.get().is_feasible()) {
            report.warnings &= !DEMON_WARNING_INFEASIBLE;
        }
    }

    /// The energy also counts the stops that are unserved.
    fn add_offset(&self, report: &mut demon_report) {
        self.routes.inspect(|routes| report.value = real(routes.get().cost(), report.scale));
    }

    /// The search's own integers keep every limit. Firmware has no time for a second opinion in doubles.
    fn breaks_a_limit(&self) -> bool {
        let is_kept = |plan| self.checker.lend().audit(plan).is_ok_and(|audit| audit.is_feasible);
        cfg!(not(target_os = "none")) && !self.plan().is_ok_and(is_kept)
    }
}

// Out of line, so that the options are not on the stack during set-up.
#[inline(never)]
fn start_solver(
    routes: Lent<Routes<'static>>,
    best: BestPlan,
    given: *const demon_options,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    let place = &mut MaybeUninit::uninit();
    let options = rules::with_default(given, place)?;
    let (target, scale) = (crate::judge::target(options)?, routes.get().scale());
    if let Some(cost) = target {
        options.set_target(routes.get().target(cost), scale);
    }
    let solver = rules::start(routes.lend(), options, scale, arena)?;
    Rounded::place(solver, best, target.unwrap_or(f64::INFINITY), arena)
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_fleet {
    const TAG: Tag = Tag::Fleet;
    type Entry = Call;
    type Best = BestPlan;

    fn entries(problem: *const Self) -> Outcome<usize> {
        Ok(problem::sizes(problem)?.0.places)
    }

    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize> {
        let (shape, words) = problem::sizes(problem)?;
        let fixed = room::<Routes<'_>>() + rules::WORDS + room::<Rounded<BestPlan>>();
        bytes::<Running<Self>>(&[
            words,
            fixed,
            options.level_count,
            Routes::words(&shape),
            BestPlan::words(shape.places),
        ])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let (fleet, routes) = marker(arena)?.build(arena, |arena, bookmark| {
            let (fleet, warm_start) = problem::read(problem, arena, bookmark)?;
            let words = arena.words_in_parts(Routes::words(&problem::sizes(problem)?.0), bookmark)?;
            Ok((fleet, Lent::new(Routes::unread_in(arena.reserve()?, fleet, warm_start, words, bookmark)?)))
        })?;
        let best = BestPlan { routes: Some(routes), ..BestPlan::new(fleet, arena)? };
        Ok((Running { search: start_solver(routes, best, options, arena)?, best }, routes.get().scale()))
    }

    fn write(best: &BestPlan, calls: *mut Call, capacity: usize) -> Outcome {
        copy_out(best.plan()?, calls, capacity)
    }
}
