//! A k-d tree that is nothing but an order of the cities: each range has its median in the middle.

use super::{City, Costs, wide};
use crate::LEAN;
use crate::fixed::square;
use crate::workspace::Cells;
use core::ops::Range;

/// A range this short is scanned, not split.
const LEAF: usize = 6;
/// No tree is deeper, so the stack of a search always has room.
const MAX_DEPTH: usize = if LEAN { 14 } else { 22 };
/// A query stops once it has seen this many cities and has an answer, so that no layout of the
/// points, such as a line with empty sides, makes set-up quadratic.
const PATIENCE: u32 = 160;
/// While it builds the tree, firmware looks at this many cities in a unit of work.
const SORTED_AT_ONCE: u32 = 48;

/// A search for cities near one place.
pub(crate) trait Query {
    /// Considers `city`, at squared `distance`, in an `orthant` whose bit `k` means "above on axis `k`".
    fn offer(&mut self, city: City, distance: u64, orthant: usize);
    /// Whether a city at this squared `distance` could be of interest, in any of the `orthants` (a bit for each).
    fn reaches(&self, distance: u64, orthants: u8) -> bool;
    /// Whether the query may be cut short.
    fn has_answer(&self) -> bool;
}

/// Counts a city against what is `left` of a unit of work, and says whether that is spent. Only on firmware is it ever.
#[inline(always)]
fn is_spent(left: &mut u32) -> bool {
    *left = left.wrapping_sub(1);
    LEAN && *left == 0
}

/// A query that sees only the cities that it `admits`.
struct Admitted<'a, Q, F> {
    query: &'a mut Q,
    admits: F,
}

impl<Q: Query, F: Fn(City) -> bool> Query for Admitted<'_, Q, F> {
    #[inline(always)]
    fn offer(&mut self, city: City, distance: u64, orthant: usize) {
        if (self.admits)(city) {
            self.query.offer(city, distance, orthant);
        }
    }

    #[inline(always)]
    fn reaches(&self, distance: u64, orthants: u8) -> bool {
        self.query.reaches(distance, orthants)
    }

    #[inline(always)]
    fn has_answer(&self) -> bool {
        self.query.has_answer()
    }
}

/// The search for the median of a range, which lies from `low` to before `high`.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    low: u32,
    middle: u32,
    high: u32,
    /// How far a pass has come from either side. The first pass only finds the box around the range, and has no `right`.
    left: u32,
    right: u32,
    /// Chooses the pivots.
    scramble: u32,
    least: [i32; 3],
    most: [i32; 3],
}

impl Selection {
    /// There is none for a leaf.
    #[inline(always)]
    pub fn of(range: Range<usize>) -> Option<Self> {
        let (low, high) = (range.start as u32, range.end as u32);
        let (least, most) = ([i32::MAX; 3], [i32::MIN; 3]);
        (range.len() > LEAF).then_some(Self {
            low,
            middle: (low + high) / 2,
            high,
            left: low,
            right: 0,
            scramble: high,
            least,
            most,
        })
    }

    fn widest_axis(&self) -> u8 {
        let (mut widest, mut greatest) = (0, 0);
        for axis in 0..3usize {
            let width = self.most.at(axis).wrapping_sub(self.least.at(axis)) as u32;
            if width > greatest {
                widest = axis as u8;
                greatest = width;
            }
        }
        widest
    }
}

/// One side of a split, and the city that it was split at.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Cell {
    /// No city in the cell is nearer than this.
    gap: u32,
    low: City,
    high: City,
    middle: City,
    /// A bit for each orthant that it lies in, and [`LEVEL`].
    orthants: City,
}

/// A split on z passed through the origin to make the cell. Where most cities lie on one level, such a split parts them at
/// random, so the cell is as likely to hold neighbours as those before it.
const LEVEL: City = 1 << 8;

/// How far a search of the tree has come.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Traversal {
    origin: [i32; 3],
    seen: u32,
    /// The indices that are left to offer: those from `next` to before `high`, and then the `middle`.
    next: u32,
    high: u32,
    middle: u32,
    /// The first `depth` cells are left to look at.
    depth: u32,
    cells: [Cell; MAX_DEPTH],
}

impl Traversal {
    /// Whether the last search has ended, if there was one.
    pub fn is_over(&self) -> bool {
        self.high | self.depth == 0
    }

    /// Forgets any search.
    pub fn end(&mut self) {
        (self.high, self.depth) = (0, 0);
    }

    #[inline(always)]
    fn push(&mut self, cell: Cell) {
        self.cells.put(self.depth, cell);
        self.depth += 1;
    }
}

