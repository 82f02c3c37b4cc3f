//! The counts and stop conditions that every search shares.

use crate::{Budget, Energy, Fixed, Method, Options, Report, Stop};

// In this order, a Cortex-M0 reaches each field in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Tally {
    pub stop: Option<Stop>,
    /// Whether the problem was last left in the middle of a move, when it has no energy to check.
    pub is_mid_move: bool,
    /// The caller's progress now, and when set-up ended; 16 fractional bits, below one.
    clock: u16,
    clock_at_start: u16,
    pub best: Energy,
    pub current: Energy,
    pub target: Energy,
    pub trials: u64,
    pub accepted: u64,
    pub budget: u64,
}

impl Tally {
    #[inline(always)]
    pub fn blank() -> Self {
        Self {
            best: 0,
            current: 0,
            target: Energy::MIN,
            trials: 0,
            accepted: 0,
            budget: 0,
            clock: 0,
            clock_at_start: 0,
            stop: None,
            is_mid_move: false,
        }
    }

    pub fn new(options: &Options<'_>, energy: Energy, default_trials: u64) -> Self {
        let mut tally = Self::blank();
        tally.set(options, energy, default_trials);
        tally
    }

    #[inline(always)]
    pub fn set(&mut self, options: &Options<'_>, energy: Energy, default_trials: u64) {
        self.best = energy;
        self.current = energy;
        self.target = options.target.unwrap_or(Energy::MIN);
        self.limit(options.budget, default_trials);
    }

    /// As [`set`](Self::set), for a search that looks after its own target.
    pub fn set_budget(&mut self, budget: Budget, default_trials: u64) {
        self.target = Energy::MIN;
        self.limit(budget, default_trials);
    }

    #[inline(always)]
    fn limit(&mut self, budget: Budget, default_trials: u64) {
        self.budget = budget.trials_or(default_trials);
        self.check();
    }

    /// Stops, unless already stopped.
    pub fn halt(&mut self, reason: Stop) {
        self.stop.get_or_insert(reason);
    }

    /// Stops if the target is reached or the budget is spent.
    pub fn check(&mut self) {
        if self.best <= self.target {
            self.halt(Stop::Target);
        } else if self.trials >= self.budget {
            self.halt(Stop::Trials);
        }
    }

    /// Goes on after the target, until a better solution reaches it.
    #[inline(always)]
    pub fn resume(&mut self) {
        if self.stop == Some(Stop::Target) {
            self.stop = None;
            self.target = self.best - 1;
            self.check();
        }
    }

    /// As [`resume`](Self::resume), for a search that looks after its own target. Says whether it had stopped there.
    pub fn resume_own_target(&mut self) -> bool {
        let had_stopped = self.stop.take_if(|stop| *stop == Stop::Target).is_some();
        self.check();
        had_stopped
    }

    pub fn set_progress(&mut self, progress: Fixed) {
        if progress >= Fixed::ONE {
            self.halt(Stop::Deadline);
        } else if progress.0 > self.clock.into() {
            self.clock = progress.0 as u16;
        }
    }

    /// Makes the schedule span the time that set-up has left.
    pub fn start_clock(&mut self) {
        self.clock_at_start = self.clock;
    }

    /// The share of the caller's time that is spent.
    pub fn clock_progress(&self) -> Fixed {
        Fixed::fraction((self.clock - self.clock_at_start).into(), (1 << 16) - u64::from(self.clock_at_start))
    }

    /// The share of the trials or of the caller's time that is spent, whichever is larger.
    pub fn progress(&self) -> Fixed {
        let shares = [self.clock_progress().0 as u32, Fixed::fraction(self.trials, self.budget).0 as u32];
        Fixed(shares[0].max(shares[1]).into())
    }

    /// A report with the levels and the demon left at zero.
    #[inline(always)]
    pub fn report(&self, method: Method) -> Report {
        Report {
            stop: self.stop,
            method,
            feasible: true,
            is_real: false,
            energy: self.best,
            current: self.current,
            demon: 0,
            trials: self.trials,
            accepted: self.accepted,
            budget: self.budget,
            start_level: Fixed::ZERO,
            end_level: Fixed::ZERO,
            level: Fixed::ZERO,
            imprecise: false,
            slow_set_up: self.trials == 0 && self.stop == Some(Stop::Deadline),
        }
    }
}
