//! The tour under repair: its edges, the nodes that need another look, and how to take it all back.

use super::graph::{Graph, are_joined, cache};
use super::ring::Ring;
use crate::Energy;
use crate::LEAN;
use crate::solvers::tour::{City, Costs, wide};
use crate::workspace::{Cells, Plain, Workspace, recast, words};

/// The most exchanges in one trial. More let a repair run on for longer, and take RAM.
const JOURNAL: usize = 128;

/// Bits in a node's marks. The first two are Lin-Kernighan's, for the edges that it has removed.
pub(super) const CUT_BEFORE: u8 = 1;
pub(super) const CUT_AFTER: u8 = 2;
const QUEUED: u8 = 4;
const STALE: u8 = 8;

/// The nodes of a [`Ring::exchange`]. It is aligned as a word is, so that a journal can serve as any scratch.
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
pub(super) struct Exchange([City; 4]);

#[allow(unsafe_code)]
// SAFETY: integers that fill one word or two.
unsafe impl Plain for Exchange {}

#[repr(C)]
pub(crate) struct TourState<'a, C> {
    pub graph: Graph<'a, C>,
    pub ring: Ring<'a>,
    pub marks: &'a mut [u8],
    /// For each node: one neighbour, the cost to it, and the cost to the other. Empty when lean, and scratch in set-up.
    pub edges: &'a mut [[i32; 3]],
    /// A circular queue of the nodes to search from.
    pub queue: &'a mut [City],
    head: u32,
    queued: u32,
    pub(super) journal: &'a mut [Exchange],
    logged: usize,
    /// A sum over the edges added and removed in this trial: zero if they cancel.
    fingerprint: u32,
    /// The best tour, as the neighbours of each node.
    pub best: &'a mut [[City; 2]],
    /// The nodes whose neighbours may differ between the current tour and the best.
    pub stale: &'a mut [City],
    stale_count: usize,
}

/// The nodes of an exchange, whose places in `named` are the four hexadecimal digits of `numbers`.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn pick(named: &[City; 8], numbers: u16) -> [City; 4] {
    let mut nodes = [0; 4];
    for (node, digit) in nodes.iter_mut().zip(1..) {
        *node = named.at(usize::from(numbers) >> (16 - 4 * digit) & 7);
    }
    nodes
}

#[inline(always)]
fn hash(node: City) -> u32 {
    let mixed = wide(node).wrapping_add(1).wrapping_mul(0x9e37_79b1);
    (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)
}

/// The entry in [`TourState::edges`] of a `node` with these neighbours.
fn cached_edges<C: Costs>(graph: &Graph<'_, C>, node: City, [left, right]: [City; 2]) -> [i32; 3] {
    [wide(left) as i32, cache(graph.cost(node, left)), cache(graph.cost(node, right))]
}

/// Each node that has an edge in the closed tour `order` which the `ring` lacks, with its neighbours there.
fn changes<'r>(ring: &'r Ring<'_>, order: &'r [City]) -> impl Iterator<Item = (City, [City; 2])> {
    let is_new = |a: City, b: City| ![1, ring.len() - 1].contains(&ring.steps(a, b));
    let [mut previous, mut node] = order.last_chunk().copied().unwrap_or_default();
    let mut arrives_anew = is_new(previous, node);
    order.iter().filter_map(move |&next| {
        let leaves_anew = is_new(node, next);
        let change = (arrives_anew || leaves_anew).then_some((node, [previous, next]));
        previous = node;
        node = next;
        arrives_anew = leaves_anew;
        change
    })
}

impl<'a> TourState<'a, ()> {
    pub const fn words(nodes: usize) -> usize {
        let edges = if LEAN { 0 } else { words::<[i32; 3]>(nodes) };
        let lists = 2 * words::<City>(nodes) + words::<[City; 2]>(nodes);
        Ring::words(nodes) + words::<u8>(nodes) + edges + lists + words::<Exchange>(JOURNAL)
    }
}

