//! Presolve: a smaller model with the same least energy. Each unit of work takes one row or one variable.
//!
//! A pass narrows bounds, fixes variables and substitutes those that equations and maxima define. Then it copies the rows
//! from one buffer to the other, without what has gone. After the last pass, the spare buffer takes the columns.

mod columns;
mod lattice;
mod maximum;
mod narrow;
mod rewrite;
mod substitute;

use super::model::{Model, NO_BOUND, Value, penalty};
use super::number::{greater, lesser};
use super::reduced::{Entry, Reduced, Row, Slot, Traits, Variable};
use crate::LEAN;
use crate::workspace::{Cells, Plain, Workspace, words};

/// A model has this many passes, and more if it is small. More would follow longer chains, and delay the search.
const PASSES: usize = 10;
/// The entries that all the further passes may take together, and the most passes.
const FURTHER_ENTRIES: usize = 1 << 20;
const MOST_PASSES: usize = 400;
/// A pass that changes under one in this many of the rows and variables is the last.
const FEW_CHANGES: usize = 1000;
/// The most variables of a lattice. Each leaves a row behind, and the time grows with their fourth power.
const MOST_IN_LATTICE: usize = 16;
/// A row with real variables may be missed by this much, or by less if its coefficients are small. That leaves most of
/// the model's tolerance to the rounding of postsolve.
const REAL_TOLERANCE: f64 = 1e-7;

/// What a pass has learned about a variable.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Usage {
    /// The size of its largest coefficient in any pass, since a row that has been dropped must still hold.
    largest: f32,
    /// How many rows have it.
    count: u32,
    /// The first of them.
    first_row: Slot,
    /// The row that replaces it in this pass.
    pivot: Slot,
    /// Its place in the row that was last written.
    place: Slot,
    /// Not zero if a row keeps it from falling, and from rising.
    blocked: [u8; 2],
    /// Not zero if it is in a row that replaces another, so that it must stay for this pass.
    pinned: u16,
}

#[allow(unsafe_code)]
// SAFETY: six times four bytes of numbers.
unsafe impl Plain for Usage {}

/// Each goes through the variables or through the rows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    LoadVariables,
    LoadTerms,
    LoadRows,
    Forget,
    Narrow,
    Fix,
    Substitute,
    Rewrite,
    CountColumns,
    PlaceColumns,
    FillColumns,
    Done,
}

#[derive(Default)]
pub(super) struct Presolve<'a> {
    variables: &'a mut [Variable],
    /// Where the search starts.
    values: &'a mut [f64],
    usage: &'a mut [Usage],
    /// The first `row_count` are in use.
    rows: &'a mut [Row],
    row_count: usize,
    /// The first `entry_count` belong to the rows.
    entries: &'a mut [Entry],
    entry_count: usize,
    /// The first `written` belong to the rows that have been rewritten.
    spare: &'a mut [Entry],
    written: usize,
    /// The entries that this pass's substitutions may add.
    promised: usize,
    /// From here on, the rows are new in this pass, and have the variables of a lattice.
    first_new_row: usize,
    /// Whether this pass has taken out a variable, and whether any pass has found a system for the lattice.
    has_substituted: bool,
    has_tried_lattice: bool,
    /// How many variables this pass has found to be the maximum of several sums, and which, if just one is.
    maxima: u32,
    maximum: Slot,
    offset: f64,
    stage: Stage,
    cursor: usize,
    /// The model's members that have been loaded.
    loaded: usize,
    passes: usize,
    changes: usize,
    /// Whether it has shown that no assignment is feasible. It then leaves the model as it was stated.
    pub is_infeasible: bool,
    /// Whether time is so short that this pass is the last.
    pub is_hurried: bool,
}

/// The room for rows: a lattice adds some. Firmware spares none for it.
pub(super) const fn most_rows(variables: usize, constraints: usize) -> usize {
    if LEAN {
        return constraints;
    }
    let added = if variables < constraints.saturating_mul(8) { variables } else { constraints * 8 };
    constraints.saturating_add(if added < MOST_IN_LATTICE { added } else { MOST_IN_LATTICE })
}

