//! Making sure that each cell of a row of points is under its own title.

use super::columns::{Choice, is_side};
use super::head::Head;
use crate::diagnostic::{Result, ensure};
use crate::measure::coordinates_in;
use crate::table::{Row, Table};
use crate::titles::titled;

/// Where blanks part the cells of a placement file, a part's value may be empty or have several words. Such a row is
/// counted from its end, which KiCad fills with the two coordinates, the rotation and the side.
fn counted_from_end(row: &Row, head: &Head, choice: &Choice) -> Option<Vec<String>> {
    let first = *choice.columns.iter().min()?;
    let last_cells = row.cells.get(row.cells.len().checked_sub(head.width.checked_sub(first)?)?..)?;
    let [numbers @ .., side] = last_cells else { return None };
    let is_decimal = |cell: &String| coordinates_in(cell) == 1 && cell.contains(['.', ',']);
    let fits = first > 1 && row.cells.len() > last_cells.len() && is_side(side) && numbers.iter().all(is_decimal);
    let names = (0..first).map(|at| if at == 0 { row.cell(0).into() } else { String::new() });
    fits.then(|| names.chain(last_cells.iter().cloned()).collect())
}

/// Whether a short row has text where the full rows all have numbers. It then lacks a cell from its middle.
fn is_shifted(row: &Row, head: &Head) -> bool {
    let full = || head.data.iter().filter(|other| other.cells.len() == head.width);
    let is_text = |cell: &str| !cell.is_empty() && coordinates_in(cell) == 0;
    let last = row.cells.len() - 1;
    is_text(row.cell(last)) && full().next().is_some() && full().all(|other| coordinates_in(other.cell(last)) > 0)
}

/// Puts each cell of the row under its title.
///
/// # Errors
/// Its cells could be under the wrong titles.
#[inline]
pub(super) fn align(row: &mut Row, table: &Table, head: &Head, choice: &Choice) -> Result<()> {
    table.check_quotes(row)?;
    let (cells, width) = (row.cells.len(), head.width);
    if cells == width {
        return Ok(());
    }
    let fits = if table.separator == b' ' {
        if let Some(cells) = counted_from_end(row, head, choice) {
            row.cells = cells;
            return Ok(());
        }
        // The value or the comment that ends the row of a part may have any number of words.
        match head.titles.last() {
            Some(last) => !titled(&[last], &["comment", "description"]).is_empty() && cells + 1 >= width,
            None => choice.is_placement && choice.columns[0] == 1 && cells > 3,
        }
    } else {
        cells < width && !head.titles.is_empty() && (row.width >= width || !is_shifted(row, head))
    };
    let hint = if cells > width && table.separator == b',' { "; a comma inside a cell needs quotes" } else { "" };
    ensure!(fits, at table.locate(row), "expected {width} cells, and found {cells}{hint}");
    Ok(())
}
