//! The kernel for dense models: each replica caches its local fields, and a flip adds one row to them.
//! The vector runs along the row, so a refused flip costs no more than its comparison.

use super::vector::Lane;
use crate::Energy;
use crate::solvers::spins::replicas::demons::{REFILL, REPLICAS, Refills, TABLE};
use crate::solvers::spins::replicas::integer::sites::Sites;
use crate::workspace::{Cells, Workspace, recast, words};

pub(super) struct Dense<'a> {
    /// The weights, row by row, in the width of a lane.
    matrix: &'a mut [i32],
    /// The local fields, replica by replica, in the width of a lane.
    fields: &'a mut [i32],
    filled: bool,
    /// The replicas whose fields are out of date.
    pub stale: u64,
}

/// Rows are padded to whole vectors.
const fn stride(sites: usize) -> usize {
    sites.next_multiple_of(32)
}

#[inline(always)]
fn add_row<L: Lane>(fields: &mut [L], row: &[L], raised: bool) {
    let pairs = fields.iter_mut().zip(row);
    if raised {
        pairs.for_each(|(field, &weight)| *field = L::wrap((*field).into() + weight.into()));
    } else {
        pairs.for_each(|(field, &weight)| *field = L::wrap((*field).into() - weight.into()));
    }
}

impl<'a> Dense<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<i32>(variables.saturating_mul(stride(variables))) + words::<i32>(REPLICAS * stride(variables))
    }

    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        let (matrix, fields) =
            (workspace.take(variables * stride(variables)), workspace.take(REPLICAS * stride(variables)));
        Self { matrix, fields, filled: false, stale: u64::MAX }
    }

    /// The matrix and the fields, both up to date.
    #[inline(always)]
    fn refresh<L: Lane>(&mut self, sites: &Sites<'_>, states: &[u64]) -> (&[L], &mut [L]) {
        let (matrix, fields, stride) =
            (recast::<i32, L>(self.matrix), recast::<i32, L>(self.fields), stride(states.len()));
        if !core::mem::replace(&mut self.filled, true) {
            for (index, (_, bonds)) in sites.rows().enumerate() {
                bonds.iter().for_each(|bond| {
                    matrix.update(index * stride + bond.site as usize, |sum| L::wrap(sum.into() + sites.weight(bond)))
                });
            }
        }
        while self.stale != 0 {
            let lane = self.stale.trailing_zeros() as usize;
            self.stale &= self.stale - 1;
            let fields = fields.part_mut(lane * stride, (lane + 1) * stride);
            fields.iter_mut().zip(sites.all()).for_each(|(field, site)| *field = L::wrap(site.bias));
            for index in (0..states.len()).filter(|&index| states.at(index) >> lane & 1 == 1) {
                add_row(fields, matrix.part(index * stride, (index + 1) * stride), true);
            }
        }
        (matrix, fields)
    }

    #[inline(always)]
    pub fn sweep<L: Lane>(
        &mut self,
        sites: &Sites<'_>,
        states: &mut [u64],
        table: &[L; TABLE],
        count: usize,
        refills: Refills,
    ) -> u64 {
        let (stride, mut flips) = (stride(states.len()), 0);
        let (matrix, fields) = self.refresh::<L>(sites, states);
        for lane in 0..REPLICAS {
            let (fields, mut refills) = (fields.part_mut(lane * stride, (lane + 1) * stride), refills);
            for (group, states) in states.part_mut(0, count).chunks_mut(REFILL).enumerate() {
                let mut demon: i32 = table.at(refills.next() + lane).into();
                for (index, state) in (group * REFILL..).zip(states) {
                    let sign = -((*state >> lane & 1) as i32);
                    let left = demon - ((fields.at(index).into() ^ sign) - sign);
                    if left >= 0 {
                        demon = L::saturate(left).into();
                        *state ^= 1 << lane;
                        add_row(fields, matrix.part(index * stride, (index + 1) * stride), sign == 0);
                        flips += 1;
                    }
                }
            }
        }
        flips
    }

    #[inline(always)]
    pub fn measure<L: Lane>(&mut self, sites: &Sites<'_>, states: &[u64], energies: &mut [Energy; REPLICAS]) -> u64 {
        let (stride, fields) = (stride(states.len()), self.refresh::<L>(sites, states).1);
        for (lane, energy) in energies.iter_mut().enumerate() {
            let terms = sites.all().iter().zip(states).zip(fields.part(lane * stride, (lane + 1) * stride));
            *energy = terms
                .map(|((site, state), &field)| Energy::from(site.bias + field.into()) * (state >> lane & 1) as Energy)
                .sum::<Energy>()
                / 2;
        }
        0
    }
}
