//! A tour problem that owns its memory.

use super::{City, Metric, Points, Route, Tour, Tuned};
use crate::Error;
use crate::LEAN;
use crate::workspace::Words;

const PER_CITY: usize = if LEAN { 4 } else { 16 };
const BASE: usize = Tuned::words(0, false) + 16;

/// Up to `N` points in the plane, with the memory to search a closed tour of them. It can be a
/// `static`.
///
/// ```
/// use demon_opt::tour::{Board, Metric};
/// use demon_opt::{Options, Search, Solver, rules::Bounded};
///
/// let mut board = Board::<8>::new();
/// board.points.extend_from_slice(&[[0, 0], [9, 9], [0, 9], [9, 0]]).unwrap();
/// let mut solver = Solver::new(board.tuned(Metric::Euclidean)?, Bounded::annealed(), &Options::default())?;
/// assert_eq!(solver.solve().energy, 36);
/// assert_eq!(solver.problem().best_vec::<8>()?.len(), 4);
/// # Ok::<(), demon_opt::Error>(())
/// ```
pub struct Board<const N: usize> {
    /// The points to visit.
    pub points: heapless::Vec<[i32; 2], N>,
    workspace: Words<N, PER_CITY, BASE>,
}

impl<const N: usize> Default for Board<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> Board<N> {
    /// An empty board.
    pub const fn new() -> Self {
        const { assert!(Tuned::words(N, false) <= N * PER_CITY + BASE) };
        Self { points: heapless::Vec::new(), workspace: Words::ZERO }
    }

    /// The tuned search over the points.
    ///
    /// # Errors
    /// As for [`Points::new`].
    pub fn tuned(&mut self, metric: Metric) -> Result<Tuned<'_, Points<'_>>, Error> {
        Tuned::new(Points::new(&self.points, metric)?, &Route::default(), self.workspace.as_mut_slice())
    }
}

impl<C: super::Costs> Tuned<'_, C> {
    /// The best tour so far, in a vector of capacity `N`.
    ///
    /// # Errors
    /// There are more than `N` cities.
    pub fn best_vec<const N: usize>(&self) -> Result<heapless::Vec<City, N>, Error> {
        let mut tour = heapless::Vec::new();
        tour.resize(self.cities(), 0).map_err(|_| Error::Length)?;
        self.best(&mut tour).map(|()| tour)
    }
}
