//! Choosing the cycles that change sides.
//!
//! Most do so alone, or in a pair, which is checked on the stretch that it changes. A cycle that still gains after that
//! would split the tour. It is given *partners*, one at a time, each of which joins another subtour to the first.

use super::Crossover;
use crate::Energy;
use crate::workspace::Cells;
use heapless::Vec;

/// The most ends to visit in checks. More would find a few more gains where tours differ much, and take longer.
const EFFORT: u32 = 20_000_000;
/// A double bridge is two cycles that only work together; a cycle looks this far for the other.
const REACH: usize = 12;
/// The same effort for each city, in the search for partners. A few large gains are most of what that finds.
const PARTNERS_EFFORT_A_CITY: u32 = 16;
/// The most cycles that are tried for one group.
const MOST_TRIED: usize = 16;

/// Whether a `gain` is due in the pass of this `floor`. The large ones come first, in case the effort runs out.
fn is_due(gain: Energy, floor: Energy, largest: Energy) -> bool {
    floor < gain && (gain / 4 <= floor || floor == largest / 4)
}

/// Each pass takes the gains down to a quarter of the last.
fn floors(largest: Energy) -> impl Iterator<Item = Energy> {
    core::iter::successors(Some(largest / 4), |&floor| (floor > 0).then_some(floor / 4))
}

impl Crossover<'_> {
    /// Chooses among so many `cycles`, and returns the gain.
    pub(super) fn choose(&mut self, cycles: usize) -> Energy {
        let largest = self.gains.part(0, cycles).iter().fold(0, |largest, &gain| gain.max(largest));
        self.take_alone_or_in_pairs(cycles, largest) + self.take_in_groups(cycles, largest)
    }

    /// The first and the last end of these `cycles` in the child. Taking them changes nothing beyond.
    fn extent(&self, cycles: [usize; 2]) -> [usize; 2] {
        let ends = cycles.into_iter().flat_map(|cycle| {
            let first = self.firsts.at(cycle) as usize;
            core::iter::successors(Some(first), move |&end| {
                Some(self.rivals.at(end) as usize ^ 1).filter(|&end| end != first)
            })
        });
        let start = [self.firsts.at(cycles[0]) as usize; 2];
        ends.flat_map(|end| [end, end ^ 1]).fold(start, |[low, high], end| {
            let rank = |end: &usize| self.ranks.at(*end);
            [core::cmp::min_by_key(low, end, rank), core::cmp::max_by_key(high, end, rank)]
        })
    }

    /// Calls `visit` with each end that the child passes from `first` to `last`, and its rank. Returns the last rank.
    fn trace(&mut self, [first, last]: [usize; 2], mut visit: impl FnMut(&mut Self, usize, u32)) -> u32 {
        let (mut exit, mut rank) = (first, self.ranks.at(first));
        loop {
            let entry = self.mate(exit);
            visit(self, exit, rank);
            visit(self, entry, rank + 1);
            if entry == last {
                return rank + 1;
            }
            (exit, rank) = (self.across(entry), rank + 2);
        }
    }

    /// Takes each cycle, and then each pair, that gains and leaves one tour. Returns their gain.
    fn take_alone_or_in_pairs(&mut self, cycles: usize, largest: Energy) -> Energy {
        let singles = (0..cycles).map(|a| [a, a]);
        let pairs = (0..cycles).flat_map(|a| (a + 1..cycles.min(a + REACH)).map(move |b| [a, b]));
        let tries =
            floors(largest).flat_map(|floor| singles.clone().chain(pairs.clone()).map(move |pair| (floor, pair)));

        self.ranks.iter_mut().zip(0..self.ends as u32).for_each(|(rank, end)| *rank = end);
        let mut effort = EFFORT;
        let mut total = 0;
        for (floor, [a, b]) in tries {
            let gain = self.gains.at(a) + if a == b { 0 } else { self.gains.at(b) };
            if !is_due(gain, floor, largest) || self.taken.at(a) | self.taken.at(b) == 1 || effort == 0 {
                continue;
            }
            let extent = self.extent([a, b]);
            let [low, high] = extent.map(|end| self.ranks.at(end));
            effort = effort.saturating_sub(high - low);
            self.taken.put(a, 1);
            self.taken.put(b, 1);
            if self.trace(extent, |_, _, _| {}) == high {
                self.trace(extent, |crossover, end, rank| crossover.ranks.put(end, rank));
                total += gain;
            } else {
                self.taken.put(a, 0);
                self.taken.put(b, 0);
            }
        }
        total
    }

    /// Looks for partners for each cycle that would still gain. Returns the gain.
    fn take_in_groups(&mut self, cycles: usize, largest: Energy) -> Energy {
        let mut effort = PARTNERS_EFFORT_A_CITY * self.tours[0].len() as u32;
        let mut total = 0;
        for (floor, cycle) in floors(largest).flat_map(|floor| (0..cycles).map(move |cycle| (floor, cycle))) {
            if is_due(self.gain_by_flipping(cycle), floor, largest) && effort > 0 {
                total += self.flip_with_partners(cycle, &mut effort);
            }
        }
        total
    }

    fn flip(&mut self, cycle: usize) {
        self.taken.update(cycle, |taken| taken ^ 1);
    }

    fn gain_by_flipping(&self, cycle: usize) -> Energy {
        if self.taken.at(cycle) == 1 { -self.gains.at(cycle) } else { self.gains.at(cycle) }
    }

    /// Flips the `first` cycle and its partners, if together they gain and leave one tour. Returns that gain.
    fn flip_with_partners(&mut self, first: usize, effort: &mut u32) -> Energy {
        let mut tried = Vec::<usize, MOST_TRIED>::new();
        let mut group = Vec::<usize, MOST_TRIED>::new();
        let (mut gain, mut reached) = (0, 0);
        let mut next = Some(first);
        while let Some(cycle) = next
            && gain + self.gain_by_flipping(cycle) > 0
            && tried.push(cycle).is_ok()
        {
            *effort = effort.saturating_sub(self.ends as u32);
            self.flip(cycle);
            let now_reached = 2 * self.entries().count();
            if now_reached > reached && group.push(cycle).is_ok() {
                gain -= self.gain_by_flipping(cycle);
                reached = now_reached;
                if reached == self.ends {
                    return gain;
                }
                self.mark_subtour();
            } else {
                self.flip(cycle);
            }
            next = self.best_partner(&tried);
        }
        group.into_iter().for_each(|cycle| self.flip(cycle));
        0
    }

    /// Overwrites the ranks, with one for the ends in the first subtour and zero for the others.
    fn mark_subtour(&mut self) {
        let ranks = core::mem::take(&mut self.ranks);
        ranks.part_mut(0, self.ends).fill(0);
        for entry in self.entries() {
            ranks.put(entry, 1);
            ranks.put(self.across(entry), 1);
        }
        self.ranks = ranks;
    }

    /// The cycle that gains most, of those not `tried` that have ends both in the marked subtour and outside it.
    fn best_partner(&self, tried: &[usize]) -> Option<usize> {
        // One of its edges then leads out, in whichever tour the child does not follow.
        let leads_out = |&end: &usize| self.ranks.at(end) > self.ranks.at(end ^ 1) & self.ranks.at(self.rivals.at(end));
        let cycles = (0..self.ends).filter(leads_out).map(|end| self.cycles.at(end) as usize);
        cycles.filter(|cycle| !tried.contains(cycle)).max_by_key(|&cycle| self.gain_by_flipping(cycle))
    }
}
