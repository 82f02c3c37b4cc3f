//! The few neighbours of each node that the search tries to join it to.

use super::graph::{Graph, UNCACHED, cache, sort_key};
use crate::Energy;
use crate::LEAN;
use crate::solvers::tour::costs::{Bond, Node};
use crate::solvers::tour::kdtree::{KdTree, Query, Traversal};
use crate::solvers::tour::{City, Costs, NONE, wide};
use crate::workspace::{Cells, Plain, Workspace, words};
use core::hint::select_unpredictable;

/// Candidates for each node. More slow every step of a repair, and measured no better.
pub(super) const CANDIDATES: usize = 7;
/// This many of the nearest are never displaced to make room for an empty quadrant.
const CORE: usize = 3;
/// A candidate that costs two to this power times the one before is taken for a forbidden leg.
const LEAP_BITS: u32 = 10;
/// Firmware looks at about this many cities of the tree in a unit of work.
pub(super) const SEEN_AT_ONCE: u32 = 20;
/// The four quadrants, among the bits of the octants.
const PLANE: u32 = 0x0f;

pub(crate) struct Candidates<'a, const WIDTH: usize = CANDIDATES> {
    /// Cheapest first, padded with `NONE`.
    nodes: &'a mut [[City; WIDTH]],
    /// Their costs, where there is memory to spare.
    costs: &'a mut [[i32; WIDTH]],
}

/// The `WIDTH` smallest keys seen so far, in order.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Shortlist<const WIDTH: usize> {
    keys: [u64; WIDTH],
    nodes: [City; WIDTH],
    /// With seven nodes, this leaves no padding.
    spare: City,
}

impl<const WIDTH: usize> Shortlist<WIDTH> {
    pub const EMPTY: Self = Self { keys: [u64::MAX; WIDTH], nodes: [NONE; WIDTH], spare: NONE };

    #[inline]
    fn offer(&mut self, node: City, key: u64) {
        if key >= self.keys[WIDTH - 1] {
            return;
        }
        let mut place = WIDTH - 1;
        while place > 0 && key < self.keys.at(place - 1) {
            let (displaced_key, displaced) = (self.keys.at(place - 1), self.nodes.at(place - 1));
            self.keys.put(place, displaced_key);
            self.nodes.put(place, displaced);
            place -= 1;
        }
        self.keys.put(place, key);
        self.nodes.put(place, node);
    }

    /// Offers `other` at its cost from `node`, if a tour may join the two.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn consider<C: Costs>(&mut self, graph: &Graph<'_, C>, node: City, other: City) {
        if graph.may_join(node, other) {
            self.offer(other, sort_key(graph.cost(node, other)));
        }
    }
}

/// The nearest cities, and the nearest in each quadrant (in 3-D, octant). The latter are what link
/// a cluster to the next.
#[derive(Clone, Copy)]
#[repr(C)]
struct Surroundings<const WIDTH: usize> {
    origin: u32,
    /// A bit for each orthant. An upper one counts only once a city is seen there, so that a plane ignores them.
    counted: u32,
    per_quadrant: [City; 8],
    nearest: Shortlist<WIDTH>,
    distances: [u64; 8],
}

/// A search of the tree, which may take firmware several units of work.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Survey<const WIDTH: usize = CANDIDATES> {
    around: Surroundings<WIDTH>,
    pub traversal: Traversal,
}

#[allow(unsafe_code)]
// SAFETY: integers, whose groups fill whole words with either width of a city.
unsafe impl Plain for Survey {}

impl<const WIDTH: usize> Default for Survey<WIDTH> {
    fn default() -> Self {
        let (per_quadrant, nearest) = ([NONE; 8], Shortlist::EMPTY);
        let around = Surroundings { origin: 0, counted: 0, per_quadrant, nearest, distances: [0; 8] };
        Self { around, traversal: Traversal::default() }
    }
}

impl<const WIDTH: usize> Query for Surroundings<WIDTH> {
    #[inline]
    fn offer(&mut self, city: City, distance: u64, orthant: usize) {
        if wide(city) != self.origin {
            self.nearest.offer(city, distance);
            let (known, holder) = (self.distances.at(orthant), self.per_quadrant.at(orthant));
            let is_nearest = (0 < distance) & (distance < known);
            self.distances.put(orthant, select_unpredictable(is_nearest, distance, known));
            self.per_quadrant.put(orthant, select_unpredictable(is_nearest, city, holder));
            self.counted |= 1 << orthant;
        }
    }

