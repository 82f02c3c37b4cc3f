//! One search on one thread, run in slices between looks at the clock.

use crate::Fault;
use crate::driver::IsCancelled;
use crate::stage::Stage;
use demon_opt::{Energy, Fixed, Report, Search, Stop};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::time::Duration;
use web_time::Instant;

/// A slice grows until it takes this long. Longer ones would look at the clock less, and overrun it more.
const SLICE_TIME: Duration = Duration::from_micros(50);
/// The most units in a slice, in case cheap units are followed by costly ones.
const LONGEST_SLICE: u32 = 1 << 16;
/// The most after a slice without a trial. Its units say nothing of the next: set-up has long runs of empty ones.
const LONGEST_IDLE_SLICE: u32 = 16;

/// What the threads of a search share.
pub(crate) struct Signals<'a> {
    pub began: Instant,
    pub time: Option<Duration>,
    pub is_cancelled: Option<IsCancelled<'a>>,
    pub cancels_at_once: bool,
    pub cancelled: AtomicBool,
    /// Set when a thread on the clock is ready to meet, since waiting for the slowest would waste time.
    pub meeting: AtomicBool,
    /// The first panic of a callback.
    pub failure: OnceLock<Fault>,
}

impl Signals<'_> {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || self.is_cancelled.as_ref().is_some_and(|condition| condition())
    }

    /// The share of the time that is spent, if `reserve` is kept back; zero without a limit.
    pub fn share(&self, now: Instant, reserve: Duration) -> f64 {
        let usable = |time: Duration| time.saturating_sub(reserve).max(Duration::from_nanos(1));
        self.time.map_or(0.0, |time| (now - self.began).div_duration_f64(usable(time)))
    }

    /// Runs the caller's code. If that panics, it cancels the search and gives `None`.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let fail = |payload: Box<dyn std::any::Any + Send>| {
            self.failure.get_or_init(|| Fault::from_panic(&*payload));
            self.cancelled.store(true, Relaxed);
        };
        catch_unwind(AssertUnwindSafe(work)).map_err(fail).ok()
    }
}

/// Where one thread's search stands, for the caller's thread to read.
pub(crate) struct Gauge {
    pub is_feasible: AtomicBool,
    pub energy: AtomicI64,
    pub trials: AtomicU64,
}

impl Gauge {
    pub fn new(report: &Report) -> Self {
        Self { is_feasible: report.feasible.into(), energy: report.energy.into(), trials: report.trials.into() }
    }

    fn show(&self, report: &Report) {
        self.energy.store(report.energy, Relaxed);
        self.is_feasible.store(report.feasible, Relaxed);
        self.trials.store(report.trials, Relaxed);
    }
}

/// Whether a search stops as stalled if its first trials gain nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StallLimit {
    None,
    /// It stalls if this many trials bring no gain. It has not made any yet.
    After(u64),
    /// It stalls at this number of trials, if its best energy is still the one after the first.
    At(u64, Energy),
    Reached,
}

pub(crate) struct Runner<S> {
    pub search: S,
    pub stage: Stage,
    /// The most trials in one unit of work.
    pub trials_a_unit: u64,
    pub stall_limit: StallLimit,
    /// The energy that it started at.
    first_energy: Energy,
    has_tried: bool,
    slice: u32,
    /// The last unit of work may take as long as this.
    longest_unit: Duration,
}

impl<S: Search> Runner<S> {
    pub fn new(search: S) -> Self {
        let stall_limit = StallLimit::None;
        Self {
            first_energy: search.report().energy,
            search,
            stage: Stage::WHOLE,
            trials_a_unit: 1,
            stall_limit,
            has_tried: false,
            slice: 1,
            longest_unit: Duration::ZERO,
        }
    }

    /// Whether it has improved on its start.
    pub fn has_gained(&self) -> bool {
        self.search.report().energy < self.first_energy
    }

    /// Where the run stands, as far as this thread knows.
    pub fn standing(&self) -> Report {
        self.stage.widen(self.search.report())
    }

    /// Runs for `trials` more, or until the search stops or the threads meet. It calls `tick` between slices.
    pub fn advance(&mut self, trials: u64, signals: &Signals<'_>, gauge: &Gauge, tick: &mut dyn FnMut(Instant)) {
        if signals.guard(|| self.run_slices(trials, signals, gauge, tick)).is_none() {
            self.search.cancel();
        }
    }

