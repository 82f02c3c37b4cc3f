use super::{Order, order_methods, order_words};
use crate::tour::{City, Costs, LEAN, Route, Tour, Walk};
use crate::{Energy, Error, Problem, Proposal, Temperatures};
use rand_core::Rng;

/// Uniform 2-opt: reverses the segment between two random cities. The smallest tour search.
pub struct TwoOpt<'a, C> {
    order: Order<'a, C>,
    pending: [u32; 2],
}

/// `bits × count / 2³²`. Firmware has few enough cities to do it in halves, and a 64-bit product would be a call.
#[inline(always)]
fn scaled(bits: u32, count: u32) -> u32 {
    if LEAN {
        ((bits >> 16) * count + (((bits & 0xffff) * count) >> 16)) >> 16
    } else {
        ((u64::from(bits) * u64::from(count)) >> 32) as u32
    }
}

impl TwoOpt<'_, ()> {
    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        order_words(cities)
    }
}

impl<'a, C: Costs> TwoOpt<'a, C> {
    /// A search that stands at the warm start, or else at the input order.
    ///
    /// # Errors
    /// The costs are asymmetric, the route is not a plain closed tour, the warm start is not a
    /// tour, or the workspace is short.
    #[inline(always)]
    pub fn new(costs: C, route: &Route<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Ok(Self { order: Order::new(costs, route, workspace, order_words)?.0, pending: [0; 2] })
    }
}

impl<C: Costs> Walk for TwoOpt<'_, C> {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        self.order.best.iter().for_each(|&city| visit(city));
    }
}

impl<C: Costs> Tour for TwoOpt<'_, C> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        self.order.best(tour)
    }
}

impl<C: Costs, R: Rng> Problem<R> for TwoOpt<'_, C> {
    order_methods!(order);

    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        self.order.probe()
    }

    #[inline(always)]
    fn propose(&mut self, rng: &mut R, demon: Energy) -> Proposal {
        let cities = self.order.len();
        if cities < 4 {
            return Proposal::Exhausted;
        }
        // What the first choice leaves of its 32 bits is enough for the second on a small tour.
        let bits = rng.next_u32();
        let first = scaled(bits, cities);
        let gap = if cities <= 4096 {
            ((bits.wrapping_mul(cities) >> 12) * (cities - 3)) >> 20
        } else {
            scaled(rng.next_u32(), cities - 3)
        };
        let second = self.order.wrap(first + 2 + gap);
        self.pending = [first, second];
        Proposal::Delta(self.order.price(first, second, demon))
    }

    fn commit(&mut self) {
        let (first, last) = self.order.shorter_side(self.pending);
        if LEAN { self.order.reverse(first, last, |_, _| {}) } else { self.order.reverse_in_runs(first, last) }
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.order.temperatures(trials, u64::from(self.order.len()).pow(2) / 2)
    }
}
