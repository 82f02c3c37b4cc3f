//! How fast the distribution learns: the constants of Hansen's tutorial (2016).

use crate::fixed::log2;
use crate::solvers::spaces::real::Real;
use crate::workspace::Cells;

/// The weight of the member of this rank, before it is normalised. Those of the worse half are negative.
pub(super) fn weight<T: Real>(rank: usize, population: usize) -> T {
    T::whole(log2(population as u64 + 1) as i32 - log2(2 * rank as u64 + 2) as i32)
}

/// They depend on the dimensions and on the population.
#[derive(Clone, Copy, Default)]
pub(super) struct Rates<T> {
    /// Of the positive weights, and of the negative ones.
    pub sums: [T; 2],
    /// The effective number of members with a positive weight.
    pub parents: T,
    /// How fast each of the two paths fades.
    pub paths: [T; 2],
    pub rank_one: T,
    pub rank_mu: T,
    /// What the negative weights add up to.
    pub negative: T,
}

impl<T: Real> Rates<T> {
    #[inline(never)]
    pub fn new(dimensions: usize, population: usize) -> Self {
        let (n, one, two) = (T::count(dimensions), T::ONE, T::of(2.0));
        let (mut sums, mut squares) = ([T::ZERO; 2], [T::ZERO; 2]);
        for weight in (0..population).map(|rank| weight::<T>(rank, population)) {
            sums[usize::from(weight < T::ZERO)] += weight.abs();
            squares[usize::from(weight < T::ZERO)] += weight * weight;
        }
        let (parents, others) = (sums[0] * sums[0] / squares[0], sums[1] * sums[1] / squares[1]);
        let paths = [
            (parents + two) / (n + parents + T::of(3.0)),
            (T::of(4.0) + parents / n) / (n + T::of(4.0) + two * parents / n),
        ];
        let rank_one = two / ((n + T::of(1.3)) * (n + T::of(1.3)) + parents);
        let rank_mu =
            (two * (parents - T::of(1.75) + one / parents) / ((n + two) * (n + two) + parents)).at_most(one - rank_one);
        let negative = (one + rank_one / rank_mu)
            .at_most(one + two * others / (parents + two))
            .at_most((one - rank_one - rank_mu) / (n * rank_mu));
        Self { sums, parents, paths, rank_one, rank_mu, negative }
    }

    /// What keeps the length of a path as it fades.
    pub fn gain(&self, path: usize) -> T {
        let rate = self.paths.at(path);
        (rate * (T::of(2.0) - rate) * self.parents).sqrt()
    }
}
