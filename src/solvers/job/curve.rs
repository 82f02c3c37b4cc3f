//! A quick first order for a large job: each group along Hilbert's curve.

use super::endpoints::Endpoints;
use super::model::Visit;
use crate::solvers::tour::Costs;
use crate::workspace::Cells;

/// The curve passes through a square of two to this power cells a side.
const SIDE_BITS: u32 = 16;

/// How far along the curve a cell lies.
fn distance([mut x, mut y]: [u32; 2]) -> u32 {
    let mut distance = 0;
    for bit in (0..SIDE_BITS).rev() {
        let (right, up) = (x >> bit & 1, y >> bit & 1);
        distance = distance << 2 | ((3 * right) ^ up);
        // The lower quadrants hold the curve mirrored in a diagonal.
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
    }
    distance
}

impl<C: Costs> Endpoints<'_, C> {
    /// Writes that order to `visits`, with a word of `scratch` for each. Without positions it is the order given.
    pub fn follow_curve(&self, visits: &mut [Visit], scratch: &mut [u64]) {
        let shift = (u32::BITS - self.horizon().leading_zeros()).saturating_sub(SIDE_BITS);
        for (key, item) in scratch.iter_mut().zip(0..) {
            let [x, y, _] = self.position(self.of(item).start).unwrap_or_default();
            *key = u64::from(distance([x, y].map(|at| at as u32 >> shift))) << 32 | u64::from(item);
        }
        for places in (1..=self.groups).map(|group| self.places(group)) {
            scratch.part_mut(places.start, places.end).sort_unstable();
        }
        visits.iter_mut().zip(scratch).for_each(|(visit, key)| *visit = Visit { item: *key as u32, entry: 0 });
    }
}
