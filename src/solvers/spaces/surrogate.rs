//! A quadratic that is fitted to the latest costs, after Hansen's "A global surrogate assisted CMA-ES" (2019). While it
//! ranks points as the cost does, it stands in for the cost; and its minimum is worth a trial.

use super::real::Real;
use super::triangle::{add_outer, add_scaled, cells, dot, scale, solve, solve_symmetric};
use crate::workspace::{Cells, Workspace, words};

/// A fit takes time in the cube of its terms, so it has at most this many. That allows every product of two
/// coordinates up to 12 dimensions, and squares up to 45.
const MOST_TERMS: usize = 91;
/// The quadratic is trusted if Kendall's rank correlation on so many of the latest points is this many hundredths.
const TESTED: usize = 15;
const TRUSTED: i32 = 80;
/// The radius of the trust region, as a share of the length of a typical draw.
const RADIUS: f64 = 0.7;
const MOST_DAMPINGS: u32 = 24;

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
    /// The normal equations.
    matrix: &'a mut [T],
    /// Of one, each coordinate, each square and each product, as far as there are `terms`.
    coefficients: &'a mut [T],
    features: &'a mut [T],
    /// Zero if there is no fit.
    terms: usize,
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

    /// Fits by least squares. The best three quarters of the points count, and the better ones more.
    pub fn fit(&mut self, frame: &Frame<'_, T>) {
        let used = self.rows - (self.rows >> 2);
        self.terms = terms(self.dimensions, used);
        let terms = self.terms;
        self.matrix.fill(T::ZERO);
        self.coefficients.fill(T::ZERO);
        let least = (0..self.rows).fold(T::of(f64::INFINITY), |least, row| least.at_most(self.value(row)));
        for row in 0..if terms == 0 { 0 } else { self.rows } {
            let value = self.value(row);
            let rank = (0..self.rows).filter(|&other| self.value(other) < value).count();
            if rank < used {
                let weight = T::count(20 * used - 19 * rank) / T::count(used);
                self.expand(frame, None, row);
                let features = self.features.part(0, terms);
                add_outer(self.matrix, weight * weight, features);
                add_scaled(self.coefficients, weight * weight * (value - least), features);
            }
        }
        // A slight ridge, for points that all lie on a face of the box.
        (1..terms + 1).for_each(|row| {
            self.matrix.update(cells(row) - 1, |cell| cell + (cell + T::ONE) * T::EPSILON * T::of(16.0))
        });
        if !solve_symmetric(self.matrix, self.coefficients.part_mut(0, terms)) {
            self.terms = 0;
        }
    }

    /// The quadratic at `point`, but for a constant.
    pub fn predict(&mut self, frame: &Frame<'_, T>, point: &[T]) -> T {
        self.expand(frame, Some(point), 0);
        dot(self.features.part(0, self.terms), self.coefficients)
    }

    pub fn is_trusted(&mut self, frame: &Frame<'_, T>) -> bool {
        let (mut predicted, mut agreed, mut pairs) = ([T::ZERO; TESTED], 0, 0);
        for row in 0..self.rows.min(TESTED) {
            self.expand(frame, None, row);
            predicted.put(row, dot(self.features.part(0, self.terms), self.coefficients));
            for other in 0..row {
                let is_alike = (predicted.at(row) < predicted.at(other)) == (self.value(row) < self.value(other));
                agreed += if is_alike && self.value(row) != self.value(other) { 1 } else { -1 };
                pairs += 1;
            }
        }
        100 * agreed >= TRUSTED * pairs
    }

    /// Writes the `z` of the quadratic's minimum within a trust region round the mean. As Levenberg and Marquardt do, it
    /// adds ever more to the curvature until the step is short enough.
    pub fn minimum(&mut self, z: &mut [T]) {
        let (count, mut damping) = (self.dimensions, T::ZERO);
        let (slope, radius_squared) = (self.coefficients.part(1, count + 1), T::count(count) * T::of(RADIUS * RADIUS));
        let least_damping = (dot(slope, slope) / radius_squared).sqrt() * T::of(0.02);
        for _ in 0..MOST_DAMPINGS {
            self.matrix.part_mut(0, cells(count)).fill(T::ZERO);
            for (&coefficient, (i, j)) in self.coefficients.part(count + 1, self.terms).iter().zip(products(count)) {
                self.matrix.put(cells(j) + i, coefficient);
            }
            (1..count + 1).for_each(|row| self.matrix.update(cells(row) - 1, |square| square + square + damping));
            z.copy_from(slope);
            if solve_symmetric(self.matrix, z) && dot(z, z) <= radius_squared {
                return scale(z, -T::ONE);
            }
            let increase = damping + least_damping;
            damping += increase;
        }
        z.fill(T::ZERO);
    }
}
