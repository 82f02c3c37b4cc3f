//! The constraints in integers, by row and by column.

use super::model::{Model, Stated, penalty};
use crate::octaves::{nearest, octave};
use crate::workspace::{Cells, Plain, Workspace, words};

/// No sum is above two to this power.
const SUM_BITS: i32 = 58;
/// Stands for an infinite bound.
const UNBOUNDED: i64 = 1 << 61;
/// A hard constraint that is short by its largest coefficient counts this much against an assignment.
const SHORTFALL: f64 = 256.0;

/// One constraint. What lies between its sum and a bound is its demon: moves pay from it, and may overdraw it at a price.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Row {
    /// Of the free variables times their coefficients.
    pub sum: i64,
    /// What the move that is being priced would add to it.
    pub pending: i64,
    pub lower: i64,
    pub upper: i64,
    /// What the search charges for a unit of violation.
    pub price: f64,
    /// In the search's units of energy.
    pub weight: f64,
    /// One of these integers in the caller's units.
    pub unit: f64,
    /// In those units, the violation at one below `lower`, and at one above `upper`.
    pub gaps: [f64; 2],
    /// The size of the largest coefficient.
    pub largest: f64,
    /// Its entries: from `first` the binary ones that can lower the sum, from `raising` those that can raise it, and
    /// from `integers` to `end` the rest.
    pub first: u32,
    pub raising: u32,
    pub integers: u32,
    pub end: u32,
    /// As in the constraint.
    pub power: u32,
    /// Not zero while the move that is being priced has listed it.
    pub is_listed: u32,
    /// While it is violated, its place in the list of such rows.
    pub slot: u32,
    pub padding: u32,
}

/// A coefficient. In a row, `index` is its variable, and in a column its row.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Entry {
    pub coefficient: i64,
    pub index: u32,
    /// Where the same coefficient is in the other array.
    pub twin: u32,
}

#[allow(unsafe_code)]
// SAFETY: 64-bit numbers, and an even count of 32-bit ones.
unsafe impl Plain for Row {}
#[allow(unsafe_code)]
// SAFETY: the same.
unsafe impl Plain for Entry {}

impl Row {
    #[inline(always)]
    pub fn is_hard(&self) -> bool {
        self.power == 0
    }

    /// How far `sum` lies outside the bounds.
    #[inline(always)]
    pub fn violation(&self, sum: i64) -> i64 {
        if sum < self.lower { self.lower - sum } else { (sum - self.upper).max(0) }
    }

    /// What a soft constraint adds to the energy at a `sum` that violates it.
    #[inline]
    pub fn penalty(&self, sum: i64) -> f64 {
        let gap = if sum < self.lower { self.gaps[0] } else { self.gaps[1] };
        penalty(self.weight, self.power, (self.violation(sum) - 1) as f64 * self.unit + gap)
    }

    /// How much a `sum` that violates a hard constraint counts against an assignment; at least one.
    pub fn shortfall(&self, sum: i64) -> i64 {
        i64::from((self.violation(sum) as f64 * SHORTFALL / self.largest) as i32) + 1
    }

    /// What the search charges for `sum`: never more than a soft constraint's own penalty.
    #[inline(always)]
    pub fn charge(&self, sum: i64) -> f64 {
        let violation = self.violation(sum);
        if violation == 0 {
            return 0.0;
        }
        let charge = self.price * violation as f64;
        if self.is_hard() || charge < self.penalty(sum) { charge } else { self.penalty(sum) }
    }
}

#[derive(Default)]
pub(super) struct Rows<'a> {
    pub rows: &'a mut [Row],
    pub entries: &'a mut [Entry],
    pub columns: &'a mut [Entry],
    /// Where each variable's column starts, and where the last ends.
    starts: &'a mut [u32],
    /// Whether rounding a constraint may have changed which assignments satisfy it.
    pub is_imprecise: bool,
}

/// The number whose multiples stand for a constraint's coefficients, and whether they do so closely enough.
fn unit_of(stated: &Stated<'_>, model: &Model<'_>) -> (f64, bool) {
    let (sizes, reach) = (stated.sizes(), stated.reach(model));
    if reach == 0.0 {
        return (1.0, true);
    }

    if let Some(unit) = stated.unit().filter(|unit| octave(reach / unit) <= SUM_BITS) {
        return (unit, true);
    }
    let scale = sizes.exact_scale().unwrap_or(0).min(SUM_BITS - octave(reach)).min(1000);
    (libm::scalbn(1.0, -scale), !sizes.loses_some(scale))
}

impl<'a> Rows<'a> {
    pub const fn words(variables: usize, constraints: usize, members: usize) -> usize {
        words::<Row>(constraints) + 2 * words::<Entry>(members) + words::<u32>(variables.saturating_add(1))
    }

    /// The rows of `model`, as yet without columns.
    #[inline(never)]
    pub fn new(model: &Model<'_>, workspace: &mut Workspace<'a>) -> Self {
        let mut rows = Self {
            rows: workspace.take(model.constraints.len()),
            entries: workspace.take(model.members.len()),
            columns: workspace.take(model.members.len()),
            starts: workspace.take(model.variables + 1),
            is_imprecise: false,
        };
        let mut end = 0;
        for (index, stated) in model.stated().enumerate() {
            let row = rows.convert(&stated, model, end);
            rows.rows.put(index, row);
            end = row.end;
        }
        rows
    }

