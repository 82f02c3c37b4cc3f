//! The search of a box: Hansen and Ostermeier's evolution strategy with covariance matrix adaptation (CMA-ES), with
//! negative weights, a [surrogate](super::surrogate), and restarts that double the population. It works in the unit cube.

mod adaptation;
mod rates;

use super::cost::{Candidate, Cost, Explorer};
use super::real::Real;
use super::surrogate::{Frame, Surrogate};
use super::triangle::{cells, multiply};
use crate::fixed::log2;
use crate::random::{DefaultRng, gaussian, seeded};
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Error, Method, Options, Report, Stop};
use rand_core::Rng;
use rates::Rates;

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

/// What is left to do before the next candidate. Each has its step, or the place of a member.
///
/// ```text
/// rate -> learn -> fit -> draw -> predict -> offer        A generation begins.
///                  fit -> test -> predict -> offer        The surrogate ranks the rest of it, or if it is trusted ends it.
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    None,
    Rate,
    Learn(usize),
    Fit(usize),
    Test(usize),
    /// Looking for the surrogate's minimum, which is the first member.
    Descend(usize),
    Draw(usize),
    /// Ranking the members that are not measured, or all if the surrogate is trusted.
    Predict {
        place: usize,
        is_trusted: bool,
    },
    Offer,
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
    rates: Rates<T>,
    task: Task,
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
            rates: Rates::default(),
            task: Task::None,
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

    fn predict(&mut self, place: usize, is_trusted: bool) -> Task {
        if place == self.population {
            self.sort(if is_trusted { 0 } else { self.measured });
            return if is_trusted { Task::Rate } else { Task::Offer };
        }
        let row = self.row(place);
        let value = self.surrogate.predict(&self.frame, self.members.part(row, row + self.point.len()));
        self.set_key(place, [T::ZERO, value]);
        Task::Predict { place: place + 1, is_trusted }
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

    /// Draws a member of a generation. A point outside the box moves to its face.
    fn draw(&mut self, member: usize) -> Task {
        let count = self.point.len();
        self.order.put(member, member as u16);
        let point = self.members.part_mut(member * (count + 2), member * (count + 2) + count);
        if member > 0 || !self.surrogate.is_fitted() {
            point.iter_mut().for_each(|z| *z = T::whole(gaussian(self.rng.next_u32())) * T::of(1.0 / 4096.0));
        }
        multiply(self.frame.factor, point);
        for (at, &mean) in point.iter_mut().zip(&*self.frame.mean) {
            *at = (mean + self.frame.sigma * *at).at_least(T::ZERO).at_most(T::ONE);
        }
        match (member + 1 < self.population, self.surrogate.is_fitted()) {
            (true, _) => Task::Draw(member + 1),
            (false, true) => Task::Predict { place: 0, is_trusted: false },
            (false, false) => Task::Offer,
        }
    }

    fn begin_generation(&mut self) -> Task {
        (self.measured, self.next_test) = (0, 1);
        Task::Fit(0)
    }

    /// Starts again elsewhere if the search has converged or stalled.
    fn end_generation(&mut self) {
        self.stale += 1;
        // The patience is 20 + 40 dimensions / population generations.
        let has_stalled = self.stale.saturating_sub(20) * self.population > 40 * self.point.len();
        if !self.adapt() || has_stalled {
            for mean in self.frame.mean.iter_mut() {
                *mean = T::of(0.1) + T::whole((self.rng.next_u32() >> 8) as i32) * T::of(0.8 / 16_777_216.0);
            }
            self.reset((2 * self.population).min(self.order.len()));
        }
    }

    /// Makes the next member that is not measured the candidate.
    fn offer(&mut self) {
        let row = self.row(self.measured);
        for (at, (&lower, &upper)) in self.bounds.lower.iter().zip(self.bounds.upper).enumerate() {
            self.point.put(at, (lower + (upper - lower) * self.members.at(row + at)).at_most(upper));
        }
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

    /// What follows a measurement. Now and then the surrogate is tested, since it may spare the rest of the generation.
    fn next_task(&mut self) -> Task {
        if self.measured == self.population {
            return Task::Rate;
        } else if self.measured < self.next_test || (0..self.measured).any(|place| self.key(place)[0] > T::ZERO) {
            return Task::Offer;
        }
        self.next_test += self.next_test.div_ceil(2);
        Task::Fit(0)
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
        self.task = self.begin_generation();
    }

    fn advance(&mut self, best: Cost) -> Option<Stop> {
        let Box { lower, upper } = self.bounds;
        if lower.iter().zip(upper).all(|(lower, upper)| lower == upper) {
            return Some(Stop::Exhausted);
        }
        if self.measured > 0 {
            self.note_record(best);
            self.task = self.next_task();
        }
        None
    }

    fn is_busy(&self) -> bool {
        self.task != Task::None
    }

    fn work(&mut self) {
        self.task = match self.task {
            Task::Rate => {
                self.rates = Rates::new(self.point.len(), self.population);
                Task::Learn(0)
            }
            Task::Learn(rank) if rank < self.population => {
                if rank == 0 {
                    self.fade();
                }
                self.learn_from(rank);
                Task::Learn(rank + 1)
            }
            Task::Learn(_) => {
                self.end_generation();
                self.begin_generation()
            }
            Task::Fit(step) if !self.surrogate.fit(&self.frame, step) => Task::Fit(step + 1),
            Task::Fit(_) => match (self.measured, self.surrogate.is_fitted()) {
                (0, true) => Task::Descend(0),
                (0, false) => Task::Draw(0),
                (_, true) => Task::Test(0),
                (_, false) => Task::Offer,
            },
            Task::Test(row) => self.surrogate.test(&self.frame, row).map_or(Task::Test(row + 1), |is_trusted| {
                Task::Predict { place: if is_trusted { 0 } else { self.measured }, is_trusted }
            }),
            Task::Descend(step) => {
                let is_found = self.surrogate.minimum(self.members.part_mut(0, self.point.len()), step);
                if is_found { Task::Draw(0) } else { Task::Descend(step + 1) }
            }
            Task::Draw(member) => self.draw(member),
            Task::Predict { place, is_trusted } => self.predict(place, is_trusted),
            Task::Offer | Task::None => {
                self.offer();
                Task::None
            }
        };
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
