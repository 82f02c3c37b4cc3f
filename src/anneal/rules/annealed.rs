use super::{Cools, Plan, Rule, Step};
use crate::fixed::shrink;
use crate::{Energy, Fixed};

/// The annealed demon: Creutz's demon, reduced at the end of each chain. The level is the first `D`.
///
/// With [`Schedule::geometric_by`](crate::Schedule::geometric_by) the reduction is the paper's
/// `D = α D`. Any other schedule cuts `D` down to its level, which drains a start state of any
/// energy within the budget.
#[derive(Clone, Debug, Default)]
pub struct Annealed {
    demon: Energy,
    /// The demon's fractional bits, without which `α D` would empty a small demon. Deltas are
    /// integers, so the acceptance test never needs them.
    fraction: u32,
}

impl Rule for Annealed {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Always, 20).strict()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        (self.demon, self.fraction) = (level.floor(), (level.0 as u32) << 16);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.demon
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.demon -= delta;
    }

    fn cool(&mut self, step: &Step) {
        if let Some(alpha) = step.factor {
            let lost = (self.demon as u32).wrapping_mul(alpha);
            let (fraction, carry) = lost.overflowing_add(shrink(self.fraction.into(), alpha) as u32);
            (self.demon, self.fraction) = (shrink(self.demon, alpha) + Energy::from(carry), fraction);
        } else if self.demon > step.level.floor() {
            self.begin(step.level, step.energy);
        }
    }
}
