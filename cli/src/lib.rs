//! The inside of the `demon` command. It is a library only so that the fuzzers can reach the readers;
//! the command line is the interface.
#![doc(hidden)]
#![allow(missing_docs)]
#![forbid(unsafe_code)]

mod boltzmann;
pub mod input;
mod ising;
mod output;
mod paper;
mod search;
mod spins;
pub mod tsp;

use anyhow::{Context, Result};
use clap::Parser;
use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

/// Optimise and sample with demon algorithms.
///
/// A FILE of `-` is standard input. Exit codes: 0 done, 1 bad input, 2 bad usage.
#[derive(Parser)]
#[command(name = "demon", version)]
enum Command {
    /// Find a short route through points or a table of costs (TSPLIB, CSV, TSV or blank-separated)
    Tsp(tsp::Args),
    /// Find a large cut of a graph (Gset or rudy)
    Maxcut(spins::MaxcutArgs),
    /// Minimise a QUBO or Ising model (qbsolv, dimod COO, Biq Mac or OR-Library)
    Qubo(spins::QuboArgs),
    /// Simulate the two-dimensional Ising ferromagnet
    Ising(ising::Args),
    /// Train a Boltzmann machine, or draw from one
    #[command(subcommand)]
    Boltzmann(boltzmann::Command),
    /// Rerun Wood and Downs's study, and compare with their tables
    Paper(paper::Args),
}

/// A fault in the flags rather than in a file.
#[derive(Debug)]
struct Usage(String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Fails with a [`Usage`] error unless `holds`.
fn require(holds: bool, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Usage(complaint.into()).into()) }
}

/// Tells the user something that is not the result.
fn note(message: impl std::fmt::Display) {
    // With standard error closed there is nobody to tell.
    _ = writeln!(std::io::stderr(), "demon: {message}");
}

/// Like `vec![0; length]`, but a lack of memory is an error and not an abort.
fn zeroed<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let megabytes = length.saturating_mul(size_of::<T>()) >> 20;
    values
        .try_reserve_exact(length)
        .ok()
        .with_context(|| format!("not enough memory: {megabytes} MiB more is needed"))?;
    values.resize(length, T::default());
    Ok(values)
}

pub fn main() -> ExitCode {
    let began = Instant::now();
    let outcome = match Command::parse() {
        Command::Tsp(args) => tsp::run(&args, began),
        Command::Maxcut(args) => spins::maxcut(&args, began),
        Command::Qubo(args) => spins::qubo(&args, began),
        Command::Ising(args) => ising::run(&args, began),
        Command::Boltzmann(command) => boltzmann::run(&command, began),
        Command::Paper(args) => paper::run(&args),
    };
    outcome.map_or_else(
        |error| {
            note(format_args!("{error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}
