//! Replicas in doubles, for a model whose costs would be lost beside its penalties in 32 bits.
//!
//! Sweeps add plain doubles, in a fixed order, so every CPU gives the same bits. Merging and scoring
//! use compensated sums, which keep a cost of 0.01 beside a penalty of 10¹⁸.

mod ladder;
mod lanes;
mod state;

use super::ensemble::{Ensemble, Member, Pace, copy_bit};
use super::pool::Score;
use super::thermostat::Thermostat;
use crate::random::DefaultRng;
use crate::solvers::spins::real::RealModel;
use crate::solvers::spins::{Model, Start};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Fixed};
use ladder::Ladder;
use lanes::Lanes;
use rand_core::Rng;
use state::{CLAMPED, Improver};

pub(super) struct RealEnsemble<'a> {
    model: RealModel<'a>,
    lanes: Lanes<'a>,
    improver: Improver<'a>,
    ladder: Ladder<'a>,
    /// A value for each variable, and [`CLAMPED`].
    incumbent: &'a mut [u8],
    /// The same for the replica that is being merged.
    challenger: &'a mut [u8],
    incumbent_energy: f64,
    /// The energy when every variable is zero.
    ground: f64,
    /// The model's integers are the weights times `2^scale`.
    scale: i32,
}

/// An integer that orders doubles as they are ordered.
fn ordered(value: f64) -> Energy {
    let bits = (value + 0.0).to_bits() as Energy;
    bits ^ ((bits >> 63) & Energy::MAX)
}

impl<'a> RealEnsemble<'a> {
    pub const fn words(variables: usize) -> usize {
        Lanes::words(variables) + Improver::words(variables) + Ladder::WORDS + 2 * words::<u8>(variables)
    }

    #[inline(always)]
    pub fn new(model: RealModel<'a>, scale: i32, start: &Start<'_>, workspace: &mut Workspace<'a>) -> Self {
        let variables = model.variables();
        let incumbent = workspace.take::<u8>(variables);
        for (variable, flags) in incumbent.iter_mut().enumerate() {
            let (value, clamped) = start.of(variable);
            *flags = value | if clamped { CLAMPED } else { 0 };
        }
        Self {
            model,
            lanes: Lanes::new(variables, workspace),
            improver: Improver::new(variables, workspace),
            ladder: Ladder::new(workspace),
            incumbent,
            challenger: workspace.take(variables),
            incumbent_energy: 0.0,
            ground: 0.0,
            scale,
        }
    }

    fn real_energy(&self, member: Member) -> f64 {
        match member {
            Member::Incumbent => self.incumbent_energy,
            Member::Replica(replica) => self.ground + self.lanes.energies.at(replica),
        }
    }
}

/// The score of an assignment, by its real energy.
pub(super) fn score(model: &Model<'_>, real: &RealModel<'_>, values: &[u8]) -> Score {
    let (nearest, rest) = real.energy(values).parts();
    Score { rank: [ordered(nearest), ordered(rest)], energy: model.energy_of(values) }
}

impl Ensemble for RealEnsemble<'_> {
    fn pace(&self) -> Pace {
        // Penalties freeze a replica early, so many short rounds, with nearly every replica merged, beat a long one.
        Pace { first_length: 16, sweeps_a_failure: [1; 2], growth: [[9; 2]; 2], skipped_steps: 0 }
    }

    fn load(&mut self, _unit: usize, _model: &Model<'_>, _start: &[u8], _reduces: bool) -> bool {
        // The challenger is still all zeros.
        self.ground = self.model.energy(self.challenger).value();
        self.lanes.load(&self.model, self.challenger);
        true
    }

    fn initialize(
        &mut self,
        model: &Model<'_>,
        _start: &[u8],
        mut rng: Option<&mut DefaultRng>,
        levels: &mut Thermostat<'_>,
    ) {
        for (state, &flags) in self.lanes.states.iter_mut().zip(&*self.incumbent) {
            let scattered = rng.as_mut().filter(|_| flags & CLAMPED == 0);
            *state = scattered.map_or(u64::from(flags & 1).wrapping_neg(), Rng::next_u64);
        }
        self.improver.descend(&self.model, self.incumbent);
        self.incumbent_energy = self.model.energy(self.incumbent).value();
        levels.calibrate(model.roughness());
    }

    fn sites(&self) -> usize {
        if self.incumbent.iter().any(|flags| flags & CLAMPED == 0) { self.incumbent.len() } else { 0 }
    }

    fn heat(&mut self, thermostat: &mut Thermostat<'_>, step: u32) {
        if !thermostat.is_free {
            self.lanes.temperature = libm::scalbn(thermostat.temperature(step, 0).to_f64(), -self.scale);
            return;
        }
        if step == 0 {
            self.ladder.build(&self.model, self.incumbent);
        }
        self.lanes.temperature = self.ladder.temperature(step);
        let shown = [self.ladder.hottest(), self.ladder.coldest(), self.lanes.temperature];
        thermostat.show(shown.map(|level| Fixed::from_scaled(level, self.scale)));
    }

    fn sweep(&mut self, first: usize, count: usize, random: u32) -> u64 {
        self.lanes.sweep(&self.model, first, self.incumbent.part(0, count), random)
    }

    fn measure(&mut self, first: usize) {
        self.lanes.measure(&self.model, first);
    }

    fn rank(&self, member: Member) -> Energy {
        ordered(self.real_energy(member))
    }

    fn energy(&self, member: Member) -> Energy {
        libm::scalbn(self.real_energy(member), self.scale) as Energy
    }

    fn copy(&mut self, from: usize, to: usize) {
        copy_bit(self.lanes.states, from, to);
    }

    fn replace_first(&mut self, values: &[u8]) {
        for ((state, value), flags) in self.lanes.states.iter_mut().zip(values).zip(&*self.incumbent) {
            if flags & CLAMPED == 0 {
                *state = *state & !1 | u64::from(value & 1);
            }
        }
    }

    fn merge(&mut self, replica: usize) -> bool {
        for ((flags, state), incumbent) in self.challenger.iter_mut().zip(&*self.lanes.states).zip(&*self.incumbent) {
            *flags = incumbent & CLAMPED | (state >> replica & 1) as u8;
        }
        self.improver.descend(&self.model, self.challenger);
        // Each cluster of disagreement takes the better side, so it does not matter which of the two leads.
        if self.improver.merge(&self.model, self.incumbent, self.challenger) {
            self.improver.descend(&self.model, self.incumbent);
            self.incumbent_energy = self.model.energy(self.incumbent).value();
        }
        true
    }

    fn may_beat(&self, member: Member, rival: Score) -> bool {
        // The incumbent may have gained less than a double shows.
        self.rank(member) < rival.rank[0] + Energy::from(member == Member::Incumbent)
    }

    fn write(&self, model: &Model<'_>, member: Member, values: &mut [u8]) -> Score {
        for (index, value) in values.iter_mut().enumerate() {
            *value = match member {
                Member::Incumbent => self.incumbent.at(index) & 1,
                Member::Replica(replica) => (self.lanes.states.at(index) >> replica & 1) as u8,
            };
        }
        score(model, &self.model, values)
    }

    fn is_imprecise(&self) -> bool {
        self.lanes.has_dust && self.improver.met_near_tie
    }
}
