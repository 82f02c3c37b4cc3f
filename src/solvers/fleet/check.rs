//! Checking a plan against the problem as it was given, in doubles. It shares no arithmetic with the search.

use super::model::{Call, Fate, Fleet, MAX_MEASURES, Vehicle, routes_of, runs_of};
use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::sum::Sum;
use crate::workspace::{Cells, Workspace, words};
use libm::{fmax, fmin};

/// A load or a time may pass its limit by this share of itself, which is what adding doubles can do.
const TOLERANCE: f64 = 1e-11;
const NONE: u32 = u32::MAX;

/// What happens at one stop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Timing {
    /// When the vehicle gets there.
    pub arrival: f64,
    /// When service begins, which is later if the vehicle must wait.
    pub start: f64,
    /// When it leaves.
    pub departure: f64,
    /// What it then has on board.
    pub load: [f64; MAX_MEASURES],
}

/// One route as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Trip {
    /// From its start to its end.
    pub distance: f64,
    /// The vehicle's fixed cost, and its cost for that distance.
    pub cost: f64,
    /// When it starts: as early as it can without waiting any longer on the way.
    pub start: f64,
    /// When it ends.
    pub end: f64,
    /// What it has on board at its start.
    pub load: [f64; MAX_MEASURES],
}

/// A plan as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The distance of all routes.
    pub length: f64,
    /// Their costs, and the prizes of the optional stops that are left out.
    pub cost: f64,
    /// Whether it serves every required stop, and keeps every limit.
    pub is_feasible: bool,
}

/// Checks any plan of one problem.
pub struct Checker<'a> {
    fleet: Fleet<'a>,
    /// For the second stop of a shipment, the first.
    pickups: &'a mut [u32],
    /// Where each place stands in the plan, if it is served.
    positions: &'a mut [u32],
}

fn is_within(value: f64, limit: f64) -> bool {
    value - TOLERANCE * value.abs() <= limit
}

impl<'a> Checker<'a> {
    /// The workspace for this many places.
    pub const fn words(places: usize) -> usize {
        2 * words::<u32>(places)
    }

    /// A checker for a problem that a search has taken.
    ///
    /// # Errors
    /// A pair names no place, or the workspace is short.
    #[inline(always)]
    pub fn new(fleet: &Fleet<'a>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let places = fleet.places();
        let mut paired = fleet.shipments.iter().chain(fleet.precedence).flatten();
        Error::Index.unless(paired.all(|&stop| (stop as usize) < places))?;
        let mut workspace = Workspace::new(workspace, Self::words(places))?;
        let pickups = workspace.take(places);
        pickups.fill(NONE);
        fleet.shipments.iter().for_each(|&[pickup, drop]| pickups.put(drop, pickup));
        Ok(Self { fleet: *fleet, pickups, positions: workspace.take(places) })
    }

    /// Drives the `calls` of one route, and tells `visit` what happens at each. Also says whether it keeps the limits on its
    /// loads and times, and has no forbidden leg.
    ///
    /// # Errors
    /// There is no call, or one names a place or a vehicle that does not exist.
    pub fn trip(&self, calls: &[Call], mut visit: impl FnMut(Timing)) -> Result<(Trip, bool), Error> {
        let fleet = &self.fleet;
        let vehicle = calls.first().and_then(|call| fleet.vehicles.get(call.vehicle as usize)).ok_or(Error::Index)?;
        Error::Index.unless(calls.iter().all(|call| (call.place as usize) < self.pickups.len()))?;
        let mut trip = Trip { start: self.best_start(vehicle, calls), ..Trip::default() };
        for call in calls.iter().filter(|call| self.pickups.at(call.place) == NONE) {
            trip.load.iter_mut().zip(fleet.delivery(call.place)).for_each(|(load, delivery)| *load += delivery);
        }
        let fits =
            |load: &[f64; MAX_MEASURES]| load.iter().zip(vehicle.capacity).all(|(&load, most)| is_within(load, most));
        let mut is_kept = fits(&trip.load) && is_within(trip.start, fleet.window(vehicle.start)[1]);

        let mut place = vehicle.start;
        let mut timing =
            Timing { departure: trip.start + fleet.service_at(place), load: trip.load, ..Timing::default() };
        for next in calls.iter().map(|call| Some(call.place)).chain([None]) {
            let to = next.or(vehicle.end);
            let ((length, time), [opens, closes]) = (fleet.leg(place, to), fleet.window(to));
            timing.arrival = timing.departure + time;
            timing.start = fmax(timing.arrival, opens);
            is_kept &= length.is_finite() && is_within(timing.arrival, closes);
            let Some(stop) = next else { break };

            timing.departure = timing.start + fleet.service_at(next);
            let delivery =
                if self.pickups.at(stop) == NONE { fleet.delivery(stop) } else { fleet.pickup(self.pickups.at(stop)) };
            for ((load, off), on) in timing.load.iter_mut().zip(delivery).zip(fleet.pickup(stop)) {
                // What is left of a load that has all been delivered is only rounding.
                *load = on + if *load - off > TOLERANCE * off { *load - off } else { 0.0 };
            }
            is_kept &= fits(&timing.load);
            visit(timing);
            place = next;
        }
        trip.end = timing.start;
        (trip.distance, trip.cost) = self.price(vehicle, calls, Bookmark::NONE)?;
        Ok((trip, is_kept && is_within(trip.end, fmin(vehicle.shift[1], trip.start + vehicle.max_duration))))
    }

