//! The upper level of a large tour: ranges of the node array, each read forwards or backwards.
//!
//! A reversal splits at most two blocks and relinks those between. When the spare blocks run out,
//! the array is rewritten in tour order, which costs `O(n)` once in `O(√n)` reversals.

use crate::solvers::tour::{City, wide};
use crate::workspace::{Cells, Plain, Workspace, words};

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Block {
    /// The slots of the first and the last node in tour order; descending in a reversed block.
    ends: [u32; 2],
    /// The previous and the next block.
    links: [u16; 2],
    /// The rank of the first node.
    rank: u32,
}

#[allow(unsafe_code)]
// SAFETY: integers only, and their sizes add up to the struct's.
unsafe impl Plain for Block {}

impl Block {
    fn len(&self) -> u32 {
        self.ends[0].abs_diff(self.ends[1]) + 1
    }

    /// The slot after `slot` in tour order if `forward`, and else the one before.
    #[inline(always)]
    fn beside(&self, slot: u32, forward: bool) -> u32 {
        if (self.ends[0] < self.ends[1]) == forward { slot + 1 } else { slot - 1 }
    }
}

pub(super) struct Blocks<'a> {
    blocks: &'a mut [Block],
    /// The block of each node.
    homes: &'a mut [u16],
    scratch: &'a mut [City],
    used: u16,
}

impl<'a> Blocks<'a> {
    const fn capacity(nodes: usize) -> usize {
        let capacity = 3 * nodes.isqrt();
        if capacity < 1 << 16 { capacity } else { 0xffff }
    }

    pub const fn words(nodes: usize) -> usize {
        words::<Block>(Self::capacity(nodes)) + words::<u16>(nodes) + words::<City>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        let blocks = workspace.take(Self::capacity(nodes));
        Self { blocks, homes: workspace.take(nodes), scratch: workspace.take(nodes), used: 0 }
    }

    /// Cuts `order` into equal blocks, leaving most of the blocks spare.
    pub fn reset(&mut self, order: &[City]) {
        let size = (4 * order.len().isqrt()).max(1);
        self.used = order.len().div_ceil(size) as u16;
        for (nodes, block) in order.chunks(size).zip(0..self.used) {
            let first = (usize::from(block) * size) as u32;
            let links =
                [block.checked_sub(1).unwrap_or(self.used - 1), if block + 1 == self.used { 0 } else { block + 1 }];
            self.blocks.put(block, Block { ends: [first, first + nodes.len() as u32 - 1], links, rank: first });
            nodes.iter().for_each(|&node| self.homes.put(node, block));
        }
    }

    #[inline(always)]
    fn wrap(&self, rank: u32) -> u32 {
        rank.min(rank.wrapping_sub(self.homes.len() as u32))
    }

    #[inline(always)]
    pub fn rank(&self, node: City, slot: u32) -> u32 {
        let block = self.blocks.at(self.homes.at(node));
        self.wrap(block.rank + slot.abs_diff(block.ends[0]))
    }

    /// The slot of the neighbour of `node`, which is at `slot`.
    #[inline(always)]
    pub fn step(&self, node: City, slot: u32, forward: bool) -> u32 {
        let (block, side) = (self.blocks.at(self.homes.at(node)), usize::from(forward));
        if slot == block.ends.at(side) {
            return self.blocks.at(block.links.at(side)).ends.at(1 - side);
        }
        block.beside(slot, forward)
    }

    /// Whether a segment lies within one block, given that it is as long as its slots are apart.
    pub fn holds(&self, first: City, last: City, contiguous: bool) -> bool {
        contiguous && self.homes.at(first) == self.homes.at(last)
    }

    /// Makes `node` the last of its block if `forward`, and else the first.
    fn split(&mut self, order: &[City], node: City, slot: u32, forward: bool) {
        let home = self.homes.at(node);
        let old = self.blocks.at(home);
        if slot == old.ends.at(usize::from(forward)) {
            return;
        }
        let beside = old.beside(slot, forward);
        let (before, after) = if forward { (slot, beside) } else { (beside, slot) };
        let head = Block { ends: [old.ends[0], before], ..old };
        let tail = Block { ends: [after, old.ends[1]], rank: self.wrap(old.rank + head.len()), ..old };
        // The shorter part moves to a new block.
        let side = usize::from(tail.len() < head.len());
        let (mut moved, mut kept) = if side == 1 { (tail, head) } else { (head, tail) };
        let new = self.used;
        self.used += 1;
        moved.links.put(1 - side, home);
        kept.links.put(side, new);
        self.blocks.put(home, kept);
        self.blocks.put(new, moved);
        self.relink(old.links.at(side), 1 - side, new);
        let low = moved.ends[0].min(moved.ends[1]) as usize;
        order.part(low, low + moved.len() as usize).iter().for_each(|&node| self.homes.put(node, new));
    }

    fn relink(&mut self, block: u16, side: usize, to: u16) {
        self.blocks.update(block, |mut block| {
            block.links.put(side, to);
            block
        });
    }

    /// Rewrites the array in tour order.
    fn flatten(&mut self, order: &mut [City], slots: &mut [City]) {
        let (mut block, mut filled) = (self.blocks.at(0usize), 0);
        while filled < order.len() {
            let (low, len) = (block.ends[0].min(block.ends[1]) as usize, block.len() as usize);
            let target = self.scratch.part_mut(filled, filled + len);
            target.copy_from(order.part(low, low + len));
            if block.ends[0] > block.ends[1] {
                target.reverse();
            }
            (block, filled) = (self.blocks.at(block.links[1]), filled + len);
        }
        order.copy_from(self.scratch);
        order.iter().zip(0..).for_each(|(&node, slot)| slots.put(node, slot));
        self.reset(order);
    }

    /// Reverses the segment that runs forward from `first` to `last`, which is not the whole tour.
    pub fn reverse(&mut self, order: &mut [City], slots: &mut [City], first: City, last: City) {
        if usize::from(self.used) + 2 > self.blocks.len() {
            self.flatten(order, slots);
        }
        self.split(order, first, wide(slots.at(first)), false);
        self.split(order, last, wide(slots.at(last)), true);
        let (head, tail) = (self.homes.at(first), self.homes.at(last));
        let (before, after) = (self.blocks.at(head).links[0], self.blocks.at(tail).links[1]);
        let (mut index, mut rank) = (tail, self.blocks.at(head).rank);
        while index != before {
            let Block { ends, links, .. } = self.blocks.at(index);
            let block = Block { ends: [ends[1], ends[0]], links: [links[1], links[0]], rank };
            self.blocks.put(index, block);
            (index, rank) = (links[0], self.wrap(rank + block.len()));
        }
        self.relink(tail, 0, before);
        self.relink(before, 1, tail);
        self.relink(head, 1, after);
        self.relink(after, 0, head);
    }
}
