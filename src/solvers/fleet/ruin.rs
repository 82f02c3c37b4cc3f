//! The ruining half of a trial: Christiaens and Vanden Berghe's removal of adjacent strings (2020).

use super::legs::NONE;
use super::needs::Stop;
use super::state::State;
use crate::random::{DefaultRng, below, happens};
use crate::solvers::tour::wide;
use crate::workspace::Cells;

/// A trial takes off about this many stops, or that many under limits other than one load. More would reach further, in fewer
/// trials.
const MEAN_REMOVED: [u32; 2] = [9, 12];
/// The longest string, unless the routes are shorter. With the chance below it is three times that.
const LONGEST_STRING: u32 = 8;
/// A trial calls back up to this many stops that are left out.
const MOST_RECALLED: u32 = 16;
/// The stops that follow others off their routes stop doing so when the pool has this many.
pub(super) const FULL_POOL: usize = 40;
/// With fewer routes than this, one route may lose several strings.
const FEW_ROUTES: u32 = 4;

// Chances, in 256ths.
const LONG_STRINGS: u32 = 40;
/// Part of a string comes from the ends of its route, which frees room for other routes' stops near the depot.
const SPLIT_STRING: u32 = 80;
/// Stops follow those that they are tied to by precedence, since only together can they change their vehicle.
const FOLLOWING: u32 = 16;
const EVEN: u32 = 128;

impl State<'_> {
    /// Fills the pool with leaders near `seed`: some that are left out, and strings from the routes there. Returns the nodes
    /// before the last two gaps, or `NONE`.
    #[inline]
    pub(super) fn ruin(&mut self, seed: u32, rng: &mut DefaultRng) -> [u32; 2] {
        self.pool.length = 0;
        if self.plan.totals.served < self.neighbours.order.len() as u32 {
            self.recall(seed, rng);
        }

        let (recalled, totals) = (self.pool.length, self.plan.totals);
        let usual = (totals.served / totals.routes.max(1)).clamp(1, LONGEST_STRING);
        let longest = if happens(rng, LONG_STRINGS) { 3 * usual } else { usual };
        // The paper's count, in sixteenths.
        let most_strings = 64 * MEAN_REMOVED[usize::from(self.is_constrained)] / (1 + usual) - 16;
        let mut strings = 1 + below(rng, most_strings) / 16;
        let mut gaps = [NONE; 2];
        for at in 0..self.neighbours.of(seed).len() + 1 {
            let stop = self.near(seed, at);
            let route = self.plan.route_of(stop);
            let is_spared = self.plan.has_changed(route) && (totals.routes >= FEW_ROUTES || happens(rng, EVEN));
            if self.plan.routes.at(route).is_locked == 0 && !is_spared {
                gaps = [self.remove_string(stop, longest, rng), gaps[0]];
                strings -= 1;
                if strings == 0 {
                    break;
                }
            }
        }
        if self.has_pairs() {
            self.remove_partners(recalled, rng);
        }
        gaps.map(|gap| if gap != NONE && self.plan.is_served(gap) { gap } else { NONE })
    }

    /// The seed, and then its neighbours.
    #[inline(always)]
    fn near(&self, seed: u32, at: usize) -> u32 {
        if at == 0 { seed } else { wide(self.neighbours.of(seed).at(at - 1)) }
    }

    fn recall(&mut self, seed: u32, rng: &mut DefaultRng) {
        let most = 1 + below(rng, MOST_RECALLED) as usize;
        for at in 0..self.neighbours.of(seed).len() + 1 {
            let stop = self.plan.needs.leader(self.near(seed, at));
            let is_free = !self.plan.is_served(stop) && self.plan.needs.stops.at(stop).is_locked == 0;
            if is_free
                && self.pool.length < most
                && !self.pool.waiting().contains(&stop)
                && (at == 0 || happens(rng, EVEN))
            {
                self.plan.call_back(stop);
                self.pool.push(stop);
            }
        }
    }

    /// Takes off a string that has `stop`, and returns the node before it.
    #[inline]
    fn remove_string(&mut self, stop: u32, longest: u32, rng: &mut DefaultRng) -> u32 {
        let (route, plan) = (self.plan.route_of(stop), &mut self.plan);
        let (head, taken) = (plan.head(route), &mut |stop| self.pool.push(stop));
        let mut length = 1 + below(rng, plan.routes.at(route).size.min(longest));
        if happens(rng, SPLIT_STRING) {
            let at_ends = below(rng, length + 1);
            let at_start = below(rng, at_ends + 1);
            let before = (at_start..at_ends).fold(plan.previous(head), |node, _| plan.previous(node));
            plan.cut(before, at_ends - at_start, taken);
            plan.cut(head, at_start, taken);
            length -= at_ends;
            if !plan.is_served(stop) {
                return head;
            }
        }

        // A string that would reach past an end of the route moves in.
        let (mut before, mut last, mut behind) = (plan.previous(stop), stop, length.saturating_sub(1));
        for _ in 0..below(rng, length) {
            if plan.is_stop(plan.next(last)) {
                last = plan.next(last);
                behind -= 1;
            }
        }
        while behind > 0 && before != head {
            before = plan.previous(before);
            behind -= 1;
        }
        plan.cut(before, length, taken);
        before
    }

    /// Takes off the other stop of each shipment from this index of the pool on, and leaves only leaders there.
    fn remove_partners(&mut self, first: usize, rng: &mut DefaultRng) {
        let (plan, pool) = (&mut self.plan, &mut self.pool);
        // A required stop is mostly left out because the vehicle that it is tied to is full.
        let is_needed = first > 0 && plan.needs.is_required(pool.stops.at(0usize));
        let follows = !self.precedence.is_empty() && (is_needed || happens(rng, FOLLOWING));
        let mut at = if follows { 0 } else { first };
        while at < pool.length {
            let (stop, has_room) = (pool.stops.at(at), pool.length < FULL_POOL);
            let tied = self.precedence.neighbours(stop).filter(|_| follows && has_room);
            for other in tied.chain([plan.needs.stops.at(stop).partner]) {
                if other != NONE && plan.is_served(other) {
                    plan.remove(other);
                    pool.push(other);
                }
            }
            at += 1;
        }
        for at in 0..core::mem::take(&mut pool.length) {
            let stop = pool.stops.at(at);
            if plan.needs.stops.at(stop).role == Stop::LEADER {
                pool.push(stop);
            }
        }
    }
}
