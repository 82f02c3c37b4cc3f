//! Acceptance rules, as handles. Each has its own copy of the run loop.

use crate::arena::{Arena, room};
use crate::boundary::{Handle, expose, handle, sized_or_default};
use crate::numbers::{fixed, is_set};
use crate::options::*;
use crate::search::{AnyProblem, AnySearch};
use crate::status::*;
use core::mem::MaybeUninit;
use demon_opt::Solver;
use demon_opt::rules::*;

/// Gaussian noise, as in the paper.
pub const DEMON_NOISE_GAUSSIAN: u32 = 0;
/// Uniform noise: the cheapest, with no rare large values.
pub const DEMON_NOISE_UNIFORM: u32 = 1;
/// Laplace noise: rare large values are more common.
pub const DEMON_NOISE_LAPLACE: u32 = 2;

/// What a `demon_rule` points to.
#[repr(C)]
pub(crate) struct Start {
    tag: u32,
    start: fn(AnyProblem, &demon_options, i32, &mut Arena) -> Outcome<AnySearch>,
    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    pub name: demon_host::RuleName,
}

impl Handle for Start {
    type Opaque = demon_rule;
    const TAG: u32 = u32::from_be_bytes(*b"RULE");
}

/// The most words that a solver takes, whatever its rule.
pub(crate) const WORDS: usize = room::<Solver<'_, AnyProblem, RandomizedBounded>>();

/// A solver of `problem` under the options' rule.
#[inline(always)]
pub(crate) fn start(problem: AnyProblem, options: &demon_options, scale: i32, arena: &mut Arena) -> Outcome<AnySearch> {
    (handle::<Start>(options.rule)?.start)(problem, options, scale, arena)
}

/// A copy in `place` of `options`, which may be null, with the default rule if they name none.
pub(crate) fn with_default(
    options: *const demon_options,
    place: &mut MaybeUninit<demon_options>,
) -> Outcome<&mut demon_options> {
    let options = sized_or_default(options, place)?;
    if options.rule.is_null() {
        options.rule = demon_rule_annealed_bound();
    }
    Ok(options)
}

#[inline(always)]
fn solver<A: Rule + 'static>(
    rule: A,
    problem: AnyProblem,
    given: &demon_options,
    scale: i32,
    arena: &mut Arena,
) -> Outcome<&'static mut Solver<'static, AnyProblem, A>> {
    const { assert!(room::<Solver<'_, AnyProblem, A>>() <= WORDS) };
    let place = arena.reserve()?;
    Solver::steered_in(place, problem, rule, given.seed, |control| given.steer(control, scale, arena))
}

/// Starts the bounded demon, whose bound falls if it `COOLS` or has an end level.
fn start_bounded<const COOLS: bool>(
    problem: AnyProblem,
    given: &demon_options,
    scale: i32,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    ensure(!given.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    let solver = solver(if COOLS { Bounded::annealed() } else { Bounded::default() }, problem, given, scale, arena)?;
    #[cfg(feature = "small")]
    return Ok(AnySearch::Small(solver));
    #[cfg(not(feature = "small"))]
    Ok(solver.into())
}

pub(crate) fn noise(options: &demon_options, scale: i32) -> Outcome<Noise> {
    let mut noise = match options.noise {
        DEMON_NOISE_GAUSSIAN => Noise::gaussian(),
        DEMON_NOISE_UNIFORM => Noise::uniform(),
        DEMON_NOISE_LAPLACE => Noise::laplace(),
        _ => return Err(refusal(DEMON_ERROR_CONSTANT)),
    };
    let (sized, variance) = (is_set(options.noise_size), options.flags & DEMON_NOISE_VARIANCE != 0);
    ensure(if sized { options.noise_size.is_sign_positive() } else { !variance }, DEMON_ERROR_OPTION_VALUE)?;
    if sized {
        noise = if variance {
            noise.variance(fixed(options.noise_size, scale)?)
        } else {
            noise.deviation(fixed(options.noise_size, 0)?)
        };
    }
    Ok(if options.flags & DEMON_ANNEAL_NOISE != 0 { noise.annealed() } else { noise })
}

/// A handle for `$rule`.
macro_rules! rule {
    ($name:ident, start: $start:expr) => {
        expose(&Start {
            tag: Start::TAG,
            start: $start,
            #[cfg(not(any(target_os = "none", target_os = "unknown")))]
            name: demon_host::RuleName::$name,
        })
    };
    ($name:ident, |$options:ident, $scale:ident| $rule:expr) => {{
        fn start(problem: AnyProblem, $options: &demon_options, $scale: i32, arena: &mut Arena) -> Outcome<AnySearch> {
            solver($rule, problem, $options, $scale, arena).map(Into::into)
        }
        rule!($name, start: start)
    }};
    ($name:ident, $rule:expr) => {
        rule!($name, |options, scale| ensure(!options.has_noise(), DEMON_ERROR_OPTION_UNUSED).map(|()| $rule)?)
    };
}

/// The bounded demon with a bound that falls over the budget. The one to try first.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_annealed_bound() -> *const demon_rule {
    rule!(AnnealedBound, start: start_bounded::<true>)
}

/// The bounded demon: whatever it collects above its bound is lost. The level is the bound.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_bounded() -> *const demon_rule {
    rule!(Bounded, start: start_bounded::<false>)
}

/// The bounded demon with noise added for each rise.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_randomized_bounded() -> *const demon_rule {
    rule!(RandomizedBounded, |options, scale| RandomizedBounded::new(noise(options, scale)?))
}

/// The annealed demon: reduced at the end of each chain. The level is its first energy.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_annealed() -> *const demon_rule {
    rule!(Annealed, Annealed::default())
}

/// The annealed demon with noise added for each rise.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_randomized_annealed() -> *const demon_rule {
    rule!(RandomizedAnnealed, |options, scale| RandomizedAnnealed::new(noise(options, scale)?))
}

/// Creutz's demon, which conserves `E + D` and does not seek a minimum. The level is its first energy.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_creutz() -> *const demon_rule {
    rule!(Creutz, Creutz::default())
}

/// The Metropolis algorithm at one temperature, the level. It uses floating point.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_metropolis() -> *const demon_rule {
    rule!(Metropolis, Metropolis::default())
}

/// Textbook simulated annealing. The level is the temperature. It uses floating point.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_annealing() -> *const demon_rule {
    rule!(Annealing, Annealing::default())
}

/// Simulated annealing in integers, with a table of logarithms.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_table_annealing() -> *const demon_rule {
    rule!(TableAnnealing, TableAnnealing::default())
}

/// Threshold accepting: any rise up to the level passes.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_threshold() -> *const demon_rule {
    rule!(Threshold, Threshold::default())
}

/// The great deluge: any state below a sinking line passes. The level is how far above the start it begins.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_deluge() -> *const demon_rule {
    rule!(Deluge, Deluge::default())
}

/// Record-to-record travel: any state within the level of the best so far passes.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_record() -> *const demon_rule {
    rule!(Record, Record::default())
}

/// Accepts only the moves that make nothing worse. It has no level.
#[unsafe(no_mangle)]
pub extern "C" fn demon_rule_greedy() -> *const demon_rule {
    rule!(Greedy, Greedy)
}
