//! Constrained models in CPLEX's LP format, as dimod, Gurobi, HiGHS, PuLP and Pyomo write it.

mod cursor;
mod keywords;
mod parser;
mod program;
mod tokens;
mod variables;

pub use parser::read;
pub use program::Program;
