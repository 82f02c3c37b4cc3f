//! A sweep in plain code, one replica at a time. Every vector kernel must give its bits. Firmware runs
//! it as it is, since it needs no table and next to no stack.

use crate::solvers::spins::replicas::demons::{REFILL, REPLICAS, Refills, VARIATE_BITS, VARIATES};
use crate::solvers::spins::replicas::integer::sites::{Bond, Site, Sites};
use crate::workspace::Cells;
use crate::{Energy, Fixed};

/// A temperature as a 16-bit mantissa and a shift, so that a demon is one 32-bit product.
#[derive(Clone, Copy, Default)]
pub(super) struct Heat {
    mantissa: u32,
    shift: u32,
}

impl Heat {
    pub fn new(temperature: Fixed) -> Self {
        // Demons stay below 2²⁹.
        let temperature = temperature.0.min((1 << 42) - 1) as u64;
        let excess = (64 - temperature.leading_zeros()).saturating_sub(16);
        Self { mantissa: (temperature >> excess) as u32, shift: 16 + VARIATE_BITS - excess }
    }

    #[inline(always)]
    pub fn demon(self, variate: u16) -> i32 {
        ((self.mantissa * u32::from(variate)) >> self.shift) as i32
    }
}

fn is_raised(states: &[u64], site: usize, replica: usize) -> bool {
    states.at(site) >> replica & 1 == 1
}

fn local_field(sites: &Sites<'_>, (site, bonds): (&Site, &[Bond]), states: &[u64], replica: usize) -> i32 {
    let raised = bonds.iter().filter(|bond| is_raised(states, bond.site as usize, replica));
    raised.fold(site.bias, |field, bond| field + sites.weight(bond))
}

/// Sweeps the first `count` sites, and returns how many flips were made.
pub(super) fn sweep(sites: &Sites<'_>, states: &mut [u64], heat: Heat, count: usize, refills: Refills) -> u64 {
    let most = sites.width.most();
    let mut flips = 0;
    for replica in 0..REPLICAS {
        let (mut demon, mut refills) = (0, refills);
        for (index, row) in sites.rows().take(count).enumerate() {
            if index % REFILL == 0 {
                demon = heat.demon(VARIATES.at(refills.next() + replica)).min(most);
            }
            let field = local_field(sites, row, states, replica);
            let delta = if is_raised(states, index, replica) { -field } else { field };
            if delta <= demon {
                demon = (demon - delta).min(most);
                states.update(index, |state| state ^ 1 << replica);
                flips += 1;
            }
        }
    }
    flips
}

/// Writes the energy of each replica: half the sum, over its raised sites, of bias plus local field.
pub(super) fn measure(sites: &Sites<'_>, states: &[u64], energies: &mut [Energy; REPLICAS]) {
    for (replica, energy) in energies.iter_mut().enumerate() {
        let raised = sites.rows().enumerate().filter(|&(index, _)| is_raised(states, index, replica));
        let terms = raised.map(|(_, row)| Energy::from(row.0.bias + local_field(sites, row, states, replica)));
        *energy = terms.sum::<Energy>() / 2;
    }
}
