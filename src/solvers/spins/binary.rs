//! Any model read as a QUBO in doubles, with its weights as they were given.

use super::model::{Domain, Model};
use super::real::RealModel;

/// Its energies differ from the model's by a constant and a positive factor.
#[derive(Clone, Copy)]
pub(crate) struct Binary<'m, 'a> {
    model: &'m Model<'a>,
    real: Option<RealModel<'a>>,
}

impl<'m, 'a> Binary<'m, 'a> {
    pub fn of(model: &'m Model<'a>) -> Self {
        Self { model, real: RealModel::of(model) }
    }

    /// The change in energy from raising `i` alone.
    pub fn bias(&self, i: usize) -> f64 {
        let Some(real) = &self.real else { return self.model.bias(i).into() };
        let couplings = || real.row(i).map(|(_, weight)| weight).sum::<f64>();
        match self.model.domain() {
            Domain::Binary => real.field(i),
            Domain::Spin => 2.0 * (real.field(i) - couplings()),
            Domain::Cut => -couplings(),
        }
    }

    /// Visits the neighbours of `i` in order, with weights that are not zero.
    pub fn for_each_coupling(&self, i: usize, mut visit: impl FnMut(usize, f64)) {
        let factor = f64::from(1 << self.model.shift());
        match &self.real {
            Some(real) => real.row(i).for_each(|(j, weight)| visit(j, factor * weight)),
            None => self.model.couplings(i).for_each(|(j, weight)| {
                if weight != 0 {
                    visit(j, factor * f64::from(weight));
                }
            }),
        }
    }

    /// The weight of a pair.
    pub fn coupling(&self, i: usize, j: usize) -> f64 {
        let weight = match &self.real {
            Some(real) => real.weight(i, j),
            None => self.model.weight(i, j).map(f64::from),
        };
        f64::from(1 << self.model.shift()) * weight.unwrap_or(0.0)
    }
}
