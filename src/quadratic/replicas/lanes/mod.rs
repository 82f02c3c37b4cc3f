//! 64 replicas of the sites: one bit of a word each, and one lane of a vector each.
//!
//! A sweep visits the sites in order. Each replica's demon pays for or collects its flips, and every
//! [`REFILL`] sites all 64 are refilled by one load from a random place in a table of exponential
//! variates. `reference.rs` says this in plain code, and every kernel gives its bits.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dense;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(test)]
mod reference;
mod sparse;
mod vector;

use super::sites::Sites;
use crate::cpu::{Isa, Kernel};
use crate::random::exponential;
use crate::workspace::{Workspace, recast, words};
use crate::{Energy, Fixed};
use dense::Dense;
use vector::{Lane, Portable, Vector};

pub(super) const REPLICAS: usize = 64;
/// Sites between refills. With at most this many, a 32-bit demon cannot overflow.
const REFILL: usize = 4;
const TABLE_BITS: u32 = 10;
const TABLE: usize = (1 << TABLE_BITS) + REPLICAS;

/// The size of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Byte = 8,
    Half = 16,
    Full = 32,
}

impl Width {
    pub fn bits(self) -> u32 {
        self as u32
    }

    /// The largest field or demon in a lane.
    pub fn most(self) -> i32 {
        i32::MAX >> (32 - self.bits())
    }

    /// `value` in every lane of 32 bits.
    pub fn repeat(self, value: i32) -> i32 {
        match self {
            Self::Byte => i32::from_ne_bytes([value as u8; 4]),
            Self::Half => value << 16 | value & 0xffff,
            Self::Full => value,
        }
    }
}

/// The places in the table that the refills of one sweep read from.
#[derive(Clone, Copy)]
struct Refills(u32);

impl Refills {
    #[inline(always)]
    fn next(&mut self) -> usize {
        self.0 = self.0.wrapping_mul(0x9376_5d25).wrapping_add(0x3c6e_f35f);
        (self.0 >> (32 - TABLE_BITS)) as usize
    }
}

pub(super) struct Lanes<'a> {
    /// For each site, its value in each replica.
    pub states: &'a mut [u64],
    /// Evenly spaced quantiles of the exponential distribution, shuffled; 12 fractional bits.
    variates: &'a mut [u16],
    /// The variates times the temperature, in the width of a lane.
    table: &'a mut [i32],
    dense: Option<Dense<'a>>,
    isa: Isa,
}

/// What a kernel is asked to do.
enum Job<'a> {
    /// Fill the table for a temperature in granules.
    Heat(Fixed),
    /// Sweep this many sites.
    Sweep(usize, Refills),
    Measure(&'a mut [Energy; REPLICAS]),
}

impl<'a> Lanes<'a> {
    /// Whether cached fields beat adding up the bonds at each site.
    pub const fn is_dense(variables: usize, entries: usize) -> bool {
        variables > 0 && entries / variables >= 96 && entries / variables >= variables / 4
    }

    pub const fn words(variables: usize, entries: usize) -> usize {
        let dense = if Self::is_dense(variables, entries) { Dense::words(variables) } else { 0 };
        words::<u64>(variables) + words::<u16>(TABLE) + words::<i32>(TABLE) + dense
    }

    pub fn new(variables: usize, dense: bool, workspace: &mut Workspace<'a>) -> Self {
        let (states, variates, table) =
            (workspace.take(variables), workspace.take::<u16>(TABLE), workspace.take(TABLE));
        for (variate, place) in variates.iter_mut().zip(0u32..) {
            // Multiplying by an odd number and folding down are both one-to-one on ten bits.
            let rank = [0x2b5, 0x1e7, 0x36d].into_iter().fold(place, |rank, odd| {
                let product = (rank * odd + 1) % (1 << TABLE_BITS);
                product ^ product >> 5
            });
            *variate = (exponential((2 * rank + 1) << (31 - TABLE_BITS)) >> 4) as u16;
        }
        Self { states, variates, table, dense: dense.then(|| Dense::new(variables, workspace)), isa: Isa::best() }
    }

    pub fn narrowest(&self) -> Width {
        if self.dense.is_some() { Width::Half } else { Width::Byte }
    }

    /// Says that the caller has written to `states`.
    pub fn touch(&mut self) {
        if let Some(dense) = &mut self.dense {
            dense.stale = u64::MAX;
        }
    }

