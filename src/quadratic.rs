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

pub use crate::sampling::sampler::{Method, Sampler};
pub use crate::solvers::spins::{
    Assignment, Domain, FREE, Flips, MAX_TERMS, MAX_VARIABLES, Model, Replicas, Start, Term, Terms,
};
