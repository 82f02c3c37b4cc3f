//! The search of any space, one question at a time. It keeps the budget and the best, and asks again for the cost of a
//! state in order to find wrong sums and noise.

use super::cost::{Candidate, Cost, Explorer};
use super::evolution::{Box, Evolution};
use super::judge::{Judge, Relay, energy_of, is_close};
use super::moves::Space;
use super::real::Real;
use super::walk::Walk;
use crate::rules::Rule;
use crate::search::Tally;
use crate::workspace::{Cells, Workspace};
use crate::{Budget, Error, Fixed, Method, Options, Report, Solver, Stop};

/// States are measured again after 1, 4, 16... trials, and then after every so many.
const CHECK_PERIOD: u64 = 1024;
/// The same once noise has shown, for an evolution and for a walk, which a lucky measurement would hold in its place.
const NOISY_PERIODS: [u64; 2] = [32, 8];
/// A rival of the best state is measured at most this often, unless it gains this many times the noise.
const MOST_REPEATS: u32 = 4;
const CLEAR_GAIN: f64 = 2.0;
/// Without a budget, a walk cools as if this share of one were always spent.
const OPEN_PROGRESS: Fixed = Fixed(7 << 13);

/// Whose cost is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Start,
    Candidate,
    Current,
    Best,
}

/// The mean of some measurements.
#[derive(Clone, Copy)]
struct Mean {
    cost: Cost,
    count: u32,
}

impl Mean {
    const NONE: Self = Self { cost: Cost::FORBIDDEN, count: 0 };

    fn add(&mut self, cost: Cost) {
        self.count = self.count.saturating_add(1);
        if self.cost.is_forbidden() || cost.is_forbidden() {
            self.cost = cost;
            return;
        }
        let share = Fixed::fraction(1, self.count.into()).to_f64();
        self.cost.value += (cost.value - self.cost.value) * share;
        self.cost.violation += (cost.violation - self.cost.violation) * share;
    }
}

/// A search whose caller fetches a candidate, and reports its cost whenever it has one. The cost may be noisy.
///
/// A trial is one cost. Without a budget of trials, it goes on for as long as it is asked.
pub struct AskTell<'a, X: Explorer> {
    explorer: X,
    pub(super) tally: Tally,
    question: Question,
    best_state: &'a mut [X::Entry],
    best: Mean,
    /// The measurements of the candidate so far.
    rival: Mean,
    /// How much two measurements of one state differ; zero if they never have.
    noise: f64,
    /// The largest cost since the current state was worked out in full; and the same for the best, or zero if it was.
    peak: f64,
    best_peak: f64,
    /// Why it will stop, once the best state is checked.
    ending: Option<Stop>,
    pub(super) may_be_noisy: bool,
    pub(super) is_open_ended: bool,
    pub(super) default_trials: u32,
}

impl<'a, A: Rule> AskTell<'a, Walk<'a, Solver<'a, Relay, A>>> {
    /// Searches `space` under `rule`, from `start` or else from a random state. Levels are in the units of the cost.
    ///
    /// # Errors
    /// The space is empty or too large, the start is not in it, an option is refused, or the workspace is short.
    pub fn discrete(
        space: Space<'a>,
        start: Option<&[u32]>,
        rule: A,
        options: &Options<'a>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        let mut search = Self::with_judge(space, start, Relay::judge(rule, options)?, options, workspace)?;
        options.target.inspect(|&target| search.aim_at(target as f64));
        Ok(search)
    }
}

impl<'a, J: Judge> AskTell<'a, Walk<'a, J>> {
    /// The same under the rule of a `judge`. Of the options it reads the seed and the budget.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_judge(
        space: Space<'a>,
        start: Option<&[u32]>,
        judge: J,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        space.check()?;
        let mut workspace = Workspace::new(workspace, space.words())?;
        let walk = Walk::new(space, start, judge, options.seed, &mut workspace)?;
        Ok(Self::new(walk, workspace.take(space.entries()), options.budget, 2000 * space.items().clamp(1, 1000) as u32))
    }
}

