//! `demon ising`.

use crate::interrupt::{interrupted, watch_for_interrupt};
use crate::messages::note;
use crate::output::plot::{Panel, figure};
use crate::output::{Delivery, json, progress_bar};
use anyhow::Result;
use demon_host::internal::zeroed;
use demon_opt::Fixed;
use demon_opt::lattice::{Lattice, MAX_SIZE, Observation, REPLICAS};
use std::path::PathBuf;
use std::time::Instant;

/// The most times that the lattices are measured.
const MEASUREMENTS: u32 = 400;

#[derive(clap::Args)]
pub struct Args {
    /// The side of the lattice, from 2 to 2048
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u16).range(2..=MAX_SIZE as i64))]
    size: u16,
    /// In units of the coupling; the critical point is 2.269
    #[arg(long, value_name = "T", value_parser = temperature)]
    temperature: f64,
    /// Sweeps of each of 512 independent lattices. The first half is not measured
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..))]
    sweeps: u32,
    /// One seed always gives one result
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Draw one lattice, and the energy as it settles
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn temperature(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.001..=1e6).contains(value)).ok_or("expected a number from 0.001 to 1000000")
}

/// The mean of independent values, and its standard error.
fn estimate(values: impl ExactSizeIterator<Item = f64> + Clone) -> [f64; 2] {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    [mean, (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt()]
}

pub fn run(args: &Args, began: Instant) -> Result<()> {
    let mut delivery = Delivery::new(None, args.plot.as_deref(), &[])?;
    let size = usize::from(args.size);
    let mut workspace = zeroed(Lattice::words(size))?;
    let mut lattice = Lattice::new(size, Fixed::from_f64(args.temperature), args.seed, &mut workspace)?;
    watch_for_interrupt();
    // A measurement costs about as much as four sweeps.
    let (stride, bar) = (args.sweeps.div_ceil(MEASUREMENTS).max(args.sweeps.div_ceil(8).min(16)), progress_bar());
    let (mut swept, mut records) = (0, Vec::new());
    while swept < args.sweeps && (swept == 0 || !interrupted()) {
        let (until, mut observations) =
            (swept.saturating_add(stride).min(args.sweeps), [Observation::default(); REPLICAS]);
        while swept < until && (swept == 0 || !interrupted()) {
            lattice.run(1);
            swept += 1;
        }
        lattice.measure(&mut observations);
        records.push((swept, observations, lattice.read_temperature().to_f64()));
        bar.set_position(1000 * u64::from(swept) / u64::from(args.sweeps));
    }
    drop(bar);

    // Replicas are independent, so the scatter of their means is an honest error however slowly each moves.
    let (settled, sites) = (&records[records.len() / 2..], (size * size) as f64);
    let over_replicas = |value: fn(&Observation) -> i32| {
        let mean = |replica: usize| {
            settled.iter().map(|record| f64::from(value(&record.1[replica]))).sum::<f64>() / settled.len() as f64
        };
        estimate((0..REPLICAS).map(|replica| mean(replica) / sites))
    };
    let (energy, order) = (over_replicas(|seen| seen.energy), over_replicas(|seen| seen.magnetization.abs()));
    // The share of odd demons is what averages properly: 1 / (1 + exp(4 / T)).
    let [odd, odd_error] = estimate(settled.iter().map(|record| 1.0 / (1.0 + (4.0 / record.2).exp())));
    let read = 4.0 / ((1.0 - odd) / odd).ln();
    let temperature = [read, odd_error * read * read / (4.0 * odd * (1.0 - odd))];

    let trace: Vec<[f64; 2]> = records
        .iter()
        .map(|(swept, seen, _)| {
            [f64::from(*swept), estimate(seen.iter().map(|seen| f64::from(seen.energy) / sites))[0]]
        })
        .collect();
    let drift = trace[records.len() / 2][1] - trace[records.len() - 1][1];
    let scatter = estimate(records[records.len() - 1].1.iter().map(|seen| f64::from(seen.energy) / sites))[1];
    if drift.abs() > 6.0 * scatter && scatter > 0.0 {
        note("the energy is still drifting, so the error bars are too small: give more --sweeps");
    }
    let mut spins = vec![0; size * size];
    lattice.sample(0, &mut spins)?;
    delivery.plot(|| {
        let cells: Vec<f64> = spins.iter().map(|&up| f64::from(1 - up)).collect();
        let panels =
            [Panel::grid(&cells, size, "spins that are down"), Panel::curve(&trace, "sweeps", "energy per spin")];
        figure(&format!("{size} x {size} Ising lattice at T = {}", args.temperature), &panels)
    });
    let seconds = began.elapsed().as_secs_f64();
    delivery.finish(&if args.json {
        json(&serde_json::json!({
            "energy_per_spin": energy[0], "energy_per_spin_error": energy[1],
            "magnetization": order[0], "magnetization_error": order[1],
            "temperature": temperature[0], "temperature_error": temperature[1],
            "size": size, "replicas": REPLICAS, "sweeps": swept, "seed": args.seed, "seconds": seconds,
        }))?
    } else {
        let line = |(name, [value, error]): (&str, [f64; 2])| format!("{name:22}{value:10.6} +- {error:.6}\n");
        let lines = [("energy per spin", energy), ("|magnetization|", order), ("temperature of demons", temperature)]
            .map(line)
            .concat();
        format!("{lines}{REPLICAS} lattices of {size} x {size}, {swept} sweeps in {seconds:.2} s\n")
    })
}
