//! What the solver commands share: their flags, and watching a search.

mod flags;
mod steering;
mod values;
mod watch;

pub use flags::{Solving, Start};
pub use steering::{Steering, rule_name};
pub use values::{finite, not_negative, positive};
pub use watch::{Ending, Watch};
