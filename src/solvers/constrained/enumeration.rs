//! Trying every assignment of a small model, in which the search has found none that is feasible.

use super::best::Best;
use super::current::Current;
use super::form::{Form, IndexOf};
use super::number::Amount;
use crate::workspace::Index;

/// No model with more assignments is enumerated.
const MOST_ASSIGNMENTS: u64 = 1 << 22;

/// How many assignments the `free` variables have, if trying them takes no more than the `trials` so far.
pub(super) fn count<F: Form>(state: &Current<'_, F>, free: &[IndexOf<F>], trials: u64) -> Option<u32> {
    let count = free.iter().try_fold(1u64, |count, index| {
        let variable = state.model.variable(index.index());
        let values = u64::from((variable.upper - variable.lower).whole()) + 1;
        Some(count * values).filter(|&count| variable.is_integer() && count <= trials.min(MOST_ASSIGNMENTS))
    });
    count.map(|count| count as u32)
}

/// Goes to the next assignment, as an odometer does. Says whether it is the best.
#[inline(never)]
pub(super) fn advance<F: Form>(
    state: &mut Current<'_, F>,
    free: &[IndexOf<F>],
    best: &mut Best<'_, F::Amount>,
) -> bool {
    for index in free.iter().map(|index| index.index()) {
        let (variable, value) = (state.model.variable(index), state.value(index));
        state.set(index, if value < variable.upper { value + 1.into() } else { variable.lower });
        best.touch(index);
        if value < variable.upper {
            break;
        }
    }
    best.offer(state)
}
