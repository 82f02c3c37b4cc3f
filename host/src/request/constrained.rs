//! A model with constraints.

use super::answer::{Answer, Solve, Watcher};
use super::arrays::{Array, TermList};
use super::options::Options;
use crate::error::require;
use crate::memory::zeroed;
use crate::{ConstrainedSearch, Driver, Error};
use demon_formats::lp::Program;
use demon_opt::constrained::{Constraint, MAX_VALUE, Model, derive_bounds, derive_bounds_words};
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
#[serde(deny_unknown_fields)]
pub struct Soft {
    /// Its index.
    pub constraint: usize,
    /// Not negative.
    pub weight: f64,
    /// What the weight multiplies.
    pub penalty: Penalty,
}

/// A quadratic objective over binary or integer variables, to minimise under linear constraints.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Constrained<'a> {
    /// How many variables there are.
    pub variables: usize,
    /// The least and the greatest integer of each. By default all are 0 or 1. A bound that is infinite, or not within
    /// 10⁹ of zero, must follow from the constraints and the objective.
    pub bounds: Option<Array<'a, [f64; 2]>>,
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
    pub warm_start: Option<Array<'a, i32>>,
}

/// The best feasible assignment that a search found, or else the nearest.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ConstrainedAnswer {
    /// From the numbers as given, with the penalties of soft constraints.
    pub energy: f64,
    /// Whether every hard constraint holds.
    pub feasible: bool,
    /// One integer for each variable.
    pub assignment: Vec<i32>,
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

    /// The `stated` bounds as the search needs them. The `model` has none yet.
    fn search_bounds(&self, model: &Model<'_>, stated: &[[f64; 2]]) -> Result<Vec<[i32; 2]>, Error> {
        require!(stated.len() == model.variables, Length, "`bounds` must have a pair for each variable");
        let are_whole = stated.as_flattened().iter().all(|bound| bound.floor() == *bound);
        require!(are_whole, Range, "`bounds` must hold two integers for each variable, which may be infinite");
        let is_wide = |pair: &[f64; 2]| pair.iter().any(|bound| bound.abs() > MAX_VALUE.into());
        let mut bounds = stated.to_vec();
        if bounds.iter().any(is_wide) {
            model.check()?;
            derive_bounds(model, &mut bounds, &mut zeroed(derive_bounds_words(model))?)?;
        }
        if let Some(variable) = bounds.iter().position(is_wide) {
            let name = self.labels.get(variable).cloned().unwrap_or_else(|| variable.to_string());
            let message = "needs bounds within 1e9 of zero, and none follow from the constraints";
            return Err(Error::Invalid(demon_opt::Error::Range, format!("the integer variable {name} {message}")));
        }
        Ok(bounds.iter().map(|pair| pair.map(|bound| bound as i32)).collect())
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
        let mut model = Model::new(self.variables);
        model.linear = &self.linear;
        model.terms = &self.terms.0;
        model.offset = self.offset;
        model.constraints = &constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;

        let stated = self.bounds.as_deref().unwrap_or_default();
        let bounds = if self.bounds.is_some() { self.search_bounds(&model, stated)? } else { Vec::new() };
        model.bounds = &bounds;
        let mut warm_start = self.warm_start.as_deref().map(<[i32]>::to_vec);
        for ((value, stated), &[least, most]) in warm_start.iter_mut().flatten().zip(stated).zip(&bounds) {
            // Moving it to a derived bound makes a feasible assignment no worse.
            if (stated[0]..=stated[1]).contains(&f64::from(*value)) {
                *value = (*value).min(most).max(least);
            }
        }
        model = self.program.map_or(model, Program::model);
        model.warm_start = warm_start.as_deref();

        let sign = if self.program.is_some_and(|program| program.maximize) { -1.0 } else { 1.0 };
        driver.sign = sign;
        let mut search = ConstrainedSearch { settings: options.plain_settings()? };
        search.settings.target = options.target.map(|target| sign * target);
        let found = search.solve(&model, driver)?;
        let solution = ConstrainedAnswer {
            // Adding zero turns minus zero into zero.
            energy: sign * found.energy + 0.0,
            feasible: found.is_feasible(),
            assignment: found.values,
            violated: found.violated,
        };
        Ok(Answer::new(solution, found.outcome, options))
    }
}
