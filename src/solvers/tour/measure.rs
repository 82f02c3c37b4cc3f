//! What a route comes to in the caller's own units.

use super::City;
use super::costs::{Costs, add_up};
use super::walk::{Walk, legs};
use crate::bookmark::Bookmark;
use crate::{Energy, Error};

/// No smaller cost is taken for a stand-in for infinity.
const LEAST_STAND_IN: f64 = 999_999.0;
/// How many rows of a table are read to tell whether a cost stands apart.
const ROWS: usize = 64;
/// The bits of a positive double grow by this much when it doubles. Comparing bits links no floating point.
const OCTAVE: i64 = 1 << 52;

/// A route, and the costs by which to measure it.
#[derive(Clone, Copy)]
pub struct Measure<'a> {
    costs: &'a dyn Costs,
    route: &'a dyn Walk,
    open: bool,
}

impl<'a> Measure<'a> {
    /// `route`, with the trip home unless it is `open`.
    pub fn new(costs: &'a dyn Costs, route: &'a dyn Walk, open: bool) -> Self {
        Self { costs, route, open }
    }

    /// The length from the costs as given. It is infinite if a leg is.
    pub fn length(&self) -> f64 {
        self.length_in_parts(Bookmark::NONE).unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn length_in_parts(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        add_up(self.costs, self.costs.cities(), bookmark, |visit| legs(self.route, self.open, visit))
    }

    /// The length as a search sees it.
    pub fn energy(&self) -> Energy {
        let mut energy: Energy = 0;
        legs(self.route, self.open, &mut |from, to| energy = energy.wrapping_add(self.costs.wide_cost(from, to)));
        energy
    }

    /// Calls `visit` with the ends of each forbidden leg, in order.
    ///
    /// A leg is forbidden if its cost is infinite. In a table, so is one whose cost stands in for
    /// infinity: it is at least 999,999, and about 100 times any lower cost.
    pub fn forbidden_legs(&self, visit: &mut dyn FnMut(City, City)) {
        let mut threshold = f64::INFINITY.to_bits() as i64;
        while let Some((from, size)) = self.dearest_below(threshold)
            && self.stands_apart(from, size)
        {
            threshold = size;
        }
        legs(self.route, self.open, &mut |from, to| {
            if self.size(from, to) >= threshold {
                visit(from, to);
            }
        });
    }

    /// The bits of a cost, which are in the order of the costs wherever those are positive.
    #[inline(never)]
    fn size(&self, from: City, to: City) -> i64 {
        self.costs.exact(from, to).unwrap_or_else(|| self.costs.cost(from, to).into()).to_bits() as i64
    }

    /// Where the dearest leg below `limit` starts, and its size, if that could be a stand-in.
    fn dearest_below(&self, limit: i64) -> Option<(City, i64)> {
        let mut dearest = (0, 0);
        legs(self.route, self.open, &mut |from, to| {
            let size = self.size(from, to);
            if dearest.1 < size && size < limit {
                dearest = (from, size);
            }
        });
        (dearest.1 >= LEAST_STAND_IN.to_bits() as i64 && self.costs.position(0).is_none()).then_some(dearest)
    }

    /// Whether, in the rows from `first` on, some costs are far below `size`, and none is near it.
    fn stands_apart(&self, first: City, size: i64) -> bool {
        let cities = self.costs.cities() as City;
        let near = size - 13 * OCTAVE / 2..size.saturating_add(OCTAVE / 2);
        let mut has_lower = false;
        for from in (first..cities).chain(0..first).take(ROWS) {
            for other in (0..cities).filter(|&to| to != from).map(|to| self.size(from, to)) {
                if other != size && near.contains(&other) {
                    return false;
                }
                has_lower |= other < size;
            }
        }
        has_lower
    }
}
