//! One population, from its first generation to its last.
//!
//! In each generation the members stand in a random ring, and each is parent A to the next one's B. The best of
//! their children replaces A.

use super::child::Parent;
use super::entropy::Frequencies;
use super::mating::Mating;
use super::members::{Members, Short, edges};
use super::neighbours::Neighbours;
use crate::Energy;
use crate::random::{below, shuffle};
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::graph::Graph;
use crate::workspace::{Cells, Workspace, words};
use rand_core::Rng;

/// The most tours of other populations that are at hand as parent B.
const MIGRANTS: usize = 8;
/// How often one of them is. More makes the populations one, and less leaves each as weak as it is alone.
const MIGRANT_PERCENT: u32 = 40;

/// What a unit of work has done.
pub(super) enum Event {
    Busy,
    /// A child has replaced this member.
    Replaced(usize),
    /// A generation is over, in which so many members were replaced.
    Generation(usize),
}

pub(super) struct Round<'a> {
    /// The members, then the migrants, and then one spare order.
    pub members: Members<'a>,
    /// How many members and migrants there are.
    pub size: usize,
    migrants: usize,
    frequencies: Frequencies<'a>,
    pub mating: Mating<'a>,
    /// Parent A of the mating under way.
    parent: Option<usize>,
    ring: &'a mut [Short],
    /// How many members of the ring have been parent A in this generation, and how many of those were replaced.
    turn: usize,
    replaced: usize,
}

impl<'a> Round<'a> {
    pub const fn words(nodes: usize, capacity: usize) -> usize {
        let members = Members::words(nodes, capacity + MIGRANTS + 1) + words::<Short>(capacity);
        members + Frequencies::words(nodes) + Mating::words(nodes)
    }

    pub fn new(nodes: usize, capacity: usize, workspace: &mut Workspace<'a>) -> Self {
        Self {
            members: Members::new(nodes, capacity + MIGRANTS + 1, workspace),
            size: 0,
            migrants: 0,
            frequencies: Frequencies::new(nodes, workspace),
            mating: Mating::new(nodes, workspace),
            parent: None,
            ring: workspace.take(capacity),
            turn: 0,
            replaced: 0,
        }
    }

    /// Drops everyone. Only between generations.
    pub fn clear(&mut self) {
        self.frequencies.clear();
        self.size = 0;
        self.migrants = 0;
    }

    /// Takes in one more member, of this `length`, whose order `write` fills in. Only between generations.
    pub fn admit(&mut self, length: Energy, write: impl FnOnce(&mut [Short])) {
        write(self.members.order_mut(self.size));
        edges(self.members.order(self.size)).for_each(|edge| self.frequencies.add(edge));
        self.members.lengths.put(self.size, length);
        self.size += 1;
    }

    /// Drops the longest member. Only between generations.
    pub fn drop_longest(&mut self) {
        let longest = (0..self.size).max_by_key(|&member| self.members.lengths.at(member)).unwrap_or(0);
        edges(self.members.order(longest)).for_each(|edge| self.frequencies.remove(edge));
        self.size -= 1;
        self.members.copy(self.size, longest);
    }

    /// Replaces the migrants by members of `other`, if its tours have as many nodes.
    pub fn invite(&mut self, other: &Round<'_>, rng: &mut impl Rng) {
        if other.members.order(0).len() != self.members.order(0).len() {
            return;
        }
        self.migrants = MIGRANTS.min(other.size);
        let first = below(rng, other.size as u32) as usize;
        for (member, migrant) in (first..other.size).chain(0..first).zip(self.ring.len()..).take(self.migrants) {
            self.members.order_mut(migrant).copy_from(other.members.order(member));
            self.members.lengths.put(migrant, other.members.lengths.at(member));
        }
    }

    /// One unit of work: it compares two parents, or makes one child, or replaces a parent.
    pub fn step<C: Costs>(&mut self, graph: &Graph<'_, C>, candidates: &Neighbours<'_>, rng: &mut impl Rng) -> Event {
        let Some(member) = self.parent else { return self.pair(graph, rng) };
        let order = self.members.order(member);
        if self.mating.breed(|positions| Parent { order, positions, graph, candidates }, &self.frequencies, rng) {
            return Event::Busy;
        }

        self.parent = None;
        let Some(gain) = self.mating.replace(self.members.order_mut(member), &mut self.frequencies) else {
            return Event::Busy;
        };
        self.members.lengths.update(member, |length| length - gain);
        self.replaced += 1;
        Event::Replaced(member)
    }

    fn pair<C: Costs>(&mut self, graph: &Graph<'_, C>, rng: &mut impl Rng) -> Event {
        if self.turn == self.size {
            self.turn = 0;
            return Event::Generation(core::mem::take(&mut self.replaced));
        }
        if self.turn == 0 {
            shuffle(self.ring.part_mut(0, self.size), rng);
        }

        let a = usize::from(self.ring.at(self.turn));
        self.turn += 1;
        let b = if self.migrants > 0 && below(rng, 100) < MIGRANT_PERCENT {
            self.ring.len() + below(rng, self.migrants as u32) as usize
        } else {
            self.ring.at(if self.turn == self.size { 0 } else { self.turn }).into()
        };
        let lead = self.members.lengths.at(a) - self.members.lengths.at(b);
        self.mating.begin(graph, self.members.order(a), self.members.order(b), lead);
        self.parent = Some(a);
        Event::Busy
    }
}
