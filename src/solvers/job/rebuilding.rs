//! Ruin and recreate, after Christiaens and Vanden Berghe's string removal: a few runs of items that lie close together
//! leave the order, and each goes back where it adds least, among the places that its rules allow.

use super::chain::{Chain, Link};
use super::endpoints::Endpoints;
use super::precedence::Precedence;
use crate::Energy;
use crate::random::{DefaultRng, below, shuffle};
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::{Costs, NONE, wide};
use crate::workspace::{Cells, Plain};

/// The most items that are out at once. Each has a bit in a `u16`.
pub(super) const MOST_OUT: usize = 16;
const MOST_RUNS: u32 = 3;
const LONGEST_RUN: u32 = 8;
/// An item looks at so many gaps on either side of its old one. A large one looks further, up to the limit.
const NEAR_GAPS: u32 = 4;
const FAR_GAPS: u32 = 128;
/// One gap in this many is overlooked, so that the same items do not always go back in the same way.
const BLINK: u32 = 32;

/// An item that is out of the order.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Out {
    old: Link,
    item: u32,
    /// It must come after the first of these links, and before the second. The head sets no limit.
    limits: [u32; 2],
    /// The others that must come before it, by any path of rules.
    follows: u16,
    /// One if it has been put back.
    back: u16,
}

#[allow(unsafe_code)]
// SAFETY: integers that fill five words.
unsafe impl Plain for Out {}

impl Out {
    fn is_back(&self) -> bool {
        self.back != 0
    }
}

/// One trial.
pub(super) struct Rebuilding<'r, 'a, C> {
    tuned: &'r Tuned<'a, Endpoints<'a, C>>,
    endpoints: &'r Endpoints<'a, C>,
    rules: &'r Precedence<'a>,
    chain: &'r mut Chain<'a>,
    rng: &'r mut DefaultRng,
    mean_leg: Energy,
    /// Room for `MOST_OUT`, and once the ruin is over, only those that are out.
    out: &'r mut [Out],
    count: usize,
    delta: Energy,
}

