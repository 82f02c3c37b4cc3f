//! Writing the linear programme of a block. Its unknowns are the variables' changes, so zero is the present assignment.
//!
//! Its parts are done in the order in which they stand here.

use super::super::current::Current;
use super::super::number::{greater, lesser};
use super::super::reduced::{Slot, is_open};
use super::super::rounding::gcd;
use super::choice::{Choice, elastic_sides};
use super::simplex::{FEASIBLE, Simplex, Unknown};
use crate::octaves::octave;
use crate::random::{DefaultRng, happens};
use crate::workspace::Cells;
use rand_core::Rng;

/// A variable moves by at most this many times its size and one, which keeps rounding small where bounds are far.
const TRUSTED: f64 = 1e4;
/// Random costs of this share of the lightest one break ties, which would stall the simplex method.
const JITTER: f64 = 1e-7;
/// In so many of 256 blocks they favour the present values. In the others they lead along a plateau, to lower values.
const STAYING: u32 = 192;
/// Where costs have no common unit, a solution must gain this share of the lightest.
const LEAST_GAIN: f64 = 1e-4;

/// The bounds of the variables. For now a row's unknown gets the least and the greatest change of its sum, and as its
/// value the size of its largest coefficient.
#[inline(never)]
pub(super) fn write_bounds(simplex: &mut Simplex<'_>, choice: &Choice<'_>, state: &Current<'_>) {
    simplex.width = choice.variables().len() + choice.elastic;
    simplex.unknowns.part_mut(simplex.width, simplex.width + choice.height).fill(Unknown::default());
    for (column, &index) in choice.variables().iter().enumerate() {
        let variable = state.model.variables.at(index);
        let value = state.values.at(index);
        let trusted = TRUSTED * (value.abs() + 1.0);
        let mut lower = greater(variable.lower - value, -trusted);
        let mut upper = lesser(variable.upper - value, trusted);
        let entries = state.model.column(index as usize);
        for entry in entries.iter().filter(|entry| choice.places.at(entry.index) == Slot::NONE) {
            lower = greater(lower, -state.room_for(&variable, entry, false));
            upper = lesser(upper, state.room_for(&variable, entry, true));
        }
        if variable.is_integer() {
            lower = libm::ceil(lower);
            upper = libm::floor(upper);
        }
        simplex.unknowns.put(column, Unknown { lower, upper, value: 0.0 });

        for entry in entries.iter().filter(|_| lower < upper) {
            let Some(place) = choice.places.at(entry.index).get() else { continue };
            let ends = [entry.coefficient * lower, entry.coefficient * upper];
            simplex.unknowns.update(simplex.width + place, |sum| Unknown {
                lower: sum.lower + lesser(ends[0], ends[1]),
                upper: sum.upper + greater(ends[0], ends[1]),
                value: greater(sum.value, entry.coefficient.abs()),
            });
        }
    }
}

/// The bounds of the rows that the block can violate, and their elastic columns. The others lose their places. For now
/// a row's value is the power of two by which it is scaled.
#[inline(never)]
pub(super) fn write_rows(simplex: &mut Simplex<'_>, choice: &mut Choice<'_>, state: &Current<'_>) {
    let mut column = choice.variables().len();
    simplex.height = 0;
    for &index in choice.shared.part(0, choice.height) {
        let Some(place) = choice.places.at(index).get() else { continue };
        let row = state.model.rows.at(index);
        let account = state.accounts.at(index);
        let mut reach = simplex.unknowns.at(simplex.width + place);
        let mut sum = account.sum;
        let first_column = column;
        for sign in elastic_sides(state, index as usize) {
            let violation = greater(if sign > 0.0 { row.lower - account.sum } else { account.sum - row.upper }, 0.0);
            // A square is replaced by its chord, as far as one more coefficient.
            let (price, upper) = match row.power {
                0 => (account.prices.at(usize::from(sign < 0.0)), 0.0),
                1 => (row.weight, reach.upper - reach.lower),
                _ => (row.weight * (violation + reach.value), reach.value),
            };
            simplex.unknowns.put(column, Unknown { lower: -violation, upper, value: 0.0 });
            simplex.costs.put(column, price);
            reach.lower -= violation + upper;
            reach.upper += violation + upper;
            sum += sign * violation;
            column += 1;
        }

        let lower = lesser(row.lower - sum, 0.0);
        let upper = greater(row.upper - sum, 0.0);
        let is_kept = column > first_column || reach.lower < lower - FEASIBLE || reach.upper > upper + FEASIBLE;
        choice.places.put(index, if is_kept { Slot::of(simplex.height) } else { Slot::NONE });
        if is_kept {
            let scale = if reach.value > 0.0 { libm::scalbn(1.0, 1 - octave(reach.value)) } else { 1.0 };
            let lower = greater(lower * scale, reach.lower * scale - 1.0);
            let upper = lesser(upper * scale, reach.upper * scale + 1.0);
            simplex.unknowns.put(simplex.width + simplex.height, Unknown { lower, upper, value: scale });
            simplex.height += 1;
        }
    }
}

