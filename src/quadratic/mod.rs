//! Ising, QUBO and Max-Cut: one quadratic [`Model`], two searches and a [`Sampler`].
//!
//! [`Replicas`] is the search to use. [`Flips`] works with every rule, and is the smallest.
//! [`Terms`] turns a list of real weights into a model.
//!
//! An *assignment* has one byte for each variable: 0 or 1, where 1 is spin up.
//!
//! ```
//! use demon_opt::quadratic::{Domain, Replicas, Start, Term, Terms};
//! use demon_opt::{Options, Search};
//!
//! let ring = [0, 1, 2, 3, 4].map(|i| Term { i, j: (i + 1) % 5, weight: 1.0 });
//! let terms = Terms::new(Domain::Cut, 5, &ring, 0.0)?;
//! let (mut storage, mut workspace) = ([0; Terms::words(5, 5)], [0; Replicas::words(5, 5, 1)]);
//! let model = terms.compile(&mut storage)?;
//! let mut search = Replicas::new(model, &Start::default(), 1, &Options::default(), &mut workspace)?;
//! assert_eq!(search.solve().energy, -4); // The best cut has four edges.
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod binary;
mod flips;
mod model;
mod real;
mod replicas;
mod rows;
mod sampler;
mod spins;
mod terms;
mod tiers;

pub(crate) use binary::Binary;
pub use flips::Flips;
pub(crate) use model::MAX_FIELD;
pub use model::{Domain, Model};
pub use replicas::Replicas;
pub use rows::Term;
pub(crate) use rows::{Loss, Pairs};
pub(crate) use sampler::MarkovChain;
pub use sampler::{Method, Sampler};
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
    fn of(&self, variable: usize) -> (u8, bool) {
        let (value, clamp) = self.as_given(variable);
        (value, clamp != FREE)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn as_given(&self, variable: usize) -> (u8, u8) {
        let clamp = self.clamps.map_or(FREE, |clamps| clamps.at(variable));
        (self.warm_start.map_or(clamp & 1, |values| values.at(variable)), clamp)
    }

    pub(crate) fn check(&self, variables: usize) -> Result<(), Error> {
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
