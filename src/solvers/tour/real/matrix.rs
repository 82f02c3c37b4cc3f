//! A table of real costs.
#![allow(unsafe_code)]

use super::quantizer::{Quantizer, Table};
use crate::bookmark::Bookmark;
use crate::random::{DefaultRng, seeded};
use crate::solvers::tour::costs::{Costs, Rounding, is_symmetric, saturate};
use crate::solvers::tour::route::Route;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::walk::legs;
use crate::solvers::tour::{City, wide};
use crate::workspace::{with_place, words};
use crate::{Energy, Error, Problem, Proposal};

/// The most times that [`RealMatrix::fit`] looks for a route. Each look can move the scale by about 2⁵⁰.
const LOOKS: usize = 6;
/// The kicks in one look. It only needs the order of magnitude of the longest leg.
const KICKS: u32 = 200;

/// A square table of real costs, row by row. The diagonal is ignored, and infinity forbids a leg.
#[derive(Clone, Copy, Debug)]
pub struct RealMatrix<'a> {
    table: Table<'a>,
    quantizer: Quantizer,
    symmetric: bool,
}

impl<'a> RealMatrix<'a> {
    /// Borrows `table`, and finds out whether it is symmetric. Integer costs that fit an `i32` are
    /// not scaled.
    ///
    /// # Errors
    /// The table is not `cities × cities`, or a cost is NaN or minus infinity.
    #[inline(always)]
    pub fn new(table: &'a [f64], cities: usize) -> Result<Self, Error> {
        Self::in_parts(table, cities, Bookmark::NONE)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn in_parts(table: &'a [f64], cities: usize, bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let symmetric = is_symmetric(table, cities, bookmark)?;
        let table = Table { cells: table, cities };
        Ok(Self { table, quantizer: bookmark.once(|| Quantizer::new(&table, None, bookmark))?, symmetric })
    }

    /// Chooses the scale afresh for `route`, where the costs span more than 60 bits can hold: a short
    /// search shows which of them matter. For any other table it does nothing.
    ///
    /// # Errors
    /// As for [`Tuned::new`], with a workspace of [`fit_words`](Self::fit_words).
    pub fn fit(&mut self, route: &Route<'_>, workspace: &mut [u64]) -> Result<(), Error> {
        self.fit_in_parts(route, workspace, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn fit_in_parts(
        &mut self,
        route: &Route<'_>,
        workspace: &mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<(), Error> {
        if self.quantizer.is_faithful() {
            return Ok(());
        }
        let mut state = (self.quantizer, 0);
        bookmark.until(&mut state, |(quantizer, looks)| {
            self.quantizer = *quantizer;
            let longest = bookmark.once(|| longest_leg(self, route, workspace, bookmark))?;
            self.refit(quantizer, longest, bookmark)?;
            *looks += 1;
            Ok(quantizer.is_faithful() || *looks == LOOKS || *looks > 1 && quantizer.scale <= self.quantizer.scale)
        })?;
        self.quantizer = state.0;
        Ok(())
    }

    /// The workspace that [`fit`](Self::fit) needs: none for most tables.
    pub fn fit_words(&self, route: &Route<'_>) -> usize {
        if self.quantizer.is_faithful() { 0 } else { words::<Pilot<'_>>(1) + Tuned::words_for(self, route) }
    }

    #[inline(never)]
    fn refit(&self, quantizer: &mut Quantizer, longest: f64, bookmark: Bookmark<'_>) -> Result<(), Error> {
        Quantizer::new(&self.table, Some(longest), bookmark).map(|fitted| *quantizer = fitted)
    }

    #[inline(always)]
    fn entry(&self, from: City, to: City) -> f64 {
        self.table.at(wide(from) as usize, wide(to) as usize)
    }
}

/// The search that looks for a route. It lives in the workspace, since a small stack has no room for it.
type Pilot<'a> = Tuned<'a, &'a dyn Costs>;

/// The dearest finite leg of a good route.
#[inline(never)]
fn longest_leg(
    costs: &dyn Costs,
    route: &Route<'_>,
    workspace: &mut [u64],
    bookmark: Bookmark<'_>,
) -> Result<f64, Error> {
    with_place(workspace, |place, rest| {
        bookmark.once(|| Pilot::new_in(place, costs, route, rest).map(drop))?;
        // SAFETY: this call has just placed it, or an earlier one has, which left it there.
        let pilot = unsafe { place.assume_init_mut() };
        steer(pilot, bookmark)?;

        let mut longest = 0.0;
        legs(pilot, route.open, &mut |from, to| {
            longest = libm::fmax(longest, costs.exact(from, to).filter(|cost| cost.is_finite()).unwrap_or(0.0));
        });
        Ok(longest)
    })
}

/// Sets a search up and makes its kicks, a unit to a part.
#[inline(never)]
fn steer(search: &mut dyn Problem<DefaultRng>, bookmark: Bookmark<'_>) -> Result<(), Error> {
    let mut state = (seeded(0), false, 0);
    bookmark.until(&mut state, |(rng, is_set_up, kicks)| {
        if !*is_set_up {
            *is_set_up = search.prepare(rng).is_none();
            return Ok(false);
        }
        match search.propose(rng, 0) {
            Proposal::Busy => return Ok(false),
            Proposal::Delta(delta) if delta <= 0 => search.commit(),
            Proposal::Delta(_) => search.rollback(),
            _ => *kicks = KICKS,
        }
        *kicks += 1;
        if *kicks >= KICKS {
            search.keep_best();
        }
        Ok(*kicks >= KICKS)
    })
}

impl Costs for RealMatrix<'_> {
    fn cities(&self) -> usize {
        self.table.cities
    }

    fn cost(&self, from: City, to: City) -> i32 {
        saturate(self.wide_cost(from, to))
    }

    #[inline(always)]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        self.quantizer.energy(self.entry(from, to))
    }

    fn symmetric(&self) -> bool {
        self.symmetric
    }

    fn scale(&self) -> i32 {
        self.quantizer.scale.into()
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        Some(self.entry(from, to))
    }

    fn rounding(&self, length: Energy) -> Rounding {
        self.quantizer.rounding(self.table.cities, length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bookmark::in_parts;

    /// No call has more notes than this one, and a debug build asserts that they have room.
    #[test]
    fn a_table_that_is_fitted_in_parts_has_the_same_scale() {
        let cells: [f64; 144] = core::array::from_fn(|at| libm::scalbn(1.1, (at * at * 37 + at * 11) as i32 & 255));
        let (route, mut workspace) = (Route::default(), [0; 2000]);
        let mut whole = RealMatrix::new(&cells, 12).unwrap();
        let (mut table, guess) = (whole, whole.scale());
        whole.fit(&route, &mut workspace).unwrap();

        let (scale, calls) = in_parts(|bookmark| {
            bookmark.once(|| {
                table = RealMatrix::in_parts(&cells, 12, bookmark)?;
                table.fit_in_parts(&route, &mut workspace, bookmark).map(|()| table.scale())
            })
        });
        assert!(scale == Ok(whole.scale()) && whole.scale() != guess && calls > KICKS as usize, "{calls}");
    }
}
