//! Improving one state: by a descent, and by merging another into it.

use crate::solvers::spins::real::RealModel;
use crate::sum::{Sum, is_lost_beside};
use crate::workspace::{Cells, Workspace, words};

/// A bit beside each value, which is the lowest.
pub(super) const CLAMPED: u8 = 2;
/// Another, during a merge.
const SEEN: u8 = 4;
/// The most passes in one descent, which keeps it a bounded unit of work. Later merges go on from there.
const PASSES: usize = 4;

pub(super) struct Improver<'a> {
    /// About the change in energy if each variable flipped, during a descent.
    changes: &'a mut [f64],
    cluster: &'a mut [u32],
    /// Whether two states have differed by less than a sweep can see.
    pub met_near_tie: bool,
}

impl<'a> Improver<'a> {
    pub const fn words(variables: usize) -> usize {
        words::<f64>(variables) + words::<u32>(variables)
    }

    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        Self { changes: workspace.take(variables), cluster: workspace.take(variables), met_near_tie: false }
    }

    /// Flips single variables and coupled pairs while that lowers the energy. A pair can move the one
    /// raised variable of a one-hot group without paying the penalty on the way.
    pub fn descend(&mut self, model: &RealModel<'_>, state: &mut [u8]) {
        for _ in 0..PASSES {
            self.changes.iter_mut().enumerate().for_each(|(i, change)| *change = model.flip(i, state));
            let mut improved = false;
            for i in 0..state.len() {
                if state.at(i) & CLAMPED == 0 {
                    improved |= self.improve_at(model, state, i);
                }
            }
            if !improved {
                break;
            }
        }
    }

    /// Makes the most promising move that flips `i`, if it does lower the energy.
    fn improve_at(&mut self, model: &RealModel<'_>, state: &mut [u8], i: usize) -> bool {
        let mut least = self.changes.at(i);
        let mut partner = None;
        for (j, weight) in model.row(i).filter(|&(j, _)| state.at(j) & CLAMPED == 0) {
            let change = self.changes.at(i) + self.changes.at(j) + interaction(model, state, [i, j], weight);
            if change < least {
                least = change;
                partner = Some(j);
            }
        }
        if least >= 0.0 {
            return false;
        }

        let pair = [i as u32, partner.unwrap_or(i) as u32];
        let moved = pair.part(0, 1 + usize::from(partner.is_some()));
        let improves = flip_all(model, state, moved).0 < 0.0;
        moved.iter().for_each(|&variable| state.update(variable, |flags| flags ^ 1));
        if improves {
            moved.iter().for_each(|&variable| self.flip(model, state, variable as usize));
        }
        improves
    }

    fn flip(&mut self, model: &RealModel<'_>, state: &mut [u8], i: usize) {
        for (j, weight) in model.row(i) {
            self.changes.update(j, |change| change + interaction(model, state, [i, j], weight));
        }
        self.changes.update(i, |change| -change);
        state.update(i, |flags| flags ^ 1);
    }

    /// Cuts the variables on which the states differ into connected clusters, and gives `state` each
    /// one that lowers its energy. Says whether any did.
    pub fn merge(&mut self, model: &RealModel<'_>, state: &mut [u8], other: &[u8]) -> bool {
        let joins = |state: &[u8], i: usize| (state.at(i) ^ other.at(i)) & (SEEN | 1) == 1;
        let mut improved = false;
        for seed in 0..state.len() {
            if !joins(state, seed) {
                continue;
            }

            state.update(seed, |flags| flags | SEEN);
            self.cluster.put(0usize, seed as u32);
            let (mut visited, mut found) = (0usize, 1usize);
            while visited < found {
                for (j, _) in model.row(self.cluster.at(visited) as usize) {
                    if joins(state, j) {
                        state.update(j, |flags| flags | SEEN);
                        self.cluster.put(found, j as u32);
                        found += 1;
                    }
                }
                visited += 1;
            }

            let cluster = self.cluster.part(0, found);
            let (change, largest_term) = flip_all(model, state, cluster);
            self.met_near_tie |= is_lost_beside(change, largest_term);
            improved |= change < 0.0;
            if change >= 0.0 {
                cluster.iter().for_each(|&variable| state.update(variable, |flags| flags ^ 1));
            }
        }
        state.iter_mut().for_each(|flags| *flags &= !SEEN);
        improved
    }
}

/// What flipping one of a coupled pair adds to the change from flipping the other.
fn interaction(model: &RealModel<'_>, state: &[u8], [i, j]: [usize; 2], weight: f64) -> f64 {
    let alike = (state.at(i) ^ state.at(j)) & 1 == 0;
    model.factor() * if alike { weight } else { -weight }
}

/// Flips `variables`, and returns the change in energy and the size of the largest term in it.
fn flip_all(model: &RealModel<'_>, state: &mut [u8], variables: &[u32]) -> (f64, f64) {
    let mut change = Sum::ZERO;
    let mut largest_term = 0.0;
    for &variable in variables {
        largest_term = libm::fmax(largest_term, model.add_flip(&mut change, variable as usize, state));
        state.update(variable, |flags| flags ^ 1);
    }
    (change.value(), largest_term)
}
