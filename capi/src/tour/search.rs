//! Searching for a tour or a route.

use super::costs::Source;
use super::measure::{self, BestRoute, Keeper, Tours};
use super::moves::{Kind, Moves, or_default};
use super::route::*;
use crate::arena::{Arena, Entered, Lent, Tag, bytes};
use crate::boundary::{array, lean, output, outputs, sized};
use crate::family::{self, Family, Running, Started};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::rules;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::tour::{City, MAX_CITIES, Measure, Walk};

/// A problem that is ready for its solver.
pub(crate) struct Built {
    pub tour: Lent<dyn Tours>,
    pub route: BestRoute,
    pub source: &'static Source,
}

#[inline(always)]
fn build(problem: &demon_tour, arena: &mut Arena) -> Outcome<Built> {
    ensure(problem.cities as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
    let (moves, source) = (Moves::of(problem.moves)?, Source::of(problem)?);
    let costs = source.build(problem, arena)?;

    let words = arena.words((moves.words)(problem, !costs.symmetric()))?;
    let tour = Lent::new((moves.build)(problem, costs, words, arena)?);
    let order = tour.map(|tour| tour as *mut dyn Walk);
    let keeper = if moves.kind == Kind::Tuned { Keeper::First } else { Keeper::Other };
    Ok(Built { tour, route: BestRoute { order, costs, open: problem.flags & DEMON_TOUR_OPEN != 0, keeper }, source })
}

#[inline(always)]
fn start(
    Built { tour, route, source }: &Built,
    options: &demon_options,
    arena: &mut Arena,
) -> Outcome<Started<demon_tour>> {
    let search = match source.start_tour {
        Some(start) => start(*tour, route, options, arena),
        None => rules::start(tour.lend(), options, 0, arena),
    };
    Ok((Running { search: search?, best: *route }, route.costs.scale()))
}

// Out of line, so that the copy of the options is not on the stack while the costs are read.
#[inline(never)]
pub(crate) fn start_with_defaults(
    built: &Built,
    options: *const demon_options,
    arena: &mut Arena,
) -> Outcome<Started<demon_tour>> {
    start(built, rules::with_default(options, &mut MaybeUninit::uninit())?, arena)
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_tour {
    const TAG: Tag = Tag::Tour;
    type Entry = City;
    type Best = BestRoute;

    fn entries(problem: *const Self) -> Outcome<usize> {
        Ok(sized(problem, &mut MaybeUninit::uninit())?.cities as usize)
    }

    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize> {
        let place = &mut MaybeUninit::uninit();
        let problem = sized(problem, place)?;
        problem.route()?;
        let (moves, source) = (Moves::of(or_default(problem.moves))?, Source::of(problem)?);
        bytes::<Running<Self>>(&[
            source.words(problem.cities as usize),
            moves.room.into(),
            (moves.words)(problem, source.may_be_asymmetric(problem)),
            rules::WORDS,
            if source.start_tour.is_some() { measure::WORDS } else { 0 },
            options.level_count,
        ])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let place = &mut MaybeUninit::uninit();
        let problem = sized(problem, place)?;
        problem.moves = or_default(problem.moves);
        start_with_defaults(&build(problem, arena)?, options, arena)
    }

    fn write(route: &BestRoute, order: *mut City, capacity: usize) -> Outcome {
        let mut places = outputs(order, capacity, route.costs.cities())?.iter_mut();
        route.order.get().walk(&mut |city| places.next().into_iter().for_each(|place| *place = city));
        Ok(())
    }
}

/// Finds a short route, and writes it to `order`, which has room for `capacity` cities. It is `_init`, `_run` and `_best`
/// in one call. `options` and `report` may be null. With `DEMON_ERROR_INFEASIBLE`, the outputs are written all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_solve(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    order: *mut City,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (order, capacity), report)
}

/// The bytes of workspace that are needed. It does not read `data`. For sizes at compile time, see
/// `DEMON_TOUR_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_workspace_size(
    problem: *const demon_tour,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search at the warm start, or else at the input order. It reads `data` once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_init(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
/// A unit is at worst linear in the cities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_tour>(solver, work, stop)
}

/// Writes the best order so far to `order`, which has room for `capacity` cities. If the search has stopped and that
/// order has a forbidden leg, it is written all the same, and the status is `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_best(
    solver: *const demon_solver,
    order: *mut City,
    capacity: usize,
) -> demon_status {
    family::best::<demon_tour>(solver, order, capacity)
}

/// As `demon_tour_init()`, but `moves` and `rule` must be named, so that the defaults are not linked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_init_lean(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), solver, |arena| {
            arena.options = options.cast();
            let built = build(lean(problem, &mut MaybeUninit::uninit())?, arena)?;
            start(&built, lean(options, &mut MaybeUninit::uninit())?, arena)
        })
    })
}

/// Writes to `count` how many legs of the best route so far are forbidden, and to `legs` the two
/// cities of each, for at most `capacity` legs. A leg is forbidden if its cost is infinite. In a table or
/// a callback, so is one whose cost stands in for infinity: at least 999,999, and about 100 times any lower cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_forbidden_legs(
    solver: *const demon_solver,
    legs: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> demon_status {
    status(|| {
        let (count, solver) = (output(count)?, Entered::<Running<demon_tour>>::new(solver)?);
        let mut places = outputs(legs.cast::<[u32; 2]>(), capacity, capacity)?.iter_mut();
        let count = count.write(0);
        solver.best.measure().forbidden_legs(&mut |from, to| {
            *count += 1;
            places.next().into_iter().for_each(|place| *place = [from as _, to as _]);
        });
        Ok(())
    })
}

/// Writes the length of any `order` of `count` cities in the problem's own units, without rounding.
/// Of `flags`, only `DEMON_TOUR_OPEN` counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_length(
    solver: *const demon_solver,
    order: *const City,
    count: usize,
    flags: u32,
    length: *mut f64,
) -> demon_status {
    status(|| {
        let (length, order, solver) =
            (output(length)?, array(order, count)?, Entered::<Running<demon_tour>>::new(solver)?);
        let costs = solver.best.costs;
        ensure(order.iter().all(|&city| (city as usize) < costs.cities()), DEMON_ERROR_INDEX)?;
        length.write(Measure::new(costs, &order, flags & DEMON_TOUR_OPEN != 0).length());
        Ok(())
    })
}

/// `sizeof(demon_city)` in the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn demon_city_size() -> usize {
    size_of::<City>()
}