impl<'a, T: Real> AskTell<'a, Evolution<'a, T>> {
    /// Searches a box, from `start` or else from its middle. Of the options it takes the seed, the budget and the target.
    ///
    /// # Errors
    /// The bounds are out of order, not finite or too many, the start is outside them, an option is refused, or the
    /// workspace is short.
    #[inline(always)]
    pub fn continuous(
        bounds: Box<'a, T>,
        start: Option<&[T]>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        Error::OptionUnused.unless(!options.steers())?;
        bounds.check()?;
        let dimensions = bounds.lower.len();
        let mut workspace = Workspace::new(workspace, Box::<T>::words(dimensions, options.budget))?;
        let evolution = Evolution::new(bounds, start, options, &mut workspace)?;
        let mut search =
            Self::new(evolution, workspace.take(dimensions), options.budget, 1000 * dimensions.clamp(1, 50) as u32);
        options.target.inspect(|&target| search.aim_at(target as f64));
        Ok(search)
    }
}

impl<'a, X: Explorer> AskTell<'a, X> {
    #[inline(always)]
    fn new(explorer: X, best_state: &'a mut [X::Entry], budget: Budget, default_trials: u32) -> Self {
        best_state.copy_from(explorer.candidate().state);
        let mut tally = Tally::blank();
        tally.set_budget(budget, u64::MAX);
        Self {
            explorer,
            tally,
            question: Question::Start,
            best_state,
            best: Mean::NONE,
            rival: Mean::NONE,
            noise: 0.0,
            peak: 0.0,
            best_peak: 0.0,
            ending: None,
            may_be_noisy: true,
            is_open_ended: budget == Budget::Auto,
            default_trials,
        }
    }

    /// Stops the search at a feasible state of this cost or below.
    pub fn aim_at(&mut self, value: f64) {
        self.tally.target = energy_of(value);
    }

