//! How a search went.

use crate::Fault;
use demon_opt::{Report, Stop};

/// How a search went, apart from its solution.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The report of the thread with the best result, with the trials of all.
    pub report: Report,
    /// The report's energies and levels are the problem's units times `2^scale`.
    pub scale: i32,
    /// Since the search began.
    pub seconds: f64,
    /// What went wrong on the way.
    pub fault: Option<Fault>,
}

impl Outcome {
    /// Why the search stopped, as one lower-case word.
    pub fn stop_name(&self) -> &'static str {
        self.report.stop.map_or("running", Stop::name)
    }
}
