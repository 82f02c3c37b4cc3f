//! A table of distances or of times.

use crate::Error;
use crate::bookmark::Bookmark;
use crate::solvers::tour::costs::is_symmetric;
use crate::solvers::tour::{City, Costs};
use crate::workspace::Cells;

/// A square table of real costs for a [`Fleet`](super::Fleet), which scales them itself. The diagonal is ignored, and
/// infinity forbids a leg. For a tour, see [`RealMatrix`](crate::tour::RealMatrix).
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    cells: &'a [f64],
    places: usize,
    is_symmetric: bool,
}

impl<'a> Table<'a> {
    /// Borrows the `cells`, row by row.
    ///
    /// # Errors
    /// They are not `places × places`.
    pub fn new(cells: &'a [f64], places: usize) -> Result<Self, Error> {
        Self::in_parts(cells, places, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn in_parts(cells: &'a [f64], places: usize, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        Ok(Self { cells, places, is_symmetric: is_symmetric(cells, places, bookmark)? })
    }

    fn cell(&self, from: City, to: City) -> f64 {
        self.cells.at(from as usize * self.places + to as usize)
    }
}

impl Costs for Table<'_> {
    fn cities(&self) -> usize {
        self.places
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.cell(from, to) as i32
    }

    fn symmetric(&self) -> bool {
        self.is_symmetric
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(self.cell(from, to))
    }
}
