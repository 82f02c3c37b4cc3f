//! A quick plan, which rivals the one that the search builds by insertion. It is ready far sooner, and with pairs it is often the
//! better. The stops are taken in the order of a quick tour, and each goes to the end of a route.

use super::batches::Batches;
use crate::memory::zeroed;
use crate::tour::sketch;
use crate::{Driver, Error};
use demon_opt::fleet::{Call, Fleet, MAX_MEASURES, Vehicle};
use demon_opt::tour::Route;
use std::time::Duration;

/// Without a time limit, fewer stops than this get no quick plan. A seed then gives the routes that it gives in firmware.
const FEWEST_STOPS: usize = 1_000;
/// With windows, so many neighbouring batches are served in the order of their times. More would fill the routes better, and
/// take longer.
const DISTRICT: usize = 512;
/// With pairs, the search is slow on long routes. So a route ends after so many stops, while vehicles are left.
const LONGEST_WITH_PAIRS: usize = 200;
/// The search counts in integers, so times keep this share clear of their limits.
const MARGIN: f64 = 1e-6;

/// A route so far, without its stops.
#[derive(Clone, Copy)]
struct Progress<'a> {
    vehicle: &'a Vehicle,
    at: Option<u32>,
    stops: usize,
    /// When it set out, if it has, and when it can go on.
    began: Option<f64>,
    clock: f64,
    /// What it has picked up and still carries, and the most that it carries at any point.
    carried: [f64; MAX_MEASURES],
    peak: [f64; MAX_MEASURES],
}

impl<'a> Progress<'a> {
    fn new(fleet: &Fleet<'_>, vehicle: &'a Vehicle) -> Self {
        let clock = vehicle.shift[0].max(fleet.window(vehicle.start)[0]) + fleet.service_at(vehicle.start);
        Self {
            vehicle,
            at: vehicle.start,
            stops: 0,
            began: None,
            clock,
            carried: [0.0; MAX_MEASURES],
            peak: [0.0; MAX_MEASURES],
        }
    }

    /// The same after these `stops`, if it can serve them and then end in time.
    fn with(mut self, fleet: &Fleet<'_>, batches: &Batches, stops: &[u32]) -> Option<Self> {
        let is_within = |time: f64, limit: f64| time * (1.0 + MARGIN) <= limit && time.is_finite();
        self.stops += stops.len();
        for &stop in stops {
            let (delivery, pickup, shipper) = (fleet.delivery(stop), fleet.pickup(stop), batches.pickup_of(stop));
            let (delivery, dropped) =
                shipper.map_or((delivery, [0.0; MAX_MEASURES]), |from| ([0.0; _], fleet.pickup(from)));
            for at in 0..fleet.measures {
                self.carried[at] += pickup[at] - dropped[at];
                self.peak[at] = (self.peak[at] + delivery[at]).max(self.carried[at]);
                (self.peak[at] <= self.vehicle.capacity[at]).then_some(())?;
            }

            let ([opens, closes], (_, travel)) = (fleet.window(Some(stop)), fleet.leg(self.at, Some(stop)));
            let arrival = (self.clock + travel).max(opens);
            is_within(self.clock + travel, closes).then_some(())?;
            self.began.get_or_insert(arrival - travel - fleet.service_at(self.vehicle.start));
            (self.at, self.clock) = (Some(stop), arrival + fleet.service_at(Some(stop)));
        }
        let Vehicle { end, shift, max_duration, .. } = *self.vehicle;
        let [opens, closes] = fleet.window(end);
        let ended = (self.clock + fleet.leg(self.at, end).1).max(opens);
        (is_within(ended, closes.min(shift[1])) && is_within(ended - self.began?, max_duration)).then_some(self)
    }
}

/// The routes, if it is worth having any. A stop that fits no route is left out.
pub(super) fn quick(fleet: &Fleet<'_>, driver: &Driver<'_>) -> Result<Vec<Call>, Error> {
    let (places, has_windows) = (fleet.places(), !fleet.windows.is_empty());
    let has_pairs = !(fleet.shipments.is_empty() && fleet.precedence.is_empty());
    if places < FEWEST_STOPS && driver.time.is_none() {
        return Ok(Vec::new());
    }
    fleet.check()?;
    let batches = Batches::new(fleet, &tour(fleet, driver)?);
    let mut turns: Vec<&[u32]> = batches.iter().collect();

    let mut spare: Vec<(u32, u32)> =
        (0..).zip(fleet.vehicles.iter().map(|own| own.count.unwrap_or(u32::MAX))).collect();
    let mut routes: Vec<(u32, Progress<'_>)> = Vec::new();
    let mut calls = Vec::with_capacity(places);
    for district in turns.chunks_mut(if has_windows { DISTRICT } else { 1 }) {
        let closing = |stops: &[u32]| fleet.window(stops.first().copied())[1];
        district.sort_by(|a, b| closing(a).total_cmp(&closing(b)));
        let first_open = routes.len().saturating_sub(usize::from(!has_windows));
        for &mut stops in district {
            spare.retain(|&(_, left)| left > 0);
            let is_short = |&at: &usize| !has_pairs || spare.is_empty() || routes[at].1.stops < LONGEST_WITH_PAIRS;
            let open = (first_open..routes.len())
                .filter(is_short)
                .filter_map(|at| Some((at, routes[at].1.with(fleet, &batches, stops)?)));
            let detour = |at: usize| fleet.leg(routes[at].1.at, stops.first().copied()).0;
            let nearest = open.map(|(at, progress)| (detour(at), at, progress)).min_by(|a, b| a.0.total_cmp(&b.0));
            let route = if let Some((_, at, progress)) = nearest {
                routes[at].1 = progress;
                at
            } else {
                let fresh = spare.iter_mut().find_map(|(kind, left)| {
                    let progress =
                        Progress::new(fleet, &fleet.vehicles[*kind as usize]).with(fleet, &batches, stops)?;
                    *left -= 1;
                    Some((*kind, progress))
                });
                let Some(fresh) = fresh else { continue };
                routes.push(fresh);
                routes.len() - 1
            };
            calls.extend(stops.iter().map(|&stop| Call::new(stop, route as u32, routes[route].0)));
        }
    }
    calls.sort_by_key(|call| call.route);
    Ok(calls)
}

/// All the places, with near ones near each other.
fn tour(fleet: &Fleet<'_>, driver: &Driver<'_>) -> Result<Vec<u32>, Error> {
    if fleet.distances.position(0).is_none() {
        let is_late = || driver.lacks(Duration::ZERO);
        return Ok(sketch::of_table(fleet.distances, &Route::default(), is_late).unwrap_or_default());
    }
    let mut order = zeroed(fleet.places())?;
    sketch::of_map(fleet.distances, &mut order, &mut zeroed(sketch::words(fleet.places()))?, || false)?;
    Ok(order)
}
