//! Finding one-hot groups and fixed counts: cliques of equal, positive couplings whose members have negative biases.
//!
//! In `λ (Σ x - b)²` each coupling is `2 λ`, and each bias `λ (1 - 2 b)`. Groups may overlap, as the rows and columns of
//! a permutation do, so all are first taken out as one-hot. The bias that is then left tells their counts.

use super::residual::{Residual, Square, is_near, median};
use crate::octaves::nearest;
use crate::workspace::Cells;

/// The objective may take this share off the couplings of a group, measured from the heaviest.
const SPREAD: f64 = 0.12;
/// A group is at least this share as heavy as its members' other penalties. What is lighter is the objective.
const LIGHTEST: f64 = 0.125;
/// Looking stops after this many cliques in a row that lead nowhere.
const PATIENCE: u32 = 256;

/// The two arrays are zeros, one for each variable. They come to hold the sum of the weights of its groups, and the
/// largest weight of any of its penalties.
pub(super) fn take_groups(residual: &mut Residual<'_>, [strengths, largest]: [&mut [f64]; 2]) {
    let (first, first_member) = (residual.count, residual.end);
    let mut members = residual.members.iter();
    for constraint in residual.constraints.part(0, first) {
        members
            .by_ref()
            .take(constraint.count as usize)
            .for_each(|&i| largest.update(i, |most| most.max(constraint.weight)));
    }

    let mut failures = 0;
    for pivot in 0..residual.variables() {
        while let Some(coupling) = group_coupling(residual, pivot, largest.at(pivot)).filter(|_| failures < PATIENCE) {
            let before = residual.end;
            let Some(weight) = take_clique(residual, pivot, coupling) else {
                failures += 1;
                break;
            };
            failures = 0;
            for &i in residual.members.part(before, residual.end) {
                strengths.update(i, |sum| sum + weight);
                largest.update(i, |most| most.max(weight));
            }
        }
    }
    settle_counts(residual, (first, first_member), strengths);
}

/// The coupling within the next group of `pivot`, whose heaviest penalty so far has this `weight`.
fn group_coupling(residual: &Residual<'_>, pivot: usize, weight: f64) -> Option<f64> {
    let heaviest = residual.row(pivot).fold(0.0, |most, (_, weight)| if weight > most { weight } else { most });
    if heaviest <= LIGHTEST * 2.0 * weight {
        return None;
    }
    // A pair that is in two groups, as in a sudoku, has twice the coupling of the rest.
    let count = |coupling: f64| residual.row(pivot).filter(|&(_, weight)| is_near(coupling, weight, 1e-9)).count();
    let is_doubled = count(heaviest / 2.0) > count(heaviest) && residual.biases.at(pivot) <= -0.7 * heaviest;
    let coupling = if is_doubled && weight == 0.0 { heaviest / 2.0 } else { heaviest };
    (residual.biases.at(pivot) <= -coupling / 4.0).then_some(coupling)
}

/// Takes out a clique of `pivot` as a one-hot group, and returns its weight.
fn take_clique(residual: &mut Residual<'_>, pivot: usize, coupling: f64) -> Option<f64> {
    const OPEN: f64 = 2.0;
    let least = (1.0 - SPREAD) * coupling;
    residual.draft_row((pivot, 1.0), |_, _, weight| (weight >= least).then_some(OPEN)).then_some(())?;

    // Each member that is chosen drops the candidates that it is not coupled to. Those in one group alone come first.
    loop {
        let open = || residual.draft().filter(|&(_, mark)| mark == OPEN).map(|(j, _)| j);
        let single = open().find(|&j| is_near(coupling, residual.coupling(pivot, j), SPREAD));
        let Some(chosen) = single.or_else(|| open().next()) else { break };
        residual.revise(|residual, j, mark| match mark {
            _ if j == chosen => 1.0,
            OPEN if residual.coupling(chosen, j) < least => 0.0,
            _ => mark,
        });
    }

    let weight =
        median(residual.survey(|residual, j, _| (j != pivot).then(|| residual.coupling(pivot, j).min(coupling)))) / 2.0;
    let biases = residual.survey(|residual, j, _| residual.biases.get(j).copied());
    // Two variables are a group only if both have the bias of one.
    let is_group = if biases.len() > 2 {
        median(biases) <= -weight / 2.0
    } else {
        biases.iter().all(|&bias| is_near(-weight, bias, SPREAD))
    };
    (is_group && residual.take_out(Square { weight, target: 1.0 })).then_some(weight)
}

/// Raises the count of each group, from this constraint and member on, by what its members' biases call for.
fn settle_counts(residual: &mut Residual<'_>, (first, first_member): (usize, usize), strengths: &mut [f64]) {
    // Each variable's own guess at how many more than one there are.
    strengths.iter_mut().zip(&*residual.biases).for_each(|(strength, bias)| *strength = -bias / (2.0 * *strength));

    let mut end = first_member;
    for constraint in residual.constraints.part_mut(first, residual.count) {
        let members = residual.members.part(end, end + constraint.count as usize);
        end += members.len();
        residual.scratch.iter_mut().zip(members).for_each(|(guess, &i)| *guess = strengths.at(i));
        let more = nearest(median(residual.scratch.part(0, members.len()))).clamp(0, members.len() as i64 - 1) as f64;

        constraint.lower += more;
        constraint.upper += more;
        members.iter().for_each(|&i| residual.biases.update(i, |bias| bias + 2.0 * constraint.weight * more));
    }
}
