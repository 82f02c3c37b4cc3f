//! What the caller says about how a search is to be run.

use crate::Outcome;
use demon_opt::{Budget, Energy, Options};
use std::any::Any;
use std::ops::ControlFlow;
use std::time::Duration;
use web_time::Instant;

/// More threads than this are refused.
const MOST_THREADS: usize = 256;
/// The default time between calls of the progress callback. Less answers Ctrl-C sooner in Python, where
/// each call waits for the interpreter.
const INTERVAL: Duration = Duration::from_millis(50);
/// See [`Driver::time_to_search`].
const FINISHING: f64 = 0.25;

/// Where a search stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The best result so far in the problem's units, which is infinite until one is feasible. It is rounded as the
    /// search sees it, but for the last call.
    pub value: f64,
    /// The same as the integer that the search minimises.
    pub energy: Energy,
    /// The share of the time or of the trials that is spent. It is 1 in the last call, and in no other.
    pub share: f64,
    /// Since the search began.
    pub seconds: f64,
    /// Of all threads.
    pub trials: u64,
}

pub(crate) type OnProgress<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;
/// Hears the best solution so far, as a `Vec` of its entries.
pub(crate) type OnBest<'a> = Box<dyn FnMut(Box<dyn Any>, Outcome) + 'a>;
pub(crate) type IsCancelled<'a> = Box<dyn Fn() -> bool + Sync + 'a>;

/// How to run one search: for how long, on how many threads, and who hears of its progress.
#[must_use]
pub struct Driver<'a> {
    pub(crate) time: Option<Duration>,
    pub(crate) began: Option<Instant>,
    /// When the library got the problem.
    pub(crate) entered: Option<Instant>,
    pub(crate) threads: usize,
    pub(crate) on_progress: Option<OnProgress<'a>>,
    pub(crate) on_best: Option<OnBest<'a>>,
    pub(crate) interval: Duration,
    /// -1 if the caller seeks the highest value, and the search has its negative.
    pub(crate) sign: f64,
    pub(crate) is_cancelled: Option<IsCancelled<'a>>,
    pub(crate) cancels_at_once: bool,
}

impl Default for Driver<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Driver<'a> {
    /// One thread, and no time limit.
    pub fn new() -> Self {
        Self {
            time: None,
            began: None,
            entered: None,
            threads: 1,
            on_progress: None,
            on_best: None,
            interval: INTERVAL,
            sign: 1.0,
            is_cancelled: None,
            cancels_at_once: false,
        }
    }

    /// Ends the search within this time, set-up included. Its schedule then spans the time. With a budget of
    /// trials too, it ends at whichever is spent first.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Counts the time from `began`, and not from the start of the search.
    pub fn since(self, began: Instant) -> Self {
        Self { began: Some(began), ..self }
    }

    /// Searches on this many threads, from 1 to 256. Each gets the whole budget of trials.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Calls `callback` on the caller's thread: at the start, every 50 ms, and at the end. `Break` cancels the search.
    pub fn progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { on_progress: Some(Box::new(callback)), ..self }
    }

    /// Changes the time between those calls.
    pub fn every(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// Cancels the search once `condition` holds. Every thread asks it often, so it should only read a flag.
    pub fn cancel_when(self, condition: impl Fn() -> bool + Sync + 'a) -> Self {
        Self { is_cancelled: Some(Box::new(condition)), ..self }
    }

    /// Asks that condition before every unit of work. This is for a callback that makes up its answers once it
    /// has failed, which must not reach the result.
    pub fn cancel_at_once(self) -> Self {
        Self { cancels_at_once: true, ..self }
    }

    /// Starts the clock, unless it is running.
    pub(crate) fn started(self) -> Self {
        let entered = self.entered.or_else(|| Some(Instant::now()));
        Self { began: self.began.or(entered), entered, ..self }
    }

    /// Whether there is a time limit, of which no more than `needed` is left.
    pub(crate) fn lacks(&self, needed: Duration) -> bool {
        let spent = self.began.map_or(Duration::ZERO, |began| began.elapsed());
        self.time.is_some_and(|time| time.saturating_sub(spent) <= needed)
    }

    /// How long the library has had the problem.
    pub(crate) fn preparing(&self) -> Duration {
        self.entered.map_or(Duration::ZERO, |entered| entered.elapsed())
    }

    /// The limit of the search itself. Measuring and handing over the result takes a share of what preparing has taken.
    pub(crate) fn time_to_search(&self) -> Option<Duration> {
        self.time.map(|time| time.saturating_sub(self.preparing().mul_f64(FINISHING)))
    }

    pub(crate) fn check(&self) -> Result<(), demon_opt::Error> {
        if (1..=MOST_THREADS).contains(&self.threads) { Ok(()) } else { Err(demon_opt::Error::OptionValue) }
    }

    /// The options of the search on one `thread`.
    #[doc(hidden)]
    pub fn options<'o>(&self, given: &Options<'o>, thread: usize) -> Result<Options<'o>, demon_opt::Error> {
        // The first thread searches as a lone one would, and no other shares a nearby seed.
        let mut options = given.seed(given.seed.wrapping_add((thread as u64) << 32));
        match (given.budget, self.time) {
            (Budget::Auto, Some(_)) => options.budget = Budget::Paced,
            (Budget::Paced, None) => return Err(demon_opt::Error::OptionUnused),
            _ => {}
        }
        Ok(options)
    }
}
