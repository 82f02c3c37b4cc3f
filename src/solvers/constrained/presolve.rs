//! Narrowing the variables' bounds by what each hard constraint allows.

use super::model::Model;
use super::rows::{Row, Rows};
use crate::fixed::divide;
use crate::workspace::Cells;

/// More passes would follow longer chains of implications, and take longer to set up.
const PASSES: usize = 8;

/// Writes bounds that keep every feasible assignment. They are the model's own if none is feasible, or if they would
/// exclude its warm start, since the search must then be free to violate what it likes.
#[inline(never)]
pub(super) fn narrow(model: &Model<'_>, rows: &Rows<'_>, bounds: &mut [[i32; 2]]) {
    let restore = |bounds: &mut [[i32; 2]]| (0..bounds.len()).for_each(|at| bounds.put(at, model.bounds_of(at)));
    restore(bounds);
    for _ in 0..if rows.is_imprecise { 0 } else { PASSES } {
        let mut has_changed = false;
        for row in rows.rows.iter().filter(|row| row.is_hard()) {
            let Some(changed) = narrow_by(rows, row, bounds) else { return restore(bounds) };
            has_changed |= changed;
        }
        if !has_changed {
            break;
        }
    }

    let start = model.warm_start.unwrap_or_default();
    if start.iter().zip(&*bounds).any(|(value, [lower, upper])| value < lower || upper < value) {
        restore(bounds);
    }
}

/// Says whether it changed a bound; `None` if the row cannot be satisfied.
fn narrow_by(rows: &Rows<'_>, row: &Row, bounds: &mut [[i32; 2]]) -> Option<bool> {
    let [least, most] = rows.range(row, bounds);
    // How far the sum may rise from its least, and fall from its greatest.
    let (rise, fall) = (u64::try_from(row.upper - least).ok()?, u64::try_from(most - row.lower).ok()?);

    let mut has_changed = false;
    for entry in rows.of(row) {
        let [lower, upper] = bounds.at(entry.index);
        let (size, width) = (entry.coefficient.unsigned_abs(), upper.abs_diff(lower));
        let steps = |room: u64| if size * u64::from(width) <= room { width as i32 } else { divide(room, size) as i32 };
        let (up, down) = if entry.coefficient > 0 { (rise, fall) } else { (fall, rise) };
        let narrowed = [upper - steps(down), lower + steps(up)];
        if narrowed[0] > narrowed[1] {
            return None;
        }
        has_changed |= narrowed != [lower, upper];
        bounds.put(entry.index, narrowed);
    }
    Some(has_changed)
}
