//! Samplers.

pub mod lattice;
pub mod sampler;
