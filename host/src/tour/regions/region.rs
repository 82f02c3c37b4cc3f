//! One region of a map, whose cities are numbered from zero.

use demon_opt::tour::City;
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
