//! Searching for a tour or a route.

use crate::arena::{Arena, Entered, Family, Lent, bytes};
use crate::boundary::{array, lean, output, outputs, sized, sized_or_default};
use crate::costs::Source;
use crate::measure::{self, BestRoute, State, Tours};
use crate::moves::{Moves, or_default};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::route::*;
use crate::rules;
use crate::search::Audited;
use crate::solver::{self, demon_solver};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::tour::{City, MAX_CITIES, Measure, Walk};

/// A problem that is ready for its solver.
struct Built {
    tour: Lent<dyn Tours>,
    route: BestRoute,
    source: &'static Source,
}

#[inline(always)]
fn build(problem: &demon_tour, arena: &mut Arena) -> Outcome<Built> {
    ensure(problem.cities as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
    let (moves, source) = (Moves::of(problem.moves)?, Source::of(problem)?);
    let costs = source.build(problem, arena)?;

    let words = arena.words((moves.words)(problem, !costs.symmetric()))?;
    let tour = Lent::new((moves.build)(problem, costs, words, arena)?);
    let order = tour.map(|tour| tour as *mut dyn Walk);
    Ok(Built { tour, route: BestRoute { order, costs, open: problem.flags & DEMON_TOUR_OPEN != 0 }, source })
}

#[inline(always)]
fn start(Built { tour, route, source }: &Built, options: &demon_options, arena: &mut Arena) -> Outcome<(State, i32)> {
    let search = match source.start_tour {
        Some(start) => start(*tour, route, options, arena),
        None => rules::start(tour.lend(), options, 0, arena),
    };
    Ok((State { search: search?, route: *route }, route.costs.scale()))
}

// Out of line, so that the copy of the options is not on the stack while the costs are read.
#[inline(never)]
fn start_with_defaults(built: &Built, options: *const demon_options, arena: &mut Arena) -> Outcome<(State, i32)> {
    start(built, rules::with_default(options, &mut MaybeUninit::uninit())?, arena)
}

#[inline(never)]
fn init(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: (*mut c_void, usize),
    solver: *mut *mut demon_solver,
) -> Outcome {
    Arena::create(workspace, solver, |arena| {
        let place = &mut MaybeUninit::uninit();
        let problem = sized(problem, place)?;
        problem.moves = or_default(problem.moves);
        start_with_defaults(&build(problem, arena)?, options, arena)
    })
}

/// `sizeof(demon_city)` in the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn demon_city_size() -> usize {
    size_of::<City>()
}

/// The bytes of workspace that are needed. It does not read `data`. For sizes at compile time, see
/// `DEMON_TOUR_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_workspace_size(
    problem: *const demon_tour,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    status(|| {
        let (place, levels) =
            (&mut MaybeUninit::uninit(), sized_or_default(options, &mut MaybeUninit::uninit())?.level_count);
        let problem = sized(problem, place)?;
        problem.route()?;
        let (moves, source) = (Moves::of(or_default(problem.moves))?, Source::of(problem)?);
        let words = [
            source.words(problem.cities as usize),
            moves.room.into(),
            (moves.words)(problem, source.may_be_asymmetric(problem)),
            rules::WORDS,
            if source.start_tour.is_some() { measure::WORDS } else { 0 },
            levels,
        ];
        output(size)?.write(bytes::<State>(&words)?);
        Ok(())
    })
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
    status(|| init(problem, options, (workspace, size), solver))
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
            let built = build(lean(problem, &mut MaybeUninit::uninit())?, arena)?;
            start(&built, lean(options, &mut MaybeUninit::uninit())?, arena)
        })
    })
}

/// Does at most `work` units of work, each linear in the cities at worst, and writes `DEMON_RUNNING`
/// or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    solver::run(solver, Family::Tour, work, stop)
}

/// Writes the best order so far to `order`, which has room for `capacity` cities. If the search has stopped and that
/// order has a forbidden leg, it is written all the same, and the status is `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_best(
    solver: *const demon_solver,
    order: *mut City,
    capacity: usize,
) -> demon_status {
    status(|| {
        let solver = Entered::<State>::new(solver)?;
        best(&solver, order, capacity)?;
        ensure(!solver.search.has_failed(), DEMON_ERROR_INFEASIBLE)
    })
}

fn best(state: &State, order: *mut City, capacity: usize) -> Outcome {
    let mut places = outputs(order, capacity, state.route.costs.cities())?.iter_mut();
    state.route.order.get().walk(&mut |city| places.next().into_iter().for_each(|place| *place = city));
    Ok(())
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
        let (count, solver) = (output(count)?, Entered::<State>::new(solver)?);
        let mut places = outputs(legs.cast::<[u32; 2]>(), capacity, capacity)?.iter_mut();
        let count = count.write(0);
        solver.route.measure().forbidden_legs(&mut |from, to| {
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
        let (length, order, solver) = (output(length)?, array(order, count)?, Entered::<State>::new(solver)?);
        let costs = solver.route.costs;
        ensure(order.iter().all(|&city| (city as usize) < costs.cities()), DEMON_ERROR_INDEX)?;
        length.write(Measure::new(costs, &order, flags & DEMON_TOUR_OPEN != 0).length());
        Ok(())
    })
}

/// `_init`, `_run` to the end, and `_best`. `report` may be null. With `DEMON_ERROR_INFEASIBLE` both are written too.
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
    status(|| {
        outputs(order, capacity, count_cities(problem)?)?;
        let init = |solver| init(problem, options, (workspace, size), solver);
        let mut is_feasible = false;
        solver::solve(report, init, |solver, report| {
            is_feasible = report.forbidden_legs == 0;
            best(&*Entered::new(solver)?, order, capacity)
        })?;
        ensure(is_feasible, DEMON_ERROR_INFEASIBLE)
    })
}

// Out of line, so that the copy is off the stack during the search.
#[inline(never)]
fn count_cities(problem: *const demon_tour) -> Outcome<usize> {
    Ok(sized(problem, &mut MaybeUninit::uninit())?.cities as usize)
}
