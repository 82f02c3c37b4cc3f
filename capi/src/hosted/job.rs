//! Driving the search of a whole job.

use super::driven::{self, Driven, Ended};
use super::driver::{Call, demon_driver};
use crate::arena::{Arena, Lent, bytes, room};
use crate::family::Running;
use crate::job::{self, demon_job};
use crate::options::demon_options;
use crate::shared::Shared;
use crate::solver::demon_solver;
use crate::status::*;
use crate::tour::measure::{BestOrder, Keeper, Visits};
use core::ffi::c_void;
use demon_host::Driver;
use demon_opt::internal::CostedJob;
use demon_opt::tour::{Sequencer, Visit};

impl Visits for &[Visit] {
    fn visits(&self) -> &[Visit] {
        self
    }
}

impl Driven for demon_job {
    fn drive_bytes(problem: *const Self, _options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        let job = job::read(problem)?;
        let search = driven::words::<Visit>((job.items.len(), Sequencer::words_for(&job)), driver)?;
        bytes::<Running<Self>>(&[job::cost_words(problem)?, search, room::<&[Visit]>()])
    }

    fn drive(problem: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let (job, (costs, _)) = (job::read(problem)?, job::build_costs(problem, arena)?);
        let (search, visits, outcome) =
            driven::search(&CostedJob { costs: &Shared(costs), job, warm_start: None }, options, call, arena)?;
        let visits = Lent::new(arena.place(visits)? as &mut dyn Visits);
        Ok((Running { search, best: BestOrder { visits, job, costs, keeper: Keeper::Other } }, outcome))
    }
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_job_best()`, `demon_job_travel()` and
/// `demon_get_report()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_drive(
    problem: *const demon_job,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    driven::drive(problem, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_job_drive()` needs with these same arguments. It does not read `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_drive_workspace_size(
    problem: *const demon_job,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(problem, options, driver, size)
}