    /// The distance of a route, and its cost.
    fn price(&self, vehicle: &Vehicle, calls: &[Call], bookmark: Bookmark<'_>) -> Result<(f64, f64), Error> {
        let place = |at: usize| calls.get(at).map(|call| call.place);
        let distance = bookmark.fold(calls.len() + 1, WHOLE, Sum::ZERO, |mut distance, leg| {
            let from = leg.checked_sub(1).map_or(vehicle.start, place);
            distance.add(self.fleet.listed_leg(from, place(leg).or(vehicle.end)).0);
            distance
        })?;
        let distance = distance.value();
        Ok((distance, vehicle.fixed_cost + vehicle.distance_cost * distance))
    }

    /// The [cost](Audit::cost) of a plan that a search has written, without a look at its limits.
    #[doc(hidden)]
    pub fn cost(&self, plan: &[Call], bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let mut state = (Sum::ZERO, 0);
        bookmark.until(&mut state, |(cost, done)| {
            let Some(calls) = runs_of(plan.part(*done, plan.len())).next() else { return Ok(true) };
            let first = calls.at(0usize);
            if first.fate != Fate::Served {
                let prizes =
                    calls.iter().filter(|call| call.fate != Fate::Depot).map(|call| self.fleet.prize(call.place));
                prizes.for_each(|prize| cost.add(if prize.is_finite() { prize } else { 0.0 }));
            } else if let Some(vehicle) = self.fleet.vehicles.get(first.vehicle as usize) {
                cost.add(self.price(vehicle, calls, bookmark)?.1);
            }
            *done += calls.len();
            Ok(false)
        })?;
        Ok(state.0.value())
    }

    /// The earliest start from which a route takes no longer than it must.
    fn best_start(&self, vehicle: &Vehicle, calls: &[Call]) -> f64 {
        let (fleet, mut place) = (&self.fleet, vehicle.start);
        let [opens, mut latest] = fleet.window(place);
        let earliest = fmax(opens, vehicle.shift[0]);
        // The travel and the service so far, and the start from which it would not have to wait.
        let (mut busy, mut prompt) = (0.0, earliest);
        for to in calls.iter().map(|call| Some(call.place)).chain([vehicle.end]) {
            busy += fleet.service_at(place) + fleet.leg(place, to).1;
            let [opens, closes] = fleet.window(to);
            prompt = fmax(prompt, opens - busy);
            latest = fmin(latest, closes - busy);
            place = to;
        }
        fmax(earliest, fmin(prompt, latest))
    }

    /// Measures a whole plan. Only its served calls count.
    ///
    /// # Errors
    /// As for [`trip`](Self::trip).
    pub fn audit(&mut self, plan: &[Call]) -> Result<Audit, Error> {
        let (mut length, mut cost, mut is_feasible) = (Sum::ZERO, Sum::ZERO, true);
        for calls in routes_of(plan) {
            let (trip, is_kept) = self.trip(calls, |_| {})?;
            length.add(trip.distance);
            cost.add(trip.cost);
            is_feasible &= is_kept;
        }

        let (fleet, positions) = (&self.fleet, &mut *self.positions);
        positions.fill(NONE);
        for (position, call) in (0..).zip(plan).filter(|(_, call)| call.fate == Fate::Served) {
            is_feasible &= positions.at(call.place) == NONE;
            positions.put(call.place, position);
        }
        let is_in_order = |[first, second]: [u32; 2]| first < second && plan.at(first).route == plan.at(second).route;
        let mut shipments = fleet.shipments.iter().map(|pair| pair.map(|stop| positions.at(stop)));
        is_feasible &= shipments.all(|pair| pair == [NONE; 2] || !pair.contains(&NONE) && is_in_order(pair));
        let mut rules = fleet.precedence.iter().map(|pair| pair.map(|stop| positions.at(stop)));
        is_feasible &= rules.all(|pair| pair.contains(&NONE) || is_in_order(pair));

        for (index, vehicle) in (0..).zip(fleet.vehicles) {
            let used = || routes_of(plan).filter(|calls| calls.at(0usize).vehicle == index).count();
            is_feasible &= vehicle.count.is_none_or(|count| used() <= count as usize);
            // A depot counts as served.
            [vehicle.start, vehicle.end].into_iter().flatten().for_each(|depot| positions.put(depot, 0));
        }
        for (stop, _) in (0..).zip(&*positions).filter(|&(_, &position)| position == NONE) {
            let prize = fleet.prize(stop);
            is_feasible &= prize.is_finite();
            cost.add(if prize.is_finite() { prize } else { 0.0 });
        }
        Ok(Audit { length: length.value(), cost: cost.value(), is_feasible })
    }
}
