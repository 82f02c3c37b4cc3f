//! A sweep in plain code, one replica at a time. Every vector kernel must give its bits. Firmware runs
//! it as it is, since it needs no table and next to no stack.

use crate::solvers::spins::replicas::demons::{REFILL, Refills, VARIATE_BITS, VARIATES};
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

/// A replica, as a bit in one half of each state. A 32-bit CPU has no shift for the whole.
#[derive(Clone, Copy)]
struct Bit {
    is_high: bool,
    mask: u32,
}

impl Bit {
    fn of(replica: usize) -> Self {
        Self { is_high: replica >= 32, mask: 1 << (replica % 32) }
    }

    #[inline(always)]
    fn is_raised(self, states: &[u64], site: usize) -> bool {
        let state = states.at(site);
        (if self.is_high { state >> 32 } else { state }) as u32 & self.mask != 0
    }
}

#[inline(never)]
fn local_field(sites: &Sites<'_>, (site, bonds): (&Site, &[Bond]), states: &[u64], bit: Bit) -> i32 {
    let mut field = site.bias;
    for bond in bonds {
        if bit.is_raised(states, bond.site as usize) {
            field += sites.weight(bond);
        }
    }
    field
}

/// Sweeps the first `count` sites of a replica, and returns how many flips were made.
pub(super) fn sweep(
    sites: &Sites<'_>,
    states: &mut [u64],
    replica: usize,
    heat: Heat,
    count: usize,
    mut refills: Refills,
) -> u64 {
    let (most, bit) = (sites.width.most(), Bit::of(replica));
    let (mut demon, mut flips) = (0, 0u32);
    for (row, index) in sites.rows().zip(0..count) {
        if index % REFILL == 0 {
            demon = heat.demon(VARIATES.at(refills.next() + replica)).min(most);
        }
        let field = local_field(sites, row, states, bit);
        let delta = if bit.is_raised(states, index) { -field } else { field };
        if delta <= demon {
            demon = (demon - delta).min(most);
            states.update(index, |state| state ^ 1 << replica);
            flips += 1;
        }
    }
    flips.into()
}

/// The energy of a replica: half the sum, over its raised sites, of bias plus local field.
pub(super) fn measure(sites: &Sites<'_>, states: &[u64], replica: usize) -> Energy {
    let bit = Bit::of(replica);
    let raised = sites.rows().zip(0..).filter(|&(_, index)| bit.is_raised(states, index));
    raised.map(|(row, _)| Energy::from(row.0.bias + local_field(sites, row, states, bit))).sum::<Energy>() / 2
}
