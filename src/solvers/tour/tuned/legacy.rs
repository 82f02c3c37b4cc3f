//! What a search leaves behind for the search of a changed problem: its best order, and its candidates.
//!
//! A *stop* is a city or an item, in the caller's numbers, which stay the same from one problem to the next.

use super::Tuned;
use super::candidates::CANDIDATES;
use crate::Error;
use crate::fixed::Spread;
use crate::solvers::tour::{City, Costs, NONE, Walk};
use crate::workspace::{Cells, Workspace, words};

/// The owner of the node that stands for a free start or end.
pub(crate) const DEPOT: City = NONE - 1;

/// See the module's description.
pub struct Legacy<'a> {
    /// The stops in their best order.
    pub order: &'a mut [City],
    /// In a job, how each of those is entered.
    pub entries: &'a mut [City],
    /// For each node: twice its stop, plus one if it is that stop's second node. It is empty if there were no candidates yet.
    pub(crate) owners: &'a mut [City],
    pub(super) lists: &'a mut [[City; CANDIDATES]],
    pub(super) spread: Spread,
}

impl<'a> Legacy<'a> {
    /// The storage for a search with so many nodes and stops.
    pub const fn words(nodes: usize, stops: usize) -> usize {
        2 * words::<City>(stops) + words::<City>(nodes) + words::<[City; CANDIDATES]>(nodes)
    }

    /// With room for the order, the entries and the owners.
    pub(crate) fn blank<C: Costs>(tuned: &Tuned<'_, C>, stops: usize, storage: &'a mut [u64]) -> Result<Self, Error> {
        let nodes = if tuned.setup.has_candidates { tuned.nodes() } else { 0 };
        let storage = &mut Workspace::new(storage, Self::words(nodes, stops))?;
        let lists = storage.take(nodes);
        tuned.candidates.write(lists);
        let (order, entries, owners) = (storage.take(stops), storage.take(stops), storage.take(nodes));
        Ok(Self { order, entries, owners, lists, spread: tuned.setup.spread })
    }

    /// That of a route, whose cities are these `stops`. If there are none, each city is its own.
    ///
    /// # Errors
    /// The storage is short.
    pub fn of_route<C: Costs>(tuned: &Tuned<'_, C>, stops: &[City], storage: &'a mut [u64]) -> Result<Self, Error> {
        let (legacy, graph) = (Self::blank(tuned, tuned.cities(), storage)?, &tuned.state.graph);
        let stop = |city: City| stops.get(city as usize).copied().unwrap_or(city);
        let mut written = 0usize;
        tuned.walk(&mut |city| {
            legacy.order.put(written, stop(city));
            written += 1;
        });
        for (owner, node) in legacy.owners.iter_mut().zip(0..) {
            let side = node & City::from(graph.shift);
            *owner = if graph.is_depot(node) { DEPOT - side } else { stop(node >> graph.shift) << 1 | side };
        }
        Ok(legacy)
    }
}
