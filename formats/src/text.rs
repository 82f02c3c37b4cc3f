//! From bytes to lines and words, and back to bytes in the same encoding.

use crate::cells::{Dialect, cells};
use crate::diagnostic::{Notes, Place, Result, diagnostic, ensure, quoted};
use crate::gzip;
use crate::number::Decimal;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// The largest file that is read.
pub const MAX_BYTES: u64 = 1 << 31;

/// So many lines above the data may be titles.
pub(crate) const MOST_TITLES: usize = 20;

/// How to read a file that does not say.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// That of a file without a byte order mark. The default is UTF-8.
    pub encoding: Option<&'static Encoding>,
    /// The decimal mark, where a number such as 1,234 could mean two things.
    pub decimal: Option<Decimal>,
}

/// A decoded file. Its clones share the content.
#[derive(Clone)]
pub struct Text {
    pub(crate) content: Arc<String>,
    /// How the file's name ends, in lower case.
    extension: String,
    pub(crate) decimal: Option<Decimal>,
    encoding: &'static Encoding,
    has_mark: bool,
    /// Where each line after the first begins. It is built for the first message, so that none counts from the top.
    line_starts: OnceLock<Vec<usize>>,
}

impl Text {
    /// Decodes UTF-8, UTF-16 or a code page, from inside gzip if need be.
    ///
    /// # Errors
    /// The bytes are too many, or are not text.
    pub fn decode(mut bytes: Vec<u8>, reading: &Reading) -> Result<Self> {
        ensure!(bytes.len() as u64 <= MAX_BYTES, "the file is larger than the limit of 2 GiB");
        if gzip::is_packed(&bytes) {
            bytes = gzip::unpack(&bytes, MAX_BYTES)?;
        }
        ensure!(!bytes.starts_with(b"PK\x03\x04"), "this is a workbook or an archive: save the sheet as CSV");

        let (content, encoding, is_malformed) = reading.encoding.unwrap_or(UTF_8).decode(&bytes);
        ensure!(!is_malformed, Encoding => "the file is not valid {0}, so save it as UTF-8 or name its encoding", encoding.name());
        let has_mark = Encoding::for_bom(&bytes).is_some();
        let mut content = match content {
            Cow::Owned(content) => content,
            Cow::Borrowed(content) => {
                bytes.drain(..bytes.len() - content.len());
                String::from_utf8(bytes).expect("it has been decoded as it is")
            }
        };

        // DOS ended a file with Ctrl-Z.
        content.truncate(content.trim_end_matches(['\x1a', '\0']).len());
        ensure!(memchr::memchr(0, content.as_bytes()).is_none(), Encoding => "this is not a text file, or is UTF-16 without a byte order mark");
        Ok(Self {
            content: content.into(),
            extension: String::new(),
            decimal: reading.decimal,
            encoding,
            has_mark,
            line_starts: OnceLock::new(),
        })
    }

    /// Lets the name of the file count as evidence of its format.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
        Self { extension: extension.into(), ..self }
    }

    pub(crate) fn has_byte(&self, byte: u8) -> bool {
        memchr::memchr(byte, self.content.as_bytes()).is_some()
    }

    pub(crate) fn has_extension(&self, extensions: &[&str]) -> bool {
        extensions.contains(&self.extension.as_str())
    }

    /// `content` in the encoding that this file came in.
    pub(crate) fn encode(&self, mut content: String) -> Vec<u8> {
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
    pub(crate) fn newline(&self) -> &'static str {
        match self.content.find(['\r', '\n']).map(|at| &self.content[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    /// The lines that hold something, trimmed. Spreadsheets pad a short line with separators.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        let padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}' | '\u{200b}');
        split_lines(&self.content)
            .map(move |line| line.trim_end_matches(padding).trim_start())
            .filter(|line| !line.is_empty())
    }

    /// Where a `piece` that is a slice of the content begins.
    pub(crate) fn offset(&self, piece: &str) -> usize {
        piece.as_ptr().addr().wrapping_sub(self.content.as_ptr().addr())
    }

    fn before(&self, piece: &str) -> &str {
        self.content.get(..self.offset(piece)).unwrap_or_default()
    }

    /// The line of a `piece` that is a slice of the content.
    pub(crate) fn locate(&self, piece: &str) -> Place {
        let starts = self.line_starts.get_or_init(|| {
            let breaks = self.content.match_indices(['\r', '\n']).map(|(at, _)| at);
            breaks.filter(|&at| !self.content[at..].starts_with("\r\n")).map(|at| at + 1).collect()
        });
        let offset = self.before(piece).len();
        Place { line: 1 + starts.partition_point(|&start| start <= offset), column: None }
    }

    /// Its line and its column.
    pub(crate) fn locate_word(&self, word: &str) -> Place {
        let on_line = self.before(word).chars().rev().take_while(|c| !matches!(c, '\r' | '\n'));
        self.locate(word).in_column(1 + on_line.count())
    }

    /// Notes that a `line` is taken for a title.
    pub(crate) fn skip(&self, line: &str, notes: &mut Notes) {
        notes.push(diagnostic!(at self.locate(line), "skipped the title {}", quoted(line)));
    }

    /// The decimal mark of a file of [`words`].
    pub(crate) fn decimal_of_words(&self) -> Result<Decimal> {
        match self.decimal {
            None if self.has_byte(b',') => Decimal::infer(self.lines().flat_map(words), self.content.contains(';')),
            decimal => Ok(decimal.unwrap_or(Decimal::Point)),
        }
    }
}

/// The pieces between line breaks, of which a CR LF counts as two.
pub(crate) fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut start = 0;
    let ends = memchr::memchr2_iter(b'\r', b'\n', text.as_bytes()).chain([text.len()]);
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// The words of a line. A comma separates them only if it cannot be a decimal mark.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let blank = |c: char| c.is_whitespace() || c == ';';
    // The start of a line shows how it is written, and a whole file may be on one.
    let start = &line[..line.floor_char_boundary(1 << 16)];
    let has_commas =
        memchr::memchr(b',', start.as_bytes()).is_some() && (start.contains(", ") || !start.contains(blank));
    cells(line, Dialect::words(has_commas)).map(|word| word.trim_matches('"')).filter(|word| !word.is_empty())
}
