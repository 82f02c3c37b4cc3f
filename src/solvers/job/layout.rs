//! Making a route of a job, in steps that each take one pass.

use super::model::Visit;
use super::phases::{FreeSequencer, Layout, Phase};
use crate::solvers::tour::{City, Costs, Route};
use crate::workspace::{Cells, recast};
use crate::{Energy, MAX_ENERGY};

/// What stands for the travel of the order given until that is measured.
pub(super) const UNMEASURED: Energy = MAX_ENERGY;

impl<C: Costs> FreeSequencer<'_, C> {
    #[inline(never)]
    pub(super) fn lay_out(&mut self, step: Layout) {
        let endpoints = &mut self.tuned.state.graph.costs;
        let next = match step {
            Layout::Endpoints => {
                endpoints.lay_out();
                Layout::Stack
            }
            Layout::Stack => {
                endpoints.stack_groups();
                Layout::Travel
            }
            Layout::Travel => {
                let travel = endpoints.travel(self.best.visits);
                endpoints.set_penalty(travel);
                self.best.longest_kept = travel - endpoints.costs.rounding(travel).slack;
                (self.tally.best, self.tally.current) = (travel, travel);
                self.tally.check();
                Layout::FixedEdges
            }
            Layout::FixedEdges => {
                self.fix_edges();
                Layout::Route
            }
            Layout::Route => {
                let laid = self.tuned.lay(None);
                debug_assert!(laid.is_ok(), "the fixed edges make no cycle");
                self.phase = Phase::Curve;
                return;
            }
        };
        self.phase = Phase::LayOut(next);
    }

    fn fix_edges(&mut self) {
        let graph = &mut self.tuned.state.graph;
        // The edges within the items are listed where the present sequence will be.
        let (edges, mut count) = (recast::<Visit, [City; 2]>(self.visits), 0usize);
        for own in (0..self.best.visits.len() as u32).map(|item| graph.costs.of(item)).filter(|own| own.len() == 2) {
            edges.put(count, [own.start, own.start + 1]);
            count += 1;
        }
        let [start, end] = graph.costs.anchors();
        graph.start = start.unwrap_or(graph.start);
        graph.end = end.unwrap_or(graph.end);
        let fixed = graph.constrain(&Route { fixed_edges: edges.part(0, count), ..Route::open(start, end) });
        debug_assert!(fixed.is_ok(), "no two items share an endpoint");
        self.visits.copy_from(self.best.visits);
    }
}
