//! Fixed-point arithmetic that gives the same bits on every CPU and needs no floating-point routine.

use crate::Energy;
use core::ops::{AddAssign, SubAssign};

/// A number with 16 fractional bits: a temperature, a bound or a fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Fixed(pub(crate) i64);

impl Fixed {
    /// Zero.
    pub const ZERO: Self = Self(0);
    /// One.
    pub const ONE: Self = Self(1 << 16);
    /// The largest value, just under 2⁴⁶. Conversions saturate here.
    pub const MAX: Self = Self((1 << 62) - 1);

    /// `bits / 65536`.
    pub const fn from_bits(bits: i64) -> Self {
        Self(clamp_magnitude(bits, Self::MAX.0))
    }

    /// The value times 65536.
    pub const fn to_bits(self) -> i64 {
        self.0
    }

    /// An integer.
    pub const fn from_int(value: i64) -> Self {
        Self(clamp_magnitude(value, Self::MAX.floor()) << 16)
    }

    /// `value`, rounded towards zero. Links no floating-point routine.
    pub const fn from_f64(value: f64) -> Self {
        Self::from_scaled(value, 0)
    }

    /// `value × 2^scale`, rounded towards zero. Links no floating-point routine.
    #[inline(never)]
    pub const fn from_scaled(value: f64, scale: i32) -> Self {
        let bits = value.to_bits();
        // The significand with its leading one at bit 62, which is the value at exponent 46.
        let significand = (bits << 11 | 1 << 63) >> 1;
        let biased = (bits >> 52) as i32 & 0x7ff;
        let shift = (1023 + 46 - biased).wrapping_sub(scale);
        let magnitude = if biased == 0 || shift > 62 {
            0
        } else if shift < 1 {
            Self::MAX.0
        } else {
            (significand >> shift) as i64
        };
        Self(if (bits as i64) < 0 { -magnitude } else { magnitude })
    }

    /// The nearest `f64`.
    pub const fn to_f64(self) -> f64 {
        self.0 as f64 / 65536.0
    }

    /// `part / whole`, at most one.
    #[inline(never)]
    pub fn fraction(mut part: u64, mut whole: u64) -> Self {
        while whole >> 47 != 0 {
            (part, whole) = (part >> 1, whole >> 1);
        }
        if part >= whole {
            return Self::ONE;
        }
        if cfg!(not(any(target_os = "none", feature = "lean"))) {
            return Self(((part << 16) / whole) as i64);
        }
        Self(long_division(part, whole).into())
    }

    /// The integer part, rounded down.
    pub const fn floor(self) -> Energy {
        self.0 >> 16
    }

    /// The integer part of the product with `factor`, which has 16 fractional bits and is below 32.
    #[inline(always)]
    pub(crate) const fn floor_times(self, factor: u32) -> Energy {
        shrink(self.0, factor)
    }

    /// The product of two non-negative numbers, saturating.
    pub(crate) fn times(self, factor: Self) -> Self {
        // In two parts, which take less flash than 128 bits.
        let (value, factor) = (self.0.max(0), factor.0.max(0));
        let whole = (value as u64).checked_mul(factor as u64 >> 16).filter(|whole| whole >> 62 == 0);
        whole.map_or(Self::MAX, |whole| Self((whole as i64 + shrink(value, (factor as u32) << 16)).min(Self::MAX.0)))
    }
}

/// `part / whole` with 16 fractional bits, but below one. `part` is at most `whole`, and twice that fits a `T`.
#[inline(always)]
pub(crate) fn long_division<T: Copy + Ord + AddAssign + SubAssign>(mut part: T, whole: T) -> u16 {
    // Until the leading one has moved past 16 digits.
    let mut digits = 1u32;
    while digits >> 16 == 0 {
        part += part;
        digits <<= 1;
        if part >= whole {
            part -= whole;
            digits += 1;
        }
    }
    digits as u16
}

const fn clamp_magnitude(value: i64, limit: i64) -> i64 {
    if value > limit {
        limit
    } else if value < -limit {
        -limit
    } else {
        value
    }
}

/// `value × rate / 2³²`, rounded down.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) const fn shrink(value: i64, rate: u32) -> i64 {
    (value >> 32) * rate as i64 + ((value as u32 as u64 * rate as u64) >> 32) as i64
}

/// `side²`. On a Cortex-M0 a 64-bit product is a long call, which most sides do without.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn square(side: u32) -> u64 {
    if cfg!(any(target_os = "none", feature = "lean")) && side >> 16 == 0 {
        (side * side).into()
    } else {
        u64::from(side) * u64::from(side)
    }
}

/// `dividend / divisor` for a divisor below 2⁶³; zero divides as one.
#[inline(never)]
pub(crate) fn divide(mut dividend: u64, divisor: u64) -> u64 {
    let divisor = divisor.max(1);
    if cfg!(not(any(target_os = "none", feature = "lean"))) {
        return dividend / divisor;
    }
    // A tenth of the flash that the compiler's 64-bit division takes.
    let (mut remainder, mut bits) = (0, 64);
    if dividend >> 32 == 0 {
        (dividend, bits) = (dividend << 32, 32);
    }
    for _ in 0..bits {
        remainder = remainder << 1 | dividend >> 63;
        dividend <<= 1;
        if remainder >= divisor {
            remainder -= divisor;
            dividend |= 1;
        }
    }
    dividend
}

