//! The repair: a Lin–Kernighan move whose every step is the most promising sequential 3-opt move.
//!
//! Removing the edge `t1 t2` leaves a path from a *free end*, at rank 0, to `t1`. Each step rearranges
//! the front of that path and gives it a new free end. Most attempts fail, so no step touches the tour:
//! it only records how ranks change, and the moves are made once closing the path is known to pay.
//!
//! A step adds `t2 t3` and `t4 t5`, and removes `t3 t4` and `t5 t6`. With the free end on the left:
//!
//! ```text
//! Reversals   t2 ....... t4|t3 ..... t6|t5 ... t1    becomes    t6 ..... t3 t2 ....... t4 t5 ... t1
//! Swap        t2 ... t5|t6 ... t3|t4 ......... t1    becomes    t6 ... t3 t2 ... t5 t4 ......... t1
//! Twist       t2 ... t6|t5 ... t3|t4 ......... t1    becomes    t6 ... t2 t3 ... t5 t4 ......... t1
//! ```

use super::candidates::{Candidates, holds};
use super::state::{CUT_AFTER, CUT_BEFORE, State};
use crate::Energy;
use crate::tour::{City, Costs, LEAN, NONE};
use crate::workspace::{Cells, Workspace, words};
use core::hint::select_unpredictable;
use core::ops::ControlFlow::{self, Break, Continue};

/// The most steps in one move. Deeper moves find rarer gains, and each step costs more than the last.
const DEPTH: usize = 10;
/// The most exchanges that one move makes.
pub(super) const EXCHANGES: usize = 3 * DEPTH;

/// How a step reconnects the path, in Lin and Kernighan's notation: it adds `t2 t3` and `t4 t5`,
/// and removes `t3 t4` and `t5 t6`. *Up* means away from the free end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// `t4` is down from `t3`: one reversal, and a second unless the step stops there.
    Reversals,
    /// `t4` is up from `t3`, and `t6` up from `t5`: two segments trade places.
    Swap,
    /// `t4` is up from `t3`, and `t6` down from `t5`: two segments reverse where they are.
    Twist,
}

/// `[t3, t4, t5, t6, shape]`, with `t5 = NONE` for a single reversal.
type Move = [City; 5];

/// Breaks with a move that closes the path, and its gain.
type Closed = ControlFlow<(Move, Energy)>;

/// The new ranks of the path's first two segments: for each, the rank at which it ends, then a
/// mask and an offset that give `(rank ^ mask) + offset`. A mask of all ones reverses.
type Remap = [[i32; 3]; 2];

const fn shifted(end: i32, by: i32) -> [i32; 3] {
    [end, 0, by]
}

/// Maps `rank` to `sum - rank`.
const fn mirrored(end: i32, sum: i32) -> [i32; 3] {
    [end, -1, sum + 1]
}

/// A move, the gain before closing the path, and the ranks of `t3` and `t5`.
#[derive(Clone, Copy)]
struct Step {
    nodes: Move,
    gain: Energy,
    ranks: [i32; 2],
}

impl Step {
    #[inline(always)]
    fn remap(&self) -> Remap {
        let [r3, r5] = self.ranks;
        match shape(self.nodes) {
            Shape::Reversals if r5 > r3 => [shifted(r3, r5 - r3), mirrored(r5, r5 - 1)],
            Shape::Reversals => [mirrored(r5 + 1, r3 - 1), shifted(r3, -r5 - 1)],
            Shape::Swap => [shifted(r5 + 1, r3 - r5), shifted(r3 + 1, -r5 - 1)],
            Shape::Twist => [mirrored(r5, r5 - 1), mirrored(r3 + 1, r3 + r5)],
        }
    }
}

fn shape(nodes: Move) -> Shape {
    [Shape::Reversals, Shape::Swap, Shape::Twist].get(nodes[4] as usize).copied().unwrap_or(Shape::Twist)
}

/// The path as the steps so far have left it.
struct Path<'a, 's, C> {
    state: &'a State<'s, C>,
    remaps: &'a [Remap],
    t1: City,
    /// The ring's rank of the first free end, and whether the path runs forward from it.
    origin: u32,
    forward: bool,
}

