//! The routes of a search, as rings of linked nodes, with a journal that undoes a trial.
//!
//! ```text
//!   ,--> head --> stop --> stop --.      A route's head stands for its start on the way out,
//!   '-----------------------------'      and for its end on the way in.
//! ```

use super::legs::{Leg, Legs, NONE, Way};
use super::needs::{Load, Needs, Type, take_off};
use super::shape::Shape;
use super::units::FORBIDDEN;
use crate::Energy;
use crate::fixed::shrink;
use crate::workspace::{Cells, Plain, Workspace, words};

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Node {
    /// Of the leg to the next node.
    pub distance: i64,
    pub travel: i64,
    /// `NONE` for a place that is on no route.
    pub next: u32,
    pub previous: u32,
    pub route: u32,
    /// The places at the two ends of that leg.
    pub from: u32,
    pub to: u32,
    is_saved: u16,
    /// Whether it has changed since the best plan was kept.
    is_unkept: u16,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Route {
    /// The capacity, less the deliveries.
    pub room: Load,
    pub distance: i64,
    pub cost: Energy,
    pub size: u32,
    pub vehicle: u32,
    /// That of its type.
    pub rate: u32,
    is_saved: u8,
    /// Whether its [timetable](super::timetable) is up to date.
    is_fresh: u8,
    /// Whether it belongs to another thread. The route of the places that are on none is locked too.
    pub is_locked: u8,
    padding: u8,
}

#[allow(unsafe_code)]
// SAFETY: integers, with no padding between or after them.
unsafe impl Plain for Node {}
#[allow(unsafe_code)]
// SAFETY: the same.
unsafe impl Plain for Route {}

/// What values were before a trial.
struct Journal<'a, T> {
    indices: &'a mut [u32],
    values: &'a mut [T],
    length: usize,
}

impl<'a, T: Plain + Default> Journal<'a, T> {
    const fn words(count: usize) -> usize {
        words::<u32>(count) + words::<T>(count)
    }

    #[inline(always)]
    fn new(count: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { indices: workspace.take(count), values: workspace.take(count), length: 0 }
    }

    #[inline(always)]
    fn note(&mut self, index: u32, value: T) {
        self.indices.put(self.length, index);
        self.values.put(self.length, value);
        self.length += 1;
    }

    /// Empties it, and gives its entries.
    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = (u32, &T)> {
        self.indices.part(0, core::mem::take(&mut self.length)).iter().copied().zip(&*self.values)
    }
}

/// The sums of a plan.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The costs of the routes, and the penalties of the stops that are left out.
    pub energy: Energy,
    pub served: u32,
    pub routes: u32,
    pub forbidden_legs: u32,
    /// The required stops that are left out. A shipment counts once.
    pub missing: u32,
}

/// The routes of a plan, to read while its legs are looked up.
pub(super) struct View<'p> {
    pub nodes: &'p [Node],
    pub routes: &'p [Route],
    pub changed_routes: &'p [u32],
    pub places: u32,
}

pub(super) struct Plan<'a> {
    pub legs: Legs<'a>,
    pub needs: Needs<'a>,
    /// The places, and then the heads.
    pub nodes: &'a mut [Node],
    /// The last is that of the places that are on none.
    pub routes: &'a mut [Route],
    pub places: u32,
    /// Whether no trial may add to the number of routes.
    pub is_capped: bool,
    pub totals: Totals,
    /// The same before this trial.
    pub settled: Totals,
    old_nodes: Journal<'a, Node>,
    old_routes: Journal<'a, Route>,
    /// The best plan, as each node's next; its sums; and the nodes that have changed since.
    pub best: &'a mut [u32],
    pub best_totals: Totals,
    unkept: &'a mut [u32],
    unkept_count: usize,
}

impl<'a> Plan<'a> {
    pub const fn words(shape: &Shape) -> usize {
        let lists = words::<Node>(shape.nodes()) + words::<Route>(shape.vehicles + 1) + 2 * words::<u32>(shape.nodes());
        let journals = Journal::<Node>::words(shape.nodes()) + Journal::<Route>::words(shape.vehicles);
        Legs::words(shape) + Needs::words(shape) + lists + journals
    }

