//! The tuned search: 64 replicas anneal in the lanes of a vector, and are merged into a champion.

mod champion;
mod lanes;
mod pool;
mod reduction;
mod round;
mod sites;

use super::{Assignment, Model, Start};
use crate::engine::Tally;
use crate::fixed::{divide, halve, log2};
use crate::random::{DefaultRng, seeded};
use crate::schedule::{Cooling, Kind};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, Options, Report, Schedule, Search, Stop};
use champion::Champion;
use lanes::{Lanes, REPLICAS};
use pool::Pool;
use rand_core::Rng;
use reduction::Reduction;
use round::Round;
use sites::Sites;

/// The most solutions that one search keeps.
const MAX_SOLUTIONS: usize = 10_000;
/// A round has this many temperatures, and the replicas are measured at each once it is long enough.
const STEPS: i64 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Load,
    Lay,
    Anneal,
    /// The replicas that are still to be merged, and how many more may fail in a row.
    Merge(u64, u32),
}

/// The tuned search: 64 replicas, each with its own demon, in the lanes of a vector.
///
/// A trial is one flip judged in one replica. The level is the temperature at which the demons are
/// refilled. One unit of work is a few passes over the model.
pub struct Replicas<'a> {
    model: Model<'a>,
    reduction: Reduction<'a>,
    sites: Sites<'a>,
    lanes: Lanes<'a>,
    champion: Champion<'a>,
    pool: Pool<'a>,
    /// Of each replica, in granules above `ground`.
    energies: &'a mut [Energy],
    /// The energy when every site is zero.
    ground: Energy,
    /// The least energy, in granules, of the champion and the replicas before the merging began.
    before_merging: Energy,
    rng: DefaultRng,
    tally: Tally,
    cooling: Cooling<'a>,
    round: Round,
    step: i64,
    phase: Phase,
    warm: bool,
    /// Whether an assignment and its opposite are the same solution.
    mirrored: bool,
    /// Whether the caller left the cold end to the search.
    quenches: bool,
}

impl<'a> Replicas<'a> {
    /// The workspace for a model of this many variables and [pairs](Model::pairs), keeping this many solutions.
    pub const fn words(variables: usize, pairs: usize, solutions: usize) -> usize {
        let entries = pairs.saturating_mul(2);
        let layout =
            Reduction::words(variables, entries) + Sites::words(variables, entries) + Lanes::words(variables, entries);
        layout + Champion::words(variables) + Pool::words(variables, solutions) + words::<Energy>(REPLICAS)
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
        let schedule = options.schedule.unwrap_or(Schedule::linear());
        let mut cooling = Cooling::BLANK;
        cooling.set(&Options { schedule: Some(schedule), ..*options })?;
        let chained = options.max_rejections.or(options.chain_trials).or(options.chain_acceptances).is_some();
        Error::OptionUnused.unless(
            !chained && options.start_acceptance.is_none() && matches!(schedule.kind(), Kind::Fitted | Kind::Table),
        )?;
        Error::OptionValue.unless((1..=MAX_SOLUTIONS).contains(&solutions))?;
        let (variables, entries) = (model.variables(), 2 * model.pairs());
        start.check(variables)?;

        let workspace = &mut Workspace::new(workspace, Self::words(variables, model.pairs(), solutions))?;
        let (reduction, champion) =
            (Reduction::new(variables, entries, workspace), Champion::new(variables, workspace));
        for variable in 0..variables {
            let (value, clamped) = start.of(variable);
            champion.values.put(variable, value);
            reduction.degrees.put(variable, if clamped { reduction::CLAMPED } else { 0 });
        }
        let (energy, mut pool) = (model.energy_of(champion.values), Pool::new(variables, solutions, workspace));
        pool.offer(energy, false, |values| values.copy_from(champion.values));
        // About a billion bonds in all, and fewer for a small model.
        let sweeps = divide(1 << 30, (entries + 4 * variables) as u64).clamp(256, 256 + 32 * variables as u64);
        Ok(Self {
            sites: Sites::new(variables, entries, workspace),
            lanes: Lanes::new(variables, Lanes::is_dense(variables, entries), workspace),
            energies: workspace.take(REPLICAS),
            ground: 0,
            before_merging: 0,
            rng: seeded(options.seed),
            tally: Tally::new(options, energy, sweeps * (REPLICAS * variables.max(1)) as u64),
            round: Round::first(0),
            step: -1,
            phase: Phase::Load,
            warm: start.warm_start.is_some(),
            mirrored: model.is_cut(),
            quenches: cooling.end.0 < 0,
            model,
            reduction,
            champion,
            pool,
            cooling,
        })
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
        let (solution, energy) = self.pool.get(rank);
        values.copy_from(solution);
        Ok(energy)
    }

