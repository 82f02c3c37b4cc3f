//! Drawing assignments with probability proportional to `exp(-E / T)`.
//!
//! Give the demon the same distribution, `exp(-D / T)`. A trial swaps two states of equal `E + D`,
//! and a redraw of `D` is exact, so both leave the joint distribution as it is. Skipping a random
//! quarter of the trials keeps variables that cost nothing to flip from flipping in step.

use crate::fixed::divide;
use crate::random::{DefaultRng, exponential, seeded};
use crate::solvers::spins::fields::Spins;
use crate::solvers::spins::{Model, Start};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed};
use core::ops::Range;
use rand_core::Rng;

/// Variables between redraws of the demon.
const REDRAW: usize = 4;
/// Demons in the microcanonical bank.
const BANK: usize = 16;
/// One random word decides which of so many variables are skipped. They make a unit of work, since no draw outlasts them.
const BLOCK: usize = 16;

/// How a [`Sampler`] moves.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    // A function and not an enum, so that firmware links only the method that it names.
    sweep: fn(&mut Sampler<'_>, Range<usize>) -> Energy,
    microcanonical: bool,
}

impl Method {
    /// A demon that is redrawn from its exact distribution. The level is the temperature.
    pub const DEMON: Self = Self {
        sweep: |sampler, span| sampler.chain.demon_sweep(&sampler.model, span, sampler.level),
        microcanonical: false,
    };
    /// Creutz's microcanonical sampler: a bank of demons shares the level, an energy, and
    /// `E + D` never changes.
    pub const CREUTZ: Self = Self { sweep: creutz, microcanonical: true };
    /// A reference: the Metropolis rule, with a floating-point `exp`. The level is the temperature.
    pub const METROPOLIS: Self = Self { sweep: metropolis, microcanonical: false };
    /// A reference: the heat bath, with a floating-point `exp`. The level is the temperature.
    pub const GIBBS: Self = Self { sweep: gibbs, microcanonical: false };
}

fn creutz(sampler: &mut Sampler<'_>, span: Range<usize>) -> Energy {
    let (bank, is_last) = (&mut *sampler.bank, span.end == sampler.model.variables());
    let change = sampler.chain.sweep(&sampler.model, span, |rng, _, delta, offered| {
        let demon = rng.next_u32() as usize % BANK;
        let passes = offered && delta <= bank.at(demon);
        bank.update(demon, |held| if passes { held - delta } else { held });
        passes
    });
    // Once the sum is full it already holds a fine mean.
    if let Some(heat) = sampler.heat.checked_add(sampler.demon() as u64).filter(|_| is_last) {
        (sampler.heat, sampler.sweeps) = (heat, sampler.sweeps + 1);
    }
    change
}

fn odds(delta: Energy, temperature: Fixed) -> f64 {
    if delta == 0 { 1.0 } else { libm::exp(-(delta as f64) / temperature.to_f64()) }
}

fn uniform(rng: &mut DefaultRng) -> f64 {
    f64::from(rng.next_u32()) / 4_294_967_296.0
}

fn metropolis(Sampler { model, chain, level, .. }: &mut Sampler<'_>, span: Range<usize>) -> Energy {
    chain.sweep(model, span, |rng, _, delta, offered| offered && (delta <= 0 || uniform(rng) < odds(delta, *level)))
}

fn gibbs(Sampler { model, chain, level, .. }: &mut Sampler<'_>, span: Range<usize>) -> Energy {
    let mut change = 0;
    for i in span {
        let delta = chain.spins.delta(i);
        if chain.spins.is_free(i) && uniform(&mut chain.rng) * (1.0 + odds(-delta, *level)) < 1.0 {
            chain.spins.flip(model, i);
            change += delta;
        }
    }
    change
}

/// A Markov chain over the assignments of a model.
pub struct Sampler<'a> {
    model: Model<'a>,
    chain: MarkovChain<'a>,
    method: Method,
    level: Fixed,
    energy: Energy,
    bank: &'a mut [Energy],
    quantum: u32,
    /// The variable at which the present pass goes on. The first pass is set-up, which measures the start.
    next: usize,
    is_set_up: bool,
    /// The sum of the bank over the sweeps since it was last read, and their number.
    heat: u64,
    sweeps: u64,
}

/// The state of a chain, apart from its model: a learner changes that between sweeps.
pub(crate) struct MarkovChain<'a> {
    spins: Spins<'a>,
    pub rng: DefaultRng,
}

impl<'a> MarkovChain<'a> {
    pub const fn words(variables: usize) -> usize {
        Spins::words(variables)
    }

    pub fn new(variables: usize, seed: u64, workspace: &mut Workspace<'a>) -> Self {
        Self { spins: Spins::new(variables, workspace), rng: seeded(seed) }
    }

    /// Moves to `values`, all free.
    pub fn set(&mut self, model: &Model<'_>, values: &[u8]) {
        self.spins.set(model, values);
    }

    /// The change in energy if variable `i` flipped.
    pub fn delta(&self, i: usize) -> Energy {
        self.spins.delta(i)
    }

    /// The values, if none is clamped.
    pub fn values(&self) -> &[u8] {
        self.spins.flags
    }

