//! The control of an annealing run: its settings, its chains and its levels. None of it depends on the problem or the rule.

use super::sample::Sample;
use crate::anneal::rules::{Cools, Plan};
use crate::search::Tally;
use crate::search::schedule::{Cooling, Kind};
use crate::{Budget, Energy, Error, Fixed, MAX_ENERGY, Options, Schedule, Temperatures};
use core::num::{NonZeroU16, NonZeroU32};

/// By default the budget is cut into at least two to this power chains, so that the level falls smoothly.
const CHAINS_BITS: u32 = 8;
/// The longest default chain. A longer one would save a little on the schedule, and follow it more coarsely.
const LONGEST_CHAIN: u32 = 256;
/// The same for costly moves on the clock, of which a short run may have few to share among its chains.
const LONGEST_COSTLY_CHAIN: u32 = 16;

#[inline(always)]
pub(super) fn is_in_range(energy: Energy) -> bool {
    energy.wrapping_add(MAX_ENERGY) as u64 <= 2 * MAX_ENERGY as u64
}

/// The default length of a chain. Moves are costly if they are made in place, on the clock.
#[inline(always)]
fn chain_length(budget: u64, is_costly: bool) -> u32 {
    let longest = if is_costly { LONGEST_COSTLY_CHAIN } else { LONGEST_CHAIN };
    (budget >> CHAINS_BITS).min(u64::from(longest - 1)) as u32 + 1
}

/// The level that stands for `temperature` in a rule whose gain is this many quarters.
#[inline(never)]
fn level_for(gain: u8, temperature: &Fixed) -> Fixed {
    Fixed((temperature.0.clamp(0, 1 << 56) * i64::from(gain)) >> 2)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Preparing,
    Sampling,
    /// The levels are known.
    Searching,
    /// The first level follows the search for a while, and then the schedule begins.
    WarmingUp,
    /// The level follows the search to its end.
    Following,
}

/// What the level does once the search has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Stays,
    /// As the rule asks.
    Falls,
    /// As the caller's schedule or end level says.
    Shaped,
}

/// When the problem makes a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Moves {
    OnCommit,
    /// In order to price it, so that a rejected one must be rolled back.
    InPlace,
}

/// Where the best state is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Best {
    Kept,
    /// It is the current state, and the problem has not been told to keep it yet.
    Current,
}

/// The C ABI sets a solver's options here one at a time, which takes far less flash than building [`Options`].
// In this order, a Cortex-M0 reaches nearly every field in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Control<'a> {
    pub(super) phase: Phase,
    pub(super) level: Level,
    pub(super) moves: Moves,
    pub(super) best: Best,
    pub(super) has_budget: bool,
    /// Whether the caller has said where the level starts, or how to find that.
    is_leveled: bool,
    /// The share of moves that must pass before cooling starts, with 16 fractional bits.
    heat_until: Option<NonZeroU16>,
    /// What is left of the current chain.
    pub(super) trials_left: u32,
    pub(super) acceptances_left: u32,
    pub(super) max_rejections: Option<NonZeroU32>,
    pub(super) rejections: u32,
    pub(super) tally: Tally,
    /// The limits of a chain; zero until they are known.
    chain_trials: u32,
    chain_acceptances: u32,
    pub(super) cooling: Cooling<'a>,
    pub(super) sample: Sample,
}

impl<'a> Control<'a> {
    // Not a constant, of which firmware would keep a copy in flash.
    #[inline(always)]
    pub(super) fn blank() -> Self {
        Self {
            phase: Phase::Preparing,
            level: Level::Stays,
            moves: Moves::OnCommit,
            best: Best::Kept,
            has_budget: false,
            is_leveled: false,
            heat_until: None,
            trials_left: 0,
            acceptances_left: 0,
            max_rejections: None,
            rejections: 0,
            tally: Tally::blank(),
            chain_trials: 0,
            chain_acceptances: 0,
            cooling: Cooling::blank(),
            sample: Sample::EMPTY,
        }
    }

