//! The search of a constrained model: set-up, the choice of a method, and the target.

use super::annealer::Annealer;
use super::assignment::{Assignment, MARGIN};
use super::current::Current;
use super::model::Model;
use super::objective::Objective;
use super::presolve;
use super::rows::{Row, Rows};
use crate::search::{Best, Kind, Stepped, Tally, search_by_steps};
use crate::workspace::{Workspace, words};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Method, Options, Report, Stop};
use core::mem::MaybeUninit;

/// The default budget is this many sweeps.
const DEFAULT_SWEEPS: u64 = 20_000;
/// But at most this many trials, which take a few seconds, unless that is too few sweeps for one short anneal.
const MOST_TRIALS: u64 = 1 << 25;
const FEWEST_SWEEPS: u64 = 100;
/// A report drops this many of the energies' bits, so that its levels fit.
const DROPPED_BITS: i32 = 14;

/// What the soft constraints of a model are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Penalties {
    /// The best assignment may well violate them.
    Stated,
    /// They were found in a QUBO, and another search looks after the assignments that violate a permutation.
    Hidden,
}

/// The search of a constrained [`Model`]. The best feasible assignment beats any infeasible one.
///
/// A trial is one move, and one unit of work. If the model is a quadratic assignment, it is searched by
/// [`Swaps`](crate::qap::Swaps).
pub struct Constrained<'a> {
    model: Model<'a>,
    /// It holds the model in integers, and searches it unless there is an `assignment`.
    annealer: Annealer<'a>,
    assignment: Option<Assignment<'a>>,
    tally: Tally,
    target: Option<f64>,
    improvements: u64,
}

impl<'a> Constrained<'a> {
    /// The workspace for a model with this many variables, terms, constraints and members.
    pub const fn words(variables: usize, terms: usize, constraints: usize, members: usize) -> usize {
        let model = words::<[i32; 2]>(variables)
            + Rows::words(variables, constraints, members)
            + Objective::words(variables, terms);
        let annealing = Current::words(variables, constraints) + Annealer::words(variables, constraints);
        model + annealing + Assignment::words(variables, constraints)
    }

    /// The same for `model`.
    pub fn words_for(model: &Model<'_>) -> usize {
        Self::words(model.variables, model.terms.len(), model.constraints.len(), model.members.len())
    }

    /// Of the options it takes the seed, the budget and the target, which is an energy in the model's own units.
    ///
    /// # Errors
    /// The model fails its [check](Model::check), the workspace is short, or another option is set.
    pub fn new(model: &Model<'a>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        Self::with(model, Penalties::Stated, options, workspace)
    }

