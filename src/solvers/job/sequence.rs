//! An order of a job's items, and its travel in integers.

use super::endpoints::Endpoints;
use super::model::Visit;
use crate::Energy;
use crate::search::Tally;
use crate::solvers::tour::Costs;
use crate::workspace::Cells;
use core::ops::Range;

/// The points on either side of a gap in a sequence. A free start or end has none.
pub(super) type Gap = [Option<u32>; 2];

/// The best sequence so far.
pub(super) struct Best<'a> {
    pub visits: &'a mut [Visit],
    /// No longer one is kept: in the caller's units it might lose to the order given.
    pub longest_kept: Energy,
}

impl Best<'_> {
    /// Keeps these `visits`, whose travel is the `tally`'s current one, if they are better.
    pub fn offer(&mut self, visits: &[Visit], tally: &mut Tally) {
        if tally.current < tally.best && tally.current <= self.longest_kept {
            tally.best = tally.current;
            self.visits.copy_from(visits);
            tally.check();
        }
    }
}

impl<C: Costs> Endpoints<'_, C> {
    pub fn travel(&self, visits: &[Visit]) -> Energy {
        self.job.legs(visits.iter().copied()).map(|[from, to]| self.leg(from, to)).sum()
    }

    #[inline(always)]
    pub fn ends(&self, visit: Visit) -> [u32; 2] {
        self.job.items.at(visit.item).ends(visit.entry)
    }

    /// The gap that these `places` fill.
    #[inline(always)]
    pub fn gap(&self, visits: &[Visit], places: Range<usize>) -> Gap {
        let before = visits.get(places.start.wrapping_sub(1)).map(|&visit| self.ends(visit)[1]);
        let after = visits.get(places.end).map(|&visit| self.ends(visit)[0]);
        [before.or(self.job.start), after.or(self.job.end)]
    }

    /// The travel straight across a gap.
    #[inline(always)]
    pub fn across(&self, [before, after]: Gap) -> Energy {
        if let (Some(before), Some(after)) = (before, after) { self.leg(before, after) } else { 0 }
    }

    /// The travel across it by way of work that has these ends.
    #[inline(always)]
    pub fn through(&self, [before, after]: Gap, [entry, exit]: [u32; 2]) -> Energy {
        self.across([before, Some(entry)]) + self.across([Some(exit), after])
    }

    /// Reverses each group where that shortens the travel. The route's own moves change one hand-over at a time.
    pub fn turn_groups(&self, visits: &mut [Visit]) {
        for group in 1..=self.groups {
            let places = self.places(group);
            let gap = self.gap(visits, places.clone());
            let visits = visits.part_mut(places.start, places.end);
            // The ends of a visit as it is, and once its group is reversed.
            let ends = |visit: Visit| {
                let (item, [entry, exit]) = (self.job.items.at(visit.item), self.ends(visit));
                [[entry, exit], if item.is_one_way() { [entry, exit] } else { [exit, entry] }]
            };
            let (first, last) = (ends(visits.at(0usize)), ends(visits.at(visits.len() - 1)));
            let mut gain = self.through(gap, [first[0][0], last[0][1]]) - self.through(gap, [last[1][0], first[1][1]]);
            // Only a leg beside a one-way item changes its length.
            for (&a, &b) in visits.iter().zip(visits.iter().skip(1)) {
                let ([from, turned_to], [to, turned_from]) = (ends(a), ends(b));
                if from != [turned_to[1], turned_to[0]] || to != [turned_from[1], turned_from[0]] {
                    gain += self.leg(from[1], to[0]) - self.leg(turned_from[1], turned_to[0]);
                }
            }
            if gain > 0 {
                self.reverse(visits);
            }
        }
    }

    fn reverse(&self, visits: &mut [Visit]) {
        for place in 0..visits.len() / 2 {
            visits.exchange(place, visits.len() - 1 - place);
        }
        visits.iter_mut().for_each(|visit| visit.entry = self.job.items.at(visit.item).reversed(visit.entry));
    }
}
