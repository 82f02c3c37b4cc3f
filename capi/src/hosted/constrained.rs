//! Driving the search of a constrained model.

use super::driven;
use super::driver::demon_driver;
use crate::constrained::demon_constrained;
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_constrained_best()` and
/// `demon_get_report()` to read, also with `DEMON_ERROR_INFEASIBLE`. Until an assignment is feasible, the progress
/// has an infinite value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_drive(
    model: *const demon_constrained,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(model, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_constrained_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_drive_workspace_size(
    model: *const demon_constrained,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(model, options, driver, size)
}
