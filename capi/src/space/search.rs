//! The search of any space, as the C calls hold it.

use super::problem::{demon_space, demon_trial};
use crate::boundary::copy_out;
use crate::judge;
use crate::report::demon_report;
use crate::search::Audited;
use crate::status::*;
use core::ffi::c_void;
use core::ptr::null;
use demon_opt::spaces::{AskTell, Candidate, Cost, Explorer};
use demon_opt::{Fixed, Report, Search, Stop};

/// What a search can be asked, whatever its states are made of.
pub(crate) trait Asked: Audited {
    /// Writes the candidate, unless the search has stopped.
    fn ask(&mut self, state: *mut c_void, capacity: usize) -> Outcome;
    fn tell(&mut self, cost: Cost) -> Outcome;
    /// Works towards the next candidate, and says whether that is ready.
    fn advance(&mut self, work: u32) -> bool;
    fn write_best(&self, state: *mut c_void, capacity: usize) -> Outcome;
    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    fn best_cost(&self) -> Cost;
}

#[repr(C)]
pub(super) struct Held<X: Explorer<Entry: 'static>> {
    cost: Option<unsafe extern "C" fn(*mut c_void, *const c_void, *mut demon_trial) -> f64>,
    user: *mut c_void,
    is_waiting: bool,
    pub search: AskTell<'static, X>,
}

impl<X: Explorer> Held<X> {
    #[inline(always)]
    pub fn new(search: AskTell<'static, X>, space: &demon_space) -> Self {
        Self { search, cost: space.cost, user: space.user, is_waiting: false }
    }
}

#[inline(always)]
fn trial_of<E>(candidate: &Candidate<'_, E>) -> demon_trial {
    let (previous, changed, cost) = match &candidate.change {
        Some(change) => (change.previous.as_ptr().cast(), change.positions, change.cost),
        None => (null(), &[][..], 0.0.into()),
    };
    demon_trial {
        limit: candidate.limit,
        previous_cost: cost.value,
        previous_violation: cost.violation,
        violation: 0.0,
        previous,
        changed: changed.as_ptr(),
        changed_count: changed.len() as u32,
        cancel: 0,
    }
}

impl<X: Explorer> Search for Held<X> {
    /// Without a function, it can only say whether it has stopped; or stop, if it is asked to work.
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.search.answer_by(work, |candidate| {
            let mut trial = trial_of(candidate);
            // SAFETY: the caller gave this callback and its user pointer together. The rest is valid until it returns.
            let value = unsafe { self.cost?(self.user, candidate.state.as_ptr().cast(), &raw mut trial) };
            (trial.cancel == 0).then_some(Cost { value, violation: trial.violation })
        })
    }

    fn report(&self) -> Report {
        self.search.report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.search.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.search.cancel();
    }

    fn resume(&mut self) {}
}

impl<X: Explorer> Audited for Held<X> {
    fn audit(&self, report: &mut demon_report) -> Outcome {
        let (own, scale) = self.search.describe();
        judge::describe(&own, scale, report);
        Ok(())
    }

    fn is_infeasible(&self) -> bool {
        !self.search.best().1.is_feasible()
    }
}

impl<X: Explorer> Asked for Held<X> {
    fn ask(&mut self, state: *mut c_void, capacity: usize) -> Outcome {
        self.advance(u32::MAX);
        if let Some(candidate) = self.search.ask() {
            copy_out(candidate.state, state.cast(), capacity)?;
            self.is_waiting = true;
        }
        Ok(())
    }

    fn tell(&mut self, cost: Cost) -> Outcome {
        ensure(core::mem::take(&mut self.is_waiting), DEMON_ERROR_NOT_ASKED).map(|()| self.search.note(cost))
    }

    fn advance(&mut self, work: u32) -> bool {
        self.search.advance(work)
    }

    fn write_best(&self, state: *mut c_void, capacity: usize) -> Outcome {
        copy_out(self.search.best().0, state.cast(), capacity)
    }

    #[cfg(not(any(target_os = "none", target_os = "unknown")))]
    fn best_cost(&self) -> Cost {
        self.search.best().1
    }
}