impl<'a, C: Costs> TourState<'a, C> {
    #[inline(always)]
    pub fn new(graph: Graph<'a, C>, workspace: &mut Workspace<'a>) -> Self {
        let nodes = graph.nodes();
        Self {
            graph,
            ring: Ring::new(nodes, workspace),
            marks: workspace.take(nodes),
            edges: if LEAN { &mut [] } else { workspace.take(nodes) },
            queue: workspace.take(nodes),
            head: 0,
            queued: 0,
            journal: workspace.take(JOURNAL),
            logged: 0,
            fingerprint: 0,
            best: workspace.take(nodes),
            stale: workspace.take(nodes),
            stale_count: 0,
        }
    }

    /// Takes up the ring's tour afresh: every node is stale, and none is queued.
    pub fn refresh(&mut self) {
        self.marks.fill(STALE);
        self.stale.copy_from(self.ring.order);
        self.stale_count = self.stale.len();
        self.head = 0;
        self.queued = 0;
        self.logged = 0;
        self.fingerprint = 0;
        for (edge, node) in self.edges.iter_mut().zip(0..).filter(|_| !LEAN) {
            *edge = cached_edges(&self.graph, node, self.ring.neighbours(node));
        }
    }

    /// Takes the tour that was written over the empty queue.
    #[inline(never)]
    pub fn take_queue(&mut self) {
        self.ring.order.copy_from(self.queue);
        self.ring.reindex();
    }

    /// The same if it is shorter, for a tour that is much like the current one. Returns the change. It prices only the edges that differ, and needs no
    /// [`refresh`](Self::refresh). The caller must [`relist`](Self::relist).
    pub fn take_changes_if_shorter(&mut self) -> Energy {
        // Each edge counts at both of its ends.
        let mut twice_delta = 0;
        for (node, new) in changes(&self.ring, self.queue) {
            let added: Energy = new.into_iter().map(|other| self.graph.cost(node, other)).sum();
            let removed: Energy = self.ring.neighbours(node).into_iter().map(|other| self.edge(node, other)).sum();
            twice_delta += added - removed;
        }

        if twice_delta < 0 {
            for (node, new) in changes(&self.ring, self.queue) {
                self.marks.put(node, STALE);
                if !LEAN {
                    self.edges.put(node, cached_edges(&self.graph, node, new));
                }
            }
            self.take_queue();
        }
        twice_delta.min(0) / 2
    }

    /// Empties the queue, and lists the stale nodes again, after both have served as scratch.
    pub fn relist(&mut self) {
        self.head = 0;
        self.queued = 0;
        self.stale_count = 0;
        for (marks, node) in self.marks.iter_mut().zip(0..) {
            *marks &= STALE;
            if *marks == STALE {
                self.stale.put(self.stale_count, node);
                self.stale_count += 1;
            }
        }
    }

