//! What a JSON object says about its list of points: which members move with them, and which describe their order.

use super::records::{Records, Stale};
use super::unused::{is_amount, note_unused};
use crate::diagnostic::{Notes, diagnostic, listed};
use crate::json::{Object, Value};
use crate::titles::titled;

/// Members whose lists have nothing to do with the number of points.
const UNRELATED: &[&str] = &["bbox", "crs", "color", "colour", "dasharray", "dashArray", "line-dasharray"];
/// Words in the names of members that routing services fill from the order of the points.
const OF_THE_ORDER: &[&str] =
    &["distance", "duration", "length", "legs", "segments", "steps", "way_points", "instructions", "ascent", "descent"];

fn sort_out(members: Object<'_>, records: &mut Records, moved: &mut Vec<String>, cleared: &mut Vec<String>) {
    let count = records.points.len();
    let first = records.points.first().map_or(0, |span| span.start);
    for (key, value) in members.into_iter().filter(|(key, _)| !UNRELATED.contains(&key.as_str())) {
        let holds_the_points = value.span().contains(&first);
        let entries = if holds_the_points { None } else { value.list() };
        let is_of_the_order = !holds_the_points && value.raw != "null" && !titled(&[&key], OF_THE_ORDER).is_empty();
        match entries {
            Some(entries) if entries.len() == count => {
                records.companions.push(entries.into_iter().map(Value::span).collect());
                moved.push(key);
            }
            // A list with one entry fewer has one for each leg.
            _ if is_of_the_order || count > 2 && entries.is_some_and(|entries| entries.len() + 1 == count) => {
                records.stale.push(Stale { span: value.span(), replacement: "null" });
                cleared.push(key);
            }
            _ => sort_out(value.object().unwrap_or_default(), records, moved, cleared),
        }
    }
}

/// Adds to the `records` of a list of points what the `members` around that list say about it.
pub(super) fn attach(members: Object<'_>, records: &mut Records, notes: &mut Notes) {
    let mut moved = Vec::new();
    let mut cleared = Vec::new();
    sort_out(members, records, &mut moved, &mut cleared);
    if !moved.is_empty() {
        notes.push(diagnostic!("the entries of {} move with their points", listed(&moved)));
    }
    if !cleared.is_empty() {
        notes.push(diagnostic!(
            "in another order, null takes the place of {}, which would no longer be true",
            listed(&cleared)
        ));
    }
}

/// Names the members of one point that hold amounts, apart from those that were `used`.
pub(super) fn note_unused_members(point: Object<'_>, used: &[&String], notes: &mut Notes) {
    let is_unused = |(key, value): &(String, Value<'_>)| {
        !used.contains(&key) && is_amount(value.raw.trim_start_matches(['"', '[']))
    };
    note_unused(point.into_iter().filter(is_unused).map(|(key, _)| key).collect(), notes);
}
