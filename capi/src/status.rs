//! Statuses.

use core::ffi::{CStr, c_char};
use core::num::NonZeroU32;
use demon_opt::Error;

/// What every fallible call returns. Unless it is `DEMON_OK`, no output was written, but for the
/// statuses that say otherwise.
pub type demon_status = i32;

/// Success.
pub const DEMON_OK: demon_status = 0;
/// The workspace is too small.
pub const DEMON_ERROR_WORKSPACE: demon_status = 1;
/// An array does not have the length that the problem implies.
pub const DEMON_ERROR_LENGTH: demon_status = 2;
/// There are more cities, variables or terms than are supported.
pub const DEMON_ERROR_TOO_LARGE: demon_status = 3;
/// A coordinate, cost, weight or energy is outside the supported range.
pub const DEMON_ERROR_RANGE: demon_status = 4;
/// A value is NaN or infinite.
pub const DEMON_ERROR_NOT_FINITE: demon_status = 5;
/// An index names a city, variable or link that does not exist.
pub const DEMON_ERROR_INDEX: demon_status = 6;
/// The warm start is not a valid solution.
pub const DEMON_ERROR_WARM_START: demon_status = 7;
/// No route satisfies the fixed edges and ends.
pub const DEMON_ERROR_CONSTRAINTS: demon_status = 8;
/// An option's value is outside its range.
pub const DEMON_ERROR_OPTION_VALUE: demon_status = 9;
/// An option would have no effect.
pub const DEMON_ERROR_OPTION_UNUSED: demon_status = 10;
/// Costs or couplings that must be symmetric are not.
pub const DEMON_ERROR_ASYMMETRIC: demon_status = 11;
/// The weights span too many orders of magnitude.
pub const DEMON_ERROR_PRECISION: demon_status = 12;
/// The bytes are not an intact model file.
pub const DEMON_ERROR_CORRUPT: demon_status = 13;
/// The model file is of a later format version.
pub const DEMON_ERROR_VERSION: demon_status = 14;
/// The rules of precedence form a cycle.
pub const DEMON_ERROR_CYCLE: demon_status = 15;
/// A rule of precedence puts an item before one of an earlier group.
pub const DEMON_ERROR_GROUP_ORDER: demon_status = 16;
/// The deltas of your problem do not add up to its cost worked out in full, so the search's result cannot be trusted.
pub const DEMON_ERROR_WRONG_DELTA: demon_status = 17;
/// A stop is in two shipments, or the loads of a shipment's stops do not match.
pub const DEMON_ERROR_SHIPMENT: demon_status = 18;
/// The objective has no least value. The outputs are written, and show the variables that have run away.
pub const DEMON_ERROR_UNBOUNDED: demon_status = 19;
/// Not an error: a call with a bookmark has done a part of its work, and must be made again. See `demon_bookmark_init()`.
pub const DEMON_UNFINISHED: demon_status = 20;
/// A pointer that is needed is null.
pub const DEMON_ERROR_NULL: demon_status = 64;
/// A pointer is misaligned.
pub const DEMON_ERROR_ALIGNMENT: demon_status = 65;
/// A constant, flag or handle is not one that this library knows.
pub const DEMON_ERROR_CONSTANT: demon_status = 66;
/// A struct's `size` is not its `sizeof` in this release or an earlier one.
pub const DEMON_ERROR_STRUCT_SIZE: demon_status = 67;
/// The object was not initialised, was moved, or is of another family.
pub const DEMON_ERROR_OBJECT: demon_status = 68;
/// The solver was called from one of its own callbacks.
pub const DEMON_ERROR_BUSY: demon_status = 69;

/// A thread could not start, so the others did its work. The solver is written, and holds the result.
pub const DEMON_ERROR_THREAD: demon_status = 70;
/// The progress callback failed, which stopped the search. The solver is written, and holds the best result so far.
pub const DEMON_ERROR_CALLBACK: demon_status = 71;
/// There are several threads, and the cost callback is not marked `DEMON_DRIVER_THREAD_SAFE`.
pub const DEMON_ERROR_NOT_THREAD_SAFE: demon_status = 72;
/// Nothing feasible was found: the assignment violates a hard constraint, or the route has a forbidden leg. The
/// outputs are written, and hold the nearest.
pub const DEMON_ERROR_INFEASIBLE: demon_status = 73;
/// No call returns this.
pub const DEMON_ERROR_SMALL: demon_status = 74;
/// A cost was told, but no state was waiting for one.
pub const DEMON_ERROR_NOT_ASKED: demon_status = 75;

