//! How a drill file writes its numbers.

use crate::diagnostic::{Diagnostic, Notes, Remedy, Result, bail, diagnostic, ensure, quoted};

/// A coordinate is held as a whole number, with this many decimal places. So sums of them are exact.
const PLACES: usize = 12;
const ONE: i64 = 10i64.pow(PLACES as u32);
/// No coordinate reaches this many units.
const LIMIT: i64 = 1_000_000;
/// What Excellon means by inches with no more said.
const INCH_DIGITS: [u8; 2] = [2, 4];

crate::named! {
    /// The unit of a drill file.
    pub enum Unit as "unit" {
        /// `METRIC` or `M71`.
        Millimetre = "mm",
        /// `INCH` or `M72`.
        Inch = "inch",
    }
}

crate::named! {
    /// Which zeros a number without a decimal point keeps.
    pub enum Zeros as "kind of zero" {
        /// As `LZ`: 0125 is 1.25 in the digits 2.4.
        Leading = "leading",
        /// As `TZ`: 12500 is 1.25 in the digits 2.4.
        Trailing = "trailing",
    }
}

/// What is known of a drill file's numbers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct NumberFormat {
    /// Inches or millimetres.
    pub unit: Option<Unit>,
    /// How many digits stand before the decimal point that is not written, and how many after it.
    pub digits: Option<[u8; 2]>,
    /// The zeros that are kept.
    pub zeros: Option<Zeros>,
}

impl NumberFormat {
    /// This, with its gaps filled from `other`.
    pub(super) fn or(self, other: Self) -> Self {
        Self { unit: self.unit.or(other.unit), digits: self.digits.or(other.digits), zeros: self.zeros.or(other.zeros) }
    }
}

/// What a file's coordinates look like.
#[derive(Default)]
pub(super) struct Evidence {
    has_point: bool,
    has_plus: bool,
    /// Of those without a point that are not zero: the fewest and the most digits, and the zeros that some keep.
    lengths: Option<[usize; 2]>,
    has_leading_zero: bool,
    has_trailing_zero: bool,
    /// Whether some are steps, so that another order needs numbers that the file does not have.
    pub has_steps: bool,
}

impl Evidence {
    pub fn add(&mut self, number: &str) {
        let digits = number.trim_start_matches(['+', '-']);
        self.has_plus |= number.starts_with('+');
        if digits.contains('.') {
            self.has_point = true;
        } else if digits.bytes().any(|digit| digit != b'0') {
            let [fewest, most] = self.lengths.unwrap_or([digits.len(); 2]);
            self.lengths = Some([fewest.min(digits.len()), most.max(digits.len())]);
            self.has_leading_zero |= digits.starts_with('0');
            self.has_trailing_zero |= digits.ends_with('0');
        }
    }
}

/// A format that leaves no doubt.
pub(super) struct Spelling {
    /// What one unit of the numbers adds to the travel.
    scale: f64,
    /// What the file leaves open, if the order does not depend on that. The travel is then in its own numbers.
    pub unscaled: Option<Diagnostic>,
    /// `None` if numbers are written with a point.
    implied: Option<([usize; 2], Zeros)>,
    has_plus: bool,
    /// Whether every number has all of its digits.
    is_padded: bool,
}

impl Spelling {
    pub fn settle(said: NumberFormat, evidence: &Evidence, notes: &mut Notes) -> Result<Self> {
        let spelling = Self::scaled(said, evidence, notes).or_else(|doubt| Self::unscaled(doubt, evidence))?;
        let note = |doubt: &Diagnostic| {
            let message =
                format!("{}; the order does not depend on that, so the travel is in its own numbers", doubt.message);
            Diagnostic { message, ..doubt.clone() }
        };
        notes.extend(spelling.unscaled.as_ref().map(note));
        Ok(spelling)
    }

    /// Numbers that all have a point, or all have one width, are in proportion whatever the format.
    fn unscaled(doubt: Diagnostic, evidence: &Evidence) -> Result<Self> {
        let (scale, implied) = match evidence.lengths {
            None => (1.0, None),
            Some([fewest, most]) if fewest == most && most <= PLACES && !evidence.has_point && !evidence.has_steps => {
                (10f64.powi(most as i32 - 1), Some(([1, most - 1], Zeros::Trailing)))
            }
            _ => return Err(doubt),
        };
        Ok(Self { scale, unscaled: Some(doubt), implied, has_plus: evidence.has_plus, is_padded: true })
    }

