//! A model as a list of real weights, and its conversion to integer ones.

use super::model::{Hooks, MAX_FIELD, Rounding};
use super::rows::{Pairs, Term};
use super::tiers::{Rounded, Weights};
use super::{Domain, MAX_TERMS, MAX_VARIABLES, Model, real, replicas};
use crate::bookmark::{Bookmark, WHOLE};
use crate::octaves::{octave, times};
use crate::sum::Sum;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error};

/// Scaling brings the largest flip to just under two to this power, which leaves a bit for rounding.
const FLIP_BITS: i32 = 27;
/// Keeps `2^scale` a finite double.
const FINEST_SCALE: i32 = 1000;

static HOOKS: Hooks = Hooks { judge: real::judge, replicas: &replicas::REAL };

/// A model with real weights, in any order. Terms on the same pair add up, and a cut ignores loops.
#[derive(Clone, Copy, Debug)]
pub struct Terms<'a> {
    terms: &'a [Term],
    variables: usize,
    offset: f64,
    domain: Domain,
}

impl<'a> Terms<'a> {
    /// The workspace that [`compile`](Self::compile) needs.
    pub const fn words(variables: usize, terms: usize) -> usize {
        let entries = terms.saturating_mul(2);
        4 * words::<u32>(variables.saturating_add(1))
            + words::<f64>(variables.saturating_add(1))
            + 2 * words::<u32>(entries)
            + words::<f64>(entries)
    }

    /// Borrows `terms`. `offset` is added to every energy.
    ///
    /// # Errors
    /// A term names a missing variable, a number is not finite, or there are too many of either.
    pub fn new(domain: Domain, variables: usize, terms: &'a [Term], offset: f64) -> Result<Self, Error> {
        Self::in_parts(domain, variables, terms, offset, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn in_parts(
        domain: Domain,
        variables: usize,
        terms: &'a [Term],
        offset: f64,
        bookmark: Bookmark<'_>,
    ) -> Result<Self, Error> {
        Error::TooLarge.unless(variables <= MAX_VARIABLES && terms.len() <= MAX_TERMS)?;
        let is_sound = |term: &Term| (term.i.max(term.j) as usize) < variables && term.weight.abs() < 1e290;
        bookmark.parts(terms.len(), 100, &mut (), |(), part| {
            let Some(term) = terms.part(part.start, part.end).iter().find(|term| !is_sound(term)) else {
                return Ok(());
            };
            Error::Index.unless((term.i.max(term.j) as usize) < variables)?;
            Err(if term.weight.is_finite() { Error::Range } else { Error::NotFinite })
        })?;
        Error::NotFinite.unless(offset.is_finite())?;
        Ok(Self { terms, variables, offset, domain })
    }

    /// How many variables there are.
    pub fn variables(&self) -> usize {
        self.variables
    }

    pub(super) fn domain(&self) -> Domain {
        self.domain
    }

    /// The terms, as given.
    pub fn as_slice(&self) -> &'a [Term] {
        self.terms
    }

    /// What is added to every energy.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The energy of an assignment, from the weights as given.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn energy(&self, values: &[u8]) -> Result<f64, Error> {
        self.energy_in_parts(values, Bookmark::NONE)
    }

    #[doc(hidden)]
    pub fn energy_in_parts(&self, values: &[u8], bookmark: Bookmark<'_>) -> Result<f64, Error> {
        Error::Length.unless(values.len() == self.variables)?;
        let energy = bookmark.fold(self.terms.len(), 1200, Sum::of(self.offset), |mut energy, at| {
            let Term { weight, i, j } = self.terms.at(at);
            let (x, y) = (values.at(i) != 0, values.at(j) != 0 || i == j && self.domain == Domain::Spin);
            energy.add(self.domain.term(weight, x, y));
            energy
        })?;
        Ok(energy.value())
    }

