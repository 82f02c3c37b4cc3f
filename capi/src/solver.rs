//! What every search can be asked, whatever its family.

use crate::arena::Entered;
use crate::boundary::SizedOutput;
use crate::report::{demon_report, describe};
use crate::search::{self, AnySearch, Audited};
use crate::status::*;
use demon_opt::{Fixed, Search};

/// A search, living in the caller's workspace.
pub struct demon_solver {}

pub(crate) fn enter(solver: *const demon_solver) -> Outcome<Entered<AnySearch>> {
    search::enter(solver.cast(), None)
}

// Out of line, so that the report is not on the stack during a search.
#[inline(never)]
pub(crate) fn write_report(solver: *const demon_solver, output: &SizedOutput<demon_report>) -> Outcome {
    let search = enter(solver)?;
    let mut report = describe(&search.report(), search.scale());
    search.audit(&mut report)?;
    output.write(&report);
    Ok(())
}

/// Says where the search stands. With a bookmark, the report of one that has stopped may be `DEMON_UNFINISHED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_get_report(solver: *const demon_solver, report: *mut demon_report) -> demon_status {
    status(|| write_report(solver, &SizedOutput::new(report)?))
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
