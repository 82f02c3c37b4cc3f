//! Semi-continuous variables, which are either zero or within their bounds.
//!
//! Each gets a binary switch, and two constraints: `lower * switch <= x <= upper * switch`.

use crate::Error;
use crate::error::require;
use demon_formats::lp::SEMI;
use demon_opt::constrained::{Constraint, Model, NO_BOUND};

/// The arrays of a model, with the switches and their constraints after its own.
pub(super) struct Switched {
    bounds: Vec<[f64; 2]>,
    integrality: Vec<u8>,
    linear: Vec<f64>,
    constraints: Vec<Constraint>,
    members: Vec<u32>,
    coefficients: Vec<f64>,
    warm_start: Option<Vec<f64>>,
}

impl Switched {
    /// `None` if the model has no such variable.
    pub fn of(model: &Model<'_, f64>, name: impl Fn(usize) -> String) -> Result<Option<Self>, Error> {
        if model.integrality.iter().all(|&flag| flag < SEMI) {
            return Ok(None);
        }
        require!(model.integrality.iter().all(|&flag| flag <= SEMI + 1), Range, "`integrality` must hold 0, 1, 2 or 3");
        let is_complete = model.bounds.len() == model.variables && model.integrality.len() == model.variables;
        require!(is_complete, Length, "`bounds` and `integrality` must have an entry for each variable");
        let mut switched = Self {
            bounds: model.bounds.to_vec(),
            integrality: model.integrality.iter().map(|flag| flag % SEMI).collect(),
            linear: model.linear.to_vec(),
            constraints: model.constraints.to_vec(),
            members: model.members.to_vec(),
            coefficients: model.coefficients.to_vec(),
            warm_start: model.warm_start.map(<[f64]>::to_vec),
        };
        for variable in (0..model.variables).filter(|&variable| model.integrality[variable] >= SEMI) {
            let [lower, upper] = model.bounds[variable];
            if lower > 0.0 || upper < 0.0 {
                let is_bounded = lower > -NO_BOUND && upper < NO_BOUND;
                require!(is_bounded, Range, "the semi-continuous variable {} needs both of its bounds", name(variable));
                switched.add(variable);
            }
        }
        Ok(Some(switched))
    }

    fn add(&mut self, variable: usize) {
        let [lower, upper] = self.bounds[variable];
        let pair = [variable as u32, self.bounds.len() as u32];
        self.bounds[variable] = [lower.min(0.0), upper.max(0.0)];
        self.bounds.push([0.0, 1.0]);
        self.integrality.push(1);
        if !self.linear.is_empty() {
            self.linear.push(0.0);
        }
        self.constraints.extend([Constraint::at_least(2, 0.0), Constraint::at_most(2, 0.0)]);
        self.members.extend([pair, pair].as_flattened());
        self.coefficients.extend([1.0, -lower, 1.0, -upper]);
        if let Some(values) = &mut self.warm_start {
            values.push(f64::from(values.get(variable) != Some(&0.0)));
        }
    }

    /// The model to search in place of the `stated` one.
    pub fn model<'a>(&'a self, stated: &Model<'a, f64>) -> Model<'a, f64> {
        let mut model = *stated;
        model.variables = self.bounds.len();
        model.bounds = &self.bounds;
        model.integrality = &self.integrality;
        model.linear = &self.linear;
        model.constraints = &self.constraints;
        model.members = &self.members;
        model.coefficients = &self.coefficients;
        model.warm_start = self.warm_start.as_deref();
        model
    }
}
