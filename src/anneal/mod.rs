//! The paper's algorithms: one [`Solver`] joins a [`Problem`] to an acceptance [rule](rules).

mod calibration;
mod control;
mod following;
mod problem;
pub mod rules;
mod sample;
mod solver;
mod temperatures;

pub use calibration::Calibration;
pub(crate) use calibration::FOLLOWING;
pub use control::Control;
pub use problem::{Problem, Proposal};
pub use solver::Solver;
pub use temperatures::Temperatures;
