//! Routes for several vehicles.

pub mod calls;
pub mod problem;
pub(crate) mod search;
