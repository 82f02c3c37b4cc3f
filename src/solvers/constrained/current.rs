//! An assignment, with all that is needed to price a change to it.

use super::form::{CostOf, Entries, Form};
use super::model::NO_BOUND;
use super::number::{Amount, Cost, Number, greater, lesser};
use super::products::Products;
use super::reduced::{Entry, Reduced, Row, Variable};
use crate::sum::Sum;
use crate::workspace::{Cells, Plain, Workspace, words};

/// The products are summed afresh when their sum has fallen to this share of its peak, whose rounding it still holds.
const FALLEN: f64 = 1e-5;

/// How good an assignment is.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing<N: Amount> {
    /// How badly it violates hard constraints, each in 256ths of its largest coefficient; zero if it is feasible.
    pub shortfall: i64,
    /// The objective, and the penalties of soft constraints. It has the digits to hold both, whatever their sizes.
    pub energy: <N::Cost as Cost>::Total,
    /// How many constraints it violates, hard or soft.
    pub violated: u32,
}

impl<N: Amount> Standing<N> {
    /// Adds what a row counts at a `sum` that violates it, or with a `sign` of -1 takes it off.
    #[inline(always)]
    fn count(&mut self, row: &Row<N>, sum: N, sign: i16) {
        self.violated = self.violated.wrapping_add_signed(sign.into());
        if row.is_hard() {
            let shortfall = i64::from(row.excess(sum).parts_of(row.largest)) + 1;
            self.shortfall += if sign < 0 { -shortfall } else { shortfall };
        } else {
            N::from(sign).at(row.penalty(sum)).add_to(&mut self.energy);
        }
    }

    #[inline(always)]
    pub fn energy(&self) -> N::Cost {
        Cost::of(&self.energy)
    }

    /// How much lower its energy is than that of `other`.
    #[inline]
    pub fn gain_on(&self, other: &Self) -> N::Cost {
        Cost::between(&other.energy, &self.energy)
    }

    /// The feasible beat the infeasible, whatever their energies.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        if self.shortfall != other.shortfall {
            return self.shortfall < other.shortfall;
        }
        self.gain_on(other) > other.energy().noise()
    }
}

/// Where a row stands. What lies between its sum and a bound is its demon: moves pay from it, and may overdraw it at a
/// price.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Account<N: Amount> {
    /// What the search charges for a unit of violation, below the lower bound and above the upper.
    pub prices: [N::Cost; 2],
    /// The sum, with the move that is being built.
    pub pending: N,
    /// The row's bounds, widened by its tolerance.
    lower: N,
    upper: N,
    /// The sum, without that move.
    pub sum: N,
    digits: N::Digits,
    /// While it is violated, its place in the list of such rows.
    slot: u32,
    /// Not zero if the row is.
    is_soft: u32,
}

#[allow(unsafe_code)]
// SAFETY: in either arithmetic, numbers whose groups fill whole words.
unsafe impl<N: Amount> Plain for Account<N> {}

impl<N: Amount> Account<N> {
    #[inline(always)]
    pub fn is_violated_by(&self, sum: N) -> bool {
        if N::IS_REAL { (sum < self.lower) | (sum > self.upper) } else { sum > self.upper || sum < self.lower }
    }

    #[inline(always)]
    pub fn charge(&self, sum: N) -> N::Cost {
        let (below, above) = (self.lower - sum, sum - self.upper);
        if N::IS_REAL {
            return greater(greater(below.at(self.prices[0]), above.at(self.prices[1])), Number::ZERO);
        }
        // Integers could overflow on the side that holds.
        let (violation, price) = if below > N::ZERO { (below, &self.prices[0]) } else { (above, &self.prices[1]) };
        if violation > N::ZERO { violation.at(*price) } else { Number::ZERO }
    }

    pub fn is_soft(&self) -> bool {
        self.is_soft != 0
    }

    #[inline(always)]
    pub fn is_violated(&self) -> bool {
        self.is_violated_by(self.sum)
    }

    /// How far the pending sum can rise, or else fall.
    #[inline(always)]
    pub fn room(&self, rises: bool) -> N {
        if rises { self.upper - self.pending } else { self.pending - self.lower }
    }
}

/// The bit that says that a variable may rise, or else fall.
#[inline(always)]
pub(super) fn way(rises: bool) -> u8 {
    1 + u8::from(rises)
}

