//! What threads need in order to search one plan together: each is given some routes, and afterwards they copy each other's.

use super::legs::{NONE, Way};
use super::needs::Stop;
use super::search::Routes;
use crate::Energy;
use crate::workspace::Cells;

/// A route, or a stop or shipment that is left out.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// A stop that says where it lies.
    pub stop: u32,
    /// How many stops it has.
    pub size: u32,
}

#[doc(hidden)]
impl Routes<'_> {
    /// The energy and the number of routes of the present plan, if that can be shared out now. Rules of precedence reach across
    /// routes, through the stops that are left out.
    pub fn standing(&self) -> Option<(Energy, u32)> {
        let totals = self.state.plan.settled;
        (self.is_annealing() && self.state.precedence.is_empty()).then_some((totals.energy, totals.routes))
    }

    /// The parts of the plan, between trials.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let plan = &self.state.plan;
        let routes = (0..plan.route_count()).filter_map(|route| {
            let size = plan.routes.at(route).size;
            plan.stops_of(route).nth(size as usize / 2).map(|stop| Part { stop, size })
        });
        let left_out =
            (0..plan.places).filter(|&stop| !plan.is_served(stop) && plan.needs.stops.at(stop).role == Stop::LEADER);
        routes.chain(left_out.map(|stop| Part { stop, size: 1 }))
    }

    /// From one stop to another, in some unit.
    pub fn distance(&self, from: u32, to: u32) -> i64 {
        self.state.plan.legs.gauge.leg(from, to, Way::Out).distance
    }

    /// Copies the routes that are not locked in the `other` search, or else `all` of them.
    pub fn adopt(&mut self, other: &Self, all: bool) {
        let other = &other.state.plan;
        self.leap_by(|state| {
            for route in (0..other.route_count()).filter(|&route| all || other.routes.at(route).is_locked == 0) {
                state.plan.copy_route(route, |_, node| other.next(node));
            }
        });
    }

    /// Locks all but these `parts`, and all spare vehicles but the share of this `thread` of so many.
    pub fn confine(&mut self, parts: &[Part], (thread, threads): (u32, u32)) {
        let plan = &mut self.state.plan;
        plan.needs.stops.iter_mut().for_each(|stop| stop.is_locked = 1);
        let mut turns = (0..threads).cycle();
        for route in 0..plan.route_count() {
            let is_own = plan.routes.at(route).size == 0 && turns.next() == Some(thread);
            plan.lock(route, !is_own);
        }
        for part in parts {
            let mut stop = part.stop;
            if plan.is_served(stop) {
                plan.lock(plan.route_of(stop), false);
            }
            while stop != NONE {
                if let Some(own) = plan.needs.stops.get_mut(stop as usize) {
                    own.is_locked = 0;
                }
                stop = Some(plan.next(stop)).filter(|&next| next != part.stop).unwrap_or(NONE);
            }
        }
    }
}
