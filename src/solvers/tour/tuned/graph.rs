//! Every route as a closed, symmetric tour of *nodes*.
//!
//! An open route gets one more city, a dummy *depot*, which costs nothing to reach: cutting the tour there
//! leaves the path. With asymmetric costs each city becomes two nodes joined by a fixed edge, one
//! to arrive at (even) and one to leave from (odd).

use crate::solvers::tour::costs::{Bond, Node, cycle_length};
use crate::solvers::tour::{City, Costs, NONE, Route, wide};
use crate::workspace::Cells;
use crate::{Energy, Error, LEAN};

/// In a cache of 32-bit costs, one that must be asked for again.
pub(super) const UNCACHED: i32 = i32::MAX;

/// Firmware measures this many edges in a unit of work.
const MEASURED_AT_ONCE: usize = 32;

/// A cost as the caches hold it.
#[inline(always)]
pub(super) fn cache(cost: Energy) -> i32 {
    i32::try_from(cost).unwrap_or(UNCACHED)
}

/// A cost as an unsigned number, in the same order.
pub(super) fn sort_key(cost: Energy) -> u64 {
    (cost ^ Energy::MIN) as u64
}

/// Whether `b` is one of the neighbours of `a`.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn are_joined(neighbours: &[[City; 2]], a: City, b: City) -> bool {
    neighbours.get(a as usize).is_some_and(|&[first, second]| first == b || second == b)
}

/// Makes `partner` the first of the neighbours of `node`, and says whether there was room.
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn attach(neighbours: &mut [[City; 2]], node: City, partner: City) -> bool {
    let Some([first, second]) = neighbours.get_mut(node as usize) else { return false };
    core::mem::replace(second, core::mem::replace(first, partner)) == NONE
}

/// The length of a closed tour, as far as it is known.
#[derive(Clone, Copy, Default)]
pub(super) struct Measuring {
    edges: usize,
    length: Energy,
}

impl Measuring {
    /// Adds more edges of the tour, or gives its length if there are none left.
    #[inline(always)]
    pub fn advance<C: Costs>(&mut self, graph: &Graph<'_, C>, order: &[City]) -> Option<Energy> {
        if self.edges == order.len() || order.len() == 1 {
            return Some(self.length);
        }
        while let Some(&node) = order.get(self.edges) {
            self.edges += 1;
            self.length += graph.cost(node, order.get(self.edges).copied().unwrap_or(order.at(0usize)));
            if LEAN && self.edges.is_multiple_of(MEASURED_AT_ONCE) {
                break;
            }
        }
        None
    }
}

#[repr(C)]
pub(crate) struct Graph<'a, C> {
    pub costs: C,
    /// The fixed neighbours of each node; empty if there are none at all.
    pub fixed: &'a mut [[City; 2]],
    /// How many edges are fixed.
    pub fixed_edges: usize,
    /// The number of real cities, and so the depot's index.
    pub cities: City,
    pub start: City,
    pub end: City,
    /// 1 if each city is two nodes.
    pub shift: u8,
    pub open: bool,
}

impl<C: Costs> Graph<'_, C> {
    #[inline(always)]
    pub fn nodes(&self) -> usize {
        wide(self.arrival(self.cities + City::from(self.open))) as usize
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

    /// The length of the closed tour `order`.
    #[inline(never)]
    pub fn length(&self, order: &[City]) -> Energy {
        cycle_length(order, |a, b| self.cost(a, b))
    }

    /// What is left of `gain` after paying for an edge, if anything; else zero or less.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn spend(&self, [a, b]: [City; 2], gain: Energy) -> Energy {
        gain - self.limited_cost(a, b, if gain >> 31 == 0 { gain as i32 } else { i32::MAX })
    }

    #[inline(always)]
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
        are_joined(self.fixed, a, b)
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
        self.fixed.as_flattened_mut().fill(NONE);
        self.fixed_edges = 0;
        if self.shift == 1 {
            for city in 0..self.cities + City::from(self.open) {
                self.fix(self.arrival(city), self.departure(city))?;
            }
        }
        let is_city = |city: &City| *city < self.cities;
        Error::Index.unless(route.start.as_ref().is_none_or(is_city) && route.end.as_ref().is_none_or(is_city))?;
        Error::Index.unless(route.fixed_edges.as_flattened().iter().all(is_city))?;
        Error::OptionUnused.unless(self.open || self.end == NONE)?;
        Error::Constraints.unless(self.end == NONE || self.end != self.start || self.cities == 1)?;
        if self.open {
            self.fix_leg(self.cities, self.start)?;
            self.fix_leg(self.end, self.cities)?;
        }
        route.fixed_edges.iter().try_for_each(|&[from, to]| self.fix_leg(from, to))
    }

    /// Fixes the leg between two cities, unless one is `NONE`.
    #[inline(never)]
    fn fix_leg(&mut self, from: City, to: City) -> Result<(), Error> {
        Error::Constraints.unless(from != to)?;
        if from == NONE || to == NONE { Ok(()) } else { self.fix(self.departure(from), self.arrival(to)) }
    }

    fn fix(&mut self, a: City, b: City) -> Result<(), Error> {
        if !self.is_fixed(a, b) {
            Error::Constraints.unless(attach(self.fixed, a, b) && attach(self.fixed, b, a))?;
            self.fixed_edges += 1;
        }
        Ok(())
    }

    /// The nodes, without end, of the route that takes the cities of `tour`; if that is empty, in their own order.
    pub fn expand(&self, tour: &[City]) -> impl Iterator<Item = City> {
        (0..).map(|index: City| {
            let place = index >> self.shift;
            self.arrival(tour.get(place as usize).copied().unwrap_or(place)) | index & City::from(self.shift)
        })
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
        for _ in 0..self.nodes() {
            let city = node >> self.shift;
            if node == self.departure(city) && city != self.cities {
                visit(city);
            }
            let [left, right] = neighbours(node);
            (previous, node) = (node, if left == previous { right } else { left });
        }
    }
}
