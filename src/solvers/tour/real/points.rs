//! Cities at real coordinates.

use super::bits::{find_within, is_below, rank, straight_cost};
use super::spacing::{Spacing, enough_bits, ordinary_scale};
use crate::bookmark::Bookmark;
use crate::octaves::{octave, times};
use crate::solvers::tour::costs::{Costs, Rounding, saturate, truncate};
use crate::solvers::tour::points::{Metric, check_shape, count_points};
use crate::solvers::tour::{City, wide};
use crate::workspace::Cells;
use crate::{Energy, Error, LEAN};
// Not the methods of `f64`, which on firmware call C23 functions that newlib lacks.
use libm::{fmax, fmin};

/// No span may reach this. The margin leaves room to add up a whole tour.
const WIDEST: f64 = 1e300;
/// A sampled city looks for its nearest neighbour among about this many.
const SCAN: usize = 2048;
/// It measures this many of those in one part of a call.
const NEIGHBOURS_A_PART: usize = 8;
/// The effort of a step between two cities.
const STEP: usize = 1500;
/// Any tour is below two to this power. One bit is spare, for arcs that are longer than their chords.
const TOUR_BITS: i32 = 59;
/// A zoomed map gives the spacing this many bits, and so reaches 65,536 spacings from its centre.
const ZOOM_BITS: i32 = 12;
const ZOOM_RADIUS: f64 = (1 << 28) as f64;
/// This many cities may always lie outside a zoomed map, where their neighbours are found only roughly.
const STRAYS: usize = 8;
/// Above this many cities a scan of all pairs is slow, and one in `STRAY_SHARE` may lie outside.
const SLOW_SCAN: usize = 4096;
const STRAY_SHARE: usize = 64;

/// How [`Costs::position`] fits the cities into 29 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Map {
    /// From the lowest corner, at the scale of the costs.
    Ordinary,
    /// The same at a coarser scale, which spans them all.
    Coarse,
    /// Around a typical city. Outliers are drawn in to the edge.
    Zoomed,
    /// Clusters lie too far apart for any one map.
    None,
}

/// What holds a coordinate of [`RealPoints`]: `f64` or `f32`.
pub trait RealCoordinate: Copy + Default + Into<f64> {}

impl RealCoordinate for f32 {}
impl RealCoordinate for f64 {}

/// Cities at real coordinates in 2-D or 3-D, of any magnitude and offset. They are measured in `f64`.
#[derive(Clone, Copy, Debug)]
pub struct RealPoints<'a, T = f64> {
    coordinates: &'a [T],
    /// Where positions are counted from.
    origin: [f64; 3],
    /// `2^scale / speed` for each axis.
    factors: [f64; 3],
    /// From scaled steps to positions.
    to_map: f64,
    scale: i16,
    dimensions: u8,
    metric: Metric,
    map: Map,
    imprecise: bool,
}

fn longest_side([x, y, z]: [f64; 3]) -> f64 {
    fmax(fmax(x.abs(), y.abs()), z.abs())
}

impl<'a, T: RealCoordinate> RealPoints<'a, T> {
    /// Borrows `points`.
    ///
    /// # Errors
    /// `D` is not 2 or 3, or a coordinate is not finite.
    pub fn new<const D: usize>(points: &'a [[T; D]], metric: Metric) -> Result<Self, Error> {
        Self::from_flat(points.as_flattened(), D, metric, [1.0; 3])
    }

    /// Borrows the coordinates of one point after another. Travel along each axis is divided by
    /// its speed, so that costs are times.
    ///
    /// # Errors
    /// As for [`RealPoints::new`], or a speed is not positive.
    pub fn from_flat(coordinates: &'a [T], dimensions: usize, metric: Metric, speeds: [f64; 3]) -> Result<Self, Error> {
        let mut points = Self::unfitted(coordinates, dimensions, metric, &speeds, Bookmark::NONE)?;
        points.fit(&speeds, Bookmark::NONE).map(|()| points)
    }

