//! Finding the field for which an `_init` was refused.
//!
//! The checks themselves keep no names, which every program would pay for in flash. So the call is tried again, with one optional
//! field after another back at its default. The one that makes it pass is to blame.

pub mod calls;
mod fields;

use crate::boundary::{Growing, sized, sized_or_default};
use crate::options::demon_options;
use crate::solver::demon_solver;
use crate::status::*;
use core::ffi::{CStr, c_char, c_void};
use core::mem::MaybeUninit;

type Init<T> =
    unsafe extern "C" fn(*const T, *const demon_options, *mut c_void, usize, *mut *mut demon_solver) -> demon_status;

/// An optional field: its name, and what puts it back to its default.
type Suspect<T> = (&'static CStr, fn(&mut T));

trait Fields: Growing + Sized + 'static {
    /// One that makes sense only with another comes just before that.
    const OPTIONAL: &[Suspect<Self>];

    /// The field to blame if the call has this `status` without any of those. `None` leaves it to the options.
    fn culprit(&self, status: demon_status) -> Option<&'static CStr>;
}

fn explain<T: Fields>(
    init: Option<Init<T>>,
    problem: *const T,
    options: *const demon_options,
    workspace: (*mut c_void, usize),
) -> *const c_char {
    init.map_or(Some(c"init"), |init| culprit(init, problem, options, workspace))
        .map_or(core::ptr::null(), CStr::as_ptr)
}

fn culprit<T: Fields>(
    init: Init<T>,
    problem: *const T,
    options: *const demon_options,
    (workspace, size): (*mut c_void, usize),
) -> Option<&'static CStr> {
    let attempt = |problem: *const T, options: *const demon_options| loop {
        // SAFETY: by the contract, the caller's `_init` may be called with these.
        let status = unsafe { init(problem, options, workspace, size, &mut core::ptr::null_mut()) };
        if status != DEMON_UNFINISHED {
            break status;
        }
    };
    match attempt(problem, options) {
        DEMON_OK => return None,
        _ if workspace.is_null() || !workspace.addr().is_multiple_of(8) => return Some(c"workspace"),
        DEMON_ERROR_WORKSPACE => return Some(c"workspace: see its macro, or _workspace_size"),
        _ if problem.is_null() => return Some(c"problem"),
        _ => {}
    }
    let (own_problem, own_options) = (&mut MaybeUninit::uninit(), &mut MaybeUninit::uninit());
    let Ok(problem) = sized(problem, own_problem) else { return Some(c"size") };
    let Ok(options) = sized_or_default(options, own_options) else { return Some(c"options.size") };
    options.size = size_of::<demon_options>() as u32;

    for (name, clear) in demon_options::OPTIONAL {
        clear(options);
        if attempt(problem, options) == DEMON_OK {
            return Some(name);
        }
    }
    // The rule comes back, since `_init_lean` needs one.
    let rule = core::mem::replace(&mut options.rule, core::ptr::null());
    if attempt(problem, options) == DEMON_OK {
        return Some(c"options.rule");
    }
    options.rule = rule;
    for (name, clear) in T::OPTIONAL {
        clear(problem);
        if attempt(problem, options) == DEMON_OK {
            return Some(name);
        }
    }
    let status = attempt(problem, options);
    problem.culprit(status).or_else(|| options.culprit(status))
}
