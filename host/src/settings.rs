//! What every built-in search can be told.

use crate::RuleName;
use demon_opt::rules::Noise;
use demon_opt::{Options, Report, Stop};

/// The settings of a search. The defaults suit most problems.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// The seed, the budget of trials, and the levels, which are in units of energy.
    pub options: Options<'a>,
    /// Stop at this value or below, measured from the data as given. It replaces the target of `options`.
    pub target: Option<f64>,
    /// The default is the annealed bound for routes, and 64 replicas of demons for spins.
    pub rule: Option<RuleName>,
    /// For the randomized rules.
    pub noise: Noise,
}

impl Settings<'_> {
    pub(crate) fn check(&self) -> Result<(), demon_opt::Error> {
        if self.target.is_none_or(f64::is_finite) { Ok(()) } else { Err(demon_opt::Error::NotFinite) }
    }

    pub(crate) fn has_target(&self) -> bool {
        self.target.is_some() || self.options.target.is_some()
    }

    /// The same for a search that cannot go below an energy of zero, and should stop there.
    pub(crate) fn ending_at_zero(mut self) -> Self {
        self.options.target = self.options.target.or(self.target.is_none().then_some(0));
        self
    }

    /// Corrects the `report` of such a search: a target that the caller never set shows that nothing is left to gain.
    pub(crate) fn own_up(&self, report: &mut Report) {
        if !self.has_target() && report.stop == Some(Stop::Target) {
            report.stop = Some(Stop::Exhausted);
        }
    }
}
