//! What the search asks of a model, whether that is the result of presolve or lies in flash.

use super::number::Amount;
use super::reduced::{Entry, Reduced, Row, Slot, Variable};
use crate::workspace::Cells;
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

impl Entries<f64> for &[Entry] {
    #[inline(always)]
    fn count(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn entry(self, at: usize) -> Entry {
        Cells::at(self, at)
    }

    #[inline(always)]
    fn each(self) -> impl Iterator<Item = Entry> {
        self.iter().copied()
    }
}

impl<'a> Form for Reduced<'a> {
    type Amount = f64;
    type Line = &'a [Entry];
    type Column = &'a [Entry];

    #[inline(always)]
    fn variable(&self, index: usize) -> Variable {
        self.variables.at(index)
    }

    #[inline(always)]
    fn row(&self, index: usize) -> Row {
        self.rows.at(index)
    }

    fn rows(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    fn line(&self, row: &Row) -> &'a [Entry] {
        self.of(row)
    }

    #[inline(always)]
    fn column_of(&self, variable: usize) -> &'a [Entry] {
        self.column(variable)
    }

    #[inline(always)]
    fn all_columns(&self) -> &'a [Entry] {
        self.columns
    }

    #[inline(always)]
    fn ceiling(&self, _row: usize) -> f64 {
        1e200
    }

    fn offset(&self) -> f64 {
        self.offset
    }

    fn maximum(&self) -> Slot {
        self.maximum
    }
}
