//! What every search shares: its options, its loop, its report, and the definition of a kind of problem.

mod kind;
mod options;
mod report;
mod running;
pub(crate) mod schedule;
mod stepped;
mod tally;
mod verified;

pub use kind::{Best, Kind};
pub use options::{Budget, Options};
pub use report::{Method, Report, Stop};
pub use running::Search;
pub use schedule::Schedule;
pub(crate) use stepped::{Stepped, search_by_steps};
pub(crate) use tally::Tally;
pub use verified::Verified;
