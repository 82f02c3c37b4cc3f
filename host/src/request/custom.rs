//! The caller's own problem.

use super::answer::{Answer, Solve, Watcher};
use super::options::Options;
use crate::error::require;
use crate::{Driver, Error, Outcome, RuleName, drive};
use demon_opt::spaces::{RealProblem, RealSolver};
use demon_opt::{Energy, Problem};
use serde::Serialize;

const ONE_THREAD: &str = "a problem of your own has one state, so it runs on one thread";

/// Something to minimise by small moves. It is left holding its best state.
pub struct Custom<'a>(pub &'a mut (dyn Problem + Send));

/// What the search of such a problem found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct CustomAnswer {
    /// Of the best state.
    pub energy: Energy,
}

impl Solve for Custom<'_> {
    type Solution = CustomAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, CustomAnswer>,
    ) -> Result<Answer<CustomAnswer>, Error> {
        require!(driver.threads == 1, OptionUnused, "{ONE_THREAD}");
        let mut levels = Vec::new();
        let mut settings = options.settings(0, &mut levels)?;
        settings.check()?;
        settings.options.target = settings.target.map(|target| target.floor() as Energy);
        settings.options = driver.options(&settings.options, 0)?;
        let rule = settings.rule.unwrap_or(RuleName::AnnealedBound);
        let outcome = drive(&mut rule.solver(self.0, settings.noise, &settings.options)?, driver)?;
        Ok(Answer::new(CustomAnswer { energy: outcome.report.energy }, outcome, options))
    }
}

/// The same with energies in floating point.
pub struct RealCustom<'a>(pub &'a mut (dyn RealProblem + Send));

/// What the search of such a problem found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct RealCustomAnswer {
    /// Of the best state.
    pub energy: f64,
}

impl Solve for RealCustom<'_> {
    type Solution = RealCustomAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, RealCustomAnswer>,
    ) -> Result<Answer<RealCustomAnswer>, Error> {
        require!(driver.threads == 1, OptionUnused, "{ONE_THREAD}");
        let mut levels = Vec::new();
        let (judge, own) = options.judge(&driver, 0, &mut levels)?;
        let mut solver = RealSolver::with_judge(self.0, judge, &own)?;
        options.target.inspect(|&target| solver.aim_at(target));
        let outcome = drive(&mut solver, driver)?;
        Ok(Answer::new(
            RealCustomAnswer { energy: solver.value() },
            Outcome { scale: solver.scale(), ..outcome },
            options,
        ))
    }
}
