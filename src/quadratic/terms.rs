//! A model as a list of real weights, and its conversion to whole ones.

use super::model::MAX_FIELD;
use super::{Domain, MAX_TERMS, MAX_VARIABLES, Model};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error};

/// The weight of the pair `i j`; or, if they are equal, the field on `i`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Term {
    /// The weight.
    pub weight: f64,
    /// One variable.
    pub i: u32,
    /// The other.
    pub j: u32,
}

/// A model with real weights, in any order. Terms on the same pair add up, and a cut ignores loops.
#[derive(Clone, Copy, Debug)]
pub struct Terms<'a> {
    terms: &'a [Term],
    variables: usize,
    offset: f64,
    domain: Domain,
}

impl<'a> Terms<'a> {
    /// The workspace that [`compile`](Self::compile) needs.
    pub const fn words(variables: usize, terms: usize) -> usize {
        let entries = terms.saturating_mul(2);
        4 * words::<u32>(variables.saturating_add(1))
            + words::<f64>(variables)
            + 2 * words::<u32>(entries)
            + words::<f64>(entries)
    }

    /// Borrows `terms`. `offset` is added to every energy.
    ///
    /// # Errors
    /// A term names a missing variable, a number is not finite, or there are too many of either.
    pub fn new(domain: Domain, variables: usize, terms: &'a [Term], offset: f64) -> Result<Self, Error> {
        Error::TooLarge.unless(variables <= MAX_VARIABLES && terms.len() <= MAX_TERMS)?;
        Error::Index.unless(terms.iter().all(|term| (term.i.max(term.j) as usize) < variables))?;
        Error::NotFinite.unless(offset.is_finite() && terms.iter().all(|term| term.weight.is_finite()))?;
        Error::Range.unless(terms.iter().all(|term| term.weight.abs() < 1e290))?;
        Ok(Self { terms, variables, offset, domain })
    }

    /// The energy of an assignment, from the weights as given.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn energy(&self, values: &[u8]) -> Result<f64, Error> {
        Error::Length.unless(values.len() == self.variables)?;
        // Neumaier's sum, so that a hundred thousandths make a tenth.
        let (mut sum, mut lost) = (self.offset, 0.0);
        for &Term { weight, i, j } in self.terms {
            let (x, y) = (values.at(i) != 0, values.at(j) != 0 || i == j && self.domain == Domain::Spin);
            let term = match self.domain {
                Domain::Binary if x && y => weight,
                Domain::Spin if x == y => weight,
                Domain::Spin | Domain::Cut if x != y => -weight,
                _ => 0.0,
            };
            let total = sum + term;
            lost += if sum.abs() >= term.abs() { sum - total + term } else { term - total + sum };
            sum = total;
        }
        Ok(sum + lost)
    }

    /// Emits at most nine terms for each of these, and returns the offset, of a model in `domain`
    /// that gives every assignment the same energy. A cut gets one more variable, the last, which stays at 0.
    pub fn convert(&self, domain: Domain, mut emit: impl FnMut(Term)) -> f64 {
        let (mut offset, ground) = (self.offset, self.variables as u32);
        let mut term = |i, j, weight| emit(Term { weight, i, j });
        let mut binary = |i: u32, j: u32, q: f64| match domain {
            Domain::Binary => term(i, j, q),
            Domain::Spin if i == j => term(i, i, q / 2.0),
            Domain::Spin => [(i, j), (i, i), (j, j)].into_iter().for_each(|(i, j)| term(i, j, q / 4.0)),
            Domain::Cut if i == j => term(i, ground, -q),
            Domain::Cut => {
                [(i, j, q), (i, ground, -q), (j, ground, -q)].into_iter().for_each(|(i, j, q)| term(i, j, q / 2.0))
            }
        };
        for &Term { weight: w, i, j } in self.terms {
            // The term as `pair x_i x_j + single (x_i + x_j) + constant`.
            let (pair, single, constant) = match self.domain {
                Domain::Binary => (w, 0.0, 0.0),
                Domain::Spin if i == j => (2.0 * w, 0.0, -w),
                Domain::Spin => (4.0 * w, -2.0 * w, w),
                Domain::Cut if i == j => continue,
                Domain::Cut => (2.0 * w, -w, 0.0),
            };
            offset += constant;
            for (i, j, q) in [(i, j, pair), (i, i, single), (j, j, single)].into_iter().filter(|term| term.2 != 0.0) {
                binary(i, j, q);
                if domain == Domain::Spin {
                    offset += q / if i == j { 2.0 } else { 4.0 };
                }
            }
        }
        offset
    }

    /// The energy of `model`, which these terms compiled to, that stands for a `target` of theirs.
    pub fn target(&self, model: &Model<'_>, target: f64) -> Energy {
        let inexact = |term: &&Term| libm::modf(libm::scalbn(term.weight, model.scale())).0 != 0.0;
        let slack = self.terms.iter().filter(inexact).count() as f64 / 2.0;
        libm::floor(libm::scalbn(target - self.offset, model.scale()) + slack) as Energy
    }

    /// The model in whole numbers, without the offset. Weights are [scaled](Model::scale) by a power
    /// of two unless they are whole and small enough.
    ///
    /// # Errors
    /// The workspace is short, or the weights span so wide a range that more than one in 64 would
    /// round to zero.
    pub fn compile<'w>(&self, workspace: &'w mut [u64]) -> Result<Model<'w>, Error> {
        let (variables, entries) = (self.variables, 2 * self.terms.len());
        let mut workspace = Workspace::new(workspace, Self::words(variables, self.terms.len()))?;
        let mut rows = Rows {
            starts: workspace.take(variables + 1),
            neighbours: workspace.take(entries),
            sums: workspace.take(entries),
        };
        let scratch = workspace.take::<u32>(entries);
        rows.fill(self.terms, scratch, [workspace.take(variables + 1), workspace.take(variables + 1)]);
        let real_fields = workspace.take::<f64>(variables);
        let fields = workspace.take::<i32>(if self.domain == Domain::Cut { 0 } else { variables });
        for term in self.terms.iter().filter(|term| term.i == term.j && self.domain != Domain::Cut) {
            real_fields.update(term.i, |field| add(field, term.weight));
        }

        let row = |i: usize| rows.sums.part(rows.starts.at(i) as usize, rows.starts.at(i + 1) as usize);
        let reach = |i: usize| row(i).iter().fold(real_fields.at(i).abs(), |sum, weight| sum + weight.abs());
        let reach =
            (0..variables).map(reach).fold(0.0, libm::fmax) * if self.domain == Domain::Spin { 2.0 } else { 1.0 };
        let count = rows.starts.at(variables) as usize;
        let reals = || rows.sums.part(0, count).iter().chain(&*real_fields).filter(|&&real| real != 0.0);
        let whole = reach <= MAX_FIELD as f64 && reals().all(|&real| f64::from(real as i32) == real);
        let scale = if whole { 0 } else { 27 - libm::frexp(reach).1 };
        let round = |&real: &f64| libm::round(libm::scalbn(real, scale)) as i32;
        Error::Precision.unless(64 * reals().filter(|real| round(real) == 0).count() <= reals().count())?;

        let weights = crate::workspace::recast::<u32, i32>(scratch.part_mut(0, count));
        weights.iter_mut().zip(&*rows.sums).for_each(|(weight, real)| *weight = round(real));
        fields.iter_mut().zip(&*real_fields).for_each(|(field, real)| *field = round(real));
        Ok(Model::sparse(self.domain, rows.starts, rows.neighbours.part(0, count), weights, fields)?.with_scale(scale))
    }
}

