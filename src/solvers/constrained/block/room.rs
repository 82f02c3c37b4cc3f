//! How large a block can be.

use crate::LEAN;

/// The largest tableau. It fits a core's own cache, and larger ones gave worse results in the same time.
/// Firmware spares about 3 KiB for it.
const MOST_COLUMNS: usize = if LEAN { 20 } else { 4096 };
const MOST_ROWS: usize = if LEAN { 16 } else { 2048 };
const MOST_CELLS: usize = if LEAN { 96 } else { 1 << 17 };

/// The size of the largest tableau for a model.
#[derive(Clone, Copy, Default)]
pub(in super::super) struct Room {
    pub columns: usize,
    pub rows: usize,
    pub cells: usize,
}

impl Room {
    pub const fn of(variables: usize, rows: usize) -> Self {
        const fn least(a: usize, b: usize) -> usize {
            if a < b { a } else { b }
        }
        let rows = least(rows, MOST_ROWS);
        let columns = least(variables.saturating_add(rows), MOST_COLUMNS);
        Self { columns, rows, cells: least(columns * rows, MOST_CELLS) }
    }
}
