//! `demon lp`.

use crate::input::{Reading, hide_decimal};
use crate::messages::Infeasible;
use crate::output::plot::figure;
use crate::search::{Solving, Start, solve};
use crate::values::identifier;
use anyhow::Result;
use demon_formats::internal::short;
use demon_formats::lp;
use demon_host::internal::shown;
use demon_host::request::{Constrained, ConstrainedAnswer, Problem};
use std::path::PathBuf;
use std::time::Instant;

/// The seconds that measuring and writing the result take for each variable, term and member.
const WRITING_A_TERM: f64 = 1e-7;

#[derive(clap::Args)]
#[command(mut_arg("decimal", hide_decimal))]
pub struct Args {
    /// An LP or MPS file with linear constraints
    file: PathBuf,
    /// Do not search, but write the model as a C header for firmware, with this C name
    #[arg(long, value_name = "NAME", value_parser = identifier)]
    #[arg(conflicts_with_all = ["seed", "time", "trials", "target", "threads", "plot", "json", "warm_start"])]
    header: Option<String>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { file, header, solving, start, reading }: &Args, began: Instant) -> Result<()> {
    let mut delivery = solving.delivery(file, start.warm_start.as_deref())?.spare(&[Some(file)])?;
    if let Some(name) = header {
        let header = reading.read(file, |text, notes| lp::read(&text, notes)?.write_header(name))?;
        let is_saved = delivery.output(|| &header);
        return delivery.finish(if is_saved { "" } else { &header });
    }
    let program = reading.read(file, |text, notes| lp::read(&text, notes))?;
    let read_start = |path| reading.read(path, |text, _| program.read_assignment(&text));
    let warm_start = start.warm_start.as_deref().map(read_start).transpose()?;
    let model = program.model();
    let problem =
        Constrained { program: Some(&program), warm_start: warm_start.map(Into::into), ..Constrained::default() };
    let options = solving.options(WRITING_A_TERM * (model.variables + model.terms.len() + model.members.len()) as f64);
    let (found, ending) = solve::<ConstrainedAnswer>(Problem::Constrained(problem), options, solving, began)?;

    let (energy, values, solution) = (found.energy, &found.assignment, shown::Assignment::new(&program, &found));

    if !found.feasible {
        delivery.keep_existing_files();
    }
    let is_saved = delivery.output(|| program.write_assignment(values));
    let verdict = if found.feasible { "feasible" } else { "infeasible" };
    let headline = format!(
        "{} variables, {} constraints: {verdict}, energy {}",
        model.variables,
        model.constraints.len(),
        short(energy)
    );
    delivery.plot(|| figure(&headline, &[ending.convergence("energy")]));

    delivery.finish(&if solving.json {
        ending.json(&solution)
    } else {
        let listed = if is_saved { String::new() } else { program.write_assignment(values) };
        format!("{headline}\n{}{listed}", ending.summary_line())
    })?;
    ending.check()?;
    if found.feasible {
        return Ok(());
    }
    let names = solution.violated.iter().map(|name| format!("{name:?}"));
    Err(Infeasible::new("no feasible assignment was found: the nearest violates", names).into())
}
