//! Finding squared sums whose coefficients differ, such as a capacity.
//!
//! In `λ (Σ a x - b)²` the coupling of `p` and `j` is `2 λ a[p] a[j]`, and the bias of `p` is `λ a[p] (a[p] - 2 b)`.
//! So the row of one member, the *pivot*, is the coefficients times a factor. The row of a second member is a multiple
//! of it, which gives the pivot's own coefficient. A slack bit is in nothing else, so its row is exact.

use super::residual::{Residual, Square, is_near, median};
use crate::octaves::nearest;
use crate::workspace::Cells;

/// Numbers that differ by no more than this share are the same but for rounding.
const EXACT: f64 = 1e-9;
/// The objective may change a coupling by this share of a penalty's.
const ROUGH: f64 = 0.15;
/// And a coefficient by this much.
const OFF_INTEGER: f64 = 0.07;
/// The largest coefficient that is looked for without a slack bit.
const LARGEST: u32 = 1 << 17;
/// How many of a pivot's lightest neighbours are tried as its twin.
const TWINS: usize = 8;

fn round(value: f64) -> f64 {
    nearest(value) as f64
}

fn is_integer(value: f64) -> bool {
    (value - round(value)).abs() <= EXACT * (1.0 + value.abs())
}

/// Takes out each penalty that has slack bits.
pub(super) fn take_with_slack(residual: &mut Residual<'_>) {
    for pivot in 0..residual.variables() {
        if !residual.is_whole(pivot) {
            continue;
        }
        let lightest = residual.row(pivot).fold(f64::INFINITY, |least, (_, weight)| weight.abs().min(least));
        // One slack bit has a coefficient of 1, so the others are multiples of its own.
        if residual.row(pivot).nth(1).is_none() || !residual.row(pivot).all(|(_, weight)| is_integer(weight / lightest))
        {
            continue;
        }
        let Some(own) = own_coefficient(residual, pivot, lightest) else { continue };
        if residual.draft_row((pivot, own), |_, _, weight| Some(round(weight / lightest))) {
            let weight = lightest / (2.0 * own);
            // A member with more couplings than the pivot is in other penalties, which add to its bias.
            let degree = residual.row(pivot).count();
            let target = target(residual, weight, degree);
            residual.take_out(Square { weight, target });
        }
    }
}

/// The coefficient of `pivot`, if its row is exactly that of one penalty in which a coefficient of 1 couples by `unit`.
fn own_coefficient(residual: &Residual<'_>, pivot: usize, unit: f64) -> Option<f64> {
    let row = residual.row(pivot);
    let heaviest = row.clone().max_by(|a, b| a.1.abs().total_cmp(&b.1))?;
    let lightest = row.clone().filter(|&(_, weight)| is_near(unit, weight.abs(), EXACT)).take(TWINS);
    let by_twin = |(twin, weight): (usize, f64)| twin_ratio(residual, pivot, twin).map(|ratio| weight / unit / ratio);
    if let Some(own) = lightest.chain([heaviest]).filter_map(by_twin).find(|&own| own > 0.5 && is_integer(own)) {
        return Some(round(own));
    }

    // A lone slack bit has no twin. Its neighbours all have coefficients of one size, and are coupled to each other.
    let is_coupled = |(i, a): (usize, f64)| {
        let agrees =
            |&(j, b): &(usize, f64)| i == j || residual.coupling(i, j) * a * b >= (1.0 - ROUGH) * unit * unit * unit;
        row.clone().all(|other| agrees(&other))
    };
    let is_lone = is_near(unit, heaviest.1.abs(), EXACT) && is_integer(0.5 - residual.biases.get(pivot)? / unit);
    (is_lone && row.clone().take(1).chain([heaviest]).all(is_coupled)).then_some(1.0)
}

