//! Moves between cities that lie within a radius of each other.

use super::{Order, order_methods, order_words};
use crate::random::below;
use crate::solvers::tour::{City, Costs, NONE, Route, Tour, Walk, wide};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Problem, Proposal, Temperatures};
use rand_core::Rng;

/// A city with more neighbours than this inside the radius keeps the nearest.
const MOST: usize = 64;
/// A city with fewer looks beyond the radius, so that every city has a move to make.
const FEWEST: usize = 4;
/// How many neighbours a city has when no radius is given.
const USUAL: usize = 16;

/// The tour, where each city stands in it, and who is near whom.
pub(super) struct Vicinity<'a, C> {
    pub order: Order<'a, C>,
    pub slots: &'a mut [City],
    /// `MOST` places for each city, nearest first.
    neighbours: &'a mut [City],
    counts: &'a mut [u8],
    radius: Option<i32>,
    listed: City,
}

pub(super) const fn vicinity_words(cities: usize) -> usize {
    order_words(cities) + words::<City>(cities) + words::<[City; MOST]>(cities) + words::<u8>(cities)
}

impl<'a, C: Costs> Vicinity<'a, C> {
    pub fn new(costs: C, route: &Route<'_>, radius: Option<i32>, buffer: &'a mut [u64]) -> Result<Self, Error> {
        let cities = costs.cities();
        let (order, mut workspace): (_, Workspace<'_>) = Order::new(costs, route, buffer, vicinity_words)?;
        let slots = workspace.take(cities);
        order.cities.iter().zip(0..).for_each(|(&city, slot)| slots.put(city, slot));
        Ok(Self {
            order,
            slots,
            neighbours: workspace.take(cities * MOST),
            counts: workspace.take(cities),
            radius,
            listed: 0,
        })
    }

    /// One step of set-up: lists the neighbours of one city, by a scan of all.
    pub fn prepare(&mut self) -> Option<Energy> {
        let (city, cities) = (self.listed, self.order.len() as City);
        if city == cities {
            return self.order.probe();
        }
        let list = self.neighbours.part_mut(wide(city) as usize * MOST, (wide(city) as usize + 1) * MOST);
        let (mut costs, mut count) = ([0; MOST], 0usize);
        let (most, radius) = self.radius.map_or((USUAL, i32::MAX), |radius| (MOST, radius));
        list.fill(NONE);
        for other in (0..cities).filter(|&other| other != city) {
            let cost = self.order.costs.cost(city, other);
            let rank = if cost > radius { FEWEST } else { most };
            if count >= rank && cost >= costs.at(rank - 1) {
                continue;
            }
            count = (count + 1).min(most);
            let mut place = count - 1;
            while place > 0 && costs.at(place - 1) > cost {
                let earlier = costs.at(place - 1);
                costs.put(place, earlier);
                list.put(place, list.at(place - 1));
                place -= 1;
            }
            costs.put(place, cost);
            list.put(place, other);
        }
        let within = |radius| costs.part(0, count).iter().filter(|&&cost| cost <= radius).count();
        self.counts.put(city, self.radius.map_or(USUAL, within).max(FEWEST).min(count) as u8);
        self.listed += 1;
        Some(0)
    }

    /// The slot of a random neighbour of the city at `slot`.
    #[inline(always)]
    pub fn near<R: Rng>(&self, slot: u32, rng: &mut R) -> u32 {
        let city = self.order.cities.at(slot);
        let rank = below(rng, self.counts.at(city).into()) as usize;
        wide(self.slots.at(self.neighbours.at(wide(city) as usize * MOST + rank)))
    }

    pub fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.order.temperatures(trials, self.counts.iter().map(|&count| u64::from(count)).sum())
    }
}

/// 2-opt with Rossier's Distance heuristic: the move joins two cities that lie within a radius.
/// Set-up takes `n²` costs.
pub struct Distance<'a, C> {
    vicinity: Vicinity<'a, C>,
    pending: [u32; 2],
}

impl Distance<'_, ()> {
    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        vicinity_words(cities)
    }
}

impl<'a, C: Costs> Distance<'a, C> {
    /// A search among each city's neighbours within `radius`, a cost: at least its 4 nearest and at
    /// most 64. With no radius, its 16 nearest.
    ///
    /// # Errors
    /// As for [`TwoOpt::new`](super::TwoOpt::new).
    pub fn new(costs: C, route: &Route<'_>, radius: Option<i32>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Ok(Self { vicinity: Vicinity::new(costs, route, radius, workspace)?, pending: [0; 2] })
    }
}

impl<C: Costs> Walk for Distance<'_, C> {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        (&*self.vicinity.order.best).walk(visit);
    }
}

impl<C: Costs> Tour for Distance<'_, C> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        self.vicinity.order.best(tour)
    }
}

impl<C: Costs, R: Rng> Problem<R> for Distance<'_, C> {
    order_methods!(vicinity.order);

    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        self.vicinity.prepare()
    }

    #[inline(always)]
    fn propose(&mut self, rng: &mut R, demon: Energy) -> Proposal {
        let order = &self.vicinity.order;
        let cities = order.len();
        if cities < 4 {
            return Proposal::Exhausted;
        }
        let choice = below(rng, 2 * cities);
        let slots = [choice >> 1, self.vicinity.near(choice >> 1, rng)];
        let apart = slots[0].abs_diff(slots[1]);
        if apart == 1 || apart == cities - 1 {
            // Already joined: not a move, so not a trial.
            return Proposal::Busy;
        }
        // The two cities give up either the edges that leave them or those that arrive.
        let back = (choice & 1) * (cities - 1);
        let (first, second) = (order.wrap(slots[0] + back), order.wrap(slots[1] + back));
        self.pending = [first, second];
        Proposal::Delta(order.price(first, second, demon))
    }

    fn commit(&mut self) {
        let Vicinity { order, slots, .. } = &mut self.vicinity;
        let (first, last) = order.shorter_side(self.pending);
        order.reverse(first, last, |city, slot| slots.put(city, slot as City));
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.vicinity.temperatures(trials)
    }
}
