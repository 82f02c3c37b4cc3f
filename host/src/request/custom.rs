//! The caller's own problem.

use super::answer::{Answer, Solve, Watcher};
use super::options::Options;
use crate::error::require;
use crate::{Driver, Error, RuleName, drive};
use demon_opt::{Energy, Problem};
use serde::Serialize;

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
        require!(driver.threads == 1, OptionUnused, "a problem of your own has one state, so it runs on one thread");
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
