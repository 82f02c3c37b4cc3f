//! The files that a command writes: checked before its work, and delivered after it.

use super::destination::Destination;
use crate::messages::{note, require};
use anyhow::{Context, Result};
use demon_formats::internal::gzip;
use std::path::Path;

pub fn print(text: &[u8]) -> Result<()> {
    Destination::StandardOutput.write(text).context("cannot write to standard output")
}

struct Output<'a> {
    flag: &'static str,
    /// As the user spelt it.
    path: &'a Path,
    destination: Destination,
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", if path == Path::new("-") { Path::new("to standard output") } else { path }.display())
}

impl<'a> Output<'a> {
    fn checked(flag: &'static str, path: &'a Path) -> Result<Self> {
        let destination = Destination::of(path).and_then(|destination| destination.check().map(|()| destination));
        Ok(Self { flag, path, destination: destination.with_context(|| cannot_write(path))? })
    }

    fn spare(&self, input: &Path) -> Result<()> {
        let complaint = format!("{} {} would replace an input: choose another name", self.flag, self.path.display());
        require(!self.destination.holds(input), &complaint)
    }

    /// A name in `.gz` or `.svgz` gets gzip.
    fn write(&self, content: &[u8]) -> Result<()> {
        let extension = self.path.extension().unwrap_or_default().to_ascii_lowercase();
        let packed = (extension == "gz" || extension == "svgz").then(|| gzip(content));
        self.destination.write(packed.as_deref().unwrap_or(content)).with_context(|| cannot_write(self.path))
    }
}

/// Delivers a result to each place that was asked for, even if an earlier one fails.
pub struct Delivery<'a> {
    output: Option<Output<'a>>,
    plot: Option<Output<'a>>,
    failures: Vec<anyhow::Error>,
}

impl<'a> Delivery<'a> {
    /// Checks that `--output` and `--plot` can be written, that they differ, and that the plot is none of the `inputs`.
    /// Whether the output may be one is for the caller to say, with [`spare`](Self::spare).
    pub fn new(output: Option<&'a Path>, plot: Option<&'a Path>, inputs: &[Option<&Path>]) -> Result<Self> {
        let output = output.map(|path| Output::checked("--output", path)).transpose()?;
        let plot = plot.map(|path| Output::checked("--plot", path)).transpose()?;
        if let Some(plot) = &plot {
            inputs.iter().flatten().try_for_each(|input| plot.spare(input))?;
            let collides = output.as_ref().is_some_and(|output| output.destination.collides_with(&plot.destination));
            require(!collides, "--output and --plot name the same file")?;
        }
        Ok(Self { output, plot, failures: Vec::new() })
    }

    /// Refuses an output that is one of these inputs, since the result is another kind of document.
    pub fn spare(self, inputs: &[Option<&Path>]) -> Result<Self> {
        for (output, input) in inputs.iter().filter_map(|input| self.output.as_ref().zip(*input)) {
            output.spare(input)?;
        }
        Ok(self)
    }

    /// Says that the result is infeasible, and so replaces no file that exists.
    pub fn keep_existing_files(&mut self) {
        for place in [&mut self.output, &mut self.plot] {
            if let Some(kept) = place.take_if(|output| output.destination.is_existing_file()) {
                note(format_args!("{} is left as it was, since the result is infeasible", kept.path.display()));
            }
        }
    }

    /// Writes the output, if one was asked for, and says whether it is now safe there.
    pub fn output<B: AsRef<[u8]>>(&mut self, content: impl FnOnce() -> B) -> bool {
        let outcome = self.output.as_ref().map(|output| output.write(content().as_ref()));
        outcome.is_some_and(|outcome| outcome.map_err(|failure| self.failures.push(failure)).is_ok())
    }

    /// Writes the plot, if one was asked for.
    pub fn plot(&mut self, figure: impl FnOnce() -> String) {
        self.failures.extend(self.plot.as_ref().and_then(|plot| plot.write(figure().as_bytes()).err()));
    }

    /// Prints the summary, and fails if anything did.
    pub fn finish(mut self, summary: &str) -> Result<()> {
        // Where a file has gone to standard output, that has no room for a summary.
        if self.output.iter().chain(&self.plot).any(|output| output.destination == Destination::StandardOutput) {
            summary.lines().for_each(note);
        } else {
            self.failures.extend(print(summary.as_bytes()).err());
        }
        let last = self.failures.pop();
        self.failures.iter().for_each(|failure| note(format_args!("{failure:#}")));
        last.map_or(Ok(()), Err)
    }
}
