//! One folder for each kind of problem.

pub mod constrained;
pub mod continuous;
pub mod fleet;
pub mod hidden;
pub(crate) mod job;
pub mod qap;
pub mod spaces;
pub(crate) mod spins;
pub(crate) mod tour;
