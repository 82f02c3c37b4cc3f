//! The two arithmetics of the search: doubles, and integers for a CPU without floating point.

use crate::fixed::{Fixed, divide, halve, log2, shrink};
use crate::sum::Sum;
use crate::workspace::{Index, Plain};
use core::ops::{Add, AddAssign, Mul, Neg, Sub};

/// One instruction, where `f64::max` takes several to allow for NaN.
#[inline(always)]
pub(super) fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// A number below one, with 32 fractional bits.
#[derive(Clone, Copy)]
pub(super) struct Share(u32);

impl Share {
    pub const fn of(share: f64) -> Self {
        Self((share * (1u64 << 32) as f64) as u32)
    }
}

pub(super) trait Number:
    Plain
    + Default
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    const ZERO: Self;

    fn abs(self) -> Self;
}

macro_rules! number {
    ($($number:ty)*) => {$(
        impl Number for $number {
            const ZERO: Self = 0 as Self;

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }
        }
    )*};
}
number!(f64 i32 i64);

/// A value, a coefficient, or the sum of a row.
pub(super) trait Amount: Number + From<i16> + From<Self::Stored> + Into<f64> {
    /// Whether it is a double. Only then are there products and real variables, whose code is otherwise left out.
    const IS_REAL: bool;
    type Cost: Cost;
    /// How a variable's value and its index are kept.
    type Stored: Plain + Default + PartialEq;
    type Index: Plain + Default + Index + TryFrom<usize>;
    /// The digits that keep a row's sum from drifting.
    type Digits: Copy + Default;

    fn store(self) -> Self::Stored;
    fn of_real(real: f64) -> Self;
    /// What it costs at this `price`.
    fn at(self, price: Self::Cost) -> Self::Cost;
    /// About the price at which it costs this `energy`.
    fn price_for(self, energy: Self::Cost) -> Self::Cost;
    /// About how many 256ths of `whole` it is.
    fn parts_of(self, whole: Self) -> i32;
    /// The quotient of two sizes. Integers round it down, unless it `covers` this one.
    fn over(self, size: Self, covers: bool) -> Self;
    /// The whole part of a size, or the most that fits.
    fn whole(self) -> u32;
    /// How many bits its whole part has.
    fn octave(self) -> u32;
    /// From half of it to all, by 24 random `bits`, and then halved so many times. An integer is rounded up.
    fn part(self, bits: u32, halvings: u32) -> Self;
    /// This sum once a `term` is added.
    fn plus(self, term: Self, digits: &mut Self::Digits) -> Self;
}

/// An energy, a price or a temperature.
pub(super) trait Cost: Number + Into<Self::Total> {
    /// Above any that can occur.
    const ENDLESS: Self;
    /// The size of a change, in a model that has no costs.
    const USUAL: Self;
    /// Until an assignment is feasible, a violation costs this many times the largest change in the objective.
    const DWARFING: Self;
    /// A sum of many.
    type Total: Copy + Default;

    fn of_real(real: f64) -> Self;
    fn real(self) -> f64;
    fn share(self, share: Share) -> Self;
    fn times(self, factor: Fixed) -> Self;
    fn over(self, divisor: Fixed) -> Self;
    /// Its logarithm to the base two.
    fn level(self) -> Fixed;
    fn of_level(level: Fixed) -> Self;
    fn add_to(self, total: &mut Self::Total);
    fn of(total: &Self::Total) -> Self;
    fn between(higher: &Self::Total, lower: &Self::Total) -> Self;
    /// A difference from it that may only seem to be one, through rounding.
    fn noise(self) -> Self;
}

impl Amount for f64 {
    const IS_REAL: bool = true;
    type Cost = f64;
    type Stored = f64;
    type Index = u32;
    type Digits = Sum;

    #[inline(always)]
    fn store(self) -> f64 {
        self
    }

    #[inline(always)]
    fn of_real(real: f64) -> f64 {
        real
    }

    #[inline(always)]
    fn at(self, price: f64) -> f64 {
        self * price
    }

    #[inline(always)]
    fn price_for(self, energy: f64) -> f64 {
        energy / self
    }

    #[inline(always)]
    fn parts_of(self, whole: f64) -> i32 {
        (self * 256.0 / whole) as i32
    }

    #[inline(always)]
    fn over(self, size: f64, _covers: bool) -> f64 {
        self / size
    }

    fn whole(self) -> u32 {
        self as u32
    }

    fn octave(self) -> u32 {
        crate::octaves::octave(self) as u32
    }

    fn part(self, bits: u32, halvings: u32) -> f64 {
        libm::scalbn(self * (f64::from(bits) / f64::from(1 << 25) + 0.5), -(halvings as i32))
    }