/// The room for entries: substitutions add some, and a lattice works in the spare ones.
const fn most_entries(variables: usize, constraints: usize, members: usize) -> usize {
    let added = most_rows(variables, constraints) - constraints;
    members.saturating_add(members / 4 + (added + 1) * (added + 1))
}

impl<'a> Presolve<'a> {
    pub const fn words(variables: usize, constraints: usize, members: usize) -> usize {
        let by_variable = words::<Variable>(variables) + words::<f64>(variables) + words::<Usage>(variables);
        let entries = words::<Entry>(most_entries(variables, constraints, members));
        by_variable + words::<Row>(most_rows(variables, constraints)) + 2 * entries
    }

    #[inline(never)]
    pub fn start<V>(&mut self, model: &Model<'_, V>, workspace: &mut Workspace<'a>) {
        let entries = most_entries(model.variables, model.constraints.len(), model.members.len());
        self.variables = workspace.take(model.variables);
        self.values = workspace.take(model.variables);
        self.usage = workspace.take(model.variables);
        self.rows = workspace.take(most_rows(model.variables, model.constraints.len()));
        self.entries = workspace.take(entries);
        self.spare = workspace.take(entries);
    }

    /// One unit of work. Says whether the model is ready.
    #[inline(never)]
    pub fn work<V: Value>(&mut self, model: &Model<'_, V>) -> bool {
        let length = match self.stage {
            Stage::LoadVariables | Stage::Forget | Stage::Fix | Stage::PlaceColumns => self.variables.len(),
            Stage::LoadTerms => model.terms.len(),
            Stage::LoadRows => model.constraints.len(),
            Stage::Done => return true,
            _ => self.row_count,
        };
        let index = self.cursor;
        if index == length {
            self.cursor = 0;
            self.stage = self.end_stage();
            return false;
        }
        self.cursor += 1;
        match self.stage {
            Stage::LoadVariables => self.load_variable(model, index),
            Stage::LoadTerms => {
                let term = model.terms.at(index);
                for variable in [term.i, term.j] {
                    self.change(variable as usize, |variable| variable.traits.set(Traits::QUADRATIC, true));
                }
            }
            Stage::LoadRows => self.load_row(model, index),
            Stage::Forget => self.usage.update(index, |usage| Usage { largest: usage.largest, ..Usage::default() }),
            Stage::Narrow => self.narrow(index).unwrap_or_else(|| self.stage = self.start_again()),
            Stage::Fix => {
                self.fix(index);
                self.note_maximum(index);
            }
            Stage::Substitute => {
                self.substitute(index);
                self.substitute_maximum(index);
            }
            Stage::Rewrite => self.rewrite(index),
            Stage::CountColumns => self.count_columns(index),
            Stage::PlaceColumns => self.place_column(index),
            Stage::FillColumns => self.fill_columns(length - 1 - index),
            Stage::Done => {}
        }
        false
    }

    /// Returns the next stage.
    fn end_stage(&mut self) -> Stage {
        match self.stage {
            Stage::LoadVariables => Stage::LoadTerms,
            Stage::LoadTerms => Stage::LoadRows,
            Stage::LoadRows => self.begin_pass(),
            // The first pass only merges repeated members.
            Stage::Forget if self.passes == 0 => Stage::Rewrite,
            Stage::Forget => Stage::Narrow,
            Stage::Narrow => Stage::Fix,
            Stage::Fix => Stage::Substitute,
            // What substitution cannot take is left for the lattice.
            Stage::Substitute if !LEAN && !self.has_substituted && !self.has_tried_lattice => {
                self.solve_system().map_or_else(|| self.start_again(), |()| Stage::Rewrite)
            }
            Stage::Substitute => Stage::Rewrite,
            Stage::Rewrite => self.end_pass(),
            Stage::CountColumns => Stage::PlaceColumns,
            Stage::PlaceColumns => Stage::FillColumns,
            Stage::FillColumns | Stage::Done => Stage::Done,
        }
    }

