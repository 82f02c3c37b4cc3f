//! The nearest stops to each stop, from a k-d tree or by a scan of a table. As Vidal and others (2013) proposed, two stops
//! are further apart the less their windows suit each other.

use super::legs::{Gauge, Way};
use super::needs::{Needs, Stop};
use super::shape::Shape;
use super::span::Span;
use crate::LEAN;
use crate::fixed::Spread;
use crate::solvers::tour::kdtree::{KdTree, Query, Selection, Traversal};
use crate::solvers::tour::{City, wide};
use crate::workspace::{Cells, Workspace, words};

/// More would find a cheap leg a little more often, and make every insertion slower.
const MOST: usize = 20;
/// The spacing is the distance to the neighbour of this rank, or the last before it that can be reached.
const TYPICAL: usize = 10;
/// Between two stops' windows, a wait that cannot be avoided counts as this share of as long a trip, and lateness in full.
const WAITING: f64 = 0.05;
/// Firmware looks at fewer stops than this in a unit of work. Each takes a few operations on doubles.
const SEEN_AT_ONCE: u32 = 4;

/// The nearest so far, in order.
#[derive(Default)]
struct Nearest {
    cities: [City; MOST],
    distances: [u64; MOST],
    count: usize,
}

/// The search for so many of those.
struct Wanted<'n, F> {
    nearest: &'n mut Nearest,
    count: usize,
    /// Stretches the distance to a stop that does not suit in time.
    stretch: F,
}

impl<F: Fn(City, u64) -> u64> Query for Wanted<'_, F> {
    fn offer(&mut self, city: City, distance: u64, _orthant: usize) {
        let distance = if self.reaches(distance, 0) { (self.stretch)(city, distance) } else { distance };
        if !self.reaches(distance, 0) {
            return;
        }
        let Nearest { cities, distances, count } = self.nearest;
        *count = self.count.min(*count + 1);
        let mut at = *count - 1;
        while at > 0 && distances.at(at - 1) > distance {
            distances.exchange(at, at - 1);
            cities.exchange(at, at - 1);
            at -= 1;
        }
        distances.put(at, distance);
        cities.put(at, city);
    }

    fn reaches(&self, distance: u64, _orthants: u8) -> bool {
        !self.has_answer() || distance < self.nearest.distances.at(self.count - 1)
    }

    fn has_answer(&self) -> bool {
        self.nearest.count == self.count
    }
}

pub(super) struct Neighbours<'a> {
    /// The stops. Once the tree is built, those that are near in this order are mostly near on the map.
    pub order: &'a mut [City],
    axes: &'a mut [u8],
    /// A row of `width` for each place.
    stops: &'a mut [City],
    width: usize,
    /// The distance from each stop that is listed to a typical neighbour.
    pub spacing: Spread,
    /// The split of the tree that is under way.
    selection: Option<Selection>,
    /// The listing that is under way: in the tree, or else after so many stops of a table.
    nearest: Nearest,
    traversal: Traversal,
    scanned: usize,
}

/// How badly one call is followed by another, as a time.
fn mismatch(first: &Span, travel: i64, second: &Span) -> f64 {
    let wait = second.earliest_end - second.busy - (first.latest_start + first.busy + travel);
    let lateness = first.earliest_end + travel - second.latest_start;
    wait.max(0) as f64 * WAITING + lateness.max(0) as f64
}

const fn entries(shape: &Shape) -> usize {
    shape.places * if shape.places < MOST { shape.places } else { MOST }
}

impl<'a> Neighbours<'a> {
    pub const fn words(shape: &Shape) -> usize {
        let lists = words::<City>(entries(shape));
        words::<City>(shape.places) + words::<u8>(shape.places) + lists
    }

