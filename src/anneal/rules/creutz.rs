use super::{Cools, Plan, Rule};
use crate::{Energy, Fixed};

/// Creutz's demon: it pays for each rise and collects each fall, so `E + D` is constant.
/// It samples at one total energy, and does not seek a minimum. The level is the first `D`.
#[derive(Clone, Debug, Default)]
pub struct Creutz {
    demon: Energy,
}

impl Rule for Creutz {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Never, 4).strict()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        self.demon = level.floor();
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.demon
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.demon -= delta;
    }
}
