//! A k-d tree that is nothing but an order of the cities: each range has its median in the middle.

use super::{City, Costs};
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

/// A search for cities near one place.
pub(crate) trait Query {
    /// Considers `city`, at squared `distance`, in an `orthant` whose bit `k` means "above on axis `k`".
    fn offer(&mut self, city: City, distance: u64, orthant: usize);
    /// Whether a city at this squared `distance` could be of interest, in any of the `orthants` (a bit for each).
    fn reaches(&self, distance: u64, orthants: u8) -> bool;
    /// Whether the query may be cut short.
    fn has_answer(&self) -> bool;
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
    low: City,
    middle: City,
    high: City,
    /// Chooses the pivots.
    scramble: u32,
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
        if let Some(mut selection) = self.begin_split(range) {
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

    /// Chooses the axis of a range, unless it is a leaf.
    #[inline(always)]
    pub fn begin_split(&mut self, Range { start: low, end: high }: Range<usize>) -> Option<Selection> {
        if high - low <= LEAF {
            return None;
        }
        let middle = (low + high) / 2;
        let axis = self.widest_axis(low, high);
        self.axes.put(middle, axis as u8);
        Some(Selection { low: low as City, middle: middle as City, high: high as City, scramble: high as u32 })
    }

    fn widest_axis(&self, low: usize, high: usize) -> usize {
        let (mut least, mut most) = ([i32::MAX; 3], [i32::MIN; 3]);
        for index in low..high {
            let place = self.place(index);
            for axis in 0..3usize {
                least.update(axis, |value| value.min(place.at(axis)));
                most.update(axis, |value| value.max(place.at(axis)));
            }
        }
        let (mut widest, mut greatest) = (0, 0);
        for axis in 0..3usize {
            let width = most.at(axis).wrapping_sub(least.at(axis)) as u32;
            if width > greatest {
                widest = axis;
                greatest = width;
            }
        }
        widest
    }

    /// One pass of Hoare's selection, which says whether the median is in its place. Equal keys stop both scans, so
    /// coincident points split evenly.
    pub fn partition(&mut self, selection: &mut Selection) -> bool {
        let (low, high) = (selection.low as usize, selection.high as usize);
        let axis = usize::from(self.axes.at(selection.middle));
        selection.scramble = selection.scramble.wrapping_mul(0x2c1b_3c6d).wrapping_add(1);
        let chosen = low + ((u64::from(selection.scramble) * (high - low) as u64) >> 32) as usize;
        self.exchange(low, chosen);

        let pivot = self.coordinate(low, axis);
        let (mut left, mut right) = (low, high);
        loop {
            left += 1;
            while left < high && self.coordinate(left, axis) < pivot {
                left += 1;
            }
            right -= 1;
            while right > low && self.coordinate(right, axis) > pivot {
                right -= 1;
            }
            if left >= right {
                break;
            }
            self.exchange(left, right);
        }
        self.exchange(low, right);

        let settled = right as City;
        if settled <= selection.middle {
            selection.low = settled + 1;
        }
        if settled >= selection.middle {
            selection.high = settled;
        }
        selection.high <= selection.low + 1
    }

    /// Offers `query` the cities near `origin` that it `admits`, nearer ranges first.
    #[inline(always)]
    pub fn search(&self, origin: City, query: &mut impl Query, admits: impl Fn(City) -> bool) {
        let query = &mut Admitted { query, admits };
        // On firmware one copy of the code serves every query.
        if LEAN { self.visit(origin, query as &mut dyn Query) } else { self.visit(origin, query) }
    }

    fn visit(&self, origin: City, query: &mut (impl Query + ?Sized)) {
        /// The orthants that are above the origin on each axis.
        const ABOVE: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];
        /// One side of a split, and the city that it was split at.
        struct Cell {
            low: City,
            high: City,
            middle: City,
            /// No city in the cell is nearer than this.
            gap: u32,
            orthants: u8,
            /// Whether a split on z passed through the origin to make it. Where most cities lie on one level, such
            /// a split parts them at random, so the cell is as likely to hold neighbours as those before it.
            is_level: bool,
        }
        let origin = self.position(origin);
        let mut stack = heapless::Vec::<Cell, MAX_DEPTH>::new();
        let high = self.cities.len() as City;
        let _ = stack.push(Cell { low: 0, high, middle: high, gap: 0, orthants: 0xff, is_level: false });
        let mut seen = 0;
        while let Some(cell) = stack.pop() {
            if cell.is_level {
                seen = 0;
            }
            if seen >= PATIENCE && query.has_answer() || !query.reaches(square(cell.gap), cell.orthants) {
                continue;
            }
            let (mut low, mut high) = (cell.low as usize, cell.high as usize);
            while high - low > LEAF {
                let middle = (low + high) / 2;
                let axis = usize::from(self.axes.at(middle)).min(2);
                let (split, own) = (self.coordinate(middle, axis), origin.at(axis));
                let gap = split.abs_diff(own).max(cell.gap);
                let (far_low, far_high, side);
                (far_low, far_high, side, low, high) = if split > own {
                    (middle + 1, high, ABOVE.at(axis), low, middle)
                } else {
                    (low, middle, !ABOVE.at(axis), middle + 1, high)
                };
                let [low, high, middle] = [far_low as City, far_high as City, middle as City];
                let is_level = axis == 2 && gap == 0;
                seen += 1;
                let _ = stack.push(Cell { low, high, middle, gap, orthants: cell.orthants & side, is_level });
            }

            // The first cell has no middle.
            let end = high + usize::from((cell.middle as usize) < self.cities.len());
            for index in (low..end).map(|index| if index < high { index } else { cell.middle as usize }) {
                let place = self.place(index);
                let (mut distance, mut orthant) = (0, 0);
                for axis in 0..3usize {
                    distance += square(place.at(axis).abs_diff(origin.at(axis)).min(1 << 30));
                    orthant |= usize::from(place.at(axis) > origin.at(axis)) << axis;
                }
                // Each half-axis belongs to a different quadrant, so that a row of points fills two
                // opposite ones and leaves a view to either side.
                let on_axis = [
                    (place[0] == origin[0]) & (place[1] < origin[1]),
                    (place[1] == origin[1]) & (place[0] > origin[0]),
                ];
                let sector = orthant | usize::from(on_axis[0]) | usize::from(on_axis[1]) << 1;
                query.offer(self.cities.at(index), distance, sector);
                seen += 1;
            }
        }
    }
}
