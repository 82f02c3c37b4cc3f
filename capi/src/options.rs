//! The settings that every search takes.

use crate::arena::Arena;
use crate::bookmark::{Marker, demon_bookmark};
use crate::boundary::{Handle, assert_size, handle, size, sized_or_default};
use crate::numbers::{fixed, is_set, real};
use crate::status::*;
use core::mem::offset_of;
use demon_opt::internal::Control;
use demon_opt::{Budget, Energy, Fixed, Options, Schedule};

/// Flag: `trials` counts even if it is zero, which gives the start state at once.
pub const DEMON_SET_TRIALS: u32 = 1;
/// Flag: `target` counts even if it is zero.
pub const DEMON_SET_TARGET: u32 = 2;
/// Flag: `start_level` counts even if it is zero.
pub const DEMON_SET_START_LEVEL: u32 = 4;
/// Flag: `end_level` counts even if it is zero.
pub const DEMON_SET_END_LEVEL: u32 = 8;
/// Flag: there is no budget of trials. The caller has a clock, and calls `demon_set_progress()`.
pub const DEMON_PACED: u32 = 16;
/// Flag: the schedule drives a randomized rule's noise.
pub const DEMON_ANNEAL_NOISE: u32 = 32;
/// Flag: `noise_size` gives the variance, as in the paper, and not the standard deviation.
pub const DEMON_NOISE_VARIANCE: u32 = 64;

/// An acceptance rule. Rules, like other handles, come from functions, so that a static link keeps
/// only those that a program names.
pub struct demon_rule {}

/// How the level falls. A *fitted* schedule goes from the start level to the end level over the
/// budget. A *stepped* one counts chains, and treats an end level as a floor.
pub struct demon_schedule {}

/// What a `demon_schedule` points to.
#[repr(C)]
pub(crate) struct Curve {
    pub tag: u32,
    pub build: fn(&demon_options, i32, &mut Arena) -> Outcome<Schedule<'static>>,
    /// Builds it and gives it to the run's control. Being a pointer, it is linked only if a schedule is named.
    pub steer: fn(&Self, &demon_options, i32, &mut Arena, &mut Control<'static>) -> Outcome,
}

impl Handle for Curve {
    type Opaque = demon_schedule;
    const TAG: u32 = u32::from_be_bytes(*b"SCHD");
}

/// Which of the options a schedule reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    Nothing,
    Parameter,
    Levels,
}

/// The settings of a search. Null, like zero in any field, means the default: whatever is left out
/// is calibrated, and appears in the report. An option that would have no effect is refused.
/// A *level* is what steers the rule (its temperature, demon, bound or threshold), in the problem's units.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_options {
    /// `sizeof(demon_options)`.
    pub size: u32,
    /// `DEMON_SET_*`, `DEMON_PACED`, `DEMON_ANNEAL_NOISE`, `DEMON_NOISE_VARIANCE`.
    pub flags: u32,
    /// One seed and one budget of trials give one result, on every CPU. Zero is a good seed.
    pub seed: u64,
    /// The budget. The default suits the problem's size.
    pub trials: u64,
    /// Stop at this value or below, measured from the data as given.
    pub target: f64,
    /// The first level; not negative.
    pub start_level: f64,
    /// The last level; from zero up to the first.
    pub end_level: f64,
    /// Before cooling, double the level until this share of moves passes; below 1.
    pub start_acceptance: f64,
    /// What the schedule's description calls its parameter.
    pub schedule_parameter: f64,
    /// The noise's standard deviation as a fraction of the first level. The default is 0.05.
    pub noise_size: f64,
    /// From a `demon_rule_*()` function. The default is the annealed bound.
    pub rule: *const demon_rule,
    /// From a `demon_schedule_*()` function. The default is geometric, or constant if the rule does not cool.
    pub schedule: *const demon_schedule,
    /// The levels of `demon_schedule_table()`; copied.
    pub levels: *const f64,
    /// How many `levels` there are. Each adds 8 bytes to the workspace.
    pub level_count: usize,
    /// Stop after this many rejections in a row.
    pub max_rejections: u32,
    /// The level falls after this many trials. The default is 1/256 of the budget, and at most 256.
    pub chain_trials: u32,
    /// Or after this many acceptances.
    pub chain_acceptances: u32,
    /// `DEMON_NOISE_*`, for the randomized rules.
    pub noise: u32,
    /// From `demon_bookmark_init()`: long calls are then made in parts. It is borrowed, and written to.
    pub bookmark: *mut demon_bookmark,
}
assert_size!(demon_options, 112, 128; first 104, 120);

// The options' first doubles, in their order. One loop converts them in less flash than four calls would.
const TARGET: usize = 0;
const START_LEVEL: usize = 1;
const END_LEVEL: usize = 2;
const START_ACCEPTANCE: usize = 3;
const NUMBERS: usize = 4;

#[inline(always)]
pub(crate) fn budget(flags: u32, trials: u64) -> Outcome<Budget> {
    let counted = trials != 0 || flags & DEMON_SET_TRIALS != 0;
    ensure(!counted || flags & DEMON_PACED == 0, DEMON_ERROR_OPTION_UNUSED)?;
    Ok(if counted {
        Budget::Trials(trials.min(u64::MAX - 1))
    } else if flags & DEMON_PACED != 0 {
        Budget::Paced
    } else {
        Budget::Auto
    })
}

/// Sets the `options` of a search that takes only a seed, a budget and a target, which comes apart and unscaled.
#[inline(always)]
pub(crate) fn plain(given: *const demon_options, options: &mut Options<'static>) -> Outcome<Option<f64>> {
    let target = plain_scaled(given, 0, options)?;
    Ok(options.target.take().map(|_| target))
}

