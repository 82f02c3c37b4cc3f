//! Whether costs that are given in one direction hold in both.

use super::layout::Layout;
use crate::diagnostic::{Notes, Remedy, Result};
use crate::evidence::{Case, HINT, PROOF, SIGN, decide};

/// How a table marks the legs that it lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gaps {
    /// By a blank or a word such as NA, which may only mean that the cost is not repeated.
    Blank,
    /// By infinity.
    Stated,
}

const MIRRORED: &str = "the same both ways";
pub(super) const AS_GIVEN: &str = "from row to column";

/// Each pair of cities once, as the places of its two legs: above the diagonal, and below it.
fn pairs(cities: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..cities).flat_map(move |a| (a + 1..cities).map(move |b| [a * cities + b, b * cities + a]))
}

fn fill(costs: &mut [f64], cities: usize, gap: f64) {
    for [above, below] in pairs(cities) {
        if costs[above] == gap {
            costs[above] = costs[below];
        } else if costs[below] == gap {
            costs[below] = costs[above];
        }
    }
}

fn cases() -> [Case<bool>; 2] {
    [
        Case::new(true, "costs that hold both ways", Remedy::Symmetric(true)),
        Case::new(false, "one-way costs", Remedy::Symmetric(false)),
    ]
}

/// Mirrors a square table that has only one triangle. It returns how the table was read, in words.
pub(super) fn settle_table(
    costs: &mut [f64],
    cities: usize,
    gaps: Gaps,
    layout: &Layout,
    notes: &mut Notes,
) -> Result<&'static str> {
    let is_all = |side: usize, gap: f64| pairs(cities).all(|pair| costs[pair[side]] == gap);
    let gap = [0.0, f64::INFINITY].into_iter().find(|&gap| is_all(0, gap) != is_all(1, gap));
    let is_mirrored = match (layout.symmetric, gap) {
        (Some(said), _) => said,
        (None, Some(gap)) if cities > 2 => {
            let [both, one_way] = cases();
            let both = both
                .clue(gap == 0.0, if cities > 3 && !layout.matrix { PROOF } else { SIGN }, "one triangle is all zeros")
                .clue(gap != 0.0 && gaps == Gaps::Blank, PROOF, "one triangle is blank");
            decide(one_way.usual(), both, notes)?
        }
        _ => false,
    };
    if is_mirrored {
        fill(costs, cities, gap.unwrap_or(f64::INFINITY));
    }
    Ok(if is_mirrored { MIRRORED } else { AS_GIVEN })
}

/// Mirrors the costs from a list of legs, if no tour could be made without. It returns how they were read, in words.
pub(super) fn settle_legs(
    costs: &mut [f64],
    cities: usize,
    layout: &Layout,
    notes: &mut Notes,
) -> Result<&'static str> {
    let is_mirrored = match layout.symmetric {
        Some(said) => said,
        None if pairs(cities).any(|pair| pair.iter().all(|&leg| costs[leg].is_finite())) => false,
        None => {
            let is_dead_end = |city: usize| {
                let others = || (0..cities).filter(move |&other| other != city);
                others().all(|to| costs[city * cities + to].is_infinite())
                    || others().all(|from| costs[from * cities + city].is_infinite())
            };
            let is_complete = pairs(cities).all(|pair| pair.iter().any(|&leg| costs[leg].is_finite()));
            let [both, one_way] = cases();
            let both = both
                .clue(true, HINT, "no pair is listed twice")
                .clue(is_complete && cities > 3, SIGN, "every pair is listed once")
                .clue((0..cities).any(is_dead_end), PROOF, "one way, there would be no tour");
            decide(one_way.usual(), both, notes)?
        }
    };
    if is_mirrored {
        fill(costs, cities, f64::INFINITY);
    }
    Ok(if is_mirrored { MIRRORED } else { "each in its own direction" })
}
