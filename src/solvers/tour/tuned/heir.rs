//! Setting a search up from a [`Legacy`]. Only what has changed is worked out anew.
//!
//! The first tour has the old stops in their old order, and then the new ones. Each of those moves to its best place, and the
//! descent then starts only from edges that are new.

use super::Tuned;
use super::candidates::{CANDIDATES, Shortlist, holds};
use super::legacy::{DEPOT, Legacy};
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::Cells;
use crate::{Energy, LEAN};

/// A node that keeps fewer of its candidates gets new ones.
const FEWEST_KEPT: usize = 4;
/// With more new stops than this, or than one for every so many old ones, the usual set-up is quicker.
const MOST_NEW: usize = 256;
const OLD_A_NEW: usize = 3;
/// In a unit of work, firmware takes over so many lists, or compares a node with that many others.
const LISTS_AT_ONCE: usize = if LEAN { 8 } else { 1 << 10 };
const COMPARED_AT_ONCE: usize = if LEAN { 32 } else { usize::MAX };

#[derive(Clone, Copy)]
enum Phase {
    Begin,
    /// At this node of the old search.
    Inherit(usize),
    /// Looking for the next node without candidates, from this one on.
    Seek(City),
    /// That node has been compared with so many others.
    Compare(City, usize),
    Move(City),
    /// It becomes a candidate of its own candidates, from this rank on.
    Introduce(City, usize),
    Done,
}

/// How far that set-up has come.
pub struct Heir<'a> {
    phase: Phase,
    legacy: &'a Legacy<'a>,
    /// For each stop its number in the new search, or `NONE` if it is gone or new.
    places: &'a [City],
    nearest: Shortlist<CANDIDATES>,
}

impl<'a> Heir<'a> {
    /// For a search of so many `stops`, which have these `places`, and of which so many are `new`.
    pub fn new(legacy: &'a Legacy<'a>, places: &'a [City], stops: usize, new: usize) -> Self {
        let is_worthwhile =
            !legacy.owners.is_empty() && new <= MOST_NEW && new * OLD_A_NEW <= stops.saturating_sub(new);
        Self {
            phase: if is_worthwhile { Phase::Begin } else { Phase::Done },
            legacy,
            places,
            nearest: Shortlist::EMPTY,
        }
    }

    /// Whether nothing is left for it to do.
    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Leaves all to the usual set-up.
    pub fn renounce(&mut self) {
        self.phase = Phase::Done;
    }

    /// One unit of the set-up of a route. Returns the change in length, or `None` once the search can go on alone.
    pub fn prepare<C: Costs>(&mut self, tuned: &mut Tuned<'_, C>) -> Option<Energy> {
        let shift = tuned.state.graph.shift;
        self.advance(tuned, |_, city, side| if side > shift.into() { NONE } else { city << shift | side })
    }

    /// The same for any search, in which a stop at a place has the node that `node_of` gives for each side.
    pub(crate) fn advance<C: Costs>(
        &mut self,
        tuned: &mut Tuned<'_, C>,
        node_of: impl Fn(&C, City, City) -> City,
    ) -> Option<Energy> {
        if tuned.settled || self.is_done() {
            return None;
        } else if tuned.setup.is_measuring() {
            return tuned.set_up();
        }
        let before = tuned.length;
        self.phase = match self.phase {
            Phase::Begin => {
                tuned.state.refresh();
                tuned.state.keep_best();
                tuned.candidates.clear();
                Phase::Inherit(0)
            }
            Phase::Inherit(first) if first < self.legacy.owners.len() => {
                let end = self.legacy.owners.len().min(first + LISTS_AT_ONCE);
                (first..end).for_each(|old| self.inherit(tuned, old, &node_of));
                Phase::Inherit(end)
            }
            Phase::Inherit(_) => Phase::Seek(0),
            Phase::Seek(first) => {
                self.nearest = Shortlist::EMPTY;
                let bare = (first..tuned.nodes() as City).find(|&node| tuned.candidates.node(node, 0) == NONE);
                bare.map_or(Phase::Done, |node| Phase::Compare(node, 0))
            }
            Phase::Compare(node, done) => self.compare(tuned, node, done),
            Phase::Move(node) => {
                tuned.move_to_best_place(node);
                Phase::Introduce(node, 0)
            }
            Phase::Introduce(node, rank) if rank < CANDIDATES => {
                tuned.candidates.introduce(&tuned.state.graph, tuned.candidates.node(node, rank), node);
                Phase::Introduce(node, rank + 1)
            }
            Phase::Introduce(node, _) => Phase::Seek(node + 1),
            Phase::Done => Phase::Done,
        };
        if self.is_done() {
            tuned.setup.descend_from_changes(self.legacy.spread);
        }
        Some(tuned.length - before)
    }

