//! The model as the caller states it, and what an assignment is worth in it.

use super::rounding::{common_unit, forgiven};
use crate::Error;
use crate::octaves::{Sizes, nearest};
use crate::solvers::spins::{MAX_TERMS, MAX_VARIABLES, Term};
use crate::sum::Sum;
use crate::workspace::{Cells, Plain};

/// No bound of a variable may lie further from zero than this.
pub const MAX_VALUE: i32 = 1_000_000_000;
/// Keeps the square of a sum of products finite.
const LARGEST: f64 = 1e80;

/// Bounds on a sum of variables times coefficients. It has the next `count` of the model's members and coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Constraint {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) weight: f64,
    pub(crate) count: u32,
    /// The power of the violation that the weight multiplies; zero if the constraint is hard.
    pub(crate) power: u32,
}

#[allow(unsafe_code)]
// SAFETY: three doubles and two 32-bit integers.
unsafe impl Plain for Constraint {}

impl Constraint {
    /// `lower <= sum <= upper`. Either may be infinite.
    pub const fn between(count: u32, lower: f64, upper: f64) -> Self {
        Self { lower, upper, weight: 0.0, count, power: 0 }
    }

    /// `sum = value`.
    pub const fn equal(count: u32, value: f64) -> Self {
        Self::between(count, value, value)
    }

    /// `sum <= upper`.
    pub const fn at_most(count: u32, upper: f64) -> Self {
        Self::between(count, f64::NEG_INFINITY, upper)
    }

    /// `sum >= lower`.
    pub const fn at_least(count: u32, lower: f64) -> Self {
        Self::between(count, lower, f64::INFINITY)
    }

    /// Makes it soft: it may be violated, which adds `weight` times the violation to the energy.
    pub const fn soft(self, weight: f64) -> Self {
        Self { weight, power: 1, ..self }
    }

    /// The same with the square of the violation.
    pub const fn soft_squared(self, weight: f64) -> Self {
        Self { weight, power: 2, ..self }
    }

    /// Whether a feasible assignment must satisfy it.
    pub const fn is_hard(&self) -> bool {
        self.power == 0
    }

    fn check(&self) -> Result<(), Error> {
        Error::NotFinite.unless(self.lower < f64::INFINITY && self.upper > f64::NEG_INFINITY)?;
        check_numbers([self.lower, self.upper].into_iter().filter(|bound| bound.is_finite()).chain([self.weight]))?;
        Error::Range.unless(self.weight >= 0.0 && self.lower <= self.upper)?;
        Error::OptionValue.unless(self.power <= 2)?;
        Error::OptionUnused.unless(!self.is_hard() || self.weight == 0.0)
    }
}

fn check_numbers(mut numbers: impl Iterator<Item = f64>) -> Result<(), Error> {
    numbers.try_for_each(|number| {
        Error::NotFinite.unless(number.is_finite())?;
        Error::Range.unless(number.abs() < LARGEST)
    })
}

/// What to minimise, and under which constraints. An *assignment* has one integer for each variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Model<'a> {
    /// How many variables there are.
    pub variables: usize,
    /// The least and the greatest value of each. If it is empty, all are binary.
    pub bounds: &'a [[i32; 2]],
    /// The weight of each variable in the objective; may be empty.
    pub linear: &'a [f64],
    /// The weights of products, in any order. A term whose two variables are the same is a square.
    pub terms: &'a [Term],
    /// Added to every energy.
    pub offset: f64,
    /// In the order in which they take their members.
    pub constraints: &'a [Constraint],
    /// The variables of one constraint after another.
    pub members: &'a [u32],
    /// One for each member.
    pub coefficients: &'a [f64],
    /// An assignment to start from. The result is never worse.
    pub warm_start: Option<&'a [i32]>,
}

/// One constraint with its own members.
#[derive(Clone, Copy)]
pub(crate) struct Stated<'a> {
    pub constraint: &'a Constraint,
    members: &'a [u32],
    coefficients: &'a [f64],
}

impl<'a> Stated<'a> {
    /// Each variable and its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        self.members.iter().zip(self.coefficients).map(|(&variable, &coefficient)| (variable as usize, coefficient))
    }

    pub fn sizes(&self) -> Sizes {
        self.coefficients.iter().fold(Sizes::EMPTY, |sizes, &coefficient| sizes.with(coefficient))
    }

    /// No sum lies further from zero than this.
    pub fn reach(&self, model: &Model<'_>) -> f64 {
        self.terms().map(|(variable, coefficient)| coefficient.abs() * magnitude(model.bounds_of(variable))).sum()
    }

    /// A number of which every coefficient is a whole multiple, if there is one.
    pub fn unit(&self) -> Option<f64> {
        common_unit(self.coefficients)
    }

    /// The least and the greatest sum that count as within the bounds, in multiples of `unit`.
    pub fn limits(&self, unit: f64) -> [f64; 2] {
        let limit = |bound: f64| forgiven(bound, self.coefficients) / unit;
        [-limit(-self.constraint.lower), limit(self.constraint.upper)]
    }

    fn violation(&self, values: &[i32]) -> f64 {
        let unit = self.unit();
        let mut sum = Sum::ZERO;
        for (variable, coefficient) in self.terms() {
            let units = unit.map_or(coefficient, |unit| nearest(coefficient / unit) as f64);
            sum.add_product(units, values.at(variable));
        }
        let above = |limit: f64| {
            let mut difference = sum;
            difference.add(-limit);
            difference.value()
        };

        let unit = unit.unwrap_or(1.0);
        let [lower, upper] = self.limits(unit);
        if above(lower) >= 0.0 && above(upper) <= 0.0 {
            return 0.0;
        }
        unit * libm::fmax(above(self.constraint.upper / unit), -above(self.constraint.lower / unit))
    }
}