#[derive(Default)]
pub(super) struct Current<'a, F: Form = Reduced<'a>> {
    pub values: &'a mut [<F::Amount as Amount>::Stored],
    /// For each variable, the [ways](way) in which it may move.
    pub ways: &'a mut [u8],
    pub accounts: &'a mut [Account<F::Amount>],
    pub standing: Standing<F::Amount>,
    /// About how many entries have been read so far. It measures time in a way that every machine agrees on.
    pub work: u64,
    pub model: F,
    pub products: Products<'a>,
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

impl<'a, N: Amount, F: Form<Amount = N>> Current<'a, F> {
    /// Without the values.
    pub const fn words(variables: usize, terms: usize, rows: usize) -> usize {
        let fields = words::<f64>(if terms == 0 { 0 } else { variables });
        words::<Account<N>>(rows) + words::<u32>(rows) + words::<u8>(variables) + fields
    }

    /// Once the model, the products and the values are set. Then it must take each variable and each row.
    #[inline(always)]
    pub fn allot(&mut self, workspace: &mut Workspace<'a>) {
        self.accounts = workspace.take(self.model.rows());
        self.violated = workspace.take(self.model.rows());
        self.fields = workspace.take(self.products.squares.len());
        self.ways = workspace.take(self.values.len());
        self.standing.energy = self.model.offset().into();
    }

    #[inline(always)]
    pub fn take_variable(&mut self, index: usize) {
        self.place(index, self.value(index));
        self.value(index).at(self.model.variable(index).cost).add_to(&mut self.standing.energy);
    }

    #[inline(always)]
    pub fn take_row(&mut self, index: usize) {
        let (row, Some(account)) = (self.model.row(index), self.accounts.get_mut(index)) else { return };
        for Entry { coefficient, index } in self.model.line(&row).each() {
            account.sum = account.sum.plus(coefficient * self.values.at(index).into(), &mut account.digits);
        }
        account.pending = account.sum;
        account.lower = row.lower - row.tolerance;
        account.upper = row.upper + row.tolerance;
        account.is_soft = row.power;
        self.has_soft_rows |= !row.is_hard();
        if account.is_violated() {
            account.slot = self.standing.violated;
            self.violated.put(account.slot, index as u32);
            self.standing.count(&row, account.sum, 1);
        }
    }

    #[inline(always)]
    pub fn value(&self, index: usize) -> N {
        self.values.at(index).into()
    }

    #[inline(never)]
    pub fn sum_products(&mut self) {
        let real = |variable: usize| -> f64 { N::from(self.values.at(variable)).into() };
        let mut total = Sum::ZERO;
        for (variable, field) in self.fields.iter_mut().enumerate() {
            let (neighbours, weights) = self.products.row(variable);
            let mut slope = Sum::ZERO;
            slope.add(2.0 * real(variable) * self.products.squares.at(variable));
            neighbours.iter().zip(weights).for_each(|(&other, weight)| slope.add(weight * real(other as usize)));
            *field = slope.value();
            total.add_product(*field, real(variable) / 2.0);
        }
        let (high, low) = self.of_products.parts();
        let (new_high, new_low) = total.parts();
        for part in [-high, -low, new_high, new_low] {
            N::Cost::of_real(part).add_to(&mut self.standing.energy);
        }
        self.of_products = total;
        self.peak = new_high.abs();
        self.work += self.products.entries() as u64;
    }

    /// About how many entries the model has, and a few for any model.
    pub fn size(&self) -> u64 {
        (64 + 8 * self.values.len() + self.model.all_columns().count() + self.products.entries() / 4) as u64
    }

    /// Notes the ways in which a variable can move from its value.
    #[inline(always)]
    pub fn place(&mut self, index: usize, value: N) {
        let Variable { lower, upper, .. } = self.model.variable(index);
        self.values.put(index, value.store());
        self.ways.put(index, u8::from(value > lower) * way(false) + u8::from(value < upper) * way(true));
    }

    /// The rows that are violated.
    #[inline(always)]
    pub fn violated(&self) -> &[u32] {
        self.violated.part(0, self.standing.violated as usize)
    }

    /// What the search charges if a row has this `sum`: never more than a soft constraint's own penalty.
    #[inline(always)]
    fn charge(&self, row: usize, account: &Account<N>, sum: N) -> CostOf<F> {
        let charge = account.charge(sum);
        if account.is_soft == 0 || charge == Number::ZERO { charge } else { self.capped(charge, row, sum) }
    }

