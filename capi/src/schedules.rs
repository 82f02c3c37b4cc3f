//! Schedules, as handles.

use crate::arena::Arena;
use crate::boundary::{array, fixed};
use crate::options::demon_options;
use crate::status::*;
use demon_opt::{Fixed, Schedule};

pub(crate) const TAG: u32 = 0x5343_4844;

/// How the level falls. A *fitted* schedule goes from the start level to the end level over the
/// budget. A *stepped* one counts chains, and treats an end level as a floor.
pub struct demon_schedule(#[allow(dead_code)] Build);

#[repr(C)]
pub(crate) struct Build {
    tag: u32,
    /// Whether it reads `schedule_parameter`, and `levels`.
    pub takes: [bool; 2],
    pub build: unsafe fn(&demon_options, i32, &mut Arena) -> Outcome<Schedule<'static>>,
}

macro_rules! schedule {
    ($takes:expr, $build:expr) => {
        &const { demon_schedule(Build { tag: TAG, takes: $takes, build: $build }) }
    };
    ($schedule:expr) => {
        schedule!([false; 2], |_, _, _| Ok($schedule))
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
    schedule!([true, false], |options, _, _| Ok(Schedule::geometric_by(options.schedule_parameter)))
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
    schedule!([false, true], table)
}

unsafe fn table(options: &demon_options, scale: i32, arena: &mut Arena) -> Outcome<Schedule<'static>> {
    let (levels, words) = (array(options.levels, options.level_count)?, arena.words(options.level_count)?);
    for (word, &level) in words.iter_mut().zip(levels) {
        *word = u64::try_from(fixed(level, scale)?.to_bits()).map_err(|_| refusal(DEMON_ERROR_OPTION_VALUE))?;
    }
    // `Fixed` is a transparent `i64`.
    Ok(Schedule::table(core::slice::from_raw_parts(words.as_ptr().cast::<Fixed>(), words.len())))
}

/// Stepped, after Aarts and Korst. A smaller parameter, their delta in (0, 100], cools more slowly.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_polynomial() -> *const demon_schedule {
    schedule!([true, false], |options, _, _| Ok(Schedule::polynomial(options.schedule_parameter)))
}

/// Fitted, after Szu and Hartley's fast annealing: `start / (1 + c k)`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_fast() -> *const demon_schedule {
    schedule!(Schedule::fast())
}

/// Fitted, after Ingber: `start * exp(-c k^(1 / dimensions))`. The parameter is the dimensions.
#[unsafe(no_mangle)]
pub extern "C" fn demon_schedule_adaptive() -> *const demon_schedule {
    schedule!([true, false], |options, _, _| Ok(Schedule::adaptive(
        fixed(options.schedule_parameter, 0)?.floor().try_into().unwrap_or(0)
    )))
}
