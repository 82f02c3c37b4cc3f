//! How a rule's level (its temperature, demon, bound or noise) falls during a run.

use crate::fixed::{divide, halve, isqrt, log2, shrink};
use crate::workspace::Cells;
use crate::{Energy, Error, Fixed};

/// How the level falls. It changes at the end of each chain of trials.
///
/// A *fitted* schedule goes from the start level to the end level over the budget. A *stepped* one
/// counts chains, and treats a given end level as a floor.
#[derive(Clone, Copy, Debug)]
pub struct Schedule<'a> {
    // A function and not an enum, so that firmware links only the curves that it names.
    curve: fn(&mut Cooling<'_>, Energy) -> i64,
    table: &'a [Fixed],
    parameter: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Fitted,
    Stepped,
    /// Stepped by a constant factor, which the annealed rules apply to the demon itself.
    Factor,
    /// Stepped, and looks at the energy `PROBES` times in a chain.
    Probing,
    Table,
    Invalid,
}

/// How often the polynomial schedule looks at the energy in one chain. More steady its estimate of the spread.
const PROBES: u32 = 32;

/// `kind` if `valid`.
const fn checked(kind: Kind, valid: bool) -> Kind {
    if valid { kind } else { Kind::Invalid }
}

impl<'a> Schedule<'a> {
    const fn new(curve: fn(&mut Cooling<'_>, Energy) -> i64, parameter: u32, kind: Kind) -> Self {
        Self { curve, table: &[], parameter, kind }
    }

    /// Fitted: the level falls by equal factors.
    pub const fn geometric() -> Self {
        Self::new(|cooling, _| cooling.decay(cooling.progress.into()), 0, Kind::Fitted)
    }

    /// Stepped: each chain multiplies the level by `alpha`, which lies strictly between 0 and 1.
    pub const fn geometric_by(alpha: f64) -> Self {
        let rate = Fixed::from_scaled(alpha, 16).0;
        let kind = checked(Kind::Factor, 0 < rate && rate >> 32 == 0);
        Self::new(|cooling, _| shrink(cooling.level.0, cooling.schedule.parameter), rate as u32, kind)
    }

    /// Fitted: the level falls by equal amounts.
    pub const fn linear() -> Self {
        Self::new(|c, _| c.start.0 - shrink(c.start.0 - c.end.0, u32::from(c.progress) << 16), 0, Kind::Fitted)
    }

    /// Stepped, after Geman and Geman: `start / log2(k + 2)` after `k` chains.
    pub const fn inverse_log() -> Self {
        Self::new(|c, _| over(c.start.0, log2(u64::from(c.chains) + 2).into()), 0, Kind::Stepped)
    }

    /// Each of `levels` in turn, for an equal share of the budget.
    pub const fn table(levels: &'a [Fixed]) -> Self {
        let curve = |cooling: &mut Cooling<'_>, _| {
            let table = cooling.schedule.table;
            table.at(((table.len() as u64 * u64::from(cooling.progress)) >> 16) as usize).0
        };
        Self { table: levels, ..Self::new(curve, 0, checked(Kind::Table, !levels.is_empty())) }
    }

    /// Stepped, after Aarts and Korst: `T / (1 + T ln(1 + delta) / 3σ)`, where σ is the standard
    /// deviation of the energy in the chain. A smaller `delta`, in (0, 100], cools more slowly.
    pub const fn polynomial(delta: f64) -> Self {
        let delta = Fixed::from_f64(delta).0;
        let valid = 0 < delta && delta <= 100 << 16;
        let log = if valid { log2(delta as u64 + (1 << 16)) - (16 << 16) } else { 0 };
        const LN_2_OVER_3: u64 = 15_142;
        Self::new(polynomial, ((log as u64 * LN_2_OVER_3) >> 8) as u32, checked(Kind::Probing, valid))
    }

    /// Fitted, after Szu and Hartley's fast annealing: `start / (1 + c k)`.
    pub const fn fast() -> Self {
        let curve = |cooling: &mut Cooling<'_>, _| {
            let fall = over(cooling.start.0 - cooling.end.0, cooling.end.0.max(1));
            over(cooling.start.0, Fixed::ONE.0 + shrink(fall, u32::from(cooling.progress) << 16))
        };
        Self::new(curve, 0, Kind::Fitted)
    }

    /// Fitted, after Ingber's adaptive annealing: `start × exp(-c k^(1 / dimensions))`.
    pub const fn adaptive(dimensions: u32) -> Self {
        let curve = |cooling: &mut Cooling<'_>, _| {
            let log = (16 << 16) - log2(cooling.progress.into());
            let root = divide(log.into(), cooling.schedule.parameter.into());
            cooling.decay(halve(0xffff, root as u32) as u32)
        };
        Self::new(curve, dimensions, checked(Kind::Fitted, dimensions > 0))
    }

    pub(crate) fn has_table(&self) -> bool {
        self.kind == Kind::Table
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }
}

