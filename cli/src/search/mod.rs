//! What the solver commands share: their flags, and watching a search.

mod flags;
mod steering;
mod watch;

pub use flags::{Solving, Start};
pub use steering::Steering;
pub use watch::{Ending, solve};
