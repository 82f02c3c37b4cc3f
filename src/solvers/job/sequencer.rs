//! The search of any job: with rules of precedence, or without.

use super::model::{Job, Visit};
use super::phases::FreeSequencer;
use super::ruled::Ruled;
use crate::anneal::rules::Rule;
use crate::bookmark::Bookmark;
use crate::search::{Best, Kind, Stepped, Tally, search_by_steps};
use crate::solvers::tour::Costs;
use crate::workspace::Workspace;
use crate::{Error, Method, Options, Report};
use core::mem::MaybeUninit;

/// The search for the best order of a [`Job`]. The result keeps every rule, and is never worse than the order given if
/// that does.
///
/// A trial is a kick, the relocation of one item, or the rebuilding of a few. One unit of work is at most a pass over
/// the points and the rules, or a sort of the items.
// The C ABI reads the first field of either search in the same way.
#[repr(C)]
pub struct Sequencer<'a, C> {
    free: FreeSequencer<'a, C>,
    ruled: Option<Ruled<'a>>,
}

impl Sequencer<'_, ()> {
    /// The workspace for any job of this many items that has no rules of precedence.
    pub const fn words(items: usize) -> usize {
        FreeSequencer::words(items)
    }

    /// What so many `rules` add to that.
    pub const fn precedence_words(items: usize, rules: usize) -> usize {
        if rules == 0 { 0 } else { Ruled::words(items, rules) }
    }

    /// The workspace for this job. Holes and loops take about half of what strokes do.
    pub fn words_for(job: &Job<'_>) -> usize {
        FreeSequencer::words_for(job) + Self::precedence_words(job.items.len(), job.precedence.len())
    }
}

impl<'a, C: Costs> Sequencer<'a, C> {
    /// A search that stands at the order given, with each item put off until its rules allow it. The cities of the
    /// `costs` are the job's points. Of the `options` it takes the seed, the budget and the target.
    ///
    /// # Errors
    /// An item names a missing point, or a rule a missing item; a group falls; the rules have a
    /// [cycle](Error::Cycle), or go [against the groups](Error::GroupOrder); the costs are not symmetric; another
    /// option is set; or the workspace is shorter than [`Sequencer::words_for`].
    #[inline(always)]
    pub fn new(costs: C, job: &Job<'a>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let (own, rest) = Self::divide(job, workspace)?;
        let (mut free, mut tuned) = FreeSequencer::divide(&costs, job, options, rest)?;
        let mut sequencer = Self { free: FreeSequencer::blank(costs, job, &mut free, &mut tuned), ruled: None };
        sequencer.free.start(options);
        sequencer.add_rules(job, options, own).map(|()| sequencer)
    }

    /// As [`Sequencer::new`], but built in `place`, which spares a small stack two copies of it.
    ///
    /// # Errors
    /// As for [`Sequencer::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        job: &Job<'a>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        Self::warm_in(place, costs, (job, None), options, workspace)
    }

    #[inline(always)]
    fn warm_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        (job, warm_start): (&Job<'a>, Option<&[Visit]>),
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let (own, rest) = Self::divide(job, workspace)?;
        let (mut free, mut tuned) = FreeSequencer::divide(&costs, job, options, rest)?;
        let sequencer = Self::write_blank(place, costs, job, &mut free, &mut tuned);
        match warm_start {
            Some(order) => sequencer.free.start_from(order, options)?,
            None => sequencer.free.start(options),
        }
        sequencer.add_rules(job, options, own).map(|()| sequencer)
    }

    /// Parts the workspace of the rules from the rest.
    fn divide(job: &Job<'_>, workspace: &'a mut [u64]) -> Result<(&'a mut [u64], &'a mut [u64]), Error> {
        let words = Sequencer::precedence_words(job.items.len(), job.precedence.len());
        workspace.split_at_mut_checked(words).ok_or(Error::Workspace)
    }

    // Out of line, so that its temporaries are off the stack before the costs are called.
    #[inline(never)]
    fn write_blank<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        job: &Job<'a>,
        free: &mut Workspace<'a>,
        tuned: &mut Workspace<'a>,
    ) -> &'p mut Self {
        place.write(Self { free: FreeSequencer::blank(costs, job, free, tuned), ruled: None })
    }

    #[inline(never)]
    fn add_rules(&mut self, job: &Job<'a>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<(), Error> {
        if !job.precedence.is_empty() {
            let words = workspace.len();
            self.ruled = Some(Ruled::new(&mut self.free, job, options, &mut Workspace::new(workspace, words)?)?);
        }
        Ok(())
    }

    /// The best order so far.
    pub fn best(&self) -> &[Visit] {
        self.ruled.as_ref().map_or(&self.free.best, |ruled| &ruled.best).visits
    }

    /// Its travel in the caller's own units.
    pub fn travel(&self) -> f64 {
        let endpoints = self.free.endpoints();
        endpoints.job.travel(&endpoints.costs, self.best().iter().copied()).unwrap_or(f64::NAN)
    }
}

impl<C: Costs> Stepped for Sequencer<'_, C> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        self.ruled.as_mut().map_or(&mut self.free.tally, |ruled| &mut ruled.tally)
    }

    #[inline(always)]
    fn work(&mut self) {
        match &mut self.ruled {
            Some(ruled) => ruled.step(&mut self.free),
            None => self.free.step(),
        }
    }

    fn collect(&mut self) {
        match &mut self.ruled {
            Some(ruled) => ruled.collect(&mut self.free),
            None => self.free.collect(),
        }
    }

    fn describe(&self) -> Report {
        let Some(Ruled { tally, bound, best, .. }) = &self.ruled else { return self.free.describe() };
        Report {
            demon: bound.rule.demon(),
            start_level: bound.hot,
            end_level: bound.cold(),
            level: bound.level,
            ..self.free.report_of(tally, best, Method::RuinAndRecreate)
        }
    }
}

search_by_steps!(Sequencer<'_, C>, C: Costs);

/// A job, and the costs between its points.
pub struct CostedJob<'a, C> {
    /// Its cities are the job's points.
    pub costs: &'a C,
    /// The items and the rules.
    pub job: Job<'a>,
    /// An order to go on from, in place of the order given.
    pub warm_start: Option<&'a [Visit]>,
}

impl<C: Costs + Sync> Kind for CostedJob<'_, C> {
    type Entry = Visit;
    type Search<'w>
        = Sequencer<'w, &'w C>
    where
        Self: 'w;

    const TRIALS_A_MEETING: u64 = 1 << 14;

    fn entries(&self) -> usize {
        self.job.items.len()
    }

    fn ends_at_zero(&self) -> bool {
        self.costs.cities() > 0 && self.costs.position(0).is_some()
    }

    fn words(&self) -> usize {
        Sequencer::words_for(&self.job)
    }

    fn start<'p, 'w>(
        &'w self,
        place: &'p mut MaybeUninit<Self::Search<'w>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
        _bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Self::Search<'w>, Error> {
        Sequencer::warm_in(place, self.costs, (&self.job, self.warm_start), options, workspace)
    }
}

impl<C: Costs> Best for Sequencer<'_, C> {
    type Entry = Visit;

    fn solution(&self) -> &[Visit] {
        self.best()
    }

    fn value(&self) -> f64 {
        self.travel()
    }

    fn scale(&self) -> i32 {
        self.free.endpoints().costs.scale()
    }

    fn aim_at(&mut self, travel: f64) {
        let target = self.free.endpoints().costs.target(travel);
        let tally = self.tally();
        tally.target = target;
        tally.stop = None;
        tally.check();
    }
}
