//! A child: parent A with the edges of one AB-cycle exchanged for B's, and its subtours merged.
//!
//! It is held as the few places where it differs from A. *Cut* `k` is A's edge from position `k` to the next. Each
//! position has two *ends*, `2k` facing down and `2k + 1` facing up, and every end has a *mate*:
//!
//! ```text
//! positions    0  1  2 | 3  4  5 | 6  7        cuts 2 and 5 leave three segments
//! mates        end 5 with 12, and 6 with 11    0 1 2 6 7 is one subtour, and 3 4 5 another
//! ```

use super::ceilings::Ceilings;
use super::entropy::Frequencies;
use super::members::{Short, VACANT};
use super::neighbours::Neighbours;
use crate::Energy;
use crate::solvers::tour::tuned::graph::{Graph, cache};
use crate::solvers::tour::{City, Costs};
use crate::workspace::{Cells, Workspace, words};

/// A child with more subtours is dropped. It would take long to mend, and seldom be any good.
const MOST_SUBTOURS: usize = 64;
const UNPRICED: i32 = i32::MIN;

/// Parent A, and what it takes to price a change to it.
pub(super) struct Parent<'p, 'a, C> {
    pub order: &'p [Short],
    pub positions: &'p [Short],
    pub graph: &'p Graph<'a, C>,
    pub candidates: &'p Neighbours<'a>,
}

impl<C: Costs> Parent<'_, '_, C> {
    #[inline(always)]
    fn node(&self, end: u32) -> City {
        self.order.at(end / 2).into()
    }

    #[inline(always)]
    fn cost(&self, a: u32, b: u32) -> Energy {
        self.graph.cost(self.node(a), self.node(b))
    }

    pub fn are_neighbours(&self, a: Short, b: Short) -> bool {
        [1, self.order.len() - 1].contains(&a.abs_diff(b).into())
    }

    /// The positions beside this one whose edge to it is not fixed, and its cost.
    #[inline(always)]
    pub fn removable(&self, position: Short) -> [Option<(Short, Energy)>; 2] {
        let last = (self.order.len() - 1) as Short;
        let node = City::from(self.order.at(position));
        let edge = |beside| {
            let other = City::from(self.order.at(beside));
            (!self.graph.is_fixed(node, other)).then(|| (beside, self.graph.cost(node, other)))
        };
        [edge(position.checked_sub(1).unwrap_or(last)), edge(if position == last { 0 } else { position + 1 })]
    }
}

/// A 2-opt move between two subtours: it joins these ends, and their mates to each other.
#[derive(Clone, Copy)]
struct Merge {
    ends: Option<[u32; 2]>,
    cost: Energy,
}

pub(super) struct Child<'a> {
    mates: &'a mut [u32],
    /// A bit for each cut that is made. The last is always among them, so that no segment wraps round.
    is_cut: &'a mut [u64],
    /// Those cuts in order: each is the last position of a segment.
    cuts: &'a mut [Short],
    segments: usize,
    /// The segment at each position that is beside a cut, and the subtour of each segment.
    segment_at: &'a mut [Short],
    subtours: &'a mut [Short],
    /// They cover the edges of A and of all its children so far.
    ceilings: Ceilings<'a>,
    /// The costs of A's edges, as far as they have been asked for.
    costs: &'a mut [i32],
    /// The child that was put aside: for each cut, its number and the mates of its two ends.
    kept: &'a mut [[u32; 3]],
    kept_count: usize,
}

impl<'a> Child<'a> {
    pub const fn words(nodes: usize) -> usize {
        let segments = nodes.div_ceil(64) + 3 * words::<Short>(nodes);
        let costs = Ceilings::words(nodes) + words::<i32>(nodes);
        words::<[u32; 2]>(nodes) + segments + costs + words::<[u32; 3]>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        let child = Self {
            mates: workspace.take(2 * nodes),
            is_cut: workspace.take(nodes.div_ceil(64)),
            cuts: workspace.take(nodes),
            segments: 0,
            segment_at: workspace.take(nodes),
            subtours: workspace.take(nodes),
            ceilings: Ceilings::new(nodes, workspace),
            costs: workspace.take(nodes),
            kept: workspace.take(nodes),
            kept_count: 0,
        };
        for end in 0..2 * nodes as u32 {
            child.mates.put(end, child.mate_in_parent(end));
        }
        child
    }

