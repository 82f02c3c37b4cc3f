//! Making a model of the caller's arrays, which are checked.

use super::{BIPARTITE, Domain, MAX_FIELD, Model};
use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::solvers::spins::{MAX_TERMS, MAX_VARIABLES};
use crate::workspace::Cells;

/// Checks one variable's weights. The count is for [`check_sparse_row`].
type RowCheck = fn(&Model<'_>, usize, &mut i32) -> Result<(), Error>;

#[doc(hidden)]
impl<'a> Model<'a> {
    /// As [`Model::sparse`].
    #[inline(always)]
    pub fn sparse_in_parts(
        domain: Domain,
        [starts, neighbours]: [&'a [u32]; 2],
        weights: &'a [i32],
        fields: &'a [i32],
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        let mut last = 0;
        for &start in starts {
            Error::Length.unless(core::mem::replace(&mut last, start) <= start)?;
        }
        let is_whole = starts.first() == Some(&0) && last as usize == weights.len();
        Error::Length.unless(is_whole && neighbours.len() == weights.len())?;
        let model = Self { starts, neighbours, ..Self::unchecked(domain, starts.len() - 1, weights, fields) };
        model.check(check_sparse_row, bookmark).map(|()| model)
    }

    /// As [`Model::dense`].
    pub fn dense_in_parts(
        domain: Domain,
        variables: usize,
        weights: &'a [i32],
        fields: &'a [i32],
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        Error::Length.unless(variables >> 16 == 0 && variables * variables == weights.len())?;
        let model = Self::unchecked(domain, variables, weights, fields);
        model.check(check_dense_row, bookmark).map(|()| model)
    }

    /// As [`Model::restricted`].
    pub fn restricted_in_parts(
        domain: Domain,
        [variables, visible]: [usize; 2],
        weights: &'a [i32],
        fields: &'a [i32],
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        let fits = variables >> 16 == 0 && (1..=variables).contains(&visible);
        Error::Length.unless(fits && visible * (variables - visible) == weights.len())?;
        let model = Self { divide: visible, traits: BIPARTITE, ..Self::unchecked(domain, variables, weights, fields) };
        model.check(|_, _, _| Ok(()), bookmark).map(|()| model)
    }

    /// Checks the sizes of the arrays and of the weights, and then each row.
    #[inline(always)]
    fn check(&self, check_row: RowCheck, bookmark: Bookmark<'_>) -> Result<(), Error> {
        let Self { variables, weights, fields, domain, .. } = *self;
        Error::TooLarge.unless(variables <= MAX_VARIABLES && weights.len() <= 2 * MAX_TERMS)?;
        Error::Length.unless(fields.is_empty() || fields.len() == variables && domain != Domain::Cut)?;
        let mut unanswered = 0;
        bookmark.parts(variables, WHOLE, &mut unanswered, |unanswered, mut part| {
            part.try_for_each(|i| {
                Error::Range.unless(is_in_range(self, i)).and_then(|()| check_row(self, i, unanswered))
            })
        })?;
        Error::Asymmetric.unless(unanswered == 0)
    }
}

/// Whether the local field of `i` stays within [`MAX_FIELD`].
#[cfg_attr(target_os = "none", inline(never))]
fn is_in_range(model: &Model<'_>, i: usize) -> bool {
    const MOST: u32 = MAX_FIELD as u32;
    let ((sum, width), shift) = (model.sums(i), model.shift());
    let positive = (width as i32).wrapping_add(sum) >> 1;
    let highest = model.bias_of(i, sum).wrapping_add(positive << shift);
    // If the width and the field fit, nothing has wrapped.
    let headroom = (MOST as i32).wrapping_sub(highest) as u32;
    width <= (2 * MOST) >> shift && model.field(i).unsigned_abs() <= MOST && headroom <= 2 * MOST - (width << shift)
}

/// A sparse row must ascend, and each coupling must be in the other variable's row too. It is looked up there if that is an earlier
/// one. Those to later rows need only be as many as come back from there.
#[inline(never)]
fn check_sparse_row(model: &Model<'_>, i: usize, unanswered: &mut i32) -> Result<(), Error> {
    let (mut at, mut next) = (model.starts.at(i) as usize, 0);
    for &j in model.neighbours.part(at, model.starts.at(i + 1) as usize) {
        let j = j as usize;
        Error::Index.unless(next <= j && j < model.variables && j != i)?;
        if i < j {
            *unanswered += 1;
        } else if model.sparse_weight(j, i) == model.weights.get(at) {
            *unanswered -= 1;
        } else {
            // So low that it never comes back to zero. A row out of order may be to blame, which is found in its turn.
            *unanswered = i32::MIN / 2;
        }
        (next, at) = (j + 1, at + 1);
    }
    Ok(())
}

fn check_dense_row(model: &Model<'_>, i: usize, _: &mut i32) -> Result<(), Error> {
    let at = |i, j| model.weights.at(i * model.variables + j);
    Error::Index.unless(at(i, i) == 0)?;
    Error::Asymmetric.unless((0..i).all(|j| at(i, j) == at(j, i)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bookmark::in_parts;
    use crate::random::{below, seeded};

    #[test]
    fn a_check_in_parts_refuses_just_the_rows_that_are_not_a_symmetric_table() {
        const SIZE: usize = 6;
        let (mut rng, mut refused) = (seeded(0), 0);
        for round in 0..2000 {
            let mut table = [[0; SIZE]; SIZE];
            for change in 0..8 + round % 3 {
                let [i, j, weight] = [SIZE as u32, SIZE as u32, 3].map(|bound| below(&mut rng, bound) as usize);
                if change >= 8 {
                    table[i][j] = weight as i32;
                } else if i != j {
                    (table[i][j], table[j][i]) = (weight as i32, weight as i32);
                }
            }
            let (mut starts, mut neighbours, mut weights) = ([0; SIZE + 1], [0; SIZE * SIZE], [0; SIZE * SIZE]);
            let mut end = 0;
            for (i, row) in table.iter().enumerate() {
                for (j, &weight) in (0..).zip(row).filter(|(_, weight)| **weight != 0) {
                    (neighbours[end], weights[end], end) = (j, weight, end + 1);
                }
                starts[i + 1] = end as u32;
            }

            let is_valid = (0..SIZE).all(|i| table[i][i] == 0 && (0..i).all(|j| table[i][j] == table[j][i]));
            refused += u32::from(!is_valid);
            let (rows, weights) = ([&starts[..], &neighbours[..end]], &weights[..end]);
            let sparse =
                in_parts(|bookmark| Model::sparse_in_parts(Domain::Spin, rows, weights, &[], bookmark).map(drop));
            let cells = table.as_flattened();
            let dense = in_parts(|bookmark| Model::dense_in_parts(Domain::Spin, SIZE, cells, &[], bookmark).map(drop));
            assert_eq!([sparse.0.is_ok(), dense.0.is_ok()], [is_valid; 2]);
            assert_eq!(Model::sparse(Domain::Spin, rows[0], rows[1], weights, &[]).map(drop), sparse.0);
        }
        assert!((500..1500).contains(&refused));
    }
}
