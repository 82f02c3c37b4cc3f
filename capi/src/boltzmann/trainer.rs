//! Training a Boltzmann machine.

use super::machine::{self, demon_machine};
use crate::arena::{Arena, Tag, bytes, room};
use crate::boundary::{array, assert_size, sized};
use crate::family::{self, Family, Running, Started};
use crate::numbers::fixed;
use crate::options::{DEMON_PACED, DEMON_SET_TRIALS, budget, demon_options};
use crate::report::demon_report;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::{null, null_mut};
use demon_opt::boltzmann::{Trainer, Training};

/// Learning by Ackley, Hinton and Sejnowski's rule. A trial, and a unit of work, is one row. In the
/// report the levels are learning rates, and the energy is how many visible units the machine
/// predicted wrongly in the last whole epoch.
#[repr(C)]
pub struct demon_training {
    /// `sizeof(demon_training)`.
    pub size: u32,
    /// `DEMON_SET_TRIALS` or `DEMON_PACED`.
    pub flags: u32,
    /// One seed and one budget give one machine, on every CPU.
    pub seed: u64,
    /// How many rows to show. The default is 200,000, or 10 epochs if that is more.
    pub trials: u64,
    /// The first learning rate, at most 16; it falls evenly to zero. The default is 1.
    pub rate: f64,
    /// The machine to change; it goes on from its weights. It may be read or saved between slices.
    pub machine: *mut demon_machine,
    /// One byte, 0 or 1, for each visible unit of each row; borrowed.
    pub rows: *const u8,
    /// How many rows there are.
    pub row_count: u32,
    /// Rows between changes of the weights; at most 4,096. The default is 16.
    pub batch: u32,
    /// Free-running sweeps for each row. The default is 2 for a restricted machine, and else 4.
    pub sweeps: u32,
    /// Unused: zero.
    pub reserved: u32,
}
assert_size!(demon_training, 56, 64; first 56, 64);

fn words(training: &demon_training) -> Outcome<usize> {
    ensure(training.batch <= 4096, DEMON_ERROR_OPTION_VALUE)?;
    Ok(Trainer::words(machine::borrow(training.machine)?.units(), training.batch))
}

// The result is the machine, so a solution has no entries here.
// SAFETY: no other type has this tag.
unsafe impl Family for demon_training {
    const TAG: Tag = Tag::Trainer;
    type Entry = u8;
    type Best = ();

    fn entries(_problem: *const Self) -> Outcome<usize> {
        Ok(0)
    }

    fn write((): &(), _entries: *mut u8, _capacity: usize) -> Outcome {
        Ok(())
    }

    fn bytes(training: *const Self, _options: &demon_options) -> Outcome<usize> {
        bytes::<Running<Self>>(&[room::<Trainer<'_, '_>>(), words(sized(training, &mut MaybeUninit::uninit())?)?])
    }

    #[inline(always)]
    fn start(training: *const Self, _options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let (place, mut settings) = (&mut MaybeUninit::uninit(), Training::default());
        let training = sized(training, place)?;
        ensure(training.flags & !(DEMON_SET_TRIALS | DEMON_PACED) | training.reserved == 0, DEMON_ERROR_CONSTANT)?;
        settings.seed = training.seed;
        settings.budget = budget(training.flags, training.trials)?;
        settings.batch = training.batch;
        settings.sweeps = training.sweeps;
        settings.rate = fixed(training.rate, 0)?;

        let (place, words) = (arena.reserve()?, arena.words(words(training)?)?);
        let machine = machine::borrow(training.machine)?;
        let rows = array(training.rows, (training.row_count as usize).saturating_mul(machine.visible()))?;
        Ok((Running { search: place.write(Trainer::new(machine, rows, &settings, words)?).into(), best: () }, 0))
    }
}

/// Trains to the end: `_init` and `_run` in one call. `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_trainer_solve(
    training: *const demon_training,
    workspace: *mut c_void,
    size: usize,
    report: *mut demon_report,
) -> demon_status {
    // Refused here, since `_init` may already change the machine.
    if sized(training, &mut MaybeUninit::uninit()).is_ok_and(|training| training.flags & DEMON_PACED != 0) {
        return DEMON_ERROR_OPTION_UNUSED;
    }
    family::solve(training, null(), (workspace, size), (null_mut(), 0), report)
}

/// The bytes of workspace that are needed; `DEMON_TRAINER_WORKSPACE(units, batch)` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_trainer_workspace_size(
    training: *const demon_training,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(training, null(), size)
}

/// Starts learning. A machine whose weights are all zero gets small random ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_trainer_init(
    training: *const demon_training,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    family::init(training, null(), (workspace, size), solver)
}

/// Shows at most `work` rows, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_trainer_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_training>(solver, work, stop)
}