/// The same with the target times `2^scale`, and returns that unscaled.
#[inline(never)]
pub(crate) fn plain_scaled(given: *const demon_options, scale: i32, options: &mut Options<'static>) -> Outcome<f64> {
    let place = &mut core::mem::MaybeUninit::uninit();
    let given = sized_or_default(given, place)?;
    ensure(given.rule.is_null() && given.schedule.is_null() && !given.has_noise(), DEMON_ERROR_OPTION_UNUSED)?;
    given.check_unread(Reads::Nothing)?;
    given.convert_numbers(options, scale)?;
    Ok(given.target)
}

/// The bookmark in the options that `arena` was given.
#[inline(never)]
pub(crate) fn marker(arena: &Arena) -> Outcome<Marker> {
    let options = arena.options.cast::<demon_options>();
    if options.is_null() || size(options)? < size_of::<demon_options>() {
        return Ok(Marker::NONE);
    }
    // SAFETY: by the contract, the struct is as long as its `size` says.
    Marker::of(unsafe { (*options).bookmark })
}

impl demon_options {
    pub(crate) fn has_noise(&self) -> bool {
        self.noise != 0 || is_set(self.noise_size) || self.flags & (DEMON_ANNEAL_NOISE | DEMON_NOISE_VARIANCE) != 0
    }

    /// Replaces the target by one that stands for `energy`, or a very little more.
    pub(crate) fn set_target(&mut self, energy: Energy, scale: i32) {
        // A double drops the last of 63 bits.
        self.target = real(energy.saturating_add(energy.saturating_abs() >> 51), scale);
        self.flags |= DEMON_SET_TARGET;
    }

    pub(crate) fn has_target(&self) -> bool {
        is_set(self.target) || self.flags & DEMON_SET_TARGET != 0
    }

    /// Converts one of the four numbers from `target` on, if it is set. The first three have a flag each.
    #[inline(always)]
    fn number(&self, index: usize, scale: i32) -> Outcome<Option<Fixed>> {
        const FIRST: usize = offset_of!(demon_options, target);
        const { assert!(offset_of!(demon_options, start_acceptance) == FIRST + START_ACCEPTANCE * size_of::<f64>()) };
        const FLAGS: u32 = DEMON_SET_TARGET | DEMON_SET_START_LEVEL | DEMON_SET_END_LEVEL;
        // SAFETY: as asserted, four doubles lie side by side there.
        let value = unsafe { core::ptr::from_ref(self).byte_add(FIRST).cast::<f64>().add(index % NUMBERS).read() };
        if !is_set(value) && self.flags & FLAGS & DEMON_SET_TARGET << index == 0 {
            return Ok(None);
        }
        let scale = match index {
            // With 16 fewer bits of scale, the bits of a `Fixed` are an integer energy.
            TARGET => scale - 16,
            START_ACCEPTANCE => 0,
            _ => scale,
        };
        fixed(value, scale).map(Some)
    }

    /// Sets `options`, which are the defaults, to these. Energies are the caller's units times `2^scale`.
    #[inline(always)]
    pub(crate) fn convert(&self, options: &mut Options<'static>, scale: i32, arena: &mut Arena) -> Outcome {
        self.convert_numbers(options, scale)?;
        if self.schedule.is_null() {
            return self.check_unread(Reads::Nothing);
        }
        options.schedule = Some((handle::<Curve>(self.schedule)?.build)(self, scale, arena)?);
        Ok(())
    }

    /// As [`convert`](Self::convert), for a search under a rule.
    #[inline(never)]
    pub(crate) fn steer(&self, control: &mut Control<'static>, scale: i32, arena: &mut Arena) -> Outcome {
        ensure(self.flags < 128, DEMON_ERROR_CONSTANT)?;
        control.set_budget(budget(self.flags, self.trials)?);
        control.set_limits(self.max_rejections, self.chain_trials, self.chain_acceptances);
        for number in 0..NUMBERS {
            let Some(value) = self.number(number, scale)? else { continue };
            match number {
                TARGET => control.set_target(value.to_bits()),
                START_LEVEL => control.set_start_level(value),
                END_LEVEL => control.set_end_level(value),
                _ => control.set_start_acceptance(value)?,
            }
        }

        if self.schedule.is_null() {
            return self.check_unread(Reads::Nothing);
        }
        let curve = handle::<Curve>(self.schedule)?;
        (curve.steer)(curve, self, scale, arena, control)
    }

    #[inline(never)]
    fn convert_numbers(&self, options: &mut Options<'static>, scale: i32) -> Outcome {
        ensure(self.flags < 128, DEMON_ERROR_CONSTANT)?;
        options.seed = self.seed;
        options.budget = budget(self.flags, self.trials)?;

        for number in 0..NUMBERS {
            let value = self.number(number, scale)?;
            match number {
                TARGET => options.target = value.map(Fixed::to_bits),
                START_LEVEL => options.start_level = value,
                END_LEVEL => options.end_level = value,
                _ => options.start_acceptance = value,
            }
        }

        let count = |count: u32| (count != 0).then_some(count);
        options.max_rejections = count(self.max_rejections);
        options.chain_trials = count(self.chain_trials);
        options.chain_acceptances = count(self.chain_acceptances);
        Ok(())
    }

    /// Refuses a parameter or levels that the schedule would not read.
    #[inline(always)]
    pub(crate) fn check_unread(&self, reads: Reads) -> Outcome {
        let has_levels = self.level_count != 0 || !self.levels.is_null();
        ensure(reads == Reads::Parameter || !is_set(self.schedule_parameter), DEMON_ERROR_OPTION_UNUSED)?;
        ensure(reads == Reads::Levels || !has_levels, DEMON_ERROR_OPTION_UNUSED)
    }
}
