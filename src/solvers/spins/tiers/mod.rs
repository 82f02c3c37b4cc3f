//! Whether 27 bits are enough for a model's weights.
//!
//! They are where the large weights are unrelated to each other: those alone then decide the answer, and
//! ties are rare. Penalties are different. They are multiples of one number and cancel exactly, which leaves
//! the decision to a lower *tier* of costs. That tier may be weights of its own, or the last digits of the
//! penalties, as in -999999999.99. Euclid's algorithm finds both: its remainders suddenly drop.

use super::model::Domain;
use crate::workspace::Cells;
use libm::fmax;

// Sizes are in *steps*: units of the rounded weights, of which the largest flip has about 2²⁷.

/// Rounding all but erases a smaller weight.
const ERASED: f64 = 2.0;
/// Rounding blurs a variable whose weights are all smaller. Euclid's algorithm gives up here too.
const BLURRED: f64 = 256.0;
/// A smaller weight is *dust*: 2⁻⁴⁴ of the largest flip, as rounding errors are.
const DUST: f64 = 1.0 / (1 << 17) as f64;
/// Remainders drop by this factor in about one row of 100 by chance, and in many rows of a model with tiers.
const DROP: f64 = 1024.0;
/// They drop by this factor only in a model with tiers.
const CLIFF: f64 = (1 << 20) as f64;
/// A weight that is not an integer may be off by this share, through the arithmetic that made it.
const NOISE: f64 = 1.0 / (1u64 << 49) as f64;
/// After this many rows of unrelated weights, the rest are not searched for tiers.
const ENOUGH_ROWS: usize = 64;
/// Up to this many weights a search is quick even in doubles, so any doubt decides for them.
const SMALL: usize = 1024;

/// What rounding does to a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounded {
    /// Nothing that matters.
    Harmless,
    /// It erases much dust, which could only break ties.
    LosesDust,
    /// It erases costs that decide the answer.
    LosesCosts,
}

/// Real weights in compressed sparse rows.
pub(super) struct Weights<'a> {
    pub starts: &'a [u32],
    pub couplings: &'a [f64],
    pub fields: &'a [f64],
    pub domain: Domain,
    /// One step, in the units of the weights.
    pub step: f64,
}

/// How many of some weights are not zero, and how many of those are erased costs, or dust.
#[derive(Clone, Copy, Default)]
struct Census {
    all: usize,
    erased: usize,
    dust: usize,
}

/// A number, and how far off it may be.
#[derive(Clone, Copy)]
struct Approximate {
    size: f64,
    error: f64,
}

impl Approximate {
    fn new(weight: f64) -> Self {
        let size = weight.abs();
        let is_exact = size < (1u64 << 53) as f64 && libm::trunc(size) == size;
        Self { size, error: if is_exact { 0.0 } else { NOISE * size } }
    }

    /// The distance to the nearest multiple of `divisor`.
    fn remainder(self, divisor: Self) -> Self {
        let times = libm::trunc(self.size / divisor.size + 0.5);
        Self { size: (self.size - times * divisor.size).abs(), error: self.error + times * divisor.error }
    }
}

impl Weights<'_> {
    #[inline(never)]
    pub fn rounded(&self) -> Rounded {
        let (couplings, fields) = (self.census(self.couplings), self.census(self.fields));
        let all = couplings.all + fields.all;
        let erased = couplings.erased + fields.erased;
        let dust = couplings.dust + fields.dust;
        let is_small = all <= SMALL;

        let erases_many = 64 * erased > all || 16 * fields.erased > fields.all;
        let erases_any = erased + dust > 0;
        if erases_many || erases_any && (is_small || !self.large_weights_pay()) || self.has_tiers(is_small) {
            Rounded::LosesCosts
        } else if 64 * dust > all {
            Rounded::LosesDust
        } else {
            Rounded::Harmless
        }
    }

    fn census(&self, weights: &[f64]) -> Census {
        let (mut census, dust, erased) = (Census::default(), DUST * self.step, ERASED * self.step);
        for size in weights.iter().map(|weight| weight.abs()).filter(|&size| size > 0.0) {
            census.all += 1;
            census.dust += usize::from(size < dust);
            census.erased += usize::from(dust <= size && size < erased);
        }
        census
    }

    /// Whether a weight that survives rounding can lower the energy. If not, the small ones are all of it.
    fn large_weights_pay(&self) -> bool {
        let large = BLURRED * self.step;
        self.couplings.iter().chain(self.fields).any(|&weight| match self.domain {
            Domain::Binary => weight < -large,
            Domain::Spin => weight.abs() > large,
            Domain::Cut => weight > large,
        })
    }

    fn has_tiers(&self, is_small: bool) -> bool {
        let (mut rows, mut unrelated, mut tiered) = (0, 0, 0);
        for i in 0..self.fields.len() {
            let couplings = self.couplings.part(self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
            // The field comes last: it is likeliest to hold a cost, which would spoil the common divisor.
            let row = couplings.iter().copied().chain([self.fields.at(i)]);
            let heaviest = row.clone().fold(0.0, |heaviest, weight| fmax(heaviest, weight.abs()));
            if heaviest < DUST * self.step {
                continue;
            }
            if heaviest < ERASED * self.step {
                return true;
            }
            if unrelated >= ENOUGH_ROWS {
                continue;
            }

            rows += 1;
            match self.drop_in(row, heaviest) {
                _ if heaviest < BLURRED * self.step => tiered += 1,
                None => unrelated += 1,
                Some(drop) if drop < DROP => unrelated += 1,
                Some(drop) if drop < CLIFF => tiered += 1,
                Some(drop) if drop.is_finite() => return true,
                Some(_) => {}
            }
        }
        tiered > 0 && (is_small || 16 * tiered >= rows)
    }

    /// The common divisor of a row's large weights, over the largest remainder that it leaves. It is
    /// infinite if they are exact multiples, and `None` if they have no divisor that rounding would keep.
    fn drop_in(&self, row: impl Iterator<Item = f64> + Clone, heaviest: f64) -> Option<f64> {
        let first_large = row.clone().find(|weight| weight.abs() * DROP > heaviest)?;
        let mut divisor = Approximate::new(first_large);
        let mut largest_remainder = 0.0;
        for weight in row.filter(|weight| weight.abs() >= DUST * self.step) {
            let mut remainder = Approximate::new(weight).remainder(divisor);
            while remainder.size * DROP > divisor.size {
                if remainder.size < BLURRED * self.step {
                    return None;
                }
                (divisor, remainder) = (remainder, divisor.remainder(remainder));
            }
            if remainder.size > remainder.error {
                largest_remainder = fmax(largest_remainder, remainder.size);
            }
        }
        Some(divisor.size / largest_remainder)
    }
}

#[cfg(test)]
mod tests;
