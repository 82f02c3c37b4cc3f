//! TSPLIB's distances, to the letter.

use crate::diagnostic::{Result, diagnostic, ensure};
use crate::metric::MetricName;
use demon_opt::tour::{City, Costs, Metric, RealPoints};
use demon_opt::{Energy, MAX_ENERGY};

/// Of the Earth, in kilometres, as TSPLIB has it.
const RADIUS: f64 = 6378.388;

crate::named! {
    /// An `EDGE_WEIGHT_TYPE`.
    #[non_exhaustive]
    pub enum Formula as "TSPLIB formula" {
        /// `EUC_2D` and `EUC_3D`.
        Euclidean = "euc",
        /// `CEIL_2D`.
        Ceiling = "ceil",
        /// `MAN_2D` and `MAN_3D`.
        Manhattan = "man",
        /// `MAX_2D` and `MAX_3D`.
        Maximum = "max",
        /// `ATT`.
        Att = "att",
        /// `GEO`.
        Geographic = "geo",
        /// `GEOM`: metres, from decimal degrees.
        Metres = "geom",
    }
}

impl Formula {
    /// The metric whose distances it rounds to the nearest integer, if that is all that it does.
    pub fn metric(self) -> Option<MetricName> {
        match self {
            Self::Euclidean => Some(MetricName::Euclidean),
            Self::Manhattan => Some(MetricName::Manhattan),
            Self::Maximum => Some(MetricName::Chebyshev),
            _ => None,
        }
    }

    /// The formula and the number of coordinates of an `EDGE_WEIGHT_TYPE`.
    pub(crate) fn named(name: &str) -> Option<(Self, usize)> {
        let (stem, dimensions) = name.strip_suffix("_3D").map_or((name.trim_end_matches("_2D"), 2), |stem| (stem, 3));
        let formula = match (stem, dimensions) {
            ("EUC", _) => Self::Euclidean,
            ("MAN", _) => Self::Manhattan,
            ("MAX", _) => Self::Maximum,
            ("CEIL", 2) => Self::Ceiling,
            ("ATT", 2) => Self::Att,
            ("GEO", 2) => Self::Geographic,
            ("GEOM", 2) => Self::Metres,
            _ => return None,
        };
        Some((formula, dimensions))
    }
}

/// Whether most cities are so near their nearest neighbour that a formula's rounding erases the distance.
pub(crate) fn is_too_coarse(formula: Formula, coordinates: &[f64], dimensions: usize) -> bool {
    /// Each of these is measured against every city.
    const SAMPLED: usize = 9;
    let unit = match formula {
        Formula::Geographic | Formula::Metres => return false,
        Formula::Att => 10.0,
        _ => 1.0,
    };
    let points = coordinates.chunks_exact(dimensions);
    let is_crowded = |point: &&[f64]| {
        let square = |other: &[f64]| point.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        points.clone().map(square).any(|square| 0.0 < square && square < unit)
    };
    let sample = points.clone().step_by(points.len().div_ceil(SAMPLED).max(1));
    2 * sample.clone().filter(is_crowded).count() > sample.count()
}

/// Degrees and minutes, written `DDD.MM`, as degrees.
pub fn degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}

/// Radians, by the specification's own value of π.
#[allow(clippy::approx_constant)]
fn radians(written: f64) -> f64 {
    3.141592 * degrees(written) / 180.0
}

/// The costs between points of `D` coordinates.
pub struct Tsplib<'a, const D: usize> {
    points: &'a [[f64; D]],
    formula: Formula,
    lowest: [f64; D],
    /// From coordinates to positions, which span at most 2²⁹. A power of two keeps equal distances equal, so
    /// that integer coordinates give the result that they do as `Points`.
    factor: f64,
    /// Set where that is coarser than the distances, as beside an outlier.
    zoomed: Option<RealPoints<'a>>,
    /// For the geographic formulas, each city on the unit sphere.
    directions: Vec<[f64; 3]>,
}

