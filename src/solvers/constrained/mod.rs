//! A quadratic objective with linear constraints, over binary, integer or real variables. Nobody chooses a penalty.
//!
//! ```
//! use demon_opt::constrained::{Constrained, Constraint, Model};
//! use demon_opt::{Options, Search};
//!
//! // A knapsack: the most value within a weight of 10.
//! let capacity = [Constraint::at_most(4, 10.0)];
//! let mut model = Model::new(4);
//! model.linear = &[-10.0, -40.0, -30.0, -50.0];
//! model.constraints = &capacity;
//! model.members = &[0, 1, 2, 3];
//! model.coefficients = &[5.0, 4.0, 6.0, 3.0];
//!
//! let mut workspace = [0; Constrained::words(4, 0, 1, 4)];
//! let mut search = Constrained::new(&model, &Options::default(), &mut workspace)?;
//! search.solve();
//! assert_eq!(search.best(), [0, 1, 0, 1]);
//! assert!(model.is_feasible(search.best())?);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod annealer;
mod assignment;
mod best;
mod block;
mod block_moves;
mod chain;
mod cooling;
mod current;
mod enumeration;
mod form;
mod integer;
mod maximum;
mod model;
mod number;
mod outcome;
mod permutation;
mod presolve;
mod prices;
mod products;
mod proposal;
mod reduced;
mod rounding;
mod search;
mod turns;

pub use integer::{IntegerConstraint, IntegerModel, IntegerSearch};
pub use model::{Constraint, MAX_VALUE, Model, NO_BOUND, TOLERANCE, Value};
pub use search::Constrained;
pub(crate) use search::Penalties;
