//! What every search can be asked, whatever its family.

use crate::arena::{Entered, Family};
use crate::boundary::{SizedOutput, output};
use crate::report::{DEMON_RUNNING, demon_report, describe};
use crate::search::{self, AnySearch, Audited};
use crate::status::*;
use demon_opt::{Fixed, Search};

/// A search, living in the caller's workspace.
pub struct demon_solver {}

pub(crate) fn enter(solver: *const demon_solver) -> Outcome<Entered<AnySearch>> {
    search::enter(solver.cast(), None)
}

/// The body of each family's `_run`.
#[inline(always)]
pub(crate) fn run(solver: *mut demon_solver, family: Family, work: u32, stop: *mut u32) -> demon_status {
    code(run_slice(solver, work, stop, family))
}

#[inline(always)]
fn run_slice(solver: *mut demon_solver, work: u32, stop: *mut u32, family: Family) -> Outcome {
    let (stop, mut search) = (output(stop)?, search::enter(solver.cast(), Some(family))?);
    stop.write(search.run(work).map_or(DEMON_RUNNING, |stop| stop as u32));
    Ok(())
}

/// The body of each family's `_solve`. `best` writes the solution, and may correct the report.
pub(crate) fn solve(
    report: *mut demon_report,
    init: impl FnOnce(*mut *mut demon_solver) -> Outcome,
    best: impl FnOnce(*mut demon_solver, &mut demon_report) -> Outcome,
) -> Outcome {
    let report = (!report.is_null()).then(|| SizedOutput::new(report)).transpose()?;
    let mut solver = core::ptr::null_mut();
    init(&raw mut solver)?;
    run_to_end(solver)?;
    conclude(solver, report, best)
}

// These three are out of line, so that their temporaries are not on the stack during set-up or the search.
#[inline(never)]
fn is_paced(search: &AnySearch) -> bool {
    search.report().budget == u64::MAX
}

#[inline(never)]
fn run_to_end(solver: *mut demon_solver) -> Outcome {
    let mut search = enter(solver)?;
    // Nobody could pace it from here.
    ensure(!is_paced(&search), DEMON_ERROR_OPTION_UNUSED)?;
    while search.run(u32::MAX).is_none() {}
    Ok(())
}

#[inline(never)]
fn conclude(
    solver: *mut demon_solver,
    report: Option<SizedOutput<demon_report>>,
    best: impl FnOnce(*mut demon_solver, &mut demon_report) -> Outcome,
) -> Outcome {
    let mut result = audited(&enter(solver)?);
    best(solver, &mut result)?;
    report.inspect(|report| report.write(&result));
    Ok(())
}

#[inline(always)]
fn audited(search: &Entered<AnySearch>) -> demon_report {
    let mut report = describe(&search.report(), search.scale());
    if report.stop != DEMON_RUNNING {
        search.audit(&mut report);
    }
    report
}

/// Says where the search stands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_get_report(solver: *const demon_solver, report: *mut demon_report) -> demon_status {
    status(|| {
        SizedOutput::new(report)?.write(&audited(&enter(solver)?));
        Ok(())
    })
}

/// Says that `spent` of the caller's `total` time has passed, in any unit, so that the schedule
/// keeps pace. When all is spent, the search stops with `DEMON_STOP_DEADLINE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_set_progress(solver: *mut demon_solver, spent: u64, total: u64) -> demon_status {
    status(|| enter(solver).map(|mut solver| solver.set_progress(Fixed::fraction(spent, total))))
}

/// Stops the search with `DEMON_STOP_CANCELLED`. Call it between slices, and not from another thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_cancel(solver: *mut demon_solver) -> demon_status {
    status(|| enter(solver).map(|mut solver| solver.cancel()))
}
