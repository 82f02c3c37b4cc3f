//! The run loop: a problem, a rule, a schedule and the conditions that stop them.

mod calibration;
mod control;
mod options;
mod problem;
mod search;
mod small;
mod solver;
mod tally;
mod temperatures;
mod verified;

pub(crate) use calibration::Calibration;
pub use control::Control;
pub use options::{Budget, Options};
pub use problem::{Problem, Proposal};
pub use search::{Report, Search, Stop};
pub use small::Small;
pub use solver::Solver;
pub(crate) use tally::Tally;
pub use temperatures::Temperatures;
pub use verified::Verified;
