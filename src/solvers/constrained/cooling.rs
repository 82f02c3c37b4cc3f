//! The temperature, through rounds of growing length.
//!
//! Half of the rounds cool from the size of a typical move. The others start at a random level, which serves a model
//! whose weights are of very different sizes.

use super::current::Current;
use super::form::{CostOf, Form};
use super::number::{Amount, Cost, Share, greater, lesser};
use crate::Fixed;
use crate::fixed::shrink;
use crate::random::DefaultRng;
use rand_core::Rng;

/// The share of the budget by which the last round is cold. Moves of blocks take the rest.
const LANDING: i64 = bits(0.92);
/// The first round has this much work for each entry of the model, and each is longer than the last by this share. Short
/// ones give an early answer.
const FIRST_WORK: u64 = 150;
const GROWTH: Share = Share::of(0.15);
/// An ordinary round starts this many octaves below a typical move, and at random up to this many more. Hotter wastes
/// trials on random states; colder keeps too much of the last round.
const BELOW_TYPICAL: i64 = bits(1.0);
const SCATTER: i64 = bits(3.0);
/// It spends this share of its work on this many octaves, and the rest on a quench.
const SLOW_SHARE: i64 = bits(0.85);
const SLOW_OCTAVES: i64 = bits(5.0);
/// One round in this many starts its prices afresh, and spends this share at the level of the largest move, which
/// clears any barrier.
const MELTING_ROUNDS: u32 = 4;
const MELTING_SHARE: i64 = bits(0.04);
/// The quench ends this many octaves below the smallest weight, since differences of weights are smaller still.
const BELOW_SMALLEST: i64 = bits(5.5);
/// A variable at its lower bound counts this much in a typical change. Most of those are too dear ever to be used.
const IDLE: Fixed = Fixed::from_f64(1e-4);
/// A small violation of a soft constraint is its largest coefficient over this.
const SMALL_VIOLATIONS: i16 = 64;

/// Shares and levels have 16 fractional bits.
const fn bits(number: f64) -> i64 {
    Fixed::from_f64(number).0
}

/// The sizes of the changes in energy that steps of one unit make.
#[derive(Clone, Copy, Default)]
pub(super) struct Changes<C> {
    pub smallest: C,
    pub typical: C,
    pub largest: C,
    /// Until they are complete, the typical one is a weighted sum, and this is that of the weights.
    weights: Fixed,
}

impl<C: Cost> Changes<C> {
    /// None is counted yet. No weight is smaller than `lightest`.
    pub fn new(lightest: C) -> Self {
        Self { smallest: lightest, ..Self::default() }
    }

    #[inline]
    pub fn count_variable<F: Form<Amount: Amount<Cost = C>>>(&mut self, state: &Current<'_, F>, index: usize) {
        let (variable, value) = (state.model.variable(index), state.value(index));
        let step = lesser(variable.upper - variable.lower, 1.into());
        let size = state.delta(index, if value == variable.upper { -step } else { step }).abs();
        let is_idle = value == variable.lower;
        self.typical += if is_idle { size.times(IDLE) } else { size };
        self.largest = greater(self.largest, size);
        if size > C::ZERO {
            self.weights.0 += if is_idle { IDLE.0 } else { Fixed::ONE.0 };
        }
    }

    /// Once every variable is counted. Soft constraints are part of the energy too. With neither them nor an objective, any
    /// level will do.
    #[inline(never)]
    pub fn complete<F: Form<Amount: Amount<Cost = C>>>(&mut self, state: &Current<'_, F>) {
        let rows = (0..if state.has_soft_rows { state.model.rows() } else { 0 }).map(|row| state.model.row(row));
        for row in rows.filter(|row| row.weight > CostOf::<F>::ZERO) {
            let small = greater(lesser(1.into(), row.largest), row.largest.over(SMALL_VIOLATIONS.into(), false));
            self.smallest = lesser(self.smallest, row.penalty_for(small));
            self.largest = greater(self.largest, row.penalty_for(row.largest));
        }
        self.smallest = if self.smallest < C::ENDLESS { self.smallest } else { C::USUAL };
        self.typical = if self.weights.0 > 0 { self.typical.over(self.weights) } else { self.smallest };
        self.smallest = lesser(self.smallest, self.typical);
        self.largest = greater(self.largest, self.typical);
    }
}

/// Levels are the base-two logarithms of temperatures.
#[derive(Default)]
pub(super) struct Cooling<C> {
    /// The levels of a typical move, of the largest, and at which the smallest is frozen.
    typical: i64,
    top: i64,
    bottom: i64,
    /// The round's first level.
    start: i64,
    rounds: u32,
    /// Its work.
    length: u64,
    /// The share of the budget that was spent when it began.
    share_before: i64,
    pub temperature: C,
}

/// The level that lies `part` of the `whole` way from one to another.
#[inline(never)]
fn between([from, to]: [i64; 2], part: i64, whole: i64) -> i64 {
    from + (((to - from) * Fixed::fraction(part as u64, whole as u64).0) >> 16)
}

impl<C: Cost> Cooling<C> {
    /// For a model of this many entries.
    pub fn new(size: u64) -> Self {
        Self { length: FIRST_WORK * size, ..Self::default() }
    }

    /// The first and the last temperature of an ordinary round.
    pub fn range(&self) -> [C; 2] {
        [C::of_level(Fixed(self.typical)), C::of_level(Fixed(self.bottom))]
    }

    /// Begins a round, when this `share` of the budget is spent. Says whether its prices start afresh.
    pub fn begin(&mut self, changes: &Changes<C>, share: Fixed, rng: &mut DefaultRng) -> bool {
        self.typical = changes.typical.level().0 - BELOW_TYPICAL;
        self.top = changes.largest.level().0;
        self.bottom = changes.smallest.level().0 - BELOW_SMALLEST;
        self.rounds += 1;
        self.share_before = share.0;
        let (first, range) =
            if self.rounds % 2 == 1 { (self.typical, SCATTER) } else { (self.top, self.top - self.bottom) };
        self.start = first - shrink(range, rng.next_u32());
        self.temperature = C::of_level(Fixed(self.start));
        self.rounds == 1 || self.is_melting()
    }

    fn is_melting(&self) -> bool {
        self.rounds % MELTING_ROUNDS == 3
    }

    /// Sets the temperature after this much of the round's `work`, and says whether the round is over.
    pub fn advance(&mut self, work: u64, share: Fixed) -> bool {
        let (spent, left) = (share.0 - self.share_before, LANDING - self.share_before);
        let by_budget = if left > 0 { Fixed::fraction(spent.max(0) as u64, left as u64) } else { Fixed::ZERO };
        let progress = Fixed::fraction(work, self.length).max(by_budget);
        self.temperature = C::of_level(Fixed(self.level(progress.0)));
        if progress >= Fixed::ONE {
            self.length = work + (work as i64).share(GROWTH) as u64;
        }
        progress >= Fixed::ONE
    }

    fn level(&self, progress: i64) -> i64 {
        if self.is_melting() && progress < MELTING_SHARE {
            return self.top;
        }
        let cold = (self.start - SLOW_OCTAVES).max(self.bottom.min(self.start));
        if progress < SLOW_SHARE {
            between([self.start, cold], progress, SLOW_SHARE)
        } else {
            between([cold, self.bottom.min(cold)], progress - SLOW_SHARE, Fixed::ONE.0 - SLOW_SHARE)
        }
    }
}
