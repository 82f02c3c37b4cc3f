//! `demon boltzmann`.

mod export;
mod sample;
mod train;

use anyhow::{Context, Result};
use demon_opt::boltzmann::Machine;
use std::path::Path;
use std::time::Instant;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Learn rows of 0 and 1
    Train(train::Args),
    /// Generate rows, or complete partial ones
    Sample(sample::Args),
    /// Write a machine as C arrays, for firmware
    Export(export::Args),
}

pub fn run(command: &Command, began: Instant) -> Result<()> {
    match command {
        Command::Train(args) => train::run(args, began),
        Command::Sample(args) => sample::run(args),
        Command::Export(args) => export::run(args),
    }
}

fn load<'a>(path: &Path, storage: &'a mut Vec<u64>) -> Result<Machine<'a>> {
    let name = || path.display().to_string();
    let file = crate::input::read_bytes(path).with_context(name)?;
    let (visible, hidden) = Machine::inspect(&file).with_context(name)?;
    *storage = crate::zeroed(Machine::words(visible + hidden))?;
    Machine::load(&file, storage).with_context(name)
}
