//! The search of a whole job. Each thread searches alone, and the best wins.

use crate::memory::{take, zeroed};
use crate::runner::Runner;
use crate::session::{Session, Units, winner};
use crate::{Driver, Error, Outcome, Settings};
use demon_opt::Verified;
use demon_opt::tour::{Costs, Job, Sequencer, Visit};

/// Threads meet after this many trials to hear whether one has reached the target.
const TRIALS_AN_EPOCH: u64 = 1 << 14;

/// A search for the order of a job's items with the least travel.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct JobSearch<'a> {
    /// The seed, the budget of trials and the target. It takes no rule or level.
    pub settings: Settings<'a>,
}

/// The best order that a search found. It is never worse than the order given, if that keeps the rules.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundOrder {
    /// Each item once, with its entry.
    pub visits: Vec<Visit>,
    /// From the costs as given.
    pub travel: f64,
    /// How the search went.
    pub outcome: Outcome,
}

impl JobSearch<'_> {
    /// Searches with memory from the heap. The cities of the `costs` are the job's points.
    ///
    /// # Errors
    /// The job or a setting is refused, or memory is short.
    pub fn solve(&self, costs: &(impl Costs + Sync), job: &Job<'_>, driver: Driver<'_>) -> Result<FoundOrder, Error> {
        let driver = driver.started();
        self.solve_in(costs, job, &mut zeroed(Self::words(job, &driver)?)?, driver)
    }

    /// The workspace that [`solve_in`](Self::solve_in) needs.
    ///
    /// # Errors
    /// The number of threads is out of range.
    pub fn words(job: &Job<'_>, driver: &Driver<'_>) -> Result<usize, Error> {
        driver.check()?;
        Ok(Sequencer::words_for(job).saturating_mul(driver.threads))
    }

    /// Searches in the caller's `workspace`.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_in<C: Costs + Sync>(
        &self,
        costs: &C,
        job: &Job<'_>,
        mut workspace: &mut [u64],
        driver: Driver<'_>,
    ) -> Result<FoundOrder, Error> {
        let (driver, Settings { options, target, rule, .. }) = (driver.started(), &self.settings);
        driver.check()?;
        self.settings.check()?;
        if rule.is_some() {
            return Err(demon_opt::Error::OptionUnused.into());
        }

        let meets = |search: &Sequencer<'_, &C>| target.is_none_or(|target| search.travel() <= target);
        let mut runners = Vec::new();
        for thread in 0..driver.threads {
            let mut options = driver.options(options, thread)?;
            options.target = target.map(|target| costs.target(target)).or(options.target);
            let search = Sequencer::new(costs, job, &options, take(&mut workspace, Sequencer::words_for(job))?)?;
            runners.push(Runner::new(Verified::new(search, meets)));
        }

        let mut session = Session::new(driver, Units::new(costs.scale(), 0.0));
        session.run(&mut runners, |_| TRIALS_AN_EPOCH, |_, _| {});
        let winner = winner(&runners);
        let (best, outcome) = (runners[winner].search.search(), session.outcome(&runners, winner));
        let travel = best.travel();
        Ok(FoundOrder { visits: best.best().to_vec(), travel, outcome: session.finish(outcome, travel) })
    }
}
