//! The flags that every solver command has.

use super::values::{finite, not_negative};
use crate::output::Delivery;
use anyhow::Result;
use demon_host::Settings;
use demon_opt::Budget;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Solving {
    /// With --trials, one seed always gives one result
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Finish within this time, reading included
    #[arg(long, value_name = "SECONDS", value_parser = not_negative, conflicts_with = "trials")]
    pub time: Option<f64>,
    /// Judge this many moves on each thread [default: to suit the problem]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..u64::MAX))]
    pub trials: Option<u64>,
    /// Stop at a result this good
    #[arg(long, value_name = "VALUE", value_parser = finite, allow_negative_numbers = true)]
    pub target: Option<f64>,
    /// Search on this many threads, and merge what they find
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: u16,
    /// Write the result to this file
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the result and its convergence
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

/// The flag of the commands whose file is not itself the start.
#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Start {
    /// Start from a result that --output wrote; the new one is never worse
    #[arg(long, value_name = "FILE")]
    pub warm_start: Option<PathBuf>,
}

impl Solving {
    /// The seed, the budget and the target.
    pub fn settings(&self) -> Settings<'static> {
        let mut settings = Settings::default();
        settings.options.seed = self.seed;
        settings.options.budget = self.trials.map_or(Budget::Auto, Budget::Trials);
        settings.target = self.target;
        settings
    }

    /// The outputs of a command that reads `file`, and perhaps a `warm_start`, which its result may replace.
    pub fn delivery(&self, file: &Path, warm_start: Option<&Path>) -> Result<Delivery<'_>> {
        Delivery::new(self.output.as_deref(), self.plot.as_deref(), &[Some(file), warm_start])
    }
}
