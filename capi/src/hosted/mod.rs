//! The calls that need an operating system. They are `demon-host` in C's terms, and firmware has none of them.

pub mod constrained;
mod driven;
pub mod driver;
mod finished;
pub mod fleet;
pub mod job;
#[cfg(feature = "json")]
pub mod json;
pub mod mixed;
pub mod qap;
mod settings;
pub mod space;
pub mod spins;
pub mod tour;
