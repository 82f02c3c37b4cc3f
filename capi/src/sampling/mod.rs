//! Samplers and Boltzmann machines.

pub mod lattice;
pub mod machine;
pub mod sampler;
pub mod trainer;