    #[inline]
    fn capped(&self, charge: CostOf<F>, row: usize, sum: N) -> CostOf<F> {
        lesser(charge, self.model.row(row).penalty(sum))
    }

    /// How much more it charges if a row's pending sum becomes this one.
    #[inline(always)]
    pub fn surcharge(&self, row: usize, account: &Account<N>, sum: N) -> CostOf<F> {
        // A microcontroller loses nothing by a branch.
        if !N::IS_REAL && !account.is_violated_by(sum) && !account.is_violated_by(account.pending) {
            return Number::ZERO;
        }
        self.charge(row, account, sum) - self.charge(row, account, account.pending)
    }

    /// How far a variable can rise, or else fall, before the row of this `entry` of its column is strained.
    #[inline]
    pub fn room_for(&self, variable: &Variable<N>, entry: &Entry<N>, rises: bool) -> N {
        let Entry { coefficient, index } = *entry;
        let (row, sum) = (self.model.row(index as usize), self.accounts.at(index).pending);
        let room = if (coefficient > N::ZERO) == rises { row.upper - sum } else { sum - row.lower };
        // A real variable aims at the bound itself.
        greater(if variable.is_integer() { room + row.tolerance } else { room }, N::ZERO).over(coefficient.abs(), false)
    }

    /// How far a variable can go before it meets its bound or strains a row.
    pub fn slack(&self, index: usize, rises: bool) -> N {
        let variable = self.model.variable(index);
        let mut most = (variable.bound(rises) - self.value(index)).abs();
        for entry in self.model.column_of(index).each() {
            most = lesser(most, self.room_for(&variable, &entry, rises));
        }
        if N::IS_REAL && variable.is_integer() { N::of_real(Into::<f64>::into(most) as i64 as f64) } else { most }
    }

    /// The slope of the objective along a variable, and its curvature.
    #[inline(always)]
    pub fn shape(&self, variable: usize) -> [CostOf<F>; 2] {
        let cost = self.model.variable(variable).cost;
        match self.fields.get(variable).filter(|_| N::IS_REAL) {
            Some(&field) => [cost + Cost::of_real(field), Cost::of_real(self.products.squares.at(variable))],
            None => [cost, Number::ZERO],
        }
    }

    /// The change in the objective if `step` were added to one variable.
    #[inline(always)]
    pub fn delta(&self, variable: usize, step: N) -> CostOf<F> {
        let [slope, curvature] = self.shape(variable);
        step.at(if N::IS_REAL { slope + step.at(curvature) } else { slope })
    }

    /// Changes a variable. No move may be pending.
    #[inline(never)]
    pub fn set(&mut self, variable: usize, value: N) {
        let old = self.value(variable);
        self.place(variable, value);
        self.has_run_away |= N::IS_REAL && Into::<f64>::into(value).abs() >= NO_BOUND / 2.0;
        let traits = self.model.variable(variable);
        // Each term is taken off as it was added, so no rounding stays behind.
        (-old.at(traits.cost)).add_to(&mut self.standing.energy);
        value.at(traits.cost).add_to(&mut self.standing.energy);
        if traits.is_quadratic() {
            self.shift_products(variable, (value - old).into());
        }

        let column = self.model.column_of(variable);
        self.work += 4 + 2 * column.count() as u64;
        for Entry { coefficient, index } in column.each() {
            let Some(account) = self.accounts.get_mut(index as usize) else { continue };
            let was_violated = account.is_violated();
            let without = account.sum.plus(-(coefficient * old), &mut account.digits);
            account.pending = without.plus(coefficient * value, &mut account.digits);
            let before = core::mem::replace(&mut account.sum, account.pending);
            let is_violated = account.is_violated();
            if !(was_violated || is_violated) {
                continue;
            }

            let row = self.model.row(index as usize);
            if was_violated {
                self.standing.count(&row, before, -1);
            } else {
                account.slot = self.standing.violated;
                self.violated.put(account.slot, index);
            }
            if is_violated {
                self.standing.count(&row, account.sum, 1);
            } else {
                let slot = account.slot;
                let last = self.violated.at(self.standing.violated);
                self.violated.put(slot, last);
                self.accounts.get_mut(last as usize).into_iter().for_each(|account| account.slot = slot);
            }
        }
    }

    fn shift_products(&mut self, variable: usize, step: f64) {
        let square = self.products.squares.at(variable);
        let delta = (self.fields.at(variable) + square * step) * step;
        N::Cost::of_real(delta).add_to(&mut self.standing.energy);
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
