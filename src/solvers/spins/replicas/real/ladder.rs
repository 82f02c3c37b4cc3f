//! Temperatures for a model with several scales of energy.
//!
//! A flip is in play only within a few octaves of its own size. So a round spends equal time in each
//! octave near which some flip lies, and skips the empty ones between the penalties and the costs.

use crate::octaves::{self, Octaves, octave};
use crate::solvers::spins::real::RealModel;
use crate::solvers::spins::replicas::thermostat::STEPS;
use crate::sum::{Sum, is_lost_beside};
use crate::workspace::{Workspace, words};

/// A flip freezes within this many octaves below its size. More would spend sweeps on frozen states.
const FREEZING: i32 = 4;

pub(super) struct Ladder<'a> {
    rungs: &'a mut [u32],
}

impl<'a> Ladder<'a> {
    pub const WORDS: usize = words::<Octaves>(1);

    pub fn new(workspace: &mut Workspace<'a>) -> Self {
        Self { rungs: workspace.take::<Octaves>(1).as_flattened_mut() }
    }

    /// Finds the sizes of the flips from a good `state`, and of the largest term in each.
    pub fn build(&mut self, model: &RealModel<'_>, state: &[u8]) {
        self.rungs.fill(0);
        for i in 0..state.len() {
            let mut change = Sum::ZERO;
            let largest_term = model.add_flip(&mut change, i, state);
            let heaviest = model.row(i).fold(largest_term, |heaviest, (_, weight)| libm::fmax(heaviest, weight.abs()));
            for size in [change.value(), model.field(i), heaviest] {
                if size != 0.0 && !is_lost_beside(size, largest_term) {
                    (0..=FREEZING).for_each(|below| octaves::insert(self.rungs, octave(size) - below));
                }
            }
        }
    }

    /// The temperature at `step`, which is zero at [`STEPS`].
    pub fn temperature(&self, step: u32) -> f64 {
        let place = step as usize * octaves::members(self.rungs).count();
        let (rung, within) = (place / STEPS as usize, place % STEPS as usize);
        let share = 1.0 - 0.5 * within as f64 / f64::from(STEPS);
        octaves::members(self.rungs).nth_back(rung).map_or(0.0, |octave| libm::scalbn(share, octave))
    }

    pub fn hottest(&self) -> f64 {
        self.temperature(0)
    }

    pub fn coldest(&self) -> f64 {
        self.temperature(STEPS - 1)
    }
}
