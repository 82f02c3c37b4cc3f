//! The search of a constrained model: its set-up, the choice of a method, and when it stops.

use super::annealer::Annealer;
use super::assignment::Assignment;
use super::block::{Block, Room};
use super::current::Current;
use super::model::{Model, Value};
use super::number::greater;
use super::outcome::{Outcome, Score};
use super::presolve::{Presolve, most_rows};
use super::products::Products;
use super::reduced::Reduced;
use super::reduced::{Row, is_open};
use crate::bookmark::Bookmark;
use crate::fixed::divide;
use crate::octaves::{Sizes, octave};
use crate::search::{Best, Kind, Stepped, Tally, search_by_steps};
use crate::sum::is_lost_beside;
use crate::workspace::{Workspace, words};
use crate::{Budget, Energy, Error, Fixed, MAX_ENERGY, Method, Options, Report, Stop};
use core::mem::MaybeUninit;

/// Without a budget it makes at most this many trials, and does at most this much [work](Current::work), which takes
/// some seconds.
const MOST_TRIALS: u64 = 1 << 26;
const MOST_WORK: u64 = 1 << 30;
/// It stalls if it has gained nothing in as much work as led to its last gain, and in this much for each entry.
const PATIENCE: u64 = 1 << 15;
/// A gain of less than this share does not count for that.
const WORTHWHILE: f64 = 1e-6;
/// Presolve begins no pass after this share of a time limit.
const PRESOLVING: Fixed = Fixed(1 << 14);
/// While it runs, its best assignment may be this much work out of date for each entry.
const LAG: u64 = 8;
/// If presolve shows that nothing is feasible, the search for the nearest assignment has this much for each entry.
const BRIEF: u64 = 1 << 8;
/// The search's own measure of an energy may be wrong by this share.
const MARGIN: f64 = 1e-9;
/// A report's energies have about this many bits, so that its levels fit.
const ENERGY_BITS: i32 = 45;
/// For that, a variable without a bound is expected to stay within this size.
const EXPECTED: f64 = 1e6;

/// What the soft constraints of a model are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Penalties {
    /// The best assignment may well violate them.
    Stated,
    /// They were found in a QUBO, and another search looks after the assignments that violate a permutation.
    Hidden,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Presolving,
    /// The annealer is measuring its start.
    Starting,
    Searching,
}

type FullAnnealer<'a> = Annealer<'a, Reduced<'a>, Block<'a>>;

/// The search of a constrained [`Model`]. The best feasible assignment beats any infeasible one.
///
/// A trial is one move, or one step towards a move of many variables, and is one unit of work. Presolve comes first,
/// in units of one row or one variable. If the model is a quadratic assignment, it is searched by
/// [`Swaps`](crate::qap::Swaps).
pub struct Constrained<'a, V = i32> {
    model: Model<'a, V>,
    outcome: Outcome<'a, V>,
    /// The work before which it is not worth writing again.
    next_writing: u64,
    presolve: Presolve<'a>,
    stage: Stage,
    /// What set-up has yet to hand out.
    workspace: Workspace<'a>,
    /// It holds the reduced model, and searches it unless there is an `assignment`.
    annealer: FullAnnealer<'a>,
    assignment: Option<Assignment<'a>>,
    penalties: Penalties,
    seed: u64,
    budget: Budget,
    tally: Tally,
    target: Option<f64>,
    /// The work at which it ends, if it gains no more.
    last_work: u64,
    scale: i32,
    is_imprecise: bool,
}

impl Constrained<'_> {
    /// The workspace for a model with this many variables, terms, constraints and members.
    pub const fn words(variables: usize, terms: usize, constraints: usize, members: usize) -> usize {
        let rows = most_rows(variables, constraints);
        let model = Presolve::words(variables, constraints, members) + Products::words(variables, terms);
        let annealing = Current::<Reduced<'_>>::words(variables, terms, rows)
            + Block::words(variables, rows)
            + FullAnnealer::words(variables, Room::of(variables, rows).columns);
        words::<f64>(variables) + model + annealing + Assignment::words(variables, terms, constraints)
    }
}

impl<'a, V: Value> Constrained<'a, V> {
    /// The workspace for `model`.
    pub fn words_for(model: &Model<'_, V>) -> usize {
        Constrained::words(model.variables, model.terms.len(), model.constraints.len(), model.members.len())
    }

