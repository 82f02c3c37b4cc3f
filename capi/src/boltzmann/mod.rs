//! Boltzmann machines, and their training.

pub mod machine;
pub mod measures;
pub mod trainer;
