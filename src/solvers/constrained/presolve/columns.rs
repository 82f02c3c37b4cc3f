//! The last pass, which finishes the rows and writes the columns.

use super::super::reduced::{Entry, Row, Variable, greater};
use super::Presolve;
use crate::workspace::Cells;

impl Presolve<'_> {
    /// It also puts the row's cheapest variables first.
    #[inline(never)]
    pub(super) fn count_columns(&mut self, index: usize) {
        let row = self.rows.at(index);
        for at in (row.first..row.end).filter(|_| row.binds()) {
            self.change(self.entries.at(at).index as usize, |variable| variable.first += 1);
        }
        let wide = self.of(&row).iter().filter(|entry| !self.variables.at(entry.index).is_binary());
        let largest = wide.map(|entry| entry.coefficient.abs()).reduce(greater).unwrap_or(row.largest);
        self.rows.put(index, Row { largest, ..row });
        let variables = &*self.variables;
        let key = |entry: &Entry| variables.at(entry.index).cost / entry.coefficient.abs();
        sort(self.entries.part_mut(row.first as usize, row.end as usize), key);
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

/// Shell's sort with Knuth's gaps, since the library's own recurses.
fn sort(entries: &mut [Entry], key: impl Fn(&Entry) -> f64) {
    let mut gap = 1;
    while 3 * gap < entries.len() {
        gap = 3 * gap + 1;
    }
    while gap > 0 {
        for mut at in gap..entries.len() {
            let own = key(&entries.at(at));
            while at >= gap && key(&entries.at(at - gap)) > own {
                entries.exchange(at, at - gap);
                at -= gap;
            }
        }
        gap /= 3;
    }
}
