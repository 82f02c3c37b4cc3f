//! Graphs, and QUBO and Ising models: lists of weighted pairs, and matrices.

mod assignment;
mod dense;
mod dimod;
mod format;
mod graph;
mod headed;
mod lines;
mod listing;
mod market;
mod pairs;
mod qubo;

pub use assignment::{VariableIndex, read_assignment, write_assignment};
pub use format::Format;
pub(crate) use format::{declared, is_saved_by_dimod};
pub use graph::read_graph;
pub use listing::{Listing, Options};
pub(crate) use qubo::declares_spins;
pub use qubo::read_qubo;
