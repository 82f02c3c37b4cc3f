//! An order of the items that keeps the rules, and the file's sections as far as those allow.
//!
//! An outline whose contents come in a later section goes up a *level*. Each level goes through the sections anew.

use super::rules::{Rule, RulesOf};
use crate::job::work::Ink;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The order, and the level of each item; or an item that is caught in a cycle of rules, or waits for one.
pub(super) fn order(inks: &[Ink], rules: &[Rule]) -> Result<(Vec<u32>, Vec<u32>), u32> {
    let (later, mut waiting) = (RulesOf::new(rules.iter().copied()), vec![0u32; inks.len()]);
    rules.iter().for_each(|&[_, then]| waiting[then as usize] += 1);

    // Sections never fall along the file, so the place stands for the section too.
    let free = (0..inks.len() as u32).filter(|&item| waiting[item as usize] == 0);
    let mut ready: BinaryHeap<_> = free.map(|item| Reverse((0, item))).collect();
    let (mut order, mut levels) = (Vec::with_capacity(inks.len()), vec![0; inks.len()]);
    while let Some(Reverse((level, item))) = ready.pop() {
        order.push(item);
        for then in later.of(item).map(|then| then as usize) {
            levels[then] = levels[then].max(level + u32::from(inks[item as usize].section > inks[then].section));
            waiting[then] -= 1;
            if waiting[then] == 0 {
                ready.push(Reverse((levels[then], then as u32)));
            }
        }
    }
    waiting.iter().position(|&count| count > 0).map_or(Ok((order, levels)), |item| Err(item as u32))
}
