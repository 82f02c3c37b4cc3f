//! Vehicle routing: several vehicles, with loads, time windows and pairs of stops.
//!
//! A [`Fleet`] is the problem, and [`Routes`] its search, which any rule can drive. A [`Checker`] measures the plan from the
//! data as given.
//!
//! ```
//! use demon_opt::fleet::{Call, Checker, Fleet, Routes, Shape, Vehicle};
//! use demon_opt::tour::{Metric, Points};
//! use demon_opt::{Options, Search, Solver, rules::Bounded};
//!
//! let places = Points::new(&[[0, 0], [30, 0], [30, 40], [0, 40]], Metric::Euclidean)?;
//! let mut van = Vehicle::default();
//! van.capacity[0] = 10.0;
//! let vehicles = [van];
//! let mut fleet = Fleet::new(&places, &vehicles);
//! fleet.deliveries = &[0.0, 6.0, 5.0, 5.0];
//!
//! let mut workspace = vec![0; Routes::words(&Shape::of(&fleet))];
//! let mut solver = Solver::new(Routes::new(&fleet, &[], &mut workspace)?, Bounded::annealed(), &Options::default())?;
//! assert!(solver.solve().feasible);
//! let mut plan = [Call::default(); 4];
//! solver.problem().best(&mut plan)?;
//! assert_eq!(Checker::new(&fleet, &mut [0; Checker::words(4)])?.audit(&plan)?.length, 180.0);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod check;
mod insertion;
mod legs;
mod model;
mod needs;
mod neighbours;
mod plan;
mod precedence;
mod ruin;
mod search;
mod shape;
mod sharing;
mod span;
mod state;
mod table;
mod tails;
mod timetable;
mod trial;
mod units;

pub use check::{Audit, Checker, Timing, Trip};
pub use model::{Call, Fate, Fleet, MAX_MEASURES, MAX_PLACES, MAX_VEHICLES, Vehicle, routes_of};
pub use search::Routes;
pub use shape::Shape;
#[doc(hidden)]
pub use sharing::Part;
pub use table::Table;
