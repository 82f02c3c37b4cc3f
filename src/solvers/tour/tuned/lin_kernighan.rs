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

use super::candidates::Candidates;
use super::state::{CUT_AFTER, CUT_BEFORE, TourState, pick};
use crate::Energy;
use crate::LEAN;
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::{Cells, Workspace, words};
use core::hint::select_unpredictable;

/// The most steps in one move. Deeper moves find rarer gains, and each step costs more than the last.
const DEPTH: usize = 10;
/// The most exchanges that one move makes.
pub(super) const EXCHANGES: usize = 3 * DEPTH;

/// Firmware pauses the search for a step once it has tried this many nodes for `t5`.
const TRIED_AT_ONCE: u8 = 9;
/// In place of a candidate's rank: the step closes the path with a gain.
const CLOSES: u8 = u8::MAX;

// The shapes of a step. *Up* means away from the free end.
/// `t4` is down from `t3`: one reversal, and a second unless the step stops there.
const REVERSALS: City = 0;
/// `t4` is up from `t3`, and `t6` up from `t5`: two segments trade places.
const SWAP: City = 1;
/// `t4` is up from `t3`, and `t6` down from `t5`: two segments reverse where they are.
const TWIST: City = 2;

/// `[t3, t4, t5, t6, shape]`, with `t5 = NONE` for a single reversal.
type Move = [City; 5];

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
#[derive(Clone, Copy, Default)]
struct Step {
    nodes: Move,
    gain: Energy,
    ranks: [i32; 2],
    /// While it is looked for: twice the rank of the next candidate for `t3`, plus one if `t4` is to be up;
    /// and the nodes tried for `t5` in this unit of work.
    next: u8,
    tried: u8,
}

impl Step {
    /// Whether the unit of work is spent, so that the search must go on from `next` in another.
    #[inline(always)]
    fn pauses_at(&mut self, next: u8) -> bool {
        let pauses = LEAN && self.tried >= TRIED_AT_ONCE;
        if pauses {
            self.next = next;
        }
        pauses
    }

    #[inline(always)]
    fn remap(&self) -> Remap {
        let [r3, r5] = self.ranks;
        match self.nodes[4] {
            REVERSALS if r5 > r3 => [shifted(r3, r5 - r3), mirrored(r5, r5 - 1)],
            REVERSALS => [mirrored(r5 + 1, r3 - 1), shifted(r3, -r5 - 1)],
            SWAP => [shifted(r5 + 1, r3 - r5), shifted(r3 + 1, -r5 - 1)],
            TWIST.. => [mirrored(r5, r5 - 1), mirrored(r3 + 1, r3 + r5)],
        }
    }
}

/// The path as the steps so far have left it.
struct Path<'a, 's, const WIDTH: usize, C> {
    state: &'a TourState<'s, C>,
    candidates: &'a Candidates<'a, WIDTH>,
    remaps: &'a [Remap],
    t1: City,
    /// The ring's rank of the first free end, and whether the path runs forward from it.
    origin: u32,
    forward: bool,
}

impl<const WIDTH: usize, C: Costs> Path<'_, '_, WIDTH, C> {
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

