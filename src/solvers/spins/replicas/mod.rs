//! The tuned search: 64 replicas anneal side by side, and are merged into an incumbent.
//!
//! This file decides what happens when. An [`Ensemble`] does the arithmetic, in [`integer`] lanes or
//! in [`real`] ones, and the [`Pool`] keeps the results.

mod demons;
mod ensemble;
mod integer;
mod pool;
mod real;
mod round;
mod thermostat;
mod weights;

use super::{Assignment, Model, Start};
use crate::fixed::divide;
use crate::random::{DefaultRng, seeded};
use crate::search::{Stepped, Tally, search_by_steps};
use crate::workspace::{Cells, Workspace};
use crate::{Energy, Error, Fixed, LEAN, Method, Options, Report, Stop};
use core::mem::MaybeUninit;
use demons::{AT_ONCE, REPLICAS};
use ensemble::{Ensemble, Member};
use pool::Pool;
use rand_core::Rng;
use round::{Outlook, Round};
use thermostat::{STEPS, Thermostat};
pub(super) use weights::REAL;
use weights::Weights;

/// The most solutions that one search keeps.
const MAX_SOLUTIONS: usize = 10_000;
/// The default budget visits about this many bonds: a few seconds, whatever the model's size.
const DEFAULT_BONDS: u64 = 1 << 30;
/// But it is at least this many sweeps, which a short anneal needs.
const FEWEST_SWEEPS: u64 = 256;
/// And at most this many more for each variable, since a small model is solved long before.
const SWEEPS_A_VARIABLE: u64 = 32;
/// The same in a wide model, where each round is only one more draw of the states that its penalties allow.
const SWEEPS_A_WIDE_VARIABLE: u64 = 256;
/// Replicas are measured at each step of a round that has this many sweeps to a step. Measuring costs one.
const SWEEPS_A_MEASUREMENT: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// At this unit of set-up.
    Load(usize),
    Initialize,
    /// Between sweeps.
    Anneal,
    /// So many [parts](Replicas::measure_part) are done.
    Measure(usize, Sequel),
    Sweep(Sweep),
    /// Between merges.
    Merge(Queue),
    /// This replica is being merged. The better of it and the incumbent had this rank.
    Absorb(Queue, u8, Energy),
    /// The search ends for this reason, unless it has just reached its target.
    Done(Stop),
}

/// What follows a measurement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    /// A sweep at this step of the round. If it `culls`, the worst replica first gives way to the best.
    Sweep {
        step: u32,
        culls: bool,
        is_last: bool,
    },
    Merge,
}

/// The replicas that are still to be merged.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Queue {
    /// A bit for each.
    left: u64,
    /// How many more merges may fail in a row.
    patience: u32,
}

/// A sweep under way.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Sweep {
    /// The next replica.
    first: u8,
    /// Whether it ends the round.
    is_last: bool,
    random: u32,
    flips: u32,
}

/// The numbers are the sign that makes that replica's rank the least.
#[derive(Clone, Copy)]
enum Extreme {
    Best = 1,
    Worst = -1,
}

/// The tuned search: 64 replicas, each with its own demon, in the lanes of a vector.
///
/// A trial is one flip judged in one replica. The level is the temperature at which the demons are
/// refilled. One unit of work is a few passes over the model; on firmware at most one, in one replica.
pub struct Replicas<'a> {
    model: Model<'a>,
    weights: Weights<'a>,
    pool: Pool<'a>,
    thermostat: Thermostat<'a>,
    rng: DefaultRng,
    tally: Tally,
    round: Round,
    phase: Phase,
    is_warm: bool,
    /// No assignment has less energy.
    floor: Energy,
}

impl<'a> Replicas<'a> {
    /// The workspace for a model of this many variables and [pairs](Model::pairs), keeping this many solutions.
    pub const fn words(variables: usize, pairs: usize, solutions: usize) -> usize {
        Weights::words(variables, pairs.saturating_mul(2)) + Pool::words(variables, solutions)
    }

