//! Driving the search of a fleet.

use super::driven::{self, Driven, Ended};
use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, bytes, room};
use crate::family::Running;
use crate::fleet::problem::{self, demon_fleet};
use crate::fleet::search::BestPlan;
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use demon_host::{Driver, FleetSearch};
use demon_opt::fleet::Routes;
use demon_opt::internal::Bookmark;

impl Driven for demon_fleet {
    fn drive_bytes(problem: *const Self, options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        let (shape, words) = problem::sizes(problem)?;
        let searches = demon_host::internal::words(Routes::words(&shape), driver)?;
        bytes::<Running<Self>>(&[
            words,
            options.level_count,
            room::<Finished>(),
            BestPlan::words(shape.places),
            searches,
        ])
    }

    fn drive(problem: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let (fleet, warm_start) = problem::read(problem, arena, Bookmark::NONE)?;
        let (best, place, driver) = (BestPlan::new(fleet, arena)?, arena.reserve()?, call.driver(0)?);
        let mut search = FleetSearch::default();
        search.warm_start = warm_start;
        search.settings = settings::convert(options, Routes::scale_of(fleet), true, arena)?;
        let words = demon_host::internal::words(Routes::words(&problem::sizes(problem)?.0), &driver)?;
        let found = search.solve_in(fleet, arena.scratch(words)?, driver)?;
        best.calls.lend().copy_from_slice(&found.plan);
        let search = place.write(Finished { report: found.outcome.report, value: found.audit.cost }).into();
        Ok((Running { search, best }, found.outcome))
    }
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_fleet_best()`, `demon_fleet_trip()` and
/// `demon_get_report()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_drive(
    problem: *const demon_fleet,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(problem, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_fleet_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_drive_workspace_size(
    problem: *const demon_fleet,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(problem, options, driver, size)
}
