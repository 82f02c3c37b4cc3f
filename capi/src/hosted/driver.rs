//! A time limit, threads and a progress callback.

use crate::boundary::{assert_size, check, sized_or_default};
use crate::solver::{self, demon_solver};
use crate::status::*;
use core::cell::Cell;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ops::ControlFlow;
use core::sync::atomic::{AtomicI32, Ordering::Relaxed};
use core::time::Duration;
use demon_host::{Driver, Fault, Progress};

/// `volatile int`, as the header has it.
pub type demon_flag = i32;

/// Flag: the `cost` callback may run on several threads at once.
pub const DEMON_DRIVER_THREAD_SAFE: u32 = 1;

/// From `progress`: go on.
pub const DEMON_PROGRESS_CONTINUE: u32 = 0;
/// From `progress`: stop the search with `DEMON_STOP_CANCELLED`.
pub const DEMON_PROGRESS_CANCEL: u32 = 1;
/// From `progress`: the same, and the call returns `DEMON_ERROR_CALLBACK`. An unknown value does this too.
pub const DEMON_PROGRESS_FAIL: u32 = 2;

/// Where a search stands. Later versions may add fields.
#[repr(C)]
pub struct demon_progress {
    /// `sizeof(demon_progress)` in the library that is running.
    pub size: u32,
    /// Unused.
    pub reserved: u32,
    /// The best result so far in the problem's units. It is rounded as the search sees it, but for the last call.
    pub value: f64,
    /// The share of the time or of the trials that is spent. It is 1 in the last call, and in no other.
    pub share: f64,
    /// Since the `_drive` call began.
    pub seconds: f64,
    /// Of all threads.
    pub trials: u64,
}
assert_size!(demon_progress, 40, 40);

/// How a `_drive` call runs a search. Null, like zero in any field, means the default. Firmware and
/// WebAssembly libraries have no such calls.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_driver {
    /// `sizeof(demon_driver)`.
    pub size: u32,
    /// `DEMON_DRIVER_*`.
    pub flags: u32,
    /// The call returns within about this time, and the schedule spans it. With `trials` too, the search
    /// ends at whichever is spent first. The default is no limit.
    pub seconds: f64,
    /// Called on the caller's thread at the start, every 50 ms, and at the end. It returns a
    /// `DEMON_PROGRESS_*`, and after any but the first is not called again. May be null.
    pub progress: Option<unsafe extern "C" fn(user: *mut c_void, progress: *const demon_progress) -> u32>,
    /// Passed to `progress`.
    pub user: *mut c_void,
    /// The search is cancelled once this is not zero. A signal handler, another thread or a callback may set it. A
    /// `cost` callback that has failed should set it, and answer `INT32_MAX` from then on. May be null.
    pub cancel: *const demon_flag,
    /// Up to 256; the default is 1. Each thread gets the whole budget of trials. One seed, budget of trials and
    /// number of threads give one result.
    pub threads: u32,
    /// Unused: zero.
    pub reserved: u32,
}
assert_size!(demon_driver, 40, 48; first 40, 48);

/// A `demon_driver` for the length of one call.
pub(super) struct Call {
    pub given: demon_driver,
    began: std::time::Instant,
    has_failed: Cell<bool>,
}

impl Call {
    pub fn new(driver: *const demon_driver) -> Outcome<Self> {
        let given = *sized_or_default(driver, &mut MaybeUninit::uninit())?;
        ensure(given.flags <= DEMON_DRIVER_THREAD_SAFE && given.reserved == 0, DEMON_ERROR_CONSTANT)?;
        Ok(Self { given, began: std::time::Instant::now(), has_failed: Cell::new(false) })
    }

    /// The driver of a search whose progress counts in the problem's units times `2^scale`.
    pub fn driver(&self, scale: i32) -> Outcome<Driver<'_>> {
        let demon_driver { seconds, cancel, threads, .. } = self.given;
        let mut driver = Driver::new().since(self.began).threads(threads.max(1) as usize);

        ensure(seconds.is_finite(), DEMON_ERROR_NOT_FINITE)?;
        ensure(seconds >= 0.0, DEMON_ERROR_OPTION_VALUE)?;
        if seconds > 0.0 {
            driver = driver.time(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        if !cancel.is_null() {
            check(cancel.addr(), align_of::<AtomicI32>())?;
            // SAFETY: it is aligned, and by the contract lives through the call. An `int` is stored in one piece.
            let flag = unsafe { AtomicI32::from_ptr(cancel.cast_mut()) };
            driver = driver.cancel_when(|| flag.load(Relaxed) != 0);
        }
        Ok(driver.progress(move |progress| self.tell(progress, scale)))
    }

    fn tell(&self, &Progress { value, share, seconds, trials, .. }: &Progress, scale: i32) -> ControlFlow<()> {
        let Some(callback) = self.given.progress else { return ControlFlow::Continue(()) };
        let (size, value) = (size_of::<demon_progress>() as u32, value * 0.5f64.powi(scale));
        let progress = demon_progress { size, reserved: 0, value, share, seconds, trials };
        // SAFETY: the caller gave this callback and its user pointer together.
        let answer = unsafe { callback(self.given.user, &raw const progress) };
        self.has_failed.set(answer > DEMON_PROGRESS_CANCEL);
        if answer == DEMON_PROGRESS_CONTINUE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// The status of a search that has ended with this `fault`.
    pub fn conclude(&self, fault: Option<&Fault>) -> Outcome {
        ensure(!self.has_failed.get(), DEMON_ERROR_CALLBACK)?;
        ensure(fault.is_none(), DEMON_ERROR_THREAD)
    }
}

impl From<demon_host::Error> for Refusal {
    fn from(error: demon_host::Error) -> Self {
        error.cause().into()
    }
}

/// Runs a solver from any `_init` to its end, on the caller's thread: this is how your own problem gets a time
/// limit and progress. For the schedule to span the time, give that `_init` the flag `DEMON_PACED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_drive(solver: *mut demon_solver, driver: *const demon_driver) -> demon_status {
    status(|| {
        let (call, mut search) = (Call::new(driver)?, solver::enter(solver)?);
        let driver = call.driver(search.scale())?;
        let outcome = demon_host::drive(&mut *search, driver)?;
        call.conclude(outcome.fault.as_ref())
    })
}
