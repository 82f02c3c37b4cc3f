use crate::fixed::isqrt;
use crate::{Energy, Fixed, random};

/// The standard deviation as a share of the first mean. More escapes sooner, and settles later.
const DEFAULT_SIZE: Fixed = Fixed::from_f64(0.05);

/// The noise that a randomized rule adds to its demon's mean. It has mean zero.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    /// Turns 32 random bits into a variate of variance one, with 12 fractional bits.
    variate: fn(u32) -> i32,
    size: Fixed,
    sigma: Fixed,
    is_variance: bool,
    pub(super) annealed: bool,
}

impl Default for Noise {
    fn default() -> Self {
        Self::gaussian()
    }
}

impl Noise {
    const fn of(variate: fn(u32) -> i32) -> Self {
        Self { variate, size: DEFAULT_SIZE, sigma: Fixed::ZERO, is_variance: false, annealed: false }
    }

    /// Gaussian noise, as in the paper.
    pub const fn gaussian() -> Self {
        Self::of(random::gaussian)
    }

    /// Uniform noise: the cheapest, with no rare large values.
    pub const fn uniform() -> Self {
        Self::of(random::uniform)
    }

    /// Laplace noise: rare large values are more common than in a Gaussian.
    pub const fn laplace() -> Self {
        Self::of(random::laplace)
    }

    /// Sets the standard deviation to `fraction` of the first mean. The default is 0.05.
    pub const fn deviation(self, fraction: Fixed) -> Self {
        Self { size: fraction, is_variance: false, ..self }
    }

    /// Sets the variance to `fraction` of the first mean, as the paper words it. Unlike
    /// [`deviation`](Self::deviation), this depends on the unit of energy.
    pub const fn variance(self, fraction: Fixed) -> Self {
        Self { size: fraction, is_variance: true, ..self }
    }

    /// Lets the schedule drive the noise: it then follows the level, and not the first mean.
    /// In [`RandomizedBounded`](super::RandomizedBounded) the bound stays where it began.
    pub const fn annealed(self) -> Self {
        Self { annealed: true, ..self }
    }

    pub(super) fn fit(&mut self, level: Fixed) {
        let scaled = level.times(self.size);
        self.sigma =
            if self.is_variance { Fixed(i64::from(isqrt(scaled.0.min((1 << 60) - 1) as u64)) << 8) } else { scaled };
    }

    /// One draw, rounded down: deltas are integers, so the fraction could not change a decision.
    #[inline(always)]
    pub(super) fn draw(&self, bits: u32) -> Energy {
        let variate = i64::from((self.variate)(bits));
        if self.sigma.0 >> 44 == 0 { (self.sigma.0 * variate) >> 28 } else { (self.sigma.0 >> 28) * variate }
    }
}
