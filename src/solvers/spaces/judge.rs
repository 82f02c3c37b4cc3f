//! The paper's rules on real costs. A [`Solver`] judges changes that are passed to it one at a time, scaled by a
//! power of two that keeps its level in the middle of its range. No energy is summed from those, so no rounding adds up.

use crate::anneal::{Calibration, FOLLOWING};
use crate::fixed::log2;
use crate::octaves::octave;
use crate::random::DefaultRng;
use crate::rules::Rule;
use crate::{
    Budget, Energy, Error, Fixed, MAX_ENERGY, Options, Problem, Proposal, Report, Search, Solver, Temperatures,
};

/// The first change, or a level that the caller gave, is scaled to about two to this power.
const MIDDLE: i32 = 22;
/// The scale changes when the level is this many halvings from there.
const LEEWAY: i32 = 10;

/// Two to the power of `exponent`, as far as a double reaches.
pub(super) fn power(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}

/// An integer that has the order of `value`, for the energy in a report.
pub fn energy_of(value: f64) -> Energy {
    mirrored(value.to_bits() as i64)
}

/// The inverse of [`energy_of`].
pub fn value_of(energy: Energy) -> f64 {
    f64::from_bits(mirrored(energy) as u64)
}

fn mirrored(bits: i64) -> i64 {
    if bits < 0 { i64::MIN.wrapping_sub(bits) } else { bits }
}

/// The problem of a [`Judge`]: it passes on one change, and notes the verdict.
#[derive(Clone, Debug)]
pub struct Relay {
    pending: Option<Energy>,
    demon: Energy,
    /// Energies are costs times `2^scale`, once a change or a level has shown their size.
    scale: Option<i32>,
    has_levels: bool,
    is_strict: bool,
    has_passed: bool,
}

impl Relay {
    /// The scale of a search with these levels: the first, that of a table and the last. Zero stands for none.
    pub fn scale_for(levels: [f64; 3]) -> Option<i32> {
        levels.into_iter().find(|level| level.to_bits() << 1 != 0).map(|level| MIDDLE + 1 - octave(level))
    }

    /// A relay for levels that were given in this `scale`, or for none.
    pub fn new(scale: Option<i32>) -> Self {
        Self { pending: None, demon: 0, scale, has_levels: scale.is_some(), is_strict: false, has_passed: false }
    }

    /// Energies are costs times two to this power.
    pub fn scale(&self) -> i32 {
        self.scale.unwrap_or(0)
    }

    /// The options of its solver: the search that owns it has the budget and the target.
    pub fn options<'a>(given: &Options<'a>) -> Options<'a> {
        Options { budget: Budget::Paced, target: None, seed: !given.seed, ..*given }
    }

    /// A judge under `rule`. The levels of `options` are in the units of the cost.
    pub(super) fn judge<'a, A: Rule>(rule: A, options: &Options<'a>) -> Result<Solver<'a, Self, A>, Error> {
        let mut options = Self::options(options);
        let given = Self::scale_for(
            [options.start_level, None, options.end_level].map(|level| level.map_or(0.0, Fixed::to_f64)),
        );
        // A table is borrowed, and cannot be scaled.
        let has_table = options.schedule.is_some_and(|schedule| schedule.has_table());
        let scale = if has_table { Some(0) } else { given };
        for level in [&mut options.start_level, &mut options.end_level].into_iter().flatten() {
            *level = Fixed::from_scaled(level.to_f64(), scale.unwrap_or(0));
        }
        Solver::new(Self::new(scale), rule, &options)
    }
}

impl Problem for Relay {
    fn energy(&self) -> Energy {
        0
    }

    fn agrees(&mut self, _energy: Energy) -> bool {
        true
    }

    #[inline]
    fn propose(&mut self, _rng: &mut DefaultRng, demon: Energy) -> Proposal {
        self.demon = demon;
        self.pending.take().map_or(Proposal::Busy, Proposal::Delta)
    }

