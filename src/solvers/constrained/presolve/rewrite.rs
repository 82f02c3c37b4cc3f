//! Copying a row to the spare buffer, without the variables that are fixed or replaced.

use super::super::number::greater;
use super::super::reduced::{Entry, Row, Slot, Traits};
use super::super::rounding::gcd;
use super::{Presolve, Usage};
use crate::workspace::Cells;

/// Two coefficients cancel if their sum is under this share of one.
const CANCELLED: f64 = 4.0 * f64::EPSILON;

impl Presolve<'_> {
    #[inline(never)]
    pub(super) fn rewrite(&mut self, index: usize) {
        let mut row = self.rows.at(index);
        let old = row.first..row.end;
        row.first = self.written as u32;
        // Another row may need one that replaces a variable.
        let is_needed = row.binds() || row.divisor != 0.0;
        for at in old.filter(|_| is_needed) {
            let entry = self.entries.at(at);
            match self.usage.at(entry.index).pivot.get().filter(|_| index < self.first_new_row) {
                None => self.append(&mut row, entry),
                Some(pivot) => {
                    let definition = self.rows.at(pivot);
                    let factor = entry.coefficient / definition.divisor;
                    row.subtract(-factor * definition.origin);
                    for at in definition.first..definition.end {
                        let entry = if pivot < index { self.spare.at(at) } else { self.entries.at(at) };
                        self.append(&mut row, Entry { coefficient: factor * entry.coefficient, ..entry });
                    }
                }
            }
        }
        self.close(&mut row);
        self.rows.put(index, row);
    }

    fn append(&mut self, row: &mut Row, entry: Entry) {
        let variable = self.variables.at(entry.index);
        if variable.is_fixed() {
            return row.subtract(entry.coefficient * variable.lower);
        }
        match self.usage.at(entry.index).place.get() {
            Some(place) => self.spare.update(place, |old| {
                let sum = old.coefficient + entry.coefficient;
                Entry { coefficient: if sum.abs() < CANCELLED * entry.coefficient.abs() { 0.0 } else { sum }, ..old }
            }),
            None => {
                self.usage.update(entry.index, |usage| Usage { place: Slot::of(self.written), ..usage });
                self.spare.put(self.written, entry);
                self.written += 1;
            }
        }
    }

    /// Drops the zeros of the row that has just been written. If it is whole, it is put in its lowest terms.
    fn close(&mut self, row: &mut Row) {
        let written = row.first as usize..core::mem::replace(&mut self.written, row.first as usize);
        let mut is_whole = true;
        let mut divisor = 0.0;
        row.largest = 0.0;
        for at in written {
            let entry = self.spare.at(at);
            self.usage.update(entry.index, |usage| Usage { place: Slot::NONE, ..usage });
            let size = entry.coefficient.abs();
            if size > 0.0 {
                self.spare.put(self.written, entry);
                self.written += 1;
                row.largest = greater(row.largest, size);
                is_whole = is_whole && self.variables.at(entry.index).is_integer() && size as u64 as f64 == size;
                divisor = if is_whole && divisor != 1.0 { gcd(size, divisor) } else { divisor };
            }
        }
        row.end = self.written as u32;
        row.traits.set(Traits::WHOLE, is_whole);
        if row.first == row.end {
            row.largest = 1.0;
        } else if is_whole && row.is_hard() {
            // A definition keeps its terms, or what it gives would be inexact.
            let divisor = if row.divisor == 0.0 { divisor } else { 1.0 };
            for entry in self.spare.part_mut(row.first as usize, row.end as usize).iter_mut().filter(|_| divisor > 1.0)
            {
                entry.coefficient /= divisor;
            }
            row.lower = libm::ceil((row.lower - row.tolerance) / divisor);
            row.upper = libm::floor((row.upper + row.tolerance) / divisor);
            row.tolerance = 0.0;
            row.largest /= divisor;
        }
    }
}
