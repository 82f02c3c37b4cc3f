//! The keys and sections of TSPLIB's layout, which VRPLIB shares.

use super::formula::{Formula, is_too_coarse};
use super::instance::{Geometry, Instance, MAX_MATRIX, Origin, blank_matrix};
use super::layout::Layout;
use crate::diagnostic::{Diagnostic, Locate, Notes, Remedy, Result, bail, diagnostic, ensure, quoted};
use crate::ids::Ids;
use crate::number::Decimal;
use crate::text::{Text, split_lines, words};
use demon_opt::tour::MAX_CITIES;
use std::collections::HashMap;

const KEYS: [&str; 8] = [
    "NAME",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
];

/// The keyword of a line in capitals, and its value.
fn entry(line: &str) -> (String, &str) {
    let line = line.trim_matches('"');
    let end = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len());
    (
        line[..end].to_ascii_uppercase(),
        line[end..].trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ':' | ',' | ';')),
    )
}

fn is_keyword(line: &str) -> bool {
    line.trim_start_matches('"').starts_with(|c: char| c.is_ascii_alphabetic())
        && !words(line).next().is_some_and(Decimal::is_cost)
}

/// Whether the file has a TSPLIB header.
pub fn recognises(text: &Text) -> bool {
    let marks = |line: &str| match entry(line) {
        (key, value) if key == "DIMENSION" => line.contains(':') || value.parse::<u64>().is_ok(),
        (key, _) => key == "EDGE_WEIGHT_TYPE" || key.ends_with("_SECTION"),
    };
    text.lines().take(100).any(marks)
}

/// The entries of a file. Each value, and each section, is a slice of the text.
pub(crate) struct Entries<'a> {
    pub text: &'a Text,
    values: HashMap<String, &'a str>,
    pub decimal: Decimal,
}

impl<'a> Entries<'a> {
    /// Any key that is neither TSPLIB's own nor among the `others` is passed to `refuse`.
    pub fn new(
        text: &'a Text,
        others: &[&str],
        refuse: fn(&str, &str) -> Diagnostic,
        notes: &mut Notes,
    ) -> Result<Self> {
        let offset = |piece: &str| piece.as_ptr().addr() - text.content.as_ptr().addr();
        let (mut values, mut lines) = (HashMap::new(), text.lines().peekable());
        while let Some(line) = lines.next() {
            let (key, mut value) = entry(line);
            if key.ends_with("_SECTION") {
                while lines.next_if(|line| !is_keyword(line)).is_some() {}
                value = &text.content[offset(value)..lines.peek().map_or(text.content.len(), |line| offset(line))];
            }
            match key.as_str() {
                "EOF" => {
                    let rest = lines.find(|line| entry(line).0 != "EOF");
                    notes.extend(rest.map(|line| diagnostic!(at text.locate(line), "ignored what follows EOF")));
                    break;
                }
                "COMMENT" | "DISPLAY_DATA_TYPE" | "NODE_COORD_TYPE" => {}
                known if KEYS.contains(&known) || others.contains(&known) => {
                    ensure!(values.insert(key.clone(), value).is_none(), at text.locate(line), "{key} comes twice");
                }
                _ if values.is_empty() && !key.contains('_') || line.starts_with('#') => text.skip(line, notes),
                _ => return Err(refuse(&key, line)).at(|| text.locate(line)),
            }
        }
        let sections = values.iter().filter(|(key, _)| key.ends_with("_SECTION")).map(|(_, section)| *section);
        let mut marked: Vec<&str> = sections.filter(|section| section.contains(',')).collect();
        marked.sort_by_key(|section| offset(section));
        let semicolons = marked.iter().any(|section| section.contains(';'));
        let decimal =
            text.decimal.map_or_else(|| Decimal::infer(marked.into_iter().flat_map(section_words), semicolons), Ok)?;
        Ok(Self { text, values, decimal })
    }