    fn price_lazily(&mut self, is_allowed: bool) {
        self.is_strict = is_allowed;
    }

    #[inline]
    fn commit(&mut self) {
        self.has_passed = true;
    }

    fn keep_best(&mut self) {}

    /// It gives short chains.
    fn moves_in_place(&self) -> bool {
        true
    }

    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        Some(Temperatures::shares(1 << (MIDDLE + 12), [256, 64, 1]))
    }

    fn calibration(&self) -> Option<&'static Calibration> {
        Some(&FOLLOWING)
    }

    fn rescale(&mut self, level: Fixed) -> Fixed {
        let excess = (log2(level.0 as u64) >> 16) as i32 - 16 - MIDDLE;
        let Some(scale) = self.scale.as_mut().filter(|_| !self.has_levels && excess.abs() >= LEEWAY) else {
            return level;
        };
        *scale = (*scale - excess).clamp(-1100, 1100);
        Fixed(if excess > 0 { level.0 >> excess } else { level.0 << -excess })
    }
}

/// A solver whose problem is a [`Relay`].
pub trait Judge: Search {
    /// That problem.
    fn relay(&mut self) -> &mut Relay;

    /// Its scale, from [`Relay::scale`].
    fn scale(&self) -> i32;

    /// Ends its set-up.
    fn open(&mut self) {
        self.run(3);
    }

    /// The largest rise that could pass.
    #[inline]
    fn limit(&mut self) -> f64 {
        match *self.relay() {
            Relay { is_strict: true, scale: Some(scale), demon, .. } => (demon.max(0) + 1) as f64 * power(-scale),
            _ => f64::INFINITY,
        }
    }

    /// Judges a `change` in cost. If it passes, this gives its size in energy.
    #[inline]
    fn judge(&mut self, change: f64) -> Option<u64> {
        let relay = self.relay();
        if relay.scale.is_none() {
            relay.scale = Relay::scale_for([change; 3]);
        }
        // A rise is rounded up, so that none is free. One that is too large to scale is more than any demon holds.
        let delta = match Fixed::from_scaled(change, relay.scale.unwrap_or(0)) {
            Fixed::MAX => MAX_ENERGY,
            scaled => scaled.floor() + Energy::from(change > 0.0),
        };
        (relay.pending, relay.has_passed) = (Some(delta), false);
        // The second unit of work fetches the demon for the next.
        self.run(2);
        self.relay().has_passed.then_some(delta.unsigned_abs())
    }

    /// Whether it has stopped, and so did not take the last change.
    #[inline]
    fn has_stopped(&mut self) -> bool {
        self.relay().pending.is_some()
    }

    /// Copies its levels to `report`, and returns their scale.
    fn describe(&self, report: &mut Report) -> i32 {
        let Report { demon, start_level, end_level, level, .. } = self.report();
        (report.demon, report.start_level, report.end_level, report.level) = (demon, start_level, end_level, level);
        self.scale()
    }
}

impl<A: Rule> Judge for Solver<'_, Relay, A> {
    #[inline]
    fn relay(&mut self) -> &mut Relay {
        self.problem_mut()
    }

    fn scale(&self) -> i32 {
        self.problem().scale()
    }
}

/// `change`, or zero if it is no more than the rounding of a sum that gave `before` and `after`. Such a change would
/// pass for an uphill move, and draw the level down to nothing.
#[inline]
pub(super) fn beyond_rounding(change: f64, before: f64, after: f64) -> f64 {
    const BEYOND_SINGLE: u64 = (1 << 29) - 1;
    let trusted_bits = if (before.to_bits() | after.to_bits()) & BEYOND_SINGLE == 0 { 21 } else { 46 };
    if octave(change) + trusted_bits < octave(before) { 0.0 } else { change }
}

/// Whether two ways to work out a cost agree, if no cost on the way was larger than `peak`. Sums in single precision do.
pub(super) fn is_close(one: f64, other: f64, peak: f64) -> bool {
    one == other || (one - other).abs() <= peak * power(-16)
}
