//! A search that has ended, standing in the workspace so that the calls for any solver can read it.

use crate::report::demon_report;
use crate::search::Audited;
use crate::status::Outcome;
use demon_opt::{Fixed, Report, Search, Stop};

pub(super) struct Finished {
    pub report: Report,
    /// From the data as given.
    pub value: f64,
}

impl Search for Finished {
    fn run(&mut self, _work: u32) -> Option<Stop> {
        self.report.stop
    }

    fn report(&self) -> Report {
        self.report
    }

    fn set_progress(&mut self, _progress: Fixed) {}

    fn cancel(&mut self) {}

    /// The driver has checked the target already.
    fn resume(&mut self) {}
}

impl Audited for Finished {
    fn audit(&self, report: &mut demon_report) -> Outcome {
        report.value = self.value;
        Ok(())
    }

    fn is_infeasible(&self) -> bool {
        !self.report.feasible
    }
}
