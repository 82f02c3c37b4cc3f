//! Ising, QUBO and Max-Cut models.

pub mod model;
pub mod search;
pub mod terms;