    #[inline(always)]
    fn plus(self, term: f64, digits: &mut Sum) -> f64 {
        digits.add(term);
        digits.value()
    }
}

impl From<f64> for Sum {
    fn from(term: f64) -> Self {
        let mut sum = Self::ZERO;
        sum.add(term);
        sum
    }
}

impl Cost for f64 {
    const ENDLESS: f64 = f64::INFINITY;
    const USUAL: f64 = 1.0;
    const DWARFING: f64 = 1e6;
    type Total = Sum;

    #[inline(always)]
    fn of_real(real: f64) -> f64 {
        real
    }

    #[inline(always)]
    fn real(self) -> f64 {
        self
    }

    #[inline(always)]
    fn share(self, share: Share) -> f64 {
        self * (f64::from(share.0) / (1u64 << 32) as f64)
    }

    #[inline(always)]
    fn times(self, factor: Fixed) -> f64 {
        self * factor.to_f64()
    }

    fn over(self, divisor: Fixed) -> f64 {
        self / divisor.to_f64()
    }

    fn level(self) -> Fixed {
        Fixed(((libm::log2(self) * 65536.0) as i32).into())
    }

    fn of_level(level: Fixed) -> f64 {
        libm::exp2(level.to_f64())
    }

    #[inline(always)]
    fn add_to(self, total: &mut Sum) {
        total.add(self);
    }

    #[inline(always)]
    fn of(total: &Sum) -> f64 {
        total.value()
    }

    #[inline]
    fn between(higher: &Sum, lower: &Sum) -> f64 {
        let ((high, low), (other_high, other_low)) = (higher.parts(), lower.parts());
        (high - other_high) + (low - other_low)
    }

    #[inline(always)]
    fn noise(self) -> f64 {
        8.0 * f64::EPSILON * self.abs()
    }
}

impl Amount for i32 {
    const IS_REAL: bool = false;
    type Cost = i64;
    type Stored = i16;
    type Index = u16;
    type Digits = ();

    #[inline(always)]
    fn store(self) -> i16 {
        self as i16
    }

    fn of_real(real: f64) -> i32 {
        real as i32
    }

    #[inline(always)]
    fn at(self, price: i64) -> i64 {
        // Most steps and coefficients are one, and a Cortex-M0 multiplies 64 bits by a call.
        match self {
            1 => price,
            -1 => -price,
            _ => price * i64::from(self),
        }
    }

    #[inline]
    fn price_for(self, energy: i64) -> i64 {
        (energy >> (self as u32 | 1).ilog2()).max(1)
    }

    #[inline]
    fn parts_of(self, whole: i32) -> i32 {
        ((i64::from(self) << 8) >> (whole as u32 | 1).ilog2()).min(i32::MAX.into()) as i32
    }

    #[inline]
    fn over(self, size: i32, covers: bool) -> i32 {
        let size = size.max(1) as u32;
        ((self as u32 + if covers { size - 1 } else { 0 }) / size) as i32
    }

    fn whole(self) -> u32 {
        self as u32
    }

    fn octave(self) -> u32 {
        (self as u32 | 1).ilog2() + 1
    }

    fn part(self, bits: u32, halvings: u32) -> i32 {
        (((self as u32 * (1 << 14 | bits >> 10)) >> 15) >> halvings) as i32 + 1
    }

    #[inline(always)]
    fn plus(self, term: i32, _digits: &mut ()) -> i32 {
        self + term
    }
}

impl Cost for i64 {
    const ENDLESS: i64 = 1 << 62;
    const USUAL: i64 = 1 << 32;
    const DWARFING: i64 = 64;
    type Total = i64;

    fn of_real(real: f64) -> i64 {
        real as i64
    }

    fn real(self) -> f64 {
        self as f64
    }

    #[inline]
    fn share(self, share: Share) -> i64 {
        shrink(self, share.0)
    }

    #[inline]
    fn times(self, factor: Fixed) -> i64 {
        (self >> 8) * factor.0 / 256
    }

    fn over(self, divisor: Fixed) -> i64 {
        (divide((self as u64) << 4, divisor.0 as u64) << 12) as i64
    }

    fn level(self) -> Fixed {
        Fixed(log2(self as u64).into())
    }

    fn of_level(level: Fixed) -> i64 {
        halve(1 << 60, ((60 << 16) - level.0) as u32)
    }

    #[inline(always)]
    fn add_to(self, total: &mut i64) {
        *total += self;
    }

    #[inline(always)]
    fn of(total: &i64) -> i64 {
        *total
    }

    #[inline(always)]
    fn between(higher: &i64, lower: &i64) -> i64 {
        higher - lower
    }

    #[inline(always)]
    fn noise(self) -> i64 {
        0
    }
}
