use super::{Cools, Plan, Rule, Step};
use crate::{Energy, Fixed};

/// Dueck's record-to-record travel: any state within a deviation of the best so far passes.
/// The level is the deviation. While it is constant, this is the bounded demon by another name.
#[derive(Clone, Debug, Default)]
pub struct Record {
    deviation: Energy,
    above_record: Energy,
}

impl Rule for Record {
    fn plan(&self) -> Plan {
        Plan::new(Cools::OnRequest, 32).strict()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        (self.deviation, self.above_record) = (level.floor(), 0);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        (self.deviation - self.above_record).max(0)
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.above_record = (self.above_record + delta).max(0);
    }

    fn cool(&mut self, step: &Step) {
        self.deviation = step.level.floor();
    }
}