    #[inline]
    fn reaches(&self, distance: u64, orthants: u8) -> bool {
        let mut wanting = 0;
        for orthant in 0..if self.counted == PLANE { 4 } else { 8usize } {
            wanting |= u8::from(distance < self.distances.at(orthant)) << orthant;
        }
        (distance < self.nearest.keys[WIDTH - 1]) | (wanting & orthants & self.counted as u8 != 0)
    }

    fn has_answer(&self) -> bool {
        true
    }
}

/// As `contains`, whose unrolled form takes three times the flash.
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn holds(nodes: &[City], node: City) -> bool {
    nodes.iter().position(|&other| other == node).is_some()
}

impl<const WIDTH: usize> Surroundings<WIDTH> {
    #[inline(always)]
    fn begin(&mut self, origin: City) {
        self.origin = wide(origin);
        (self.per_quadrant, self.nearest, self.distances) = ([NONE; 8], Shortlist::EMPTY, [u64::MAX; 8]);
        self.counted = PLANE;
    }

    /// The nearest, with the farthest of them displaced by any quadrant neighbours that are missing.
    fn choose(&self) -> [City; WIDTH] {
        let mut chosen = self.nearest.nodes;
        let mut place = WIDTH;
        for &neighbour in &self.per_quadrant {
            if neighbour != NONE && !holds(&chosen, neighbour) {
                while place > CORE {
                    place -= 1;
                    if !holds(&self.per_quadrant, chosen.at(place)) {
                        chosen.put(place, neighbour);
                        break;
                    }
                }
            }
        }
        chosen
    }
}

impl<'a, const WIDTH: usize> Candidates<'a, WIDTH> {
    pub const fn words(nodes: usize) -> usize {
        words::<[City; WIDTH]>(nodes) + if LEAN { 0 } else { words::<[i32; WIDTH]>(nodes) }
    }

