//! Results: files that appear whole or not at all, and standard output.

mod delivery;
mod destination;
pub mod plot;

pub use delivery::{Delivery, print};

use anyhow::Result;
use demon_formats::Ids;
use serde::Serializer;

/// A JSON number that has no fraction if the value has none.
pub fn number(value: f64) -> serde_json::Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

/// The ids at these `places`: numbers if every id is one, and otherwise strings.
pub fn serialize_ids<S: Serializer>(
    ids: &Ids,
    places: impl Iterator<Item = usize>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if ids.are_numbers() {
        serializer.collect_seq(places.map(|at| ids.number(at)))
    } else {
        serializer.collect_seq(places.map(|at| ids.name(at)))
    }
}

pub fn json(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)? + "\n")
}

/// A bar on standard error, if that is a terminal. Its position is in thousandths.
pub fn progress_bar() -> indicatif::ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {msg}");
    let bar = indicatif::ProgressBar::new(1000).with_finish(indicatif::ProgressFinish::AndClear);
    bar.with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_bar()))
}
