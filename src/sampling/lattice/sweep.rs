//! One pass of the demons over the lattice.
#![allow(unsafe_code)]

use super::bits::{Bits, Wide};
use super::grid::Grid;
use super::noise::Noise;
use crate::cpu::{Isa, Kernel};
use crate::workspace::Cells;

pub(super) struct Sweep<'s, 'a> {
    pub grid: &'s mut Grid<'a>,
    /// Random, so that every site has its turn to follow a redraw.
    pub phase: u32,
}

impl Kernel for Sweep<'_, '_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run(self, isa: Isa) {
        match isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => self.sweep::<super::bits::x86::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => self.sweep::<super::bits::x86::Avx2>(),
            _ => self.sweep::<Bits>(),
        }
    }
}

impl Sweep<'_, '_> {
    #[inline(always)]
    fn sweep<W: Wide>(self) {
        let grid = self.grid;
        let Grid { size, chances, .. } = *grid;
        let (sites, state) = (core::mem::take(&mut grid.sites), core::mem::take(&mut grid.noise));
        let before = |at: usize| if at == 0 { size - 1 } else { at - 1 };
        let after = |at: usize| if at + 1 == size { 0 } else { at + 1 };
        let mut noise = Noise([W::load(state.at(0usize)), W::load(state.at(1usize))]);
        let redraw = grid.redraw();
        let (mut demon, mut until_redraw, mut offered) =
            (noise.draw(chances), (((self.phase >> 16) * redraw) >> 16) + 1, noise.next());
        for y in 0..size {
            let [above, row, below] = [before(y) * size, y * size, after(y) * size];
            // Alternate sites, so that no update waits for the one before it.
            for mut x in 0..2 {
                while x < size {
                    let spin = W::load(sites.at(row + x));
                    let up = spin.xor(W::load(sites.at(above + x)));
                    let down = spin.xor(W::load(sites.at(below + x)));
                    let left = spin.xor(W::load(sites.at(row + before(x))));
                    let right = spin.xor(W::load(sites.at(row + after(x))));
                    // With k unlike neighbours a flip costs 2 - k steps, so it passes if D + k is from 2 to 5.
                    let (ones, twos) = up.add(down, left);
                    let (ones, more_twos) = ones.add(right, demon[0]);
                    let (twos, fours) = twos.add(demon[1], more_twos);
                    let passes = offered.and(twos.xor(fours));
                    demon = [passes.select(ones, demon[0]), passes.select(fours, demon[1])];
                    sites.put(row + x, spin.xor(passes).store());
                    (x, until_redraw, offered) = (x + 2, until_redraw - 1, W::load([!0; 8]));
                    if until_redraw == 0 {
                        // Skipping a random half here keeps free flips from happening in step.
                        (demon, until_redraw, offered) = (noise.draw(chances), redraw, noise.next());
                    }
                }
            }
            if until_redraw <= redraw / 2 {
                grid.count_demons(&demon[0].store());
            }
        }
        state.copy_from(&[noise.0[0].store(), noise.0[1].store()]);
        grid.sites = sites;
        grid.noise = state;
    }
}
