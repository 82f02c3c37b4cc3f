//! Reduced costs: each edge also pays a *potential* at either end.
//!
//! Every tour pays each potential twice, so the best tour stays the best. But a city that is cheap to reach from
//! everywhere no longer crowds all others out of the candidates.

use crate::Energy;
use crate::solvers::tour::costs::Node;
use crate::solvers::tour::{City, Costs, Rounding};

pub(super) struct Reduced<'a, C> {
    pub costs: C,
    /// One for each node; none on a map.
    pub potentials: &'a mut [Energy],
}

impl<C> Reduced<'_, C> {
    /// What the potentials add to every tour.
    pub fn offset(&self) -> Energy {
        2 * self.potentials.iter().sum::<Energy>()
    }
}

impl<C: Costs> Costs for Reduced<'_, C> {
    fn cities(&self) -> usize {
        self.costs.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.costs.cost(from, to)
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.costs.wide_cost(from, to)
    }

    #[inline(always)]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        self.costs.lazy_cost(from, to, if self.potentials.is_empty() { limit } else { i32::MAX })
    }

    fn symmetric(&self) -> bool {
        self.costs.symmetric()
    }

    #[inline(always)]
    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.costs.position(city)
    }

    fn rounding(&self, length: Energy) -> Rounding {
        self.costs.rounding(length)
    }

    #[inline(always)]
    fn potential(&self, Node(node): Node) -> Energy {
        self.potentials.get(node as usize).copied().unwrap_or(0)
    }
}
