//! Where the replicas' demons get their energy.
//!
//! Every [`REFILL`] sites, all 64 demons are refilled by one load from a random place in a table of
//! exponential variates, so no replica draws a random number of its own.

use crate::LEAN;
use crate::random::exponential;

pub(super) const REPLICAS: usize = 64;
/// How many are swept or measured in a unit of work.
pub(super) const AT_ONCE: usize = if LEAN { 1 } else { REPLICAS };
/// Sites between refills. With at most this many, a 32-bit demon cannot overflow.
pub(super) const REFILL: usize = 4;
const TABLE_BITS: u32 = 10;
/// A load may start at any of the first `2^TABLE_BITS` places.
pub(super) const TABLE: usize = (1 << TABLE_BITS) + REPLICAS;
/// The fractional bits of a variate.
pub(super) const VARIATE_BITS: u32 = 12;

/// Evenly spaced quantiles of the exponential distribution, shuffled.
pub(super) static VARIATES: [u16; TABLE] = {
    // Multiplying by an odd number and folding down are both one-to-one on ten bits.
    const fn mix(rank: u32, odd: u32) -> u32 {
        let product = (rank * odd + 1) % (1 << TABLE_BITS);
        product ^ product >> 5
    }
    let mut variates = [0; TABLE];
    let mut place = 0;
    while place < TABLE {
        let rank = mix(mix(mix(place as u32, 0x2b5), 0x1e7), 0x36d);
        variates[place] = (exponential((2 * rank + 1) << (31 - TABLE_BITS)) >> (16 - VARIATE_BITS)) as u16;
        place += 1;
    }
    variates
};

/// The places in the table that the refills of one sweep read from.
#[derive(Clone, Copy)]
pub(super) struct Refills(pub u32);

impl Refills {
    #[inline(always)]
    pub fn next(&mut self) -> usize {
        self.0 = self.0.wrapping_mul(0x9376_5d25).wrapping_add(0x3c6e_f35f);
        (self.0 >> (32 - TABLE_BITS)) as usize
    }
}
