//! Quadratic assignment as a kind of problem.

use super::matrices::Matrices;
use super::swaps::Swaps;
use crate::bookmark::Bookmark;
use crate::search::{Best, Kind};
use crate::{Error, Options};
use core::mem::MaybeUninit;

/// The tables of a problem, and the places to start from.
pub struct Qap<'a> {
    /// The flows, the distances and any costs.
    pub matrices: Matrices<'a>,
    /// The result is never worse.
    pub warm_start: Option<&'a [u32]>,
}

impl Kind for Qap<'_> {
    type Entry = u32;
    type Search<'w>
        = Swaps<'w>
    where
        Self: 'w;

    fn entries(&self) -> usize {
        self.matrices.items()
    }

    fn words(&self) -> usize {
        Swaps::words(self.matrices.items())
    }

    #[inline(always)]
    fn start<'p, 'w>(
        &'w self,
        place: &'p mut MaybeUninit<Swaps<'w>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Swaps<'w>, Error> {
        Swaps::in_parts(place, &self.matrices, self.warm_start, options, workspace, bookmark)
    }
}

impl Best for Swaps<'_> {
    type Entry = u32;

    fn solution(&self) -> &[u32] {
        self.best()
    }

    fn value(&self) -> f64 {
        self.cost()
    }

    fn scale(&self) -> i32 {
        self.scale()
    }

    fn aim_at(&mut self, cost: f64) {
        self.set_target(cost);
    }
}
