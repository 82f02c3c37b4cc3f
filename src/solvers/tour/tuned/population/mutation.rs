//! Alternating cycles that need no second parent: a breadth-first search through the candidates.
//!
//! As in a Lin–Kernighan move, removing an edge frees an end, which takes a candidate and so frees the next. But no
//! step need leave a tour. That finds the long cycles by which good tours differ in a table of one-way costs.

use super::child::Parent;
use super::members::{Short, VACANT};
use super::neighbours::NEIGHBOURS;
use crate::Energy;
use crate::random::below;
use crate::solvers::tour::{City, Costs};
use crate::workspace::{Cells, Workspace, words};
use rand_core::Rng;

/// The first edge is the worst of up to two to this power. More neglect the edges that are only a little too dear.
const MOST_SAMPLED_BITS: u32 = 7;
/// The most free ends that are searched from, with symmetric and with one-way costs. More find longer cycles.
const MOST_SEARCHED: [usize; 2] = [60, 1000];
/// Twice the most edges that a cycle removes.
const LONGEST_CYCLE: usize = 128;
const UNREACHED: Energy = Energy::MIN;

/// Everything is named by its position in the parent.
pub(super) struct Mutation<'a> {
    /// For each free end, what is gained on the way to it: `Energy::MAX` once it has been searched from.
    gains: &'a mut [Energy],
    /// The candidate that freed it, and the free end that took that candidate.
    ways: &'a mut [[Short; 2]],
    /// The free ends, in the order of their discovery. So many have been searched from.
    queue: &'a mut [Short],
    queued: usize,
    searched: usize,
    /// The end of the first removed edge that waits for the closing edge.
    anchor: Short,
    cycle: &'a mut [Short],
}

impl<'a> Mutation<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<Energy>(nodes) + words::<[Short; 2]>(nodes) + words::<Short>(nodes) + words::<Short>(LONGEST_CYCLE)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        let gains = workspace.take(nodes);
        gains.fill(UNREACHED);
        let (ways, queue, cycle) = (workspace.take(nodes), workspace.take(nodes), workspace.take(LONGEST_CYCLE));
        Self { gains, ways, queue, queued: 0, searched: 0, anchor: 0, cycle }
    }

    /// Forgets the search under way.
    pub fn end(&mut self) {
        self.queue.part(0, self.queued).iter().for_each(|&end| self.gains.put(end, UNREACHED));
        self.queued = 0;
        self.searched = 0;
    }

    /// Removes one of the edges that cost most beyond what their ends could have.
    pub fn begin<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, rng: &mut impl Rng) {
        self.end();
        let mut chosen = None;
        let mut most = 0;
        for _ in 0..1 << below(rng, MOST_SAMPLED_BITS + 1) {
            let end = below(rng, self.gains.len() as u32) as Short;
            let node = City::from(parent.order.at(end));
            let Some((_, cheapest)) = parent.candidates.priced(parent.graph, node, 0) else { continue };
            for (anchor, cost) in parent.removable(end).into_iter().flatten().filter(|_| rng.next_u32() >> 31 == 0) {
                if cost - cheapest > most {
                    most = cost - cheapest;
                    chosen = Some((anchor, end, cost));
                }
            }
        }
        if let Some((anchor, end, cost)) = chosen {
            self.anchor = anchor;
            self.reach(end, [anchor, VACANT], cost);
        }
    }

    fn reach(&mut self, end: Short, way: [Short; 2], gain: Energy) {
        if gain > self.gains.at(end) {
            if self.gains.at(end) == UNREACHED {
                self.queue.put(self.queued, end);
                self.queued += 1;
            }
            self.gains.put(end, gain);
            self.ways.put(end, way);
        }
    }

    /// Searches on until a cycle closes with a gain. The edges from its even places to the next are the parent's.
    pub fn next<C: Costs>(&mut self, parent: &Parent<'_, '_, C>) -> Option<&[Short]> {
        let anchor = City::from(parent.order.at(self.anchor));
        while self.searched < self.queued.min(MOST_SEARCHED.at(usize::from(parent.graph.shift))) {
            let end = self.queue.at(self.searched);
            let (node, gain) = (City::from(parent.order.at(end)), self.gains.at(end));
            self.searched += 1;
            self.gains.put(end, Energy::MAX);

            let within = |rank| parent.candidates.within(parent.graph, node, rank, gain);
            for (other, added) in (0..NEIGHBOURS).map_while(within) {
                let taken = parent.positions.at(other);
                if taken != self.anchor && !parent.are_neighbours(end, taken) {
                    for (freed, removed) in parent.removable(taken).into_iter().flatten() {
                        self.reach(freed, [taken, end], gain - added + removed);
                    }
                }
            }

            let may_close = end != self.anchor && !parent.are_neighbours(end, self.anchor);
            if may_close
                && gain > parent.graph.cost(node, anchor)
                && let Some(length) = self.trace(end)
            {
                return Some(self.cycle.part(0, length));
            }
        }
        None
    }

    /// Writes down the way back from `end`, and returns its length; `None` if it is too long or meets itself.
    fn trace(&mut self, mut end: Short) -> Option<usize> {
        let mut length = 0;
        while end != VACANT {
            let [taken, before] = self.ways.at(end);
            let is_repeated = self.cycle.part(0, length).iter().any(|&position| position == end || position == taken);
            if is_repeated || length == LONGEST_CYCLE {
                return None;
            }
            self.cycle.put(length, end);
            self.cycle.put(length + 1, taken);
            length += 2;
            end = before;
        }
        Some(length)
    }
}
