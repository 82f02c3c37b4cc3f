//! The kick: a double bridge, which no sequential move can undo.

use super::candidates::{CANDIDATES, Candidates, holds};
use super::state::State;
use crate::Energy;
use crate::random::below;
use crate::tour::{City, Costs, LEAN, NONE};
use crate::workspace::Cells;
use rand_core::Rng;

/// A kick starts at the longest free one of up to two to this power random edges. More aim it better at what is
/// still wrong with a good tour, which is mostly its long edges, and neglect the rest.
const MOST_SAMPLED_BITS: u32 = 6;
/// One kick in this many splits the tour and patches it. Those move clusters, and cost more to repair.
const SPLIT_ONE_IN: u32 = 3;
/// A split leaves at least this many nodes in its smaller cycle. Below that, a local kick does the same.
const SMALLEST_CYCLE: u32 = 8;
/// The most edges of that cycle that are tried for a patch. More find a cheaper one, in a longer unit of work.
const LONGEST_SCAN: u32 = 400;
/// The steps of the random walk between the cuts of a local kick: this, times 1, 2, 4 or 8. Short walks
/// are quick to repair, and long ones escape further.
const SHORTEST_WALK: u32 = 4;
/// The most walks for the four cuts, since a small tour may have fewer.
const WALKS: u32 = 8;
/// Firmware tries this many edges for a patch in one unit of work.
const SCANNED_AT_ONCE: u32 = if LEAN { 16 } else { LONGEST_SCAN };

/// A kick under way.
#[derive(Clone, Copy)]
pub(super) struct Kick {
    /// Where it starts.
    node: City,
    split: Option<Split>,
}

impl Kick {
    /// Chooses a random node to disturb the tour near, and how.
    #[inline(always)]
    pub fn new<C: Costs, R: Rng>(state: &State<'_, C>, candidates: &Candidates<'_>, rng: &mut R) -> Self {
        let mut node = 0;
        let mut longest = Energy::MIN;
        for _ in 0..1 << below(rng, MOST_SAMPLED_BITS + 1) {
            let rival = below(rng, state.ring.len()) as City;
            let next = state.ring.neighbour(rival, true);
            let length = if state.graph.is_fixed(rival, next) { Energy::MIN + 1 } else { state.edge(rival, next) };
            if length > longest {
                node = rival;
                longest = length;
            }
        }
        let split = if below(rng, SPLIT_ONE_IN) == 0 { Split::choose(state, candidates, node, rng) } else { None };
        Self { node, split }
    }

    /// One unit of work. The last makes the kick, and returns the change in length.
    #[inline(always)]
    pub fn advance<C: Costs, R: Rng>(
        &mut self,
        state: &mut State<'_, C>,
        candidates: &Candidates<'_>,
        rng: &mut R,
    ) -> Option<Energy> {
        if let Some(split) = &mut self.split {
            if split.unscanned != 0 {
                split.scan(state, candidates, rng);
                return None;
            }
            if let Some(delta) = split.patch(state) {
                return Some(delta);
            }
        }

        let (cuts, count) = random_walk(state, candidates, self.node, rng);
        // Two cuts make a plain reversal, which would run an asymmetric route backwards.
        Some(if count < 2 + usize::from(state.graph.shift) { 0 } else { bridge(state, cuts, count) })
    }
}

/// Makes an exchange, and returns the change in length.
fn exchange<C: Costs>(state: &mut State<'_, C>, [a, b, c, d]: [City; 4]) -> Energy {
    if b == c || a == d {
        return 0;
    }
    let delta = state.graph.cost(a, c) + state.graph.cost(b, d) - state.edge(a, b) - state.edge(c, d);
    state.exchange([a, b, c, d]);
    delta
}

/// Puts the segments between the first `count` of `cuts` in the opposite order: with four, a double bridge.
///
/// ```text
/// before   ... 0 | A ... 1 | B ... 2 | C ... 3 | ...
/// after    ... 0 | C ... 3 | B ... 2 | A ... 1 | ...
/// ```
fn bridge<C: Costs>(state: &mut State<'_, C>, cuts: [City; 4], count: usize) -> Energy {
    let after = cuts.map(|node| state.ring.neighbour(node, true));
    let last = count - 1;
    let mut delta = exchange(state, [cuts[0], after[0], cuts.at(last), after.at(last)]);
    if count > 2 {
        // Each segment is now backwards; turn them round one by one.
        let mut before = cuts[0];
        for segment in (0..last).rev() {
            let beyond = if segment == 0 { after.at(last) } else { cuts.at(segment) };
            delta += exchange(state, [before, cuts.at(segment + 1), after.at(segment), beyond]);
            before = cuts.at(segment + 1);
        }
    }
    delta
}

/// A kick that splits the tour in two, and joins the cycles where that is cheap,
/// however far away. This changes the tour's overall shape, which nearby cuts seldom do.
///
/// ```text
/// tour    ... a | a' ... c | c' ... b | b' ... d | d' ...        a' is the node after a
/// split   adds a b' and b a', which leaves the cycle a' ... b apart from the rest
/// patch   adds c d' and d c', a double bridge; or c d and c' d', which reverses a segment too
/// ```
#[derive(Clone, Copy)]
struct Split {
    /// The smaller cycle runs from after `a` to `b`.
    a: City,
    b: City,
    /// The next node of that cycle to try a patch after, and how many are left.
    next: City,
    unscanned: u16,
    best: Option<Patch>,
    cheapest: Energy,
}

