//! Symmetric and lower triangular matrices, packed row by row.

use super::real::Real;
use crate::workspace::Cells;

/// The cells of a matrix with this many rows, which is also where the next row would start.
pub(super) const fn cells(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

pub(super) fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    a.iter().zip(b).fold(T::ZERO, |sum, (&a, &b)| sum + a * b)
}

/// Adds `factor` times `source`.
pub(super) fn add_scaled<T: Real>(target: &mut [T], factor: T, source: &[T]) {
    target.iter_mut().zip(source).for_each(|(cell, &value)| *cell += factor * value);
}

pub(super) fn scale<T: Real>(values: &mut [T], factor: T) {
    values.iter_mut().for_each(|cell| *cell = *cell * factor);
}

/// Adds `factor` times the product of `vector` with its transpose.
pub(super) fn add_outer<T: Real>(matrix: &mut [T], factor: T, vector: &[T]) {
    for (row, &value) in vector.iter().enumerate() {
        add_scaled(matrix.part_mut(cells(row), cells(row + 1)), factor * value, vector);
    }
}

/// Replaces a symmetric matrix by its Cholesky factor, and says whether it was positive definite.
pub(super) fn factorize<T: Real>(matrix: &mut [T], rows: usize) -> bool {
    (0..rows).all(|index| factorize_row(matrix, index))
}

/// The same for one row, once those above it are done.
pub(super) fn factorize_row<T: Real>(matrix: &mut [T], index: usize) -> bool {
    let Some((done, rest)) = matrix.split_at_mut_checked(cells(index)) else { return false };
    let row = rest.part_mut(0, index);
    solve(done, row);
    let taken = dot(row, row);
    let square = rest.at(index) - taken;
    rest.put(index, square.sqrt());
    square > T::ZERO && square.is_finite()
}

/// Multiplies `vector` by a triangular matrix.
pub(super) fn multiply<T: Real>(factor: &[T], vector: &mut [T]) {
    for row in (0..vector.len()).rev() {
        vector.put(row, dot(factor.part(cells(row), cells(row + 1)), vector));
    }
}

/// Multiplies `vector` by its inverse.
pub(super) fn solve<T: Real>(factor: &[T], vector: &mut [T]) {
    for row in 0..vector.len() {
        let diagonal = cells(row + 1) - 1;
        vector.put(row, (vector.at(row) - dot(factor.part(cells(row), diagonal), vector)) / factor.at(diagonal));
    }
}

/// Multiplies `vector` by the inverse of its transpose.
pub(super) fn solve_transposed<T: Real>(factor: &[T], vector: &mut [T]) {
    for row in (0..vector.len()).rev() {
        let diagonal = cells(row + 1) - 1;
        let value = vector.at(row) / factor.at(diagonal);
        vector.put(row, value);
        add_scaled(vector, -value, factor.part(cells(row), diagonal));
    }
}