    /// A search that keeps the best `solutions` distinct assignments that it meets: from 1 to 10,000.
    ///
    /// # Errors
    /// The start does not suit the model, the workspace is short, or an option is out of range or
    /// concerns chains or rejections, which this search does not have.
    pub fn new(
        model: Model<'a>,
        start: &Start<'_>,
        solutions: usize,
        options: &Options<'a>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        let mut replicas = Self::blank(&model, options);
        replicas.configure(start, solutions, options, workspace).map(|()| replicas)
    }

    /// As [`Replicas::new`], but built in `place`, which spares a small stack two copies of it.
    ///
    /// # Errors
    /// As for [`Replicas::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        model: &Model<'a>,
        start: &Start<'_>,
        solutions: usize,
        options: &Options<'a>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let replicas = Self::write_blank(place, model, options);
        replicas.configure(start, solutions, options, workspace).map(|()| replicas)
    }

    // Out of line, so that its temporaries are off the stack before anything else is called.
    #[inline(never)]
    fn write_blank<'p>(place: &'p mut MaybeUninit<Self>, model: &Model<'a>, options: &Options<'a>) -> &'p mut Self {
        place.write(Self::blank(model, options))
    }

    #[inline(always)]
    fn blank(model: &Model<'a>, options: &Options<'a>) -> Self {
        Self {
            model: *model,
            weights: Weights::blank(),
            pool: Pool::default(),
            thermostat: Thermostat::BLANK,
            rng: seeded(options.seed),
            tally: Tally::blank(),
            round: Round::first(0, 0),
            phase: Phase::Load(0),
            is_warm: false,
            floor: Energy::MIN,
        }
    }

    #[inline(never)]
    fn configure(
        &mut self,
        start: &Start<'_>,
        solutions: usize,
        options: &Options<'a>,
        workspace: &'a mut [u64],
    ) -> Result<(), Error> {
        self.thermostat.configure(options)?;
        Error::OptionValue.unless((1..=MAX_SOLUTIONS).contains(&solutions))?;
        start.check(self.model.variables())?;
        self.is_warm = start.warm_start.is_some();

        let workspace =
            &mut Workspace::new(workspace, Self::words(self.model.variables(), self.model.pairs(), solutions))?;
        self.weights.carve(&self.model, start, workspace);
        self.pool = Pool::new(&self.model, solutions, workspace);
        let values = self.pool.draft();
        values.iter_mut().enumerate().for_each(|(variable, value)| *value = start.of(variable).0);
        let score = self.weights.score_start(&self.model, values, self.is_warm);
        self.pool.keep(score);
        self.tally.set(options, self.pool.score(0).energy, self.default_trials());
        if !LEAN && solutions == 1 && self.model.hooks().is_none() {
            self.floor = self.model.least_conceivable();
        }
        Ok(())
    }

    /// The work of a sweep. A site costs as much as about four bonds, and a bond in doubles as much as eight in integers.
    fn bonds(&self) -> u64 {
        let bonds = 2 * self.model.pairs() as u64 + 4 * self.model.variables() as u64;
        if self.model.is_wide() { 8 * bonds } else { bonds }
    }

    fn default_trials(&self) -> u64 {
        let variables = self.model.variables() as u64;
        let per_variable = if self.model.is_wide() { SWEEPS_A_WIDE_VARIABLE } else { SWEEPS_A_VARIABLE };
        let sweeps =
            divide(DEFAULT_BONDS, self.bonds()).min(FEWEST_SWEEPS + per_variable * variables).max(FEWEST_SWEEPS);
        sweeps * REPLICAS as u64 * variables.max(1)
    }

    /// How many distinct solutions are held. A cut and its mirror image count as one.
    pub fn solutions(&self) -> usize {
        self.pool.count
    }

    /// Writes the solution of this `rank`, from 0 for the best, and returns its energy.
    ///
    /// # Errors
    /// There is no such rank, or `values` does not have one place for each variable.
    pub fn solution(&self, rank: usize, values: &mut [u8]) -> Result<Energy, Error> {
        Error::Index.unless(rank < self.pool.count)?;
        Error::Length.unless(values.len() == self.model.variables())?;
        values.copy_from(self.pool.values(rank));
        Ok(self.pool.score(rank).energy)
    }

    /// Merges the free variables of `values`, such as another thread's result, into the best solution.
    /// It does nothing until set-up is over.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn recombine(&mut self, values: &[u8]) -> Result<(), Error> {
        Error::Length.unless(values.len() == self.model.variables())?;
        while matches!(self.phase, Phase::Absorb(..)) {
            self.work();
        }
        if !matches!(self.phase, Phase::Load(_) | Phase::Initialize) {
            self.weights.ensemble_mut().replace_first(values);
            self.measure();
            while !self.weights.ensemble_mut().merge(0) {}
            self.publish(Member::Incumbent);
        }
        Ok(())
    }

    /// Whether it is going on with what on a desktop is one unit of work: loading the model, a merge, or a sweep and whatever
    /// falls due before or after it.
    pub(crate) fn is_midway(&self) -> bool {
        let is_begun =
            matches!(self.phase, Phase::Load(1..) | Phase::Measure(..) | Phase::Sweep(_) | Phase::Absorb(..));
        is_begun && self.tally.stop.is_none()
    }

    /// Less is better.
    pub(crate) fn best_score(&self) -> impl Ord + use<> {
        self.pool.score(0)
    }

    /// About how many nanoseconds a sweep takes.
    pub(crate) fn effort(&self) -> u64 {
        self.bonds() * 2
    }

    fn ensemble(&self) -> &dyn Ensemble {
        self.weights.ensemble()
    }

    fn sweeps_left(&self) -> u64 {
        let sweep = (REPLICAS * self.ensemble().sites()) as u64;
        divide(self.tally.budget - self.tally.trials - 1, sweep) + 1
    }

    #[inline(never)]
    fn initialize(&mut self) {
        let rng = (!self.is_warm).then_some(&mut self.rng);
        self.weights.ensemble_mut().initialize(&self.model, self.pool.values(0), rng, &mut self.thermostat);
        self.publish(Member::Incumbent);
        self.tally.start_clock();
        self.round = Round::first(self.ensemble().pace().first_length, self.sweeps_left());
        self.enter(if self.ensemble().sites() == 0 { Phase::Done(Stop::Exhausted) } else { Phase::Anneal });
    }

    fn enter(&mut self, phase: Phase) {
        self.phase = phase;
        if let Phase::Done(reason) = phase {
            self.tally.halt(reason);
        }
    }

    /// Offers `member` to the pool.
    fn publish(&mut self, member: Member) {
        let (model, weights) = (&self.model, &self.weights);
        if self.pool.worst_if_full().is_some_and(|worst| !weights.ensemble().may_beat(member, worst)) {
            return;
        }
        let before = self.pool.score(0);
        let values = self.pool.draft();
        let score = weights.ensemble().write(model, member, values);
        if weights.admits(model, values, score) {
            self.pool.keep(score);
        }

        let best = self.pool.score(0);
        self.tally.best = best.energy;
        if best != before && best.energy <= self.tally.target {
            self.tally.halt(Stop::Target);
        } else if !LEAN && best.energy <= self.floor {
            self.tally.halt(Stop::Exhausted);
        }
    }

    /// The best or the worst of the replicas that have a bit in `among`.
    fn extreme(&self, among: u64, which: Extreme) -> usize {
        let ensemble = self.ensemble();
        let replicas = (0..REPLICAS).filter(|replica| among >> replica & 1 == 1);
        replicas.min_by_key(|&replica| which as Energy * ensemble.rank(Member::Replica(replica))).unwrap_or(0)
    }

    /// The rank of the incumbent or of the best replica, whichever is better.
    fn best_rank(&self) -> Energy {
        let replica = Member::Replica(self.extreme(u64::MAX, Extreme::Best));
        self.ensemble().rank(Member::Incumbent).min(self.ensemble().rank(replica))
    }

    fn measure(&mut self) {
        let mut done = Some(0);
        while let Some(parts) = done {
            done = self.measure_part(parts);
        }
    }

    /// Ranks the next replicas, or once all are ranked, offers some to the pool. Returns the parts done, unless that is all.
    fn measure_part(&mut self, done: usize) -> Option<usize> {
        if done < REPLICAS {
            self.weights.ensemble_mut().measure(done);
            return Some(done + AT_ONCE);
        }
        let first = done - REPLICAS;
        if first == 0 {
            let best = Member::Replica(self.extreme(u64::MAX, Extreme::Best));
            self.tally.current = self.ensemble().energy(best);
            self.publish(best);
        }
        (self.pool.capacity() > 1).then_some(())?;
        (first..first + AT_ONCE).for_each(|replica| self.publish(Member::Replica(replica)));
        (first + AT_ONCE < REPLICAS).then_some(done + AT_ONCE)
    }

    /// Chooses the step of the next sweep, and whether to measure before it.
    #[inline(never)]
    fn anneal(&mut self) {
        let progress = self.round.progress(self.tally.clock_progress());
        let is_last = progress == Fixed::ONE || self.round.swept + 1 >= self.round.length;
        let scheduled =
            (self.round.first_step + ((progress.0 as u32 * (STEPS - self.round.first_step)) >> 16)).min(STEPS - 1);
        let step = if is_last && self.thermostat.quenches { STEPS } else { scheduled };

        let steps_done = u64::from(step - self.round.first_step);
        let is_due = steps_done > 0 && self.round.swept >= SWEEPS_A_MEASUREMENT * steps_done;
        // The runners-up are met on the way down, not at the bottom.
        if self.round.step != Some(step) && (is_due || self.pool.capacity() > 1) {
            // Merging needs the replicas to differ.
            self.phase = Phase::Measure(0, Sequel::Sweep { step, culls: is_due && !self.round.merges, is_last });
        } else {
            self.begin_sweep(step, is_last);
        }
    }

    #[inline(never)]
    fn follow_measurement(&mut self, sequel: Sequel) {
        let Sequel::Sweep { step, culls, is_last } = sequel else {
            self.round.rank_before_merging = self.best_rank();
            self.phase = Phase::Merge(Queue { left: u64::MAX, patience: self.patience() });
            return;
        };
        if culls {
            let (best, worst) = (self.extreme(u64::MAX, Extreme::Best), self.extreme(u64::MAX, Extreme::Worst));
            self.weights.ensemble_mut().copy(best, worst);
        }
        self.begin_sweep(step, is_last);
    }

    fn begin_sweep(&mut self, step: u32, is_last: bool) {
        if self.round.step.replace(step) != Some(step) {
            self.weights.ensemble_mut().heat(&mut self.thermostat, step);
        }
        self.phase = Phase::Sweep(Sweep { first: 0, is_last, random: self.rng.next_u32(), flips: 0 });
    }

    /// Sweeps the next replicas. The trials count once all are swept.
    #[inline(never)]
    fn sweep(&mut self, mut sweep: Sweep) {
        let ensemble = self.weights.ensemble_mut();
        let trials = (self.tally.budget - self.tally.trials).min((REPLICAS * ensemble.sites()) as u64);
        sweep.flips += ensemble.sweep(sweep.first.into(), (trials as usize).div_ceil(REPLICAS), sweep.random) as u32;
        sweep.first += AT_ONCE as u8;
        if usize::from(sweep.first) < REPLICAS {
            self.phase = Phase::Sweep(sweep);
            return;
        }
        self.tally.trials += trials;
        self.tally.accepted += trials.min(sweep.flips.into());
        self.round.swept += 1;
        self.phase = if sweep.is_last { Phase::Measure(0, Sequel::Merge) } else { Phase::Anneal };
    }

    /// How many merges may fail in a row.
    fn patience(&self) -> u32 {
        let [after_gains, otherwise] = self.ensemble().pace().sweeps_a_failure;
        let sweeps_a_failure = if self.round.first_step > 0 { after_gains } else { otherwise };
        divide(self.round.swept, sweeps_a_failure).min(REPLICAS as u64) as u32 + 2
    }

    /// Whether the round's merges gained. After one whose did, it is enough that the incumbent is ahead of the best
    /// replica by half the replicas' range: gains have become rare by then, but no longer anneal would catch up.
    fn has_merging_paid(&self) -> bool {
        let rank = |which| self.ensemble().rank(Member::Replica(self.extreme(u64::MAX, which)));
        let (incumbent, best) = (self.ensemble().rank(Member::Incumbent), rank(Extreme::Best));
        incumbent < best.min(self.round.rank_before_merging)
            || self.round.first_step > 0 && 2 * (best - incumbent) > rank(Extreme::Worst) - best
    }

    /// Turns to the best of the replicas in the `queue`.
    fn begin_merge(&mut self, queue: Queue) {
        let replica = self.extreme(queue.left, Extreme::Best);
        let before = self.ensemble().rank(Member::Incumbent).min(self.ensemble().rank(Member::Replica(replica)));
        self.phase = Phase::Absorb(queue, replica as u8, before);
    }

    /// Goes on with that, and after the last begins the next round.
    #[inline(never)]
    fn absorb(&mut self, Queue { left, patience }: Queue, replica: u8, before: Energy) {
        if !self.weights.ensemble_mut().merge(replica.into()) {
            return;
        }
        self.publish(Member::Incumbent);

        let incumbent = self.ensemble().rank(Member::Incumbent);
        let patience = if incumbent < before { self.patience() } else { patience - 1 };
        let left = left & !(1 << replica);
        if patience > 0 && left != 0 {
            self.phase = Phase::Merge(Queue { left, patience });
        } else if self.tally.trials >= self.tally.budget {
            self.enter(Phase::Done(Stop::Trials));
        } else {
            self.round = self.round.next(&Outlook {
                merging_paid: self.has_merging_paid(),
                has_target: self.tally.target > Energy::MIN,
                progress: self.tally.progress(),
                sweeps_left: self.sweeps_left(),
                pace: self.ensemble().pace(),
            });
            if !self.thermostat.is_free {
                self.round.first_step = 0;
            }
            self.phase = Phase::Anneal;
        }
    }
}

