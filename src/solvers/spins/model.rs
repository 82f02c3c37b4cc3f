//! A quadratic model with integer weights, borrowed from the caller.
//!
//! In every domain, raising variable `i` from 0 to 1 changes the energy by its *local field*,
//! `bias(i) + factor × Σ w_ij x_j`. The searches know nothing else about a model.

use super::{MAX_TERMS, MAX_VARIABLES};
use crate::fixed::{Spread, gcd};
use crate::sum::Sum;
use crate::workspace::Cells;
use crate::{Energy, Error, Fixed, MAX_ENERGY};
use core::any::Any;
use core::ops::Range;
use core::panic::RefUnwindSafe;

/// No flip may change the energy by more than this.
pub(crate) const MAX_FIELD: i64 = 1 << 28;

/// Firmware has one loop for sparse and dense rows, which is smaller and slower than two.
const IS_FIRMWARE: bool = cfg!(any(target_os = "none", feature = "lean"));

/// What the weights mean. Each pair counts once, and the energy is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// QUBO: `Σ h_i x_i + Σ w_ij x_i x_j`, with `x` 0 or 1.
    Binary,
    /// Ising: `Σ h_i s_i + Σ w_ij s_i s_j`, with `s = 2x - 1`.
    Spin,
    /// Max-Cut: minus the weight of the edges whose ends differ. It has no fields.
    Cut,
}

impl Domain {
    /// What a pair of this `weight` adds to the energy. A field is a pair whose other end is raised.
    #[inline(always)]
    pub(super) fn term(self, weight: f64, x: bool, y: bool) -> f64 {
        weight * f64::from(self.sign(x.into(), y.into()))
    }

    /// The same for a weight of one, given values of 0 or 1.
    #[inline(always)]
    fn sign(self, x: u8, y: u8) -> i8 {
        // From a table, since a branch on the values would be mispredicted half of the time.
        const SIGNS: [[i8; 3]; 3] = [[0, 0, 1], [1, -1, 1], [0, -1, 0]];
        SIGNS.as_flattened().at(3 * self as usize + usize::from(x + y))
    }
}

/// The code that reads real weights. A model holds it by a pointer, so that only programs with real weights link it.
pub(super) struct Hooks {
    /// Adds the real change in energy from flipping a variable of `values` to an excess over the best
    /// state. If that makes a new best state, it clears the excess and says so.
    pub judge: fn(model: &Model<'_>, values: &[u8], flipping: usize, excess: &mut Sum) -> bool,
    /// For [`Replicas`](super::Replicas), which knows its type.
    pub replicas: &'static (dyn Any + Sync + RefUnwindSafe),
}

impl core::fmt::Debug for Hooks {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("Hooks")
    }
}

/// What [`Terms::compile`](super::Terms::compile) keeps of the weights that it rounded.
pub(super) struct Rounding<'a> {
    /// As [`RealModel`](super::real::RealModel) reads them.
    pub reals: &'a [f64],
    pub hooks: &'static Hooks,
    pub is_wide: bool,
    pub is_imprecise: bool,
}

/// Couplings, fields and an offset. No flip may change the energy by more than 2²⁸.
// In this order, a Cortex-M0 reaches each field in one instruction.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Model<'a> {
    domain: Domain,
    /// Bits: `WIDE`, `IMPRECISE` and `BIPARTITE`.
    traits: u8,
    scale: i16,
    /// Empty in a dense model.
    starts: &'a [u32],
    neighbours: &'a [u32],
    weights: &'a [i32],
    fields: &'a [i32],
    /// These two are set only if the weights were rounded.
    reals: &'a [f64],
    hooks: Option<&'static Hooks>,
    variables: usize,
    /// In a dense model, if not zero, only variables on opposite sides of this index are coupled.
    divide: usize,
    offset: Energy,
}

