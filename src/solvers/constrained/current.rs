//! An assignment, with all that is needed to price a change to it.

use super::model::NO_BOUND;
use super::products::Products;
use super::reduced::{Entry, Reduced, Row, Variable, greater, lesser};
use crate::sum::Sum;
use crate::workspace::{Cells, Plain, Workspace, words};

/// A hard constraint that is short by its largest coefficient counts this much against an assignment.
const SHORTFALL: f64 = 256.0;
/// An objective that is lower by under this share may only seem so, through rounding.
const NOISE: f64 = 8.0 * f64::EPSILON;
/// The products are summed afresh when their sum has fallen to this share of its peak, whose rounding it still holds.
const FALLEN: f64 = 1e-5;

/// How good an assignment is.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// How badly it violates hard constraints; zero if it is feasible.
    pub shortfall: i64,
    /// The objective, and the penalties of soft constraints. It has the digits to hold both, whatever their sizes.
    pub energy: Sum,
    /// How many constraints it violates, hard or soft.
    pub violated: u32,
}

impl Standing {
    /// Adds what a row counts at a `sum` that violates it, or with a `sign` of -1 takes it off.
    #[inline(always)]
    fn count(&mut self, row: &Row, sum: f64, sign: i32) {
        self.violated = self.violated.wrapping_add_signed(sign);
        if row.is_hard() {
            self.shortfall += i64::from(sign) * (i64::from((row.excess(sum) * SHORTFALL / row.largest) as i32) + 1);
        } else {
            self.energy.add(f64::from(sign) * row.penalty(sum));
        }
    }

    /// How much lower its energy is than that of `other`.
    #[inline]
    pub fn gain_on(&self, other: &Self) -> f64 {
        let (high, low) = self.energy.parts();
        let (other_high, other_low) = other.energy.parts();
        (other_high - high) + (other_low - low)
    }

    /// The feasible beat the infeasible, whatever their energies.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        if self.shortfall != other.shortfall {
            return self.shortfall < other.shortfall;
        }
        self.gain_on(other) > NOISE * other.energy.value().abs()
    }
}

/// Where a row stands. What lies between its sum and a bound is its demon: moves pay from it, and may overdraw it at a
/// price.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Account {
    /// The sum, with the move that is being built.
    pub pending: f64,
    /// The row's bounds, widened by its tolerance.
    lower: f64,
    upper: f64,
    /// What the search charges for a unit of violation, below the lower bound and above the upper.
    pub prices: [f64; 2],
    /// The sum, without that move.
    pub sum: f64,
    /// The same with the digits that keep it from drifting.
    exact: Sum,
    /// While it is violated, its place in the list of such rows.
    slot: u32,
    /// Not zero if the row is.
    is_soft: u32,
}

#[allow(unsafe_code)]
// SAFETY: doubles, and two 32-bit integers.
unsafe impl Plain for Account {}

impl Account {
    /// How far `sum` lies outside the bounds.
    #[inline(always)]
    pub fn violation(&self, sum: f64) -> f64 {
        greater(greater(self.lower - sum, sum - self.upper), 0.0)
    }

    #[inline(always)]
    pub fn charge(&self, sum: f64) -> f64 {
        greater(greater(self.prices[0] * (self.lower - sum), self.prices[1] * (sum - self.upper)), 0.0)
    }

    pub fn is_soft(&self) -> bool {
        self.is_soft != 0
    }

    #[inline(always)]
    pub fn is_violated(&self) -> bool {
        self.violation(self.sum) > 0.0
    }

    /// How far the pending sum can rise, or else fall.
    #[inline(always)]
    pub fn room(&self, rises: bool) -> f64 {
        if rises { self.upper - self.pending } else { self.pending - self.lower }
    }
}

/// The bit that says that a variable may rise, or else fall.
#[inline(always)]
pub(super) fn way(rises: bool) -> u8 {
    1 + u8::from(rises)
}

