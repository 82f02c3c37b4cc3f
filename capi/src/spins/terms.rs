//! Models of real terms.

use crate::arena::{Arena, Lent, room, words_for};
use crate::boundary::{Handle, array, output, outputs, sized};
use crate::options::demon_options;
use crate::report::demon_report;
use crate::search::{AnySearch, RealBest, Rounded};
use crate::spins::model::*;
use crate::status::*;
use core::mem::MaybeUninit;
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

fn terms(given: &demon_model, offset: f64) -> Outcome<Terms<'static>> {
    let terms = array(given.terms.cast::<Term>(), given.term_count)?;
    Ok(Terms::new(given.domain()?, given.variables as usize, terms, offset)?)
}

impl Best {
    fn energy(&self) -> f64 {
        let values = self.real.values.lend();
        self.solutions.get().write(0, values).and_then(|()| self.real.terms.energy(values)).unwrap_or(f64::NAN)
    }
}

impl RealBest for Best {
    fn meets(&self, target: f64) -> bool {
        self.energy() <= target
    }

    fn audit(&self, report: &mut demon_report) {
        report.value = self.energy();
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
        Ok(arena.place(Rounded::new(search, Best { real: self, solutions }, target))?.into())
    }

    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    fn terms(&self) -> &Terms<'static> {
        &self.terms
    }
}

/// Real `terms` in any order, and an `offset`. Terms on one pair add up. They are scaled automatically.
#[unsafe(no_mangle)]
pub extern "C" fn demon_form_terms() -> *const demon_form {
    form!(0b1, Layout::Terms(words), |given, _, arena| {
        let values = Lent::new(arena.zeros(given.variables as usize)?);
        let real: &Real = arena.place(Real { terms: terms(given, given.offset)?, values })?;
        let model = real.terms.compile(arena.words(model_words(given))?)?;
        Built { model, scale: model.scale(), real: Some(real) }
    })
}

/// The terms, for a search that has no time to compile them. The model has only their variables.
#[cfg(not(any(target_os = "none", target_os = "unknown")))]
pub(crate) fn uncompiled(given: &demon_model, arena: &mut Arena) -> Outcome<(&'static Built, &'static Terms<'static>)> {
    let variables = given.variables as usize;
    let values = Lent::new(arena.zeros(variables)?);
    let real: &Real = arena.place(Real { terms: terms(given, given.offset)?, values })?;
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
        let (source, mut needed) = (self::terms(model, model.offset)?, 0);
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
