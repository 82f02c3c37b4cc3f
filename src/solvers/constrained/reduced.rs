//! The model as presolve leaves it, by row and by column. The search reads it, and never changes it.

use super::model::NO_BOUND;
use super::number::{Amount, Number, greater, lesser};
use crate::workspace::{Cells, Plain};

/// A variable of the reduced model. It has the index of the variable that it stands for, or has replaced.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Variable<N: Amount = f64> {
    /// Within [`NO_BOUND`] of zero.
    pub lower: N,
    pub upper: N,
    /// Its weight in the objective.
    pub cost: N::Cost,
    /// Where its column starts. The next variable's start is its end.
    pub first: u32,
    pub traits: Traits,
}

/// A set of facts about a variable or a row.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(super) struct Traits(u32);

impl Traits {
    /// A variable is an integer. A row has only integers, and whole coefficients.
    pub const WHOLE: Self = Self(1);
    /// A variable is in a product or a square.
    pub const QUADRATIC: Self = Self(2);
    /// A variable has replaced the one of its index, which a row now defines.
    pub const AUXILIARY: Self = Self(4);

    #[inline(always)]
    pub fn has(self, fact: Self) -> bool {
        self.0 & fact.0 != 0
    }

    pub fn set(&mut self, fact: Self, holds: bool) {
        self.0 = if holds { self.0 | fact.0 } else { self.0 & !fact.0 };
    }
}

impl<N: Amount> Variable<N> {
    #[inline(always)]
    pub fn is_integer(&self) -> bool {
        !N::IS_REAL || self.traits.has(Traits::WHOLE)
    }

    #[inline(always)]
    pub fn is_quadratic(&self) -> bool {
        N::IS_REAL && self.traits.has(Traits::QUADRATIC)
    }

    #[inline(always)]
    pub fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }

    /// Whether it has two values.
    #[inline(always)]
    pub fn is_binary(&self) -> bool {
        self.is_integer() && self.upper - self.lower == 1.into()
    }

    /// The bound that it meets if it rises, or else if it falls.
    #[inline(always)]
    pub fn bound(&self, rises: bool) -> N {
        if rises { self.upper } else { self.lower }
    }

    /// Whether one of its bounds stands for none.
    #[inline(always)]
    pub fn is_open(&self, bound: N) -> bool {
        N::IS_REAL && is_open(bound.into())
    }

    /// The bound that its cost presses it towards.
    pub fn cheapest(&self) -> N {
        self.bound(self.cost < Number::ZERO)
    }

    #[inline(always)]
    pub fn clamp(&self, value: N) -> N {
        greater(self.lower, lesser(value, self.upper))
    }
}

/// Whether a variable's bound stands for none.
pub(super) fn is_open(bound: f64) -> bool {
    bound.abs() >= NO_BOUND
}

/// `lower <= sum <= upper`. A row whose bounds are both infinite binds nothing, and is in no column.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Row<N: Amount = f64> {
    pub lower: N,
    pub upper: N,
    /// How far the sum may pass a bound.
    pub tolerance: N,
    /// As in the constraint, but for the row's own unit.
    pub weight: N::Cost,
    /// The size of its largest coefficient. In the finished model, those of binary variables count only if it has no
    /// others, so that a big M does not hide the row's own scale.
    pub largest: N,
    /// The variable that it defines is `(sum - origin) / divisor`.
    pub origin: N,
    pub divisor: N,
    /// Where its entries start and end. In the finished model, the cheapest variables come first.
    pub first: u32,
    pub end: u32,
    /// As in the constraint.
    pub power: u32,
    pub traits: Traits,
    /// A variable that presolve has taken out, and that this row gives the value of.
    pub defines: Slot,
    /// Another that it has taken out, and fixed. This row is soft in its stead, and its penalty is that variable's cost.
    pub paid_by: Slot,
}

/// An index or none, in a form that zeroed words can hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Slot(u32);

impl Slot {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn of(index: usize) -> Self {
        Self(index as u32 + 1)
    }

