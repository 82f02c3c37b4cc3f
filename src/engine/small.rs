//! The engine of the small firmware build.

use super::calibration::Sample;
use super::control::chain_length;
use crate::fixed::long_division;
use crate::random::{DefaultRng, seeded};
use crate::schedule::decay;
use crate::workspace::Cells;
use crate::{Energy, Error, Fixed, Problem, Proposal, Report, Search, Stop, Temperatures};
use core::mem::MaybeUninit;

/// The bound is two to this power times the problem's temperature, as in [`Bounded`](crate::rules::Bounded).
const GAIN_BITS: u32 = 3;
/// The budget of a search that only a clock ends.
const PACED: u32 = u32::MAX;

/// The places of the options among the `numbers`, and among the bits of `known`.
const TARGET: usize = 0;
const START: usize = 1;
const END: usize = 2;
const BUDGET: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Phase {
    Preparing,
    Sampling,
    Searching,
}

/// The bounded demon with 32-bit energies and counts, and no options but a budget, a target and two levels. Within
/// those limits it is a [`Solver`](crate::Solver) move for move, in about half the flash.
// In this order, a Cortex-M0 reaches each field in one instruction.
#[repr(C)]
pub struct Small<P> {
    stop: Option<Stop>,
    phase: Phase,
    /// Whether the bound falls.
    cools: bool,
    in_place: bool,
    /// Whether the current state is the best, and the problem has not been told to keep it yet.
    is_unsaved: bool,
    /// Which of the `numbers`, and whether the budget, are known: a bit for each.
    known: u8,
    sample: Sample,
    /// The share of the budget that was spent when the last chain ended, with 16 fractional bits.
    progress: u16,
    /// The caller's progress when set-up ended, and the share of the rest that has passed.
    clock_at_start: u16,
    clock: u16,
    problem: P,
    demon: u32,
    bound: u32,
    current: i32,
    best: i32,
    target: i32,
    trials: u32,
    accepted: u32,
    budget: u32,
    chain: u32,
    trials_left: u32,
    numbers: [Fixed; 3],
    rng: DefaultRng,
}

impl<P: Problem> Small<P> {
    /// Energies and levels stay within two to this power of zero, so that the demon's sums fit 32 bits.
    pub const ENERGY_BITS: u32 = 30;

