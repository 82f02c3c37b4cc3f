//! The kick: a double bridge, which no sequential move can undo.

use super::candidates::{CANDIDATES, Candidates, holds};
use super::state::{TourState, pick};
use crate::Energy;
use crate::LEAN;
use crate::solvers::tour::{City, Costs, NONE};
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
/// In one unit of work, firmware samples this many edges for the start, or tries that many for a patch.
const SAMPLED_AT_ONCE: u8 = if LEAN { 32 } else { 1 << MOST_SAMPLED_BITS };
const SCANNED_AT_ONCE: u32 = if LEAN { 1 } else { LONGEST_SCAN };

/// Firmware has one copy of this for all the draws of a kick.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
fn below(rng: &mut impl Rng, bound: u32) -> u32 {
    if !LEAN {
        return crate::random::below(rng, bound);
    }
    // The same without a 64-bit product, since no bound here has more than 16 bits.
    let bits = rng.next_u32();
    ((bits >> 16) * bound + (((bits & 0xffff) * bound) >> 16)) >> 16
}

// The exchanges of each kick, for `pick`. Digits 0 to 3 are the nodes that it cuts after, and 4 to 7 the next ones.
const REVERSAL: &[u16] = &[0x0415];
const SEGMENT_SWAP: &[u16] = &[0x0426, 0x0251, 0x2146];
/// It reverses three segments together, and then turns them round one by one.
///
/// ```text
/// before   ... 0 | 4 ... 1 | 5 ... 2 | 6 ... 3 | 7 ...
/// after    ... 0 | 6 ... 3 | 5 ... 2 | 4 ... 1 | 7 ...
/// ```
const DOUBLE_BRIDGE: &[u16] = &[0x0437, 0x0362, 0x3251, 0x2147];
/// The patch of a split that adds `c d` and `c' d'`.
const TWISTED_BRIDGE: &[u16] = &[0x1537, 0x0462];

/// A kick under way. Most cut the tour at a few nodes near one another. A *split* parts it in two instead, and joins
/// the cycles where that is cheap, however far away. That changes the tour's overall shape, which nearby cuts seldom do.
///
/// ```text
/// tour    ... a | a' ... c | c' ... b | b' ... d | d' ...        a' is the node after a
/// split   adds a b' and b a', which leaves the cycle a' ... b apart from the rest
/// patch   adds c d' and d c', a double bridge; or c d and c' d', which reverses a segment too
/// ```
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Kick {
    /// The nodes to cut after, in tour order. For a split they are `a`, `c`, `b` and `d`.
    cuts: [City; 4],
    /// Where it starts.
    node: City,
    /// The next node of the smaller cycle to try a patch after, and how many are left.
    next: City,
    unscanned: u16,
    /// How many edges are left to sample for the start.
    unsampled: u8,
    is_patched: bool,
    reverses: bool,
    /// While it samples, the length of the longest edge. Then the change in length: during a scan from the best patch, and afterwards from the kick and its repair so far.
    pub delta: Energy,
}

impl Kick {
    #[inline(always)]
    pub fn begin(&mut self, rng: &mut impl Rng) {
        self.unsampled = 1 << below(rng, MOST_SAMPLED_BITS + 1);
        self.delta = Energy::MIN;
    }

    /// Chooses a random node to disturb the tour near, and how.
    #[inline(always)]
    fn sample<C: Costs>(&mut self, state: &TourState<'_, C>, candidates: &Candidates<'_>, rng: &mut impl Rng) {
        for _ in 0..SAMPLED_AT_ONCE.min(self.unsampled) {
            self.unsampled -= 1;
            let rival = below(rng, state.ring.len()) as City;
            let next = state.next(rival);
            let length = if state.graph.is_fixed(rival, next) { Energy::MIN + 1 } else { state.edge(rival, next) };
            if length > self.delta {
                self.node = rival;
                self.delta = length;
            }
        }
        self.unscanned = 0;
        self.is_patched = false;
        if self.unsampled == 0 && below(rng, SPLIT_ONE_IN) == 0 {
            self.split(state, candidates, rng);
        }
    }

    /// One unit of work. Says whether it was the last, which makes the kick.
    #[inline(always)]
    pub fn advance<C: Costs>(
        &mut self,
        state: &mut TourState<'_, C>,
        candidates: &Candidates<'_>,
        rng: &mut impl Rng,
    ) -> bool {
        if self.unsampled != 0 {
            self.sample(state, candidates, rng);
            return false;
        } else if self.unscanned != 0 {
            self.scan(state, candidates, rng);
            return false;
        }
        let exchanges = if self.is_patched {
            if self.reverses { TWISTED_BRIDGE } else { DOUBLE_BRIDGE }
        } else {
            match self.walk(state, candidates, rng) {
                4 => DOUBLE_BRIDGE,
                3 => SEGMENT_SWAP,
                // It would run an asymmetric route backwards.
                2 if state.graph.shift == 0 => REVERSAL,
                _ => &[],
            }
        };
        self.delta = self.make(state, exchanges);
        true
    }

