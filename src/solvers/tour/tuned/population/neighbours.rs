//! A longer list of candidates than the kicks have, for seeding and for merging subtours.

use crate::fixed::Spread;
use crate::solvers::tour::kdtree::KdTree;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::candidates::{Candidates, Survey};
use crate::solvers::tour::{City, Costs};
use crate::workspace::Cells;

/// With fewer, a population on a drilled board lacks edges that the best tour needs. More only cost time.
pub(super) const NEIGHBOURS: usize = 12;

pub(super) type Neighbours<'a> = Candidates<'a, NEIGHBOURS>;

/// How far the listing of them has come.
#[derive(Clone, Copy)]
pub(super) enum Listing {
    Gather,
    /// Building the k-d tree: the next range to split.
    Split(u32),
    /// The next node to list them for.
    Find(u32),
}

impl<C: Costs> Tuned<'_, C> {
    /// One step of listing the `neighbours`, in a table with the candidates and the spread afresh. It overwrites the queue, the
    /// marks and the edges. Returns the next step, if there is one.
    pub(super) fn list(&mut self, neighbours: &mut Neighbours<'_>, listing: Listing) -> Option<Listing> {
        let graph = &self.state.graph;
        let cities = self.state.queue.part_mut(0, graph.cities as usize);
        let mut tree = KdTree { costs: &graph.costs, cities, axes: self.state.marks, places: self.state.edges };
        match listing {
            Listing::Gather if graph.is_spatial() => {
                tree.cities.iter_mut().zip(0..).for_each(|(place, city)| *place = city);
                tree.locate();
                Some(Listing::Split(1))
            }
            Listing::Gather => {
                self.setup.spread = Spread::EMPTY;
                Some(Listing::Find(0))
            }
            Listing::Split(range) => Some(if tree.split(range) { Listing::Split(range + 1) } else { Listing::Find(0) }),
            Listing::Find(node) => {
                if graph.is_spatial() {
                    let survey = &mut Survey::default();
                    while !neighbours.find(graph, &tree, node as City, survey) {}
                } else {
                    neighbours.find_in_table(graph, node as City);
                    self.candidates.find_in_table(graph, node as City);
                    self.setup.spread = self.setup.spread.with(self.candidates.spread(graph, node as City));
                }
                (node as usize + 1 < graph.nodes()).then_some(Listing::Find(node + 1))
            }
        }
    }
}
