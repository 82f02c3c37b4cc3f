//! A move while it is being built: its steps, and what they do to the objective and to the rows.

use super::best::Best;
use super::current::{Current, way};
use super::form::{Entries, Form};
use super::number::{Amount, Cost, Number};
use crate::workspace::{Cells, Plain, Workspace, words};

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Step<N> {
    pub from: N,
    pub to: N,
    pub variable: u32,
}

#[allow(unsafe_code)]
// SAFETY: two numbers of four or eight bytes and one of four, packed.
unsafe impl<N: Amount> Plain for Step<N> {}

/// What a move may cost.
#[derive(Clone, Copy)]
pub(super) struct Purse<C> {
    pub demon: C,
    /// A move that leaves no row violated needs only to change the objective by less than this.
    pub record: C,
}

/// A move as it was.
#[derive(Clone, Copy)]
pub(super) struct Mark<C> {
    pub length: usize,
    pub delta: C,
    pub charge: C,
    pub violated: i32,
}

/// Until it is made or dropped, the state's values and pending sums include it.
#[derive(Default)]
pub(super) struct Proposal<'a, N: Amount = f64> {
    /// The first `length` are in use. A variable may have several.
    steps: &'a mut [Step<N>],
    length: usize,
    /// The change in the objective.
    pub delta: N::Cost,
    /// The change in what the search charges for violations.
    pub charge: N::Cost,
    /// The change in how many rows are violated.
    pub violated: i32,
}

impl<'a, N: Amount> Proposal<'a, N> {
    pub const fn words(steps: usize) -> usize {
        words::<Step<N>>(steps)
    }

    pub fn allot(&mut self, steps: usize, workspace: &mut Workspace<'a>) {
        self.steps = workspace.take(steps);
    }

    #[inline(always)]
    pub fn steps(&self) -> &[Step<N>] {
        self.steps.part(0, self.length)
    }

    pub fn is_full(&self) -> bool {
        self.length == self.steps.len()
    }

    /// What the demon must pay.
    #[inline(always)]
    pub fn cost(&self) -> N::Cost {
        self.delta + self.charge
    }

    #[inline(always)]
    pub fn is_paid_from(&self, purse: Purse<N::Cost>, state: &Current<'_, impl Form<Amount = N>>) -> bool {
        self.cost() <= purse.demon
            || state.standing.violated.wrapping_add_signed(self.violated) == 0 && self.delta < purse.record
    }

    /// Adds a step that takes a variable to another `value`, and bars its way back. There must be room for it.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn push(&mut self, state: &mut Current<'_, impl Form<Amount = N>>, variable: usize, value: N) {
        let from = state.value(variable);
        let step = value - from;
        self.delta += state.delta(variable, step);
        if state.model.variable(variable).is_quadratic() {
            for other in self.steps.part(0, self.length) {
                let weight = match other.variable as usize {
                    same if same == variable => 2.0 * state.products.squares.at(variable),
                    other => state.products.coupling(variable, other),
                };
                self.delta += (other.to - other.from).at(step.at(Cost::of_real(weight)));
            }
            state.work += 4 * self.length as u64;
        }
        state.place(variable, value);
        state.ways.update(variable, |ways| ways & way(step > N::ZERO));
        self.steps.put(self.length, Step { from, to: value, variable: variable as u32 });
        self.length += 1;

        let column = state.model.column_of(variable);
        state.work += 8 + 2 * column.count() as u64;
        for entry in column.each() {
            let row = entry.index as usize;
            let Some(account) = state.accounts.get(row) else { continue };
            let before = account.pending;
            let after = before + entry.coefficient * step;
            self.charge += state.surcharge(row, account, after);
            self.violated += i32::from(account.is_violated_by(after)) - i32::from(account.is_violated_by(before));

            let Some(account) = state.accounts.get_mut(row) else { continue };
            account.pending = after;
        }
    }

    pub fn mark(&self) -> Mark<N::Cost> {
        Mark { length: self.length, delta: self.delta, charge: self.charge, violated: self.violated }
    }

    /// Takes back the steps since `mark`.
    pub fn return_to(&mut self, state: &mut Current<'_, impl Form<Amount = N>>, mark: Mark<N::Cost>) {
        for step in self.steps.part(mark.length, self.length).iter().rev() {
            state.place(step.variable as usize, step.from);
            for entry in state.model.column_of(step.variable as usize).each() {
                if let Some(account) = state.accounts.get_mut(entry.index as usize) {
                    account.pending += entry.coefficient * (step.from - step.to);
                }
            }
        }
        Mark { length: self.length, delta: self.delta, charge: self.charge, violated: self.violated } = mark;
    }

    /// Puts the state back as it was, and returns how many steps there were.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn withdraw(&mut self, state: &mut Current<'_, impl Form<Amount = N>>) -> usize {
        for step in self.steps.part(0, self.length).iter().rev() {
            state.place(step.variable as usize, step.from);
            for entry in state.model.column_of(step.variable as usize).each() {
                if let Some(account) = state.accounts.get_mut(entry.index as usize) {
                    account.pending = account.sum;
                }
            }
        }
        self.delta = Number::ZERO;
        self.charge = Number::ZERO;
        self.violated = 0;
        core::mem::take(&mut self.length)
    }

    /// Makes the move.
    pub fn commit(&mut self, state: &mut Current<'_, impl Form<Amount = N>>, best: &mut Best<'_, N>) {
        let length = self.withdraw(state);
        for step in self.steps.part(0, length) {
            state.set(step.variable as usize, step.to);
            best.touch(step.variable as usize);
        }
    }
}
