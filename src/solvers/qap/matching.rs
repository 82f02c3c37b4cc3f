//! A start for a large assignment that takes one pass: the busier an item is, the more central is its place.

use super::matrices::Matrices;
use crate::LEAN;
use crate::sort::sort;
use crate::workspace::{Cells, Workspace};

/// With fewer items than this, a search leaves a random start behind at once.
const FEWEST_ITEMS: usize = 200;

pub(super) fn is_worthwhile(items: usize) -> bool {
    !LEAN && items >= FEWEST_ITEMS
}

/// Writes the place of each item. The `scratch` is zeroed, and is left so.
pub(super) fn match_ranks(matrices: &Matrices<'_>, matched: &mut [u32], mut scratch: Workspace<'_>) {
    let size = matched.len();
    let [items, places] = matrices.tables().map(|table| {
        let (totals, order): (&mut [f64], &mut [u32]) = (scratch.take(size), scratch.take(size));
        for (from, row) in table.chunks(size.max(1)).enumerate() {
            totals.update(from, |total| total + row.iter().sum::<f64>());
            totals.iter_mut().zip(row).for_each(|(total, entry)| *total += entry);
        }
        order.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
        sort(size, |a, b| (totals.at(order.at(a)) > totals.at(order.at(b))).then(|| order.exchange(a, b)).is_some());
        totals.fill(0.0);
        order
    });
    for (item, place) in items.iter_mut().rev().zip(places) {
        matched.put(core::mem::take(item), core::mem::take(place));
    }
}
