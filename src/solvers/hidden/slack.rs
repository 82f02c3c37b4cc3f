//! Slack bits: variables that are in one penalty and nothing else, and can make every sum from zero to their total.
//!
//! The search does without them. Their equation becomes a range, and they get their best values afterwards.

use super::residual::Residual;
use crate::solvers::constrained::Model;
use crate::solvers::spins::{FREE, Start};
use crate::workspace::{Cells, Plain};

/// A bias is rounding if it is at most this share of the penalty's.
const DUST: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Slack {
    coefficient: f64,
    /// The sum of the sizes of its constraint's earlier bits. Its own is at most one more.
    below: f64,
    pub variable: u32,
    constraint: u32,
}

#[allow(unsafe_code)]
// SAFETY: two doubles and two 32-bit integers.
unsafe impl Plain for Slack {}

/// Moves the slack bits from the constraints to `bits`, and returns how many there are. The residual has this many terms.
pub(super) fn extract(residual: &mut Residual<'_>, terms: usize, start: &Start<'_>, bits: &mut [Slack]) -> usize {
    // A bit is used once, and is not clamped.
    let uses = &mut *residual.scratch;
    uses.fill(0.0);
    uses.iter_mut().zip(start.clamps.unwrap_or_default()).for_each(|(uses, &clamp)| *uses = f64::from(clamp != FREE));
    let coupled = residual.terms.part(0, terms).iter().flat_map(|term| [term.i, term.j]);
    coupled
        .chain(residual.members.part(0, residual.end).iter().copied())
        .for_each(|i| uses.update(i, |uses| uses + 1.0));

    let (mut count, mut first, mut kept) = (0usize, 0, 0);
    for (constraint, index) in residual.constraints.part_mut(0, residual.count).iter_mut().zip(0..) {
        let (span, target) = (first..first + constraint.count as usize, constraint.upper);
        first = span.end;
        let mut below = 0.0;
        loop {
            let is_next = |&at: &usize| {
                let (i, size) = (residual.members.at(at), residual.coefficients.at(at).abs());
                let dust = DUST * constraint.weight * size * (size + target.abs());
                uses.at(i) == 1.0 && size <= below + 1.0 && residual.biases.at(i).abs() <= dust
            };
            let Some(at) = span.clone().find(is_next) else { break };
            let (variable, coefficient) = (residual.members.at(at), residual.coefficients.at(at));
            bits.put(count, Slack { coefficient, below, variable, constraint: index });
            count += 1;
            below += coefficient.abs();
            uses.put(variable, 0.0);
            residual.biases.put(variable, 0.0);
            *if coefficient > 0.0 { &mut constraint.lower } else { &mut constraint.upper } -= coefficient;
        }

        let before = kept;
        for at in span {
            let (member, coefficient) = (residual.members.at(at), residual.coefficients.at(at));
            residual.members.put(kept, member);
            residual.coefficients.put(kept, coefficient);
            kept += usize::from(uses.at(member) != 0.0);
        }
        constraint.count = (kept - before) as u32;
    }
    residual.end = kept;
    count
}

/// Gives the slack bits the values that bring each sum nearest to its target.
pub(super) fn fill(model: &Model<'_>, bits: &[Slack], values: &mut [u8]) {
    let mut bits = bits;
    for (stated, index) in model.stated().zip(0..) {
        let count = bits.iter().take_while(|bit| bit.constraint == index).count();
        let sum: f64 = stated.terms().map(|(i, coefficient)| coefficient * f64::from(values.at(i))).sum();

        // A bit is taken if the ones below it could not make up what is missing.
        let mut missing = stated.constraint.upper - sum;
        for bit in bits.split_off(..count).unwrap_or_default().iter().rev() {
            let is_taken = missing > bit.below;
            missing -= if is_taken { bit.coefficient.abs() } else { 0.0 };
            values.put(bit.variable, u8::from(is_taken == (bit.coefficient > 0.0)));
        }
    }
}
