//! The search of a box: Hansen and Ostermeier's evolution strategy with covariance matrix adaptation (CMA-ES), with
//! negative weights, a [surrogate](super::surrogate), and restarts that double the population. It works in the unit cube.

use super::cost::{Candidate, Cost, Explorer};
use super::real::Real;
use super::surrogate::{Frame, Surrogate};
use super::triangle::{add_outer, add_scaled, cells, dot, factorize, multiply, scale};
use crate::fixed::log2;
use crate::random::{DefaultRng, gaussian, seeded};
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Error, Method, Options, Report, Stop};
use rand_core::Rng;

/// The most coordinates in a box. A trial takes time, and the search memory, in their square.
pub const MAX_DIMENSIONS: usize = 1000;
/// The first standard deviation, as a share of the box.
const FIRST_SIGMA: f64 = 0.2;
/// The population doubles at most this often, and never within a budget as short as this.
const DOUBLINGS: usize = 4;
const SHORT_BUDGET: u64 = 500;

/// The points whose coordinates lie between two lists of bounds.
#[derive(Clone, Copy, Debug)]
pub struct Box<'a, T> {
    /// The least value of each coordinate.
    pub lower: &'a [T],
    /// The greatest.
    pub upper: &'a [T],
}

/// `4 + 3 ln(dimensions)`.
const fn first_population(dimensions: usize) -> usize {
    4 + (((log2(dimensions as u64) >> 8) * 532) >> 16) as usize
}

const fn largest_population(dimensions: usize, budget: Budget) -> usize {
    first_population(dimensions) << if matches!(budget, Budget::Trials(..=SHORT_BUDGET)) { 0 } else { DOUBLINGS }
}

impl<T: Real> Box<'_, T> {
    /// The workspace of a search. One of at most 500 trials needs less.
    pub const fn words(dimensions: usize, budget: Budget) -> usize {
        if dimensions > MAX_DIMENSIONS {
            return 0;
        }
        let population = largest_population(dimensions, budget);
        let members = words::<T>(population * (dimensions + 2)) + words::<u16>(population);
        6 * words::<T>(dimensions) + 2 * words::<T>(cells(dimensions)) + members + Surrogate::<T>::words(dimensions)
    }

    /// # Errors
    /// The bounds are out of order, not finite or too many.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        Error::Length.unless(self.lower.len() == self.upper.len())?;
        Error::TooLarge.unless(self.lower.len() <= MAX_DIMENSIONS)?;
        self.lower.iter().zip(self.upper).try_for_each(|(&lower, &upper)| {
            Error::NotFinite.unless((upper - lower).is_finite())?;
            Error::Range.unless(lower <= upper)
        })
    }
}

/// Explores a [`Box`].
pub struct Evolution<'a, T> {
    bounds: Box<'a, T>,
    frame: Frame<'a, T>,
    covariance: &'a mut [T],
    /// Fading sums of the mean's steps: whitened for the step size, and as they are for the covariance.
    paths: [&'a mut [T]; 2],
    /// The candidate, in the caller's units. Between two candidates it holds the mean's step.
    point: &'a mut [T],
    scratch: &'a mut [T],
    /// Rows of a point, its violation and its cost.
    members: &'a mut [T],
    /// The members, of which the first `measured` have their true cost.
    order: &'a mut [u16],
    population: usize,
    measured: usize,
    /// The number of measured members at which the surrogate is next tested.
    next_test: usize,
    surrogate: Surrogate<'a, T>,
    /// The violation and the cost of the best member since the restart, and the generations since that gained.
    record: [T; 2],
    stale: usize,
    generation: usize,
    rng: DefaultRng,
}

