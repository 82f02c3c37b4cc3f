//! What each stop needs and each type of vehicle offers, as integers.

use super::legs::{Gauge, NONE, Way};
use super::model::{Fate, Fleet, MAX_MEASURES, Vehicle};
use super::shape::{Shape, only};
use super::span::Span;
use super::units::{FORBIDDEN, Ticks, Units};
use crate::fixed::shrink;
use crate::workspace::{Cells, Plain, Workspace, words};
use crate::{Energy, Error};

/// What a stop costs alone if no vehicle can serve it so.
pub(super) const HOPELESS: Energy = Energy::MAX;

pub(super) type Load = [i64; MAX_MEASURES];

/// Whether `load` is within `room` in every measure.
#[inline(always)]
pub(super) fn fits(load: &Load, room: &Load) -> bool {
    load.iter().zip(room).fold(0, |signs, (load, room)| signs | (room - load)) >= 0
}

#[inline(always)]
pub(super) fn combine(one: &Load, other: &Load, operation: impl Fn(i64, i64) -> i64) -> Load {
    core::array::from_fn(|measure| operation(one.at(measure), other.at(measure)))
}

/// In place, which spares a microcontroller three copies.
#[inline(always)]
pub(super) fn take_off(total: &mut Load, load: &Load) {
    for measure in 0..MAX_MEASURES {
        total[measure] -= load[measure];
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Stop {
    /// What it takes from the vehicle's start.
    pub delivery: Load,
    /// What it costs while it is left out. The pickup of a shipment stands for both stops.
    pub penalty: Energy,
    /// The least that a vehicle costs which serves it alone, or [`HOPELESS`].
    pub alone: Energy,
    /// The other stop of its shipment, or `NONE`.
    pub partner: u32,
    /// Rises with each failure to serve it.
    pub urgency: u16,
    /// One of the constants below.
    pub role: u8,
    /// Whether it belongs to another thread.
    pub is_locked: u8,
}

impl Stop {
    /// A stop of its own, or the first of a shipment.
    pub const LEADER: u8 = 0;
    /// The second stop of a shipment.
    pub const DROP: u8 = 1;
    pub const DEPOT: u8 = 2;
}

/// A type of vehicle.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Type {
    pub capacity: Load,
    pub leaving: Span,
    pub ending: Span,
    pub max_duration: i64,
    pub fixed_cost: Energy,
    /// The energy of a unit of distance, with 32 fractional bits.
    pub rate: u32,
    pub start: u32,
    pub end: u32,
    /// Its routes are those from the first to before the last. None before `spare` is empty.
    pub first_route: u32,
    pub last_route: u32,
    pub spare: u32,
}

#[allow(unsafe_code)]
// SAFETY: integers, with no padding between or after them.
unsafe impl Plain for Stop {}
#[allow(unsafe_code)]
// SAFETY: the same.
unsafe impl Plain for Type {}

pub(super) struct Needs<'a> {
    pub stops: &'a mut [Stop],
    pub types: &'a mut [Type],
    /// Each stop as a stretch of its own, if time matters.
    pub calls: &'a mut [Span],
    /// How each stop changes the load on board, if that can rise.
    pub changes: &'a mut [Load],
    penalty: Energy,
    /// Those of the types that have been read.
    routes: u32,
}

impl Type {
    fn of(vehicle: &Vehicle, fleet: &Fleet<'_>, units: &Units, first_route: u32) -> Self {
        let (time, start, end) = (units.time, fleet.window(vehicle.start), fleet.window(vehicle.end));
        let deadline = time.limit(vehicle.shift[1]);
        let opens = time.amount(start[0]).max(time.amount(vehicle.shift[0]));
        Self {
            capacity: units.load(vehicle.capacity, Ticks::limit),
            leaving: Span::call(opens, time.limit(start[1]), time.amount(fleet.service_at(vehicle.start))),
            ending: Span::call(time.amount(end[0]), time.limit(end[1]).min(deadline), 0),
            max_duration: time.limit(vehicle.max_duration),
            fixed_cost: units.cost(vehicle.fixed_cost),
            rate: units.rate(vehicle.distance_cost),
            start: vehicle.start.unwrap_or(NONE),
            end: vehicle.end.unwrap_or(NONE),
            first_route,
            last_route: first_route + vehicle.routes(fleet.places()) as u32,
            spare: first_route,
        }
    }