    /// Offers about three in four of the free variables in `span` to `judge`, in order, with
    /// their index and delta. Returns the change in energy.
    #[inline(always)]
    fn sweep(
        &mut self,
        model: &Model<'_>,
        span: Range<usize>,
        mut judge: impl FnMut(&mut DefaultRng, usize, Energy, bool) -> bool,
    ) -> Energy {
        let (mut change, mut skips, first) = (0, 0, span.start);
        for i in span {
            skips = if (i - first).is_multiple_of(BLOCK) { self.rng.next_u32() } else { skips >> 2 };
            let delta = self.spins.delta(i);
            if judge(&mut self.rng, i - first, delta, (skips & 3 != 0) & self.spins.is_free(i)) {
                self.spins.flip(model, i);
                change += delta;
            }
        }
        change
    }

    /// One pass over the variables in `span`, by a demon at `temperature`.
    pub fn demon_sweep(&mut self, model: &Model<'_>, span: Range<usize>, temperature: Fixed) -> Energy {
        let mut demon = 0;
        self.sweep(model, span, |rng, step, delta, offered| {
            if step.is_multiple_of(REDRAW) {
                demon = temperature.floor_times(exponential(rng.next_u32()));
            }
            let passes = offered & (delta <= demon);
            demon -= if passes { delta } else { 0 };
            passes
        })
    }
}

impl<'a> Sampler<'a> {
    /// The workspace for this many variables.
    pub const fn words(variables: usize) -> usize {
        MarkovChain::words(variables) + words::<Energy>(BANK)
    }

    /// A chain that stands at `start`. `level` is in the model's units of energy.
    ///
    /// # Errors
    /// The start does not suit the model, the level is negative, or the workspace is short. Or the model
    /// has costs beside penalties that rounding loses, and the level is low enough to feel them.
    pub fn new(
        model: Model<'a>,
        start: &Start<'_>,
        method: Method,
        level: Fixed,
        seed: u64,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        // Above this many units of the rounded weights, rounding changes the odds of a flip by under 1%.
        const COLDEST_IF_WIDE: Fixed = Fixed::from_int(256);
        Error::OptionValue.unless(level >= Fixed::ZERO)?;
        Error::Precision.unless(!model.is_wide() || level >= COLDEST_IF_WIDE)?;
        let mut workspace = Workspace::new(workspace, Self::words(model.variables()))?;
        let mut chain = MarkovChain::new(model.variables(), seed, &mut workspace);
        chain.spins.start(start)?;
        let (energy, bank) = (model.offset(), workspace.take(BANK));
        let mut quantum = 1;
        if method.microcanonical {
            // What is less than a quantum could never be spent, and would only bias the reading.
            quantum = model.quantum();
            bank.put(0usize, divide(level.floor() as u64, quantum.into()) as Energy * Energy::from(quantum));
        }
        Ok(Self { model, chain, method, level, energy, bank, quantum, next: 0, is_set_up: false, heat: 0, sweeps: 0 })
    }

    /// Passes over the variables `sweeps` times.
    pub fn run(&mut self, sweeps: u32) {
        for _ in 0..sweeps {
            while !self.pass(self.model.variables()) {}
        }
    }

    /// Does a part of a sweep: at most `work` units of 16 variables. Says whether the sweep has ended. The chain is that of
    /// [`run`](Self::run).
    pub fn advance(&mut self, work: u32) -> bool {
        (0..work).any(|_| self.pass(BLOCK))
    }

    /// Passes over the next `count` variables, and says whether that ends a sweep.
    fn pass(&mut self, count: usize) -> bool {
        let span = self.next..self.model.variables().min(self.next + count);
        let is_last = span.end == self.model.variables();
        self.next = if is_last { 0 } else { span.end };
        if self.is_set_up {
            self.energy += (self.method.sweep)(self, span);
            return is_last;
        }
        span.for_each(|i| self.energy += self.chain.spins.enter(&self.model, i));
        self.is_set_up = is_last;
        false
    }

    /// Writes the current assignment to `values`.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn sample(&self, values: &mut [u8]) -> Result<(), Error> {
        self.chain.spins.write(0, values)
    }

    /// The energy of the current assignment.
    pub fn energy(&self) -> Energy {
        if self.is_set_up { self.energy } else { self.model.energy_of(self.chain.spins.flags) }
    }

    /// The energy that the bank of [`Method::CREUTZ`] holds.
    pub fn demon(&self) -> Energy {
        self.bank.iter().sum()
    }

    /// The temperature. With [`Method::CREUTZ`] it is read from the demons' mean energy over the
    /// sweeps since the last reading.
    pub fn read_temperature(&mut self) -> Fixed {
        if !self.method.microcanonical {
            return self.level;
        }
        let (heat, sweeps) = (core::mem::take(&mut self.heat), core::mem::take(&mut self.sweeps));
        // A demon that moves in steps of g has a mean of g / (exp(g / T) - 1).
        let (mean, quantum) = (heat as f64 / (sweeps.max(1) as f64 * BANK as f64), f64::from(self.quantum));
        Fixed::from_f64(quantum / libm::log1p(quantum / mean))
    }
}
