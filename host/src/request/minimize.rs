//! The caller's cost function, on one of the ready-made spaces.

use super::answer::{Answer, Solve, Watcher};
use super::options::Options;
use crate::error::require;
use crate::memory::zeroed;
use crate::race::race;
use crate::{AnySolver, Driver, Error, Outcome};
use demon_opt::spaces::{self, AskTell, Candidate, Cost, Evolution, Explorer, Relay, Walk};
use demon_opt::{Fixed, Report, Search, Stop};
use serde::{Deserialize, Serialize};

/// The states to choose from.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Space {
    /// The orders of this many items.
    Permutation(usize),
    /// One integer below each size.
    Choices(Vec<u32>),
    /// Of this many items, that many.
    Subset(usize, usize),
    /// The points between these lower and upper bounds.
    Box(Vec<f64>, Vec<f64>),
}

/// The cost of a state. Threads share it. It cancels the search by giving `None`.
pub trait Objective: Sync {
    /// For a permutation, choices or a subset.
    fn discrete(&self, candidate: &Candidate<'_, u32>) -> Option<Cost>;
    /// For a box.
    fn continuous(&self, candidate: &Candidate<'_, f64>) -> Option<Cost>;
}

/// Find the state with the least cost.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Minimize<'a> {
    /// The states.
    pub space: Space,
    /// One of them. The result is never worse.
    pub start: Option<Vec<f64>>,
    /// Whether two costs of one state may differ. Otherwise that is an error.
    #[serde(default)]
    pub noisy: bool,
    /// The function, which [`Asker`](super::Asker) does without.
    #[serde(skip)]
    pub objective: Option<&'a dyn Objective>,
}

/// The best state that a search found: a feasible one if it met any.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct MinimizeAnswer {
    /// Whole numbers, unless the space is a box.
    pub x: Vec<f64>,
    /// Its cost; infinite if no state was allowed.
    pub value: f64,
    /// Zero if it is feasible.
    pub violation: f64,
}

/// What a search borrows.
#[derive(Default)]
pub(super) struct Storage {
    levels: Vec<Fixed>,
    workspace: Vec<u64>,
}

/// The search of any space.
#[allow(clippy::large_enum_variant)]
pub(super) enum AnySearch<'a> {
    Discrete(AskTell<'a, Walk<'a, AnySolver<'a, Relay>>>),
    Continuous(AskTell<'a, Evolution<'a, f64>>),
}

/// Evaluates `$call` for whichever `$search` is in `$any`.
macro_rules! either {
    ($any:expr, |$search:ident| $call:expr) => {
        match $any {
            AnySearch::Discrete($search) => $call,
            AnySearch::Continuous($search) => $call,
        }
    };
}
pub(super) use either;

/// The entries of a state as doubles.
pub(super) fn reals<E: Copy + Into<f64>>(state: &[E]) -> Vec<f64> {
    state.iter().map(|&entry| entry.into()).collect()
}

fn best_of<X: Explorer<Entry: Into<f64>>>(search: &AskTell<'_, X>) -> MinimizeAnswer {
    let (state, Cost { value, violation }) = search.best();
    MinimizeAnswer { x: reals(state), value, violation }
}

impl<'a> AnySearch<'a> {
    /// The search of one `thread`.
    pub fn new(
        (space, start): (&'a Space, Option<&[f64]>),
        options: &Options,
        (driver, thread): (&Driver<'_>, usize),
        Storage { levels, workspace }: &'a mut Storage,
    ) -> Result<Self, Error> {
        require!(options.trials != Some(0), OptionValue, "`trials` must be at least 1, for the cost of the start");
        let space = match *space {
            Space::Permutation(items) => spaces::Space::Permutation(items),
            Space::Choices(ref sizes) => spaces::Space::Choices(sizes),
            Space::Subset(items, chosen) => spaces::Space::Subset(items, chosen),
            Space::Box(ref lower, ref upper) => {
                let (settings, bounds) = (options.plain_settings()?, spaces::Box { lower, upper });
                settings.check()?;
                require!(lower.len() == upper.len(), Length, "a box needs as many lower bounds as upper ones");
                require!(lower.len() <= spaces::MAX_DIMENSIONS, TooLarge, "a box has at most 1,000 coordinates");
                require!(bounds.check() != Err(demon_opt::Error::Range), Range, "a lower bound is above its upper one");
                let own = driver.options(&settings.options, thread)?;
                *workspace = zeroed(spaces::Box::<f64>::words(lower.len(), own.budget))?;
                return Ok(Self::Continuous(AskTell::continuous(bounds, start, &own, workspace)?).aimed(options));
            }
        };
        require!(space.check() != Err(demon_opt::Error::TooLarge), TooLarge, "a space has at most 16,777,216 items");
        require!(space.check().is_ok(), Range, "the space is empty: a size is 0, or a subset is larger than its set");
        let whole: Option<Vec<u32>> = start.map(|start| start.iter().map(|&entry| entry as u32).collect());
        require!(whole.as_deref().map(reals).as_deref() == start, WarmStart, "`start` must hold whole numbers from 0");
        let (judge, own) = options.judge(driver, thread, levels)?;
        *workspace = zeroed(space.words())?;
        Ok(Self::Discrete(AskTell::with_judge(space, whole.as_deref(), judge, &own, workspace)?).aimed(options))
    }

    fn aimed(mut self, options: &Options) -> Self {
        options.target.inspect(|&target| either!(&mut self, |search| search.aim_at(target)));
        self
    }

    pub fn answer(&self, outcome: Outcome, options: &Options) -> Answer<MinimizeAnswer> {
        let scale = either!(self, |search| search.describe().1);
        Answer::new(either!(self, |search| best_of(search)), Outcome { scale, ..outcome }, options)
    }
}

struct Evaluated<'a>(AnySearch<'a>, &'a dyn Objective);

impl Search for Evaluated<'_> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        match &mut self.0 {
            AnySearch::Discrete(search) => search.answer_by(work, |candidate| self.1.discrete(candidate)),
            AnySearch::Continuous(search) => search.answer_by(work, |candidate| self.1.continuous(candidate)),
        }
    }

    fn report(&self) -> Report {
        either!(&self.0, |search| search.report())
    }

    fn set_progress(&mut self, progress: Fixed) {
        either!(&mut self.0, |search| search.set_progress(progress));
    }

    fn cancel(&mut self) {
        either!(&mut self.0, |search| search.cancel());
    }

    fn resume(&mut self) {}
}

impl Solve for Minimize<'_> {
    type Solution = MinimizeAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, MinimizeAnswer>,
    ) -> Result<Answer<MinimizeAnswer>, Error> {
        let lacking = || Error::Invalid(demon_opt::Error::OptionValue, "this kind needs a cost function".into());
        let objective = self.objective.ok_or_else(lacking)?;
        let mut storages: Vec<_> = (0..driver.threads).map(|_| Storage::default()).collect();
        let mut searches = Vec::new();
        for (thread, storage) in storages.iter_mut().enumerate() {
            let mut search = AnySearch::new((&self.space, self.start.as_deref()), options, (&driver, thread), storage)?;
            either!(&mut search, |search| search.expect_function(self.noisy));
            searches.push(Evaluated(search, objective));
        }
        let (winner, outcome) = race(searches, |search| either!(&search.0, |search| search.best().1), driver)?;
        Ok(winner.0.answer(outcome, options))
    }
}