    #[inline(always)]
    pub fn new(legs: Legs<'a>, shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        Self {
            legs,
            needs: Needs::new(shape, workspace),
            nodes: workspace.take(shape.nodes()),
            routes: workspace.take(shape.vehicles + 1),
            places: shape.places as u32,
            is_capped: false,
            totals: Totals::default(),
            settled: Totals::default(),
            old_nodes: Journal::new(shape.nodes(), workspace),
            old_routes: Journal::new(shape.vehicles, workspace),
            best: workspace.take(shape.nodes()),
            best_totals: Totals::default(),
            unkept: workspace.take(shape.nodes()),
            unkept_count: 0,
        }
    }

    /// Makes the plan that serves no stop, once the needs are read.
    #[inline(never)]
    pub fn clear(&mut self) {
        let nowhere = self.route_count();
        self.routes.fill(Route { is_locked: 1, ..Route::default() });
        for (at, node) in (0..).zip(self.nodes.iter_mut()) {
            (node.next, node.previous, node.route, node.from) = (NONE, NONE, nowhere, at);
        }
        for (vehicle, own) in (0..).zip(&*self.needs.types) {
            for route in own.first_route..own.last_route {
                let head = self.places + route;
                self.routes.put(route, Route { room: own.capacity, vehicle, rate: own.rate, ..Route::default() });
                self.nodes.put(
                    head,
                    Node { next: head, previous: head, route, from: own.start, to: own.end, ..Node::default() },
                );
            }
        }
        self.best.iter_mut().zip(&*self.nodes).for_each(|(best, node)| *best = node.next);
        (0..self.places).for_each(|stop| self.leave_out(stop));
        self.settled = self.totals;
        self.best_totals = self.totals;
    }

    #[inline(always)]
    pub fn split(&mut self) -> (&mut Legs<'a>, View<'_>) {
        let changed_routes = self.old_routes.indices.part(0, self.old_routes.length);
        (&mut self.legs, View { nodes: self.nodes, routes: self.routes, changed_routes, places: self.places })
    }

    #[inline(always)]
    pub fn route_count(&self) -> u32 {
        self.nodes.len() as u32 - self.places
    }

    #[inline(always)]
    pub fn head(&self, route: u32) -> u32 {
        self.places + route
    }

    #[inline(always)]
    pub fn is_stop(&self, node: u32) -> bool {
        node < self.places
    }

    #[inline(always)]
    pub fn next(&self, node: u32) -> u32 {
        self.nodes.at(node).next
    }

    #[inline(always)]
    pub fn previous(&self, node: u32) -> u32 {
        self.nodes.at(node).previous
    }

    #[inline(always)]
    pub fn route_of(&self, node: u32) -> u32 {
        self.nodes.at(node).route
    }

    #[inline(always)]
    pub fn is_served(&self, stop: u32) -> bool {
        self.next(stop) != NONE
    }

    #[inline(always)]
    pub fn type_of(&self, route: u32) -> Type {
        self.needs.types.at(self.routes.at(route).vehicle)
    }

    /// The stops of a route in order.
    pub fn stops_of(&self, route: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(self.head(route)), |&node| Some(self.next(node)).filter(|&next| self.is_stop(next)))
            .skip(1)
    }

    /// The routes that this trial has changed.
    #[inline(always)]
    pub fn changed_routes(&self) -> &[u32] {
        self.old_routes.indices.part(0, self.old_routes.length)
    }

    #[inline(always)]
    pub fn has_changed(&self, route: u32) -> bool {
        self.routes.at(route).is_saved != 0
    }

    pub fn is_fresh(&self, route: u32) -> bool {
        self.routes.at(route).is_fresh != 0
    }

    /// Notes that a route's timetable is up to date, and says whether it was already.
    #[inline(always)]
    pub fn freshen(&mut self, route: u32) -> bool {
        self.routes
            .get_mut(route as usize)
            .is_none_or(|route| route.is_fresh != 0 || core::mem::replace(&mut route.is_fresh, 1) != 0)
    }

    /// Gives a route to this thread, or to another.
    pub fn lock(&mut self, route: u32, is_locked: bool) {
        self.routes.update(route, |route| Route { is_locked: is_locked.into(), ..route });
        self.needs.types.update(self.routes.at(route).vehicle, |own| Type { spare: own.first_route, ..own });
    }

    /// Whether a stop that is on no route was on one before this trial.
    pub fn was_served(&self, stop: u32) -> bool {
        self.nodes.at(stop).is_saved != 0
    }

    /// An empty route of a type, if it has one.
    #[inline]
    pub fn spare_route(&mut self, vehicle: u32) -> Option<u32> {
        if self.is_capped && self.totals.routes >= self.settled.routes {
            return None;
        }
        let own = self.needs.types.get_mut(vehicle as usize)?;
        let is_spare = |route: Route| route.size == 0 && route.is_locked == 0;
        own.spare =
            (own.spare..own.last_route).find(|&route| is_spare(self.routes.at(route))).unwrap_or(own.last_route);
        (own.spare < own.last_route).then_some(own.spare)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn save_node(&mut self, index: u32) -> Option<&mut Node> {
        let node = self.nodes.get_mut(index as usize)?;
        if node.is_saved == 0 {
            self.old_nodes.note(index, *node);
            node.is_saved = 1;
        }
        Some(node)
    }

    /// Books a change in the stops of a route, in its deliveries and in its distance.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn book(&mut self, index: u32, stops: i32, deliveries: &Load, distance: i64) {
        let Some(route) = self.routes.get_mut(index as usize) else { return };
        let Some(own) = self.needs.types.get_mut(route.vehicle as usize) else { return };
        if route.is_saved == 0 {
            self.old_routes.note(index, *route);
            route.is_saved = 1;
        }
        let (totals, was_used) = (&mut self.totals, route.size != 0);
        route.is_fresh = 0;
        route.size = route.size.wrapping_add_signed(stops);
        take_off(&mut route.room, deliveries);
        route.distance += distance;
        let cost = if route.size == 0 { 0 } else { own.fixed_cost + shrink(route.distance, route.rate) };
        if route.size == 0 {
            own.spare = own.spare.min(index);
        }
        totals.energy += cost - core::mem::replace(&mut route.cost, cost);
        totals.served = totals.served.wrapping_add_signed(stops);
        totals.routes = totals.routes + u32::from(route.size != 0) - u32::from(was_used);
    }

    /// Makes `leg` lead from `node` to `next`, which is at the place `to`. Returns the change in distance.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn link(&mut self, node: u32, next: u32, to: u32, leg: Leg) -> i64 {
        self.save_node(next).into_iter().for_each(|next| next.previous = node);
        let Some(node) = self.save_node(node) else { return 0 };
        let before = core::mem::replace(&mut node.distance, leg.distance);
        (node.next, node.to, node.travel) = (next, to, leg.travel);
        self.totals.forbidden_legs += u32::from(leg.distance == FORBIDDEN);
        self.totals.forbidden_legs -= u32::from(before == FORBIDDEN);
        leg.distance - before
    }

    /// Puts a stop on the route of the node `after`.
    #[inline]
    pub fn insert(&mut self, stop: u32, after: u32) {
        let Node { next, route, from, to, .. } = self.nodes.at(after);
        let (way_in, way_out) = self.legs.of(stop).through(from, to);
        let distance = self.link(after, stop, stop, way_in) + self.link(stop, next, to, way_out);
        self.nodes.update(stop, |node| Node { route, ..node });
        self.book(route, 1, &self.needs.stops.at(stop).delivery, distance);
    }

    /// Takes up to `count` stops off a route, from the one that follows the node `after`, and passes each to `taken`. Their
    /// penalties do not count until they are [left out](Self::leave_out).
    #[inline]
    pub fn cut(&mut self, after: u32, count: u32, taken: &mut impl FnMut(u32)) {
        let Node { mut next, route, from, mut to, .. } = self.nodes.at(after);
        let (mut stops, mut deliveries, mut distance, nowhere) = (0, Load::default(), 0, self.route_count());
        while stops < count && self.is_stop(next) {
            let stop = next;
            let Some(node) = self.save_node(stop) else { break };
            let length = core::mem::take(&mut node.distance);
            (next, to) = (core::mem::replace(&mut node.next, NONE), node.to);
            node.route = nowhere;
            self.totals.forbidden_legs -= u32::from(length == FORBIDDEN);
            self.needs.stops.get(stop as usize).inspect(|own| take_off(&mut deliveries, &own.delivery));
            distance -= length;
            stops += 1;
            taken(stop);
        }
        if stops > 0 {
            let leg = match (self.is_stop(after), self.is_stop(next)) {
                (true, _) => self.legs.of(after).get(to, Way::Out),
                (false, true) => self.legs.of(next).get(from, Way::In),
                (false, false) => Leg::default(),
            };
            distance += self.link(after, next, to, leg);
            self.book(route, -(stops as i32), &deliveries, distance);
        }
    }

    /// Takes one stop off its route.
    pub fn remove(&mut self, stop: u32) {
        self.cut(self.previous(stop), 1, &mut |_| {});
    }

    /// Counts the penalty of a stop that is on no route.
    #[inline(always)]
    pub fn leave_out(&mut self, stop: u32) {
        self.totals.energy += self.needs.stops.at(stop).penalty;
        self.totals.missing += u32::from(self.needs.is_required(stop));
    }

    /// Stops counting it.
    #[inline(always)]
    pub fn call_back(&mut self, stop: u32) {
        self.totals.energy -= self.needs.stops.at(stop).penalty;
        self.totals.missing -= u32::from(self.needs.is_required(stop));
    }

    /// Puts a stop that is left out, or on another route, after a node.
    pub fn move_to(&mut self, stop: u32, after: u32) {
        if self.is_served(stop) {
            self.remove(stop)
        } else {
            self.call_back(stop)
        }
        self.insert(stop, after);
    }

    /// Takes a stop off its route, if it is on one, and leaves it out.
    pub fn dismiss(&mut self, stop: u32) {
        if stop != NONE && self.is_served(stop) {
            self.remove(stop);
            self.leave_out(stop);
        }
    }

    /// Makes a route the same as in another plan, which `next` describes.
    pub fn copy_route(&mut self, route: u32, next: impl Fn(&Self, u32) -> u32) {
        let mut node = self.head(route);
        while self.is_stop(next(self, node)) {
            let stop = next(self, node);
            if self.next(node) != stop {
                self.move_to(stop, node);
            }
            node = stop;
        }
        while self.is_stop(self.next(node)) {
            self.dismiss(self.next(node));
        }
    }

    /// Ends a trial, and keeps its changes.
    pub fn commit(&mut self) {
        self.settled = self.totals;
        for (index, _) in self.old_routes.drain() {
            self.routes.update(index, |route| Route { is_saved: 0, ..route });
        }
        for (index, _) in self.old_nodes.drain() {
            let Some(node) = self.nodes.get_mut(index as usize) else { continue };
            node.is_saved = 0;
            if core::mem::replace(&mut node.is_unkept, 1) == 0 {
                self.unkept.put(self.unkept_count, index);
                self.unkept_count += 1;
            }
        }
    }

    /// Between trials, keeps the plan if it is the best so far.
    pub fn keep_if_best(&mut self) {
        if self.totals.energy < self.best_totals.energy {
            self.best_totals = self.totals;
            for &index in self.unkept.part(0, core::mem::take(&mut self.unkept_count)) {
                self.nodes.update(index, |node| Node { is_unkept: 0, ..node });
                self.best.put(index, self.nodes.at(index).next);
            }
        }
    }

    /// Ends a trial, and undoes it.
    pub fn rollback(&mut self) {
        self.totals = self.settled;
        self.old_nodes.drain().for_each(|(index, &node)| self.nodes.put(index, node));
        for (index, &route) in self.old_routes.drain() {
            self.routes.put(index, Route { is_fresh: 0, ..route });
            if route.size == 0 {
                self.needs.types.update(route.vehicle, |own| Type { spare: own.spare.min(index), ..own });
            }
        }
    }
}