/// The rounded weights have lost costs that matter, so a search must read the real ones.
const WIDE: u8 = 1;
/// Something that could change the answer is lost to every search.
const IMPRECISE: u8 = 2;
/// The weights are only the part of the square table that lies across the divide, and each is there once.
const BIPARTITE: u8 = 4;

impl<'a> Model<'a> {
    /// Compressed sparse rows: variable `i` is coupled to `neighbours[k]` by `weights[k]` for each
    /// `k` in `starts[i]..starts[i + 1]`. Rows ascend, and each pair is in both its rows.
    /// `fields` may be empty.
    ///
    /// # Errors
    /// The arrays do not fit together, are not symmetric, or allow too large a flip.
    #[inline(always)]
    pub fn sparse(
        domain: Domain,
        starts: &'a [u32],
        neighbours: &'a [u32],
        weights: &'a [i32],
        fields: &'a [i32],
    ) -> Result<Self, Error> {
        let mut last = 0;
        for &start in starts {
            Error::Length.unless(core::mem::replace(&mut last, start) <= start)?;
        }
        let is_whole = starts.first() == Some(&0) && last as usize == weights.len();
        Error::Length.unless(is_whole && neighbours.len() == weights.len())?;
        let model = Self { starts, neighbours, ..Self::unchecked(domain, starts.len() - 1, weights, fields) };
        model.check().map(|()| model)
    }

    /// A symmetric `variables × variables` table with a zero diagonal. `fields` may be empty.
    ///
    /// # Errors
    /// As for [`Model::sparse`].
    pub fn dense(domain: Domain, variables: usize, weights: &'a [i32], fields: &'a [i32]) -> Result<Self, Error> {
        Error::Length.unless(variables >> 16 == 0 && variables * variables == weights.len())?;
        let model = Self::unchecked(domain, variables, weights, fields);
        model.check().map(|()| model)
    }

    /// Couplings only between the first `visible` of the `variables` and the rest, as in a restricted Boltzmann machine.
    /// `weights` has a row for each of the former, and a column for each of the latter. `fields` may be empty.
    ///
    /// # Errors
    /// As for [`Model::sparse`].
    pub fn restricted(
        domain: Domain,
        variables: usize,
        visible: usize,
        weights: &'a [i32],
        fields: &'a [i32],
    ) -> Result<Self, Error> {
        let fits = variables >> 16 == 0 && (1..=variables).contains(&visible);
        Error::Length.unless(fits && visible * (variables - visible) == weights.len())?;
        let model = Self { divide: visible, traits: BIPARTITE, ..Self::unchecked(domain, variables, weights, fields) };
        model.check().map(|()| model)
    }

    /// A dense binary model that the caller keeps valid, with weights times `2^scale`.
    pub(crate) fn layered(weights: &'a [i32], fields: &'a [i32], divide: usize, scale: i32) -> Self {
        Self { divide, scale: scale as i16, ..Self::unchecked(Domain::Binary, fields.len(), weights, fields) }
    }

    fn unchecked(domain: Domain, variables: usize, weights: &'a [i32], fields: &'a [i32]) -> Self {
        Self {
            starts: &[],
            neighbours: &[],
            weights,
            fields,
            reals: &[],
            hooks: None,
            variables,
            divide: 0,
            offset: 0,
            scale: 0,
            domain,
            traits: 0,
        }
    }

    fn check(&self) -> Result<(), Error> {
        Error::TooLarge.unless(self.variables <= MAX_VARIABLES && self.weights.len() <= 2 * MAX_TERMS)?;
        Error::Length
            .unless(self.fields.is_empty() || self.fields.len() == self.variables && self.domain != Domain::Cut)?;
        // A row that is out of order looks asymmetric from an earlier one, so that verdict waits.
        let mut symmetric = Ok(());
        for i in 0..self.variables {
            Error::Range.unless(self.is_in_range(i))?;
            let mut next = 0;
            for at in self.span(i) {
                let (j, weight) = self.coupling(i, at);
                Error::Index.unless(next <= j && j < self.variables)?;
                Error::Index.unless(j != i || weight == 0 && self.starts.is_empty())?;
                if self.weight(j, i) != Some(weight) {
                    symmetric = Err(Error::Asymmetric);
                }
                next = j + 1;
            }
        }
        symmetric
    }

