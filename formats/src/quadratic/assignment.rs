//! The values of variables, by their labels.

use super::lines::is_comment;
use super::listing::Listing;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::number::Decimal;
use crate::text::{MOST_TITLES, Text};

/// Lines of `label value`.
pub fn write_assignment(listing: &Listing, values: &[i8]) -> String {
    values.iter().enumerate().map(|(at, value)| format!("{} {value}\n", listing.labels.name(at))).collect()
}

/// Finds variables by their labels.
pub struct VariableIndex<'a>(Box<Places<'a>>);

type Places<'a> = dyn Fn(&str) -> Option<u32> + 'a;

impl<'a> VariableIndex<'a> {
    /// For the variables of this model.
    pub fn of(listing: &'a Listing) -> Self {
        Self(Box::new(listing.labels.places(listing.variables)))
    }

    /// The index of the variable with this label, and the value as 0 or 1.
    ///
    /// # Errors
    /// There is no such label, or no such value.
    pub fn parse(&self, label: &str, value: &str) -> Result<(usize, u8)> {
        let variable = self.0(label.trim()).ok_or_else(|| diagnostic!("there is no variable {}", quoted(label)))?;
        match value.trim().parse() {
            Ok(value @ -1..=1) => Ok((variable as usize, u8::from(value == 1))),
            _ => bail!("the value {} is not 0, 1 or -1", quoted(value)),
        }
    }
}

/// Reads lines of `label value`, as 0 or 1 for each variable.
///
/// # Errors
/// A variable is missing or unknown, or comes twice.
pub fn read_assignment(text: &Text, listing: &Listing, notes: &mut Notes) -> Result<Vec<u8>> {
    let (index, mut values, mut has_begun) = (VariableIndex::of(listing), vec![None; listing.variables], false);
    let is_separator = |sign: char| sign.is_whitespace() || matches!(sign, ',' | ';');
    for (number, line) in text.lines().enumerate() {
        let (label, value) = line.rsplit_once(is_separator).unwrap_or((line, ""));
        let bare = label.trim_end_matches(is_separator).trim_matches('"');
        let setting = index.parse(label, value).or_else(|_| index.parse(bare, value.trim_matches('"')));
        if setting.is_err() && is_comment(line) {
            continue;
        }
        if setting.is_err()
            && !has_begun
            && number < MOST_TITLES
            && !(Decimal::is_number(value) && bare.split_whitespace().count() == 1)
        {
            text.skip(line, notes);
            continue;
        }
        let (variable, value) = setting.at(|| text.locate(line))?;
        ensure!(values[variable].replace(value).is_none(), at text.locate(line), "the variable {} comes twice", quoted(bare));
        has_begun = true;
    }
    let missing = |at: usize| diagnostic!("the variable {} has no value", quoted(&listing.labels.name(at)));
    values.iter().enumerate().map(|(at, value)| value.ok_or_else(|| missing(at))).collect()
}
