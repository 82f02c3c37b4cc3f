//! Choosing and steering the acceptance rule.

use crate::values::{named, not_negative, positive};
use demon_host::RuleName;
use demon_host::request::{Curve, NoiseName, Options};

/// Levels are in the units of the result. Whatever is left out is calibrated.
#[derive(clap::Args)]
#[command(next_help_heading = "Rule")]
pub struct Steering {
    /// The acceptance rule [default: annealed-bound for routes; replicas of demons for spins]
    #[arg(long, value_name = "NAME", value_parser = named::<RuleName>())]
    rule: Option<RuleName>,
    /// The first temperature, demon, bound or threshold, in the units of the result
    #[arg(long, value_name = "LEVEL", value_parser = not_negative)]
    start_level: Option<f64>,
    /// The last one
    #[arg(long, value_name = "LEVEL", value_parser = not_negative)]
    end_level: Option<f64>,
    /// geometric, geometric:ALPHA, linear, inverse-log, table:A,B,.., polynomial:DELTA, fast or adaptive:DIMENSIONS
    #[arg(long, value_name = "NAME")]
    schedule: Option<Curve>,
    /// Lower the level after this many trials
    #[arg(long, value_name = "N")]
    chain_trials: Option<u32>,
    /// Or after this many acceptances
    #[arg(long, value_name = "N")]
    chain_acceptances: Option<u32>,
    /// Before cooling, raise the level until this share of moves passes
    #[arg(long, value_name = "SHARE", value_parser = positive)]
    start_acceptance: Option<f64>,
    /// Stop after this many rejections in a row
    #[arg(long, value_name = "N")]
    max_rejections: Option<u32>,
    /// The distribution of a randomized rule's noise [default: gaussian]
    #[arg(long, value_name = "NAME", value_parser = named::<NoiseName>())]
    noise: Option<NoiseName>,
    /// Its standard deviation, as a fraction of the first level [default: 0.05]
    #[arg(long, value_name = "FRACTION", value_parser = not_negative, conflicts_with = "noise_variance")]
    noise_deviation: Option<f64>,
    /// Or its variance, as a fraction of the first level
    #[arg(long, value_name = "FRACTION", value_parser = not_negative)]
    noise_variance: Option<f64>,
    /// Let the schedule drive the noise
    #[arg(long)]
    anneal_noise: bool,
}

impl Steering {
    /// The `options`, with this rule and its levels.
    pub fn steer(&self, options: Options) -> Options {
        Options {
            rule: self.rule,
            start_level: self.start_level,
            end_level: self.end_level,
            schedule: self.schedule.clone(),
            chain_trials: self.chain_trials,
            chain_acceptances: self.chain_acceptances,
            start_acceptance: self.start_acceptance,
            max_rejections: self.max_rejections,
            noise: self.noise,
            noise_deviation: self.noise_deviation,
            noise_variance: self.noise_variance,
            anneal_noise: self.anneal_noise,
            ..options
        }
    }
}
