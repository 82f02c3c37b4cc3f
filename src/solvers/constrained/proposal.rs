//! A move while it is being built: its steps, and what they do to the objective and to the rows.

use super::best::Best;
use super::current::{Current, way};
use crate::workspace::{Cells, Plain, Workspace, words};

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Step {
    pub from: f64,
    pub to: f64,
    pub variable: u32,
}

#[allow(unsafe_code)]
// SAFETY: two doubles and an integer, packed.
unsafe impl Plain for Step {}

/// What a move may cost.
#[derive(Clone, Copy)]
pub(super) struct Purse {
    pub demon: f64,
    /// A move that leaves no row violated needs only to change the objective by less than this.
    pub record: f64,
}

/// A move as it was.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub length: usize,
    pub delta: f64,
    pub charge: f64,
    pub violated: i32,
}

/// Until it is made or dropped, the state's values and pending sums include it.
#[derive(Default)]
pub(super) struct Proposal<'a> {
    /// The first `length` are in use. A variable may have several.
    steps: &'a mut [Step],
    length: usize,
    /// The change in the objective.
    pub delta: f64,
    /// The change in what the search charges for violations.
    pub charge: f64,
    /// The change in how many rows are violated.
    pub violated: i32,
}

impl<'a> Proposal<'a> {
    pub const fn words(steps: usize) -> usize {
        words::<Step>(steps)
    }

    pub fn allot(&mut self, steps: usize, workspace: &mut Workspace<'a>) {
        self.steps = workspace.take(steps);
    }

    #[inline(always)]
    pub fn steps(&self) -> &[Step] {
        self.steps.part(0, self.length)
    }

    pub fn is_full(&self) -> bool {
        self.length == self.steps.len()
    }

    /// What the demon must pay.
    #[inline(always)]
    pub fn cost(&self) -> f64 {
        self.delta + self.charge
    }

    #[inline(always)]
    pub fn is_paid_from(&self, purse: Purse, state: &Current<'_>) -> bool {
        self.cost() <= purse.demon
            || state.standing.violated.wrapping_add_signed(self.violated) == 0 && self.delta < purse.record
    }

    /// Adds a step that takes a variable to another `value`, and bars its way back. There must be room for it.
    #[inline(always)]
    pub fn push(&mut self, state: &mut Current<'_>, variable: usize, value: f64) {
        let from = state.values.at(variable);
        let step = value - from;
        self.delta += state.delta(variable, step);
        if state.model.variables.at(variable).is_quadratic() {
            for other in self.steps.part(0, self.length) {
                let weight = match other.variable as usize {
                    same if same == variable => 2.0 * state.products.squares.at(variable),
                    other => state.products.coupling(variable, other),
                };
                self.delta += weight * step * (other.to - other.from);
            }
            state.work += 4 * self.length as u64;
        }
        state.place(variable, value);
        state.ways.update(variable, |ways| ways & way(step > 0.0));
        self.steps.put(self.length, Step { from, to: value, variable: variable as u32 });
        self.length += 1;

        let column = state.model.column(variable);
        state.work += 8 + 2 * column.len() as u64;
        for entry in column {
            let row = entry.index as usize;
            let Some(account) = state.accounts.get(row) else { continue };
            let before = account.pending;
            let after = before + entry.coefficient * step;
            self.charge += state.charge(row, account, after) - state.charge(row, account, before);
            self.violated += i32::from(account.violation(after) > 0.0) - i32::from(account.violation(before) > 0.0);

            let Some(account) = state.accounts.get_mut(row) else { continue };
            account.pending = after;
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { length: self.length, delta: self.delta, charge: self.charge, violated: self.violated }
    }

    /// Takes back the steps since `mark`.
    pub fn return_to(&mut self, state: &mut Current<'_>, mark: Mark) {
        for step in self.steps.part(mark.length, self.length).iter().rev() {
            state.place(step.variable as usize, step.from);
            for entry in state.model.column(step.variable as usize) {
                if let Some(account) = state.accounts.get_mut(entry.index as usize) {
                    account.pending -= entry.coefficient * (step.to - step.from);
                }
            }
        }
        Mark { length: self.length, delta: self.delta, charge: self.charge, violated: self.violated } = mark;
    }

    /// Puts the state back as it was, and returns how many steps there were.
    #[inline(always)]
    pub fn withdraw(&mut self, state: &mut Current<'_>) -> usize {
        for step in self.steps.part(0, self.length).iter().rev() {
            state.place(step.variable as usize, step.from);
            for entry in state.model.column(step.variable as usize) {
                if let Some(account) = state.accounts.get_mut(entry.index as usize) {
                    account.pending = account.sum;
                }
            }
        }
        self.delta = 0.0;
        self.charge = 0.0;
        self.violated = 0;
        core::mem::take(&mut self.length)
    }

    /// Makes the move.
    pub fn commit(&mut self, state: &mut Current<'_>, best: &mut Best<'_>) {
        let length = self.withdraw(state);
        for step in self.steps.part(0, length) {
            state.set(step.variable as usize, step.to);
            best.touch(step.variable as usize);
        }
    }
}
