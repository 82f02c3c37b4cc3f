//! What a job is, and how far the tool travels in it.

use crate::Error;
use crate::bookmark::Bookmark;
use crate::solvers::tour::costs::add_up;
use crate::solvers::tour::{City, Costs, MAX_CITIES};
use crate::workspace::{Cells, Plain};
use core::ops::Range;

// The kinds of item. They are the C constants, and never change.
const STROKE: u32 = 0;
const ONE_WAY: u32 = 1;
const LOOP: u32 = 2;

/// One piece of work. Its vertices are points that follow each other among the cities of the job's [`Costs`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Item {
    first: u32,
    count: u32,
    kind: u32,
    group: u32,
}

impl Item {
    const fn new(points: Range<u32>, kind: u32) -> Self {
        Self { first: points.start, count: points.end.saturating_sub(points.start), kind, group: 0 }
    }

    /// A hole at one point.
    pub const fn hole(point: u32) -> Self {
        Self { first: point, count: 1, kind: STROKE, group: 0 }
    }

    /// A stroke between the first and the last of `points`, which may be drawn either way.
    pub const fn stroke(points: Range<u32>) -> Self {
        Self::new(points, STROKE)
    }

    /// A stroke from the first to the last of `points`.
    pub const fn one_way(points: Range<u32>) -> Self {
        Self::new(points, ONE_WAY)
    }

    /// A closed loop, which is entered and left at any one of `points`.
    pub const fn closed(points: Range<u32>) -> Self {
        Self::new(points, LOOP)
    }

    /// The same item in a group, such as a tool or a pen. The default is zero.
    pub const fn in_group(self, group: u32) -> Self {
        Self { group, ..self }
    }

    /// Its group.
    pub const fn group(&self) -> u32 {
        self.group
    }

    /// The points at which it is entered and left, for this [`Visit::entry`].
    #[inline(always)]
    pub const fn ends(&self, entry: u32) -> [u32; 2] {
        let exit = if self.kind == LOOP { entry } else { self.count.wrapping_sub(entry).wrapping_sub(1) };
        [self.first.wrapping_add(entry), self.first.wrapping_add(exit)]
    }

    /// Whether it is left elsewhere than it is entered.
    pub(super) fn has_length(&self) -> bool {
        self.kind != LOOP && self.count > 1
    }

    pub(super) fn is_one_way(&self) -> bool {
        self.kind == ONE_WAY && self.count > 1
    }

    pub(super) fn is_reversible(&self) -> bool {
        self.kind == STROKE && self.count > 1
    }

    pub(super) fn is_loop(&self) -> bool {
        self.kind == LOOP && self.count > 1
    }

    /// In how many ways it can be entered.
    #[inline]
    pub(super) fn ways(&self) -> u32 {
        match self.kind {
            LOOP => self.count,
            STROKE => self.count.min(2),
            _ => 1,
        }
    }

    /// The entry of one of those.
    #[inline(always)]
    pub(super) fn entry(&self, way: u32) -> u32 {
        if self.kind == LOOP { way } else { way * (self.count - 1) }
    }

    /// The entry that goes the other way, where that is allowed.
    pub(super) fn reversed(&self, entry: u32) -> u32 {
        if self.kind == STROKE { self.count - 1 - entry } else { entry }
    }

    pub(super) fn allows(&self, entry: u32) -> bool {
        entry == 0 || entry == self.reversed(0) || self.kind == LOOP && entry < self.count
    }
}

/// One step of a job's order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Visit {
    /// An index into the job's items.
    pub item: u32,
    /// The vertex at which it is entered, counted from its first. A stroke is reversed unless this is zero.
    pub entry: u32,
}

#[allow(unsafe_code)]
// SAFETY: two 32-bit integers.
unsafe impl Plain for Visit {}

/// Items to put in order, so that the tool travels least between them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Job<'a> {
    /// Their groups never fall from one to the next, and are worked through in that order.
    pub items: &'a [Item],
    /// The point that the tool comes from. It need not belong to an item.
    pub start: Option<u32>,
    /// The point that it goes to at the end.
    pub end: Option<u32>,
    /// Rules, as pairs of indices into the items: the first is done at some time before the second.
    pub precedence: &'a [[u32; 2]],
}

impl<'a> Job<'a> {
    /// The most items in one job.
    pub const MAX_ITEMS: usize = MAX_CITIES / 2 - 2;

    /// A job with a free start and end.
    pub const fn new(items: &'a [Item]) -> Self {
        Self { items, start: None, end: None, precedence: &[] }
    }

    /// The items in the order given, each entered at its first vertex.
    pub fn as_given(&self) -> impl Iterator<Item = Visit> + Clone + use<> {
        (0..self.items.len() as u32).map(|item| Visit { item, entry: 0 })
    }

    /// The points at both ends of each move with the tool up.
    pub fn legs(&self, visits: impl IntoIterator<Item = Visit>) -> impl Iterator<Item = [u32; 2]> {
        let item = |visit: Visit| self.items.get(visit.item as usize).map(|item| item.ends(visit.entry));
        let mut at = self.start;
        let stops = visits.into_iter().filter_map(item).chain(self.end.map(|end| [end; 2]));
        stops.filter_map(move |[entry, exit]| Some([at.replace(exit)?, entry]))
    }

    /// The sum of those moves, in the caller's own units.
    ///
    /// # Errors
    /// The job does not suit the costs, or a visit names an item or an entry that does not exist.
    pub fn travel(
        &self,
        costs: &(impl Costs + ?Sized),
        visits: impl IntoIterator<Item = Visit, IntoIter: Clone>,
    ) -> Result<f64, Error> {
        self.check(costs.cities())?;
        let visits = visits.into_iter();
        let exists =
            |visit: Visit| (visit.item as usize) < self.items.len() && self.items.at(visit.item).allows(visit.entry);
        Error::Index.unless(visits.clone().all(exists))?;
        self.travel_in_parts(costs, visits, Bookmark::NONE)
    }

    /// The same for the `visits` of a search, which need no check.
    #[doc(hidden)]
    pub fn travel_in_parts(
        &self,
        costs: &(impl Costs + ?Sized),
        visits: impl Iterator<Item = Visit>,
        bookmark: Bookmark<'_>,
    ) -> Result<f64, Error> {
        add_up(costs, self.items.len() + 1, bookmark, |visit| {
            self.legs(visits).filter(|[from, to]| from != to).for_each(|[from, to]| visit(from as City, to as City));
        })
    }

    /// Checks the job against this many `points`.
    pub(super) fn check(&self, points: usize) -> Result<(), Error> {
        Error::TooLarge.unless(self.items.len() <= Self::MAX_ITEMS && points <= MAX_CITIES)?;
        let points = points as u32;
        Error::Index.unless(self.start.max(self.end).is_none_or(|point| point < points))?;

        for item in self.items {
            Error::Index.unless(item.count > 0 && item.first < points && item.count <= points - item.first)?;
            Error::OptionValue.unless(item.kind <= LOOP)?;
        }
        Ok(())
    }

    /// The items of each group.
    pub(super) fn groups(&self) -> impl Iterator<Item = &'a [Item]> + use<'a> {
        self.items.chunk_by(|a, b| a.group == b.group)
    }
}
