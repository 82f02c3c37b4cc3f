//! Making a model of the caller's arrays, which are checked: all at once, or for firmware a few variables at a time.

use super::{BIPARTITE, Domain, MAX_FIELD, Model};
use crate::Error;
use crate::solvers::spins::{MAX_TERMS, MAX_VARIABLES};
use crate::workspace::Cells;
use core::ops::Range;

/// The variables whose weights a constructor checks. If that is not all, the caller answers for the others.
pub struct Checking(pub Range<usize>);

impl Checking {
    pub(super) const ALL: Self = Self(0..usize::MAX);

    /// As [`Model::sparse`].
    #[inline(always)]
    pub fn sparse<'a>(
        self,
        domain: Domain,
        [starts, neighbours]: [&'a [u32]; 2],
        weights: &'a [i32],
        fields: &'a [i32],
    ) -> Result<Model<'a>, Error> {
        let mut last = 0;
        for &start in starts {
            Error::Length.unless(core::mem::replace(&mut last, start) <= start)?;
        }
        let is_whole = starts.first() == Some(&0) && last as usize == weights.len();
        Error::Length.unless(is_whole && neighbours.len() == weights.len())?;
        let model = Model { starts, neighbours, ..Model::unchecked(domain, starts.len() - 1, weights, fields) };
        self.sizes(&model).and_then(|span| check_rows(&model, span)).map(|()| model)
    }

    /// As [`Model::dense`].
    pub fn dense<'a>(
        self,
        domain: Domain,
        variables: usize,
        weights: &'a [i32],
        fields: &'a [i32],
    ) -> Result<Model<'a>, Error> {
        Error::Length.unless(variables >> 16 == 0 && variables * variables == weights.len())?;
        let (model, at) = (Model::unchecked(domain, variables, weights, fields), |i, j| weights.at(i * variables + j));
        let mut span = self.sizes(&model)?;
        Error::Index.unless(span.clone().all(|i| at(i, i) == 0))?;
        Error::Asymmetric.unless(span.all(|i| (0..i).all(|j| at(i, j) == at(j, i)))).map(|()| model)
    }

    /// As [`Model::restricted`].
    pub fn restricted<'a>(
        self,
        domain: Domain,
        variables: usize,
        visible: usize,
        weights: &'a [i32],
        fields: &'a [i32],
    ) -> Result<Model<'a>, Error> {
        let fits = variables >> 16 == 0 && (1..=variables).contains(&visible);
        Error::Length.unless(fits && visible * (variables - visible) == weights.len())?;
        let model =
            Model { divide: visible, traits: BIPARTITE, ..Model::unchecked(domain, variables, weights, fields) };
        self.sizes(&model).map(|_| model)
    }

    /// Checks the sizes of the arrays and of the weights, and gives those of its variables that the model has.
    #[inline(always)]
    fn sizes(self, model: &Model<'_>) -> Result<Range<usize>, Error> {
        let Model { variables, weights, fields, domain, .. } = *model;
        Error::TooLarge.unless(variables <= MAX_VARIABLES && weights.len() <= 2 * MAX_TERMS)?;
        Error::Length.unless(fields.is_empty() || fields.len() == variables && domain != Domain::Cut)?;
        let span = self.0.start..self.0.end.min(variables);
        Error::Range.unless(span.clone().all(|i| is_in_range(model, i))).map(|()| span)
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

/// Sparse rows must ascend, and each coupling must be in the other variable's row too. It is looked up there, unless that is a
/// later one of the `span`: those need only be as many as come back from there.
#[inline(never)]
fn check_rows(model: &Model<'_>, span: Range<usize>) -> Result<(), Error> {
    let (mut at, mut unanswered) = (model.starts.get(span.start).map_or(0, |&start| start as usize), 0);
    for i in span.clone() {
        let mut next = 0;
        for &j in model.neighbours.part(at, model.starts.at(i + 1) as usize) {
            let j = j as usize;
            Error::Index.unless(next <= j && j < model.variables && j != i)?;
            if i < j && j < span.end {
                unanswered += 1;
            } else if model.sparse_weight(j, i) != model.weights.get(at) {
                // So low that it never comes back to zero. A row out of order may be to blame, which is found in its turn.
                unanswered = i32::MIN / 2;
            } else if span.contains(&j) {
                unanswered -= 1;
            }
            (next, at) = (j + 1, at + 1);
        }
    }
    Error::Asymmetric.unless(unanswered == 0)
}

#[cfg(test)]
mod tests {
    use super::*;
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
            for length in 1..=SIZE {
                let parts = || (0..SIZE).step_by(length).map(|first| Checking(first..first + length));
                let (rows, weights) = ([&starts[..], &neighbours[..end]], &weights[..end]);
                assert_eq!(parts().all(|part| part.sparse(Domain::Spin, rows, weights, &[]).is_ok()), is_valid);
                assert_eq!(
                    parts().all(|part| part.dense(Domain::Spin, SIZE, table.as_flattened(), &[]).is_ok()),
                    is_valid
                );
            }
        }
        assert!((500..1500).contains(&refused));
    }
}
