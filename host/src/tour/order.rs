//! A closed tour as a list of cities.

use demon_opt::Energy;
use demon_opt::tour::{City, Costs};

pub(super) fn edges(order: &[City]) -> impl Iterator<Item = [City; 2]> {
    order.iter().zip(order.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

pub(super) fn energy(costs: &dyn Costs, order: &[City]) -> Energy {
    edges(order).map(|[a, b]| costs.wide_cost(a, b)).sum()
}

/// Turns it so that it starts at `first`. If it is `open`, it then ends at `last`, which is next to that.
pub(super) fn orient(order: &mut [City], [first, last]: [City; 2], open: bool) {
    order.rotate_left(order.iter().position(|&city| city == first).unwrap_or(0));
    let is_backwards = if open { order[1] == last } else { order[1] > order[order.len() - 1] };
    if is_backwards {
        order[1..].reverse();
    }
}
