//! Partition crossover: the best of two tours, taken difference by difference.
//!
//! Cut the first tour at each edge that the second lacks. Each cut leaves two *ends*, which either
//! tour's edges pair up. Following the two pairings by turns splits the ends into alternating cycles,
//! and each cycle can change sides on its own, if the result is still one tour.
//!
//! ```text
//! first    0 | 3  2  1 | 4  5  6  7  8  9        two cuts, and so four ends: 0, 3, 1 and 4
//! second   0  1  2  3  4  5  6  8  7  9          pairs them as 0 1 and 3 4, which is one cycle
//! ```

mod choice;

use super::{City, Costs, MAX_CITIES, Route, route::check_permutation, wide};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error};

const VACANT: u32 = u32::MAX;

/// Partition crossover, which takes from one route whatever makes another shorter.
pub struct Crossover<'a> {
    /// The two routes as closed tours. An open one has one more city, which costs nothing to reach.
    tours: [&'a mut [City]; 2],
    successors: [&'a mut [City]; 2],
    /// The slots of the first tour after which it is cut. End `2k` is before cut `k`, and `2k + 1` after it.
    cuts: &'a mut [u32],
    ends: usize,
    /// For each end, the one that the second tour joins it to.
    rivals: &'a mut [u32],
    /// For each end, its cycle. Before that, for each city, its two ends.
    cycles: &'a mut [u32],
    /// For each end, its place in a walk round the child from end 0.
    ranks: &'a mut [u32],
    /// For each cycle, one of its ends, what the second tour's edges save, and whether they are taken.
    firsts: &'a mut [u32],
    gains: &'a mut [Energy],
    taken: &'a mut [u8],
}

impl<'a> Crossover<'a> {
    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        let slots = cities.saturating_add(1);
        let cycles = words::<u32>(slots / 2) + words::<Energy>(slots / 2) + words::<u8>(slots / 2);
        4 * words::<City>(slots) + words::<u32>(slots) + 3 * words::<[u32; 2]>(slots) + cycles
    }

    /// Improves `order` with parts of `other`, and returns how much shorter it has become. Both follow
    /// `route`, and so does the result, though a closed one may start elsewhere.
    ///
    /// # Errors
    /// One of the two does not visit each city once, or the workspace is short.
    pub fn improve(
        costs: &impl Costs,
        route: &Route<'_>,
        order: &mut [City],
        other: &[City],
        workspace: &'a mut [u64],
    ) -> Result<Energy, Error> {
        let cities = costs.cities();
        let depot = cities as City;
        let is_directed = route.directed || !costs.symmetric();
        let mut crossover = Self::new(cities, route.open, [order, other], workspace)?;
        if cities < 4 {
            return Ok(0);
        }

        crossover.cut(is_directed);
        crossover.pair(is_directed);
        let cycles = crossover.find_cycles(|a, b| if a.max(b) == depot { 0 } else { costs.wide_cost(a, b) });
        let gain = crossover.choose(cycles);
        if gain == 0 {
            return Ok(0);
        }

        // An open route starts after the depot, and keeps the end that it must start from.
        let child = crossover.write_child();
        let first = child.iter().position(|&city| city == depot).map_or(0, |slot| slot + 1);
        let rotated = child.iter().skip(first).chain(child.iter().take(first));
        order.iter_mut().zip(rotated).for_each(|(place, &city)| *place = city);
        let is_backwards = route.start.is_some_and(|start| order.last() == Some(&start))
            || route.end.is_some_and(|end| order.first() == Some(&end));
        if route.open && is_backwards {
            order.reverse();
        }
        Ok(gain)
    }

    fn new(cities: usize, open: bool, orders: [&[City]; 2], workspace: &'a mut [u64]) -> Result<Self, Error> {
        Error::TooLarge.unless(cities <= MAX_CITIES)?;
        let slots = cities + usize::from(open);
        let workspace = &mut Workspace::new(workspace, Self::words(cities))?;
        let mut crossover = Self {
            tours: [workspace.take(slots), workspace.take(slots)],
            successors: [workspace.take(slots), workspace.take(slots)],
            cuts: workspace.take(slots),
            ends: 0,
            rivals: workspace.take(2 * slots),
            cycles: workspace.take(2 * slots),
            ranks: workspace.take(2 * slots),
            firsts: workspace.take(slots / 2),
            gains: workspace.take(slots / 2),
            taken: workspace.take(slots / 2),
        };

        for ((tour, successors), order) in crossover.tours.iter_mut().zip(&mut crossover.successors).zip(orders) {
            check_permutation(order, cities, successors)?;
            tour.fill(cities as City);
            tour.copy_from(order);
            for (&city, &next) in tour.iter().zip(tour.iter().cycle().skip(1)) {
                successors.put(city, next);
            }
        }
        Ok(crossover)
    }

    /// Whether tour `side` lacks the edge that leaves `city` in the other.
    fn lacks(&self, side: bool, city: City, is_directed: bool) -> bool {
        let [own, other] = [side, !side].map(|side| &*self.successors[usize::from(side)]);
        let next = other.at(city);
        own.at(city) != next && (is_directed || own.at(next) != city)
    }

    fn slot(&self, end: usize) -> usize {
        (self.cuts.at(end / 2) as usize + end % 2) % self.tours[0].len().max(1)
    }

    fn city(&self, end: usize) -> City {
        self.tours[0].at(self.slot(end))
    }

    fn cut(&mut self, is_directed: bool) {
        for slot in 0..self.tours[0].len() {
            if self.lacks(true, self.tours[0].at(slot), is_directed) {
                self.cuts.put(self.ends / 2, slot as u32);
                self.ends += 2;
            }
        }
    }

    /// Pairs the ends as the second tour does.
    fn pair(&mut self, is_directed: bool) {
        self.cycles.fill(VACANT);
        for end in 0..self.ends {
            self.cycles.put(2 * wide(self.city(end)) as usize + end % 2, end as u32);
        }
        for slot in 0..self.tours[1].len() {
            let city = self.tours[1].at(slot);
            if self.lacks(false, city, is_directed) {
                let from = self.claim(city, 0);
                let to = self.claim(self.successors[1].at(city), 1);
                self.rivals.put(from, to);
                self.rivals.put(to, from);
            }
        }
    }

    /// Takes an end of `city`: the one on this `side` of its cut, if that is left.
    fn claim(&mut self, city: City, side: usize) -> u32 {
        let wanted = 2 * wide(city) as usize + side;
        let place = if self.cycles.at(wanted) == VACANT { wanted ^ 1 } else { wanted };
        let end = self.cycles.at(place);
        self.cycles.put(place, VACANT);
        end
    }

    /// Numbers and prices the cycles, and returns how many there are.
    fn find_cycles(&mut self, cost: impl Fn(City, City) -> Energy) -> usize {
        let mut count = 0usize;
        for mut end in (0..self.ends).step_by(2) {
            if self.cycles.at(end) != VACANT {
                continue;
            }
            self.firsts.put(count, end as u32);
            let mut gain = 0;
            while self.cycles.at(end) == VACANT {
                let rival = self.rivals.at(end) as usize;
                self.cycles.put(end, count as u32);
                self.cycles.put(rival, count as u32);
                gain += cost(self.city(end & !1), self.city(end | 1)) - cost(self.city(end), self.city(rival));
                end = rival ^ 1;
            }
            self.gains.put(count, gain);
            count += 1;
        }
        count
    }

    /// The other end of the segment that has this one.
    fn across(&self, end: usize) -> usize {
        match end {
            0 => self.ends - 1,
            _ if end + 1 == self.ends => 0,
            _ => ((end - 1) ^ 1) + 1,
        }
    }

    /// The end that the child joins this one to.
    fn mate(&self, end: usize) -> usize {
        if self.taken.at(self.cycles.at(end)) == 1 { self.rivals.at(end) as usize } else { end ^ 1 }
    }

    /// The ends at which a walk round the child enters its segments.
    fn entries(&self) -> impl Iterator<Item = usize> {
        core::iter::successors(Some(1), |&entry| Some(self.mate(self.across(entry))).filter(|&entry| entry != 1))
    }

    /// Writes the child over the second tour, which is no longer needed.
    fn write_child(&mut self) -> &[City] {
        let child = core::mem::take(&mut self.tours[1]);
        let slots = child.len().max(1);
        let mut filled = 0;
        for entry in self.entries() {
            let is_forward = entry % 2 == 1;
            let head = if is_forward { entry } else { (entry + self.ends - 1) % self.ends.max(1) };
            let first = self.slot(head);
            let last = self.slot((head + 1) % self.ends.max(1));
            let length = (last + slots - first) % slots + 1;
            for step in 0..length {
                let slot = if is_forward { first + step } else { last + slots - step };
                child.put(filled + step, self.tours[0].at(slot % slots));
            }
            filled += length;
        }
        child
    }
}
