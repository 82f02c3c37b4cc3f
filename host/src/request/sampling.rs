//! Samples of a quadratic model.

use super::answer::{Answer, Solve, Watcher, as_bytes};
use super::options::Options;
use super::spins::Spins;
use crate::error::require;
use crate::memory::zeroed;
use crate::session::Units;
use crate::{Driver, Error, drive};
use demon_opt::Fixed;
use demon_opt::internal::Series;
use demon_opt::quadratic::{Method, Sampler, Terms};
use serde::{Deserialize, Serialize};

demon_formats::named! {
    /// How a sampler moves.
    pub enum SamplerName as "method" {
        /// A demon that is redrawn from its exact distribution.
        Demon = "demon",
        /// Creutz's, which keeps the total energy constant.
        Creutz = "creutz",
        /// The Metropolis rule.
        Metropolis = "metropolis",
        /// The heat bath.
        Gibbs = "gibbs",
    }
}

/// Samples from one Markov chain.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Sampling<'a> {
    /// The model, with any warm start and clamps.
    pub model: Spins<'a>,
    /// How many samples to draw. The default is 1.
    pub count: usize,
    /// The temperature, or for Creutz's method the demons' energy. The default is 1.
    pub level: f64,
    /// The sweeps from one sample to the next. The default is 10.
    pub sweeps: u32,
    /// The sweeps before those of the first. The default is 100.
    pub burn_in: u32,
    /// The default is the redrawn demon.
    pub method: SamplerName,
}

impl Default for Sampling<'_> {
    fn default() -> Self {
        Self { model: Spins::default(), count: 1, level: 1.0, sweeps: 10, burn_in: 100, method: SamplerName::Demon }
    }
}

/// The samples. There are fewer than were asked for if the run was cut short.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SamplingAnswer {
    /// One assignment after another.
    #[serde(serialize_with = "as_bytes")]
    pub assignments: Vec<u8>,
    /// One for each.
    pub energies: Vec<f64>,
    /// With Creutz's method it is read from the demons.
    pub temperature: f64,
}

impl Solve for Sampling<'_> {
    type Solution = SamplingAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, SamplingAnswer>,
    ) -> Result<Answer<SamplingAnswer>, Error> {
        options.plain_settings()?;
        let is_plain = options.trials.is_none() && options.target.is_none() && self.model.solutions.is_none();
        require!(is_plain, OptionUnused, "`trials`, `target` and `solutions` would have no effect on sampling");
        require!(self.level.is_finite(), NotFinite, "`level` is NaN or infinite");
        let method = match self.method {
            SamplerName::Demon => Method::DEMON,
            SamplerName::Creutz => Method::CREUTZ,
            SamplerName::Metropolis => Method::METROPOLIS,
            SamplerName::Gibbs => Method::GIBBS,
        };

        self.model.with_model(|model, terms| {
            let variables = model.variables();
            let level = Fixed::from_scaled(self.level, model.scale());
            let mut workspace = zeroed(Sampler::words(variables))?;
            let sampler = Sampler::new(*model, &self.model.start(), method, level, options.seed, &mut workspace)?;
            let mut assignments = zeroed(variables.saturating_mul(self.count))?;
            let mut energies = zeroed(self.count)?;
            let mut series = Series::new(sampler, self.burn_in, self.sweeps, &mut assignments, &mut energies);
            let outcome = drive(&mut series, driver)?;

            let temperature = series.sampler.read_temperature().to_f64() * 0.5f64.powi(model.scale());
            let count = series.count;
            let units = Units::new(model.scale(), terms.map_or(0.0, Terms::offset));
            assignments.truncate(count * variables);
            let energies = energies[..count].iter().map(|&energy| units.value(energy)).collect();
            Ok(Answer::new(SamplingAnswer { assignments, energies, temperature }, outcome, options))
        })
    }
}
