//! What the search asks of its 64 replicas and their incumbent, whichever numbers they compute with.

use super::pool::Score;
use super::thermostat::Thermostat;
use crate::Energy;
use crate::random::DefaultRng;
use crate::solvers::spins::Model;

/// The incumbent, which is the best state that merging has made, or one of the replicas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Member {
    Incumbent,
    Replica(usize),
}

/// How a search divides its time between annealing and merging.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The sweeps of the first round.
    pub first_length: u64,
    /// For every this many sweeps of a round, one more merge may fail in a row: after a round in which merging
    /// paid, and otherwise.
    pub sweeps_a_failure: [u64; 2],
    /// Each round is this many eighths of the one before: after one in which merging paid, and otherwise. The second
    /// of each pair is for a search that a target may end at any time.
    pub growth: [[u64; 2]; 2],
    /// After a round in which merging paid, the next skips this many of its hottest steps. Replicas that keep their
    /// large-scale order differ from the incumbent in small clusters, more of which are gains.
    pub skipped_steps: u32,
}

/// 64 replicas of a model's *sites*, which are the variables that are left to search, and their incumbent.
pub(super) trait Ensemble {
    fn pace(&self) -> Pace;

    /// The unit of set-up that has this number, from 0. Says whether it was the last. With `reduces`, variables that can be
    /// solved for may be left out.
    fn load(&mut self, unit: usize, model: &Model<'_>, start: &[u8], reduces: bool) -> bool;

    /// Ends set-up. The incumbent stands at `start`; so do the replicas, unless there is an `rng` to scatter them.
    fn initialize(
        &mut self,
        model: &Model<'_>,
        start: &[u8],
        rng: Option<&mut DefaultRng>,
        levels: &mut Thermostat<'_>,
    );

    fn sites(&self) -> usize;

    /// Sets the temperature for this `step` of a round.
    fn heat(&mut self, thermostat: &mut Thermostat<'_>, step: u32);

    /// Sweeps `count` sites of the [replicas](super::demons::AT_ONCE) from `first` on, and returns how many flips were made.
    fn sweep(&mut self, first: usize, count: usize, random: u32) -> u64;

    /// Brings the ranks of those replicas up to date.
    fn measure(&mut self, first: usize);

    /// A number that is lower for a better member.
    fn rank(&self, member: Member) -> Energy;

    /// About the energy of `member`, in the model's integers.
    fn energy(&self, member: Member) -> Energy;

    /// Makes replica `to` a copy of replica `from`.
    fn copy(&mut self, from: usize, to: usize);

    /// Gives the first replica these values of the variables.
    fn replace_first(&mut self, values: &[u8]);

    /// Merges a replica with the incumbent, starting from the better of the two. Says whether that is done. If not,
    /// the next call must go on with it.
    fn merge(&mut self, replica: usize) -> bool;

    /// Whether `member` could score better than `rival`.
    fn may_beat(&self, member: Member, rival: Score) -> bool;

    /// Writes the free variables of `member` into `values`, and scores them.
    fn write(&self, model: &Model<'_>, member: Member, values: &mut [u8]) -> Score;

    /// Whether the sweeps have been seen to miss a difference between states.
    fn is_imprecise(&self) -> bool {
        false
    }
}

/// Copies bit `from` of each state to bit `to`.
pub(super) fn copy_bit(states: &mut [u64], from: usize, to: usize) {
    states.iter_mut().for_each(|state| *state ^= ((*state >> from ^ *state >> to) & 1) << to);
}
