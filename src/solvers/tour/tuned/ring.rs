//! The current tour: who is next, who lies between, and reversing a segment.

use super::blocks::Blocks;
use crate::LEAN;
use crate::solvers::tour::{City, wide};
use crate::workspace::{Cells, Workspace, words};

/// From this many nodes on, reversals go through [`Blocks`], which makes them shorter and every look-up dearer.
const LARGE: usize = 12_000;

/// An array of nodes and its inverse. On a large tour a list of blocks lies over the array and
/// makes a reversal cost `O(√n)`; the answers are the same with or without it.
pub(crate) struct Ring<'a> {
    pub order: &'a mut [City],
    pub slots: &'a mut [City],
    /// Firmware has none, and no room for them.
    blocks: [Option<Blocks<'a>>; !LEAN as usize],
}

impl<'a> Ring<'a> {
    const fn is_large(nodes: usize) -> bool {
        !LEAN && nodes >= LARGE
    }

    pub const fn words(nodes: usize) -> usize {
        2 * words::<City>(nodes) + if Self::is_large(nodes) { Blocks::words(nodes) } else { 0 }
    }

    #[inline(always)]
    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self::with_blocks(nodes, Self::is_large(nodes), workspace)
    }

    #[inline(always)]
    fn with_blocks(nodes: usize, large: bool, workspace: &mut Workspace<'a>) -> Self {
        let blocks = core::array::from_fn(|_| large.then(|| Blocks::new(nodes, workspace)));
        Self { order: workspace.take(nodes), slots: workspace.take(nodes), blocks }
    }

    #[inline(always)]
    fn blocks(&self) -> Option<&Blocks<'a>> {
        self.blocks.first()?.as_ref()
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.order.len() as u32
    }

    /// Takes `order`, which the caller has rewritten, as the tour.
    pub fn reindex(&mut self) {
        self.order.iter().zip(0..).for_each(|(&node, slot)| self.slots.put(node, slot));
        if let Some(Some(blocks)) = self.blocks.first_mut() {
            blocks.reset(self.order);
        }
    }

    /// The node's place in the tour. Only differences, modulo the length, have a meaning.
    #[inline(always)]
    pub fn rank(&self, node: City) -> u32 {
        let slot = wide(self.slots.at(node));
        self.blocks().map_or(slot, |blocks| blocks.rank(node, slot))
    }

    /// The steps forward from rank `from` to rank `to`.
    #[inline(always)]
    pub fn span(&self, from: u32, to: u32) -> u32 {
        let difference = to.wrapping_sub(from);
        difference.min(difference.wrapping_add(self.len()))
    }

    /// The steps forward from one node to another.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn steps(&self, from: City, to: City) -> u32 {
        self.span(self.rank(from), self.rank(to))
    }

    /// The node after `node` if `forward`, and else the one before.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn neighbour(&self, node: City, forward: bool) -> City {
        let slot = wide(self.slots.at(node));
        self.order.at(match self.blocks() {
            Some(blocks) => blocks.step(node, slot, forward),
            None => self.span(if forward { self.len() - 1 } else { 1 }, slot),
        })
    }

    pub fn neighbours(&self, node: City) -> [City; 2] {
        [self.neighbour(node, false), self.neighbour(node, true)]
    }

    /// Replaces edges `a b` and `c d`, which point the same way round the tour, by `a c` and `b d`.
    /// This is a 2-opt move, which reverses the shorter side:
    ///
    /// ```text
    /// ... a | b ... c | d ...    becomes    ... a | c ... b | d ...
    /// ```
    #[cfg_attr(target_os = "none", inline(always))]
    pub fn exchange(&mut self, [a, b, c, d]: [City; 4]) {
        let [a, b, c, d] = if self.neighbour(a, true) == b { [a, b, c, d] } else { [d, c, b, a] };
        let inside = self.steps(b, c) + 1;
        let outside = self.len() - inside;
        let (first, last, count) = if inside <= outside { (b, c, inside) } else { (d, a, outside) };
        let (mut low, mut high) = (wide(self.slots.at(first)), wide(self.slots.at(last)));
        if let Some(Some(blocks)) = self.blocks.first_mut() {
            if !blocks.holds(first, last, low.abs_diff(high) + 1 == count) {
                return blocks.reverse(self.order, self.slots, first, last);
            }
            (low, high) = (low.min(high), low.max(high));
        }
        // In runs that do not wrap round the end of the array. Firmware saves the flash for finding those.
        let mut pairs = count / 2;
        while pairs > 0 {
            let run = if LEAN { 1 } else { pairs.min(self.len() - low).min(high + 1) };
            for step in 0..run {
                let at = |slot: u32| self.order.get(slot as usize).copied();
                let (Some(left), Some(right)) = (at(low + step), at(high - step)) else { return };
                self.order.put(low + step, right);
                self.order.put(high - step, left);
                self.slots.put(right, (low + step) as City);
                self.slots.put(left, (high - step) as City);
            }
            (low, high, pairs) = (self.span(self.len() - run, low), self.span(run, high), pairs - run);
        }
    }
}

// Firmware has no blocks.
#[cfg(all(test, not(feature = "lean")))]
mod tests {
    use super::*;
    use crate::random::{below, seeded};

    #[test]
    fn blocks_give_the_answers_of_the_plain_array() {
        const NODES: usize = 200;
        let mut buffers = [[0; 2000]; 2];
        let mut large = false;
        let mut rings = buffers.each_mut().map(|buffer| {
            large = !large;
            let mut ring = Ring::with_blocks(NODES, large, &mut Workspace::new(buffer, 2000).unwrap());
            ring.order.iter_mut().zip(0..).for_each(|(node, index)| *node = index);
            ring.reindex();
            ring
        });
        let mut rng = seeded(1);
        for round in 0..3000 {
            let (a, forward) = (below(&mut rng, NODES as u32), round % 3 == 0);
            let steps = 2 + below(&mut rng, if round % 2 == 0 { 5 } else { NODES as u32 - 3 });
            let c = (0..steps).fold(a, |node, _| rings[1].neighbour(node, forward));
            let edges = [a, rings[1].neighbour(a, forward), c, rings[1].neighbour(c, forward)];
            rings.iter_mut().for_each(|ring| ring.exchange(edges));
            assert!(rings[1].neighbours(a).contains(&c));
            for node in 0..NODES as City {
                let [blocked, plain] = rings.each_ref().map(|r| (r.neighbours(node), r.span(r.rank(0), r.rank(node))));
                assert_eq!(blocked, plain, "round {round}");
            }
        }
    }
}