impl<'a, const D: usize> Tsplib<'a, D> {
    /// Borrows the coordinates of one city after another.
    ///
    /// # Errors
    /// The cities are too far apart.
    pub fn new(coordinates: &'a [f64], formula: Formula) -> Result<Self> {
        let points = coordinates.as_chunks::<D>().0;
        let end = |pick: fn(f64, f64) -> f64| {
            std::array::from_fn(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
        };
        let (lowest, highest): ([f64; D], [f64; D]) = (end(f64::min), end(f64::max));
        let widest = (0..D).map(|axis| highest[axis] - lowest[axis]).fold(1e-200, f64::max);
        let factor = (f64::from(1 << 29) / widest).log2().floor().exp2();
        let zoomed = (factor < 1.0).then(|| RealPoints::new(points, Metric::Euclidean)).transpose();
        let zoomed = zoomed.map_err(|error| diagnostic!("{error}"))?;
        let directions = match formula {
            Formula::Geographic => points.iter().map(|point| direction([point[0], point[1]].map(radians))).collect(),
            Formula::Metres => points.iter().map(|point| decimal_direction(point)).collect(),
            _ => Vec::new(),
        };
        let costs = Self { points, formula, lowest, factor, zoomed, directions };

        // By the triangle inequality, no tour is much longer than a return trip from one city to each.
        let trips = |centre: usize| (0..points.len()).map(|city| costs.between(centre, city) as f64).sum::<f64>();
        let longest_tour = 2.0 * (0..points.len()).take(3).map(trips).reduce(f64::min).unwrap_or(0.0);
        ensure!(
            longest_tour < MAX_ENERGY as f64 / 2.0,
            Metric => "the cities are too far apart for TSPLIB's integer distances"
        );
        Ok(costs)
    }

    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> Energy {
        let (a, b) = (self.points[from], self.points[to]);
        let sides: [f64; D] = std::array::from_fn(|axis| (a[axis] - b[axis]).abs());
        let square = sides.iter().map(|side| side * side).sum::<f64>();
        let nearest = |value: f64| (value + 0.5) as Energy;
        let ceiling = |value: f64| (value as Energy).saturating_add(((value as Energy as f64) < value).into());
        if self.formula == Formula::Euclidean {
            return nearest(square.sqrt());
        }
        match self.formula {
            Formula::Euclidean | Formula::Ceiling => ceiling(square.sqrt()),
            Formula::Manhattan => nearest(sides.iter().sum()),
            Formula::Maximum => nearest(sides.into_iter().fold(0.0, f64::max)),
            Formula::Att => ceiling((square / 10.0).sqrt()),
            Formula::Geographic | Formula::Metres => self.on_globe(from, to),
        }
    }

    /// Out of line, so that the other formulas keep their numbers in registers.
    #[cold]
    #[inline(never)]
    fn on_globe(&self, from: usize, to: usize) -> Energy {
        let (a, b) = (self.directions[from], self.directions[to]);
        if self.formula == Formula::Metres {
            return metres(a, b);
        }
        let (from, to) = (self.points[from], self.points[to]);
        quick_geographic(a, b).unwrap_or_else(|| geographic([from[0], from[1], to[0], to[1]].map(radians)))
    }
}

#[inline(never)]
fn geographic([lat_a, lon_a, lat_b, lon_b]: [f64; 4]) -> Energy {
    let (q1, q2, q3) = ((lon_a - lon_b).cos(), (lat_a - lat_b).cos(), (lat_a + lat_b).cos());
    kilometres(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)) as Energy
}

/// TSPLIB's distance, before its fraction is dropped, between places whose angle has this `cosine`.
fn kilometres(cosine: f64) -> f64 {
    RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0
}

fn direction([latitude, longitude]: [f64; 2]) -> [f64; 3] {
    let ((z, ring), (y, x)) = (latitude.sin_cos(), longitude.sin_cos());
    [ring * x, ring * y, z]
}

fn decimal_direction(degrees: &[f64]) -> [f64; 3] {
    direction([degrees[0], degrees[1]].map(f64::to_radians))
}

/// The `GEOM` distance between two directions. Their angle is found from the two diagonals of their rhombus.
fn metres(a: [f64; 3], b: [f64; 3]) -> Energy {
    let diagonal = |sign: f64| (0..3).map(|axis| (a[axis] + sign * b[axis]).powi(2)).sum::<f64>().sqrt();
    (6_378_388.0 * 2.0 * diagonal(-1.0).atan2(diagonal(1.0)) + 1.0) as Energy
}

