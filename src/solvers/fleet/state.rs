//! All that the two halves of a trial work on.

use super::legs::{Legs, NONE};
use super::model::{Call, Fleet, routes_of};
use super::needs::Stop;
use super::neighbours::Neighbours;
use super::plan::Plan;
use super::precedence::Precedence;
use super::shape::Shape;
use super::timetable::Timetable;
use crate::Error;
use crate::workspace::{Cells, Workspace, words};

/// The stops that wait to be put on a route. Of a shipment it holds only the pickup, once the ruin is done.
pub(super) struct Pool<'a> {
    pub stops: &'a mut [u32],
    pub length: usize,
}

impl Pool<'_> {
    #[inline(always)]
    pub fn push(&mut self, stop: u32) {
        self.stops.put(self.length, stop);
        self.length += 1;
    }

    #[inline(always)]
    pub fn waiting(&self) -> &[u32] {
        self.stops.part(0, self.length)
    }
}

pub(super) struct State<'a> {
    pub plan: Plan<'a>,
    pub timetable: Timetable<'a>,
    pub precedence: Precedence<'a>,
    pub neighbours: Neighbours<'a>,
    pub pool: Pool<'a>,
    /// Whether more limits a stop than one measure of what is delivered.
    pub is_constrained: bool,
    /// Whether a further stop never makes a route shorter.
    pub is_metric: bool,
}

impl<'a> State<'a> {
    pub const fn words(shape: &Shape) -> usize {
        Plan::words(shape)
            + Timetable::words(shape)
            + Precedence::words(shape)
            + Neighbours::words(shape)
            + words::<u32>(shape.places)
    }

    #[inline(always)]
    pub fn new(fleet: &Fleet<'a>, shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        Self {
            plan: Plan::new(Legs::new(fleet, shape, workspace), shape, workspace),
            timetable: Timetable::new(shape, workspace),
            precedence: Precedence::new(shape, workspace),
            neighbours: Neighbours::new(shape, workspace),
            pool: Pool { stops: workspace.take(shape.places), length: 0 },
            is_constrained: shape.is_timed || shape.has_pickups || shape.rules > 0 || fleet.measures > 1,
            is_metric: fleet.has_points(),
        }
    }

    /// One step of reading the problem, counted from zero. Says whether there was one. Then [`clear`](Self::clear) comes next.
    #[inline(never)]
    pub fn read(&mut self, step: u32) -> bool {
        let (gauge, needs, places) = (&mut self.plan.legs.gauge, &mut self.plan.needs, self.plan.places);
        match step.checked_sub(1) {
            None => gauge.fit(),
            Some(place) if place < places => needs.read_stop(&gauge.fleet, &gauge.units, place),
            Some(place) => needs.read_type(&gauge.fleet, &gauge.units, place - places),
        }
        step <= places + needs.types.len() as u32
    }

    /// Reads the pairs, and makes the plan that serves no stop.
    #[inline(never)]
    pub fn clear(&mut self) -> Result<(), Error> {
        self.plan.needs.read_shipments(&self.plan.legs.gauge.fleet)?;
        self.plan.clear();
        self.neighbours.gather(&self.plan.needs);
        self.precedence.read(&self.plan, self.pool.stops)
    }

    /// Lays the routes of an earlier plan, as far as there are vehicles, and without the stops that break a limit.
    #[inline(never)]
    pub fn lay(&mut self, calls: &[Call]) -> Result<(), Error> {
        for calls in routes_of(calls) {
            let vehicle = calls.at(0usize).vehicle;
            Error::WarmStart.unless((vehicle as usize) < self.plan.needs.types.len())?;
            let Some(route) = self.plan.spare_route(vehicle) else { continue };
            for &Call { place, .. } in calls {
                Error::WarmStart.unless(self.plan.is_stop(place) && !self.plan.is_served(place))?;
                let range = self.precedence.range(place, &mut self.plan, &mut self.timetable);
                let is_in_turn = range.is_some_and(|range| range.limit == NONE && [NONE, route].contains(&range.route));
                let own = self.plan.needs.stops.at(place);
                if is_in_turn
                    && (own.role == Stop::LEADER || own.role == Stop::DROP && self.plan.route_of(own.partner) == route)
                {
                    self.plan.move_to(place, self.plan.previous(self.plan.head(route)));
                }
            }
            for &Call { place, .. } in calls {
                let partner = self.plan.needs.stops.at(place).partner;
                if partner != NONE && !self.plan.is_served(partner) {
                    self.plan.dismiss(place);
                }
            }
            while let Some(stop) = self.timetable.fault(&mut self.plan, route) {
                self.plan.dismiss(stop);
                self.plan.dismiss(self.plan.needs.stops.at(stop).partner);
            }
        }
        self.plan.commit();
        self.plan.keep_if_best();
        Ok(())
    }

    /// Whether any two stops are tied to one vehicle.
    pub fn has_pairs(&self) -> bool {
        !self.plan.legs.gauge.fleet.shipments.is_empty() || !self.precedence.is_empty()
    }

    /// Whether the routes that this trial has changed keep every limit. Taking a stop off a route can break one too, where
    /// the way through it was the quicker.
    #[inline]
    pub fn is_feasible(&mut self) -> bool {
        self.plan.totals.forbidden_legs == 0
            && (0..self.plan.changed_routes().len()).all(|at| {
                let route = self.plan.changed_routes().at(at);
                self.timetable.fault(&mut self.plan, route).is_none()
            })
    }
}
