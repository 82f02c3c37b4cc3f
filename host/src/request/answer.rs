//! What every answer has, whatever its kind.

use super::options::Options;
use crate::{Driver, Error, Fault, Outcome};
use demon_opt::{Fixed, Report};
use serde::Serialize;

/// A solution, and how its search went. In JSON the fields of both stand side by side.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Answer<S> {
    /// The best that the search found.
    #[serde(flatten)]
    pub solution: S,
    /// How it went.
    #[serde(flatten)]
    pub summary: Summary,
    /// What went wrong on the way. The solution is valid all the same.
    #[serde(skip)]
    pub fault: Option<Fault>,
}

/// How a search went, in the problem's own units.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Summary {
    /// As the request gave it.
    pub seed: u64,
    /// Of all threads.
    pub trials: u64,
    /// How many of those were accepted.
    pub accepted: u64,
    /// Since the driver's clock began.
    pub seconds: f64,
    /// Why it stopped, such as "trials" or "deadline".
    pub stop: &'static str,
    /// The algorithm that ran, such as "kicks" or "population".
    pub method: &'static str,
    /// The first level, given or calibrated.
    pub start_level: f64,
    /// The last level.
    pub end_level: f64,
    /// What the user should know about the result.
    pub warnings: Vec<Warning>,
    /// The energy that the demon holds.
    #[serde(skip)]
    pub demon: f64,
    /// The same and more, in the integers that the search counts in.
    #[serde(skip)]
    pub report: Report,
}

demon_formats::named! {
    /// What the user should know about a result.
    #[non_exhaustive]
    pub enum Warning as "warning" {
        /// Rounding may have changed which result is best.
        Imprecise = "imprecise",
        /// The route has a forbidden leg.
        Forbidden = "forbidden",
        /// The solution violates a hard constraint.
        Infeasible = "infeasible",
        /// The time ran out so early in set-up that the result may be poor.
        SetUp = "set-up",
    }
}

impl<S> Answer<S> {
    /// An infeasible solution gets the usual warning.
    pub(super) fn new(solution: S, outcome: Outcome, options: &Options) -> Self {
        Self::with_flaw(solution, outcome, options, Warning::Infeasible)
    }

    /// An infeasible solution gets this `flaw` as its warning.
    pub(super) fn with_flaw(solution: S, outcome: Outcome, options: &Options, flaw: Warning) -> Self {
        let report = outcome.report;
        let unit = 0.5f64.powi(outcome.scale);
        let level = |level: Fixed| level.to_f64() * unit;
        let warnings = [
            report.imprecise.then_some(Warning::Imprecise),
            (!report.feasible).then_some(flaw),
            report.slow_set_up.then_some(Warning::SetUp),
        ];
        let summary = Summary {
            seed: options.seed,
            trials: report.trials,
            accepted: report.accepted,
            seconds: outcome.seconds,
            stop: outcome.stop_name(),
            method: report.method.name(),
            start_level: level(report.start_level),
            end_level: level(report.end_level),
            warnings: warnings.into_iter().flatten().collect(),
            demon: report.demon as f64 * unit,
            report,
        };
        Self { solution, summary, fault: outcome.fault }
    }

    pub(super) fn map<T>(self, convert: impl FnOnce(S) -> T) -> Answer<T> {
        Answer { solution: convert(self.solution), summary: self.summary, fault: self.fault }
    }
}

/// Hears the answer so far.
pub(super) type Watcher<'a, S> = Option<&'a mut dyn FnMut(Answer<S>)>;

/// One kind of problem behind the front door.
pub(super) trait Solve {
    type Solution;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        watcher: Watcher<'a, Self::Solution>,
    ) -> Result<Answer<Self::Solution>, Error>;
}

/// The `driver`, which now tells any `watcher` what `answer` makes of the best solution so far.
pub(super) fn watching<'a, E: 'static, S>(
    mut driver: Driver<'a>,
    watcher: Option<&'a mut (dyn FnMut(Answer<S>) + '_)>,
    answer: impl Fn(Vec<E>, Outcome) -> Answer<S> + 'a,
) -> Driver<'a> {
    if let Some(watcher) = watcher {
        driver.on_best = Some(Box::new(move |best, outcome| {
            watcher(answer(*best.downcast().expect("a search shows the entries of its own kind"), outcome));
        }));
    }
    driver
}

/// Serialises bytes in one piece, which spares a binding a list of numbers.
pub(super) fn as_bytes<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}
