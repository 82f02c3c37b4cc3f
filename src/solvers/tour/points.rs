//! Cities at integer coordinates.

use super::{City, Costs, MAX_CITIES, wide};
use crate::LEAN;
use crate::fixed::square;
use crate::workspace::Cells;
use crate::{Energy, Error};

/// How far apart two points are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// In a straight line.
    #[default]
    Euclidean,
    /// One axis at a time.
    Manhattan,
    /// All axes at once, so that the longest decides.
    Chebyshev,
}

impl Metric {
    /// The length of a line with these `sides`, of at most 2²⁹, as the nearest integer.
    #[inline(always)]
    pub(super) fn length(self, sides: &[u32; 3]) -> u32 {
        let (mut squares, mut total, mut longest) = (0, 0, 0);
        for &side in sides {
            squares += square(side);
            total += side;
            longest = side.max(longest);
        }
        match self {
            Self::Euclidean => nearest_root(squares),
            Self::Manhattan => total,
            Self::Chebyshev => longest,
        }
    }

    /// The least that a straight line of length one can measure.
    pub(super) fn least_rate(self) -> f32 {
        if self == Self::Chebyshev { 0.577 } else { 1.0 }
    }
}

/// What holds a coordinate of [`Points`]: `i32`, `i16` or `u16`.
pub trait Coordinate: Copy + Default + Into<i32> {
    /// The same points, if they are what 2-opt can [price lazily](Costs::plane); else none.
    #[doc(hidden)]
    fn widened(_plane: &[[Self; 2]]) -> &[[i32; 2]] {
        &[]
    }
}

impl Coordinate for i16 {}
impl Coordinate for u16 {}
impl Coordinate for i32 {
    #[inline(always)]
    fn widened(plane: &[[Self; 2]]) -> &[[i32; 2]] {
        plane
    }
}

/// Cities at integer coordinates in 2-D or 3-D. Euclidean distances round to the nearest
/// integer, as in TSPLIB. Needs no floating point and no table.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a, T = i32> {
    coordinates: &'a [T],
    /// The same points, if they are in the plane and measured in straight lines; else none.
    plane: &'a [[T; 2]],
    dimensions: u8,
    metric: Metric,
}

/// Checks that `count` coordinates are whole points, and not too many.
pub(super) fn check_shape(count: usize, dimensions: usize) -> Result<(), Error> {
    Error::OptionValue.unless(dimensions == 2 || dimensions == 3)?;
    Error::TooLarge.unless(count <= MAX_CITIES * dimensions)?;
    Error::Length.unless(count_points(count, dimensions) * dimensions == count)
}

/// `count / dimensions` without a division routine, for as many as [`MAX_CITIES`] have.
pub(super) fn count_points(count: usize, dimensions: usize) -> usize {
    let third = if LEAN { (count * 0xaaab) >> 17 } else { ((count as u64 * 0xaaaa_aaab) >> 33) as usize };
    if dimensions == 2 { count / 2 } else { third }
}

impl<'a, T: Coordinate> Points<'a, T> {
    /// Borrows `points`.
    ///
    /// # Errors
    /// `D` is not 2 or 3, or two points differ by more than 2²⁹ on an axis.
    pub fn new<const D: usize>(points: &'a [[T; D]], metric: Metric) -> Result<Self, Error> {
        Self::from_flat(points.as_flattened(), D, metric)
    }

