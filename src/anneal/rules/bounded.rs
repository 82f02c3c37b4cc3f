use super::{Cools, Plan, Rule, Step};
use crate::{Energy, Fixed};

/// The bounded demon: whatever it collects above its bound is lost. The level is the bound.
#[derive(Clone, Debug, Default)]
pub struct Bounded {
    demon: Energy,
    bound: Energy,
    annealed: bool,
}

impl Bounded {
    /// The annealed bound, which the paper proposes: the bound falls over the budget.
    pub const fn annealed() -> Self {
        Self { demon: 0, bound: 0, annealed: true }
    }
}

impl Rule for Bounded {
    fn plan(&self) -> Plan {
        Plan::new(if self.annealed { Cools::Always } else { Cools::OnRequest }, 32).strict().following()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        self.bound = level.floor();
        self.demon = self.bound;
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.demon
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.demon = (self.demon - delta).min(self.bound);
    }

    fn cool(&mut self, step: &Step) {
        self.bound = step.level.floor();
        self.settle(0);
    }
}
