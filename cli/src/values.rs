//! The numbers and names that flags take.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use demon_formats::internal::Named;

/// Any name of a `T`.
pub fn named<T: Named>() -> impl TypedValueParser<Value = T> {
    named_if(|_| true)
}

/// The names of those values that `suit`.
pub fn named_if<T: Named>(suit: fn(T) -> bool) -> impl TypedValueParser<Value = T> {
    let choices = T::CHOICES.iter().filter(|&&(value, ..)| suit(value));
    let choices = choices.map(|&(_, name, help)| PossibleValue::new(name).help(help.trim().trim_end_matches('.')));
    PossibleValuesParser::new(choices).try_map(|name| T::parse(&name))
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}

pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&value| value >= 0.0).ok_or("expected a number from 0 up")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&value| value > 0.0).ok_or("expected a number above 0")
}

pub fn identifier(text: &str) -> Result<String, &'static str> {
    let valid = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    valid.then(|| text.into()).ok_or("expected a C identifier")
}
