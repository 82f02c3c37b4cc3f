//! What the search asks of a model, whether that is the result of presolve or lies in flash.

use super::current::Current;
use super::number::Amount;
use super::proposal::Proposal;
use super::reduced::{Entry, Row, Slot, Variable};
use crate::random::DefaultRng;
use crate::workspace::Workspace;
use core::marker::PhantomData;

pub(super) type CostOf<F> = <<F as Form>::Amount as Amount>::Cost;
pub(super) type IndexOf<F> = <<F as Form>::Amount as Amount>::Index;

/// A model by row and by column.
pub(super) trait Form: Default {
    type Amount: Amount;
    type Line: Entries<Self::Amount>;
    type Column: Entries<Self::Amount>;

    fn variable(&self, index: usize) -> Variable<Self::Amount>;
    fn row(&self, index: usize) -> Row<Self::Amount>;
    fn rows(&self) -> usize;
    fn line(&self, row: &Row<Self::Amount>) -> Self::Line;
    fn column_of(&self, variable: usize) -> Self::Column;
    /// The entries of one column after another.
    fn all_columns(&self) -> Self::Column;
    /// The highest price of a row, which keeps every charge in range.
    fn ceiling(&self, row: usize) -> CostOf<Self>;
    /// A constant of the objective.
    fn offset(&self) -> CostOf<Self>;

    /// The variable that is the maximum of several sums, if just one is.
    fn maximum(&self) -> Slot {
        Slot::NONE
    }
}

/// The coefficients of a row or of a column.
pub(super) trait Entries<N>: Copy {
    fn count(self) -> usize;
    fn entry(self, at: usize) -> Entry<N>;

    #[inline(always)]
    fn each(self) -> impl Iterator<Item = Entry<N>> {
        Each { entries: self, at: 0, amount: PhantomData }
    }
}

/// Unlike a closure, this is inlined in a build for size too.
struct Each<N, E> {
    entries: E,
    at: usize,
    amount: PhantomData<N>,
}

impl<N, E: Entries<N>> Iterator for Each<N, E> {
    type Item = Entry<N>;

    #[inline(always)]
    fn next(&mut self) -> Option<Entry<N>> {
        if self.at >= self.entries.count() {
            return None;
        }
        self.at += 1;
        Some(self.entries.entry(self.at - 1))
    }
}

/// Moves of many variables at once, which come between the rounds of chains. The defaults make none.
pub(super) trait Blocks<'a, F: Form>: Default {
    /// Whether there are any.
    const EXIST: bool = false;

    /// Takes its memory, and says how many steps a move may have.
    fn allot(&mut self, state: &Current<'a, F>, workspace: &mut Workspace<'a>) -> usize;

    /// Chooses a block, and starts to look for a change to it that the `demon` can pay for.
    fn begin(&mut self, _state: &mut Current<'a, F>, _free: &[IndexOf<F>], _demon: CostOf<F>, _rng: &mut DefaultRng) {}

    /// One unit of that. Says whether it is over.
    fn work(&mut self, _state: &mut Current<'a, F>, _rng: &mut DefaultRng) -> bool {
        true
    }

    /// Adds the steps of the best change that was found, if any.
    fn propose(&mut self, _state: &mut Current<'a, F>, _proposal: &mut Proposal<'a, F::Amount>) {}
}
