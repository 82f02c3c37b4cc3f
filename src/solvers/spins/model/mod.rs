//! A quadratic model with integer weights, borrowed from the caller.
//!
//! In every domain, raising variable `i` from 0 to 1 changes the energy by its *local field*,
//! `bias(i) + factor × Σ w_ij x_j`. The searches know nothing else about a model.

mod check;

use crate::bookmark::Bookmark;
use crate::fixed::{Spread, gcd, square};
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

/// Where the couplings of one variable lie.
struct Row {
    /// Places in the list of neighbours, or if there is none, the other variables themselves.
    places: Range<usize>,
    /// The index of the first weight, and the step to each next.
    first: usize,
    stride: usize,
}

struct Couplings<'a> {
    row: Row,
    neighbours: &'a [u32],
    weights: &'a [i32],
}

impl Iterator for Couplings<'_> {
    type Item = (usize, i32);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, i32)> {
        let (place, weight) = (self.row.places.next()?, self.weights.at(self.row.first));
        self.row.first += self.row.stride;
        Some((self.neighbours.get(place).map_or(place, |&other| other as usize), weight))
    }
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
        Self::sparse_in_parts(domain, [starts, neighbours], weights, fields, Bookmark::NONE)
    }

    /// A symmetric `variables × variables` table with a zero diagonal. `fields` may be empty.
    ///
    /// # Errors
    /// As for [`Model::sparse`].
    pub fn dense(domain: Domain, variables: usize, weights: &'a [i32], fields: &'a [i32]) -> Result<Self, Error> {
        Self::dense_in_parts(domain, variables, weights, fields, Bookmark::NONE)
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
        Self::restricted_in_parts(domain, [variables, visible], weights, fields, Bookmark::NONE)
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

    /// The sum of the weights of `i`, and that of their sizes, which saturates.
    #[cfg_attr(target_os = "none", inline(never))]
    fn sums(&self, i: usize) -> (i32, u32) {
        let Row { places, first, stride } = self.row(i);
        let (mut sum, mut width, mut at) = (0i32, 0u32, first);
        for _ in places {
            let weight = self.weights.at(at);
            (sum, width, at) = (sum.wrapping_add(weight), width.saturating_add(weight.unsigned_abs()), at + stride);
        }
        (sum, width)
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
        debug_assert!(Self::sparse(domain, starts, neighbours, weights, fields).is_ok());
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
        (0..values.len()).fold(self.offset, |energy, i| energy + Energy::from(self.terms_of(i, values)))
    }

    /// The part of that which comes from the field of `i`, and from its couplings to earlier variables. It fits 32 bits,
    /// as a local field does.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn terms_of(&self, i: usize, values: &[u8]) -> i32 {
        let value = values.at(i) & 1;
        let term = |weight: i32, other: u8| weight * i32::from(self.domain.sign(value, other));
        let mut terms = term(self.field(i), 1);
        for (j, weight) in self.couplings(i) {
            if j >= i {
                break;
            }
            terms += term(weight, values.at(j) & 1);
        }
        terms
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

    pub(crate) fn offset(&self) -> Energy {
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
        self.bias_of(i, if self.domain == Domain::Binary { 0 } else { self.sums(i).0 })
    }

    /// The same, given the `sum` of its weights.
    #[inline(always)]
    fn bias_of(&self, i: usize, sum: i32) -> i32 {
        let field = self.field(i);
        if self.domain == Domain::Binary { field } else { field.wrapping_sub(sum) << (self.shift() - 1) }
    }

    #[cfg_attr(not(any(target_os = "none", feature = "lean")), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    fn row(&self, i: usize) -> Row {
        let Self { variables, divide, .. } = *self;
        if let Some(&[start, end]) = self.starts.get(i..i + 2) {
            return Row { places: start as usize..end as usize, first: start as usize, stride: 1 };
        }
        let places = if i < divide || divide == 0 { divide..variables } else { 0..divide };
        let (first, stride) = match (self.is_bipartite(), i < divide) {
            (false, _) => (i * variables + places.start, 1),
            (true, true) => (i * (variables - divide), 1),
            (true, false) => (i - divide, variables - divide),
        };
        Row { places, first, stride }
    }

    fn is_bipartite(&self) -> bool {
        self.traits & BIPARTITE != 0
    }

    /// The variables that `i` is coupled to, in ascending order, and their weights.
    #[inline(always)]
    pub(super) fn couplings(&self, i: usize) -> impl Iterator<Item = (usize, i32)> {
        Couplings { row: self.row(i), neighbours: self.neighbours, weights: self.weights }
    }

    pub(super) fn weight(&self, i: usize, j: usize) -> Option<i32> {
        if !self.starts.is_empty() {
            return self.sparse_weight(i, j).copied();
        }
        let Row { places, first, stride } = self.row(i);
        places.contains(&j).then(|| self.weights.at(first + (j - places.start) * stride))
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn sparse_weight(&self, i: usize, j: usize) -> Option<&i32> {
        let (mut low, mut high) = (self.starts.at(i) as usize, self.starts.at(i + 1) as usize);
        while low < high {
            let middle = (low + high) / 2;
            match self.neighbours.at(middle) as usize {
                found if found == j => return self.weights.get(middle),
                found if found < j => low = middle + 1,
                _ => high = middle,
            }
        }
        None
    }

    /// Updates the local `fields` after variable `i` has become 1 if `raised`, and else 0.
    #[cfg_attr(not(any(target_os = "none", feature = "lean")), inline)]
    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn propagate(&self, i: usize, raised: bool, fields: &mut [i32]) {
        let (shift, sign) = (self.shift(), i32::from(raised) - 1);
        let change = |weight: i32| ((weight << shift) ^ sign).wrapping_sub(sign);
        if IS_FIRMWARE || self.is_bipartite() {
            // One factor, since a Cortex-M0 has no registers for a shift and a sign.
            let factor = change(1);
            for (j, weight) in self.couplings(i) {
                fields.update(j, |field| field + weight * factor);
            }
            return;
        }
        let Row { places, first, .. } = self.row(i);
        let weights = self.weights.part(first, first + places.len());
        if self.starts.is_empty() {
            let fields = fields.part_mut(places.start, places.end);
            fields.iter_mut().zip(weights).for_each(|(field, &weight)| *field = field.wrapping_add(change(weight)));
        } else {
            let neighbours = self.neighbours.part(places.start, places.end);
            neighbours.iter().zip(weights).for_each(|(&j, &weight)| fields.update(j, |field| field + change(weight)));
        }
    }

    /// Whether any weight is not zero.
    fn is_coupled(&self) -> bool {
        self.weights.iter().any(|&weight| weight != 0)
    }

    /// The whole of its [`Roughness`].
    pub(super) fn roughness(&self) -> Fixed {
        let mut roughness = Roughness::new(self);
        (0..self.variables).for_each(|i| roughness.add(self, i));
        roughness.value()
    }

    /// The largest number that divides every change in energy; at least 1.
    pub(crate) fn quantum(&self) -> u32 {
        let couplings = self.weights.iter().map(|weight| (weight << self.shift()).unsigned_abs());
        couplings.chain((0..self.variables).map(|i| self.bias(i).unsigned_abs())).fold(0, gcd).max(1)
    }
}

/// The typical standard deviation of a local field over random assignments; without couplings, the typical bias.
pub(super) struct Roughness {
    spread: Spread,
    is_coupled: bool,
}

impl Roughness {
    #[inline(always)]
    pub fn new(model: &Model<'_>) -> Self {
        Self { spread: Spread::EMPTY, is_coupled: model.is_coupled() }
    }

    #[inline(always)]
    pub fn add(&mut self, model: &Model<'_>, i: usize) {
        let mut squares = if self.is_coupled { 0 } else { square(2 * model.bias(i).unsigned_abs()) };
        for (_, weight) in model.couplings(i) {
            squares += square(weight.unsigned_abs() << model.shift());
        }
        self.spread = self.spread.with(squares);
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed {
        Fixed(self.spread.root().0 >> 1)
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
