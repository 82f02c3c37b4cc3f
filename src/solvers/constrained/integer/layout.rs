//! An integer model by row and by column. Only the index of its columns takes RAM.

use super::super::form::{Entries, Form};
use super::super::reduced::{Entry, Row, Traits, Variable};
use super::model::{IntegerModel, WIDEST_SUM, bound_on};
use crate::workspace::{Cells, Plain, Workspace, words};

/// All the charges together stay below two to this power.
const CHARGE_BITS: u32 = 59;
/// The columns of this many variables are placed in a unit of work.
const PLACED_AT_ONCE: usize = 512;

/// What is worked out for a row.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Facts {
    first: u16,
    /// The logarithms of its largest coefficient, and of its highest price.
    largest: u8,
    ceiling: u8,
}

#[allow(unsafe_code)]
// SAFETY: four bytes of integers.
unsafe impl Plain for Facts {}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub model: IntegerModel<'a>,
    /// Costs are the model's times two to this power.
    pub scale: u32,
    facts: &'a mut [Facts],
    /// Where each column starts, and where the last ends.
    starts: &'a mut [u16],
    /// For each entry of a column, its row and its place among the members. They move from the first to the second once all
    /// are written.
    unfinished: &'a mut [[u16; 2]],
    cells: &'a [[u16; 2]],
    /// The steps of indexing that are done.
    steps: usize,
}

impl<'a> Layout<'a> {
    pub const fn words(variables: usize, constraints: usize, members: usize) -> usize {
        words::<Facts>(constraints) + words::<u16>(variables.saturating_add(1)) + words::<[u16; 2]>(members)
    }

    #[inline(always)]
    pub fn allot(&mut self, workspace: &mut Workspace<'a>) {
        self.facts = workspace.take(self.model.constraints.len());
        self.starts = workspace.take(self.model.variables + 1);
        self.unfinished = workspace.take(self.model.members.len());
    }

    /// One step of indexing the columns, by counting. Says whether there was one left.
    #[inline(never)]
    pub fn index(&mut self) -> bool {
        let (step, rows, parts) = (self.steps, self.facts.len(), self.starts.len().div_ceil(PLACED_AT_ONCE));
        if step < rows {
            self.count(step);
        } else if step < rows + parts {
            // A column's start is put at its end, and moves down as it fills.
            for at in (1..self.starts.len()).skip((step - rows) * PLACED_AT_ONCE).take(PLACED_AT_ONCE) {
                self.starts.put(at, self.starts.at(at) + self.starts.at(at - 1));
            }
        } else if let Some(index) = (2 * rows + parts).checked_sub(step + 1) {
            let Row { first, end, .. } = self.row(index);
            for at in first..end {
                let member = self.model.members.at(at);
                self.starts.update(member, |start| start - 1);
                self.unfinished.put(self.starts.at(member), [index as u16, at as u16]);
            }
        } else if step == 2 * rows + parts {
            self.cells = &*core::mem::take(&mut self.unfinished);
        } else {
            return false;
        }
        self.steps += 1;
        true
    }

    fn count(&mut self, index: usize) {
        let (model, constraint) = (&self.model, self.model.constraints.at(index));
        let first = index.checked_sub(1).map_or(0, |before| self.row(before).end as usize);
        let end = first + usize::from(constraint.count);
        let (members, coefficients) = (model.members.part(first, end), model.coefficients.part(first, end));
        let bits = |size: u32| (size | 1).ilog2();
        let ceiling = CHARGE_BITS
            - 2
            - bits(self.facts.len() as u32)
            - bits(constraint.worst(model.size_of_sum(members, coefficients)));
        self.facts.put(
            index,
            Facts { first: first as u16, largest: bits(bound_on(coefficients)) as u8, ceiling: ceiling as u8 },
        );
        members.iter().for_each(|&member| self.starts.update(member, |count| count + 1));
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    members: &'a [u16],
    coefficients: &'a [i32],
}

impl Entries<i32> for Line<'_> {
    #[inline(always)]
    fn count(self) -> usize {
        self.members.len()
    }

    #[inline(always)]
    fn entry(self, at: usize) -> Entry<i32> {
        Entry { coefficient: self.coefficients.at(at), index: self.members.at(at).into() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    cells: &'a [[u16; 2]],
    /// Those of the whole model.
    coefficients: &'a [i32],
}

impl Entries<i32> for Column<'_> {
    #[inline(always)]
    fn count(self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    fn entry(self, at: usize) -> Entry<i32> {
        let [row, place] = self.cells.at(at);
        Entry { coefficient: self.coefficients.at(place), index: row.into() }
    }
}

impl<'a> Form for Layout<'a> {
    type Amount = i32;
    type Line = Line<'a>;
    type Column = Column<'a>;

    #[inline(always)]
    fn variable(&self, index: usize) -> Variable<i32> {
        let [lower, upper] = self.model.bounds_of(index);
        let cost = i64::from(self.model.linear.get(index).copied().unwrap_or(0)) << self.scale;
        Variable { lower: lower.into(), upper: upper.into(), cost, first: 0, traits: Traits::WHOLE }
    }

    #[inline(always)]
    fn row(&self, index: usize) -> Row<i32> {
        let (constraint, facts) = (self.model.constraints.at(index), self.facts.at(index));
        Row {
            lower: constraint.lower.max(-WIDEST_SUM),
            upper: constraint.upper.min(WIDEST_SUM),
            weight: i64::from(constraint.weight) << self.scale,
            largest: 1 << facts.largest,
            first: facts.first.into(),
            end: u32::from(facts.first) + u32::from(constraint.count),
            power: constraint.power.into(),
            ..Row::default()
        }
    }

    fn rows(&self) -> usize {
        self.facts.len()
    }

    #[inline(always)]
    fn line(&self, row: &Row<i32>) -> Line<'a> {
        let (first, end) = (row.first as usize, row.end as usize);
        Line { members: self.model.members.part(first, end), coefficients: self.model.coefficients.part(first, end) }
    }

    #[inline(always)]
    fn column_of(&self, variable: usize) -> Column<'a> {
        let cells = self.cells.part(self.starts.at(variable).into(), self.starts.at(variable + 1).into());
        Column { cells, coefficients: self.model.coefficients }
    }

    #[inline(always)]
    fn all_columns(&self) -> Column<'a> {
        Column { cells: self.cells, coefficients: self.model.coefficients }
    }

    #[inline(always)]
    fn ceiling(&self, row: usize) -> i64 {
        1 << self.facts.at(row).ceiling
    }

    fn offset(&self) -> i64 {
        0
    }
}
