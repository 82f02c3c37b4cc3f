//! Your own problem, from its cost function alone. Choose a [`Space`] or a [`Box`]; the library owns the state, the
//! moves and the best.
//!
//! ```
//! use demon_opt::spaces::{AskTell, Candidate, Space};
//! use demon_opt::{Options, Search, rules::Bounded};
//!
//! let minutes = [7.0, 2.0, 9.0, 4.0];
//! let waiting = |jobs: &Candidate<u32>| (0..4).map(|at| minutes[jobs.state[at] as usize] * (4 - at) as f64).sum::<f64>();
//! let mut workspace = [0; Space::Permutation(4).words()];
//! let search = AskTell::discrete(Space::Permutation(4), None, Bounded::annealed(), &Options::default(), &mut workspace)?;
//! let mut search = search.minimize(waiting);
//! search.solve();
//! assert_eq!(search.best().0, [1, 3, 0, 2]);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod ask_tell;
mod cost;
mod evolution;
mod judge;
mod minimize;
mod mix;
mod moves;
mod real;
mod real_moves;
mod surrogate;
mod triangle;
mod walk;

pub use ask_tell::AskTell;
pub use cost::{Candidate, Change, Cost, Explorer};
pub use evolution::{Box, Evolution, MAX_DIMENSIONS};
#[doc(hidden)]
pub use judge::{Judge, Relay, energy_of, value_of};
pub use minimize::Minimize;
pub use moves::{MAX_ITEMS, Space};
pub use real::Real;
pub use real_moves::{RealProblem, RealSolver};
pub use walk::Walk;
