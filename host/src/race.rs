//! Searches of the caller's own problem with real costs. Each thread searches alone, and the best wins.

use crate::runner::Runner;
use crate::session::{Session, Units};
use crate::{Driver, Error, Outcome};
use demon_opt::spaces::Cost;
use demon_opt::{Search, Stop};

/// Threads meet after this many trials, to hear whether one has reached the target or failed.
const TRIALS_A_MEETING: u64 = 1 << 14;

/// Runs the `searches` side by side, and returns the one whose `best` cost wins. The energies in their reports are
/// those of [`energy_of`](demon_opt::spaces::energy_of).
///
/// # Errors
/// One of them found a wrong delta.
pub fn race<S: Search + Send>(
    searches: Vec<S>,
    best: impl Fn(&S) -> Cost,
    driver: Driver<'_>,
) -> Result<(S, Outcome), Error> {
    let has_failed = |runner: &Runner<S>| runner.search.report().stop == Some(Stop::WrongDelta);
    let mut runners: Vec<_> = searches.into_iter().map(Runner::new).collect();
    let mut session = Session::new(driver, Units::REAL);
    session.run(
        &mut runners,
        |_| TRIALS_A_MEETING,
        |runners, _| {
            if runners.iter().any(|runner| has_failed(runner) || runner.search.report().stop == Some(Stop::Cancelled)) {
                runners.iter_mut().for_each(|runner| runner.search.cancel());
            }
        },
    );
    if runners.iter().any(has_failed) {
        return Err(demon_opt::Error::WrongDelta.into());
    }
    let costs = runners.iter().map(|runner| best(&runner.search)).enumerate();
    let (winner, cost) =
        costs.reduce(|best, next| if next.1.beats(best.1) { next } else { best }).expect("there is a thread");
    let outcome = session.outcome(&runners, winner);
    Ok((runners.swap_remove(winner).search, session.finish(outcome, cost.value)))
}
