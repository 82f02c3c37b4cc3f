//! Adding doubles without losing the small ones.

use crate::LEAN;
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
    if LEAN {
        // Dekker's, which gives the same in half the operations if the larger is known.
        let (large, small) = if octave(a) < octave(b) { (b, a) } else { (a, b) };
        return (total, small - (total - large));
    }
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

    pub const fn of(first: f64) -> Self {
        Self { rounded: first, lost: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, term: f64) {
        let (total, lost) = two_sum(self.rounded, term);
        self.rounded = total;
        self.lost += lost;
    }

    /// Adds `a` times `b` without rounding the product: Dekker's product of halves.
    pub fn add_product(&mut self, a: f64, b: f64) {
        const SPLITTER: f64 = ((1 << 27) + 1) as f64;
        let halves = |number: f64| {
            let spread = SPLITTER * number;
            let high = spread - (spread - number);
            [high, number - high]
        };
        for of_a in halves(a) {
            halves(b).into_iter().for_each(|of_b| self.add(of_a * of_b));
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
