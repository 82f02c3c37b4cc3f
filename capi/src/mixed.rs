//! Constrained models whose values are doubles.

use crate::arena::Tag;
use crate::boundary::{array, assert_size, optional, sized};
use crate::constrained::{demon_constrained, write_violations};
use crate::family;
use crate::kind::Input;
use crate::options::demon_options;
use crate::report::demon_report;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::constrained::Model;
use demon_opt::internal::Bookmark;

/// A constrained model in which variables may be real, or have no bounds. An assignment has one `double` for each.
#[repr(C)]
pub struct demon_mixed {
    /// `sizeof(demon_mixed)`.
    pub size: u32,
    /// The objective and the constraints. Its own `bounds` and `warm_start` must be null.
    pub model: *const demon_constrained,
    /// The least and the greatest value of each variable, in pairs. They may be infinite. If null, they are 0 and 1.
    pub bounds: *const f64,
    /// For each variable, 1 if it is an integer and 0 if it is real. If null, all are integers.
    pub integrality: *const u8,
    /// An assignment to start from; may be null. The result is never worse.
    pub warm_start: *const f64,
}
assert_size!(demon_mixed, 20, 40; first 20, 40);

// SAFETY: no other type has this tag.
unsafe impl Input for demon_mixed {
    const TAG: Tag = Tag::Mixed;
    type Kind = Model<'static, f64>;

    #[inline(never)]
    fn read(given: *const Self, _bookmark: Bookmark<'_>) -> Outcome<Model<'static, f64>> {
        let place = &mut MaybeUninit::uninit();
        let given = sized(given, place)?;
        let inner = demon_constrained::read(given.model, Bookmark::NONE)?;
        ensure(inner.bounds.is_empty() && inner.warm_start.is_none(), DEMON_ERROR_OPTION_UNUSED)?;

        let mut model = Model::mixed(inner.variables);
        model.offset = inner.offset;
        model.linear = inner.linear;
        model.terms = inner.terms;
        model.constraints = inner.constraints;
        model.members = inner.members;
        model.coefficients = inner.coefficients;
        model.bounds = optional(given.bounds.cast(), inner.variables)?.unwrap_or_default();
        model.integrality = optional(given.integrality, inner.variables)?.unwrap_or_default();
        model.warm_start = optional(given.warm_start, inner.variables)?;
        Ok(model)
    }
}

/// As `demon_constrained_solve()`. With `DEMON_ERROR_UNBOUNDED`, the outputs are written too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_solve(
    model: *const demon_mixed,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    values: *mut f64,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(model, options, (workspace, size), (values, capacity), report)
}

/// The bytes of workspace that are needed. `DEMON_CONSTRAINED_WORKSPACE` is enough here too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_workspace_size(
    model: *const demon_mixed,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(model, options, size)
}

/// As `demon_constrained_init()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_init(
    model: *const demon_mixed,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(model, options, (workspace, size), solver)
}

/// As `demon_constrained_run()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_mixed>(solver, work, stop)
}

/// As `demon_constrained_best()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_best(
    solver: *const demon_solver,
    values: *mut f64,
    capacity: usize,
) -> demon_status {
    family::best::<demon_mixed>(solver, values, capacity)
}

/// As `demon_constrained_violations()`. In a constraint with a real variable, up to 10^-6 counts as zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_mixed_violations(
    model: *const demon_mixed,
    values: *const f64,
    count: usize,
    violations: *mut f64,
    capacity: usize,
) -> demon_status {
    status(|| write_violations(&demon_mixed::read(model, Bookmark::NONE)?, array(values, count)?, violations, capacity))
}
