//! The two-dimensional Ising lattice.

use crate::arena::{Arena, Entered, Object, Tag, bytes};
use crate::boundary::{assert_size, output, outputs};
use crate::numbers::{fixed, real};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::lattice::{Lattice, MAX_SIZE, Observation, REPLICAS};

/// `DEMON_LATTICE_REPLICAS` independent square Ising ferromagnets with periodic edges, and bit-sliced demons.
pub struct demon_lattice {}

/// How many lattices run side by side.
pub const DEMON_LATTICE_REPLICAS: u32 = 512;
const _: () = assert!(DEMON_LATTICE_REPLICAS as usize == REPLICAS);

/// The totals of one replica.
#[repr(C)]
pub struct demon_observation {
    /// Minus the sum of `s_i s_j` over neighbours.
    pub energy: i32,
    /// The sum of `s_i`.
    pub magnetization: i32,
}
assert_size!(demon_observation, 8, 8);

struct Lattices {
    lattice: Lattice<'static>,
    sites: usize,
}

// SAFETY: no other type has this tag.
unsafe impl Object for Lattices {
    const TAG: Tag = Tag::Lattice;
}

fn words(side: u32) -> Outcome<usize> {
    ensure(side as usize <= MAX_SIZE, DEMON_ERROR_TOO_LARGE).map(|()| Lattice::words(side as usize))
}

/// The bytes of workspace that are needed; `DEMON_LATTICE_WORKSPACE(side)` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_workspace_size(side: u32, size: *mut usize) -> demon_status {
    status(|| {
        output(size)?.write(bytes::<Lattices>(&[words(side)?])?);
        Ok(())
    })
}

/// Starts lattices of `side` by `side` sites, from 2 to 2048, with every spin up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_init(
    side: u32,
    temperature: f64,
    seed: u64,
    workspace: *mut c_void,
    size: usize,
    lattice: *mut *mut demon_lattice,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), lattice, |arena| {
            let lattice = Lattice::new(side as usize, fixed(temperature, 0)?, seed, arena.words(words(side)?)?)?;
            Ok((Lattices { lattice, sites: (side * side) as usize }, 0))
        })
    })
}

/// Passes over every site of every replica `sweeps` times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_run(lattice: *mut demon_lattice, sweeps: u32) -> demon_status {
    status(|| Entered::<Lattices>::new(lattice).map(|mut state| state.lattice.run(sweeps)))
}

/// Does a part of a sweep, for a loop that has no time for a whole one: at most `work` units of about a site. It writes 1 to
/// `swept` if the sweep has ended, and else 0. The chain is that of `demon_lattice_run()`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_advance(
    lattice: *mut demon_lattice,
    work: u32,
    swept: *mut u32,
) -> demon_status {
    status(|| {
        output(swept)?.write(Entered::<Lattices>::new(lattice)?.lattice.advance(work).into());
        Ok(())
    })
}

/// Writes the totals of each replica to `observations`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_measure(
    lattice: *mut demon_lattice,
    observations: *mut demon_observation,
    capacity: usize,
) -> demon_status {
    status(|| {
        let mut state = Entered::<Lattices>::new(lattice)?;
        let observations = outputs(observations.cast::<Observation>(), capacity, REPLICAS)?.first_chunk_mut();
        observations.into_iter().for_each(|observations| state.lattice.measure(observations));
        Ok(())
    })
}

/// Writes the spins of one replica row by row, 1 for up, to `values`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_sample(
    lattice: *const demon_lattice,
    replica: u32,
    values: *mut u8,
    capacity: usize,
) -> demon_status {
    status(|| {
        let state = Entered::<Lattices>::new(lattice)?;
        Ok(state.lattice.sample(replica as usize, outputs(values, capacity, state.sites)?)?)
    })
}

/// Writes the temperature that the demons show, over the sweeps since the last reading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_lattice_read_temperature(
    lattice: *mut demon_lattice,
    temperature: *mut f64,
) -> demon_status {
    status(|| {
        output(temperature)?.write(real(Entered::<Lattices>::new(lattice)?.lattice.read_temperature().to_bits(), 16));
        Ok(())
    })
}
