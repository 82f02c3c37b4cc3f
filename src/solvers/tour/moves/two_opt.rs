use super::{CITY_BITS, Order, order_methods, order_words, reverse_in_runs};
use crate::LEAN;
use crate::solvers::tour::{City, Costs, Route, Tour, Walk};
use crate::{Energy, Error, Problem, Proposal, Temperatures};
use rand_core::Rng;

/// Uniform 2-opt: reverses the segment between two random cities. The smallest tour search.
pub struct TwoOpt<'a, C> {
    order: Order<'a, C>,
    pending: [u32; 2],
}

/// Up to this many cities, what the first choice of a move leaves of its 32 bits is enough for the second.
const FEW_CITIES: u32 = 4096;

/// `bits × count / 2³²`. Firmware has few enough cities to do it in halves, and a 64-bit product would be a call.
#[inline(always)]
fn scaled(bits: u32, count: u32) -> u32 {
    if LEAN {
        ((bits >> 16) * count + (((bits & 0xffff) * count) >> 16)) >> 16
    } else {
        ((u64::from(bits) * u64::from(count)) >> 32) as u32
    }
}

/// The slots of two edges that do not touch, in a tour of so many `cities`.
#[inline(always)]
fn draw(rng: &mut impl Rng, cities: u32, are_few: bool) -> [u32; 2] {
    let bits = rng.next_u32();
    let first = scaled(bits, cities);
    let gap = if are_few {
        ((bits.wrapping_mul(cities) >> 12) * (cities - 3)) >> 20
    } else {
        scaled(rng.next_u32(), cities - 3)
    };
    let second = first + 2 + gap;
    [first, second.min(second.wrapping_sub(cities))]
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
        self.order.best.iter().for_each(|entry| visit(entry & CITY_BITS));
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
        let delta = self.order.probe();
        #[cfg(not(any(target_os = "none", feature = "lean")))]
        if delta.is_none() && self.order.has_sieve() {
            (0..self.order.len()).for_each(|slot| self.order.note_leg(slot));
        }
        delta
    }

    #[inline(always)]
    fn propose(&mut self, rng: &mut R, demon: Energy) -> Proposal {
        let cities = self.order.len();
        if cities < 4 {
            return Proposal::Exhausted;
        }
        let [first, second] = draw(rng, cities, cities <= FEW_CITIES);
        self.pending = [first, second];
        Proposal::Delta(self.order.price(first, second, demon))
    }

    #[cfg(not(any(target_os = "none", feature = "lean")))]
    fn sift(&mut self, rng: &mut R, demon: Energy, most: u32) -> Option<(u32, Energy)> {
        if !self.order.has_sieve() {
            return None;
        }
        let cities = self.order.len();
        let (refused, [first, second]) = if cities <= FEW_CITIES {
            self.order.sieve(rng, demon, most, |rng| draw(rng, cities, true))
        } else {
            self.order.sieve(rng, demon, most, |rng| draw(rng, cities, false))
        };
        self.pending = [first, second];
        Some((refused, self.order.price(first, second, demon)))
    }

    fn commit(&mut self) {
        let (first, last) = self.order.shorter_side(self.pending);
        if LEAN {
            return self.order.reverse(first, last, |_, _| {});
        }
        reverse_in_runs(self.order.cities, first, last, core::mem::swap);
        #[cfg(not(any(target_os = "none", feature = "lean")))]
        if self.order.has_sieve() {
            self.order.reverse_legs(first, last);
        }
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.order.temperatures(trials, u64::from(self.order.len()).pow(2) / 2)
    }
}