    /// Rounds a constraint, and writes its entries from `first` on.
    fn convert(&mut self, stated: &Stated<'_>, model: &Model<'_>, first: u32) -> Row {
        let (unit, is_close) = unit_of(stated, model);
        self.is_imprecise |= !is_close;

        // For now `starts` holds the end of each variable's last entry, so that repeated members add up.
        let mut end = first;
        for (variable, coefficient) in stated.terms() {
            if self.starts.at(variable) <= first {
                self.entries.put(end, Entry { coefficient: 0, index: variable as u32, twin: 0 });
                end += 1;
                self.starts.put(variable, end);
            }
            let add = |entry: Entry| Entry { coefficient: entry.coefficient + nearest(coefficient / unit), ..entry };
            self.entries.update(self.starts.at(variable) - 1, add);
        }

        let constraint = stated.constraint;
        let floor = |limit: f64| (libm::floor(limit) as i64).clamp(-UNBOUNDED, UNBOUNDED);
        let [lower, upper] = stated.limits(unit);
        let [lower, upper] = [-floor(-lower), floor(upper)];
        let gaps = [constraint.lower - (lower - 1) as f64 * unit, (upper + 1) as f64 * unit - constraint.upper];
        Row {
            lower,
            upper,
            weight: constraint.weight,
            unit,
            gaps,
            first,
            end,
            power: constraint.power,
            ..Row::default()
        }
    }

    #[inline(always)]
    pub fn of(&self, row: &Row) -> &[Entry] {
        self.entries.part(row.first as usize, row.end as usize)
    }

    /// Where the column of `variable` starts and ends.
    #[inline(always)]
    pub fn span(&self, variable: usize) -> (usize, usize) {
        (self.starts.at(variable) as usize, self.starts.at(variable + 1) as usize)
    }

    #[inline(always)]
    pub fn column(&self, variable: usize) -> &[Entry] {
        let (first, end) = self.span(variable);
        self.columns.part(first, end)
    }

    /// The least and the greatest sum of a row.
    pub fn range(&self, row: &Row, bounds: &[[i32; 2]]) -> [i64; 2] {
        self.of(row).iter().fold([0; 2], |[least, most], entry| {
            let [a, b] = bounds.at(entry.index).map(|bound| entry.coefficient * i64::from(bound));
            [least + a.min(b), most + a.max(b)]
        })
    }

    /// Takes the variables that `bounds` fix out of the rows, empties the rows that cannot be violated, and
    /// writes the columns.
    #[inline(never)]
    pub fn link(&mut self, bounds: &[[i32; 2]]) {
        self.starts.fill(0);
        for index in 0..self.rows.len() {
            let row = self.shrunk(self.rows.at(index), bounds);
            self.rows.put(index, row);
            (row.first..row.end).for_each(|at| self.starts.update(self.entries.at(at).index, |count| count + 1));
        }

        // Each start begins at its column's end, and moves down as the column fills.
        self.starts.iter_mut().fold(0, |end, count| {
            *count += end;
            *count
        });
        for (index, row) in self.rows.iter().enumerate().rev() {
            for at in row.first..row.end {
                let entry = self.entries.at(at);
                let twin = self.starts.at(entry.index) - 1;
                self.starts.put(entry.index, twin);
                self.entries.put(at, Entry { twin, ..entry });
                self.columns.put(twin, Entry { coefficient: entry.coefficient, index: index as u32, twin: at });
            }
        }
    }

    /// A row with only its free variables, the binary ones first.
    fn shrunk(&mut self, mut row: Row, bounds: &[[i32; 2]]) -> Row {
        let [least, most] = self.range(&row, bounds);
        let old = row.first..row.end;
        row.end = row.first;
        row.integers = row.first;
        row.largest = 1.0;
        if row.lower <= least && most <= row.upper {
            return Row { lower: 0, upper: 0, ..row };
        }

        for at in old {
            let entry = self.entries.at(at);
            let [lower, upper] = bounds.at(entry.index);
            if lower == upper || entry.coefficient == 0 {
                row.lower -= entry.coefficient * i64::from(lower);
                row.upper -= entry.coefficient * i64::from(lower);
                continue;
            }
            self.entries.put(row.end, entry);
            if upper - lower == 1 {
                self.entries.exchange(row.integers, row.end);
                row.integers += 1;
            }
            row.end += 1;
            row.largest = libm::fmax(row.largest, entry.coefficient.abs() as f64);
        }
        row
    }

    /// Exchanges two entries of one row.
    #[inline(always)]
    pub fn exchange(&mut self, a: u32, b: u32) {
        self.entries.exchange(a, b);
        for at in [a, b] {
            self.columns.update(self.entries.at(at).twin, |entry| Entry { twin: at, ..entry });
        }
    }

    /// If the row only counts its raised variables, which are all 0 or 1, the fewest and the most that it allows.
    pub fn counts(&self, row: &Row, bounds: &[[i32; 2]]) -> Option<[i64; 2]> {
        let sign = self.of(row).first()?.coefficient;
        let is_counted = |entry: &Entry| entry.coefficient == sign && bounds.at(entry.index) == [0, 1];
        let counts = if sign == 1 { [row.lower, row.upper] } else { [-row.upper, -row.lower] };
        (sign.abs() == 1 && self.of(row).iter().all(is_counted)).then_some(counts)
    }
}
