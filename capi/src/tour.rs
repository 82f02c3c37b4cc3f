//! Tours and routes.

use crate::arena::{Arena, Entered, Family, bytes, room};
use crate::boundary::{
    array, assert_size, exact, fixed, handle, is_set, optional, output, outputs, sized, sized_or_default,
};
use crate::costs::{AnyCosts, Kind, Source, demon_costs};
use crate::options::{Units, demon_options};
use crate::rules::{self, AnySearch};
use crate::solver::{self, demon_report, demon_solver};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Problem;
use demon_opt::tour::{City, Costs, Distance, MAX_CITIES, Route, ThreeOpt, Tour, Tuned, TwoOpt};

const TAG: u32 = 0x4d4f_5645;

/// Flag: the route ends at its last city, with no trip home.
pub const DEMON_TOUR_OPEN: u32 = 1;
/// Flag: the route starts at `start`.
pub const DEMON_TOUR_START: u32 = 2;
/// Flag: the open route ends at `end`.
pub const DEMON_TOUR_END: u32 = 4;
/// Flag: a table or callback is symmetric, which halves the workspace. A table is checked.
pub const DEMON_TOUR_SYMMETRIC: u32 = 8;

/// Cities to put in order. `cities`, `costs` and their data are needed; the rest may be zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_tour {
    /// `sizeof(demon_tour)`.
    pub size: u32,
    /// `DEMON_TOUR_*`.
    pub flags: u32,
    /// How far a distance or three-opt move may reach. The default is each city's 16 nearest.
    pub radius: f64,
    /// From a `demon_costs_*()` function.
    pub costs: *const demon_costs,
    /// What `costs` says; borrowed.
    pub data: *const c_void,
    /// For `demon_costs_real_points()`: the speed along each axis, which makes costs times.
    pub speeds: *const f64,
    /// For `demon_costs_callback()`. An answer must not change during a search.
    pub cost: Option<unsafe extern "C" fn(user: *mut c_void, from: u32, to: u32) -> i32>,
    /// Passed to `cost`.
    pub user: *mut c_void,
    /// From a `demon_moves_*()` function. The default is the tuned search.
    pub moves: *const demon_moves,
    /// An order of all the cities to start from. The result is never longer.
    pub warm_start: *const City,
    /// Pairs of cities that must be neighbours; with asymmetric costs, in the order given.
    pub fixed_edges: *const City,
    /// How many pairs there are in `fixed_edges`.
    pub fixed_edge_count: u32,
    /// At most `DEMON_MAX_CITIES`.
    pub cities: u32,
    /// For points: 2 or 3. The default is 2.
    pub dimensions: u32,
    /// For points: a `DEMON_METRIC_*`.
    pub metric: u32,
    /// With `DEMON_TOUR_START`, the first city.
    pub start: u32,
    /// With `DEMON_TOUR_END`, the last city.
    pub end: u32,
}
assert_size!(demon_tour, 72, 104);

impl demon_tour {
    #[inline(always)]
    unsafe fn route(&self) -> Outcome<Route<'static>> {
        ensure(self.flags < 16, DEMON_ERROR_CONSTANT)?;
        ensure(self.cities as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
        let (starts, ends) = (self.flags & DEMON_TOUR_START != 0, self.flags & DEMON_TOUR_END != 0);
        ensure((starts || self.start == 0) && (ends || self.end == 0), DEMON_ERROR_OPTION_UNUSED)?;
        ensure((self.start.max(self.end) as usize) < MAX_CITIES, DEMON_ERROR_INDEX)?;
        let mut route = Route::open(starts.then_some(self.start as City), ends.then_some(self.end as City));
        route.open = self.flags & DEMON_TOUR_OPEN != 0;
        route.fixed_edges = array(self.fixed_edges.cast(), self.fixed_edge_count as usize)?;
        route.warm_start = optional(self.warm_start, self.cities as usize)?;
        Ok(route)
    }
}

trait Tours: Problem + Tour {}
impl<T: Problem + Tour> Tours for T {}

