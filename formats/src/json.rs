//! JSON, and lists as Python prints them. A value stays a slice of the file until it is asked for.

use crate::diagnostic::{CUT_SHORT, Locate, Notes, Place, Result, diagnostic, ensure, quoted};
use crate::number::Decimal;
use crate::text::{MOST_TITLES, Text, words};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::collections::BTreeMap;

const DEEPEST: usize = 64;
/// Python's words, each with JSON of the same length. An empty string stands for infinity.
const PYTHON: [(&str, &str); 5] =
    [("None", "null"), ("True", "true"), ("False", "false"), ("Infinity", "\"\"      "), ("inf", "\"\" ")];

/// Where a nested list or an object begins, if the file is one. Titles or `name =` may come first.
pub(crate) fn start(text: &Text) -> Option<usize> {
    for line in text.lines().take(MOST_TITLES).filter(|line| !line.starts_with('#')) {
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || " _'\"[]".contains(c));
        let value =
            line.split_once('=').filter(|(name, _)| is_name(name)).map_or(line, |(_, value)| value.trim_start());
        let at = text.offset(value);
        let mut signs = text.content[at..].chars().filter(|c| !c.is_whitespace());
        if matches!((signs.next(), signs.next()), (Some('['), Some('[' | '{' | '(')) | (Some('{'), Some('"'))) {
            return Some(at);
        }
        if words(line).filter(|word| Decimal::is_number(word)).count() > 1 {
            break;
        }
    }
    None
}

/// The end of the string that opens `at` this place.
#[inline(always)]
fn closing_quote(bytes: &[u8], mut at: usize) -> usize {
    loop {
        at += 1;
        match bytes.get(at) {
            Some(b'"') | None => return at,
            Some(b'\\') => at += 1,
            Some(_) => {}
        }
    }
}

/// The length of the valid JSON value that `bytes` start with, and of the blanks around it.
#[inline(never)]
fn value_length(bytes: &[u8]) -> usize {
    let (mut at, mut depth) = (0, 0);
    while let Some(&byte) = bytes.get(at) {
        // The two kinds of bracket differ in one bit.
        depth += i32::from(byte | 0x20 == b'{') - i32::from(byte | 0x20 == b'}');
        if byte == b'"' {
            at = closing_quote(bytes, at);
        } else if depth == 0 && matches!(byte, b',' | b':') {
            break;
        }
        at += 1;
    }
    at
}

/// A file as strict JSON, in which every byte keeps its place.
pub(crate) struct Document<'a> {
    text: &'a Text,
    strict: Cow<'a, str>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a Text, start: usize, notes: &mut Notes) -> Result<Self> {
        let titles = text.lines().take_while(|line| text.offset(line) + line.len() <= start);
        titles.filter(|line| !line.starts_with('#')).for_each(|line| text.skip(line, notes));
        let content = text.content.trim_end_matches(|c: char| c.is_whitespace() || ",;".contains(c));
        // It is copied only if it is not strict as it is.
        let mut bytes = Cow::from(content.as_bytes());
        if start > 0 {
            bytes.to_mut()[..start].fill(b' ');
        }

        let (mut at, mut depth, mut comma) = (start, 0usize, None);
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'"' => at = closing_quote(&bytes, at),
                b'0'..=b'9' => {
                    at += bytes[at + 1..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count()
                }
                b'[' | b'{' | b'(' => {
                    if byte == b'(' {
                        bytes.to_mut()[at] = b'[';
                    }
                    depth += 1;
                    ensure!(depth <= DEEPEST, at text.locate(&text.content[at..]), "the JSON is nested deeper than the limit of {DEEPEST}");
                }
                b']' | b'}' | b')' => {
                    if byte == b')' {
                        bytes.to_mut()[at] = b']';
                    }
                    depth = depth.saturating_sub(1);
                    comma.into_iter().for_each(|trailing: usize| bytes.to_mut()[trailing] = b' ');
                }
                b'N' | b'T' | b'F' | b'I' | b'i' => {
                    if let Some((_, json)) = PYTHON.iter().find(|(word, _)| bytes[at..].starts_with(word.as_bytes())) {
                        bytes.to_mut()[at..][..json.len()].copy_from_slice(json.as_bytes());
                        at += json.len() - 1;
                    }
                }
                _ => {}
            }
            if !byte.is_ascii_whitespace() {
                comma = (byte == b',').then_some(at);
            }
            at += 1;
        }
        let strict = match bytes {
            Cow::Borrowed(_) => content.into(),
            Cow::Owned(bytes) => String::from_utf8(bytes).unwrap_or_default().into(),
        };
        Ok(Self { text, strict })
    }

    pub fn root(&self) -> Result<Value<'_>> {
        let raw: &RawValue = serde_json::from_str(&self.strict).map_err(|error| {
            let lines = self.strict.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let place = self.text.locate_word(&self.text.content[self.text.content.floor_char_boundary(at)..]);
            match error.is_eof() {
                true => diagnostic!(at place, "the file is not valid JSON: {CUT_SHORT}"),
                false => diagnostic!(at place, "the file is not valid JSON here: look for a missing or extra comma, quote or bracket"),
            }
        })?;
        Ok(Value { document: self, raw: raw.get() })
    }
}