    /// Emits at most nine terms for each of these, and returns the offset, of a model in `domain`
    /// that gives every assignment the same energy. A cut gets one more variable, the last, which stays at 0.
    pub fn convert(&self, domain: Domain, mut emit: impl FnMut(Term)) -> f64 {
        let (mut offset, ground) = (self.offset, self.variables as u32);
        let mut term = |i, j, weight| emit(Term { weight, i, j });
        let mut binary = |i: u32, j: u32, q: f64| match domain {
            Domain::Binary => term(i, j, q),
            Domain::Spin if i == j => term(i, i, q / 2.0),
            Domain::Spin => [(i, j), (i, i), (j, j)].into_iter().for_each(|(i, j)| term(i, j, q / 4.0)),
            Domain::Cut if i == j => term(i, ground, -q),
            Domain::Cut => {
                [(i, j, q), (i, ground, -q), (j, ground, -q)].into_iter().for_each(|(i, j, q)| term(i, j, q / 2.0))
            }
        };
        for &Term { weight: w, i, j } in self.terms {
            // The term as `pair x_i x_j + single (x_i + x_j) + constant`.
            let (pair, single, constant) = match self.domain {
                Domain::Binary => (w, 0.0, 0.0),
                Domain::Spin if i == j => (2.0 * w, 0.0, -w),
                Domain::Spin => (4.0 * w, -2.0 * w, w),
                Domain::Cut if i == j => continue,
                Domain::Cut => (2.0 * w, -w, 0.0),
            };
            offset += constant;
            for (i, j, q) in [(i, j, pair), (i, i, single), (j, j, single)].into_iter().filter(|term| term.2 != 0.0) {
                binary(i, j, q);
                if domain == Domain::Spin {
                    offset += q / if i == j { 2.0 } else { 4.0 };
                }
            }
        }
        offset
    }

    /// An energy of `model`, which these terms compiled to, at which `target` is certainly met. Where
    /// weights were rounded, an assignment that only just meets it may not get there: see
    /// [`loose_target`](Self::loose_target).
    pub fn target(&self, model: &Model<'_>, target: f64) -> Energy {
        let scaled = libm::floor(libm::scalbn(target - self.offset, model.scale()));
        // Taking off the offset may have rounded up.
        let overshoots = libm::scalbn(scaled, -model.scale()) + self.offset > target;
        (scaled as Energy).saturating_sub(Self::slack(model) + Energy::from(overshoots))
    }

    /// An energy of `model` that every assignment reaches which meets `target`. Slightly worse ones may
    /// reach it too, which [`Verified`](crate::Verified) tells apart.
    pub fn loose_target(&self, model: &Model<'_>, target: f64) -> Energy {
        // A sum that is up to half a digit above the target still rounds to it.
        let scaled = libm::scalbn(target.next_up() - self.offset, model.scale());
        (libm::floor(scaled.next_up()) as Energy).saturating_add(Self::slack(model))
    }

    /// The most that rounding adds to an energy, or takes from it.
    fn slack(model: &Model<'_>) -> Energy {
        if model.reals().is_empty() { 0 } else { (model.pairs() + model.variables()) as Energy / 2 + 1 }
    }

