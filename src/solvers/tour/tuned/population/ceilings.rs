//! A ceiling for each node on the edge that a merge of subtours could remove there. It rules out most merges unpriced.
//!
//! One parent shares most of its edges with the next, so only the ceilings of nodes that differ are found afresh.

use super::members::{Short, VACANT};
use crate::solvers::tour::tuned::graph::Graph;
use crate::solvers::tour::{City, Costs};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, MAX_ENERGY};

/// What sinking a node takes off its ceiling: more than any merge could gain.
const DEPTH: Energy = 4 * MAX_ENERGY;

pub(super) struct Ceilings<'a> {
    ceilings: &'a mut [Energy],
    /// The node's neighbours in the tour that its ceiling was found for, the lesser first.
    neighbours: &'a mut [[Short; 2]],
}

impl<'a> Ceilings<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<Energy>(nodes) + words::<[Short; 2]>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        let neighbours = workspace.take(nodes);
        neighbours.fill([VACANT; 2]);
        Self { ceilings: workspace.take(nodes), neighbours }
    }

    /// Makes each the cost of the node's dearer free edge in `order`.
    pub fn fit<C: Costs>(&mut self, graph: &Graph<'_, C>, order: &[Short]) {
        let cost = |a: City, b: City| if graph.is_fixed(a, b) { -MAX_ENERGY } else { graph.cost(a, b) };
        let [.., mut before, mut node] = *order else { return };
        for &after in order {
            let neighbours = [before.min(after), before.max(after)];
            if self.neighbours.at(node) != neighbours {
                self.neighbours.put(node, neighbours);
                self.ceilings.put(node, cost(node.into(), before.into()).max(cost(node.into(), after.into())));
            }
            before = core::mem::replace(&mut node, after);
        }
    }

    /// Raises those at the ends of a new `edge` to its `cost`, until the next [`Self::fit`].
    #[inline(always)]
    pub fn cover(&mut self, edge: [City; 2], cost: Energy) {
        for node in edge {
            if cost > self.ceilings.at(node) {
                self.ceilings.put(node, cost);
                self.neighbours.put(node, [VACANT; 2]);
            }
        }
    }

    /// Rules out every merge with these nodes, until they are lifted.
    pub fn sink(&mut self, nodes: &[Short]) {
        nodes.iter().for_each(|&node| self.ceilings.update(node, |ceiling| ceiling - DEPTH));
    }

    pub fn lift(&mut self, nodes: &[Short]) {
        nodes.iter().for_each(|&node| self.ceilings.update(node, |ceiling| ceiling + DEPTH));
    }

    /// A bit for each of the `others` that a sunk `node` might merge with for less than `limit`, given the `floors` of the
    /// edges to them. Such a merge adds that edge and one that is no cheaper, and removes one at either node.
    #[inline(always)]
    pub fn hopeful<const WIDTH: usize>(
        &self,
        node: City,
        others: &[City; WIDTH],
        floors: Option<&[i32; WIDTH]>,
        limit: Energy,
    ) -> u32 {
        const { assert!(WIDTH <= u32::BITS as usize) };
        let (floors, limit) = match floors {
            Some(floors) => (floors, (limit + (self.ceilings.at(node) + DEPTH)).min(DEPTH / 2)),
            // This lets through every node that is not sunk.
            None => (&[0; WIDTH], DEPTH / 2),
        };
        others.iter().zip(floors).rev().fold(0, |bits, (&other, &floor)| {
            let ceiling = self.ceilings.get(other as usize).copied().unwrap_or(-DEPTH);
            2 * bits + u32::from(2 * Energy::from(floor) - ceiling < limit)
        })
    }
}
