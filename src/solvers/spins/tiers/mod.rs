//! Whether 27 bits are enough for a model's weights.
//!
//! They are where the large weights are unrelated to each other: those alone then decide the answer, and
//! ties are rare. Penalties are different. They are multiples of one number and cancel exactly, which leaves
//! the decision to a lower *tier* of costs. That tier may be weights of its own, or the last digits of the
//! penalties, as in -999999999.99. Euclid's algorithm finds both: its remainders suddenly drop.

use super::model::Domain;
use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::octaves::times;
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
/// So many steps of Euclid's algorithm are one part of a call.
const DIVISIONS_A_PART: usize = 3;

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
    /// Whether a weight that survives rounding can lower the energy. If not, the small ones are all of it.
    large_ones_pay: bool,
}

/// What the rows so far say about tiers.
#[derive(Clone, Copy, Default)]
struct Evidence {
    rows: usize,
    unrelated: usize,
    tiered: usize,
    is_proof: bool,
}

/// Euclid's algorithm on the weights of a row.
#[derive(Clone, Copy, Default)]
struct Euclid {
    /// How many weights it has begun with.
    taken: usize,
    divisor: Approximate,
    /// What is left of the last of those, until that is far below the divisor.
    remainder: Option<Approximate>,
    largest_remainder: f64,
    has_given_up: bool,
}

/// A number, and how far off it may be.
#[derive(Clone, Copy, Default)]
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
    pub fn couplings_of(&self, i: usize) -> &[f64] {
        self.couplings.part(self.starts.at(i) as usize, self.starts.at(i + 1) as usize)
    }

    #[inline(never)]
    pub fn rounded(&self, bookmark: Bookmark<'_>) -> Result<Rounded, Error> {
        let (couplings, fields) = (self.census(self.couplings, bookmark)?, self.census(self.fields, bookmark)?);
        let all = couplings.all + fields.all;
        let erased = couplings.erased + fields.erased;
        let dust = couplings.dust + fields.dust;
        let is_small = all <= SMALL;

        let erases_many = 64 * erased > all || 16 * fields.erased > fields.all;
        let erases_any = erased + dust > 0;
        let large_ones_pay = couplings.large_ones_pay || fields.large_ones_pay;
        Ok(if erases_many || erases_any && (is_small || !large_ones_pay) || self.has_tiers(is_small, bookmark)? {
            Rounded::LosesCosts
        } else if 64 * dust > all {
            Rounded::LosesDust
        } else {
            Rounded::Harmless
        })
    }

    fn census(&self, weights: &[f64], bookmark: Bookmark<'_>) -> Result<Census, Error> {
        let [dust, erased, large] = [DUST, ERASED, BLURRED].map(|steps| times(self.step, steps));
        let pays = |weight: f64| match self.domain {
            Domain::Binary => weight < -large,
            Domain::Spin => weight.abs() > large,
            Domain::Cut => weight > large,
        };
        bookmark.fold(weights.len(), 300, Census::default(), |mut census, at| {
            let size = weights.at(at).abs();
            census.all += usize::from(size > 0.0);
            census.dust += usize::from(0.0 < size && size < dust);
            census.erased += usize::from(dust <= size && size < erased);
            census.large_ones_pay = census.large_ones_pay || pays(weights.at(at));
            census
        })
    }

    fn has_tiers(&self, is_small: bool, bookmark: Bookmark<'_>) -> Result<bool, Error> {
        let mut evidence = Evidence::default();
        bookmark.parts(self.fields.len(), WHOLE, &mut evidence, |evidence, mut part| {
            part.try_for_each(|i| if evidence.is_proof { Ok(()) } else { self.examine(i, evidence, bookmark) })
        })?;
        let Evidence { rows, tiered, is_proof, .. } = evidence;
        Ok(is_proof || tiered > 0 && (is_small || 16 * tiered >= rows))
    }

    fn examine(&self, i: usize, evidence: &mut Evidence, bookmark: Bookmark<'_>) -> Result<(), Error> {
        let heaviest = self.row(i).fold(0.0, |heaviest, weight| fmax(heaviest, weight.abs()));
        if heaviest < DUST * self.step {
            return Ok(());
        }
        evidence.is_proof = heaviest < ERASED * self.step;
        if evidence.is_proof || evidence.unrelated >= ENOUGH_ROWS {
            return Ok(());
        }

        evidence.rows += 1;
        match self.drop_in(i, heaviest, bookmark)? {
            _ if heaviest < BLURRED * self.step => evidence.tiered += 1,
            None => evidence.unrelated += 1,
            Some(drop) if drop < DROP => evidence.unrelated += 1,
            Some(drop) if drop < CLIFF => evidence.tiered += 1,
            Some(drop) => evidence.is_proof = drop.is_finite(),
        }
        Ok(())
    }

    /// The field comes last: it is likeliest to hold a cost, which would spoil the common divisor.
    fn row(&self, i: usize) -> impl Iterator<Item = f64> {
        self.couplings_of(i).iter().copied().chain([self.fields.at(i)])
    }

    /// The common divisor of a row's large weights, over the largest remainder that it leaves. It is
    /// infinite if they are exact multiples, and `None` if they have no divisor that rounding would keep.
    fn drop_in(&self, i: usize, heaviest: f64, bookmark: Bookmark<'_>) -> Result<Option<f64>, Error> {
        let Some(first_large) = self.row(i).find(|weight| times(weight.abs(), DROP) > heaviest) else {
            return Ok(None);
        };
        let mut euclid = Euclid { divisor: Approximate::new(first_large), ..Euclid::default() };
        bookmark.until(&mut euclid, |euclid| Ok((0..DIVISIONS_A_PART).any(|_| self.divide(i, euclid))))?;
        Ok((!euclid.has_given_up).then(|| euclid.divisor.size / euclid.largest_remainder))
    }

    /// One step of Euclid's algorithm on a row. Says whether it has ended.
    fn divide(&self, i: usize, euclid: &mut Euclid) -> bool {
        let Some(remainder) = euclid.remainder.take() else {
            let Some(weight) = self.row(i).nth(euclid.taken) else { return true };
            euclid.taken += 1;
            let counts = weight.abs() >= DUST * self.step;
            euclid.remainder = counts.then(|| Approximate::new(weight).remainder(euclid.divisor));
            return false;
        };
        if remainder.size * DROP > euclid.divisor.size {
            euclid.has_given_up = remainder.size < BLURRED * self.step;
            euclid.remainder = Some(core::mem::replace(&mut euclid.divisor, remainder).remainder(remainder));
        } else if remainder.size > remainder.error {
            euclid.largest_remainder = fmax(euclid.largest_remainder, remainder.size);
        }
        euclid.has_given_up
    }
}

#[cfg(test)]
mod tests;
