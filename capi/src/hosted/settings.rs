//! From `demon_options` to the driver's settings.

use crate::arena::Arena;
use crate::boundary::handle;
use crate::options::{budget, demon_options};
use crate::rules::{Start, noise};
use crate::status::*;
use demon_host::Settings;

/// What decides the size of a workspace: the budget and the rule. Levels can only make it smaller.
pub(super) fn outline(options: &demon_options) -> Outcome<Settings<'static>> {
    let mut settings = Settings::default();
    settings.options.budget = budget(options.flags, options.trials)?;
    if !options.rule.is_null() {
        settings.rule = Some(handle::<Start>(options.rule)?.name);
    }
    Ok(settings)
}

/// All of them, where energies are the caller's units times `2^scale`. With `is_real` costs or weights, the
/// target is checked against those.
pub(super) fn convert(
    options: &demon_options,
    scale: i32,
    is_real: bool,
    arena: &mut Arena,
) -> Outcome<Settings<'static>> {
    let mut settings = outline(options)?;
    options.convert(&mut settings.options, scale, arena)?;
    settings.target = (is_real && options.has_target()).then_some(options.target);
    if settings.rule.is_some_and(|rule| rule.is_randomized()) {
        settings.noise = noise(options, scale)?;
    } else {
        ensure(!options.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    }
    Ok(settings)
}

/// The settings of a search that takes only a seed, a budget and a target.
pub(super) fn plain(options: &demon_options) -> Outcome<Settings<'static>> {
    let mut settings = Settings::default();
    settings.target = crate::options::plain(options, &mut settings.options)?;
    Ok(settings)
}
