//! One trial, in steps: a ruin, and then one insertion at a time.

use super::insertion::{Habits, Insertion};
use super::legs::NONE;
use super::needs::{Needs, Stop};
use super::state::State;
use super::tails::Tails;
use crate::random::{DefaultRng, below, happens};
use crate::workspace::Cells;
use crate::{Energy, LEAN, MAX_ENERGY};

/// A leg is overlooked once in 25 times. More often would lose more trials than it frees.
const BLINKS: u32 = u32::MAX / 25;
/// While stops are inserted, a prize counts from this many sixteenths to about that many. Stops that pay only together get
/// their chance so, and the rule then judges by the true prizes.
const LEAST_APPETITE: u32 = 12;
const MOST_APPETITE: u32 = 72;

// Chances, in 256ths.
const TRESPASSING: u32 = 64;
/// The first stop gets a vehicle of its own, whatever that costs.
const NEW_ROUTE: u32 = 1;

/// Which stops of the pool go first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// Those that have most often been left out, and else any.
    Urgent,
    Heavy,
    Far,
    Narrow,
    Early,
    Late,
}

impl Order {
    /// Each order as often as it is drawn. The second half is only for limits in time.
    const DRAWN: [Self; 16] = {
        use Order::*;
        [Urgent, Urgent, Heavy, Heavy, Far, Far, Far, Far, Narrow, Narrow, Narrow, Narrow, Early, Early, Late, Late]
    };

    #[inline(always)]
    fn key(self, needs: &Needs<'_>, stop: u32) -> (bool, i64) {
        let key = match self {
            Self::Urgent => -i64::from(needs.stops.at(stop).urgency),
            Self::Heavy => -needs.burden(stop, 0),
            Self::Far => -needs.stops.at(stop).alone,
            Self::Narrow => needs.calls.at(stop).latest_start - needs.calls.at(stop).earliest_end,
            Self::Early => needs.calls.at(stop).earliest_end,
            Self::Late => -needs.calls.at(stop).latest_start,
        };
        (!needs.is_required(stop), key)
    }
}

#[derive(Clone, Copy, Default)]
enum Phase {
    /// With the nodes before the last two gaps of the ruin.
    Rejoin([u32; 2]),
    Attach(Tails),
    #[default]
    NextStop,
    Insert(Insertion),
    /// Firmware works out the timetables of the changed routes ahead, from this index on.
    Check(usize),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Trial {
    phase: Phase,
    /// The change in the sum of the urgencies of the required stops that are left out, if it seeks.
    pub urgency: i32,
    /// Whether it seeks a plan that serves every required stop.
    seeks: bool,
    habits: Habits,
    appetite: u32,
    /// The route that the next stop opens, or `NONE`.
    opens: u32,
    /// How many stops of the pool are dealt with.
    done: usize,
}

impl Trial {
    /// Ruins the plan around `seed`.
    #[inline]
    pub fn begin(&mut self, state: &mut State<'_>, seed: u32, seeks: bool, rng: &mut DefaultRng) {
        self.phase = Phase::Rejoin(state.ruin(seed, rng));
        self.seeks = seeks;
    }

    /// One step. Once the trial is over, it says whether the energy is within `limit`.
    #[inline]
    pub fn step(&mut self, state: &mut State<'_>, limit: Energy, rng: &mut DefaultRng) -> Option<bool> {
        match &mut self.phase {
            Phase::Rejoin(gaps) => {
                // Firmware works out the timetables that this may need in units of their own.
                let routes = gaps.iter().filter(|&&gap| LEAN && gap != NONE).map(|&gap| state.plan.route_of(gap));
                match { routes }.find(|&route| !state.plan.is_fresh(route)) {
                    Some(route) => state.timetable.refresh(&mut state.plan, route),
                    None => self.phase = Phase::Attach(state.rejoin(*gaps, rng)),
                }
            }
            Phase::Attach(tails) => {
                if !tails.attach(state) {
                    self.prepare(state, rng);
                }
            }
            Phase::NextStop if self.done == state.pool.length => self.phase = Phase::Check(0),
            Phase::NextStop => return self.take_stop(state, limit, rng),
            Phase::Insert(insertion) => {
                let insists = self.seeks && state.plan.needs.is_required(state.pool.stops.at(self.done));
                let is_placed = insertion.run(state, insists, rng)?;
                return self.conclude(state, is_placed, limit);
            }
            Phase::Check(at) => {
                let Some(&route) = state.plan.changed_routes().get(*at).filter(|_| LEAN) else { return Some(true) };
                state.timetable.refresh(&mut state.plan, route);
                *at += 1;
            }
        }
        None
    }

