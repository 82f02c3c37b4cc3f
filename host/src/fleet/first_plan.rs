//! A plan to start from, where there is no time to insert the stops one by one: a quick tour, cut into loads.

use crate::memory::zeroed;
use crate::tour::sketch;
use crate::{Driver, Error};
use demon_opt::fleet::{Call, Fleet, MAX_MEASURES};
use std::collections::HashSet;
use std::time::Duration;

/// The search's own first plan takes about this long for each stop.
const TIME_A_STOP: Duration = Duration::from_micros(8);
/// That is no time at all for fewer stops than this.
const FEWEST_STOPS: usize = 1_000;

/// The routes, or none if the search's own first plan would take under a quarter of the time, or must heed more than loads.
pub(super) fn quick(fleet: &Fleet<'_>, driver: &Driver<'_>) -> Result<Vec<Call>, Error> {
    let places = fleet.places();
    let is_needed = places >= FEWEST_STOPS && driver.lacks(TIME_A_STOP * 4 * places as u32);
    let has_only_loads = fleet.windows.is_empty() && fleet.shipments.is_empty() && fleet.precedence.is_empty();
    if !(is_needed && has_only_loads && fleet.distances.position(0).is_some()) {
        return Ok(Vec::new());
    }
    let mut order = zeroed(places)?;
    sketch::of_map(fleet.distances, &mut order, &mut zeroed(sketch::words(places))?, || false)?;
    let ends = fleet.vehicles.iter().flat_map(|vehicle| [vehicle.start, vehicle.end]);
    let depots: HashSet<u32> = ends.flatten().collect();

    // With deliveries and pickups added up, the load fits at every point of a route.
    let load = |stop: u32, measure: usize| -> f64 {
        let at = (stop as usize)
            .checked_mul(fleet.measures)
            .filter(|_| measure < fleet.measures)
            .map(|first| first + measure);
        [fleet.deliveries, fleet.pickups].iter().filter_map(|amounts| amounts.get(at?)).sum()
    };
    let stops = &mut order.into_iter().filter(|stop| !depots.contains(stop)).peekable();
    let (mut calls, mut route) = (Vec::new(), 0);
    for (vehicle, kind) in fleet.vehicles.iter().zip(0..) {
        let fits = |stop: u32, room: &[f64; MAX_MEASURES]| (0..MAX_MEASURES).all(|at| load(stop, at) <= room[at]);
        for _ in 0..vehicle.count.unwrap_or(u32::MAX) {
            let (mut room, before) = (vehicle.capacity, calls.len());
            // What this type can never carry is left to the search.
            while let Some(stop) = stops.next_if(|&stop| fits(stop, &room) || !fits(stop, &vehicle.capacity)) {
                if fits(stop, &room) {
                    room.iter_mut().enumerate().for_each(|(at, room)| *room -= load(stop, at));
                    calls.push(Call::new(stop, route, kind));
                }
            }
            if calls.len() == before {
                break;
            }
            route += 1;
        }
    }
    Ok(calls)
}
