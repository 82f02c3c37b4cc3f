//! Cities on the Earth.

use super::points::RealPoints;
use crate::bookmark::{Bookmark, WHOLE};
use crate::octaves::{power, times};
use crate::solvers::tour::City;
use crate::solvers::tour::costs::{Costs, Rounding, saturate, truncate};
use crate::solvers::tour::points::Metric;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error};

/// Cities at latitudes and longitudes, with great-circle distances in kilometres on a sphere of
/// the Earth's mean radius, 6371.0088 km.
#[derive(Clone, Copy, Debug)]
pub struct GreatCircle<'a> {
    /// Places on the unit sphere; their distance is the chord.
    chords: RealPoints<'a>,
    /// Half of `2^-scale` of `chords`.
    half_unit: f64,
}

impl<'a> GreatCircle<'a> {
    const RADIUS: f64 = 6371.0088;
    /// An arc is at most π/2 times its chord, so kilometres over 2¹³ take at most one bit more than chords do.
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
        Self::in_parts(degrees, workspace, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn in_parts(degrees: &[[f64; 2]], workspace: &'a mut [u64], bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let cities = degrees.len();
        let places = Workspace::in_parts(workspace, Self::words(cities), bookmark)?.take::<[f64; 3]>(cities);
        bookmark.each(cities, WHOLE, |city| {
            let [latitude, longitude] = degrees.at(city);
            Error::NotFinite.unless(latitude.is_finite() && longitude.is_finite())?;
            Error::Range.unless(latitude.abs() <= 90.0 && longitude.abs() <= 360.0)?;
            let (z, ring) = bookmark.once(|| Ok::<_, Error>(sine_and_cosine(latitude)))?;
            let (y, x) = sine_and_cosine(longitude);
            places.put(city, [ring * x, ring * y, z]);
            Ok(())
        })?;
        let mut chords = RealPoints::unfitted(places.as_flattened(), 3, Metric::Euclidean, &[1.0; 3], bookmark)?;
        chords.fit(&[1.0; 3], bookmark)?;
        Ok(Self { chords, half_unit: libm::scalbn(0.5, -chords.scale()) })
    }

    fn kilometres(&self, from: City, to: City) -> f64 {
        2.0 * Self::RADIUS * libm::asin(libm::fmin(times(self.chords.distance(from, to), self.half_unit), 1.0))
    }
}

/// The sine and cosine of an angle in degrees. Taking off right angles first is exact, and keeps libm
/// from its own reduction, which takes 700 bytes of stack.
fn sine_and_cosine(degrees: f64) -> (f64, f64) {
    let right_angles = libm::round(degrees / 90.0);
    let rest = (degrees - 90.0 * right_angles).to_radians();
    let (sine, cosine) = (libm::sin(rest), libm::cos(rest));
    match right_angles as i32 & 3 {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

impl Costs for GreatCircle<'_> {
    fn cities(&self) -> usize {
        self.chords.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        saturate(self.wide_cost(from, to))
    }

    fn wide_cost(&self, from: City, to: City) -> Energy {
        truncate(times(self.kilometres(from, to), power(self.scale())) + 0.5)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.chords.position(city)
    }

    fn least_rate(&self) -> f32 {
        // An arc is longer than its chord.
        self.chords.least_rate() * (Self::RADIUS / f64::from(1 << Self::SHIFT)) as f32
    }

    fn scale(&self) -> i32 {
        self.chords.scale() - Self::SHIFT
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(self.kilometres(from, to))
    }

    fn rounding(&self, length: Energy) -> Rounding {
        self.chords.rounding(length)
    }
}
