//! Schedules, as handles.

use crate::arena::Arena;
use crate::boundary::{Handle, array, expose};
use crate::numbers::fixed;
use crate::options::{Curve, Reads, demon_options, demon_schedule};
use crate::status::*;
use demon_opt::internal::Control;
use demon_opt::{Fixed, Schedule};

fn steer(
    curve: &Curve,
    options: &demon_options,
    scale: i32,
    arena: &mut Arena,
    control: &mut Control<'static>,
) -> Outcome {
    Ok(control.set_schedule(&(curve.build)(options, scale, arena)?)?)
}

/// A handle for the schedule that `$build` makes from the options that it `$reads`.
macro_rules! schedule {
    ($reads:ident, $build:expr) => {{
        fn build(options: &demon_options, scale: i32, arena: &mut Arena) -> Outcome<Schedule<'static>> {
            let build: fn(&demon_options, i32, &mut Arena) -> Outcome<Schedule<'static>> = $build;
            let schedule = build(options, scale, arena)?;
            options.check_unread(Reads::$reads).map(|()| schedule)
        }
        expose(&Curve { tag: Curve::TAG, build, steer })
    }};
    ($schedule:expr) => {
        schedule!(Nothing, |_, _, _| Ok($schedule))
    };
}

/// Fitted: the level falls by equal factors.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_geometric() -> *const demon_schedule {
    schedule!(Schedule::geometric())
}

/// Stepped: each chain multiplies the level by the parameter, the paper's alpha, between 0 and 1.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_geometric_by() -> *const demon_schedule {
    schedule!(Parameter, |options, _, _| Ok(Schedule::geometric_by(options.schedule_parameter)))
}

/// Fitted: the level falls by equal amounts.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_linear() -> *const demon_schedule {
    schedule!(Schedule::linear())
}

/// Stepped, after Geman and Geman: `start / log2(k + 2)` after `k` chains.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_inverse_log() -> *const demon_schedule {
    schedule!(Schedule::inverse_log())
}

/// Each of the options' `levels` in turn, for an equal share of the budget.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_table() -> *const demon_schedule {
    schedule!(Levels, table)
}

fn table(options: &demon_options, scale: i32, arena: &mut Arena) -> Outcome<Schedule<'static>> {
    let given = array(options.levels, options.level_count)?;
    let levels = arena.zeros::<Fixed>(given.len())?;
    for (level, &value) in levels.iter_mut().zip(given) {
        *level = fixed(value, scale)?;
        ensure(*level >= Fixed::ZERO, DEMON_ERROR_OPTION_VALUE)?;
    }
    Ok(Schedule::table(levels))
}

/// Stepped, after Aarts and Korst. A smaller parameter, their delta in (0, 100], cools more slowly.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_polynomial() -> *const demon_schedule {
    schedule!(Parameter, |options, _, _| Ok(Schedule::polynomial(options.schedule_parameter)))
}

/// Fitted, after Szu and Hartley's fast annealing: `start / (1 + c k)`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_fast() -> *const demon_schedule {
    schedule!(Schedule::fast())
}

/// Fitted, after Ingber: `start * exp(-c k^(1 / dimensions))`. The parameter is the dimensions.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_adaptive() -> *const demon_schedule {
    schedule!(Parameter, |options, _, _| Ok(Schedule::adaptive(
        fixed(options.schedule_parameter, 0)?.floor().try_into().unwrap_or(0)
    )))
}
