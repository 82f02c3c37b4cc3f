//! What a machine says of a pattern: its energy, its hidden features and its likelihood.

use super::Machine;
use crate::Error;
use crate::workspace::Cells;
use core::ops::Range;

/// A sum over the states of some units is refused if they are more than this.
const MOST_SUMMED: usize = 20;

/// `ln(1 + e^x)`.
fn softplus(x: f64) -> f64 {
    x.max(0.0) + libm::log1p(libm::exp(-x.abs()))
}

/// The logarithm of the sum of `e^term` over the states of so many `units`, each given as bits.
fn log_sum(units: usize, term: impl Fn(u32) -> f64) -> Result<f64, Error> {
    Error::TooLarge.unless(units <= MOST_SUMMED)?;
    Ok((1..1 << units).map(&term).fold(term(0), |sum, term| sum + softplus(term - sum)))
}

/// The values of all units, from a pattern for the first and bits for the rest.
fn joined<V: Copy + Default + Into<f64>>(pattern: &[V], bits: u32) -> impl Fn(usize) -> f64 {
    move |unit| pattern.get(unit).map_or_else(|| f64::from(bits >> (unit - pattern.len()) & 1), |&value| value.into())
}

/// Patterns hold numbers from 0 to 1. One in between stands for a unit that is on that share of the time.
///
/// The hidden units are summed over in closed form, unless some are linked to each other; then they may be at most 20.
impl Machine<'_> {
    fn link_weight(&self, i: usize, j: usize) -> f64 {
        -f64::from(if i == j { self.fields.at(i) } else { self.couplings.at(i * self.units() + j) }) / 65536.0
    }

    /// The bias of a unit, and what it gets from these `others`, of which it is none.
    fn input(&self, unit: usize, others: Range<usize>, value: &impl Fn(usize) -> f64) -> f64 {
        others.fold(self.link_weight(unit, unit), |sum, other| sum + self.link_weight(unit, other) * value(other))
    }

    /// The logarithm of the weight of the values of the `given` units. The rest, `summed`, are not linked to each other.
    fn log_weight(&self, given: Range<usize>, summed: Range<usize>, value: impl Fn(usize) -> f64) -> f64 {
        let own = given.clone().map(|unit| value(unit) * self.input(unit, given.start..unit, &value));
        own.chain(summed.map(|unit| softplus(self.input(unit, given.clone(), &value)))).sum()
    }

    fn are_unlinked(&self, units: Range<usize>) -> bool {
        self.restricted || units.clone().all(|i| (i + 1..units.end).all(|j| self.links.at(i * self.units() + j) == 0))
    }

    fn check<V: Copy + Into<f64>>(pattern: &[V], length: usize) -> Result<(), Error> {
        Error::Length.unless(pattern.len() == length)?;
        Error::Range.unless(pattern.iter().all(|&value| (0.0..=1.0).contains(&value.into())))
    }

    /// The logarithm of the weight of a pattern, which `value` gives.
    fn log_marginal(&self, value: impl Fn(usize) -> f64) -> Result<f64, Error> {
        let (visible, units) = (self.visible, self.units());
        if self.are_unlinked(visible..units) {
            return Ok(self.log_weight(0..visible, visible..units, value));
        }
        let state =
            |bits: u32, unit| if unit < visible { value(unit) } else { f64::from(bits >> (unit - visible) & 1) };
        log_sum(units - visible, |bits| self.log_weight(0..units, 0..0, |unit| state(bits, unit)))
    }

    /// The energy of a state of all units: `-Σ b_i x_i - Σ w_ij x_i x_j`.
    ///
    /// # Errors
    /// The state has the wrong length, or a value out of range.
    pub fn energy<V: Copy + Default + Into<f64>>(&self, state: &[V]) -> Result<f64, Error> {
        Self::check(state, self.units()).map(|()| -self.log_weight(0..self.units(), 0..0, joined(state, 0)))
    }

    /// The free energy of a visible pattern, whose probability is proportional to `exp(-free energy)`.
    ///
    /// # Errors
    /// The pattern has the wrong length or a value out of range, or the machine is too large.
    pub fn free_energy<V: Copy + Default + Into<f64>>(&self, pattern: &[V]) -> Result<f64, Error> {
        Self::check(pattern, self.visible)?;
        Ok(-self.log_marginal(joined(pattern, 0))?)
    }

    /// Writes the probability that each hidden unit is on, given a visible pattern.
    ///
    /// # Errors
    /// As for [`free_energy`](Self::free_energy), or `features` is not as long as there are hidden units.
    pub fn features<V: Copy + Default + Into<f64>>(&self, pattern: &[V], features: &mut [f64]) -> Result<(), Error> {
        let (visible, units, free_energy) = (self.visible, self.units(), self.free_energy(pattern)?);
        Error::Length.unless(features.len() == units - visible)?;
        if self.are_unlinked(visible..units) {
            for (unit, feature) in (visible..).zip(features) {
                *feature = libm::exp(-softplus(-self.input(unit, 0..visible, &joined(pattern, 0))));
            }
            return Ok(());
        }
        features.fill(0.0);
        for bits in 0..1 << features.len() {
            let share = libm::exp(free_energy + self.log_weight(0..units, 0..0, joined(pattern, bits)));
            features.iter_mut().enumerate().for_each(|(at, feature)| *feature += share * f64::from(bits >> at & 1));
        }
        Ok(())
    }

    /// The logarithm of the partition function. The log-likelihood of a pattern is minus this and its free energy.
    ///
    /// # Errors
    /// It would sum over more than 20 units: the smaller layer of a restricted machine, or all those of a full one.
    pub fn log_partition(&self) -> Result<f64, Error> {
        let (visible, hidden, units) = (0..self.visible, self.visible..self.units(), self.units());
        let splits = [(visible.clone(), hidden.clone()), (hidden, visible)];
        let usable = splits.into_iter().filter(|(_, summed)| self.are_unlinked(summed.clone()));
        let (given, summed) = usable.min_by_key(|(given, _)| given.len()).unwrap_or((0..units, 0..0));
        log_sum(given.len(), |bits| {
            self.log_weight(given.clone(), summed.clone(), |unit| f64::from(bits >> (unit - given.start) & 1))
        })
    }

    /// The sum, over the visible units, of the logarithm of the probability of each one's value given the others. It
    /// stands in for the log-likelihood where the partition function is out of reach.
    ///
    /// # Errors
    /// As for [`free_energy`](Self::free_energy).
    pub fn pseudo_likelihood<V: Copy + Default + Into<f64>>(&self, pattern: &[V]) -> Result<f64, Error> {
        let (own, value) = (-self.free_energy(pattern)?, joined(pattern, 0));
        let flipped = |flipped| self.log_marginal(|unit| if unit == flipped { 1.0 - value(unit) } else { value(unit) });
        (0..self.visible).map(|unit| Ok(-softplus(flipped(unit)? - own))).sum()
    }
}
