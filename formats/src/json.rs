//! JSON, and lists as Python prints them. A value stays a slice of the file until it is asked for.

use crate::diagnostic::{Locate, Notes, Place, Result, diagnostic, ensure, quoted};
use crate::number::Decimal;
use crate::text::{MOST_TITLES, Text, words};
use serde::de::{Deserializer, MapAccess, Visitor};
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
                b'"' => {
                    at += 1;
                    while let Some(&inner) = bytes.get(at).filter(|&&inner| inner != b'"') {
                        at += 1 + usize::from(inner == b'\\');
                    }
                }
                b'[' | b'{' | b'(' => {
                    if byte == b'(' { bytes.to_mut()[at] = b'['; }
                    depth += 1;
                    ensure!(depth <= DEEPEST, at text.locate(&text.content[at..]), "the JSON is nested deeper than the limit of {DEEPEST}");
                }
                b']' | b'}' | b')' => {
                    if byte == b')' { bytes.to_mut()[at] = b']'; }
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
            let message = error.to_string();
            diagnostic!(at place, "the file is not valid JSON: {}", message.split(" at line").next().unwrap_or_default())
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

/// Reads some members of an object, and allocates nothing.
struct Picker<'k, const N: usize>([&'k str; N]);

#[derive(serde::Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a, const N: usize> Visitor<'a> for Picker<'_, N> {
    type Value = [Option<&'a RawValue>; N];

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> std::result::Result<Self::Value, A::Error> {
        let mut picked = [None; N];
        while let Some((Key(key), value)) = members.next_entry()? {
            self.0.iter().position(|&wanted| wanted == key).inspect(|&at| picked[at] = Some(value));
        }
        Ok(picked)
    }
}

impl<'a> Value<'a> {
    fn part(self, raw: &'a RawValue) -> Self {
        Self { raw: raw.get(), ..self }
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
        let items: Vec<&RawValue> = self.raw.starts_with('[').then(|| serde_json::from_str(self.raw).ok())??;
        Some(items.into_iter().map(|item| self.part(item)).collect())
    }

    pub fn expect_list(self) -> Result<Vec<Self>> {
        self.list().ok_or_else(|| diagnostic!(at self.place(), "expected a list, and found {}", quoted(self.raw)))
    }

    pub fn object(self) -> Option<Object<'a>> {
        let members: BTreeMap<String, &RawValue> =
            self.raw.starts_with('{').then(|| serde_json::from_str(self.raw).ok())??;
        Some(members.into_iter().map(|(key, value)| (key, self.part(value))).collect())
    }

    /// The members of an object that have these `keys`.
    pub fn pick<const N: usize>(self, keys: [&str; N]) -> [Option<Self>; N] {
        let picked = self.raw.starts_with('{').then(|| serde_json::Deserializer::from_str(self.raw).deserialize_map(Picker(keys)).ok());
        picked.flatten().unwrap_or([None; N]).map(|raw| Some(self.part(raw?)))
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.pick([key])[0]
    }

    /// A string, or a number as it is spelt.
    pub fn text(self) -> Option<String> {
        match self.raw.as_bytes().first()? {
            b'"' => serde_json::from_str(self.raw).ok(),
            b'-' | b'0'..=b'9' => Some(self.raw.into()),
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