    fn begin_pass(&mut self) -> Stage {
        self.first_new_row = self.row_count;
        self.has_substituted = false;
        (self.maxima, self.maximum) = (0, Slot::NONE);
        Stage::Forget
    }

    fn end_pass(&mut self) -> Stage {
        core::mem::swap(&mut self.entries, &mut self.spare);
        self.entry_count = core::mem::take(&mut self.written);
        self.promised = 0;

        let size = self.variables.len() + self.row_count;
        let has_paid = self.passes == 0 || core::mem::take(&mut self.changes) > size / FEW_CHANGES;
        self.passes += 1;
        let most = MOST_PASSES.min(PASSES + FURTHER_ENTRIES / (size + self.entry_count).max(1));
        if has_paid && self.passes < most && !self.is_infeasible && !self.is_hurried {
            self.begin_pass()
        } else {
            Stage::CountColumns
        }
    }

    /// Nothing is feasible, so the search must be free to violate what it likes.
    fn start_again(&mut self) -> Stage {
        self.is_infeasible = true;
        self.offset = 0.0;
        [self.cursor, self.loaded, self.passes, self.row_count, self.entry_count] = [0; 5];
        Stage::LoadVariables
    }

    fn change(&mut self, variable: usize, change: impl FnOnce(&mut Variable)) {
        self.variables.get_mut(variable).map(change);
    }

    fn load_variable<V: Value>(&mut self, model: &Model<'_, V>, index: usize) {
        let [lower, upper] = model.bounds_of(index);
        let cost = model.linear.get(index).copied().unwrap_or(0.0);
        let mut variable =
            Variable { lower: greater(lower, -NO_BOUND), upper: lesser(upper, NO_BOUND), cost, ..Variable::default() };
        variable.traits.set(Traits::WHOLE, model.is_integer(index));
        self.variables.put(index, variable);
        self.values.put(index, model.warm_start.map_or(0.0, |values| values.at(index).into()));
    }

    #[inline(never)]
    fn load_row<V: Value>(&mut self, model: &Model<'_, V>, index: usize) {
        let stated = model.stated_at(index, self.loaded);
        let gauge = stated.gauge(model);
        let first = self.entry_count as u32;
        let mut largest = 0.0;
        for (variable, coefficient) in stated.terms() {
            let entry = Entry { coefficient: gauge.in_units(coefficient), index: variable as u32 };
            self.entries.put(self.entry_count, entry);
            self.entry_count += 1;
            largest = greater(largest, coefficient.abs());
        }
        self.loaded = self.entry_count;

        let constraint = stated.constraint;
        let unit = gauge.unit.unwrap_or(1.0);
        let mut tolerance = 0.0;
        for (bound, forgiven) in [constraint.lower, constraint.upper].into_iter().zip(gauge.forgiven) {
            let own = if gauge.has_reals { REAL_TOLERANCE * lesser(largest, 1.0) } else { forgiven / unit };
            tolerance = if bound.is_finite() { greater(tolerance, own) } else { tolerance };
        }
        let row = Row {
            lower: constraint.lower / unit,
            upper: constraint.upper / unit,
            tolerance,
            weight: penalty(constraint.weight, constraint.power, unit),
            power: constraint.power,
            first,
            end: self.entry_count as u32,
            ..Row::default()
        };
        self.rows.put(index, row);
        self.row_count += 1;
    }

    fn of(&self, row: &Row) -> &[Entry] {
        self.entries.part(row.first as usize, row.end as usize)
    }

    /// The model, and the values to start from.
    pub fn finish(&mut self) -> (Reduced<'a>, &'a mut [f64]) {
        use core::mem::take;
        let reduced = Reduced {
            variables: &*take(&mut self.variables),
            rows: take(&mut self.rows).part(0, self.row_count),
            entries: &*take(&mut self.entries),
            columns: take(&mut self.spare).part(0, self.written),
            offset: self.offset,
            maximum: self.maximum,
        };
        (reduced, take(&mut self.values))
    }
}
