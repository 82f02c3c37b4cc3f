//! What an LP file holds, and assignments of its variables.

use crate::Text;
use crate::diagnostic::{Result, bail, diagnostic, ensure, quoted};
use demon_opt::constrained::{Constraint, Model};
use demon_opt::quadratic::Term;
use std::collections::HashMap;

/// A model and its names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The variables' names, in the order in which the file first uses them.
    pub labels: Vec<String>,
    /// The constraints' names. One that has none is called `R` and its number.
    pub constraint_labels: Vec<String>,
    /// Whether the file's objective is minus the model's.
    pub maximize: bool,
    /// The bounds that the file gives. Those of the model are narrower where these are too wide to search.
    pub(super) stated_bounds: Vec<[f64; 2]>,
    pub(super) bounds: Vec<[i32; 2]>,
    pub(super) linear: Vec<f64>,
    pub(super) terms: Vec<Term>,
    pub(super) offset: f64,
    pub(super) constraints: Vec<Constraint>,
    pub(super) members: Vec<u32>,
    pub(super) coefficients: Vec<f64>,
}

impl Program {
    /// The model to minimise.
    pub fn model(&self) -> Model<'_> {
        let mut model = Model::new(self.labels.len());
        model.bounds = &self.bounds;
        model.linear = &self.linear;
        model.terms = &self.terms;
        model.offset = self.offset;
        model.constraints = &self.constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;
        model
    }

    /// Lines of `name value`.
    pub fn write_assignment(&self, values: &[i32]) -> String {
        self.labels.iter().zip(values).map(|(label, value)| format!("{label} {value}\n")).collect()
    }

    /// Reads such lines. A value beyond a derived bound is moved to it, which makes a feasible assignment no worse.
    ///
    /// # Errors
    /// A variable is missing or unknown, comes twice, or is out of its bounds.
    pub fn read_assignment(&self, text: &Text) -> Result<Vec<i32>> {
        let indices: HashMap<&str, usize> = self.labels.iter().map(String::as_str).zip(0..).collect();
        let mut values = vec![None; self.labels.len()];
        for line in text.lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            let [name, value] = words[..] else { bail!(at text.locate(line), "expected a name and a value") };
            let Some(&variable) = indices.get(name) else {
                bail!(at text.locate(line), "there is no variable {}", quoted(name))
            };

            let [lower, upper] = self.stated_bounds[variable];
            let number =
                value.parse().ok().filter(|number: &f64| number.fract() == 0.0 && (lower..=upper).contains(number));
            ensure!(number.is_some(), at text.locate_word(value), "expected an integer from {lower} to {upper}");
            ensure!(values[variable].is_none(), at text.locate(line), "the variable {} comes twice", quoted(name));
            let [least, most] = self.bounds[variable];
            values[variable] = number.map(|number| (number as i32).clamp(least, most));
        }
        let given = |(value, name): (Option<i32>, &String)| {
            value.ok_or_else(|| diagnostic!("the variable {} has no value", quoted(name)))
        };
        values.into_iter().zip(&self.labels).map(given).collect()
    }
}
