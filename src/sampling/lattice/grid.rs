//! What a sweep works on.

use super::bits::Bits;

/// How many independent lattices run side by side.
pub const REPLICAS: usize = 512;
/// Sites between redraws of the demons.
const REDRAW: u32 = 32;

pub(super) struct Grid<'a> {
    /// A set bit is spin down.
    pub sites: &'a mut [Bits],
    pub noise: &'a mut [Bits],
    pub size: usize,
    /// The chance that each bit of a demon is set, with 32 fractional bits.
    pub chances: [u32; 2],
    /// Of the demons that were looked at since the last reading, how many were odd and how many there were.
    pub demons: [u64; 2],
}

impl Grid<'_> {
    /// The sites between redraws. A small lattice needs them closer together to forget its past within a sweep or two.
    #[inline(always)]
    pub fn redraw(&self) -> u32 {
        REDRAW.min(self.size as u32)
    }

    /// Looks at the demons, given their low bits.
    #[inline(always)]
    pub fn count_demons(&mut self, odd: &Bits) {
        self.demons[0] += odd.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
        self.demons[1] += REPLICAS as u64;
    }
}
