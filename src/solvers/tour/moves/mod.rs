//! The paper's moves: one trial is one small change to a closed, symmetric tour.

mod distance;
#[cfg(not(any(target_os = "none", feature = "lean")))]
mod sieve;
mod three_opt;
mod two_opt;

pub use distance::Distance;
pub use three_opt::ThreeOpt;
pub use two_opt::TwoOpt;

use super::costs::cycle_length;
use super::points::least_change;
use super::route::check_permutation;
use super::{City, Costs, MAX_CITIES, Route};
use crate::LEAN;
use crate::fixed::log2;
use crate::workspace::{Cells, Workspace, recast, words};
use crate::{Energy, Error, Temperatures};

/// The current and the best order of the cities.
struct Order<'a, C> {
    costs: C,
    cities: &'a mut [City],
    /// Beyond [`CITY_BITS`], its entries belong to the sieve.
    best: &'a mut [City],
    /// Whether `best` is a warm start that no tour has beaten for certain.
    holds_warm_start: bool,
    /// The sum, over a few cities, of log2 of the cost to the second-nearest neighbour.
    spacing_logs: u32,
    probed: u8,
    /// Whether a bound above the demon will do as a price.
    is_lazy: bool,
}

/// The bits that any city's index fits in.
const CITY_BITS: City = if LEAN { City::MAX } else { City::MAX >> 8 };
const _: () = assert!(MAX_CITIES <= CITY_BITS as usize);

/// How many cities are measured for the temperatures. Each takes a scan of all.
const PROBES: u8 = 64;
/// The default budget tries this many moves for each city, which is about the paper's.
const TRIALS_A_CITY: u32 = 5_000;
/// Past this many cities it grows no more, so that it takes seconds and not minutes.
const MOST_COUNTED: u32 = 20_000;

const fn order_words(cities: usize) -> usize {
    2 * words::<City>(cities)
}

/// As [`Order::reverse`], by `exchange`, in runs that do not wrap round. A vector unit does those many at a time.
#[inline(always)]
fn reverse_in_runs(slots: &mut [City], first: u32, last: u32, exchange: impl Fn(&mut City, &mut City)) {
    let count = slots.len();
    let wrap = |slot: usize| slot.min(slot.wrapping_sub(count));
    let mut pairs = wrap(last as usize + count - first as usize) / 2;
    let (mut low, mut high) = (wrap(first as usize + 1), last as usize);
    while pairs > 0 {
        let run = pairs.min(count - low).min(high + 1);
        let Ok([rising, falling]) = slots.get_disjoint_mut([low..low + run, high + 1 - run..high + 1]) else { return };
        rising.iter_mut().zip(falling.iter_mut().rev()).for_each(|(a, b)| exchange(a, b));
        low = wrap(low + run);
        high = wrap(high + count - run);
        pairs -= run;
    }
}

impl<'a, C: Costs> Order<'a, C> {
    /// Takes the order from the front of the `words` that so many cities need of `buffer`, and returns the rest.
    #[inline(always)]
    fn new(
        costs: C,
        route: &Route<'_>,
        buffer: &'a mut [u64],
        words: impl Fn(usize) -> usize,
    ) -> Result<(Self, Workspace<'a>), Error> {
        let count = costs.cities();
        Error::TooLarge.unless(count <= MAX_CITIES)?;
        Error::Asymmetric.unless(costs.symmetric())?;
        Error::OptionUnused
            .unless(!route.open && route.start.or(route.end).is_none() && route.fixed_edges.is_empty())?;
        let needed = buffer.get_mut(..words(count)).ok_or(Error::Workspace)?;
        let (front, rest) = needed.split_at_mut_checked(order_words(count)).unwrap_or_default();
        let (cities, best) = recast::<u64, City>(front).split_at_mut_checked(count).unwrap_or_default();
        let (best, workspace) = (best.part_mut(0, count), Workspace::new(rest, rest.len())?);
        for (slot, city) in cities.iter_mut().enumerate() {
            *city = slot as City;
        }
        if let Some(tour) = route.warm_start {
            check_permutation(tour, count, best)?;
            cities.copy_from(tour);
        }
        best.copy_from(cities);
        let holds_warm_start = route.warm_start.is_some();
        Ok((Self { costs, cities, best, holds_warm_start, spacing_logs: 0, probed: 0, is_lazy: false }, workspace))
    }

    #[inline(always)]
    fn len(&self) -> u32 {
        self.cities.len() as u32
    }

