//! A bounded vector with the caller's objective.

use crate::arena::{Arena, Lent, Tag, bytes, room};
use crate::boundary::{array, assert_size, copy_out, optional, sized};
use crate::family::{self, Family, Running, Started};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::rules;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::continuous::{Generator, MAX_DIMENSIONS, Vector};

/// Ingber's steps: of every order of magnitude, reaching ever finer ones as the budget is spent.
pub const DEMON_GENERATOR_INGBER: u32 = 0;
/// Gaussian steps, whose width adapts.
pub const DEMON_GENERATOR_GAUSSIAN: u32 = 1;
/// Cauchy steps, with rare long jumps.
pub const DEMON_GENERATOR_CAUCHY: u32 = 2;

/// A function to minimise over a box. Coordinates and energies are fixed-point numbers in whatever
/// units the caller chooses. A trial is one evaluation, and set-up takes 17 more.
#[repr(C)]
pub struct demon_continuous {
    /// `sizeof(demon_continuous)`.
    pub size: u32,
    /// A `DEMON_GENERATOR_*`.
    pub generator: u32,
    /// The energy at `point`; `INT64_MAX` where the point is not allowed.
    pub objective: Option<unsafe extern "C" fn(user: *mut c_void, point: *const i64) -> i64>,
    /// Passed to `objective`.
    pub user: *mut c_void,
    /// The lowest and the highest value of each coordinate in turn, within 2^46 of zero; borrowed.
    pub bounds: *const i64,
    /// A point to start from. The default is the middle of the box.
    pub warm_start: *const i64,
    /// How many coordinates there are; at most 1,000,000.
    pub dimensions: u32,
    /// Unused: zero.
    pub reserved: u32,
}
assert_size!(demon_continuous, 32, 48; first 32, 48);

pub(crate) type AnyVector = Vector<'static, &'static mut dyn FnMut(&[i64]) -> i64>;

fn words(problem: &demon_continuous) -> Outcome<usize> {
    ensure(problem.dimensions as usize <= MAX_DIMENSIONS, DEMON_ERROR_TOO_LARGE)
        .map(|()| Vector::words(problem.dimensions as usize))
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_continuous {
    const TAG: Tag = Tag::Continuous;
    type Entry = i64;
    type Best = Lent<AnyVector>;

    fn entries(problem: *const Self) -> Outcome<usize> {
        Ok(sized(problem, &mut MaybeUninit::uninit())?.dimensions as usize)
    }

    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize> {
        let fixed = room::<[usize; 2]>() + room::<AnyVector>() + rules::WORDS;
        bytes::<Running<Self>>(&[fixed, words(sized(problem, &mut MaybeUninit::uninit())?)?, options.level_count])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (problem, options) = (sized(problem, places.0)?, rules::with_default(options, places.1)?);
        let generator =
            [Generator::Ingber, Generator::Gaussian, Generator::Cauchy].get(problem.generator as usize).copied();
        let generator = generator.filter(|_| problem.reserved == 0).ok_or(refusal(DEMON_ERROR_CONSTANT))?;

        let (objective, user) = (problem.objective.ok_or(refusal(DEMON_ERROR_NULL))?, problem.user);
        // SAFETY: the caller gave this callback and its user pointer together.
        let objective = arena.place(move |point: &[i64]| unsafe { objective(user, point.as_ptr()) })?;
        let words = arena.words(words(problem)?)?;
        let bounds = array(problem.bounds.cast(), problem.dimensions as usize)?;
        let start = optional(problem.warm_start, problem.dimensions as usize)?;

        let vector = Lent::new(arena.place(AnyVector::new(objective, bounds, generator, start, words)?)?);
        Ok((Running { search: rules::start(vector.lend(), options, 0, arena)?, best: vector }, 0))
    }

    fn write(vector: &Self::Best, point: *mut i64, capacity: usize) -> Outcome {
        copy_out(vector.get().best(), point, capacity)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_solve(
    problem: *const demon_continuous,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    point: *mut i64,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (point, capacity), report)
}

/// The bytes of workspace that are needed; `DEMON_CONTINUOUS_WORKSPACE(dimensions)` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_workspace_size(
    problem: *const demon_continuous,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_init(
    problem: *const demon_continuous,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Calls `objective` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_continuous>(solver, work, stop)
}

/// Writes the best point so far to `point`, which has room for `capacity` coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_continuous_best(
    solver: *const demon_solver,
    point: *mut i64,
    capacity: usize,
) -> demon_status {
    family::best::<demon_continuous>(solver, point, capacity)
}