impl<'a, T: Real> Evolution<'a, T> {
    #[inline(always)]
    pub(super) fn new(
        bounds: Box<'a, T>,
        start: Option<&[T]>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let count = bounds.lower.len();
        Error::WarmStart.unless(start.is_none_or(|start| start.len() == count))?;
        let (mean, point) = (workspace.take::<T>(count), workspace.take::<T>(count));
        for (at, (&lower, &upper)) in bounds.lower.iter().zip(bounds.upper).enumerate() {
            let value = start.map_or(lower + (upper - lower) * T::of(0.5), |start| start.at(at));
            Error::WarmStart.unless(lower <= value && value <= upper)?;
            point.put(at, value);
            mean.put(at, if lower < upper { (value - lower) / (upper - lower) } else { T::of(0.5) });
        }
        let most = largest_population(count, options.budget);
        Ok(Self {
            bounds,
            frame: Frame { mean, factor: workspace.take(cells(count)), sigma: T::ZERO },
            covariance: workspace.take(cells(count)),
            paths: [workspace.take(count), workspace.take(count)],
            point,
            scratch: workspace.take(count),
            members: workspace.take(most * (count + 2)),
            order: workspace.take(most),
            population: 0,
            measured: 0,
            next_test: 0,
            surrogate: Surrogate::new(count, workspace),
            record: [T::ZERO; 2],
            stale: 0,
            generation: 0,
            rng: seeded(options.seed),
        })
    }

    /// Where the row of the member at this place in the order starts.
    fn row(&self, place: usize) -> usize {
        usize::from(self.order.at(place)) * (self.point.len() + 2)
    }

    /// The violation and the cost of that member.
    fn key(&self, place: usize) -> [T; 2] {
        let at = self.row(place) + self.point.len();
        [self.members.at(at), self.members.at(at + 1)]
    }

    fn set_key(&mut self, place: usize, key: [T; 2]) {
        let at = self.row(place) + self.point.len();
        self.members.part_mut(at, at + 2).copy_from(&key);
    }

    /// Sorts the members from this place on, by insertion.
    fn sort(&mut self, first: usize) {
        for mut place in first + 1..self.population {
            while place > first && precedes(self.key(place), self.key(place - 1)) {
                self.order.exchange(place, place - 1);
                place -= 1;
            }
        }
    }

    /// The same by what the surrogate predicts.
    fn sort_by_surrogate(&mut self, first: usize) {
        for place in first..self.population {
            let row = self.row(place);
            let value = self.surrogate.predict(&self.frame, self.members.part(row, row + self.point.len()));
            self.set_key(place, [T::ZERO, value]);
        }
        self.sort(first);
    }

    /// Forgets all but the mean.
    fn reset(&mut self, population: usize) {
        self.covariance.fill(T::ZERO);
        (1..self.point.len() + 1).for_each(|row| self.covariance.put(cells(row) - 1, T::ONE));
        self.frame.factor.copy_from(self.covariance);
        self.frame.sigma = T::of(FIRST_SIGMA);
        self.paths.iter_mut().for_each(|path| path.fill(T::ZERO));
        self.surrogate.clear();
        (self.population, self.record, self.stale, self.generation) = (population, [T::of(f64::INFINITY); 2], 0, 0);
    }

    /// Draws a generation. Its first member is the surrogate's minimum. A point outside the box moves to its face.
    fn sample(&mut self) {
        let count = self.point.len();
        self.surrogate.fit(&self.frame);
        for member in 0..self.population {
            self.order.put(member, member as u16);
            let point = self.members.part_mut(member * (count + 2), member * (count + 2) + count);
            if member == 0 && self.surrogate.is_fitted() {
                self.surrogate.minimum(point);
            } else {
                point.iter_mut().for_each(|z| *z = T::whole(gaussian(self.rng.next_u32())) * T::of(1.0 / 4096.0));
            }
            multiply(self.frame.factor, point);
            for (at, &mean) in point.iter_mut().zip(&*self.frame.mean) {
                *at = (mean + self.frame.sigma * *at).at_least(T::ZERO).at_most(T::ONE);
            }
        }
        (self.measured, self.next_test) = (0, 1);
        if self.surrogate.is_fitted() {
            self.sort_by_surrogate(0);
        }
    }

