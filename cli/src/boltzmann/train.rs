//! `demon boltzmann train`.

use super::load;
use crate::input::{Reading, hide_decimal};
use crate::interrupt::{interrupted, watch_for_interrupt};
use crate::messages::{note, refusal};
use crate::output::plot::{Panel, figure};
use crate::output::{Delivery, json, progress_bar};
use crate::values::{not_negative, positive};
use anyhow::{Context, Result, ensure};
use demon_formats::patterns;
use demon_host::Driver;
use demon_host::request::{Links, Options, Problem, Request, Summary, Training, TrainingAnswer, load_machine};
use demon_opt::Fixed;
use demon_opt::boltzmann::Machine;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The seconds that are kept back from --time for writing the model.
const RESERVE: f64 = 0.005;

#[derive(clap::Args)]
#[command(mut_arg("decimal", hide_decimal))]
pub struct Args {
    /// Rows of 0 and 1
    file: PathBuf,
    /// Write the model to this file
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    /// How many hidden units
    #[arg(long, value_name = "N", default_value_t = 16)]
    hidden: u16,
    /// Link every pair of units [default: a restricted machine, with links between the layers only]
    #[arg(long)]
    full: bool,
    /// Link the pairs that are 1 in this symmetric table, which lists the visible units first
    #[arg(long, value_name = "FILE", conflicts_with_all = ["full", "hidden"])]
    links: Option<PathBuf>,
    /// Go on from this model
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["full", "hidden", "links"])]
    warm_start: Option<PathBuf>,
    /// Passes over the rows [default: to show about 200,000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    epochs: Option<u32>,
    /// Finish within this time, reading included
    #[arg(long, value_name = "SECONDS", value_parser = not_negative, conflicts_with = "epochs")]
    time: Option<f64>,
    /// The first learning rate, at most 16; it falls to zero [default: 1]
    #[arg(long, value_name = "RATE", value_parser = positive)]
    rate: Option<f64>,
    /// Rows between changes of the weights [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    batch: Option<u32>,
    /// Free-running sweeps for each row [default: 2 if restricted, else 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    sweeps: Option<u32>,
    /// Without --time, one seed always gives one model
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Draw the learning curve and the weights
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

/// The training that the flags ask for, on `rows` with so many `visible` cells each.
fn training<'a>(args: &Args, rows: &'a [u8], visible: usize) -> Result<Training<'a>> {
    let mut training = Training {
        rows: rows.into(),
        visible,
        hidden: args.hidden.into(),
        links: if args.full { Links::Full } else { Links::Restricted },
        epochs: args.epochs,
        rate: args.rate.unwrap_or_default(),
        batch: args.batch.unwrap_or_default(),
        sweeps: args.sweeps.unwrap_or_default(),
        ..Training::default()
    };
    if let Some(path) = &args.warm_start {
        let file = load::read(path)?;
        let (known, _) = Machine::inspect(&file)?;
        ensure!(known == visible, "the model has {known} visible units, and the rows have {visible}");
        training.machine = Some(file.into());
    }
    if let Some(path) = &args.links {
        let links = args.reading.read(path, |text, notes| patterns::read(text, None, notes))?;
        training.hidden = links.width.checked_sub(visible).context("--links has fewer units than the rows")?;
        training.link_table = Some(links.values.into());
        training.machine(&mut Vec::new()).context("--links must be a square, symmetric table")?;
    }
    Ok(training)
}

