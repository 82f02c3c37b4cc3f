//! Starting the search of a job without its rules of precedence, driving it, and reading its result.

use super::endpoints::Endpoints;
use super::entries::Entries;
use super::layout::UNMEASURED;
use super::model::{Job, Visit};
use super::phases::{FreeSequencer, Layout, Phase, Reading};
use super::sequence::Best;
use crate::anneal::rules::Rule;
use crate::random::{DefaultRng, seeded};
use crate::search::{Stepped, Tally, search_by_steps};
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::kicks::Kicks;
use crate::solvers::tour::{Costs, Route};
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Error, Fixed, Method, Options, Problem, Report};
use core::mem::MaybeUninit;

/// The default budget has at least this many trials, which solve a job of a few items.
const FEWEST_TRIALS: u64 = 5_000;

impl FreeSequencer<'_, ()> {
    /// The workspace for any job of this many items.
    pub const fn words(items: usize) -> usize {
        let endpoints = items.saturating_mul(2).saturating_add(2);
        Self::own_words(items, endpoints) + Tuned::words(endpoints, true)
    }

    /// The workspace for this job. Holes and loops take about half of what strokes do.
    pub fn words_for(job: &Job<'_>) -> usize {
        let endpoints = Endpoints::count(job);
        Self::own_words(job.items.len(), endpoints) + Tuned::words(endpoints, true)
    }

    const fn own_words(items: usize, endpoints: usize) -> usize {
        Endpoints::words(items, endpoints) + 2 * words::<Visit>(items) + Entries::words(items)
    }
}

impl<'a, C: Costs> FreeSequencer<'a, C> {
    /// As [`Sequencer::new_in`](super::Sequencer::new_in).
    ///
    /// # Errors
    /// As for that.
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        job: &Job<'a>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let (mut own, mut rest) = Self::divide(&costs, job, options, workspace)?;
        let sequencer = Self::write_blank(place, costs, job, &mut own, &mut rest);
        sequencer.start(options);
        Ok(sequencer)
    }

    /// Checks the arguments, and parts our own workspace from that of the tuned search.
    pub(super) fn divide(
        costs: &C,
        job: &Job<'_>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<(Workspace<'a>, Workspace<'a>), Error> {
        job.check(costs.cities())?;
        Error::OptionValue.unless(job.items.is_sorted_by_key(|item| item.group()))?;
        Error::Asymmetric.unless(costs.symmetric())?;
        Error::OptionUnused.unless(!options.steers())?;
        let endpoints = Endpoints::count(job);
        let words = FreeSequencer::own_words(job.items.len(), endpoints);
        let (own, rest) = workspace.split_at_mut_checked(words).ok_or(Error::Workspace)?;
        Ok((Workspace::new(own, words)?, Workspace::new(rest, Tuned::words(endpoints, true))?))
    }

    // Out of line, so that its temporaries are off the stack before the costs are called.
    #[inline(never)]
    fn write_blank<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        job: &Job<'a>,
        own: &mut Workspace<'a>,
        rest: &mut Workspace<'a>,
    ) -> &'p mut Self {
        place.write(Self::blank(costs, job, own, rest))
    }

    #[inline(always)]
    pub(super) fn blank(costs: C, job: &Job<'a>, own: &mut Workspace<'a>, rest: &mut Workspace<'a>) -> Self {
        // The ends and the fixed edges come later, but room is made only for a route that has some.
        let route = Route { fixed_edges: &[[0; 2]], ..Route::open(None, None) };
        Self {
            tuned: Tuned::blank(Endpoints::blank(costs, job, own), &route, rest),
            visits: own.take(job.items.len()),
            best: Best { visits: own.take(job.items.len()), longest_kept: 0 },
            entries: Entries::new(job.items.len(), own),
            kicks: Kicks::new(Fixed::ZERO, Fixed::ZERO),
            phase: Phase::LayOut(Layout::Endpoints),
            reading: Reading::Done,
            tally: Tally::blank(),
            rng: seeded(0),
            shortest: 0,
            is_unread: false,
            next_reading: 0,
            best_before: 0,
        }
    }

    #[inline(never)]
    pub(super) fn start(&mut self, options: &Options<'_>) {
        self.best.visits.iter_mut().zip(0..).for_each(|(visit, item)| visit.item = item);
        self.set_options(options);
    }

    /// As [`start`](Self::start), but with this `order` in the place of the order given.
    pub(super) fn start_from(&mut self, order: &[Visit], options: &Options<'_>) -> Result<(), Error> {
        let items = self.endpoints().job.items;
        Error::WarmStart.unless(order.len() == items.len())?;
        for (visit, given) in order.iter().zip(items) {
            let item = items.get(visit.item as usize).ok_or(Error::WarmStart)?;
            // The present sequence is still blank, so it can mark the items that are seen.
            let is_new = self.visits.at(visit.item).entry == 0;
            Error::WarmStart.unless(is_new && item.allows(visit.entry) && item.group() == given.group())?;
            self.visits.put(visit.item, Visit { entry: 1, ..*visit });
        }
        self.best.visits.copy_from(order);
        self.lay_out(Layout::Endpoints);
        order.iter().for_each(|&visit| self.tuned.state.graph.costs.enter(visit));
        self.set_options(options);
        Ok(())
    }

    #[inline(always)]
    fn set_options(&mut self, options: &Options<'_>) {
        self.rng = seeded(options.seed);
        // Without any trials, the set-up that would measure it never runs.
        let is_idle = matches!(options.budget, Budget::Trials(0));
        let travel = if is_idle { self.endpoints().travel(self.best.visits) } else { UNMEASURED };
        self.tally.set(options, travel, Problem::<DefaultRng>::default_trials(&self.tuned).max(FEWEST_TRIALS));
    }

    /// The report of a search that has this `tally` and this `best` order, which set-up may not have measured yet.
    #[inline(always)]
    pub(super) fn report_of(&self, tally: &Tally, best: &Best<'_>, method: Method) -> Report {
        let mut report = tally.report(method);
        if report.energy == UNMEASURED {
            report.energy = self.endpoints().travel(best.visits);
            report.current = report.energy;
        }
        Report { imprecise: self.endpoints().costs.rounding(report.energy).imprecise, ..report }
    }

    /// The best order so far.
    pub fn best(&self) -> &[Visit] {
        self.best.visits
    }
}

impl<C: Costs> Stepped for FreeSequencer<'_, C> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        self.step();
    }

    #[inline(always)]
    fn collect(&mut self) {
        FreeSequencer::collect(self);
    }

    fn describe(&self) -> Report {
        let Kicks { rule, hot, level, .. } = &self.kicks;
        let endpoints = self.endpoints();
        Report {
            demon: rule.demon(),
            start_level: *hot,
            end_level: if endpoints.needs_relocation { *hot } else { self.kicks.cold() },
            level: *level,
            ..self.report_of(&self.tally, &self.best, Method::Kicks)
        }
    }
}

search_by_steps!(FreeSequencer<'_, C>, C: Costs);