    /// The weight of the member of this rank, before it is normalised. Those of the worse half are negative.
    fn weight(&self, rank: usize) -> T {
        T::whole(log2(self.population as u64 + 1) as i32 - log2(2 * rank as u64 + 2) as i32)
    }

    /// Moves the distribution towards the sorted members, with the constants of Hansen's tutorial (2016). It says
    /// whether that can still be sampled.
    #[inline(never)]
    fn adapt(&mut self) -> bool {
        let (count, one, two) = (self.point.len(), T::ONE, T::of(2.0));
        let n = T::count(count);
        // Of the positive weights, and of the negative ones.
        let (mut sums, mut squares) = ([T::ZERO; 2], [T::ZERO; 2]);
        for weight in (0..self.population).map(|rank| self.weight(rank)) {
            sums[usize::from(weight < T::ZERO)] += weight.abs();
            squares[usize::from(weight < T::ZERO)] += weight * weight;
        }
        let (parents, others) = (sums[0] * sums[0] / squares[0], sums[1] * sums[1] / squares[1]);
        let rates = [
            (parents + two) / (n + parents + T::of(3.0)),
            (T::of(4.0) + parents / n) / (n + T::of(4.0) + two * parents / n),
        ];
        let rank_one = two / ((n + T::of(1.3)) * (n + T::of(1.3)) + parents);
        let rank_mu =
            (two * (parents - T::of(1.75) + one / parents) / ((n + two) * (n + two) + parents)).at_most(one - rank_one);
        let negative = (one + rank_one / rank_mu)
            .at_most(one + two * others / (parents + two))
            .at_most((one - rank_one - rank_mu) / (n * rank_mu));
        let longest = n.sqrt() + two * n / (n + two);

        scale(self.covariance, one - rank_one - rank_mu * (one - negative));
        scale(self.paths[0], one - rates[0]);
        scale(self.paths[1], one - rates[1]);
        let gain = |rate: T| (rate * (two - rate) * parents).sqrt();
        self.point.fill(T::ZERO);
        for rank in 0..self.population {
            let (row, weight) = (self.row(rank), self.weight(rank));
            self.frame.whiten(self.members.part(row, row + count), self.scratch);
            let length = dot(self.scratch, self.scratch).sqrt().at_least(T::EPSILON);
            // A point that was moved to a face may lie where no draw would, and then counts as nearer.
            let (weight, stretch) = if weight > T::ZERO {
                (weight / sums[0], (longest / length).at_most(one))
            } else {
                (weight * negative / sums[1], n.sqrt() / length)
            };
            scale(self.scratch, stretch);
            add_scaled(self.paths[0], gain(rates[0]) * weight.at_least(T::ZERO), self.scratch);
            multiply(self.frame.factor, self.scratch);
            add_scaled(self.point, weight.at_least(T::ZERO), self.scratch);
            add_outer(self.covariance, rank_mu * weight, self.scratch);
        }
        add_scaled(self.frame.mean, self.frame.sigma, self.point);

        // A long path says that the steps are too short. While it is very long, the covariance is spared.
        let excess = dot(self.paths[0], self.paths[0]) / n - one;
        if excess < one + T::of(4.0) / (n + one) {
            add_scaled(self.paths[1], gain(rates[1]), self.point);
        }
        add_outer(self.covariance, rank_one, self.paths[1]);
        let damping = one + rates[0] + two * (((parents - one) / (n + one)).sqrt() - one).at_least(T::ZERO);
        let growth = (rates[0] / damping * excess * T::of(0.25)).at_most(T::of(0.4));
        self.frame.sigma = self.frame.sigma * (one + growth) / (one - growth);

        // In many dimensions the covariance changes slowly, and factorizing it is most of the work.
        self.generation += 1;
        if self.generation > count >> 5 {
            self.generation = 0;
            self.frame.factor.copy_from(self.covariance);
            if !factorize(self.frame.factor, count) {
                return false;
            }
        }
        let widest = (1..count + 1).fold(T::ZERO, |widest, row| self.covariance.at(cells(row) - 1).at_least(widest));
        let width = self.frame.sigma * widest.sqrt();
        T::EPSILON * T::of(4.0) < width && width < T::of(100.0)
    }