    /// Takes over the candidates of an `old` node.
    fn inherit<C: Costs>(&self, tuned: &mut Tuned<'_, C>, old: usize, node_of: &impl Fn(&C, City, City) -> City) {
        let graph = &tuned.state.graph;
        let heir = |old: usize| {
            let owner = self.legacy.owners.get(old).copied().filter(|&owner| owner != NONE)?;
            if owner >= DEPOT - 1 {
                return Some(graph.arrival(graph.cities) + (DEPOT - owner))
                    .filter(|&node| (node as usize) < graph.nodes());
            }
            let place = self.places.get(owner as usize >> 1).copied().filter(|&place| place != NONE)?;
            Some(node_of(&graph.costs, place, owner & 1)).filter(|&node| node != NONE)
        };
        let Some(node) = heir(old) else { return };
        let (mut list, mut count, mut has_lost) = ([NONE; CANDIDATES], 0, false);
        for &other in self.legacy.lists.at(old).iter().filter(|&&other| other != NONE) {
            match heir(other as usize).filter(|&other| graph.may_join(node, other)) {
                Some(other) => {
                    list.put(count, other);
                    count += 1;
                }
                None => has_lost = true,
            }
        }
        if !has_lost || count >= FEWEST_KEPT {
            tuned.candidates.copy(graph, node, list);
        }
        // What it has lost was very likely its neighbour in the tour.
        if has_lost {
            tuned.state.best.put(node, [NONE; 2]);
        }
    }

    fn compare<C: Costs>(&mut self, tuned: &mut Tuned<'_, C>, node: City, done: usize) -> Phase {
        let (graph, end) = (&tuned.state.graph, done.saturating_add(COMPARED_AT_ONCE).min(tuned.nodes()));
        (done as City..end as City).for_each(|other| self.nearest.consider(graph, node, other));
        if end < tuned.nodes() {
            return Phase::Compare(node, end);
        }
        tuned.candidates.store(node, &self.nearest);
        tuned.state.best.put(node, [NONE; 2]);
        Phase::Move(node)
    }
}

impl<C: Costs> Tuned<'_, C> {
    /// Or-opt: moves a node, with any that is fixed to it, into the best edge at one of its candidates.
    fn move_to_best_place(&mut self, first: City) -> Option<()> {
        let (state, graph, ring) = (&self.state, &self.state.graph, &self.state.ring);
        let forward = !graph.is_fixed(first, ring.neighbour(first, false));
        let (before, next) = (ring.neighbour(first, !forward), ring.neighbour(first, forward));
        let last = if graph.is_fixed(first, next) { next } else { first };
        let after = ring.neighbour(last, forward);
        (!graph.is_fixed(before, first) && !graph.is_fixed(last, after) && before != after).then_some(())?;

        // A node without candidates has yet to move itself.
        let is_settled = |node: City| !holds(&[first, last], node) && self.candidates.node(node, 0) != NONE;
        let saved = state.edge(first, before) + state.edge(last, after) - graph.cost(before, after);
        let (mut least, mut best) = (0, None);
        for &near in self.candidates.of(first).iter().filter(|&&near| near != NONE && is_settled(near)) {
            let begun = graph.cost(first, near) - saved;
            for is_ahead in [true, false] {
                let far = ring.neighbour(near, is_ahead == forward);
                if is_settled(far) && !graph.is_fixed(near, far) {
                    let change = begun + graph.cost(last, far) - state.edge(near, far);
                    if change < least {
                        (least, best) = (change, Some((if is_ahead { [near, far] } else { [far, near] }, is_ahead)));
                    }
                }
            }
        }

        let ([from, to], is_ahead) = best?;
        self.state.exchange(&[before, first, from, to]);
        self.state.exchange(&[before, from, after, last]);
        if is_ahead {
            self.state.exchange(&[from, last, first, to]);
        }
        self.state.commit();
        self.length += least;
        Some(())
    }
}
