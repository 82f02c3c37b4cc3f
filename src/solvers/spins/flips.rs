//! The scalar search: one trial flips one random variable.

use super::fields::Spins;
use super::model::Roughness;
use super::{Assignment, MAX_VARIABLES, Model, Start};
use crate::random::below;
use crate::sum::Sum;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, LEAN, MAX_ENERGY, Problem, Proposal, Temperatures};
use core::mem::MaybeUninit;
use core::ops::RangeInclusive;
use rand_core::Rng;

/// The bit of a variable's flags that holds its best value.
const BEST: u32 = 2;
/// The default budget tries each variable this often: twice what annealers usually offer.
const SWEEPS: u32 = 2_000;
/// It counts this many variables, so that a small model is solved and a large one takes seconds.
const COUNTED: RangeInclusive<usize> = 100..=100_000;

/// A unit of set-up takes so many variables.
const ENTERED_AT_ONCE: usize = if LEAN { 4 } else { 64 };

/// Single flips on cached local fields. It works with every rule, in 5¼ bytes a variable.
#[repr(C)]
pub struct Flips<'a> {
    /// Whether rounded energies cannot be trusted to tell the best state.
    is_judged: bool,
    spins: Spins<'a>,
    /// The flips since the best state. Once they overflow it, they have paid for a full copy.
    journal: &'a mut [u32],
    flips: usize,
    pending: usize,
    free: usize,
    model: Model<'a>,
    /// While it is judged, how far above the best state the current one is by the real weights.
    excess: Sum,
    /// How many variables set-up has taken, and what it has measured of those.
    entered: usize,
    first_energy: Energy,
    roughness: Roughness,
}

impl<'a> Flips<'a> {
    /// The workspace for this many variables.
    pub const fn words(variables: usize) -> usize {
        // No model has more, and so the sum takes no further checks.
        if variables > MAX_VARIABLES {
            words::<u32>(usize::MAX)
        } else {
            Spins::words(variables) + words::<u32>(variables / 16)
        }
    }

    /// A search that stands at `start`.
    ///
    /// # Errors
    /// The start does not suit the model, or the workspace is short.
    #[inline(always)]
    pub fn new(model: Model<'a>, start: &Start<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let mut flips = Self::blank(&model, &mut Workspace::new(workspace, Self::words(model.variables()))?);
        flips.start(start)?;
        while flips.set_up().is_some() {}
        Ok(flips)
    }

    /// As [`Flips::new`], but built in `place`, which spares firmware the copies. The first units of work measure the start.
    #[doc(hidden)]
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        model: &Model<'a>,
        start: &Start<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let flips = place.write(Self::blank(model, &mut Workspace::new(workspace, Self::words(model.variables()))?));
        flips.start(start).map(|()| flips)
    }

    #[inline(always)]
    fn blank(model: &Model<'a>, workspace: &mut Workspace<'a>) -> Self {
        let (spins, journal) = (Spins::new(model.variables(), workspace), workspace.take(model.variables() / 16));
        Self {
            spins,
            journal,
            flips: usize::MAX,
            pending: 0,
            free: 0,
            is_judged: false,
            excess: Sum::ZERO,
            model: *model,
            entered: 0,
            first_energy: model.offset(),
            roughness: Roughness::new(model),
        }
    }

    #[inline(always)]
    fn start(&mut self, start: &Start<'_>) -> Result<(), Error> {
        self.free = self.spins.start(start)?;
        self.is_judged = self.model.hooks().is_some() && (self.model.is_wide() || start.warm_start.is_some());
        Ok(())
    }

    fn is_set_up(&self) -> bool {
        self.entered == self.model.variables()
    }

    /// One unit of set-up. The last returns the fall from the energy that stood in until then.
    #[inline(always)]
    fn set_up(&mut self) -> Option<Energy> {
        (!self.is_set_up()).then_some(())?;
        for i in self.entered..self.model.variables().min(self.entered + ENTERED_AT_ONCE) {
            self.first_energy += self.spins.enter(&self.model, i);
            self.roughness.add(&self.model, i);
            self.entered += 1;
        }
        Some(if self.is_set_up() { self.first_energy - MAX_ENERGY } else { 0 })
    }

    /// Makes the current state the best.
    fn save(&mut self) {
        let kept = |flags: u8| flags & !(1 << BEST) | (flags & 1) << BEST;
        match self.journal.get(..core::mem::take(&mut self.flips)) {
            Some(flipped) => flipped.iter().for_each(|&i| self.spins.flags.update(i, kept)),
            None => self.spins.flags.iter_mut().for_each(|flags| *flags = kept(*flags)),
        }
    }
}

impl Assignment for Flips<'_> {
    fn best(&self, values: &mut [u8]) -> Result<(), Error> {
        self.spins.write(BEST, values)
    }
}

impl<R: Rng> Problem<R> for Flips<'_> {
    fn energy(&self) -> Energy {
        if self.is_set_up() { self.model.energy_of(self.spins.flags) } else { MAX_ENERGY }
    }

    fn first_energy(&self) -> Energy {
        self.model.energy_of(self.spins.flags)
    }

    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        self.set_up()
    }

    #[inline(always)]
    fn propose(&mut self, rng: &mut R, _demon: Energy) -> Proposal {
        if self.free == 0 {
            return Proposal::Exhausted;
        }
        self.pending = below(rng, self.model.variables() as u32) as usize;
        if self.spins.is_free(self.pending) { Proposal::Delta(self.spins.delta(self.pending)) } else { Proposal::Busy }
    }

    fn commit(&mut self) {
        let Self { model, spins, pending, excess, .. } = self;
        let improves =
            self.is_judged && model.hooks().is_some_and(|hooks| (hooks.judge)(model, spins.flags, *pending, excess));
        self.spins.flip(&self.model, self.pending);
        if let Some(entry) = self.journal.get_mut(self.flips) {
            *entry = self.pending as u32;
        }
        self.flips = self.flips.min(self.journal.len()) + 1;
        if improves {
            self.save();
        }
    }

    fn keep_best(&mut self) {
        let is_start = self.flips == usize::MAX;
        if !self.is_judged || is_start {
            self.save();
        }
    }

    fn is_imprecise(&self, _energy: Energy) -> bool {
        // In a wide model the best state is told exactly, but the walk does not see the costs.
        self.model.is_wide() || self.model.is_imprecise()
    }

    fn calibration(&self) -> Option<&'static crate::anneal::Calibration> {
        None
    }

    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        Some(Temperatures::shares(self.roughness.value().0, [128, 64, 8]))
    }

    fn default_trials(&self) -> u64 {
        (self.free.clamp(*COUNTED.start(), *COUNTED.end()) as u32 * SWEEPS).into()
    }
}
