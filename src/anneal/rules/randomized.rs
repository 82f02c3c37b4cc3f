//! The two randomized demons: the deterministic rule keeps the mean, which may go negative.

use super::{Annealed, Bounded, Cools, Noise, Plan, Rule, Step};
use crate::{Energy, Fixed};
use rand_core::Rng;

/// Steps (c) and (d) of both listings.
#[inline(always)]
fn passes<R: Rng>(delta: Energy, mean: Energy, noise: &Noise, rng: &mut R) -> bool {
    delta <= 0 || delta <= mean + noise.draw(rng.next_u32())
}

/// The randomized bounded demon: each rise is tested against a bounded mean plus noise.
/// The level is the bound.
#[derive(Clone, Debug, Default)]
pub struct RandomizedBounded {
    mean: Bounded,
    noise: Noise,
}

impl RandomizedBounded {
    /// The rule with this noise.
    pub fn new(noise: Noise) -> Self {
        Self { mean: Bounded::default(), noise }
    }
}

impl Rule for RandomizedBounded {
    fn plan(&self) -> Plan {
        Plan::new(if self.noise.annealed { Cools::Always } else { Cools::OnRequest }, 32)
    }

    fn begin(&mut self, level: Fixed, energy: Energy) {
        self.mean.begin(level, energy);
        self.noise.fit(level);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.mean.demon()
    }

    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, rng: &mut R) -> bool {
        passes(delta, self.demon(), &self.noise, rng)
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.mean.settle(delta);
    }

    fn cool(&mut self, step: &Step) {
        if self.noise.annealed { self.noise.fit(step.level) } else { self.mean.cool(step) }
    }
}

/// The randomized annealed demon: each rise is tested against an annealed mean plus noise.
/// The level is the first mean.
#[derive(Clone, Debug, Default)]
pub struct RandomizedAnnealed {
    mean: Annealed,
    noise: Noise,
}

impl RandomizedAnnealed {
    /// The rule with this noise.
    pub fn new(noise: Noise) -> Self {
        Self { mean: Annealed::default(), noise }
    }
}

impl Rule for RandomizedAnnealed {
    fn plan(&self) -> Plan {
        Plan { is_strict: false, ..self.mean.plan() }
    }

    fn begin(&mut self, level: Fixed, energy: Energy) {
        self.mean.begin(level, energy);
        self.noise.fit(level);
    }

    #[inline(always)]
    fn demon(&self) -> Energy {
        self.mean.demon()
    }

    #[inline(always)]
    fn accepts<R: Rng>(&mut self, delta: Energy, rng: &mut R) -> bool {
        passes(delta, self.demon(), &self.noise, rng)
    }

    #[inline(always)]
    fn settle(&mut self, delta: Energy) {
        self.mean.settle(delta);
    }

    fn cool(&mut self, step: &Step) {
        self.mean.cool(step);
        if self.noise.annealed {
            self.noise.fit(step.level);
        }
    }
}
