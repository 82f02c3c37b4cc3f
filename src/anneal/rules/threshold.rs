use super::{Cools, Plan, Rule, Step};
use crate::{Energy, Fixed};

/// Dueck and Scheuer's threshold accepting: any rise up to the threshold passes, and costs
/// nothing. The level is the threshold.
#[derive(Clone, Debug, Default)]
pub struct Threshold {
    threshold: Energy,
}

impl Rule for Threshold {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Always, 9).strict().following()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        self.threshold = level.floor();
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.threshold
    }

    fn cool(&mut self, step: &Step) {
        self.threshold = step.level.floor();
    }
}
