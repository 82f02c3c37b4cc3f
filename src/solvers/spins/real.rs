//! The weights of a model as they were given, kept beside their rounded copies.

use super::model::{Domain, Model};
use crate::sum::Sum;
use crate::workspace::Cells;

/// A model read through its real weights. Values are read from the lowest bit of each byte.
#[derive(Clone, Copy)]
pub(super) struct RealModel<'a> {
    starts: &'a [u32],
    neighbours: &'a [u32],
    weights: &'a [f64],
    fields: &'a [f64],
    /// The most by which an energy can differ from that of the terms, through adding up repeated ones.
    pub error: f64,
    domain: Domain,
}

impl<'a> RealModel<'a> {
    /// `None` if rounding has changed no weight.
    pub fn of(model: &Model<'a>) -> Option<Self> {
        let (&error, reals) = model.reals().split_first()?;
        let (fields, weights) = reals.split_at_checked(model.variables())?;
        let (starts, neighbours) = model.pattern();
        Some(Self { starts, neighbours, weights, fields, error, domain: model.domain() })
    }

    pub fn variables(&self) -> usize {
        self.fields.len()
    }

    /// The neighbours of `i` and their weights.
    #[inline(always)]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let (from, to) = (self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
        self.neighbours.part(from, to).iter().zip(self.weights.part(from, to)).map(|(&j, &weight)| (j as usize, weight))
    }

    /// The weight of a pair, if it has one.
    pub fn weight(&self, i: usize, j: usize) -> Option<f64> {
        let (from, to) = (self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
        self.neighbours.part(from, to).binary_search(&(j as u32)).ok().map(|at| self.weights.at(from + at))
    }

    pub fn field(&self, i: usize) -> f64 {
        self.fields.at(i)
    }

    /// Raising a neighbour adds its weight times this to a local field.
    pub fn factor(&self) -> f64 {
        match self.domain {
            Domain::Binary => 1.0,
            Domain::Cut => 2.0,
            Domain::Spin => 4.0,
        }
    }

    /// Adds to `sum` the change in energy if variable `i` flipped, and returns the size of the largest term in it.
    pub fn add_flip(&self, sum: &mut Sum, i: usize, values: &[u8]) -> f64 {
        let size = if self.domain == Domain::Spin { 2.0 } else { 1.0 };
        let raised = if values.at(i) & 1 == 0 { size } else { -size };
        let lowered = if self.domain == Domain::Binary { 0.0 } else { -raised };

        sum.add(raised * self.fields.at(i));
        let mut largest = self.fields.at(i).abs();
        for (j, weight) in self.row(i) {
            let term = weight * if values.at(j) & 1 == 1 { raised } else { lowered };
            sum.add(term);
            largest = if term.abs() > largest { term.abs() } else { largest };
        }
        largest
    }

    /// The change in energy if variable `i` flipped.
    pub fn flip(&self, i: usize, values: &[u8]) -> f64 {
        let mut change = Sum::ZERO;
        self.add_flip(&mut change, i, values);
        change.value()
    }

    pub fn energy(&self, values: &[u8]) -> Sum {
        let mut energy = Sum::ZERO;
        for (i, value) in values.iter().map(|value| value & 1 == 1).enumerate() {
            energy.add(self.domain.term(self.fields.at(i), value, true));
            for (j, weight) in self.row(i).take_while(|&(j, _)| j < i) {
                energy.add(self.domain.term(weight, value, values.at(j) & 1 == 1));
            }
        }
        energy
    }
}

/// The [`judge`](super::model::Hooks::judge) of a model with real weights.
pub(super) fn judge(model: &Model<'_>, values: &[u8], flipping: usize, excess: &mut Sum) -> bool {
    let Some(real) = RealModel::of(model) else { return false };
    real.add_flip(excess, flipping, values);
    let improves = excess.value() < -2.0 * real.error;
    if improves {
        *excess = Sum::ZERO;
    }
    improves
}
