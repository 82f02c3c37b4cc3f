//! The `_explain` call of each family.

use super::explain;
use crate::constrained::demon_constrained;
use crate::continuous::demon_continuous;
use crate::custom::demon_custom;
use crate::fleet::problem::demon_fleet;
use crate::integer::demon_integer;
use crate::job::demon_job;
use crate::mixed::demon_mixed;
use crate::options::demon_options;
use crate::qap::demon_qap;
use crate::real_custom::demon_real_custom;
use crate::solver::demon_solver;
use crate::space::problem::demon_space;
use crate::spins::model::demon_model;
use crate::status::demon_status;
use crate::tour::route::demon_tour;
use core::ffi::{c_char, c_void};

/// Names the field for which `init` refuses these arguments, such as "options.rule" or "warm_start". Where the status says too
/// little, a colon and a hint follow. It is null if nothing is refused, and else static. Give it the `_init` or `_init_lean` that
/// you called, or `_init` for `_solve`. It calls that up to 30 times, so it is slow, and it ends any solver in the workspace.
/// A program that does not call it links none of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_tour_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_tour,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_tour,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_job,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_job,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_fleet_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_fleet,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_fleet,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_model,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_model,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_constrained,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_constrained,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_integer,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_integer,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_mixed,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_mixed,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_qap,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_qap,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_space,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_space,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_custom,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_real_custom_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_real_custom,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_real_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}

/// As `demon_tour_explain()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_explain(
    init: Option<
        unsafe extern "C" fn(
            *const demon_continuous,
            *const demon_options,
            *mut c_void,
            usize,
            *mut *mut demon_solver,
        ) -> demon_status,
    >,
    problem: *const demon_continuous,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
) -> *const c_char {
    explain(init, problem, options, (workspace, size))
}
