//! The model as the caller states it.

use crate::workspace::{Cells, Plain};
use crate::{Energy, Error};

/// No sum may reach this size, and a bound from here on is none.
pub(super) const WIDEST_SUM: i32 = 1 << 30;
/// No energy may reach two to this power.
pub(super) const ENERGY_BITS: u32 = 55;

/// Bounds on a sum of variables times coefficients. It has the next `count` of the model's members and coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct IntegerConstraint {
    pub(super) lower: i32,
    pub(super) upper: i32,
    pub(super) weight: u32,
    pub(super) count: u16,
    /// The power of the violation that the weight multiplies; zero if the constraint is hard.
    pub(super) power: u16,
}

#[allow(unsafe_code)]
// SAFETY: integers, with no padding between or after them.
unsafe impl Plain for IntegerConstraint {}

impl IntegerConstraint {
    /// `lower <= sum <= upper`. `i32::MIN` and `i32::MAX` are no bounds.
    pub const fn between(count: u16, lower: i32, upper: i32) -> Self {
        Self { lower, upper, weight: 0, count, power: 0 }
    }

    /// Makes it soft: it may be violated, which adds `weight` times the violation to the energy.
    pub const fn soft(self, weight: u32) -> Self {
        Self { weight, power: 1, ..self }
    }

    /// The same with the square of the violation.
    pub const fn soft_squared(self, weight: u32) -> Self {
        Self { weight, power: 2, ..self }
    }

    /// The most by which a sum of this `size` or less can violate it.
    pub(super) fn worst(&self, size: u32) -> u32 {
        size + self.lower.max(self.upper.saturating_neg()).max(0) as u32
    }

    fn penalty(&self, violation: u32) -> u64 {
        let once = u64::from(self.weight) * u64::from(violation);
        if self.power == 2 { once.saturating_mul(violation.into()) } else { once }
    }
}

/// A linear objective to minimise under linear constraints, in integers. It has at most 65,535 variables, constraints and members.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct IntegerModel<'a> {
    /// How many variables there are.
    pub variables: usize,
    /// The least and the greatest value of each. If it is empty, they are 0 and 1.
    pub bounds: &'a [[i16; 2]],
    /// The weight of each variable in the objective; may be empty.
    pub linear: &'a [i32],
    /// Added to every energy.
    pub offset: i32,
    /// In the order in which they take their members.
    pub constraints: &'a [IntegerConstraint],
    /// The variables of one constraint after another. The search is a little better if the cheapest of each come first.
    pub members: &'a [u16],
    /// One for each member.
    pub coefficients: &'a [i32],
    /// An assignment to start from. The result is never worse.
    pub warm_start: Option<&'a [i16]>,
}

/// The bits that any of the `values` has, as `of` sees them. Taking four at a time halves the time on a microcontroller.
#[inline(always)]
fn any_bits<T: Copy>(values: &[T], of: impl Fn(T) -> u32) -> u32 {
    let (fours, rest) = values.as_chunks();
    let bits = fours.iter().fold(0, |bits, &[a, b, c, d]| bits | of(a) | of(b) | of(c) | of(d));
    rest.iter().fold(bits, |bits, &value| bits | of(value))
}

/// A bound on the sizes of the `numbers`, which is less than twice the largest.
#[inline(never)]
pub(super) fn bound_on(numbers: &[i32]) -> u32 {
    any_bits(
        numbers,
        #[inline(always)]
        |number| number.unsigned_abs(),
    )
}

impl<'a> IntegerModel<'a> {
    /// Binary variables, with no objective and no constraint as yet.
    pub const fn new(variables: usize) -> Self {
        let (bounds, linear, constraints, members, coefficients) = (&[], &[], &[], &[], &[]);
        Self { variables, bounds, linear, offset: 0, constraints, members, coefficients, warm_start: None }
    }

    #[inline(always)]
    pub(super) fn bounds_of(&self, variable: usize) -> [i16; 2] {
        self.bounds.get(variable).copied().unwrap_or([0, 1])
    }

    /// The greatest size of a variable's value, or one.
    fn size_of(&self, variable: usize) -> u32 {
        let [lower, upper] = self.bounds_of(variable);
        lower.unsigned_abs().max(upper.unsigned_abs()).max(1).into()
    }

    /// The greatest size of the sum with these members, up to `u32::MAX`.
    #[inline(never)]
    pub(super) fn size_of_sum(&self, members: &[u16], coefficients: &[i32]) -> u32 {
        let term = |(&member, coefficient): (&u16, &i32)| {
            u64::from(coefficient.unsigned_abs()) * u64::from(self.size_of(member.into()))
        };
        members.iter().zip(coefficients).map(term).sum::<u64>().min(u32::MAX.into()) as u32
    }