    /// The ring neighbour of `node`, unless the edge is fixed or already gone.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn removable(&self, node: City, forward: bool) -> Option<City> {
        let neighbour = self.state.ring.neighbour(node, forward);
        let gone = self.state.marks.at(node) & (CUT_BEFORE << u8::from(forward)) != 0;
        (!gone && !self.state.graph.is_fixed(node, neighbour)).then_some(neighbour)
    }

    /// Whether a step from `t2` closes the path with a gain. If so, `best` is the first that does, with that gain. If
    /// not, it is the one with the most left to spend. Firmware may pause, and also does before a step is made.
    #[inline(always)]
    fn step(&self, t2: City, gain: Energy, best: &mut Step) -> Option<bool> {
        best.tried = 0;
        let first = best.next;
        for rank in first / 2..WIDTH as u8 {
            if best.pauses_at(2 * rank) {
                return None;
            }
            let Some((t3, added)) = self.candidates.within(&self.state.graph, t2, rank.into(), gain) else { break };
            let place = self.locate(t3);
            if place.0 < 2 || t3 == self.t1 {
                continue;
            }
            let left = gain - added;
            let closes = 2 * rank >= first && self.step_through(t3, place, false, left, best);
            if !closes && best.pauses_at(2 * rank + 1) {
                return None;
            } else if closes || self.step_through(t3, place, true, left, best) {
                best.next = CLOSES;
                return (!LEAN).then_some(true);
            }
        }
        Some(best.next == CLOSES)
    }

    /// The same among the steps that go on from `t3`, which is at this place, to `t4` on one side of it.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn step_through(&self, t3: City, (r3, up3): (i32, bool), t4_is_up: bool, gain: Energy, best: &mut Step) -> bool {
        let state = self.state;
        let Some(t4) = self.removable(t3, up3 == t4_is_up) else { return false };
        let gain = gain + state.edge(t3, t4);
        let closed = if t4_is_up { 0 } else { state.graph.spend([t4, self.t1], gain) };
        if closed > 0 {
            *best = Step { nodes: [t3, t4, NONE, NONE, REVERSALS], gain: closed, ..*best };
            return true;
        }

        for rank in 0..WIDTH {
            let Some((t5, added)) = self.candidates.within(&state.graph, t4, rank, gain) else { break };
            let (r5, up5) = self.locate(t5);
            best.tried = best.tried.wrapping_add(LEAN.into());
            // With t4 up, the front of the path is a cycle, and t5 must open it.
            if if t4_is_up { r5 >= r3 } else { r5 == r3 || r5 == r3 - 2 } {
                continue;
            }
            let (mut shape, mut t6_is_up) = if t4_is_up { (SWAP, true) } else { (REVERSALS, r5 < r3) };
            loop {
                if let Some(t6) = self.removable(t5, up5 == t6_is_up) {
                    let gain = gain - added + state.edge(t5, t6);
                    let closed = state.graph.spend([t6, self.t1], gain);
                    let nodes = [t3, t4, t5, t6, shape];
                    if closed > 0 {
                        *best = Step { nodes, gain: closed, ..*best };
                        return true;
                    }
                    if gain > best.gain {
                        *best = Step { nodes, gain, ranks: [r3, r5], ..*best };
                    }
                }
                if shape != SWAP || r5 == 0 {
                    break;
                }
                (shape, t6_is_up) = (TWIST, false);
            }
        }
        false
    }
}

/// A move that is being looked for.
#[derive(Clone, Copy)]
struct Attempt {
    /// What the steps so far have gained, before closing the path.
    gain: Energy,
    /// `NONE` between attempts.
    t1: City,
    /// The free end.
    end: City,
    /// How many steps are recorded.
    depth: u8,
    /// Whether the first edge that is removed leads forward from `t1`. That one is tried first.
    forward: bool,
}

#[repr(C)]
pub(crate) struct LinKernighan<'a> {
    /// Only firmware leaves one unfinished.
    attempt: Attempt,
    /// The best next step of that so far.
    step: Step,
    moves: &'a mut [Move],
    remaps: &'a mut [Remap],
}

impl<'a> LinKernighan<'a> {
    pub const WORDS: usize = words::<Move>(DEPTH) + words::<Remap>(DEPTH - 1);

    #[inline(always)]
    pub fn new(workspace: &mut Workspace<'a>) -> Self {
        let attempt = Attempt { gain: 0, t1: NONE, end: 0, depth: 0, forward: false };
        Self { attempt, step: Step::default(), moves: workspace.take(DEPTH), remaps: workspace.take(DEPTH - 1) }
    }

    pub fn is_busy(&self) -> bool {
        LEAN && self.attempt.t1 != NONE
    }

    /// Forgets the move that is being looked for. The caller must [relist](TourState::relist) the state, which holds its marks.
    pub fn abandon(&mut self) {
        self.attempt.t1 = NONE;
        self.step.next = 0;
    }

    /// Whether it has no node left to search from.
    #[inline(always)]
    pub fn is_done<C: Costs>(&self, state: &TourState<'_, C>) -> bool {
        !self.is_busy() && !state.has_queued()
    }

