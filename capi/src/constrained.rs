//! Models with constraints.

use crate::arena::Tag;
use crate::boundary::{array, assert_size, optional, outputs, sized};
use crate::family;
use crate::kind::Input;
use crate::options::demon_options;
use crate::report::demon_report;
use crate::solver::demon_solver;
use crate::spins::model::demon_term;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::constrained::{Constraint, Model, Value};
use demon_opt::internal::Bookmark;
use demon_opt::quadratic::{MAX_TERMS, MAX_VARIABLES};

/// A constraint that a feasible assignment must satisfy.
pub const DEMON_HARD: u32 = 0;
/// One that may be violated, which adds its `weight` times the violation to the energy.
pub const DEMON_SOFT: u32 = 1;
/// The same with the square of the violation.
pub const DEMON_SOFT_SQUARED: u32 = 2;

/// `lower <= sum of coefficient * variable <= upper`. It has the next `count` of its model's `members` and
/// `coefficients`. Zero is a bound like any other here, so give both.
#[repr(C)]
pub struct demon_constraint {
    /// `-INFINITY` if there is none.
    pub lower: f64,
    /// `INFINITY` if there is none.
    pub upper: f64,
    /// Of a soft constraint; not negative.
    pub weight: f64,
    /// How many members it has.
    pub count: u32,
    /// `DEMON_HARD`, `DEMON_SOFT` or `DEMON_SOFT_SQUARED`.
    pub kind: u32,
}
assert_size!(demon_constraint, 32, 32);
const _: () = assert!(size_of::<demon_constraint>() == size_of::<Constraint>());

/// A quadratic objective to minimise under linear constraints. Its arrays are borrowed, and may be null if they are
/// empty. An assignment has one `int32_t` for each variable.
#[repr(C)]
pub struct demon_constrained {
    /// `sizeof(demon_constrained)`.
    pub size: u32,
    /// At most 10,000,000.
    pub variables: u32,
    /// Added to every energy.
    pub offset: f64,
    /// The least and the greatest value of each variable, in pairs, within 10^9 of zero. If null, all are 0 or 1.
    pub bounds: *const i32,
    /// The weight of each variable in the objective; may be null.
    pub linear: *const f64,
    /// The weights of products, in any order. A term whose two variables are the same is a square.
    pub terms: *const demon_term,
    /// In the order in which they take their members.
    pub constraints: *const demon_constraint,
    /// The variables of one constraint after another.
    pub members: *const u32,
    /// One for each member.
    pub coefficients: *const f64,
    /// An assignment to start from; may be null. The result is never worse.
    pub warm_start: *const i32,
    /// How many `terms` there are.
    pub term_count: usize,
    /// How many `constraints` there are.
    pub constraint_count: usize,
    /// The sum of their counts.
    pub member_count: usize,
}
assert_size!(demon_constrained, 56, 96; first 56, 96);

// SAFETY: no other type has this tag.
unsafe impl Input for demon_constrained {
    const TAG: Tag = Tag::Constrained;
    type Kind = Model<'static>;

    #[inline(never)]
    fn read(given: *const Self, _bookmark: Bookmark<'_>) -> Outcome<Model<'static>> {
        let place = &mut MaybeUninit::uninit();
        let given = sized(given, place)?;
        let (variables, most) =
            (given.variables as usize, given.term_count.max(given.constraint_count).max(given.member_count));
        ensure(variables <= MAX_VARIABLES && most <= MAX_TERMS, DEMON_ERROR_TOO_LARGE)?;

        let mut model = Model::new(variables);
        model.offset = given.offset;
        model.bounds = optional(given.bounds.cast(), variables)?.unwrap_or_default();
        model.linear = optional(given.linear, variables)?.unwrap_or_default();
        model.terms = array(given.terms.cast(), given.term_count)?;
        model.constraints = array(given.constraints.cast(), given.constraint_count)?;
        model.members = array(given.members, given.member_count)?;
        model.coefficients = array(given.coefficients, given.member_count)?;
        model.warm_start = optional(given.warm_start, variables)?;
        Ok(model)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
/// With `DEMON_ERROR_INFEASIBLE`, the outputs are written all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_solve(
    model: *const demon_constrained,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    values: *mut i32,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(model, options, (workspace, size), (values, capacity), report)
}

/// The bytes of workspace that are needed. It reads only the counts; see also `DEMON_CONSTRAINED_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_workspace_size(
    model: *const demon_constrained,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(model, options, size)
}

/// Starts a search, which chooses its own penalties. Of the options it takes only the seed, the budget and the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_init(
    model: *const demon_constrained,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(model, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit is one move,
/// one pivot or on bare metal a stage of one, or one row or variable of presolve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_constrained>(solver, work, stop)
}

/// Writes the best assignment so far to `values`, which has room for `capacity`. If no feasible one has been found,
/// it writes the nearest, and the status is `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_best(
    solver: *const demon_solver,
    values: *mut i32,
    capacity: usize,
) -> demon_status {
    family::best::<demon_constrained>(solver, values, capacity)
}

/// Writes how far any assignment of `count` values violates each constraint: zero if it satisfies it. What rounding
/// explains counts as zero. `violations` has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_violations(
    model: *const demon_constrained,
    values: *const i32,
    count: usize,
    violations: *mut f64,
    capacity: usize,
) -> demon_status {
    status(|| {
        write_violations(&demon_constrained::read(model, Bookmark::NONE)?, array(values, count)?, violations, capacity)
    })
}

pub(crate) fn write_violations<V: Value>(
    model: &Model<'_, V>,
    values: &[V],
    violations: *mut f64,
    capacity: usize,
) -> Outcome {
    let measured = model.violations(values)?;
    let places = outputs(violations, capacity, model.constraints.len())?;
    places.iter_mut().zip(measured).for_each(|(place, violation)| *place = violation);
    Ok(())
}
