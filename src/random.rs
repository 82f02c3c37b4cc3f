//! The default generator, and random variates in integer arithmetic.

use crate::fixed::{divide, log2};
use crate::workspace::Cells;
use core::convert::Infallible;
use rand_core::{Rng, SeedableRng, TryRng};

/// The generator that is used unless another is passed in.
pub type DefaultRng = rand_xorshift::XorShiftRng;

/// The default generator for `seed`. Every seed is good, zero included.
pub fn seeded(seed: u64) -> DefaultRng {
    DefaultRng::from_rng(&mut Mixer { state: seed as u32, high: (seed >> 32) as u32 })
}

/// Spreads a seed over a generator's bytes.
struct Mixer {
    state: u32,
    high: u32,
}

impl TryRng for Mixer {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        let state = self.state.wrapping_add(0x9e37_79b9);
        let state = (state ^ state >> 15).wrapping_mul(0x2c1b_3c6d) ^ self.high;
        self.state = (state ^ state >> 12).wrapping_mul(0x297a_2d39);
        Ok(self.state)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        rand_core::utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.iter_mut().for_each(|byte| *byte = (self.next_u32() >> 24) as u8);
        Ok(())
    }
}

/// A number in `0..bound`, uniform to within `bound / 2³²`.
#[inline(always)]
pub fn below<R: Rng + ?Sized>(rng: &mut R, bound: u32) -> u32 {
    ((u64::from(rng.next_u32()) * u64::from(bound)) >> 32) as u32
}

/// Whether an event happens whose chance is this many 256ths.
#[inline(always)]
pub(crate) fn happens(rng: &mut impl Rng, chance: u32) -> bool {
    rng.next_u32() >> 24 < chance
}

/// Writes the indices of `places`, of which there are fewer than 2¹⁶, to them in a random order.
pub(crate) fn shuffle<T: Copy + Default + From<u16>>(places: &mut [T], rng: &mut impl Rng) {
    for index in 0..places.len() as u16 {
        places.put(index, index.into());
        places.exchange(index, below(rng, u32::from(index) + 1));
    }
}

/// `log2(1 + i / 64)` with 16 fractional bits.
const LOG2: [u32; 65] = {
    let mut table = [0; 65];
    let mut i = 0;
    while i < 65 {
        table[i] = log2(64 + i as u64) - (6 << 16);
        i += 1;
    }
    table
};

/// `-log2(bits / 2³²)` with 16 fractional bits: how surprising it is to draw a number this small.
#[inline]
const fn surprise(bits: u32) -> u32 {
    let zeros = (bits | 1).leading_zeros();
    let mantissa = (bits << zeros) << 1;
    let (low, high) = (LOG2[(mantissa >> 26) as usize], LOG2[(mantissa >> 26) as usize + 1]);
    ((zeros + 1) << 16) - low - (((high - low) * (mantissa >> 14 & 0xfff)) >> 12)
}

/// An exponential variate of mean one, with 16 fractional bits; below 23.
#[inline]
pub(crate) const fn exponential(bits: u32) -> u32 {
    const LN_2: u64 = 45_426;
    ((surprise(bits) as u64 * LN_2) >> 16) as u32
}

/// Gives `magnitude` the sign in the lowest of `bits`.
fn signed(bits: u32, magnitude: u32) -> i32 {
    if bits & 1 == 0 { magnitude as i32 } else { -(magnitude as i32) }
}

/// A standard normal variate with 12 fractional bits, cut off at 4.3.
pub(crate) fn gaussian(bits: u32) -> i32 {
    // Entry i is the magnitude exceeded with probability 2^(-i/4).
    const QUANTILES: [u16; 65] = [
        0, 822, 1539, 2180, 2763, 3300, 3800, 4269, 4712, 5132, 5533, 5916, 6284, 6638, 6979, 7310, 7630, 7940, 8242,
        8536, 8822, 9102, 9374, 9641, 9902, 10158, 10409, 10654, 10896, 11133, 11365, 11594, 11820, 12041, 12259,
        12475, 12686, 12895, 13101, 13305, 13505, 13703, 13899, 14092, 14283, 14472, 14658, 14843, 15025, 15206, 15385,
        15562, 15737, 15910, 16082, 16252, 16420, 16587, 16752, 16916, 17079, 17240, 17399, 17558, 17715,
    ];
    let at = surprise(bits).min((16 << 16) - 1);
    let (low, high) = (u32::from(QUANTILES.at(at >> 14)), u32::from(QUANTILES.at((at >> 14) + 1)));
    signed(bits, low + (((high - low) * (at & 0x3fff)) >> 14))
}

/// A uniform variate of mean zero and variance one, with 12 fractional bits.
pub(crate) fn uniform(bits: u32) -> i32 {
    const SQRT_3: u32 = 7_095;
    signed(bits, ((bits >> 16) * SQRT_3) >> 16)
}

/// A Laplace variate of mean zero and variance one, with 12 fractional bits.
pub(crate) fn laplace(bits: u32) -> i32 {
    const SQRT_HALF: u32 = 2_896;
    signed(bits, ((exponential(bits) >> 4) * SQRT_HALF) >> 12)
}

/// A standard Cauchy variate with 12 fractional bits.
pub(crate) fn cauchy(bits: u32) -> i32 {
    // tan(πu/2) ≈ u (a - b u²) / (1 - u²), where a and b make it exact at 0 and at the pole.
    let u = u64::from(bits >> 16);
    let numerator = u * (102_944 - ((19_501 * u * u) >> 32));
    signed(bits, divide(numerator << 12, (1 << 32) - u * u) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first four raw moments.
    fn moments(draw: impl Fn(u32) -> f64) -> [f64; 4] {
        let (mut rng, mut sums) = (seeded(0), [0.0; 4]);
        for _ in 0..2_000_000 {
            let x = draw(rng.next_u32());
            sums = [sums[0] + x, sums[1] + x * x, sums[2] + x * x * x, sums[3] + x * x * x * x];
        }
        sums.map(|sum| sum / 2e6)
    }

    #[test]
    fn noise_has_the_moments_of_its_distribution() {
        for (draw, kurtosis) in [(gaussian as fn(u32) -> i32, 3.0), (uniform, 1.8), (laplace, 6.0)] {
            let [mean, variance, skew, fourth] = moments(|bits| f64::from(draw(bits)) / 4096.0);
            assert!(mean.abs() < 0.003 && skew.abs() < 0.03, "{mean} {skew}");
            assert!((variance - 1.0).abs() < 0.01, "{variance}");
            assert!((fourth / kurtosis - 1.0).abs() < 0.02, "{fourth}");
        }
    }

    #[test]
    fn exponential_and_cauchy_invert_their_distribution_functions() {
        for step in 1..1000u32 {
            let (bits, u) = (step * 4_294_966, f64::from(step) / 1000.0);
            assert!((f64::from(exponential(bits)) / 65536.0 + libm::log(u)).abs() < 2e-4);
            let exact = libm::tan(u * core::f64::consts::FRAC_PI_2);
            assert!((f64::from(cauchy(bits)) / 4096.0 - exact).abs() < 0.02 * exact + 3e-4);
        }
    }
}
