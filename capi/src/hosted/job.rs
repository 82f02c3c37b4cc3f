//! Driving the search of a whole job.

use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use super::shared::Shared;
use crate::arena::{Arena, Lent, bytes, room, words_for};
use crate::boundary::{output, sized_or_default};
use crate::job::{self, State, demon_job};
use crate::measure::{BestOrder, Visits};
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::JobSearch;
use demon_opt::tour::Visit;

impl Visits for &[Visit] {
    fn visits(&self) -> &[Visit] {
        self
    }
}

/// The bytes of workspace that `demon_job_drive()` needs with these same arguments. It does not read `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_job_drive_workspace_size(
    problem: *const demon_job,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    status(|| {
        sized_or_default(options, &mut MaybeUninit::uninit())?;
        let (job, costs) = (job::read(problem)?, job::cost_words(problem)?);
        let result = words_for::<Visit>(job.items.len()) + room::<&[Visit]>() + room::<Finished>();
        output(size)?.write(bytes::<State>(&[costs, result, JobSearch::words(&job, &Call::new(driver)?.driver(0)?)?])?);
        Ok(())
    })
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
    status(|| {
        let (call, mut fault) = (Call::new(driver)?, None);
        Arena::create((workspace, size), solver, |arena| {
            let (driver, mut search) = (call.driver(0)?, JobSearch::default());
            search.settings = settings::plain(options)?;
            let (job, (costs, _)) = (job::read(problem)?, job::build_costs(problem, arena)?);
            let visits = arena.zeros(job.items.len())?;
            let found =
                search.solve_in(&Shared(costs), &job, arena.scratch(JobSearch::words(&job, &driver)?)?, driver)?;
            visits.copy_from_slice(&found.visits);

            let search = arena.place(Finished::new(&found.outcome).with(found.travel, 0))?;
            let visits = Lent::new(arena.place(&*visits)? as &mut dyn Visits);
            fault = found.outcome.fault;
            Ok((State { search: search.into(), best: BestOrder { visits, job, costs } }, costs.scale()))
        })?;
        call.conclude(fault.as_ref())
    })
}
