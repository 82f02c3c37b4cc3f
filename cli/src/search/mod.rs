//! What the solver commands share: their flags, the choice of rule, and the clock and threads.

mod driver;
mod rule;

pub use driver::{Driver, Outcome, interrupted, watch_for_interrupt};
pub(crate) use rule::with_rule;
pub use rule::{RuleName, Steering};

use demon_opt::{Budget, Options};
use std::path::PathBuf;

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
    /// Start from a result that --output wrote; the new one is never worse
    #[arg(long, value_name = "FILE")]
    pub warm_start: Option<PathBuf>,
    /// Write the result to this file
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the result and its convergence
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub steering: Steering,
}

impl Solving {
    /// The options of the search on one `thread`. Levels are multiplied by `2^scale`.
    pub fn options(&self, thread: usize, scale: i32) -> Options<'static> {
        let mut options = self.steering.options(scale).seed(self.seed.wrapping_add((thread as u64) << 32));
        options.budget =
            if self.time.is_some() { Budget::Paced } else { self.trials.map_or(Budget::Auto, Budget::Trials) };
        options
    }
}

/// A refusal from the core, as bad usage if it is about the options.
pub fn refusal(error: demon_opt::Error) -> anyhow::Error {
    match error {
        demon_opt::Error::OptionValue | demon_opt::Error::OptionUnused => {
            crate::Usage(format!("{error}: see --help")).into()
        }
        _ => error.into(),
    }
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}

pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&value| value >= 0.0).ok_or("expected a number from 0 up")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&value| value > 0.0).ok_or("expected a number above 0")
}
