//! The calls that every family of searches has, written once. The exported functions only name their family.

use crate::arena::{Arena, Entered, Object, Tag};
use crate::boundary::{SizedOutput, output, outputs, sized_or_default};
use crate::options::demon_options;
use crate::report::{DEMON_RUNNING, DEMON_STOP_WRONG_DELTA, demon_report};
use crate::search::{self, AnySearch, Audited};
use crate::solver::{self, demon_solver};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::{Search, Stop};

/// The C struct that describes a problem.
///
/// # Safety
/// No other type has the same tag.
pub(crate) unsafe trait Family: Sized + 'static {
    const TAG: Tag;
    /// A solution is a list of these.
    type Entry: 'static;
    /// What its best solution is read from.
    type Best: 'static;

    /// How many entries a solution has.
    fn entries(problem: *const Self) -> Outcome<usize>;

    /// The bytes of its workspace.
    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize>;

    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>>;

    fn write(best: &Self::Best, entries: *mut Self::Entry, capacity: usize) -> Outcome;
}

/// A search in its workspace.
#[repr(C)]
pub(crate) struct Running<F: Family> {
    pub search: AnySearch,
    pub best: F::Best,
}

// SAFETY: the family promises it.
unsafe impl<F: Family> Object for Running<F> {
    const TAG: Tag = F::TAG;
}

/// A search, and its scale: energies are the caller's units times `2^scale`.
pub(crate) type Started<F> = (Running<F>, i32);

/// A workspace and its bytes.
pub(crate) type Workspace = (*mut c_void, usize);

#[inline(always)]
pub(crate) fn workspace_size<F: Family>(
    problem: *const F,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    status(|| {
        output(size)?.write(F::bytes(problem, sized_or_default(options, &mut MaybeUninit::uninit())?)?);
        Ok(())
    })
}

#[inline(always)]
pub(crate) fn init<F: Family>(
    problem: *const F,
    options: *const demon_options,
    workspace: Workspace,
    solver: *mut *mut demon_solver,
) -> demon_status {
    code(create(problem, (options, options), workspace, solver))
}

/// The call is made in parts if the options that are `marked` have a bookmark.
#[inline(never)]
fn create<F: Family>(
    problem: *const F,
    (options, marked): (*const demon_options, *const demon_options),
    workspace: Workspace,
    solver: *mut *mut demon_solver,
) -> Outcome {
    Arena::create(workspace, solver, |arena| {
        arena.options = marked.cast();
        F::start(problem, options, arena)
    })
}

#[inline(always)]
pub(crate) fn run<F: Family>(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    status(|| {
        let (stop, mut search) = (output(stop)?, search::enter(solver.cast(), Some(F::TAG))?);
        let stop = *stop.write(search.run(work).map_or(DEMON_RUNNING, |stop| stop as u32));
        ensure(stop != DEMON_STOP_WRONG_DELTA, DEMON_ERROR_WRONG_DELTA)
    })
}

#[inline(always)]
pub(crate) fn best<F: Family>(solver: *const demon_solver, entries: *mut F::Entry, capacity: usize) -> demon_status {
    code(write_best::<F>(solver, entries, capacity))
}

fn write_best<F: Family>(solver: *const demon_solver, entries: *mut F::Entry, capacity: usize) -> Outcome {
    let running = Entered::<Running<F>>::new(solver)?;
    F::write(&running.best, entries, capacity)?;
    verdict(&running)
}

/// Fails if the best solution is of no use.
pub(crate) fn verdict<F: Family>(Running { search, .. }: &Running<F>) -> Outcome {
    // Only a mixed model can be unbounded, so firmware with another family need not link the report.
    ensure(F::TAG != Tag::Mixed || search.report().stop != Some(Stop::Unbounded), DEMON_ERROR_UNBOUNDED)?;
    ensure(!search.is_infeasible(), DEMON_ERROR_INFEASIBLE)
}

#[inline(always)]
pub(crate) fn solve<F: Family>(
    problem: *const F,
    options: *const demon_options,
    workspace: Workspace,
    (entries, capacity): (*mut F::Entry, usize),
    report: *mut demon_report,
) -> demon_status {
    status(|| {
        outputs(entries, capacity, count_entries(problem)?)?;
        let report = (!report.is_null()).then(|| SizedOutput::new(report)).transpose()?;
        let mut solver = core::ptr::null_mut();
        create(problem, (options, core::ptr::null()), workspace, &raw mut solver)?;
        run_to_end(solver)?;
        report.map_or(Ok(()), |report| solver::write_report(solver, &report))?;
        write_best::<F>(solver, entries, capacity)
    })
}

// These three are out of line, so that their temporaries are not on the stack during set-up or the search.
#[inline(never)]
fn count_entries<F: Family>(problem: *const F) -> Outcome<usize> {
    F::entries(problem)
}

#[inline(never)]
fn is_paced(search: &AnySearch) -> bool {
    search.report().budget == u64::MAX
}

#[inline(never)]
fn run_to_end(solver: *mut demon_solver) -> Outcome {
    let mut search = solver::enter(solver)?;
    // Nobody could pace it from here.
    ensure(!is_paced(&search), DEMON_ERROR_OPTION_UNUSED)?;
    loop {
        if let Some(stop) = search.run(u32::MAX) {
            return ensure(stop != Stop::WrongDelta, DEMON_ERROR_WRONG_DELTA);
        }
    }
}
