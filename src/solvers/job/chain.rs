//! An order of a job's items as a linked list, in which it takes no walk to tell which of two comes first.

use super::model::{Job, Visit};
use super::sequence::Gap;
use crate::workspace::{Cells, Plain, Workspace, recast, words};

/// Ranks begin two to this power apart. A new link takes the middle of those beside it.
const RANK_BITS: u32 = 40;
/// The ends of the job, where they are free.
const ANYWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Link {
    /// It rises along the chain.
    pub rank: u64,
    pub before: u32,
    pub after: u32,
    /// The points at which the item is entered and left.
    pub ends: [u32; 2],
}

#[allow(unsafe_code)]
// SAFETY: a 64-bit integer and four of 32 bits.
unsafe impl Plain for Link {}

/// A link for each item, and a last one, the *head*, that stands for both the start and the end. Its rank is zero.
pub(super) struct Chain<'a> {
    links: &'a mut [Link],
}

impl<'a> Chain<'a> {
    pub const fn words(items: usize) -> usize {
        words::<Link>(items.saturating_add(1))
    }

    pub fn new(items: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { links: workspace.take(items + 1) }
    }

    pub fn head(&self) -> u32 {
        self.links.len() as u32 - 1
    }

    #[inline(always)]
    pub fn link(&self, item: u32) -> Link {
        self.links.at(item)
    }

    pub fn load(&mut self, job: &Job<'_>, visits: &[Visit]) {
        let (head, ends) = (self.head(), [job.end, job.start].map(|point| point.unwrap_or(ANYWHERE)));
        self.links.put(head, Link { rank: 0, before: head, after: head, ends });
        for (visit, place) in visits.iter().zip(1u64..) {
            let (before, ends) = (self.link(head).before, job.items.at(visit.item).ends(visit.entry));
            self.attach(visit.item, Link { rank: place << RANK_BITS, before, after: head, ends });
        }
    }

    pub fn store(&self, job: &Job<'_>, visits: &mut [Visit]) {
        let mut item = self.head();
        for visit in visits {
            item = self.link(item).after;
            *visit = Visit { item, entry: self.link(item).ends[0] - job.items.at(item).ends(0)[0] };
        }
    }

    /// Its memory as room for a sequence. It must be loaded anew after that.
    pub fn as_scratch(&mut self) -> &mut [Visit] {
        let items = self.head() as usize;
        recast::<Link, Visit>(self.links).part_mut(0, items)
    }

    /// The gap between two links.
    #[inline(always)]
    pub fn gap(&self, before: u32, after: u32) -> Gap {
        [self.link(before).ends[1], self.link(after).ends[0]].map(|point| (point != ANYWHERE).then_some(point))
    }

    /// The rank for an item that is to follow `before`, if one is left there.
    #[inline(always)]
    pub fn rank_after(&self, before: u32) -> Option<u64> {
        let Link { rank, after, .. } = self.link(before);
        let room = if after == self.head() { 1 << RANK_BITS } else { self.link(after).rank - rank };
        rank.checked_add(room / 2).filter(|_| room > 1)
    }

    /// Puts an item between the two that its `link` names, which are neighbours.
    #[inline(always)]
    pub fn attach(&mut self, item: u32, link: Link) {
        self.links.put(item, link);
        self.join(link.before, item);
        self.join(item, link.after);
    }

    #[inline(always)]
    pub fn detach(&mut self, item: u32) {
        let link = self.link(item);
        self.join(link.before, link.after);
        self.links.put(item, Link { after: item, ..link });
    }

    #[inline(always)]
    pub fn holds(&self, item: u32) -> bool {
        self.link(item).after != item
    }

    #[inline(always)]
    fn join(&mut self, before: u32, after: u32) {
        self.links.update(before, |link| Link { after, ..link });
        self.links.update(after, |link| Link { before, ..link });
    }
}
