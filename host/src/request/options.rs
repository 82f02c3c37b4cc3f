//! The settings of a request, in the problem's own units.

use crate::error::require;
use crate::{AnySolver, Driver, Error, RuleName, Settings};
use demon_opt::rules::Noise;
use demon_opt::spaces::Relay;
use demon_opt::{Budget, Fixed, Schedule};
use serde::Deserialize;
use std::time::Duration;

demon_formats::named! {
    /// The distribution of a randomized rule's noise.
    pub enum NoiseName as "noise" {
        /// As in the paper.
        Gaussian = "gaussian",
        /// The cheapest, with no rare large values.
        Uniform = "uniform",
        /// Rare large values are more common.
        Laplace = "laplace",
    }
}

/// How the level falls. It is read from a name such as `linear` or `geometric:0.97`, or from a list of levels.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "GivenCurve", !try_from))]
#[serde(try_from = "GivenCurve")]
pub enum Curve {
    /// A schedule that needs no levels of its own.
    Formula(Schedule<'static>),
    /// Each level in turn, for an equal share of the budget.
    Table(Vec<f64>),
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "a schedule is a name or a list of levels")]
enum GivenCurve {
    Name(String),
    Levels(Vec<f64>),
}

impl TryFrom<GivenCurve> for Curve {
    type Error = String;

    fn try_from(given: GivenCurve) -> Result<Self, String> {
        match given {
            GivenCurve::Name(name) => name.parse(),
            GivenCurve::Levels(levels) => Ok(Self::Table(levels)),
        }
    }
}

impl std::str::FromStr for Curve {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, parameter) = text.split_once(':').unwrap_or((text, ""));
        let fault = || format!("the schedule {name} needs a number after a colon");
        let number = |text: &str| text.parse::<f64>().map_err(|_| fault());
        Ok(Self::Formula(match (name.replace('_', "-").as_str(), parameter) {
            ("geometric", "") => Schedule::geometric(),
            ("geometric", alpha) => Schedule::geometric_by(number(alpha)?),
            ("linear", "") => Schedule::linear(),
            ("inverse-log", "") => Schedule::inverse_log(),
            ("table", levels) => return levels.split(',').map(number).collect::<Result<_, _>>().map(Self::Table),
            ("polynomial", delta) => Schedule::polynomial(number(delta)?),
            ("fast", "") => Schedule::fast(),
            ("adaptive", dimensions) => Schedule::adaptive(dimensions.parse().map_err(|_| fault())?),
            _ => return Err(format!("unknown schedule: {text:?}")),
        }))
    }
}

/// The settings of a search. Whatever is left out is calibrated, and one that would have no effect is refused.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Options {
    /// With a budget of trials, one seed always gives one result.
    pub seed: u64,
    /// A limit in seconds, set-up included.
    pub time: Option<f64>,
    /// A limit in moves, for each thread.
    pub trials: Option<u64>,
    /// Stop at a result this good.
    pub target: Option<f64>,
    /// From 1 to 256.
    pub threads: Option<usize>,
    /// The acceptance rule.
    pub rule: Option<RuleName>,
    /// The first temperature, demon, bound or threshold.
    pub start_level: Option<f64>,
    /// The last one.
    pub end_level: Option<f64>,
    /// How the level falls.
    pub schedule: Option<Curve>,
    /// Lower the level after this many trials.
    pub chain_trials: Option<u32>,
    /// Or after this many acceptances.
    pub chain_acceptances: Option<u32>,
    /// Before cooling, raise the level until this share of moves passes.
    pub start_acceptance: Option<f64>,
    /// Stop after this many rejections in a row.
    pub max_rejections: Option<u32>,
    /// For the randomized rules.
    pub noise: Option<NoiseName>,
    /// Its standard deviation, as a fraction of the first level.
    pub noise_deviation: Option<f64>,
    /// Or its variance, as a fraction of the first level.
    pub noise_variance: Option<f64>,
    /// Let the schedule drive the noise.
    pub anneal_noise: bool,
}

