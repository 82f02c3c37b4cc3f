//! Naming the items of a cycle among rules of precedence.

use crate::Error;

/// The error for these `rules` among so many `items`, which have a cycle.
pub(super) fn named(rules: &[[u32; 2]], items: usize) -> Error {
    let next = successors(rules, items);
    let walk = |from: Option<u32>| std::iter::successors(from, |&item| next[item as usize]);
    // A walk of as many steps as there are items has reached the cycle, and then stays on it.
    let least = walk(next.iter().flatten().next().copied()).skip(items).take(items).min();
    let others = walk(least).skip(1).take_while(|&item| Some(item) != least);
    let names: Vec<String> = least.into_iter().chain(others).chain(least).map(|item| item.to_string()).collect();
    Error::Invalid(demon_opt::Error::Cycle, format!("`precedence` has a cycle: {}", names.join(" before ")))
}

/// For each item from which the rules lead to a cycle, the next such item.
fn successors(rules: &[[u32; 2]], items: usize) -> Vec<Option<u32>> {
    let mut earlier = vec![Vec::new(); items];
    let mut followers = vec![0; items];
    for &[first, then] in rules {
        earlier[then as usize].push(first as usize);
        followers[first as usize] += 1;
    }
    let mut struck: Vec<usize> = (0..items).filter(|&item| followers[item] == 0).collect();
    while let Some(item) = struck.pop() {
        for &first in &earlier[item] {
            followers[first] -= 1;
            struck.extend((followers[first] == 0).then_some(first));
        }
    }
    let mut next = vec![None; items];
    for &[first, then] in rules.iter().filter(|&&[_, then]| followers[then as usize] > 0) {
        next[first as usize] = Some(then);
    }
    next
}