    /// The state whose cost is wanted; `None` once the search has stopped. It stays the same until [`tell`](Self::tell).
    #[inline]
    pub fn ask(&self) -> Option<Candidate<'_, X::Entry>> {
        self.tally.stop.is_none().then(|| match self.question {
            Question::Candidate if self.noise == 0.0 => self.explorer.candidate(),
            Question::Start | Question::Candidate => Candidate::in_full(self.explorer.candidate().state),
            Question::Current => Candidate::in_full(self.explorer.current().0),
            Question::Best => Candidate::in_full(self.best_state),
        })
    }

    /// Reports the cost of that state. Once the search has stopped, this does nothing.
    #[inline]
    pub fn tell(&mut self, cost: impl Into<Cost>) {
        self.note(cost.into());
        self.advance(u32::MAX);
    }

    /// The same without the work towards the next state, so there is nothing to ask until [`advance`](Self::advance) says so.
    #[doc(hidden)]
    #[inline]
    pub fn note(&mut self, cost: Cost) {
        if self.tally.stop.is_none() {
            self.hear(cost.tidied());
        }
    }

    /// Does at most `work` units of that, and says whether it is done.
    #[doc(hidden)]
    #[inline]
    pub fn advance(&mut self, mut work: u32) -> bool {
        while work > 0 && self.explorer.is_busy() {
            self.explorer.work();
            work -= 1;
        }
        !self.explorer.is_busy()
    }

    /// The best state so far, and its cost; with noise, the mean of its measurements. A feasible state always wins.
    pub fn best(&self) -> (&[X::Entry], Cost) {
        (self.best_state, self.best.cost)
    }

    /// Where the search stands. Its energies only have the order of the costs.
    pub fn report(&self) -> Report {
        self.describe().0
    }

    /// The same, and the power of two by which its levels exceed costs.
    #[doc(hidden)]
    pub fn describe(&self) -> (Report, i32) {
        let mut report = self.tally.report(Method::Moves);
        (report.energy, report.current) = (energy_of(self.best.cost.value), energy_of(self.explorer.current().1.value));
        (report.feasible, report.is_real) = (self.best.cost.is_feasible(), true);
        let scale = self.explorer.describe(&mut report);
        (report, scale)
    }

    /// As [`Search::set_progress`](crate::Search::set_progress). One more cost may be wanted, to check the best.
    pub fn set_progress(&mut self, progress: Fixed) {
        if progress >= Fixed::ONE && (self.question == Question::Start || !self.may_be_noisy && self.best_peak != 0.0) {
            self.ending.get_or_insert(Stop::Deadline);
        } else {
            self.tally.set_progress(progress);
        }
    }

    /// Stops the search with [`Stop::Cancelled`].
    pub fn cancel(&mut self) {
        self.tally.halt(Stop::Cancelled);
    }

    fn hear(&mut self, cost: Cost) {
        self.tally.trials += 1;
        match self.question {
            Question::Start => {
                self.best.add(cost);
                self.set_current(cost);
            }
            Question::Candidate => self.weigh(cost),
            Question::Current => {
                let mut mean = Mean { cost: self.explorer.current().1, count: 1 };
                self.remeasure(&mut mean, cost, self.peak);
                self.set_current(mean.cost);
            }
            Question::Best => {
                let (mut mean, peak) = (self.best, core::mem::take(&mut self.best_peak));
                self.remeasure(&mut mean, cost, peak);
                self.best = mean;
            }
        }
        if self.tally.trials.is_multiple_of(16) {
            let progress = if self.is_open_ended { OPEN_PROGRESS } else { self.tally.progress().min(Fixed(0xffff)) };
            self.explorer.keep_pace(progress);
        }
        self.question = self.next_question();
    }

    fn set_current(&mut self, cost: Cost) {
        self.explorer.set_current(cost);
        self.peak = 0.0;
        self.note_size(cost);
    }

    #[inline]
    fn note_size(&mut self, cost: Cost) {
        let size = cost.value.abs() + cost.violation;
        if size > self.peak && !cost.is_forbidden() {
            self.peak = size;
        }
    }

    /// Takes a measurement of the candidate. With noise, one that narrowly beats the best must do so again.
    #[inline]
    fn weigh(&mut self, mut cost: Cost) {
        let mut count = 1;
        if self.noise != 0.0 {
            self.rival.add(cost);
            Mean { cost, count } = self.rival;
            let is_narrow = self.best.cost.value - cost.value < CLEAR_GAIN * self.noise;
            if cost.beats(self.best.cost) && is_narrow && count < self.best.count.min(MOST_REPEATS) {
                return;
            }
            self.rival = Mean::NONE;
        }
        if cost.beats(self.best.cost) {
            self.best_state.copy_from(self.explorer.candidate().state);
            self.note_size(cost);
            (self.best, self.best_peak) = (Mean { cost, count }, if X::WALKS { self.peak } else { 0.0 });
        }
        if self.explorer.hear(cost) {
            self.tally.accepted += 1;
            self.note_size(cost);
        }
    }

    /// Takes a `cost` that was worked out in full, of a state whose cost was `known`.
    #[inline(never)]
    fn remeasure(&mut self, known: &mut Mean, cost: Cost, peak: f64) {
        let peak = peak + known.cost.value.abs() * f64::from(u8::from(peak == 0.0));
        let agrees =
            is_close(known.cost.value, cost.value, peak) && is_close(known.cost.violation, cost.violation, peak);
        if self.noise == 0.0 && (agrees || !self.may_be_noisy) {
            known.cost = cost;
            if !agrees {
                self.tally.halt(Stop::WrongDelta);
            }
            return;
        }
        let difference = (known.cost.value - cost.value).abs();
        if difference.is_finite() {
            self.noise = 0.5 * (self.noise + difference) + f64::MIN_POSITIVE;
        }
        known.add(cost);
    }

    #[inline]
    fn next_question(&mut self) -> Question {
        let Tally { trials, budget, target, .. } = self.tally;
        let is_reached = energy_of(self.best.cost.value) <= target && self.best.cost.is_feasible();
        let is_unchecked = self.best_peak != 0.0 && !self.may_be_noisy;
        if is_reached || trials + 1 >= budget || self.ending.is_some() {
            if is_unchecked && trials < budget {
                return Question::Best;
            } else if let Some(stop) =
                is_reached.then_some(Stop::Target).or(self.ending).or((trials >= budget).then_some(Stop::Trials))
            {
                self.tally.halt(stop);
                return Question::Best;
            }
        }
        if self.rival.count > 0 {
            return Question::Candidate;
        }

        let period = if self.noise == 0.0 { CHECK_PERIOD } else { NOISY_PERIODS[usize::from(X::WALKS)] };
        let is_due = trials & (period - 1) == 0 || trials & (trials - 1) == 0 && trials & 0x155 != 0;
        if self.question == Question::Current && (is_unchecked || self.noise != 0.0) {
            return Question::Best;
        } else if is_due && (X::WALKS || self.may_be_noisy) {
            return if X::WALKS { Question::Current } else { Question::Best };
        }

        self.ending = self.explorer.advance(if self.noise == 0.0 { self.best.cost } else { Cost::FORBIDDEN });
        if let Some(stop) = self.ending {
            if !is_unchecked {
                self.tally.halt(stop);
            }
            return Question::Best;
        }
        Question::Candidate
    }
}
