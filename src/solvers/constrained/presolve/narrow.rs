//! Narrowing bounds by what each row allows, and fixing the variables that nothing holds back.

use super::super::number::{greater, lesser};
use super::super::reduced::{Entry, Row, Slot, Traits, Variable, is_open};
use super::Presolve;
use crate::workspace::Cells;

/// Up to here, doubles hold every integer.
const EXACT: f64 = (1u64 << 52) as f64;
/// Any other sum may be wrong by this share of its terms' sizes.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A real variable's bound moves only by this share of its range or more. Smaller steps could go on for ever.
const LEAST_NARROWING: f64 = 0.05;

/// The least that `sign` times a row's sum can be.
#[derive(Default)]
struct Least {
    /// Of the terms that are bounded.
    sum: f64,
    /// How many are not.
    open: u32,
    /// What rounding may have done to `sum`.
    error: f64,
}

/// `sign * value` for a sign of 1 or -1, which spares a CPU without doubles the product.
fn signed(sign: f64, value: f64) -> f64 {
    if sign.is_sign_negative() { -value } else { value }
}

impl Presolve<'_> {
    fn least(&self, row: &Row, sign: f64) -> Least {
        let mut least = Least::default();
        let mut size = 0.0;
        for entry in self.of(row) {
            let coefficient = signed(sign, entry.coefficient);
            let bound = self.variables.at(entry.index).bound(coefficient < 0.0);
            if is_open(bound) {
                least.open += 1;
            } else {
                least.sum += coefficient * bound;
                size += (coefficient * bound).abs();
            }
        }
        least.error = if row.traits.has(Traits::WHOLE) && size < EXACT { 0.0 } else { ROUNDING * size };
        least
    }

    /// Uses a row to narrow its variables, and those to loosen the row. `None` means that it cannot hold.
    #[inline(never)]
    pub(super) fn narrow(&mut self, index: usize) -> Option<()> {
        let mut row = self.rows.at(index);
        if row.is_hard() {
            (row.lower <= row.upper).then_some(())?;
            self.narrow_side(&row, 1.0, row.upper)?;
            self.narrow_side(&row, -1.0, -row.lower)?;
        }
        if row.binds() {
            self.loosen(&mut row);
            self.rows.put(index, row);
        }

        for entry in self.entries.part(row.first as usize, row.end as usize) {
            let Some(usage) = self.usage.get_mut(entry.index as usize) else { continue };
            usage.first_row = if usage.count == 0 { Slot::of(index) } else { usage.first_row };
            usage.count += 1;
            usage.largest = greater(usage.largest.into(), entry.coefficient.abs()) as f32;
            usage.blocked[0] |= u8::from(row.blocks(entry.coefficient, false));
            usage.blocked[1] |= u8::from(row.blocks(entry.coefficient, true));
        }
        Some(())
    }

    /// Narrows by `sign * sum <= limit`.
    fn narrow_side(&mut self, row: &Row, sign: f64, limit: f64) -> Option<()> {
        if limit.is_infinite() {
            return Some(());
        }
        let least = self.least(row, sign);
        let room = limit - least.sum;
        let margin = row.tolerance + least.error;
        (least.open > 0 || room + margin >= 0.0).then_some(())?;

        for at in (row.first..row.end).filter(|_| least.open <= 1) {
            let Entry { coefficient, index } = self.entries.at(at);
            let mut variable = self.variables.at(index);
            let rises = signed(sign, coefficient) > 0.0;
            let own = variable.bound(!rises);
            let width = variable.upper - variable.lower;
            if least.open != u32::from(is_open(own)) || least.open == 0 && coefficient.abs() * width <= room {
                continue;
            }
            let reach = if variable.is_integer() {
                libm::floor((room + margin) / coefficient.abs())
            } else {
                (room + greater(least.error - row.tolerance, 0.0)) / coefficient.abs()
            };
            let from = if is_open(own) { 0.0 } else { own };
            let bound = variable.clamp(if rises { from + reach } else { from - reach });

            let old = variable.bound(rises);
            let is_alone = row.end - row.first == 1;
            let is_worthwhile = is_alone || is_open(old) || (bound - old).abs() > LEAST_NARROWING * width;
            if bound != old && !is_open(bound) && (variable.is_integer() || is_worthwhile) {
                *(if rises { &mut variable.upper } else { &mut variable.lower }) = bound;
                self.variables.put(index, variable);
                self.changes += 1;
            }
        }
        Some(())
    }

    /// How far the sum can pass the row's upper bound if `sign` is 1, or its lower one if it is -1.
    pub(super) fn overshoot(&self, row: &Row, sign: f64) -> f64 {
        let limit = if sign > 0.0 { row.upper } else { -row.lower };
        if limit.is_infinite() {
            return 0.0;
        }
        let least = self.least(row, -sign);
        if least.open == 0 { least.error - least.sum - limit } else { f64::INFINITY }
    }

    /// Drops the bounds that the sum cannot pass. Of an equation, it drops both or neither.
    fn loosen(&mut self, row: &mut Row) {
        let below = self.overshoot(row, -1.0);
        let above = self.overshoot(row, 1.0);
        if row.lower == row.upper && greater(below, above) > row.tolerance {
            return;
        }
        row.lower = if below <= row.tolerance { f64::NEG_INFINITY } else { row.lower };
        row.upper = if above <= row.tolerance { f64::INFINITY } else { row.upper };
        match (row.lower.is_finite(), row.upper.is_finite()) {
            (false, false) => self.changes += 1,
            (true, false) => self.shrink_coefficients(row, -1.0, below),
            (false, true) => self.shrink_coefficients(row, 1.0, above),
            (true, true) => {}
        }
    }

    /// If `sign` times the sum can pass its limit by `excess` at most, no integer needs a larger coefficient than that.
    /// So the `M` in `x <= M y` falls to the upper bound of `x`.
    fn shrink_coefficients(&mut self, row: &mut Row, sign: f64, excess: f64) {
        // A coefficient that is far larger would lose the limit's digits.
        let is_exact = row.traits.has(Traits::WHOLE) || row.largest * ROUNDING <= row.tolerance;
        if !row.is_hard() || row.defines.get().is_some() || row.largest <= excess || !is_exact {
            return;
        }
        for entry in self.entries.part_mut(row.first as usize, row.end as usize) {
            let variable = self.variables.at(entry.index);
            if variable.is_integer() && entry.coefficient.abs() > excess {
                let shrunk = excess.copysign(entry.coefficient);
                row.subtract((entry.coefficient - shrunk) * variable.bound(sign * shrunk > 0.0));
                entry.coefficient = shrunk;
            }
        }
    }

    /// A variable that can go to a bound at no cost, and without straining a row, may as well stay there.
    pub(super) fn fix(&mut self, index: usize) {
        let variable = self.variables.at(index);
        let [can_fall, can_rise] = self.usage.at(index).blocked.map(|blocked| blocked == 0);
        let value = match (can_fall && variable.cost >= 0.0, can_rise && variable.cost <= 0.0) {
            (true, true) => lesser(greater(self.values.at(index), variable.lower), variable.upper),
            (true, false) => variable.lower,
            (false, true) => variable.upper,
            (false, false) => return,
        };
        if !(variable.is_fixed() || variable.is_quadratic() || is_open(value)) {
            self.variables.put(index, Variable { lower: value, upper: value, ..variable });
            self.changes += 1;
        }
    }
}
