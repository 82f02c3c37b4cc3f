//! Replicas in the integer lanes of a vector: the search for all but the widest models.

mod incumbent;
mod lanes;
mod reduction;
mod sites;
mod width;

use super::demons::REPLICAS;
use super::ensemble::{Ensemble, Member, Pace};
use super::pool::Score;
use super::thermostat::Thermostat;
use crate::fixed::divide;
use crate::random::DefaultRng;
use crate::solvers::spins::{MAX_VARIABLES, Model, Start};
use crate::workspace::{Cells, Workspace, recast, words};
use crate::{Energy, Fixed, LEAN};
use incumbent::Incumbent;
use lanes::Lanes;
use rand_core::Rng;
use reduction::Reduction;
use sites::Sites;
use width::Width;

/// The variables that a unit of set-up copies or lays out.
const LOADED_AT_ONCE: usize = if LEAN { 8 } else { MAX_VARIABLES };

pub(super) struct IntegerEnsemble<'a> {
    reduction: Reduction<'a>,
    sites: Sites<'a>,
    lanes: Lanes<'a>,
    incumbent: Incumbent<'a>,
    /// Of each replica, in quanta above `ground`.
    energies: &'a mut [Energy],
    /// The energy when every site is zero.
    ground: Energy,
    merges: u32,
}

impl<'a> IntegerEnsemble<'a> {
    pub const fn words(variables: usize, entries: usize) -> usize {
        let layout = Reduction::words(variables, entries) + Sites::words(variables, entries);
        layout + Lanes::words(variables, entries) + Incumbent::words(variables) + words::<Energy>(REPLICAS)
    }

    #[inline(always)]
    pub fn blank() -> Self {
        Self {
            reduction: Reduction::default(),
            sites: Sites::new(0, 0, &mut Workspace::default()),
            lanes: Lanes::blank(),
            incumbent: Incumbent::default(),
            energies: &mut [],
            ground: 0,
            merges: 0,
        }
    }

    #[inline(never)]
    pub fn carve(&mut self, model: &Model<'_>, start: &Start<'_>, workspace: &mut Workspace<'a>) {
        let (variables, entries) = (model.variables(), 2 * model.pairs());
        self.reduction = Reduction::new(variables, entries, workspace);
        for variable in (0..variables).filter(|&variable| start.of(variable).1) {
            self.reduction.degrees.put(variable, reduction::CLAMPED);
        }
        self.incumbent = Incumbent::new(variables, workspace);
        self.sites = Sites::new(variables, entries, workspace);
        self.lanes = Lanes::new(variables, Lanes::is_dense(variables, entries), workspace);
        self.energies = workspace.take(REPLICAS);
    }
}

