//! Boltzmann machines: learned by a [`Trainer`], and used as any other quadratic model.
//!
//! To sample, give [`Machine::model`] to a [`Sampler`](crate::quadratic::Sampler) at
//! [`Machine::TEMPERATURE`]. To settle, or to complete a pattern, give it to a search with the
//! known units [clamped](crate::quadratic::Start::clamped).
//!
//! ```
//! use demon_opt::boltzmann::{Machine, Topology, Trainer, Training};
//! use demon_opt::quadratic::{Assignment, FREE, Flips, Start};
//! use demon_opt::{Options, Search, Solver, rules::Bounded};
//!
//! let rows = [1, 1, 0, 0, /* and */ 0, 0, 1, 1];
//! let (mut storage, mut workspace) = ([0; Machine::words(6)], [0; Trainer::words(6, 0)]);
//! let mut machine = Machine::new(4, 2, Topology::Restricted, &mut storage)?;
//! Trainer::new(&mut machine, &rows, &Training::default(), &mut workspace)?.solve();
//!
//! let clamps = [1, FREE, 0, FREE, FREE, FREE];
//! let flips = Flips::new(machine.model(), &Start::clamped(&clamps), &mut workspace)?;
//! let mut solver = Solver::new(flips, Bounded::annealed(), &Options::default())?;
//! solver.solve();
//! let mut units = [0; 6];
//! solver.problem().best(&mut units)?;
//! assert_eq!(units[..4], [1, 1, 0, 0]);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod file;
mod machine;
mod measures;
mod trainer;

pub use machine::{Machine, Topology};
pub use trainer::{Trainer, Training};

/// The most units, visible and hidden together, in one machine.
pub const MAX_UNITS: usize = 2048;