    /// Builds it in `place`. Set the options next, and then [`start`](Self::start) it.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn new_in(place: &mut MaybeUninit<Self>, problem: P, cools: bool, seed: u64) -> &mut Self {
        let small = place.as_mut_ptr();
        // SAFETY: it points to a `Self`, and zero is valid for all fields but the three that are written next.
        let small = unsafe {
            small.write_bytes(0, 1);
            (&raw mut (*small).stop).write(None);
            (&raw mut (*small).problem).write(problem);
            (&raw mut (*small).rng).write(seeded(seed));
            &mut *small
        };
        small.cools = cools;
        small
    }

    /// Sets the trials: fewer than 2³¹, or `u32::MAX` for a paced search.
    #[inline(always)]
    pub fn set_budget(&mut self, trials: u32) {
        self.known |= 1 << BUDGET;
        self.budget = trials;
    }

    /// Sets the target, the start level or the end level, which are numbered from zero, to the `bits` of a [`Fixed`]
    /// that is in range.
    #[inline(always)]
    pub fn set_number(&mut self, index: usize, bits: i64) {
        self.known |= 1 << index;
        self.numbers.put(index, Fixed(bits));
    }

    fn knows(&self, index: usize) -> bool {
        self.known >> index & 1 == 1
    }

    /// Checks the options, and meets the problem.
    #[inline(always)]
    pub fn start(&mut self) -> Result<(), Error> {
        let [target, start, end] = self.numbers;
        Error::OptionValue.unless(end >= Fixed::ZERO && (!self.knows(START) || end <= start))?;
        self.cools |= self.knows(END);
        self.target = if self.knows(TARGET) { target.floor() as i32 } else { i32::MIN };
        if !self.knows(BUDGET) {
            self.budget = self.problem.default_trials() as u32;
        }
        self.in_place = self.problem.moves_in_place();
        self.chain = chain_length(self.budget.into(), self.in_place && self.budget == PACED);

        // From zero, the first energy is a change, and a record.
        self.best = i32::MAX;
        let energy = self.problem.energy();
        Error::Range.unless(self.book(energy))?;
        self.problem.price_lazily(true);
        self.run(0);
        Ok(())
    }

    /// The problem, which holds the best solution.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    #[inline(never)]
    fn save(&mut self) {
        if self.is_unsaved {
            self.is_unsaved = false;
            self.problem.keep_best();
        }
    }

    /// Books a change in energy, unless it would overflow. A best state is kept as it is left.
    #[inline(never)]
    fn book(&mut self, delta: Energy) -> bool {
        let energy = delta.wrapping_add(self.current.into());
        if (energy.wrapping_add(1 << Self::ENERGY_BITS) as u64) >> (Self::ENERGY_BITS + 1) != 0 {
            self.stop = Some(Stop::Overflow);
            return false;
        }
        self.current = energy as i32;
        if self.current < self.best {
            self.best = self.current;
            self.is_unsaved = true;
        } else {
            self.save();
        }
        true
    }

    /// Asks for a move, and stops the search if the problem has none.
    #[inline(always)]
    fn propose(&mut self) -> Option<Energy> {
        let proposal = self.problem.propose(&mut self.rng, self.demon.into());
        if let Proposal::Delta(delta) = proposal {
            return Some(delta);
        }
        if proposal != Proposal::Busy {
            self.stop = Some(if proposal == Proposal::Cancel { Stop::Cancelled } else { Stop::Exhausted });
        }
        None
    }

    /// One unit of the problem's own set-up.
    #[inline(always)]
    fn prepare(&mut self) {
        match self.problem.prepare(&mut self.rng) {
            Some(delta) => _ = self.book(delta),
            None => {
                self.save();
                // Sampled moves are priced in full, and the first bound fills the demon.
                self.demon = u32::MAX;
                self.phase = Phase::Sampling;
            }
        }
    }

    /// Begins the search, unless the levels need more moves to be sampled first.
    #[inline(always)]
    fn calibrate(&mut self) {
        if let Some(temperatures) = &self.problem.temperatures(self.wide_budget()) {
            self.begin(temperatures);
        } else if let Some(calibration) = self.problem.calibration()
            && (self.knows(START) && (self.knows(END) || !self.cools) || self.sample.is_complete())
        {
            self.begin(&(calibration.temperatures)(&self.sample));
        }
    }

    /// Chooses the levels that the caller left out, and begins the first chain.
    #[inline(never)]
    fn begin(&mut self, temperatures: &Temperatures) {
        let first = if self.cools { &temperatures.hot } else { &temperatures.steady };
        let (has_start, has_end) = (self.knows(START), self.knows(END));
        let [_, start, end] = &mut self.numbers;
        if !has_start {
            start.0 = first.0 << GAIN_BITS;
        }
        if !has_end {
            end.0 = temperatures.cold.0 << GAIN_BITS;
        }
        // A level that was chosen gives way to one that was given. One that has overflowed is the larger.
        if !self.cools || end.0 as u64 > start.0 as u64 {
            if has_end { *start = *end } else { *end = *start }
        }
        if self.numbers[START].0 >> (Self::ENERGY_BITS + 16) != 0 {
            self.stop = Some(Stop::Overflow);
        }
        self.phase = Phase::Searching;
        self.begin_chain();
    }

    /// The budget as the full engine has it.
    fn wide_budget(&self) -> u64 {
        i64::from(self.budget as i32) as u64
    }

    /// The level that the schedule gives now, and the end level, which is a floor to it.
    #[inline(always)]
    fn level(&self) -> [Fixed; 2] {
        let [_, start, end] = &self.numbers;
        [Fixed(decay(start, end, self.progress.into())), *end]
    }

    #[inline(never)]
    fn begin_chain(&mut self) {
        let [level, floor] = self.level();
        self.bound = (level.floor() as u32).max(floor.floor() as u32);
        self.demon = self.demon.min(self.bound);
        self.trials_left = self.chain;
    }

    #[inline(always)]
    fn end_chain(&mut self) {
        let spent = if self.budget == PACED { 0 } else { long_division(self.trials, self.budget) };
        self.progress = spent.max(self.clock);
        self.problem.advance(Fixed(self.progress.into()));
        self.begin_chain();
    }

    /// One unit of work after the problem's set-up.
    #[inline(always)]
    fn step(&mut self) {
        if self.phase == Phase::Sampling {
            self.calibrate();
            if self.phase == Phase::Searching {
                return;
            }
        }
        let Some(delta) = self.propose() else { return };
        let is_trial = self.phase == Phase::Searching;
        if is_trial && delta <= self.demon.into() && self.book(delta) {
            self.demon = self.demon.wrapping_sub(delta as u32).min(self.bound);
            self.accepted += 1;
            self.problem.commit();
            if self.in_place {
                self.save();
            }
        } else if self.in_place {
            self.problem.rollback();
        }

        if is_trial {
            self.trials += 1;
            self.trials_left -= 1;
            if self.trials_left == 0 {
                self.end_chain();
            }
        } else if let Some(calibration) = self.problem.calibration() {
            (calibration.add)(&mut self.sample, delta);
        }
    }
}

impl<P: Problem> Search for Small<P> {
    #[inline(never)]
    fn run(&mut self, mut work: u32) -> Option<Stop> {
        while self.stop.is_none() {
            if self.best <= self.target {
                self.stop = Some(Stop::Target);
            } else if self.trials == self.budget {
                self.stop = Some(Stop::Trials);
            } else if work == 0 {
                break;
            } else {
                work -= 1;
                if self.phase == Phase::Preparing { self.prepare() } else { self.step() }
            }
        }
        self.save();
        self.stop
    }

    fn report(&self) -> Report {
        let [level, floor] = self.level();
        let known = |value: i64| if self.phase == Phase::Searching { value } else { 0 };
        Report {
            stop: self.stop,
            energy: self.best.into(),
            current: self.current.into(),
            demon: known(self.demon.into()),
            trials: self.trials.into(),
            accepted: self.accepted.into(),
            budget: self.wide_budget(),
            start_level: Fixed(known(self.numbers[START].0)),
            end_level: Fixed(known(floor.0)),
            level: Fixed(known(level.max(floor).0)),
            imprecise: self.problem.is_imprecise(self.best.into()),
        }
    }

    fn set_progress(&mut self, progress: Fixed) {
        if progress >= Fixed::ONE {
            self.stop.get_or_insert(Stop::Deadline);
            return;
        }
        let now = (progress.0.max(0) as u16).max(self.clock_at_start);
        if self.phase != Phase::Searching {
            self.clock_at_start = now;
        }
        let (passed, left) = (now - self.clock_at_start, (1 << 16) - u32::from(self.clock_at_start));
        self.clock = self.clock.max(long_division(passed.into(), left));
    }

    fn cancel(&mut self) {
        self.stop.get_or_insert(Stop::Cancelled);
    }

    fn resume(&mut self) {
        if self.stop == Some(Stop::Target) {
            self.stop = None;
            self.target = self.best - 1;
            self.run(0);
        }
    }
}
