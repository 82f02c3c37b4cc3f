//! Results: files that appear whole or not at all, and standard output.

mod delivery;
mod destination;
pub mod plot;

pub use delivery::{Delivery, print};

use anyhow::Result;

pub fn json(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)? + "\n")
}

/// A bar on standard error, if that is a terminal. Its position is in thousandths.
pub fn progress_bar() -> indicatif::ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {msg}");
    let bar = indicatif::ProgressBar::new(1000).with_finish(indicatif::ProgressFinish::AndClear);
    bar.with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_bar()))
}
