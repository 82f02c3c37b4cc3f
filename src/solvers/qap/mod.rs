//! Quadratic assignment: give each item a place, so that the sum of flow times distance is least.
//!
//! ```
//! use demon_opt::qap::{Matrices, Swaps};
//! use demon_opt::{Options, Search};
//!
//! let flows = [0., 5., 1., 5., 0., 2., 1., 2., 0.];
//! let distances = [0., 9., 4., 9., 0., 1., 4., 1., 0.];
//! let matrices = Matrices::new(3, &flows, &distances)?;
//! let mut workspace = [0; Swaps::words(3)];
//! let mut search = Swaps::new(matrices, None, &Options::default(), &mut workspace)?;
//! search.solve();
//! assert_eq!(search.best(), [1, 2, 0]);
//! assert_eq!(matrices.cost(search.best())?, 44.0);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod kernel;
pub(crate) mod kind;
mod matching;
mod matrices;
mod scaling;
mod swaps;
mod tables;

pub use matrices::{MAX_ITEMS, Matrices};
pub(crate) use swaps::Start;
pub use swaps::Swaps;
