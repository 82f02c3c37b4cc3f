//! A glance at a few variables, which spares most models the search for penalties.
//!
//! A square `(Σ a x - b)²` couples all its variables, so that the three weights of any triangle have a positive
//! product. Random couplings have no such triangles, or as many of the other kind. Conflicts, as in an independent set,
//! have them, but lack the negative bias that each group gives its members.

use crate::solvers::spins::{Binary, Model};

/// Smaller models are solved at once as they are.
const FEWEST_VARIABLES: usize = 16;
/// How many variables are looked at, and how many of those must look constrained. Fewer would let more models pass by
/// chance.
const SAMPLES: usize = 24;
const QUORUM: usize = 6;
/// The most triangles that are looked for at one variable.
const MOST_LOOKUPS: u32 = 256;
/// A coupling counts as strong beside one that is up to this many times as heavy.
const STRONG: f64 = 3.0;

pub(super) fn may_have_penalties(model: &Model<'_>) -> bool {
    let (binary, variables) = (Binary::of(model), model.variables());
    // A stride that is prime to most sizes, so that the samples are not all in one place of a table.
    let sample = |index: usize| (index * variables / SAMPLES + index * index % 7) % variables;
    let mut samples = (0..SAMPLES).filter(|&index| looks_constrained(&binary, sample(index), variables));
    variables >= FEWEST_VARIABLES && samples.nth(QUORUM - 1).is_some()
}

fn looks_constrained(binary: &Binary<'_, '_>, i: usize, variables: usize) -> bool {
    let (mut j, mut heaviest, mut total, mut degree) = (i, 0.0f64, 0.0, 0);
    binary.for_each_coupling(i, |other, weight| {
        if weight.abs() > heaviest.abs() {
            (j, heaviest) = (other, weight);
        }
        total += weight;
        degree += 1;
    });
    // Without fields, the only constraint is a balance, which has most of the variables.
    let bias = binary.bias(i);
    if bias == -total / 2.0 && 2 * degree < variables {
        return false;
    }

    let (mut strong, mut agreeing, mut opposed, mut has_negative) = (0, 0, 0, heaviest < 0.0);
    binary.for_each_coupling(i, |k, weight| {
        if k == j || STRONG * weight.abs() < heaviest.abs() || strong == MOST_LOOKUPS || opposed > 1 {
            return;
        }
        strong += 1;
        has_negative |= weight < 0.0;
        let closing = binary.coupling(j, k);
        if STRONG * closing.abs() >= heaviest.abs() {
            *if ((closing < 0.0) == (weight < 0.0)) == (heaviest > 0.0) { &mut agreeing } else { &mut opposed } += 1;
        }
    });

    // Each group takes half of its coupling off the bias. This allows for the objective, and for miscounting them.
    // Where signs are mixed the bias says nothing, so most strong couplings must be in the one penalty.
    let groups = f64::from(strong + 1) / f64::from(agreeing + 1);
    agreeing > 8 * opposed && if has_negative { groups <= 2.0 } else { -bias >= 0.2 * heaviest * groups }
}
