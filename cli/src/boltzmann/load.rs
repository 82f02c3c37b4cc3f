//! Opening a model file.

use crate::input::read_bytes;
use anyhow::{Context, Result};
use demon_host::request::load_machine;
use demon_opt::boltzmann::Machine;
use std::path::Path;

/// The bytes of an intact model file.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let checked = |file: Vec<u8>| Ok(Machine::inspect(&file).map(|_| file)?);
    read_bytes(path).and_then(checked).with_context(|| path.display().to_string())
}

pub fn load<'a>(path: &Path, storage: &'a mut Vec<u64>) -> Result<Machine<'a>> {
    load_machine(&read(path)?, storage).with_context(|| path.display().to_string())
}
