//! A model that is a quadratic assignment, searched as one.

use super::current::Current;
use super::model::Model;
use super::permutation::Square;
use super::rows::Row;
use crate::Options;
use crate::solvers::qap::{Matrices, Start, Swaps};
use crate::workspace::{Cells, Workspace, words};

/// The share of an energy that allows for the digits which doubles and the matrices drop.
pub(super) const MARGIN: f64 = 1e-8;

pub(super) struct Assignment<'a> {
    pub swaps: Swaps<'a>,
    square: Square<'a>,
    pub values: &'a mut [i32],
    /// What a cost in the matrices must be below to count as better than `values`.
    pub cost: f64,
    /// Turns a cost into an energy.
    pub constant: f64,
}

impl<'a> Assignment<'a> {
    /// Beside the words of a [`Current`], whose place it takes.
    pub const fn words(variables: usize, constraints: usize) -> usize {
        let side = Square::largest(variables, constraints);
        if side == 0 { 0 } else { Square::words(variables, side) + Swaps::words(side) + words::<u32>(side) }
    }

    /// Writes one to `place`, if the model is one that rounding does not harm. `state` has its objective, rows and
    /// bounds, and `binds` tells the rows that must hold.
    #[inline(always)]
    pub fn find(
        place: &mut Option<Self>,
        (model, state): (&Model<'_>, &Current<'_>),
        binds: fn(&Row) -> bool,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Option<()> {
        let square = Square::find(&state.rows, state.bounds, binds, workspace).filter(|_| !state.rows.is_imprecise)?;
        let matrices = square.factor(&state.objective, state.bounds, workspace)?;
        let warm_start = warm_places(model, &square, workspace.take(square.side));
        let start =
            Start::new(&matrices, warm_start, options.seed, workspace).ok().filter(|start| !start.is_imprecise())?;
        let assignment = Self::write(place, square, &matrices, start, workspace);
        assignment.swaps.set_budget(options.budget);
        assignment.start(model, state, warm_start.is_some(), workspace);
        Some(())
    }

    // Out of line, so that its copies are off the stack before anything else is called.
    #[inline(never)]
    fn write<'p>(
        place: &'p mut Option<Self>,
        square: Square<'a>,
        matrices: &Matrices<'a>,
        start: Start<'a>,
        workspace: &mut Workspace<'a>,
    ) -> &'p mut Self {
        place.insert(Self {
            swaps: Swaps::from_start(matrices, start, workspace),
            square,
            values: &mut [],
            cost: 0.0,
            constant: 0.0,
        })
    }

    #[inline(never)]
    fn start(&mut self, model: &Model<'_>, state: &Current<'_>, is_warm: bool, workspace: &mut Workspace<'a>) {
        self.values = workspace.take(model.variables);
        self.values.iter_mut().zip(state.bounds).for_each(|(value, bounds)| *value = bounds[0]);
        self.write_values();

        let without_offset = Model { offset: 0.0, ..*model };
        self.constant = libm::scalbn(without_offset.energy_of(self.values), state.objective.scale) - self.cost;
        if is_warm && state.objective.error > 0 {
            // What beats it by less may only seem to, through rounding.
            self.cost -= 2.0 * state.objective.error as f64 + MARGIN * self.cost.abs();
        }
    }

    pub fn side(&self) -> usize {
        self.square.side
    }

    /// Takes up the best places.
    pub fn write_values(&mut self) {
        for (item, &best) in self.swaps.best().iter().enumerate() {
            for place in 0..self.square.side {
                self.values.put(self.square.variable(item, place), i32::from(place == best as usize));
            }
        }
        self.cost = self.swaps.cost();
    }
}

/// The places of the warm start. One that is not a permutation is beaten by any that is.
#[inline(never)]
fn warm_places<'p>(model: &Model<'_>, square: &Square<'_>, places: &'p mut [u32]) -> Option<&'p [u32]> {
    let values = model.warm_start?;
    model.violations(values).ok()?.all(|violation| violation == 0.0).then_some(())?;
    for (item, place) in places.iter_mut().enumerate() {
        *place = (0..square.side).position(|place| values.at(square.variable(item, place)) == 1)? as u32;
    }
    Some(places)
}
