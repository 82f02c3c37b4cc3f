use super::distance::{Vicinity, vicinity_words};
use super::order_methods;
use crate::random::below;
use crate::solvers::tour::{City, Costs, Route, Tour, Walk};
use crate::workspace::Cells;
use crate::{Energy, Error, Problem, Proposal, Temperatures};
use rand_core::Rng;

/// 3-opt: removes three edges near each other, and reconnects the tour in the cheapest of the four
/// ways that replace all three. Set-up takes `n²` costs.
pub struct ThreeOpt<'a, C> {
    vicinity: Vicinity<'a, C>,
    /// The slots that the three edges leave, in tour order.
    cuts: [u32; 3],
    way: u8,
}

impl ThreeOpt<'_, ()> {
    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        vicinity_words(cities)
    }
}

impl<'a, C: Costs> ThreeOpt<'a, C> {
    /// A search with the neighbours of [`Distance::new`](super::Distance::new).
    ///
    /// # Errors
    /// As for [`TwoOpt::new`](super::TwoOpt::new).
    pub fn new(costs: C, route: &Route<'_>, radius: Option<i32>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Ok(Self { vicinity: Vicinity::new(costs, route, radius, workspace)?, cuts: [0; 3], way: 0 })
    }
}

impl<C: Costs> Walk for ThreeOpt<'_, C> {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        (&*self.vicinity.order.best).walk(visit);
    }
}

impl<C: Costs> Tour for ThreeOpt<'_, C> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        self.vicinity.order.best(tour)
    }
}

/// For each way, whether to reverse the first segment, the second, and then both as one.
///
/// ```text
/// tour    a | b ... c | d ... e | f
/// way 0   a | c ... b | e ... d | f
/// way 1   a | d ... e | b ... c | f
/// way 2   a | e ... d | b ... c | f
/// way 3   a | d ... e | c ... b | f
/// ```
const WAYS: [[bool; 3]; 4] = [[true, true, false], [true, true, true], [true, false, true], [false, true, true]];

impl<C: Costs, R: Rng> Problem<R> for ThreeOpt<'_, C> {
    order_methods!(vicinity.order);

    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        self.vicinity.prepare()
    }

    fn propose(&mut self, rng: &mut R, _demon: Energy) -> Proposal {
        let order = &self.vicinity.order;
        let cities = order.len();
        if cities < 4 {
            return Proposal::Exhausted;
        }
        // A neighbour of each end of the first edge, and one of that neighbour's two edges.
        let choice = below(rng, 4 * cities);
        let first = choice >> 2;
        let mut beside = |slot: u32, back: u32| order.wrap(self.vicinity.near(slot, rng) + back * (cities - 1));
        let (second, third) = (beside(first, choice & 1), beside(order.wrap(first + 1), choice >> 1 & 1));
        if first == second || first == third || second == third {
            return Proposal::Busy;
        }

        let (low, high) = (first.min(second).min(third), first.max(second).max(third));
        self.cuts = [low, first + second + third - low - high, high];
        let [(a, b), (c, d), (e, f)] = self.cuts.map(|slot| order.edge(slot));

        let cost = |x, y| order.cost(x, y);
        let removed = cost(a, b) + cost(c, d) + cost(e, f);
        let added = [
            cost(a, c) + cost(b, e) + cost(d, f),
            cost(a, d) + cost(e, b) + cost(c, f),
            cost(a, e) + cost(d, b) + cost(c, f),
            cost(a, d) + cost(e, c) + cost(b, f),
        ];

        // Around a segment of one city some ways change nothing; they must not hide a real move.
        let real = added.into_iter().zip(0..).filter(|&(added, _)| added != removed);
        let (added, way) = real.min().unwrap_or((removed, 0));
        self.way = way;
        Proposal::Delta(added - removed)
    }

    fn commit(&mut self) {
        let Vicinity { order, slots, .. } = &mut self.vicinity;
        let [low, middle, high] = self.cuts;
        for (wanted, (first, last)) in
            WAYS.at(usize::from(self.way)).into_iter().zip([(low, middle), (middle, high), (low, high)])
        {
            if wanted {
                order.reverse(first, last, |city, slot| slots.put(city, slot as City));
            }
        }
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        // Each 2-opt move has about 16 ways to choose a third edge.
        self.vicinity.temperatures(trials / 16)
    }
}
