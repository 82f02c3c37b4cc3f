//! How far apart neighbours are, and the scale that this asks for.

use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::octaves::{LOWEST, octave};
use crate::workspace::Cells;

/// How many cities are sampled. More would cost set-up time, and find rarer clusters.
pub(super) const PROBES: usize = 32;

/// The longest trip of an ordinary problem is just under two to this power, so that its costs fit the
/// search's 32-bit caches.
const ORDINARY_BITS: i32 = 29;
/// The ordinary scale stands if it gives the spacing this many bits.
pub(super) const ENOUGH_BITS: i32 = 16;
/// The same for a problem so small that its answer should be the optimum itself.
const ENOUGH_BITS_IF_SMALL: i32 = 20;
/// The bits that a finer scale gives the spacing. More would push short trips out of the caches.
const AIM_BITS: i32 = 24;
/// With fewer bits than this, the report says that the result is imprecise.
const FEWEST_BITS: i32 = 8;
/// The median spacing stays within these bits, so that levels can reach it.
const LEVEL_BITS: i32 = 40;
/// Keeps `2^scale` a finite double.
const FINEST_SCALE: i32 = 1000;

/// The scale of an ordinary problem whose longest trip is in this octave.
pub(super) fn ordinary_scale(longest: i32) -> i32 {
    (ORDINARY_BITS - longest).min(FINEST_SCALE)
}

/// The bits that the spacing of so many cities needs.
pub(super) fn enough_bits(cities: usize) -> i32 {
    if cities <= PROBES { ENOUGH_BITS_IF_SMALL } else { ENOUGH_BITS }
}

/// The cities that are sampled, evenly spread over all.
pub(super) fn probes(cities: usize) -> impl Iterator<Item = usize> {
    (0..cities.min(PROBES)).map(move |probe| probed(probe, cities))
}

fn probed(probe: usize, cities: usize) -> usize {
    if cities <= PROBES { probe } else { probe * cities / PROBES }
}

/// The differences in cost that a search must be able to see, as octaves.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// The least in a small problem; otherwise the lower quartile, so that a few near-duplicates do not count.
    pub fine: i32,
    /// The first city whose own is that fine.
    pub typical: usize,
    median: i32,
    enough_bits: i32,
}

impl Spacing {
    /// Samples `gap`, which is the smallest difference that matters at a city, if there is one.
    pub fn measure(
        cities: usize,
        bookmark: Bookmark<'_>,
        gap: &dyn Fn(usize) -> Result<Option<f64>, Error>,
    ) -> Result<Option<Self>, Error> {
        // An octave and its probe in one number. A probe that finds no gap stays last.
        let mut sorted = [u16::MAX; PROBES];
        bookmark.parts(cities.min(PROBES), WHOLE, &mut sorted, |sorted, part| {
            for probe in part {
                let Some(own) = gap(probed(probe, cities))? else { continue };
                let mut key = ((octave(own) - LOWEST) as usize * PROBES + probe) as u16;
                sorted.iter_mut().for_each(|other| (*other, key) = (key.min(*other), key.max(*other)));
            }
            Ok(())
        })?;

        let count = sorted.iter().filter(|&&key| key != u16::MAX).count();
        let octave_at = |rank: usize| i32::from(sorted.at(rank)) / PROBES as i32 + LOWEST;
        let fine = octave_at(if cities <= PROBES { 0 } else { count / 4 });
        Ok((0..count).find(|&rank| octave_at(rank) == fine).map(|rank| Self {
            fine,
            typical: probed(usize::from(sorted.at(rank)) % PROBES, cities),
            median: octave_at(count / 2),
            enough_bits: enough_bits(cities),
        }))
    }

    /// Whether `scale` gives it too few bits.
    pub fn is_too_fine(&self, scale: i32) -> bool {
        self.fine + scale < self.enough_bits
    }

    /// `scale`, or a finer one if the spacing needs it.
    pub fn refine(&self, scale: i32) -> i32 {
        if !self.is_too_fine(scale) {
            return scale;
        }
        (AIM_BITS - self.fine).min(self.finest_scale()).max(scale)
    }

    pub fn finest_scale(&self) -> i32 {
        (LEVEL_BITS - self.median).min(FINEST_SCALE)
    }

    /// Whether rounding at `scale` could change the route.
    pub fn is_blurred(&self, scale: i32) -> bool {
        self.fine + scale < FEWEST_BITS
    }
}
