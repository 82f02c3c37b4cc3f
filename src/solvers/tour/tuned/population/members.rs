//! The tours of a population, each an order of the nodes.

use crate::Energy;
use crate::solvers::tour::tuned::graph::Graph;
use crate::solvers::tour::{City, Costs};
use crate::workspace::{Cells, Workspace, words};

/// A node, or its position in a tour. Sixteen bits double the tours that fit in the cache and in the workspace.
pub(super) type Short = u16;
/// Stands for no node.
pub(super) const VACANT: Short = Short::MAX;

pub(super) struct Members<'a> {
    orders: &'a mut [Short],
    pub lengths: &'a mut [Energy],
    nodes: usize,
}

impl<'a> Members<'a> {
    pub const fn words(nodes: usize, capacity: usize) -> usize {
        words::<Short>(nodes.saturating_mul(capacity)) + words::<Energy>(capacity)
    }

    pub fn new(nodes: usize, capacity: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { orders: workspace.take(nodes * capacity), lengths: workspace.take(capacity), nodes }
    }

    pub fn order(&self, member: usize) -> &[Short] {
        self.orders.part(member * self.nodes, (member + 1) * self.nodes)
    }

    /// The last order, which belongs to no member.
    pub fn spare(&mut self) -> &mut [Short] {
        self.order_mut(self.lengths.len() - 1)
    }

    /// Writes one member over an earlier one.
    pub fn copy(&mut self, from: usize, to: usize) {
        if let Some((earlier, rest)) = self.orders.split_at_mut_checked(from * self.nodes).filter(|_| to < from) {
            earlier.part_mut(to * self.nodes, (to + 1) * self.nodes).copy_from(rest);
            self.lengths.put(to, self.lengths.at(from));
        }
    }

    pub fn order_mut(&mut self, member: usize) -> &mut [Short] {
        self.orders.part_mut(member * self.nodes, (member + 1) * self.nodes)
    }
}

/// The edges of a closed tour.
pub(super) fn edges<T: Copy + Into<u32>>(order: &[T]) -> impl Iterator<Item = [Short; 2]> {
    let mut previous = order.last().map_or(0, |&node| node.into() as Short);
    order.iter().map(|&node| node.into() as Short).map(move |node| [core::mem::replace(&mut previous, node), node])
}

pub(super) fn length<C: Costs>(graph: &Graph<'_, C>, order: &[Short]) -> Energy {
    edges(order).map(|[a, b]| graph.cost(a.into(), b.into())).sum()
}

/// Writes the nodes of a route through the cities of `tour` to `order`, and says whether it is a valid one.
pub(super) fn write_route<C: Costs>(graph: &Graph<'_, C>, tour: &[City], order: &mut [Short]) -> bool {
    order.fill(0);
    let is_new = |&city: &City| {
        city < graph.cities && order.get_mut(city as usize).is_some_and(|seen| core::mem::replace(seen, 1) == 0)
    };
    if tour.len() != graph.cities as usize || !tour.iter().all(is_new) {
        return false;
    }

    order.iter_mut().zip(graph.expand(tour)).for_each(|(place, node)| *place = node as Short);
    edges(order).filter(|&[a, b]| graph.is_fixed(a.into(), b.into())).count() == graph.fixed_edges
}
