//! The caller's own problem, through callbacks.

use crate::arena::{Arena, Entered, Tag, bytes, room};
use crate::boundary::{assert_size, lean, output, sized};
use crate::family::{self, Family, Running, Started};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::rules;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::random::{DefaultRng, below};
use demon_opt::{Energy, Problem, Proposal, Search};

/// The solver's random generator, lent to a callback.
pub struct demon_rng(#[allow(dead_code)] DefaultRng);

/// From `propose`: a move is pending, and `*delta` is its change in energy.
pub const DEMON_PROPOSAL_MOVE: u32 = 0;
/// From `propose`: no move this time; ask again. It does not count as a trial.
pub const DEMON_PROPOSAL_BUSY: u32 = 1;
/// From `propose`: there is no move to make.
pub const DEMON_PROPOSAL_EXHAUSTED: u32 = 2;
/// From `propose`: stop the search. An unknown value does the same.
pub const DEMON_PROPOSAL_CANCEL: u32 = 3;

/// A problem of the caller's own: propose, price, commit. Its present state is the warm start.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_custom {
    /// `sizeof(demon_custom)`.
    pub size: u32,
    /// None yet: zero.
    pub flags: u32,
    /// The energy of the present state; within 2^60 of zero.
    pub energy: i64,
    /// Passed to each callback.
    pub user: *mut c_void,
    /// Chooses a move, prices it, and returns a `DEMON_PROPOSAL_*`. `demon` is the largest rise that
    /// the rule can pay for, so a costly pricing may give up once it is passed.
    pub propose:
        Option<unsafe extern "C" fn(user: *mut c_void, rng: *mut demon_rng, demon: i64, delta: *mut i64) -> u32>,
    /// Makes the pending move.
    pub commit: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Remembers the current state, without any pending move, as the best. It is called only when the
    /// search is about to leave a best state, and before `_init` and `_run` return.
    pub keep_best: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Optional. If set, `propose` makes its move in order to price it, and this undoes a rejected one.
    pub rollback: Option<unsafe extern "C" fn(user: *mut c_void)>,
    /// Optional. The energy of the current state, worked out in full. The deltas are checked against it each time that
    /// the trials have doubled, and at the end.
    pub recompute: Option<unsafe extern "C" fn(user: *mut c_void) -> i64>,
}
assert_size!(demon_custom, 40, 64; first 40, 64);

/// What `propose` meant by this `answer`.
#[inline(always)]
pub(crate) fn proposal<E>(answer: u32, delta: E) -> Proposal<E> {
    match answer {
        DEMON_PROPOSAL_MOVE => Proposal::Delta(delta),
        DEMON_PROPOSAL_BUSY => Proposal::Busy,
        DEMON_PROPOSAL_EXHAUSTED => Proposal::Exhausted,
        _ => Proposal::Cancel,
    }
}

type Callback = unsafe extern "C" fn(*mut c_void);

/// A `demon_custom` that has been checked.
struct Callbacks {
    energy: Energy,
    user: *mut c_void,
    propose: unsafe extern "C" fn(*mut c_void, *mut demon_rng, i64, *mut i64) -> u32,
    commit: Callback,
    keep_best: Callback,
    rollback: Option<Callback>,
    recompute: Option<unsafe extern "C" fn(*mut c_void) -> i64>,
}

impl Callbacks {
    fn call(&self, callback: Callback) {
        // SAFETY: the caller gave this callback and its user pointer together.
        unsafe { callback(self.user) }
    }
}

impl Problem for Callbacks {
    fn energy(&self) -> Energy {
        self.energy
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        let mut delta = 0;
        // SAFETY: as in `call`; both pointers are valid until it returns.
        proposal(unsafe { (self.propose)(self.user, core::ptr::from_mut(rng).cast(), demon, &raw mut delta) }, delta)
    }

    fn agrees(&mut self, energy: Energy) -> bool {
        // SAFETY: as in `call`.
        self.recompute.is_none_or(|recompute| unsafe { recompute(self.user) } == energy)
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
        self.rollback.inspect(|&rollback| self.call(rollback));
    }
}

#[inline(always)]
fn begin(problem: &demon_custom, options: &demon_options, arena: &mut Arena) -> Outcome<Started<demon_custom>> {
    let demon_custom { energy, user, propose: Some(propose), commit: Some(commit), keep_best: Some(keep_best), .. } =
        *problem
    else {
        return Err(refusal(DEMON_ERROR_NULL));
    };
    ensure(problem.flags == 0, DEMON_ERROR_CONSTANT)?;
    let callbacks = arena.reserve()?.write(Callbacks {
        energy,
        user,
        propose,
        commit,
        keep_best,
        rollback: problem.rollback,
        recompute: problem.recompute,
    });
    Ok((Running { search: rules::start(callbacks, options, 0, arena)?, best: () }, 0))
}

// The caller holds the solution, so it has no entries here.
// SAFETY: no other type has this tag.
unsafe impl Family for demon_custom {
    const TAG: Tag = Tag::Custom;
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
        bytes::<Running<Self>>(&[room::<Callbacks>(), rules::WORDS, options.level_count])
    }

    #[inline(always)]
    fn start(problem: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        begin(sized(problem, places.0)?, rules::with_default(options, places.1)?, arena)
    }
}

/// Searches to the end: `_init` and `_run` in one call. `options` and `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_solve(
    problem: *const demon_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    report: *mut demon_report,
) -> demon_status {
    family::solve(problem, options, (workspace, size), (core::ptr::null_mut(), 0), report)
}

/// A random number from 0 to `bound - 1`; zero if `rng` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_random_below(rng: *mut demon_rng, bound: u32) -> u32 {
    // SAFETY: by the contract it is null, or what `propose` was lent.
    unsafe { rng.cast::<DefaultRng>().as_mut() }.map_or(0, |rng| below(rng, bound))
}

/// The bytes of workspace that are needed; `DEMON_CUSTOM_WORKSPACE` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_workspace_size(
    problem: *const demon_custom,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(problem, options, size)
}

/// Starts a search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_init(
    problem: *const demon_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(problem, options, (workspace, size), solver)
}

/// As `demon_custom_init()`, but `rule` must be named, so that the default is not linked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_init_lean(
    problem: *const demon_custom,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), solver, |arena| {
            begin(lean(problem, &mut MaybeUninit::uninit())?, lean(options, &mut MaybeUninit::uninit())?, arena)
        })
    })
}

/// Calls `propose` at most `work` times, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_custom>(solver, work, stop)
}

/// Writes the energy of the state that `keep_best` last kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_custom_best(solver: *const demon_solver, energy: *mut i64) -> demon_status {
    status(|| {
        output(energy)?.write(Entered::<Running<demon_custom>>::new(solver)?.search.report().energy);
        Ok(())
    })
}
