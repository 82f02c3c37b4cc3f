//! The costs between some or all cities of a map, under other numbers.

use super::sketch::square;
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
    /// The position of each number, or else none. They lie together in memory, and show most costs to be too high.
    places: &'a [[i32; 3]],
    /// A cost buys at most this many steps between those.
    steps_a_unit: f32,
}

impl<'a> LocalCosts<'a> {
    /// It fills in the `places`, of which there are as many as `cities`, or none.
    pub fn new(map: &'a (dyn Costs + Sync), cities: &'a [City], places: &'a mut [[i32; 3]]) -> Self {
        places.iter_mut().zip(cities).for_each(|(place, &city)| *place = map.position(city).unwrap_or_default());
        Self { map, cities, rest: 0, places, steps_a_unit: 1.0001 / map.least_rate() }
    }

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
        if let (Some(&a), Some(&b)) = (self.places.get(from as usize), self.places.get(to as usize)) {
            // The margins are for the rounding of the cost, and of the positions.
            let reach = (limit as f32 + 1.0) * self.steps_a_unit + 2.0;
            if square(a, b) > reach * reach && limit != i32::MAX {
                return limit.into();
            }
        }
        self.map.lazy_cost(self.city(from), self.city(to), limit)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.places.get(city as usize).copied().or_else(|| self.map.position(self.city(city)))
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