    /// Ends a generation, and starts again elsewhere if the search has converged or stalled.
    fn breed(&mut self) {
        self.sort(0);
        self.stale += 1;
        // The patience is 20 + 40 dimensions / population generations.
        let has_stalled = self.stale.saturating_sub(20) * self.population > 40 * self.point.len();
        if !self.adapt() || has_stalled {
            for mean in self.frame.mean.iter_mut() {
                *mean = T::of(0.1) + T::whole((self.rng.next_u32() >> 8) as i32) * T::of(0.8 / 16_777_216.0);
            }
            self.reset((2 * self.population).min(self.order.len()));
        }
        self.sample();
    }

    /// Books the cost of the member that was measured last.
    fn note_record(&mut self, best: Cost) {
        let [violation, value] = self.key(self.measured - 1);
        // A run that is behind an earlier one must gain a part of the gap.
        let margin =
            value.abs() * T::EPSILON * T::of(64.0) + (value - T::of(best.value)).at_least(T::ZERO) * T::of(0.01);
        if precedes([violation, value + margin], self.record) {
            (self.record, self.stale) = ([violation, value], 0);
        }
    }

    /// Whether the surrogate has ranked the generation, so that the rest need not be measured.
    fn is_predicted(&mut self) -> bool {
        if self.measured < self.next_test || (0..self.measured).any(|place| self.key(place)[0] > T::ZERO) {
            return false;
        }
        self.next_test += self.next_test.div_ceil(2);
        self.surrogate.fit(&self.frame);
        if !self.surrogate.is_fitted() {
            return false;
        }
        let is_trusted = self.surrogate.is_trusted(&self.frame);
        self.sort_by_surrogate(if is_trusted { 0 } else { self.measured });
        is_trusted
    }
}

/// Whether one key is nearer to feasible than another, or as near and lower.
fn precedes<T: Real>(key: [T; 2], other: [T; 2]) -> bool {
    if key[0] == other[0] { key[1] < other[1] } else { key[0] < other[0] }
}

impl<T: Real> Explorer for Evolution<'_, T> {
    type Entry = T;
    const WALKS: bool = false;

    fn candidate(&self) -> Candidate<'_, T> {
        Candidate::in_full(self.point)
    }

    fn current(&self) -> (&[T], Cost) {
        (self.point, Cost::FORBIDDEN)
    }

    fn set_current(&mut self, cost: Cost) {
        self.reset(first_population(self.point.len()));
        if cost.is_feasible() {
            self.surrogate.remember(self.frame.mean, T::of(cost.value));
        }
        self.sample();
    }

    fn advance(&mut self, best: Cost) -> Option<Stop> {
        let Box { lower, upper } = self.bounds;
        if lower.iter().zip(upper).all(|(lower, upper)| lower == upper) {
            return Some(Stop::Exhausted);
        }
        if self.measured > 0 {
            self.note_record(best);
            if self.measured == self.population || self.is_predicted() {
                self.breed();
            }
        }
        let row = self.row(self.measured);
        for (at, (&lower, &upper)) in lower.iter().zip(upper).enumerate() {
            self.point.put(at, (lower + (upper - lower) * self.members.at(row + at)).at_most(upper));
        }
        None
    }

    fn hear(&mut self, cost: Cost) -> bool {
        let (row, value) = (self.row(self.measured), T::of(cost.value));
        self.set_key(self.measured, [T::of(cost.violation), value]);
        if cost.is_feasible() && value.is_finite() {
            self.surrogate.remember(self.members.part(row, row + self.point.len()), value);
        }
        self.measured += 1;
        false
    }

    fn describe(&self, report: &mut Report) -> i32 {
        report.method = Method::Evolution;
        0
    }
}