impl Assignment for Replicas<'_> {
    fn best(&self, values: &mut [u8]) -> Result<(), Error> {
        self.solution(0, values).map(drop)
    }
}

impl Stepped for Replicas<'_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        loop {
            match self.phase {
                Phase::Load(unit) => {
                    // Solving for a variable would hide the solutions in which it differs.
                    let reduces = self.pool.capacity() == 1;
                    let is_last = self.weights.ensemble_mut().load(unit, &self.model, self.pool.values(0), reduces);
                    self.phase = if is_last { Phase::Initialize } else { Phase::Load(unit + 1) };
                }
                Phase::Initialize => self.initialize(),
                Phase::Anneal => self.anneal(),
                Phase::Measure(done, sequel) => match self.measure_part(done) {
                    Some(done) => self.phase = Phase::Measure(done, sequel),
                    None => self.follow_measurement(sequel),
                },
                Phase::Sweep(sweep) => self.sweep(sweep),
                Phase::Merge(queue) => self.begin_merge(queue),
                Phase::Absorb(queue, replica, before) => self.absorb(queue, replica, before),
                Phase::Done(reason) => self.tally.halt(reason),
            }
            if LEAN || !self.is_midway() {
                break;
            }
        }
    }

    /// The replicas that are measured with the one that reaches the target are all offered to the pool first.
    #[inline(always)]
    fn stop(&mut self) -> Option<Stop> {
        let is_offering = LEAN && matches!(self.phase, Phase::Measure(done, _) if done > REPLICAS);
        self.tally.stop.filter(|&stop| stop != Stop::Target || !is_offering)
    }

    fn collect(&mut self) {
        if !LEAN && self.phase == Phase::Anneal && self.round.swept > 0 {
            self.measure();
        }
    }

    fn describe(&self) -> Report {
        let [start_level, end_level, level] = self.thermostat.levels();
        let imprecise = self.model.is_imprecise() || self.ensemble().is_imprecise();
        Report { start_level, end_level, level, imprecise, ..self.tally.report(Method::Replicas) }
    }

    fn pass_target(&mut self) {
        if self.tally.stop == Some(Stop::Target) {
            self.tally.stop = (self.tally.budget == 0).then_some(Stop::Trials);
            self.enter(self.phase);
        }
    }
}

search_by_steps!(Replicas<'_>);
