//! Real-valued costs. Each is scaled by a power of two, so that the longest trip is near 2²⁹.

use super::costs::is_symmetric;
use super::points::{check_shape, whole_points};
use super::{City, Costs, Metric, wide};
use crate::Error;
use crate::workspace::{Cells, Workspace, words};
// Not the methods of `f64`, which on firmware call C23 functions that newlib lacks.
use libm::{fmax, fmin};

/// The scale that brings `largest` to just under 2²⁹.
fn scale_for(largest: f64) -> Result<i32, Error> {
    // The margin leaves room to add up a whole tour.
    Error::Range.unless(largest < 1e300)?;
    Ok(if largest == 0.0 { 0 } else { (29 - libm::frexp(largest).1).min(1000) })
}

/// Cities at real coordinates in 2-D or 3-D, of any magnitude and offset.
#[derive(Clone, Copy, Debug)]
pub struct RealPoints<'a> {
    coordinates: &'a [f64],
    origin: [f64; 3],
    /// `2^scale / speed` for each axis.
    factors: [f64; 3],
    dimensions: usize,
    metric: Metric,
    scale: i32,
}

impl<'a> RealPoints<'a> {
    /// Borrows `points`.
    ///
    /// # Errors
    /// `D` is not 2 or 3, or a coordinate is not finite.
    pub fn new<const D: usize>(points: &'a [[f64; D]], metric: Metric) -> Result<Self, Error> {
        Self::from_flat(points.as_flattened(), D, metric, [1.0; 3])
    }

    /// Borrows the coordinates of one point after another. Travel along each axis is divided by
    /// its speed, so that costs are times.
    ///
    /// # Errors
    /// As for [`RealPoints::new`], or a speed is not positive.
    pub fn from_flat(
        coordinates: &'a [f64],
        dimensions: usize,
        metric: Metric,
        speeds: [f64; 3],
    ) -> Result<Self, Error> {
        check_shape(coordinates.len(), dimensions)?;
        Error::NotFinite.unless(coordinates.iter().all(|value| value.is_finite()))?;
        Error::OptionValue.unless(speeds.iter().all(|&speed| speed > 0.0 && speed.is_finite()))?;
        let (mut origin, mut widest) = ([0.0; 3], 0.0f64);
        for axis in 0..dimensions.min(coordinates.len()) {
            let values = coordinates.iter().skip(axis).step_by(dimensions.max(1));
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &v| (fmin(low, v), fmax(high, v)));
            origin.put(axis, low);
            widest = fmax(widest, (high - low) / speeds.at(axis));
        }
        let scale = scale_for(widest)?;
        let factors = speeds.map(|speed| fmin(libm::scalbn(1.0 / speed, scale), f64::MAX));
        Ok(Self { coordinates, origin, factors, dimensions, metric, scale })
    }

    /// The scaled step from `from` to `to`.
    #[inline(always)]
    fn step(&self, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
        core::array::from_fn(|axis| (to.at(axis) - from.at(axis)) * self.factors.at(axis))
    }

    #[inline(always)]
    fn point(&self, city: City) -> [f64; 3] {
        let first = wide(city) as usize * self.dimensions;
        let z = if self.dimensions == 3 { self.coordinates.at(first + 2) } else { 0.0 };
        [self.coordinates.at(first), self.coordinates.at(first + 1), z]
    }

    #[inline(always)]
    fn distance(&self, from: City, to: City) -> f64 {
        let [x, y, z] = self.step(self.point(from), self.point(to));
        match self.metric {
            Metric::Euclidean => libm::sqrt(x * x + y * y + z * z),
            Metric::Manhattan => x.abs() + y.abs() + z.abs(),
            Metric::Chebyshev => fmax(fmax(x.abs(), y.abs()), z.abs()),
        }
    }
}

impl Costs for RealPoints<'_> {
    fn cities(&self) -> usize {
        whole_points(self.coordinates.len(), self.dimensions)
    }

    #[inline(always)]
    fn cost(&self, from: City, to: City) -> i32 {
        (self.distance(from, to) + 0.5) as i32
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        Some(self.step(self.origin, self.point(city)).map(|offset| offset as i32))
    }

    fn scale(&self) -> i32 {
        self.scale
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(libm::scalbn(self.distance(from, to), -self.scale))
    }
}