    /// Makes replica `to` a copy of replica `from`.
    pub fn copy(&mut self, from: u32, to: u32) {
        self.states.iter_mut().for_each(|state| *state ^= ((*state >> from ^ *state >> to) & 1) << to);
        if let Some(dense) = &mut self.dense {
            dense.stale |= 1 << to;
        }
    }

    /// Sets the temperature, in granules.
    pub fn heat(&mut self, sites: &Sites<'_>, temperature: Fixed) {
        self.run(sites, Job::Heat(temperature));
    }

    /// Sweeps the first `count` sites, and returns how many flips were made.
    pub fn sweep(&mut self, sites: &Sites<'_>, count: usize, random: u32) -> u64 {
        self.run(sites, Job::Sweep(count, Refills(random)))
    }

    /// The energy of each replica, in granules above the state of all zeros.
    pub fn measure(&mut self, sites: &Sites<'_>, energies: &mut [Energy; REPLICAS]) {
        self.run(sites, Job::Measure(energies));
    }

    fn run(&mut self, sites: &Sites<'_>, job: Job<'_>) -> u64 {
        if self.states.len() != sites.all().len() {
            return 0;
        }
        self.isa.run(Call { lanes: self, sites, job })
    }
}

struct Call<'c, 'a, 's> {
    lanes: &'c mut Lanes<'a>,
    sites: &'c Sites<'s>,
    job: Job<'c>,
}

impl Kernel for Call<'_, '_, '_> {
    type Output = u64;

    #[inline(always)]
    unsafe fn run(self, isa: Isa) -> u64 {
        // SAFETY: the CPU has `isa`, as this function requires.
        unsafe {
            match isa {
                #[cfg(target_arch = "x86_64")]
                Isa::Avx512 => self.by_width::<avx512::Bytes, avx512::Halves, avx512::Fulls>(),
                #[cfg(target_arch = "x86_64")]
                Isa::Avx2 => self.by_width::<avx2::Bytes, avx2::Halves, avx2::Fulls>(),
                #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
                Isa::Neon => self.by_width::<neon::Bytes, neon::Halves, neon::Fulls>(),
                Isa::Portable => self.by_width::<Portable<i8>, Portable<i16>, Portable<i32>>(),
            }
        }
    }
}

impl Call<'_, '_, '_> {
    /// # Safety
    /// The CPU has the instructions of the three vectors.
    #[inline(always)]
    unsafe fn by_width<B: Vector<Lane = i8>, H: Vector<Lane = i16>, F: Vector<Lane = i32>>(self) -> u64 {
        // SAFETY: passed on from the caller.
        unsafe {
            match self.sites.width {
                Width::Byte => self.with::<B>(),
                Width::Half => self.with::<H>(),
                Width::Full => self.with::<F>(),
            }
        }
    }

    /// # Safety
    /// The CPU has the instructions of `V`.
    #[inline(always)]
    unsafe fn with<V: Vector>(self) -> u64 {
        let Self { lanes, sites, job } = self;
        let Some(table) = recast::<i32, V::Lane>(lanes.table).first_chunk_mut::<TABLE>() else { return 0 };
        let dense = lanes.dense.as_mut().filter(|_| V::Lane::WIDTH != Width::Byte);
        match (job, dense) {
            (Job::Heat(temperature), _) => {
                // In 32 bits, so that it vectorises. Demons stay below 2²⁹.
                let temperature = temperature.0.min((1 << 42) - 1) as u64;
                let excess = (64 - temperature.leading_zeros()).saturating_sub(16);
                let mantissa = (temperature >> excess) as u32;
                for (demon, &variate) in table.iter_mut().zip(&*lanes.variates) {
                    *demon = Lane::saturate(((mantissa * u32::from(variate)) >> (28 - excess)) as i32);
                }
                0
            }
            (Job::Sweep(count, refills), Some(dense)) => dense.sweep(sites, lanes.states, table, count, refills),
            (Job::Measure(energies), Some(dense)) => dense.measure::<V::Lane>(sites, lanes.states, energies),
            // SAFETY: `Lanes::run` checked that there is a state for each site; the rest is the caller's.
            (Job::Sweep(count, refills), None) => unsafe {
                sparse::sweep::<V>(sites, lanes.states, table, count, refills)
            },
            // SAFETY: as above.
            (Job::Measure(energies), None) => unsafe { sparse::measure::<V>(sites, lanes.states, energies) },
        }
    }
}
