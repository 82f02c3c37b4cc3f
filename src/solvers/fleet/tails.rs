//! Joining what a ruin has left in another way, which insertions alone would seldom reach.
//!
//! ```text
//!   a a a . . A A A            a a a . . B B        or, crossing,        a a a . . b b
//!   b b . . B B         ->     b b . . A A A                             A A A . . B B
//! ```

use super::legs::{NONE, Way};
use super::needs::{Load, fits, take_off};
use super::ruin::FULL_POOL;
use super::state::State;
use crate::random::{DefaultRng, below, happens};
use crate::workspace::Cells;

/// A longer tail would take more time to move than the rest of the trial.
const LONGEST_TAIL: usize = 200;

// Chances, in 256ths. Under windows tails are always tried: most are ruled out at once, and the rest often pay.
const OTHER_VEHICLE: u32 = 40;
const TAILS: u32 = 128;
const CROSSING: u32 = 128;

/// Two tails that have been cut off, and wait behind the stops of the pool.
#[derive(Clone, Copy, Default)]
pub(super) struct Tails {
    /// The indices there of the next stop to put back, of the second tail's first, and of the end.
    next: usize,
    middle: usize,
    end: usize,
    /// The node after which each tail goes on.
    after: [u32; 2],
    crosses: bool,
}

impl Tails {
    /// Puts the next stop on its new route, and says whether there was one.
    #[inline]
    pub fn attach(&mut self, state: &mut State<'_>) -> bool {
        if self.next == self.end {
            return false;
        }
        let (stop, side) = (state.pool.stops.at(self.next), usize::from(self.next >= self.middle));
        state.plan.insert(stop, self.after.at(side));
        self.after.update(side, |after| if self.crosses { after } else { stop });
        self.next += 1;
        true
    }
}

impl State<'_> {
    /// Sometimes gives the route of the first gap another vehicle, or begins to exchange the tails at the two `gaps`.
    #[inline]
    pub(super) fn rejoin(&mut self, [first, second]: [u32; 2], rng: &mut DefaultRng) -> Tails {
        if first == NONE {
            return Tails::default();
        }
        let (route, is_timed) = (self.plan.route_of(first), !self.timetable.times.is_empty());
        if self.plan.needs.types.len() > 1 && happens(rng, OTHER_VEHICLE) {
            self.change_vehicle(route, rng);
        } else if second != NONE
            && self.plan.route_of(second) != route
            && !self.has_pairs()
            && (is_timed || happens(rng, TAILS))
        {
            let crosses = !is_timed && self.plan.legs.gauge.is_symmetric && happens(rng, CROSSING);
            if self.have_room([first, second], crosses) && (!is_timed || self.have_time([first, second])) {
                return self.cut_tails([first, second], crosses);
            }
        }
        Tails::default()
    }

    /// Moves a route to a spare vehicle of some type, or exchanges it with a route of that type. Stops that then break a limit
    /// join the pool.
    #[inline(never)]
    fn change_vehicle(&mut self, route: u32, rng: &mut DefaultRng) {
        let vehicle = below(rng, self.plan.needs.types.len() as u32);
        let own = self.plan.needs.types.at(vehicle);
        let any = own.first_route + below(rng, own.last_route - own.first_route);
        let other = self.plan.spare_route(vehicle).unwrap_or(any);
        let is_same = self.plan.routes.at(route).vehicle == vehicle;
        if is_same || own.first_route == own.last_route || self.plan.routes.at(other).is_locked != 0 {
            return;
        }
        let mut tails = self.cut_tails([self.plan.head(route), self.plan.head(other)], false);
        while tails.attach(self) {}
        for route in [route, other] {
            while let Some(stop) = self.timetable.fault(&mut self.plan, route).filter(|_| self.pool.length < FULL_POOL)
            {
                self.plan.remove(stop);
                let partner = self.plan.needs.stops.at(stop).partner;
                if partner != NONE {
                    self.plan.remove(partner);
                }
                self.pool.push(self.plan.needs.leader(stop));
            }
        }
    }

    /// The stops that would leave a route: those after its gap, or else those up to it, `backwards`.
    fn tail(&self, gap: u32, backwards: bool) -> impl Iterator<Item = u32> {
        let step = move |&node: &u32| Some(if backwards { self.plan.previous(node) } else { self.plan.next(node) });
        let first = if backwards { gap } else { self.plan.next(gap) };
        core::iter::successors(Some(first), step).take_while(|&node| self.plan.is_stop(node))
    }

    fn have_room(&self, gaps: [u32; 2], crosses: bool) -> bool {
        // Minus the load of each tail.
        let mut loads = [Load::default(); 2];
        for ((gap, backwards), load) in gaps.into_iter().zip([false, crosses]).zip(&mut loads) {
            for (count, stop) in self.tail(gap, backwards).enumerate() {
                let Some(own) = self.plan.needs.stops.get(stop as usize).filter(|_| count < LONGEST_TAIL) else {
                    return false;
                };
                take_off(load, &own.delivery);
            }
        }
        let [mut gain, second] = loads;
        take_off(&mut gain, &second);
        let [first, second] = gaps.map(|gap| self.plan.routes.at(self.plan.route_of(gap)).room);
        fits(&gain, &first) && fits(&gain.map(|load| -load), &second)
    }

    /// It takes both vehicles to end alike. The end of the trial checks the rest.
    fn have_time(&mut self, gaps: [u32; 2]) -> bool {
        for gap in gaps {
            let route = self.plan.route_of(gap);
            self.timetable.refresh(&mut self.plan, route);
        }
        [gaps, [gaps[1], gaps[0]]].into_iter().all(|[gap, other]| {
            let (from, to) = (self.plan.nodes.at(gap).from, self.plan.nodes.at(other).to);
            let travel = if from == NONE { 0 } else { self.plan.legs.of(from).get(to, Way::Out).travel };
            self.timetable.times.at(gap).before.reaches(travel, &self.timetable.times.at(other).after)
        })
    }

    /// Begins to exchange the stops after two nodes of different routes, which is the move 2-opt*. If it `crosses`, those after the first
    /// node change places with those up to the second, and both are reversed.
    #[inline(never)]
    fn cut_tails(&mut self, [first, second]: [u32; 2], crosses: bool) -> Tails {
        let (anchor, count) = if crosses {
            (self.plan.head(self.plan.route_of(second)), self.tail(second, true).count() as u32)
        } else {
            (second, u32::MAX)
        };
        let (plan, pool) = (&mut self.plan, &mut self.pool);
        let start = pool.length;
        plan.cut(first, u32::MAX, &mut |stop| pool.push(stop));
        let middle = pool.length;
        plan.cut(anchor, count, &mut |stop| pool.push(stop));
        Tails { next: start, middle, end: core::mem::replace(&mut pool.length, start), after: [anchor, first], crosses }
    }
}
