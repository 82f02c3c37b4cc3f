//! Driving the search of a space.

use super::driven::{self, Driven, Ended};
use super::driver::{Call, DEMON_DRIVER_THREAD_SAFE, demon_driver};
use super::finished::Finished;
use crate::arena::{Arena, Lent, bytes, room};
use crate::boundary::sized;
use crate::family::Running;
use crate::options::{DEMON_PACED, budget, demon_options};
use crate::solver::demon_solver;
use crate::space::kinds::kind_of;
use crate::space::problem::demon_space;
use crate::space::search::Asked;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::Driver;
use demon_host::internal::race;
use demon_opt::{Budget, Fixed, Options, Report, Search, Stop};
use std::vec::Vec;

/// The search of one thread.
struct Own(Lent<dyn Asked>);

// SAFETY: no two share any memory, and the caller has said that the cost function is safe for threads.
unsafe impl Send for Own {}

impl Search for Own {
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.0.lend().run(work)
    }

    fn report(&self) -> Report {
        self.0.get().report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.0.lend().set_progress(progress);
    }

    fn cancel(&mut self) {
        self.0.lend().cancel();
    }

    fn resume(&mut self) {}
}

impl Driven for demon_space {
    fn drive_bytes(problem: *const Self, options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        let space = *sized(problem, &mut MaybeUninit::uninit())?;
        let words = demon_host::internal::words((kind_of(&space)?.words)(&space, options)?, driver)?;
        bytes::<Running<Self>>(&[words, room::<Finished>()])
    }

    fn drive(problem: *const Self, given: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let (space, driver) = (*sized(problem, &mut MaybeUninit::uninit())?, call.driver(0)?);
        let threads = demon_host::internal::words(1, &driver)?;
        ensure(space.cost.is_some(), DEMON_ERROR_NULL)?;
        ensure(threads == 1 || call.given.flags & DEMON_DRIVER_THREAD_SAFE != 0, DEMON_ERROR_NOT_THREAD_SAFE)?;
        let mut common = Options::default().seed(given.seed);
        common.budget = budget(given.flags, given.trials)?;

        let mut searches = Vec::new();
        for thread in 0..threads {
            let own = driver.options(&common, thread)?;
            let flags = given.flags | if own.budget == Budget::Paced { DEMON_PACED } else { 0 };
            searches.push(Own((kind_of(&space)?.start)(
                &space,
                &demon_options { seed: own.seed, flags, ..*given },
                arena,
            )?));
        }
        let place = arena.reserve()?;
        let (Own(best), mut outcome) = race(searches, |search| search.0.get().best_cost(), driver)?;
        let mut audited = crate::report::describe(&outcome.report, 0);
        best.get().audit(&mut audited)?;
        outcome.scale = audited.scale;
        let finished = place.write(Finished { report: outcome.report, value: audited.value });
        (finished.report.energy, finished.report.current) = (0, 0);
        Ok((Running { search: finished.into(), best }, outcome))
    }
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_space_best()` and `demon_get_report()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_drive(
    problem: *const demon_space,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(problem, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_space_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_space_drive_workspace_size(
    problem: *const demon_space,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(problem, options, driver, size)
}
