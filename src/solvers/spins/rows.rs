//! Sorting a list of terms into compressed sparse rows.

use crate::sum::two_sum;
use crate::workspace::{Cells, Plain};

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

#[allow(unsafe_code)]
// SAFETY: a double and two 32-bit integers.
unsafe impl Plain for Term {}

/// What rounding has taken from sums of repeated terms.
#[derive(Default)]
pub(crate) struct Loss {
    pub total: f64,
    /// Some term was so much smaller than its partner that fewer than 8 of its bits are left.
    pub swallowed: bool,
}

impl Loss {
    #[inline]
    pub fn add(&mut self, sum: f64, weight: f64) -> f64 {
        let (total, lost) = two_sum(sum, weight);
        if lost != 0.0 {
            self.total += lost.abs();
            self.swallowed |= 256.0 * lost.abs() > libm::fmin(sum.abs(), weight.abs());
        }
        total
    }
}

/// Compressed sparse rows with real weights.
pub(crate) struct Pairs<'a> {
    pub starts: &'a mut [u32],
    pub neighbours: &'a mut [u32],
    pub sums: &'a mut [f64],
}

impl Pairs<'_> {
    /// Sorts the pairs by two counting passes, so that rows ascend and repeated pairs meet. The other
    /// arrays are scratch: one place for each end of a pair, and two for each row and one more.
    #[inline(never)]
    pub fn fill(&mut self, terms: &[Term], by_column: &mut [u32], [firsts, ends]: [&mut [u32]; 2], loss: &mut Loss) {
        let pairs = || terms.iter().zip(0u32..).filter(|(term, _)| term.i != term.j);
        for (term, _) in pairs() {
            firsts.update(term.i, |count| count + 1);
            firsts.update(term.j, |count| count + 1);
        }
        firsts.iter_mut().fold(0, |first, count| first + core::mem::replace(count, first));

        // First by column, as places in `terms`.
        ends.copy_from(firsts);
        for (term, index) in pairs() {
            for column in [term.i, term.j] {
                by_column.put(ends.at(column), index);
                ends.update(column, |end| end + 1);
            }
        }

        // Then by row, one column after another.
        ends.copy_from(firsts);
        for column in 0..firsts.len() as u32 - 1 {
            for &index in by_column.part(firsts.at(column) as usize, firsts.at(column + 1) as usize) {
                let term = terms.at(index);
                let row = term.i ^ term.j ^ column;
                let end = ends.at(row);
                if end != firsts.at(row) && self.neighbours.at(end - 1) == column {
                    self.sums.update(end - 1, |sum| loss.add(sum, term.weight));
                } else {
                    self.neighbours.put(end, column);
                    self.sums.put(end, term.weight);
                    ends.put(row, end + 1);
                }
            }
        }

        // Close the gaps that repeated pairs and zeros leave.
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
