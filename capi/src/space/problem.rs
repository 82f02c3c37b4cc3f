//! The structs that describe a space, and a state whose cost is wanted.

use crate::boundary::assert_size;
use core::ffi::c_void;

/// Flag: `cost` may give several values for one state, which are then averaged. Otherwise that is
/// `DEMON_ERROR_WRONG_DELTA`. Ask and tell always allows it.
pub const DEMON_SPACE_NOISY: u32 = 1;

/// A kind of space, from a `demon_space_*()` function.
pub struct demon_space_kind {}

/// What a cost function is told beside the state, and what more it can say. It may ignore all of it.
#[repr(C)]
pub struct demon_trial {
    /// A cost above this is refused, so a sum may stop once it has passed it, and return what it has.
    pub limit: f64,
    /// The cost of `previous`.
    pub previous_cost: f64,
    /// The violation of `previous`.
    pub previous_violation: f64,
    /// For you to set: how far the state is from feasible. The search finds the penalty, and a feasible state always wins.
    pub violation: f64,
    /// An earlier state; null if the cost must be worked out in full.
    pub previous: *const u32,
    /// The positions at which the two may differ.
    pub changed: *const u32,
    /// How many there are.
    pub changed_count: u32,
    /// For you to set: anything but zero stops the search, which ignores this cost.
    pub cancel: u32,
}
assert_size!(demon_trial, 48, 56);

/// A set of states, and the cost of each. The library owns the state, the moves and the best. A trial is one cost.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_space {
    /// `sizeof(demon_space)`.
    pub size: u32,
    /// `DEMON_SPACE_*`.
    pub flags: u32,
    /// It also says what a state is an array of.
    pub kind: *const demon_space_kind,
    /// The cost of `state`; NaN or infinity if that is not allowed. Null for ask and tell.
    pub cost: Option<unsafe extern "C" fn(user: *mut c_void, state: *const c_void, trial: *mut demon_trial) -> f64>,
    /// Passed to `cost`.
    pub user: *mut c_void,
    /// For choices, how many each item has; borrowed.
    pub sizes: *const u32,
    /// For a box, the least value of each coordinate; borrowed.
    pub lower: *const c_void,
    /// And the greatest.
    pub upper: *const c_void,
    /// A state to start from. The default is a random one, or the middle of a box.
    pub warm_start: *const c_void,
    /// How many items there are, at most 2^24; or coordinates, at most 1,000.
    pub items: u32,
    /// For a subset, how many of them to choose.
    pub chosen: u32,
}
assert_size!(demon_space, 44, 72; first 44, 72);