/// How far from zero a variable with these bounds can be; at least one.
pub(super) fn magnitude([lower, upper]: [i32; 2]) -> f64 {
    f64::from(upper.max(-lower).max(1))
}

/// What a soft constraint adds to the energy.
pub(super) fn penalty(weight: f64, power: u32, violation: f64) -> f64 {
    weight * if power == 2 { violation * violation } else { violation }
}

impl<'a> Model<'a> {
    /// Binary variables, with no objective and no constraint as yet.
    pub const fn new(variables: usize) -> Self {
        Self {
            variables,
            bounds: &[],
            linear: &[],
            terms: &[],
            offset: 0.0,
            constraints: &[],
            members: &[],
            coefficients: &[],
            warm_start: None,
        }
    }

    /// Checks that the parts fit together.
    ///
    /// # Errors
    /// An array has the wrong length, an index names no variable, a number is not below 10⁸⁰ in size, bounds cross, a
    /// soft constraint's weight is negative, or the warm start is out of bounds.
    pub fn check(&self) -> Result<(), Error> {
        let most = self.terms.len().max(self.members.len()).max(self.constraints.len());
        Error::TooLarge.unless(self.variables <= MAX_VARIABLES && most <= MAX_TERMS)?;
        let members: u64 = self.constraints.iter().map(|constraint| u64::from(constraint.count)).sum();
        Error::Length.unless(members == self.members.len() as u64 && self.members.len() == self.coefficients.len())?;
        Error::Length.unless([self.bounds.len(), self.linear.len()].iter().all(|&n| n == 0 || n == self.variables))?;

        let mut indices = self.terms.iter().map(|term| term.i.max(term.j)).chain(self.members.iter().copied());
        Error::Index.unless(indices.all(|variable| (variable as usize) < self.variables))?;
        let is_range = |&[lower, upper]: &[i32; 2]| -MAX_VALUE <= lower && lower <= upper && upper <= MAX_VALUE;
        Error::Range.unless(self.bounds.iter().all(is_range))?;

        check_numbers(self.terms.iter().map(|term| term.weight))?;
        check_numbers(self.linear.iter().chain(self.coefficients).chain([&self.offset]).copied())?;
        self.constraints.iter().try_for_each(Constraint::check)?;
        Error::WarmStart.unless(self.warm_start.is_none_or(|values| self.check_values(values).is_ok()))
    }

    fn check_values(&self, values: &[i32]) -> Result<(), Error> {
        Error::Length.unless(values.len() == self.variables)?;
        let is_within = |(variable, &value): (usize, &i32)| {
            let [lower, upper] = self.bounds_of(variable);
            lower <= value && value <= upper
        };
        Error::Range.unless(values.iter().enumerate().all(is_within))
    }

    /// The objective, the offset and the penalties of soft constraints, from the numbers as given.
    ///
    /// # Errors
    /// As for [`check`](Self::check); or `values` does not have a value within bounds for each variable.
    pub fn energy(&self, values: &[i32]) -> Result<f64, Error> {
        self.check().and_then(|()| self.check_values(values)).map(|()| self.energy_of(values))
    }

    /// How far each constraint's sum lies outside its bounds. What rounding explains counts as zero: about 10⁻¹⁴ of the
    /// constraint's own numbers, and at most a thousandth of its smallest coefficient.
    ///
    /// # Errors
    /// As for [`energy`](Self::energy).
    pub fn violations<'v>(&'v self, values: &'v [i32]) -> Result<impl Iterator<Item = f64> + 'v, Error> {
        self.check().and_then(|()| self.check_values(values))?;
        Ok(self.stated().map(move |row| row.violation(values)))
    }

    /// Whether no hard constraint is violated.
    ///
    /// # Errors
    /// As for [`energy`](Self::energy).
    pub fn is_feasible(&self, values: &[i32]) -> Result<bool, Error> {
        self.check().and_then(|()| self.check_values(values)).map(|()| self.satisfies(values))
    }

    pub(super) fn satisfies(&self, values: &[i32]) -> bool {
        self.stated().all(|row| !row.constraint.is_hard() || row.violation(values) == 0.0)
    }

    pub(super) fn energy_of(&self, values: &[i32]) -> f64 {
        let mut energy = Sum::ZERO;
        energy.add(self.offset);
        self.linear.iter().zip(values).for_each(|(weight, &value)| energy.add(weight * f64::from(value)));
        for term in self.terms {
            energy.add(term.weight * f64::from(values.at(term.i)) * f64::from(values.at(term.j)));
        }
        for row in self.stated().filter(|row| !row.constraint.is_hard()) {
            energy.add(penalty(row.constraint.weight, row.constraint.power, row.violation(values)));
        }
        energy.value()
    }

    pub(super) fn bounds_of(&self, variable: usize) -> [i32; 2] {
        self.bounds.get(variable).copied().unwrap_or([0, 1])
    }

    /// The constraint of this `index`, whose members start at `first`.
    pub(super) fn stated_at(&self, index: usize, first: usize) -> Stated<'a> {
        let constraint = self.constraints.get(index).unwrap_or(&const { Constraint::equal(0, 0.0) });
        let end = first + constraint.count as usize;
        Stated { constraint, members: self.members.part(first, end), coefficients: self.coefficients.part(first, end) }
    }

    pub(crate) fn stated(&self) -> impl Iterator<Item = Stated<'a>> {
        (0..self.constraints.len()).scan(0, |first, index| {
            let row = self.stated_at(index, *first);
            *first += row.members.len();
            Some(row)
        })
    }
}