    /// Chooses how the stops of the pool are put back.
    #[inline]
    fn prepare(&mut self, state: &mut State<'_>, rng: &mut DefaultRng) {
        let seeks = self.seeks;
        let plan = &mut state.plan;
        let mut urgency = 0;
        for &stop in state.pool.waiting().iter().filter(|_| seeks) {
            if plan.needs.is_required(stop) && !plan.was_served(stop) {
                plan.needs.stops.update(stop, |own| Stop { urgency: own.urgency.saturating_add(1), ..own });
                urgency -= i32::from(plan.needs.stops.at(stop).urgency) + 1;
            }
        }
        let vehicle = below(rng, plan.needs.types.len() as u32);
        let opens = happens(rng, NEW_ROUTE).then(|| plan.spare_route(vehicle)).flatten().unwrap_or(NONE);
        sort_pool(state, rng);
        (self.phase, self.urgency, self.opens, self.done) = (Phase::NextStop, urgency, opens, 0);
        self.habits = Habits { blinks: BLINKS, trespasses: happens(rng, TRESPASSING) };
        self.appetite = LEAST_APPETITE + below(rng, MOST_APPETITE - LEAST_APPETITE);
    }

    #[inline(always)]
    fn take_stop(&mut self, state: &mut State<'_>, limit: Energy, rng: &mut DefaultRng) -> Option<bool> {
        let stop = state.pool.stops.at(self.done);
        let (penalty, is_required) = (state.plan.needs.stops.at(stop).penalty, state.plan.needs.is_required(stop));
        let worth = if is_required { penalty } else { (penalty * i64::from(self.appetite)) >> 4 };
        // The two allow for the rounding of a route's cost.
        let most = worth.min(limit - state.plan.totals.energy + 2);

        let route = core::mem::replace(&mut self.opens, NONE);
        if route != NONE && Insertion::new(state, stop, MAX_ENERGY, self.habits).run_alone(state, route, rng) {
            return self.conclude(state, true, limit);
        }
        self.phase = Phase::Insert(Insertion::new(state, stop, most, self.habits));
        None
    }

    /// Goes on from a stop that has been placed, or else is left out.
    #[inline(always)]
    fn conclude(&mut self, state: &mut State<'_>, is_placed: bool, limit: Energy) -> Option<bool> {
        let (stop, plan) = (state.pool.stops.at(self.done), &mut state.plan);
        if !is_placed {
            plan.leave_out(stop);
            self.urgency +=
                if plan.needs.is_required(stop) { i32::from(plan.needs.stops.at(stop).urgency) + 1 } else { 0 };
        }
        self.done += 1;
        self.phase = Phase::NextStop;
        (plan.totals.energy > limit).then_some(false)
    }
}

/// Puts the required stops first, and within those an order that is drawn.
#[inline]
fn sort_pool(state: &mut State<'_>, rng: &mut DefaultRng) {
    let (needs, stops) = (&state.plan.needs, state.pool.stops.part_mut(0, state.pool.length));
    let drawn = below(rng, if needs.calls.is_empty() { 8 } else { 16 });
    let order = Order::DRAWN.get(drawn as usize).copied().unwrap_or(Order::Urgent);
    for at in 1..stops.len() as u32 {
        stops.exchange(at, below(rng, at + 1));
    }
    for mut at in 1..stops.len() {
        let stop = stops.at(at);
        let key = order.key(needs, stop);
        while at > 0 && order.key(needs, stops.at(at - 1)) > key {
            stops.exchange(at, at - 1);
            at -= 1;
        }
    }
}
