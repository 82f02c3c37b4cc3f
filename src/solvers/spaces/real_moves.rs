//! The caller's own moves, with real energies.

use super::judge::{Judge, Relay, beyond_rounding, energy_of, is_close};
use crate::random::{DefaultRng, seeded};
use crate::rules::Rule;
use crate::search::{Stepped, Tally, search_by_steps};
use crate::sum::Sum;
use crate::{Error, Fixed, Method, Options, Proposal, Report, Solver, Stop};

/// The first check of the deltas comes after this many trials, and the next ones after twice as many each.
const FIRST_CHECK: u64 = 64;
const DEFAULT_TRIALS: u64 = 1_000_000;

/// As [`Problem`](crate::Problem), with energies in floating point.
pub trait RealProblem {
    /// The energy of the current state. It is asked for now and then, to check the deltas.
    fn energy(&mut self) -> f64;

    /// Whether `energy` can answer after the start.
    fn recomputes(&self) -> bool {
        true
    }

    /// Chooses a move and prices it; infinity forbids it. A rise above `limit` is refused, so pricing may stop there.
    fn propose(&mut self, rng: &mut DefaultRng, limit: f64) -> Proposal<f64>;

    /// Makes the pending move.
    fn commit(&mut self);

    /// Remembers the current state, without any pending move, as the best.
    fn keep_best(&mut self);

    /// Whether `propose` makes its move in order to price it.
    fn moves_in_place(&self) -> bool {
        false
    }

    /// Undoes the pending move of a problem that [moves in place](Self::moves_in_place).
    fn rollback(&mut self) {}
}

impl<P: RealProblem + ?Sized> RealProblem for &mut P {
    fn energy(&mut self) -> f64 {
        (**self).energy()
    }
    fn recomputes(&self) -> bool {
        (**self).recomputes()
    }
    fn propose(&mut self, rng: &mut DefaultRng, limit: f64) -> Proposal<f64> {
        (**self).propose(rng, limit)
    }
    fn commit(&mut self) {
        (**self).commit();
    }
    fn keep_best(&mut self) {
        (**self).keep_best();
    }
    fn moves_in_place(&self) -> bool {
        (**self).moves_in_place()
    }
    fn rollback(&mut self) {
        (**self).rollback();
    }
}

/// Minimises a [`RealProblem`]. The result is its [`value`](Self::value): the energies in its report only have the order
/// of such values.
pub struct RealSolver<P, J> {
    problem: P,
    judge: J,
    rng: DefaultRng,
    tally: Tally,
    energy: Sum,
    /// The largest energy since the last check.
    peak: f64,
    best: f64,
    is_kept: bool,
}

impl<'a, P: RealProblem, A: Rule> RealSolver<P, Solver<'a, Relay, A>> {
    /// A solver whose warm start is the problem's current state. For a target, see [`aim_at`](Self::aim_at).
    ///
    /// # Errors
    /// An option is out of range or means nothing to the rule, or the energy is not finite.
    pub fn new(problem: P, rule: A, options: &Options<'a>) -> Result<Self, Error> {
        Self::with_judge(problem, Relay::judge(rule, options)?, options)
    }
}

impl<P: RealProblem, J: Judge> RealSolver<P, J> {
    /// The same under the rule of a `judge`.
    #[doc(hidden)]
    pub fn with_judge(mut problem: P, mut judge: J, options: &Options<'_>) -> Result<Self, Error> {
        let (best, mut energy) = (problem.energy(), Sum::ZERO);
        Error::NotFinite.unless(best.is_finite())?;
        energy.add(best);
        judge.open();
        problem.keep_best();
        let target = options.target.map(|target| energy_of(target as f64));
        let tally = Tally::new(&Options { target, ..*options }, energy_of(best), DEFAULT_TRIALS);
        Ok(Self { problem, judge, rng: seeded(options.seed), tally, energy, peak: best.abs(), best, is_kept: true })
    }

    /// Stops the search at this energy or below.
    pub fn aim_at(&mut self, value: f64) {
        self.tally.target = energy_of(value);
        self.tally.check();
    }

    /// The problem, which holds the best solution.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    /// The energy of that solution.
    pub fn value(&self) -> f64 {
        self.best
    }

    /// The levels in its report are energies times two to this power.
    pub fn scale(&self) -> i32 {
        self.judge.scale()
    }

    fn keep(&mut self) {
        if !core::mem::replace(&mut self.is_kept, true) {
            self.problem.keep_best();
        }
    }

    fn try_move(&mut self, delta: f64, limit: f64) {
        let before = self.energy.value();
        self.tally.trials += 1;
        let change = if delta > limit { f64::INFINITY } else { beyond_rounding(delta, before, before + delta) };
        if !delta.is_finite() || self.judge.judge(change).is_none() {
            if self.problem.moves_in_place() {
                self.problem.rollback();
            }
            return;
        }
        self.energy.add(delta);
        let after = self.energy.value();
        (self.peak, self.tally.current) = (self.peak.max(after.abs()), energy_of(after));
        self.tally.accepted += 1;

        // A best state is kept only as it is left, unless the problem has left it already.
        if after < self.best {
            (self.best, self.tally.best, self.is_kept) = (after, self.tally.current, false);
        } else {
            self.keep();
        }
        self.problem.commit();
        if self.problem.moves_in_place() {
            self.keep();
        }
    }

    /// Compares the sum of the deltas with the energy, and goes on from that.
    fn check(&mut self) {
        if self.tally.is_mid_move || !self.problem.recomputes() {
            return;
        }
        let (tracked, energy) = (self.energy.value(), self.problem.energy());
        // Deltas in single precision drift with their number.
        let drift = 1.0 + self.tally.accepted as f64 / 65536.0;
        if !is_close(tracked, energy, self.peak * drift) {
            self.tally.stop = Some(Stop::WrongDelta);
            return;
        }
        self.energy = Sum::ZERO;
        self.energy.add(energy);
        self.peak = energy.abs();
        if tracked == self.best {
            (self.best, self.tally.best) = (energy, energy_of(energy));
        }
    }
}

impl<P: RealProblem, J: Judge> Stepped for RealSolver<P, J> {
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        let limit = self.judge.limit();
        let proposal = self.problem.propose(&mut self.rng, limit);
        self.tally.is_mid_move = matches!(proposal, Proposal::Busy | Proposal::Cancel);
        match proposal {
            Proposal::Delta(delta) => self.try_move(delta, limit),
            Proposal::Busy => return,
            Proposal::Exhausted => self.tally.halt(Stop::Exhausted),
            Proposal::Cancel => self.tally.halt(Stop::Cancelled),
        }
        let trials = self.tally.trials;
        if trials.is_multiple_of(16) {
            self.judge.set_progress(self.tally.progress().min(Fixed(0xffff)));
        }
        if self.judge.has_stopped() {
            self.tally.stop = self.judge.report().stop;
        }
        // After a steep fall, the sum holds little but the rounding of the first deltas.
        let has_fallen = self.energy.value().abs() * 65536.0 < self.peak;
        self.tally.check();
        if has_fallen || trials >= FIRST_CHECK && trials.is_power_of_two() || self.tally.stop.is_some() {
            self.check();
        }
    }

    fn collect(&mut self) {
        if self.tally.stop.is_none() {
            self.check();
        }
    }

    fn pause(&mut self) {
        self.keep();
    }

    fn describe(&self) -> Report {
        let mut report = Report { is_real: true, ..self.tally.report(Method::Moves) };
        self.judge.describe(&mut report);
        report
    }
}

search_by_steps!(RealSolver<P, J>, P: RealProblem, J: Judge);
