//! The search of a whole job.

use crate::kind::{Found, search};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::internal::CostedJob;
use demon_opt::tour::{Costs, Job, Visit};

/// A search for the order of a job's items with the least travel.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct JobSearch<'a> {
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
    /// An order to go on from, such as an earlier result. It then counts as the order given.
    pub warm_start: Option<&'a [Visit]>,
}

/// The best order that a search found. It is never worse than the order given, if that keeps the rules.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundOrder {
    /// Each item once, with its entry.
    pub visits: Vec<Visit>,
    /// From the costs as given.
    pub travel: f64,
    /// How the search went.
    pub outcome: Outcome,
}

impl JobSearch<'_> {
    /// Searches with memory from the heap. The cities of the `costs` are the job's points.
    ///
    /// # Errors
    /// The job, the warm start or a setting is refused, or memory is short.
    pub fn solve(&self, costs: &(impl Costs + Sync), job: &Job<'_>, driver: Driver<'_>) -> Result<FoundOrder, Error> {
        let job = CostedJob { costs, job: *job, warm_start: self.warm_start };
        let Found { solution, value, outcome } = search(&job, &self.settings, driver)?;
        Ok(FoundOrder { visits: solution, travel: value, outcome })
    }
}
