//! Every route as a closed, symmetric tour of *nodes*.
//!
//! An open route gets one more city, a dummy *depot*, which costs nothing to reach: cutting the tour there
//! leaves the path. With asymmetric costs each city becomes two nodes joined by a fixed edge, one
//! to arrive at (even) and one to leave from (odd).

use crate::tour::costs::{Bond, Node};
use crate::tour::{City, Costs, NONE, Route, wide};
use crate::workspace::Cells;
use crate::{Energy, Error};

/// In a cache of 32-bit costs, one that must be asked for again.
const UNCACHED: i32 = i32::MAX;

/// A cost as the caches hold it.
#[inline(always)]
pub(super) fn cache(cost: Energy) -> i32 {
    i32::try_from(cost).unwrap_or(UNCACHED)
}

/// A cost as an unsigned number, in the same order.
pub(super) fn sort_key(cost: Energy) -> u64 {
    (cost ^ Energy::MIN) as u64
}

pub(super) struct Graph<'a, C> {
    pub costs: C,
    /// The fixed neighbours of each node; empty if there are none at all.
    pub fixed: &'a mut [[City; 2]],
    /// The number of real cities, and so the depot's index.
    pub cities: City,
    pub start: City,
    pub end: City,
    /// 1 if each city is two nodes.
    pub shift: u8,
    pub open: bool,
}

impl<C: Costs> Graph<'_, C> {
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn nodes(&self) -> usize {
        (wide(self.cities) as usize + usize::from(self.open)) << self.shift
    }

    /// The node at which a route arrives in `city`.
    pub fn arrival(&self, city: City) -> City {
        city << self.shift
    }

    /// The node from which a route leaves `city`.
    pub fn departure(&self, city: City) -> City {
        city << self.shift | City::from(self.shift)
    }

    pub fn is_depot(&self, node: City) -> bool {
        node >> self.shift == self.cities
    }

    /// Whether the k-d tree can stand in for a scan of all nodes.
    pub fn is_spatial(&self) -> bool {
        self.shift == 0 && self.cities > 0 && self.costs.position(0).is_some()
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn cost(&self, a: City, b: City) -> Energy {
        self.limited_cost(a, b, i32::MAX)
    }

    /// The cost if it is below `limit`, and else any value from `limit` up to it.
    #[inline(always)]
    pub fn lazy_cost(&self, a: City, b: City, limit: Energy) -> Energy {
        self.limited_cost(a, b, cache(limit))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn limited_cost(&self, a: City, b: City, limit: i32) -> Energy {
        let is_plain = self.shift == 0 && !self.open;
        let cost = if is_plain { self.costs.lazy_cost(a, b, limit) } else { self.route_cost(a, b, limit) };
        cost + self.costs.potential(Node(a)) + self.costs.potential(Node(b))
    }

    #[inline(never)]
    fn route_cost(&self, a: City, b: City, limit: i32) -> Energy {
        let (from, to) = if a & City::from(self.shift) == 0 { (b, a) } else { (a, b) };
        let (from, to) = (from >> self.shift, to >> self.shift);
        if from == to || from.max(to) == self.cities { 0 } else { self.costs.lazy_cost(from, to, limit) }
    }

    /// The cost from `a` to `b`, given what [`cache`] made of it.
    #[inline(always)]
    pub fn cached_cost(&self, cached: i32, a: City, b: City) -> Energy {
        if cached == UNCACHED { self.uncached_cost(a, b) } else { cached.into() }
    }

    #[cold]
    #[inline(never)]
    fn uncached_cost(&self, a: City, b: City) -> Energy {
        self.cost(a, b)
    }

    #[inline(always)]
    pub fn is_fixed(&self, a: City, b: City) -> bool {
        self.fixed.get(wide(a) as usize).is_some_and(|&[first, second]| first == b || second == b)
    }

    /// Whether a tour may gain the edge from `a` to `b`.
    pub fn may_join(&self, a: City, b: City) -> bool {
        let saturated = self.fixed.get(wide(b) as usize).is_some_and(|partners| partners[1] != NONE);
        a >> self.shift != b >> self.shift
            && (self.shift == 0 || (a ^ b) & 1 == 1)
            && !saturated
            && self.bond(a, b) != Bond::None
    }

    #[inline(always)]
    pub fn bond(&self, a: City, b: City) -> Bond {
        self.costs.bond(Node(a), Node(b))
    }

    /// Fills in the fixed edges that the route asks for or implies.
    pub fn constrain(&mut self, route: &Route<'_>) -> Result<(), Error> {
        self.fixed.fill([NONE; 2]);
        if self.shift == 1 {
            for city in 0..self.cities + City::from(self.open) {
                self.fix(self.arrival(city), self.departure(city))?;
            }
        }
        let ends = [route.start, route.end].into_iter().flatten();
        let mut named = ends.chain(route.fixed_edges.as_flattened().iter().copied());
        Error::Index.unless(named.all(|city| city < self.cities))?;
        Error::OptionUnused.unless(self.open || self.end == NONE)?;
        Error::Constraints.unless(self.end == NONE || self.end != self.start || self.cities == 1)?;
        let ends = [[self.cities, self.start], [self.end, self.cities]];
        for &[from, to] in
            ends.iter().filter(|edge| route.open && edge[0].max(edge[1]) != NONE).chain(route.fixed_edges)
        {
            Error::Constraints.unless(from != to)?;
            self.fix(self.departure(from), self.arrival(to))?;
        }
        Ok(())
    }

    fn fix(&mut self, a: City, b: City) -> Result<(), Error> {
        if !self.is_fixed(a, b) {
            for (node, partner) in [(a, b), (b, a)] {
                let [first, second] = self.fixed.at(node);
                Error::Constraints.unless(second == NONE)?;
                self.fixed.put(node, [partner, first]);
            }
        }
        Ok(())
    }

    /// Calls `visit` with the nodes of the route that takes the cities in the given order.
    pub fn expand(&self, city_at: impl Fn(City) -> City, mut visit: impl FnMut(City)) {
        for index in 0..self.nodes() as City {
            let place = index >> self.shift;
            let city = if place == self.cities { place } else { city_at(place) };
            visit(self.arrival(city) | index & City::from(self.shift));
        }
    }

    /// Visits the cities of the tour in which each node has these `neighbours`.
    pub fn contract(&self, neighbours: impl Fn(City) -> [City; 2], visit: &mut dyn FnMut(City)) {
        if self.cities == 0 {
            return;
        }
        let first = if self.open {
            self.cities
        } else if self.start == NONE {
            0
        } else {
            self.start
        };
        let mut node = self.departure(first);
        let [left, right] = neighbours(node);
        let (low, high) = (left.min(right), left.max(right));
        let mut previous = if self.shift == 1 {
            self.arrival(first)
        } else if self.open && (high == self.start || low == self.end) {
            low
        } else {
            high
        };
        if !self.open {
            visit(first);
        }
        for _ in City::from(!self.open)..self.cities {
            for _ in 0..=self.shift {
                let [left, right] = neighbours(node);
                (previous, node) = (node, if left == previous { right } else { left });
            }
            visit(node >> self.shift);
        }
    }
}