    #[inline(always)]
    pub fn new(shape: &Shape, workspace: &mut Workspace<'a>) -> Self {
        Self {
            order: workspace.take(shape.places),
            axes: workspace.take(shape.places),
            stops: workspace.take(entries(shape)),
            width: 0,
            spacing: Spread::EMPTY,
            selection: None,
            nearest: Nearest::default(),
            traversal: Traversal::default(),
            scanned: 0,
        }
    }

    /// Finds the stops, once the needs are read.
    pub fn gather(&mut self, needs: &Needs<'_>) {
        let mut count = 0;
        for (place, _) in (0..).zip(&*needs.stops).filter(|(_, stop)| stop.role != Stop::DEPOT) {
            self.order.put(count, place);
            count += 1;
        }
        self.order = core::mem::take(&mut self.order).part_mut(0, count);
        self.width = MOST.min(count.saturating_sub(1));
    }

    /// Does a pass towards the split of a node of the tree, counted from 1. Gives the node to go on with, if one is left.
    pub fn split(&mut self, gauge: &Gauge<'_>, node: u32) -> Option<u32> {
        let mut tree = KdTree { costs: &gauge.fleet.distances, cities: self.order, axes: self.axes, places: &mut [] };
        match &mut self.selection {
            None => self.selection = Selection::of(tree.range(node).filter(|_| gauge.fleet.has_points())?),
            Some(selection) => {
                if tree.partition(selection) {
                    self.selection = None;
                }
            }
        }
        Some(node + u32::from(self.selection.is_none()))
    }

    /// Lists the neighbours of a stop, and says whether it has. Firmware needs more calls for that.
    #[inline(never)]
    pub fn list(&mut self, gauge: &Gauge<'_>, needs: &Needs<'_>, stop: u32) -> bool {
        let has_points = gauge.fleet.has_points();
        let stretch = |other: City, distance: u64| {
            let Some(own) = needs.calls.get(stop as usize) else { return distance };
            let travel = gauge.leg(stop, wide(other), Way::Out).travel;
            let other = needs.calls.at(other);
            let factor =
                1.0 + libm::fmin(mismatch(own, travel, &other), mismatch(&other, travel, own)) / (travel + 1) as f64;
            // The tree's distances are squared.
            ((distance as f64 * factor * if has_points { factor } else { 1.0 }) as u64).min(u64::MAX - 1)
        };
        let mut wanted = Wanted { nearest: &mut self.nearest, count: self.width, stretch };
        let distance = |other: City| {
            let way = |way| gauge.leg(stop, wide(other), way).distance;
            if gauge.is_symmetric { way(Way::Out) } else { way(Way::Out).min(way(Way::In)) }
        };
        if self.width == 0 {
            return true;
        } else if has_points {
            let tree = KdTree { costs: &gauge.fleet.distances, cities: self.order, axes: self.axes, places: &mut [] };
            if !tree.search(&mut self.traversal, stop as City, SEEN_AT_ONCE, &mut wanted, |other| wide(other) != stop) {
                return false;
            }
        } else {
            for &other in
                self.order.iter().skip(self.scanned).take(if LEAN { SEEN_AT_ONCE as usize / 2 } else { usize::MAX })
            {
                self.scanned += 1;
                if wide(other) != stop {
                    wanted.offer(other, distance(other) as u64, 0);
                }
            }
            if self.scanned < self.order.len() {
                return false;
            }
        }

        let nearest = &mut self.nearest;
        (nearest.count, self.scanned) = (0, 0);
        let first = stop as usize * self.width;
        self.stops.part_mut(first, first + self.width).copy_from(&nearest.cities);
        let mut typical = nearest.cities.iter().take(self.width.min(TYPICAL)).rev().map(|&other| distance(other));
        self.spacing =
            self.spacing.with(typical.find(|&distance| distance < gauge.units.longest_leg()).unwrap_or(0) as u64);
        true
    }

    #[inline(always)]
    pub fn of(&self, stop: u32) -> &[City] {
        self.stops.part(stop as usize * self.width, (stop as usize + 1) * self.width)
    }
}