    pub fn get(&self, key: &str) -> Result<&'a str> {
        self.values.get(key).copied().ok_or_else(|| diagnostic!("{key} is missing"))
    }

    /// The first word of a value, in capitals.
    pub fn word(&self, key: &str) -> Result<String> {
        Ok(words(self.get(key)?).next().unwrap_or_default().to_ascii_uppercase())
    }

    pub fn unsupported(&self, key: &str) -> Diagnostic {
        let value = self.get(key).unwrap_or_default();
        diagnostic!(at self.text.locate(value), "{key} {} is not supported", quoted(value))
    }

    /// The ids and coordinates in a section, one city to a line.
    pub fn coordinates(&self, key: &str, cities: usize, dimensions: usize) -> Result<(Vec<u32>, Vec<f64>)> {
        let (section, mut ids, mut coordinates) = (self.get(key)?, Vec::new(), Vec::new());
        let lines = || split_lines(section).filter(|line| words(line).next().is_some());
        for line in split_lines(section) {
            let mut read = || {
                let (mut words, before) = (words(line), coordinates.len());
                let Some(id) = words.next() else { return Ok(()) };
                ensure!(ids.len() < cities, "there are more cities than the DIMENSION of {cities}");
                ids.push(self.decimal.integer(id, "id", u32::MAX as usize)? as u32);
                for word in words {
                    coordinates.push(self.decimal.number(word).at(|| self.text.locate_word(word))?);
                }
                ensure!(
                    coordinates.len() - before == dimensions,
                    "expected an id and {dimensions} coordinates, and found {}",
                    quoted(line)
                );
                Ok(())
            };
            read().at(|| self.text.locate(line))?;
        }
        ensure!(
            ids.len() == cities,
            at self.text.locate(lines().last().unwrap_or(section)), "{key} ends after {} cities, but DIMENSION is {cities}",
            ids.len()
        );
        let mut sorted = ids.clone();
        sorted.sort_unstable();
        if let Some(&[id, _]) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            let line = lines().zip(&ids).filter(|(_, other)| **other == id).nth(1).map_or(section, |(line, _)| line);
            bail!(at self.text.locate(line), "the id {id} is used twice");
        }
        Ok((ids, coordinates))
    }

    pub fn matrix(&self, cities: usize) -> Result<Vec<f64>> {
        ensure!(
            cities <= MAX_MATRIX,
            at self.text.locate(self.get("DIMENSION")?), "a table of {cities} cities is over the limit of {MAX_MATRIX}");
        // A triangle by columns is the other triangle by rows.
        let (below, diagonal, above) = match self.word("EDGE_WEIGHT_FORMAT")?.as_str() {
            "FULL_MATRIX" => (true, true, true),
            "UPPER_ROW" | "LOWER_COL" => (false, false, true),
            "LOWER_ROW" | "UPPER_COL" => (true, false, false),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => (false, true, true),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (true, true, false),
            _ => return Err(self.unsupported("EDGE_WEIGHT_FORMAT")),
        };
        let section = self.get("EDGE_WEIGHT_SECTION")?;
        let triangle = cities * cities.saturating_sub(1) / 2;
        let expected = triangle * (usize::from(below) + usize::from(above)) + cities * usize::from(diagonal);
        let (found, last) = section_words(section).fold((0, section), |(count, _), word| (count + 1, word));
        // A file of type SOP repeats the dimension.
        let repeats = usize::from(found == expected + 1 && self.word("TYPE").is_ok_and(|kind| kind == "SOP"));
        ensure!(
            found == expected + repeats,
            at self.text.locate(last), "expected {expected} weights for {cities} cities, and found {found}");
        let listed = |&(a, b): &(usize, usize)| {
            if a == b {
                diagonal
            } else if b < a {
                below
            } else {
                above
            }
        };
        let places = (0..cities).flat_map(|a| (0..cities).map(move |b| (a, b))).filter(listed);
        let mut table = blank_matrix(cities)?;
        for ((a, b), word) in places.zip(section_words(section).skip(repeats)).filter(|((a, b), _)| a != b) {
            table[a * cities + b] = self.decimal.cost(word).at(|| self.text.locate_word(word))?;
            if below != above {
                table[b * cities + a] = table[a * cities + b];
            }
        }
        Ok(table)
    }

    /// The number of cities.
    pub fn dimension(&self) -> Result<usize> {
        let dimension = self.get("DIMENSION")?;
        self.decimal.integer(dimension, "DIMENSION", MAX_CITIES).at(|| self.text.locate(dimension))
    }

    /// The cities, whose EDGE_WEIGHT_TYPE counts as this `kind`.
    pub fn instance(&self, kind: &str, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
        let (cities, mut display, mut ids) = (self.dimension()?, Vec::new(), Ids::default());
        let geometry = if kind == "EXPLICIT" {
            let drawn = ["DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"]
                .into_iter()
                .find_map(|key| self.coordinates(key, cities, 2).ok());
            display = drawn.filter(|(ids, _)| ids.is_sorted()).unwrap_or_default().1;
            Geometry::Matrix(self.matrix(cities)?)
        } else {
            let (formula, dimensions) = Formula::named(kind).ok_or_else(|| self.unsupported("EDGE_WEIGHT_TYPE"))?;
            let (numbers, coordinates) = self.coordinates("NODE_COORD_SECTION", cities, dimensions)?;
            if !numbers.iter().copied().eq(1..=cities as u32) {
                numbers.iter().for_each(|number| ids.push(&number.to_string()));
            }
            if layout.geographic.is_none() && is_too_coarse(formula, &coordinates, dimensions) {
                let note =
                    diagnostic!("{kind} rounds to whole numbers, which erases most distances between these cities");
                notes.push(note.with(Remedy::Unrounded));
            }
            Geometry::Tsplib(coordinates, dimensions, formula)
        };
        let name = self.get("NAME").unwrap_or_default().into();
        let instance = Instance::new(cities, ids, geometry, format!("{cities} cities of a TSPLIB file, {kind}"));
        Ok(Instance { name, display, origin: Origin::Tsplib, is_declared: true, ..instance })
    }

    /// The cities that a section names, up to its `-1`.
    pub fn cities(&self, key: &str, ids: &Ids, count: usize) -> Result<Vec<u32>> {
        let (index, mut words) = (ids.index(count), section_words(self.get(key)?));
        let cities = words
            .by_ref()
            .take_while(|word| *word != "-1")
            .map(|word| index(word).at(|| self.text.locate_word(word)))
            .collect();
        match words.find(|word| *word != "-1") {
            Some(word) => bail!(at self.text.locate_word(word), "{} follows the -1 that ends {key}", quoted(word)),
            None => cities,
        }
    }
}

pub(crate) fn section_words(section: &str) -> impl Iterator<Item = &str> {
    split_lines(section).flat_map(words)
}
