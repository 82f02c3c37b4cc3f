//! The model as the caller states it, and what an assignment is worth in it.

use super::rounding::{common_unit, forgiven};
use crate::Error;
use crate::bookmark::{Bookmark, WHOLE};
use crate::solvers::spins::{MAX_TERMS, MAX_VARIABLES, Term};
use crate::sum::Sum;
use crate::workspace::{Cells, Plain};

/// No bound of a variable whose values are `i32` may lie further from zero than this.
pub const MAX_VALUE: i32 = 1_000_000_000;
/// Where the values are doubles, a bound this far from zero counts as none. The search goes no further.
pub const NO_BOUND: f64 = 1e15;
/// A constraint that has a real variable holds if its sum is no further than this from its bounds.
pub const TOLERANCE: f64 = 1e-6;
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

    /// How many members it has.
    pub const fn count(&self) -> usize {
        self.count as usize
    }

    /// The least and the greatest sum that satisfy it.
    pub const fn bounds(&self) -> [f64; 2] {
        [self.lower, self.upper]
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

/// What holds the value of a variable: `i32`, or `f64` if some variables are real or have no bounds.
#[allow(private_bounds)]
pub trait Value: Plain + Default + Into<f64> + Send + Sync + 'static {
    /// No bound lies further from zero.
    const WIDEST: f64;

    /// A number that is within the bounds of its variable, and whole unless that is real.
    fn of(number: f64) -> Self;
}

impl Value for i32 {
    const WIDEST: f64 = MAX_VALUE as f64;

    fn of(number: f64) -> Self {
        number as i32
    }
}

impl Value for f64 {
    const WIDEST: f64 = f64::INFINITY;

    fn of(number: f64) -> Self {
        // Adding zero turns minus zero into zero.
        number + 0.0
    }
}

/// What to minimise, and under which constraints. An *assignment* has one value for each variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Model<'a, V = i32> {
    /// How many variables there are.
    pub variables: usize,
    /// The least and the greatest value of each. If it is empty, they are 0 and 1. Doubles may be infinite.
    pub bounds: &'a [[V; 2]],
    /// For each, 1 if it is an integer and 0 if it is real. If it is empty, all are integers.
    pub integrality: &'a [u8],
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
    pub warm_start: Option<&'a [V]>,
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

    /// How the sum is measured. Integers with a common unit add up exactly in that unit, and only the rounding of the
    /// bounds is forgiven.
    pub fn gauge<V: Value>(&self, model: &Model<'_, V>) -> Gauge {
        if self.terms().any(|(variable, coefficient)| coefficient != 0.0 && !model.is_integer(variable)) {
            return Gauge { unit: None, forgiven: [TOLERANCE; 2], has_reals: true };
        }
        let forgiven = [self.constraint.lower, self.constraint.upper].map(|bound| forgiven(bound, self.coefficients));
        Gauge { unit: common_unit(self.coefficients), forgiven, has_reals: false }
    }

    fn violation<V: Value>(&self, model: &Model<'_, V>, values: &[V]) -> f64 {
        let gauge = self.gauge(model);
        let mut sum = Sum::ZERO;
        for (variable, coefficient) in self.terms().filter(|&(variable, _)| values.at(variable).into() != 0.0) {
            sum.add_product(gauge.in_units(coefficient), values.at(variable).into());
        }
        let unit = gauge.unit.unwrap_or(1.0);
        let above = |limit: f64| {
            let mut difference = sum;
            difference.add(-limit / unit);
            difference.value()
        };

        let Constraint { lower, upper, .. } = *self.constraint;
        if above(lower - gauge.forgiven[0]) >= 0.0 && above(upper + gauge.forgiven[1]) <= 0.0 {
            return 0.0;
        }
        unit * libm::fmax(above(upper), -above(lower))
    }
}

/// See [`Stated::gauge`].
pub(crate) struct Gauge {
    /// A number of which every coefficient is a whole multiple.
    pub unit: Option<f64>,
    /// How far the sum may lie below its lower bound, and above its upper one.
    pub forgiven: [f64; 2],
    pub has_reals: bool,
}

