//! Running a search with a progress bar, and saying how it ended.

use super::flags::Solving;
use crate::interrupt::{interrupted, watch_for_interrupt};
use crate::messages::{note, refusal};
use crate::output::{plot::Panel, progress_bar};
use anyhow::Result;
use demon_formats::internal::short;
use demon_host::internal::shown::{Shown, to_json};
use demon_host::request::{Options, Problem, Request, Solution, Summary, Warning};
use demon_host::{Driver, Fault, Progress};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// A point of the plot comes this factor later than the one before, so that a long run has a few thousand.
const THINNING: f64 = 1.004;
/// But at most this many seconds later.
const LONGEST_GAP: f64 = 60.0;

/// Solves a problem whose solution is an `S`, and prints the search's warnings.
pub fn solve<S: TryFrom<Solution, Error = Solution>>(
    problem: Problem<'_>,
    options: Options,
    solving: &Solving,
    began: Instant,
) -> Result<(S, Ending)> {
    watch_for_interrupt();
    let mut driver = Driver::new().since(began).cancel_when(interrupted);
    if solving.plot.is_some() {
        driver = driver.every(Duration::ZERO);
    }
    let (bar, mut history) = (progress_bar(), Vec::<[f64; 2]>::new());
    let driver = driver.progress(|&Progress { value, share, seconds, trials, .. }| {
        let is_due = history.last().is_none_or(|&[last, _]| seconds > (last * THINNING).min(last + LONGEST_GAP));
        if value.is_finite() && (share == 1.0 || is_due && trials > 0) {
            history.push([seconds, value]);
            bar.set_message(format!("best {}", short(value)));
        }
        bar.set_position((1000.0 * share) as u64);
        ControlFlow::Continue(())
    });
    let answer = demon_host::solve(Request { options, problem }, driver).map_err(refusal)?;
    drop(bar);

    warn(&answer.summary);
    let solution = answer.solution.try_into().expect("a solution is of its problem's kind");
    Ok((solution, Ending { summary: answer.summary, fault: answer.fault, began, history }))
}

fn warn(summary: &Summary) {
    if summary.warnings.contains(&Warning::SetUp) {
        note("the time ran out during set-up, so the result is poor: give more --time");
    }
    if summary.warnings.contains(&Warning::Imprecise) {
        note("the numbers span so wide a range that rounding may have changed the result");
    }
}

/// How a search ended.
pub struct Ending {
    summary: Summary,
    fault: Option<Fault>,
    began: Instant,
    /// Seconds, and the best result by then.
    history: Vec<[f64; 2]>,
}

impl Ending {
    /// A `solution` in JSON, with the keys that every solver prints. Its seconds include the writing of files.
    pub fn json(&self, solution: impl serde::Serialize) -> String {
        let mut summary = self.summary.clone();
        summary.seconds = self.began.elapsed().as_secs_f64();
        to_json(&Shown { summary: &summary, solution }) + "\n"
    }

    /// Those keys for people.
    pub fn summary_line(&self) -> String {
        let (Summary { trials, seed, stop, method, .. }, seconds) = (&self.summary, self.began.elapsed().as_secs_f64());
        format!("{trials} trials in {seconds:.2} s with seed {seed}; method: {method}; stop: {stop}\n")
    }

    pub fn convergence(&self, value: &str) -> Panel {
        Panel::curve(&self.history, "seconds", &format!("best {value}"))
    }

    /// Fails if something went wrong on the way. It is called once the result is delivered.
    pub fn check(self) -> Result<()> {
        self.fault.map_or(Ok(()), |fault| Err(fault.into()))
    }
}