    /// Of the options it takes the seed, the budget and the target, which is an energy in the model's own units.
    ///
    /// # Errors
    /// The model fails its [check](Model::check), the workspace is short, or another option is set.
    pub fn new(model: &Model<'a, V>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Self::with(model, Penalties::Stated, options, workspace)
    }

    /// As [`Constrained::new`], but built in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// As for [`Constrained::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        model: &Model<'a, V>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let search = Self::write_blank(place, model, options.seed);
        search.configure(options, workspace, Bookmark::NONE).map(|()| search)
    }

    pub(crate) fn with(
        model: &Model<'a, V>,
        penalties: Penalties,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        let mut search = Self { penalties, ..Self::blank(model, options.seed) };
        search.configure(options, workspace, Bookmark::NONE).map(|()| search)
    }

    #[inline(never)]
    fn write_blank<'p>(place: &'p mut MaybeUninit<Self>, model: &Model<'a, V>, seed: u64) -> &'p mut Self {
        place.write(Self::blank(model, seed))
    }

    #[inline(always)]
    fn blank(model: &Model<'a, V>, seed: u64) -> Self {
        Self {
            model: *model,
            outcome: Outcome::default(),
            next_writing: 0,
            presolve: Presolve::default(),
            stage: Stage::Presolving,
            workspace: Workspace::default(),
            annealer: Annealer::blank(seed),
            assignment: None,
            penalties: Penalties::Stated,
            seed,
            budget: Budget::Auto,
            tally: Tally::blank(),
            target: None,
            last_work: u64::MAX,
            scale: 0,
            is_imprecise: false,
        }
    }

    #[inline(never)]
    fn configure(
        &mut self,
        options: &Options<'_>,
        workspace: &'a mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<(), Error> {
        Error::OptionUnused.unless(!options.steers())?;
        self.model.check_in_parts(bookmark)?;
        self.workspace = Workspace::in_parts(workspace, Self::words_for(&self.model), bookmark)?;
        self.presolve.start(&self.model, &mut self.workspace);
        self.choose_scale(bookmark)?;
        self.outcome.start(&self.model, &mut self.workspace, bookmark)?;
        self.budget = options.budget;
        self.tally.set_budget(options.budget, MOST_TRIALS);
        options.target.inspect(|&target| self.set_target(target as f64));
        Ok(())
    }

    #[inline(never)]
    fn choose_scale(&mut self, bookmark: Bookmark<'_>) -> Result<(), Error> {
        let model = &self.model;
        let size = |variable: usize| {
            let sizes = model.bounds_of(variable).map(|bound| if is_open(bound) { EXPECTED } else { bound.abs() });
            sizes.into_iter().fold(1.0, greater)
        };
        let summands = model.linear.len() + model.terms.len();
        let (sizes, mut reach) = bookmark.fold(summands, 2500, (Sizes::EMPTY, 0.0), |(sizes, reach), at| {
            let (weight, i, j) = model.summand(at);
            (sizes.with(weight), reach + weight.abs() * j.map_or_else(|| size(i), |j| size(i) * size(j)))
        })?;
        if reach == 0.0 {
            reach = model.constraints.iter().map(|constraint| constraint.weight).sum();
        }
        self.scale = if reach == 0.0 { 0 } else { (ENERGY_BITS - octave(reach)).min(600) };
        self.is_imprecise = is_lost_beside(sizes.smallest, sizes.largest);
        Ok(())
    }

    /// One unit of set-up. Its last parts are out of line, so that a small stack holds one at a time.
    #[inline(always)]
    fn set_up(&mut self) {
        if self.stage == Stage::Presolving {
            self.presolve.is_hurried = self.tally.clock_progress() > PRESOLVING;
            if self.presolve.work(&self.model) {
                self.take_reduced_model();
                self.look_for_assignment();
                self.annealer.allot(&mut self.workspace);
                self.stage = Stage::Starting;
            }
            return;
        }
        if !self.annealer.set_up() {
            return;
        }
        self.stage = Stage::Searching;
        if self.presolve.is_infeasible {
            self.last_work = BRIEF * self.annealer.state.size();
        }
        self.improved();
    }

    #[inline(never)]
    fn take_reduced_model(&mut self) {
        let state = &mut self.annealer.state;
        (state.model, state.values) = self.presolve.finish();
        state.products = Products::new(self.model.variables, self.model.terms, &mut self.workspace);
        self.is_imprecise |= state.products.is_imprecise;
    }

    #[inline(never)]
    fn look_for_assignment(&mut self) {
        let state = &mut self.annealer.state;
        let binds: fn(&Row) -> bool = if self.penalties == Penalties::Hidden { |_| true } else { Row::is_hard };
        let reduced = (&state.model, &state.products, &*state.values);
        Assignment::find(&mut self.assignment, reduced, binds, self.seed, &mut self.workspace);
        if let Some(assignment) = &mut self.assignment {
            assignment.swaps.set_budget(self.budget);
            self.tally.budget = assignment.swaps.tally.budget;
            assignment.write_values(state.values);
            assignment.first_cost = assignment.cost;
        }
    }

    /// Stops the search at a feasible assignment of this energy or below, measured from the numbers as given.
    pub fn set_target(&mut self, energy: f64) {
        self.target = Some(energy);
        let score = self.outcome.latest();
        let slack = MARGIN * (score.energy.abs() + self.model.offset.abs() + libm::scalbn(1.0, -self.scale));
        if score.shortfall == 0 && score.energy + self.model.offset - slack <= energy {
            self.write_values();
            if self.energy() <= energy && self.is_feasible() {
                self.tally.stop = Some(Stop::Target);
            }
        }
    }

    /// The best assignment so far: the feasible one of least energy, or else the one that is nearest to feasible.
    /// Until the search stops, it may lag behind by a few passes over the model.
    pub fn best(&self) -> &[V] {
        self.outcome.values
    }

    /// The [energy](Model::energy) of that assignment.
    pub fn energy(&self) -> f64 {
        self.value_in_parts(Bookmark::NONE).unwrap_or_default()
    }

    /// Whether that assignment [is feasible](Model::is_feasible).
    pub fn is_feasible(&self) -> bool {
        self.model.satisfies(self.outcome.values, Bookmark::NONE) == Ok(true)
    }

    /// The report's energy is about the model's, without its offset, times `2^scale`.
    pub fn scale(&self) -> i32 {
        self.scale
    }

    /// About how many nanoseconds a trial takes.
    pub(crate) fn effort(&self) -> u64 {
        let of_a_move = 20 + divide(3 * self.annealer.state.work, 1 + self.tally.trials);
        self.assignment.as_ref().map_or(of_a_move, |assignment| 200 + assignment.side().pow(2) as u64 / 2)
    }

    /// Brings the best assignment up to date, and says how often it has changed.
    pub(crate) fn improvements(&mut self) -> u64 {
        self.write_values();
        self.outcome.improvements
    }

    /// Takes note of the search's new best assignment.
    #[inline(never)]
    fn improved(&mut self) {
        let standing = &self.annealer.best.standing;
        let mut score = Score { shortfall: standing.shortfall, energy: standing.energy.value() };
        if let Some(assignment) = &mut self.assignment {
            // The annealer has measured the first places, and never moves.
            score.energy += assignment.swaps.cost() - assignment.first_cost;
            assignment.write_values(self.annealer.best.values);
        } else if self.annealer.is_finished() {
            self.tally.halt(Stop::Exhausted);
        }

        self.put_off_stalling(score);
        if !self.outcome.offer(score) {
            return;
        }
        self.target.inspect(|&target| self.set_target(target));
        let is_far_down = score.shortfall == 0 && score.energy < -EXPECTED * self.annealer.lightest;
        if is_far_down && core::mem::take(&mut self.annealer.state.has_run_away) {
            self.write_values();
            self.model.runaway(self.best()).inspect(|_| self.tally.halt(Stop::Unbounded));
        }
    }

    /// A search without a budget gets more work for its first assignment, and for each with a clearly better `score`.
    fn put_off_stalling(&mut self, score: Score) {
        let before = self.outcome.latest();
        let has_gained = self.outcome.improvements == 0
            || score.shortfall < before.shortfall
            || score.energy < before.energy - WORTHWHILE * before.energy.abs();
        if has_gained && self.budget == Budget::Auto && !self.presolve.is_infeasible {
            let state = &self.annealer.state;
            let patience = (PATIENCE * state.size()).min(MOST_WORK / 4) * if score.shortfall == 0 { 1 } else { 4 };
            self.last_work = MOST_WORK.min(2 * state.work + patience);
        }
    }

    #[inline(never)]
    fn write_values(&mut self) {
        let state = &self.annealer.state;
        if self.outcome.write(&self.model, &state.model, self.annealer.best.values) && self.assignment.is_none() {
            self.next_writing = state.work + LAG * state.size();
        }
    }
}