/// `log2(value)` with 16 fractional bits; zero counts as one.
#[inline(never)]
pub(crate) const fn log2(mut value: u64) -> u32 {
    let mut result = 63;
    value |= (value == 0) as u64;
    if cfg!(not(any(target_os = "none", feature = "lean"))) {
        result -= value.leading_zeros();
        value <<= value.leading_zeros();
    }
    while value >> 63 == 0 {
        value <<= 1;
        result -= 1;
    }
    // Squaring a mantissa in [1, 2) shifts the next bit of its logarithm into the integer part.
    let mut mantissa = (value >> 48) as u32;
    let mut bit = 0;
    while bit < 16 {
        let square = mantissa * mantissa;
        let carry = square >> 31;
        mantissa = square >> (15 + carry);
        result = result << 1 | carry;
        bit += 1;
    }
    result
}

/// `value / 2^halvings`, where `halvings` has 16 fractional bits. Accurate to 0.02%.
#[inline(never)]
pub(crate) const fn halve(value: i64, halvings: u32) -> i64 {
    if halvings >> 16 > 62 {
        return 0;
    }
    // A cubic for 1 - 2^-f on [0, 1), exact at both ends.
    let f = halvings & 0xffff;
    let loss = f * (45_323 - ((f * (15_156 - ((f * 2_601) >> 16))) >> 16));
    (value - shrink(value, loss)) >> (halvings >> 16)
}

/// The square root, rounded down, of a value below 2⁶⁰.
#[inline(never)]
pub(crate) fn isqrt(value: u64) -> u32 {
    // Digit by digit, a word at a time. The remainder is at most twice the root, so it fits one 32-bit register.
    let (mut twice_root, mut remainder) = (0u32, 0u32);
    let (mut word, mut next, mut pairs) = ((value >> 32) as u32, Some(value as u32), 16u32);
    loop {
        while twice_root == 0 && pairs > 0 && word >> 24 == 0 {
            (word, pairs) = (word << 8, pairs - 4);
        }
        for _ in 0..pairs {
            (remainder, word, twice_root) = (remainder << 2 | word >> 30, word << 2, twice_root << 1);
            if remainder > twice_root {
                (remainder, twice_root) = (remainder - twice_root - 1, twice_root + 2);
            }
        }
        let Some(low) = next.take() else { return twice_root >> 1 };
        (word, pairs) = (low, 16);
    }
}

/// The greatest common divisor, by shifts and subtractions.
pub(crate) fn gcd(mut a: u32, mut b: u32) -> u32 {
    if a <= 1 || b == 0 {
        return if a == 0 { b } else { a };
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

/// The geometric mean of sizes, which a few outliers cannot swamp. Zeros are left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spread {
    /// The sum of their logarithms, with 16 fractional bits.
    logs: u64,
    count: u32,
}

impl Spread {
    pub const EMPTY: Self = Self { logs: 0, count: 0 };

    pub fn with(self, size: u64) -> Self {
        if size == 0 { self } else { Self { logs: self.logs + u64::from(log2(size)), count: self.count + 1 } }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The mean, up to 2⁴⁴; one if there were no sizes.
    pub fn mean(&self) -> Fixed {
        // Bit by bit, which takes less flash than a division.
        let (mut log, mut bit) = (0, 1u32 << 21);
        while bit != 0 {
            if u64::from(log | bit) * u64::from(self.count.max(1)) <= self.logs {
                log |= bit;
            }
            bit >>= 1;
        }
        Fixed(halve(1 << 60, (44u32 << 16).saturating_sub(log)))
    }

    /// The square root of the mean.
    pub fn root(&self) -> Fixed {
        Self { logs: self.logs / 2, ..*self }.mean()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_and_powers_match_floating_point() {
        for step in 0..4000u32 {
            let value = 1 + u64::from(step).pow(5);
            assert!((f64::from(log2(value)) / 65536.0 - libm::log2(value as f64)).abs() < 1e-4);
            let exact = 1e15 * libm::exp2(-f64::from(step * 331) / 65536.0);
            assert!((halve(1e15 as i64, step * 331) as f64 / exact - 1.0).abs() < 2e-4);
            assert_eq!(u64::from(isqrt(value)), value.isqrt());
            assert_eq!(u64::from(isqrt(!value >> 4)), (!value >> 4).isqrt());
        }
    }

    #[test]
    fn doubles_decode_as_a_cast_would() {
        for value in [0.0, -0.0, 1e-9, 0.97, -150.25, 3e13, 1e-310] {
            assert_eq!(Fixed::from_f64(value).0, (value * 65536.0) as i64);
        }
        assert_eq!(Fixed::from_f64(1e300), Fixed::MAX);
        assert_eq!(Fixed::from_scaled(0.75, 2), Fixed::from_int(3));
    }
}
