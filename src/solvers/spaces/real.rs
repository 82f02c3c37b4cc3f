//! The two precisions in which a box can be searched.

use crate::workspace::Plain;
use core::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// `f64`, or `f32`, which takes less flash and half the memory. Both give the same bits on every CPU.
#[allow(private_bounds, missing_docs)]
pub trait Real:
    Plain
    + Default
    + PartialOrd
    + AddAssign
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + 'static
{
    const ZERO: Self;
    const ONE: Self;
    const EPSILON: Self;
    fn of(value: f64) -> Self;
    fn whole(value: i32) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn is_finite(self) -> bool;

    fn count(value: usize) -> Self {
        Self::whole(value as i32)
    }

    /// The lesser; `other` if this is NaN.
    fn at_most(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// The greater; `other` if this is NaN.
    fn at_least(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

macro_rules! real {
    ($real:ty, $sqrt:path) => {
        impl Real for $real {
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            const EPSILON: Self = <$real>::EPSILON;
            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn whole(value: i32) -> Self {
                value as Self
            }
            #[inline]
            fn sqrt(self) -> Self {
                $sqrt(self)
            }
            #[inline(always)]
            fn abs(self) -> Self {
                <$real>::abs(self)
            }
            #[inline(always)]
            fn is_finite(self) -> bool {
                <$real>::is_finite(self)
            }
        }
    };
}
real!(f32, libm::sqrtf);
real!(f64, libm::sqrt);
