//! Or-opt for one item: it moves to the gap in its group where it adds least, and is entered there at its best.

use super::endpoints::Endpoints;
use super::model::{Item, Visit};
use super::sequence::Gap;
use crate::Energy;
use crate::random::{DefaultRng, below};
use crate::solvers::tour::Costs;
use crate::workspace::Cells;

/// An item looks this many places back and ahead. Further would serve loops that span much of a large drawing.
const REACH: usize = 256;
/// A gap is judged by at most this many of a loop's entries. The one that is chosen gets all.
const SAMPLED: u32 = 8;

/// An item that looks for a gap.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub item: Item,
    /// None of its ends lies further from the first.
    pub radius: Energy,
    /// It is judged by every `stride`th way into it, from way `first` on.
    first: u32,
    stride: u32,
}

impl<C: Costs> Endpoints<'_, C> {
    pub fn probe(&self, item: u32, rng: &mut DefaultRng) -> Probe {
        let item = self.job.items.at(item);
        let (stride, [pivot, _]) = (item.ways().div_ceil(SAMPLED), item.ends(0));
        let ends = (0..item.ways()).flat_map(|way| item.ends(item.entry(way)));
        let radius = ends.map(|point| self.leg(pivot, point)).max().unwrap_or(0);
        Probe { item, radius, first: below(rng, stride), stride }
    }

    /// What an item would add to the travel in a gap, if that is less than `limit`.
    #[inline(always)]
    pub fn added_below(&self, probe: &Probe, gap: Gap, limit: Energy) -> Option<Energy> {
        let across = self.across(gap);
        // By the triangle inequality, no vertex is nearer to either side of the gap than this.
        let nearest = self.through(gap, [probe.item.ends(0)[0]; 2]) - 2 * probe.radius;
        let added = || self.best_entry(&probe.item, gap, probe.first, probe.stride).0 - across;
        (nearest - across < limit).then(added).filter(|&added| added < limit)
    }

    /// The best of every `stride`th way into an item from way `first` on, and the travel across the gap with it.
    #[inline(always)]
    pub fn best_entry(&self, item: &Item, gap: Gap, first: u32, stride: u32) -> (Energy, u32) {
        let (mut best, mut way) = ((Energy::MAX, 0), first);
        while way < item.ways() {
            best = best.min((self.through(gap, item.ends(item.entry(way))), item.entry(way)));
            way += stride;
        }
        best
    }

    /// Enters the item at a `place` at its best, and returns the travel across its gap.
    pub fn enter_best(&self, visits: &mut [Visit], place: usize) -> Energy {
        let Visit { item, .. } = visits.at(place);
        let (travel, entry) = self.best_entry(&self.job.items.at(item), self.gap(visits, place..place + 1), 0, 1);
        visits.put(place, Visit { item, entry });
        travel
    }

    /// Moves the item at a `place` to the best other gap, if that adds at most `demon` to the travel.
    pub fn relocate(&self, visits: &mut [Visit], place: usize, demon: Energy, rng: &mut DefaultRng) -> bool {
        let index = visits.at(place).item;
        let detour = self.enter_best(visits, place) - self.across(self.gap(visits, place..place + 1));

        let probe = self.probe(index, rng);
        let group = self.places(self.group_of(index));
        let mut best = None;
        let mut least = detour + demon + 1;
        for target in group.start.max(place.saturating_sub(REACH))..=group.end.min(place + REACH) {
            if target == place || target == place + 1 {
                continue;
            }
            if let Some(added) = self.added_below(&probe, self.gap(visits, target..target), least) {
                least = added;
                best = Some(target);
            }
        }

        let Some(target) = best else { return false };
        let target = target - usize::from(target > place);
        shift(visits, place, target);
        self.enter_best(visits, target);
        true
    }

    /// Moves a random item to a random place in its group, and enters it in a random way.
    pub fn disturb(&self, visits: &mut [Visit], rng: &mut DefaultRng) {
        let place = below(rng, visits.len() as u32) as usize;
        let Visit { item, .. } = visits.at(place);
        let (described, group) = (self.job.items.at(item), self.places(self.group_of(item)));
        visits.put(place, Visit { item, entry: described.entry(below(rng, described.ways())) });
        shift(visits, place, group.start + below(rng, group.len() as u32) as usize);
    }
}

/// Takes a visit from one place to another.
fn shift(visits: &mut [Visit], from: usize, to: usize) {
    (from..to).for_each(|place| visits.exchange(place, place + 1));
    (to..from).rev().for_each(|place| visits.exchange(place, place + 1));
}
