//! A model that is a quadratic assignment, searched as one.

use super::permutation::Square;
use super::products::Products;
use super::reduced::{Reduced, Row};
use crate::bookmark::Bookmark;
use crate::solvers::qap::{Matrices, Start, Swaps};
use crate::workspace::{Cells, Workspace, words};

/// Setting up takes about the cube of the side. That may be this many times the couplings, and this much more.
const SET_UP_A_COUPLING: usize = 16;
const FREE_SET_UP: usize = 1 << 15;

pub(super) struct Assignment<'a> {
    pub swaps: Swaps<'a>,
    square: Square<'a>,
    /// The cost in the matrices of the places that were last written.
    pub cost: f64,
    /// And of the places that it started from.
    pub first_cost: f64,
}

impl<'a> Assignment<'a> {
    pub const fn words(variables: usize, terms: usize, constraints: usize) -> usize {
        let side = if terms == 0 { 0 } else { Square::largest(variables, constraints) };
        if side == 0 { 0 } else { Square::words(variables, side) + Swaps::words(side) + words::<u32>(side) }
    }

    /// Writes one to `place`, if the model is one that rounding does not harm. `binds` tells the rows that must hold.
    /// It starts from `values`, if those are a permutation.
    #[inline(always)]
    pub fn find(
        place: &mut Option<Self>,
        (model, products, values): (&Reduced<'_>, &Products<'_>, &[f64]),
        binds: fn(&Row) -> bool,
        seed: u64,
        workspace: &mut Workspace<'a>,
    ) -> Option<()> {
        (products.entries() > 0).then_some(())?;
        let square = Square::find(model, binds, workspace)?;
        (square.side.saturating_pow(3) / SET_UP_A_COUPLING <= products.entries() + FREE_SET_UP).then_some(())?;
        let matrices = square.factor(products, model, workspace)?;
        let warm_start = places_of(model, values, &square, workspace.take(square.side));
        let start = Start::new(&matrices, warm_start, seed, workspace, Bookmark::NONE)
            .ok()
            .filter(|start| !start.is_imprecise())?;
        Self::write(place, square, &matrices, start, workspace);
        Some(())
    }

    // Out of line, so that its copies are off the stack before anything else is called.
    #[inline(never)]
    fn write(
        place: &mut Option<Self>,
        square: Square<'a>,
        matrices: &Matrices<'a>,
        start: Start<'a>,
        workspace: &mut Workspace<'a>,
    ) {
        *place =
            Some(Self { swaps: Swaps::from_start(matrices, start, workspace), square, cost: 0.0, first_cost: 0.0 });
    }

    pub fn side(&self) -> usize {
        self.square.side
    }

    /// Writes the best places to `values`.
    pub fn write_values(&mut self, values: &mut [f64]) {
        for (item, &best) in self.swaps.best().iter().enumerate() {
            for place in 0..self.square.side {
                values.put(self.square.variable(item, place), f64::from(place == best as usize));
            }
        }
        self.cost = self.swaps.cost();
    }
}

#[inline(never)]
fn places_of<'p>(model: &Reduced<'_>, values: &[f64], square: &Square<'_>, places: &'p mut [u32]) -> Option<&'p [u32]> {
    model.rows.iter().all(|row| row.excess(model.sum(row, values)) <= row.tolerance).then_some(())?;
    for (item, place) in places.iter_mut().enumerate() {
        *place = (0..square.side).position(|place| values.at(square.variable(item, place)) == 1.0)? as u32;
    }
    Some(places)
}
