//! The best distinct assignments so far.

use crate::Energy;
use crate::workspace::{Cells, Workspace, words};

pub(super) struct Pool<'a> {
    /// One place for each assignment, and a spare.
    values: &'a mut [u8],
    /// The places from best to worst. The first `count` are in use, and the next is the spare.
    places: &'a mut [u32],
    energies: &'a mut [Energy],
    variables: usize,
    pub count: usize,
}

impl<'a> Pool<'a> {
    pub const fn words(variables: usize, capacity: usize) -> usize {
        let places = capacity.saturating_add(1);
        words::<u8>(variables.saturating_mul(places)) + words::<u32>(places) + words::<Energy>(places)
    }

    pub fn new(variables: usize, capacity: usize, workspace: &mut Workspace<'a>) -> Self {
        let places: &mut [u32] = workspace.take(capacity + 1);
        places.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
        Self {
            values: workspace.take(variables * (capacity + 1)),
            places,
            energies: workspace.take(capacity + 1),
            variables,
            count: 0,
        }
    }

    pub fn capacity(&self) -> usize {
        self.places.len() - 1
    }

    pub fn get(&self, rank: usize) -> (&[u8], Energy) {
        let place = self.places.at(rank) as usize;
        (self.values.part(place * self.variables, (place + 1) * self.variables), self.energies.at(place))
    }

    pub fn wants(&self, energy: Energy) -> bool {
        self.count < self.capacity() || energy < self.get(self.count - 1).1
    }

    /// Lets `write` change a copy of the best assignment into one of this `energy`, and keeps it if it
    /// is new. With `mirrored`, an assignment and its opposite count as one.
    pub fn offer(&mut self, energy: Energy, mirrored: bool, write: impl FnOnce(&mut [u8])) {
        let [best, spare] = [0, self.count].map(|rank| self.places.at(rank) as usize);
        (0..self.variables)
            .for_each(|at| self.values.put(spare * self.variables + at, self.values.at(best * self.variables + at)));
        write(self.values.part_mut(spare * self.variables, (spare + 1) * self.variables));
        self.energies.put(spare, energy);
        let new = self.get(self.count).0;
        let same = |old: &[u8]| old == new || mirrored && old.iter().zip(new).all(|(old, new)| old != new);
        if (0..self.count).map(|rank| self.get(rank)).any(|(old, level)| level == energy && same(old)) {
            return;
        }
        let mut rank = self.count;
        while rank > 0 && self.get(rank - 1).1 > energy {
            self.places.exchange(rank - 1, rank);
            rank -= 1;
        }
        self.count = (self.count + 1).min(self.capacity());
    }
}