    #[inline(always)]
    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { nodes: workspace.take(nodes), costs: if LEAN { &mut [] } else { workspace.take(nodes) } }
    }

    /// The candidates of `node`, cheapest first and padded with `NONE`.
    #[inline(always)]
    pub fn of(&self, node: City) -> &[City; WIDTH] {
        self.nodes.get(node as usize).unwrap_or(&[NONE; WIDTH])
    }

    /// Their costs, cut off at `i32::MAX`, if those are at hand.
    #[inline(always)]
    pub fn floors(&self, node: City) -> Option<&[i32; WIDTH]> {
        // Only if the cheapest is beyond 32 bits can any be far below zero.
        self.costs.get(node as usize).filter(|costs| costs.first() != Some(&UNCACHED))
    }

    /// The candidate of `node` at `rank`, or `NONE`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn node(&self, node: City, rank: usize) -> City {
        self.nodes.as_flattened().at(node as usize * WIDTH + rank)
    }

    /// The candidate of `node` at `rank`, which is below `WIDTH`, and its cost, if it costs less than `limit`.
    #[inline(always)]
    pub fn within<C: Costs>(
        &self,
        graph: &Graph<'_, C>,
        node: City,
        rank: usize,
        limit: Energy,
    ) -> Option<(City, Energy)> {
        let other = if LEAN { self.node(node, rank) } else { *self.nodes.get(node as usize)?.get(rank)? };
        if other == NONE {
            return None;
        }
        if LEAN {
            let left = graph.spend([node, other], limit);
            return (left > 0).then_some((other, limit - left));
        }
        let cost = graph.cached_cost(*self.costs.get(node as usize)?.get(rank)?, node, other);
        (cost < limit).then_some((other, cost))
    }

    /// The same at any cost.
    #[inline(always)]
    pub fn priced<C: Costs>(&self, graph: &Graph<'_, C>, node: City, rank: usize) -> Option<(City, Energy)> {
        if LEAN {
            let other = self.node(node, rank);
            return (other != NONE).then(|| (other, graph.cost(node, other)));
        }
        self.within(graph, node, rank, Energy::MAX)
    }

    /// How much dearer the middling candidate of `node` is than its cheapest. Forbidden legs do not count.
    pub fn spread<C: Costs>(&self, graph: &Graph<'_, C>, node: City) -> u64 {
        // The depot of an open route is everyone's cheapest, and the last two may be far-off quadrant neighbours.
        let first = usize::from(graph.open);
        let (mut cheapest, mut dearest) = (0, 0);
        for rank in first..first + WIDTH - 2 {
            let Some((_, cost)) = self.priced(graph, node, rank) else { break };
            if rank == first {
                cheapest = cost;
            } else if dearest > 0 && cost >> LEAP_BITS >= dearest {
                break;
            }
            dearest = cost;
        }
        (dearest - cheapest) as u64
    }

    /// Chooses the candidates of `node`: through `tree` if there is one, and else by a scan. Says whether it has; firmware may
    /// need more calls, with the same survey.
    pub fn find<C: Costs>(
        &mut self,
        graph: &Graph<'_, C>,
        tree: &KdTree<'_, C>,
        node: City,
        Survey { around, traversal }: &mut Survey<WIDTH>,
    ) -> bool {
        let mut chosen = [NONE; WIDTH];
        let mut scan_from = 0;
        if graph.is_spatial() && !graph.is_depot(node) {
            if traversal.is_over() {
                around.begin(node);
            }
            if !tree.search(traversal, node, SEEN_AT_ONCE, around, |other| graph.bond(node, other) != Bond::None) {
                return false;
            }
            (chosen, scan_from) = (around.choose(), graph.cities);
        }
        let list = &mut around.nearest;
        *list = Shortlist::EMPTY;
        chosen.iter().filter(|&&other| other != NONE).for_each(|&other| list.consider(graph, node, other));
        (scan_from..graph.nodes() as City).for_each(|other| list.consider(graph, node, other));
        self.store(node, list);
        true
    }

    /// Takes as the candidates of `node` those that another search has found.
    pub fn copy<C: Costs>(&mut self, graph: &Graph<'_, C>, node: City, nodes: [City; WIDTH]) {
        let keys = nodes.map(|other| if LEAN || other == NONE { u64::MAX } else { sort_key(graph.cost(node, other)) });
        self.store(node, &Shortlist { keys, nodes, spare: NONE });
    }

    /// Copies them all.
    pub fn write(&self, lists: &mut [[City; WIDTH]]) {
        lists.as_flattened_mut().copy_from(self.nodes.as_flattened());
    }

    /// Leaves every node without any.
    pub fn clear(&mut self) {
        self.nodes.as_flattened_mut().fill(NONE);
    }

    /// Makes `other` a candidate of `node`, if that has any, and one of them is dearer.
    pub fn introduce<C: Costs>(&mut self, graph: &Graph<'_, C>, node: City, other: City) {
        let (own, mut list) = (self.of(node), Shortlist::EMPTY);
        if own.at(0usize) != NONE && !holds(own, other) {
            own.iter().chain([&other]).filter(|&&near| near != NONE).for_each(|&near| list.consider(graph, node, near));
            self.store(node, &list);
        }
    }

    /// Chooses the candidates of `node` in a table. Two thirds are its cheapest. The rest are the cheapest of those
    /// that none of these is nearer to, which as quadrant neighbours do on a map, link a cluster to the next.
    pub fn find_in_table<C: Costs>(&mut self, graph: &Graph<'_, C>, node: City) {
        // Each node starts its scan at itself, so that ties do not all go to the same few.
        let others = || (node..graph.nodes() as City).chain(0..node).filter(|&other| graph.may_join(node, other));
        let mut nearest = Shortlist::<WIDTH>::EMPTY;
        others().for_each(|other| nearest.offer(other, sort_key(graph.cost(node, other))));

        let kept = WIDTH - WIDTH / 3;
        let core = nearest.nodes.part(0, kept);
        let mut beyond = Shortlist::<WIDTH>::EMPTY;
        for other in others().filter(|_| core.at(kept - 1) != NONE) {
            let cost = graph.cost(node, other);
            let hides = |&near: &City| {
                let onward = near ^ City::from(graph.shift);
                let raw = |from: City, cost: Energy| cost - graph.costs.potential(Node(from));
                near == other || !graph.is_depot(near) && raw(onward, graph.cost(onward, other)) < raw(node, cost)
            };
            if sort_key(cost) < beyond.keys.at(WIDTH - kept - 1) && !core.iter().any(hides) {
                beyond.offer(other, sort_key(cost));
            }
        }

        let mut list = Shortlist::<WIDTH>::EMPTY;
        let mut room = WIDTH;
        let extras = beyond.nodes.part(0, WIDTH - kept);
        for &other in core.iter().chain(extras).chain(nearest.nodes.part(kept, WIDTH)) {
            if room > 0 && other != NONE && !holds(&list.nodes, other) {
                list.offer(other, sort_key(graph.cost(node, other)));
                room -= 1;
            }
        }
        self.store(node, &list);
    }

    #[inline(always)]
    pub(super) fn store(&mut self, node: City, list: &Shortlist<WIDTH>) {
        if let Some(row) = self.nodes.get_mut(node as usize) {
            *row = list.nodes;
        }
        if let Some(row) = self.costs.get_mut(node as usize).filter(|_| !LEAN) {
            *row = list.keys.map(|key| cache(key as Energy ^ Energy::MIN));
        }
    }
}
