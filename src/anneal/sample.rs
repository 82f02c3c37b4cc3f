//! A first guess at temperatures for a problem that offers none, from moves priced but not made.

use crate::fixed::{halve, log2};
use crate::{Energy, Fixed, Temperatures};

/// A typical move counts as at most two to this power, which leaves a level room for a rule's gain.
const MOST_BITS: u32 = 44;

/// The sizes of sampled moves. Bit lengths are averaged, and not the sizes themselves, so that a
/// few huge penalties do not swamp the rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    total_bits: u16,
    /// The fewest bits of any, inverted, so that an empty sample is all zeros.
    inverse_fewest: u8,
    moves: u8,
    tried: u8,
    /// For the levels that follow the search: how many chains in a row were far too cold, or minus that if too hot.
    pub streak: i8,
    /// And how many uphill moves have passed in this chain.
    pub rises: u16,
}

impl Sample {
    pub const EMPTY: Self = Self { total_bits: 0, inverse_fewest: 0, moves: 0, tried: 0, streak: 0, rises: 0 };
    /// More moves would steady the guess, and take from a small budget.
    const WANTED: u8 = 64;

    pub fn add(&mut self, delta: Energy) {
        self.tried += 1;
        if delta != 0 {
            let bits = (log2(delta.unsigned_abs()) >> 16) as u8;
            self.total_bits += u16::from(bits);
            self.inverse_fewest = self.inverse_fewest.max(!bits);
            self.moves += 1;
        }
    }

    pub fn is_complete(&self) -> bool {
        self.moves == Self::WANTED || self.tried == u8::MAX
    }

    /// From about half a typical move down to a small part of the smallest.
    pub fn temperatures(&self) -> Temperatures {
        // The mean, by counting down, which takes less flash than a division.
        let mut typical = MOST_BITS;
        while typical * u32::from(self.moves.max(1)) > self.total_bits.into() {
            typical -= 1;
        }
        let smallest = typical.min((!self.inverse_fewest).into());
        let power = |bits: u32| Fixed(halve(1 << (MOST_BITS + 16), (MOST_BITS - bits) << 16));
        let hot = power(typical);
        Temperatures { hot, steady: Fixed(hot.0 >> 2), cold: Fixed(power(smallest).0 >> 4) }
    }
}
