//! The temperature, through rounds of growing length.
//!
//! Half of the rounds cool from the size of a typical move. The others start at a random level, which serves a model
//! whose weights are of very different sizes.

use super::current::Current;
use super::model::penalty;
use super::reduced::{greater, lesser};
use crate::random::DefaultRng;
use crate::workspace::Cells;
use rand_core::Rng;

/// The share of the budget by which the last round is cold. Moves of blocks take the rest.
const LANDING: f64 = 0.92;
/// The first round has this much work for each entry of the model, and each is this much longer than the last. Short
/// ones give an early answer.
const FIRST_WORK: f64 = 150.0;
const GROWTH: f64 = 1.15;
/// An ordinary round starts this many octaves below a typical move, and at random up to this many more. Hotter wastes
/// trials on random states; colder keeps too much of the last round.
const BELOW_TYPICAL: f64 = 1.0;
const SCATTER: f64 = 3.0;
/// It spends this share of its work on this many octaves, and the rest on a quench.
const SLOW_SHARE: f64 = 0.85;
const SLOW_OCTAVES: f64 = 5.0;
/// One round in this many starts its prices afresh, and spends this share at the level of the largest move, which
/// clears any barrier.
const MELTING_ROUNDS: u32 = 4;
const MELTING_SHARE: f64 = 0.04;
/// The quench ends this many octaves below the smallest weight, since differences of weights are smaller still.
const BELOW_SMALLEST: f64 = 5.5;
/// A variable at its lower bound counts this much in a typical change. Most of those are too dear ever to be used.
const IDLE: f64 = 1e-4;
/// A small violation of a soft constraint is this share of its largest coefficient.
const SMALL_VIOLATION: f64 = 1.0 / 64.0;

/// The sizes of the changes in energy that steps make.
#[derive(Clone, Copy)]
pub(super) struct Changes {
    pub smallest: f64,
    pub typical: f64,
    pub largest: f64,
}

impl Changes {
    /// From a step of one unit in each of the `free` variables. No weight is smaller than `lightest`.
    #[inline(never)]
    pub fn measure(state: &Current<'_>, free: &[u32], lightest: f64) -> Self {
        let mut changes = Self { smallest: lightest, typical: 0.0, largest: 0.0 };
        let mut count = 0.0;
        for &index in free {
            let variable = state.model.variables.at(index);
            let step = lesser(variable.upper - variable.lower, 1.0);
            let step = if state.values.at(index) == variable.upper { -step } else { step };
            let size = state.delta(index as usize, step).abs();
            let weight = if state.values.at(index) == variable.lower { IDLE } else { 1.0 };
            changes.typical += size * weight;
            changes.largest = greater(changes.largest, size);
            count += if size > 0.0 { weight } else { 0.0 };
        }

        // Soft constraints are part of the energy too. With neither them nor an objective, any level will do.
        for row in state.model.rows.iter().filter(|row| row.weight > 0.0) {
            let penalty = |share: f64| penalty(row.weight, row.power, share * row.largest);
            changes.smallest = lesser(changes.smallest, penalty((1.0 / row.largest).clamp(SMALL_VIOLATION, 1.0)));
            changes.largest = greater(changes.largest, penalty(1.0));
        }
        changes.smallest = if changes.smallest.is_finite() { changes.smallest } else { 1.0 };
        changes.typical = if count > 0.0 { changes.typical / count } else { changes.smallest };
        changes.smallest = lesser(changes.smallest, changes.typical);
        changes.largest = greater(changes.largest, changes.typical);
        changes
    }
}

/// Levels are the base-two logarithms of temperatures.
#[derive(Default)]
pub(super) struct Cooling {
    /// The levels of a typical move, of the largest, and at which the smallest is frozen.
    typical: f64,
    top: f64,
    bottom: f64,
    /// The round's first level.
    start: f64,
    rounds: u32,
    /// Its work.
    length: f64,
    /// The share of the budget that was spent when it began.
    share_before: f64,
    pub temperature: f64,
}

impl Cooling {
    /// For a model of this many entries.
    pub fn new(size: u64) -> Self {
        Self { length: FIRST_WORK * size as f64, ..Self::default() }
    }

    /// The first and the last temperature of an ordinary round.
    pub fn range(&self) -> [f64; 2] {
        [self.typical, self.bottom].map(libm::exp2)
    }

    /// Begins a round, when this `share` of the budget is spent. Says whether its prices start afresh.
    pub fn begin(&mut self, changes: Changes, share: f64, rng: &mut DefaultRng) -> bool {
        self.typical = libm::log2(changes.typical) - BELOW_TYPICAL;
        self.top = libm::log2(changes.largest);
        self.bottom = libm::log2(changes.smallest) - BELOW_SMALLEST;
        self.rounds += 1;
        self.share_before = share;
        let chance = f64::from(rng.next_u32()) / f64::from(u32::MAX);
        self.start = match self.rounds % 2 {
            1 => self.typical - SCATTER * chance,
            _ => self.top - (self.top - self.bottom) * chance,
        };
        self.temperature = libm::exp2(self.start);
        self.rounds == 1 || self.is_melting()
    }

    fn is_melting(&self) -> bool {
        self.rounds % MELTING_ROUNDS == 3
    }

    /// Sets the temperature after this much of the round's `work`, and says whether the round is over.
    pub fn advance(&mut self, work: u64, share: f64) -> bool {
        let left = LANDING - self.share_before;
        let by_budget = if left > 0.0 { (share - self.share_before) / left } else { 0.0 };
        let progress = greater(work as f64 / self.length, by_budget);
        self.temperature = libm::exp2(self.level(lesser(progress, 1.0)));
        if progress >= 1.0 {
            self.length = work as f64 * GROWTH;
        }
        progress >= 1.0
    }

    fn level(&self, progress: f64) -> f64 {
        if self.is_melting() && progress < MELTING_SHARE {
            return self.top;
        }
        let cold = greater(self.start - SLOW_OCTAVES, lesser(self.bottom, self.start));
        if progress < SLOW_SHARE {
            self.start + (cold - self.start) * progress / SLOW_SHARE
        } else {
            cold + lesser(self.bottom - cold, 0.0) * (progress - SLOW_SHARE) / (1.0 - SLOW_SHARE)
        }
    }
}
