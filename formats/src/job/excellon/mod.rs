//! Excellon drill files.
//!
//! A file is a list of *blocks* (a hole, a slot or a routed path) with other commands between them. Those stay where they
//! are, and no block crosses one.

mod arc;
mod commands;
mod comments;
mod format;
mod groups;
mod program;
mod reader;
mod survey;
mod writer;

pub use format::{NumberFormat, Unit, Zeros};
pub(super) use program::Program;
