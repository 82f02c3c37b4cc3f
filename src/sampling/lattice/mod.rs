//! The two-dimensional Ising ferromagnet, with bit-sliced demons.
//!
//! Each of 512 independent replicas has one bit of every word, and a demon of two bits that counts
//! in steps of 4, the smallest change in energy. A flip passes if the demon can pay for it and hold
//! the change. Every few sites the demons are redrawn from their exact distribution, so the
//! argument of the [`Sampler`](crate::quadratic::Sampler) applies.
//!
//! ```
//! use demon_opt::{Fixed, lattice::{Lattice, Observation, REPLICAS}};
//!
//! let mut workspace = [0; Lattice::words(16)];
//! let mut lattice = Lattice::new(16, Fixed::from_f64(1.5), 0, &mut workspace)?;
//! lattice.run(100);
//! let mut observations = [Observation::default(); REPLICAS];
//! lattice.measure(&mut observations);
//! assert!(observations.iter().all(|replica| replica.magnetization > 200));
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod bits;
mod census;
mod grid;
mod noise;
mod reference;
mod sweep;

use crate::cpu::Isa;
use crate::random::{DefaultRng, seeded};
use crate::workspace::{Cells, Workspace, words};
use crate::{Error, Fixed, LEAN};
use bits::Bits;
use census::Counter;
use grid::Grid;
use rand_core::Rng;
use reference::Pass;
use sweep::Sweep;

pub use census::Observation;
pub use grid::REPLICAS;

/// The longest side of a lattice.
pub const MAX_SIZE: usize = 2048;

/// [`REPLICAS`] square lattices with periodic edges and a coupling of one.
pub struct Lattice<'a> {
    grid: Grid<'a>,
    scratch: &'a mut [Bits],
    rng: DefaultRng,
    isa: Isa,
    pass: Pass,
}

impl<'a> Lattice<'a> {
    /// The workspace for lattices of `size × size` sites.
    pub const fn words(size: usize) -> usize {
        // Two more sites hold the noise, and one lets the rest start on a cache line.
        words::<Bits>(size.saturating_mul(size).saturating_add(Counter::ROOM + 3))
    }

    /// Lattices with every spin up. From there a cold one settles quickly, where a random start
    /// can freeze into stripes.
    ///
    /// # Errors
    /// `size` is not from 2 to [`MAX_SIZE`], the temperature is not positive, or the workspace is short.
    pub fn new(size: usize, temperature: Fixed, seed: u64, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Error::TooLarge.unless(size <= MAX_SIZE)?;
        Error::OptionValue.unless(size >= 2 && temperature > Fixed::ZERO)?;
        let padding = (workspace.as_ptr().addr() / 8).wrapping_neg() % 8;
        let mut workspace = Workspace::new(workspace, Self::words(size))?;
        workspace.take::<u64>(padding);
        let (noise, mut rng) = (workspace.take::<Bits>(2), seeded(seed));
        // The multiplication hides the seeding generator's linearity from a noise source of the same kind.
        noise.as_flattened_mut().fill_with(|| rng.next_u64().wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1);
        let chance = |energy: f64| (4_294_967_296.0 / (1.0 + libm::exp(energy / temperature.to_f64()))) as u32;
        let (sites, scratch) = (workspace.take(size * size), workspace.take(Counter::ROOM));
        let grid = Grid { sites, noise, size, chances: [chance(4.0), chance(8.0)], demons: [0; 2] };
        Ok(Self { grid, scratch, rng, isa: Isa::best(), pass: Pass::default() })
    }

    /// Passes over every site of every replica `sweeps` times. A sweep that was begun counts as the first.
    pub fn run(&mut self, sweeps: u32) {
        for _ in 0..sweeps {
            if LEAN || !self.pass.is_over() {
                while !self.advance(1) {}
            } else {
                self.isa.run(Sweep { grid: &mut self.grid, phase: self.rng.next_u32() });
            }
        }
    }

    /// Does a part of a sweep, for a loop that has no time for a whole one: at most `work` units, each a site or a part of a
    /// redraw. Says whether the sweep has ended. The chain is that of [`run`](Self::run), which on a desktop is far quicker.
    pub fn advance(&mut self, work: u32) -> bool {
        (0..work).any(|_| {
            if self.pass.is_over() {
                self.pass.begin(&self.grid, self.rng.next_u32());
            }
            self.pass.advance(&mut self.grid);
            self.pass.is_over()
        })
    }

    /// Writes the totals of each replica.
    pub fn measure(&mut self, observations: &mut [Observation; REPLICAS]) {
        census::count(self.grid.sites, self.grid.size, self.scratch, observations);
    }

    /// The temperature that the demons show after trading with the lattice, over the sweeps since
    /// the last reading. It is [`Fixed::MAX`] if they cannot tell it from infinity.
    pub fn read_temperature(&mut self) -> Fixed {
        let [odd, all] = core::mem::take(&mut self.grid.demons);
        if odd == 0 {
            return Fixed::ZERO;
        }
        Fixed::from_f64(4.0 / libm::log((all - odd).max(odd) as f64 / odd as f64))
    }

    /// Writes the spins of one replica row by row, 1 for up.
    ///
    /// # Errors
    /// There is no such replica, or `values` does not have one place for each site.
    pub fn sample(&self, replica: usize, values: &mut [u8]) -> Result<(), Error> {
        Error::Index.unless(replica < REPLICAS)?;
        Error::Length.unless(values.len() == self.grid.sites.len())?;
        for (value, site) in values.iter_mut().zip(&*self.grid.sites) {
            *value = (!site.at(replica / 64) >> (replica % 64) & 1) as u8;
        }
        Ok(())
    }
}

#[test]
fn every_instruction_set_gives_the_same_lattice() {
    let observe = |isa: Option<Isa>| {
        let (mut workspace, mut observations) = ([0; Lattice::words(9)], [Observation::default(); REPLICAS]);
        let mut lattice = Lattice::new(9, Fixed::from_f64(2.4), 3, &mut workspace).unwrap();
        if let Some(isa) = isa {
            lattice.isa = isa;
            lattice.run(20);
        } else {
            (0..19).for_each(|_| while !lattice.advance(7) {});
            assert!(!lattice.advance(30));
            lattice.run(1);
        }
        lattice.measure(&mut observations);
        (observations, lattice.read_temperature())
    };
    assert!(Isa::available().all(|isa| observe(Some(isa)) == observe(None)));
}
