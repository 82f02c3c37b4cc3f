//! Cells that hold more than a number: a length with its unit, an angle with its hemisphere, or a point in WKT.

use crate::number::Decimal;

/// A unit of length.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    pub millimetres: f64,
}

const UNITS: [(&[&str], f64); 8] = [
    (&["mm", "millimeters", "millimetres"], 1.0),
    (&["mil", "mils", "thou"], 0.0254),
    (&["in", "inch", "inches"], 25.4),
    (&["µm", "um"], 0.001),
    (&["cm"], 10.0),
    (&["m", "meters", "metres"], 1e3),
    (&["km"], 1e6),
    (&["ft", "feet"], 304.8),
];

impl Unit {
    pub fn named(word: &str) -> Option<Self> {
        let (names, millimetres) =
            UNITS.iter().find(|unit| unit.0.iter().any(|name| word.eq_ignore_ascii_case(name)))?;
        Some(Self { name: names[0], millimetres: *millimetres })
    }

    /// The unit that ends a title such as `Center-X(mil)` or `x_mm`.
    pub fn in_title(title: &str) -> Option<Self> {
        title.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty()).and_then(Self::named)
    }

    /// The unit that a line such as `## Unit = mm, Angle = deg.` declares.
    pub fn declared(line: &str) -> Option<Self> {
        let is_label = |word: &str| word.eq_ignore_ascii_case("unit") || word.eq_ignore_ascii_case("units");
        let words = line.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        words.skip_while(|word| !is_label(word)).take(4).filter_map(Self::named).last()
    }
}

/// A cell without the unit that follows its number, and that unit.
#[inline]
pub(crate) fn split_unit(cell: &str) -> (&str, Option<Unit>) {
    if cell.as_bytes().last().is_some_and(u8::is_ascii_digit) {
        return (cell, None);
    }
    let number = cell.trim_end_matches(char::is_alphabetic);
    match Unit::named(&cell[number.len()..]) {
        Some(unit) if Decimal::is_number(number.trim_end()) => (number.trim_end(), Some(unit)),
        _ => (cell, None),
    }
}

/// An angle such as `33.9° S` without what follows its number, and its sign. `hemispheres` are the positive and the
/// negative one.
pub(crate) fn split_hemisphere(cell: &str, hemispheres: [char; 2]) -> (&str, f64) {
    let unsigned = cell.strip_suffix(hemispheres).filter(|_| !cell.starts_with('-'));
    let sign = if unsigned.is_some() && cell.ends_with(hemispheres[1]) { -1.0 } else { 1.0 };
    (unsigned.unwrap_or(cell).trim_end_matches(['°', ' ']), sign)
}

/// A point in well-known text, such as `SRID=4326;POINT Z (24.9 60.2 12)`.
pub(crate) struct WellKnown {
    pub x_and_y: [f64; 2],
    /// The EPSG code of its coordinate system.
    pub system: Option<u32>,
}

impl WellKnown {
    pub fn point(cell: &str) -> Option<Self> {
        let (kind, inside) = cell.strip_suffix(')')?.split_once('(')?;
        let kind = kind.to_ascii_uppercase();
        let (system, kind) = match kind.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((code, kind)) => (Some(code.parse().ok()?), kind),
            None => (None, kind.as_str()),
        };
        let axes = kind.trim().trim_start_matches("MULTI").strip_prefix("POINT")?.trim_start();
        let numbers = inside.trim_matches(['(', ')']).split_whitespace();
        let numbers = numbers.map(|number| number.parse().ok().filter(|number: &f64| number.is_finite()));
        match (axes, numbers.collect::<Option<Vec<f64>>>()?.as_slice()) {
            ("" | "Z" | "M" | "ZM", &[x, y] | &[x, y, _] | &[x, y, _, _]) => Some(Self { x_and_y: [x, y], system }),
            _ => None,
        }
    }
}

/// How many coordinates a cell could hold.
pub(crate) fn coordinates_in(cell: &str) -> usize {
    if Decimal::is_number(split_unit(cell).0) { 1 } else { 2 * usize::from(WellKnown::point(cell).is_some()) }
}
