//! The recreating half of a trial: finding the cheapest leg for a stop, or the cheapest two for a shipment.

use super::legs::{Leg, NONE};
use super::needs::{Load, Stop, combine, fits};
use super::plan::{Node, Plan};
use super::precedence::Range;
use super::span::Span;
use super::state::State;
use super::units::FORBIDDEN;
use crate::fixed::shrink;
use crate::random::{DefaultRng, below};
use crate::solvers::tour::{City, wide};
use crate::workspace::Cells;
use crate::{Energy, LEAN};
use core::hint::select_unpredictable;
use rand_core::Rng;

/// A stop is tried beside this many of its neighbours whose routes have room, and at the ends of so many changed routes.
const NEAR_STOPS: u32 = 8;
const CHANGED_ROUTES: usize = 8;
/// A shipment is tried on this many routes.
const NEAR_ROUTES: usize = 12;
/// A required stop that fits nowhere near is tried on up to this many others.
const FAR_ROUTES: u32 = 256;
/// Once a drop has been tried in so many legs, it is tried only straight after its pickup. On a route of thousands of stops, all
/// the pairs of legs would take seconds.
const MOST_DROP_LEGS: u32 = 1 << 15;

/// How the stops of one trial are inserted.
#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// The chance that a leg is overlooked, with 32 fractional bits: Christiaens and Vanden Berghe's *blinks*.
    pub blinks: u32,
    /// Whether a forbidden leg may be laid, for a later insertion to replace.
    pub trespasses: bool,
}

/// What the search for a place tries next.
#[derive(Clone, Copy, Default)]
enum Scan {
    /// The route that rules tie the stop to, or else what is near.
    #[default]
    First,
    Anchors(Anchors),
    /// The routes from one index to before another: of those that this trial has changed, and of all.
    Changed(u32, u32),
    Far(u32, u32),
}

/// The search for the place of one leader.
#[derive(Clone, Copy, Default)]
pub(super) struct Insertion {
    stop: u32,
    /// The second stop of its shipment, or `NONE`.
    drop: u32,
    delivery: Load,
    /// The best so far: its cost, and the nodes after which the two stops go.
    cost: Energy,
    after: [u32; 2],
    drop_legs: u32,
    habits: Habits,
    scan: Scan,
}

/// The nodes whose two legs are worth a try, as a bit for each neighbour and for each changed route.
#[derive(Clone, Copy)]
struct Anchors {
    stops: u32,
    routes: u32,
}

impl Anchors {
    #[inline(always)]
    fn next(&mut self, near: &[City], changed: &[u32], places: u32) -> Option<u32> {
        let take = |bits: &mut u32| core::mem::replace(bits, *bits & (*bits - 1)).trailing_zeros();
        if self.stops != 0 {
            Some(wide(near.at(take(&mut self.stops))))
        } else {
            (self.routes != 0).then(|| places + changed.at(take(&mut self.routes)))
        }
    }
}

impl Insertion {
    /// It takes only a place that costs less than `most`.
    #[inline(always)]
    pub fn new(state: &State<'_>, stop: u32, most: Energy, habits: Habits) -> Self {
        let Stop { partner: drop, delivery, .. } = state.plan.needs.stops.at(stop);
        Self { stop, drop, delivery, cost: most, after: [NONE; 2], drop_legs: 0, habits, scan: Scan::First }
    }