impl Options {
    /// The `driver` with this time limit and these threads. Its clock is running.
    pub(super) fn driver<'a>(&self, mut driver: Driver<'a>) -> Result<Driver<'a>, Error> {
        if let Some(time) = self.time {
            require!(time.is_finite() && time >= 0.0, OptionValue, "`time` must be a number of seconds, not {time}");
            driver = driver.time(Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX));
        }
        driver.threads = self.threads.unwrap_or(driver.threads);
        require!(driver.check().is_ok(), OptionValue, "`threads` must be from 1 to 256, not {}", driver.threads);
        Ok(driver.started())
    }

    /// The settings of a search that counts in the problem's units times `2^scale`. It keeps its `levels` there.
    pub(super) fn settings<'a>(&self, scale: i32, levels: &'a mut Vec<Fixed>) -> Result<Settings<'a>, Error> {
        let table = if let Some(Curve::Table(table)) = &self.schedule { &table[..] } else { &[] };
        let sizes =
            [self.start_level, self.end_level, self.start_acceptance, self.noise_deviation, self.noise_variance];
        for &size in sizes.iter().flatten().chain(table) {
            require!(size.is_finite(), NotFinite, "a level or a size of noise is NaN or infinite");
            require!(size >= 0.0, OptionValue, "a level or a size of noise must not be negative");
        }
        let level = |level: f64| Fixed::from_scaled(level, scale);
        levels.extend(table.iter().copied().map(level));

        let mut options = demon_opt::Options::default().seed(self.seed);
        // The largest number stands for no limit.
        options.budget = self.trials.map_or(Budget::Auto, |trials| Budget::Trials(trials.min(u64::MAX - 1)));
        options.start_level = self.start_level.map(level);
        options.end_level = self.end_level.map(level);
        options.schedule = match self.schedule {
            Some(Curve::Formula(schedule)) => Some(schedule),
            Some(Curve::Table(_)) => Some(Schedule::table(levels)),
            None => None,
        };
        options.chain_trials = self.chain_trials;
        options.chain_acceptances = self.chain_acceptances;
        options.start_acceptance = self.start_acceptance.map(Fixed::from_f64);
        options.max_rejections = self.max_rejections;
        Ok(Settings { options, target: self.target, rule: self.rule, noise: self.noise(scale)? })
    }

    /// The rule of one `thread` as a judge of real costs, and the seed and the budget of that thread.
    pub(super) fn judge<'a>(
        &self,
        driver: &Driver<'_>,
        thread: usize,
        levels: &'a mut Vec<Fixed>,
    ) -> Result<(AnySolver<'a, Relay>, demon_opt::Options<'a>), Error> {
        let first = if let Some(Curve::Table(table)) = &self.schedule { table.first().copied() } else { None };
        let scale = Relay::scale_for([self.start_level, first, self.end_level].map(|level| level.unwrap_or(0.0)));
        let settings = self.settings(scale.unwrap_or(0), levels)?;
        settings.check()?;
        let (own, rule) =
            (driver.options(&settings.options, thread)?, settings.rule.unwrap_or(RuleName::AnnealedBound));
        Ok((rule.solver(Relay::new(scale), settings.noise, &Relay::options(&own))?, own))
    }

    /// The settings of a search that takes only a seed, a budget and a target.
    pub(super) fn plain_settings(&self) -> Result<Settings<'static>, Error> {
        let mut levels = Vec::new();
        let given = self.settings(0, &mut levels)?;
        let is_plain = given.rule.is_none() && !given.options.steers();
        require!(is_plain, OptionUnused, "a rule, a level or a schedule would have no effect on this search");
        let mut options = demon_opt::Options::default().seed(self.seed);
        options.budget = given.options.budget;
        Ok(Settings { options, target: self.target, ..Settings::default() })
    }

    fn noise(&self, scale: i32) -> Result<Noise, Error> {
        let is_shaped = self.noise.is_some_and(|noise| noise != NoiseName::Gaussian);
        let is_given = is_shaped || self.noise_deviation.or(self.noise_variance).is_some() || self.anneal_noise;
        let is_used = self.rule.is_some_and(RuleName::is_randomized);
        require!(is_used || !is_given, OptionUnused, "noise is for `rule` randomized-bounded and randomized-annealed");
        let has_one_size = self.noise_deviation.and(self.noise_variance).is_none();
        require!(has_one_size, OptionUnused, "give `noise_deviation` or `noise_variance`, not both");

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