    /// Checks that the parts fit together.
    ///
    /// # Errors
    /// An array has the wrong length, an index names no variable, no value lies within some bounds, or the warm start is out of
    /// bounds. It is out of range if a sum could reach 2³⁰, or an energy about 2⁵⁴.
    pub fn check(&self) -> Result<(), Error> {
        self.reach().map(|_| ())
    }

    /// Checks it, and gives bounds on the size of an energy without its offset, and on that of a weight.
    #[inline(never)]
    pub(super) fn reach(&self) -> Result<(u64, u32), Error> {
        Error::TooLarge.unless((self.variables | self.constraints.len() | self.members.len()) >> 16 == 0)?;
        let members: usize = self.constraints.iter().map(|constraint| usize::from(constraint.count)).sum();
        let is_whole = |length: usize| length == 0 || length == self.variables;
        Error::Length.unless(members == self.members.len() && members == self.coefficients.len())?;
        Error::Length.unless(is_whole(self.bounds.len()) && is_whole(self.linear.len()))?;
        let last = (self.variables as u32).wrapping_sub(1);
        Error::Index.unless(
            any_bits(
                self.members,
                #[inline(always)]
                |member| last.wrapping_sub(member.into()),
            ) >> 31
                == 0,
        )?;
        Error::Range.unless(self.bounds.iter().all(|[lower, upper]| lower <= upper))?;
        Error::WarmStart.unless(self.warm_start.is_none_or(|values| self.admits(values)))?;

        let widest = u64::from((0..self.bounds.len()).fold(1, |bits, variable| bits | self.size_of(variable)));
        let (mut heaviest, largest_term) = (bound_on(self.linear), u64::from(bound_on(self.coefficients)) * widest);
        let (mut reach, mut end) = (u64::from(heaviest) * widest * self.variables as u64, 0);
        for constraint @ &IntegerConstraint { lower, upper, weight, count, power } in self.constraints {
            Error::OptionValue.unless(power <= 2)?;
            Error::OptionUnused.unless(power != 0 || weight == 0)?;
            Error::Range.unless(lower <= upper && lower < WIDEST_SUM && upper > -WIDEST_SUM)?;
            let first = end;
            end += usize::from(count);
            if weight != 0 || largest_term >> 14 != 0 && largest_term * u64::from(count) >= WIDEST_SUM as u64 {
                let size = self.size_of_sum(self.members.part(first, end), self.coefficients.part(first, end));
                Error::Range.unless(size < WIDEST_SUM as u32)?;
                heaviest |= weight;
                reach = reach.saturating_add(constraint.penalty(constraint.worst(size).max(1)));
            }
        }
        Error::Range.unless(reach >> ENERGY_BITS == 0).map(|()| (reach, heaviest))
    }

    fn admits(&self, values: &[i16]) -> bool {
        let is_within = |(variable, value): (usize, &i16)| {
            (self.bounds_of(variable)[0]..=self.bounds_of(variable)[1]).contains(value)
        };
        values.len() == self.variables && values.iter().enumerate().all(is_within)
    }

    /// The objective, the offset and the penalties of soft constraints, and whether every hard one holds.
    ///
    /// # Errors
    /// As for [`check`](Self::check); or `values` does not have a value within bounds for each variable.
    pub fn measure(&self, values: &[i16]) -> Result<(Energy, bool), Error> {
        self.check()?;
        Error::Range.unless(self.admits(values)).map(|()| self.measure_valid(values))
    }

    pub(super) fn measure_valid(&self, values: &[i16]) -> (Energy, bool) {
        let costs = self.linear.iter().zip(values).map(|(&weight, &value)| Energy::from(weight) * Energy::from(value));
        let (mut energy, mut is_feasible) = (costs.sum::<Energy>() + Energy::from(self.offset), true);
        let mut terms = self.members.iter().zip(self.coefficients);
        for constraint in self.constraints {
            let sum: i32 = terms
                .by_ref()
                .take(constraint.count.into())
                .map(|(&member, factor)| factor * i32::from(values.at(member)))
                .sum();
            let violation = sum.abs_diff(sum.max(constraint.lower).min(constraint.upper));
            energy += constraint.penalty(violation) as Energy;
            is_feasible &= violation == 0 || constraint.power != 0;
        }
        (energy, is_feasible)
    }
}