    /// Whether its shift lies within the windows of its depots at all.
    fn can_work(&self) -> bool {
        [self.leaving, self.ending].iter().all(|span| span.earliest_end - span.busy <= span.latest_start)
    }
}

impl<'a> Needs<'a> {
    pub const fn words(shape: &Shape) -> usize {
        words::<Stop>(shape.places)
            + words::<Type>(shape.types)
            + words::<Span>(only(shape.is_timed, shape.places))
            + words::<Load>(only(shape.has_pickups, shape.places))
    }

    #[inline(always)]
    pub fn new(shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        Self {
            stops: workspace.take(shape.places),
            types: workspace.take(shape.types),
            calls: workspace.take(only(shape.is_timed, shape.places)),
            changes: workspace.take(only(shape.has_pickups, shape.places)),
            penalty: 0,
            routes: 0,
        }
    }

    #[inline(never)]
    pub fn read_stop(&mut self, fleet: &Fleet<'_>, units: &Units, place: u32) {
        let Some(stop) = self.stops.get_mut(place as usize) else { return };
        self.penalty = units.penalty;
        let prize = fleet.prize(place);
        if stop.role != Stop::DEPOT {
            stop.penalty = if prize.is_finite() { units.cost(prize) } else { units.penalty };
        }
        stop.delivery = units.load(fleet.delivery(place), Ticks::amount);
        if let Some(change) = self.changes.get_mut(place as usize) {
            *change = combine(&units.load(fleet.pickup(place), Ticks::amount), &stop.delivery, |on, off| on - off);
        }
        if let Some(call) = self.calls.get_mut(place as usize) {
            let ([opens, closes], time) = (fleet.window(Some(place)), units.time);
            let closes = time.limit(closes).max(time.amount(opens));
            *call = Span::call(time.amount(opens), closes, time.amount(fleet.service_at(Some(place))));
        }
    }

    /// The types come after the stops, and in their order.
    #[inline(never)]
    pub fn read_type(&mut self, fleet: &Fleet<'_>, units: &Units, index: u32) {
        let (Some(own), Some(vehicle)) = (self.types.get_mut(index as usize), fleet.vehicles.get(index as usize))
        else {
            return;
        };
        *own = Type::of(vehicle, fleet, units, self.routes);
        self.routes = own.last_route;
        if !own.can_work() {
            (own.last_route, own.spare) = (own.first_route, own.first_route);
        }
    }

    /// Marks the depots and the shipments. This comes before any number is read.
    #[inline(never)]
    pub fn assign_roles(&mut self, fleet: &Fleet<'_>) -> Result<(), Error> {
        self.stops.iter_mut().for_each(|stop| stop.partner = NONE);
        for vehicle in fleet.vehicles {
            for depot in [vehicle.start, vehicle.end] {
                self.stops.get_mut(depot.unwrap_or(NONE) as usize).into_iter().for_each(|own| own.role = Stop::DEPOT);
            }
        }
        fleet.shipments.iter().try_for_each(|&pair| self.pair(fleet, pair))
    }

    /// Checks that a pair names two stops.
    pub fn check_pair(&self, [first, second]: [u32; 2]) -> Result<(), Error> {
        let is_stop = |place: u32| self.stops.get(place as usize).is_some_and(|stop| stop.role != Stop::DEPOT);
        Error::Index.unless(is_stop(first) && is_stop(second))?;
        Error::Cycle.unless(first != second)
    }

