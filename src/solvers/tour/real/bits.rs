//! Comparing and measuring real costs by their bits, which is many times quicker on a CPU without doubles.

use crate::Fixed;
use crate::solvers::tour::points::Metric;
use core::ops::Range;

/// A side is measured to this many bits below the point. About one length in 1,000 then lies too near a half to be rounded.
const FRACTION_BITS: i32 = 12;

/// An integer that orders floats as they are ordered, from their bits; and the reverse.
#[inline(always)]
pub(super) fn ordered(bits: i32) -> i32 {
    bits ^ ((bits >> 31) & i32::MAX)
}

/// Whether `a < b`, where -0 counts as below 0.
#[inline(always)]
pub(super) fn is_below(a: f64, b: f64) -> bool {
    a.total_cmp(&b).is_lt()
}

/// An integer that rises with `value`, in steps of about a millionth of it.
#[inline(always)]
pub(super) fn rank(value: f64) -> i32 {
    ordered((value.to_bits() >> 32) as i32)
}

/// The first of `at`, `at + stride` and so on, where the [`rank`] of a value is in `window`.
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn find_within<T>(values: &[T], mut at: usize, stride: usize, window: &Range<i32>) -> Option<usize>
where
    T: Copy + Into<f64>,
{
    while !window.contains(&rank((*values.get(at)?).into())) {
        at += stride;
    }
    Some(at)
}

/// The [lazy cost](crate::tour::Costs::lazy_cost) of a straight `step`. It is `None` if a side has over 29 bits, or if
/// doubles might round the length the other way. So every CPU has the same costs.
#[inline(never)]
pub(super) fn straight_cost(step: &[f64; 3], limit: i32) -> Option<i32> {
    // Only the lowest 64 bits of squares are kept. Those that are compared differ by less.
    let (mut sides, mut squares) = ([0; 3], 0i64);
    for (whole, side) in sides.iter_mut().zip(step) {
        let side = Fixed::from_scaled(side.abs(), FRACTION_BITS - 16).to_bits();
        *whole = (side >> FRACTION_BITS >> 29 == 0).then_some((side >> FRACTION_BITS) as u32)?;
        if *whole as i32 >= limit {
            return Some(*whole as i32);
        }
        squares = squares.wrapping_add(side.wrapping_mul(side));
    }

    // The whole sides give a length that is a little short.
    let mut length = (Metric::Euclidean.length(&sides) as i32 - 1).max(0);
    loop {
        let half_more = i64::from(2 * length + 1) << (FRACTION_BITS - 1);
        let excess = squares.wrapping_sub(half_more.wrapping_mul(half_more));
        // The bits that were dropped add at most 2√3 times the length to the squares.
        let doubt = 4 * half_more;
        if excess <= doubt {
            return (excess < -doubt).then_some(length);
        }
        length += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::seeded;
    use rand_core::Rng;

    fn length([x, y, z]: [f64; 3]) -> f64 {
        libm::sqrt(x * x + y * y + z * z)
    }

    /// Sides of every size up to 29 bits, in the plane and in space.
    fn steps() -> impl Iterator<Item = [f64; 3]> {
        let mut rng = seeded(0);
        (0..200_000).map(move |trial| {
            let [x, y, z] = [0; 3].map(|_| libm::scalbn(rng.next_u64() as i64 as f64, trial % 31 - 64));
            [x, y, if trial % 2 == 0 { z } else { 0.0 }]
        })
    }

    #[test]
    fn most_lengths_are_found_and_all_are_those_of_doubles() {
        let found = steps().filter_map(|step| Some((straight_cost(&step, i32::MAX)?, step)));
        let count = found.inspect(|&(cost, step)| assert_eq!(cost, (length(step) + 0.5) as i32, "{step:?}")).count();
        assert!(count > 199_000, "{count}");
        assert_eq!([0.0, 1e9, f64::INFINITY].map(|x| straight_cost(&[x, 0.0, 0.0], i32::MAX)), [Some(0), None, None]);
    }

    #[test]
    fn a_length_near_a_half_is_never_rounded_the_wrong_way() {
        for (step, power) in steps().zip((4..30).cycle()) {
            let near_half = libm::floor(length(step)) + 0.5 + libm::scalbn(step[0].signum(), -power);
            let step = step.map(|side| side * (near_half / length(step)));
            let cost = straight_cost(&step, i32::MAX);
            assert!(cost.is_none_or(|cost| cost == (length(step) + 0.5) as i32), "{step:?}");
        }
    }

    #[test]
    fn a_cost_past_the_limit_lies_between_that_and_the_length() {
        for step in steps() {
            let full = (length(step) + 0.5) as i32;
            assert!(straight_cost(&step, full / 2).is_none_or(|cost| (full / 2..=full).contains(&cost)), "{step:?}");
        }
    }
}
