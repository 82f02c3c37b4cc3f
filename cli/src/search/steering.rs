//! Choosing and steering the acceptance rule.

use super::values::{not_negative, positive};
use crate::messages::require;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use demon_host::{RuleName, Settings};
use demon_opt::rules::Noise;
use demon_opt::{Fixed, Options, Schedule};

/// The parser of a `--rule` flag.
pub fn rule_name() -> impl TypedValueParser<Value = RuleName> {
    let rules = || RuleName::ALL.iter().copied();
    PossibleValuesParser::new(rules().map(RuleName::name))
        .try_map(move |name| rules().find(|rule| rule.name() == name).ok_or("not a rule"))
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum NoiseName {
    Gaussian,
    Uniform,
    Laplace,
}

#[derive(Clone)]
enum Curve {
    Formula(Schedule<'static>),
    Table(Vec<f64>),
}

/// Levels are in the units of the result. Whatever is left out is calibrated.
#[derive(clap::Args)]
#[command(next_help_heading = "Rule")]
pub struct Steering {
    /// The acceptance rule [default: annealed-bound for routes; replicas of demons for spins]
    #[arg(long, value_name = "NAME", value_parser = rule_name())]
    rule: Option<RuleName>,
    /// The first temperature, demon, bound or threshold, in the units of the result
    #[arg(long, value_name = "LEVEL", value_parser = not_negative)]
    start_level: Option<f64>,
    /// The last one
    #[arg(long, value_name = "LEVEL", value_parser = not_negative)]
    end_level: Option<f64>,
    /// geometric, geometric:ALPHA, linear, inverse-log, table:A,B,.., polynomial:DELTA, fast or adaptive:DIMENSIONS
    #[arg(long, value_name = "NAME", value_parser = curve)]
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
    #[arg(long, value_name = "NAME")]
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

fn curve(text: &str) -> Result<Curve, String> {
    Ok(Curve::Formula(match text.split_once(':').unwrap_or((text, "")) {
        ("geometric", "") => Schedule::geometric(),
        ("geometric", alpha) => Schedule::geometric_by(positive(alpha)?),
        ("linear", "") => Schedule::linear(),
        ("inverse-log", "") => Schedule::inverse_log(),
        ("table", levels) => return Ok(Curve::Table(levels.split(',').map(not_negative).collect::<Result<_, _>>()?)),
        ("polynomial", delta) => Schedule::polynomial(positive(delta)?),
        ("fast", "") => Schedule::fast(),
        ("adaptive", dimensions) => {
            Schedule::adaptive(dimensions.parse().map_err(|_| "expected a number of dimensions")?)
        }
        _ => return Err("not a schedule: see --help".into()),
    }))
}

impl Steering {
    /// Adds the rule and its levels to the `settings` of a search whose energies are the user's units times `2^scale`.
    pub fn steer(&self, mut settings: Settings<'static>, scale: i32) -> anyhow::Result<Settings<'static>> {
        settings.options = self.options(settings.options, scale);
        settings.rule = self.rule;
        settings.noise = self.noise(scale)?;
        Ok(settings)
    }

    fn options(&self, mut options: Options<'static>, scale: i32) -> Options<'static> {
        let level = |level: f64| Fixed::from_scaled(level, scale);
        options.start_level = self.start_level.map(level);
        options.end_level = self.end_level.map(level);
        options.schedule = self.schedule.clone().map(|curve| match curve {
            Curve::Formula(schedule) => schedule,
            Curve::Table(levels) => Schedule::table(levels.into_iter().map(level).collect::<Vec<_>>().leak()),
        });
        options.chain_trials = self.chain_trials;
        options.chain_acceptances = self.chain_acceptances;
        options.start_acceptance = self.start_acceptance.map(Fixed::from_f64);
        options.max_rejections = self.max_rejections;
        options
    }

    /// The noise for energies that are multiplied by `2^scale`.
    fn noise(&self, scale: i32) -> anyhow::Result<Noise> {
        let given = self.noise.is_some() || self.noise_deviation.or(self.noise_variance).is_some() || self.anneal_noise;
        let used = self.rule.is_some_and(RuleName::is_randomized);
        require(used || !given, "noise is for --rule randomized-bounded and randomized-annealed")?;
        let mut noise = match self.noise {
            None | Some(NoiseName::Gaussian) => Noise::gaussian(),
            Some(NoiseName::Uniform) => Noise::uniform(),
            Some(NoiseName::Laplace) => Noise::laplace(),
        };
        noise = self.noise_deviation.map_or(noise, |fraction| noise.deviation(Fixed::from_f64(fraction)));
        noise = self.noise_variance.map_or(noise, |fraction| noise.variance(Fixed::from_scaled(fraction, scale)));
        Ok(if self.anneal_noise { noise.annealed() } else { noise })
    }
}
