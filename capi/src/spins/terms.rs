//! Models of real terms.

use crate::arena::{Arena, Lent, room, words_for};
use crate::boundary::{Handle, array, output, outputs, sized};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::search::{AnySearch, RealBest, Rounded};
use crate::spins::model::*;
use crate::status::*;
use core::mem::MaybeUninit;
use demon_opt::Error;
use demon_opt::internal::Bookmark;
use demon_opt::quadratic::{Model, Term, Terms};

struct Real {
    terms: Terms<'static>,
    /// Room for one assignment.
    values: Lent<[u8]>,
}

/// The best solution so far of a search.
struct Best {
    real: &'static Real,
    solutions: Lent<dyn Solutions>,
}

fn terms(given: &demon_model, bookmark: Bookmark<'_>) -> Outcome<Terms<'static>> {
    let terms = array(given.terms.cast::<Term>(), given.term_count)?;
    Ok(Terms::in_parts(given.domain()?, given.variables as usize, terms, given.offset, bookmark)?)
}

impl RealBest for Best {
    fn value(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        let values = self.real.values.lend();
        if self.solutions.get().write(0, values).is_err() {
            return Ok(f64::NAN);
        }
        self.real.terms.energy_in_parts(values, bookmark)
    }

    fn add_offset(&self, report: &mut demon_report) {
        report.value += self.real.terms.offset();
    }
}

impl RealWeights for Real {
    fn energy(&self, values: &[u8]) -> Outcome<f64> {
        Ok(self.terms.energy(values)?)
    }

    fn loosen_target(&self, model: &Model<'_>, options: &mut demon_options) {
        if options.has_target() && options.target.is_finite() {
            options.set_target(self.terms.loose_target(model, options.target), model.scale());
        }
    }

    fn verify(
        &'static self,
        search: AnySearch,
        solutions: Lent<dyn Solutions>,
        target: f64,
        arena: &mut Arena,
    ) -> Outcome<AnySearch> {
        Rounded::place(search, Best { real: self, solutions }, target, arena)
    }

    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    fn terms(&self) -> &Terms<'static> {
        &self.terms
    }
}

/// Real `terms` in any order, and an `offset`. Terms on one pair add up. They are scaled automatically.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_terms() -> *const demon_form {
    form!(0b1, Layout::Terms(words), |given, bookmark, arena| {
        let values = Lent::new(arena.zeros(given.variables as usize)?);
        let real: &Real = arena.place(Real { terms: terms(given, bookmark)?, values })?;
        let model = real.terms.compile_in_parts(arena.words_in_parts(model_words(given), bookmark)?, bookmark)?;
        Built { model, scale: model.scale(), real: Some(real) }
    })
}

/// The terms, for a search that has no time to compile them. The model has only their variables.
#[cfg(not(any(target_os = "none", target_os = "unknown")))]
pub(crate) fn uncompiled(given: &demon_model, arena: &mut Arena) -> Outcome<(&'static Built, &'static Terms<'static>)> {
    let variables = given.variables as usize;
    let values = Lent::new(arena.zeros(variables)?);
    let real: &Real = arena.place(Real { terms: terms(given, Bookmark::NONE)?, values })?;
    let model = Terms::new(given.domain()?, variables, &[], 0.0)?.compile(arena.words(Terms::words(variables, 0))?)?;
    Ok((arena.place(Built { model, scale: 0, real: Some(real) })?, &real.terms))
}

/// Writes the terms and the offset of a model in `domain` that gives every assignment the energy that
/// `model`, of `demon_form_terms()`, does. A `capacity` of nine for each term is always enough. A cut
/// gets one more variable, the last, to be clamped at 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_model_convert(
    model: *const demon_model,
    domain: u32,
    terms: *mut demon_term,
    capacity: usize,
    count: *mut usize,
    offset: *mut f64,
) -> demon_status {
    status(|| {
        let (place, domain, count, offset) =
            (&mut MaybeUninit::uninit(), crate::spins::model::domain(domain)?, output(count)?, output(offset)?);
        let model = sized(model, place)?;
        ensure(model.form()?.reads == 1, DEMON_ERROR_OPTION_VALUE)?;
        let (source, mut needed) = (self::terms(model, Bookmark::NONE)?, 0);
        source.convert(domain, |_| needed += 1);
        let mut places = outputs(terms.cast::<MaybeUninit<Term>>(), capacity, needed)?.iter_mut();
        offset.write(source.convert(domain, |term| _ = places.next().map(|place| place.write(term))));
        count.write(needed);
        Ok(())
    })
}

fn model_words(given: &demon_model) -> usize {
    Terms::words(given.variables as usize, given.term_count)
}

fn words(given: &demon_model) -> usize {
    model_words(given) + words_for::<u8>(given.variables as usize) + room::<Real>() + room::<Rounded<Best>>()
}
