use super::{Cools, Plan, Rule};
use crate::{Energy, Fixed};

/// Accepts only the moves that make nothing worse. It has no level.
#[derive(Clone, Debug, Default)]
pub struct Greedy;

impl Rule for Greedy {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Never, 0).strict()
    }

    fn begin(&mut self, _level: Fixed, _energy: Energy) {}

    #[inline(always)]
    fn demon(&self) -> Energy {
        0
    }
}
