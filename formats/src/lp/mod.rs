//! Models with constraints, in the MPS format and in CPLEX's LP format, as dimod, Gurobi, HiGHS, PuLP and Pyomo write them.

mod cplex;
mod cursor;
mod header;
mod keywords;
mod mps;
mod program;
mod solution;
mod tokens;
mod variables;

use crate::Text;
use crate::diagnostic::{Notes, Result, ensure};
pub use program::{Program, SEMI};

/// Reads a model in either format. Its objective may be quadratic, and its constraints are linear.
///
/// # Errors
/// The file is in neither format, or has a constraint of another kind, which the error names.
pub fn read(text: &Text, notes: &mut Notes) -> Result<Program> {
    ensure!(text.lines().next().is_some(), "the file is empty");
    if mps::is_mps(text) { mps::read(text, notes) } else { cplex::read(text, notes) }
}
