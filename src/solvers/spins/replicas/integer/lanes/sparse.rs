//! The kernel for sparse models: each site adds up its bonds afresh, for all replicas at once.

use super::vector::{Lane, Vector};
use crate::Energy;
use crate::solvers::spins::replicas::demons::{REFILL, REPLICAS, Refills, TABLE};
use crate::solvers::spins::replicas::integer::sites::{Bond, Site, Sites};
use crate::solvers::spins::replicas::integer::width::Width;

/// `bias` plus the bonds to raised sites, wrapping.
///
/// # Safety
/// The CPU has the instructions of `V`, and each bond leads to one of `states`.
#[inline(always)]
unsafe fn fields<V: Vector>(bias: i32, bonds: &[Bond], states: &[u64]) -> V {
    // SAFETY: both conditions are the caller's.
    unsafe {
        let terms = bonds.iter().map(|bond| (*states.get_unchecked(bond.site as usize), bond.weights));
        V::load(&[Lane::wrap(bias); REPLICAS]).add_all(terms)
    }
}

/// The exact local fields of a site whose fields may exceed a lane.
///
/// # Safety
/// As for [`fields`].
#[inline(always)]
unsafe fn wide_fields<V: Vector>(sites: &Sites<'_>, bias: i32, bonds: &[Bond], states: &[u64]) -> [i32; REPLICAS] {
    let mut sums = [bias; REPLICAS];
    let fit = V::Lane::WIDTH.most().checked_div(sites.heaviest).unwrap_or(1);
    for bonds in bonds.chunks((fit as usize).max(1)) {
        // SAFETY: passed on from the caller.
        let part = unsafe { fields::<V>(0, bonds, states) }.lanes();
        sums.iter_mut().zip(part).for_each(|(sum, part)| *sum += part.into());
    }
    sums
}

/// The fields of a [group](Site::leads_group) of sites, whose `bonds` follow each other.
///
/// # Safety
/// As for [`fields`].
#[inline(always)]
unsafe fn group_fields<V: Vector>(group: &[Site; REFILL], bonds: &[Bond], states: &[u64]) -> [V; REFILL] {
    let degree = bonds.len() / REFILL;
    let mut sums = [V::load(&[Lane::wrap(0); REPLICAS]); REFILL];
    // SAFETY: `bonds` has `degree` for each member; the rest is the caller's.
    unsafe {
        if V::REGISTERS > 1 {
            for (member, sum) in sums.iter_mut().enumerate() {
                *sum = fields(group[member].bias, bonds.get_unchecked(member * degree..(member + 1) * degree), states);
            }
            return sums;
        }

        // With registers to spare, the sums grow side by side, and no addition waits for the one before.
        for (sum, site) in sums.iter_mut().zip(group) {
            *sum = V::load(&[Lane::wrap(site.bias); REPLICAS]);
        }
        for rank in 0..degree {
            for (member, sum) in sums.iter_mut().enumerate() {
                let bond = bonds.get_unchecked(member * degree + rank);
                *sum = sum.add_where(*states.get_unchecked(bond.site as usize), bond.weights);
            }
        }
    }
    sums
}

/// Lets each demon judge the flip of a site that has this `state`, and returns where it is made.
///
/// # Safety
/// As for [`fields`].
#[inline(always)]
unsafe fn judge<V: Vector>(
    sites: &Sites<'_>,
    row: (&Site, &[Bond]),
    state: u64,
    states: &[u64],
    demons: &mut V,
) -> u64 {
    let (site, bonds) = row;
    if site.reach <= V::Lane::WIDTH.most() {
        // SAFETY: passed on from the caller.
        return unsafe { demons.pay(fields::<V>(site.bias, bonds, states).negate_where(state)) };
    }

    // SAFETY: the same.
    let fields = unsafe { wide_fields::<V>(sites, site.bias, bonds, states) };
    // SAFETY: the same.
    let raised = unsafe { V::load(&[Lane::wrap(0); REPLICAS]).add_where(state, -1) }.lanes();
    let mut held = demons.lanes();
    let mut refused = [Lane::wrap(0); REPLICAS];
    for lane in 0..REPLICAS {
        let left = held[lane].into() + if raised[lane].into() != 0 { fields[lane] } else { -fields[lane] };
        held[lane] = if left >= 0 { Lane::saturate(left) } else { held[lane] };
        refused[lane] = Lane::wrap((left < 0).into());
    }
    *demons = V::load(&held);
    // SAFETY: the same. An empty demon pays for nothing but a zero, which turns the lanes into bits.
    unsafe { V::load(&[Lane::wrap(0); REPLICAS]).pay(V::load(&refused)) }
}

/// Sweeps the first `count` sites, and returns how many flips were made.
///
/// # Safety
/// The CPU has the instructions of `V`, and there is a state for each site.
#[inline(always)]
pub(super) unsafe fn sweep<V: Vector>(
    sites: &Sites<'_>,
    states: &mut [u64],
    table: &[V::Lane; TABLE],
    count: usize,
    mut refills: Refills,
) -> u64 {
    let swept = sites.all().get(..count).unwrap_or(sites.all());
    let mut flips = 0;
    let mut first_bond = 0;
    for (batch, first) in swept.chunks(REFILL).zip((0..).step_by(REFILL)) {
        let Some(fresh) = table.get(refills.next()..).and_then(<[_]>::first_chunk) else { break };
        let mut demons = V::load(fresh);
        let mut bonds_to = |site: &Site| sites.bonds_between(core::mem::replace(&mut first_bond, site.end), site.end);

        // SAFETY: `Sites` keeps every bond within the sites; the rest is the caller's.
        unsafe {
            if V::Lane::WIDTH == Width::Byte
                && let Some(group) = batch.first_chunk::<REFILL>()
                && group[0].leads_group()
            {
                let fields = group_fields::<V>(group, bonds_to(&group[REFILL - 1]), states);
                for (member, fields) in fields.into_iter().enumerate() {
                    let state = states.get_unchecked_mut(first + member);
                    let flipped = demons.pay(fields.negate_where(*state));
                    *state ^= flipped;
                    flips += u64::from(flipped.count_ones());
                }
                continue;
            }
            for (site, index) in batch.iter().zip(first..) {
                let flipped = judge(sites, (site, bonds_to(site)), *states.get_unchecked(index), states, &mut demons);
                *states.get_unchecked_mut(index) ^= flipped;
                flips += u64::from(flipped.count_ones());
            }
        }
    }
    flips
}

/// Writes the energy of each replica: half the sum, over its raised sites, of bias plus local field.
///
/// # Safety
/// As for [`sweep`].
#[inline(always)]
pub(super) unsafe fn measure<V: Vector>(sites: &Sites<'_>, states: &[u64], energies: &mut [Energy; REPLICAS]) -> u64 {
    let mut sums = [0; REPLICAS];
    for ((site, bonds), &state) in sites.rows().zip(states) {
        // SAFETY: `Sites` keeps every bond within the sites; the rest is the caller's.
        let (fields, raised) = unsafe {
            let narrow = site.reach <= V::Lane::WIDTH.most();
            let fields = if narrow {
                fields::<V>(site.bias, bonds, states).lanes().map(Into::into)
            } else {
                wide_fields::<V>(sites, site.bias, bonds, states)
            };
            (fields, V::load(&[Lane::wrap(0); REPLICAS]).add_where(state, -1).lanes())
        };
        for ((sum, field), raised) in sums.iter_mut().zip(fields).zip(raised) {
            *sum += Energy::from((site.bias + field) & raised.into());
        }
    }
    *energies = sums.map(|sum| sum / 2);
    0
}
