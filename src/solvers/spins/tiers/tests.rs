//! Models on either side of each line that the verdict draws.

extern crate std;

use super::Rounded::*;
use super::*;
use std::vec::Vec;

const STEP: f64 = 0.25;

/// Weights of 2 to 4 million steps that have no common divisor.
const UNRELATED: [f64; 4] = [2_718_281.8, -3_141_592.6, 2_236_067.9, -3_872_983.3];

/// So many rows of each kind. Their weights are in steps, and the last is the field.
fn verdict(domain: Domain, kinds: &[(usize, &[f64])]) -> Rounded {
    let (mut starts, mut couplings, mut fields) = (std::vec![0], Vec::new(), Vec::new());
    for row in kinds.iter().flat_map(|&(count, row)| core::iter::repeat_n(row, count)) {
        couplings.extend(row.iter().map(|weight| weight * STEP));
        fields.extend(couplings.pop());
        starts.push(couplings.len() as u32);
    }
    Weights { starts: &starts, couplings: &couplings, fields: &fields, domain, step: STEP }
        .rounded(Bookmark::NONE)
        .unwrap()
}

/// A large model of 320 rows, the first `count` of which are `row`.
fn among_unrelated(count: usize, row: &[f64]) -> Rounded {
    verdict(Domain::Spin, &[(count, row), (320 - count, &UNRELATED)])
}

fn with_coupling(weight: f64) -> [f64; 4] {
    [UNRELATED[0], UNRELATED[1], weight, UNRELATED[2]]
}

#[test]
fn a_large_model_may_lose_one_weight_in_64() {
    assert_eq!([20, 21].map(|count| among_unrelated(count, &with_coupling(1.9))), [Harmless, LosesCosts]);
    assert_eq!([20, 21].map(|count| among_unrelated(count, &with_coupling(DUST / 2.0))), [Harmless, LosesDust]);
    assert_eq!([1e-5, 1e-6].map(|weight| among_unrelated(40, &with_coupling(weight))), [LosesCosts, LosesDust]);
    let verdicts = [0.0, DUST, ERASED].map(|weight| among_unrelated(40, &with_coupling(weight)));
    assert_eq!(verdicts, [Harmless, LosesCosts, Harmless]);
}

#[test]
fn a_large_model_may_lose_one_field_in_16() {
    let row = |field| [UNRELATED[0], UNRELATED[1], UNRELATED[2], UNRELATED[3], 3_316_624.7, field];
    let verdict = |count, field| verdict(Domain::Spin, &[(count, &row(field)), (320 - count, &row(2_645_751.3))]);
    assert_eq!([verdict(20, 1.0), verdict(21, 1.0)], [Harmless, LosesCosts]);
    assert_eq!([verdict(30, DUST / 2.0), verdict(31, DUST / 2.0)], [Harmless, LosesDust]);
}

#[test]
fn a_small_model_may_lose_none() {
    for weight in [1.0, DUST / 2.0] {
        let verdict = |rows| verdict(Domain::Spin, &[(1, &with_coupling(weight)), (rows, &UNRELATED)]);
        assert_eq!([verdict(255), verdict(256)], [LosesCosts, Harmless]);
    }
    assert_eq!(verdict(Domain::Spin, &[(9, &UNRELATED)]), Harmless);
}

#[test]
fn none_may_be_lost_if_the_large_weights_only_forbid() {
    for (domain, sign) in [(Domain::Binary, 1.0), (Domain::Cut, -1.0)] {
        let forbidding = UNRELATED.map(|weight| sign * weight.abs());
        let verdict = |paying: f64| {
            verdict(domain, &[(320, &forbidding), (1, &[forbidding[0], -sign * paying, 1.0, forbidding[1]])])
        };
        assert_eq!([verdict(BLURRED), verdict(BLURRED + 1.0)], [LosesCosts, Harmless]);
    }
}

#[test]
fn a_variable_with_only_small_weights_is_a_tier_of_its_own() {
    let last = |weight| verdict(Domain::Spin, &[(320, &UNRELATED), (1, &[weight, 0.0])]);
    assert_eq!([DUST / 2.0, DUST, 1.9, ERASED].map(last), [Harmless, LosesCosts, LosesCosts, Harmless]);

    // Four rows are too few beside the 64 that are searched, and five enough.
    assert_eq!([4, 5].map(|count| among_unrelated(count, &[255.0, 0.0])), [Harmless, LosesCosts]);
    assert_eq!(among_unrelated(5, &[BLURRED, 0.0]), Harmless);
    assert_eq!(verdict(Domain::Spin, &[(1, &[255.0, 0.0]), (99, &UNRELATED)]), LosesCosts);
}

#[test]
fn costs_in_the_last_digits_of_penalties_are_found() {
    // Multiples of 2²² steps, but for a cost in the field.
    let row =
        |cost: f64| [6.0, -10.0, 15.0, -1.0].map(|times| times * 4_194_304.0 + if times == -1.0 { cost } else { 0.0 });
    let verdicts = |count| [0.0, 4.0, 5.0, 4096.0, 5000.0].map(|cost| among_unrelated(count, &row(cost)));
    assert_eq!(verdicts(1), [Harmless, LosesCosts, Harmless, Harmless, Harmless]);
    assert_eq!(verdicts(5), [Harmless, LosesCosts, LosesCosts, LosesCosts, Harmless]);
    assert_eq!(verdict(Domain::Spin, &[(300, &UNRELATED), (1, &row(4.0))]), Harmless);
    assert_eq!(verdict(Domain::Spin, &[(63, &UNRELATED), (1, &row(4.0)), (300, &UNRELATED)]), LosesCosts);
    assert_eq!(among_unrelated(1, &[4_194_304.0, 1.0, 0.0]), LosesCosts);
}

#[test]
fn the_errors_of_arithmetic_are_not_taken_for_costs() {
    let penalty = 1e7f64 / 3.0;
    let row = |cost: f64| [penalty * 7.0, penalty * 0.3 * 10.0, (penalty * 11.0).next_up(), penalty + cost];
    assert_eq!([0.0, 1e-4].map(|cost| among_unrelated(9, &row(cost))), [Harmless, LosesCosts]);
    // Integers have no such errors.
    assert_eq!(among_unrelated(1, &[2f64.powi(53), 2f64.powi(53) + 4.0]), LosesCosts);
}
