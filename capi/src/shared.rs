//! Costs behind a pointer, for searches that threads may share.

use crate::tour::measure::AnyCosts;
use demon_opt::Energy;
use demon_opt::tour::{City, Costs, Rounding};

/// Costs that several threads read.
pub(crate) struct Shared(pub AnyCosts);

// SAFETY: the library's own costs only read arrays. A callback is shared only if the caller has said that it may be.
unsafe impl Sync for Shared {}

impl Costs for Shared {
    fn cities(&self) -> usize {
        self.0.cities()
    }
    fn cost(&self, from: City, to: City) -> i32 {
        self.0.cost(from, to)
    }
    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.0.wide_cost(from, to)
    }
    fn symmetric(&self) -> bool {
        self.0.symmetric()
    }
    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.0.position(city)
    }
    fn scale(&self) -> i32 {
        self.0.scale()
    }
    fn exact(&self, from: City, to: City) -> Option<f64> {
        self.0.exact(from, to)
    }
    fn rounding(&self, length: Energy) -> Rounding {
        self.0.rounding(length)
    }
}