    /// Merges the free variables of `values`, such as another thread's result, into the best solution.
    /// It does nothing until set-up is over.
    ///
    /// # Errors
    /// `values` does not have one place for each variable.
    pub fn recombine(&mut self, values: &[u8]) -> Result<(), Error> {
        Error::Length.unless(values.len() == self.model.variables())?;
        if matches!(self.phase, Phase::Anneal | Phase::Merge(..)) {
            let sites = self.sites.all().iter().zip(self.lanes.states.iter_mut());
            sites.for_each(|(site, state)| *state = *state & !1 | u64::from(values.at(site.variable) & 1));
            self.lanes.touch();
            self.measure();
            self.merge(0);
        }
        Ok(())
    }

    fn sweeps_left(&self) -> u64 {
        let sweep = (REPLICAS * self.lanes.states.len()) as u64;
        divide(self.tally.budget - self.tally.trials - 1, sweep) + 1
    }

    /// Lays out the sites, and chooses the temperatures.
    fn lay(&mut self) {
        self.sites.fill(&self.reduction, self.lanes.narrowest(), self.champion.cluster);
        let (sites, start) = (self.sites.all(), self.pool.get(0).0);
        self.lanes.states = core::mem::take(&mut self.lanes.states).part_mut(0, sites.len());
        // Solving for variables may already improve on the start.
        self.champion.values.copy_from(start);
        self.reduction.complete(self.champion.values);
        let energy = self.model.energy_of(self.champion.values);
        self.champion.values = core::mem::take(&mut self.champion.values).part_mut(0, sites.len());
        for ((site, value), state) in
            sites.iter().zip(self.champion.values.iter_mut()).zip(self.lanes.states.iter_mut())
        {
            *value = start.at(site.variable);
            *state = if self.warm { u64::from(*value).wrapping_neg() } else { self.rng.next_u64() };
        }
        self.champion.energy = self.sites.energy(self.champion.values);
        self.ground = energy - self.champion.energy * Energy::from(self.sites.granule);
        self.publish(None);
        if self.lanes.states.is_empty() {
            self.tally.halt(Stop::Exhausted);
        }

        let (cooling, roughness) = (&mut self.cooling, self.sites.roughness.0);
        if cooling.start.0 < 0 {
            cooling.start = Fixed(roughness * 25 / 64).max(cooling.end);
        }
        if cooling.end.0 < 0 {
            cooling.end = Fixed(roughness / 16).min(cooling.start);
        }
        self.tally.start_clock();
        self.round = Round::first(self.sweeps_left());
    }

    /// Offers the replica in `lane`, or else the champion, to the pool.
    fn publish(&mut self, lane: Option<usize>) {
        let granules = lane.map_or(self.champion.energy, |lane| self.energies.at(lane));
        let energy = self.ground + granules * Energy::from(self.sites.granule);
        if !self.pool.wants(energy) {
            return;
        }
        self.pool.offer(energy, self.mirrored, |values| {
            for (index, site) in self.sites.all().iter().enumerate() {
                let value =
                    lane.map_or(self.champion.values.at(index), |lane| (self.lanes.states.at(index) >> lane & 1) as u8);
                values.put(site.variable, value);
            }
            self.reduction.complete(values);
        });
        self.tally.best = self.pool.get(0).1;
        if self.tally.best <= self.tally.target {
            self.tally.halt(Stop::Target);
        }
    }

    /// The replica among `lanes` whose energy times `sign` is least.
    fn extreme(&self, lanes: u64, sign: Energy) -> usize {
        (0..REPLICAS)
            .filter(|lane| lanes >> lane & 1 == 1)
            .min_by_key(|&lane| sign * self.energies.at(lane))
            .unwrap_or(0)
    }

    fn measure(&mut self) {
        if let Some(energies) = self.energies.first_chunk_mut() {
            self.lanes.measure(&self.sites, energies);
        }
        let best = self.extreme(u64::MAX, 1);
        self.tally.current = self.ground + self.energies.at(best) * Energy::from(self.sites.granule);
        self.publish(Some(best));
        if self.pool.capacity() > 1 {
            (0..REPLICAS).for_each(|lane| self.publish(Some(lane)));
        }
    }

    /// The temperature at `step`. By default the last quarter of a round is a quench: it falls by equal
    /// factors to where the lightest weight is frozen.
    fn temperature(&mut self, step: i64) -> Fixed {
        let cooled = if self.quenches { STEPS - STEPS / 4 } else { STEPS - 1 };
        self.cooling.advance(Fixed::fraction(step as u64, cooled as u64), 0);
        if step > cooled {
            let octaves = log2(self.cooling.end.0 as u64).saturating_sub(log2(u64::from(self.sites.lightest) << 13));
            let share = Fixed::fraction((step - cooled) as u64, (STEPS - cooled) as u64);
            self.cooling.level = Fixed(halve(self.cooling.end.0, share.times(Fixed(octaves.into())).0 as u32));
        }
        self.cooling.level
    }