    /// Borrows the coordinates of one point after another.
    ///
    /// # Errors
    /// As for [`Points::new`].
    pub fn from_flat(coordinates: &'a [T], dimensions: usize, metric: Metric) -> Result<Self, Error> {
        check_shape(coordinates.len(), dimensions)?;
        for axis in 0..dimensions {
            let (mut low, mut high, mut at) = (i32::MAX, i32::MIN, axis);
            while let Some(value) = coordinates.get(at).map(|&value| value.into()) {
                (low, high, at) = (low.min(value), high.max(value), at + dimensions);
            }
            Error::Range.unless(high < low || high.abs_diff(low) <= 1 << 29)?;
        }
        let plane = if dimensions == 2 && metric == Metric::Euclidean { coordinates.as_chunks().0 } else { &[] };
        Ok(Self { coordinates, plane, dimensions: dimensions as u8, metric })
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn coordinate(&self, city: City, axis: usize) -> i32 {
        let is_there = axis < 2 || self.dimensions == 3;
        if is_there { self.coordinates.at(wide(city) as usize * usize::from(self.dimensions) + axis).into() } else { 0 }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn distance(&self, from: City, to: City) -> u32 {
        let mut sides = [0; 3];
        for (axis, side) in sides.iter_mut().enumerate() {
            *side = (self.coordinate(from, axis) - self.coordinate(to, axis)).unsigned_abs();
        }
        self.metric.length(&sides)
    }
}

/// The integer nearest to the square root of `square`, which is below 2⁶⁰.
#[inline(always)]
fn nearest_root(square: u64) -> u32 {
    let root = if LEAN {
        crate::fixed::isqrt(square)
    } else if square >> 48 == 0 {
        // Here a double tells every root from the nearest half, so all routes agree.
        return (libm::sqrt(square as i64 as f64) + 0.5) as u32;
    } else {
        // It is the nearest integer or the one below, whichever way the double was rounded.
        (libm::sqrt(square as i64 as f64) + 0.25) as u32
    };
    // The difference is at most twice the root either way, so its lowest bits tell it.
    root + u32::from((square as u32).wrapping_sub(root.wrapping_mul(root)) as i32 > root as i32)
}

/// The length, rounded, of a line whose sides are below 2¹⁵: by bisection, which suits a CPU with no division.
#[inline(always)]
fn short_length(long: u32, short: u32) -> u32 {
    let square = long * long + short * short;
    let (mut length, mut doubt) = (long, short >> 1);
    while doubt != 0 {
        let longer = length + doubt - (doubt >> 1);
        doubt >>= 1;
        if longer * (longer - 1) < square {
            length = longer;
        }
    }
    length
}

/// The longer and the shorter side of a line in the plane. Its length is at least the first, and at most that and half
/// of the second.
#[inline(always)]
fn sides(a: &[i32; 2], b: &[i32; 2]) -> (i32, i32) {
    let (x, y) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs());
    let long = x.max(y);
    (long, x + y - long)
}

/// A lower bound on the cost between two cities in a [plane](Costs::plane), unless they are not.
#[cfg(not(any(target_os = "none", feature = "lean")))]
#[inline(always)]
pub(super) fn least_cost(plane: &[[i32; 2]], from: City, to: City) -> Option<Energy> {
    Some(sides(plane.get(from as usize)?, plane.get(to as usize)?).0.into())
}

/// [`Costs::least_change`] for cities in a [plane](Costs::plane), unless they are not.
#[inline(always)]
pub(super) fn least_change(plane: &[[i32; 2]], [a, b, c, d]: [City; 4]) -> Option<Energy> {
    let point = |city: City| plane.get(wide(city) as usize);
    let (a, b, c, d) = (point(a)?, point(b)?, point(c)?, point(d)?);
    let most = |(long, short): (i32, i32)| long + (short >> 1);
    Some((sides(a, c).0 - most(sides(a, b)) + sides(b, d).0 - most(sides(c, d))).into())
}

impl<T: Coordinate> Costs for Points<'_, T> {
    fn cities(&self) -> usize {
        count_points(self.coordinates.len(), self.dimensions.into())
    }

    #[inline(always)]
    fn cost(&self, from: City, to: City) -> i32 {
        self.lazy_cost(from, to, i32::MAX) as i32
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        // These branches are for a CPU with no instruction for a square root.
        if LEAN
            && let Some(a) = self.plane.get(wide(from) as usize)
            && let Some(b) = self.plane.get(wide(to) as usize)
        {
            let (long, short) = sides(&[a[0].into(), a[1].into()], &[b[0].into(), b[1].into()]);
            if long >= limit {
                return (long as u32).into();
            } else if long >> 15 == 0 {
                return short_length(long as u32, short as u32).into();
            }
        }
        self.distance(from, to).into()
    }

    fn least_rate(&self) -> f32 {
        self.metric.least_rate()
    }

    #[inline(always)]
    fn plane(&self) -> &[[i32; 2]] {
        T::widened(self.plane)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn position(&self, city: City) -> Option<[i32; 3]> {
        Some([self.coordinate(city, 0), self.coordinate(city, 1), self.coordinate(city, 2)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{below, seeded};

    #[test]
    fn a_root_is_rounded_at_the_half_however_large_it_is() {
        let mut rng = seeded(0);
        for trial in 0..100_000 {
            let root = 2 + below(&mut rng, 2 << (trial % 30)).min(930_000_000);
            let [square, steps] = [u64::from(root).pow(2), root.into()];
            let around = [square - steps, square - steps + 1, square - 1, square, square + steps, square + steps + 1];
            assert_eq!(around.map(nearest_root), [root - 1, root, root, root, root, root + 1]);
        }
    }

    #[test]
    fn bisection_rounds_as_a_square_root_does() {
        let mut rng = seeded(0);
        for trial in 0..200_000 {
            let [x, y] = [0; 2].map(|_| below(&mut rng, 2 << (trial % 15)));
            let root = libm::sqrt(f64::from(x * x + y * y));
            assert_eq!(short_length(x.max(y), x.min(y)), libm::round(root) as u32);
        }
    }
}
