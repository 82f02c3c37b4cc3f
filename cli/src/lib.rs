//! The `demon` command: flags, messages, progress bars and plots. `demon-formats` reads and writes its files,
//! and `demon-host` runs its searches. It is a library so that the Python package can hold it too.
#![deny(unsafe_code)]

mod boltzmann;
mod input;
mod interrupt;
mod ising;
mod job;
mod lp;
mod manual;
mod memory;
mod messages;
mod output;
mod paper;
mod qap;
mod search;
mod spins;
mod tsp;
mod values;
mod vrp;

use clap::{CommandFactory, Parser};
use messages::{Infeasible, Usage, note};
use std::ffi::OsString;
use std::time::Instant;

/// Optimise and sample with demon algorithms.
///
/// A FILE of `-` is standard input. Exit codes: 0 done, 1 bad input, 2 bad usage, 3 nothing feasible found.
#[derive(Parser)]
#[command(name = "demon", version)]
enum Command {
    /// Find a short route through points, places or a table of costs (CSV, TSPLIB, GPX, GeoJSON or JSON)
    Tsp(tsp::Args),
    /// Plan routes for vehicles, with loads and time windows (VRPLIB, TSPLIB's SOP, or rows of stops)
    Vrp(vrp::Args),
    /// Reorder the holes of a drill file, for the least travel (Excellon)
    Drill(job::DrillArgs),
    /// Reorder the strokes of a drawing, for the least travel with the pen up (SVG, or rows of x1,y1,x2,y2)
    Strokes(job::StrokesArgs),
    /// Find a large cut of a graph (Gset, DIMACS, Matrix Market or a list of edges)
    Maxcut(spins::MaxcutArgs),
    /// Minimise a QUBO or Ising model (a list of weights or a matrix)
    Qubo(spins::QuboArgs),
    /// Optimise an integer or mixed model with linear constraints (LP or MPS format)
    Lp(lp::Args),
    /// Solve a quadratic assignment problem (QAPLIB)
    Qap(qap::Args),
    /// Simulate the two-dimensional Ising ferromagnet
    Ising(ising::Args),
    /// Train a Boltzmann machine, or draw from one
    #[command(subcommand)]
    Boltzmann(boltzmann::Command),
    /// Rerun Wood and Downs's study, and compare with their tables
    Paper(paper::Args),
    /// Print the completions for a shell
    Completions(manual::CompletionArgs),
    /// Write the man pages
    #[command(hide = true)]
    ManPages(manual::PageArgs),
}

/// Runs the command, whose name is the first of the `arguments`, and returns its exit code. Bad usage, and a request
/// for help, end the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let began = Instant::now();
    memory::exit_when_short();
    let outcome = match Command::parse_from(arguments) {
        Command::Tsp(args) => tsp::run(&args, began),
        Command::Vrp(args) => vrp::run(&args, began),
        Command::Drill(args) => job::drill(&args, began),
        Command::Strokes(args) => job::strokes(&args, began),
        Command::Maxcut(args) => spins::maxcut(&args, began),
        Command::Qubo(args) => spins::qubo(&args, began),
        Command::Lp(args) => lp::run(&args, began),
        Command::Qap(args) => qap::run(&args, began),
        Command::Ising(args) => ising::run(&args, began),
        Command::Boltzmann(command) => boltzmann::run(&command, began),
        Command::Paper(args) => paper::run(&args),
        Command::Completions(args) => manual::completions(&args, Command::command()),
        Command::ManPages(args) => manual::pages(&args, Command::command()),
    };
    let Err(error) = outcome else { return 0 };
    note(format_args!("{error:#}"));
    match () {
        () if error.is::<Usage>() => 2,
        () if error.is::<Infeasible>() => 3,
        () => 1,
    }
}
