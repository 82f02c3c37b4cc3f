//! `peers annealers|lattice|samplers|scaling`: each prints one Markdown table.

mod annealers;
mod gsl;
mod lattice;
mod samplers;
mod scaling;

use std::time::Instant;

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), began.elapsed().as_secs_f64())
}

/// The least time of five runs, which is the one that other work disturbed least.
fn fastest(mut work: impl FnMut()) -> f64 {
    (0..5).map(|_| timed(&mut work).1).fold(f64::MAX, f64::min)
}

/// How many steps of `series` make one independent sample: twice the integrated autocorrelation
/// time, summed over Sokal's window.
fn steps_a_sample(series: &[Vec<f64>]) -> f64 {
    let mean = series.iter().flatten().sum::<f64>() / series.iter().flatten().count() as f64;
    let covariance = |lag: usize| {
        let products = series.iter().flat_map(|run| run.iter().zip(&run[lag..]).map(|(a, b)| (a - mean) * (b - mean)));
        products.sum::<f64>() / (series.len() * (series[0].len() - lag)) as f64
    };
    let (variance, mut steps) = (covariance(0), 1.0);
    for lag in 1..series[0].len() / 2 {
        steps += 2.0 * covariance(lag) / variance;
        if lag as f64 >= 3.0 * steps.max(1.0) {
            break;
        }
    }
    steps
}

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("annealers") => annealers::run(),
        Some("lattice") => lattice::run(),
        Some("samplers") => samplers::run(),
        Some("scaling") => scaling::run(),
        _ => panic!("expected annealers, lattice, samplers or scaling"),
    }
}
