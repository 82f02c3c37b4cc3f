//! Driving the search of a quadratic assignment.

use super::driven;
use super::driver::demon_driver;
use crate::options::demon_options;
use crate::qap::demon_qap;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_qap_best()` and `demon_get_report()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_drive(
    problem: *const demon_qap,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(problem, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_qap_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_drive_workspace_size(
    problem: *const demon_qap,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(problem, options, driver, size)
}
