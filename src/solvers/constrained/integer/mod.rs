//! A linear model whose numbers are all integers. It is searched where it lies, such as in flash, and without floating point.

mod layout;
mod model;
mod search;

pub use model::{IntegerConstraint, IntegerModel};
pub use search::IntegerSearch;