    /// As [`Options::budget`].
    #[inline(always)]
    pub fn set_budget(&mut self, budget: Budget) {
        self.has_budget = budget != Budget::Auto;
        self.tally.budget = budget.trials_or(0);
    }

    /// As [`Options::target`].
    #[inline(always)]
    pub fn set_target(&mut self, target: Energy) {
        self.tally.target = target;
    }

    /// As [`Options::start_level`].
    #[inline(always)]
    pub fn set_start_level(&mut self, level: Fixed) {
        self.is_leveled = true;
        self.cooling.set_start(level);
    }

    /// As [`Options::end_level`].
    #[inline(always)]
    pub fn set_end_level(&mut self, level: Fixed) {
        self.level = Level::Shaped;
        self.cooling.set_end(level);
    }

    /// As [`Options::start_acceptance`].
    #[inline(always)]
    pub fn set_start_acceptance(&mut self, share: Fixed) -> Result<(), Error> {
        self.is_leveled = true;
        self.heat_until = NonZeroU16::new(share.0 as u16);
        Error::OptionValue.unless(share.0 >> 16 == 0 && self.heat_until.is_some())
    }

    /// As the options of these names. Zero is the default.
    #[inline(always)]
    pub fn set_limits(&mut self, max_rejections: u32, chain_trials: u32, chain_acceptances: u32) {
        self.max_rejections = NonZeroU32::new(max_rejections);
        self.chain_trials = chain_trials;
        self.chain_acceptances = chain_acceptances;
    }

    /// As [`Options::schedule`]. It comes after all the others.
    pub fn set_schedule(&mut self, schedule: &Schedule<'a>) -> Result<(), Error> {
        self.level = Level::Shaped;
        self.cooling.set_schedule(schedule)?;
        Error::OptionUnused.unless(self.heat_until.is_none() || schedule.kind() != Kind::Table)
    }

    /// Sets all of them.
    pub(super) fn set_options(&mut self, options: &Options<'a>) -> Result<(), Error> {
        self.set_budget(options.budget);
        options.target.inspect(|&target| self.set_target(target));
        options.start_level.inspect(|&level| self.set_start_level(level));
        options.end_level.inspect(|&level| self.set_end_level(level));
        options.start_acceptance.map_or(Ok(()), |share| self.set_start_acceptance(share))?;

        let limit = |limit: Option<u32>| Error::OptionValue.unless(limit != Some(0)).map(|()| limit.unwrap_or(0));
        let max_rejections = limit(options.max_rejections)?;
        self.set_limits(max_rejections, limit(options.chain_trials)?, limit(options.chain_acceptances)?);
        options.schedule.as_ref().map_or(Ok(()), |schedule| self.set_schedule(schedule))
    }

    /// Refuses the options that a rule with this `plan` has no use for, and fills in those that were left out.
    #[inline(always)]
    pub(super) fn complete(&mut self, plan: Plan, default_trials: impl FnOnce() -> u64) -> Result<(), Error> {
        let is_chained = self.chain_trials | self.chain_acceptances != 0;
        Error::OptionUnused.unless(plan.cools != Cools::Never || self.level == Level::Stays && !is_chained)?;
        Error::OptionUnused.unless(plan.gain != 0 || !self.is_leveled)?;
        self.cooling.check()?;
        Error::Range.unless(is_in_range(self.tally.current))?;
        if plan.cools == Cools::Always && self.level == Level::Stays {
            self.level = Level::Falls;
        }

        if !self.has_budget {
            self.tally.budget = default_trials();
        }
        if self.chain_trials == 0 {
            let is_costly = self.moves == Moves::InPlace && self.tally.budget == u64::MAX;
            self.chain_trials = chain_length(self.tally.budget, is_costly);
        }
        if self.chain_acceptances == 0 {
            self.chain_acceptances = u32::MAX;
        }
        self.chain_trials = self.cooling.stride(self.chain_trials);
        self.chain_acceptances = self.cooling.stride(self.chain_acceptances);
        self.tally.check();
        Ok(())
    }

