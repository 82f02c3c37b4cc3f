//! The caller's own moves, with energies in floating point.

use crate::arena::{Arena, Tag, bytes, room};
use crate::boundary::{assert_size, sized, sized_or_default};
use crate::custom::{demon_rng, proposal};
use crate::family::{self, Family, Running, Started};
use crate::judge::{self, AnyJudge};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::search::Audited;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::random::DefaultRng;
use demon_opt::spaces::{RealProblem, RealSolver};
use demon_opt::{Proposal, Search};

/// As `demon_custom`, with energies in floating point. Their rounding does not add up. The result is the report's `value`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_real_custom {
    /// `sizeof(demon_real_custom)`.
    pub size: u32,
    /// None yet: zero.
    pub flags: u32,
    /// The energy of the present state.
    pub energy: f64,
    /// Passed to each callback.
    pub user: *mut c_void,
    /// Chooses a move and prices it; infinity forbids it. A rise above `limit` is refused, so pricing may stop there.
    pub propose:
        Option<unsafe extern "C" fn(user: *mut c_void, rng: *mut demon_rng, limit: f64, delta: *mut f64) -> u32>,
    /// Makes the pending move.
    pub commit: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Remembers the current state as the best.
    pub keep_best: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Optional. Undoes a rejected move that `propose` made.
    pub rollback: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Optional. The energy of the current state, worked out in full, against which the deltas are checked.
    pub recompute: Option<unsafe extern "C" fn(user: *mut c_void) -> f64>,
}
assert_size!(demon_real_custom, 40, 64; first 40, 64);

impl demon_real_custom {
    fn call(&self, callback: Option<unsafe extern "C" fn(*mut c_void)>) {
        // SAFETY: the caller gave this callback and its user pointer together.
        callback.inspect(|callback| unsafe { callback(self.user) });
    }
}

impl RealProblem for demon_real_custom {
    fn energy(&mut self) -> f64 {
        // SAFETY: as in `call`.
        self.recompute.map_or(self.energy, |recompute| unsafe { recompute(self.user) })
    }

    fn recomputes(&self) -> bool {
        self.recompute.is_some()
    }

    fn propose(&mut self, rng: &mut DefaultRng, limit: f64) -> Proposal<f64> {
        let (Some(propose), mut delta) = (self.propose, 0.0) else { return Proposal::Cancel };
        // SAFETY: as in `call`; both pointers are valid until it returns.
        proposal(unsafe { propose(self.user, core::ptr::from_mut(rng).cast(), limit, &raw mut delta) }, delta)
    }

    fn commit(&mut self) {
        self.call(self.commit);
    }

    fn keep_best(&mut self) {
        self.call(self.keep_best);
    }

    fn moves_in_place(&self) -> bool {
        self.rollback.is_some()
    }

    fn rollback(&mut self) {
        self.call(self.rollback);
    }
}

type Solver = RealSolver<demon_real_custom, AnyJudge>;

impl Audited for Solver {
    fn audit(&self, report: &mut demon_report) -> Outcome {
        judge::describe(&self.report(), self.scale(), report);
        Ok(())
    }
}

// The caller holds the solution, so it has no entries here.
// SAFETY: no other type has this tag.
unsafe impl Family for demon_real_custom {
    const TAG: Tag = Tag::RealCustom;
    type Entry = u8;
    type Best = ();

    fn entries(_problem: *const Self) -> Outcome<usize> {
        Ok(0)
    }

    fn write((): &(), _entries: *mut u8, _capacity: usize) -> Outcome {
        Ok(())
    }

    fn bytes(problem: *const Self, options: &demon_options) -> Outcome<usize> {
        sized(problem, &mut MaybeUninit::uninit())?;
        bytes::<Running<Self>>(&[room::<Solver>(), judge::WORDS, options.level_count])
    }

    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (problem, given) = (*sized(problem, places.0)?, sized_or_default(options, places.1)?);
        ensure(problem.propose.is_some() && problem.commit.and(problem.keep_best).is_some(), DEMON_ERROR_NULL)?;
        ensure(problem.flags == 0, DEMON_ERROR_CONSTANT)?;
        let (target, (judge, options), place) = (judge::target(given)?, AnyJudge::new(given, arena)?, arena.reserve()?);
        let solver: &mut Solver = place.write(Solver::with_judge(problem, judge, &options)?);
        target.inspect(|&target| solver.aim_at(target));
        Ok((Running { search: solver.into(), best: () }, 0))
    }
}

/// Searches to the end: `_init` and `_run` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_real_custom_solve(
    problem: *const demon_real_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (core::ptr::null_mut(), 0), report)
}

/// The bytes of workspace that are needed; `DEMON_REAL_CUSTOM_WORKSPACE` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_real_custom_workspace_size(
    problem: *const demon_real_custom,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_real_custom_init(
    problem: *const demon_real_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// Calls `propose` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_real_custom_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_real_custom>(solver, work, stop)
}
