//! The rules that the demons replace: a rise passes with probability `exp(-delta / T)`.

use super::{Cools, Plan, Rule, Step};
use crate::random::exponential;
use crate::{Energy, Fixed};
use rand_core::Rng;

/// Simulated annealing as the textbooks give it, with a floating-point `exp` for each rise.
/// The level is the temperature.
#[derive(Clone, Debug, Default)]
pub struct Annealing {
    temperature: Fixed,
    /// `-1 / T`.
    exponent: f64,
}

impl Rule for Annealing {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Always, 4).following()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        self.temperature = level;
        self.exponent = -65536.0 / level.0 as f64;
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.temperature.floor()
    }

    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, rng: &mut R) -> bool {
        delta <= 0 || f64::from(rng.next_u32()) < 4_294_967_296.0 * libm::exp(delta as f64 * self.exponent)
    }

    #[inline(always)]
    fn cool(&mut self, step: &Step) {
        self.begin(step.level, step.energy);
    }
}

/// The Metropolis algorithm: [`Annealing`] at one temperature, which is the level.
#[derive(Clone, Debug, Default)]
pub struct Metropolis(Annealing);

impl Rule for Metropolis {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Never, 4)
    }

    fn begin(&mut self, level: Fixed, energy: Energy) {
        self.0.begin(level, energy);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.0.demon()
    }

    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, rng: &mut R) -> bool {
        self.0.accepts(delta, rng)
    }
}

/// Simulated annealing in integers: a rise passes if it is at most `-T ln u`, with the logarithm
/// read from a table. The level is the temperature.
#[derive(Clone, Debug, Default)]
pub struct TableAnnealing {
    temperature: Fixed,
    /// No draw reaches this far, so a larger rise needs none.
    reach: Energy,
}

impl Rule for TableAnnealing {
    fn plan(&self) -> Plan {
        Plan::new(Cools::Always, 4).following()
    }

    fn begin(&mut self, level: Fixed, _energy: Energy) {
        (self.temperature, self.reach) = (level, 23 * (level.floor() + 1));
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.temperature.floor()
    }

    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, rng: &mut R) -> bool {
        delta <= 0 || delta < self.reach && delta <= self.temperature.floor_times(exponential(rng.next_u32()))
    }

    fn cool(&mut self, step: &Step) {
        self.begin(step.level, step.energy);
    }
}
