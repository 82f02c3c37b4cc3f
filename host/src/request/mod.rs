//! The front door: one request type for every kind of problem, and one answer type.
//!
//! Both go through serde, so a binding only converts its language's values. Whatever a request leaves open is decided
//! here, in the same way for every language.
//!
//! ```
//! use demon_host::Driver;
//! use demon_host::request::Request;
//!
//! let request = r#"{"kind": "tour", "points": [[0, 0], [30, 40], [0, 40], [30, 0]], "trials": 100}"#;
//! let answer = demon_host::solve(serde_json::from_str::<Request>(request)?, Driver::new())?;
//! assert_eq!(serde_json::to_value(answer)?["length"], 140.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod arrays;
mod asker;
mod compact;
mod constrained;
mod custom;
mod cycle;
mod geometry;
mod job;
mod minimize;
mod options;
mod qap;
mod routes;
mod sampling;
mod semi;
mod spins;
mod tour;
mod training;

pub use answer::{Answer, Summary, Warning};
pub use arrays::{Array, Table, TermList};
pub use asker::Asker;
pub use constrained::{Constrained, ConstrainedAnswer, Penalty, Soft};
pub use custom::{Custom, CustomAnswer, RealCustom, RealCustomAnswer};
pub use job::{Job, JobAnswer, Shape};
pub use minimize::{Minimize, MinimizeAnswer, Objective, Space};
pub use options::{Curve, NoiseName, Options};
pub use qap::{Qap, QapAnswer};
pub use routes::{Routes, RoutesAnswer, VehicleType};
pub use sampling::{SamplerName, Sampling, SamplingAnswer};
pub use spins::{DomainName, Ranked, Spins, SpinsAnswer};
pub use tour::{CostFunction, MovesName, Tour, TourAnswer};
pub use training::{Links, Training, TrainingAnswer, load as load_machine};

use crate::{Driver, Error};
use answer::Solve;
use serde::{Deserialize, Serialize};

/// A problem, and how to search it. In JSON the fields of both stand side by side.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(deny_unknown_fields))]
pub struct Request<'a> {
    /// The budget and the other settings.
    // It comes first and takes its own fields, so that the problem can refuse any that are left.
    #[serde(flatten)]
    pub options: Options,
    /// What to solve.
    #[serde(flatten, borrow)]
    pub problem: Problem<'a>,
}

/// Lists the kinds, each with the type of its problem and that of its answer.
macro_rules! kinds {
    ($($(#[$attribute:meta])* $kind:ident => $(#[$answer_attribute:meta])* $answer:ident,)*) => {
        /// A problem of any kind. In JSON, `kind` names it.
        #[derive(Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(tag = "kind", rename_all = "kebab-case", bound(deserialize = "'de: 'a"))]
        #[allow(missing_docs)]
        #[non_exhaustive]
        pub enum Problem<'a> {
            $($(#[$attribute])* $kind($kind<'a>),)*
        }

        /// The solution of a problem of the same kind.
        #[derive(Debug, Serialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(untagged)]
        #[allow(missing_docs)]
        #[non_exhaustive]
        pub enum Solution {
            $($(#[$answer_attribute])* $kind($answer),)*
        }

        $(impl TryFrom<Solution> for $answer {
            type Error = Solution;

            fn try_from(solution: Solution) -> Result<Self, Solution> {
                if let Solution::$kind(solution) = solution { Ok(solution) } else { Err(solution) }
            }
        })*

        fn answer(problem: Problem<'_>, options: &Options, driver: Driver<'_>, watcher: Watcher<'_>) -> Result<Answer<Solution>, Error> {
            match problem {
                $(Problem::$kind(problem) => {
                    let mut watcher = watcher.map(|watcher| |answer: Answer<$answer>| watcher(answer.map(Solution::$kind)));
                    let watcher = watcher.as_mut().map(|watcher| watcher as _);
                    Ok(problem.solve(options, driver, watcher)?.map(Solution::$kind))
                })*
            }
        }
    };
}

kinds! {
    Tour => TourAnswer,
    Job => JobAnswer,
    Routes => RoutesAnswer,
    Spins => SpinsAnswer,
    Constrained => ConstrainedAnswer,
    Qap => QapAnswer,
    Sampling => SamplingAnswer,
    Training => TrainingAnswer,
    // These need a function, which JSON cannot hold.
    #[cfg_attr(test, schemars(skip))]
    Minimize => #[cfg_attr(test, schemars(skip))] MinimizeAnswer,
    #[serde(skip)]
    Custom => #[cfg_attr(test, schemars(skip))] CustomAnswer,
    #[serde(skip)]
    RealCustom => #[cfg_attr(test, schemars(skip))] RealCustomAnswer,
}

type Watcher<'a> = answer::Watcher<'a, Solution>;

/// Solves a request. Its time limit and its threads replace those of the `driver`, which adds progress and cancelling.
///
/// # Errors
/// The request is refused, or memory is short. An infeasible result is not an error.
pub fn solve(request: Request<'_>, driver: Driver<'_>) -> Result<Answer<Solution>, Error> {
    answer(request.problem, &request.options, request.options.driver(driver)?, None)
}

/// As [`solve`], but on one thread a tour, a job or routes show the `watcher` its answer so far, about every 50 ms.
///
/// # Errors
/// As for [`solve`].
pub fn solve_watched(
    request: Request<'_>,
    driver: Driver<'_>,
    watcher: &mut dyn FnMut(Answer<Solution>),
) -> Result<Answer<Solution>, Error> {
    answer(request.problem, &request.options, request.options.driver(driver)?, Some(watcher))
}