    /// Takes `order` as parent A.
    pub fn change_parent<C: Costs>(&mut self, graph: &Graph<'_, C>, order: &[Short]) {
        self.ceilings.fit(graph, order);
        self.costs.fill(UNPRICED);
    }

    #[inline(always)]
    fn mate_in_parent(&self, end: u32) -> u32 {
        let last = self.mates.len() as u32 - 1;
        match end {
            0 => last,
            _ if end == last => 0,
            _ => ((end - 1) ^ 1) + 1,
        }
    }

    /// The cut that an end faces.
    #[inline(always)]
    fn cut_at(&self, end: u32) -> u32 {
        end.checked_sub(1).unwrap_or(self.mates.len() as u32 - 1) / 2
    }

    /// The ends of A's edge between two neighbouring positions.
    #[inline(always)]
    fn ends_between(&self, from: Short, to: Short) -> [u32; 2] {
        let up = 2 * u32::from(from) + 1;
        let end = if self.mate_in_parent(up) / 2 == to.into() { up } else { up - 1 };
        [end, self.mate_in_parent(end)]
    }

    /// The cost of the edge at `end`.
    #[inline(always)]
    fn edge<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, end: u32) -> Energy {
        let mate = self.mates.at(end);
        if mate != self.mate_in_parent(end) {
            return parent.cost(end, mate);
        }
        let cut = self.cut_at(end);
        match self.costs.at(cut) {
            UNPRICED => {
                let cost = parent.cost(end, mate);
                self.costs.put(cut, cache(cost));
                cost
            }
            cached => parent.graph.cached_cost(cached, parent.node(end), parent.node(mate)),
        }
    }

    #[inline(always)]
    fn join(&mut self, a: u32, b: u32) {
        for (end, mate) in [(a, b), (b, a)] {
            let cut = self.cut_at(end);
            self.is_cut.update(cut / 64, |bits| bits | 1 << (cut % 64));
            self.mates.put(end, mate);
        }
    }

    /// Joins two ends by an edge that a later merge may remove.
    #[inline(always)]
    fn add_edge<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, a: u32, b: u32) {
        self.join(a, b);
        self.ceilings.cover([parent.node(a), parent.node(b)], parent.cost(a, b));
    }

    /// What A gains by the exchange of an AB-cycle, before any subtour is merged.
    pub fn price<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, cycle: &[Short]) -> Energy {
        let mut previous = 2 * u32::from(cycle.last().copied().unwrap_or(0));
        let mut gain = 0;
        for &[from, to] in cycle.as_chunks().0 {
            let [near, far] = self.ends_between(from, to);
            gain += self.edge(parent, near) - parent.cost(previous, near);
            previous = far;
        }
        gain
    }

    /// Makes that exchange.
    pub fn exchange<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, cycle: &[Short]) {
        let [.., from, to] = *cycle else { return };
        let mut previous = self.ends_between(from, to)[1];
        for &[from, to] in cycle.as_chunks().0 {
            let [near, far] = self.ends_between(from, to);
            self.add_edge(parent, previous, near);
            previous = far;
        }
    }

    /// Merges the subtours, each time the smallest with a neighbour. Returns what is left of the `funds`, or gives up
    /// as soon as nothing is. Knowing what it can pay, it prices few of the merges.
    pub fn merge_subtours<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, mut funds: Energy) -> Option<Energy> {
        loop {
            let (count, smallest) = self.find_subtours();
            if count == 1 {
                return Some(funds);
            }
            if count > MOST_SUBTOURS {
                return None;
            }
            let Merge { ends, cost } = self.cheapest_merge(parent, smallest, funds);
            let [a, b] = ends?;
            let [a_mate, b_mate] = [a, b].map(|end| self.mates.at(end));
            self.add_edge(parent, a, b);
            self.add_edge(parent, a_mate, b_mate);
            funds -= cost;
        }
    }

    /// The first position of a segment, and the one after its last.
    #[inline(always)]
    fn span(&self, segment: usize) -> [usize; 2] {
        let first = segment.checked_sub(1).map_or(0, |before| usize::from(self.cuts.at(before)) + 1);
        [first, usize::from(self.cuts.at(segment)) + 1]
    }

    fn list_cuts(&mut self) {
        let last = self.cuts.len() - 1;
        self.is_cut.update(last / 64, |bits| bits | 1 << (last % 64));
        self.segments = 0;
        let mut first = 0;
        for (word, mut bits) in self.is_cut.iter().copied().enumerate() {
            while bits != 0 {
                let cut = 64 * word + bits.trailing_zeros() as usize;
                self.cuts.put(self.segments, cut as Short);
                self.subtours.put(self.segments, VACANT);
                self.segment_at.put(first, self.segments as Short);
                self.segment_at.put(cut, self.segments as Short);
                self.segments += 1;
                first = cut + 1;
                bits &= bits - 1;
            }
        }
    }

    /// The segment that is entered by `end`, and the end by which the one after it is.
    #[inline(always)]
    fn traverse(&self, end: u32) -> (usize, u32) {
        let segment = usize::from(self.segment_at.at(end / 2));
        let [first, beyond] = self.span(segment);
        (segment, self.mates.at(if end & 1 == 0 { 2 * beyond - 1 } else { 2 * first }))
    }

    /// Numbers the subtours. Returns how many there are, and which is the smallest.
    fn find_subtours(&mut self) -> (usize, Short) {
        self.list_cuts();
        let mut count = 0;
        let mut smallest = (usize::MAX, 0);
        for start in 0..self.segments {
            if self.subtours.at(start) != VACANT {
                continue;
            }
            let entry = 2 * self.span(start)[0] as u32;
            let (mut end, mut size) = (entry, 0);
            while size == 0 || end != entry {
                let (segment, next) = self.traverse(end);
                let [first, beyond] = self.span(segment);
                self.subtours.put(segment, count);
                size += beyond - first;
                end = next;
            }
            smallest = smallest.min((size, count));
            count += 1;
        }
        (count.into(), smallest.1)
    }

    /// Calls `change` with the nodes of each segment of `subtour`.
    #[inline(always)]
    fn change_ceilings(&mut self, order: &[Short], subtour: Short, change: impl Fn(&mut Ceilings<'a>, &[Short])) {
        for segment in 0..self.segments {
            if self.subtours.at(segment) == subtour {
                let [first, beyond] = self.span(segment);
                change(&mut self.ceilings, order.part(first, beyond));
            }
        }
    }

    /// The cheapest merge of `subtour` by a candidate edge, if one costs less than `limit`.
    fn cheapest_merge<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, subtour: Short, limit: Energy) -> Merge {
        self.change_ceilings(parent.order, subtour, Ceilings::sink);
        let mut best = Merge { ends: None, cost: limit };
        for segment in 0..self.segments {
            if self.subtours.at(segment) != subtour {
                continue;
            }
            let [first, beyond] = self.span(segment);
            for (&node, position) in parent.order.part(first, beyond).iter().zip(first as u32..) {
                let (node, candidates) = (node.into(), parent.candidates);
                let ranks = self.ceilings.hopeful(node, candidates.of(node), candidates.floors(node), best.cost);
                if ranks != 0 {
                    self.try_merges(parent, position, ranks, &mut best);
                }
            }
        }
        self.change_ceilings(parent.order, subtour, Ceilings::lift);
        best
    }

    /// Tries the merges that join `position` to those of its candidates that have a bit in `ranks`.
    #[inline(never)]
    fn try_merges<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, position: u32, mut ranks: u32, best: &mut Merge) {
        let node = parent.node(2 * position);
        let here = self.removable(parent, position);
        while ranks != 0 {
            let rank = ranks.trailing_zeros() as usize;
            ranks &= ranks - 1;
            let Some((other, added)) = parent.candidates.priced(parent.graph, node, rank) else { return };
            let there = self.removable(parent, parent.positions.at(other).into());
            for (a, a_cost) in here.into_iter().flatten() {
                for (b, b_cost) in there.into_iter().flatten() {
                    // Each merge is looked for from the cheaper of its new edges, so the other costs at least as much.
                    let partial = added - a_cost - b_cost;
                    if partial + added < best.cost {
                        let cost = partial + parent.cost(self.mates.at(a), self.mates.at(b));
                        if cost < best.cost {
                            *best = Merge { ends: Some([a, b]), cost };
                        }
                    }
                }
            }
        }
    }

    /// The ends at `position` whose edges are not fixed, with their costs.
    #[inline(always)]
    fn removable<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, position: u32) -> [Option<(u32, Energy)>; 2] {
        [self.unfixed(parent, 2 * position), self.unfixed(parent, 2 * position + 1)]
    }

    #[inline(always)]
    fn unfixed<C: Costs>(&mut self, parent: &Parent<'_, '_, C>, end: u32) -> Option<(u32, Energy)> {
        let graph = parent.graph;
        if !graph.fixed.is_empty() && graph.is_fixed(parent.node(end), parent.node(self.mates.at(end))) {
            return None;
        }
        Some((end, self.edge(parent, end)))
    }

    /// Calls `visit` with each edge of `order` that the child lacks and `false`, and each new one and `true`.
    #[inline(always)]
    fn changes(&self, order: &[Short], mut visit: impl FnMut([Short; 2], bool)) {
        let edge = |a: u32, b: u32| [order.at(a / 2), order.at(b / 2)];
        for &cut in self.cuts.part(0, self.segments) {
            let low = 2 * u32::from(cut) + 1;
            let high = self.mate_in_parent(low);
            if self.mates.at(low) != high {
                visit(edge(low, high), false);
                for end in [low, high] {
                    if end < self.mates.at(end) {
                        visit(edge(end, self.mates.at(end)), true);
                    }
                }
            }
        }
    }

    /// The entropy that the population would lose if the assembled child replaced its parent `order`.
    pub fn entropy_loss(&self, order: &[Short], frequencies: &Frequencies<'_>) -> i64 {
        let mut loss = 0;
        self.changes(order, |edge, is_new| {
            loss += if is_new { frequencies.loss_by_adding(edge) } else { -frequencies.gain_by_removing(edge) };
        });
        loss
    }

    /// Puts a copy of the assembled child aside.
    pub fn keep(&mut self) {
        for segment in 0..self.segments {
            let low = 2 * u32::from(self.cuts.at(segment)) + 1;
            self.kept.put(segment, [low, self.mates.at(low), self.mates.at(self.mate_in_parent(low))]);
        }
        self.kept_count = self.segments;
    }

    /// Goes back to the parent, after [`Self::merge_subtours`].
    pub fn reset(&mut self) {
        for segment in 0..self.segments {
            let cut = u32::from(self.cuts.at(segment));
            let (low, high) = (2 * cut + 1, self.mate_in_parent(2 * cut + 1));
            self.mates.put(low, high);
            self.mates.put(high, low);
            self.is_cut.put(cut / 64, 0);
        }
    }

    /// Writes the child that was put aside over its parent `order`. Overwrites `scratch`, which is as long.
    pub fn replace(&mut self, order: &mut [Short], frequencies: &mut Frequencies<'_>, scratch: &mut [Short]) {
        for index in 0..self.kept_count {
            let [low, low_mate, high_mate] = self.kept.at(index);
            self.join(low, low_mate);
            self.join(self.mate_in_parent(low), high_mate);
        }
        self.list_cuts();
        self.changes(order, |edge, is_new| if is_new { frequencies.add(edge) } else { frequencies.remove(edge) });

        scratch.copy_from(order);
        let (mut end, mut filled) = (0, 0);
        for _ in 0..self.segments {
            let (segment, next) = self.traverse(end);
            let [first, beyond] = self.span(segment);
            let written = order.part_mut(filled, filled + beyond - first);
            written.copy_from(scratch.part(first, beyond));
            if end & 1 == 1 {
                written.reverse();
            }
            filled += beyond - first;
            end = next;
        }
        self.reset();
    }
}