    /// Books a fall in energy that no rule judged.
    #[inline(always)]
    pub(super) fn descend(&mut self, delta: Energy) {
        if delta < 0 {
            self.tally.current += delta.max(-MAX_ENERGY - self.tally.current);
            self.note_record();
            self.tally.check();
        }
    }

    /// Says whether the current state is the best so far, and books that.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn note_record(&mut self) -> bool {
        let is_record = self.tally.current < self.tally.best;
        if is_record {
            self.tally.best = self.tally.current;
            self.best = Best::Current;
        }
        is_record
    }

    /// Whether a level is left to calibrate, for which too few moves are sampled yet.
    #[inline(always)]
    pub(super) fn needs_sample(&self) -> bool {
        let lacks_end = self.level != Level::Stays && !self.cooling.has_end;
        (!self.cooling.has_start || lacks_end) && !self.sample.is_complete()
    }

    /// Chooses the levels that the caller left out, for a rule of this `gain`.
    #[inline(never)]
    pub(super) fn calibrate(&mut self, temperatures: &Temperatures, gain: u8) {
        let first = match (self.heat_until, self.level) {
            (Some(_), _) => &temperatures.cold,
            (None, Level::Stays) => &temperatures.steady,
            (None, _) => &temperatures.hot,
        };
        self.cooling.calibrate(level_for(gain, first), level_for(gain, &temperatures.cold));
    }

    /// Ends set-up.
    #[inline(always)]
    pub(super) fn start_searching(&mut self) {
        if !self.cooling.has_start {
            self.cooling.start = self.cooling.end;
        }
        self.phase = Phase::Searching;
        self.tally.start_clock();
    }

    /// Lets the level follow the search, unless the caller said where it starts. If the caller or the rule says how it
    /// falls, that is only for a warm-up.
    #[inline(always)]
    pub(super) fn start_following(&mut self, plan: Plan) {
        if !self.is_leveled && !self.cooling.schedule.has_table() {
            let is_free = plan.follows && self.level == Level::Falls;
            self.phase = if is_free { Phase::Following } else { Phase::WarmingUp };
        }
    }

    /// Counts an accepted rise, unless it is over eight times the level: a demon paid for that from its savings, which
    /// says nothing of the level.
    #[inline(always)]
    pub(super) fn note_change(&mut self, delta: Energy) {
        let counts = (delta.wrapping_sub(1) as u64) < self.cooling.level.0 as u64 >> 13;
        self.sample.rises = self.sample.rises.saturating_add(counts.into());
    }

    /// The trials of the present chain.
    #[inline(always)]
    pub(super) fn tried(&self) -> u32 {
        self.chain_trials - self.trials_left
    }

    /// How many of those were refused.
    #[inline(always)]
    pub(super) fn refused(&self) -> u32 {
        self.tried() - (self.chain_acceptances - self.acceptances_left)
    }

    /// Goes to the start level, and returns it.
    #[inline(always)]
    pub(super) fn begin(&mut self) -> Fixed {
        if self.level == Level::Stays {
            self.cooling.end = self.cooling.start;
        }
        self.cooling.level = self.cooling.start;
        self.begin_chain();
        self.cooling.start
    }

    #[inline(always)]
    pub(super) fn begin_chain(&mut self) {
        self.trials_left = self.chain_trials;
        self.acceptances_left = self.chain_acceptances;
    }

    /// Doubles the start level if the chain that has ended passed too few moves, and says whether it did.
    #[inline(never)]
    pub(super) fn heat(&mut self) -> bool {
        let Some(share) = self.heat_until else { return false };
        let passed = self.chain_acceptances - self.acceptances_left;
        let is_cold = (Fixed::fraction(passed.into(), self.tried().into()).0 as u32) < share.get().into();
        if is_cold && self.cooling.start.0 <= Fixed::MAX.0 / 2 {
            self.cooling.start.0 = 2 * self.cooling.start.0 + 1;
            return true;
        }
        self.heat_until = None;
        false
    }
}
