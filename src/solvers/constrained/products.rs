//! The products and squares of the objective, as compressed sparse rows.

use crate::bookmark::Bookmark;
use crate::octaves::Sizes;
use crate::solvers::spins::{Pairs, Term};
use crate::workspace::{Cells, Workspace, words};

/// It is empty if the objective is linear.
#[derive(Clone, Copy, Default)]
pub(super) struct Products<'a> {
    starts: &'a [u32],
    neighbours: &'a [u32],
    weights: &'a [f64],
    pub squares: &'a [f64],
    /// The size of the smallest weight; infinite if there is none.
    pub lightest: f64,
    /// Whether some weight is all but lost in a sum of repeated terms.
    pub is_imprecise: bool,
}

impl<'a> Products<'a> {
    pub const fn words(variables: usize, terms: usize) -> usize {
        let entries = terms.saturating_mul(2);
        let by_variable = 3 * words::<u32>(variables.saturating_add(1)) + words::<f64>(variables);
        if terms == 0 { 0 } else { by_variable + words::<u32>(entries) + words::<f64>(entries) }
    }

    #[inline(never)]
    pub fn new(variables: usize, terms: &[Term], workspace: &mut Workspace<'a>) -> Self {
        if terms.is_empty() {
            return Self { lightest: f64::INFINITY, ..Self::default() };
        }
        let entries = 2 * terms.len();
        let mut pairs = Pairs {
            starts: workspace.take(variables + 1),
            neighbours: workspace.take(entries),
            sums: workspace.take(entries),
        };
        let scratch = [workspace.take(variables + 1), workspace.take(variables + 1)];
        let squares = workspace.take::<f64>(variables);
        let loss = pairs.fill(terms, squares, scratch, Bookmark::NONE).unwrap_or_default();
        let Pairs { starts, neighbours, sums } = pairs;
        let weights = sums.part(0, starts.at(variables) as usize);
        let lightest = weights.iter().chain(&*squares).fold(Sizes::EMPTY, |sizes, &weight| sizes.with(weight)).smallest;
        Self { starts, neighbours, weights, squares, lightest, is_imprecise: loss.swallowed }
    }

    /// The neighbours of `i`, in order, and their weights.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (&'a [u32], &'a [f64]) {
        let (first, end) = (self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
        (self.neighbours.part(first, end), self.weights.part(first, end))
    }

    /// The weight of the product of two different variables.
    #[inline]
    pub fn coupling(&self, i: usize, j: usize) -> f64 {
        let (neighbours, weights) = self.row(i);
        if neighbours.len() + 1 == self.squares.len() {
            return weights.at(j - usize::from(j > i));
        }
        neighbours.binary_search(&(j as u32)).map_or(0.0, |at| weights.at(at))
    }

    /// How many couplings there are, counted at both ends.
    pub fn entries(&self) -> usize {
        self.weights.len()
    }
}