    fn run_slices(&mut self, trials: u64, signals: &Signals<'_>, gauge: &Gauge, tick: &mut dyn FnMut(Instant)) {
        let mut report = self.search.report();
        let until = report.trials.saturating_add(trials);
        let mut now = Instant::now();
        loop {
            tick(now);
            let share = self.stage.pace(signals.share(now, self.longest_unit), report.trials > 0);
            self.search.set_progress(Fixed::from_f64(share));

            // No slice runs past the next stop, so the search stands at the same point however fast it ran.
            let room = (until.min(self.next_check()) - report.trials) / self.trials_a_unit;
            let work = room.clamp(1, self.slice.into()) as u32;
            self.run(work, signals);
            let trials_before = std::mem::replace(&mut report, self.search.report()).trials;
            gauge.show(&self.stage.widen(report));

            let before = std::mem::replace(&mut now, Instant::now());
            self.adapt(work, now - before, report.trials > 0);
            if report.trials == trials_before {
                self.slice = self.slice.min(LONGEST_IDLE_SLICE);
            }
            if report.trials > 0 {
                self.has_tried = true;
                self.check_for_stall(&report);
            }

            if report.stop.is_some() || report.trials >= until || signals.meeting.load(Relaxed) {
                let calls_others = signals.time.is_some() && matches!(report.stop, None | Some(Stop::Target));
                signals.meeting.fetch_or(calls_others, Relaxed);
                return;
            }
        }
    }

    fn run(&mut self, work: u32, signals: &Signals<'_>) {
        let (pieces, units) = if signals.cancels_at_once { (work, 1) } else { (1, work) };
        for _ in 0..pieces {
            if signals.is_cancelled() {
                return self.search.cancel();
            }
            if self.search.run(units).is_some() {
                return;
            }
        }
    }

    fn adapt(&mut self, work: u32, took: Duration, is_set_up: bool) {
        // Once the trials have begun, the units of set-up say nothing of how long the last will take.
        if is_set_up && !self.has_tried {
            self.longest_unit = Duration::ZERO;
        }
        if work == 1 {
            self.longest_unit = self.longest_unit.max(took);
        }
        self.slice = if took < SLICE_TIME { (2 * work).min(LONGEST_SLICE) } else { work.div_ceil(2) };
    }

    /// The number of trials at which the stall limit is next looked at.
    fn next_check(&self) -> u64 {
        match self.stall_limit {
            StallLimit::After(_) => 1,
            StallLimit::At(trials, _) => trials,
            StallLimit::None | StallLimit::Reached => u64::MAX,
        }
    }

    fn check_for_stall(&mut self, report: &Report) {
        match self.stall_limit {
            StallLimit::After(trials) => self.stall_limit = StallLimit::At(report.trials + trials, report.energy),
            StallLimit::At(_, energy) if report.energy < energy => self.stall_limit = StallLimit::None,
            StallLimit::At(trials, _) if report.trials >= trials && report.stop.is_none() => {
                self.stall_limit = StallLimit::Reached;
                self.search.cancel();
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use demon_opt::random::DefaultRng;
    use demon_opt::{Options, Problem, Proposal, Solver, rules::Greedy};
    use std::cell::Cell;

    /// It counts its units, of which the first 100,000 are empty.
    struct Idle<'a>(&'a Cell<u32>);

    impl Problem for Idle<'_> {
        fn energy(&self) -> Energy {
            0
        }
        fn propose(&mut self, _rng: &mut DefaultRng, _demon: Energy) -> Proposal {
            if self.0.replace(self.0.get() + 1) < 100_000 { Proposal::Busy } else { Proposal::Delta(1) }
        }
        fn commit(&mut self) {}
        fn keep_best(&mut self) {}
    }

    #[test]
    fn empty_units_do_not_lengthen_the_slice_that_the_first_trials_fill() {
        let units = Cell::new(0);
        let mut runner = Runner::new(Solver::new(Idle(&units), Greedy, &Options::default().trials(50_000)).unwrap());
        let signals = Signals {
            began: Instant::now(),
            time: None,
            is_cancelled: None,
            cancels_at_once: false,
            cancelled: false.into(),
            meeting: false.into(),
            failure: OnceLock::new(),
        };
        let (gauge, mut looks) = (Gauge::new(&runner.standing()), Vec::new());
        runner.advance(u64::MAX, &signals, &gauge, &mut |_| looks.push(units.get()));
        let first = looks.into_iter().find(|&units| units > 100_000).unwrap();
        assert!(first <= 100_000 + LONGEST_IDLE_SLICE, "{first}");
    }
}
