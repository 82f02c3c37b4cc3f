//! The greedy-edge start tour: paths that are joined, nearest ends first, until one is left.

use super::candidates::{CANDIDATES, Candidates, SEEN_AT_ONCE};
use super::graph::{Graph, attach, sort_key};
use crate::Error;
use crate::solvers::tour::costs::Bond;
use crate::solvers::tour::kdtree::{KdTree, Query, Traversal};
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::Cells;

/// Disjoint paths that cover the nodes.
pub(crate) struct Fragments<'a> {
    /// The neighbours of each node; the second is `NONE` at the end of a path.
    pub links: &'a mut [[City; 2]],
    /// For the end of a path, its other end.
    pub ends: &'a mut [City],
}

/// A longer chase comes closer to the true greedy tour, and takes longer.
const LONGEST_CHASE: u8 = 12;

/// Following nearest partners to a pair that choose each other, which is an edge that the greedy algorithm would take.
#[derive(Clone, Copy)]
pub(crate) struct Chase {
    before: City,
    end: City,
    steps: u8,
    nearest: Nearest,
}

/// The nearest partner so far.
#[derive(Clone, Copy)]
struct Nearest {
    city: City,
    distance: u64,
}

impl From<City> for Chase {
    fn from(end: City) -> Self {
        Self { before: NONE, end, steps: 0, nearest: Nearest { city: NONE, distance: 0 } }
    }
}

/// The nearest end of another path.
struct NearestEnd<'a> {
    fragments: &'a Fragments<'a>,
    origin: City,
    found: &'a mut Nearest,
}

impl Query for NearestEnd<'_> {
    #[cfg_attr(target_os = "none", inline(never))]
    fn offer(&mut self, city: City, distance: u64, _orthant: usize) {
        if distance < self.found.distance && self.fragments.may_link(self.origin, city) {
            *self.found = Nearest { city, distance };
        }
    }

    fn reaches(&self, distance: u64, _orthants: u8) -> bool {
        distance < self.found.distance
    }

    fn has_answer(&self) -> bool {
        self.found.city != NONE
    }
}

impl Fragments<'_> {
    /// Starts from the fixed edges alone.
    pub fn reset<C: Costs>(&mut self, graph: &Graph<'_, C>) -> Result<(), Error> {
        self.links.as_flattened_mut().fill(NONE);
        self.ends.iter_mut().zip(0..).for_each(|(end, node)| *end = node);
        let mut paths = graph.fixed.len();
        for (index, &partner) in graph.fixed.as_flattened().iter().enumerate() {
            let node = (index / 2) as City;
            if partner >= node {
                continue;
            }
            if self.ends.at(node) == partner {
                // The edge closes a cycle, which must be the whole tour.
                Error::Constraints.unless(paths == 1)?;
            } else {
                self.link(node, partner);
                paths -= 1;
            }
        }
        Ok(())
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn is_end(&self, node: City) -> bool {
        self.links.get(node as usize).is_some_and(|links| links[1] == NONE)
    }

    pub fn may_link(&self, end: City, other: City) -> bool {
        other != end && self.is_end(other) && self.ends.at(end) != other
    }

    pub fn link(&mut self, a: City, b: City) {
        let (far_a, far_b) = (self.ends.at(a), self.ends.at(b));
        self.ends.put(far_a, far_b);
        self.ends.put(far_b, far_a);
        attach(self.links, a, b);
        attach(self.links, b, a);
    }

    /// The best partner for the end of a `chase`: a candidate if one is free, and else a member of `tree`. It is `None` while
    /// the `traversal` is paused.
    #[inline(always)]
    fn partner<C: Costs>(
        &self,
        (graph, candidates, tree): (&Graph<'_, C>, &Candidates<'_>, &KdTree<'_, C>),
        traversal: &mut Traversal,
        chase: &mut Chase,
    ) -> Option<City> {
        let end = chase.end;
        let admits = |other: City| graph.bond(end, other) == Bond::Any;
        let is_free = |other: City| !graph.is_depot(other) && self.may_link(end, other) && admits(other);
        let is_spatial = graph.is_spatial();
        if traversal.is_over() {
            // The last candidates may be far-off quadrant neighbours, which are no guide to the nearest free end.
            for rank in 0..CANDIDATES - 2 {
                let other = candidates.node(end, rank);
                if other != NONE && is_free(other) {
                    return Some(other);
                }
            }
            let distance = if is_spatial { u64::from(graph.costs.horizon()).pow(2) } else { u64::MAX };
            chase.nearest = Nearest { city: NONE, distance };
        }
        let mut nearest = NearestEnd { fragments: self, origin: end, found: &mut chase.nearest };
        if is_spatial {
            tree.search(traversal, end, SEEN_AT_ONCE, &mut nearest, admits).then_some(())?;
        } else {
            for &other in &*tree.cities {
                if is_free(other) && graph.may_join(end, other) {
                    nearest.offer(other, sort_key(graph.cost(end, other)), 0);
                }
            }
        }
        Some(nearest.found.city)
    }

    /// Links the end at `index` in the tree to one just after it on the same spot, if there is one.
    /// In a heap of such cities every search would otherwise wade through the same used ones.
    pub fn join_twin<C: Costs>(&mut self, graph: &Graph<'_, C>, tree: &KdTree<'_, C>, index: usize) -> bool {
        let end = tree.cities.at(index);
        for next in index + 1..tree.cities.len().min(index + 4) {
            let other = tree.cities.at(next);
            if self.may_link(end, other) && graph.bond(end, other) == Bond::Any && tree.coincide(index, next) {
                self.link(end, other);
                return true;
            }
        }
        false
    }

    /// Takes a `chase` one partner further. Where it ends, it links the last pair and says whether there was one.
    pub fn pursue<C: Costs>(
        &mut self,
        graph: &Graph<'_, C>,
        candidates: &Candidates<'_>,
        tree: &KdTree<'_, C>,
        traversal: &mut Traversal,
        chase: &mut Chase,
    ) -> Option<bool> {
        let Chase { before, end, steps, .. } = *chase;
        if steps < LONGEST_CHASE {
            let next = self.partner((graph, candidates, tree), traversal, chase)?;
            if next != NONE && (before == NONE || graph.cost(end, next) < graph.cost(before, end)) {
                (chase.before, chase.end, chase.steps) = (end, next, steps + 1);
                return None;
            }
        }
        if before != NONE {
            self.link(before, end);
        }
        Some(before != NONE)
    }

    /// Writes the nodes of one path after another.
    #[inline(never)]
    pub fn write(&self, shift: u8, order: &mut [City]) {
        let mut filled = 0usize;
        self.walk(shift, |node| {
            order.put(filled, node);
            filled += 1;
        });
    }

    /// Visits them in that order.
    #[inline(always)]
    pub fn walk(&self, shift: u8, mut visit: impl FnMut(City)) {
        for first in 0..self.links.len() as City {
            if !self.is_end(first) || if shift == 1 { first & 1 == 1 } else { first > self.ends.at(first) } {
                continue;
            }
            let (mut previous, mut node) = (NONE, first);
            while let Some(&[left, right]) = self.links.get(node as usize) {
                visit(node);
                (previous, node) = (node, if left == previous { right } else { left });
            }
        }
    }
}