impl<C: Costs> Path<'_, '_, C> {
    /// The node's rank on the path, and whether going up from it is going forward in the ring.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn locate(&self, node: City) -> (i32, bool) {
        let ring = &self.state.ring;
        let place = ring.rank(node);
        let (from, to) = select_unpredictable(self.forward, (self.origin, place), (place, self.origin));
        let (mut rank, mut turned) = (ring.span(from, to) as i32, 0);
        for [first, second] in self.remaps {
            // A microcontroller loses nothing by a branch.
            if LEAN && rank >= second[0] {
                continue;
            }
            let [_, mask, offset] = *select_unpredictable(rank < first[0], first, second);
            let moved = -i32::from(rank < second[0]);
            rank = (rank ^ mask & moved) + (offset & moved);
            turned ^= mask & moved;
        }
        (rank, self.forward == (turned == 0))
    }

    /// The ring neighbour of `node` and the edge's cost, unless the edge is fixed or already gone.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn removable(&self, node: City, forward: bool) -> Option<(City, Energy)> {
        let neighbour = self.state.ring.neighbour(node, forward);
        let gone = self.state.marks.at(node) & (CUT_BEFORE << u8::from(forward)) != 0;
        (!gone && !self.state.graph.is_fixed(node, neighbour)).then(|| (neighbour, self.state.edge(node, neighbour)))
    }

    /// What is left of `gain` if the path is closed at `end`, if anything; else zero or less.
    #[inline(always)]
    fn closing(&self, end: City, gain: Energy) -> Energy {
        gain - self.state.graph.lazy_cost(end, self.t1, gain)
    }

    /// The first step from `t2` that closes with a gain. Until then, `best` is the one with the most gain left to spend.
    #[inline(always)]
    fn step<const WIDTH: usize>(
        &self,
        candidates: &Candidates<'_, WIDTH>,
        t2: City,
        gain: Energy,
        best: &mut Step,
    ) -> Closed {
        for (t3, added) in (0..WIDTH).map_while(|rank| candidates.within(&self.state.graph, t2, rank, gain)) {
            let place = self.locate(t3);
            if place.0 < 2 || t3 == self.t1 {
                continue;
            }
            // One copy of the code for both sides saves flash, and a copy for each saves time.
            if LEAN {
                for side in 0..2 {
                    self.step_through(candidates, t3, place, side == 1, gain - added, best)?;
                }
            } else {
                self.step_through(candidates, t3, place, false, gain - added, best)?;
                self.step_through(candidates, t3, place, true, gain - added, best)?;
            }
        }
        Continue(())
    }

    /// The same among the steps that go on from `t3`, which is at this place, to `t4` on one side of it.
    #[inline(always)]
    fn step_through<const WIDTH: usize>(
        &self,
        candidates: &Candidates<'_, WIDTH>,
        t3: City,
        (r3, up3): (i32, bool),
        t4_is_up: bool,
        gain: Energy,
        best: &mut Step,
    ) -> Closed {
        let Some((t4, removed)) = self.removable(t3, up3 == t4_is_up) else { return Continue(()) };
        let gain = gain + removed;
        let closed = if t4_is_up { 0 } else { self.closing(t4, gain) };
        if closed > 0 {
            return Break(([t3, t4, NONE, NONE, Shape::Reversals as City], closed));
        }

        for (t5, added) in (0..WIDTH).map_while(|rank| candidates.within(&self.state.graph, t4, rank, gain)) {
            let (r5, up5) = self.locate(t5);
            // With t4 up, the front of the path is a cycle, and t5 must open it.
            if if t4_is_up { r5 >= r3 } else { r5 == r3 || r5 == r3 - 2 } {
                continue;
            }
            let mut way = Some(if t4_is_up { (Shape::Swap, true) } else { (Shape::Reversals, r5 < r3) });
            while let Some((shape, t6_is_up)) = way {
                way = (shape == Shape::Swap && r5 > 0).then_some((Shape::Twist, false));
                let Some((t6, removed)) = self.removable(t5, up5 == t6_is_up) else { continue };
                let (nodes, gain) = ([t3, t4, t5, t6, shape as City], gain - added + removed);
                let closed = self.closing(t6, gain);
                if closed > 0 {
                    return Break((nodes, closed));
                }
                if gain > best.gain {
                    *best = Step { nodes, gain, ranks: [r3, r5] };
                }
            }
        }
        Continue(())
    }
}

/// A move that is being looked for.
#[derive(Clone, Copy)]
struct Attempt {
    /// What the steps so far have gained, before closing the path.
    gain: Energy,
    t1: City,
    /// The free end.
    end: City,
    /// How many steps are recorded.
    depth: u8,
    /// Whether the first edge that is removed leads forward from `t1`. That one is tried first.
    forward: bool,
}

pub(super) struct LinKernighan<'a> {
    moves: &'a mut [Move],
    remaps: &'a mut [Remap],
    /// Only firmware leaves one unfinished.
    attempt: Option<Attempt>,
}

impl<'a> LinKernighan<'a> {
    pub const WORDS: usize = words::<Move>(DEPTH) + words::<Remap>(DEPTH - 1);

    #[inline(always)]
    pub fn new(workspace: &mut Workspace<'a>) -> Self {
        Self { moves: workspace.take(DEPTH), remaps: workspace.take(DEPTH - 1), attempt: None }
    }

    pub fn is_busy(&self) -> bool {
        LEAN && self.attempt.is_some()
    }

