//! The search of a job that has rules of precedence.
//!
//! ```text
//! opening -> enter -> rebuild      The opening is the search without the rules, with a share of the budget.
//!              ^--------'
//! ```

use super::chain::Chain;
use super::layout::UNMEASURED;
use super::model::{Job, Visit};
use super::phases::{FreeSequencer, ITEMS_A_READING, LAST_ZOOM, ZOOM_STEP};
use super::precedence::Precedence;
use super::rebuilding::{MOST_OUT, Out, Rebuilding, Trial};
use super::sequence::Best;
use crate::anneal::rules::Rule;
use crate::fixed::divide;
use crate::search::Tally;
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::kicks::Kicks;
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Energy, Error, Fixed, Options, Search};

/// The opening gets one part in this many of the budget.
const OPENING_SHARE: u32 = 4;
/// The demon's bound begins at this many mean legs.
const HOT_LEGS: i64 = 8;
/// A round has a trial for each item, and at least so many.
const FEWEST_TRIALS: u64 = 64;

#[derive(Clone, Copy)]
enum Phase {
    /// With the travel of the order that was last taken from it.
    Opening(Energy),
    Enter {
        zoom: u32,
        place: u32,
    },
    /// Until so many trials are made.
    Rebuild(u64),
}

/// What such a search keeps beside the `free` one, whose sequence and choice of entries it borrows after the opening.
pub(super) struct Ruled<'a> {
    rules: Precedence<'a>,
    chain: Chain<'a>,
    out: &'a mut [Out],
    /// Only firmware leaves one unfinished.
    trial: Option<Trial>,
    pub best: Best<'a>,
    pub tally: Tally,
    pub bound: Kicks,
    phase: Phase,
    next_reading: u64,
}

impl<'a> Ruled<'a> {
    pub const fn words(items: usize, rules: usize) -> usize {
        Precedence::words(items, rules) + Chain::words(items) + words::<Visit>(items) + words::<Out>(MOST_OUT)
    }

    /// It takes over the target and most of the budget of the `free` search, which has not begun.
    pub fn new<C: Costs>(
        free: &mut FreeSequencer<'a, C>,
        job: &Job<'_>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let (mut rules, best) = (Precedence::new(job, workspace)?, workspace.take(job.items.len()));
        rules.delay(free.best.visits, best)?;
        // Without any trials, the opening that would measure it never runs.
        let travel = if options.budget == Budget::Trials(0) { free.endpoints().travel(best) } else { UNMEASURED };
        let tally = Tally::new(options, travel, free.tally.budget.saturating_mul(OPENING_SHARE.into()));
        let opening = if tally.budget == u64::MAX { u64::MAX } else { tally.budget.div_ceil(OPENING_SHARE.into()) };
        free.tally.stop = None;
        free.tally.set_budget(Budget::Trials(opening), 0);

        Ok(Self {
            rules,
            chain: Chain::new(job.items.len(), workspace),
            out: workspace.take(MOST_OUT),
            trial: None,
            best: Best { visits: best, longest_kept: travel },
            tally,
            bound: Kicks::new(Fixed::ZERO, Fixed::ZERO),
            phase: Phase::Opening(free.tally.best),
            next_reading: 0,
        })
    }

    pub fn step<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>) {
        match self.phase {
            Phase::Opening(_) => self.open(free),
            Phase::Enter { zoom, place } => self.enter(free, zoom, place),
            Phase::Rebuild(until) => self.rebuild(free, until),
        }
        self.tally.check();
    }

    /// Makes sure that the best sequence is the best so far.
    pub fn collect<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>) {
        match self.phase {
            Phase::Opening(_) => {
                free.collect();
                self.read_opening(free);
            }
            Phase::Enter { .. } => {}
            Phase::Rebuild(_) => {
                self.trial.take().inspect(|trial| trial.undo(&mut self.chain, self.out));
                self.chain.store(&free.tuned.state.graph.costs.job, free.visits);
                self.best.offer(free.visits, &mut self.tally);
                self.next_reading = self.tally.trials + self.best.visits.len() as u64 / ITEMS_A_READING;
            }
        }
    }

    /// Offers the opening's best order, made lawful. The chain holds that, since the opening still needs its sequence.
    fn read_opening<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>) {
        let lawful = self.chain.as_scratch();
        // The rules were found to have no cycle.
        _ = self.rules.delay(free.best.visits, lawful);
        self.tally.current = free.endpoints().travel(lawful);
        let is_first = self.tally.best == UNMEASURED;
        self.best.offer(lawful, &mut self.tally);
        if is_first {
            self.best.longest_kept = self.tally.best - free.endpoints().costs.rounding(self.tally.best).slack;
        }
        self.phase = Phase::Opening(free.tally.best);
    }

    #[inline(never)]
    fn open<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>) {
        if !matches!(self.phase, Phase::Opening(read) if read == free.tally.best) {
            return self.read_opening(free);
        } else if free.tally.stop.is_some() {
            free.visits.copy_from(self.best.visits);
            self.bound = Kicks::new(Fixed::from_int(self.mean_leg().saturating_mul(HOT_LEGS)), self.tally.progress());
            return self.phase = Phase::Enter { zoom: 0, place: 0 };
        }
        // A large job may need more than the opening's share for its first order, and gets that.
        let share = Fixed(self.tally.clock_progress().0 * i64::from(OPENING_SHARE));
        if share < Fixed::ONE || free.tally.trials > 0 {
            free.set_progress(share);
        }
        free.run(1);
        (self.tally.trials, self.tally.accepted) = (free.tally.trials, free.tally.accepted);
    }

    fn mean_leg(&self) -> Energy {
        divide(self.tally.best.unsigned_abs(), self.best.visits.len() as u64) as Energy
    }

    #[inline(never)]
    fn enter<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>, zoom: u32, place: u32) {
        let endpoints = &free.tuned.state.graph.costs;
        free.entries.extend(endpoints, free.visits, place as usize, zoom);
        self.phase = Phase::Enter { zoom, place: place + 1 };
        if place as usize == self.best.visits.len() {
            self.tally.current = endpoints.travel(free.visits);
            self.best.offer(free.visits, &mut self.tally);
            self.phase = Phase::Enter { zoom: zoom + ZOOM_STEP, place: 0 };
            if zoom == LAST_ZOOM {
                self.chain.load(&endpoints.job, free.visits);
                self.phase = Phase::Rebuild(self.tally.trials + (self.best.visits.len() as u64).max(FEWEST_TRIALS));
            }
        }
    }

    #[inline(never)]
    fn rebuild<C: Costs>(&mut self, free: &mut FreeSequencer<'a, C>, until: u64) {
        let (mean_leg, demon) = (self.mean_leg(), self.bound.rule.demon());
        let order = (&self.rules, &mut self.chain, &mut *self.out);
        let Some(verdict) = Rebuilding::work(&free.tuned, order, &mut self.trial, &mut free.rng, mean_leg, demon)
        else {
            return;
        };
        if let Some(delta) = verdict {
            self.bound.rule.settle(delta);
            self.tally.current += delta;
            self.tally.accepted += 1;
        }
        self.tally.trials += 1;
        self.bound.cool(self.tally.progress());

        let is_due = self.tally.trials >= self.next_reading || self.tally.current <= self.tally.target;
        if self.tally.trials >= until || self.tally.current < self.tally.best && is_due {
            self.collect(free);
        }
        if self.tally.trials >= until {
            self.phase = Phase::Enter { zoom: 0, place: 0 };
        }
    }
}
