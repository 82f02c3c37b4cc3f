//! From the caller's numbers to integers.
//!
//! Loads and times are scaled by powers of ten, so that decimals stay exact: 0.1 and 0.2 fit in 0.3. Any other amount is
//! rounded up, so a plan that is feasible in integers is feasible as given. Costs are scaled by a power of two.

use super::model::{Fleet, LARGEST, MAX_MEASURES, measure};
use crate::bookmark::{Bookmark, WHOLE};
use crate::octaves::octave;
use crate::solvers::tour::City;
use crate::workspace::Cells;
use crate::{Energy, Error};

/// Stands for no limit on a load or a time.
pub(super) const UNLIMITED: i64 = 1 << 61;
/// The distance of a forbidden leg, which is above any other.
pub(super) const FORBIDDEN: i64 = (1 << 40) - 1;
/// A limit is wider by this share, so that three thirds fit in one.
const SLACK: f64 = 1e-12;
/// The distance to a typical place's nearest neighbour is scaled to about two to this power. More would leave less room
/// for long legs.
const SPACING_BITS: i32 = 14;
/// That distance is the median of this many places' own. Among points, each looks at about so many others.
const PROBES: usize = 5;
const SCANNED: usize = 256;
/// Integers are exact at any scale, so between integer points the longest distance from the first is scaled to two to this power.
const WHOLE_BITS: i32 = 24;

/// How many ticks make one of the caller's units.
#[derive(Clone, Copy)]
pub(super) struct Ticks(f64);

impl Ticks {
    /// The finest that keep `range` below [`LARGEST`].
    fn spanning(range: f64) -> Self {
        // Three tenths is a little less than the logarithm of two.
        let room = octave(LARGEST) - 1 - octave(range).max(-100);
        let digits = if room < 0 { room } else { (room * 77) >> 8 };
        let (mut factor, mut power, mut left) = (1.0, if digits < 0 { 0.1 } else { 10.0 }, digits.abs());
        while left != 0 {
            factor *= if left & 1 == 1 { power } else { 1.0 };
            (power, left) = (power * power, left >> 1);
        }
        Self(factor)
    }

    /// A load or a time, rounded up. One beyond the range only has to be beyond every limit.
    pub fn amount(self, amount: f64) -> i64 {
        let ticks = amount * self.0 * (1.0 - 4.0 * f64::EPSILON);
        if ticks < 2.0 * LARGEST { ticks as i64 + i64::from(ticks > 0.0) } else { 2 * LARGEST as i64 }
    }

    /// A capacity or a deadline, rounded down.
    pub fn limit(self, limit: f64) -> i64 {
        let ticks = limit * self.0 * (1.0 + SLACK);
        if limit < LARGEST && ticks < 2.0 * LARGEST { ticks as i64 } else { UNLIMITED }
    }
}

/// What one unit of an integer distance comes to.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// It serves for distances below this.
    pub limit: u32,
    /// As a distance, it is two to this power.
    pub shift: u32,
    /// Its time: a little less than the truth, and with 32 fractional bits.
    pub ticks: i64,
    pub fraction: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Units {
    /// Energies are costs times two to this power.
    pub scale: i32,
    /// What a required stop costs while it is left out. It outweighs any plan's other costs, as far as an energy has room.
    pub penalty: Energy,
    pub time: Ticks,
    pub loads: [Ticks; MAX_MEASURES],
    distance_factor: f64,
    /// Every vehicle's cost for distance is below two to this power.
    rate_bits: i32,
}

impl Units {
    /// Those of costs. Loads and times have none until they are [fitted](Self::fit).
    #[inline(never)]
    pub fn of(fleet: &Fleet<'_>, distance_bits: i32) -> Self {
        let rate = fleet.vehicles.iter().fold(0.0, |rate, vehicle| libm::fmax(rate, vehicle.distance_cost));
        let rate_bits = if rate == 0.0 { 0 } else { octave(rate) };
        Self {
            scale: distance_bits - rate_bits,
            penalty: 1 << (58 - (fleet.places() as u32 | 1).ilog2()),
            time: Ticks(0.0),
            loads: [Ticks(0.0); MAX_MEASURES],
            distance_factor: libm::scalbn(1.0, distance_bits),
            rate_bits,
        }
    }