/// What [`geographic`] gives, in a small part of its time; `None` if the two might round apart.
fn quick_geographic(a: [f64; 3], b: [f64; 3]) -> Option<Energy> {
    const DOUBT: f64 = 1e-3;
    /// The series of `asin(x) / x` in `x²`, last term first. Up to `NEAR` it is right to a tenth of the doubt.
    const SERIES: [f64; 5] = [35.0 / 1152.0, 5.0 / 112.0, 3.0 / 40.0, 1.0 / 6.0, 1.0];
    const NEAR: f64 = 1.0 / 16.0;

    let square = (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>() / 4.0;
    let distance = if square <= NEAR {
        2.0 * RADIUS * square.sqrt() * SERIES.iter().fold(0.0, |sum, term| sum * square + term) + 1.0
    } else {
        kilometres(1.0 - 2.0 * square)
    };
    let [least, most] = [distance - DOUBT, distance + DOUBT].map(|distance| distance as Energy);
    (least == most).then_some(least)
}

impl<const D: usize> Costs for Tsplib<'_, D> {
    fn cities(&self) -> usize {
        self.points.len()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.wide_cost(from, to).try_into().unwrap_or(i32::MAX)
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.between(from as usize, to as usize)
    }

    /// The change before its four legs are rounded, which is most of their cost, less what that could take from it.
    #[inline(always)]
    fn least_change(&self, cities: [City; 4]) -> Energy {
        const ROUNDING: f64 = 3.0;
        if !matches!(self.formula, Formula::Euclidean | Formula::Ceiling) {
            return Energy::MIN;
        }
        let point = |at: usize| self.points[cities[at] as usize];
        let (a, b, c, d) = (point(0), point(1), point(2), point(3));
        let leg = |from: [f64; D], to: [f64; D]| (0..D).map(|axis| (from[axis] - to[axis]).powi(2)).sum::<f64>().sqrt();
        let added = (leg(a, c) + leg(b, d)) * (1.0 - 8.0 * f64::EPSILON);
        (added - (leg(a, b) + leg(c, d)) - ROUNDING) as Energy
    }

    fn least_rate(&self) -> f32 {
        let is_straight = matches!(self.formula, Formula::Euclidean | Formula::Ceiling) && self.zoomed.is_none();
        if is_straight { self.factor.recip() as f32 } else { 0.0 }
    }

    #[inline]
    fn position(&self, city: City) -> Option<[i32; 3]> {
        let point = self.points[city as usize];
        if let Some(direction) = self.directions.get(city as usize) {
            return Some(direction.map(|side| (side * f64::from(1 << 27)) as i32));
        }
        if let Some(zoomed) = &self.zoomed {
            return zoomed_position(zoomed, city);
        }
        Some(std::array::from_fn(
            |axis| if axis < D { ((point[axis] - self.lowest[axis]) * self.factor) as i32 } else { 0 },
        ))
    }
}

#[cold]
fn zoomed_position(points: &RealPoints<'_>, city: City) -> Option<[i32; 3]> {
    points.position(city)
}

#[cfg(test)]
mod tests {
    use super::*;
    use demon_opt::random::{below, seeded};

    #[test]
    fn the_bound_on_a_move_is_never_above_its_price() {
        let mut rng = seeded(0);
        for trial in 0..100_000 {
            let unit = 10f64.powi(trial % 16 - 3);
            let coordinates = [0; 8].map(|_| unit * f64::from(below(&mut rng, 3000)) / 3.0);
            let formula = if trial % 3 == 0 { Formula::Ceiling } else { Formula::Euclidean };
            let costs = Tsplib::<2>::new(&coordinates, formula).unwrap();
            let price = costs.wide_cost(0, 2) + costs.wide_cost(1, 3) - costs.wide_cost(0, 1) - costs.wide_cost(2, 3);
            assert!((price - 16..=price).contains(&costs.least_change([0, 1, 2, 3])), "{coordinates:?}");
        }
    }

    #[test]
    fn the_quick_distance_on_the_globe_is_the_published_formula() {
        let mut rng = seeded(0);
        let mut answered = 0;
        for trial in 0..100_000 {
            // Places from a few kilometres to half the globe apart, on both sides of where the series ends.
            let reach = [0.001, 0.1, 0.4, 1.5][trial % 4];
            let places = [0; 4].map(|_| reach * (f64::from(below(&mut rng, 1 << 20)) / f64::from(1 << 19) - 1.0));
            let quick = quick_geographic(direction([places[0], places[1]]), direction([places[2], places[3]]));
            assert!(quick.is_none_or(|distance| distance == geographic(places)), "{places:?}");
            answered += usize::from(quick.is_some());
        }
        assert!(answered > 99_000, "{answered}");
    }
}
