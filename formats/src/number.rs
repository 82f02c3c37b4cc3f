//! Numbers with either decimal mark, and with or without groups of thousands.

use crate::diagnostic::{Result, bail, diagnostic, ensure, quoted};

crate::named! {
    /// A decimal mark. The other one may then part groups of thousands.
    pub enum Decimal as "decimal" {
        /// As in 1,234.5.
        Point = "point",
        /// As in 1.234,5.
        Comma = "comma",
    }
}

/// A value to ten significant digits, for people.
pub fn short(value: f64) -> String {
    let rounded: f64 = if value.fract() == 0.0 { value } else { format!("{value:.9e}").parse().unwrap_or(value) };
    if rounded != 0.0 && !(1e-6..1e16).contains(&rounded.abs()) {
        format!("{rounded:e}")
    } else {
        (rounded + 0.0).to_string()
    }
}

/// A whole number from 0 up, in any spelling, such as NumPy's `1.0e+02`.
pub(crate) fn whole(cell: &str) -> Option<u64> {
    let spelt = || cell.parse().ok().filter(|value: &f64| (0.0..1e15).contains(value) && value.fract() == 0.0);
    cell.parse().ok().or_else(|| spelt().map(|value| value as u64))
}

impl Decimal {
    /// The value of `cell`, which may be NaN or infinite.
    #[inline(always)]
    fn value(self, cell: &str) -> Option<f64> {
        self.plain_value(cell).or_else(|| self.spelt_value(cell))
    }

