//! Ruin and recreate, after Christiaens and Vanden Berghe's string removal: a few runs of items that lie close together
//! leave the order, and each goes back where it adds least, among the places that its rules allow.

use super::chain::{Chain, Link};
use super::endpoints::Endpoints;
use super::precedence::Precedence;
use super::relocation::Probe;
use crate::random::{DefaultRng, below, shuffle};
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::{Costs, NONE, wide};
use crate::workspace::{Cells, Plain};
use crate::{Energy, LEAN};

/// The most items that are out at once. Each has a bit in a `u16`.
pub(super) const MOST_OUT: usize = 16;
const MOST_RUNS: u32 = 3;
const LONGEST_RUN: u32 = 8;
/// An item looks at so many gaps on either side of its old one. A large one looks further, up to the limit.
const NEAR_GAPS: u32 = 4;
const FAR_GAPS: u32 = 128;
/// One gap in this many is overlooked, so that the same items do not always go back in the same way.
const BLINK: u32 = 32;
/// Firmware looks at so many gaps in a unit of work.
const GAPS_AT_ONCE: u32 = 10;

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

/// The search for a gap for one of those.
#[derive(Clone, Copy)]
struct Scan {
    probe: Probe,
    /// The links between which it may go, and how many gaps it looks at on either side of its old one.
    window: [u32; 2],
    reach: u32,
    /// How many gaps it has seen, the least that it adds in any, and the link before that one.
    seen: u32,
    least: Energy,
    best: Option<u32>,
}

/// How far a trial has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Trial {
    /// The change in travel so far.
    delta: Energy,
    /// The order in which the items go back, how many there are, and how many have.
    turns: [u16; MOST_OUT],
    count: usize,
    done: usize,
    scan: Option<Scan>,
}

impl Trial {
    /// Puts the items that were `out` where they stood.
    pub fn undo(&self, chain: &mut Chain<'_>, out: &[Out]) {
        let out = out.part(0, self.count);
        out.iter().filter(|out| out.is_back()).for_each(|out| chain.detach(out.item));
        out.iter().rev().for_each(|out| chain.attach(out.item, out.old));
    }
}

/// What a trial works on.
pub(super) struct Rebuilding<'r, 'a, C> {
    tuned: &'r Tuned<'a, Endpoints<'a, C>>,
    endpoints: &'r Endpoints<'a, C>,
    rules: &'r Precedence<'a>,
    chain: &'r mut Chain<'a>,
    rng: &'r mut DefaultRng,
    mean_leg: Energy,
    /// Room for `MOST_OUT`, and once the ruin is over, only those that are out.
    out: &'r mut [Out],
    trial: &'r mut Trial,
}

