//! From a sequence of items to a route through their stations, and back.

use super::model::Visit;
use super::stations::Stations;
use crate::tour::tuned::Tuned;
use crate::tour::tuned::fragments::Fragments;
use crate::tour::{City, Costs, NONE, Walk, wide};
use crate::workspace::Cells;

/// Fills a sequence from stations that come group by group, each group in either direction.
struct Decoder<'a, 's, C> {
    stations: &'a Stations<'s, C>,
    visits: &'a mut [Visit],
    /// The places that are left for the present group.
    places: core::ops::Range<usize>,
    is_backwards: bool,
    /// Whether the stations are those of one route, which may run from the last group to the first.
    is_route: bool,
    last: Option<(City, City)>,
    filled: usize,
    is_broken: bool,
}

impl<C: Costs> Decoder<'_, '_, C> {
    fn take(&mut self, city: City) {
        let Some(&station) = self.stations.all.get(city as usize).filter(|station| station.item != NONE) else {
            return;
        };
        let last = self.last.replace((station.group, station.item));
        if last.is_some_and(|(_, item)| item == station.item) {
            return;
        }
        if last.is_none_or(|(group, _)| group != station.group) {
            self.is_broken |= !self.places.is_empty();
            self.places = self.stations.places(station.group);
            let descends = self.is_route && last.map_or(station.group > 1, |(group, _)| station.group < group);
            self.is_backwards = if station.is_directed() { station.is_exit() } else { descends };
        }

        let Some(place) = (if self.is_backwards { self.places.next_back() } else { self.places.next() }) else {
            return;
        };
        let own = self.stations.of(wide(station.item));
        let entered = match (station.is_directed(), self.is_backwards) {
            (true, _) => own.start,
            (false, true) => own.start + (own.end - 1 - city),
            (false, false) => city,
        };
        self.visits.put(place, self.stations.visit(entered));
        self.filled += 1;
    }
}

impl<C: Costs> Tuned<'_, Stations<'_, C>> {
    /// Writes the greedy paths to `visits` once they are joined, and says whether they make a sequence.
    pub(super) fn read_paths(&mut self, visits: &mut [Visit]) -> bool {
        let fragments = Fragments { links: self.state.best, ends: self.state.stale };
        decode(&self.state.graph.costs, visits, false, &|visit| fragments.walk(0, visit))
    }

    /// The same for the best route.
    pub(super) fn read_route(&self, visits: &mut [Visit]) -> bool {
        decode(&self.state.graph.costs, visits, true, &|visit| self.walk(visit))
    }

    /// Makes the route that of `visits`, whose stations are in their places.
    pub(super) fn write_route(&mut self, visits: &[Visit]) {
        let state = &mut self.state;
        let stations = &state.graph.costs;
        let mut slots = state.ring.order.iter_mut();
        let mut push = |node: City| slots.next().into_iter().for_each(|slot| *slot = node);

        let [start, end] = stations.anchors();
        start.into_iter().for_each(&mut push);
        for &visit in visits {
            let own = stations.of(visit.item);
            if stations.visit(own.start) == visit { own.for_each(&mut push) } else { own.rev().for_each(&mut push) }
        }
        end.into_iter().for_each(&mut push);
        push(state.graph.cities);

        state.ring.reindex();
        self.length = state.graph.length(state.ring.order);
    }
}

type Stream<'a> = &'a dyn Fn(&mut dyn FnMut(City));

fn decode<C: Costs>(stations: &Stations<'_, C>, visits: &mut [Visit], is_route: bool, stream: Stream<'_>) -> bool {
    let count = visits.len();
    let mut decoder = Decoder {
        stations,
        visits,
        places: 0..0,
        is_backwards: false,
        is_route,
        last: None,
        filled: 0,
        is_broken: false,
    };
    stream(&mut |city| decoder.take(city));
    !decoder.is_broken && decoder.filled == count
}
