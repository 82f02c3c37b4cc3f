//! From a sequence of items to a route through their endpoints, and back.

use super::endpoints::Endpoints;
use super::model::Visit;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::fragments::Fragments;
use crate::solvers::tour::{City, Costs, NONE, Walk, wide};
use crate::workspace::Cells;

/// Fills a sequence from endpoints that come group by group, each group in either direction.
struct Decoder<'a, 's, C> {
    endpoints: &'a Endpoints<'s, C>,
    visits: &'a mut [Visit],
    /// The places that are left for the present group.
    places: core::ops::Range<usize>,
    is_backwards: bool,
    /// Whether the endpoints are those of one route, which may run from the last group to the first.
    is_route: bool,
    last: Option<(City, City)>,
    filled: usize,
    is_broken: bool,
}

impl<C: Costs> Decoder<'_, '_, C> {
    fn take(&mut self, city: City) {
        let Some(&endpoint) = self.endpoints.all.get(city as usize).filter(|endpoint| endpoint.item != NONE) else {
            return;
        };
        let last = self.last.replace((endpoint.group, endpoint.item));
        if last.is_some_and(|(_, item)| item == endpoint.item) {
            return;
        }
        if last.is_none_or(|(group, _)| group != endpoint.group) {
            self.is_broken |= !self.places.is_empty();
            self.places = self.endpoints.places(endpoint.group);
            let descends = self.is_route && last.map_or(endpoint.group > 1, |(group, _)| endpoint.group < group);
            self.is_backwards = if endpoint.is_directed() { endpoint.is_exit() } else { descends };
        }

        let Some(place) = (if self.is_backwards { self.places.next_back() } else { self.places.next() }) else {
            return;
        };
        let own = self.endpoints.of(wide(endpoint.item));
        let entered = match (endpoint.is_directed(), self.is_backwards) {
            (true, _) => own.start,
            (false, true) => own.start + (own.end - 1 - city),
            (false, false) => city,
        };
        self.visits.put(place, self.endpoints.visit(entered));
        self.filled += 1;
    }
}

impl<C: Costs> Tuned<'_, Endpoints<'_, C>> {
    /// Writes the best route to `visits`, or else the greedy paths once they are joined. Says whether that makes a sequence.
    pub(super) fn read(&mut self, visits: &mut [Visit], is_route: bool) -> bool {
        if is_route {
            return decode(&self.state.graph.costs, visits, true, &|visit| self.walk(visit));
        }
        let fragments = Fragments { links: self.state.best, ends: self.state.stale };
        decode(&self.state.graph.costs, visits, false, &|visit| fragments.walk(0, visit))
    }

    /// Makes the route that of `visits`, whose endpoints are in their places.
    pub(super) fn write_route(&mut self, visits: &[Visit]) {
        let state = &mut self.state;
        let endpoints = &state.graph.costs;
        let mut slots = state.ring.order.iter_mut();
        let mut push = |node: City| slots.next().into_iter().for_each(|slot| *slot = node);

        let [start, end] = endpoints.anchors();
        start.into_iter().for_each(&mut push);
        for &visit in visits {
            let own = endpoints.of(visit.item);
            if endpoints.visit(own.start) == visit { own.for_each(&mut push) } else { own.rev().for_each(&mut push) }
        }
        end.into_iter().for_each(&mut push);
        push(state.graph.cities);

        state.ring.reindex();
        self.setup.remeasure();
    }
}

type Stream<'a> = &'a dyn Fn(&mut dyn FnMut(City));

fn decode<C: Costs>(endpoints: &Endpoints<'_, C>, visits: &mut [Visit], is_route: bool, stream: Stream<'_>) -> bool {
    let count = visits.len();
    let mut decoder = Decoder {
        endpoints,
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
