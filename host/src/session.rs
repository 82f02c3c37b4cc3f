//! A driver at work: it starts the threads, lets them meet, and tells the caller how they are doing.

use crate::driver::{Driver, OnBest, OnProgress, Progress};
use crate::runner::{Gauge, Runner, Signals, StallLimit};
use crate::threads::share_out;
use crate::{Error, Fault, Outcome};
use demon_opt::spaces::value_of;
use demon_opt::{Energy, Report, Search, Stop};
use std::any::Any;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use web_time::Instant;

/// While the caller's thread waits for the others, it looks at the clock at most this often.
const SHORTEST_WAIT: Duration = Duration::from_millis(1);

/// A watcher sees the best solution this often, or less often if that would take over a tenth of the time.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
const SEARCHING_A_LOOK: u32 = 9;

/// Runs any one search to its end on the caller's thread, such as a [`Solver`](demon_opt::Solver) of your own
/// problem. For its schedule to span a time limit, give it [`Budget::Paced`](demon_opt::Budget::Paced).
///
/// # Errors
/// The driver has more than one thread, the search is paced and there is no time limit, or its deltas are wrong.
pub fn drive(search: &mut (impl Search + ?Sized), driver: Driver<'_>) -> Result<Outcome, Error> {
    driver.check()?;
    let is_unpaced = driver.time.is_none() && search.report().budget == u64::MAX;
    if driver.threads > 1 || is_unpaced {
        return Err(demon_opt::Error::OptionUnused.into());
    }

    let units = if search.report().is_real { Units::REAL } else { Units::new(0, 0.0) };
    let mut session = Session::new(driver, units);
    let mut runners = [Runner::new(search)];
    session.run_alone(&mut runners[0], |_| None);
    let outcome = session.outcome(&runners, 0);
    if outcome.report.stop == Some(Stop::WrongDelta) {
        return Err(demon_opt::Error::WrongDelta.into());
    }
    let value = units.value(outcome.report.energy);
    Ok(session.finish(outcome, value))
}

/// A value in the problem's units is `energy / 2^scale + offset`.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub scale: i32,
    pub offset: f64,
    /// Or else the energies only have the order of the values.
    is_real: bool,
}

impl Units {
    pub const REAL: Self = Self { scale: 0, offset: 0.0, is_real: true };

    pub fn new(scale: i32, offset: f64) -> Self {
        Self { scale, offset, is_real: false }
    }

    pub fn value(self, energy: Energy) -> f64 {
        if self.is_real { value_of(energy) } else { energy as f64 * 0.5f64.powi(self.scale) + self.offset }
    }
}

/// The progress callback, and when it is next due.
struct Reporter<'a> {
    callback: Option<OnProgress<'a>>,
    interval: Duration,
    last: Option<Instant>,
    units: Units,
    sign: f64,
}

impl Reporter<'_> {
    /// Calls back if that is due. The threads have `budget` trials each.
    fn tick(&mut self, now: Instant, gauges: &[Gauge], budget: u64, signals: &Signals<'_>) {
        if self.callback.is_none() || self.last.is_some_and(|last| now - last < self.interval) {
            return;
        }
        self.last = Some(now);

        let standings = gauges.iter().map(|gauge| (!gauge.is_feasible.load(Relaxed), gauge.energy.load(Relaxed)));
        let (is_infeasible, energy) = standings.min().unwrap_or_default();
        let value = if is_infeasible { f64::INFINITY } else { self.units.value(energy) };
        let trials = gauges.iter().map(|gauge| gauge.trials.load(Relaxed)).fold(0, u64::saturating_add);
        let by_trials = trials as f64 / (budget as f64 * gauges.len() as f64);
        let share = signals.share(now, Duration::ZERO).max(by_trials).min(1f64.next_down());
        let seconds = (now - signals.began).as_secs_f64();
        self.call(Progress { value, energy, share, seconds, trials }, signals);
    }

    /// Once the callback has cancelled the search or failed, it is called no more.
    fn call(&mut self, mut progress: Progress, signals: &Signals<'_>) {
        progress.value *= self.sign;
        if let Some(callback) = &mut self.callback
            && signals.guard(|| callback(&progress)).is_none_or(|flow| flow.is_break())
        {
            self.callback = None;
            signals.cancelled.store(true, Relaxed);
        }
    }
}

pub(crate) struct Session<'a> {
    pub signals: Signals<'a>,
    reporter: Reporter<'a>,
    on_best: Option<OnBest<'a>>,
    /// The time since the start at which the watcher is next due.
    next_look: Duration,
    /// Why a thread could not start.
    refusal: Option<std::io::Error>,
}

impl<'a> Session<'a> {
    pub fn new(driver: Driver<'a>, units: Units) -> Self {
        let signals = Signals {
            began: driver.began.unwrap_or_else(Instant::now),
            time: driver.time_to_search(),
            is_cancelled: driver.is_cancelled,
            cancels_at_once: driver.cancels_at_once,
            cancelled: false.into(),
            meeting: false.into(),
            failure: OnceLock::new(),
        };
        let reporter =
            Reporter { callback: driver.on_progress, interval: driver.interval, last: None, units, sign: driver.sign };
        Self { signals, reporter, on_best: driver.on_best, next_look: Duration::ZERO, refusal: None }
    }

