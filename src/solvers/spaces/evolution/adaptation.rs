//! Moving the distribution towards the sorted members.

use super::Evolution;
use super::rates::{Rates, weight};
use crate::solvers::spaces::real::Real;
use crate::solvers::spaces::triangle::{add_outer, add_scaled, cells, dot, factorize, multiply, scale};
use crate::workspace::Cells;

impl<T: Real> Evolution<'_, T> {
    /// Sorts the members, and makes room for what they will teach.
    pub(super) fn fade(&mut self) {
        let Rates { paths, rank_one, rank_mu, negative, .. } = self.rates;
        self.sort(0);
        scale(self.covariance, T::ONE - rank_one - rank_mu * (T::ONE - negative));
        scale(self.paths[0], T::ONE - paths[0]);
        scale(self.paths[1], T::ONE - paths[1]);
        self.point.fill(T::ZERO);
    }

    #[inline(never)]
    pub(super) fn learn_from(&mut self, rank: usize) {
        let (count, Rates { sums, rank_mu, negative, .. }) = (self.point.len(), self.rates);
        let (row, weight, n, two) = (self.row(rank), weight::<T>(rank, self.population), T::count(count), T::of(2.0));
        self.frame.whiten(self.members.part(row, row + count), self.scratch);
        let length = dot(self.scratch, self.scratch).sqrt().at_least(T::EPSILON);
        // A point that was moved to a face may lie where no draw would, and then counts as nearer.
        let (weight, stretch) = if weight > T::ZERO {
            (weight / sums[0], ((n.sqrt() + two * n / (n + two)) / length).at_most(T::ONE))
        } else {
            (weight * negative / sums[1], n.sqrt() / length)
        };
        scale(self.scratch, stretch);
        add_scaled(self.paths[0], self.rates.gain(0) * weight.at_least(T::ZERO), self.scratch);
        multiply(self.frame.factor, self.scratch);
        add_scaled(self.point, weight.at_least(T::ZERO), self.scratch);
        add_outer(self.covariance, rank_mu * weight, self.scratch);
    }

    /// Moves the mean and the step size, once it has learned from all. Says whether the distribution can still be sampled.
    #[inline(never)]
    pub(super) fn adapt(&mut self) -> bool {
        let (count, Rates { parents, paths: [rate, _], rank_one, .. }) = (self.point.len(), self.rates);
        let (n, one, two) = (T::count(count), T::ONE, T::of(2.0));
        add_scaled(self.frame.mean, self.frame.sigma, self.point);

        // A long path says that the steps are too short. While it is very long, the covariance is spared.
        let excess = dot(self.paths[0], self.paths[0]) / n - one;
        if excess < one + T::of(4.0) / (n + one) {
            add_scaled(self.paths[1], self.rates.gain(1), self.point);
        }
        add_outer(self.covariance, rank_one, self.paths[1]);
        let damping = one + rate + two * (((parents - one) / (n + one)).sqrt() - one).at_least(T::ZERO);
        let growth = (rate / damping * excess * T::of(0.25)).at_most(T::of(0.4));
        self.frame.sigma = self.frame.sigma * (one + growth) / (one - growth);

        // In many dimensions the covariance changes slowly, and factorizing it is most of the work.
        self.generation += 1;
        if self.generation > count >> 5 {
            self.generation = 0;
            self.frame.factor.copy_from(self.covariance);
            if !factorize(self.frame.factor, count) {
                return false;
            }
        }
        let widest = (1..count + 1).fold(T::ZERO, |widest, row| self.covariance.at(cells(row) - 1).at_least(widest));
        let width = self.frame.sigma * widest.sqrt();
        T::EPSILON * T::of(4.0) < width && width < T::of(100.0)
    }
}
