//! An assignment, with all that is needed to price a change to it.

use super::objective::Objective;
use super::rows::{Row, Rows};
use crate::Energy;
use crate::sum::Sum;
use crate::workspace::{Cells, Workspace, words};

/// How good an assignment is.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// How badly it violates hard constraints; zero if it is feasible.
    pub shortfall: i64,
    pub objective: Energy,
    /// Of soft constraints. They may be far larger than any objective, so they are kept apart.
    pub penalties: Sum,
    /// How many constraints it violates, hard or soft.
    pub violated: u32,
}

impl Standing {
    /// Adds what a row counts at `sum`, or with a `sign` of -1 takes it off.
    #[inline(always)]
    fn count(&mut self, row: &Row, sum: i64, sign: i32) {
        if row.violation(sum) == 0 {
            return;
        }
        self.violated = self.violated.wrapping_add_signed(sign);
        if row.is_hard() {
            self.shortfall += i64::from(sign) * row.shortfall(sum);
        } else if self.violated == 0 {
            self.penalties = Sum::ZERO;
        } else {
            self.penalties.add(f64::from(sign) * row.penalty(sum));
        }
    }

    /// The feasible beat the infeasible, whatever their energies.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        if self.shortfall != other.shortfall {
            return self.shortfall < other.shortfall;
        }
        let ((high, low), (other_high, other_low)) = (self.penalties.parts(), other.penalties.parts());
        (high - other_high) + (low - other_low) < (other.objective - self.objective) as f64
    }

    /// The objective and the penalties.
    pub fn energy(&self) -> f64 {
        self.objective as f64 + self.penalties.value()
    }
}

#[derive(Default)]
pub(super) struct Current<'a> {
    pub objective: Objective<'a>,
    pub rows: Rows<'a>,
    pub bounds: &'a [[i32; 2]],
    pub values: &'a mut [i32],
    /// The slope of the objective along each variable.
    fields: &'a mut [Energy],
    pub standing: Standing,
    /// The first are the rows that are violated.
    violated: &'a mut [u32],
}

impl<'a> Current<'a> {
    pub const fn words(variables: usize, constraints: usize) -> usize {
        words::<u32>(constraints) + words::<i32>(variables) + words::<Energy>(variables)
    }

    /// Puts each variable at its lower bound, once the objective, the rows and the bounds are set.
    #[inline(never)]
    pub fn start(&mut self, workspace: &mut Workspace<'a>) {
        self.values = workspace.take(self.bounds.len());
        self.fields = workspace.take(self.bounds.len());
        self.violated = workspace.take(self.rows.rows.len());
        self.fields.copy_from(self.objective.linear);
        for (variable, &[lower, _]) in self.bounds.iter().enumerate().filter(|(_, bounds)| bounds[0] != 0) {
            self.shift_objective(variable, lower);
        }

        for index in 0..self.rows.rows.len() {
            let mut row = self.rows.rows.at(index);
            row.weight = libm::scalbn(row.weight, self.objective.scale);
            row.raising = row.first;
            for at in row.first..row.end {
                let entry = self.rows.entries.at(at);
                row.sum += entry.coefficient * i64::from(self.values.at(entry.index));
                if at < row.integers && entry.coefficient < 0 {
                    self.rows.exchange(at, row.raising);
                    row.raising += 1;
                }
            }
            row.slot = self.standing.violated;
            self.violated.put(row.slot, index as u32);
            self.standing.count(&row, row.sum, 1);
            self.rows.rows.put(index, row);
        }
    }

    /// The rows that are violated.
    #[inline(always)]
    pub fn violated(&self) -> &[u32] {
        self.violated.part(0, self.standing.violated as usize)
    }

    /// The change in the objective if `step` were added to one variable. Its parts may wrap, but not their sum.
    #[inline(always)]
    pub fn delta(&self, variable: usize, step: i32) -> Energy {
        let step = Energy::from(step);
        self.objective.squares.at(variable).wrapping_mul(step).wrapping_add(self.fields.at(variable)).wrapping_mul(step)
    }

    #[inline(always)]
    fn shift_objective(&mut self, variable: usize, step: i32) {
        self.standing.objective += self.delta(variable, step);
        self.values.update(variable, |value| value + step);

        let step = Energy::from(step);
        self.fields.update(variable, |field| field + 2 * step * self.objective.squares.at(variable));
        let (neighbours, weights) = self.objective.row(variable);
        for (&neighbour, &weight) in neighbours.iter().zip(weights) {
            self.fields.update(neighbour, |field| field + step * weight);
        }
    }

    /// Adds `step`, which is not zero, to a free variable.
    #[inline(never)]
    pub fn shift(&mut self, variable: usize, step: i32) {
        self.shift_objective(variable, step);
        let (first, end) = self.rows.span(variable);
        for at in first..end {
            let entry = self.rows.columns.at(at);
            let Some(row) = self.rows.rows.get_mut(entry.index as usize) else { continue };
            let change = entry.coefficient * i64::from(step);
            let before = self.standing.violated;
            self.standing.count(row, row.sum, -1);
            row.sum += change;
            self.standing.count(row, row.sum, 1);
            if self.standing.violated > before {
                row.slot = before;
                self.violated.put(before, entry.index);
            }
            let slot = row.slot;

            // A binary entry that has raised the sum can now only lower it, and the other way round.
            if entry.twin < row.integers {
                let border = row.raising - u32::from(change < 0);
                row.raising = border + u32::from(change > 0);
                self.rows.exchange(entry.twin, border);
            }
            if self.standing.violated < before {
                let last = self.violated.at(before - 1);
                self.violated.put(slot, last);
                self.rows.rows.update(last, |row| Row { slot, ..row });
            }
        }
    }
}