    fn scaled(said: NumberFormat, evidence: &Evidence, notes: &mut Notes) -> Result<Self> {
        let Some(unit) = said.unit else {
            bail!(Unit => "the file does not say whether it is in inches or millimetres")
        };
        let scale = if unit == Unit::Inch { 25.4 } else { 1.0 };
        let mut spelling = Self { scale, unscaled: None, implied: None, has_plus: evidence.has_plus, is_padded: false };
        let Some([fewest, most]) = evidence.lengths else { return Ok(spelling) };

        let digits = match said.digits {
            Some(digits) => digits,
            None if unit == Unit::Inch && most <= 6 && !evidence.has_point => {
                let note = diagnostic!("the file gives no digits, so it is read in the usual 2.4 of inches");
                notes.push(note.with(Remedy::Digits));
                INCH_DIGITS
            }
            None => bail!(Digits => "the file does not say where the decimal point of its numbers is"),
        }
        .map(usize::from);

        spelling.is_padded = fewest == most && most == digits[0] + digits[1];
        let zeros = match (said.zeros, evidence.has_leading_zero, evidence.has_trailing_zero) {
            (Some(zeros), ..) => zeros,
            _ if spelling.is_padded => Zeros::Trailing,
            (None, true, false) => Zeros::Leading,
            (None, false, true) if fewest < most => Zeros::Trailing,
            _ => bail!(Zeros => "the file does not say whether its numbers keep their leading or their trailing zeros"),
        };
        Ok(Self { implied: Some((digits, zeros)), ..spelling })
    }

    /// The value of a `number` that has a digit, and perhaps a sign and a point.
    pub fn value(&self, number: &str) -> Result<i64> {
        let unsigned = number.trim_start_matches(['+', '-']);
        let decimals = match (unsigned.split_once('.'), self.implied) {
            (Some((_, fraction)), _) => fraction.len() as isize,
            (None, Some(([whole, _], Zeros::Leading))) => unsigned.len() as isize - whole as isize,
            (None, Some(([_, fraction], Zeros::Trailing))) => fraction as isize,
            (None, None) => 0,
        };

        let digits = unsigned.bytes().filter(u8::is_ascii_digit);
        // What lies beyond the last place is the rounding of a program that writes doubles.
        let kept = digits.clone().count() as isize - (decimals - PLACES as isize).max(0);
        let mut padded = digits.take(kept.max(0) as usize).chain((decimals..PLACES as isize).map(|_| b'0'));
        let value = padded.try_fold(0i64, |value, digit| value.checked_mul(10)?.checked_add((digit - b'0').into()));
        let value =
            value.ok_or_else(|| diagnostic!("the coordinate {} is beyond the limit of {LIMIT}", quoted(number)))?;
        within_limit(if number.starts_with('-') { -value } else { value })
    }

    /// `value` as the file would write it.
    pub fn spell(&self, value: i64) -> String {
        let sign = if value < 0 {
            "-"
        } else if self.has_plus {
            "+"
        } else {
            ""
        };
        let (whole, fraction) = (value.abs() / ONE, format!("{:0PLACES$}", value.abs() % ONE));
        let needed = fraction.trim_end_matches('0').len();

        // A number that the format has no room for gets a point, which every format allows.
        let fits = |&([before, after], _): &([usize; 2], Zeros)| {
            needed <= after && after <= PLACES && whole.to_string().len() <= before
        };
        let Some(([before, after], zeros)) = self.implied.filter(fits) else {
            return format!("{sign}{whole}.{}", &fraction[..needed.max(1)]);
        };
        let digits = format!("{whole:0before$}{}", &fraction[..after]);
        let trimmed = match zeros {
            _ if self.is_padded => &digits,
            Zeros::Leading => digits.trim_end_matches('0'),
            Zeros::Trailing => digits.trim_start_matches('0'),
        };
        format!("{sign}{}", if trimmed.is_empty() { "0" } else { trimmed })
    }

    /// A `value` in the unit of the travel.
    pub fn travel(&self, value: i64) -> f64 {
        value as f64 / ONE as f64 * self.scale
    }
}

pub(super) fn within_limit(value: i64) -> Result<i64> {
    ensure!(value.abs() < LIMIT * ONE, "a coordinate is beyond the limit of {LIMIT}");
    Ok(value)
}
