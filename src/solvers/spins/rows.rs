//! Sorting a list of terms into compressed sparse rows.

use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::sort::sort;
use crate::sum::two_sum;
use crate::workspace::{Cells, Plain, view};
use core::ops::Range;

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
#[derive(Clone, Copy, Default)]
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
    /// Puts each pair in both its rows, which ascend, and each term on one variable in `diagonal`, unless that is empty. Repeated
    /// ones add up. `ends` and `places` are zeroed scratch, with one place for each row and one more.
    #[inline(never)]
    pub fn fill(
        &mut self,
        terms: &[Term],
        diagonal: &mut [f64],
        [ends, places]: [&mut [u32]; 2],
        bookmark: Bookmark<'_>,
    ) -> Result<Loss, Error> {
        let pairs = |part: Range<usize>| terms.part(part.start, part.end).iter().filter(|term| term.i != term.j);
        bookmark.parts(terms.len(), 50, &mut (), |(), part| {
            for term in pairs(part) {
                ends.update(term.i, |count| count + 1);
                ends.update(term.j, |count| count + 1);
            }
            Ok(())
        })?;
        bookmark.fold(ends.len(), 20, 0, |first, row| {
            let count = ends.at(row);
            ends.put(row, first);
            first + count
        })?;
        bookmark.parts(terms.len(), 150, &mut (), |(), part| {
            for term in pairs(part) {
                for [row, neighbour] in [[term.i, term.j], [term.j, term.i]] {
                    let end = ends.at(row);
                    self.neighbours.put(end, neighbour);
                    self.sums.put(end, term.weight);
                    ends.put(row, end + 1);
                }
            }
            Ok(())
        })?;

        let loss = bookmark.fold(ends.len() - 1, WHOLE, Loss::default(), |mut loss, row| {
            let listed = row.checked_sub(1).map_or(0, |before| ends.at(before))..ends.at(row);
            let end = self.pack(listed, self.starts.at(row), places, &mut loss);
            self.starts.put(row + 1, end);
            loss
        })?;
        bookmark.fold(terms.len(), 500, loss, |mut loss, at| {
            let Term { weight, i, j } = terms.at(at);
            if let Some(sum) = diagonal.get_mut(i as usize).filter(|_| i == j) {
                *sum = loss.add(*sum, weight);
            }
            loss
        })
    }

    /// Moves the entries that are `listed` for a row down to `start`, in order, without repeats or zeros. Returns their end.
    fn pack(&mut self, listed: Range<u32>, start: u32, places: &mut [u32], loss: &mut Loss) -> u32 {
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