/// The lightest cost, and the least by which a solution counts as better than another.
#[inline(never)]
pub(super) fn weigh_costs(simplex: &Simplex<'_>, choice: &Choice<'_>, state: &Current<'_>) -> (f64, f64) {
    let variables = choice.variables().iter().map(|&index| state.model.variables.at(index));
    let mut lightest = f64::INFINITY;
    let mut unit = Some(0.0).filter(|_| choice.elastic == 0);
    for variable in variables.filter(|variable| variable.cost != 0.0) {
        lightest = lesser(lightest, variable.cost.abs());
        unit = unit.filter(|_| variable.is_integer()).map(|unit| gcd(variable.cost, unit));
        unit = unit.filter(|&unit| unit > LEAST_GAIN * lightest);
    }
    let lightest = simplex
        .costs
        .part(choice.variables().len(), simplex.width)
        .iter()
        .copied()
        .filter(|&price| price > 0.0)
        .fold(lightest, lesser);
    let lightest = if lightest.is_finite() { lightest } else { 1.0 };
    (lightest, greater(0.99 * unit.unwrap_or(0.0), LEAST_GAIN * lightest))
}

#[inline(never)]
pub(super) fn write_costs(
    simplex: &mut Simplex<'_>,
    choice: &Choice<'_>,
    state: &Current<'_>,
    lightest: f64,
    rng: &mut DefaultRng,
) {
    simplex.cost_tolerance = JITTER * lightest / 100.0;
    let stays = happens(rng, STAYING);
    for (column, variable) in choice.variables().iter().map(|&index| state.model.variables.at(index)).enumerate() {
        let rises = stays && simplex.unknowns.at(column).upper == 0.0 || is_open(variable.lower);
        let share = 1.0 + f64::from(rng.next_u32()) / f64::from(u32::MAX);
        let jitter = if is_open(variable.bound(rises)) { 0.0 } else { share * JITTER * lightest };
        simplex.costs.put(column, variable.cost + if rises { -jitter } else { jitter });
    }
}

#[inline(never)]
pub(super) fn write_cells(simplex: &mut Simplex<'_>, choice: &Choice<'_>, state: &Current<'_>) {
    let width = simplex.width;
    simplex.cells.part_mut(0, width * simplex.height).fill(0.0);
    let mut write = |row: u32, column: usize, coefficient: f64| {
        if let Some(place) = choice.places.at(row).get() {
            simplex.cells.put(place * width + column, coefficient * simplex.unknowns.at(width + place).value);
        }
    };
    for (column, &index) in choice.variables().iter().enumerate() {
        state.model.column(index as usize).iter().for_each(|entry| write(entry.index, column, entry.coefficient));
    }
    let rows = choice.shared.part(0, choice.height).iter();
    let elastic = rows.flat_map(|&row| elastic_sides(state, row as usize).map(move |sign| (row, sign)));
    for ((row, sign), column) in elastic.zip(choice.variables().len()..) {
        write(row, column, sign);
    }
    simplex.start();
}