    /// `slot` modulo the length, given that it is below twice the length.
    #[inline(always)]
    fn wrap(&self, slot: u32) -> u32 {
        slot.min(slot.wrapping_sub(self.len()))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn cost(&self, a: City, b: City) -> Energy {
        self.costs.wide_cost(a, b)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn costs_of(&self, [a, b]: [City; 2], [c, d]: [City; 2]) -> Energy {
        self.cost(a, b) + self.cost(c, d)
    }

    fn length(&self, tour: &[City]) -> Energy {
        cycle_length(tour, |a, b| self.cost(a & CITY_BITS, b & CITY_BITS))
    }

    /// The city at `slot`, and the next.
    #[inline(always)]
    fn edge(&self, slot: u32) -> (City, City) {
        if let Some(&[city, next]) = self.cities.get(slot as usize..slot as usize + 2) {
            return (city, next);
        }
        core::hint::cold_path();
        (self.cities.at(slot), self.cities.at(0usize))
    }

    /// The change in length from a 2-opt move on the edges that leave two slots, or a bound on it that is above `demon`.
    #[inline(always)]
    fn price(&self, first: u32, second: u32, demon: Energy) -> Energy {
        let ((a, b), (c, d)) = (self.edge(first), self.edge(second));
        if self.is_lazy {
            let cities = [a, b, c, d];
            let least = least_change(self.costs.plane(), cities).unwrap_or_else(|| self.costs.least_change(cities));
            if least > demon {
                return least;
            }
        }
        self.costs_of([a, c], [b, d]) - self.costs_of([a, b], [c, d])
    }

    /// Reverses the cities after slot `first` up to slot `last`, telling `moved` where each lands.
    #[inline(always)]
    fn reverse(&mut self, first: u32, last: u32, mut moved: impl FnMut(City, u32)) {
        let (mut low, mut high) = (first, last);
        for _ in 0..self.wrap(last + self.len() - first) / 2 {
            low = self.wrap(low + 1);
            self.cities.exchange(low, high);
            moved(self.cities.at(low), low);
            moved(self.cities.at(high), high);
            high = self.wrap(high + self.len() - 1);
        }
    }

    /// The slots of the move that [`Self::price`] priced, between which lies the shorter side to reverse.
    #[inline(always)]
    fn shorter_side(&self, [first, second]: [u32; 2]) -> (u32, u32) {
        if 2 * self.wrap(second + self.len() - first) <= self.len() { (first, second) } else { (second, first) }
    }

    /// One step of set-up: measures the surroundings of one city. Returns `None` when done.
    fn probe(&mut self) -> Option<Energy> {
        if self.probed == PROBES || self.len() < 4 {
            return None;
        }
        let origin = u32::from(self.probed) * self.len() / u32::from(PROBES);
        let mut nearest = i32::MAX;
        let mut second = i32::MAX;
        for other in (0..self.len()).filter(|&other| other != origin) {
            let cost = self.costs.cost(origin as City, other as City);
            second = second.min(cost.max(nearest));
            nearest = nearest.min(cost);
        }
        self.spacing_logs += log2(second.unsigned_abs().into());
        self.probed += 1;
        Some(0)
    }

    /// Temperatures for `trials` spread over this many possible `moves`.
    #[inline(always)]
    fn temperatures(&self, trials: u64, moves: u64) -> Option<Temperatures> {
        let spacing = crate::fixed::halve(1 << 48, (32 << 16) - self.spacing_logs / u32::from(PROBES));
        // The more often each move is tried, the warmer a constant temperature can afford to be: 4/256 of the
        // spacing for each doubling, up to twelve.
        let (mut share, mut visits) = (10, trials >> 1);
        while visits >= moves.max(1) && share < 10 + 4 * 12 {
            share += 4;
            visits >>= 1;
        }
        Some(Temperatures::shares(spacing, [128, share, 12]))
    }

    fn default_trials(&self) -> u64 {
        (self.len().min(MOST_COUNTED) * TRIALS_A_CITY + 1).into()
    }

    fn keep_best(&mut self) {
        if self.holds_warm_start {
            // In the caller's units, a tour that is only a little shorter might lose to it.
            let kept = self.length(self.best);
            if kept - self.costs.rounding(kept).slack < self.length(self.cities) {
                return;
            }
        }
        self.holds_warm_start = false;
        if LEAN {
            return self.best.copy_from(self.cities);
        }
        self.best.iter_mut().zip(&*self.cities).for_each(|(entry, city)| *entry = *entry & !CITY_BITS | city);
    }

    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        Error::Length.unless(tour.len() == self.best.len())?;
        tour.iter_mut().zip(&*self.best).for_each(|(city, entry)| *city = entry & CITY_BITS);
        Ok(())
    }
}

/// The parts of [`Problem`](crate::Problem) that only concern the [`Order`] in the named field.
macro_rules! order_methods {
    ($($order:ident).+) => {
        fn energy(&self) -> Energy {
            self.$($order).+.length(self.$($order).+.cities)
        }

        fn calibration(&self) -> Option<&'static $crate::anneal::Calibration> {
            None
        }

        fn price_lazily(&mut self, is_allowed: bool) {
            self.$($order).+.is_lazy = is_allowed;
        }

        fn keep_best(&mut self) {
            self.$($order).+.keep_best();
        }

        fn is_imprecise(&self, energy: Energy) -> bool {
            self.$($order).+.costs.rounding(energy).imprecise
        }

        fn default_trials(&self) -> u64 {
            self.$($order).+.default_trials()
        }
    };
}
use order_methods;