    /// Tries a move from each edge of the next node in the queue, makes the first that shortens the tour, and returns
    /// the gain. Firmware looks at most one step further in each call, and gains nothing while it [is busy](Self::is_busy).
    ///
    /// If it `trusts_best`, no move starts from an edge of the best tour. Those are most edges, and seldom give a gain.
    #[inline(never)]
    pub fn improve<const WIDTH: usize, C: Costs>(
        &mut self,
        state: &mut TourState<'_, C>,
        candidates: &Candidates<'_, WIDTH>,
        trusts_best: bool,
    ) -> Energy {
        if !self.is_busy() {
            let Some(t1) = state.dequeue() else { return 0 };
            self.attempt = Attempt { t1, depth: 0, forward: true, ..self.attempt };
        }
        loop {
            if let Some(gain) = self.extend(state, candidates, trusts_best) {
                if gain > 0 || !self.attempt.forward {
                    self.abandon();
                    return gain;
                }
                self.attempt.depth = 0;
                self.attempt.forward = false;
            }
            if LEAN {
                return 0;
            }
        }
    }

    /// Records one more step. Once one closes with a gain or none is left, it ends the attempt and returns the gain.
    #[inline(always)]
    fn extend<const WIDTH: usize, C: Costs>(
        &mut self,
        state: &mut TourState<'_, C>,
        candidates: &Candidates<'_, WIDTH>,
        trusts_best: bool,
    ) -> Option<Energy> {
        let attempt = &mut self.attempt;
        let Attempt { t1, forward, .. } = *attempt;
        let (t2, mut depth) = (state.ring.neighbour(t1, forward), usize::from(attempt.depth));
        if depth == 0 {
            if state.graph.is_fixed(t1, t2) || trusts_best && state.is_in_best(t1, t2) {
                return Some(0);
            }
            state.mark(t2, CUT_AFTER >> u8::from(forward));
            attempt.end = t2;
            attempt.gain = state.edge(t1, t2);
        }

        let (remaps, origin) = (self.remaps.part(0, depth), state.ring.rank(t2));
        let path = Path { state, candidates, remaps, t1, origin, forward };
        let mut fresh = Step::default();
        let step = if LEAN { &mut self.step } else { &mut fresh };
        if step.next == 0 {
            step.gain = 0;
        }
        let closes = path.step(attempt.end, attempt.gain, step)?;
        step.next = 0;
        self.moves.put(depth, step.nodes);
        if closes {
            depth += 1;
        } else if step.gain > 0 && depth + 1 < DEPTH {
            *attempt = Attempt { gain: step.gain, end: step.nodes[3], depth: attempt.depth + 1, ..*attempt };
            self.remaps.put(depth, step.remap());
            mark_cuts(state, &step.nodes);
            return None;
        }

        let moves = self.moves.part(0, depth);
        // Every such mark is to go, so it does no harm that the shapes are taken for nodes.
        state.unmark(t2, CUT_BEFORE | CUT_AFTER);
        moves.as_flattened().iter().for_each(|&node| state.unmark(node, CUT_BEFORE | CUT_AFTER));
        if closes {
            let mut end = t2;
            for nodes in moves {
                end = make(state, t1, end, nodes);
            }
        }
        Some(if closes { step.gain } else { 0 })
    }
}

/// Marks the edges that a step removes.
#[inline(always)]
fn mark_cuts<C: Costs>(state: &mut TourState<'_, C>, nodes: &Move) {
    for &[a, b] in nodes.as_chunks().0 {
        let (before, after) = if state.next(a) == b { (a, b) } else { (b, a) };
        state.mark(before, CUT_AFTER);
        state.mark(after, CUT_BEFORE);
    }
}

/// Makes one step in the tour, and returns the new neighbour of `t1`.
fn make<C: Costs>(state: &mut TourState<'_, C>, t1: City, t2: City, nodes: &Move) -> City {
    let &[t3, t4, t5, t6, shape] = nodes;
    let named = [t1, t1, t2, t3, t4, t5, t6, t6];
    // Each digit is the number of a node: 0x1243 is `t1 t2 t4 t3`.
    let exchanges: &[u16] = match shape {
        REVERSALS if t5 == NONE => &[0x1243],
        REVERSALS => &[0x1243, 0x1465],
        SWAP => &[0x1234, 0x1365, 0x3524],
        TWIST.. => &[0x1265, 0x2534],
    };
    exchanges.iter().for_each(|&numbers| state.exchange(&pick(&named, numbers)));
    t6
}
