//! The route that a search is asked for.

use demon_opt::tour::{Costs, Measure, Route, Walk};

#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub costs: &'a (dyn Costs + Sync),
    pub route: &'a Route<'a>,
    /// In the units of the costs as given.
    pub target: Option<f64>,
}

impl Goal<'_> {
    /// Whether a route that has reached the target's energy meets it in those units.
    pub fn is_met(&self, route: &dyn Walk) -> bool {
        self.target.is_none_or(|target| Measure::new(self.costs, route, self.route.open).length() <= target)
    }
}
