//! The calls on a space.

use super::kinds::kind_of;
use super::problem::demon_space;
use super::search::Asked;
use crate::arena::{Arena, Entered, Lent, Tag, bytes};
use crate::boundary::{output, sized, sized_or_default};
use crate::family::{self, Family, Running, Started};
use crate::options::demon_options;
use crate::report::{DEMON_RUNNING, demon_report};
use crate::search::AnySearch;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Search;
use demon_opt::spaces::Cost;

// SAFETY: no other type has this tag.
unsafe impl Family for demon_space {
    const TAG: Tag = Tag::Space;
    /// The search itself checks an array of doubles.
    type Entry = u32;
    type Best = Lent<dyn Asked>;

    fn entries(problem: *const Self) -> Outcome<usize> {
        let space = *sized(problem, &mut MaybeUninit::uninit())?;
        // Only `_solve` asks, and it needs a function.
        ensure(space.cost.is_some(), DEMON_ERROR_NULL)?;
        Ok(if kind_of(&space)?.is_subset { space.chosen } else { space.items } as usize)
    }

    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize> {
        let space = *sized(problem, &mut MaybeUninit::uninit())?;
        bytes::<Running<Self>>(&[(kind_of(&space)?.words)(&space, options)?])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (space, options) = (sized(problem, places.0)?, sized_or_default(options, places.1)?);
        let search = (kind_of(space)?.start)(space, options, arena)?;
        Ok((Running { search: AnySearch::Erased(search.lend()), best: search }, 0))
    }

    fn write(search: &Self::Best, state: *mut u32, capacity: usize) -> Outcome {
        search.get().write_best(state.cast(), capacity)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_solve(
    problem: *const demon_space,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    state: *mut c_void,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (state.cast(), capacity), report)
}

/// The bytes of workspace that are needed; see also `DEMON_SPACE_WORKSPACE` and `DEMON_BOX_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_workspace_size(
    problem: *const demon_space,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search. With no `cost` and no budget, it goes on for as long as it is asked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_init(
    problem: *const demon_space,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Calls `cost` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A search that has no
/// `cost` is cancelled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_space>(solver, work, stop)
}

/// Writes `DEMON_RUNNING` to `stop`, and to `state` the one whose cost is wanted; or else a `DEMON_STOP_*`. The state
/// stays the same until `demon_space_tell()`. It has room for `capacity` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_ask(
    solver: *mut demon_solver,
    state: *mut c_void,
    capacity: usize,
    stop: *mut u32,
) -> demon_status {
    status(|| {
        let (stop, mut running) = (output(stop)?, Entered::<Running<demon_space>>::new(solver)?);
        running.best.lend().ask(state, capacity)?;
        stop.write(running.search.run(0).map_or(DEMON_RUNNING, |stop| stop as u32));
        Ok(())
    })
}

/// Reports the cost of that state, which may be noisy, and how far it is from feasible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_tell(solver: *mut demon_solver, cost: f64, violation: f64) -> demon_status {
    status(|| Entered::<Running<demon_space>>::new(solver)?.best.lend().tell(Cost { value: cost, violation }))
}

/// Works towards the next state, for a loop that has no time for a whole `demon_space_ask()`: at most `work` units. It writes 1
/// to `ready` once that call has nothing left to do, and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_advance(solver: *mut demon_solver, work: u32, ready: *mut u32) -> demon_status {
    status(|| {
        output(ready)?.write(Entered::<Running<demon_space>>::new(solver)?.best.lend().advance(work).into());
        Ok(())
    })
}

/// Writes the best state so far. Its cost is the report's `value`. If none was feasible, the status is
/// `DEMON_ERROR_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_best(
    solver: *const demon_solver,
    state: *mut c_void,
    capacity: usize,
) -> demon_status {
    family::best::<demon_space>(solver, state.cast(), capacity)
}