/// A part of a document.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document<'a>,
    pub raw: &'a str,
}

pub(crate) type Object<'a> = BTreeMap<String, Value<'a>>;

impl<'a> Value<'a> {
    /// If it `opens` with this bracket, its items, or its keys and values in turn. The whole has been found valid, so this
    /// only looks for the separators, which is several times as quick as parsing each level again.
    fn parts(self, opens: char) -> Option<impl Iterator<Item = Self>> {
        let inside = self.raw.strip_prefix(opens)?.strip_suffix([']', '}'])?;
        let mut at = 0;
        Some(std::iter::from_fn(move || {
            let rest = inside.get(at..)?;
            let length = value_length(rest.as_bytes());
            let raw = rest.get(..length)?.trim_ascii();
            at += length + 1;
            (!raw.is_empty()).then_some(Self { raw, ..self })
        }))
    }

    fn members(self) -> Option<impl Iterator<Item = (Cow<'a, str>, Self)>> {
        let mut parts = self.parts('{')?;
        Some(std::iter::from_fn(move || Some((parts.next()?.borrowed_text().unwrap_or_default(), parts.next()?))))
    }

    /// Where it lies in the text.
    pub fn span(self) -> std::ops::Range<u32> {
        let start = self.raw.as_ptr().addr() - self.document.strict.as_ptr().addr();
        start as u32..(start + self.raw.len()) as u32
    }

    pub fn source(self) -> &'a Text {
        self.document.text
    }

    pub fn place(self) -> Place {
        let text = self.document.text;
        text.locate_word(&text.content[self.span().start as usize..])
    }

    pub fn list(self) -> Option<Vec<Self>> {
        Some(self.parts('[')?.collect())
    }

    pub fn expect_list(self) -> Result<Vec<Self>> {
        self.list().ok_or_else(|| diagnostic!(at self.place(), "expected a list, and found {}", quoted(self.raw)))
    }

    pub fn object(self) -> Option<Object<'a>> {
        Some(self.members()?.map(|(key, value)| (key.into(), value)).collect())
    }

    /// The members of an object that have these `keys`.
    pub fn pick<const N: usize>(self, keys: [&str; N]) -> [Option<Self>; N] {
        let mut picked = [None; N];
        let Some(members) = self.members() else { return picked };
        for (key, value) in members {
            keys.iter().position(|&wanted| wanted == key).inspect(|&at| picked[at] = Some(value));
        }
        picked
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.pick([key])[0]
    }

    /// A string, or a number as it is spelt.
    pub fn text(self) -> Option<String> {
        self.borrowed_text().map(String::from)
    }

    /// The same, which is copied only if it has an escape.
    #[inline]
    pub fn borrowed_text(self) -> Option<Cow<'a, str>> {
        match self.raw.as_bytes() {
            [b'"', inside @ .., _] if inside.iter().all(|&byte| byte != b'\\') => {
                Some(self.raw[1..=inside.len()].into())
            }
            [b'"', ..] => serde_json::from_str(self.raw).ok().map(Cow::Owned),
            [b'-' | b'0'..=b'9', ..] => Some(self.raw.into()),
            _ => None,
        }
    }

    /// A number, which may be in quotes.
    pub fn number(self) -> Result<f64> {
        Decimal::Point.number(self.raw.trim_matches('"')).at(|| self.place())
    }

    /// The cost of a leg: infinite if it is forbidden.
    pub fn cost(self) -> Result<f64> {
        match self.raw.trim_matches('"') {
            "" => Ok(f64::INFINITY),
            cell => Decimal::Point.cost(cell).at(|| self.place()),
        }
    }
}
