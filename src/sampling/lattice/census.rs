//! Counting, for each replica, the spins that are down and the bonds that are broken.

use super::bits::{Bits, Wide};
use super::grid::REPLICAS;
use crate::workspace::Cells;

/// The totals of one replica.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Observation {
    /// `-Σ s_i s_j` over neighbours.
    pub energy: i32,
    /// `Σ s_i`.
    pub magnetization: i32,
}

const LEVELS: usize = 24;

/// A carry-save counter. Level `l` has a sum and, while bit `l` of `added` is set, a term that waits
/// for a partner; both weigh `2^l`. That makes one adder a term.
pub(super) struct Counter<'a> {
    levels: &'a mut [Bits],
    added: u32,
}

impl<'a> Counter<'a> {
    pub const ROOM: usize = 2 * LEVELS;

    #[inline(always)]
    fn new(levels: &'a mut [Bits]) -> Self {
        levels.fill([0; 8]);
        Self { levels, added: 0 }
    }

    #[inline(always)]
    fn add(&mut self, mut term: Bits) {
        let full = self.added.trailing_ones() as usize;
        for level in 0..full {
            let (sum, carry) = term.add(self.levels.at(2 * level), self.levels.at(2 * level + 1));
            self.levels.put(2 * level, sum);
            self.levels.put(2 * level + 1, [0; 8]);
            term = carry;
        }
        self.levels.put(2 * full + 1, term);
        self.added += 1;
    }

    /// The sum for one replica if a clear bit counts as 1 and a set bit as -1.
    #[inline(always)]
    fn balance(&self, replica: usize) -> i32 {
        let used = self.levels.part(0, 2 * (32 - self.added.leading_zeros() as usize));
        let bit = |(index, bits): (usize, &Bits)| ((bits.at(replica / 64) >> (replica % 64) & 1) as i32) << (index / 2);
        self.added as i32 - 2 * used.iter().enumerate().map(bit).sum::<i32>()
    }
}

pub(super) fn count(sites: &[Bits], size: usize, scratch: &mut [Bits], observations: &mut [Observation; REPLICAS]) {
    let mut down = Counter::new(scratch);
    for &site in sites {
        down.add(site);
    }
    observations.iter_mut().enumerate().for_each(|(replica, seen)| seen.magnetization = down.balance(replica));

    let (mut broken, mut above) = (Counter::new(scratch), size - 1);
    for y in 0..size {
        let mut left = size - 1;
        for x in 0..size {
            broken.add(sites.at(y * size + x).xor(sites.at(y * size + left)));
            broken.add(sites.at(y * size + x).xor(sites.at(above * size + x)));
            left = x;
        }
        above = y;
    }
    observations.iter_mut().enumerate().for_each(|(replica, seen)| seen.energy = -broken.balance(replica));
}
