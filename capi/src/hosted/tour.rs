//! Driving a route search.

use super::driven::{self, Driven, Ended};
use super::driver::{Call, DEMON_DRIVER_THREAD_SAFE, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, Lent, bytes, room, words_for};
use crate::boundary::sized;
use crate::family::Running;
use crate::options::demon_options;
use crate::shared::Shared;
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::costs::{self, Source};
use crate::tour::measure::{self, BestRoute, Keeper};
use crate::tour::moves::{Kind, Moves, or_default, radius};
use crate::tour::route::demon_tour;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::{Driver, TourSearch};
use demon_opt::tour::{City, Walk};

/// The search for `problem`, as far as it is known before the costs are read.
fn outline(problem: &demon_tour, options: &demon_options, radius: Option<i32>) -> Outcome<TourSearch<'static>> {
    let mut search = TourSearch::default();
    search.route = problem.route()?;
    search.settings = settings::outline(options)?;
    search.moves = match Moves::of(or_default(problem.moves))?.kind {
        Kind::Tuned if problem.moves.is_null() => demon_host::Moves::Auto,
        Kind::Tuned => demon_host::Moves::Tuned,
        Kind::TwoOpt => demon_host::Moves::Uniform,
        Kind::Distance => demon_host::Moves::Distance(radius),
        Kind::ThreeOpt => demon_host::Moves::ThreeOpt(radius),
    };
    Ok(search)
}

impl Driven for demon_tour {
    fn drive_bytes(problem: *const Self, options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        let place = &mut MaybeUninit::uninit();
        let problem = sized(problem, place)?;
        let search = outline(problem, options, None)?;
        let (source, cities) = (Source::of(problem)?, problem.cities as usize);
        bytes::<Running<Self>>(&[
            source.words(cities),
            options.level_count,
            words_for::<City>(cities) + room::<&[City]>() + room::<Finished>() + measure::WORDS,
            // Fitting a table borrows the search's words, and this much more.
            Moves::of(or_default(problem.moves))?.room.into(),
            search.words(cities, !source.may_be_asymmetric(problem), driver)?,
        ])
    }

    fn drive(problem: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let place = &mut MaybeUninit::uninit();
        let problem = &*sized(problem, place)?;
        // Refuse what can be refused before the costs are read.
        outline(problem, options, None)?;
        let (source, moves) = (Source::of(problem)?, Moves::of(or_default(problem.moves))?);
        moves.kind.check_radius(problem)?;
        let mut driver = call.driver(0)?;
        if source.kind == costs::Kind::Callback {
            let may_share = call.given.flags & DEMON_DRIVER_THREAD_SAFE != 0;
            ensure(may_share || call.given.threads <= 1, DEMON_ERROR_NOT_THREAD_SAFE)?;
            if !call.given.cancel.is_null() {
                driver = driver.cancel_at_once();
            }
        }

        let costs = source.build(&demon_tour { moves: or_default(problem.moves), ..*problem }, arena)?;
        let is_real = source.real.is_some();
        let mut search = outline(problem, options, radius(problem, costs)?)?;
        search.settings = settings::convert(options, costs.scale(), is_real, arena)?;

        let order = arena.zeros::<City>(costs.cities())?;
        let places = (arena.reserve::<&[City]>()?, arena.reserve()?);
        let workspace = arena.scratch(search.words(costs.cities(), costs.symmetric(), &driver)?)?;
        let (outcome, value) = search.solve_in(&Shared(costs), driver, workspace, order)?;

        let order = Lent::new(places.0.write(order) as &mut dyn Walk);
        let route = BestRoute { order, costs, open: search.route.open, keeper: Keeper::Other };
        let finished = places.1.write(Finished { report: outcome.report, value }).into();
        let search = measure::checked(finished, route, is_real, options.target, arena)?;
        Ok((Running { search, best: route }, outcome))
    }
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_tour_best()`, `demon_get_report()`
/// and the rest to read, also with `DEMON_ERROR_INFEASIBLE`, which says that the route has a forbidden leg.
/// With no `moves`, `rule` or level it chooses the method, as the command does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_drive(
    problem: *const demon_tour,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(problem, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_tour_drive()` needs with these same arguments. It does not read `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_drive_workspace_size(
    problem: *const demon_tour,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(problem, options, driver, size)
}
