//! The distances and times between places, as integers. A desktop keeps those that each stop has lately needed, which takes
//! memory in proportion to the places, and makes a great circle as cheap as a table.

use super::model::Fleet;
use super::shape::{Shape, only};
use super::units::{FORBIDDEN, Pace, Units};
use crate::LEAN;
use crate::fixed::shrink;
use crate::solvers::tour::City;
use crate::workspace::{Cells, Workspace, words};

/// Stands for no place, or no node.
pub(super) const NONE: u32 = u32::MAX;
/// A stop keeps up to this many legs, and at least that many. In between, all stops together keep about the third number.
const WIDEST: usize = 256;
const NARROWEST: usize = 32;
const KEPT: usize = 1 << 20;
const DISTANCE_BITS: u32 = 40;

#[derive(Clone, Copy, Default)]
pub(super) struct Leg {
    pub distance: i64,
    pub travel: i64,
}

/// Which way a leg goes, as a stop sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Out,
    In,
}

/// Works legs out.
pub(super) struct Gauge<'a> {
    pub fleet: Fleet<'a>,
    pub units: Units,
    pub is_symmetric: bool,
    is_timed: bool,
    pace: Pace,
}

impl Gauge<'_> {
    /// Chooses the units of loads and times. No leg can be worked out before.
    pub fn fit(&mut self) {
        self.units.fit(&self.fleet);
        self.pace = self.units.pace(&self.fleet, self.is_timed);
    }

    /// The leg between a stop and an `other` place, or no place.
    #[inline(never)]
    pub fn leg(&self, stop: u32, other: u32, way: Way) -> Leg {
        let Pace { limit, shift, ticks, fraction } = self.pace;
        if limit != 0 {
            let [from, to] = if way == Way::Out { [stop, other] } else { [other, stop] };
            let cost = if other == NONE || other == stop {
                0
            } else {
                self.fleet.distances.wide_cost(from as City, to as City)
            };
            if (cost as u64) < limit.into() {
                let travel = cost * ticks + shrink(cost, fraction) + i64::from(self.is_timed && cost != 0);
                return Leg { distance: (cost << shift).min(self.units.longest_leg()), travel };
            }
        }
        let (stop, other) = (Some(stop), (other != NONE).then_some(other));
        let (distance, time) = if way == Way::Out { self.fleet.leg(stop, other) } else { self.fleet.leg(other, stop) };
        let distance = self.units.distance(distance);
        Leg { distance, travel: if self.is_timed && distance != FORBIDDEN { self.units.time.amount(time) } else { 0 } }
    }
}

pub(super) struct Legs<'a> {
    pub gauge: Gauge<'a>,
    /// A row for each place. The upper bits of an entry say which leg it is.
    distances: &'a mut [u64],
    travels: &'a mut [i64],
    width: usize,
}

/// The legs of one stop.
pub(super) struct Row<'r> {
    gauge: &'r Gauge<'r>,
    stop: u32,
    /// Tells the key of a leg in from that of the leg out, and puts the two half a row apart.
    turn: usize,
    distances: &'r mut [u64],
    travels: &'r mut [i64],
}

impl Row<'_> {
    #[inline(always)]
    pub fn get(&mut self, other: u32, way: Way) -> Leg {
        if LEAN {
            return self.gauge.leg(self.stop, other, way);
        }
        // No key is zero.
        let key = other.wrapping_add(2) as usize ^ if way == Way::In { self.turn } else { 0 };
        let at = key & self.distances.len().wrapping_sub(1);
        let mut entry = self.distances.at(at);
        if entry >> DISTANCE_BITS != key as u64 {
            core::hint::cold_path();
            let leg = self.gauge.leg(self.stop, other, way);
            entry = (key as u64) << DISTANCE_BITS | leg.distance as u64;
            self.distances.put(at, entry);
            self.travels.get_mut(at).into_iter().for_each(|travel| *travel = leg.travel);
        }
        Leg { distance: entry as i64 & FORBIDDEN, travel: self.travels.get(at).copied().unwrap_or(0) }
    }

    /// The legs that lead from one place to another through this stop.
    #[inline(always)]
    pub fn through(&mut self, from: u32, to: u32) -> (Leg, Leg) {
        (self.get(from, Way::In), self.get(to, Way::Out))
    }
}

const fn width(places: usize) -> usize {
    let mut width = WIDEST;
    while width > NARROWEST && (width * places > KEPT || width >= 4 * places) {
        width /= 2;
    }
    only(!LEAN, width)
}

impl<'a> Legs<'a> {
    pub const fn words(shape: &Shape) -> usize {
        let entries = shape.places * width(shape.places);
        words::<u64>(entries) + words::<i64>(only(shape.is_timed, entries))
    }

    #[inline(always)]
    pub fn new(fleet: &Fleet<'a>, shape: &Shape, distance_bits: i32, workspace: &mut Workspace<'a>) -> Self {
        let width = width(shape.places);
        Self {
            gauge: Gauge {
                fleet: *fleet,
                units: Units::of(fleet, distance_bits),
                is_symmetric: fleet.is_symmetric(),
                is_timed: shape.is_timed,
                pace: Pace::default(),
            },
            distances: workspace.take(shape.places * width),
            travels: workspace.take(only(shape.is_timed, shape.places * width)),
            width,
        }
    }

    #[inline(always)]
    pub fn of(&mut self, stop: u32) -> Row<'_> {
        let first = stop as usize * self.width;
        Row {
            gauge: &self.gauge,
            stop,
            turn: if self.gauge.is_symmetric { 0 } else { (1 << 22) | (self.width / 2) },
            distances: self.distances.part_mut(first, first + self.width),
            travels: self.travels.get_mut(first..first + self.width).unwrap_or_default(),
        }
    }
}