/// `value / divisor`, both non-negative with 16 fractional bits.
fn over(value: i64, divisor: i64) -> i64 {
    let spare = (value.leading_zeros() - 1).min(16);
    let quotient = divide((value as u64) << spare, divisor as u64 >> (16 - spare));
    quotient.min(Fixed::MAX.0 as u64) as i64
}

fn polynomial(cooling: &mut Cooling<'_>, energy: Energy) -> i64 {
    // Sums are of differences from the chain's first probe, in units of about 1/256 of the level.
    let level = cooling.level.0;
    let unit = (log2(level as u64) >> 16).saturating_sub(24);
    let probes = &mut cooling.probes;
    if cooling.chains % PROBES == 1 {
        *probes = Probes { origin: energy, sum: 0, squares: 0 };
    }
    let difference = ((energy - probes.origin) >> unit).clamp(-1 << 25, 1 << 25);
    probes.sum += difference as i32;
    probes.squares += (difference * difference) as u64;
    if !cooling.chains.is_multiple_of(PROBES) {
        return level;
    }
    let spread = probes.squares * u64::from(PROBES) - u64::from(probes.sum.unsigned_abs()).pow(2);
    let sigma = i64::from(isqrt(spread.min((1 << 60) - 1))) * (Fixed::ONE.0 / i64::from(PROBES));
    if sigma == 0 {
        // Frozen: the formula would jump to zero on the strength of one quiet chain.
        return level - level / 8;
    }
    let pull = shrink(over(level >> unit, sigma) << 8, cooling.schedule.parameter);
    over(level, Fixed::ONE.0 + pull)
}

#[derive(Clone, Copy, Debug)]
struct Probes {
    origin: Energy,
    squares: u64,
    sum: i32,
}

/// A schedule under way.
// In this order, a Cortex-M0 reaches each field in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Cooling<'a> {
    /// Which of the two levels need no calibration.
    pub has_start: bool,
    pub has_end: bool,
    /// The share of the budget spent, with 16 fractional bits; below one.
    progress: u16,
    pub schedule: Schedule<'a>,
    chains: u32,
    pub start: Fixed,
    pub end: Fixed,
    pub level: Fixed,
    probes: Probes,
}

impl<'a> Cooling<'a> {
    #[inline(always)]
    pub const fn blank() -> Self {
        Self {
            has_start: false,
            has_end: false,
            progress: 0,
            schedule: Schedule::geometric(),
            chains: 0,
            start: Fixed::ZERO,
            end: Fixed::ZERO,
            level: Fixed::ZERO,
            probes: Probes { origin: 0, squares: 0, sum: 0 },
        }
    }

    /// Takes what the caller gave.
    #[inline(always)]
    pub fn set(
        &mut self,
        schedule: &Option<Schedule<'a>>,
        start: &Option<Fixed>,
        end: &Option<Fixed>,
    ) -> Result<(), Error> {
        start.inspect(|&level| self.set_start(level));
        end.inspect(|&level| self.set_end(level));
        schedule.as_ref().map_or(Ok(()), |schedule| self.set_schedule(schedule))?;
        self.level = self.start;
        self.check()
    }

    #[inline(always)]
    pub fn set_start(&mut self, level: Fixed) {
        self.start = level;
        self.has_start = true;
    }

    #[inline(always)]
    pub fn set_end(&mut self, level: Fixed) {
        self.end = level;
        self.has_end = true;
    }

    /// It comes after the levels. A table gives the start, and only a fitted schedule lacks an end.
    pub fn set_schedule(&mut self, schedule: &Schedule<'a>) -> Result<(), Error> {
        self.schedule = *schedule;
        Error::OptionValue.unless(schedule.kind != Kind::Invalid)?;
        if let Some(&first) = schedule.table.first() {
            Error::OptionUnused.unless(!self.has_start && !self.has_end)?;
            self.set_start(first.max(Fixed::ZERO));
        }
        self.has_end |= schedule.kind != Kind::Fitted;
        Ok(())
    }

