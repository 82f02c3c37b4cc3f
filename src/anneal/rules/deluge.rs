use super::{Cools, Plan, Rule, Step};
use crate::fixed::shrink;
use crate::{Energy, Fixed};

/// Dueck's great deluge: any state below the water line passes, and the line sinks. The line is
/// `E + D`, and the level is how far above the start state it begins.
///
/// With [`Schedule::geometric_by`](crate::Schedule::geometric_by) each chain takes `1 - α` of the
/// line's magnitude off it. Any other schedule lowers it half-way to `E` plus the level.
/// A state left above the line may only go down.
#[derive(Clone, Debug, Default)]
pub struct Deluge {
    water: Energy,
    energy: Energy,
}

impl Rule for Deluge {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Always, 10).strict()
    }

    fn begin(&mut self, level: Fixed, energy: Energy) {
        (self.water, self.energy) = (energy + level.floor(), energy);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        (self.water - self.energy).max(0)
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.energy += delta;
    }

    fn cool(&mut self, step: &Step) {
        self.energy = step.energy;
        let fall = match step.factor {
            Some(alpha) => self.water.abs() - shrink(self.water.abs(), alpha),
            None => (self.demon() - step.level.floor() + 1).max(0) / 2,
        };
        self.water = (self.water - fall).max(-crate::MAX_ENERGY);
    }
}