/// Cities at latitudes and longitudes, with great-circle distances in kilometres on a sphere of
/// the Earth's mean radius, 6371.0088 km.
#[derive(Clone, Copy, Debug)]
pub struct GreatCircle<'a> {
    /// Places on the unit sphere; their distance is the chord.
    chords: RealPoints<'a>,
    /// `2^-scale` of `chords`.
    unit: f64,
}

impl<'a> GreatCircle<'a> {
    const RADIUS: f64 = 6371.0088;
    /// An arc is at most π/2 times its chord, so kilometres over 2¹³ stay inside an `i32`.
    const SHIFT: i32 = 13;

    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        words::<[f64; 3]>(cities)
    }

    /// Converts `[latitude, longitude]` pairs in degrees, once, into `workspace`.
    ///
    /// # Errors
    /// A latitude is beyond ±90, a longitude is beyond ±360, or the workspace is short.
    pub fn new(degrees: &[[f64; 2]], workspace: &'a mut [u64]) -> Result<Self, Error> {
        let places = Workspace::new(workspace, Self::words(degrees.len()))?.take::<[f64; 3]>(degrees.len());
        for (place, &[latitude, longitude]) in places.iter_mut().zip(degrees) {
            Error::NotFinite.unless(latitude.is_finite() && longitude.is_finite())?;
            Error::Range.unless(latitude.abs() <= 90.0 && longitude.abs() <= 360.0)?;
            let (z, ring) = libm::sincos(latitude.to_radians());
            let (y, x) = libm::sincos(longitude.to_radians());
            *place = [ring * x, ring * y, z];
        }
        let chords = RealPoints::new(places, Metric::Euclidean)?;
        Ok(Self { chords, unit: libm::scalbn(1.0, -chords.scale) })
    }

    fn kilometres(&self, from: City, to: City) -> f64 {
        2.0 * Self::RADIUS * libm::asin(fmin(0.5 * self.unit * self.chords.distance(from, to), 1.0))
    }
}

impl Costs for GreatCircle<'_> {
    fn cities(&self) -> usize {
        self.chords.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        (self.kilometres(from, to) / (self.unit * f64::from(1 << Self::SHIFT)) + 0.5) as i32
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.chords.position(city)
    }

    fn scale(&self) -> i32 {
        self.chords.scale - Self::SHIFT
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(self.kilometres(from, to))
    }
}

/// A square table of real costs, row by row. The diagonal is ignored.
#[derive(Clone, Copy, Debug)]
pub struct RealMatrix<'a> {
    table: &'a [f64],
    cities: usize,
    factor: f64,
    scale: i32,
    symmetric: bool,
}

impl<'a> RealMatrix<'a> {
    /// Borrows `table`, and finds out whether it is symmetric. Whole costs that fit an `i32` are
    /// not scaled.
    ///
    /// # Errors
    /// The table is not `cities × cities` or not finite, or a few entries are so large that most
    /// of the others would lose nearly all their digits.
    pub fn new(table: &'a [f64], cities: usize) -> Result<Self, Error> {
        let symmetric = is_symmetric(table, cities)?;
        let row = |a: usize| (0..cities).filter(move |&b| b != a).map(move |b| table.at(a * cities + b));
        let costs = || (0..cities).flat_map(row);
        Error::NotFinite.unless(costs().all(f64::is_finite))?;
        let whole = costs().all(|cost| f64::from(cost as i32) == cost);
        let scale = if whole { 0 } else { scale_for(costs().fold(0.0, |most, cost| fmax(cost.abs(), most)))? };
        let factor = libm::scalbn(1.0, scale);
        let blurred = |&a: &usize| row(a).filter(|&cost| cost != 0.0 && cost.abs() * factor < 4.0).count() > 1;
        Error::Precision.unless(whole || 2 * (0..cities).filter(blurred).count() <= cities)?;
        Ok(Self { table, cities, factor, scale, symmetric })
    }

    #[inline(always)]
    fn entry(&self, from: City, to: City) -> f64 {
        self.table.at(wide(from) as usize * self.cities + wide(to) as usize)
    }
}

impl Costs for RealMatrix<'_> {
    fn cities(&self) -> usize {
        self.cities
    }

    #[inline(always)]
    fn cost(&self, from: City, to: City) -> i32 {
        let scaled = self.entry(from, to) * self.factor;
        (scaled + 0.5f64.copysign(scaled)) as i32
    }

    fn symmetric(&self) -> bool {
        self.symmetric
    }

    fn scale(&self) -> i32 {
        self.scale
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(self.entry(from, to))
    }
}