/// Trains, and also returns the share that is predicted wrongly, by epoch.
fn learn(training: Training<'_>, args: &Args, began: Instant) -> Result<(TrainingAnswer, Summary, Vec<[f64; 2]>)> {
    let (rows, cells) = (training.rows.len() / training.visible, training.rows.len());
    let options =
        Options { seed: args.seed, time: args.time.map(|time| (time - RESERVE).max(0.0)), ..Options::default() };
    watch_for_interrupt();
    let driver = Driver::new().since(began).every(Duration::ZERO).cancel_when(interrupted);
    let (bar, mut curve, mut plotted) = (progress_bar(), Vec::new(), 0);
    let driver = driver.progress(|progress| {
        let epochs = progress.trials / rows as u64;
        if epochs > plotted + plotted / 100 || progress.share == 1.0 {
            let wrong = progress.value / cells as f64;
            plotted = epochs;
            curve.push([epochs as f64, wrong]);
            bar.set_message(format!("epoch {epochs}, {:.1}% of units wrong", 100.0 * wrong));
        }
        bar.set_position((1000.0 * progress.share) as u64);
        ControlFlow::Continue(())
    });
    let answer =
        demon_host::solve(Request { options, problem: Problem::Training(training) }, driver).map_err(refusal)?;
    Ok((answer.solution.try_into().expect("a solution is of its problem's kind"), answer.summary, curve))
}

pub fn run(args: &Args, began: Instant) -> Result<()> {
    let (file, links) = (Some(args.file.as_path()), args.links.as_deref());
    let inputs = [file, links, args.warm_start.as_deref()];
    let mut delivery = Delivery::new(Some(&args.output), args.plot.as_deref(), &inputs)?.spare(&[file, links])?;
    let rows = args.reading.read(&args.file, |text, notes| patterns::read(text, None, notes))?;
    note(format_args!("read {}", rows.summary));
    let (found, summary, curve) = learn(training(args, &rows.values, rows.width)?, args, began)?;

    let (file, wrong, count, mut storage) = (found.machine, found.error, rows.values.len() / rows.width, Vec::new());
    let machine = load_machine(&file, &mut storage)?;
    let (visible, hidden, epochs) =
        (machine.visible(), machine.units() - machine.visible(), summary.trials / count as u64);
    if !delivery.output(|| &file)
        && let Ok(rescued) = rescue(&file)
    {
        note(format_args!("the model is kept in {} instead", rescued.display()));
    }
    let headline = format!("{visible} visible and {hidden} hidden units: {epochs} epochs of {count} rows");
    delivery.plot(|| {
        figure(
            &headline,
            &[Panel::curve(&curve, "epochs", "share of visible units predicted wrongly"), weights(&machine)],
        )
    });
    let seconds = began.elapsed().as_secs_f64();
    delivery.finish(&if args.json {
        json(&serde_json::json!({
            "visible": visible, "hidden": hidden, "rows": count, "epochs": epochs, "error": wrong,
            "seed": args.seed, "trials": summary.trials, "seconds": seconds, "stop": summary.stop,
        }))?
    } else {
        format!("{headline} in {seconds:.2} s; {:.1}% of visible units predicted wrongly\n", 100.0 * wrong)
    })
}

/// Saves a model in the temporary folder, where only its owner can read it.
fn rescue(model: &[u8]) -> std::io::Result<PathBuf> {
    let mut file = tempfile::Builder::new().prefix("demon-").suffix(".model").tempfile()?;
    file.write_all(model)?;
    Ok(file.keep()?.1)
}

/// A tile for each hidden unit if the rows could be square pictures, and else the whole table.
fn weights(machine: &Machine<'_>) -> Panel {
    let (visible, units) = (machine.visible(), machine.units());
    let weight = |i, j| machine.weight(i, j).filter(|_| i != j).map_or(f64::NAN, Fixed::to_f64);
    let side = visible.isqrt();
    if side * side != visible || side < 4 || units == visible {
        let cells: Vec<f64> = (0..units * units).map(|at| weight(at / units, at % units)).collect();
        return Panel::grid(&cells, units, "weights between units: blue positive, red negative");
    }
    let (across, pitch) = ((units - visible - 1).isqrt() + 1, side + 1);
    let cell = |x: usize, y: usize| {
        let inside = x % pitch < side && y % pitch < side;
        if inside { weight(y % pitch * side + x % pitch, visible + y / pitch * across + x / pitch) } else { f64::NAN }
    };
    let width = across * pitch - 1;
    let cells: Vec<f64> = (0..width * width).map(|at| cell(at % width, at / width)).collect();
    Panel::grid(&cells, width, "weights of each hidden unit: blue positive, red negative")
}
