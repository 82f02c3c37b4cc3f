//! Refusing most 2-opt moves for the price of two costs instead of four.
//!
//! The legs that a move would remove are in the tour, so a *ceiling* on each can be kept: one byte, at most a quarter
//! too high. A city's index leaves that byte free in each slot of the best order, so it takes no workspace.

use super::{CITY_BITS, Order, reverse_in_runs};
use crate::solvers::tour::points::least_cost;
use crate::solvers::tour::{City, Costs};
use crate::workspace::Cells;
use crate::{Energy, MAX_ENERGY};

const SHIFT: u32 = CITY_BITS.count_ones();

/// What each byte stands for: four steps to a doubling.
const CEILINGS: [Energy; 256] = {
    let mut ceilings = [MAX_ENERGY; 256];
    let mut byte = 0;
    while 1 << (byte / 4) < MAX_ENERGY {
        ceilings[byte] = ((4 + byte as Energy % 4) << (byte / 4) >> 2) - 1;
        byte += 1;
    }
    ceilings
};

impl<C: Costs> Order<'_, C> {
    pub(super) fn has_sieve(&self) -> bool {
        self.is_lazy && self.len() >= 4
    }

    /// Notes the ceiling of the leg that leaves `slot`.
    pub(super) fn note_leg(&mut self, slot: u32) {
        let (city, next) = self.edge(slot);
        let cost = self.cost(city, next).min(MAX_ENERGY);
        let byte = CEILINGS.partition_point(|&ceiling| ceiling < cost) as City;
        self.best.update(slot, |entry| entry & CITY_BITS | byte << SHIFT);
    }

    /// Brings the ceilings up to date, once the cities after slot `first` up to slot `last` are reversed.
    pub(super) fn reverse_legs(&mut self, first: u32, last: u32) {
        reverse_in_runs(self.best, first, self.wrap(last + self.len() - 1), |a, b| {
            let difference = (*a ^ *b) & !CITY_BITS;
            *a ^= difference;
            *b ^= difference;
        });
        self.note_leg(first);
        self.note_leg(last);
    }

    /// Passes over the moves from `draw` that are surely above `demon`, up to `most`. Returns how many, and the next.
    // Out of line, the compiler knows that nothing else points to the generator, and keeps it in registers.
    #[inline(never)]
    pub(super) fn sieve<R>(
        &self,
        rng: &mut R,
        demon: Energy,
        most: u32,
        draw: impl Fn(&mut R) -> [u32; 2],
    ) -> (u32, [u32; 2]) {
        // With one length for all three, one test of a slot serves them all. A move at the last slot is let through.
        let Some((_, nexts)) = self.cities.split_first() else { return (0, draw(rng)) };
        let Some(entries) = self.best.get(..nexts.len()) else { return (0, draw(rng)) };
        let leg = |slot: u32| {
            let slot = slot as usize;
            Some((*nexts.get(slot)?, self.cities.at(slot), CEILINGS.at(entries.at(slot) >> SHIFT)))
        };
        let plane = self.costs.plane();
        let least = |from: City, to: City| least_cost(plane, from, to).unwrap_or_else(|| self.cost(from, to));
        let is_refused = |[first, second]: [u32; 2]| {
            let (Some((b, a, ab)), Some((d, c, cd))) = (leg(first), leg(second)) else { return false };
            least(a, c) + least(b, d) - ab - cd > demon
        };
        let mut left = most;
        loop {
            let slots = draw(rng);
            if left == 0 || !is_refused(slots) {
                return (most - left, slots);
            }
            left -= 1;
        }
    }
}
