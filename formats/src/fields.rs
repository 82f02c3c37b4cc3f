//! The fields of a line in which names may hold brackets, as NetworkX and modelling tools write them.

use crate::cells::{Dialect, cells};
use crate::diagnostic::{Result, diagnostic, ensure, listed, quoted};
use crate::number::Decimal;

/// Splits a line outside brackets and quotes: at the `separator`, or else at runs of blanks and semicolons.
pub(crate) fn split(line: &str, separator: Option<char>) -> Vec<&str> {
    let parts = cells(line, Dialect::names(separator)).map(|part| part.trim().trim_matches('"'));
    parts.filter(|part| separator.is_some() || !part.is_empty()).collect()
}

/// What may part the fields of a line, other than blanks.
pub(crate) const SEPARATORS: [char; 3] = ['\t', ';', ','];

/// Whether one of those parts a line into too many numbers for a pair and its weight, whatever name it starts with.
pub(crate) fn is_row_of_numbers(line: &str) -> bool {
    SEPARATORS.iter().any(|&separator| {
        split(line, Some(separator)).into_iter().skip(1).take(8).filter(|field| Decimal::is_number(field)).count() > 2
    })
}

/// The number under this `key`, or else under `weight`, in a dictionary of attributes such as
/// `{'weight': 2.5, 'color': 'red'}`. If the dictionary has no number at all, the weight is 1.
pub(crate) fn weight_in(attributes: &str, key: Option<&str>) -> Result<f64> {
    let inside = attributes.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let inside =
        inside.ok_or_else(|| diagnostic!("expected attributes in braces, and found {}", quoted(attributes)))?;
    let wanted = key.unwrap_or("weight");
    let mut others = Vec::new();
    for (own, value) in split(inside, Some(',')).into_iter().filter_map(|entry| entry.split_once(':')) {
        let own = own.trim().trim_matches(['\'', '"']);
        // NumPy 2 prints its numbers as np.float64(2.5).
        let value = value.trim();
        let bare = value.strip_prefix("np.").and_then(|call| call.split(['(', ')']).nth(1)).unwrap_or(value);
        if own == wanted {
            return Decimal::Point.number(bare);
        }
        others.extend(Decimal::is_number(bare).then_some(own));
    }
    ensure!(others.is_empty(), "this edge has no {}, but it has {}", quoted(wanted), listed(&others));
    ensure!(key.is_none(), "this edge has no {}", quoted(wanted));
    Ok(1.0)
}