#[derive(Default)]
pub(super) struct Current<'a> {
    pub model: Reduced<'a>,
    pub products: Products<'a>,
    pub values: &'a mut [f64],
    /// For each variable, the [ways](way) in which it may move.
    pub ways: &'a mut [u8],
    pub accounts: &'a mut [Account],
    pub standing: Standing,
    /// About how many entries have been read so far. It measures time in a way that every machine agrees on.
    pub work: u64,
    /// The slope of the products along each variable.
    fields: &'a mut [f64],
    /// The products' part of the energy, and its largest size since they were last summed.
    of_products: Sum,
    peak: f64,
    /// The first are the rows that are violated.
    violated: &'a mut [u32],
    pub has_soft_rows: bool,
    /// Whether a variable has gone most of the way to [`NO_BOUND`].
    pub has_run_away: bool,
}

impl<'a> Current<'a> {
    pub const fn words(variables: usize, terms: usize, rows: usize) -> usize {
        let fields = words::<f64>(if terms == 0 { 0 } else { variables });
        words::<Account>(rows) + words::<u32>(rows) + words::<u8>(variables) + fields
    }

    /// Measures the assignment, once the model, the products and the values are set.
    #[inline(never)]
    pub fn start(&mut self, workspace: &mut Workspace<'a>) {
        self.accounts = workspace.take(self.model.rows.len());
        self.violated = workspace.take(self.model.rows.len());
        self.fields = workspace.take(self.products.squares.len());
        self.standing.energy.add(self.model.offset);
        self.ways = workspace.take(self.values.len());
        for (index, variable) in self.model.variables.iter().enumerate() {
            self.place(index, self.values.at(index));
            self.standing.energy.add(variable.cost * self.values.at(index));
        }
        self.sum_products();

        for (index, (row, account)) in self.model.rows.iter().zip(&mut *self.accounts).enumerate() {
            for entry in self.model.of(row) {
                account.exact.add(entry.coefficient * self.values.at(entry.index));
            }
            account.sum = account.exact.value();
            account.pending = account.sum;
            account.lower = row.lower - row.tolerance;
            account.upper = row.upper + row.tolerance;
            account.is_soft = row.power;
            self.has_soft_rows |= !row.is_hard();
            if account.is_violated() {
                account.slot = self.standing.violated;
                self.violated.put(account.slot, index as u32);
                self.standing.count(row, account.sum, 1);
            }
        }
    }

    #[inline(never)]
    fn sum_products(&mut self) {
        let mut total = Sum::ZERO;
        for (variable, field) in self.fields.iter_mut().enumerate() {
            let (neighbours, weights) = self.products.row(variable);
            let value = self.values.at(variable);
            let mut slope = Sum::ZERO;
            slope.add(2.0 * value * self.products.squares.at(variable));
            neighbours.iter().zip(weights).for_each(|(&other, weight)| slope.add(weight * self.values.at(other)));
            *field = slope.value();
            total.add_product(*field, value / 2.0);
        }
        let (high, low) = self.of_products.parts();
        let (new_high, new_low) = total.parts();
        [-high, -low, new_high, new_low].into_iter().for_each(|part| self.standing.energy.add(part));
        self.of_products = total;
        self.peak = new_high.abs();
        self.work += self.products.entries() as u64;
    }

    /// About how many entries the model has, and a few for any model.
    pub fn size(&self) -> u64 {
        (64 + 8 * self.values.len() + self.model.columns.len() + self.products.entries() / 4) as u64
    }

    /// Notes the ways in which a variable can move from its value.
    #[inline(always)]
    pub fn place(&mut self, index: usize, value: f64) {
        let variable = self.model.variables.at(index);
        self.values.put(index, value);
        self.ways
            .put(index, u8::from(value > variable.lower) * way(false) + u8::from(value < variable.upper) * way(true));
    }

    /// The rows that are violated.
    #[inline(always)]
    pub fn violated(&self) -> &[u32] {
        self.violated.part(0, self.standing.violated as usize)
    }

    /// What the search charges if a row has this `sum`: never more than a soft constraint's own penalty.
    #[inline(always)]
    pub fn charge(&self, row: usize, account: &Account, sum: f64) -> f64 {
        let charge = account.charge(sum);
        if account.is_soft == 0 || charge == 0.0 {
            return charge;
        }
        self.model.rows.get(row).map_or(charge, |row| lesser(charge, row.penalty(sum)))
    }

