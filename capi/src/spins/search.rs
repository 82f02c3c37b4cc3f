//! Searching a quadratic model.

use super::model::{BestSpins, Built, Solutions, demon_model};
use crate::arena::{Arena, Entered, Lent, Tag, bytes, room};
use crate::bookmark::Marker;
use crate::boundary::{array, lean, output, outputs, sized, sized_or_default};
use crate::family::{self, Family, Running, Started};
use crate::numbers::real;
use crate::options::{demon_options, marker};
use crate::report::demon_report;
use crate::rules;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::quadratic::{Assignment, Flips, Replicas};
use demon_opt::{Error, Options};

type SpinSearch = Running<demon_model>;

impl Solutions for Flips<'_> {
    fn write(&self, rank: usize, values: &mut [u8]) -> Result<(), Error> {
        if rank == 0 { self.best(values) } else { Err(Error::Index) }
    }
}

impl Solutions for Replicas<'_> {
    fn write(&self, rank: usize, values: &mut [u8]) -> Result<(), Error> {
        self.solution(rank, values).map(drop)
    }
}

/// Starts single flips under the options' rule.
#[inline(always)]
fn flips(
    built: &'static Built,
    model: &demon_model,
    options: &demon_options,
    arena: &mut Arena,
) -> Outcome<SpinSearch> {
    ensure(model.solutions <= 1, DEMON_ERROR_OPTION_UNUSED)?;
    let words = arena.words(Flips::words(built.model.variables()))?;
    let flips = Lent::new(Flips::new_in(arena.reserve()?, &built.model, &model.start(), words)?);
    let search = rules::start(flips.lend(), options, built.scale, arena)?;
    Ok(Running { search, best: BestSpins { solutions: flips.map(|flips| flips as *mut dyn Solutions), built } })
}

/// As [`flips`], with its temporaries kept off the stack of the tuned search.
#[inline(never)]
fn flips_apart(
    built: &'static Built,
    model: &demon_model,
    options: &demon_options,
    arena: &mut Arena,
) -> Outcome<SpinSearch> {
    flips(built, model, options, arena)
}

/// Starts the tuned search.
#[inline(never)]
fn replicas(
    built: &'static Built,
    model: &demon_model,
    given: &demon_options,
    arena: &mut Arena,
) -> Outcome<SpinSearch> {
    let mut options = Options::default();
    ensure(!given.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    given.convert(&mut options, built.scale, arena)?;
    let words = arena.words(Replicas::words(built.model.variables(), built.model.pairs(), model.solutions()))?;
    let replicas =
        Replicas::new_in(arena.reserve()?, &built.model, &model.start(), model.solutions(), &options, words)?;
    let replicas = Lent::new(replicas);
    let solutions = replicas.map(|replicas| replicas as *mut dyn Solutions);
    Ok(Running { search: replicas.lend().into(), best: BestSpins { solutions, built } })
}

// Out of line, so that the copy of the options is not on the stack while the model is built.
#[inline(never)]
fn start_search(
    built: &'static Built,
    model: &demon_model,
    options: *const demon_options,
    arena: &mut Arena,
) -> Outcome<SpinSearch> {
    let place = &mut MaybeUninit::uninit();
    let options = sized_or_default(options, place)?;
    let target = options.target;
    if let Some(real) = built.real {
        real.loosen_target(&built.model, options);
    }
    let search = if options.rule.is_null() { replicas } else { flips_apart };
    let Running { search, best } = search(built, model, options, arena)?;
    let Some(real) = built.real else { return Ok(Running { search, best }) };
    Ok(Running { search: real.verify(search, best.solutions, target, arena)?, best })
}

impl BestSpins {
    #[inline(always)]
    fn write(&self, rank: u32, values: *mut u8, capacity: usize) -> Outcome {
        Ok(self.solutions.get().write(rank as usize, outputs(values, capacity, self.built.model.variables())?)?)
    }
}

// SAFETY: no other type has this tag.
unsafe impl Family for demon_model {
    const TAG: Tag = Tag::Spins;
    type Entry = u8;
    type Best = BestSpins;

    fn entries(model: *const Self) -> Outcome<usize> {
        Ok(sized(model, &mut MaybeUninit::uninit())?.variables as usize)
    }

    fn bytes(model: *const Self, options: &demon_options) -> Outcome<usize> {
        let place = &mut MaybeUninit::uninit();
        let model = sized(model, place)?;
        let (variables, (building, pairs)) = (model.variables as usize, model.size()?);
        let search = if options.rule.is_null() {
            [room::<Replicas<'_>>(), Replicas::words(variables, pairs, model.solutions())]
        } else {
            [room::<Flips<'_>>() + rules::WORDS, Flips::words(variables)]
        };
        bytes::<SpinSearch>(&[building, search[0], search[1], options.level_count])
    }

    #[inline(always)]
    fn start(model: *const Self, options: *const demon_options, arena: &mut Arena) -> Outcome<Started<Self>> {
        let place = &mut MaybeUninit::uninit();
        let model = sized(model, place)?;
        let built = model.build(marker(arena)?, arena)?;
        Ok((start_search(built, model, options, arena)?, built.scale))
    }

    #[inline(always)]
    fn write(best: &BestSpins, values: *mut u8, capacity: usize) -> Outcome {
        best.write(0, values, capacity)
    }
}

/// Searches to the end: `_init`, `_run` and `_best` in one call. `options` and `report` may be null.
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
    family::solve(model, options, (workspace, size), (values, capacity), report)
}

/// The bytes of workspace that are needed. For sizes at compile time, see `DEMON_SPINS_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_workspace_size(
    model: *const demon_model,
    options: *const demon_options,
    size: *mut usize,
) -> demon_status {
    family::workspace_size(model, options, size)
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
    family::init(model, options, (workspace, size), solver)
}

/// Does at most `work` units of work, and writes `DEMON_RUNNING` or a `DEMON_STOP_*` to `stop`. A unit
/// is one flip, or in the tuned search a few passes over the model; on bare metal, at most one pass in one replica.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_run(solver: *mut demon_solver, work: u32, stop: *mut u32) -> demon_status {
    family::run::<demon_model>(solver, work, stop)
}

/// Writes the best assignment so far to `values`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_best(
    solver: *const demon_solver,
    values: *mut u8,
    capacity: usize,
) -> demon_status {
    family::best::<demon_model>(solver, values, capacity)
}

/// As `demon_spins_init()`, but `rule` must be named and the weights integers, so that neither the tuned
/// search nor floating point is linked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_spins_init_lean(
    model: *const demon_model,
    options: *const demon_options,
    workspace: *mut c_void,
    size: usize,
    solver: *mut *mut demon_solver,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), solver, |arena| {
            let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
            let (model, options) = (lean(model, places.0)?, lean(options, places.1)?);
            let built = model.build(Marker::of(options.bookmark)?, arena)?;
            ensure(built.real.is_none(), DEMON_ERROR_OPTION_VALUE)?;
            Ok((flips(built, model, options, arena)?, built.scale))
        })
    })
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
    status(|| Entered::<SpinSearch>::new(solver)?.best.write(rank, values, capacity))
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
        let (energy, values, running) = (output(energy)?, array(values, count)?, Entered::<SpinSearch>::new(solver)?);
        let Built { model, scale, real: weights } = running.best.built;
        ensure(values.iter().all(|&value| value <= 1), DEMON_ERROR_RANGE)?;
        energy
            .write(weights.map_or_else(|| Ok(real(model.energy(values)?, *scale)), |weights| weights.energy(values))?);
        Ok(())
    })
}
