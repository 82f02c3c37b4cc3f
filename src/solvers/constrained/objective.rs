//! The objective in 64-bit integers, as compressed sparse rows.

use super::model::{Model, magnitude};
use crate::Energy;
use crate::octaves::{Sizes, octave, scaled};
use crate::solvers::spins::{Loss, Pairs};
use crate::workspace::{Cells, Workspace, recast, words};

/// No energy is above two to this power, which leaves room for differences.
const ENERGY_BITS: i32 = 59;
/// Soft constraints may take this many of those bits, so that a temperature can reach their weights.
const SOFT_BITS: i32 = 4;

#[derive(Default)]
pub(super) struct Objective<'a> {
    starts: &'a [u32],
    neighbours: &'a [u32],
    weights: &'a [Energy],
    pub linear: &'a [Energy],
    /// Zero for a variable that is 0 or 1, whose square is linear.
    pub squares: &'a [Energy],
    /// The size of each variable's largest coupling.
    pub heaviest: &'a [Energy],
    /// The size of the smallest weight; infinite if there is none.
    pub lightest: f64,
    /// Energies are the caller's units times `2^scale`.
    pub scale: i32,
    /// The most that rounding adds to an energy, or takes from it.
    pub error: Energy,
    /// Whether some weight is all but lost.
    pub is_imprecise: bool,
}

/// Rounds the doubles in place.
fn round(reals: &mut [f64], scale: i32) -> &[Energy] {
    let integers = recast::<f64, Energy>(reals);
    integers.iter_mut().for_each(|bits| *bits = scaled(f64::from_bits(*bits as u64), scale));
    integers
}

impl<'a> Objective<'a> {
    pub const fn words(variables: usize, terms: usize) -> usize {
        let entries = terms.saturating_mul(2);
        let by_variable = 3 * words::<u32>(variables.saturating_add(1)) + 3 * words::<f64>(variables);
        by_variable + 2 * words::<u32>(entries) + words::<f64>(entries)
    }

    /// The objective of `model`, for variables within `bounds`.
    #[inline(never)]
    pub fn new(model: &Model<'_>, bounds: &[[i32; 2]], workspace: &mut Workspace<'a>) -> Self {
        let (variables, entries) = (model.variables, 2 * model.terms.len());
        let mut loss = Loss::default();
        let mut pairs = Pairs {
            starts: workspace.take(variables + 1),
            neighbours: workspace.take(entries),
            sums: workspace.take(entries),
        };
        let scratch = [workspace.take(variables + 1), workspace.take(variables + 1)];
        pairs.fill(model.terms, workspace.take(entries), scratch, &mut loss);
        let Pairs { starts, neighbours, sums } = pairs;

        let (linear, squares) = (workspace.take::<f64>(variables), workspace.take::<f64>(variables));
        linear.copy_from(model.linear);
        for term in model.terms.iter().filter(|term| term.i == term.j) {
            let [lower, upper] = bounds.at(term.i);
            let weights = if lower >= 0 && upper <= 1 { &mut *linear } else { &mut *squares };
            weights.update(term.i, |weight| loss.add(weight, term.weight));
        }

        // Each weight, times the most that can multiply it, adds to the reach, and its rounding to the error.
        let (mut sizes, mut reach, mut leverage) = (Sizes::EMPTY, 0.0, 0.0);
        let mut note = |weight: f64, factor: f64| {
            sizes = sizes.with(weight);
            reach += weight.abs() * factor;
            leverage += if weight == 0.0 { 0.0 } else { factor };
        };
        let heaviest = workspace.take::<f64>(variables);
        for i in 0..variables {
            let size = magnitude(bounds.at(i));
            note(linear.at(i), size);
            note(squares.at(i), size * size);
            for at in starts.at(i)..starts.at(i + 1) {
                note(sums.at(at), size * magnitude(bounds.at(neighbours.at(at))) / 2.0);
                heaviest.update(i, |most| if sums.at(at).abs() > most { sums.at(at).abs() } else { most });
            }
        }

        let soft: f64 = model.constraints.iter().map(|constraint| constraint.weight).sum();
        let bits = if reach == 0.0 {
            octave(soft) + SOFT_BITS
        } else {
            octave(soft).clamp(octave(reach), octave(reach) + SOFT_BITS)
        };
        let scale = if reach + soft == 0.0 { 0 } else { (ENERGY_BITS - bits).min(600) };
        let rounding = if sizes.is_exact(scale) { 0.0 } else { leverage / 2.0 };
        let largest = bounds.iter().fold(1.0, |most, &bounds| libm::fmax(most, magnitude(bounds)));
        Self {
            starts,
            neighbours,
            weights: round(sums.part_mut(0, starts.at(variables) as usize), scale),
            linear: round(linear, scale),
            squares: round(squares, scale),
            heaviest: round(heaviest, scale),
            lightest: libm::scalbn(sizes.smallest, scale),
            scale,
            error: (libm::ceil(rounding + libm::scalbn(loss.total, scale) * largest * largest) as Energy)
                .min(1 << ENERGY_BITS),
            is_imprecise: sizes.loses_some(scale) || loss.swallowed,
        }
    }

    /// The neighbours of `i`, in order, and their weights.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (&'a [u32], &'a [Energy]) {
        let (first, end) = (self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
        (self.neighbours.part(first, end), self.weights.part(first, end))
    }

    /// The weight of the product of two different variables.
    #[inline]
    pub fn coupling(&self, i: usize, j: usize) -> Energy {
        let (neighbours, weights) = self.row(i);
        if neighbours.len() + 1 == self.linear.len() {
            return weights.at(j - usize::from(j > i));
        }
        neighbours.binary_search(&(j as u32)).map_or(0, |at| weights.at(at))
    }

    /// How many couplings there are, counted at both ends.
    pub fn entries(&self) -> usize {
        self.weights.len()
    }
}