/// How many times the row of `twin` is that of `pivot`, apart from their own coupling.
fn twin_ratio(residual: &Residual<'_>, pivot: usize, twin: usize) -> Option<f64> {
    let mut theirs = residual.row(twin).filter(|&(j, _)| j != pivot);
    let mut ratio = None;
    for (j, weight) in residual.row(pivot).filter(|&(j, _)| j != twin) {
        let (_, other) = theirs.next().filter(|&(k, _)| k == j)?;
        if !is_near(*ratio.get_or_insert(other / weight), other / weight, EXACT) {
            return None;
        }
    }
    ratio.filter(|_| theirs.next().is_none())
}

/// The `b` of the draft, from its members of at most this `degree`. Slack bits give it exactly, and other members roughly.
fn target(residual: &mut Residual<'_>, weight: f64, degree: usize) -> f64 {
    let guesses = residual.survey(|residual, i, a| {
        residual.row(i).nth(degree).is_none().then(|| (a - residual.biases.at(i) / (weight * a)) / 2.0)
    });
    let middle = median(guesses);
    let votes = |guess: f64| guesses.iter().filter(|&&other| is_integer(other) && round(other) == guess).count();
    let exact = guesses.iter().copied().filter(|&guess| is_integer(guess)).map(round);
    // Among equal votes, the nearest to the middle.
    let winner = exact.max_by_key(|&guess| (votes(guess), -nearest((guess - middle).abs())));
    winner.filter(|&guess| votes(guess) > 1 || (guess - middle).abs() < 1.0).unwrap_or(round(middle))
}

/// Takes out equations, from the heaviest coupling down, until one is not found or is a mere count.
pub(super) fn take_equations(residual: &mut Residual<'_>) {
    /// Each takes a pass over all couplings.
    const MOST: usize = 16;
    for _ in 0..MOST {
        if take_equation(residual).is_none() {
            return;
        }
    }
}

fn take_equation(residual: &mut Residual<'_>) -> Option<()> {
    let all = (0..residual.variables()).flat_map(|i| residual.row(i).map(move |(j, weight)| (i, j, weight)));
    let (pivot, second, heaviest) = all.reduce(|a, b| if b.2.abs() > a.2.abs() { b } else { a })?;
    let total: f64 = residual.row(pivot).map(|(_, weight)| weight.abs()).sum();

    // The members are the neighbours at which the two rows have one ratio.
    residual.draft_row((pivot, 0.0), |_, _, weight| Some(weight)).then_some(())?;
    let is_strong = |weight: f64| weight.abs() >= ROUGH * heaviest.abs();
    let ratios = residual.survey(|residual, j, weight| {
        (j != second && is_strong(weight)).then(|| residual.coupling(second, j) / weight)
    });
    let ratio = Some(median(ratios)).filter(|ratio| ratio.is_normal() && ratio * heaviest > 0.0)?;
    residual.revise(|residual, j, weight| match j {
        _ if j == pivot => heaviest / ratio,
        _ if j == second || is_near(ratio * weight, residual.coupling(second, j), ROUGH) => weight,
        _ => 0.0,
    });
    let held: f64 = residual.draft().filter(|&(j, _)| j != pivot).map(|(_, weight)| weight.abs()).sum();
    (residual.draft().len() >= 4 && held >= (1.0 - ROUGH) * total).then_some(())?;
    residual.draft().any(|(_, weight)| !is_near(heaviest, weight, ROUGH)).then_some(())?;

    let fits =
        |&unit: &f64| residual.draft().all(|(_, weight)| (weight / unit - round(weight / unit)).abs() <= OFF_INTEGER);
    let unit = (1..LARGEST).map(|coefficient| heaviest.abs() / f64::from(coefficient)).find(fits)?;
    residual.revise(|_, _, weight| round(weight / unit));

    let own = round(heaviest / ratio / unit);
    let weight =
        median(residual.survey(|residual, j, a| (j != pivot).then(|| residual.coupling(pivot, j) / (2.0 * own * a))));
    let target = target(residual, weight, residual.variables());
    residual.take_out(Square { weight, target }).then_some(())
}