    /// Sets these bits in the marks of `node`, and says whether any was set before.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn mark(&mut self, node: City, bits: u8) -> bool {
        let marks = self.marks.at(node);
        self.marks.put(node, marks | bits);
        marks & bits != 0
    }

    /// Clears them, unless the node is `NONE`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn unmark(&mut self, node: City, bits: u8) {
        if let Some(marks) = self.marks.get_mut(node as usize) {
            *marks &= !bits;
        }
    }

    /// The node after `node` in the current tour.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn next(&self, node: City) -> City {
        self.ring.neighbour(node, true)
    }

    /// Whether the edge to that node is fixed.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn is_fixed_after(&self, node: City) -> bool {
        self.graph.is_fixed(node, self.next(node))
    }

    #[inline(always)]
    pub fn is_in_best(&self, a: City, b: City) -> bool {
        are_joined(self.best, a, b)
    }

    /// The cost of an edge of the current tour.
    #[inline(always)]
    pub fn edge(&self, node: City, neighbour: City) -> Energy {
        if LEAN {
            return self.graph.cost(node, neighbour);
        }
        let [first, to_first, to_second] = self.edges.at(node);
        let cached = core::hint::select_unpredictable(first == wide(neighbour) as i32, to_first, to_second);
        self.graph.cached_cost(cached, node, neighbour)
    }

    /// The change in length when the edge from `node` to its neighbour `old` goes to `new` instead.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn swing(&self, node: City, old: City, new: City) -> Energy {
        self.graph.cost(node, new) - self.edge(node, old)
    }

    fn rewire(&mut self, a: City, b: City, c: City, d: City) {
        self.ring.exchange([a, b, c, d]);
        if !LEAN {
            let (ac, bd) = (cache(self.graph.cost(a, c)), cache(self.graph.cost(b, d)));
            for (node, old, new, cost) in [(a, b, c, ac), (c, d, a, ac), (b, a, d, bd), (d, c, b, bd)] {
                self.edges.update(node, |[first, to_first, to_second]| {
                    if first == wide(old) as i32 {
                        [wide(new) as i32, cost, to_second]
                    } else {
                        [first, to_first, cost]
                    }
                });
            }
        }
    }

    /// Whether the journal can take this many more exchanges.
    pub fn has_room(&self, exchanges: usize) -> bool {
        self.logged + exchanges <= JOURNAL
    }

    /// Makes a [`Ring::exchange`], logs it, and queues its nodes.
    pub fn exchange(&mut self, nodes: &[City; 4]) {
        let &[a, b, c, d] = nodes;
        if b == c || a == d {
            return;
        }
        self.rewire(a, b, c, d);
        self.journal.put(self.logged, Exchange(*nodes));
        self.logged += 1;
        // With an edge hashed as the product of its ends, ac + bd - ab - cd factors like this.
        let change = hash(a).wrapping_sub(hash(d)).wrapping_mul(hash(c).wrapping_sub(hash(b)));
        self.fingerprint = self.fingerprint.wrapping_add(change);
        nodes.iter().for_each(|&node| self.enqueue(node));
    }

    /// Whether this trial has, very probably, come back to the tour that it started from.
    pub fn is_undone(&self) -> bool {
        self.fingerprint == 0
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn enqueue(&mut self, node: City) {
        if !self.mark(node, QUEUED) {
            self.queue.put(self.ring.span(self.ring.len() - self.queued, self.head), node);
            self.queued += 1;
        }
    }

    /// Queues every node in tour order, straight after a [`refresh`](Self::refresh).
    pub fn enqueue_all(&mut self) {
        self.marks.fill(STALE | QUEUED);
        self.queue.copy_from(self.ring.order);
        self.queued = self.ring.len();
    }

    pub fn has_queued(&self) -> bool {
        self.queued != 0
    }

    pub fn dequeue(&mut self) -> Option<City> {
        self.queued = self.queued.checked_sub(1)?;
        let node = self.queue.at(self.head);
        self.head = self.ring.span(self.ring.len() - 1, self.head);
        self.unmark(node, QUEUED);
        Some(node)
    }

    /// Keeps the logged exchanges.
    pub fn commit(&mut self) {
        for &mut node in recast::<_, City>(self.journal.part_mut(0, self.logged)) {
            if let Some(marks) = self.marks.get_mut(node as usize).filter(|marks| **marks & STALE == 0) {
                *marks |= STALE;
                self.stale.put(self.stale_count, node);
                self.stale_count += 1;
            }
        }
        self.logged = 0;
        self.fingerprint = 0;
    }

    /// Undoes the logged exchanges.
    pub fn rollback(&mut self) {
        while self.undo() {}
    }

    /// Undoes the last logged exchange, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        self.fingerprint = 0;
        let Some(&Exchange([a, b, c, d])) = self.journal.get(self.logged.wrapping_sub(1)) else { return false };
        self.logged -= 1;
        self.rewire(a, c, b, d);
        true
    }

    /// Makes the best tour equal to the current one, at a cost in proportion to what differs.
    pub fn keep_best(&mut self) {
        while let Some(&node) = self.stale.get(self.stale_count.wrapping_sub(1)) {
            self.stale_count -= 1;
            self.unmark(node, STALE);
            self.best.put(node, self.ring.neighbours(node));
        }
    }
}
