//! The best distinct assignments so far.

use crate::Energy;
use crate::solvers::spins::{Domain, Model};
use crate::workspace::{Cells, Plain, Workspace, words};

/// How good an assignment is; lower is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(super) struct Score {
    /// In a wide model, the real energy: the nearest double and the rest, as ordered integers.
    pub rank: [Energy; 2],
    /// In the model's integers.
    pub energy: Energy,
}

#[allow(unsafe_code)]
// SAFETY: three 64-bit integers.
unsafe impl Plain for Score {}

impl Score {
    pub fn of_integer(energy: Energy) -> Self {
        Self { rank: [0; 2], energy }
    }
}

#[derive(Default)]
pub(super) struct Pool<'a> {
    /// One place for each assignment, and a spare.
    values: &'a mut [u8],
    /// The places from best to worst. The first `count` are in use, and the next is the spare.
    places: &'a mut [u32],
    scores: &'a mut [Score],
    variables: usize,
    pub count: usize,
    /// Whether an assignment and its opposite are the same solution.
    mirrored: bool,
}

impl<'a> Pool<'a> {
    pub const fn words(variables: usize, capacity: usize) -> usize {
        let places = capacity.saturating_add(1);
        words::<u8>(variables.saturating_mul(places)) + words::<u32>(places) + words::<Score>(places)
    }

    pub fn new(model: &Model<'_>, capacity: usize, workspace: &mut Workspace<'a>) -> Self {
        let places: &mut [u32] = workspace.take(capacity + 1);
        places.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
        Self {
            values: workspace.take(model.variables() * (capacity + 1)),
            places,
            scores: workspace.take(capacity + 1),
            variables: model.variables(),
            count: 0,
            mirrored: model.domain() == Domain::Cut,
        }
    }

    pub fn capacity(&self) -> usize {
        self.places.len() - 1
    }

    pub fn values(&self, rank: usize) -> &[u8] {
        let place = self.places.at(rank) as usize;
        self.values.part(place * self.variables, (place + 1) * self.variables)
    }

    pub fn score(&self, rank: usize) -> Score {
        self.scores.at(self.places.at(rank))
    }

    /// The score that a newcomer must beat, if it must beat any.
    pub fn worst_if_full(&self) -> Option<Score> {
        (self.count == self.capacity()).then(|| self.score(self.count - 1))
    }

    /// A copy of the best assignment, to be changed into one for [`keep`](Self::keep).
    pub fn draft(&mut self) -> &mut [u8] {
        let [best, spare] = [0, self.count].map(|rank| self.places.at(rank) as usize * self.variables);
        (0..self.variables).for_each(|at| self.values.put(spare + at, self.values.at(best + at)));
        self.values.part_mut(spare, spare + self.variables)
    }

    /// Keeps the draft, which has this `score`, unless it is held already or is not among the best.
    pub fn keep(&mut self, score: Score) {
        self.scores.put(self.places.at(self.count), score);
        let new = self.values(self.count);
        let is_same = |old: &[u8]| old == new || self.mirrored && old.iter().zip(new).all(|(old, new)| old != new);
        if (0..self.count).any(|rank| self.score(rank).energy == score.energy && is_same(self.values(rank))) {
            return;
        }

        let mut rank = self.count;
        while rank > 0 && self.score(rank - 1) > score {
            self.places.exchange(rank - 1, rank);
            rank -= 1;
        }
        self.count = (self.count + 1).min(self.capacity());
    }
}
