//! The bounded rules of the small firmware build, which run on an engine of their own.

use crate::arena::Arena;
use crate::options::*;
use crate::search::{AnyProblem, AnySearch};
use crate::status::*;
use core::mem::offset_of;
use demon_opt::Small;

/// The fractional bits of a double's significand, and of a level.
const DOUBLE_BITS: i32 = 52;
const LEVEL_BITS: i32 = 16;

/// Starts the bounded demon, whose bound falls if it `COOLS` or has an end level.
pub(crate) fn start<const COOLS: bool>(
    problem: AnyProblem,
    given: &demon_options,
    scale: i32,
    arena: &mut Arena,
) -> Outcome<AnySearch> {
    let search = Small::new_in(arena.reserve()?, problem, COOLS, given.seed);
    steer(search, given, scale)?;
    Ok(AnySearch::Small(search))
}

/// The 32-bit word of the options at this offset. Read as two such, a double links no floating point.
#[inline(always)]
fn word(given: &demon_options, offset: usize) -> u32 {
    // SAFETY: the word is aligned and lies in the struct, which has no padding.
    unsafe { core::ptr::from_ref(given).byte_add(offset).cast::<u32>().read() }
}

/// Whether it has no option that the engine lacks: a noise flag, 2³¹ trials, or any field after the levels but the rule.
#[inline(always)]
fn is_plain(given: &demon_options) -> bool {
    let mut extras = (given.flags / DEMON_ANNEAL_NOISE) | given.trials as u32 >> 31 | (given.trials >> 32) as u32;
    let mut offset = offset_of!(demon_options, start_acceptance);
    while offset < size_of::<demon_options>() {
        if offset.wrapping_sub(offset_of!(demon_options, rule)) >= size_of::<usize>() {
            extras |= word(given, offset);
        }
        offset += size_of::<u32>();
    }
    extras == 0
}

/// The bits of a `Fixed` for the double with these halves, times `2^scale`. It rounds down, as `numbers::fixed` does.
/// That one also saturates, in more flash than this build has room for.
#[inline(always)]
fn level(low: u32, high: u32, scale: i32) -> Outcome<i64> {
    let biased = (high << 1 >> 21) as i32;
    let exponent = biased - 1023 + scale;
    ensure(exponent < Small::<AnyProblem>::ENERGY_BITS as i32, DEMON_ERROR_SMALL)?;
    let significand = i64::from(u32::from(biased != 0) << 20 | high << 12 >> 12) << 32 | i64::from(low);
    let signed = if high >> 31 == 0 { significand } else { -significand };
    Ok(signed >> (DOUBLE_BITS - LEVEL_BITS - exponent).min(63))
}

#[inline(never)]
fn steer(search: &mut Small<AnyProblem>, given: &demon_options, scale: i32) -> Outcome {
    ensure(is_plain(given), DEMON_ERROR_SMALL)?;
    let (trials, is_paced) = (given.trials as u32, given.flags & DEMON_PACED != 0);
    let is_counted = trials | given.flags & DEMON_SET_TRIALS != 0;
    if is_counted || is_paced {
        ensure(is_counted != is_paced, DEMON_ERROR_OPTION_UNUSED)?;
        search.set_budget(trials.wrapping_sub(is_paced.into()));
    }

    // The target and the two levels lie side by side, as do their flags. Every firmware target is little-endian.
    for index in 0..3 {
        let offset = offset_of!(demon_options, target) + index * size_of::<f64>();
        let (low, high) = (word(given, offset), word(given, offset + size_of::<u32>()));
        if high << 1 | low | given.flags & DEMON_SET_TARGET << index != 0 {
            search.set_number(index, level(low, high, scale)?);
        }
    }
    Ok(search.start()?)
}
