//! The best state of the sites, and how it learns from a replica.

use super::sites::Sites;
use crate::Energy;
use crate::workspace::{Cells, Workspace, words};

/// A bit beside each value, during a merge.
const SEEN: u8 = 2;

#[derive(Default)]
pub(super) struct Incumbent<'a> {
    pub values: &'a mut [u8],
    /// In quanta, above the state of all zeros.
    pub energy: Energy,
    pub cluster: &'a mut [u32],
}

impl<'a> Incumbent<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<u8>(variables) + words::<u32>(variables.saturating_add(1))
    }

    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { values: workspace.take(variables), energy: 0, cluster: workspace.take(variables + 1) }
    }

    /// Cuts the sites into connected clusters that agree, or that differ, with the replica in `lane`,
    /// and flips each one that does not raise the energy. Flipping those that agree is the same
    /// merge with the replica's mirror image, which in a model without fields is as good.
    /// Bonds lighter than `weakest` count in the energy, but connect nothing.
    pub fn merge(&mut self, sites: &Sites<'_>, states: &[u64], lane: u32, weakest: i32) {
        let differs = |value: u8, site: u32| value ^ (states.at(site) >> lane) as u8 & 1;
        for seed in 0..states.len() as u32 {
            if self.values.at(seed) & SEEN != 0 {
                continue;
            }
            let kind = differs(self.values.at(seed), seed);
            self.values.update(seed, |value| value | SEEN);
            self.cluster.put(0usize, seed);
            let (mut flipped, mut found, mut delta) = (0usize, 1usize, 0);
            while flipped < found {
                let site = self.cluster.at(flipped) as usize;
                let mut field = sites.all().at(site).bias;
                for bond in sites.bonds(site) {
                    let value = self.values.at(bond.site);
                    field += sites.weight(bond) & -i32::from(value & 1);
                    // Without a branch: whether a neighbour joins is as good as random.
                    let joins = u8::from((differs(value, bond.site) == kind) & (sites.weight(bond).abs() >= weakest));
                    self.values.put(bond.site, value | (joins * SEEN));
                    self.cluster.put(found, bond.site);
                    found += usize::from(joins);
                }
                delta += Energy::from(if self.values.at(site) & 1 == 0 { field } else { -field });
                self.values.update(site, |value| value ^ 1);
                flipped += 1;
            }
            if delta > 0 {
                self.cluster.part(0, found).iter().for_each(|&site| self.values.update(site, |value| value ^ 1));
            }
            self.energy += delta.min(0);
        }
        self.values.iter_mut().for_each(|value| *value &= 1);
    }
}