impl<V: Value> Stepped for Constrained<'_, V> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        if self.stage != Stage::Searching {
            return self.set_up();
        }
        let has_improved = match &mut self.assignment {
            None => self.annealer.work(&mut self.tally),
            Some(assignment) => {
                assignment.swaps.work();
                self.tally.trials = assignment.swaps.tally.trials;
                self.tally.accepted = self.tally.trials;
                assignment.swaps.cost() < assignment.cost
            }
        };
        if has_improved {
            self.improved();
        }
        if self.annealer.state.work > self.last_work {
            self.tally.halt(if self.presolve.is_infeasible { Stop::Exhausted } else { Stop::Stalled });
        }
        self.tally.check();
    }

    #[inline(always)]
    fn pause(&mut self) {
        let is_first_feasible = self.outcome.score.shortfall != 0 && self.outcome.latest().shortfall == 0;
        if is_first_feasible || self.tally.stop.is_some() || self.annealer.state.work >= self.next_writing {
            self.write_values();
        }
    }

    fn collect(&mut self) {
        self.write_values();
    }

    fn describe(&self) -> Report {
        let scaled = |energy: f64| (libm::scalbn(energy, self.scale) as Energy).clamp(-MAX_ENERGY, MAX_ENERGY);
        let annealer = &self.annealer;
        let mut report = self.tally.report(Method::Tabu);
        report.feasible = self.outcome.score.shortfall == 0;
        report.energy = scaled(self.outcome.score.energy);
        report.current = report.energy;
        report.imprecise = self.is_imprecise;
        if self.assignment.is_none() {
            let level = |temperature: f64| Fixed::from_scaled(temperature, self.scale);
            report.method = Method::AdaptivePenalties;
            report.current = scaled(annealer.state.standing.energy.value());
            report.demon = scaled(annealer.demon);
            [report.start_level, report.end_level] = annealer.cooling.range().map(level);
            report.level = level(annealer.cooling.temperature);
        }
        report
    }

    fn pass_target(&mut self) {
        let is_searching = self.stage == Stage::Searching && self.assignment.is_none();
        if self.tally.resume_own_target() && is_searching && self.annealer.is_finished() {
            self.tally.halt(Stop::Exhausted);
        }
    }
}

