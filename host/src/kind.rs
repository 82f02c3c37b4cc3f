//! The search of any [`Kind`] of problem. Each thread searches alone, and the best wins.

use crate::memory::{take, zeroed};
use crate::runner::Runner;
use crate::session::{Session, Units};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::internal::{Best, Bookmark, Kind};
use demon_opt::{Search, Stop, Verified};
use std::mem::MaybeUninit;

/// The best solution that a search found: a feasible one if it met any.
pub struct Found<E> {
    /// Its entries.
    pub solution: Vec<E>,
    /// From the data as given.
    pub value: f64,
    /// How the search went.
    pub outcome: Outcome,
}

/// The workspace that [`search_in`] needs, if one search needs `words`.
///
/// # Errors
/// The number of threads is out of range.
pub fn words(words: usize, driver: &Driver<'_>) -> Result<usize, Error> {
    driver.check()?;
    Ok(words.saturating_mul(driver.threads))
}

/// Searches with memory from the heap.
pub(crate) fn search<K: Kind>(kind: &K, settings: &Settings<'_>, driver: Driver<'_>) -> Result<Found<K::Entry>, Error> {
    let driver = driver.started();
    search_in(kind, settings, &mut zeroed(words(kind.words(), &driver)?)?, driver)
}

/// Searches in the caller's `workspace`.
///
/// # Errors
/// The problem or a setting is refused, or the workspace is short. An infeasible result is not an error.
pub fn search_in<'w, K: Kind>(
    kind: &'w K,
    settings: &Settings<'w>,
    mut workspace: &'w mut [u64],
    driver: Driver<'_>,
) -> Result<Found<K::Entry>, Error> {
    let driver = driver.started();
    driver.check()?;
    settings.check()?;
    if settings.rule.is_some() {
        return Err(demon_opt::Error::OptionUnused.into());
    }

    let target = settings.target;
    let given = if kind.ends_at_zero() { settings.ending_at_zero() } else { *settings }.options;
    let mut places: Vec<_> = (0..driver.threads).map(|_| MaybeUninit::uninit()).collect();
    let mut runners = Vec::new();
    for (thread, place) in places.iter_mut().enumerate() {
        let mut options = driver.options(&given, thread)?;
        options.target = options.target.filter(|_| target.is_none());
        let search = kind.start(place, &options, take(&mut workspace, kind.words())?, Bookmark::NONE)?;
        target.inspect(|&target| search.aim_at(target));
        let meets = move |search: &&mut K::Search<'w>| target.is_none_or(|target| search.value() <= target);
        runners.push(Runner::new(Verified::new(search, meets)));
    }

    let first = runners[0].search.search();
    let mut session = Session::new(driver, Units::new(first.scale(), first.offset()));
    session.run_watched(
        &mut runners,
        |_| K::TRIALS_A_MEETING,
        |runners, _| {
            if runners.iter().any(|runner| is_settled(runner.search.report().stop)) {
                runners.iter_mut().for_each(|runner| runner.search.cancel());
            }
        },
        |search| Some(Box::new(search.search().solution().to_vec())),
    );

    let ranks = runners.iter().map(|runner| Rank::of(&**runner.search.search())).enumerate();
    let (winner, rank) =
        ranks.reduce(|best, next| if next.1 < best.1 { next } else { best }).expect("there is a thread");
    let mut outcome = session.outcome(&runners, winner);
    settings.own_up(&mut outcome.report);
    outcome.report.feasible = rank.violation == 0;
    let solution = runners[winner].search.search().solution().to_vec();
    Ok(Found { solution, value: rank.value, outcome: session.finish(outcome, rank.value) })
}

/// Whether one thread has shown that the others have nothing to add.
fn is_settled(stop: Option<Stop>) -> bool {
    matches!(stop, Some(Stop::Exhausted | Stop::Unbounded))
}

/// The thread with the least of these wins.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    /// Whether its search ended short of its target, and without a proof that there is nothing better.
    is_open: bool,
    violation: u64,
    value: f64,
}

impl Rank {
    fn of(search: &impl Best) -> Self {
        let stop = search.report().stop;
        let is_open = stop != Some(Stop::Target) && !is_settled(stop);
        Self { is_open, violation: search.violation(), value: search.value() }
    }
}