    /// Checks the levels that are set.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Error> {
        Error::OptionValue.unless(self.end >= Fixed::ZERO && (!self.has_start || self.end <= self.start))
    }

    /// Fills in the levels that were not given, so that the end is never above the start.
    #[inline(always)]
    pub fn calibrate(&mut self, hot: Fixed, cold: Fixed) {
        if !self.has_start {
            self.set_start(hot.max(self.end));
        }
        if !self.has_end {
            self.end = cold.min(self.start);
        }
    }

    /// The trials between calls to [`Self::advance`], for chains of `length`.
    pub fn stride(&self, length: u32) -> u32 {
        if self.schedule.kind == Kind::Probing { (length / PROBES).max(1) } else { length }
    }

    /// The factor of [`Schedule::geometric_by`] with 32 fractional bits, until the floor is met.
    pub fn factor(&self) -> Option<u32> {
        (self.schedule.kind == Kind::Factor && (self.level > self.end || self.end.0 == 0))
            .then_some(self.schedule.parameter)
    }

    pub fn advance(&mut self, progress: Fixed, energy: Energy) {
        self.chains = self.chains.saturating_add(1);
        self.progress = (progress.0 as u32).min(0xffff) as u16;
        self.level = Fixed((self.schedule.curve)(self, energy).max(self.end.0));
    }

    /// The level `share` of the way from the start to the end, on a logarithmic scale.
    fn decay(&self, share: u32) -> i64 {
        let span = log2(self.start.0 as u64).saturating_sub(log2(self.end.0 as u64));
        halve(self.start.0, ((span >> 8) * share) >> 8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cooling(schedule: Schedule<'_>, start_level: Option<Fixed>, end_level: Option<Fixed>) -> Cooling<'_> {
        let mut cooling = Cooling::blank();
        cooling.set(&Some(schedule), &start_level, &end_level).unwrap();
        cooling
    }

    fn follows(schedule: Schedule<'_>, end: f64, formula: impl Fn(f64, f64) -> f64) {
        let mut cooling = cooling(schedule, Some(Fixed::from_int(1000)), Some(Fixed::from_f64(end)));
        for chain in 1..100 {
            cooling.advance(Fixed::fraction(chain, 100), 0);
            let expected = formula(chain as f64, chain as f64 / 100.0);
            assert!((cooling.level.to_f64() / expected - 1.0).abs() < 0.005, "chain {chain}");
        }
    }

    #[test]
    fn each_curve_follows_its_formula() {
        follows(Schedule::geometric(), 10.0, |_, p| 1000.0 * libm::pow(0.01, p));
        follows(Schedule::geometric_by(0.9), 0.0, |k, _| 1000.0 * libm::pow(0.9, k));
        follows(Schedule::geometric_by(0.9), 50.0, |k, _| (1000.0 * libm::pow(0.9, k)).max(50.0));
        follows(Schedule::linear(), 10.0, |_, p| 1000.0 - 990.0 * p);
        follows(Schedule::inverse_log(), 0.0, |k, _| 1000.0 / libm::log2(k + 2.0));
        follows(Schedule::fast(), 10.0, |_, p| 1000.0 / (1.0 + 99.0 * p));
        follows(Schedule::adaptive(3), 10.0, |_, p| 1000.0 * libm::pow(0.01, libm::cbrt(p)));
    }

    #[test]
    fn a_table_holds_each_level_for_an_equal_share() {
        let levels = [9, 5, 7].map(Fixed::from_int);
        let mut cooling = cooling(Schedule::table(&levels), None, None);
        for (percent, level) in [(0, 9), (33, 9), (34, 5), (66, 5), (67, 7), (100, 7)] {
            cooling.advance(Fixed::fraction(percent, 100), 0);
            assert_eq!(cooling.level.floor(), level);
        }
    }

    #[test]
    fn the_polynomial_schedule_steps_by_the_spread_of_the_energy() {
        let mut cooling = cooling(Schedule::polynomial(0.5), Some(Fixed::from_int(900)), None);
        for probe in 0..PROBES {
            assert_eq!(cooling.level.floor(), 900);
            cooling.advance(Fixed::ZERO, 50_000 + 400 * i64::from(probe % 2));
        }
        let expected = 900.0 / (1.0 + 900.0 * libm::log(1.5) / (3.0 * 200.0));
        assert!((cooling.level.to_f64() / expected - 1.0).abs() < 0.002);
    }
}
