//! Sampling a quadratic model.

use crate::arena::{Arena, Entered, Object, Tag, bytes, room};
use crate::bookmark::{Marker, demon_bookmark};
use crate::boundary::{Handle, assert_size, expose, handle, output, outputs, sized};
use crate::numbers::{fixed, real};
use crate::spins::model::{Built, demon_model};
use crate::status::*;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::quadratic::{Method, Sampler};

/// A Markov chain, living in the caller's workspace.
pub struct demon_sampler {}

/// How a sampler moves.
pub struct demon_method {}

/// What a `demon_method` points to.
#[repr(C)]
struct Tagged(u32, Method);

impl Handle for Tagged {
    type Opaque = demon_method;
    const TAG: u32 = u32::from_be_bytes(*b"METH");
}

/// A demon that is redrawn from its exact distribution. The level is the temperature.
#[unsafe(no_mangle)]
pub extern "C" fn demon_method_demon() -> *const demon_method {
    expose(&Tagged(Tagged::TAG, Method::DEMON))
}

/// Creutz's microcanonical sampler. The level is the demons' energy, and `E + D` never changes.
#[unsafe(no_mangle)]
pub extern "C" fn demon_method_creutz() -> *const demon_method {
    expose(&Tagged(Tagged::TAG, Method::CREUTZ))
}

/// A reference: the Metropolis rule, in floating point. The level is the temperature.
#[unsafe(no_mangle)]
pub extern "C" fn demon_method_metropolis() -> *const demon_method {
    expose(&Tagged(Tagged::TAG, Method::METROPOLIS))
}

/// A reference: the heat bath, in floating point. The level is the temperature.
#[unsafe(no_mangle)]
pub extern "C" fn demon_method_gibbs() -> *const demon_method {
    expose(&Tagged(Tagged::TAG, Method::GIBBS))
}

/// The settings of a sampler.
#[repr(C)]
pub struct demon_sampling {
    /// `sizeof(demon_sampling)`.
    pub size: u32,
    /// None yet: zero.
    pub flags: u32,
    /// One seed gives one chain, on every CPU.
    pub seed: u64,
    /// In the model's units; not negative. Zero here is zero, and not a default.
    pub level: f64,
    /// From a `demon_method_*()` function. The default is the redrawn demon.
    pub method: *const demon_method,
    /// As in `demon_options`; may be null.
    pub bookmark: *mut demon_bookmark,
}
assert_size!(demon_sampling, 32, 40; first 32, 40);

struct Chain {
    sampler: &'static mut Sampler<'static>,
    variables: usize,
}

// SAFETY: no other type has this tag.
unsafe impl Object for Chain {
    const TAG: Tag = Tag::Sampler;
}

/// The bytes of workspace that are needed. For sizes at compile time, see `DEMON_SAMPLER_WORKSPACE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_workspace_size(model: *const demon_model, size: *mut usize) -> demon_status {
    status(|| {
        let place = &mut MaybeUninit::uninit();
        let model = sized(model, place)?;
        output(size)?.write(bytes::<Chain>(&[
            model.size()?.0,
            room::<Sampler<'_>>(),
            Sampler::words(model.variables as usize),
        ])?);
        Ok(())
    })
}

// Out of line, so that the sampler is not on the stack while the model is built.
#[inline(never)]
fn start(
    built: &Built,
    model: &demon_model,
    sampling: &demon_sampling,
    method: Method,
    arena: &mut Arena,
) -> Outcome<Chain> {
    let variables = model.variables as usize;
    let (level, words) = (fixed(sampling.level, built.scale)?, arena.words(Sampler::words(variables))?);
    let sampler = arena.place(Sampler::new(built.model, &model.start(), method, level, sampling.seed, words)?)?;
    Ok(Chain { sampler, variables })
}

/// Starts a chain at the model's warm start, or else at zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_init(
    model: *const demon_model,
    sampling: *const demon_sampling,
    workspace: *mut c_void,
    size: usize,
    sampler: *mut *mut demon_sampler,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), sampler, |arena| {
            let places = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
            let (model, sampling) = (sized(model, places.0)?, sized(sampling, places.1)?);
            ensure(sampling.flags == 0, DEMON_ERROR_CONSTANT)?;
            ensure(model.solutions == 0, DEMON_ERROR_OPTION_UNUSED)?;
            let method = if sampling.method.is_null() { Method::DEMON } else { handle::<Tagged>(sampling.method)?.1 };
            let built = model.build(Marker::of(sampling.bookmark)?, arena)?;
            Ok((start(built, model, sampling, method, arena)?, built.scale))
        })
    })
}

/// Passes over the variables `sweeps` times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_run(sampler: *mut demon_sampler, sweeps: u32) -> demon_status {
    status(|| Entered::<Chain>::new(sampler).map(|mut state| state.sampler.run(sweeps)))
}

/// Does a part of a sweep, for a loop that has no time for a whole one: at most `work` units of 16 variables. It writes 1 to
/// `swept` if the sweep has ended, and else 0. The chain is that of `demon_sampler_run()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_advance(
    sampler: *mut demon_sampler,
    work: u32,
    swept: *mut u32,
) -> demon_status {
    status(|| {
        output(swept)?.write(Entered::<Chain>::new(sampler)?.sampler.advance(work).into());
        Ok(())
    })
}

/// Writes the current assignment to `values`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_sample(
    sampler: *const demon_sampler,
    values: *mut u8,
    capacity: usize,
) -> demon_status {
    status(|| {
        let state = Entered::<Chain>::new(sampler)?;
        Ok(state.sampler.sample(outputs(values, capacity, state.variables)?)?)
    })
}

/// Writes the energy of the current assignment, without the offset, and that of Creutz's demons, in the model's units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_energy(
    sampler: *const demon_sampler,
    energy: *mut f64,
    demon: *mut f64,
) -> demon_status {
    status(|| {
        let (energy, demon, state) = (output(energy)?, output(demon)?, Entered::<Chain>::new(sampler)?);
        energy.write(real(state.sampler.energy(), state.scale()));
        demon.write(real(state.sampler.demon(), state.scale()));
        Ok(())
    })
}

/// Writes the temperature. Creutz's is read from the demons, over the sweeps since the last reading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_sampler_read_temperature(
    sampler: *mut demon_sampler,
    temperature: *mut f64,
) -> demon_status {
    status(|| {
        let (temperature, mut state) = (output(temperature)?, Entered::<Chain>::new(sampler)?);
        temperature.write(real(state.sampler.read_temperature().to_bits(), state.scale() + 16));
        Ok(())
    })
}
