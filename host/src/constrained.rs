//! Searches of constrained models and of quadratic assignments. Each thread searches alone, and the best wins.

use crate::memory::{take, zeroed};
use crate::runner::Runner;
use crate::session::{Session, Units};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::constrained::{Constrained, Model};
use demon_opt::qap::{Matrices, Swaps};
use demon_opt::{MAX_ENERGY, Options, Search, Stop};

/// Threads meet after this many trials to hear whether one has finished. Fewer would stop the others sooner, and make
/// all wait more often.
const TRIALS_AN_EPOCH: u64 = 1 << 16;

/// A search for the least energy of a constrained model.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ConstrainedSearch<'a> {
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
}

/// The best assignment that a search found: a feasible one if it met any.
#[derive(Debug)]
#[non_exhaustive]
#[must_use = "it may be infeasible"]
pub struct FoundAssignment {
    /// One for each variable.
    pub values: Vec<i32>,
    /// From the numbers as given, with the penalties of soft constraints.
    pub energy: f64,
    /// The indices of the hard constraints that it violates.
    pub violated: Vec<usize>,
    /// How the search went.
    pub outcome: Outcome,
}

impl FoundAssignment {
    /// Whether it satisfies every hard constraint.
    pub fn is_feasible(&self) -> bool {
        self.violated.is_empty()
    }
}

/// A search for the cheapest quadratic assignment.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct QapSearch<'a> {
    /// The place of each item to start from. The result is never worse.
    pub warm_start: Option<&'a [u32]>,
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
}

/// The best places that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundPlaces {
    /// The place of each item.
    pub places: Vec<u32>,
    /// From the tables as given.
    pub cost: f64,
    /// How the search went.
    pub outcome: Outcome,
}

/// What the two searches have in common.
trait Contender: Search + Send {
    fn set_target(&mut self, target: f64);
    fn scale(&self) -> i32;
    /// The best result so far; infinite if it is infeasible.
    fn value(&self) -> f64;
}

impl Contender for Constrained<'_> {
    fn set_target(&mut self, target: f64) {
        self.set_target(target);
    }

    fn scale(&self) -> i32 {
        self.scale()
    }

    fn value(&self) -> f64 {
        if self.is_feasible() { self.energy() } else { f64::INFINITY }
    }
}

impl Contender for Swaps<'_> {
    fn set_target(&mut self, target: f64) {
        self.set_target(target);
    }

    fn scale(&self) -> i32 {
        self.scale()
    }

    fn value(&self) -> f64 {
        self.cost()
    }
}

/// Runs one search from `start` on each thread, and returns the best.
fn race<S: Contender>(
    settings: &Settings<'_>,
    offset: f64,
    driver: Driver<'_>,
    mut start: impl FnMut(&Options<'_>) -> Result<S, Error>,
) -> Result<(S, Outcome), Error> {
    let driver = driver.started();
    driver.check()?;
    settings.check()?;
    if settings.rule.is_some() {
        return Err(demon_opt::Error::OptionUnused.into());
    }

    let mut runners = Vec::new();
    for thread in 0..driver.threads {
        let mut options = driver.options(&settings.options, thread)?;
        options.target = options.target.filter(|_| settings.target.is_none());
        let mut search = start(&options)?;
        settings.target.inspect(|&target| search.set_target(target));
        runners.push(Runner::new(search));
    }

    let units = Units { scale: runners[0].search.scale(), offset, infeasible: Some(MAX_ENERGY) };
    let mut session = Session::new(driver, units);
    let has_stopped = |runner: &Runner<S>, reason| runner.search.report().stop == Some(reason);
    session.run(
        &mut runners,
        |_| TRIALS_AN_EPOCH,
        |runners, _| {
            if runners.iter().any(|runner| has_stopped(runner, Stop::Exhausted)) {
                runners.iter_mut().for_each(|runner| runner.search.cancel());
            }
        },
    );

    // Among the infeasible, the report's energy tells which is nearest.
    let rank = |runner: &Runner<S>| {
        let is_final = has_stopped(runner, Stop::Target) || has_stopped(runner, Stop::Exhausted);
        (!is_final, runner.search.value(), runner.search.report().energy)
    };
    let ranks = runners.iter().map(rank).enumerate();
    let (best, (_, value, _)) = ranks.reduce(|a, b| if b.1 < a.1 { b } else { a }).expect("there is a thread");
    let outcome = session.outcome(&runners, best);
    Ok((runners.swap_remove(best).search, session.finish(outcome, value)))
}

impl ConstrainedSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The model or a setting is refused, or memory is short. An infeasible result is not an error.
    pub fn solve(&self, model: &Model<'_>, driver: Driver<'_>) -> Result<FoundAssignment, Error> {
        let driver = driver.started();
        model.check()?;
        self.solve_in(model, &mut zeroed(Self::words(model, &driver)?)?, driver)
    }

    /// The workspace that [`solve_in`](Self::solve_in) needs.
    ///
    /// # Errors
    /// The number of threads is out of range.
    pub fn words(model: &Model<'_>, driver: &Driver<'_>) -> Result<usize, Error> {
        driver.check()?;
        Ok(Constrained::words_for(model).saturating_mul(driver.threads))
    }

    /// Searches in the caller's `workspace`.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_in(
        &self,
        model: &Model<'_>,
        mut workspace: &mut [u64],
        driver: Driver<'_>,
    ) -> Result<FoundAssignment, Error> {
        let (search, outcome) = race(&self.settings, model.offset, driver, |options| {
            Ok(Constrained::new(model, options, take(&mut workspace, Constrained::words_for(model))?)?)
        })?;
        let violations = model.violations(search.best())?.zip(model.constraints).enumerate();
        let violated = violations.filter(|(_, (violation, constraint))| constraint.is_hard() && *violation > 0.0);
        let violated = violated.map(|(index, _)| index).collect();
        Ok(FoundAssignment { values: search.best().to_vec(), energy: search.energy(), violated, outcome })
    }
}

impl QapSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The warm start or a setting is refused, or memory is short.
    pub fn solve(&self, matrices: &Matrices<'_>, driver: Driver<'_>) -> Result<FoundPlaces, Error> {
        let driver = driver.started();
        self.solve_in(matrices, &mut zeroed(Self::words(matrices.items(), &driver)?)?, driver)
    }

    /// The workspace that [`solve_in`](Self::solve_in) needs.
    ///
    /// # Errors
    /// The number of threads is out of range.
    pub fn words(items: usize, driver: &Driver<'_>) -> Result<usize, Error> {
        driver.check()?;
        Ok(Swaps::words(items).saturating_mul(driver.threads))
    }

    /// Searches in the caller's `workspace`.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_in(
        &self,
        matrices: &Matrices<'_>,
        mut workspace: &mut [u64],
        driver: Driver<'_>,
    ) -> Result<FoundPlaces, Error> {
        let (search, outcome) = race(&self.settings, 0.0, driver, |options| {
            Ok(Swaps::new(*matrices, self.warm_start, options, take(&mut workspace, Swaps::words(matrices.items()))?)?)
        })?;
        Ok(FoundPlaces { places: search.best().to_vec(), cost: search.cost(), outcome })
    }
}
