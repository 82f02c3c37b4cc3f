//! Cities at `f32` coordinates, measured in integers.

use super::bits::ordered;
use super::spacing::{ENOUGH_BITS, ordinary_scale, probes};
use crate::octaves::octave;
use crate::solvers::tour::costs::Costs;
use crate::solvers::tour::points::{Metric, check_shape, count_points};
use crate::solvers::tour::{City, wide};
use crate::workspace::Cells;
use crate::{Energy, Error, LEAN};

/// Cities at `f32` coordinates in 2-D or 3-D, on a grid of up to 2²⁹ steps across the map. Each leg is a whole number of steps.
///
/// That is finer than a float at the far edge can tell. On a CPU without doubles, it is quicker than
/// [`RealPoints`](super::RealPoints).
#[derive(Clone, Copy, Debug)]
pub struct FloatPoints<'a> {
    coordinates: &'a [f32],
    /// The lowest corner, in steps, which wrap.
    origin: [i32; 3],
    /// A step is two to minus this power.
    scale: i32,
    dimensions: u8,
    metric: Metric,
}

/// The lowest 32 bits of `value × 2^scale`, without its fraction.
#[inline(always)]
fn steps(value: f32, scale: i32) -> i32 {
    let (bits, exponent) = (value.to_bits(), (value.to_bits() << 1 >> 24) as i32);
    let mantissa = if exponent == 0 { bits << 9 >> 8 } else { bits << 9 >> 9 | 1 << 23 };
    let shift = exponent - 150 + scale;
    let size = if shift >= 0 { mantissa.unbounded_shl(shift as u32) } else { mantissa.unbounded_shr(-shift as u32) };
    if value.is_sign_negative() { size.wrapping_neg() as i32 } else { size as i32 }
}

impl<'a> FloatPoints<'a> {
    /// Borrows the coordinates of one point after another.
    ///
    /// # Errors
    /// There are not 2 or 3 dimensions, or a coordinate is not finite. It is [`Error::Range`] if the points crowd too closely for
    /// the grid, as they do beside a far outlier. [`RealPoints`](super::RealPoints) takes those.
    pub fn from_flat(coordinates: &'a [f32], dimensions: usize, metric: Metric) -> Result<Self, Error> {
        check_shape(coordinates.len(), dimensions)?;
        let (mut lowest, mut widest) = ([0.0; 3], 0.0);
        for axis in 0..dimensions.min(coordinates.len()) {
            let (mut low, mut high, mut at) = (i32::MAX, i32::MIN, axis);
            while let Some(key) = coordinates.get(at).map(|value| ordered(value.to_bits() as i32)) {
                (low, high, at) = (low.min(key), high.max(key), at + dimensions);
            }
            let [low, high] = [low, high].map(|key| f32::from_bits(ordered(key) as u32));
            Error::NotFinite.unless(low.is_finite() && high.is_finite())?;
            lowest.put(axis, low);
            widest = libm::fmax(widest, f64::from(high) - f64::from(low));
        }

        let scale = if widest == 0.0 { 0 } else { ordinary_scale(octave(widest)) };
        let origin = lowest.map(|low| steps(low, scale));
        let points = Self { coordinates, origin, scale, dimensions: dimensions as u8, metric };
        Error::Range.unless(!points.is_crowded()).map(|()| points)
    }

    /// Whether over a quarter of the sampled points are but a few steps from the next, on another spot.
    fn is_crowded(&self) -> bool {
        let (mut apart, mut close) = (0, 0);
        for city in probes(self.cities().saturating_sub(1)).map(|city| city as City) {
            let is_same = |axis| self.coordinate(city, axis).to_bits() == self.coordinate(city + 1, axis).to_bits();
            let is_close = self.sides(city, city + 1).iter().all(|side| side >> ENOUGH_BITS == 0);
            apart += u32::from(!is_close);
            close += u32::from(is_close && !(0..self.dimensions.into()).all(is_same));
        }
        3 * close > apart
    }

    #[inline(always)]
    fn coordinate(&self, city: City, axis: usize) -> f32 {
        self.coordinates.at(wide(city) as usize * usize::from(self.dimensions) + axis)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn place(&self, city: City, axis: usize) -> i32 {
        steps(self.coordinate(city, axis), self.scale).wrapping_sub(self.origin.at(axis))
    }

    #[inline(always)]
    fn sides(&self, from: City, to: City) -> [u32; 3] {
        let side = |axis| self.place(from, axis).abs_diff(self.place(to, axis));
        [side(0), side(1), if self.dimensions == 3 { side(2) } else { 0 }]
    }
}

impl Costs for FloatPoints<'_> {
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
        let sides = self.sides(from, to);
        let long = sides[0].max(sides[1]);
        if LEAN && long as i32 >= limit { long } else { self.metric.length(&sides) }.into()
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        Some([self.place(city, 0), self.place(city, 1), if self.dimensions == 3 { self.place(city, 2) } else { 0 }])
    }

    fn least_rate(&self) -> f32 {
        self.metric.least_rate()
    }

    fn scale(&self) -> i32 {
        self.scale
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(libm::scalbn(self.cost(from, to).into(), -self.scale))
    }
}