    #[inline(always)]
    pub fn get(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }
}

impl<N: Amount> Row<N> {
    #[inline(always)]
    pub fn is_hard(&self) -> bool {
        self.power == 0
    }

    /// How far `sum` lies outside the bounds. Within them it is negative.
    #[inline(always)]
    pub fn excess(&self, sum: N) -> N {
        greater(self.lower - sum, sum - self.upper)
    }

    /// What a soft constraint adds to the energy at a `sum` that violates it.
    #[inline(always)]
    pub fn penalty(&self, sum: N) -> N::Cost {
        self.penalty_for(self.excess(sum))
    }

    #[inline(always)]
    pub fn penalty_for(&self, violation: N) -> N::Cost {
        let once = violation.at(self.weight);
        if self.power == 2 { violation.at(once) } else { once }
    }
}

impl Row {
    pub fn binds(&self) -> bool {
        self.lower.is_finite() || self.upper.is_finite()
    }

    /// Whether one of its bounds keeps a variable with this coefficient from rising, or else from falling.
    pub fn blocks(&self, coefficient: f64, rises: bool) -> bool {
        if (coefficient > 0.0) == rises { self.upper.is_finite() } else { self.lower.is_finite() }
    }

    /// Takes a constant out of the sum.
    pub fn subtract(&mut self, constant: f64) {
        self.lower -= constant;
        self.upper -= constant;
        self.origin -= constant;
    }
}

/// A coefficient. In a row, `index` is its variable, and in a column its row.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry<N = f64> {
    pub coefficient: N,
    pub index: u32,
}

#[allow(unsafe_code)]
// SAFETY: doubles, and an even count of 32-bit integers.
unsafe impl Plain for Variable {}
#[allow(unsafe_code)]
// SAFETY: the same.
unsafe impl Plain for Row {}
#[allow(unsafe_code)]
// SAFETY: a double and an integer, packed.
unsafe impl Plain for Entry {}
#[allow(unsafe_code)]
// SAFETY: an integer.
unsafe impl Plain for Slot {}

#[derive(Clone, Copy, Default)]
pub(super) struct Reduced<'a> {
    pub variables: &'a [Variable],
    pub rows: &'a [Row],
    pub entries: &'a [Entry],
    pub columns: &'a [Entry],
    /// What the substitutions have added to the objective.
    pub offset: f64,
    /// The variable that is the maximum of several sums, if just one is.
    pub maximum: Slot,
}

impl<'a> Reduced<'a> {
    #[inline(always)]
    pub fn of(&self, row: &Row) -> &'a [Entry] {
        self.entries.part(row.first as usize, row.end as usize)
    }

    #[inline(always)]
    pub fn column(&self, variable: usize) -> &'a [Entry] {
        let end = self.variables.get(variable + 1).map_or(self.columns.len(), |next| next.first as usize);
        self.columns.part(self.variables.at(variable).first as usize, end)
    }

    pub fn sum(&self, row: &Row, values: &[f64]) -> f64 {
        self.of(row).iter().map(|entry| entry.coefficient * values.at(entry.index)).sum()
    }

    /// Postsolve: tells `write` the value of each of the model's own variables. Of two for one variable, the last holds.
    pub fn expand(&self, values: &[f64], mut write: impl FnMut(usize, f64)) {
        values.iter().enumerate().for_each(|(variable, &value)| write(variable, value));
        for row in self.rows.iter().filter(|row| row.defines != Slot::NONE || row.paid_by != Slot::NONE) {
            let mut sum = self.sum(row, values);
            if let Some(variable) = row.paid_by.get().filter(|_| row.excess(sum) > 0.0) {
                write(variable, values.at(variable) + row.penalty(sum) / self.variables.at(variable).cost);
                sum = greater(row.lower, lesser(sum, row.upper));
            }
            if let Some(variable) = row.defines.get() {
                write(variable, (sum - row.origin) / row.divisor);
            }
        }
    }
}
