//! Ising, QUBO and Max-Cut models, and their searches.

mod binary;
pub(crate) mod fields;
mod flips;
mod model;
mod real;
mod replicas;
mod rows;
mod sweeps;
mod terms;
mod tiers;

pub(crate) use binary::Binary;
pub use flips::Flips;
pub(crate) use model::MAX_FIELD;
pub use model::{Domain, Model};
pub use replicas::Replicas;
pub(crate) use rows::Pairs;
pub use rows::{Term, terms_in};
pub use sweeps::{Source, Uncompiled};
pub use terms::Terms;

use crate::Error;
use crate::workspace::Cells;

/// The most variables in one model.
pub const MAX_VARIABLES: usize = 10_000_000;
/// The most terms, or coupled pairs, in one model.
pub const MAX_TERMS: usize = 100_000_000;
/// Among clamps, a variable that may take either value.
pub const FREE: u8 = 2;

/// Where a search or a sampler starts. The default leaves every variable free, at zero.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Start<'a> {
    /// The assignment to start from. A search's result is never worse.
    pub warm_start: Option<&'a [u8]>,
    /// For each variable, the value that it must keep, or [`FREE`].
    pub clamps: Option<&'a [u8]>,
}

impl Start<'_> {
    /// Starts at zero, with these clamps.
    pub const fn clamped(clamps: &[u8]) -> Start<'_> {
        Start { warm_start: None, clamps: Some(clamps) }
    }

    /// The first value of `variable`, and whether it is clamped.
    pub(crate) fn of(&self, variable: usize) -> (u8, bool) {
        let (value, clamp) = self.as_given(variable);
        (value, clamp != FREE)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn as_given(&self, variable: usize) -> (u8, u8) {
        let clamp = self.clamps.map_or(FREE, |clamps| clamps.at(variable));
        (self.warm_start.map_or(clamp & 1, |values| values.at(variable)), clamp)
    }

    /// Whether it suits a model of so many variables.
    #[doc(hidden)]
    pub fn check(&self, variables: usize) -> Result<(), Error> {
        Error::Length.unless(self.clamps.is_none_or(|clamps| clamps.len() == variables))?;
        Error::WarmStart.unless(self.warm_start.is_none_or(|values| values.len() == variables))?;
        for variable in 0..variables {
            let (value, clamp) = self.as_given(variable);
            Error::OptionValue.unless(clamp <= FREE)?;
            Error::WarmStart.unless(value <= 1 && (clamp == FREE || clamp == value))?;
        }
        Ok(())
    }
}

/// A search that holds a best assignment.
pub trait Assignment {
    /// Writes the best assignment so far to `values`.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    fn best(&self, values: &mut [u8]) -> Result<(), Error>;
}
