//! Searching a quadratic model.

use crate::arena::{Arena, Entered, Family, bytes, room};
use crate::boundary::{array, exact, output, outputs, real, sized, sized_or_default};
use crate::model::{Built, demon_model};
use crate::options::{Units, demon_options};
use crate::rules::{self, AnySearch};
use crate::solver::{self, demon_report, demon_solver};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::Options;
use demon_opt::quadratic::{Assignment, Flips, Replicas};

#[repr(C)]
struct State {
    search: AnySearch,
    /// The search is or borrows these two, and is idle whenever they are read.
    best: *const dyn Assignment,
    replicas: *const Replicas<'static>,
    built: &'static Built,
}

fn solutions(model: &demon_model) -> usize {
    model.solutions.max(1) as usize
}

#[inline(always)]
unsafe fn flips(
    built: &'static Built,
    model: &demon_model,
    options: &demon_options,
    arena: &mut Arena,
) -> Outcome<State> {
    ensure(model.solutions <= 1, DEMON_ERROR_OPTION_UNUSED)?;
    let words = arena.words(Flips::words(built.model.variables()))?;
    let best: *mut Flips<'_> = arena.reserve()?.write(Flips::new(built.model, &model.start(), words)?);
    let search = rules::start(&mut *best, options, Units { scale: built.scale, slack: 0 }, arena)?;
    Ok(State { search, best, replicas: core::ptr::null(), built })
}

/// Replicas unless a rule is named. A target for real terms is first moved to allow for their offset and rounding.
unsafe fn either(
    built: &'static Built,
    model: &demon_model,
    given: &demon_options,
    arena: &mut Arena,
) -> Outcome<State> {
    let mut given = *given;
    if let Some(terms) = built.terms.filter(|_| given.has_target() && given.target.is_finite()) {
        given.target = real(terms.target(&built.model, given.target), built.scale);
        given.flags |= crate::options::DEMON_SET_TARGET;
    }
    if !given.rule.is_null() {
        return flips(built, model, &given, arena);
    }
    let mut options = Options::default();
    ensure(!given.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    given.convert(&mut options, Units { scale: built.scale, slack: 0 }, arena)?;
    let words = arena.words(Replicas::words(built.model.variables(), built.model.pairs(), solutions(model)))?;
    let replicas: *mut Replicas<'_> =
        arena.place(Replicas::new(built.model, &model.start(), solutions(model), &options, words)?)?;
    Ok(State { search: &mut *replicas, best: replicas, replicas, built })
}

/// The bytes of workspace that are needed. For sizes at compile time, see `DEMON_SPINS_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_workspace_size(
    model: *const demon_model,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    status(|| {
        let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
        let (model, options) = (sized(model, places.0)?, sized_or_default(options, places.1)?);
        let (variables, (building, pairs)) = (model.variables as usize, model.size()?);
        let search = if options.rule.is_null() {
            [room::<Replicas<'_>>(), Replicas::words(variables, pairs, solutions(model))]
        } else {
            [room::<Flips<'_>>() + rules::WORDS, Flips::words(variables)]
        };
        output(size)?.write(bytes::<State>(&[building, search[0], search[1], options.level_count])?);
        Ok(())
    })
}

/// Starts a search. With no `rule` it is the tuned one: 64 replicas, each with its own demon, in the
/// lanes of a vector; it takes no option about chains or rejections, and no stepped schedule. With
/// a rule, it is single flips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_init(
    model: *const demon_model,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create(Family::Spins, (workspace, size), solver, |arena| {
            let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
            let (model, options) = (sized(model, places.0)?, sized_or_default(options, places.1)?);
            let built = model.build(arena)?;
            Ok((either(built, model, options, arena)?, built.scale))
        })
    })
}

/// As `demon_spins_init()`, but `rule` must be named and the weights whole, so that neither the tuned
/// search nor floating point is linked. The structs must be those of this header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_init_lean(
    model: *const demon_model,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create(Family::Spins, (workspace, size), solver, |arena| {
            let (model, options) = (exact(model)?, exact(options)?);
            let built = model.build(arena)?;
            ensure(built.terms.is_none(), DEMON_ERROR_OPTION_VALUE)?;
            Ok((flips(built, model, options, arena)?, built.scale))
        })
    })
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit
/// is one flip, or in the tuned search a few passes over the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    solver::run(solver, Family::Spins, work, stop)
}

unsafe fn best(solver: *const demon_solver, values: *mut u8, capacity: usize) -> Outcome<&'static [u8]> {
    let mut solver = Entered::new(solver, Family::Spins)?;
    let state = solver.state::<State>();
    let values = outputs(values, capacity, state.built.model.variables())?;
    (*state.best).best(values)?;
    Ok(values)
}

/// Writes the best assignment so far to `values`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_best(
    solver: *const demon_solver,
    values: *mut u8,
    capacity: usize,
) -> demon_status {
    status(|| best(solver, values, capacity).map(drop))
}

/// Writes the solution of this `rank`, from 0 for the best. Past the last that is held, the status is
/// `DEMON_ERROR_INDEX`. A cut and its mirror image count as one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_solution(
    solver: *const demon_solver,
    rank: u32,
    values: *mut u8,
    capacity: usize,
) -> demon_status {
    status(|| {
        if rank == 0 {
            return best(solver, values, capacity).map(drop);
        }
        let mut solver = Entered::new(solver, Family::Spins)?;
        let state = solver.state::<State>();
        let replicas = state.replicas.as_ref().ok_or(refusal(DEMON_ERROR_INDEX))?;
        replicas.solution(rank as usize, outputs(values, capacity, state.built.model.variables())?)?;
        Ok(())
    })
}

unsafe fn measure(solver: *const demon_solver, values: &[u8]) -> Outcome<f64> {
    let mut solver = Entered::new(solver, Family::Spins)?;
    let Built { model, scale, terms } = *solver.state::<State>().built;
    ensure(values.iter().all(|&value| value <= 1), DEMON_ERROR_RANGE)?;
    Ok(if let Some(terms) = terms { terms.energy(values)? } else { real(model.energy(values)?, scale) })
}

/// Writes the energy of any assignment of `count` values, from the weights and the offset as given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_energy(
    solver: *const demon_solver,
    values: *const u8,
    count: usize,
    energy: *mut f64,
) -> demon_status {
    status(|| {
        output(energy)?.write(measure(solver, array(values, count)?)?);
        Ok(())
    })
}

/// `_init`, `_run` to the end, and `_best`. `report` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_solve(
    model: *const demon_model,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    values: *mut u8,
    capacity: usize,
    report: *mut demon_report,
) -> demon_status {
    status(|| {
        outputs(values, capacity, sized(model, &mut MaybeUninit::uninit())?.variables as usize)?;
        let init = |solver| demon_spins_init(model, options, workspace, size, solver);
        solver::solve(report, init, |solver| measure(solver, best(solver, values, capacity)?).map(Some))
    })
}
