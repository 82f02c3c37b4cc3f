//! A quadratic that is fitted to the latest costs, after Hansen's "A global surrogate assisted CMA-ES" (2019). While it
//! ranks points as the cost does, it stands in for the cost; and its minimum is worth a trial.
//!
//! Long work comes in steps, which the caller counts from zero.

use super::real::Real;
use super::triangle::{add_outer, add_scaled, cells, dot, factorize, factorize_row, scale, solve, solve_transposed};
use crate::workspace::{Cells, Workspace, words};

/// A fit takes time in the cube of its terms, so it has at most this many. That allows every product of two
/// coordinates up to 12 dimensions, and squares up to 45.
const MOST_TERMS: usize = 91;
/// The quadratic is trusted if Kendall's rank correlation on so many of the latest points is this many hundredths.
const TESTED: usize = 15;
const TRUSTED: i32 = 80;
/// The radius of the trust region, as a share of the length of a typical draw.
const RADIUS: f64 = 0.7;
const MOST_DAMPINGS: usize = 24;

/// The distribution of a generation. A point is `mean + sigma × factor × z` for a standard normal `z`.
pub(super) struct Frame<'a, T> {
    pub mean: &'a mut [T],
    pub factor: &'a mut [T],
    pub sigma: T,
}

impl<T: Real> Frame<'_, T> {
    /// Writes the `z` of `point`.
    pub fn whiten(&self, point: &[T], z: &mut [T]) {
        for ((z, &at), &mean) in z.iter_mut().zip(point).zip(&*self.mean) {
            *z = (at - mean) / self.sigma;
        }
        solve(self.factor, z);
    }
}

/// The terms of the richest quadratic that `points` can support: with products, with squares, linear, or none.
const fn terms(dimensions: usize, points: usize) -> usize {
    let (choices, mut index) = ([cells(dimensions + 1), 2 * dimensions + 1, dimensions + 1], 0);
    while index < choices.len() {
        if choices[index] <= MOST_TERMS && choices[index] + (choices[index] >> 3) < points {
            return choices[index];
        }
        index += 1;
    }
    0
}

/// The two coordinates of each term of the second degree, the squares first.
fn products(dimensions: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..dimensions).flat_map(move |gap| (gap..dimensions).map(move |j| (j - gap, j)))
}

pub(super) struct Surrogate<'a, T> {
    /// Rows of a point and its cost, the latest first.
    archive: &'a mut [T],
    rows: usize,
    dimensions: usize,
    /// The normal equations, and scratch once they are solved.
    matrix: &'a mut [T],
    /// Of one, each coordinate, each square and each product, as far as there are `terms`.
    coefficients: &'a mut [T],
    features: &'a mut [T],
    /// Zero if there is no fit.
    terms: usize,
    /// What one step passes to the next: the least cost in a fit, the pairs ranked rightly less the others in a test, or the damping.
    carried: T,
}

impl<'a, T: Real> Surrogate<'a, T> {
    pub const fn words(dimensions: usize) -> usize {
        let terms = terms(dimensions, usize::MAX);
        words::<T>(2 * terms * (dimensions + 1)) + words::<T>(cells(terms)) + 2 * words::<T>(terms)
    }

    #[inline(always)]
    pub fn new(dimensions: usize, workspace: &mut Workspace<'a>) -> Self {
        let most = terms(dimensions, usize::MAX);
        let (archive, matrix) = (workspace.take(2 * most * (dimensions + 1)), workspace.take(cells(most)));
        Self {
            archive,
            rows: 0,
            dimensions,
            matrix,
            coefficients: workspace.take(most),
            features: workspace.take(most),
            terms: 0,
            carried: T::ZERO,
        }
    }

    pub fn clear(&mut self) {
        (self.rows, self.terms) = (0, 0);
    }

    pub fn is_fitted(&self) -> bool {
        self.terms > 0
    }

    pub fn remember(&mut self, point: &[T], value: T) {
        let width = self.dimensions + 1;
        if !self.archive.is_empty() {
            (width..self.archive.len()).rev().for_each(|at| self.archive.put(at, self.archive.at(at - width)));
            self.archive.copy_from(point);
            self.archive.put(self.dimensions, value);
            self.rows = (self.rows + 1).min(2 * self.features.len());
        }
    }

    fn value(&self, row: usize) -> T {
        self.archive.at(row * (self.dimensions + 1) + self.dimensions)
    }

