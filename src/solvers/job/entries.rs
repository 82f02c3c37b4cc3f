//! The best entries for a given order: a shortest path through a few ways into each item, as Viterbi's algorithm finds it.
//!
//! Unlike a change of one entry at a time, it can move the seams of many nested loops together.

use super::endpoints::Endpoints;
use super::model::{Item, Visit};
use crate::Energy;
use crate::solvers::tour::Costs;
use crate::workspace::{Cells, Workspace, words};

/// The most ways into one item that a pass compares. The work grows with its square.
const WAYS: u32 = 16;
/// The bits that name one of them.
const WAY_BITS: u32 = 4;

pub(super) struct Entries<'a> {
    /// The least travel up to each way into the last item so far.
    travels: [Energy; WAYS as usize],
    /// For each place, the way into the item before that each of its own ways follows best.
    choices: &'a mut [u64],
}

/// The entry of a way that a pass compares. Those of a large loop lie round its present entry, and each step of `zoom`
/// halves their spacing.
#[inline(always)]
fn entry(item: &Item, visit: Visit, way: u32, zoom: u32) -> u32 {
    let ways = item.ways();
    if ways <= WAYS {
        return item.entry(way);
    }
    let spacing = ((ways / WAYS) >> zoom).max(1);
    let vertex = visit.entry + way * spacing + ways - WAYS / 2 * spacing;
    vertex - ways * (u32::from(vertex >= ways) + u32::from(vertex >= 2 * ways))
}

impl<'a> Entries<'a> {
    pub const fn words(items: usize) -> usize {
        words::<u64>(items)
    }

    #[inline(always)]
    pub fn new(items: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { travels: [0; WAYS as usize], choices: workspace.take(items) }
    }

    /// Takes a pass on to the item at `place`. Past the last item, it enters all in the best ways.
    #[inline(never)]
    pub fn extend<C: Costs>(&mut self, endpoints: &Endpoints<'_, C>, visits: &mut [Visit], place: usize, zoom: u32) {
        let before = visits.get(place.wrapping_sub(1)).map(|&visit| (endpoints.job.items.at(visit.item), visit));
        let mut exits = [0; WAYS as usize];
        let count = before.map_or(0, |(item, _)| item.ways().min(WAYS));
        if let Some((item, visit)) = before {
            (0..count).for_each(|way| exits.put(way, item.ends(entry(&item, visit, way, zoom))[1]));
        }
        let reached = self.travels;
        let best_way_to = |point: Option<u32>| {
            if count == 0 {
                return (endpoints.across([endpoints.job.start, point]), 0);
            }
            let mut best = (Energy::MAX, 0);
            for way in 0..count {
                best = best.min((reached.at(way) + endpoints.across([Some(exits.at(way)), point]), way));
            }
            best
        };

        let Some(&visit) = visits.get(place) else {
            let (_, mut way) = best_way_to(endpoints.job.end);
            for (visit, choices) in visits.iter_mut().zip(&*self.choices).rev() {
                visit.entry = entry(&endpoints.job.items.at(visit.item), *visit, way, zoom);
                way = (choices >> (way * WAY_BITS)) as u32 % WAYS;
            }
            return;
        };
        let (item, mut choices) = (endpoints.job.items.at(visit.item), 0);
        for way in 0..item.ways().min(WAYS) {
            let (travel, choice) = best_way_to(Some(item.ends(entry(&item, visit, way, zoom))[0]));
            self.travels.put(way, travel);
            choices |= u64::from(choice) << (way * WAY_BITS);
        }
        self.choices.put(place, choices);
    }
}
