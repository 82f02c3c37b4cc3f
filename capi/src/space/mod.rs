//! The caller's cost function, on a ready-made space.

pub mod calls;
pub mod kinds;
pub mod problem;
pub(crate) mod search;
