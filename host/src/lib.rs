//! [`demon_opt`]'s searches where there is an operating system, with a time limit, threads, progress and cancelling.
//!
//! [`solve`] is the front door of the command, Python and JavaScript. It takes a [`Request`](request::Request) for any
//! kind of problem, and gives an [`Answer`](request::Answer). In Rust each kind also has a search of its own type:
//!
//! ```
//! use demon_host::{Driver, TourSearch};
//! use demon_opt::tour::{Metric, RealPoints};
//! use std::{ops::ControlFlow, time::Duration};
//!
//! let holes = RealPoints::new(&[[0., 0.], [30., 40.], [0., 40.], [30., 0.], [15., 60.]], Metric::Euclidean)?;
//! let driver = Driver::new().time(Duration::from_millis(100)).threads(2).progress(|progress| {
//!     println!("{:.0}%: {}", 100.0 * progress.share, progress.value);
//!     ControlFlow::Continue(())
//! });
//! let found = TourSearch::default().solve(&holes, driver)?;
//! println!("{:?} has length {}", found.order, found.length);
//! # Ok::<(), demon_host::Error>(())
//! ```
//!
//! One seed, budget of trials and number of threads give one result, whatever else the machine is doing:
//! threads meet after fixed numbers of trials, and never at a time on the clock. A time limit gives that up.
#![forbid(unsafe_code)]

mod constrained;
mod driver;
mod error;
mod fleet;
mod job;
mod json;
mod kind;
mod memory;
mod outcome;
mod race;
pub mod request;
mod rule;
mod runner;
mod session;
mod settings;
mod spins;
mod stage;
mod threads;
mod tour;

pub use constrained::{ConstrainedSearch, FoundAssignment, FoundPlaces, QapSearch};
pub use driver::{Driver, Progress};
pub use error::{Error, Fault};
pub use fleet::{FleetSearch, FoundPlan};
pub use job::{FoundOrder, JobSearch};
pub use json::{MAX_REQUEST, solve_json};
pub use outcome::Outcome;
pub use request::{solve, solve_watched};
pub use rule::{AnySolver, RuleName};
pub use session::drive;
pub use settings::Settings;
pub use spins::{FoundSpins, Solution, SpinSearch};
pub use tour::{FoundTour, Moves, TourSearch};

/// What the project's other crates need, and users do not. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::json::{Tsp, shown};
    pub use crate::kind::{Found, search_in, words};
    pub use crate::memory::zeroed;
    pub use crate::race::race;
}
