//! The searches of constrained models and of quadratic assignments.

use crate::kind::{Found, search};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::Stop;
use demon_opt::constrained::{Model, Value};
use demon_opt::internal::Qap;
use demon_opt::qap::Matrices;
use std::time::Duration;

/// An assignment of so many items or more starts from [`match_ranks`], if it has less than this time for the cube of their
/// number. Pricing every swap and descending take about that long.
const FEWEST_MATCHED: usize = 200;
const PRICING_A_CUBE: Duration = Duration::from_nanos(4);

/// A search for the least energy of a constrained model.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ConstrainedSearch<'a> {
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
}

/// The best assignment that a search found: a feasible one if it met any.
#[derive(Debug)]
#[non_exhaustive]
#[must_use = "it may be infeasible"]
pub struct FoundAssignment<V = i32> {
    /// One for each variable.
    pub values: Vec<V>,
    /// From the numbers as given, with the penalties of soft constraints.
    pub energy: f64,
    /// The indices of the hard constraints that it violates.
    pub violated: Vec<usize>,
    /// How the search went.
    pub outcome: Outcome,
}

impl<V> FoundAssignment<V> {
    /// Whether it satisfies every hard constraint.
    pub fn is_feasible(&self) -> bool {
        self.violated.is_empty()
    }
}

/// A search for the cheapest quadratic assignment.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct QapSearch<'a> {
    /// The place of each item to start from. The result is never worse.
    pub warm_start: Option<&'a [u32]>,
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
}

/// The best places that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundPlaces {
    /// The place of each item.
    pub places: Vec<u32>,
    /// From the tables as given.
    pub cost: f64,
    /// How the search went.
    pub outcome: Outcome,
}

impl ConstrainedSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The model or a setting is refused, the objective is unbounded, or memory is short. An infeasible result is not an
    /// error.
    pub fn solve<V: Value>(&self, model: &Model<'_, V>, driver: Driver<'_>) -> Result<FoundAssignment<V>, Error> {
        let found = self.search(model, driver)?;
        if found.outcome.report.stop == Some(Stop::Unbounded) {
            return Err(demon_opt::Error::Unbounded.into());
        }
        Ok(found)
    }

    /// The same, where an unbounded objective is only the reason that it stopped.
    pub(crate) fn search<V: Value>(
        &self,
        model: &Model<'_, V>,
        driver: Driver<'_>,
    ) -> Result<FoundAssignment<V>, Error> {
        let driver = driver.started();
        model.check()?;
        let Found { solution, value, outcome } = search(model, &self.settings, driver)?;
        let violations = model.violations(&solution)?.zip(model.constraints).enumerate();
        let violated = violations.filter(|(_, (violation, constraint))| constraint.is_hard() && *violation > 0.0);
        let violated = violated.map(|(index, _)| index).collect();
        Ok(FoundAssignment { values: solution, energy: value, violated, outcome })
    }
}

impl QapSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The warm start or a setting is refused, or memory is short.
    pub fn solve(&self, matrices: &Matrices<'_>, driver: Driver<'_>) -> Result<FoundPlaces, Error> {
        let driver = driver.started();
        let pricing = PRICING_A_CUBE.mul_f64((matrices.items() as f64).powi(3));
        let is_hurried = self.warm_start.is_none() && matrices.items() >= FEWEST_MATCHED && driver.lacks(pricing);
        let matched = is_hurried.then(|| match_ranks(matrices));
        let problem = Qap { matrices: *matrices, warm_start: matched.as_deref().or(self.warm_start) };
        let Found { solution, value, mut outcome } = search(&problem, &self.settings, driver)?;
        outcome.report.slow_set_up &= !is_hurried;
        Ok(FoundPlaces { places: solution, cost: value, outcome })
    }
}

/// A start that takes one pass: the busier an item is, the more central is its place.
fn match_ranks(matrices: &Matrices<'_>) -> Vec<u32> {
    let size = matrices.items();
    let [items, places] = matrices.tables().map(|table| {
        let mut totals = vec![0.0; size];
        for (from, row) in table.chunks(size).enumerate() {
            totals[from] += row.iter().sum::<f64>();
            totals.iter_mut().zip(row).for_each(|(total, entry)| *total += entry);
        }
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| totals[a].total_cmp(&totals[b]));
        order
    });
    let mut matched = vec![0; size];
    items.into_iter().rev().zip(places).for_each(|(item, place)| matched[item] = place as u32);
    matched
}
