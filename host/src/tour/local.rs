//! The costs between some or all cities of a map, under other numbers.

use demon_opt::Energy;
use demon_opt::tour::{City, Costs, Rounding};

#[derive(Clone, Copy)]
pub(super) struct LocalCosts<'a> {
    /// Its type is erased, so that the binary has only one search for all maps.
    pub map: &'a (dyn Costs + Sync),
    /// The city that has each number.
    pub cities: &'a [City],
    /// What the whole tour has beyond a tour of these, so that a gain which counts here also counts there.
    pub rest: Energy,
}

impl LocalCosts<'_> {
    #[inline(always)]
    pub fn city(&self, number: City) -> City {
        self.cities[number as usize]
    }
}

impl Costs for LocalCosts<'_> {
    fn cities(&self) -> usize {
        self.cities.len()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.map.cost(self.city(from), self.city(to))
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.map.wide_cost(self.city(from), self.city(to))
    }

    #[inline(always)]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        self.map.lazy_cost(self.city(from), self.city(to), limit)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.map.position(self.city(city))
    }

    fn scale(&self) -> i32 {
        self.map.scale()
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        self.map.exact(self.city(from), self.city(to))
    }

    fn rounding(&self, length: Energy) -> Rounding {
        self.map.rounding(length.saturating_add(self.rest))
    }
}
