//! The best assignment so far. Saving a new one costs only the variables that have changed.

use super::current::{Current, Standing};
use crate::workspace::{Cells, Workspace, words};

#[derive(Default)]
pub(super) struct Best<'a> {
    pub values: &'a mut [f64],
    pub standing: Standing,
    /// The first `count` are the variables that may differ from the present state, and are marked.
    stale: &'a mut [u32],
    count: usize,
    marks: &'a mut [u8],
}

impl<'a> Best<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<f64>(variables) + words::<u32>(variables) + words::<u8>(variables)
    }

    /// It starts as a copy of `state`.
    pub fn new(state: &Current<'_>, workspace: &mut Workspace<'a>) -> Self {
        let variables = state.values.len();
        let values: &mut [f64] = workspace.take(variables);
        values.copy_from(state.values);
        Self {
            values,
            standing: state.standing,
            stale: workspace.take(variables),
            count: 0,
            marks: workspace.take(variables),
        }
    }

    /// Notes that the state has changed a variable.
    #[inline(always)]
    pub fn touch(&mut self, variable: usize) {
        if self.marks.at(variable) == 0 {
            self.marks.put(variable, 1);
            self.stale.put(self.count, variable as u32);
            self.count += 1;
        }
    }

    /// Saves `state` if it is better, and says whether it was.
    #[inline]
    pub fn offer(&mut self, state: &Current<'_>) -> bool {
        let is_better = state.standing.beats(&self.standing);
        if is_better {
            for &variable in self.stale.part(0, self.count) {
                self.values.put(variable, state.values.at(variable));
                self.marks.put(variable, 0);
            }
            self.count = 0;
            self.standing = state.standing;
        }
        is_better
    }

    /// Moves one variable of `state` back to its best value; `false` if none differs.
    pub fn restore_one(&mut self, state: &mut Current<'_>) -> bool {
        let Some(last) = self.count.checked_sub(1) else { return false };
        let variable = self.stale.at(last) as usize;
        if self.values.at(variable) != state.values.at(variable) {
            state.set(variable, self.values.at(variable));
        }
        self.marks.put(variable, 0);
        self.count = last;
        true
    }
}
