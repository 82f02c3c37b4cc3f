//! The powers of two that turn the tables into integers.

use super::matrices::Matrices;
use crate::Error;
use crate::bookmark::Bookmark;
use crate::octaves::{Sizes, octave};
use crate::solvers::tour::costs::is_symmetric;

/// No cost is above two to this power, which leaves room for doubling it and for differences.
const COST_BITS: i32 = 56;

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    pub flows: i32,
    pub distances: i32,
    /// Whether no change in cost needs more than 32 bits.
    pub is_narrow: bool,
    /// Whether no entry is rounded.
    pub is_exact: bool,
    /// Whether some entry is all but lost.
    pub is_imprecise: bool,
    /// Without flows or without distances, only the items' own costs are left.
    pub has_pairs: bool,
    pub has_own_costs: bool,
    /// Whether neither table is symmetric.
    pub are_both_skew: bool,
}

fn survey(items: usize, bookmark: Bookmark<'_>, entry: impl Fn(usize, usize) -> f64) -> Result<Sizes, Error> {
    bookmark
        .fold(items, 1000 * items, Sizes::EMPTY, |sizes, i| (0..items).fold(sizes, |sizes, j| sizes.with(entry(i, j))))
}

impl Scaling {
    pub fn of(matrices: &Matrices<'_>, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let items = matrices.items();
        let mut flows = survey(items, bookmark, |i, j| matrices.flow(i, j))?;
        let mut distances = survey(items, bookmark, |from, to| matrices.distance(from, to))?;
        let own = survey(items, bookmark, |item, place| matrices.own_cost(item, place))?;
        let [first, second] = matrices.tables();
        let are_both_skew = !is_symmetric(first, items, bookmark)? && !is_symmetric(second, items, bookmark)?;
        let has_pairs = flows.largest > 0.0 && distances.largest > 0.0;
        if !has_pairs {
            flows = Sizes::EMPTY;
            distances = Sizes::EMPTY;
        }

        let reach = flows.total * distances.largest + items as f64 * own.largest;
        let wanted = match (flows.exact_scale().zip(distances.exact_scale()), own.exact_scale()) {
            (Some((flows, distances)), own) => (flows + distances).max(own.unwrap_or(i32::MIN)),
            (None, own) => own.unwrap_or(0),
        };
        let scale = wanted.min(COST_BITS - octave(reach));

        // Each table gets half of the bits, unless one is exact with fewer.
        let half = (scale + octave(distances.largest) - octave(flows.largest)) / 2;
        let at_most = flows.exact_scale().unwrap_or(0);
        let at_least = scale - distances.exact_scale().unwrap_or(0);
        let for_flows = half.min(at_most).max(at_least.min(at_most));
        let parts = [(flows, for_flows), (distances, scale - for_flows), (own, scale)];

        // A swap moves the flows of two items, both ways, in two parts, and each part is doubled.
        let largest_change = 32.0 * items as f64 * flows.largest * distances.largest + 8.0 * own.largest;
        Ok(Self {
            flows: for_flows,
            distances: scale - for_flows,
            is_narrow: octave(largest_change) + scale < 30,
            is_exact: parts.iter().all(|(sizes, scale)| sizes.is_exact(*scale)),
            is_imprecise: parts.iter().any(|(sizes, scale)| sizes.loses_some(*scale)),
            has_pairs,
            are_both_skew,
            has_own_costs: own.largest > 0.0,
        })
    }

    /// Costs are multiplied by two to this power.
    pub fn scale(&self) -> i32 {
        self.flows + self.distances
    }
}
