//! The searches of constrained models and of quadratic assignments.

use crate::kind::{Found, search};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::Stop;
use demon_opt::constrained::{Model, Value};
use demon_opt::internal::Qap;
use demon_opt::qap::Matrices;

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
        let problem = Qap { matrices: *matrices, warm_start: self.warm_start };
        let Found { solution, value, outcome } = search(&problem, &self.settings, driver)?;
        Ok(FoundPlaces { places: solution, cost: value, outcome })
    }
}
