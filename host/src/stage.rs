//! The place of a search in a run that is made of several, one after another.

use demon_opt::{Energy, Report};
use std::ops::Range;

/// However slow its set-up, a stage keeps this share of its time for trials.
const LEAST_SHARE: f64 = 0.5;

pub(crate) struct Stage {
    /// The shares of the run's time limit at which it begins and ends.
    span: Range<f64>,
    least: f64,
    /// The energy of what it does not search.
    pub rest: Energy,
    /// The trials before it, and the budget of a thread for the whole run.
    pub earlier: u64,
    budget: Option<u64>,
}

impl Stage {
    pub const WHOLE: Self = Self { span: 0.0..1.0, least: 0.0, rest: 0, earlier: 0, budget: None };

    /// A stage in this `span` of the time limit, in a run whose threads have `budget` trials each.
    pub fn new(span: Range<f64>, budget: u64) -> Self {
        Self { least: LEAST_SHARE * (span.end - span.start), span, budget: Some(budget), ..Self::WHOLE }
    }

    /// The share of its own time that is spent, given that of the run.
    pub fn pace(&mut self, share: f64, is_set_up: bool) -> f64 {
        if !is_set_up {
            self.span.end = (share + self.least).clamp(self.span.end, 1.0);
        }
        if share >= self.span.end { 1.0 } else { (share - self.span.start) / (self.span.end - self.span.start) }
    }

    /// Where the run stands, given the `report` of its search.
    pub fn widen(&self, mut report: Report) -> Report {
        report.energy += self.rest;
        report.trials += self.earlier;
        report.budget = self.budget.unwrap_or(report.budget);
        report
    }
}
