//! An optimiser and sampler built on Wood and Downs's demon algorithms. No `std`, no heap.
//!
//! A [`Solver`] joins a [`Problem`] to an acceptance [rule](rules) and a [`Schedule`], and is
//! driven in bounded slices through [`Search`]. The caller owns all memory: each problem family
//! says how many `u64` words it needs, and borrows them.
//!
//! ```
//! use demon_opt::tour::{Metric, Points, Route, Tuned};
//! use demon_opt::{Options, Search, Solver, rules::Bounded};
//!
//! let holes = [[0, 0], [30, 40], [0, 40], [30, 0], [15, 60]];
//! let mut workspace = [0; Tuned::words(5, false)];
//! let costs = Points::new(&holes, Metric::Euclidean)?;
//! let tour = Tuned::new(costs, &Route::default(), &mut workspace)?;
//! let mut solver = Solver::new(tour, Bounded::annealed(), &Options::default())?;
//! assert_eq!(solver.solve().energy, 160);
//! # Ok::<(), demon_opt::Error>(())
//! ```
#![no_std]
#![deny(unsafe_code)]

mod anneal;
mod bookmark;
mod cpu;
mod error;
mod fixed;
#[doc(hidden)]
pub mod internal;
mod octaves;
pub mod quadratic;
pub mod random;
mod sampling;
mod search;
mod solvers;
mod sort;
mod sum;
pub mod tour;
mod workspace;

pub use anneal::{Problem, Proposal, Solver, Temperatures, rules};
pub use error::Error;
pub use fixed::Fixed;
pub use rand_core;
pub use sampling::{boltzmann, lattice};
pub use search::{Budget, Method, Options, Report, Schedule, Search, Stop, Verified};
pub use solvers::{constrained, continuous, fleet, hidden, qap, spaces};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../ffi-tests/released/0.2.0/manual/snippets.md")]
struct Manual;

/// Whether memory matters more than speed, as on firmware. Only the constrained search may then give another result.
const LEAN: bool = cfg!(any(all(target_os = "none", target_pointer_width = "32"), feature = "lean"));

/// What a search minimises, or a change in it.
pub type Energy = i64;

/// No energy may lie further from zero than this.
pub const MAX_ENERGY: Energy = 1 << 60;
