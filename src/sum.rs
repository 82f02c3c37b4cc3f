//! Adding doubles without losing the small ones.

use crate::octaves::octave;

/// Neumaier's compensated sum, which holds about twice the digits of a double.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    rounded: f64,
    /// What rounding has taken from `rounded` so far.
    lost: f64,
}

/// `a + b`, and exactly what rounding took from it: Knuth's two-sum.
#[inline(always)]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let total = a + b;
    let from_b = total - a;
    (total, (a - (total - from_b)) + (b - from_b))
}

/// Whether `small`, though not zero, would be lost in a plain sum that has a term this `large`.
pub(crate) fn is_lost_beside(small: f64, large: f64) -> bool {
    const TRUSTED_BITS: i32 = 48;
    small != 0.0 && octave(small) + TRUSTED_BITS < octave(large)
}

impl Sum {
    pub const ZERO: Self = Self { rounded: 0.0, lost: 0.0 };

    #[inline]
    pub fn add(&mut self, term: f64) {
        let (total, lost) = two_sum(self.rounded, term);
        self.rounded = total;
        self.lost += lost;
    }

    /// Adds `factor` times `count` without rounding the product: 23 bits of the factor at a time, by at most 30 bits.
    pub fn add_product(&mut self, mut factor: f64, count: i32) {
        const LOW_BITS: u64 = (1 << 30) - 1;
        for _ in 0..3 {
            let part = f64::from_bits(factor.to_bits() & !LOW_BITS);
            self.add(part * f64::from(count));
            factor -= part;
        }
    }

    /// The nearest double.
    pub fn value(&self) -> f64 {
        if self.rounded.is_finite() { self.rounded + self.lost } else { self.rounded }
    }

    /// The nearest double, and the rest.
    pub fn parts(&self) -> (f64, f64) {
        two_sum(self.rounded, self.lost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: &[f64]) -> Sum {
        let mut sum = Sum::ZERO;
        terms.iter().for_each(|&term| sum.add(term));
        sum
    }

    #[test]
    fn small_terms_survive_large_ones_that_cancel() {
        assert_eq!(sum(&[1e18, 0.01, -1e18]).value(), 0.01);
        assert_eq!(sum(&[0.01, 1e18]).parts(), (1e18, 0.01));
        assert_eq!(sum(&[0.001; 100]).value(), 0.1);
    }

    #[test]
    fn an_infinite_term_gives_infinity_and_not_nan() {
        assert_eq!(sum(&[1.0, f64::INFINITY, 2.0]).value(), f64::INFINITY);
        assert_eq!(sum(&[f64::MAX, f64::MAX]).value(), f64::INFINITY);
    }
}
