//! A table of real costs.

use super::quantizer::{Quantizer, Table};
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
        let symmetric = is_symmetric(table, cities)?;
        let table = Table { cells: table, cities };
        Ok(Self { table, quantizer: Quantizer::new(&table, None)?, symmetric })
    }

    /// Chooses the scale afresh for `route`, where the costs span more than 60 bits can hold: a short
    /// search shows which of them matter. For any other table it does nothing.
    ///
    /// # Errors
    /// As for [`Tuned::new`], with a workspace of [`fit_words`](Self::fit_words).
    pub fn fit(&mut self, route: &Route<'_>, workspace: &mut [u64]) -> Result<(), Error> {
        for look in 0..LOOKS {
            if self.quantizer.is_faithful() {
                break;
            }
            let before = self.quantizer.scale;
            let costs: &dyn Costs = self;
            let longest = with_place(workspace, |place, rest| {
                Ok(longest_leg(costs, Pilot::new_in(place, costs, route, rest)?, route.open))
            })?;
            self.refit(longest)?;
            if look > 0 && self.quantizer.scale <= before {
                break;
            }
        }
        Ok(())
    }

    /// The workspace that [`fit`](Self::fit) needs: none for most tables.
    pub fn fit_words(&self, route: &Route<'_>) -> usize {
        if self.quantizer.is_faithful() { 0 } else { words::<Pilot<'_>>(1) + Tuned::words_for(self, route) }
    }

    #[inline(never)]
    fn refit(&mut self, longest: f64) -> Result<(), Error> {
        Quantizer::new(&self.table, Some(longest)).map(|quantizer| self.quantizer = quantizer)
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
fn longest_leg(costs: &dyn Costs, pilot: &mut Pilot<'_>, open: bool) -> f64 {
    let search: &mut dyn Problem<DefaultRng> = pilot;
    let mut rng = seeded(0);
    while search.prepare(&mut rng).is_some() {}

    let mut kicks = 0;
    while kicks < KICKS {
        match search.propose(&mut rng, 0) {
            Proposal::Busy => continue,
            Proposal::Delta(delta) if delta <= 0 => search.commit(),
            Proposal::Delta(_) => search.rollback(),
            _ => break,
        }
        kicks += 1;
    }
    search.keep_best();

    let mut longest = 0.0;
    legs(pilot, open, &mut |from, to| {
        longest = libm::fmax(longest, costs.exact(from, to).filter(|cost| cost.is_finite()).unwrap_or(0.0));
    });
    longest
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
