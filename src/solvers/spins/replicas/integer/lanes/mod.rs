//! 64 replicas of the sites: one bit of a word each, and one lane of a vector each.
//!
//! A sweep visits the sites in order, and each replica's demon pays for or collects its flips.
//! `reference.rs` says this in plain code, and every kernel gives its bits.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dense;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod reference;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
mod sparse;
#[cfg(test)]
mod tests;
mod vector;

use super::sites::Sites;
use super::width::Width;
use crate::cpu::{Isa, Kernel};
use crate::solvers::spins::replicas::demons::{AT_ONCE, REPLICAS, Refills, TABLE, VARIATES};
use crate::solvers::spins::replicas::ensemble::copy_bit;
use crate::workspace::{Cells, Workspace, recast, words};
use crate::{Energy, Fixed};
use dense::Dense;
use reference::Heat;
use vector::{Lane, Portable, Vector};

/// Whether to run the kernels. Without a vector unit their 64 lanes would only fill the stack.
const VECTORS: bool = AT_ONCE == REPLICAS;

pub(super) struct Lanes<'a> {
    /// For each site, its value in each replica.
    pub states: &'a mut [u64],
    heat: Heat,
    /// The variates times the temperature, in the width of a lane.
    table: &'a mut [i32],
    dense: Option<Dense<'a>>,
    /// The narrowest lanes that the kernel for this model has.
    narrowest: Width,
    isa: Isa,
}

/// What a kernel is asked to do.
enum Job<'a> {
    /// Fill the table.
    Heat,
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
        words::<u64>(variables) + if VECTORS { words::<i32>(TABLE) + dense } else { 0 }
    }

    #[inline(always)]
    pub fn blank() -> Self {
        Self {
            states: &mut [],
            heat: Heat::default(),
            table: &mut [],
            dense: None,
            narrowest: Width::Byte,
            isa: Isa::Portable,
        }
    }

    #[inline(always)]
    pub fn new(variables: usize, is_dense: bool, workspace: &mut Workspace<'a>) -> Self {
        Self {
            states: workspace.take(variables),
            heat: Heat::default(),
            table: if VECTORS { workspace.take(TABLE) } else { &mut [] },
            dense: (VECTORS && is_dense).then(|| Dense::new(variables, workspace)),
            narrowest: if is_dense { Width::Half } else { Width::Byte },
            isa: Isa::best(),
        }
    }

    pub fn narrowest(&self) -> Width {
        self.narrowest
    }

    /// Says that the caller has written to the states of the replicas that have a bit in `replicas`.
    pub fn touch(&mut self, replicas: u64) {
        if let Some(dense) = &mut self.dense {
            dense.stale |= replicas;
        }
    }

    /// Makes replica `to` a copy of replica `from`.
    pub fn copy(&mut self, from: usize, to: usize) {
        copy_bit(self.states, from, to);
        self.touch(1 << to);
    }

    /// Sets the temperature, in quanta.
    pub fn heat(&mut self, sites: &Sites<'_>, temperature: Fixed) {
        self.heat = Heat::new(temperature);
        if VECTORS {
            self.run(sites, Job::Heat);
        }
    }

    /// Sweeps `count` sites, and returns how many flips were made. Without vectors it takes only one `replica`.
    pub fn sweep(&mut self, sites: &Sites<'_>, replica: usize, count: usize, random: u32) -> u64 {
        if VECTORS {
            self.run(sites, Job::Sweep(count, Refills(random)))
        } else {
            reference::sweep(sites, self.states, replica, self.heat, count, Refills(random))
        }
    }

    /// The energies of the same replicas, in quanta above the state of all zeros.
    pub fn measure(&mut self, sites: &Sites<'_>, replica: usize, energies: &mut [Energy; REPLICAS]) {
        if VECTORS {
            self.run(sites, Job::Measure(energies));
        } else {
            energies.put(replica, reference::measure(sites, self.states, replica));
        }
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
                #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
                Isa::Simd128 => self.by_width::<simd128::Bytes, simd128::Halves, simd128::Fulls>(),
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
            (Job::Heat, _) => {
                let heat = lanes.heat;
                for (demon, &variate) in table.iter_mut().zip(&VARIATES) {
                    *demon = Lane::saturate(heat.demon(variate));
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
