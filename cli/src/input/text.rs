//! From bytes to lines and words, and back to bytes in the same encoding.

use super::{Decimal, Reading};
use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

const MAX_BYTES: u64 = 1 << 31;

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

/// A decoded file.
pub struct Text {
    pub content: String,
    pub decimal: Option<Decimal>,
    encoding: &'static Encoding,
    has_mark: bool,
}

impl Text {
    /// Reads the file at `path` with `reader`, and names the file in any error.
    pub fn read<T>(path: &Path, reading: &Reading, reader: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let name = || if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        read_bytes(path).and_then(|bytes| Self::decode(bytes, reading)).and_then(reader).with_context(name)
    }

    pub fn decode(mut bytes: Vec<u8>, reading: &Reading) -> Result<Self> {
        ensure!(!bytes.starts_with(b"\x1f\x8b"), "the file is compressed: unpack it with gunzip first");
        ensure!(!bytes.starts_with(b"PK\x03\x04"), "this is a workbook or an archive: save the sheet as CSV");
        let mark = Encoding::for_bom(&bytes);
        bytes.drain(..mark.map_or(0, |(_, length)| length));
        let encoding = mark.map(|(encoding, _)| encoding).or(reading.encoding).unwrap_or_else(|| guess(&bytes));
        let content = if encoding == UTF_8 {
            String::from_utf8(bytes).ok()
        } else {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(Into::into)
        };
        let mut content =
            content.with_context(|| format!("the file is not valid {}: see --encoding", encoding.name()))?;
        // DOS ended a file with Ctrl-Z.
        content.truncate(content.trim_end_matches(['\x1a', '\0']).len());
        ensure!(!content.contains('\0'), "this is not a text file");
        Ok(Self { content, decimal: reading.decimal, encoding, has_mark: mark.is_some() })
    }

    /// `content` in the encoding that this file came in.
    pub fn encode(&self, mut content: String) -> Vec<u8> {
        if self.has_mark {
            content.insert(0, '\u{feff}');
        }
        match self.encoding {
            encoding if encoding == UTF_8 => content.into_bytes(),
            encoding if encoding == UTF_16LE => content.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding if encoding == UTF_16BE => content.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding => encoding.encode(&content).0.into_owned(),
        }
    }

    /// What ends the first line.
    pub fn newline(&self) -> &'static str {
        match self.content.find(['\r', '\n']).map(|at| &self.content[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    /// The lines that hold something, trimmed. Spreadsheets pad a short line with separators.
    pub fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        let padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}' | '\u{200b}');
        self.content
            .split(['\r', '\n'])
            .map(move |line| line.trim_end_matches(padding).trim_start())
            .filter(|line| !line.is_empty())
    }

    /// "line N", for a `piece` that is a slice of the content.
    pub fn locate(&self, piece: &str) -> String {
        let offset = piece.as_ptr().addr().wrapping_sub(self.content.as_ptr().addr());
        let before = self.content.get(..offset).unwrap_or_default();
        format!("line {}", 1 + before.matches(['\r', '\n']).count() - before.matches("\r\n").count())
    }

    /// The decimal mark of a file of [`words`].
    pub(super) fn decimal_of_words(&self) -> Result<Decimal> {
        match self.decimal {
            None if self.content.contains(',') => {
                Decimal::infer(self.lines().flat_map(words), self.content.contains(';'))
            }
            decimal => Ok(decimal.unwrap_or(Decimal::Point)),
        }
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Digits in UTF-16 have a zero in every second byte.
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |first: usize| 8 * head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > head.len();
    match (zeros(0), zeros(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            crate::note("the file is not Unicode, so its text is read as windows-1252; --encoding changes that");
            WINDOWS_1252
        }
    }
}

/// The words of a line. A comma separates them only if it cannot be a decimal mark.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let blank = |c: char| c.is_whitespace() || c == ';';
    let commas = line.contains(',') && (line.contains(", ") || !line.contains(blank));
    line.split(move |c| blank(c) || commas && c == ',')
        .map(|word| word.trim_matches('"'))
        .filter(|word| !word.is_empty())
}
