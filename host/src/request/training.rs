//! Training a Boltzmann machine.

use super::answer::{Answer, Solve, Watcher, as_bytes};
use super::arrays::Array;
use super::options::Options;
use crate::error::require;
use crate::memory::zeroed;
use crate::{Driver, Error, drive};
use demon_opt::boltzmann::{self, MAX_UNITS, Machine, Topology, Trainer};
use demon_opt::{Budget, Fixed};
use serde::{Deserialize, Serialize};

demon_formats::named! {
    /// Which units of a new machine are linked.
    #[derive(Default)]
    pub enum Links as "links" {
        /// Each visible unit with each hidden one.
        #[default]
        Restricted = "restricted",
        /// Every pair.
        Full = "full",
    }
}

/// Rows of 0 and 1 for a machine to learn. A trial is one row.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Training<'a> {
    /// One row after another, with a value for each visible unit.
    pub rows: Array<'a, u8>,
    /// The model file of a machine to go on from.
    pub machine: Option<Array<'a, u8>>,
    /// Without one, the number of visible units of a new machine.
    pub visible: usize,
    /// The number of its hidden units.
    pub hidden: usize,
    /// Which of them are linked.
    pub links: Links,
    /// Or a symmetric table, row by row, in which the linked pairs are not zero.
    pub link_table: Option<Array<'a, u8>>,
    /// Passes over the rows. The default shows about 200,000 rows.
    pub epochs: Option<u32>,
    /// The first learning rate, at most 16. Zero is the default, here and below.
    pub rate: f64,
    /// The rows between changes of the weights.
    pub batch: u32,
    /// The free-running sweeps for each row.
    pub sweeps: u32,
}

/// A trained machine.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TrainingAnswer {
    /// Its model file.
    #[serde(serialize_with = "as_bytes")]
    pub machine: Vec<u8>,
    /// The share of visible units that it predicted wrongly in the last whole epoch.
    #[serde(rename = "error_rate")]
    pub error: f64,
}

/// The machine in a model `file`, which is kept in `storage`.
///
/// # Errors
/// The file is not intact.
pub fn load<'a>(file: &[u8], storage: &'a mut Vec<u64>) -> Result<Machine<'a>, Error> {
    let (visible, hidden) = Machine::inspect(file)?;
    *storage = zeroed(Machine::words(visible + hidden))?;
    Ok(Machine::load(file, storage)?)
}

impl Training<'_> {
    /// The machine that the training starts from, which is kept in `storage`.
    ///
    /// # Errors
    /// The file is not intact, or a new machine is too large or has links that are not symmetric.
    pub fn machine<'a>(&self, storage: &'a mut Vec<u64>) -> Result<Machine<'a>, Error> {
        if let Some(file) = &self.machine {
            return load(file, storage);
        }
        let units = self.visible.saturating_add(self.hidden);
        require!(units <= MAX_UNITS, TooLarge, "a machine of {units} units is over the limit of {MAX_UNITS}");
        let topology = match (&self.link_table, self.links) {
            (Some(table), _) => Topology::Links(table),
            (None, Links::Restricted) => Topology::Restricted,
            (None, Links::Full) => Topology::Full,
        };
        *storage = zeroed(Machine::words(units))?;
        Ok(Machine::new(self.visible, self.hidden, topology, storage)?)
    }
}

impl Solve for Training<'_> {
    type Solution = TrainingAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, TrainingAnswer>,
    ) -> Result<Answer<TrainingAnswer>, Error> {
        let mut settings = options.plain_settings()?;
        require!(options.target.is_none(), OptionUnused, "`target` would have no effect on training");
        require!(self.rate.is_finite(), NotFinite, "`rate` is NaN or infinite");
        require!(self.batch <= 4096, OptionValue, "`batch` must be at most 4,096");
        let mut storage = Vec::new();
        let mut machine = self.machine(&mut storage)?;
        let rows = (self.rows.len() / machine.visible().max(1)) as u64;
        if let Some(epochs) = self.epochs {
            settings.options.budget = Budget::Trials(u64::from(epochs) * rows);
        }

        let mut training = boltzmann::Training::default();
        training.seed = options.seed;
        training.budget = driver.options(&settings.options, 0)?.budget;
        training.batch = self.batch;
        training.sweeps = self.sweeps;
        training.rate = Fixed::from_f64(self.rate);
        if self.rate > 0.0 {
            // A tiny rate must not pass for the default.
            training.rate = training.rate.max(Fixed::from_bits(1));
        }
        let mut workspace = zeroed(Trainer::words(machine.units(), self.batch))?;
        let outcome = drive(&mut Trainer::new(&mut machine, &self.rows, &training, &mut workspace)?, driver)?;

        let mut file = zeroed(Machine::file_size(machine.units()))?;
        machine.save(&mut file)?;
        let error = outcome.report.energy as f64 / self.rows.len() as f64;
        Ok(Answer::new(TrainingAnswer { machine: file, error }, outcome, options))
    }
}