    /// How far a variable can rise, or else fall, before the row of this `entry` of its column is strained.
    #[inline]
    pub fn room_for(&self, variable: &Variable, entry: &Entry, rises: bool) -> f64 {
        let row = self.model.rows.at(entry.index);
        let sum = self.accounts.at(entry.index).pending;
        let room = if (entry.coefficient > 0.0) == rises { row.upper - sum } else { sum - row.lower };
        // A real variable aims at the bound itself.
        greater(if variable.is_integer() { room + row.tolerance } else { room }, 0.0) / entry.coefficient.abs()
    }

    /// How far a variable can go before it meets its bound or strains a row.
    pub fn slack(&self, index: usize, rises: bool) -> f64 {
        let variable = self.model.variables.at(index);
        let mut most = (variable.bound(rises) - self.values.at(index)).abs();
        for entry in self.model.column(index) {
            most = lesser(most, self.room_for(&variable, entry, rises));
        }
        if variable.is_integer() { most as i64 as f64 } else { most }
    }

    /// The slope of the objective along a variable, and its curvature.
    #[inline(always)]
    pub fn shape(&self, variable: usize) -> [f64; 2] {
        let cost = self.model.variables.at(variable).cost;
        self.fields.get(variable).map_or([cost, 0.0], |field| [cost + field, self.products.squares.at(variable)])
    }

    /// The change in the objective if `step` were added to one variable.
    #[inline(always)]
    pub fn delta(&self, variable: usize, step: f64) -> f64 {
        let [slope, curvature] = self.shape(variable);
        (slope + curvature * step) * step
    }

    /// Changes a variable. No move may be pending.
    #[inline(never)]
    pub fn set(&mut self, variable: usize, value: f64) {
        let old = self.values.at(variable);
        self.place(variable, value);
        self.has_run_away |= value.abs() >= NO_BOUND / 2.0;
        let traits = self.model.variables.at(variable);
        // Each term is taken off as it was added, so no rounding stays behind.
        self.standing.energy.add(-(traits.cost * old));
        self.standing.energy.add(traits.cost * value);
        if traits.is_quadratic() {
            self.shift_products(variable, value - old);
        }

        let column = self.model.column(variable);
        self.work += 4 + 2 * column.len() as u64;
        for entry in column {
            let Some(account) = self.accounts.get_mut(entry.index as usize) else { continue };
            let was_violated = account.is_violated();
            account.exact.add(-(entry.coefficient * old));
            account.exact.add(entry.coefficient * value);
            account.pending = account.exact.value();
            let before = core::mem::replace(&mut account.sum, account.pending);
            let is_violated = account.is_violated();
            if !(was_violated || is_violated) {
                continue;
            }

            let Some(row) = self.model.rows.get(entry.index as usize) else { continue };
            if was_violated {
                self.standing.count(row, before, -1);
            } else {
                account.slot = self.standing.violated;
                self.violated.put(account.slot, entry.index);
            }
            if is_violated {
                self.standing.count(row, account.sum, 1);
            } else {
                let slot = account.slot;
                let last = self.violated.at(self.standing.violated);
                self.violated.put(slot, last);
                self.accounts.update(last, |account| Account { slot, ..account });
            }
        }
    }

    fn shift_products(&mut self, variable: usize, step: f64) {
        let square = self.products.squares.at(variable);
        let delta = (self.fields.at(variable) + square * step) * step;
        self.standing.energy.add(delta);
        self.of_products.add(delta);
        self.fields.update(variable, |field| field + 2.0 * step * square);
        let (neighbours, weights) = self.products.row(variable);
        for (&neighbour, &weight) in neighbours.iter().zip(weights) {
            self.fields.update(neighbour, |field| field + step * weight);
        }
        self.work += neighbours.len() as u64 / 4;

        let size = self.of_products.value().abs();
        self.peak = greater(self.peak, size);
        if size + self.products.lightest < FALLEN * self.peak {
            self.sum_products();
        }
    }
}