pub(crate) struct KdTree<'a, C> {
    pub costs: &'a C,
    pub cities: &'a mut [City],
    /// The splitting axis of the range whose middle is at each index.
    pub axes: &'a mut [u8],
    /// The position of the city at each index, where there is memory to spare. A scan then reads memory in order.
    pub places: &'a mut [[i32; 3]],
}

impl<C: Costs> KdTree<'_, C> {
    #[inline(always)]
    fn place(&self, index: usize) -> [i32; 3] {
        match self.places.get(index).filter(|_| !LEAN) {
            Some(&place) => place,
            None => self.position(self.cities.at(index)),
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn position(&self, city: City) -> [i32; 3] {
        self.costs.position(city).unwrap_or_default()
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn coordinate(&self, index: usize, axis: usize) -> i32 {
        self.place(index).at(axis)
    }

    /// Whether the cities at two indices are on one spot.
    pub fn coincide(&self, a: usize, b: usize) -> bool {
        (0..3).all(|axis| self.coordinate(a, axis) == self.coordinate(b, axis))
    }

    /// Notes the positions of the cities, before the first split.
    #[inline(always)]
    pub fn locate(&mut self) {
        for (place, &city) in self.places.iter_mut().zip(&*self.cities).filter(|_| !LEAN) {
            *place = self.costs.position(city).unwrap_or_default();
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn exchange(&mut self, a: usize, b: usize) {
        self.cities.exchange(a, b);
        if !LEAN && !self.places.is_empty() {
            self.places.exchange(a, b);
        }
    }

    /// Splits the [range](Self::range) that is node `node`. Returns false once that is past the last level.
    pub fn split(&mut self, node: u32) -> bool {
        let Some(range) = self.range(node) else { return false };
        if let Some(mut selection) = Selection::of(range) {
            while !self.partition(&mut selection) {}
        }
        true
    }

    /// The range that is node `node` in breadth-first order from 1; `None` past the last level that is split.
    #[inline(always)]
    pub fn range(&self, node: u32) -> Option<Range<usize>> {
        let (mut low, mut high) = (0, self.cities.len());
        let mut level_bit = 1;
        while level_bit <= node >> 1 {
            level_bit <<= 1;
        }
        let mut widest = high;
        while level_bit > 1 {
            (level_bit, widest) = (level_bit >> 1, widest / 2);
            let middle = (low + high) / 2;
            (low, high) = if node & level_bit == 0 { (low, middle) } else { ((middle + 1).min(high), high) };
        }
        (widest > LEAF).then_some(low..high)
    }

    /// One pass towards the median of a range, or on firmware a part of one. Says whether the median is in its place.
    pub fn partition(&mut self, selection: &mut Selection) -> bool {
        if selection.right != 0 {
            let Some(settled) = self.part(selection) else { return false };
            if settled <= selection.middle {
                selection.low = settled + 1;
            }
            if settled >= selection.middle {
                selection.high = settled;
            }
        } else if self.enclose(selection) {
            self.axes.put(selection.middle, selection.widest_axis());
        } else {
            return false;
        }

        let Selection { low, high, .. } = *selection;
        if high <= low + 1 {
            return true;
        }
        selection.scramble = selection.scramble.wrapping_mul(0x2c1b_3c6d).wrapping_add(1);
        let chosen = low + ((u64::from(selection.scramble) * u64::from(high - low)) >> 32) as u32;
        self.exchange(low as usize, chosen as usize);
        (selection.left, selection.right) = (low, high);
        false
    }

    /// Widens the box around the range, and says whether it holds all.
    #[inline(always)]
    fn enclose(&self, selection: &mut Selection) -> bool {
        let mut budget = SORTED_AT_ONCE;
        while selection.left < selection.high && !is_spent(&mut budget) {
            let place = self.place(selection.left as usize);
            for axis in 0..3usize {
                selection.least.update(axis, |value| value.min(place.at(axis)));
                selection.most.update(axis, |value| value.max(place.at(axis)));
            }
            selection.left += 1;
        }
        selection.left == selection.high
    }

    /// Hoare's partition around the first city of the range, which gives the place that this ends up in. Equal keys stop
    /// both scans, so coincident points split evenly.
    #[inline(always)]
    fn part(&mut self, selection: &mut Selection) -> Option<u32> {
        let (low, high, axis) =
            (selection.low as usize, selection.high as usize, self.axes.at(selection.middle).into());
        let (mut left, mut right) = (selection.left as usize, selection.right as usize);
        let (pivot, mut budget) = (self.coordinate(low, axis), SORTED_AT_ONCE / 2);
        'scans: while !is_spent(&mut budget) {
            if left + 1 < high && self.coordinate(left + 1, axis) < pivot {
                left += 1;
                continue;
            }
            while right - 1 > low && self.coordinate(right - 1, axis) > pivot {
                right -= 1;
                if is_spent(&mut budget) {
                    break 'scans;
                }
            }
            (left, right) = (left + 1, right - 1);
            let have_met = left >= right;
            self.exchange(if have_met { low } else { left }, right);
            if have_met {
                return Some(right as u32);
            }
        }
        (selection.left, selection.right) = (left as u32, right as u32);
        None
    }

    /// Offers `query` the cities near `origin` that it `admits`, nearer ranges first, and says whether that is over. Firmware
    /// pauses after a `budget` of cities, and the next call goes on with the same `traversal`.
    #[inline(always)]
    pub fn search(
        &self,
        traversal: &mut Traversal,
        origin: City,
        budget: u32,
        query: &mut impl Query,
        admits: impl Fn(City) -> bool,
    ) -> bool {
        let query = &mut Admitted { query, admits };
        // On firmware one copy of the code serves every query.
        if LEAN {
            self.visit(traversal, origin, budget, query as &mut dyn Query)
        } else {
            self.visit(traversal, origin, budget, query)
        }
    }

    fn visit(
        &self,
        traversal: &mut Traversal,
        origin: City,
        mut budget: u32,
        query: &mut (impl Query + ?Sized),
    ) -> bool {
        if traversal.is_over() {
            let high = self.cities.len() as City;
            (traversal.origin, traversal.seen, traversal.next, traversal.depth) = (self.position(origin), 0, 1, 1);
            traversal.cells[0] = Cell { gap: 0, low: 0, high, middle: high, orthants: 0xff };
        }
        loop {
            let Traversal { next, high, middle, .. } = *traversal;
            // The first cell has no middle.
            for index in next..high + u32::from((middle as usize) < self.cities.len()) {
                if is_spent(&mut budget) {
                    traversal.next = index;
                    return false;
                }
                self.offer(if index < high { index } else { middle } as usize, &traversal.origin, query);
                traversal.seen += 1;
            }
            (traversal.next, traversal.high) = (1, 0);

            let Some(&cell) = traversal.cells.get(traversal.depth.wrapping_sub(1) as usize) else { return true };
            traversal.depth -= 1;
            if cell.orthants >= LEVEL {
                traversal.seen = 0;
            }
            if (traversal.seen < PATIENCE || !query.has_answer())
                && query.reaches(square(cell.gap), cell.orthants as u8)
            {
                self.enter(traversal, cell);
            }
        }
    }

    /// Goes down to the leaf of a `cell` that is on the origin's side of each split. The other sides are left for later.
    #[inline(always)]
    fn enter(&self, traversal: &mut Traversal, cell: Cell) {
        /// The orthants that are above the origin on each axis.
        const ABOVE: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];
        let (mut low, mut high) = (cell.low as usize, cell.high as usize);
        while high - low > LEAF {
            let middle = (low + high) / 2;
            let axis = usize::from(self.axes.at(middle)).min(2);
            let (split, own) = (self.coordinate(middle, axis), traversal.origin.at(axis));
            let gap = split.abs_diff(own).max(cell.gap);
            let (far_low, far_high, side);
            (far_low, far_high, side, low, high) = if split > own {
                (middle + 1, high, ABOVE.at(axis), low, middle)
            } else {
                (low, middle, !ABOVE.at(axis), middle + 1, high)
            };
            let [low, high, middle] = [far_low as City, far_high as City, middle as City];
            traversal.seen += 1;
            let orthants = cell.orthants & City::from(side) | if axis == 2 && gap == 0 { LEVEL } else { 0 };
            traversal.push(Cell { gap, low, high, middle, orthants });
        }
        (traversal.next, traversal.high, traversal.middle) = (low as u32, high as u32, wide(cell.middle));
    }

    #[inline(always)]
    fn offer(&self, index: usize, origin: &[i32; 3], query: &mut (impl Query + ?Sized)) {
        let place = self.place(index);
        let (mut distance, mut orthant) = (0, 0);
        for axis in 0..3usize {
            distance += square(place.at(axis).abs_diff(origin.at(axis)).min(1 << 30));
            orthant |= usize::from(place.at(axis) > origin.at(axis)) << axis;
        }
        // Each half-axis belongs to a different quadrant, so that a row of points fills two
        // opposite ones and leaves a view to either side.
        let on_axis =
            [(place[0] == origin[0]) & (place[1] < origin[1]), (place[1] == origin[1]) & (place[0] > origin[0])];
        let sector = orthant | usize::from(on_axis[0]) | usize::from(on_axis[1]) << 1;
        query.offer(self.cities.at(index), distance, sector);
    }
}
