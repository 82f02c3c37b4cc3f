//! Trying every assignment of a small model, in which the search has found none that is feasible.

use super::best::Best;
use super::current::Current;
use crate::workspace::Cells;

/// No model with more assignments is enumerated.
const MOST_ASSIGNMENTS: u64 = 1 << 22;

/// How many assignments the `free` variables have, if trying them takes no more than the `trials` so far.
pub(super) fn count(state: &Current<'_>, free: &[u32], trials: u64) -> Option<u32> {
    let count = free.iter().try_fold(1u64, |count, &index| {
        let variable = state.model.variables.at(index);
        let values = (variable.upper - variable.lower) as u64 + 1;
        count.checked_mul(values).filter(|&count| variable.is_integer() && count <= trials.min(MOST_ASSIGNMENTS))
    });
    count.map(|count| count as u32)
}

/// Goes to the next assignment, as an odometer does. Says whether it is the best.
#[inline(never)]
pub(super) fn advance(state: &mut Current<'_>, free: &[u32], best: &mut Best<'_>) -> bool {
    for &index in free {
        let variable = state.model.variables.at(index);
        let value = state.values.at(index);
        state.set(index as usize, if value < variable.upper { value + 1.0 } else { variable.lower });
        best.touch(index as usize);
        if value < variable.upper {
            break;
        }
    }
    best.offer(state)
}
