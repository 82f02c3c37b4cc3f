//! Sorting a list of terms into compressed sparse rows.

use crate::sort::sort;
use crate::sum::two_sum;
use crate::workspace::{Cells, Plain, view};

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

/// The terms that lie in these `words`, as a binding holds them.
pub fn terms_in(words: &[u64]) -> &[Term] {
    view(words)
}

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
    /// Puts each pair in both its rows, which ascend. Repeated pairs add up. `ends` and `places` are zeroed scratch, with
    /// one place for each row and one more.
    #[inline(never)]
    pub fn fill(&mut self, terms: &[Term], [ends, places]: [&mut [u32]; 2], loss: &mut Loss) {
        let pairs = || terms.iter().filter(|term| term.i != term.j);
        for term in pairs() {
            ends.update(term.i, |count| count + 1);
            ends.update(term.j, |count| count + 1);
        }
        ends.iter_mut().fold(0, |first, count| first + core::mem::replace(count, first));
        for term in pairs() {
            for [row, neighbour] in [[term.i, term.j], [term.j, term.i]] {
                let end = ends.at(row);
                self.neighbours.put(end, neighbour);
                self.sums.put(end, term.weight);
                ends.put(row, end + 1);
            }
        }

        let mut first = 0;
        for row in 0..ends.len() - 1 {
            let listed = core::mem::replace(&mut first, ends.at(row))..ends.at(row);
            let end = self.pack(listed, self.starts.at(row), places, loss);
            self.starts.put(row + 1, end);
        }
    }

    /// Moves the entries that are `listed` for a row down to `start`, in order, without repeats or zeros. Returns their end.
    fn pack(&mut self, listed: core::ops::Range<u32>, start: u32, places: &mut [u32], loss: &mut Loss) -> u32 {
        let mut end = start;
        for at in listed {
            let (neighbour, weight) = (self.neighbours.at(at), self.sums.at(at));
            // A place may be left over from an earlier row.
            let place = places.at(neighbour);
            if (start..end).contains(&place) && self.neighbours.at(place) == neighbour {
                self.sums.update(place, |sum| loss.add(sum, weight));
            } else {
                self.neighbours.put(end, neighbour);
                self.sums.put(end, weight);
                places.put(neighbour, end);
                end += 1;
            }
        }

        let neighbours = self.neighbours.part_mut(start as usize, end as usize);
        let sums = self.sums.part_mut(start as usize, end as usize);
        let mut count = 0usize;
        for at in 0..sums.len() {
            neighbours.put(count, neighbours.at(at));
            sums.put(count, sums.at(at));
            count += usize::from(sums.at(at) != 0.0);
        }
        if !neighbours.iter().take(count).is_sorted() {
            sort(count, |a, b| {
                let is_reversed = neighbours.at(a) > neighbours.at(b);
                if is_reversed {
                    neighbours.exchange(a, b);
                    sums.exchange(a, b);
                }
                is_reversed
            });
        }
        start + count as u32
    }
}
