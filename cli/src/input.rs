//! Opening files, and the flags that say how to read them.

use crate::messages::{note, worded};
use crate::values::named;
use anyhow::{Context, Result, ensure};
use demon_formats::{Decimal, Diagnostic, Encoding, MAX_BYTES, Text};
use std::io::Read;
use std::path::Path;

/// How to read a file that does not say.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The encoding of a file that is not UTF-8, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// The decimal mark, where a number such as 1,234 could mean two things
    #[arg(long, value_name = "MARK", value_parser = named::<Decimal>())]
    decimal: Option<Decimal>,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("not a known encoding")
}

impl Reading {
    /// Reads the file at `path` with `reader`. It prints the reader's notes, and names the file in any error.
    pub fn read<T>(
        &self,
        path: &Path,
        reader: impl FnOnce(Text, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<T> {
        let name = || if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        let bytes = read_bytes(path).with_context(name)?;

        let mut reading = demon_formats::Reading::default();
        reading.encoding = self.encoding;
        reading.decimal = self.decimal;

        let mut notes = Vec::new();
        let read = Text::decode(bytes, &reading).and_then(|text| reader(text.named(&name()), &mut notes));
        notes.iter().map(worded).for_each(note);
        read.map_err(|error| worded(&error)).with_context(name)
    }
}

/// The whole of a file, or of standard input if the path is `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let file = std::fs::File::open(path)?;
        let length = file.metadata()?.len();
        ensure!(length <= MAX_BYTES, "the file is larger than the limit of 2 GiB");
        bytes.try_reserve_exact(length as usize).ok().context("the file does not fit in memory")?;
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    }
    ensure!(bytes.len() as u64 <= MAX_BYTES, "the file is larger than the limit of 2 GiB");
    Ok(bytes)
}

/// Leaves `--decimal` out of the help of a command whose files have no use for it.
pub fn hide_decimal(decimal: clap::Arg) -> clap::Arg {
    decimal.hide(true)
}