impl<'r, 'a, C: Costs> Rebuilding<'r, 'a, C> {
    /// Makes a trial, and keeps it if that adds at most `demon` to the travel. Returns what it added, if so. Firmware pauses
    /// after a few gaps, and leaves the trial `unfinished`.
    pub fn work(
        tuned: &'r Tuned<'a, Endpoints<'a, C>>,
        (rules, chain, out): (&'r Precedence<'a>, &'r mut Chain<'a>, &'r mut [Out]),
        unfinished: &'r mut Option<Trial>,
        rng: &'r mut DefaultRng,
        mean_leg: Energy,
        demon: Energy,
    ) -> Option<Option<Energy>> {
        let (endpoints, trial) = (&tuned.state.graph.costs, unfinished.get_or_insert_default());
        let verdict = Rebuilding { tuned, endpoints, rules, chain, rng, mean_leg, out, trial }.advance(demon)?;
        *unfinished = None;
        Some(verdict)
    }

    #[inline(always)]
    fn advance(mut self, demon: Energy) -> Option<Option<Energy>> {
        let is_new = self.trial.count == 0;
        if is_new {
            self.ruin();
        }
        self.out = core::mem::take(&mut self.out).part_mut(0, self.trial.count);
        if is_new {
            self.find_limits();
            shuffle(self.trial.turns.part_mut(0, self.out.len()), self.rng);
            (!LEAN).then_some(())?;
        }
        while self.put_back(self.trial.turns.at(self.trial.done).into())? {
            self.trial.done += 1;
            if self.trial.done == self.trial.count {
                break;
            }
            (!LEAN).then_some(())?;
        }
        let is_kept = self.trial.done == self.trial.count && self.trial.delta <= demon;
        if !is_kept {
            self.trial.undo(self.chain, self.out);
        }
        Some(is_kept.then_some(self.trial.delta))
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
            if item == self.chain.head() || self.trial.count == MOST_OUT {
                return;
            }
            self.out.put(self.trial.count, Out { item, old, ..Out::default() });
            self.trial.count += 1;
            let gap = self.chain.gap(old.before, old.after);
            self.trial.delta += self.endpoints.across(gap) - self.endpoints.through(gap, old.ends);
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
    fn gaps(&self, index: usize, [low, high]: [u32; 2], reach: u32, mut offer: impl FnMut(u32)) {
        let chain = &*self.chain;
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

    fn begin_scan(&mut self, index: usize) -> Scan {
        let probe = self.endpoints.probe(self.out.at(index).item, self.rng);
        let size = crate::fixed::divide(probe.radius.unsigned_abs(), self.mean_leg.unsigned_abs().max(1));
        let reach = NEAR_GAPS + size.min(FAR_GAPS.into()) as u32;
        Scan { probe, window: self.window(index), reach, seen: 0, least: Energy::MAX, best: None }
    }

    /// Looks at more of those gaps, and says whether it has seen all.
    #[inline(always)]
    fn look(&mut self, index: usize, scan: &mut Scan) -> bool {
        let (endpoints, group) = (self.endpoints, self.endpoints.group_of(self.out.at(index).item));
        let ranks = self.chain.link(scan.window[0]).rank..=self.last_rank_before(scan.window[1]);
        let (mut rng, due, mut count) = (self.rng.clone(), scan.seen..scan.seen + GAPS_AT_ONCE, 0);
        self.gaps(index, scan.window, scan.reach, |before| {
            count += 1;
            if LEAN && !due.contains(&(count - 1)) {
                return;
            }
            let (Link { rank, after, .. }, head) = (self.chain.link(before), self.chain.head());
            let is_in_group = (before == head || endpoints.group_of(before) <= group)
                && (after == head || group <= endpoints.group_of(after));
            if ranks.contains(&rank)
                && is_in_group
                && let Some(added) = endpoints.added_below(&scan.probe, self.chain.gap(before, after), scan.least)
                && (scan.best.is_none() || below(&mut rng, BLINK) != 0)
            {
                (scan.least, scan.best) = (added, Some(before));
            }
        });
        (*self.rng, scan.seen) = (rng, due.end);
        !LEAN || count <= due.end
    }

    /// Puts an item back in the best of them, and says whether any was allowed; unless it pauses.
    fn put_back(&mut self, index: usize) -> Option<bool> {
        let mut scan = self.trial.scan.take().unwrap_or_else(|| self.begin_scan(index));
        if !self.look(index, &mut scan) {
            self.trial.scan = Some(scan);
            return None;
        }
        let Some((before, rank)) = scan.best.and_then(|before| Some((before, self.chain.rank_after(before)?))) else {
            return Some(false);
        };
        let after = self.chain.link(before).after;
        let gap = self.chain.gap(before, after);
        let (through, entry) = self.endpoints.best_entry(&scan.probe.item, gap, 0, 1);
        self.trial.delta += through - self.endpoints.across(gap);
        self.chain.attach(self.out.at(index).item, Link { rank, before, after, ends: scan.probe.item.ends(entry) });
        self.out.update(index, |out| Out { back: 1, ..out });
        Some(true)
    }
}