    fn pair(&mut self, fleet: &Fleet<'_>, [pickup, drop]: [u32; 2]) -> Result<(), Error> {
        self.check_pair([pickup, drop])?;
        let Ok([first, second]) = self.stops.get_disjoint_mut([pickup as usize, drop as usize]) else { return Ok(()) };
        Error::Shipment.unless(first.partner == NONE && second.partner == NONE)?;
        (first.partner, second.partner, second.role) = (drop, pickup, Stop::DROP);

        // None is negative, so their bits tell them apart. Comparing doubles takes a microcontroller ten times as long.
        let bits = |loads: &[f64], place: u32, at: usize| {
            loads.get(place as usize * fleet.measures + at).map_or(0, |load| load.abs().to_bits())
        };
        let (mut drops_nothing, mut drops_the_same) = (true, true);
        for at in 0..fleet.measures {
            Error::Shipment.unless(bits(fleet.deliveries, pickup, at) | bits(fleet.pickups, drop, at) == 0)?;
            drops_nothing &= bits(fleet.deliveries, drop, at) == 0;
            drops_the_same &= bits(fleet.deliveries, drop, at) == bits(fleet.pickups, pickup, at);
        }
        Error::Shipment.unless(drops_nothing || drops_the_same)
    }

    /// Makes the pickup of a shipment stand for both stops, once they are read.
    pub fn read_shipment(&mut self, [pickup, drop]: [u32; 2]) {
        let (first, second) = (self.stops.at(pickup), self.stops.at(drop));
        let is_required = self.is_required(pickup) || self.is_required(drop);
        let penalty = if is_required { 2 * self.penalty } else { first.penalty + second.penalty };
        self.stops.put(pickup, Stop { penalty, ..first });
        self.stops.put(drop, Stop { penalty: 0, delivery: Load::default(), ..second });
        self.changes.put(drop, self.changes.at(pickup).map(|load| -load));
    }

    /// The stop that stands for this one: the pickup of its shipment, or itself.
    #[inline(always)]
    pub fn leader(&self, stop: u32) -> u32 {
        let Stop { role, partner, .. } = self.stops.at(stop);
        if role == Stop::DROP { partner } else { stop }
    }

    /// For a leader.
    #[inline(always)]
    pub fn is_required(&self, stop: u32) -> bool {
        self.stops.at(stop).penalty >= self.penalty
    }

    /// The most that a leader adds to the load on board, in one `measure`.
    #[inline(always)]
    pub fn burden(&self, stop: u32, measure: usize) -> i64 {
        let change = self.changes.get(stop as usize).map_or(0, |change| change.at(measure));
        self.stops.get(stop as usize).map_or(0, |own| own.delivery.at(measure)) + change.max(0)
    }

    /// What the cheapest vehicle costs that serves a leader alone, or why none can. A forbidden leg is no such reason, since
    /// the way may lead through other stops.
    pub fn alone(&self, stop: u32, gauge: &Gauge<'_>) -> Result<Energy, Fate> {
        let partner = self.stops.at(stop).partner;
        let last = if partner == NONE { stop } else { partner };
        let working = || self.types.iter().filter(|own| own.first_route < own.last_route);
        let mut outcome = Err(if working().next().is_some() { Fate::TooHeavy } else { Fate::NoRoom });
        for own in working().filter(|own| fits(&core::array::from_fn(|at| self.burden(stop, at)), &own.capacity)) {
            let out = gauge.leg(stop, own.start, Way::In);
            let across = gauge.leg(stop, last, Way::Out);
            let back = gauge.leg(last, own.end, Way::Out);
            let distance = out.distance + across.distance + back.distance;
            let is_in_time = self.calls.is_empty() || distance >= FORBIDDEN || {
                let mut span = own.leaving.join(out.travel, &self.calls.at(stop));
                if partner != NONE {
                    span = span.and_then(|span| span.join(across.travel, &self.calls.at(last)));
                }
                span.and_then(|span| span.join(back.travel, &own.ending))
                    .is_some_and(|span| span.duration() <= own.max_duration)
            };
            let cost = own.fixed_cost + shrink(distance, own.rate);
            outcome = match outcome {
                Ok(least) if is_in_time => Ok(cost.min(least)),
                Err(_) if is_in_time => Ok(cost),
                Err(_) => Err(Fate::Unreachable),
                found => found,
            };
        }
        outcome
    }
}
