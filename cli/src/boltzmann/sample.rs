//! `demon boltzmann sample`.

use super::load::load;
use crate::input::{Reading, hide_decimal};
use crate::output::{Delivery, json};
use crate::values::named;
use anyhow::{Result, ensure};
use demon_formats::patterns;
use demon_host::{Driver, RuleName, drive};
use demon_opt::boltzmann::Machine;
use demon_opt::quadratic::{Assignment, FREE, Flips, Method, Sampler, Start};
use demon_opt::rules::Noise;
use demon_opt::{Fixed, Options};
use std::path::PathBuf;

/// A chain is cooled to the machine's temperature in this many steps, so that it can reach any mode.
const STAGES: u32 = 16;

#[derive(clap::Args)]
#[command(mut_arg("decimal", hide_decimal))]
pub struct Args {
    /// A model that `train` wrote
    model: PathBuf,
    /// How many rows to generate, or to give for each partial row [default: 10, or 1]
    #[arg(long, value_name = "N")]
    count: Option<u32>,
    /// Fill in the cells of these rows that are empty or `?`; a wholly empty row is skipped
    #[arg(long, value_name = "FILE")]
    complete: Option<PathBuf>,
    /// Settle into the likeliest state with this rule (try annealed-bound) [default: draw a sample]
    #[arg(long, value_name = "NAME", value_parser = named::<RuleName>())]
    rule: Option<RuleName>,
    /// Sweeps for each row, which has a chain of its own
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    sweeps: u32,
    /// One seed always gives the same rows
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the rows to this file [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

/// The state of every unit.
fn draw(machine: &Machine<'_>, clamps: &[u8], seed: u64, args: &Args) -> Result<Vec<u8>> {
    let (model, units) = (machine.model(), machine.units());
    let mut workspace = vec![0; Sampler::words(units).max(Flips::words(units))];
    let mut state: Vec<u8> = clamps.iter().map(|clamp| clamp % FREE).collect();
    if let Some(name) = args.rule {
        let flips = Flips::new(model, &Start::clamped(clamps), &mut workspace)?;
        let options = Options::default().seed(seed).trials(u64::from(args.sweeps) * units as u64);
        let mut solver = name.solver(flips, Noise::default(), &options)?;
        drive(&mut solver, Driver::new())?;
        solver.problem().best(&mut state)?;
        return Ok(state);
    }
    for stage in 0..=STAGES {
        // From four times the temperature down to it, by equal steps of 1 / T; then half the sweeps there.
        let level =
            Fixed::from_f64(Machine::TEMPERATURE.to_f64() / (0.25 + 0.75 * f64::from(stage) / f64::from(STAGES)));
        let mut start = Start::clamped(clamps);
        start.warm_start = Some(&state);
        let mut sampler = Sampler::new(
            model,
            &start,
            Method::DEMON,
            level,
            seed.wrapping_add(u64::from(stage) << 56),
            &mut workspace,
        )?;
        sampler.run(if stage == STAGES { args.sweeps.div_ceil(2) } else { args.sweeps / 2 / STAGES });
        sampler.sample(&mut state)?;
    }
    Ok(state)
}

pub fn run(args: &Args) -> Result<()> {
    let inputs = [Some(args.model.as_path()), args.complete.as_deref()];
    let mut delivery = Delivery::new(args.output.as_deref(), None, &[])?.spare(&inputs)?;
    let mut storage = Vec::new();
    let machine = load(&args.model, &mut storage)?;
    let visible = machine.visible();
    let read = |path| args.reading.read(path, |text, notes| patterns::read(text, Some(visible), notes));
    let partial = args.complete.as_deref().map(read).transpose()?.map_or(vec![FREE; visible], |rows| rows.values);
    let count = args.count.unwrap_or(if args.complete.is_some() { 1 } else { 10 }) as usize;
    ensure!(count.saturating_mul(partial.len()) <= 100_000_000, "that is more than the limit of 100,000,000 cells");
    let (mut clamps, mut values) = (vec![FREE; machine.units()], Vec::new());
    for (known, index) in partial.chunks(visible).flat_map(|known| std::iter::repeat_n(known, count)).zip(0u64..) {
        clamps[..visible].copy_from_slice(known);
        values.extend(&draw(&machine, &clamps, args.seed ^ index << 24, args)?[..visible]);
    }
    let table = patterns::write(&values, visible);
    let saved = delivery.output(|| &table);
    let rows: Vec<&[u8]> = values.chunks(visible).collect();
    delivery.finish(&match (args.json, saved) {
        (true, _) => json(&serde_json::json!({ "rows": rows, "seed": args.seed }))?,
        (_, true) => format!("{} rows\n", rows.len()),
        _ => table,
    })
}