impl<'r, 'a, C: Costs> Rebuilding<'r, 'a, C> {
    /// Makes a trial, and keeps it if that adds at most `demon` to the travel. Returns what it added.
    pub fn attempt(
        tuned: &'r Tuned<'a, Endpoints<'a, C>>,
        (rules, chain, out): (&'r Precedence<'a>, &'r mut Chain<'a>, &'r mut [Out]),
        rng: &'r mut DefaultRng,
        mean_leg: Energy,
        demon: Energy,
    ) -> Option<Energy> {
        let endpoints = &tuned.state.graph.costs;
        let mut trial = Self { tuned, endpoints, rules, chain, rng, mean_leg, out, count: 0, delta: 0 };
        trial.ruin();
        trial.out = core::mem::take(&mut trial.out).part_mut(0, trial.count);
        trial.find_limits();

        let mut turns = [0u16; MOST_OUT];
        let turns = turns.part_mut(0, trial.out.len());
        shuffle(turns, trial.rng);
        if turns.iter().all(|&turn| trial.put_back(turn.into()).is_some()) && trial.delta <= demon {
            return Some(trial.delta);
        }
        trial.out.iter().filter(|out| out.is_back()).for_each(|out| trial.chain.detach(out.item));
        trial.out.iter().rev().for_each(|out| trial.chain.attach(out.item, out.old));
        None
    }

    /// The items that lie nearest to one, as the search without rules listed them.
    fn neighbours(&self, item: u32) -> impl Iterator<Item = u32> + Clone + use<'r, 'a, C> {
        let (tuned, endpoints) = (self.tuned, self.endpoints);
        let near = endpoints.of(item).flat_map(|endpoint| tuned.candidates.of(endpoint));
        let items = near.filter_map(|&endpoint| endpoints.all.get(endpoint as usize)).map(|endpoint| endpoint.item);
        items.filter(|&item| item != NONE).map(wide)
    }

    fn ruin(&mut self) {
        let seed = below(self.rng, self.chain.head());
        self.take_run(seed);
        for _ in 0..below(self.rng, MOST_RUNS) {
            let (rules, chain) = (self.rules, &*self.chain);
            let bound = rules.earlier.of(seed).iter().take(2).chain(rules.later.of(seed).iter().take(2));
            let mut near = self.neighbours(seed).chain(bound.copied()).filter(|&item| chain.holds(item));
            let choice = below(self.rng, near.clone().count() as u32);
            let Some(item) = near.nth(choice as usize) else { return };
            self.take_run(item);
        }
    }

    /// Takes out a run of random length, around `item`.
    fn take_run(&mut self, mut item: u32) {
        for _ in 0..=below(self.rng, LONGEST_RUN) {
            let old = self.chain.link(item);
            if item == self.chain.head() || self.count == MOST_OUT {
                return;
            }
            self.out.put(self.count, Out { item, old, ..Out::default() });
            self.count += 1;
            let gap = self.chain.gap(old.before, old.after);
            self.delta += self.endpoints.across(gap) - self.endpoints.through(gap, old.ends);
            self.chain.detach(item);
            item = if below(self.rng, 2) == 0 { old.before } else { old.after };
        }
    }

    /// Tells each item that is out which others bind it, also by way of items that are out too.
    fn find_limits(&mut self) {
        for index in 0..self.out.len() {
            let mut out = Out { limits: [self.chain.head(); 2], ..self.out.at(index) };
            for &item in self.rules.earlier.of(out.item) {
                if !self.chain.holds(item) {
                    out.follows |= self.out.iter().position(|other| other.item == item).map_or(0, |at| 1 << at);
                } else {
                    out.limits[0] = self.latest(out.limits[0], item);
                }
            }
            for &item in self.rules.later.of(out.item).iter().filter(|&&item| self.chain.holds(item)) {
                out.limits[1] = self.earliest(out.limits[1], item);
            }
            self.out.put(index, out);
        }
        // Warshall's transitive closure.
        for between in 0..self.out.len() {
            let follows = self.out.at(between).follows;
            self.out.iter_mut().filter(|out| out.follows >> between & 1 == 1).for_each(|out| out.follows |= follows);
        }
    }

    fn latest(&self, a: u32, b: u32) -> u32 {
        if self.chain.link(a).rank < self.chain.link(b).rank { b } else { a }
    }

    fn earliest(&self, a: u32, b: u32) -> u32 {
        if self.last_rank_before(b) < self.last_rank_before(a) { b } else { a }
    }

    /// The highest rank that comes before a link. For the head that is any.
    fn last_rank_before(&self, item: u32) -> u64 {
        self.chain.link(item).rank.wrapping_sub(1)
    }

    /// The links between which an item that is out may go now.
    fn window(&self, index: usize) -> [u32; 2] {
        let Out { limits: [mut low, mut high], follows, .. } = self.out.at(index);
        for (at, other) in self.out.iter().enumerate() {
            if follows >> at & 1 == 1 {
                low = self.latest(low, if other.is_back() { other.item } else { other.limits[0] });
            } else if other.follows >> index & 1 == 1 {
                high = self.earliest(high, if other.is_back() { other.item } else { other.limits[1] });
            }
        }
        [low, high]
    }

    /// The link that now stands where an item that is out stood.
    fn old_place(&self, index: usize) -> u32 {
        // Only an item that left later can have been the one before it.
        let pass = |before: u32, out: &Out| if out.item == before { out.old.before } else { before };
        self.out.iter().skip(index + 1).fold(self.out.at(index).old.before, pass)
    }

    /// Calls `offer` with the link before each gap that is worth a look for an item that is out.
    fn gaps(&self, index: usize, [low, high]: [u32; 2], radius: Energy, mut offer: impl FnMut(u32)) {
        let chain = &*self.chain;
        let size = crate::fixed::divide(radius.unsigned_abs(), self.mean_leg.unsigned_abs().max(1));
        let reach = NEAR_GAPS + size.min(FAR_GAPS.into()) as u32;
        let (old, last) = (self.latest(self.old_place(index), low), chain.link(high).before);
        let nearest = if self.latest(last, old) == last { old } else { last };
        let mut sides = [nearest; 2];
        offer(nearest);
        for _ in 0..reach {
            if sides[0] != low {
                sides[0] = chain.link(sides[0]).before;
                offer(sides[0]);
            }
            if chain.link(sides[1]).after != high {
                sides[1] = chain.link(sides[1]).after;
                offer(sides[1]);
            }
        }
        for item in self.neighbours(self.out.at(index).item).filter(|&item| self.chain.holds(item)) {
            offer(chain.link(item).before);
            offer(item);
        }
        offer(low);
        offer(last);
    }

    /// Puts an item back in the best of those gaps, if any is allowed.
    fn put_back(&mut self, index: usize) -> Option<()> {
        let (endpoints, item) = (self.endpoints, self.out.at(index).item);
        let (window, group) = (self.window(index), endpoints.group_of(item));
        let ranks = self.chain.link(window[0]).rank..=self.last_rank_before(window[1]);
        let mut rng = self.rng.clone();
        let probe = endpoints.probe(item, &mut rng);

        let (mut least, mut best) = (Energy::MAX, None);
        self.gaps(index, window, probe.radius, |before| {
            let (Link { rank, after, .. }, head) = (self.chain.link(before), self.chain.head());
            let is_in_group = (before == head || endpoints.group_of(before) <= group)
                && (after == head || group <= endpoints.group_of(after));
            if ranks.contains(&rank)
                && is_in_group
                && let Some(added) = endpoints.added_below(&probe, self.chain.gap(before, after), least)
                && (best.is_none() || below(&mut rng, BLINK) != 0)
            {
                (least, best) = (added, Some((before, after)));
            }
        });
        *self.rng = rng;

        let (before, after) = best?;
        let (gap, rank) = (self.chain.gap(before, after), self.chain.rank_after(before)?);
        let (through, entry) = endpoints.best_entry(&probe.item, gap, 0, 1);
        self.delta += through - endpoints.across(gap);
        self.chain.attach(item, Link { rank, before, after, ends: probe.item.ends(entry) });
        self.out.update(index, |out| Out { back: 1, ..out });
        Some(())
    }
}
