//! What the numbers of a constraint mean, given that doubles hold few decimals exactly.
//!
//! Nothing here depends on the bounds of the variables, so widening those cannot change what is feasible.

use crate::octaves::{nearest, octave};

/// A coefficient may lie this share from the number that was meant: a few times the rounding of one decimal.
const CLOSE: f64 = 4.0 * f64::EPSILON;
/// A bound may lie further off, since it is often a computed sum.
const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// But no more than this share of the smallest coefficient is ever forgiven.
const MOST_FORGIVEN: f64 = 1.0 / 1024.0;
/// No fractional coefficient is more than this many units. Any number at all is close to a multiple of a finer unit.
const MOST_UNITS: f64 = (1u64 << 44) as f64;

/// The least size of a coefficient that is not zero. Without one it is infinite.
fn smallest(coefficients: &[f64]) -> f64 {
    coefficients.iter().map(|value| value.abs()).filter(|&size| size > 0.0).fold(f64::INFINITY, libm::fmin)
}

fn is_fraction(value: f64) -> bool {
    libm::floor(value) != value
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
    let smallest = smallest(coefficients);
    let largest = coefficients.iter().map(|value| value.abs()).fold(0.0, libm::fmax);
    if !coefficients.iter().copied().any(is_fraction) {
        let is_multiple = |&value: &f64| nearest(value / smallest) as f64 * smallest == value;
        return (largest > 0.0 && coefficients.iter().all(is_multiple)).then_some(smallest);
    }

    let most_parts = MOST_UNITS * smallest / largest;
    let mut parts = 1.0;
    for coefficient in coefficients {
        parts *= denominator(coefficient.abs() / smallest * parts, CLOSE, most_parts / parts)?;
    }
    Some(smallest / parts)
}

/// How far a sum may pass `bound`, and still count as within it.
pub(super) fn forgiven(bound: f64, coefficients: &[f64]) -> f64 {
    let fractions: f64 =
        coefficients.iter().map(|coefficient| coefficient.abs()).filter(|&size| is_fraction(size)).sum();
    let grain = libm::fmin(smallest(coefficients), 1.0);
    libm::fmin(ROUNDING * (bound.abs() + grain + fractions), MOST_FORGIVEN * grain)
}

/// The greatest number of which both are whole multiples. It is exact, since every double is a binary fraction.
pub(super) fn gcd(a: f64, b: f64) -> f64 {
    let [mut a, mut b] = [a.abs(), b.abs()];
    while b >= f64::MIN_POSITIVE {
        // The library's remainder would link panic code. These differences are exact too.
        while a >= b {
            let near = libm::scalbn(b, octave(a) - octave(b));
            a -= if near > a { near / 2.0 } else { near };
        }
        core::mem::swap(&mut a, &mut b);
    }
    a
}