    /// Finds the place, and puts the stops there. Says whether there was one. It looks far only if it `insists`. Firmware
    /// pauses after each route or neighbour, and goes on in the next call.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn run(&mut self, state: &mut State<'_>, insists: bool, rng: &mut DefaultRng) -> Option<bool> {
        loop {
            let scan = self.scan;
            self.scan = match scan {
                Scan::First if !state.precedence.is_empty() && self.scan_tied_route(state, rng) => break,
                Scan::First if self.drop != NONE => {
                    self.scan_near_routes(state, rng);
                    Scan::Changed(0, 0)
                }
                Scan::First if state.is_constrained => Scan::Anchors(self.anchors(state, rng)),
                Scan::First => {
                    self.scan_near_legs(state, rng);
                    Scan::Changed(0, 0)
                }
                Scan::Anchors(anchors) => self.scan_near_legs_checked(state, anchors, rng),
                Scan::Changed(at, end) if at < end => {
                    self.scan_used_route(state, state.plan.changed_routes().at(at), rng);
                    Scan::Changed(at + 1, end)
                }
                Scan::Changed(..) if insists && self.after[0] == NONE => {
                    let count = state.plan.route_count();
                    let first = if count > FAR_ROUTES { below(rng, count - FAR_ROUTES + 1) } else { 0 };
                    Scan::Far(first, first + count.min(FAR_ROUTES))
                }
                Scan::Far(route, end) if route < end => {
                    self.scan_used_route(state, route, rng);
                    Scan::Far(route + 1, end)
                }
                Scan::Changed(..) | Scan::Far(..) => {
                    if state.plan.needs.stops.at(self.stop).alone < self.cost {
                        self.scan_spare_routes(state, rng);
                    }
                    break;
                }
            };
            if LEAN {
                return None;
            }
        }
        Some(self.apply(&mut state.plan))
    }

    /// The same on an empty route.
    pub fn run_alone(mut self, state: &mut State<'_>, route: u32, rng: &mut DefaultRng) -> bool {
        if state.precedence.is_empty() || !self.scan_tied_route(state, rng) {
            self.scan_route(state, route, &Range::FREE, rng);
        }
        self.apply(&mut state.plan)
    }

    #[inline(always)]
    fn apply(&self, plan: &mut Plan<'_>) -> bool {
        let [first, second] = self.after;
        if first != NONE {
            plan.insert(self.stop, first);
            if self.drop != NONE {
                plan.insert(self.drop, second);
            }
        }
        first != NONE
    }

    /// Takes a better place, whose new legs are this long.
    #[inline(always)]
    fn offer(&mut self, cost: Energy, distance: i64, after: [u32; 2], rng: &mut DefaultRng) {
        if (distance < FORBIDDEN || self.habits.trespasses) && rng.next_u32() >= self.habits.blinks {
            self.cost = cost;
            self.after = after;
        }
    }

    /// Whether a route has room cannot be predicted, so this neither branches on it nor writes to memory by it.
    #[inline(always)]
    fn anchors(&mut self, state: &State<'_>, rng: &mut DefaultRng) -> Anchors {
        let (nodes, routes, load) = (&*state.plan.nodes, &*state.plan.routes, self.delivery[0]);
        let has_room = |route: u32| {
            routes.get(route as usize).is_some_and(|route| (route.room[0] >= load) & (route.is_locked == 0))
        };
        let near = state.neighbours.of(self.stop).iter().rev();
        let open = near.fold(0, |open, &other| {
            2 * open + u32::from(nodes.get(other as usize).is_some_and(|node| has_room(node.route)))
        });
        let beyond = (0..NEAR_STOPS).fold(open, |beyond, _| beyond & beyond.wrapping_sub(1));
        let changed = state.plan.changed_routes().iter().take(CHANGED_ROUTES).rev();
        let routes =
            changed.fold(0, |open, &route| 2 * open + u32::from(has_room(route) & (routes.at(route).size > 0)));

        let seen = if rng.next_u32() < self.habits.blinks { rng.next_u32() } else { u32::MAX };
        Anchors { stops: (open ^ beyond) & seen, routes: routes & (seen >> 24) }
    }

    /// Tries the legs at the anchors, where only one measure of the deliveries limits a stop.
    #[inline(never)]
    fn scan_near_legs(&mut self, state: &mut State<'_>, rng: &mut DefaultRng) {
        let (mut anchors, near) = (self.anchors(state, rng), state.neighbours.of(self.stop));
        let (legs, view) = state.plan.split();
        let (mut row, mut least, mut best) = (legs.of(self.stop), self.cost, NONE);
        while let Some(node) = anchors.next(near, view.changed_routes, view.places) {
            let Some(out) = view.nodes.get(node as usize) else { break };
            let Some(inward) = view.nodes.get(out.previous as usize) else { break };
            let mut detour = |leg: &Node| {
                let (way_in, way_out) = row.through(leg.from, leg.to);
                way_in.distance + way_out.distance - leg.distance
            };
            let (after, before) = (detour(out), detour(inward));
            let cost = shrink(after.min(before), view.routes.at(out.route).rate);
            let node = select_unpredictable(after < before, node, out.previous);
            (least, best) = select_unpredictable(cost < least, (cost, node), (least, best));
        }
        let is_allowed = |leg: &Node| {
            let (way_in, way_out) = row.through(leg.from, leg.to);
            way_in.distance + way_out.distance < FORBIDDEN
        };
        if state.is_metric || self.habits.trespasses || view.nodes.get(best as usize).is_some_and(is_allowed) {
            self.cost = least;
            self.after[0] = best;
        }
    }

    /// The same under any limits. If none of those legs will do, the whole of each changed route comes next.
    #[inline(never)]
    fn scan_near_legs_checked(&mut self, state: &mut State<'_>, mut anchors: Anchors, rng: &mut DefaultRng) -> Scan {
        let call = state.plan.needs.calls.get(self.stop as usize).copied().unwrap_or_default();
        while let Some(node) =
            anchors.next(state.neighbours.of(self.stop), state.plan.changed_routes(), state.plan.places)
        {
            let Node { previous, route, .. } = state.plan.nodes.at(node);
            state.timetable.refresh(&mut state.plan, route);
            let rate = state.plan.routes.at(route).rate;
            for node in [node, previous] {
                let times = state.timetable.times_at(node);
                let is_open =
                    (times.before.earliest_end <= call.latest_start) & (times.after.latest_start >= call.earliest_end);
                let Some(leg) = state.plan.nodes.get(node as usize).filter(|_| is_open) else { continue };
                let (way_in, way_out) = state.plan.legs.of(self.stop).through(leg.from, leg.to);
                let cost = shrink(way_in.distance + way_out.distance - leg.distance, rate);
                if cost < self.cost && self.suits(state, node, way_in, way_out) {
                    self.offer(cost, way_in.distance + way_out.distance, [node, NONE], rng);
                }
            }
            if LEAN {
                return Scan::Anchors(anchors);
            }
        }
        Scan::Changed(0, if self.after[0] == NONE { state.plan.changed_routes().len() as u32 } else { 0 })
    }

    /// Whether the stop can go into the leg that leaves `node`, by these two ways.
    #[inline(always)]
    fn suits(&self, state: &State<'_>, node: u32, way_in: Leg, way_out: Leg) -> bool {
        let (plan, route) = (&state.plan, state.plan.route_of(node));
        let is_in_time = state.timetable.times.get(node as usize).is_none_or(|times| {
            let begun = times.before.join(way_in.travel, &plan.needs.calls.at(self.stop));
            can_end(begun, way_out.travel, &times.after, plan.type_of(route).max_duration)
        });
        is_in_time
            && match state.timetable.rooms.get(node as usize) {
                None => fits(&self.delivery, &plan.routes.at(route).room),
                Some(rooms) => {
                    let pickup = combine(&self.delivery, &plan.needs.changes.at(self.stop), |off, change| off + change);
                    fits(&self.delivery, &rooms.before) && fits(&pickup, &rooms.after)
                }
            }
    }

    /// Tries the route that rules of precedence tie it to, and says whether they tie it to any.
    #[inline(never)]
    fn scan_tied_route(&mut self, state: &mut State<'_>, rng: &mut DefaultRng) -> bool {
        let mut range = |stop: u32| match stop {
            NONE => Some(Range::FREE[0]),
            _ => state.precedence.range(stop, &mut state.plan, &mut state.timetable),
        };
        let (Some(first), Some(second)) = (range(self.stop), range(self.drop)) else { return true };
        let route = first.route.min(second.route);
        if route != NONE && [NONE, route].contains(&first.route.max(second.route)) {
            self.scan_route(state, route, &[first, second], rng);
        }
        route != NONE
    }

    /// Tries the routes that this trial has changed, and those that serve the neighbours of a shipment's stops.
    #[inline(never)]
    fn scan_near_routes(&mut self, state: &mut State<'_>, rng: &mut DefaultRng) {
        let mut routes = heapless::Vec::<u32, NEAR_ROUTES>::new();
        let near = state.neighbours.of(self.stop).iter().zip(state.neighbours.of(self.drop));
        let near = near.flat_map(|(&one, &other)| [one, other]).map(|stop| state.plan.route_of(wide(stop)));
        for route in state.plan.changed_routes().iter().copied().chain(near) {
            if !routes.contains(&route) && routes.push(route).is_err() {
                break;
            }
        }
        routes.iter().for_each(|&route| self.scan_used_route(state, route, rng));
    }

    /// Tries a vehicle of each type that is not in use.
    #[inline(never)]
    fn scan_spare_routes(&mut self, state: &mut State<'_>, rng: &mut DefaultRng) {
        for vehicle in 0..state.plan.needs.types.len() as u32 {
            if let Some(route) = state.plan.spare_route(vehicle) {
                self.scan_route(state, route, &Range::FREE, rng);
            }
        }
    }

    fn scan_used_route(&mut self, state: &mut State<'_>, route: u32, rng: &mut DefaultRng) {
        if state.plan.routes.at(route).size > 0 {
            self.scan_route(state, route, &Range::FREE, rng);
        }
    }

    /// Tries every leg of a route that the `ranges` of the two stops allow.
    #[inline(never)]
    fn scan_route(&mut self, state: &mut State<'_>, index: u32, ranges: &[Range; 2], rng: &mut DefaultRng) {
        let route = state.plan.routes.at(index);
        if route.is_locked != 0 || !fits(&self.delivery, &route.room) {
            return;
        }
        state.timetable.refresh(&mut state.plan, index);
        let fixed_cost = if route.size == 0 { state.plan.type_of(index).fixed_cost } else { 0 };
        let price = |detour: i64| fixed_cost + shrink(detour, route.rate);
        let call = state.plan.needs.calls.get(self.stop as usize).copied().unwrap_or_default();
        let head = state.plan.head(index);
        let mut node = if ranges[0].first == NONE { head } else { ranges[0].first };
        loop {
            let (leg, times) = (state.plan.nodes.at(node), state.timetable.times_at(node));
            if times.before.earliest_end > call.latest_start {
                return;
            } else if times.after.latest_start >= call.earliest_end {
                let (way_in, way_out) = state.plan.legs.of(self.stop).through(leg.from, leg.to);
                let distance = way_in.distance + way_out.distance;
                let cost = price(distance - leg.distance);
                if self.drop != NONE {
                    if cost < self.cost || !state.is_metric {
                        self.scan_drops(state, node, (way_in, way_out), price, &ranges[1], rng);
                    }
                } else if cost < self.cost && self.suits(state, node, way_in, way_out) {
                    self.offer(cost, distance, [node, NONE], rng);
                }
            }
            if leg.next == head || leg.next == ranges[0].limit {
                return;
            }
            node = leg.next;
        }
    }

    /// With the pickup in the leg that leaves `first`, tries the drop in each leg from there on.
    #[inline(never)]
    fn scan_drops(
        &mut self,
        state: &mut State<'_>,
        first: u32,
        (way_in, way_out): (Leg, Leg),
        price: impl Fn(i64) -> Energy,
        range: &Range,
        rng: &mut DefaultRng,
    ) {
        let (plan, timetable) = (&mut state.plan, &state.timetable);
        let call = |plan: &Plan<'_>, stop: u32| plan.needs.calls.get(stop as usize).copied().unwrap_or_default();
        let rank = |node: u32| timetable.ranks.at(node);
        let Some(mut carrying) = timetable.times_at(first).before.join(way_in.travel, &call(plan, self.stop)) else {
            return;
        };
        if range.limit != NONE && rank(first) >= rank(range.limit) {
            return;
        }

        let (mut node, mut leg) = (first, plan.nodes.at(first));
        let (load, drop, max_duration) =
            (plan.needs.changes.at(self.stop), call(plan, self.drop), plan.type_of(leg.route).max_duration);
        let first_distance = way_in.distance + way_out.distance;
        let first_detour = first_distance - leg.distance;
        (leg.from, leg.distance, leg.travel) = (self.stop, way_out.distance, way_out.travel);
        while fits(&load, &timetable.rooms.at(node).here) && carrying.earliest_end <= drop.latest_start {
            let after = timetable.times_at(node).after;
            if after.latest_start >= drop.earliest_end && (range.first == NONE || rank(node) >= rank(range.first)) {
                let (way_in, way_out) = plan.legs.of(self.drop).through(leg.from, leg.to);
                let distance = way_in.distance + way_out.distance;
                let cost = price(first_detour + distance - leg.distance);
                if cost < self.cost
                    && can_end(carrying.join(way_in.travel, &drop), way_out.travel, &after, max_duration)
                {
                    self.offer(
                        cost,
                        first_distance + distance,
                        [first, if node == first { self.stop } else { node }],
                        rng,
                    );
                }
            }
            self.drop_legs += 1;
            if !plan.is_stop(leg.next) || leg.next == range.limit || self.drop_legs > MOST_DROP_LEGS {
                return;
            }
            let Some(longer) = carrying.join(leg.travel, &call(plan, leg.next)) else { return };
            carrying = longer;
            node = leg.next;
            leg = plan.nodes.at(node);
        }
    }
}

/// Whether a route that has `begun` so can go on to the `rest`.
#[inline(always)]
fn can_end(begun: Option<Span>, travel: i64, rest: &Span, max_duration: i64) -> bool {
    begun.and_then(|begun| begun.join(travel, rest)).is_some_and(|all| all.duration() <= max_duration)
}
