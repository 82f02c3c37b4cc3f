//! Lowering a variable that the maximum of many sums defines, such as a makespan.
//!
//! Such an objective is flat: only a move in the highest sum changes it. So a round takes the variable out. It is held
//! a little below the best value so far, and the search for a feasible assignment brings all the sums under it.

use super::best::Best;
use super::current::Current;
use super::reduced::greater;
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
    /// The one that presolve has found, if it is among the `free` variables.
    pub fn find(state: &Current<'_>, free: &[u32]) -> Option<Self> {
        let index = state.model.maximum.get().filter(|&index| !state.model.variables.at(index).is_fixed())?;
        let has_cost = |&other: &u32| {
            let variable = state.model.variables.at(other);
            other as usize != index && (variable.cost != 0.0 || variable.is_quadratic())
        };
        Some(Self { index, is_all: !state.has_soft_rows && !free.iter().any(has_cost) })
    }

    /// Brings it down to the highest sum of a feasible `state`, and says whether that is the best assignment.
    pub fn settle(self, state: &mut Current<'_>, best: &mut Best<'_>) -> bool {
        let rises = state.model.variables.at(self.index).cost < 0.0;
        self.lower(state, best, state.slack(self.index, rises));
        best.offer(state)
    }

    /// Takes it further, and bars the chains from moving it. Says whether its bound left room for that.
    pub fn press(self, state: &mut Current<'_>, best: &mut Best<'_>, rng: &mut DefaultRng) -> bool {
        let (variable, value) = (state.model.variables.at(self.index), state.values.at(self.index));
        let octaves = OCTAVES.start + below(rng, OCTAVES.len() as u32);
        let size = libm::scalbn(greater(value.abs(), 1e-2), -(octaves as i32));
        self.lower(state, best, if variable.is_integer() { libm::ceil(size) } else { size });
        state.ways.put(self.index, 0);
        value != variable.cheapest()
    }

    fn lower(self, state: &mut Current<'_>, best: &mut Best<'_>, size: f64) {
        let variable = state.model.variables.at(self.index);
        state.set(self.index, variable.clamp(state.values.at(self.index) - size.copysign(variable.cost)));
        best.touch(self.index);
    }
}