search_by_steps!(Constrained<'_, V>, V: Value);

impl<V: Value> Kind for Model<'_, V> {
    type Entry = V;
    type Search<'w>
        = Constrained<'w, V>
    where
        Self: 'w;

    fn entries(&self) -> usize {
        self.variables
    }

    fn words(&self) -> usize {
        Constrained::words_for(self)
    }

    #[inline(always)]
    fn start<'p, 'w>(
        &'w self,
        place: &'p mut MaybeUninit<Constrained<'w, V>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Constrained<'w, V>, Error> {
        let search = Constrained::write_blank(place, self, options.seed);
        search.configure(options, workspace, bookmark).map(|()| search)
    }
}

impl<V: Value> Best for Constrained<'_, V> {
    type Entry = V;

    fn solution(&self) -> &[V] {
        self.best()
    }

    fn value(&self) -> f64 {
        self.energy()
    }

    fn value_in_parts(&self, bookmark: Bookmark<'_>) -> Result<f64, Error> {
        self.model.energy_of(self.outcome.values, self.model.offset, bookmark)
    }

    fn violation(&self) -> u64 {
        if self.is_feasible() { 0 } else { self.outcome.score.shortfall.unsigned_abs().max(1) }
    }

    fn scale(&self) -> i32 {
        self.scale
    }

    fn offset(&self) -> f64 {
        self.model.offset
    }

    fn aim_at(&mut self, energy: f64) {
        self.set_target(energy);
    }
}
