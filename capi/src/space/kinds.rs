//! The kinds of space, as handles.

use super::problem::{DEMON_SPACE_NOISY, demon_space, demon_space_kind};
use super::search::{Asked, Held};
use crate::arena::{Arena, Lent, room};
use crate::boundary::{Handle, array, expose, handle, optional};
use crate::judge::{self, AnyJudge};
use crate::options::{budget, demon_options, plain};
use crate::status::*;
use demon_opt::spaces::{AskTell, Box, Evolution, Explorer, MAX_DIMENSIONS, MAX_ITEMS, Real, Space, Walk};

/// What a `demon_space_kind` points to.
#[repr(C)]
pub(crate) struct Kind {
    tag: u32,
    pub is_subset: bool,
    pub words: fn(&demon_space, &demon_options) -> Outcome<usize>,
    pub start: fn(&demon_space, &demon_options, &mut Arena) -> Outcome<Lent<dyn Asked>>,
}

impl Handle for Kind {
    type Opaque = demon_space_kind;
    const TAG: u32 = u32::from_be_bytes(*b"SPCE");
}

/// The kind of a space, whose flags it checks.
pub(crate) fn kind_of(space: &demon_space) -> Outcome<&'static Kind> {
    let kind = handle::<Kind>(space.kind)?;
    ensure(space.flags <= DEMON_SPACE_NOISY, DEMON_ERROR_CONSTANT)?;
    ensure(kind.is_subset || space.chosen == 0, DEMON_ERROR_OPTION_UNUSED).map(|()| kind)
}

#[inline(always)]
fn ready<X: Explorer + 'static>(
    held: &'static mut Held<X>,
    space: &demon_space,
    options: &demon_options,
) -> Outcome<Lent<dyn Asked>> {
    if space.cost.is_some() {
        held.search.expect_function(space.flags & DEMON_SPACE_NOISY != 0);
    }
    judge::target(options)?.inspect(|&target| held.search.aim_at(target));
    Ok(Lent::new(held).map(|held| held as *mut dyn Asked))
}

fn discrete_words(space: &demon_space, options: &demon_options) -> Outcome<usize> {
    ensure(space.items as usize <= MAX_ITEMS, DEMON_ERROR_TOO_LARGE)?;
    let fixed = room::<Held<Walk<'_, AnyJudge>>>() + judge::WORDS;
    Ok((fixed + Space::Permutation(space.items as usize).words()).saturating_add(options.level_count))
}

#[inline(never)]
fn discrete(
    states: Space<'static>,
    space: &demon_space,
    given: &demon_options,
    arena: &mut Arena,
) -> Outcome<Lent<dyn Asked>> {
    let has_sizes = matches!(states, Space::Choices(_));
    ensure(
        space.lower.is_null() && space.upper.is_null() && (has_sizes || space.sizes.is_null()),
        DEMON_ERROR_OPTION_UNUSED,
    )?;
    states.check()?;
    let start = optional(space.warm_start.cast(), states.entries())?;
    let ((judge, options), workspace, place) =
        (AnyJudge::new(given, arena)?, arena.words(states.words())?, arena.reserve()?);
    ready(place.write(Held::new(AskTell::with_judge(states, start, judge, &options, workspace)?, space)), space, given)
}

fn box_words<T: Real>(space: &demon_space, options: &demon_options) -> Outcome<usize> {
    ensure(space.items as usize <= MAX_DIMENSIONS, DEMON_ERROR_TOO_LARGE)?;
    Ok(room::<Held<Evolution<'_, T>>>() + Box::<T>::words(space.items as usize, budget(options.flags, options.trials)?))
}

fn continuous<T: Real>(space: &demon_space, given: &demon_options, arena: &mut Arena) -> Outcome<Lent<dyn Asked>> {
    let (count, mut options) = (space.items as usize, demon_opt::Options::default());
    plain(given, &mut options)?;
    ensure(space.sizes.is_null(), DEMON_ERROR_OPTION_UNUSED)?;
    let workspace = arena.words(box_words::<T>(space, given)? - room::<Held<Evolution<'_, T>>>())?;
    let bounds = Box::<T> { lower: array(space.lower.cast(), count)?, upper: array(space.upper.cast(), count)? };
    let (start, place) = (optional(space.warm_start.cast(), count)?, arena.reserve()?);
    ready(place.write(Held::new(AskTell::continuous(bounds, start, &options, workspace)?, space)), space, given)
}

/// A handle for a discrete space.
macro_rules! discrete {
    ($is_subset:literal, |$space:ident| $states:expr) => {
        expose(&Kind {
            tag: Kind::TAG,
            is_subset: $is_subset,
            words: discrete_words,
            start: |$space, options, arena| discrete($states, $space, options, arena),
        })
    };
}

/// An order of the items. A state is `uint32_t[items]`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_space_permutation() -> *const demon_space_kind {
    discrete!(false, |space| Space::Permutation(space.items as usize))
}

/// One choice for each item, below its entry in `sizes`. A state is `uint32_t[items]`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_space_choices() -> *const demon_space_kind {
    discrete!(false, |space| Space::Choices(array(space.sizes, space.items as usize)?))
}

/// Some of the items, in no particular order. A state is `uint32_t[chosen]`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_space_subset() -> *const demon_space_kind {
    discrete!(true, |space| Space::Subset(space.items as usize, space.chosen as usize))
}

/// A point between `lower` and `upper`. Those and a state are `double[items]`. It takes no rule, level or schedule.
#[unsafe(no_mangle)]
pub extern "C" fn demon_space_box() -> *const demon_space_kind {
    expose(&Kind { tag: Kind::TAG, is_subset: false, words: box_words::<f64>, start: continuous::<f64> })
}

/// The same with `float[items]`, and arithmetic in single precision.
#[unsafe(no_mangle)]
pub extern "C" fn demon_space_float_box() -> *const demon_space_kind {
    expose(&Kind { tag: Kind::TAG, is_subset: false, words: box_words::<f32>, start: continuous::<f32> })
}
