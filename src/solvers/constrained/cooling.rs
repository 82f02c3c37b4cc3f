//! The temperature, through rounds of growing length.
//!
//! Half of the rounds cool from the size of a typical move. The others return to the best assignment and start at a random
//! level, which serves a model whose weights are of very different sizes.

use crate::random::DefaultRng;
use crate::search::Tally;
use rand_core::Rng;

/// The share of the budget by which the last round is cold.
const LANDING: f64 = 0.98;
/// The first round has this many sweeps, and each is this much longer than the last. Short ones give an early answer.
const FIRST_SWEEPS: f64 = 80.0;
const GROWTH: f64 = 1.1;
/// An ordinary round starts this many octaves below a typical move, and at random up to this many more. Hotter wastes
/// trials on random states; colder keeps too much of the last round.
const BELOW_TYPICAL: f64 = 2.0;
const SCATTER: f64 = 3.0;
/// It spends this share of its trials on this many octaves, and the rest on a quench.
const SLOW_SHARE: f64 = 0.85;
const SLOW_OCTAVES: f64 = 5.0;
/// One round in this many begins with this share at the level of the largest move, which clears any barrier.
const MELTING_ROUNDS: u32 = 4;
const MELTED: u32 = 2;
const MELTING_SHARE: f64 = 0.04;
/// The quench ends this many octaves below the smallest weight, since differences of weights are smaller still.
const BELOW_SMALLEST: f64 = 5.5;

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
    length: f64,
    /// The trials, and the share of the budget, that were spent when it began.
    trials_before: u64,
    share_before: f64,
    pub temperature: f64,
}

/// How a round starts.
#[derive(PartialEq, Eq)]
pub(super) enum Restart {
    Here,
    /// Here too, and with a moment at the top level.
    Melted,
    AtBest,
}

impl Cooling {
    /// From the sizes of changes in energy. A sweep is this many trials.
    pub fn new([smallest, typical, largest]: [f64; 3], sweep: u32) -> Self {
        let typical = libm::log2(typical) - BELOW_TYPICAL;
        let (top, bottom) = (libm::log2(largest), libm::log2(smallest) - BELOW_SMALLEST);
        let length = FIRST_SWEEPS * f64::from(sweep);
        Self { typical, top, bottom, start: typical, length, temperature: libm::exp2(typical), ..Self::default() }
    }

    /// The first and the last temperature of an ordinary round.
    pub fn range(&self) -> [f64; 2] {
        [self.typical, self.bottom].map(libm::exp2)
    }

    /// Sets the temperature, and says if a new round begins.
    pub fn advance(&mut self, tally: &Tally, rng: &mut DefaultRng) -> Option<Restart> {
        let (trials, share) = ((tally.trials - self.trials_before) as f64, tally.progress().to_f64());
        let by_budget =
            if self.share_before < LANDING { (share - self.share_before) / (LANDING - self.share_before) } else { 0.0 };
        let progress = libm::fmax(trials / self.length, by_budget);
        if progress < 1.0 {
            self.temperature = libm::exp2(self.level(progress));
            return None;
        }

        self.rounds += 1;
        self.length = trials * GROWTH;
        self.trials_before = tally.trials;
        self.share_before = share;
        let restart = match self.rounds % MELTING_ROUNDS {
            MELTED => Restart::Melted,
            rest if rest % 2 == 1 => Restart::AtBest,
            _ => Restart::Here,
        };
        let chance = f64::from(rng.next_u32()) / f64::from(u32::MAX);
        self.start = match restart {
            Restart::Here | Restart::Melted => self.typical - SCATTER * chance,
            Restart::AtBest => self.bottom + (self.top - self.bottom) * chance,
        };
        self.temperature = libm::exp2(self.start);
        Some(restart)
    }

    fn level(&self, progress: f64) -> f64 {
        if self.rounds % MELTING_ROUNDS == MELTED && progress < MELTING_SHARE {
            return self.top;
        }
        let cold = libm::fmax(self.start - SLOW_OCTAVES, libm::fmin(self.bottom, self.start));
        if progress < SLOW_SHARE {
            self.start + (cold - self.start) * progress / SLOW_SHARE
        } else {
            cold + libm::fmin(self.bottom - cold, 0.0) * (progress - SLOW_SHARE) / (1.0 - SLOW_SHARE)
        }
    }
}
