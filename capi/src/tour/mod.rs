//! Tours and routes.

pub mod costs;
pub(crate) mod measure;
pub mod moves;
pub mod population;
pub mod route;
pub mod search;