    /// Sets the features to those of `point`, or else of the archive's `row`.
    fn expand(&mut self, frame: &Frame<'_, T>, point: Option<&[T]>, row: usize) {
        let (count, features) = (self.dimensions, self.features.part_mut(0, self.terms));
        let point = point.unwrap_or(self.archive.part(row * (count + 1), (row + 1) * (count + 1)));
        features.put(0usize, T::ONE);
        frame.whiten(point, features.part_mut(1, count + 1));
        for (at, (i, j)) in (count + 1..features.len()).zip(products(count)) {
            features.put(at, features.at(1 + i) * features.at(1 + j));
        }
    }

    /// One step of a fit by least squares. Says whether it was the last.
    pub fn fit(&mut self, frame: &Frame<'_, T>, step: usize) -> bool {
        let used = self.rows - (self.rows >> 2);
        if step == 0 {
            self.terms = terms(self.dimensions, used);
            self.matrix.fill(T::ZERO);
            self.coefficients.fill(T::ZERO);
            self.carried = (0..self.rows).fold(T::of(f64::INFINITY), |least, row| least.at_most(self.value(row)));
        } else if step <= self.rows {
            self.add_row(frame, step - 1, used);
        } else {
            return self.solve_equations(step - 1 - self.rows);
        }
        self.terms == 0
    }

    /// The best so many points are `used`, and the better ones count more.
    fn add_row(&mut self, frame: &Frame<'_, T>, row: usize, used: usize) {
        let value = self.value(row);
        let rank = (0..self.rows).filter(|&other| self.value(other) < value).count();
        if rank < used {
            let weight = T::count(20 * used - 19 * rank) / T::count(used);
            self.expand(frame, None, row);
            let features = self.features.part(0, self.terms);
            add_outer(self.matrix, weight * weight, features);
            add_scaled(self.coefficients, weight * weight * (value - self.carried), features);
        }
    }

    fn solve_equations(&mut self, step: usize) -> bool {
        let coefficients = self.coefficients.part_mut(0, self.terms);
        if step < self.terms {
            // A slight ridge, for points that all lie on a face of the box.
            self.matrix.update(cells(step + 1) - 1, |cell| cell + (cell + T::ONE) * T::EPSILON * T::of(16.0));
            if !factorize_row(self.matrix, step) {
                self.terms = 0;
            }
            return self.terms == 0;
        }
        let is_last = step > self.terms;
        if is_last {
            solve_transposed(self.matrix, coefficients)
        } else {
            solve(self.matrix, coefficients)
        }
        is_last
    }

    /// The quadratic at `point`, but for a constant.
    pub fn predict(&mut self, frame: &Frame<'_, T>, point: &[T]) -> T {
        self.expand(frame, Some(point), 0);
        dot(self.features.part(0, self.terms), self.coefficients)
    }

    /// One step of its test. The last says whether it is trusted.
    pub fn test(&mut self, frame: &Frame<'_, T>, row: usize) -> Option<bool> {
        self.expand(frame, None, row);
        let predicted = dot(self.features.part(0, self.terms), self.coefficients);
        self.matrix.put(row, predicted);
        let is_alike = |&other: &usize| {
            (predicted < self.matrix.at(other)) == (self.value(row) < self.value(other))
                && self.value(row) != self.value(other)
        };
        let before = if row == 0 { T::ZERO } else { self.carried };
        self.carried = before + T::whole(2 * (0..row).filter(is_alike).count() as i32 - row as i32);
        let is_last = row + 1 == self.rows.min(TESTED);
        is_last.then(|| T::of(100.0) * self.carried >= T::whole(TRUSTED * cells(row) as i32))
    }

    /// One step towards the `z` of the quadratic's minimum within a trust region round the mean. Says whether it has written
    /// that. As Levenberg and Marquardt do, it adds ever more to the curvature until the move is short enough.
    pub fn minimum(&mut self, z: &mut [T], step: usize) -> bool {
        let (count, damping) = (self.dimensions, if step == 0 { T::ZERO } else { self.carried });
        let (slope, radius_squared) = (self.coefficients.part(1, count + 1), T::count(count) * T::of(RADIUS * RADIUS));
        self.matrix.part_mut(0, cells(count)).fill(T::ZERO);
        for (&coefficient, (i, j)) in self.coefficients.part(count + 1, self.terms).iter().zip(products(count)) {
            self.matrix.put(cells(j) + i, coefficient);
        }
        (1..count + 1).for_each(|row| self.matrix.update(cells(row) - 1, |square| square + square + damping));
        if factorize(self.matrix, count) {
            z.copy_from(slope);
            solve(self.matrix, z);
            solve_transposed(self.matrix, z);
            if dot(z, z) <= radius_squared {
                scale(z, -T::ONE);
                return true;
            }
        }
        let least_damping = (dot(slope, slope) / radius_squared).sqrt() * T::of(0.02);
        self.carried = damping + (damping + least_damping);
        z.fill(T::ZERO);
        step + 1 == MOST_DAMPINGS
    }
}