    /// The points at the ordinary scale. They are [fitted](Self::fit) apart, so that a small stack need not hold them meanwhile.
    #[doc(hidden)]
    #[inline(never)]
    pub fn unfitted(
        coordinates: &'a [T],
        dimensions: usize,
        metric: Metric,
        speeds: &[f64; 3],
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        check_shape(coordinates.len(), dimensions)?;
        let (mut origin, mut widest) = ([0.0; 3], 0.0f64);
        for axis in 0..dimensions.min(coordinates.len()) {
            let (low, high) = bookmark.fold(
                count_points(coordinates.len(), dimensions),
                70,
                (f64::MAX, f64::MIN),
                |(low, high), city| {
                    let value = coordinates.at(city * dimensions + axis).into();
                    (if is_below(value, low) { value } else { low }, if is_below(high, value) { value } else { high })
                },
            )?;
            // In that order, NaN lies beyond the infinities.
            Error::NotFinite.unless(low.is_finite() && high.is_finite())?;
            origin.put(axis, low);
            widest = fmax(widest, (high - low) / speeds.at(axis));
        }
        Error::OptionValue.unless(speeds.iter().all(|&speed| speed > 0.0 && speed.is_finite()))?;
        Error::Range.unless(widest < WIDEST)?;

        let mut points = Self {
            coordinates,
            origin,
            factors: [0.0; 3],
            to_map: 1.0,
            scale: 0,
            dimensions: dimensions as u8,
            metric,
            map: Map::Ordinary,
            imprecise: false,
        };
        points.set_scale(if widest == 0.0 { 0 } else { ordinary_scale(octave(widest)) }, speeds);
        Ok(points)
    }

    /// Makes the scale finer if the points are crowded.
    #[doc(hidden)]
    #[inline(always)]
    pub fn fit(&mut self, speeds: &[f64; 3], bookmark: Bookmark<'_>) -> Result<(), Error> {
        if self.is_crowded(bookmark)? { self.refine(speeds, bookmark) } else { Ok(()) }
    }

    fn set_scale(&mut self, scale: i32, speeds: &[f64; 3]) {
        self.scale = scale as i16;
        self.factors = speeds.map(|speed| fmin(libm::scalbn(1.0 / speed, scale), f64::MAX));
    }

    /// Whether the spacing is too fine for the scale. Only cities that lie close are measured, so as a rule it is quick.
    #[inline(never)]
    fn is_crowded(&self, bookmark: Bookmark<'_>) -> Result<bool, Error> {
        let enough = f64::from(1 << enough_bits(self.cities()));
        let reach = self.factors.map(|factor| enough / factor);
        let gap = |city: usize| Ok(Some(self.nearest(city, &reach, bookmark)?.unwrap_or(enough)));
        Ok(Spacing::measure(self.cities(), bookmark, &gap)?.is_some_and(|spacing| spacing.is_too_fine(0)))
    }

    /// Moves from the ordinary scale to a finer one, if the spacing needs it.
    #[inline(never)]
    fn refine(&mut self, speeds: &[f64; 3], bookmark: Bookmark<'_>) -> Result<(), Error> {
        let cities = self.cities();
        let ordinary = self.scale();
        let gap =
            |city| Ok(self.nearest(city, &[f64::INFINITY; 3], bookmark)?.map(|steps| libm::scalbn(steps, -ordinary)));
        let Some(spacing) = Spacing::measure(cities, bookmark, &gap)? else { return Ok(()) };
        let wanted = spacing.refine(ordinary);
        if wanted == ordinary {
            return Ok(());
        }

        // By the triangle inequality, no tour is longer than a return trip from one centre to every city.
        let centre = self.point(spacing.typical as City);
        let map_scale = if spacing.is_blurred(ordinary) { (ZOOM_BITS - spacing.fine).min(wanted) } else { ordinary };
        let edge = libm::scalbn(ZOOM_RADIUS, ordinary - map_scale);
        let (one_way, strays) = bookmark.fold(cities, STEP, (0.0, 0), |(one_way, strays), city| {
            let offset @ [x, y, z] = self.step(centre, self.point(city as City));
            (one_way + (x.abs() + y.abs() + z.abs()), strays + usize::from(longest_side(offset) > edge))
        })?;
        let scale = wanted.min(ordinary + TOUR_BITS - octave(2.0 * one_way));

        self.map = Map::Coarse;
        if spacing.is_blurred(ordinary) {
            let allowed = if cities > SLOW_SCAN { cities / STRAY_SHARE } else { STRAYS };
            self.map = if strays <= allowed { Map::Zoomed } else { Map::None };
            self.origin = centre;
        }
        self.to_map = libm::scalbn(1.0, map_scale - scale);
        self.imprecise = spacing.is_blurred(scale);
        self.set_scale(scale, speeds);
        Ok(())
    }