    /// Whether the local field of `i` stays within [`MAX_FIELD`].
    #[inline(always)]
    fn is_in_range(&self, i: usize) -> bool {
        const MOST: u32 = MAX_FIELD as u32;
        let (mut width, mut highest) = (0, self.bias(i));
        for (_, weight) in self.couplings(i) {
            width += weight.unsigned_abs();
            if width > (2 * MOST) >> self.shift() {
                return false;
            }
            highest = highest.wrapping_add(weight.max(0) << self.shift());
        }
        // If the width and the field fit, nothing has wrapped.
        let headroom = (MOST as i32).wrapping_sub(highest) as u32;
        self.field(i).unsigned_abs() <= MOST && headroom <= 2 * MOST - (width << self.shift())
    }

    /// Adds a constant to every energy.
    ///
    /// # Errors
    /// `offset` is beyond half of [`MAX_ENERGY`].
    pub fn with_offset(self, offset: Energy) -> Result<Self, Error> {
        Error::Range.unless(offset.unsigned_abs() <= MAX_ENERGY as u64 / 2).map(|()| Self { offset, ..self })
    }

    /// Compressed sparse rows that the caller has made valid, with weights times `2^scale`.
    pub(super) fn compiled(
        domain: Domain,
        [starts, neighbours]: [&'a [u32]; 2],
        [weights, fields]: [&'a [i32]; 2],
        scale: i32,
    ) -> Self {
        let model = Self::unchecked(domain, starts.len() - 1, weights, fields);
        let model = Self { starts, neighbours, scale: scale as i16, ..model };
        debug_assert!(model.check().is_ok());
        model
    }

    pub(super) fn with_rounding(self, rounding: Rounding<'a>) -> Self {
        let traits = u8::from(rounding.is_wide) * WIDE + u8::from(rounding.is_imprecise) * IMPRECISE;
        Self { reals: rounding.reals, hooks: Some(rounding.hooks), traits, ..self }
    }

    /// The same model, to be searched by its real weights if they were rounded.
    pub(crate) fn widened(self) -> Self {
        Self { traits: self.traits | (u8::from(self.hooks.is_some()) * WIDE), ..self }
    }

    pub(crate) fn is_wide(&self) -> bool {
        self.traits & WIDE != 0
    }

    pub(super) fn is_imprecise(&self) -> bool {
        self.traits & IMPRECISE != 0
    }

    pub(super) fn hooks(&self) -> Option<&'static Hooks> {
        self.hooks
    }

    pub(super) fn reals(&self) -> &'a [f64] {
        self.reals
    }

    /// Where each row starts, and the neighbours in it.
    pub(super) fn pattern(&self) -> (&'a [u32], &'a [u32]) {
        (self.starts, self.neighbours)
    }

    /// How many variables there are.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// How many pairs have a place for a weight.
    pub fn pairs(&self) -> usize {
        if self.is_bipartite() { self.weights.len() } else { self.weights.len().div_ceil(2) }
    }

    /// Energies and levels are the caller's own units times `2^scale`.
    pub fn scale(&self) -> i32 {
        self.scale.into()
    }

