//! The calls for a fleet.

use super::problem::{self, demon_call, demon_fleet};
use crate::arena::Entered;
use crate::boundary::{assert_size, output, outputs};
use crate::family::{self, Running};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use demon_opt::fleet::{Timing, Trip};

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null. The report's value is
/// the plan's cost. With `DEMON_ERROR_INFEASIBLE` the plan is written too, and its calls name the stops that are unserved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_solve(
    problem: *const demon_fleet,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    calls: *mut demon_call,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (calls.cast(), capacity), report)
}

/// The bytes of workspace that are needed. Of the arrays it reads only `vehicles`; see also `DEMON_FLEET_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_workspace_size(
    problem: *const demon_fleet,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search, under any rule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_init(
    problem: *const demon_fleet,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A trial takes about ten
/// stops off their routes and puts them back. On firmware a unit puts back one, and elsewhere it is a trial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_fleet>(solver, work, stop)
}

/// Writes the best plan so far to `calls`, which has room for `capacity`: one for each place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_best(
    solver: *const demon_solver,
    calls: *mut demon_call,
    capacity: usize,
) -> demon_status {
    family::best::<demon_fleet>(solver, calls.cast(), capacity)
}

/// One route as a whole.
#[repr(C)]
pub struct demon_trip {
    /// From its start to its end.
    pub distance: f64,
    /// The vehicle's fixed cost, and its cost for that distance.
    pub cost: f64,
    /// When it starts: as early as it can without waiting any longer on the way.
    pub start: f64,
    /// When it ends.
    pub end: f64,
    /// What it has on board at its start.
    pub load: [f64; 4],
}
assert_size!(demon_trip, 64, 64);

/// What happens at one stop.
#[repr(C)]
pub struct demon_timing {
    /// When the vehicle gets there.
    pub arrival: f64,
    /// When service begins.
    pub start: f64,
    /// When it leaves.
    pub departure: f64,
    /// What it then has on board.
    pub load: [f64; 4],
}
assert_size!(demon_timing, 56, 56);

// The core has the same two structs.
const _: () = assert!(size_of::<demon_trip>() == size_of::<Trip>() && size_of::<demon_timing>() == size_of::<Timing>());

/// Drives any one route of `count` calls, by the data as given. `timings` has room for as many, or is null. If the route
/// breaks a limit on its loads or its times, all is written and the status is `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_trip(
    solver: *const demon_solver,
    calls: *const demon_call,
    count: usize,
    trip: *mut demon_trip,
    timings: *mut demon_timing,
) -> demon_status {
    status(|| {
        let (trip, running) = (output(trip.cast::<Trip>())?, Entered::<Running<demon_fleet>>::new(solver)?);
        let mut places =
            outputs(timings.cast::<Timing>(), count, if timings.is_null() { 0 } else { count })?.iter_mut();
        let note = |timing| places.next().into_iter().for_each(|place| *place = timing);
        let (driven, is_kept) = running.best.checker.get().trip(problem::calls(calls, count)?, note)?;
        trip.write(driven);
        ensure(is_kept, DEMON_ERROR_INFEASIBLE)
    })
}