    /// About how far, in scaled steps, the nearest city on another spot is. Those beyond `reach` on an axis may be missed.
    fn nearest(&self, city: usize, reach: &[f64; 3], bookmark: Bookmark<'_>) -> Result<Option<f64>, Error> {
        let (from, dimensions) = (self.point(city as City), usize::from(self.dimensions));
        let window = |axis: usize| rank(from.at(axis) - reach.at(axis))..rank(from.at(axis) + reach.at(axis)) + 1;
        let (along, across) = (window(0), window(1));
        let (stride, mut scan) = (dimensions * (self.cities() / SCAN + 1), (0, f64::INFINITY));
        bookmark.until(&mut scan, |(next, least)| {
            for _ in 0..NEIGHBOURS_A_PART {
                let Some(at) = find_within(self.coordinates, *next, stride, &along) else { return Ok(true) };
                if at != city * dimensions && across.contains(&rank(self.coordinates.at(at + 1).into())) {
                    let gap = longest_side(self.step(from, self.point(count_points(at, dimensions) as City)));
                    *least = if gap > 0.0 { fmin(gap, *least) } else { *least };
                }
                *next = at + stride;
            }
            Ok(false)
        })?;
        Ok(scan.1.is_finite().then_some(scan.1))
    }

    /// The scaled step from `from` to `to`.
    #[inline(always)]
    fn step(&self, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
        let side = |axis: usize| times(to.at(axis) - from.at(axis), self.factors.at(axis));
        [side(0), side(1), if LEAN && self.dimensions == 2 { 0.0 } else { side(2) }]
    }

    #[inline(always)]
    fn point(&self, city: City) -> [f64; 3] {
        let first = wide(city) as usize * usize::from(self.dimensions);
        let z = if self.dimensions == 3 { self.coordinates.at(first + 2).into() } else { 0.0 };
        [self.coordinates.at(first).into(), self.coordinates.at(first + 1).into(), z]
    }

    /// The scaled distance, before rounding.
    #[inline(always)]
    pub(super) fn distance(&self, from: City, to: City) -> f64 {
        self.measure(self.step(self.point(from), self.point(to)))
    }

    #[inline(always)]
    fn measure(&self, [x, y, z]: [f64; 3]) -> f64 {
        match self.metric {
            Metric::Euclidean => libm::sqrt(x * x + y * y + z * z),
            Metric::Manhattan => x.abs() + y.abs() + z.abs(),
            Metric::Chebyshev => longest_side([x, y, z]),
        }
    }
}

impl<T: RealCoordinate> Costs for RealPoints<'_, T> {
    fn cities(&self) -> usize {
        count_points(self.coordinates.len(), self.dimensions.into())
    }

    fn cost(&self, from: City, to: City) -> i32 {
        saturate(self.wide_cost(from, to))
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.lazy_cost(from, to, i32::MAX)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        let step = self.step(self.point(from), self.point(to));
        if LEAN
            && self.metric == Metric::Euclidean
            && let Some(cost) = straight_cost(&step, limit)
        {
            return cost.into();
        }
        truncate(self.measure(step) + 0.5)
    }

    #[inline]
    fn position(&self, city: City) -> Option<[i32; 3]> {
        let offset = self.step(self.origin, self.point(city));
        if self.map == Map::Ordinary {
            return Some(offset.map(|side| truncate(side) as i32));
        }
        let factor = match self.map {
            Map::Ordinary | Map::Coarse => self.to_map,
            Map::Zoomed => fmin(self.to_map, ZOOM_RADIUS / longest_side(offset)),
            Map::None => return None,
        };
        Some(offset.map(|side| truncate(side * factor) as i32))
    }

    fn least_rate(&self) -> f32 {
        if self.map == Map::Ordinary { self.metric.least_rate() } else { 0.0 }
    }

    fn scale(&self) -> i32 {
        self.scale.into()
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(libm::scalbn(self.distance(from, to), -self.scale()))
    }

    fn rounding(&self, _length: Energy) -> Rounding {
        Rounding::of_each_leg(self.cities(), self.imprecise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{below, seeded};

    #[test]
    fn a_neighbour_within_reach_is_never_missed() {
        let mut rng = seeded(0);
        for (trial, offset) in (0..400).zip([0.0, -1e9, 1e-300, 7.0, 1e15].into_iter().cycle()) {
            let flat = [0; 120].map(|_| offset + f64::from(below(&mut rng, 41)) / 4.0 - 5.0);
            let (dimensions, speeds) = (2 + trial % 2, [1.0, 3.0, 0.5]);
            let points = RealPoints::from_flat(&flat, dimensions, Metric::Euclidean, speeds).unwrap();
            for (city, from) in flat.chunks(dimensions).enumerate() {
                let time = |to: &[f64]| (0..dimensions).map(|a| (to[a] - from[a]).abs() / speeds[a]).fold(0.0, fmax);
                let least = flat.chunks(dimensions).map(time).filter(|&time| time > 0.0).fold(f64::MAX, fmin);
                let reach = speeds.map(|speed| 1.01 * least * speed);
                let found = points.nearest(city, &reach, Bookmark::NONE).unwrap().unwrap();
                assert!((libm::scalbn(found, -points.scale()) / least - 1.0).abs() < 1e-12, "{trial} {city}");
            }
        }
    }
}