/// Where two cycles are joined: after `c` in the smaller, and after `d` in the larger.
#[derive(Clone, Copy)]
struct Patch {
    c: City,
    d: City,
    reverses: bool,
}

impl Split {
    /// A split that adds a candidate edge beside `node`.
    #[inline(always)]
    fn choose<C: Costs, R: Rng>(
        state: &State<'_, C>,
        candidates: &Candidates<'_>,
        node: City,
        rng: &mut R,
    ) -> Option<Self> {
        let (ring, graph) = (&state.ring, &state.graph);
        let next = |node: City| ring.neighbour(node, true);

        let rank = below(rng, CANDIDATES as u32) as usize;
        let is_before = rng.next_u32() & 1 == 0;
        let near = candidates.node(if is_before { node } else { next(node) }, rank);
        if near == NONE {
            return None;
        }
        let other = if is_before { ring.neighbour(near, false) } else { near };

        let [a, b] = if 2 * ring.steps(node, other) <= ring.len() { [node, other] } else { [other, node] };
        let size = ring.steps(a, b);
        if size < SMALLEST_CYCLE || graph.is_fixed(a, next(a)) || graph.is_fixed(b, next(b)) {
            return None;
        }
        let unscanned = (size - 1).min(LONGEST_SCAN) as u16;
        Some(Self { a, b, next: next(a), unscanned, best: None, cheapest: Energy::MAX })
    }

    /// Looks further for about the cheapest way to join the cycles by a candidate edge.
    #[inline(always)]
    fn scan<C: Costs, R: Rng>(&mut self, state: &State<'_, C>, candidates: &Candidates<'_>, rng: &mut R) {
        let (ring, graph, b) = (&state.ring, &state.graph, self.b);
        let outside = ring.len() - ring.steps(self.a, b) - 1;
        let is_outside = |node: City| ring.steps(b, node).wrapping_sub(1) < outside;

        for _ in 0..SCANNED_AT_ONCE.min(self.unscanned.into()) {
            let (c, after) = (self.next, ring.neighbour(self.next, true));
            self.next = after;
            self.unscanned -= 1;
            for rank in 0..CANDIDATES {
                let near = candidates.node(c, rank);
                if near == NONE || !is_outside(near) || graph.is_fixed(c, after) {
                    continue;
                }
                let added = candidates.within(graph, c, rank, Energy::MAX).map_or(0, |(_, cost)| cost);
                let begun = added - state.edge(c, after);
                for reverses in (0..2).map(|side| side == 1) {
                    let far = ring.neighbour(near, reverses);
                    let d = if reverses { near } else { far };
                    let cost = begun + graph.cost(after, far) - state.edge(near, far);
                    // Overlooking half of the patches keeps the same split from always giving the same kick.
                    if cost < self.cheapest && is_outside(d) && !graph.is_fixed(near, far) && below(rng, 2) == 0 {
                        self.best = Some(Patch { c, d, reverses });
                        self.cheapest = cost;
                    }
                }
            }
        }
    }

    /// Makes the split and its best patch, if there is one, and returns the change in length.
    #[inline(always)]
    fn patch<C: Costs>(&self, state: &mut State<'_, C>) -> Option<Energy> {
        let (Self { a, b, .. }, Patch { c, d, reverses }) = (*self, self.best?);
        if !reverses {
            return Some(bridge(state, [a, c, b, d], 4));
        }
        let next = |node: City| state.ring.neighbour(node, true);
        let [first, second] = [[c, next(c), d, next(d)], [a, next(a), next(b), b]];
        Some(exchange(state, first) + exchange(state, second))
    }
}

/// Up to four nodes near `node`, in tour order, each followed by an edge that is not fixed.
fn random_walk<C: Costs, R: Rng>(
    state: &State<'_, C>,
    candidates: &Candidates<'_>,
    mut node: City,
    rng: &mut R,
) -> ([City; 4], usize) {
    let ring = &state.ring;
    let origin = node;
    let place = |node: City| ring.steps(origin, node);
    let stride = SHORTEST_WALK << below(rng, 4);
    let (mut cuts, mut count) = ([node; 4], 0usize);
    for _ in 0..WALKS {
        // Some edge is free, or the search would not have begun.
        while state.graph.is_fixed(node, ring.neighbour(node, true)) {
            node = ring.neighbour(node, true);
        }
        if !holds(cuts.part(0, count), node) {
            cuts.put(count, node);
            for index in (0..count).rev() {
                if place(cuts.at(index)) > place(cuts.at(index + 1)) {
                    cuts.exchange(index, index + 1);
                }
            }
            count += 1;
            if count == 4 {
                break;
            }
        }
        // A walk over candidates and tour edges; the latter lead out of a knot of duplicates.
        for _ in 0..stride {
            let choice = below(rng, CANDIDATES as u32 + 2) as usize;
            let next = if choice < CANDIDATES { candidates.node(node, choice) } else { NONE };
            node = if next == NONE { ring.neighbour(node, choice & 1 == 0) } else { next };
        }
    }
    (cuts, count)
}
