//! Times as people write them: `9:30`, `2 pm`, `15 min` or a bare number.

use crate::diagnostic::{Diagnostic, Result, ensure, quoted};
use crate::named;
use crate::number::Decimal;

named! {
    /// A unit of time.
    pub enum TimeUnit as "unit of time" {
        /// As routing services give them.
        Seconds = "seconds",
        /// As the stops' times are held.
        Minutes = "minutes",
        /// Sixty minutes.
        Hours = "hours",
    }
}

impl TimeUnit {
    fn spelt(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(Self::Seconds),
            "m" | "min" | "mins" | "minute" | "minutes" => Some(Self::Minutes),
            "h" | "hr" | "hrs" | "hour" | "hours" => Some(Self::Hours),
            _ => None,
        }
    }

    /// The unit that a title has after its first word, as `service (min)` does.
    pub(super) fn in_title(title: &str) -> Option<Self> {
        title.split(|sign: char| !sign.is_alphabetic()).skip(1).find_map(Self::spelt)
    }

    pub(super) fn to_minutes(self, time: f64) -> f64 {
        match self {
            Self::Seconds => time / 60.0,
            Self::Minutes => time,
            Self::Hours => time * 60.0,
        }
    }
}

/// A time, or a length of time.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "Written")]
#[non_exhaustive]
pub enum Time {
    /// In whatever unit the others have.
    Bare(f64),
    /// From a number with its unit.
    Minutes(f64),
    /// Minutes from midnight.
    Clock(f64),
}

/// A number, or a text such as `9:30` or `8h`.
#[derive(serde::Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "a time is a number, or a string such as 9:30")]
enum Written {
    Number(f64),
    Text(String),
}

impl TryFrom<Written> for Time {
    type Error = Diagnostic;

    fn try_from(written: Written) -> Result<Self> {
        match written {
            Written::Number(number) => Self::read(&number.to_string(), Decimal::Point, None),
            Written::Text(text) => text.parse(),
        }
    }
}

impl Time {
    pub(super) fn read(cell: &str, decimal: Decimal, unit: Option<TimeUnit>) -> Result<Self> {
        let lower = cell.to_lowercase();
        let (number, word) =
            lower.split_at(lower.trim_end_matches(|sign: char| sign.is_alphabetic() || sign == '.').len());
        let (number, word) = (number.trim_end(), word.replace('.', ""));
        let fault = || crate::diagnostic::diagnostic!("{} is not a time, such as 9:30, 15 min or 570", quoted(cell));
        let is_afternoon = [("am", false), ("pm", true)].into_iter().find(|half| half.0 == word).map(|half| half.1);
        if !number.contains(':') && is_afternoon.is_none() {
            let unit = if word.is_empty() { unit } else { Some(TimeUnit::spelt(&word).ok_or_else(fault)?) };
            let time = decimal.number(number).map_err(|error| if error.remedy.is_some() { error } else { fault() })?;
            ensure!(time >= 0.0, "the time {} is negative", quoted(cell));
            return Ok(unit.map_or(Self::Bare(time), |unit| Self::Minutes(unit.to_minutes(time))));
        }

        let parts: Option<Vec<f64>> =
            number.split(':').map(|part| part.parse().ok().filter(|part| (0.0..1e6).contains(part))).collect();
        let (hours, rest) = parts.as_deref().and_then(<[f64]>::split_first).ok_or_else(fault)?;
        let is_sound = hours.fract() == 0.0 && rest.len() < 3 && rest.iter().all(|&part| part < 60.0);
        let hours = match is_afternoon {
            Some(is_afternoon) if is_sound && *hours <= 12.0 => hours % 12.0 + if is_afternoon { 12.0 } else { 0.0 },
            None if is_sound && ["", "h", "uhr"].contains(&word.as_str()) => *hours,
            _ => return Err(fault()),
        };
        Ok(Self::Clock(60.0 * hours + rest.first().unwrap_or(&0.0) + rest.get(1).unwrap_or(&0.0) / 60.0))
    }

    pub(super) fn value(self) -> f64 {
        let (Self::Bare(time) | Self::Minutes(time) | Self::Clock(time)) = self;
        time
    }
}

impl std::str::FromStr for Time {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.trim(), Decimal::Point, None)
    }
}

/// The date before a time of day, as in `2026-03-01 9:30`, and the rest.
pub(super) fn split_date(cell: &str) -> (&str, &str) {
    let is_dated = |(date, time): &(&str, &str)| {
        date.matches(['-', '/', '.']).count() == 2 && !date.contains(':') && time.contains(':')
    };
    cell.split_once([' ', 'T']).filter(is_dated).map_or(("", cell), |(date, time)| (date, time.trim_start()))
}

/// The two times of `9:00-12:00`.
pub(super) fn split_window(cell: &str) -> Option<(&str, &str)> {
    let inside = cell.trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    let (opens, closes) =
        ["–", "—", "-", " to ", "..", ";", ","].into_iter().find_map(|dash| inside.split_once(dash))?;
    Some((opens.trim(), closes.trim()))
}

/// Minutes from midnight as hours and minutes, with seconds if it has any. After midnight the hours go on from 24.
pub(super) fn clock(minutes: f64) -> String {
    let seconds = (minutes * 60.0).round() as u64;
    let time = format!("{}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { time } else { format!("{time}:{:02}", seconds % 60) }
}
