//! Data beside the coordinates, such as loads and time windows, which a tour does not heed.

use crate::diagnostic::{Notes, Remedy, diagnostic, listed};
use crate::meanings::Meaning;
use crate::titles::is_index;

/// Whether a cell starts as a number, a date or a time of day does.
pub(super) fn is_amount(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.']).starts_with(|sign: char| sign.is_ascii_digit())
}

/// Names the columns or the properties that hold amounts and were not read.
pub(super) fn note_unused(mut titles: Vec<String>, notes: &mut Notes) {
    titles.retain(|title| !is_index(title));
    if !titles.is_empty() {
        let note = diagnostic!("the route goes by distance alone, and does not use {}", listed(&titles));
        let is_for_vehicles = titles.iter().any(|title| Meaning::of(title).is_some_and(Meaning::is_limit));
        notes.push(if is_for_vehicles { note.with(Remedy::Fleet) } else { note });
    }
}
