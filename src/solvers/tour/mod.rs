//! Tours and routes: the order in which to visit cities.

mod board;
pub(super) mod costs;
mod crossover;
pub(super) mod kdtree;
mod measure;
mod moves;
mod points;
mod real;
mod route;
pub(crate) mod tuned;
mod walk;

pub use board::Board;
pub use costs::{CostFn, Costs, Matrix, Rounding};
pub use crossover::Crossover;
pub use measure::Measure;
pub use moves::{Distance, ThreeOpt, TwoOpt};
pub use points::{Coordinate, Metric, Points};
pub use real::{FloatPoints, GreatCircle, RealCoordinate, RealMatrix, RealPoints};
pub use route::Route;
pub use tuned::Tuned;
pub use tuned::population::{Migrants, Population};
pub use tuned::shared_candidates::SharedCandidates;
pub use walk::Walk;

use crate::Error;
use crate::LEAN;

/// A city's index: `u16` on 32-bit bare-metal targets or with the feature `lean`, and `u32` elsewhere.
#[cfg(any(all(target_os = "none", target_pointer_width = "32"), feature = "lean"))]
pub type City = u16;
/// A city's index: `u16` on 32-bit bare-metal targets or with the feature `lean`, and `u32` elsewhere.
#[cfg(not(any(all(target_os = "none", target_pointer_width = "32"), feature = "lean")))]
pub type City = u32;

/// The most cities in one problem.
pub const MAX_CITIES: usize = if LEAN { 32_000 } else { 10_000_000 };

/// Stands for no city.
pub(super) const NONE: City = City::MAX;

/// A search that holds a best tour.
pub trait Tour {
    /// Writes the best tour so far to `tour`.
    ///
    /// # Errors
    /// `tour` does not have one place for each city.
    fn best(&self, tour: &mut [City]) -> Result<(), Error>;
}

/// The index as a `u32`, whichever type [`City`] is.
#[inline(always)]
#[allow(clippy::unnecessary_cast)]
pub(super) const fn wide(city: City) -> u32 {
    city as u32
}