    #[inline(never)]
    pub fn fit(&mut self, fleet: &Fleet<'_>) {
        // None is negative, so their bits have their order.
        let limits = fleet.vehicles.iter().flat_map(|own| [own.shift[0], own.shift[1], own.max_duration]);
        let times = fleet.windows.as_flattened().iter().copied().chain(limits).map(f64::to_bits);
        self.time = Ticks::spanning(f64::from_bits(times.filter(|&bits| bits < LARGEST.to_bits()).fold(0, u64::max)));
        self.loads = [Ticks(1.0); MAX_MEASURES];
        for (measure, ticks) in self.loads.iter_mut().enumerate().take(fleet.measures) {
            let loads = fleet.deliveries.iter().chain(fleet.pickups).skip(measure).step_by(fleet.measures.max(1));
            *ticks = Ticks::spanning(loads.sum());
        }
    }

    /// How the legs between integer points are found without doubles, which take a microcontroller eight times as long.
    pub fn pace(&self, fleet: &Fleet<'_>, is_timed: bool) -> Pace {
        if !fleet.has_whole_points() || fleet.times.is_some() {
            return Pace::default();
        }
        let ticks = if is_timed { self.time.0 / fleet.speed * (1.0 - 4.0 * f64::EPSILON) } else { 0.0 };
        Pace {
            limit: if ticks < LARGEST { 1 << (48 - octave(ticks)).min(30) } else { 0 },
            shift: (self.scale + self.rate_bits) as u32,
            ticks: ticks as i64,
            fraction: ((ticks - ticks as i64 as f64) * (1u64 << 32) as f64) as u32,
        }
    }

    /// All legs from this distance up count the same.
    pub fn longest_leg(&self) -> i64 {
        (self.penalty >> 4).min(FORBIDDEN >> 2)
    }

    #[inline]
    pub fn distance(&self, distance: f64) -> i64 {
        if distance == f64::INFINITY {
            FORBIDDEN
        } else {
            ((distance * self.distance_factor + 0.5) as i64).min(self.longest_leg())
        }
    }

    /// A prize or a fixed cost.
    pub fn cost(&self, cost: f64) -> Energy {
        ((libm::scalbn(cost, self.scale) + 0.5) as Energy).min(self.penalty >> 2)
    }

    /// The energy of a unit of distance, with 32 fractional bits.
    pub fn rate(&self, distance_cost: f64) -> u32 {
        libm::scalbn(distance_cost, 32 - self.rate_bits) as u32
    }

    pub fn load(&self, load: [f64; MAX_MEASURES], convert: fn(Ticks, f64) -> i64) -> [i64; MAX_MEASURES] {
        core::array::from_fn(|measure| self.loads.get(measure).map_or(0, |&ticks| convert(ticks, load.at(measure))))
    }
}

/// The power of two by which distances are scaled.
#[inline(never)]
pub(super) fn distance_bits(fleet: &Fleet<'_>, bookmark: Bookmark<'_>) -> Result<i32, Error> {
    if !fleet.has_whole_points() {
        return Ok(SPACING_BITS - spacing_octave(fleet, bookmark)?);
    }
    let others = (1..fleet.places()).step_by(fleet.places() / SCANNED + 1);
    let longest = others.fold(1, |longest, to| longest | fleet.distances.wide_cost(0, to as City));
    Ok((WHOLE_BITS - 1 - longest.unsigned_abs().checked_ilog2().unwrap_or(0) as i32).max(0))
}

/// The octave of the distance from a typical place to the nearest that is elsewhere. Unlike the longest distance, it is not
/// misled by a huge number that stands for a forbidden leg.
fn spacing_octave(fleet: &Fleet<'_>, bookmark: Bookmark<'_>) -> Result<i32, Error> {
    let (places, has_points) = (fleet.places(), fleet.has_points());
    let (stride, effort) = if has_points { (places / SCANNED + 1, WHOLE) } else { (1, 200) };
    let (mut nearest, mut found, mut widest) = ([0; PROBES], 0, i32::MIN);
    for probe in 0..PROBES.min(places) {
        let from = if places > PROBES { probe * (places / PROBES) } else { probe };
        let least;
        (least, widest) =
            bookmark.fold(places.div_ceil(stride), effort, (i32::MAX, widest), |(least, widest), step| {
                let distance = measure(fleet.distances, from as u32, (step * stride) as u32);
                let (own, counts) = (octave(distance), distance > 0.0 && distance.is_finite());
                if counts { (least.min(own), widest.max(own)) } else { (least, widest) }
            })?;
        if least != i32::MAX {
            let rank = nearest.part(0, found).iter().filter(|&&other| other < least).count();
            (rank..found).rev().for_each(|at| nearest.exchange(at, at + 1));
            nearest.put(rank, least);
            found += 1;
        }
    }
    // Points that nearly coincide must not make all other legs too long to count.
    let floor = if has_points { widest.saturating_sub(20) } else { i32::MIN };
    Ok(nearest.at(found / 2).max(floor).clamp(-500, 500))
}
