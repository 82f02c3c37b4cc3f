//! Driving a spin search.

use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, Lent, bytes, room, words_for};
use crate::boundary::{output, sized, sized_or_default};
use crate::model::{Solutions, State, demon_model};
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::SpinSearch;
use demon_opt::Error;

/// The solutions of a search that has ended, best first.
struct Rows {
    values: &'static [u8],
    count: usize,
}

impl Solutions for Rows {
    fn write(&self, rank: usize, values: &mut [u8]) -> Result<(), Error> {
        let rest = self.values.get(rank.saturating_mul(values.len())..).filter(|_| rank < self.count);
        values.copy_from_slice(rest.and_then(|rest| rest.get(..values.len())).ok_or(Error::Index)?);
        Ok(())
    }
}

fn outline(model: &demon_model, options: &demon_options) -> Outcome<SpinSearch<'static>> {
    let mut search = SpinSearch::default();
    search.start = model.start();
    search.solutions = model.solutions();
    search.settings = settings::outline(options)?;
    Ok(search)
}

/// The bytes of workspace that `demon_spins_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_drive_workspace_size(
    model: *const demon_model,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    status(|| {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (model, options) = (sized(model, places.0)?, sized_or_default(options, places.1)?);
        let (variables, (building, pairs)) = (model.variables as usize, model.size()?);
        let words = [
            building,
            options.level_count,
            words_for::<u8>(variables.saturating_mul(model.solutions())),
            room::<Rows>() + room::<Finished>(),
            outline(model, options)?.words(variables, pairs, &Call::new(driver)?.driver(0)?)?,
        ];
        output(size)?.write(bytes::<State>(&words)?);
        Ok(())
    })
}

/// Searches to the end, as `driver` says. It leaves a stopped solver for `demon_spins_best()`,
/// `demon_get_report()` and the rest to read. Threads merge their results at the end. Unless a rule or a level is
/// set, it finds the constraints that are hidden in the weights as penalties, and moves within them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_drive(
    model: *const demon_model,
    options: *const demon_options,
    driver: *const demon_driver,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        let (call, mut fault) = (Call::new(driver)?, None);
        Arena::create((workspace, size), solver, |arena| {
            let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
            let (state, outcome) = search(sized(model, places.0)?, sized_or_default(options, places.1)?, &call, arena)?;
            fault = outcome.fault;
            let scale = state.built.scale;
            Ok((state, scale))
        })?;
        call.conclude(fault.as_ref())
    })
}

fn search(
    given: &demon_model,
    options: &demon_options,
    call: &Call,
    arena: &mut Arena,
) -> Outcome<(State, demon_host::Outcome)> {
    let built = given.build(arena)?;
    let (model, terms) = (&built.model, built.real.map(|real| real.terms()));
    let mut search = outline(given, options)?;
    search.settings = settings::convert(options, built.scale, terms.is_some(), arena)?;
    // Integer weights may have a scale that the model knows nothing of.
    let driver = call.driver(built.scale - model.scale())?;

    let values = arena.zeros(model.variables().saturating_mul(search.solutions))?;
    let workspace = arena.scratch(search.words_for(model, &driver)?)?;
    let (outcome, energies) = search.solve_in(model, terms, driver, workspace, values)?;

    let solutions = Lent::new(arena.place(Rows { values, count: energies.len() })? as &mut dyn Solutions);
    let state = State { search: arena.place(Finished::new(&outcome))?.into(), solutions, built };
    match built.real {
        Some(real) => Ok((real.verify(state, options.target, arena)?, outcome)),
        None => Ok((state, outcome)),
    }
}
