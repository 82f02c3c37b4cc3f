//! A model with constraints.

use super::answer::{Answer, Solve, Watcher};
use super::arrays::{Array, TermList};
use super::options::Options;
use super::semi::Switched;
use crate::error::require;
use crate::{ConstrainedSearch, Driver, Error};
use demon_formats::lp::Program;
use demon_opt::Stop;
use demon_opt::constrained::{Constraint, Model};
use serde::{Deserialize, Serialize};

demon_formats::named! {
    /// What the weight of a soft constraint multiplies.
    pub enum Penalty as "penalty" {
        /// The violation.
        Linear = "linear",
        /// Its square.
        Quadratic = "quadratic",
    }
}

/// A constraint that may be violated, at a price.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Soft {
    /// Its index.
    pub constraint: usize,
    /// Not negative.
    pub weight: f64,
    /// What the weight multiplies.
    pub penalty: Penalty,
}

/// A quadratic objective over binary, integer or real variables, to minimise under linear constraints.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Constrained<'a> {
    /// How many variables there are.
    pub variables: usize,
    /// The least and the greatest value of each, which may be infinite. By default they are 0 and 1.
    pub bounds: Option<Array<'a, [f64; 2]>>,
    /// For each, 1 if it is an integer and 0 if it is real; or 3 and 2 if it may also be zero, whatever its bounds. By
    /// default all are integers.
    pub integrality: Array<'a, u8>,
    /// What a message calls each variable. The default is its index.
    pub labels: Vec<String>,
    /// The weight of each variable in the objective.
    pub linear: Array<'a, f64>,
    /// The weights of products.
    pub terms: TermList<'a>,
    /// Added to every energy.
    pub offset: f64,
    /// For each constraint, the least and the greatest value of its sum. Either may be infinite.
    pub ranges: Array<'a, [f64; 2]>,
    /// For each constraint, how many members it has.
    pub counts: Array<'a, u32>,
    /// The variables of one constraint after another.
    pub members: Array<'a, u32>,
    /// One for each member.
    pub coefficients: Array<'a, f64>,
    /// The constraints that are not hard.
    pub soft: Vec<Soft>,
    /// A file, whose model stands in for all of those. If it maximises, so do the target and the answer.
    #[serde(skip)]
    pub program: Option<&'a Program>,
    /// An assignment to start from. The result is never worse.
    pub warm_start: Option<Array<'a, f64>>,
}

/// The best feasible assignment that a search found, or else the nearest.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ConstrainedAnswer {
    /// From the numbers as given, with the penalties of soft constraints.
    pub energy: f64,
    /// Whether every hard constraint holds.
    pub feasible: bool,
    /// One value for each variable.
    pub assignment: Vec<f64>,
    /// The indices of the hard constraints that it violates.
    pub violated: Vec<usize>,
}

impl Constrained<'_> {
    fn constraints(&self) -> Result<Vec<Constraint>, Error> {
        require!(self.ranges.len() == self.counts.len(), Length, "`ranges` and `counts` must have the same length");
        let rows = self.counts.iter().zip(&*self.ranges);
        let mut constraints: Vec<_> =
            rows.map(|(&count, &[lower, upper])| Constraint::between(count, lower, upper)).collect();
        for soft in &self.soft {
            let constraint = constraints.get_mut(soft.constraint).ok_or(demon_opt::Error::Index)?;
            *constraint = match soft.penalty {
                Penalty::Linear => constraint.soft(soft.weight),
                Penalty::Quadratic => constraint.soft_squared(soft.weight),
            };
        }
        Ok(constraints)
    }

    fn name(&self, variable: usize) -> String {
        match self.program {
            Some(program) => format!("{:?}", program.labels[variable]),
            None => self.labels.get(variable).cloned().unwrap_or_else(|| variable.to_string()),
        }
    }
}

impl Solve for Constrained<'_> {
    type Solution = ConstrainedAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        mut driver: Driver<'a>,
        _watcher: Watcher<'a, ConstrainedAnswer>,
    ) -> Result<Answer<ConstrainedAnswer>, Error> {
        let constraints = self.constraints()?;
        let mut model = Model::mixed(self.variables);
        model.linear = &self.linear;
        model.terms = &self.terms.0;
        model.offset = self.offset;
        model.constraints = &constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;
        model.bounds = self.bounds.as_deref().unwrap_or_default();
        model.integrality = &self.integrality;
        let has_all_bounds = self.bounds.is_none() || model.bounds.len() == model.variables;
        require!(has_all_bounds, Length, "`bounds` must have a pair for each variable");
        model = self.program.map_or(model, Program::model);
        model.warm_start = self.warm_start.as_deref();
        let switched = Switched::of(&model, |variable| self.name(variable))?;
        let searched = switched.as_ref().map_or(model, |switched| switched.model(&model));

        let sign = if self.program.is_some_and(|program| program.maximize) { -1.0 } else { 1.0 };
        driver.sign = sign;
        let mut search = ConstrainedSearch { settings: options.plain_settings()? };
        search.settings.target = options.target.map(|target| sign * target);
        let mut found = search.search(&searched, driver)?;
        if let Some(variable) =
            searched.runaway(&found.values).filter(|_| found.outcome.report.stop == Some(Stop::Unbounded))
        {
            let message =
                format!("the objective is unbounded: the variable {} can go on for ever", self.name(variable));
            return Err(Error::Invalid(demon_opt::Error::Unbounded, message));
        }
        let feasible = found.is_feasible();
        found.values.truncate(model.variables);
        found.violated.retain(|&constraint| constraint < model.constraints.len());
        let solution = ConstrainedAnswer {
            // Adding zero turns minus zero into zero.
            energy: sign * found.energy + 0.0,
            feasible,
            assignment: found.values,
            violated: found.violated,
        };
        Ok(Answer::new(solution, found.outcome, options))
    }
}
