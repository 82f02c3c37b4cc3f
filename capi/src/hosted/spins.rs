//! Driving a spin search.

use super::driven::{self, Driven, Ended};
use super::driver::{Call, demon_driver};
use super::finished::Finished;
use super::settings;
use crate::arena::{Arena, Lent, bytes, room, words_for};
use crate::bookmark::Marker;
use crate::boundary::sized;
use crate::family::Running;
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::spins::model::{BestSpins, Built, Layout, Solutions, demon_model};
use crate::spins::terms::uncompiled;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_host::{Driver, SpinSearch};
use demon_opt::Error;
use demon_opt::internal::{Kind, Uncompiled};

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

impl Driven for demon_model {
    fn drive_bytes(model: *const Self, options: &demon_options, driver: &Driver<'_>) -> Outcome<usize> {
        let place = &mut MaybeUninit::uninit();
        let model = sized(model, place)?;
        let (variables, (building, pairs)) = (model.variables as usize, model.size()?);
        bytes::<Running<Self>>(&[
            building,
            options.level_count,
            words_for::<u8>(variables.saturating_mul(model.solutions())),
            room::<Rows>() + room::<Finished>(),
            outline(model, options)?.words(variables, pairs, driver)?,
        ])
    }

    fn drive(given: *const Self, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<Self>> {
        let place = &mut MaybeUninit::uninit();
        let given = sized(given, place)?;
        if matches!(given.form()?.layout, Layout::Terms(_))
            && outline(given, options)?.is_hurried(given.variables as usize, given.term_count, &call.driver(0)?)
        {
            return hurry(given, options, call, arena);
        }
        let built = given.build(Marker::NONE, arena)?;
        let (model, terms) = (&built.model, built.real.map(|real| real.terms()));
        let mut search = outline(given, options)?;
        search.settings = settings::convert(options, built.scale, terms.is_some(), arena)?;
        // Integer weights may have a scale that the model knows nothing of.
        let unknown_scale = built.scale - model.scale();
        let driver = call.driver(unknown_scale)?;
        let values = arena.zeros(model.variables().saturating_mul(search.solutions))?;
        let workspace = arena.scratch(search.words_for(model, &driver)?)?;
        let (mut outcome, energies) = search.solve_in(model, terms, driver, workspace, values)?;
        outcome.scale = built.scale;

        let value = energies[0] * 0.5f64.powi(unknown_scale);
        ended(built, Rows { values, count: energies.len() }, value, outcome, arena)
    }
}

/// Searches real terms as they are, since there is no time to compile them.
fn hurry(given: &demon_model, options: &demon_options, call: &Call, arena: &mut Arena) -> Outcome<Ended<demon_model>> {
    let (built, terms) = uncompiled(given, arena)?;
    let model = Uncompiled::of(terms, given.start());
    let values = arena.zeros(model.variables)?;
    let mut search = outline(given, options)?;
    search.settings = settings::convert(options, 0, true, arena)?;
    let found = search.hurry(&model, arena.scratch(model.words())?, call.driver(0)?)?;
    values.copy_from_slice(&found.solution);
    ended(built, Rows { values, count: 1 }, found.value, found.outcome, arena)
}

fn ended(
    built: &'static Built,
    rows: Rows,
    value: f64,
    outcome: demon_host::Outcome,
    arena: &mut Arena,
) -> Outcome<Ended<demon_model>> {
    let best = BestSpins { solutions: Lent::new(arena.place(rows)? as &mut dyn Solutions), built };
    Ok((Running { search: arena.place(Finished { report: outcome.report, value })?.into(), best }, outcome))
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
    driven::drive(model, options, driver, (workspace, size), solver)
}

/// The bytes of workspace that `demon_spins_drive()` needs with these same arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_drive_workspace_size(
    model: *const demon_model,
    options: *const demon_options,
    driver: *const demon_driver,
    size: *mut usize,
) -> demon_status {
    driven::workspace_size(model, options, driver, size)
}
