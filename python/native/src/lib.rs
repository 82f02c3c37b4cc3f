//! `demon_opt._native`: the host's front door, the file readers and the command, for the Python package. Its types are in
//! `python/demon_opt/_native.pyi`.

mod custom;
mod error;
mod machine;
mod read;
mod solve;
mod space;
mod stops;
mod value;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        custom::Rng, error::DemonError, machine::Machine, read::read, read::roles, solve::solve, space::Asker,
        stops::read_stops,
    };
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit code.
    #[pyfunction]
    fn command(arguments: Vec<std::ffi::OsString>) -> u8 {
        demon_cli::run(arguments)
    }
}
