//! The prices of violations, which find their own level.
//!
//! A constraint that is violated gets dearer, and all get cheaper while none is. So the search keeps crossing the edge
//! of the feasible region, where the best assignments lie, and is never walled in by a penalty.

use super::rows::Row;

/// No unit of violation need cost more than any change in the objective.
const CEILING: f64 = (1u64 << 62) as f64;
/// A step is this share of the price, and for the largest coefficient this share of the temperature. Larger steps
/// follow the cooling better, and keep less close to the edge.
const OF_PRICE: f64 = 0.04;
const OF_TEMPERATURE: f64 = 0.3;

/// Starts each row at the price at which its largest coefficient costs a `typical` change in the objective.
pub(super) fn start(rows: &mut [Row], typical: f64) {
    rows.iter_mut().for_each(|row| row.price = typical / row.largest);
}

/// Whether the search is charged less for the row than it should avoid.
fn is_underpriced(row: &Row) -> bool {
    row.violation(row.sum) > 0 && (row.is_hard() || row.charge(row.sum) < row.penalty(row.sum))
}

/// One step, which is finer at a lower `temperature`.
pub(super) fn adapt(rows: &mut [Row], temperature: f64) {
    // While some are violated the rest fall slowly, which keeps old violations from weighing for ever.
    let fall = if rows.iter().any(is_underpriced) { 1.0 / rows.len() as f64 } else { 1.0 };
    for row in rows {
        let step = OF_PRICE * row.price + OF_TEMPERATURE * temperature / row.largest;
        if is_underpriced(row) {
            row.price = libm::fmin(row.price + step, CEILING);
        } else if row.violation(row.sum) == 0 && row.price > 2.0 * step {
            row.price -= fall * step;
        }
    }
}