impl Gauge {
    pub fn in_units(&self, coefficient: f64) -> f64 {
        self.unit.map_or(coefficient, |unit| libm::round(coefficient / unit))
    }
}

/// What a soft constraint adds to the energy.
pub(super) fn penalty(weight: f64, power: u32, violation: f64) -> f64 {
    weight * if power == 2 { violation * violation } else { violation }
}

impl Model<'_> {
    /// Binary variables, with no objective and no constraint as yet.
    pub const fn new(variables: usize) -> Self {
        Self::blank(variables)
    }
}

impl Model<'_, f64> {
    /// As [`Model::new`], with doubles for values. So a variable can be made real, and its bounds infinite.
    pub const fn mixed(variables: usize) -> Self {
        Self::blank(variables)
    }
}

impl<'a, V: Value> Model<'a, V> {
    const fn blank(variables: usize) -> Self {
        Self {
            variables,
            bounds: &[],
            integrality: &[],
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
    /// An array has the wrong length, an index names no variable, a number is not below 10⁸⁰ in size, no value lies within
    /// some bounds, an `i32` is to be real, a soft constraint's weight is negative, or the warm start is out of bounds.
    pub fn check(&self) -> Result<(), Error> {
        self.check_in_parts(Bookmark::NONE)
    }

    pub(super) fn check_in_parts(&self, bookmark: Bookmark<'_>) -> Result<(), Error> {
        let most = self.terms.len().max(self.members.len()).max(self.constraints.len());
        Error::TooLarge.unless(self.variables <= MAX_VARIABLES && most <= MAX_TERMS)?;
        let members: u64 = self.constraints.iter().map(|constraint| u64::from(constraint.count)).sum();
        Error::Length.unless(members == self.members.len() as u64 && self.members.len() == self.coefficients.len())?;
        let by_variable = [self.bounds.len(), self.integrality.len(), self.linear.len()];
        Error::Length.unless(by_variable.iter().all(|&n| n == 0 || n == self.variables))?;

        bookmark.each(most.max(self.variables), 2000, |at| self.check_entries(at))?;
        check_numbers([self.offset].into_iter())?;
        let Some(values) = self.warm_start else { return Ok(()) };
        let is_within = |variable| self.is_within(variable, values.at(variable));
        Error::WarmStart.unless(values.len() == self.variables && bookmark.all(self.variables, 1000, is_within)?)
    }

    /// Checks what each array has at this index, if anything.
    fn check_entries(&self, at: usize) -> Result<(), Error> {
        let (term, is_variable) = (self.terms.get(at), |variable: &u32| (*variable as usize) < self.variables);
        Error::Index.unless(term.is_none_or(|term| is_variable(&term.i.max(term.j))))?;
        Error::Index.unless(self.members.get(at).is_none_or(is_variable))?;
        if at < self.bounds.len() {
            let [lower, upper] = self.bounds_of(at);
            let is_ordered = -V::WIDEST <= lower && lower <= upper && upper <= V::WIDEST;
            Error::Range.unless(is_ordered && lower < NO_BOUND && upper > -NO_BOUND)?;
        }
        Error::Range
            .unless(self.integrality.get(at).is_none_or(|&flag| flag == 1 || flag == 0 && V::of(0.5).into() == 0.5))?;

        let numbers = [term.map(|term| &term.weight), self.linear.get(at), self.coefficients.get(at)];
        check_numbers(numbers.into_iter().flatten().copied())?;
        self.constraints.get(at).map_or(Ok(()), Constraint::check)
    }

    fn check_values(&self, values: &[V]) -> Result<(), Error> {
        Error::Length.unless(values.len() == self.variables)?;
        Error::Range.unless(values.iter().enumerate().all(|(variable, &value)| self.is_within(variable, value)))
    }

    fn is_within(&self, variable: usize, value: V) -> bool {
        let [lower, upper] = self.bounds_of(variable);
        let value: f64 = value.into();
        let is_of_its_type = libm::floor(value) == value || !self.is_integer(variable);
        lower <= value && value <= upper && value.abs() <= NO_BOUND && is_of_its_type
    }

    /// The objective, the offset and the penalties of soft constraints, from the numbers as given.
    ///
    /// # Errors
    /// As for [`check`](Self::check); or `values` does not have a value within bounds for each variable.
    pub fn energy(&self, values: &[V]) -> Result<f64, Error> {
        self.check()
            .and_then(|()| self.check_values(values))
            .and_then(|()| self.energy_of(values, self.offset, Bookmark::NONE))
    }

    /// How far each constraint's sum lies outside its bounds. What rounding explains counts as zero: about 10⁻¹⁴ of the
    /// constraint's own numbers, and at most a thousandth of its smallest coefficient. With a real variable, so does
    /// anything up to [`TOLERANCE`].
    ///
    /// # Errors
    /// As for [`energy`](Self::energy).
    pub fn violations<'v>(&'v self, values: &'v [V]) -> Result<impl Iterator<Item = f64> + 'v, Error> {
        self.check().and_then(|()| self.check_values(values))?;
        Ok(self.stated().map(move |row| row.violation(self, values)))
    }

    /// Whether no hard constraint is violated.
    ///
    /// # Errors
    /// As for [`energy`](Self::energy).
    pub fn is_feasible(&self, values: &[V]) -> Result<bool, Error> {
        self.check().and_then(|()| self.check_values(values)).and_then(|()| self.satisfies(values, Bookmark::NONE))
    }

    pub(super) fn satisfies(&self, values: &[V], bookmark: Bookmark<'_>) -> Result<bool, Error> {
        self.fold_rows(true, bookmark, |holds, row| {
            holds && (!row.constraint.is_hard() || row.violation(self, values) == 0.0)
        })
    }

    pub(super) fn energy_of(&self, values: &[V], offset: f64, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let objective =
            bookmark.fold(self.linear.len() + self.terms.len(), 1500, Sum::of(offset), |mut energy, at| {
                let (weight, i, j) = self.summand(at);
                let single = weight * values.at(i).into();
                energy.add(j.map_or(single, |j| single * values.at(j).into()));
                energy
            })?;
        let energy = self.fold_rows(objective, bookmark, |mut energy, row| {
            if !row.constraint.is_hard() {
                energy.add(penalty(row.constraint.weight, row.constraint.power, row.violation(self, values)));
            }
            energy
        })?;
        Ok(energy.value())
    }

    /// The weight and the variables of a part of the objective: first the linear ones, and then the terms.
    pub(super) fn summand(&self, at: usize) -> (f64, usize, Option<usize>) {
        let Some(term) = at.checked_sub(self.linear.len()).map(|at| self.terms.at(at)) else {
            return (self.linear.at(at), at, None);
        };
        (term.weight, term.i as usize, Some(term.j as usize))
    }

    #[inline(always)]
    fn fold_rows<T: Copy>(
        &self,
        first: T,
        bookmark: Bookmark<'_>,
        step: impl Fn(T, Stated<'a>) -> T,
    ) -> Result<T, Error> {
        let folded = bookmark.fold(self.constraints.len(), WHOLE, (first, 0), |(value, members), index| {
            let row = self.stated_at(index, members);
            (step(value, row), members + row.members.len())
        });
        folded.map(|(value, _)| value)
    }

    /// The first variable that has run so far towards a missing bound that the objective seems to have no least value.
    pub fn runaway(&self, values: &[V]) -> Option<usize> {
        values.iter().enumerate().position(|(variable, &value)| {
            let value: f64 = value.into();
            value.abs() >= NO_BOUND / 2.0 && self.bounds_of(variable).at(usize::from(value > 0.0)).abs() >= NO_BOUND
        })
    }

    pub(super) fn is_integer(&self, variable: usize) -> bool {
        self.integrality.get(variable) != Some(&0)
    }

    /// Those of an integer are rounded inwards.
    pub(super) fn bounds_of(&self, variable: usize) -> [f64; 2] {
        let [lower, upper] = self.bounds.get(variable).map_or([0.0, 1.0], |bounds| bounds.map(V::into));
        if self.is_integer(variable) { [libm::ceil(lower), libm::floor(upper)] } else { [lower, upper] }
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
