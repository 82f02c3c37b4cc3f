//! Levels that follow the search. After each chain the level moves towards the one at which a wanted share of the
//! uphill moves passes. That needs no guess at the scale of the costs, forgets the start, and is not misled by a price
//! that is only a lower bound.

use super::control::{Control, Level, Phase};
use crate::Fixed;
use crate::fixed::{halve, log2, shrink};

/// The share of uphill moves that passes at the start is one in `2^FIRST_HALVINGS`, with 16 fractional bits. It falls
/// by equal factors, until about `2^LAST_BITS` would pass in a whole budget.
const FIRST_HALVINGS: u32 = 164_000;
const LAST_BITS: u32 = 4;
/// The share for a level that will not fall.
const STEADY_HALVINGS: u32 = 6 << 16;
/// The change of the level after a chain that was far off, with 16 fractional bits. More would make it jitter.
const GAIN: u32 = 11_000;
/// The change grows with each such chain in a row, up to this many times.
const LONGEST_STREAK: i8 = 6;
/// A warm-up ends after this many trials, or this share of the budget.
const WARM_UP_TRIALS: u64 = 1 << 13;
const WARM_UP_SHARE: Fixed = Fixed(1 << 13);
/// After a warm-up, the level falls at least this many halvings.
const LEAST_FALL: u32 = 7;

/// Ends a chain. It returns the level that the next should have.
pub(super) fn follow(control: &mut Control<'_>) -> Fixed {
    let progress = control.tally.progress();
    let halvings = match (control.phase, control.level) {
        (Phase::Following, _) => wanted_halvings(control.tally.trials, progress),
        (_, Level::Stays) => STEADY_HALVINGS,
        _ => FIRST_HALVINGS,
    };
    let passed = u64::from(core::mem::take(&mut control.sample.rises));
    let rises = (passed + u64::from(control.refused())).min(u16::MAX.into());
    let (wanted, passed) = (halve((rises << 16) as i64, halvings) as u64, passed << 16);

    // The two in the divisor keep a chain with few events from moving the level far.
    let error = Fixed::fraction(wanted.abs_diff(passed), wanted + passed + (2 << 16)).0 as u32;
    let (direction, streak) = (if wanted > passed { 1 } else { -1 }, &mut control.sample.streak);
    let length = if error < 1 << 14 { 0 } else { (*streak * direction).clamp(0, LONGEST_STREAK - 1) + 1 };
    *streak = length * direction;

    let level = control.cooling.level.0;
    let change = shrink(level, (error * GAIN).saturating_mul(length.max(1) as u32).min(3 << 30));
    Fixed(if direction > 0 { (level + change + 1).min(Fixed::MAX.0) } else { level - change })
}

/// Takes the `level` that [`follow`] gave.
pub(super) fn settle(control: &mut Control<'_>, level: Fixed) {
    let (is_early, cooling) = (control.tally.progress() < WARM_UP_SHARE, &mut control.cooling);
    cooling.level = if cooling.has_end { level.max(cooling.end) } else { level };
    if is_early || control.phase == Phase::WarmingUp {
        cooling.start = cooling.level;
    }
    if control.phase == Phase::Following {
        cooling.end = level.min(cooling.start);
        return;
    }
    if !is_early || control.tally.trials >= WARM_UP_TRIALS {
        control.phase = Phase::Searching;
    }
    if control.level == Level::Stays {
        cooling.end = level;
    } else if !cooling.has_end && control.phase == Phase::Searching {
        cooling.end = cooling.end.min(Fixed(level.0 >> LEAST_FALL));
    }
}

fn wanted_halvings(trials: u64, progress: Fixed) -> u32 {
    // A run on the clock has no budget, so it is estimated.
    let budget = log2(trials) + (16 << 16) - log2(progress.0 as u64);
    let fall = budget.saturating_sub(FIRST_HALVINGS + (LAST_BITS << 16));
    FIRST_HALVINGS + (((fall >> 8) * progress.0 as u32) >> 8)
}