/// `sum + weight`; zero where all that is left is the rounding error of terms that cancel.
fn add(sum: f64, weight: f64) -> f64 {
    if (sum + weight).abs() < 1e-14 * weight.abs() { 0.0 } else { sum + weight }
}

/// Compressed sparse rows with real weights.
struct Rows<'a> {
    starts: &'a mut [u32],
    neighbours: &'a mut [u32],
    sums: &'a mut [f64],
}

impl Rows<'_> {
    /// Sorts the pairs by two counting passes, so that rows ascend and duplicates meet.
    fn fill(&mut self, terms: &[Term], by_column: &mut [u32], [firsts, ends]: [&mut [u32]; 2]) {
        let pairs = || terms.iter().zip(0u32..).filter(|(term, _)| term.i != term.j);
        for end in pairs().flat_map(|(term, _)| [term.i, term.j]) {
            firsts.update(end, |count| count + 1);
        }
        firsts.iter_mut().fold(0, |first, count| first + core::mem::replace(count, first));
        ends.copy_from(firsts);
        for (column, index) in pairs().flat_map(|(term, index)| [(term.i, index), (term.j, index)]) {
            by_column.put(ends.at(column), index);
            ends.update(column, |end| end + 1);
        }
        ends.copy_from(firsts);
        for column in 0..firsts.len() as u32 - 1 {
            for &index in by_column.part(firsts.at(column) as usize, firsts.at(column + 1) as usize) {
                let term = terms.at(index);
                let row = term.i ^ term.j ^ column;
                if ends.at(row) == firsts.at(row) || self.neighbours.at(ends.at(row) - 1) != column {
                    self.neighbours.put(ends.at(row), column);
                    ends.update(row, |end| end + 1);
                }
                self.sums.update(ends.at(row) - 1, |sum| add(sum, term.weight));
            }
        }
        let mut packed = 0u32;
        for row in 0..firsts.len() - 1 {
            for at in firsts.at(row)..ends.at(row) {
                if self.sums.at(at) != 0.0 {
                    self.neighbours.exchange(packed, at);
                    self.sums.exchange(packed, at);
                    packed += 1;
                }
            }
            self.starts.put(row + 1, packed);
        }
    }
}
