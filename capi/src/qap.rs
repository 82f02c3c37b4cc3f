//! Quadratic assignment.

use crate::arena::{Arena, Entered, Family, Lent, Object, bytes, room};
use crate::boundary::{array, assert_size, optional, output, outputs, sized, sized_or_default};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::search::{AnySearch, Audited};
use crate::solver::{self, demon_solver};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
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

pub(crate) fn count_items(given: *const demon_qap) -> Outcome<usize> {
    let items = sized(given, &mut MaybeUninit::uninit())?.items as usize;
    ensure(items <= MAX_ITEMS, DEMON_ERROR_TOO_LARGE).map(|()| items)
}

/// The tables and the warm start.
pub(crate) fn read(given: *const demon_qap) -> Outcome<(Matrices<'static>, Option<&'static [u32]>)> {
    let (items, place) = (count_items(given)?, &mut MaybeUninit::uninit());
    let given = sized(given, place)?;
    let mut matrices =
        Matrices::new(items, array(given.flows, items * items)?, array(given.distances, items * items)?)?;
    if let Some(costs) = optional(given.costs, items * items)? {
        matrices = matrices.with_costs(costs)?;
    }
    Ok((matrices, optional(given.warm_start, items)?))
}

/// The best places of a search.
pub(crate) trait Places {
    fn places(&self) -> &[u32];
}

impl Places for Swaps<'_> {
    fn places(&self) -> &[u32] {
        self.best()
    }
}

impl Audited for Swaps<'_> {
    fn audit(&self, report: &mut demon_report) {
        report.value = self.cost();
    }
}

#[repr(C)]
pub(crate) struct State {
    pub search: AnySearch,
    pub best: Lent<dyn Places>,
}

// SAFETY: no other type has this family.
unsafe impl Object for State {
    const FAMILY: Family = Family::Qap;
}

/// The bytes of workspace that are needed. It reads only `items`; see also `DEMON_QAP_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_workspace_size(
    problem: *const demon_qap,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    status(|| {
        sized_or_default(options, &mut MaybeUninit::uninit())?;
        output(size)?.write(bytes::<State>(&[room::<Swaps<'_>>(), Swaps::words(count_items(problem)?)])?);
        Ok(())
    })
}

#[inline(never)]
fn init(
    problem: *const demon_qap,
    options: *const demon_options,
    workspace: (*mut c_void, usize),
    solver: *mut *mut demon_solver,
) -> Outcome {
    Arena::create(workspace, solver, |arena| {
        let ((matrices, warm_start), (options, target)) = (read(problem)?, crate::options::plain(options)?);
        let words = arena.words(Swaps::words(matrices.items()))?;
        let search = Swaps::new_in(arena.reserve()?, &matrices, warm_start, &options, words)?;
        target.inspect(|&target| search.set_target(target));

        let (scale, search) = (search.scale(), Lent::new(search));
        Ok((State { search: search.lend().into(), best: search.map(|search| search as *mut dyn Places) }, scale))
    })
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
    status(|| init(problem, options, (workspace, size), solver))
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit, like a trial,
/// judges every swap of two items and makes one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    solver::run(solver, Family::Qap, work, stop)
}

fn best(solver: *const demon_solver, places: *mut u32, capacity: usize) -> Outcome {
    let state = Entered::<State>::new(solver)?;
    let best = state.best.get().places();
    outputs(places, capacity, best.len())?.iter_mut().zip(best).for_each(|(place, &best)| *place = best);
    Ok(())
}

/// Writes the place of each item in the best assignment so far. `places` has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_best(
    solver: *const demon_solver,
    places: *mut u32,
    capacity: usize,
) -> demon_status {
    status(|| best(solver, places, capacity))
}

/// `_init`, `_run` to the end, and `_best`. `report` may be null.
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
    status(|| {
        outputs(places, capacity, count_items(problem)?)?;
        let init = |solver| init(problem, options, (workspace, size), solver);
        solver::solve(report, init, |solver, _| best(solver, places, capacity))
    })
}