impl Ensemble for IntegerEnsemble<'_> {
    fn pace(&self) -> Pace {
        if self.sites.is_top_heavy {
            // Single flips cannot turn a run of strong bonds, so merging does the work.
            return Pace { first_length: 16, sweeps_a_failure: [4; 2], growth: [[9; 2]; 2], skipped_steps: 0 };
        }
        // A merge costs about as much as ten sweeps.
        Pace { first_length: 48, sweeps_a_failure: [32, 128], growth: [[10, 13], [32, 18]], skipped_steps: 96 }
    }

    fn load(&mut self, unit: usize, model: &Model<'_>, start: &[u8], reduces: bool) -> bool {
        let parts = model.variables().div_ceil(LOADED_AT_ONCE);
        let span = |part: usize, count: usize| part * LOADED_AT_ONCE..count.min((part + 1) * LOADED_AT_ONCE);
        if unit < parts {
            self.reduction.load(model, start, span(unit, model.variables()));
        } else if unit == parts {
            self.reduction.settle(reduces);
        } else if unit == parts + 1 {
            self.sites.order(&self.reduction, self.incumbent.cluster, recast(self.energies));
        } else if unit < 2 * parts + 2 {
            self.sites.fill(&self.reduction, self.incumbent.cluster, span(unit - parts - 2, self.sites.all().len()));
        } else {
            self.sites.finish(self.lanes.narrowest());
            return true;
        }
        false
    }

    fn initialize(
        &mut self,
        model: &Model<'_>,
        start: &[u8],
        mut rng: Option<&mut DefaultRng>,
        levels: &mut Thermostat<'_>,
    ) {
        levels.calibrate(self.sites.roughness);

        // Solving for variables may already improve on the start.
        self.incumbent.values.copy_from(start);
        self.reduction.complete(self.incumbent.values);
        let energy = model.energy_of(self.incumbent.values);

        let sites = self.sites.all();
        self.lanes.states = core::mem::take(&mut self.lanes.states).part_mut(0, sites.len());
        self.incumbent.values = core::mem::take(&mut self.incumbent.values).part_mut(0, sites.len());
        for (index, site) in sites.iter().enumerate() {
            let value = start.at(site.variable);
            self.incumbent.values.put(index, value);
            self.lanes.states.put(index, rng.as_mut().map_or(u64::from(value).wrapping_neg(), Rng::next_u64));
        }
        self.incumbent.energy = self.sites.energy(self.incumbent.values);
        self.ground = energy - self.incumbent.energy * Energy::from(self.sites.quantum);
    }

    fn sites(&self) -> usize {
        self.lanes.states.len()
    }

    fn heat(&mut self, thermostat: &mut Thermostat<'_>, step: u32) {
        let temperature = thermostat.temperature(step, self.sites.lightest).0 as u64;
        self.lanes.heat(&self.sites, Fixed(divide(temperature, self.sites.quantum.into()) as i64));
    }

    fn sweep(&mut self, first: usize, count: usize, random: u32) -> u64 {
        self.lanes.sweep(&self.sites, first, count, random)
    }

    fn measure(&mut self, first: usize) {
        if let Some(energies) = self.energies.first_chunk_mut() {
            self.lanes.measure(&self.sites, first, energies);
        }
    }

    #[inline]
    fn rank(&self, member: Member) -> Energy {
        match member {
            Member::Incumbent => self.incumbent.energy,
            Member::Replica(replica) => self.energies.at(replica),
        }
    }

    fn energy(&self, member: Member) -> Energy {
        self.ground + self.rank(member) * Energy::from(self.sites.quantum)
    }

    fn copy(&mut self, from: usize, to: usize) {
        self.lanes.copy(from, to);
    }

    fn replace_first(&mut self, values: &[u8]) {
        for (site, state) in self.sites.all().iter().zip(self.lanes.states.iter_mut()) {
            *state = *state & !1 | u64::from(values.at(site.variable) & 1);
        }
        self.lanes.touch(1);
    }

    fn merge(&mut self, replica: usize) -> bool {
        let is_dense = self.lanes.narrowest() > Width::Byte;
        let (incumbent, states) = (&mut self.incumbent, &mut *self.lanes.states);
        let is_new = !incumbent.is_merging();
        let trades = is_new && self.energies.at(replica) < incumbent.energy;
        if trades {
            for (value, state) in incumbent.values.iter_mut().zip(states.iter_mut()) {
                let differs = *value ^ (*state >> replica & 1) as u8;
                *value ^= differs;
                *state ^= u64::from(differs) << replica;
            }
            self.energies.update(replica, |energy| core::mem::replace(&mut incumbent.energy, energy));
        }
        // In a dense model of like weights all sites are one cluster.
        if !is_dense || self.sites.is_top_heavy {
            self.merges += u32::from(is_new);
            incumbent.merge(&self.sites, states, replica as u32, self.sites.weakest_link(self.merges));
        }
        if trades {
            self.lanes.touch(1 << replica);
        }
        !self.incumbent.is_merging()
    }

    fn may_beat(&self, member: Member, rival: Score) -> bool {
        self.energy(member) < rival.energy
    }

    fn write(&self, _model: &Model<'_>, member: Member, values: &mut [u8]) -> Score {
        for (index, site) in self.sites.all().iter().enumerate() {
            let value = match member {
                Member::Incumbent => self.incumbent.values.at(index),
                Member::Replica(replica) => (self.lanes.states.at(index) >> replica & 1) as u8,
            };
            values.put(site.variable, value);
        }
        self.reduction.complete(values);
        Score::of_integer(self.energy(member))
    }
}
