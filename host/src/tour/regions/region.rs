//! One region of a map, whose cities are numbered from zero.

use demon_opt::Energy;
use demon_opt::tour::{City, Costs, Rounding};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Region<'a> {
    pub cities: &'a [City],
    /// The place of every city of the map in a list, in which the region's start at `first`.
    places: &'a [City],
    first: City,
}

impl<'a> Region<'a> {
    /// The cities in this `range` of a `list`, given the `places` of all in it.
    pub fn new(list: &'a [City], places: &'a [City], range: Range<usize>) -> Self {
        Self { first: range.start as City, cities: &list[range], places }
    }

    /// The number that a city of the map has here, if it is inside.
    pub fn number(&self, city: City) -> Option<City> {
        Some(self.places[city as usize].wrapping_sub(self.first)).filter(|&number| number < self.cities.len() as City)
    }
}

/// The costs within a region. The map's type is erased, so that the binary has only one search for regions.
#[derive(Clone, Copy)]
pub struct LocalCosts<'a> {
    pub map: &'a (dyn Costs + Sync),
    pub cities: &'a [City],
    /// That of the whole tour, so that a gain which counts here also counts there.
    pub rounding: Rounding,
}

impl Costs for LocalCosts<'_> {
    fn cities(&self) -> usize {
        self.cities.len()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.map.cost(self.cities[from as usize], self.cities[to as usize])
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.map.wide_cost(self.cities[from as usize], self.cities[to as usize])
    }

    #[inline(always)]
    fn lazy_cost(&self, from: City, to: City, limit: i32) -> Energy {
        self.map.lazy_cost(self.cities[from as usize], self.cities[to as usize], limit)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.map.position(self.cities[city as usize])
    }

    fn rounding(&self, _length: Energy) -> Rounding {
        self.rounding
    }
}
