//! What an LP or MPS file holds.

use crate::diagnostic::{Result, ensure, quoted};
use demon_opt::constrained::{Constraint, Model};
use demon_opt::quadratic::Term;

/// This is added to the integrality of a variable that may also be zero, whatever its bounds: a semi-continuous or
/// semi-integer one. SciPy has the same numbers.
pub const SEMI: u8 = 2;

/// CPLEX and HiGHS take a bound from this up for infinity.
pub(super) fn bound(number: f64) -> f64 {
    if number.abs() < 1e20 { number } else { number * f64::INFINITY }
}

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
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) integrality: Vec<u8>,
    pub(super) linear: Vec<f64>,
    pub(super) terms: Vec<Term>,
    pub(super) offset: f64,
    pub(super) constraints: Vec<Constraint>,
    pub(super) members: Vec<u32>,
    pub(super) coefficients: Vec<f64>,
}

impl Program {
    /// The model to minimise. If an integrality has [`SEMI`], only the host's front door can search it.
    pub fn model(&self) -> Model<'_, f64> {
        let mut model = Model::mixed(self.labels.len());
        model.bounds = &self.bounds;
        model.integrality = &self.integrality;
        model.linear = &self.linear;
        model.terms = &self.terms;
        model.offset = self.offset;
        model.constraints = &self.constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;
        model
    }

    pub(super) fn add_constraint(&mut self, name: String, sum: &[(u32, f64)], [lower, upper]: [f64; 2]) -> Result<()> {
        let is_sound = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        ensure!(is_sound, "no sum lies within the bounds of the constraint {}", quoted(&name));
        self.constraints.push(Constraint::between(sum.len() as u32, lower, upper));
        self.constraint_labels.push(name);
        self.members.extend(sum.iter().map(|term| term.0));
        self.coefficients.extend(sum.iter().map(|term| term.1));
        Ok(())
    }
}
