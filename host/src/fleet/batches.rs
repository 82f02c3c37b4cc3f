//! The stops of a fleet in *batches*. One vehicle serves a batch without a break, and in its order, which keeps every pair.

use demon_opt::fleet::{Fleet, MAX_MEASURES};

/// Without windows, a vehicle picks up as many as this of the shipments that go the same way, and then drops them.
const SHARED_SHIPMENTS: usize = 32;
const NONE: u32 = u32::MAX;

pub(super) struct Batches {
    stops: Vec<u32>,
    /// Where each batch ends.
    ends: Vec<usize>,
    /// For the drop of a shipment, its pickup.
    pickups: Vec<u32>,
}

/// For each place, the places that its pairs lead to. A pair that names no place is left for the search to refuse.
struct Links(Vec<[u32; 2]>);

impl Links {
    fn new(pairs: impl Iterator<Item = [u32; 2]>, places: usize) -> Self {
        let mut pairs: Vec<_> = pairs.filter(|pair| pair.iter().all(|&place| (place as usize) < places)).collect();
        pairs.sort_unstable();
        Self(pairs)
    }

    fn of(&self, place: u32) -> impl Iterator<Item = u32> {
        let first = self.0.partition_point(|pair| pair[0] < place);
        self.0[first..].iter().take_while(move |pair| pair[0] == place).map(|pair| pair[1])
    }
}

impl Batches {
    /// They follow a `tour` of the places.
    pub fn new(fleet: &Fleet<'_>, tour: &[u32]) -> Self {
        let places = fleet.places();
        let mut batches = Self { stops: Vec::new(), ends: Vec::new(), pickups: vec![NONE; places] };
        for &[pickup, drop] in fleet.shipments.iter().filter(|pair| (pair[0].max(pair[1]) as usize) < places) {
            batches.pickups[drop as usize] = pickup;
        }
        batches.tie(fleet, tour);
        if fleet.windows.is_empty() && !fleet.shipments.is_empty() {
            batches.share_rides(fleet, tour);
        }
        batches
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.stops[start..end])
    }

    /// Where the load that is dropped at this `stop` comes from, if it is a shipment's.
    pub fn pickup_of(&self, stop: u32) -> Option<u32> {
        Some(self.pickups[stop as usize]).filter(|&pickup| pickup != NONE)
    }

    /// Makes a batch of each set of stops that pairs tie together, in an order from Kahn's topological sort.
    fn tie(&mut self, fleet: &Fleet<'_>, tour: &[u32]) {
        let (places, pairs) = (fleet.places(), || fleet.shipments.iter().chain(fleet.precedence).copied());
        let (later, earlier) = (Links::new(pairs(), places), Links::new(pairs().map(|[a, b]| [b, a]), places));
        let mut waiting = vec![0u32; places];
        later.0.iter().for_each(|pair| waiting[pair[1] as usize] += 1);
        let mut is_taken = vec![false; places];
        let depots = fleet.vehicles.iter().flat_map(|vehicle| [vehicle.start, vehicle.end]).flatten();
        depots.for_each(|depot| is_taken[depot as usize] = true);

        let mut tied = Vec::new();
        for &first in tour {
            let mut is_new = |&stop: &u32| !std::mem::replace(&mut is_taken[stop as usize], true);
            tied.clear();
            tied.extend(Some(first).filter(&mut is_new));
            let mut done = 0;
            while let Some(&stop) = tied.get(done) {
                tied.extend(later.of(stop).chain(earlier.of(stop)).filter(&mut is_new));
                done += 1;
            }

            let (start, mut done) = (self.stops.len(), self.stops.len());
            self.stops.extend(tied.iter().filter(|&&stop| waiting[stop as usize] == 0));
            while let Some(&stop) = self.stops.get(done) {
                for next in later.of(stop) {
                    waiting[next as usize] -= 1;
                    self.stops.extend((waiting[next as usize] == 0).then_some(next));
                }
                done += 1;
            }
            self.ends.extend((done > start).then_some(done));
        }
    }

    /// Joins the batches that are one shipment each, if they begin and end near each other on the `tour`.
    fn share_rides(&mut self, fleet: &Fleet<'_>, tour: &[u32]) {
        let mut ranks = vec![0; tour.len()];
        tour.iter().enumerate().for_each(|(rank, &place)| ranks[place as usize] = rank);
        let (mut rides, mut stops, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for batch in self.iter() {
            match *batch {
                [pickup, drop] if self.pickup_of(drop) == Some(pickup) => rides.push([pickup, drop]),
                _ => {
                    stops.extend(batch);
                    ends.push(stops.len());
                }
            }
        }

        // With stretches of this length, a load's pickups lie about as close together as its drops.
        let stretch = 1 + tour.len() / (1 + rides.len() / SHARED_SHIPMENTS).isqrt();
        rides.sort_by_key(|&[pickup, drop]| (ranks[pickup as usize] / stretch, ranks[drop as usize]));
        let smallest = |at: usize| fleet.vehicles.iter().map(|own| own.capacity[at]).fold(f64::INFINITY, f64::min);
        let capacity: [f64; MAX_MEASURES] = std::array::from_fn(smallest);
        let has_time = fleet.vehicles.iter().all(|own| own.max_duration.min(own.shift[1]).is_infinite());
        let mut rest = &mut rides[..];
        while !rest.is_empty() {
            let mut room = capacity;
            let fits = |ride: &&[u32; 2]| {
                room.iter_mut().zip(fleet.pickup(ride[0])).for_each(|(room, load)| *room -= load);
                has_time && room.iter().all(|&room| room >= 0.0)
            };
            let count = rest.iter().take(SHARED_SHIPMENTS).take_while(fits).count().max(1);
            let (load, later) = rest.split_at_mut(count);
            for side in 0..2 {
                load.sort_by_key(|ride| ranks[ride[side] as usize]);
                stops.extend(load.iter().map(|ride| ride[side]));
            }
            ends.push(stops.len());
            rest = later;
        }
        (self.stops, self.ends) = (stops, ends);
    }
}
