//! Starting the search of an integer model, driving it, and reading its result.

use super::super::annealer::Annealer;
use super::super::block_moves::Blocks;
use super::super::current::Current;
use super::layout::Layout;
use super::model::{ENERGY_BITS, IntegerModel};
use crate::search::{Stepped, Tally, search_by_steps};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Method, Options, Report, Stop};
use core::mem::MaybeUninit;

/// A move has at most this many steps. More would take RAM, and make the longest unit of work longer.
const MOST_STEPS: usize = 12;
/// The largest weight is scaled to about two to this power. That leaves room for cold prices below it, and for soaring ones above.
const WEIGHT_BITS: u32 = 32;
/// The default budget has this many trials for each variable, and at least so many.
const TRIALS_A_VARIABLE: u64 = 100;
const FEWEST_TRIALS: u64 = 10_000;

#[derive(Default)]
struct NoBlocks;

impl<'a> Blocks<'a, Layout<'a>> for NoBlocks {
    fn allot(&mut self, _state: &Current<'a, Layout<'a>>, _workspace: &mut Workspace<'a>) -> usize {
        MOST_STEPS
    }
}

type IntegerAnnealer<'a> = Annealer<'a, Layout<'a>, NoBlocks>;

/// The search of an [`IntegerModel`]: the chains and prices of [`Constrained`](super::super::Constrained), without its presolve
/// and its blocks. A trial is one move. On firmware, a unit of work is one step of that.
pub struct IntegerSearch<'a> {
    is_set_up: bool,
    tally: Tally,
    annealer: IntegerAnnealer<'a>,
}

impl<'a> IntegerSearch<'a> {
    /// The workspace for a model with this many variables, constraints and members.
    pub const fn words(variables: usize, constraints: usize, members: usize) -> usize {
        let state = words::<i16>(variables) + Current::<Layout<'_>>::words(variables, 0, constraints);
        Layout::words(variables, constraints, members) + state + IntegerAnnealer::words(variables, MOST_STEPS)
    }

    /// The workspace for `model`.
    pub fn words_for(model: &IntegerModel<'_>) -> usize {
        Self::words(model.variables, model.constraints.len(), model.members.len())
    }

    /// Of the options it takes the seed, the budget and the target.
    ///
    /// # Errors
    /// The model fails its [check](IntegerModel::check), the workspace is short, or another option is set.
    pub fn new(model: &IntegerModel<'a>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let mut search = Self::blank(options.seed);
        search.configure(model, options, workspace).map(|()| search)
    }

    /// As [`IntegerSearch::new`], but built in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// As for [`IntegerSearch::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        model: &IntegerModel<'a>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let search = Self::write_blank(place, options.seed);
        search.configure(model, options, workspace).map(|()| search)
    }

    #[inline(never)]
    fn write_blank(place: &mut MaybeUninit<Self>, seed: u64) -> &mut Self {
        place.write(Self::blank(seed))
    }

    #[inline(always)]
    fn blank(seed: u64) -> Self {
        Self { is_set_up: false, tally: Tally::blank(), annealer: Annealer::blank(seed) }
    }

    #[inline(never)]
    fn configure(
        &mut self,
        model: &IntegerModel<'a>,
        options: &Options<'_>,
        workspace: &'a mut [u64],
    ) -> Result<(), Error> {
        Error::OptionUnused.unless(!options.steers())?;
        let (reach, heaviest) = model.reach()?;
        let (workspace, state) = (&mut Workspace::new(workspace, Self::words_for(model))?, &mut self.annealer.state);
        state.model.model = *model;
        state.model.scale = (WEIGHT_BITS - (heaviest | 1).ilog2()).min(ENERGY_BITS - 1 - (reach | 1).ilog2());
        state.model.allot(workspace);
        state.values = workspace.take(model.variables);
        state.values.iter_mut().zip(model.bounds).for_each(|(value, &[lower, upper])| *value = lower.max(upper.min(0)));
        state.values.copy_from(model.warm_start.unwrap_or_default());
        self.annealer.allot(workspace);
        self.tally.set(options, MAX_ENERGY, (TRIALS_A_VARIABLE * model.variables as u64).max(FEWEST_TRIALS));
        Ok(())
    }

    /// The best assignment so far: the feasible one of least energy, or else the one that is nearest to feasible.
    pub fn best(&self) -> &[i16] {
        if self.is_set_up { self.annealer.best.values } else { self.annealer.state.values }
    }

    /// Its energy, and whether it is feasible.
    #[inline(never)]
    pub fn standing(&self) -> (Energy, bool) {
        let (Layout { model, scale, .. }, best) = (&self.annealer.state.model, &self.annealer.best.standing);
        if !self.is_set_up {
            return model.measure_valid(self.best());
        }
        ((best.energy >> scale) + Energy::from(model.offset), best.shortfall == 0)
    }
}

impl Stepped for IntegerSearch<'_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        let has_improved = if self.is_set_up {
            self.annealer.work(&mut self.tally)
        } else {
            self.is_set_up = !self.annealer.state.model.index() && self.annealer.set_up();
            self.is_set_up
        };
        // Only a feasible assignment meets a target.
        if has_improved && let (energy, true) = self.standing() {
            self.tally.best = energy;
        }
        self.tally.check();
        if has_improved && self.annealer.is_finished() {
            self.tally.halt(Stop::Exhausted);
        }
    }

    fn describe(&self) -> Report {
        let Annealer { state, cooling, demon, .. } = &self.annealer;
        let mut report = self.tally.report(Method::AdaptivePenalties);
        (report.energy, report.feasible) = self.standing();
        report.current = report.energy;
        if self.is_set_up {
            let level = |temperature: Energy| Fixed((temperature << 8 >> state.model.scale).min(1 << 54) << 8);
            report.current = (state.standing.energy >> state.model.scale) + Energy::from(state.model.model.offset);
            report.demon = demon >> state.model.scale;
            let [start, end] = cooling.range();
            (report.start_level, report.end_level, report.level) =
                (level(start), level(end), level(cooling.temperature));
        }
        report
    }
}

search_by_steps!(IntegerSearch<'_>);