    /// The value of most cells: a sign, a few digits and a mark. Both numbers of the quotient are exact, so it is rounded once.
    #[inline(always)]
    fn plain_value(self, cell: &str) -> Option<f64> {
        const POWERS: [f64; 15] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
        let unsigned = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        (unsigned.len() <= POWERS.len() && unsigned.last()?.is_ascii_digit()).then_some(())?;
        let (mark, mut digits, mut decimals) = (if self == Self::Point { b'.' } else { b',' }, 0i64, 0);
        for (at, &byte) in unsigned.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
                _ if byte == mark && decimals == 0 => decimals = unsigned.len() - 1 - at,
                _ => return None,
            }
        }
        let size = digits as f64 / POWERS[decimals];
        Some(if unsigned.len() < cell.len() { -size } else { size })
    }

    fn spelt_value(self, cell: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if (self == Self::Point || !cell.contains(other))
            && let Ok(value) = cell.parse()
        {
            return Some(value);
        }
        let cell = cell.replace('\u{2212}', "-");
        let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, "0"));
        let mut groups = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']).peekable();
        let mut digits = groups.next()?.to_owned();
        let lead = digits.trim_start_matches(['-', '+']);
        let leads = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
        if fraction.is_empty() || lead.is_empty() && !cell.contains(mark) || groups.peek().is_some() && !leads {
            return None;
        }
        for group in groups {
            digits += (group.len() == 3).then_some(group)?;
        }
        format!("{digits}.{fraction}").parse().ok()
    }

    /// Whether `cell` is a number under either mark.
    pub(crate) fn is_number(cell: &str) -> bool {
        Self::Point.value(cell).or_else(|| Self::Comma.value(cell)).is_some()
    }

    #[inline]
    pub(crate) fn number(self, cell: &str) -> Result<f64> {
        ensure!(!cell.is_empty(), "a number is missing");
        let Some(value) = self.value(cell) else {
            ensure!(Self::is_number(cell), "{} is not a number", quoted(cell));
            bail!(Decimal => "{} is not a number with the decimal mark that the rest of the file has", quoted(cell));
        };
        ensure!(value.is_finite(), "{} is not a finite number", quoted(cell));
        Ok(value)
    }

    /// Whether `cell` is one of the words that programs write for a leg that does not exist.
    fn is_absent(cell: &str) -> bool {
        ["null", "na", "n/a", "#n/a", "none", "∞"].iter().any(|word| cell.eq_ignore_ascii_case(word))
    }

    /// Whether `cell` is a number, or forbids a leg in words.
    pub(crate) fn is_cost(cell: &str) -> bool {
        Self::is_number(cell) || Self::is_absent(cell)
    }

    /// The cost of a leg: infinite if it is forbidden.
    pub(crate) fn cost(self, cell: &str) -> Result<f64> {
        if Self::is_absent(cell) || self.value(cell) == Some(f64::INFINITY) {
            return Ok(f64::INFINITY);
        }
        self.number(cell)
    }

    /// A count or an index, at most `limit`.
    pub(crate) fn integer(self, cell: &str, what: &str, limit: usize) -> Result<usize> {
        let value = self.value(cell).filter(|value| *value >= 0.0 && value.fract() == 0.0);
        let value = value.ok_or_else(|| diagnostic!("the {what} {} is not a whole number from 0 up", quoted(cell)))?;
        ensure!(value <= limit as f64, "the {what} {} is over the limit of {limit}", quoted(cell));
        Ok(value as usize)
    }

    /// The mark that `cells` use. The first that can be read only one way decides. Failing that,
    /// a point is a decimal mark, and so is a comma in a file with `semicolons`, unless bare whole
    /// numbers beside them suggest thousands.
    pub(crate) fn infer<S: AsRef<str>>(cells: impl Iterator<Item = S>, semicolons: bool) -> Result<Self> {
        let (mut doubtful, mut bare) = (None, false);
        for cell in cells {
            let cell = cell.as_ref();
            match (Self::Point.value(cell), Self::Comma.value(cell)) {
                (Some(_), None) if cell.contains(['.', ',']) => return Ok(Self::Point),
                (None, Some(_)) => return Ok(Self::Comma),
                (Some(_), Some(_)) if cell.contains(['.', ',']) => _ = doubtful.get_or_insert_with(|| cell.to_owned()),
                (Some(value), _) => bare |= value.abs() >= 1.0,
                (None, None) => {}
            }
        }
        match doubtful {
            None => Ok(Self::Point),
            Some(cell) if cell.contains('.') && !(semicolons && bare) => Ok(Self::Point),
            Some(cell) if cell.contains(',') && semicolons && !bare => Ok(Self::Comma),
            Some(cell) => {
                bail!(Decimal => "{} could be a fraction or thousands", quoted(&cell))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal::{self, Comma, Point};

    #[test]
    fn numbers_read_as_their_writers_meant() {
        let cases = [
            (Point, "1e-3", 0.001),
            (Point, "-1,234.5", -1234.5),
            (Comma, "1.234,5", 1234.5),
            (Comma, "\u{2212}2,5E2", -250.0),
            (Comma, "12 345", 12345.0),
            (Comma, ",5", 0.5),
        ];
        for (mark, cell, value) in cases {
            assert_eq!(mark.number(cell).unwrap(), value);
        }
        for cell in ["", "-", "1,", "1,23", "0,123", "1 2", "1.2.3", "nan", "1e999", "0x10"] {
            assert!(Point.number(cell).is_err(), "{cell}");
        }
    }

    #[test]
    fn a_plain_number_is_what_the_standard_library_makes_of_it() {
        let mut rng = demon_opt::random::seeded(0);
        let mut below = |bound| demon_opt::random::below(&mut rng, bound) as usize;
        for _ in 0..100_000 {
            let mut cell: String = (0..=below(17)).map(|_| char::from(b'0' + below(10) as u8)).collect();
            for sign in ['.', '-', '.'] {
                if below(3) == 0 {
                    cell.insert(if sign == '-' { 0 } else { below(cell.len() as u32) }, sign);
                }
            }
            let theirs = cell.parse().ok().map(f64::to_bits);
            assert!(Point.plain_value(&cell).is_none_or(|ours| Some(ours.to_bits()) == theirs), "{cell}");
        }
    }

    #[test]
    fn the_mark_is_inferred_or_asked_for() {
        let infer = |cells: &[&str], semicolons| Decimal::infer(cells.iter(), semicolons).ok();
        assert_eq!(infer(&["1,234", "2,5"], false), Some(Comma));
        assert_eq!(infer(&["1,234", "2.5"], true), Some(Point));
        assert_eq!(infer(&["1,234", "2,345"], true), Some(Comma));
        assert_eq!(infer(&["1,234", "2,345"], false), None);
        assert_eq!(infer(&["1.234", "950"], true), None);
    }
}
