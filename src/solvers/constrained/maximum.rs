//! Lowering a variable that the maximum of many sums defines, such as a makespan.
//!
//! Such an objective is flat: only a move in the highest sum changes it. So a round takes the variable out. It is held
//! a little below the best value so far, and the search for a feasible assignment brings all the sums under it.

use super::best::Best;
use super::current::Current;
use super::form::Form;
use super::number::{Amount, Number, greater};
use crate::random::{DefaultRng, below};
use crate::workspace::Cells;

/// It is held below that value by a share of two to minus one of these powers. Larger steps would often ask too much.
const OCTAVES: core::ops::Range<u32> = 7..11;

#[derive(Clone, Copy)]
pub(super) struct Maximum {
    index: usize,
    /// Whether nothing else has a cost. Otherwise every second round anneals as usual.
    pub is_all: bool,
}

impl Maximum {
    /// The one that presolve has found, unless it is fixed.
    pub fn find(state: &Current<'_, impl Form>) -> Option<Self> {
        let index = state.model.maximum().get().filter(|&index| !state.model.variable(index).is_fixed())?;
        let has_cost = |other: usize| {
            let variable = state.model.variable(other);
            other != index && !variable.is_fixed() && (variable.cost != Number::ZERO || variable.is_quadratic())
        };
        Some(Self { index, is_all: !state.has_soft_rows && !(0..state.values.len()).any(has_cost) })
    }

    /// Brings it down to the highest sum of a feasible `state`, and says whether that is the best assignment.
    pub fn settle<F: Form>(self, state: &mut Current<'_, F>, best: &mut Best<'_, F::Amount>) -> bool {
        let rises = state.model.variable(self.index).cost < Number::ZERO;
        self.lower(state, best, state.slack(self.index, rises));
        best.offer(state)
    }

    /// Takes it further, and bars the chains from moving it. Says whether its bound left room for that.
    pub fn press<F: Form>(
        self,
        state: &mut Current<'_, F>,
        best: &mut Best<'_, F::Amount>,
        rng: &mut DefaultRng,
    ) -> bool {
        let (variable, value) = (state.model.variable(self.index), state.value(self.index));
        let octaves = OCTAVES.start + below(rng, OCTAVES.len() as u32);
        let size = libm::scalbn(greater(value.abs().into(), 1e-2), -(octaves as i32));
        self.lower(state, best, Amount::of_real(if variable.is_integer() { libm::ceil(size) } else { size }));
        state.ways.put(self.index, 0);
        value != variable.cheapest()
    }

    fn lower<F: Form>(self, state: &mut Current<'_, F>, best: &mut Best<'_, F::Amount>, size: F::Amount) {
        let (variable, value) = (state.model.variable(self.index), state.value(self.index));
        state.set(self.index, variable.clamp(if variable.cost < Number::ZERO { value + size } else { value - size }));
        best.touch(self.index);
    }
}
