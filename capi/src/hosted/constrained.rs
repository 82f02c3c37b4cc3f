//! Driving the search of a constrained model, or of a quadratic assignment.

use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, Lent, bytes, room, words_for};
use crate::boundary::{output, sized_or_default};
use crate::constrained::{self, Best, demon_constrained};
use crate::options::demon_options;
use crate::qap::{self, Places, demon_qap};
use crate::report::DEMON_WARNING_INFEASIBLE;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::{ConstrainedSearch, QapSearch};

/// The result of a search that has ended.
struct Kept<T: 'static> {
    values: &'static [T],
    is_feasible: bool,
}

impl Best for Kept<i32> {
    fn best(&self) -> (&[i32], bool) {
        (self.values, self.is_feasible)
    }
}

impl Places for Kept<u32> {
    fn places(&self) -> &[u32] {
        self.values
    }
}

/// The words that a result of this many values takes.
fn result_words(values: usize) -> usize {
    words_for::<u32>(values) + room::<Kept<u32>>() + room::<Finished>()
}

/// The bytes of workspace that `demon_constrained_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_drive_workspace_size(
    model: *const demon_constrained,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    status(|| {
        sized_or_default(options, &mut MaybeUninit::uninit())?;
        let model = constrained::read(model)?;
        let words = [result_words(model.variables), ConstrainedSearch::words(&model, &Call::new(driver)?.driver(0)?)?];
        output(size)?.write(bytes::<constrained::State>(&words)?);
        Ok(())
    })
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_constrained_best()` and
/// `demon_get_report()` to read, also with `DEMON_ERROR_INFEASIBLE`. Until an assignment is feasible, the progress
/// has an infinite value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_constrained_drive(
    model: *const demon_constrained,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        let (call, mut fault, mut is_feasible) = (Call::new(driver)?, None, false);
        Arena::create((workspace, size), solver, |arena| {
            let (model, driver, mut search) =
                (constrained::read(model)?, call.driver(0)?, ConstrainedSearch::default());
            search.settings = settings::plain(options)?;
            let values = arena.zeros(model.variables)?;
            let found = search.solve_in(&model, arena.scratch(ConstrainedSearch::words(&model, &driver)?)?, driver)?;
            values.copy_from_slice(&found.values);
            is_feasible = found.is_feasible();

            let warnings = u32::from(!is_feasible) * DEMON_WARNING_INFEASIBLE;
            let search = arena.place(Finished::new(&found.outcome).with(found.energy, warnings))?;
            let best = Lent::new(arena.place(Kept { values, is_feasible })? as &mut dyn Best);
            fault = found.outcome.fault;
            Ok((constrained::State { search: search.into(), best }, found.outcome.scale))
        })?;
        call.conclude(fault.as_ref())?;
        ensure(is_feasible, DEMON_ERROR_INFEASIBLE)
    })
}

/// The bytes of workspace that `demon_qap_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_drive_workspace_size(
    problem: *const demon_qap,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    status(|| {
        sized_or_default(options, &mut MaybeUninit::uninit())?;
        let items = qap::count_items(problem)?;
        let words = [result_words(items), QapSearch::words(items, &Call::new(driver)?.driver(0)?)?];
        output(size)?.write(bytes::<qap::State>(&words)?);
        Ok(())
    })
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_qap_best()` and `demon_get_report()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_qap_drive(
    problem: *const demon_qap,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        let (call, mut fault) = (Call::new(driver)?, None);
        Arena::create((workspace, size), solver, |arena| {
            let ((matrices, warm_start), driver, mut search) =
                (qap::read(problem)?, call.driver(0)?, QapSearch::default());
            search.settings = settings::plain(options)?;
            search.warm_start = warm_start;
            let values = arena.zeros(matrices.items())?;
            let found =
                search.solve_in(&matrices, arena.scratch(QapSearch::words(matrices.items(), &driver)?)?, driver)?;
            values.copy_from_slice(&found.places);

            let search = arena.place(Finished::new(&found.outcome).with(found.cost, 0))?;
            let best = Lent::new(arena.place(Kept { values, is_feasible: true })? as &mut dyn Places);
            fault = found.outcome.fault;
            Ok((qap::State { search: search.into(), best }, found.outcome.scale))
        })?;
        call.conclude(fault.as_ref())
    })
}