/// A status that is not success. Being one non-zero word, it keeps a result in one register.
pub(crate) struct Refusal(NonZeroU32);
pub(crate) type Outcome<T = ()> = Result<T, Refusal>;

impl Refusal {
    #[inline(always)]
    pub fn is_unfinished(&self) -> bool {
        self.0.get() == DEMON_UNFINISHED as u32
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        refusal(error as demon_status)
    }
}

#[inline(always)]
pub(crate) fn refusal(status: demon_status) -> Refusal {
    Refusal(NonZeroU32::new(status as u32).unwrap_or(NonZeroU32::MAX))
}

#[inline(always)]
pub(crate) fn ensure(holds: bool, status: demon_status) -> Outcome {
    if holds { Ok(()) } else { Err(refusal(status)) }
}

#[inline(always)]
pub(crate) fn status(body: impl FnOnce() -> Outcome) -> demon_status {
    code(body())
}

#[inline(always)]
pub(crate) fn code(outcome: Outcome) -> demon_status {
    outcome.map_or_else(|refusal| refusal.0.get() as demon_status, |()| DEMON_OK)
}

/// The cause in words, for any value. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn demon_status_message(status: demon_status) -> *const c_char {
    static UNKNOWN: [u8; 15] = *b"unknown status\0";
    let known = MESSAGES.split(|&byte| byte == 0).nth(status as usize).filter(|message| !message.is_empty());
    known.unwrap_or(&UNKNOWN).as_ptr().cast()
}

/// The message of each status in turn, with its terminator. A linker takes all the string literals of the library or none, so as
/// literals these would bring the text of `_explain` into a program that never calls it.
static MESSAGES: [u8; pack_messages(&mut [])] = {
    let mut table = [0; _];
    pack_messages(&mut table);
    table
};

/// Writes those that fit, and returns the length of all.
const fn pack_messages(table: &mut [u8]) -> usize {
    let (mut status, mut length) = (DEMON_OK, 0);
    while status <= DEMON_ERROR_NOT_ASKED {
        let text = message(status).to_bytes_with_nul();
        if length + text.len() <= table.len() {
            table.split_at_mut(length).1.split_at_mut(text.len()).0.copy_from_slice(text);
        }
        (status, length) = (status + 1, length + text.len());
    }
    length
}

/// It is empty for a status that this build never returns.
const fn message(status: demon_status) -> &'static CStr {
    use Error::*;
    const HOSTED: bool = cfg!(not(any(target_os = "none", target_os = "unknown")));
    // In the order of their statuses.
    let errors = [
        Workspace,
        Length,
        TooLarge,
        Range,
        NotFinite,
        Index,
        WarmStart,
        Constraints,
        OptionValue,
        OptionUnused,
        Asymmetric,
        Precision,
        Corrupt,
        Version,
        Cycle,
        GroupOrder,
        WrongDelta,
        Shipment,
        Unbounded,
        Unfinished,
    ];
    match status {
        DEMON_OK => c"success",
        DEMON_ERROR_NULL => c"a pointer that is needed is null",
        DEMON_ERROR_ALIGNMENT => c"a pointer is misaligned",
        DEMON_ERROR_CONSTANT => c"a constant, flag or handle is not one that this library knows",
        DEMON_ERROR_STRUCT_SIZE => c"a struct's size is not its sizeof",
        DEMON_ERROR_OBJECT => c"the object was not initialised, was moved, or is of another family",
        DEMON_ERROR_BUSY => c"the solver was called from one of its own callbacks",
        DEMON_ERROR_INFEASIBLE => c"no feasible result was found",
        DEMON_ERROR_NOT_ASKED => c"no candidate is waiting for a cost: ask first",
        DEMON_ERROR_THREAD if HOSTED => c"a thread could not start, so the search ran on fewer",
        DEMON_ERROR_CALLBACK if HOSTED => c"a callback failed, which stopped the search",
        DEMON_ERROR_NOT_THREAD_SAFE if HOSTED => c"the cost callback is not marked as safe for several threads",
        DEMON_ERROR_WORKSPACE..=DEMON_UNFINISHED => {
            let error = errors[status as usize - 1];
            assert!(error as demon_status == status);
            error.message()
        }
        _ => c"",
    }
}