    /// Forgets the move that is being looked for. The caller must [relist](State::relist) the state, which holds its marks.
    pub fn abandon(&mut self) {
        self.attempt = None;
    }

    /// Tries a move from each edge of the next node in the queue, makes the first that shortens the tour, and returns
    /// the gain; `None` if the queue is empty. Firmware looks one step further in each call, and gains nothing while it
    /// [is busy](Self::is_busy).
    ///
    /// If it `trusts_best`, no move starts from an edge of the best tour. Those are most edges, and seldom give a gain.
    #[inline(never)]
    pub fn improve<const WIDTH: usize, C: Costs>(
        &mut self,
        state: &mut State<'_, C>,
        candidates: &Candidates<'_, WIDTH>,
        trusts_best: bool,
    ) -> Option<Energy> {
        let mut attempt = match self.attempt.take().filter(|_| LEAN) {
            Some(attempt) => attempt,
            None => Attempt { gain: 0, t1: state.dequeue()?, end: NONE, depth: 0, forward: true },
        };
        loop {
            if let Some(gain) = self.extend(state, candidates, &mut attempt, trusts_best) {
                if gain > 0 || !attempt.forward {
                    return Some(gain);
                }
                attempt.depth = 0;
                attempt.forward = false;
            }
            if LEAN {
                self.attempt = Some(attempt);
                return Some(0);
            }
        }
    }

    /// Records one more step. Once one closes with a gain or none is left, it ends the attempt and returns the gain.
    #[inline(always)]
    fn extend<const WIDTH: usize, C: Costs>(
        &mut self,
        state: &mut State<'_, C>,
        candidates: &Candidates<'_, WIDTH>,
        attempt: &mut Attempt,
        trusts_best: bool,
    ) -> Option<Energy> {
        let Attempt { t1, forward, .. } = *attempt;
        let (t2, mut depth) = (state.ring.neighbour(t1, forward), usize::from(attempt.depth));
        if depth == 0 {
            if state.graph.is_fixed(t1, t2) || trusts_best && holds(&state.best.at(t1), t2) {
                return Some(0);
            }
            state.marks.update(t2, |marks| marks | CUT_AFTER >> u8::from(forward));
            attempt.end = t2;
            attempt.gain = state.edge(t1, t2);
        }

        let path = Path { state, remaps: self.remaps.part(0, depth), t1, origin: state.ring.rank(t2), forward };
        let mut gained = 0;
        let mut step = Step { nodes: [NONE; 5], gain: 0, ranks: [0; 2] };
        match path.step(candidates, attempt.end, attempt.gain, &mut step) {
            Break((nodes, gain)) => {
                self.moves.put(depth, nodes);
                depth += 1;
                gained = gain;
            }
            Continue(()) if step.gain > 0 && depth + 1 < DEPTH => {
                self.record(state, depth, &step);
                *attempt = Attempt { gain: step.gain, end: step.nodes[3], depth: attempt.depth + 1, ..*attempt };
                return None;
            }
            Continue(()) => {}
        }

        let moves = self.moves.part(0, depth);
        let mut unmark = |node: City| state.marks.update(node, |marks| marks & !(CUT_BEFORE | CUT_AFTER));
        unmark(t2);
        for nodes in moves {
            nodes[..4].iter().filter(|&&node| node != NONE).for_each(|&node| unmark(node));
        }
        if gained > 0 {
            let mut end = t2;
            for &nodes in moves {
                end = make(state, t1, end, nodes);
            }
        }
        Some(gained)
    }

    /// Notes how a step changes the ranks, and marks the edges that it removes.
    #[inline(always)]
    fn record<C: Costs>(&mut self, state: &mut State<'_, C>, depth: usize, step: &Step) {
        self.moves.put(depth, step.nodes);
        self.remaps.put(depth, step.remap());
        for &[a, b] in step.nodes.as_chunks().0 {
            let (before, after) = if state.ring.neighbour(a, true) == b { (a, b) } else { (b, a) };
            state.marks.update(before, |marks| marks | CUT_AFTER);
            state.marks.update(after, |marks| marks | CUT_BEFORE);
        }
    }
}

/// Makes one step in the tour, and returns the new neighbour of `t1`.
fn make<C: Costs>(state: &mut State<'_, C>, t1: City, t2: City, nodes: Move) -> City {
    let [t3, t4, t5, t6, _] = nodes;
    match shape(nodes) {
        Shape::Reversals => {
            state.exchange([t1, t2, t4, t3]);
            if t5 != NONE {
                state.exchange([t1, t4, t6, t5]);
            }
        }
        Shape::Swap => {
            state.exchange([t1, t2, t3, t4]);
            state.exchange([t1, t3, t6, t5]);
            state.exchange([t3, t5, t2, t4]);
        }
        Shape::Twist => {
            state.exchange([t1, t2, t6, t5]);
            state.exchange([t2, t5, t3, t4]);
        }
    }
    t6
}
