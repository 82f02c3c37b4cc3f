//! Driving the search of a constrained model whose values are doubles.

use super::driven;
use super::driver::demon_driver;
use crate::mixed::demon_mixed;
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;

/// As `demon_constrained_drive()`. It also leaves a solver with `DEMON_ERROR_UNBOUNDED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_drive(
    model: *const demon_mixed,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(model, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_mixed_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_drive_workspace_size(
    model: *const demon_mixed,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(model, options, driver, size)
}
