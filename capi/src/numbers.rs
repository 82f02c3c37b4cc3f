//! Converting between doubles and integers without floating-point routines.

use crate::status::*;
use demon_opt::Fixed;

/// The halves of a double, the one with the sign first. Behind `black_box`, as the compiler would
/// turn tests of these bits back into floating-point comparisons.
fn halves(value: f64) -> [u32; 2] {
    [core::hint::black_box((value.to_bits() >> 32) as u32), value.to_bits() as u32]
}

#[inline(never)]
pub(crate) fn is_set(value: f64) -> bool {
    let [high, low] = halves(value);
    high << 1 | low != 0
}

/// `value × 2^scale`, rounded down, if it is finite. It saturates at 2⁶².
#[inline(never)]
pub(crate) fn integer(value: f64, scale: i32) -> Outcome<i64> {
    let [high, low] = halves(value);
    let exponent = (high >> 20 & 0x7ff) as i32;
    ensure(exponent != 0x7ff, DEMON_ERROR_NOT_FINITE)?;
    // The significand with its leading one at bit 61, which is the value at exponent 61.
    let leading = u32::from(exponent != 0) << 20;
    let magnitude = (i64::from(leading | high & 0xf_ffff) << 32 | i64::from(low)) << 9;
    let shift = 1023 + 61 - exponent.max(1) - scale;
    let magnitude = if shift < 0 { Fixed::MAX.to_bits() } else { magnitude };
    Ok(if high >> 31 == 0 { magnitude } else { -magnitude } >> shift.clamp(0, 63))
}

/// `value × 2^scale`, if it is finite.
#[inline(always)]
pub(crate) fn fixed(value: f64, scale: i32) -> Outcome<Fixed> {
    // SAFETY: a `Fixed` is its bits, and `integer` keeps within its range. `from_bits` would clamp again.
    integer(value, scale + 16).map(|bits| unsafe { core::mem::transmute::<i64, Fixed>(bits) })
}

/// `value / 2^scale`, rounded towards zero.
#[inline(never)]
pub(crate) fn real(value: i64, scale: i32) -> f64 {
    let (mut significand, mut exponent) = (value.unsigned_abs(), if value == 0 { 0 } else { 1023 + 63 - scale });
    while significand >> 63 == 0 && exponent > 0 {
        (significand, exponent) = (significand << 1, exponent - 1);
    }
    let magnitude = if exponent > 0 { (exponent.min(0x7fe) as u64) << 52 | significand << 1 >> 12 } else { 0 };
    f64::from_bits(magnitude | value as u64 & 1 << 63)
}
