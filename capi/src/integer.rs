//! Linear models in integers, for firmware.

use crate::arena::{Arena, Lent, Tag, bytes, room};
use crate::boundary::{array, assert_size, copy_out, optional, sized};
use crate::family::{self, Family, Running, Started};
use crate::options::{demon_options, plain_scaled};
use crate::report::demon_report;
use crate::search::Audited;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Options;
use demon_opt::constrained::{IntegerConstraint, IntegerModel, IntegerSearch};

/// As `demon_constraint`, in integers. No sum may be able to reach 2^30 in size.
#[repr(C)]
pub struct demon_integer_constraint {
    /// `INT32_MIN` if there is none.
    pub lower: i32,
    /// `INT32_MAX` if there is none.
    pub upper: i32,
    /// Of a soft constraint.
    pub weight: u32,
    /// How many members it has.
    pub count: u16,
    /// `DEMON_HARD`, `DEMON_SOFT` or `DEMON_SOFT_SQUARED`.
    pub kind: u16,
}
assert_size!(demon_integer_constraint, 16, 16);
const _: () = assert!(size_of::<demon_integer_constraint>() == size_of::<IntegerConstraint>());

/// A linear objective to minimise under linear constraints, in integers. Its arrays are searched where they lie, so they can
/// stay in flash, and may be null if they are empty. An assignment has one `int16_t` for each variable. `demon lp --header`
/// writes one from a file.
#[repr(C)]
pub struct demon_integer {
    /// `sizeof(demon_integer)`.
    pub size: u32,
    /// At most 65,535, as are the next two.
    pub variables: u32,
    /// How many `constraints` there are.
    pub constraint_count: u32,
    /// The sum of their counts.
    pub member_count: u32,
    /// The least and the greatest value of each variable, in pairs. If null, all are 0 or 1.
    pub bounds: *const i16,
    /// The weight of each variable in the objective; may be null.
    pub linear: *const i32,
    /// In the order in which they take their members.
    pub constraints: *const demon_integer_constraint,
    /// The variables of one constraint after another. The search is a little better if the cheapest of each come first.
    pub members: *const u16,
    /// One for each member.
    pub coefficients: *const i32,
    /// An assignment to start from; may be null. The result is never worse.
    pub warm_start: *const i16,
    /// Added to every energy.
    pub offset: i32,
}
assert_size!(demon_integer, 44, 72; first 44, 72);

#[inline(never)]
fn read(given: *const demon_integer) -> Outcome<IntegerModel<'static>> {
    let place = &mut MaybeUninit::uninit();
    let given = sized(given, place)?;
    ensure((given.variables | given.constraint_count | given.member_count) >> 16 == 0, DEMON_ERROR_TOO_LARGE)?;
    let (variables, members) = (given.variables as usize, given.member_count as usize);
    let mut model = IntegerModel::new(variables);
    model.offset = given.offset;
    model.bounds = optional(given.bounds.cast(), variables)?.unwrap_or_default();
    model.linear = optional(given.linear, variables)?.unwrap_or_default();
    model.constraints = array(given.constraints.cast(), given.constraint_count as usize)?;
    model.members = array(given.members, members)?;
    model.coefficients = array(given.coefficients, members)?;
    model.warm_start = optional(given.warm_start, variables)?;
    Ok(model)
}

impl Audited for IntegerSearch<'_> {
    fn is_infeasible(&self) -> bool {
        !self.standing().1
    }
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_integer {
    const TAG: Tag = Tag::Integer;
    type Entry = i16;
    type Best = Lent<IntegerSearch<'static>>;

    fn entries(model: *const Self) -> Outcome<usize> {
        Ok(read(model)?.variables)
    }

    fn bytes(model: *const Self, _options: &demon_options) -> Outcome<usize> {
        bytes::<Running<Self>>(&[room::<IntegerSearch<'_>>(), IntegerSearch::words_for(&read(model)?)])
    }

    #[inline(always)]
    fn start(model: *const Self, given: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let (model, mut options) = (read(model)?, Options::default());
        plain_scaled(given, 0, &mut options)?;
        let words = arena.words(IntegerSearch::words_for(&model))?;
        let best = Lent::new(IntegerSearch::new_in(arena.reserve()?, &model, &options, words)?);
        Ok((Running { search: best.lend().into(), best }, 0))
    }

    fn write(search: &Self::Best, values: *mut i16, capacity: usize) -> Outcome {
        copy_out(search.get().best(), values, capacity)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
/// With `DEMON_ERROR_INFEASIBLE`, the outputs are written all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_solve(
    model: *const demon_integer,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    values: *mut i16,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(model, options, (workspace, size), (values, capacity), report)
}

/// The bytes of workspace that are needed. It reads only the counts; see also `DEMON_INTEGER_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_workspace_size(
    model: *const demon_integer,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(model, options, size)
}

/// Starts a search, which needs no floating point. Of the options it takes only the seed, the budget and the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_init(
    model: *const demon_integer,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(model, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit is one move, or on
/// firmware one step of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_integer>(solver, work, stop)
}

/// Writes the best assignment so far to `values`, which has room for `capacity`. If no feasible one has been found,
/// it writes the nearest, and the status is `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_integer_best(
    solver: *const demon_solver,
    values: *mut i16,
    capacity: usize,
) -> demon_status {
    family::best::<demon_integer>(solver, values, capacity)
}
