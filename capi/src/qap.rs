//! Quadratic assignment.

use crate::arena::Tag;
use crate::boundary::{array, assert_size, optional, sized};
use crate::family;
use crate::kind::Input;
use crate::options::demon_options;
use crate::report::demon_report;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::internal::{Bookmark, Qap};
use demon_opt::qap::{MAX_ITEMS, Matrices, Swaps};

/// Give each item `i` a place `p[i]` of its own, so that the sum of `flows[i][j] * distances[p[i]][p[j]]` over all
/// `i` and `j` is least. The tables are square, row by row, and borrowed. They need not be symmetric.
#[repr(C)]
pub struct demon_qap {
    /// `sizeof(demon_qap)`.
    pub size: u32,
    /// At most 2,048.
    pub items: u32,
    /// From item to item.
    pub flows: *const f64,
    /// From place to place.
    pub distances: *const f64,
    /// Adds `costs[i][p[i]]` for each item; may be null.
    pub costs: *const f64,
    /// Places to start from; may be null. The result is never worse.
    pub warm_start: *const u32,
}
assert_size!(demon_qap, 24, 40; first 24, 40);

// SAFETY: no other type has this tag.
unsafe impl Input for demon_qap {
    const TAG: Tag = Tag::Qap;
    type Kind = Qap<'static>;

    fn read(problem: *const Self, bookmark: Bookmark<'_>) -> Outcome<Qap<'static>> {
        let (items, place) = (Self::sizes(problem)?.0, &mut MaybeUninit::uninit());
        let given = sized(problem, place)?;
        let tables = [array(given.flows, items * items)?, array(given.distances, items * items)?];
        let matrices = Matrices::in_parts(items, tables, optional(given.costs, items * items)?, bookmark)?;
        Ok(Qap { matrices, warm_start: optional(given.warm_start, items)? })
    }

    fn sizes(problem: *const Self) -> Outcome<(usize, usize)> {
        let items = sized(problem, &mut MaybeUninit::uninit())?.items as usize;
        ensure(items <= MAX_ITEMS, DEMON_ERROR_TOO_LARGE).map(|()| (items, Swaps::words(items)))
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_solve(
    problem: *const demon_qap,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    places: *mut u32,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (places, capacity), report)
}

/// The bytes of workspace that are needed. It reads only `items`; see also `DEMON_QAP_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_workspace_size(
    problem: *const demon_qap,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search. Of the options it takes only the seed, the budget and the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_init(
    problem: *const demon_qap,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit, like a trial,
/// judges every swap of two items and makes one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_qap>(solver, work, stop)
}

/// Writes the place of each item in the best assignment so far. `places` has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_best(
    solver: *const demon_solver,
    places: *mut u32,
    capacity: usize,
) -> demon_status {
    family::best::<demon_qap>(solver, places, capacity)
}
