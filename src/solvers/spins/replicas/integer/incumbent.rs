//! The best state of the sites, and how it learns from a replica.

use super::sites::Sites;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, LEAN};

/// A bit beside each value, during a merge.
const SEEN: u8 = 2;

/// Firmware merges this many sites in a unit of work.
const MERGED_AT_ONCE: u32 = 24;

/// How far a merge has come. A cluster is flipped as it is found, and flipped back if that was a loss.
#[derive(Clone, Copy, Default)]
struct Merging {
    /// The first site of the present cluster.
    seed: u32,
    /// How many of its sites are flipped, and how many found. Both are zero between clusters.
    flipped: u32,
    found: u32,
    /// Whether they differ from the replica.
    kind: u8,
    delta: Energy,
}

#[derive(Default)]
pub(super) struct Incumbent<'a> {
    pub values: &'a mut [u8],
    /// In quanta, above the state of all zeros.
    pub energy: Energy,
    pub cluster: &'a mut [u32],
    /// Only firmware leaves one unfinished.
    paused: Option<Merging>,
}

impl<'a> Incumbent<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<u8>(variables) + words::<u32>(variables.saturating_add(1))
    }

    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { values: workspace.take(variables), energy: 0, cluster: workspace.take(variables + 1), paused: None }
    }

    pub fn is_merging(&self) -> bool {
        LEAN && self.paused.is_some()
    }

    /// Cuts the sites into connected clusters that agree, or that differ, with the replica in `lane`,
    /// and flips each one that does not raise the energy. Flipping those that agree is the same
    /// merge with the replica's mirror image, which in a model without fields is as good.
    /// Bonds lighter than `weakest` count in the energy, but connect nothing. Firmware may [pause](Self::is_merging).
    pub fn merge(&mut self, sites: &Sites<'_>, states: &[u64], lane: u32, weakest: i32) {
        let differs = |value: u8, site: u32| value ^ (states.at(site) >> lane) as u8 & 1;
        let Merging { seed: first, mut flipped, mut found, mut kind, mut delta } =
            self.paused.take().filter(|_| LEAN).unwrap_or_default();
        let mut left = MERGED_AT_ONCE;
        for seed in first..states.len() as u32 {
            if found == 0 {
                if self.values.at(seed) & SEEN != 0 {
                    continue;
                }
                (kind, found) = (differs(self.values.at(seed), seed), 1);
                self.values.update(seed, |value| value | SEEN);
                self.cluster.put(0usize, seed);
            }
            while flipped < found {
                if LEAN && left == 0 {
                    self.paused = Some(Merging { seed, flipped, found, kind, delta });
                    return;
                }
                left -= u32::from(LEAN);
                let site = self.cluster.at(flipped) as usize;
                let mut field = sites.all().at(site).bias;
                for bond in sites.bonds(site) {
                    let value = self.values.at(bond.site);
                    field += sites.weight(bond) & -i32::from(value & 1);
                    // Without a branch: whether a neighbour joins is as good as random.
                    let joins = u8::from((differs(value, bond.site) == kind) & (sites.weight(bond).abs() >= weakest));
                    self.values.put(bond.site, value | (joins * SEEN));
                    self.cluster.put(found, bond.site);
                    found += u32::from(joins);
                }
                delta += Energy::from(if self.values.at(site) & 1 == 0 { field } else { -field });
                self.values.update(site, |value| value ^ 1);
                flipped += 1;
            }
            if delta > 0 {
                self.cluster
                    .part(0, found as usize)
                    .iter()
                    .for_each(|&site| self.values.update(site, |value| value ^ 1));
            }
            self.energy += delta.min(0);
            (flipped, found, delta) = (0, 0, 0);
        }
        self.values.iter_mut().for_each(|value| *value &= 1);
    }
}
