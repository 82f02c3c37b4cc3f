//! Drawing samples from a model, and learning a model from samples.

pub mod boltzmann;
pub mod lattice;
pub(crate) mod sampler;
pub(crate) mod series;