/// The kind of move that a tour search makes.
pub struct demon_moves(#[allow(dead_code)] Moves);

#[repr(C)]
struct Moves {
    tag: u32,
    /// The words for the search itself, and for a problem of this many cities if its costs may be asymmetric.
    room: u16,
    has_radius: bool,
    words: fn(&demon_tour, bool) -> usize,
    build: unsafe fn(&demon_tour, AnyCosts, &'static mut [u64], &mut Arena) -> Outcome<*mut dyn Tours>,
}

macro_rules! moves {
    ($search:ident, $words:expr $(, $radius:ident)?) => {{
        unsafe fn build(tour: &demon_tour, costs: AnyCosts, words: &'static mut [u64], arena: &mut Arena) -> Outcome<*mut dyn Tours> {
            Ok(arena.reserve()?.write($search::new(costs, &tour.route()?, $($radius(tour, costs)?,)? words)?))
        }
        &const { demon_moves(Moves { tag: TAG, room: room::<$search<'_, AnyCosts>>() as u16, has_radius: !stringify!($($radius)?).is_empty(), words: $words, build }) }
    }};
}

fn radius(tour: &demon_tour, costs: AnyCosts) -> Outcome<Option<i32>> {
    ensure(tour.radius.is_sign_positive(), DEMON_ERROR_OPTION_VALUE)?;
    Ok(is_set(tour.radius).then_some(fixed(tour.radius, costs.scale())?.floor().min(i32::MAX.into()) as i32))
}

/// The tuned search: kicks repaired by deep local search. Only it takes open routes, fixed ends
/// and edges, and asymmetric costs.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_tuned() -> *const demon_moves {
    moves!(Tuned, |tour, directed| {
        let (cities, routed) = (tour.cities as usize, tour.flags & DEMON_TOUR_OPEN != 0 || tour.fixed_edge_count != 0);
        if directed { Tuned::words(2 * cities + 1, true) } else { Tuned::words(cities, routed) }
    })
}

/// Uniform 2-opt: the smallest search.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_uniform() -> *const demon_moves {
    moves!(TwoOpt, |tour, _| TwoOpt::words(tour.cities as usize))
}

/// 2-opt between cities within `radius`: the paper's Distance heuristic.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_distance() -> *const demon_moves {
    moves!(Distance, |tour, _| Distance::words(tour.cities as usize), radius)
}

/// 3-opt between cities within `radius`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_three_opt() -> *const demon_moves {
    moves!(ThreeOpt, |tour, _| ThreeOpt::words(tour.cities as usize), radius)
}

#[repr(C)]
struct State {
    search: AnySearch,
    /// The search borrows this, and is idle whenever it is read.
    tour: *const dyn Tours,
    costs: AnyCosts,
}

fn or_default(moves: *const demon_moves) -> *const demon_moves {
    if moves.is_null() { demon_moves_tuned() } else { moves }
}

#[inline(always)]
unsafe fn begin(problem: &demon_tour, options: &demon_options, arena: &mut Arena) -> Outcome<(State, i32)> {
    ensure(problem.cities as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
    let (moves, costs) = (handle(problem.moves.cast::<Moves>(), TAG)?, Source::of(problem)?.build(problem, arena)?);
    ensure(moves.has_radius || !is_set(problem.radius), DEMON_ERROR_OPTION_UNUSED)?;
    let words = arena.words((moves.words)(problem, !costs.symmetric()))?;
    let (tour, scale) = ((moves.build)(problem, costs, words, arena)?, costs.scale());
    // Each scaled cost may have been rounded up by a half.
    let units = Units { scale, slack: if scale == 0 { 0 } else { problem.cities / 2 + 1 } };
    Ok((State { search: rules::start(&mut *tour, options, units, arena)?, tour, costs }, scale))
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
        let (moves, source) = (handle(or_default(problem.moves).cast::<Moves>(), TAG)?, Source::of(problem)?);
        let directed = matches!(source.kind, Kind::Table | Kind::Callback) && problem.flags & DEMON_TOUR_SYMMETRIC == 0;
        let words = [
            source.words(problem.cities as usize),
            moves.room.into(),
            (moves.words)(problem, directed),
            rules::WORDS,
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
    status(|| {
        Arena::create(Family::Tour, (workspace, size), solver, |arena| {
            let problem = *sized(problem, &mut MaybeUninit::uninit())?;
            begin(&demon_tour { moves: or_default(problem.moves), ..problem }, &rules::with_default(options)?, arena)
        })
    })
}

/// As `demon_tour_init()`, but `moves` and `rule` must be named, so that the defaults are not linked,
/// and the structs must be those of this header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_init_lean(
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create(Family::Tour, (workspace, size), solver, |arena| begin(exact(problem)?, exact(options)?, arena))
    })
}

/// Does at most `work` units of work, each linear in the cities at worst, and writes `DEMON_RUNNING`
/// or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    solver::run(solver, Family::Tour, work, stop)
}

/// Writes the best order so far to `order`, which has room for `capacity` cities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_best(
    solver: *const demon_solver,
    order: *mut City,
    capacity: usize,
) -> demon_status {
    status(|| best(solver, order, capacity).map(drop))
}

unsafe fn best(solver: *const demon_solver, order: *mut City, capacity: usize) -> Outcome<&'static [City]> {
    let mut solver = Entered::new(solver, Family::Tour)?;
    let state = solver.state::<State>();
    let order = outputs(order, capacity, state.costs.cities())?;
    (*state.tour).best(order)?;
    Ok(order)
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
        output(length)?.write(measure(solver, array(order, count)?, flags)?);
        Ok(())
    })
}

unsafe fn measure(solver: *const demon_solver, order: &[City], flags: u32) -> Outcome<f64> {
    let mut solver = Entered::new(solver, Family::Tour)?;
    let costs = solver.state::<State>().costs;
    ensure(order.iter().all(|&city| (city as usize) < costs.cities()), DEMON_ERROR_INDEX)?;
    Ok(Costs::length(&costs, order, flags & DEMON_TOUR_OPEN != 0))
}

/// `_init`, `_run` to the end, and `_best`. `report` may be null.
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
        let place = &mut MaybeUninit::uninit();
        let &demon_tour { cities, flags, .. } = sized(problem, place)?;
        outputs(order, capacity, cities as usize)?;
        let init = |solver| demon_tour_init(problem, options, workspace, size, solver);
        solver::solve(report, init, |solver| measure(solver, best(solver, order, capacity)?, flags).map(Some))
    })
}
