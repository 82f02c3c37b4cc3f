//! The flags that every solver command has.

use crate::output::Delivery;
use crate::values::{finite, not_negative};
use anyhow::Result;
use demon_host::request::Options;
use std::path::{Path, PathBuf};

/// The seconds that every command keeps back from --time for printing.
const RESERVE: f64 = 0.002;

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
    /// The options of a request. It leaves this many seconds for `writing` the result.
    pub fn options(&self, writing: f64) -> Options {
        Options {
            seed: self.seed,
            time: self.time.map(|time| (time - RESERVE - writing).max(0.0)),
            trials: self.trials,
            target: self.target,
            threads: Some(self.threads.into()),
            ..Options::default()
        }
    }

    /// The outputs of a command that reads `file`, and perhaps a `warm_start`, which its result may replace.
    pub fn delivery(&self, file: &Path, warm_start: Option<&Path>) -> Result<Delivery<'_>> {
        Delivery::new(self.output.as_deref(), self.plot.as_deref(), &[Some(file), warm_start])
    }
}
