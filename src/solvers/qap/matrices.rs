//! The problem as the caller states it.

use crate::Error;
use crate::bookmark::Bookmark;
use crate::sum::Sum;
use crate::workspace::Cells;

/// The most items in one problem.
pub const MAX_ITEMS: usize = 2048;
/// Keeps a sum of products finite.
const LARGEST: f64 = 1e140;

/// Square tables, row by row. The cost of putting each item `i` at place `p[i]` is the sum of
/// `flows[i][j] × distances[p[i]][p[j]]` over all `i` and `j`. Neither table need be symmetric.
#[derive(Clone, Copy, Debug)]
pub struct Matrices<'a> {
    items: usize,
    flows: &'a [f64],
    distances: &'a [f64],
    /// Empty if there are none.
    costs: &'a [f64],
}

fn check(items: usize, table: &[f64], bookmark: Bookmark<'_>) -> Result<(), Error> {
    Error::TooLarge.unless(items <= MAX_ITEMS)?;
    Error::Length.unless(table.len() == items * items)?;
    // NaN has the highest bits of all.
    let largest = bookmark.fold(table.len(), 40, 0, |largest, at| table.at(at).abs().to_bits().max(largest))?;
    Error::NotFinite.unless(f64::from_bits(largest).is_finite())?;
    Error::Range.unless(largest < LARGEST.to_bits())
}

impl<'a> Matrices<'a> {
    /// Borrows the tables.
    ///
    /// # Errors
    /// A table is not `items × items`, or holds a number that is not below 10¹⁴⁰ in size.
    pub fn new(items: usize, flows: &'a [f64], distances: &'a [f64]) -> Result<Self, Error> {
        Self::in_parts(items, [flows, distances], None, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn in_parts(
        items: usize,
        [flows, distances]: [&'a [f64]; 2],
        costs: Option<&'a [f64]>,
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        [flows, distances].into_iter().chain(costs).try_for_each(|table| check(items, table, bookmark))?;
        Ok(Self { items, flows, distances, costs: costs.unwrap_or_default() })
    }

    /// Adds `costs[i][p[i]]` for each item.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_costs(self, costs: &'a [f64]) -> Result<Self, Error> {
        check(self.items, costs, Bookmark::NONE).map(|()| Self { costs, ..self })
    }

    /// How many items, and places, there are.
    pub fn items(&self) -> usize {
        self.items
    }

    /// The flows and the distances, row by row.
    pub(super) fn tables(&self) -> [&'a [f64]; 2] {
        [self.flows, self.distances]
    }

    /// The cost of an assignment, from the tables as given.
    ///
    /// # Errors
    /// `places` does not give each item a place of its own.
    pub fn cost(&self, places: &[u32]) -> Result<f64, Error> {
        self.check_places(places).and_then(|()| self.cost_in_parts(places, Bookmark::NONE))
    }

    pub(super) fn check_places(&self, places: &[u32]) -> Result<(), Error> {
        Error::Length.unless(places.len() == self.items)?;
        let is_own =
            |(item, &place): (usize, &u32)| (place as usize) < self.items && !places.part(0, item).contains(&place);
        Error::Index.unless(places.iter().enumerate().all(is_own))
    }

    pub(super) fn cost_in_parts(&self, places: &[u32], bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let cost = bookmark.fold(self.items, 1000 * self.items, Sum::ZERO, |mut cost, i| {
            let from = places.at(i) as usize;
            cost.add(self.own_cost(i, from));
            for (j, &to) in places.iter().enumerate() {
                cost.add(self.flow(i, j) * self.distance(from, to as usize));
            }
            cost
        })?;
        Ok(cost.value())
    }

    /// Zero from an item to itself, which is part of [`own_cost`](Self::own_cost).
    pub(super) fn flow(&self, i: usize, j: usize) -> f64 {
        if i == j { 0.0 } else { self.flows.at(i * self.items + j) }
    }

    pub(super) fn distance(&self, from: usize, to: usize) -> f64 {
        if from == to { 0.0 } else { self.distances.at(from * self.items + to) }
    }

    /// What `item` costs at `place`, wherever the others are.
    pub(super) fn own_cost(&self, item: usize, place: usize) -> f64 {
        let diagonal = self.flows.at(item * (self.items + 1)) * self.distances.at(place * (self.items + 1));
        diagonal + self.costs.get(item * self.items + place).unwrap_or(&0.0)
    }
}
