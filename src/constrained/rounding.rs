//! What the numbers of a constraint mean, given that doubles hold few decimals exactly.
//!
//! Nothing here depends on the bounds of the variables, so widening those cannot change what is feasible.

use crate::octaves::{Sizes, nearest};

/// A coefficient may lie this share from the number that was meant: a few times the rounding of one decimal.
const CLOSE: f64 = 4.0 * f64::EPSILON;
/// A bound may lie further off, since it is often a computed sum.
const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// But no more than this share of the smallest coefficient is ever forgiven.
const MOST_FORGIVEN: f64 = 1.0 / 1024.0;
/// No fractional coefficient is more than this many units. Any number at all is close to a multiple of a finer unit.
const MOST_UNITS: f64 = (1u64 << 44) as f64;

pub(super) fn sizes(coefficients: &[f64]) -> Sizes {
    coefficients.iter().fold(Sizes::EMPTY, |sizes, &coefficient| sizes.with(coefficient))
}

/// The least whole number, up to `most`, that makes `ratio` whole but for this share of `slack`. The candidates are
/// the denominators of its continued fraction.
fn denominator(ratio: f64, slack: f64, most: f64) -> Option<f64> {
    let mut previous = 0.0;
    let mut candidate = 1.0;
    let mut rest = ratio;
    while candidate <= most {
        let product = ratio * candidate;
        if (nearest(product) as f64 - product).abs() <= slack * product {
            return Some(candidate);
        }
        rest = 1.0 / (rest - libm::floor(rest));
        previous += candidate * libm::floor(rest);
        core::mem::swap(&mut previous, &mut candidate);
    }
    None
}

/// A number of which every coefficient is a whole multiple, such as 0.1 for 0.3 and 0.7. In that unit, sums are exact.
pub(super) fn common_unit(coefficients: &[f64]) -> Option<f64> {
    let sizes = sizes(coefficients);
    if sizes.is_exact(0) {
        let is_multiple = |&value: &f64| nearest(value / sizes.smallest) as f64 * sizes.smallest == value;
        return (sizes.largest > 0.0 && coefficients.iter().all(is_multiple)).then_some(sizes.smallest);
    }

    let most_parts = MOST_UNITS * sizes.smallest / sizes.largest;
    let mut parts = 1.0;
    for coefficient in coefficients {
        parts *= denominator(coefficient.abs() / sizes.smallest * parts, CLOSE, most_parts / parts)?;
    }
    Some(sizes.smallest / parts)
}

/// The greatest sum that counts as at most `bound`.
pub(super) fn forgiven(bound: f64, coefficients: &[f64]) -> f64 {
    let is_fraction = |size: &f64| libm::floor(*size) != *size;
    let fractions: f64 = coefficients.iter().map(|coefficient| coefficient.abs()).filter(is_fraction).sum();
    let grain = libm::fmin(sizes(coefficients).smallest, 1.0);
    bound + libm::fmin(ROUNDING * (bound.abs() + grain + fractions), MOST_FORGIVEN * grain)
}