    fn run_alone<S: Search>(&mut self, runner: &mut Runner<S>, best: impl Fn(&S) -> Option<Box<dyn Any>>) {
        let report = runner.standing();
        let gauges = [Gauge::new(&report)];
        while runner.search.report().stop.is_none() {
            let Self { signals, reporter, on_best, next_look, .. } = self;
            signals.meeting.store(false, Relaxed);
            runner.advance(u64::MAX, signals, &gauges[0], &mut |now| {
                reporter.tick(now, &gauges, report.budget, signals);
                signals.meeting.store(on_best.is_some() && now - signals.began >= *next_look, Relaxed);
            });
            self.show(runner.standing(), || best(&runner.search));
        }
    }

    /// Shows the `best` solution to the watcher, if there is one.
    pub fn show(&mut self, report: Report, best: impl FnOnce() -> Option<Box<dyn Any>>) {
        let Some(on_best) = &mut self.on_best else { return };
        let before = self.signals.began.elapsed();
        if let Some(best) = best() {
            let outcome =
                Outcome { report, scale: self.reporter.units.scale, seconds: before.as_secs_f64(), fault: None };
            self.signals.guard(|| on_best(best, outcome));
        }
        let after = self.signals.began.elapsed();
        self.next_look = after + WATCH_INTERVAL.max((after - before) * SEARCHING_A_LOOK);
    }

    /// Runs each search on a thread until all have stopped, or one has reached its target. After each epoch they
    /// wait for each other, and `meet` lets them share what they have found. `epoch` says how many trials the next has.
    pub fn run<S: Search + Send>(
        &mut self,
        runners: &mut [Runner<S>],
        epoch: impl Fn(&[Runner<S>]) -> u64,
        meet: impl FnMut(&mut [Runner<S>], &Signals<'a>),
    ) {
        self.run_watched(runners, epoch, meet, |_| None);
    }

    /// The same for searches whose `best` solution a watcher can be shown, if there is only one thread.
    pub fn run_watched<S: Search + Send>(
        &mut self,
        runners: &mut [Runner<S>],
        epoch: impl Fn(&[Runner<S>]) -> u64,
        mut meet: impl FnMut(&mut [Runner<S>], &Signals<'a>),
        best: impl Fn(&S) -> Option<Box<dyn Any>>,
    ) {
        if let [runner] = runners {
            return self.run_alone(runner, best);
        }
        loop {
            self.run_epoch(runners, epoch(runners));
            if !self.signals.is_cancelled() {
                self.signals.guard(|| meet(runners, &self.signals));
            }
            let stops = || runners.iter().map(|runner| runner.search.report().stop);
            if stops().all(|stop| stop.is_some()) || stops().any(|stop| stop == Some(Stop::Target)) {
                return;
            }
        }
    }

    fn run_epoch<S: Search + Send>(&mut self, runners: &mut [Runner<S>], trials: u64) {
        let Self { signals, reporter, refusal, .. } = self;
        let signals = &*signals;
        signals.meeting.store(false, Relaxed);
        let budget = runners[0].standing().budget;
        let gauges: Vec<Gauge> = runners.iter().map(|runner| Gauge::new(&runner.standing())).collect();

        reporter.tick(Instant::now(), &gauges, budget, signals);

        let started = share_out(
            runners.iter_mut().zip(&gauges),
            |(runner, gauge), tick| runner.advance(trials, signals, gauge, tick),
            reporter.interval.max(SHORTEST_WAIT),
            &mut |now| reporter.tick(now, &gauges, budget, signals),
        );
        *refusal = refusal.take().or(started.err());
    }

    /// How the search went, if this runner is the `winner`.
    pub fn outcome(&self, runners: &[Runner<impl Search>], winner: usize) -> Outcome {
        let reports = || runners.iter().map(|runner| runner.search.report());
        let mut report = runners[winner].search.report();
        report.trials = reports().map(|report| report.trials).fold(0, u64::saturating_add);
        report.accepted = reports().map(|report| report.accepted).fold(0, u64::saturating_add);
        report.imprecise = reports().any(|report| report.imprecise);

        report.slow_set_up &= report.trials == 0 && !(runners[winner].has_gained() && report.feasible);
        if runners[winner].stall_limit == StallLimit::Reached {
            report.stop = Some(Stop::Stalled);
        }
        Outcome { report, scale: self.reporter.units.scale, seconds: 0.0, fault: None }
    }

    /// Makes the last call of the progress callback, with the `value` of the result as measured.
    pub fn finish(mut self, mut outcome: Outcome, value: f64) -> Outcome {
        outcome.seconds = self.signals.began.elapsed().as_secs_f64();
        let Report { energy, trials, feasible, .. } = outcome.report;
        let value = if feasible { value } else { f64::INFINITY };
        self.reporter.call(Progress { value, energy, share: 1.0, seconds: outcome.seconds, trials }, &self.signals);
        outcome.fault = self.signals.failure.take().or(self.refusal.map(Fault::Thread));
        outcome
    }
}

/// The first runner that reached its target, or else the first with the least energy.
pub(crate) fn winner(runners: &[Runner<impl Search>]) -> usize {
    let rank = |&at: &usize| {
        let report = runners[at].search.report();
        (report.stop != Some(Stop::Target), report.energy)
    };
    (0..runners.len()).min_by_key(rank).unwrap_or(0)
}