    /// The model in integers, without the offset. Weights are [scaled](Model::scale) by a power of two
    /// and rounded, unless they are integers and small enough.
    ///
    /// Where that would lose costs beside penalties, [`Replicas`](super::Replicas) searches the real
    /// weights instead. Reports still count in the integers, so take the result's energy from
    /// [`energy`](Self::energy).
    ///
    /// # Errors
    /// The workspace is short.
    pub fn compile<'w>(&self, workspace: &'w mut [u64]) -> Result<Model<'w>, Error> {
        self.compile_in_parts(workspace, Bookmark::NONE)
    }

    #[doc(hidden)]
    #[inline(never)]
    pub fn compile_in_parts<'w>(&self, workspace: &'w mut [u64], bookmark: Bookmark<'_>) -> Result<Model<'w>, Error> {
        let (variables, entries) = (self.variables, 2 * self.terms.len());
        let mut workspace = Workspace::in_parts(workspace, Self::words(variables, self.terms.len()), bookmark)?;
        let starts = workspace.take::<u32>(variables + 1);
        let neighbours = workspace.take::<u32>(entries);
        let couplings = workspace.take::<i32>(entries);
        // What adding has lost, then the fields, then the couplings.
        let reals = workspace.take::<f64>(1 + variables + entries);

        let (front, sums) = reals.split_at_mut_checked(1 + variables).unwrap_or_default();
        let diagonal = front.part_mut(1, 1 + if self.domain == Domain::Cut { 0 } else { variables });
        let scratch = [workspace.take(variables + 1), workspace.take(variables + 1)];
        let loss = Pairs { starts, neighbours, sums }.fill(self.terms, diagonal, scratch, bookmark)?;
        reals.put(0usize, loss.total);

        let count = starts.at(variables) as usize;
        let reals: &[f64] = reals.part(0, 1 + variables + count);
        let mut weights = Weights {
            starts,
            couplings: reals.part(1 + variables, reals.len()),
            fields: reals.part(1, 1 + variables),
            domain: self.domain,
            step: 1.0,
        };
        let scale = scale_for(&weights, bookmark)?;
        weights.step = libm::scalbn(1.0, -scale);

        let couplings = couplings.part_mut(0, count);
        let fields = workspace.take::<i32>(if self.domain == Domain::Cut { 0 } else { variables });
        let is_exact =
            round(weights.couplings, scale, couplings, bookmark)? & round(weights.fields, scale, fields, bookmark)?;
        let rounded = if is_exact { Rounded::Harmless } else { weights.rounded(bookmark)? };

        let model = Model::compiled(self.domain, [starts, neighbours.part(0, count)], [couplings, fields], scale);
        if is_exact && loss.total == 0.0 {
            return Ok(model);
        }
        Ok(model.with_rounding(Rounding {
            reals,
            hooks: &HOOKS,
            is_wide: rounded == Rounded::LosesCosts,
            is_imprecise: rounded == Rounded::LosesDust || loss.swallowed,
        }))
    }
}

/// Zero if the weights are integers and small enough; otherwise the scale that gives the largest flip [`FLIP_BITS`].
#[inline(never)]
fn scale_for(weights: &Weights<'_>, bookmark: Bookmark<'_>) -> Result<i32, Error> {
    let is_integer = |&weight: &f64| f64::from(weight as i32) == weight;
    let (reach, are_integers) =
        bookmark.fold(weights.fields.len(), WHOLE, (0.0, true), |(reach, are_integers), i| {
            let (row, field) = (weights.couplings_of(i), weights.fields.at(i));
            let own = row.iter().fold(field.abs(), |sum, weight| sum + weight.abs());
            (libm::fmax(reach, own), are_integers && row.iter().chain([&field]).all(is_integer))
        })?;
    let largest_flip = reach * if weights.domain == Domain::Spin { 2.0 } else { 1.0 };
    if largest_flip <= MAX_FIELD as f64 && are_integers {
        return Ok(0);
    }
    Ok((FLIP_BITS - octave(largest_flip)).min(FINEST_SCALE))
}

/// Writes the integer nearest to each of `reals` times `2^scale`, and says whether none was changed by that.
fn round(reals: &[f64], scale: i32, integers: &mut [i32], bookmark: Bookmark<'_>) -> Result<bool, Error> {
    let (factor, step) = (libm::scalbn(1.0, scale), libm::scalbn(1.0, -scale));
    bookmark.fold(integers.len(), 500, true, |is_exact, at| {
        let real = reals.at(at);
        let integer = (times(real, factor) + 0.5f64.copysign(real)) as i32;
        integers.put(at, integer);
        is_exact && times(f64::from(integer), step) == real
    })
}