    /// Makes these exchanges, and returns the change in length.
    #[inline(always)]
    fn make<C: Costs>(&self, state: &mut TourState<'_, C>, exchanges: &[u16]) -> Energy {
        let mut named = [0; 8];
        for (index, &node) in self.cuts.iter().enumerate() {
            named.put(index, node);
            named.put(index + 4, state.next(node));
        }
        let mut delta = 0;
        for &numbers in exchanges {
            let nodes @ [a, b, c, d] = pick(&named, numbers);
            if b != c && a != d {
                // On a one-way route an edge that lasts only within the kick may cost more from one end than from the
                // other. Each is priced from the same end as it comes and goes.
                delta += state.swing(a, b, c) + state.graph.cost(b, d) - state.edge(c, d);
                state.exchange(&nodes);
            }
        }
        delta
    }

    /// Chooses a split that adds a candidate edge beside the first node, unless it would be a poor one.
    #[inline(always)]
    fn split<C: Costs>(&mut self, state: &TourState<'_, C>, candidates: &Candidates<'_>, rng: &mut impl Rng) {
        let (ring, node) = (&state.ring, self.node);
        let rank = below(rng, CANDIDATES as u32) as usize;
        let is_before = rng.next_u32() & 1 == 0;
        let near = candidates.node(if is_before { node } else { state.next(node) }, rank);
        if near == NONE {
            return;
        }
        let other = if is_before { ring.neighbour(near, false) } else { near };

        let [a, b] = if 2 * ring.steps(node, other) <= ring.len() { [node, other] } else { [other, node] };
        let size = ring.steps(a, b);
        if size >= SMALLEST_CYCLE && !state.is_fixed_after(a) && !state.is_fixed_after(b) {
            self.cuts[0] = a;
            self.cuts[2] = b;
            self.next = state.next(a);
            self.unscanned = (size - 1).min(LONGEST_SCAN) as u16;
        }
    }

    /// Looks further for about the cheapest way to join the cycles by a candidate edge.
    #[inline(always)]
    fn scan<C: Costs>(&mut self, state: &TourState<'_, C>, candidates: &Candidates<'_>, rng: &mut impl Rng) {
        let (ring, graph, [a, _, b, _]) = (&state.ring, &state.graph, self.cuts);
        let outside = ring.steps(b, a) - 1;
        let is_outside = |node: City| ring.steps(b, node).wrapping_sub(1) < outside;

        for _ in 0..SCANNED_AT_ONCE.min(self.unscanned.into()) {
            let (c, after) = (self.next, state.next(self.next));
            self.next = after;
            self.unscanned -= 1;
            for rank in 0..CANDIDATES {
                let near = candidates.node(c, rank);
                if near == NONE || !is_outside(near) || graph.is_fixed(c, after) {
                    continue;
                }
                let begun = state.swing(c, after, near);
                for side in 0..2u32 {
                    let reverses = side == 1;
                    let far = ring.neighbour(near, reverses);
                    let d = if reverses { near } else { far };
                    let cost = begun + state.swing(far, near, after);
                    let is_cheaper = !self.is_patched || cost < self.delta;
                    // Overlooking half of the patches keeps the same split from always giving the same kick.
                    if is_cheaper && is_outside(d) && !graph.is_fixed(near, far) && below(rng, 2) == 0 {
                        *self = Self { cuts: [a, c, b, d], is_patched: true, reverses, delta: cost, ..*self };
                    }
                }
            }
        }
    }

    /// Chooses up to four cuts near the first node, none at a fixed edge, and returns how many.
    #[inline(always)]
    fn walk<C: Costs>(&mut self, state: &TourState<'_, C>, candidates: &Candidates<'_>, rng: &mut impl Rng) -> usize {
        let (ring, origin) = (&state.ring, self.node);
        let stride = SHORTEST_WALK << below(rng, 4);
        let (mut node, mut count) = (origin, 0usize);
        for _ in 0..WALKS {
            // Some edge is free, or the search would not have begun.
            while state.is_fixed_after(node) {
                node = state.next(node);
            }
            let cuts = self.cuts.part_mut(0, count);
            if !holds(cuts, node) {
                let mut later = node;
                for cut in cuts {
                    if ring.steps(origin, *cut) > ring.steps(origin, later) {
                        core::mem::swap(cut, &mut later);
                    }
                }
                self.cuts.put(count, later);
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
        count
    }
}
