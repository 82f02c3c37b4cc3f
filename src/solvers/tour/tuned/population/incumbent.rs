//! The best tour, while the kicks' own copy of it is in use as scratch.

use super::members::{Short, edges};
use crate::solvers::tour::City;
use crate::workspace::{Cells, Workspace, words};

pub(super) struct Incumbent<'a> {
    /// The neighbours of each node.
    links: &'a mut [[Short; 2]],
}

impl<'a> Incumbent<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<[Short; 2]>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { links: workspace.take(nodes) }
    }

    pub fn neighbours(&self, node: City) -> [City; 2] {
        self.links.at(node).map(City::from)
    }

    pub fn set_neighbours(&mut self, neighbours: impl Fn(City) -> [City; 2]) {
        self.links.iter_mut().zip(0..).for_each(|(links, node)| *links = neighbours(node).map(|other| other as Short));
    }

    pub fn set_order<T: Copy + Into<u32>>(&mut self, order: &[T]) {
        for [from, to] in edges(order) {
            self.links.update(from, |[before, _]| [before, to]);
            self.links.update(to, |[_, after]| [from, after]);
        }
    }

    /// Writes the nodes in order. With one-way costs, each arrival comes just before its departure.
    pub fn write<T: From<Short>>(&self, order: &mut [T]) {
        let [left, right] = self.links.at(0usize);
        let (mut previous, mut node) = (if left == 1 { right } else { left }, 0);
        for place in order {
            *place = node.into();
            let [left, right] = self.links.at(node);
            previous = core::mem::replace(&mut node, if left == previous { right } else { left });
        }
    }
}
