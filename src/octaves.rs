//! The orders of magnitude that a set of doubles occupies, and rounding them to integers.

use crate::workspace::Cells;
use crate::{Fixed, LEAN};

/// The `e` for which `2^(e - 1) <= |value| < 2^e`. Zero and subnormal numbers give the lowest octave.
#[inline]
pub(crate) fn octave(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 + LOWEST
}

/// The integer nearest to `value`, with halves away from zero.
#[inline]
pub(crate) fn nearest(value: f64) -> i64 {
    // From 2⁵² up every double is an integer, and adding a half could round to the next.
    if octave(value) >= f64::MANTISSA_DIGITS as i32 { value as i64 } else { scaled(value, 0) }
}

/// The same for `value × 2^scale`, up to 2⁶¹.
#[inline]
pub(crate) fn scaled(value: f64, scale: i32) -> i64 {
    // `Fixed` takes a subnormal number for zero.
    let is_subnormal = octave(value) == LOWEST && value.to_bits() << 1 != 0;
    let (value, scale) = if is_subnormal { (value / f64::EPSILON, scale - 52) } else { (value, scale) };
    let halves = Fixed::from_scaled(value, scale - 15).to_bits();
    (halves + i64::from(halves > 0)) >> 1
}

/// `2^exponent`, which must be a normal number.
#[inline(always)]
pub(crate) fn power(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1 - LOWEST) as u64) << 52)
}

/// `value × factor`, where that is often a power of two. Then a CPU without doubles need only add the exponents.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn times(value: f64, factor: f64) -> f64 {
    let (own, shift) = (octave(value), octave(factor) - 1);
    let is_normal = |octave: i32| LOWEST < octave && octave <= f64::MAX_EXP;
    let is_power = factor.to_bits() << 12 == 0 && factor.is_sign_positive() && is_normal(shift + 1);
    if LEAN && is_power && is_normal(own) && is_normal(own + shift) {
        return f64::from_bits(value.to_bits().wrapping_add_signed(i64::from(shift) << 52));
    }
    value * factor
}

/// What decides the scale of some numbers. Zeros are left out.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub smallest: f64,
    pub largest: f64,
    pub total: f64,
    /// The exponent of the lowest bit that any has.
    lowest_bit: i32,
}

impl Sizes {
    pub const EMPTY: Self = Self { smallest: f64::INFINITY, largest: 0.0, total: 0.0, lowest_bit: i32::MAX };

    #[inline]
    pub fn with(self, value: f64) -> Self {
        let size = value.abs();
        if size == 0.0 {
            return self;
        }
        let bit = octave(size) - f64::MANTISSA_DIGITS as i32 + (size.to_bits() | 1 << 52).trailing_zeros() as i32;
        Self {
            smallest: if size < self.smallest { size } else { self.smallest },
            largest: if size > self.largest { size } else { self.largest },
            total: self.total + size,
            lowest_bit: self.lowest_bit.min(bit),
        }
    }

    /// The least scale at which all are integers, unless there are none.
    pub fn exact_scale(&self) -> Option<i32> {
        (self.largest > 0.0).then(|| -self.lowest_bit)
    }

    /// Whether all are integers when multiplied by `2^scale`.
    pub fn is_exact(&self, scale: i32) -> bool {
        self.exact_scale().is_none_or(|least| least <= scale)
    }

    /// Whether rounding them at `scale` may leave one with fewer than 8 bits.
    pub fn loses_some(&self, scale: i32) -> bool {
        !self.is_exact(scale) && octave(self.smallest) + scale <= 8
    }
}

/// The lowest octave.
pub(crate) const LOWEST: i32 = -1022;
const COUNT: i32 = 2048;

/// A set of octaves, one bit for each.
pub(crate) type Octaves = [u32; COUNT as usize / 32];
pub(crate) const EMPTY: Octaves = [0; COUNT as usize / 32];

/// Adds an octave, unless no double has it.
#[inline]
pub(crate) fn insert(set: &mut [u32], octave: i32) {
    let bit = (octave - LOWEST) as usize;
    // Storing a bit that is there already would make each number wait for the one before.
    if let Some(word) = set.get_mut(bit / 32).filter(|word| **word >> (bit % 32) & 1 == 0) {
        *word |= 1 << (bit % 32);
    }
}

/// The members of `set`, from the lowest.
pub(crate) fn members(set: &[u32]) -> impl DoubleEndedIterator<Item = i32> {
    let occupied = (0..set.len()).filter(|&word| set.at(word) != 0);
    let bits = occupied.flat_map(|word| 32 * word..32 * word + 32);
    bits.filter(|bit| set.at(bit / 32) >> (bit % 32) & 1 == 1).map(|bit| bit as i32 + LOWEST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn octaves_are_the_exponents_that_frexp_gives() {
        let values = [f64::MIN_POSITIVE, 1e-18, 0.5, -0.99, 1.0, 3.0, 1e18, f64::MAX];
        let mut set = EMPTY;
        for value in values {
            assert_eq!(octave(value), libm::frexp(value).1);
            insert(&mut set, octave(value));
        }
        insert(&mut set, -5000);
        insert(&mut set, 5000);
        assert!(members(&set).eq([-1021, -59, 0, 1, 2, 60, 1024]));
    }

    #[test]
    fn rounding_is_that_of_libm() {
        for power in 0..61 {
            for step in [-1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0] {
                let value = libm::scalbn(1.0, power) + step;
                assert_eq!([nearest(value), -nearest(-value), scaled(value / 8.0, 3)], [libm::round(value) as i64; 3]);
            }
        }
        assert_eq!([nearest(libm::scalbn(1.0, 61)), -nearest(libm::scalbn(-1.0, 61))], [1 << 61; 2]);
        assert_eq!([scaled(1.0, 61), scaled(-1.0, 61)], [1 << 61, -1 << 61]);
        assert_eq!([5e-324, -1.5e-323, 0.0].map(|value| scaled(value, 1084)), [1024, -3072, 0]);
    }

    #[test]
    fn adding_exponents_gives_the_product() {
        let sizes = [0.0, 5e-324, f64::MIN_POSITIVE, 3e-308, 0.1, 0.5, 1.0, 2.0, 3.0, 1024.0, 1e308, f64::INFINITY];
        let values = || sizes.into_iter().chain([libm::scalbn(1.0, 1023)]).flat_map(|size| [size, -size]);
        for (value, factor) in values().flat_map(|value| values().map(move |factor| (value, factor))) {
            let (found, product) = (times(value, factor), value * factor);
            assert!(found.to_bits() == product.to_bits() || found.is_nan() && product.is_nan(), "{value} {factor}");
        }
    }

    #[test]
    fn sizes_know_the_scale_that_keeps_every_digit() {
        let sizes = [0.0, -0.375, 96.0, 2.0].into_iter().fold(Sizes::EMPTY, Sizes::with);
        assert_eq!((sizes.smallest, sizes.largest, sizes.total), (0.375, 96.0, 98.375));
        assert_eq!((sizes.exact_scale(), sizes.is_exact(3), sizes.is_exact(2)), (Some(3), true, false));
        assert_eq!(
            [0.0, 1.0, 2.0, 96.0].map(|size| Sizes::EMPTY.with(size).exact_scale()),
            [None, Some(0), Some(-1), Some(-5)]
        );

        // A third has 8 bits at a scale of 9.
        let third = Sizes::EMPTY.with(1.0 / 3.0);
        assert_eq!([third.loses_some(9), third.loses_some(10), sizes.loses_some(3)], [true, false, false]);
    }
}