    /// One sweep, and whatever falls due before or after it.
    fn anneal(&mut self) {
        let progress = self.round.progress(self.tally.clock_progress());
        let last = progress == Fixed::ONE || self.round.swept + 1 >= self.round.length;
        let step = if last && self.quenches { STEPS } else { ((progress.0 * STEPS) >> 16).min(STEPS - 1) };
        if step != self.step {
            if self.round.swept >= 8 * step as u64 && step > 0 {
                self.measure();
                self.resample();
            } else if self.pool.capacity() > 1 {
                // The runners-up are met on the way down, not at the bottom.
                self.measure();
            }
            let temperature = if step == STEPS { 0 } else { self.temperature(step).0 as u64 };
            self.lanes.heat(&self.sites, Fixed(divide(temperature, self.sites.granule.into()) as i64));
            self.step = step;
        }
        let trials = (self.tally.budget - self.tally.trials).min((REPLICAS * self.lanes.states.len()) as u64);
        let flips = self.lanes.sweep(&self.sites, (trials as usize).div_ceil(REPLICAS), self.rng.next_u32());
        self.tally.trials += trials;
        self.tally.accepted += flips.min(trials);
        self.round.swept += 1;
        if last {
            self.measure();
            self.before_merging = self.champion.energy.min(self.energies.at(self.extreme(u64::MAX, 1)));
            self.phase = Phase::Merge(u64::MAX, self.patience());
        }
    }

    /// Replaces the worst replica by the best, unless merging needs them to differ.
    fn resample(&mut self) {
        if !self.round.merges {
            self.lanes.copy(self.extreme(u64::MAX, 1) as u32, self.extreme(u64::MAX, -1) as u32);
        }
    }

    /// How many merges may fail in a row. Each costs about as much as ten sweeps.
    fn patience(&self) -> u32 {
        (self.round.swept / 128).min(REPLICAS as u64) as u32 + 2
    }

    /// Merges the replica in `lane` with the champion, starting from the better of the two.
    fn merge(&mut self, lane: usize) {
        let (champion, states) = (&mut self.champion, &mut *self.lanes.states);
        let trades = self.energies.at(lane) < champion.energy;
        if trades {
            for (value, state) in champion.values.iter_mut().zip(states.iter_mut()) {
                let differs = *value ^ (*state >> lane & 1) as u8;
                (*value, *state) = (*value ^ differs, *state ^ u64::from(differs) << lane);
            }
            self.energies.update(lane, |energy| core::mem::replace(&mut champion.energy, energy));
        }
        champion.merge(&self.sites, states, lane as u32);
        if trades {
            self.lanes.touch();
        }
        self.publish(None);
    }

    fn merge_next(&mut self, left: u64, patience: u32) {
        let lane = self.extreme(left, 1);
        let before = self.champion.energy.min(self.energies.at(lane));
        self.merge(lane);
        let patience = if self.champion.energy < before { self.patience() } else { patience - 1 };
        self.phase = Phase::Merge(left & !(1 << lane), patience);
        if patience == 0 || left == 1 << lane {
            self.tally.check();
            if self.tally.stop.is_none() {
                let lead = self.energies.at(self.extreme(u64::MAX, 1)).min(self.before_merging) - self.champion.energy;
                let hurried = self.tally.target > Energy::MIN;
                self.round = self.round.next(lead > 0, hurried, self.tally.progress(), self.sweeps_left());
                self.phase = Phase::Anneal;
            }
        }
    }
}

impl Assignment for Replicas<'_> {
    fn best(&self, values: &mut [u8]) -> Result<(), Error> {
        self.solution(0, values).map(drop)
    }
}

impl Search for Replicas<'_> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        for _ in 0..work {
            match self.phase {
                _ if self.tally.stop.is_some() => break,
                Phase::Load => {
                    self.reduction.load(&self.model, self.pool.get(0).0);
                    // Solving for a variable would hide the solutions in which it differs.
                    if self.pool.capacity() == 1 {
                        self.reduction.shrink();
                    }
                    self.phase = Phase::Lay;
                }
                Phase::Lay => {
                    self.lay();
                    self.phase = Phase::Anneal;
                }
                Phase::Anneal => self.anneal(),
                Phase::Merge(left, patience) => self.merge_next(left, patience),
            }
        }
        self.tally.stop
    }

    fn report(&self) -> Report {
        let Cooling { start, end, level, .. } = self.cooling;
        let [start_level, end_level, level] = [start, end, level].map(|level| level.max(Fixed::ZERO));
        Report { start_level, end_level, level, ..self.tally.report() }
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.tally.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.tally.halt(Stop::Cancelled);
    }
}