    /// The energy of an assignment.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn energy(&self, values: &[u8]) -> Result<Energy, Error> {
        Error::Length.unless(values.len() == self.variables).map(|()| self.energy_of(values))
    }

    /// The energy of the assignment in the lowest bits of `values`.
    pub(crate) fn energy_of(&self, values: &[u8]) -> Energy {
        let mut energy = self.offset;
        for (i, value) in values.iter().map(|value| value & 1).enumerate() {
            let term = |weight: i32, other: u8| weight * i32::from(self.domain.sign(value, other));
            // The terms of one variable fit 32 bits, as its local field does.
            let mut terms = term(self.field(i), 1);
            for at in self.span(i) {
                let (j, weight) = self.coupling(i, at);
                if j >= i {
                    break;
                }
                terms += term(weight, values.at(j) & 1);
            }
            energy += Energy::from(terms);
        }
        energy
    }

    /// The energy if every term were at its least. Only a model without frustration reaches it.
    pub(super) fn least_conceivable(&self) -> Energy {
        let least = |&weight: &i32| match self.domain {
            Domain::Binary => Energy::from(weight.min(0)),
            Domain::Spin => -Energy::from(weight).abs(),
            Domain::Cut => -Energy::from(weight.max(0)),
        };
        let copies = if self.is_bipartite() { 1 } else { 2 };
        self.offset
            + self.weights.iter().map(least).sum::<Energy>() / copies
            + self.fields.iter().map(least).sum::<Energy>()
    }

    pub(super) fn offset(&self) -> Energy {
        self.offset
    }

    pub(super) fn field(&self, i: usize) -> i32 {
        self.fields.get(i).copied().unwrap_or(0)
    }

    /// log2 of the factor in the local field.
    pub(super) fn shift(&self) -> u32 {
        // 0 for `Binary`, 2 for `Spin` and 1 for `Cut`. A match would take a table of words for each use.
        0b01_10_00 >> (2 * self.domain as u32) & 3
    }

    pub(super) fn domain(&self) -> Domain {
        self.domain
    }

    /// The local field of `i` when every other variable is zero.
    pub(super) fn bias(&self, i: usize) -> i32 {
        let field = self.field(i);
        if self.domain == Domain::Binary {
            return field;
        }
        self.couplings(i).fold(field, |sum, (_, weight)| sum.wrapping_sub(weight)) << (self.shift() - 1)
    }

    /// Where the row of `i` lies in `weights`, or for a bipartite model where it would in a square table.
    #[cfg_attr(not(any(target_os = "none", feature = "lean")), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    fn span(&self, i: usize) -> Range<usize> {
        if !self.starts.is_empty() {
            return self.starts.at(i) as usize..self.starts.at(i + 1) as usize;
        }
        let base = i * self.variables;
        let (from, to) = match self.divide {
            divide if i < divide || divide == 0 => (divide, self.variables),
            divide => (0, divide),
        };
        base + from..base + to
    }

    fn is_bipartite(&self) -> bool {
        self.traits & BIPARTITE != 0
    }

    /// The other variable and the weight at a place in the span of `i`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn coupling(&self, i: usize, at: usize) -> (usize, i32) {
        if let Some(&j) = self.neighbours.get(at) {
            return (j as usize, self.weights.at(at));
        }
        let j = at - i * self.variables;
        let across = || i.min(j) * (self.variables - self.divide) + i.max(j) - self.divide;
        (j, self.weights.at(if self.is_bipartite() { across() } else { at }))
    }

    /// The variables that `i` is coupled to, in ascending order, and their weights.
    #[inline(always)]
    pub(super) fn couplings(&self, i: usize) -> impl Iterator<Item = (usize, i32)> {
        self.span(i).map(move |at| self.coupling(i, at))
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn weight(&self, i: usize, j: usize) -> Option<i32> {
        let Range { start: mut low, end: mut high } = self.span(i);
        if !IS_FIRMWARE && self.starts.is_empty() {
            let at = i * self.variables + j;
            return (low..high).contains(&at).then(|| self.coupling(i, at).1);
        }
        while low < high {
            let middle = (low + high) / 2;
            match self.coupling(i, middle) {
                (found, weight) if found == j => return Some(weight),
                (found, _) if found < j => low = middle + 1,
                _ => high = middle,
            }
        }
        None
    }

    /// Updates the local `fields` after variable `i` has become 1 if `raised`, and else 0.
    #[cfg_attr(not(any(target_os = "none", feature = "lean")), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn propagate(&self, i: usize, raised: bool, fields: &mut [i32]) {
        let (Range { start, end }, shift, sign) = (self.span(i), self.shift(), i32::from(raised) - 1);
        let change = |weight: i32| ((weight << shift) ^ sign).wrapping_sub(sign);
        if IS_FIRMWARE || self.is_bipartite() {
            for at in start..end {
                let (j, weight) = self.coupling(i, at);
                fields.update(j, |field| field + change(weight));
            }
        } else if self.starts.is_empty() {
            let (weights, base) = (self.weights.part(start, end), i * self.variables);
            let fields = fields.part_mut(start - base, end - base);
            fields.iter_mut().zip(weights).for_each(|(field, &weight)| *field = field.wrapping_add(change(weight)));
        } else {
            let (weights, neighbours) = (self.weights.part(start, end), self.neighbours.part(start, end));
            neighbours.iter().zip(weights).for_each(|(&j, &weight)| fields.update(j, |field| field + change(weight)));
        }
    }

    /// The typical standard deviation of a local field over random assignments; without couplings,
    /// the typical bias.
    #[inline(always)]
    pub(super) fn roughness(&self) -> Fixed {
        let is_coupled = self.weights.iter().any(|&weight| weight != 0);
        let square = |size: i32| i64::from(size).wrapping_mul(size.into()) as u64;
        let mut spread = Spread::EMPTY;
        for i in 0..self.variables {
            let mut squares = if is_coupled { 0 } else { square(2 * self.bias(i)) };
            for (_, weight) in self.couplings(i) {
                squares += square(weight << self.shift());
            }
            spread = spread.with(squares);
        }
        Fixed(spread.root().0 >> 1)
    }

    /// The largest number that divides every change in energy; at least 1.
    pub(crate) fn quantum(&self) -> u32 {
        let couplings = self.weights.iter().map(|weight| (weight << self.shift()).unsigned_abs());
        couplings.chain((0..self.variables).map(|i| self.bias(i).unsigned_abs())).fold(0, gcd).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layered_model_finds_each_weight_from_either_side() {
        let weights = [[0, 0, 1, 2], [0, 0, 3, 4], [1, 3, 0, 0], [2, 4, 0, 0]];
        let model = Model::layered(weights.as_flattened(), &[0; 4], 2, 0);
        for (i, j) in (0..16).map(|at| (at / 4, at % 4)) {
            assert_eq!(model.weight(i, j), (i / 2 != j / 2).then_some(weights[i][j]), "{i} {j}");
        }
    }

    #[test]
    fn a_restricted_model_is_its_square_table() {
        let square = [[0, 0, 1, -2, 3], [0, 0, -4, 5, 6], [1, -4, 0, 0, 0], [-2, 5, 0, 0, 0], [3, 6, 0, 0, 0]];
        let fields = [7, -1, 0, 2, -3];
        let dense = Model::dense(Domain::Spin, 5, square.as_flattened(), &fields).unwrap();
        let model = Model::restricted(Domain::Spin, 5, 2, &[1, -2, 3, -4, 5, 6], &fields).unwrap();
        for code in 0..32 {
            let values = [0, 1, 2, 3, 4].map(|at| code >> at & 1);
            assert_eq!(model.energy(&values), dense.energy(&values));
        }
        let facts = |model: &Model<'_>, i| {
            let mut fields = [0; 5];
            model.propagate(i, true, &mut fields);
            (fields, model.bias(i), model.roughness(), model.least_conceivable())
        };
        (0..5).for_each(|i| assert_eq!(facts(&model, i), facts(&dense, i)));
        assert_eq!(Model::restricted(Domain::Spin, 5, 1, &[0; 6], &[]).err(), Some(Error::Length));
    }
}
