//! The best assignment so far. Saving a new one costs only the variables that have changed.

use super::current::{Current, Standing};
use super::form::Form;
use super::number::Amount;
use crate::workspace::{Cells, Index, Workspace, words};

#[derive(Default)]
pub(super) struct Best<'a, N: Amount> {
    pub values: &'a mut [N::Stored],
    pub standing: Standing<N>,
    /// The first `count` are the variables that may differ from the present state, and are marked.
    stale: &'a mut [N::Index],
    count: usize,
    marks: &'a mut [u8],
}

impl<'a, N: Amount> Best<'a, N> {
    pub const fn words(variables: usize) -> usize {
        words::<N::Stored>(variables) + words::<N::Index>(variables) + words::<u8>(variables)
    }

    #[inline(always)]
    pub fn allot(&mut self, variables: usize, workspace: &mut Workspace<'a>) {
        self.values = workspace.take(variables);
        self.stale = workspace.take(variables);
        self.marks = workspace.take(variables);
    }

    /// Notes that the state has changed a variable.
    #[inline(always)]
    pub fn touch(&mut self, variable: usize) {
        if self.marks.at(variable) == 0 {
            self.marks.put(variable, 1);
            self.stale.put(self.count, variable.try_into().unwrap_or_default());
            self.count += 1;
        }
    }

    /// Saves `state` if it is better, and says whether it was.
    #[inline]
    pub fn offer(&mut self, state: &Current<'_, impl Form<Amount = N>>) -> bool {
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
    pub fn restore_one(&mut self, state: &mut Current<'_, impl Form<Amount = N>>) -> bool {
        let Some(last) = self.count.checked_sub(1) else { return false };
        let variable = self.stale.at(last).index();
        if self.values.at(variable) != state.values.at(variable) {
            state.set(variable, self.values.at(variable).into());
        }
        self.marks.put(variable, 0);
        self.count = last;
        true
    }
}