    /// As [`Constrained::new`], but built in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// As for [`Constrained::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        model: &Model<'a>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let search = Self::write_blank(place, model, options.seed);
        search.configure(Penalties::Stated, options, workspace).map(|()| search)
    }

    pub(crate) fn with(
        model: &Model<'a>,
        penalties: Penalties,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        let mut search = Self::blank(model, options.seed);
        search.configure(penalties, options, workspace).map(|()| search)
    }

    #[inline(never)]
    fn write_blank<'p>(place: &'p mut MaybeUninit<Self>, model: &Model<'a>, seed: u64) -> &'p mut Self {
        place.write(Self::blank(model, seed))
    }

    #[inline(always)]
    fn blank(model: &Model<'a>, seed: u64) -> Self {
        Self {
            model: *model,
            annealer: Annealer::blank(seed),
            assignment: None,
            tally: Tally::blank(),
            target: None,
            improvements: 0,
        }
    }

    #[inline(always)]
    fn configure(
        &mut self,
        penalties: Penalties,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<(), Error> {
        self.prepare(penalties, options, workspace).map(|()| self.set_budget(options))
    }

    // Out of line, so that its temporaries are off the stack when a target is checked.
    #[inline(never)]
    fn prepare(&mut self, penalties: Penalties, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<(), Error> {
        Error::OptionUnused.unless(!options.steers())?;
        self.model.check()?;
        let workspace = &mut Workspace::new(workspace, Self::words_for(&self.model))?;
        self.convert(workspace);

        let binds: fn(&Row) -> bool = if penalties == Penalties::Hidden { |_| true } else { Row::is_hard };
        if Assignment::find(&mut self.assignment, (&self.model, &self.annealer.state), binds, options, workspace)
            .is_none()
        {
            self.annealer.start(self.model.warm_start, workspace);
        }
        Ok(())
    }

    /// Puts the model in integers.
    #[inline(never)]
    fn convert(&mut self, workspace: &mut Workspace<'a>) {
        let (state, bounds) = (&mut self.annealer.state, workspace.take(self.model.variables));
        state.rows = Rows::new(&self.model, workspace);
        presolve::narrow(&self.model, &state.rows, bounds);
        state.rows.link(bounds);
        state.objective = Objective::new(&self.model, bounds, workspace);
        state.bounds = bounds;
    }

    #[inline(never)]
    fn set_budget(&mut self, options: &Options<'_>) {
        let sweep = u64::from(self.annealer.sweep());
        let default_trials = match &self.assignment {
            Some(assignment) => assignment.swaps.tally.budget,
            None => (DEFAULT_SWEEPS * sweep).min(MOST_TRIALS).max(FEWEST_SWEEPS * sweep),
        };
        self.tally.set_budget(options.budget, default_trials);
        options.target.inspect(|&target| self.set_target(target as f64));
    }

    /// Stops the search at a feasible assignment of this energy or below, measured from the numbers as given.
    pub fn set_target(&mut self, energy: f64) {
        self.target = Some(energy);
        if self.meets(energy) {
            self.tally.stop = Some(Stop::Target);
        }
    }

    /// The best assignment so far: the feasible one of least energy, or else the one that is nearest to feasible.
    pub fn best(&self) -> &[i32] {
        self.assignment.as_ref().map_or(self.annealer.best.values, |assignment| assignment.values)
    }

    /// The [energy](Model::energy) of that assignment.
    pub fn energy(&self) -> f64 {
        self.model.energy_of(self.best())
    }

    /// Whether that assignment [is feasible](Model::is_feasible).
    pub fn is_feasible(&self) -> bool {
        self.model.satisfies(self.best())
    }

    /// The report's energy is about the model's, without its offset, times `2^scale`.
    pub fn scale(&self) -> i32 {
        self.annealer.state.objective.scale - DROPPED_BITS
    }

    /// About how many nanoseconds a trial takes.
    pub(crate) fn effort(&self) -> u64 {
        let touched = 10 * self.model.members.len() + self.annealer.state.objective.entries() / 16;
        let of_a_move = 40 + touched / self.model.variables.max(1);
        self.assignment.as_ref().map_or(of_a_move, |assignment| 200 + assignment.side().pow(2) / 2) as u64
    }

    /// How often the best assignment has changed.
    pub(crate) fn improvements(&self) -> u64 {
        self.improvements
    }

    /// How far the best assignment is from feasible, and its energy as the search sees it.
    fn standing(&self) -> (i64, f64) {
        let best = &self.annealer.best.standing;
        self.assignment
            .as_ref()
            .map_or((best.shortfall, best.energy()), |assignment| (0, assignment.cost + assignment.constant))
    }

    #[inline(never)]
    fn meets(&self, target: f64) -> bool {
        let (&Objective { scale, error, .. }, (shortfall, energy)) = (&self.annealer.state.objective, self.standing());
        let slack = 2.0 * error as f64 + MARGIN * (energy.abs() + libm::scalbn(self.model.offset.abs(), scale));
        let is_near = shortfall == 0 && energy - slack <= libm::scalbn(target - self.model.offset, scale);
        is_near && self.energy() <= target && self.is_feasible()
    }

    #[inline(always)]
    fn advance(&mut self) {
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
        self.tally.check();
    }

    #[inline(never)]
    fn improved(&mut self) {
        self.improvements += 1;
        match &mut self.assignment {
            Some(assignment) => assignment.write_values(),
            None if self.annealer.is_finished() => self.tally.halt(Stop::Exhausted),
            None => {}
        }
        self.target.inspect(|&target| self.set_target(target));
    }
}

impl Stepped for Constrained<'_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        self.advance();
    }

    fn describe(&self) -> Report {
        let coarse = |energy: f64| (libm::scalbn(energy, -DROPPED_BITS) as Energy).min(MAX_ENERGY);
        let (shortfall, energy) = self.standing();
        let annealer = &self.annealer;
        let mut report = self.tally.report(Method::Tabu);
        report.feasible = shortfall == 0;
        report.energy = coarse(energy);
        report.current = report.energy;
        report.imprecise = annealer.state.rows.is_imprecise || annealer.state.objective.is_imprecise;
        if self.assignment.is_none() {
            let level = |temperature: f64| Fixed::from_scaled(temperature, -DROPPED_BITS);
            report.method = Method::AdaptivePenalties;
            report.current = coarse(annealer.state.standing.energy());
            report.demon = annealer.demon >> DROPPED_BITS;
            [report.start_level, report.end_level] = annealer.cooling.range().map(level);
            report.level = level(annealer.cooling.temperature);
        }
        report
    }

    fn pass_target(&mut self) {
        if self.tally.resume_own_target() && self.assignment.is_none() && self.annealer.is_finished() {
            self.tally.halt(Stop::Exhausted);
        }
    }
}

search_by_steps!(Constrained<'_>);

impl Kind for Model<'_> {
    type Entry = i32;
    type Search<'w>
        = Constrained<'w>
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
        place: &'p mut MaybeUninit<Constrained<'w>>,
        options: &Options<'w>,
        workspace: &'w mut [u64],
    ) -> Result<&'p mut Constrained<'w>, Error> {
        Constrained::new_in(place, self, options, workspace)
    }
}

impl Best for Constrained<'_> {
    type Entry = i32;

    fn solution(&self) -> &[i32] {
        self.best()
    }

    fn value(&self) -> f64 {
        self.energy()
    }

    fn violation(&self) -> u64 {
        if self.is_feasible() { 0 } else { self.standing().0.unsigned_abs().max(1) }
    }

    fn scale(&self) -> i32 {
        self.scale()
    }

    fn offset(&self) -> f64 {
        self.model.offset
    }

    fn aim_at(&mut self, energy: f64) {
        self.set_target(energy);
    }
}
