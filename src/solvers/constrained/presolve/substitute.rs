//! Taking out a variable that an equation defines. The equation stays, to hold that variable's bounds and give its value.

use super::super::number::lesser;
use super::super::reduced::{Entry, Row, Slot, Traits, Variable, is_open};
use super::{Presolve, Usage};
use crate::workspace::Cells;

/// The entries that one substitution may add. More would leave fewer equations, and slower moves.
const MOST_FILL: usize = 64;
/// A real variable goes only if its coefficient is this share of its largest, which keeps rounding errors small.
const LEAST_PIVOT: f64 = 0.1;
/// No substitution of an integer makes a coefficient larger than this, so that sums stay exact.
const LARGEST_COEFFICIENT: f64 = (1u64 << 36) as f64;

/// A variable's bounds, infinite where they are open.
fn range_of(variable: &Variable) -> [f64; 2] {
    [variable.lower, variable.upper].map(|bound| if is_open(bound) { bound * f64::INFINITY } else { bound })
}

impl Presolve<'_> {
    #[inline(never)]
    pub(super) fn substitute(&mut self, index: usize) {
        let row = self.rows.at(index);
        let is_equation =
            row.is_hard() && row.lower == row.upper && row.defines == Slot::NONE && row.end - row.first >= 2;
        if !is_equation || self.of(&row).iter().any(|entry| self.usage.at(entry.index).pivot != Slot::NONE) {
            return;
        }
        let choices = (row.first..row.end).filter_map(|at| Some((self.fill(&row, self.entries.at(at))?, at)));
        // A variable with a range goes before a binary one, and one without a cost before one with.
        let rank = |&(fill, at): &(usize, u32)| {
            let variable = self.variables.at(self.entries.at(at).index);
            (variable.is_binary(), fill, variable.is_integer(), variable.cost != 0.0)
        };
        if let Some((fill, at)) = choices.min_by_key(rank) {
            self.promised += fill;
            self.has_substituted = true;
            self.eliminate(index, at);
        }
    }

    fn can_go(&self, row: &Row, entry: &Entry) -> bool {
        let variable = self.variables.at(entry.index);
        let usage = self.usage.at(entry.index);
        let is_exact = !variable.is_integer()
            || row.traits.has(Traits::WHOLE) && f64::from(usage.largest) * row.largest < LARGEST_COEFFICIENT;
        is_exact && usage.pinned == 0 && !variable.is_fixed() && !variable.is_quadratic()
    }

    /// How many entries it may add to take this variable out by `row`, if that is safe and worthwhile.
    fn fill(&self, row: &Row, entry: Entry) -> Option<usize> {
        let variable = self.variables.at(entry.index);
        let usage = self.usage.at(entry.index);
        let size = entry.coefficient.abs();
        let is_stable =
            if variable.is_integer() { size == 1.0 } else { size >= LEAST_PIVOT * f64::from(usage.largest) };
        let fill = (usage.count as usize - 1).saturating_mul((row.end - row.first) as usize - 2);
        // A choice among binary variables is easier to search as an equation.
        let most = if variable.is_binary() { 0 } else { MOST_FILL };
        let has_room = fill <= self.spare.len() - self.entry_count - self.promised;
        (is_stable && fill <= most && self.can_go(row, &entry) && has_room).then_some(fill)
    }

    /// Turns an equation into the definition of the variable whose entry is `at`.
    fn eliminate(&mut self, index: usize, at: u32) {
        let mut row = self.rows.at(index);
        let pivot = self.entries.at(at);
        row.end -= 1;
        self.entries.exchange(at, row.end);
        row.origin = row.upper;
        row.divisor = -pivot.coefficient;
        // Postsolve puts the variable within its bounds, and its other rows must bear that change.
        row.tolerance *= lesser(pivot.coefficient.abs() / f64::from(self.usage.at(pivot.index).largest), 1.0) / 2.0;
        self.define(index, row, pivot.index as usize);

        let share = self.variables.at(pivot.index).cost / row.divisor;
        for at in row.first..row.end {
            let entry = self.entries.at(at);
            self.change(entry.index as usize, |variable| variable.cost += share * entry.coefficient);
            self.usage.update(entry.index, |usage| Usage { pinned: 1, ..usage });
        }
        self.change(pivot.index as usize, |variable| [variable.lower, variable.upper, variable.cost] = [0.0; 3]);
    }

    /// Stores a `row` whose origin and divisor give `defined`, which hands over its bounds and the constant of its cost.
    pub(super) fn define(&mut self, index: usize, mut row: Row, defined: usize) {
        let variable = self.variables.at(defined);
        let [from, to] = range_of(&variable).map(|bound| row.origin + row.divisor * bound);
        [row.lower, row.upper] = if row.divisor > 0.0 { [from, to] } else { [to, from] };
        row.defines = if variable.traits.has(Traits::AUXILIARY) { Slot::NONE } else { Slot::of(defined) };
        self.rows.put(index, row);

        self.offset -= variable.cost / row.divisor * row.origin;
        self.usage.update(defined, |usage| Usage { pivot: Slot::of(index), ..usage });
        self.changes += 1;
    }
}
