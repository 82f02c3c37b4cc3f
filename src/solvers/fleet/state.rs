//! All that the two halves of a trial work on.

use super::legs::{Legs, NONE};
use super::model::{Call, Fate, Fleet, runs_of};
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
    pub fn new(fleet: &Fleet<'a>, shape: &Shape, distance_bits: i32, workspace: &mut Workspace<'a>) -> Self {
        Self {
            plan: Plan::new(Legs::new(fleet, shape, distance_bits, workspace), shape, workspace),
            timetable: Timetable::new(shape, workspace),
            precedence: Precedence::new(shape, workspace),
            neighbours: Neighbours::new(shape, workspace),
            pool: Pool { stops: workspace.take(shape.places), length: 0 },
            is_constrained: shape.is_timed || shape.has_pickups || shape.rules > 0 || fleet.measures > 1,
            is_metric: fleet.has_points(),
        }
    }

    /// Reads the depots and the pairs, and checks a warm start. Nothing is refused after this.
    #[inline(never)]
    pub fn check(&mut self, warm_start: &[Call]) -> Result<(), Error> {
        self.plan.needs.assign_roles(&self.plan.legs.gauge.fleet)?;
        self.precedence.read(&self.plan, self.pool.stops)?;
        let (needs, is_met) = (&self.plan.needs, &mut *self.pool.stops);
        for &Call { place, vehicle, .. } in warm_start.iter().filter(|call| call.fate == Fate::Served) {
            let role = needs.stops.get(place as usize).ok_or(Error::WarmStart)?.role;
            Error::WarmStart.unless((vehicle as usize) < needs.types.len() && is_met.at(place) == 0)?;
            is_met.put(place, u32::from(role != Stop::DEPOT));
        }
        Ok(())
    }

    /// One step of reading the numbers, counted from zero. The last makes the plan that serves no stop, and says so.
    #[inline(never)]
    pub fn read(&mut self, step: u32) -> bool {
        let (gauge, needs, places) = (&mut self.plan.legs.gauge, &mut self.plan.needs, self.plan.places);
        match step.checked_sub(1) {
            None => gauge.fit(),
            Some(place) if place < places => needs.read_stop(&gauge.fleet, &gauge.units, place),
            Some(place) if place - places < needs.types.len() as u32 => {
                needs.read_type(&gauge.fleet, &gauge.units, place - places);
            }
            Some(_) => {
                gauge.fleet.shipments.iter().for_each(|&pair| needs.read_shipment(pair));
                self.plan.clear();
                self.neighbours.gather(&self.plan.needs);
                return true;
            }
        }
        false
    }

    /// Lays the first route of an earlier `plan`, and returns the rest.
    #[inline(never)]
    pub fn lay_first<'p>(&mut self, plan: &'p [Call]) -> &'p [Call] {
        let Some(calls) = runs_of(plan).next() else { return plan };
        if calls.at(0usize).fate == Fate::Served {
            self.lay(calls);
        }
        plan.part(calls.len(), plan.len())
    }

    /// Lays these `calls` if a vehicle is left, without the stops that break a limit.
    fn lay(&mut self, calls: &[Call]) {
        let Some(route) = self.plan.spare_route(calls.at(0usize).vehicle) else { return };
        for &Call { place, .. } in calls {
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
        self.plan.commit();
        self.plan.keep_if_best();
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
