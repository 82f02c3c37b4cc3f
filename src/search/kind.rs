//! The definition of a kind of problem. The host and the C ABI size, start, run and read any kind through it.

use super::options::Options;
use super::running::Search;
use crate::Error;
use crate::bookmark::Bookmark;
use core::mem::MaybeUninit;

/// The input of a problem, which knows its workspace and how its search starts.
pub trait Kind {
    /// A solution is a list of these.
    type Entry: Copy + Default + 'static;
    /// Its search, which borrows the input and a workspace.
    type Search<'w>: Best<Entry = Self::Entry> + Send
    where
        Self: 'w;

    /// Threads meet after this many trials to hear whether one has finished. Fewer would stop the others sooner, and
    /// make all wait more often.
    const TRIALS_A_MEETING: u64 = 1 << 16;

    /// How many entries a solution has.
    fn entries(&self) -> usize;

    /// Whether an energy of zero is the least that there can be.
    fn ends_at_zero(&self) -> bool {
        false
    }

    /// The workspace of one search.
    fn words(&self) -> usize;

    /// Builds a search in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// The input or an option is refused, the workspace is short, or the call is unfinished.
    fn start<'p, 'w>(
        &'w self,
        place: &'p mut MaybeUninit<Self::Search<'w>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Self::Search<'w>, Error>;
}

/// A search's best solution so far, measured from the data as given.
pub trait Best: Search {
    /// A solution is a list of these.
    type Entry;

    /// The solution.
    fn solution(&self) -> &[Self::Entry];

    /// Its value in the problem's own units.
    fn value(&self) -> f64;

    /// The same, if it takes long to add up.
    ///
    /// # Errors
    /// The call is unfinished.
    fn value_in_parts(&self, _bookmark: Bookmark<'_>) -> Result<f64, Error> {
        Ok(self.value())
    }

    /// How far it is from satisfying every constraint, in any unit. It is zero only if the solution is feasible.
    fn violation(&self) -> u64 {
        0
    }

    /// A value is about `energy / 2^scale + offset`, for the energy in a report.
    fn scale(&self) -> i32;

    /// See [`scale`](Self::scale).
    fn offset(&self) -> f64 {
        0.0
    }

    /// Makes a search that has not run yet stop when it reaches `value`. Rounding may stop it a little early, which
    /// [`Verified`](crate::Verified) tells apart.
    fn aim_at(&mut self, value: f64);
}
