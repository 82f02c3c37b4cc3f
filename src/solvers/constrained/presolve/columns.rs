//! The last pass, which finishes the rows and writes the columns.

use super::super::number::greater;
use super::super::reduced::{Entry, Row, Slot, Variable};
use super::Presolve;
use crate::sort::sort;
use crate::workspace::Cells;

impl Presolve<'_> {
    /// It also puts the row's cheapest variables first.
    #[inline(never)]
    pub(super) fn count_columns(&mut self, index: usize) {
        let row = self.rows.at(index);
        for at in (row.first..row.end).filter(|_| row.binds()) {
            self.change(self.entries.at(at).index as usize, |variable| variable.first += 1);
        }
        let is_wide = |index: usize| !self.variables.at(index).is_binary() && Slot::of(index) != self.maximum;
        let wide = self.of(&row).iter().filter(|entry| is_wide(entry.index as usize));
        let largest = wide.map(|entry| entry.coefficient.abs()).reduce(greater).unwrap_or(row.largest);
        self.rows.put(index, Row { largest, ..row });
        let variables = &*self.variables;
        let key = |entry: &Entry| variables.at(entry.index).cost / entry.coefficient.abs();
        let entries = self.entries.part_mut(row.first as usize, row.end as usize);
        sort(entries.len(), |a, b| {
            (key(&entries.at(a)) > key(&entries.at(b))).then(|| entries.exchange(a, b)).is_some()
        });
    }

    /// A column's start is put at its end, and moves down as it fills.
    pub(super) fn place_column(&mut self, index: usize) {
        let variable = self.variables.at(index);
        self.written += variable.first as usize;
        self.variables.put(index, Variable { first: self.written as u32, ..variable });
        self.values.update(index, |value| variable.clamp(value));
    }

    pub(super) fn fill_columns(&mut self, index: usize) {
        let row = self.rows.at(index);
        for at in (row.first..row.end).filter(|_| row.binds()) {
            let entry = self.entries.at(at);
            self.change(entry.index as usize, |variable| variable.first -= 1);
            self.spare.put(self.variables.at(entry.index).first, Entry { index: index as u32, ..entry });
        }
    }
}
