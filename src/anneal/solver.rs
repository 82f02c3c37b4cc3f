//! The engine itself.

use super::control::{Best, Control, Level, Moves, Phase, is_in_range};
use crate::anneal::rules::{Cools, Rule, Step};
use crate::random::{DefaultRng, seeded};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Options, Problem, Proposal, Report, Search, Stop};
use core::mem::MaybeUninit;
use rand_core::Rng;

/// Minimises problem `P` under acceptance rule `A`. One unit of work is one call of
/// [`Problem::prepare`] or [`Problem::propose`].
// In this order, a Cortex-M0 reaches what the hot loop needs in one instruction.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Solver<'a, P, A, R = DefaultRng> {
    problem: P,
    rule: A,
    control: Control<'a>,
    rng: R,
}

impl<'a, P: Problem, A: Rule> Solver<'a, P, A> {
    /// A solver with the default generator. The problem's current state is the warm start.
    ///
    /// # Errors
    /// An option is out of range or means nothing to the rule, or the energy is out of range.
    #[inline(always)]
    pub fn new(problem: P, rule: A, options: &Options<'a>) -> Result<Self, Error> {
        Self::with_rng(problem, rule, options, seeded(options.seed))
    }

    /// As [`Solver::new`], but built in `place`, which spares a small stack two copies of it.
    ///
    /// # Errors
    /// As for [`Solver::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        problem: P,
        rule: A,
        options: &Options<'a>,
    ) -> Result<&'p mut Self, Error> {
        Self::steered_in(place, problem, rule, options.seed, |control| control.set_options(options))
    }

    /// As [`Solver::new_in`], with the options that `steer` sets.
    #[doc(hidden)]
    #[inline(always)]
    pub fn steered_in<E: From<Error>>(
        place: &mut MaybeUninit<Self>,
        problem: P,
        rule: A,
        seed: u64,
        steer: impl FnOnce(&mut Control<'a>) -> Result<(), E>,
    ) -> Result<&mut Self, E> {
        let solver = place.write(Self { rng: seeded(seed), problem, rule, control: Control::blank() });
        steer(&mut solver.control)?;
        solver.start()?;
        Ok(solver)
    }
}

impl<'a, P: Problem<R>, A: Rule, R: Rng> Solver<'a, P, A, R> {
    /// A solver that draws from `rng`, and ignores the seed in `options`.
    ///
    /// # Errors
    /// As for [`Solver::new`].
    #[inline(always)]
    pub fn with_rng(problem: P, rule: A, options: &Options<'a>, rng: R) -> Result<Self, Error> {
        let mut solver = Self { problem, rule, control: Control::blank(), rng };
        solver.control.set_options(options)?;
        solver.start().map(|()| solver)
    }

    /// Meets the problem, once the options are set.
    #[inline(never)]
    fn start(&mut self) -> Result<(), Error> {
        let (control, plan) = (&mut self.control, self.rule.plan());
        control.tally.current = self.problem.energy();
        // Without any trials, the set-up that would measure it never runs.
        if control.has_budget && control.tally.budget == 0 && control.tally.current == MAX_ENERGY {
            control.tally.current = self.problem.first_energy();
        }
        control.tally.best = control.tally.current;
        control.moves = if self.problem.moves_in_place() { Moves::InPlace } else { Moves::OnCommit };
        control.complete(plan, || self.problem.default_trials())?;

        self.problem.price_lazily(plan.is_strict);
        self.problem.keep_best();
        Ok(())
    }

    /// The problem, which holds the best solution.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn problem_mut(&mut self) -> &mut P {
        &mut self.problem
    }

    /// Gives the problem back.
    pub fn into_problem(self) -> P {
        self.problem
    }

    /// Lets `change` move the problem to another state between slices, such as a better one that
    /// another thread found. It returns the change in energy, which must not be a rise.
    pub fn improve(&mut self, change: impl FnOnce(&mut P) -> Energy) {
        self.control.descend(change(&mut self.problem));
        self.follow_leap();
        self.save();
    }

    #[inline(always)]
    fn follow_leap(&mut self) {
        if let Some(energy) = self.problem.leap() {
            self.control.tally.current = energy;
            self.control.note_record();
            self.control.tally.check();
            self.rule.begin(self.control.cooling.level, energy);
        }
    }

    fn save(&mut self) {
        if core::mem::replace(&mut self.control.best, Best::Kept) == Best::Current {
            self.problem.keep_best();
        }
    }

    /// Asks for a move, and stops the search if the problem has none.
    #[inline(always)]
    fn propose(&mut self, demon: Energy) -> Option<Energy> {
        let proposal = self.problem.propose(&mut self.rng, demon);
        if let Proposal::Delta(delta) = proposal {
            return Some(delta);
        }
        if proposal != Proposal::Busy {
            let is_cancelled = proposal == Proposal::Cancel;
            self.control.tally.stop = Some(if is_cancelled { Stop::Cancelled } else { Stop::Exhausted });
        }
        None
    }

    /// Lets the problem [sift](Problem::sift) up to `most` moves, but not the one whose rejection would stop the search.
    #[cfg(not(any(target_os = "none", feature = "lean")))]
    #[inline(always)]
    fn sift(&mut self, most: u32) -> Option<(u32, Energy)> {
        let control = &mut self.control;
        let patience = control.max_rejections.map_or(most, |limit| limit.get() - 1 - control.rejections);
        let (refused, delta) = self.problem.sift(&mut self.rng, self.rule.demon(), most.min(patience))?;
        control.rejections = control.rejections.wrapping_add(refused);
        Some((refused, delta))
    }

    /// Firmware has no room for a second way to propose.
    #[cfg(any(target_os = "none", feature = "lean"))]
    #[inline(always)]
    fn sift(&mut self, _most: u32) -> Option<(u32, Energy)> {
        None
    }

    #[inline(always)]
    fn reject(&mut self) {
        if self.control.moves == Moves::InPlace {
            self.problem.rollback();
        }
    }

    /// One unit of the problem's own set-up.
    #[inline(never)]
    fn prepare(&mut self) {
        if let Some(delta) = self.problem.prepare(&mut self.rng) {
            return self.control.descend(delta);
        }
        self.save();
        self.control.phase = Phase::Sampling;
    }

    /// Samples one move if the levels need more, and else begins the search.
    #[inline(never)]
    fn calibrate(&mut self) {
        let (plan, calibration) = (self.rule.plan(), self.problem.calibration());
        let mut follows = plan.gain != 0 && calibration.is_some();
        if plan.gain != 0 {
            let sampling = calibration.and_then(|calibration| calibration.sampling.as_ref());
            if let Some(temperatures) = &self.problem.temperatures(self.control.tally.budget) {
                self.control.calibrate(temperatures, plan.gain);
                follows &= sampling.is_none();
            } else if let Some(sampling) = sampling {
                if self.control.needs_sample() {
                    if let Some(delta) = self.propose(MAX_ENERGY) {
                        (sampling.add)(&mut self.control.sample, delta);
                        self.reject();
                    }
                    return;
                }
                self.control.calibrate(&(sampling.temperatures)(&self.control.sample), plan.gain);
            }
        }
        self.control.start_searching();
        if follows {
            self.control.start_following(plan);
        }
        self.begin();
    }

    /// Stops the search if the deltas do not add up to the problem's energy.
    #[inline(never)]
    fn audit(&mut self) {
        let tally = &mut self.control.tally;
        if !tally.is_mid_move && self.problem.calibration().is_some() && !self.problem.agrees(tally.current) {
            tally.stop = Some(Stop::WrongDelta);
        }
    }

    /// Puts the rule at the start level.
    #[inline(never)]
    fn begin(&mut self) {
        self.rule.begin(self.control.begin(), self.control.tally.current);
    }

    #[inline(never)]
    fn end_chain(&mut self) {
        // Each time that the trials have doubled.
        let before = self.control.tally.trials - u64::from(self.control.tried());
        if self.control.tally.trials ^ before > before {
            self.audit();
        }
        let (control, plan) = (&mut self.control, self.rule.plan());
        if plan.gain != 0 && control.heat() {
            return self.begin();
        }
        let progress = control.tally.progress();
        self.problem.advance(progress);
        self.follow_leap();
        let (energy, control) = (self.control.tally.current, &mut self.control);

        // Asking the plan lets the linker drop the schedule from a rule that never cools.
        if plan.gain != 0
            && control.phase != Phase::Searching
            && let Some(calibration) = self.problem.calibration()
        {
            let (before, level) = (control.cooling.level, (calibration.follow)(control));
            // Only a new beginning gives a demon more energy.
            let begins = level > before || control.phase == Phase::WarmingUp;
            let scaled = self.problem.rescale(level);
            (calibration.settle)(control, scaled);
            if begins || scaled != level {
                self.rule.begin(control.cooling.level, energy);
            } else {
                self.rule.cool(&Step { level, factor: None, energy });
            }
        } else if plan.cools != Cools::Never && control.level != Level::Stays {
            control.cooling.advance(progress, energy);
            self.rule.cool(&Step { level: control.cooling.level, factor: control.cooling.factor(), energy });
        }
        control.begin_chain();
    }

    /// The hot loop: at most `work` proposals, within one chain. Returns the work done.
    // Out of line, the compiler knows that nothing else points into `self`, and keeps it in registers.
    #[inline(never)]
    fn search(&mut self, work: u32) -> u32 {
        let unspent = self.control.tally.budget - self.control.tally.trials;
        let allowed = unspent.min(work.min(self.control.trials_left).into()) as u32;
        let mut trials = 0;
        let mut unpriced = 0;
        // Asking the plan lets the compiler drop the call, which would keep the generator out of registers.
        let mut sifts = self.rule.plan().is_strict;
        while trials < allowed {
            let delta = if sifts && let Some((refused, delta)) = self.sift(allowed - trials - 1) {
                trials += refused;
                delta
            } else if let Some(delta) = self.propose(self.rule.demon()) {
                sifts = false;
                delta
            } else {
                unpriced = 1;
                break;
            };
            trials += 1;
            if self.rule.accepts(delta, &mut self.rng) {
                if !self.accept(delta) {
                    break;
                }
            } else {
                self.reject();
                let control = &mut self.control;
                control.rejections = control.rejections.wrapping_add(1);
                if control.max_rejections.is_some_and(|most| control.rejections == most.get()) {
                    control.tally.stop = Some(Stop::Rejections);
                    break;
                }
            }
        }

        let control = &mut self.control;
        control.tally.trials += u64::from(trials);
        control.trials_left -= trials;
        control.tally.is_mid_move = unpriced != 0;
        control.tally.check();
        if control.trials_left == 0 || control.acceptances_left == 0 {
            self.end_chain();
        }
        if self.control.tally.stop.is_some() {
            self.audit();
        }
        trials + unpriced
    }

    /// Makes an accepted move, and says whether the chain goes on.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    fn accept(&mut self, delta: Energy) -> bool {
        // A sum that wraps lands far outside the range, so this one test catches both faults.
        let energy = self.control.tally.current.wrapping_add(delta);
        if !is_in_range(energy) {
            self.control.tally.stop = Some(Stop::Overflow);
            self.reject();
            return false;
        }
        self.rule.settle(delta);
        let control = &mut self.control;
        control.tally.current = energy;
        control.tally.accepted += 1;
        control.note_change(delta);
        control.rejections = 0;
        control.acceptances_left -= 1;

        // A best state is kept only as it is left, unless the problem has left it already.
        let is_record = control.note_record();
        if !is_record {
            self.save();
        }
        self.problem.commit();
        if is_record && self.control.moves == Moves::InPlace {
            self.save();
        }
        self.control.acceptances_left != 0 && self.control.tally.current > self.control.tally.target
    }
}

impl<P: Problem<R>, A: Rule, R: Rng> Search for Solver<'_, P, A, R> {
    fn run(&mut self, mut work: u32) -> Option<Stop> {
        while work > 0 && self.control.tally.stop.is_none() {
            match self.control.phase {
                Phase::Preparing => self.prepare(),
                Phase::Sampling => self.calibrate(),
                _ => {
                    work -= self.search(work);
                    continue;
                }
            }
            work -= 1;
        }
        self.save();
        self.control.tally.stop
    }

    fn report(&self) -> Report {
        let Control { tally, cooling, phase, .. } = &self.control;
        let mut report = tally.report(self.problem.method());
        if tally.best == MAX_ENERGY {
            report.energy = self.problem.first_energy();
            report.current = report.energy;
        }
        report.imprecise = self.problem.is_imprecise(report.energy);
        report.feasible = self.problem.is_feasible();
        if !matches!(phase, Phase::Preparing | Phase::Sampling) {
            report.demon = self.rule.demon();
            report.start_level = cooling.start;
            report.end_level = cooling.end;
            report.level = cooling.level;
        }
        report
    }

    fn set_progress(&mut self, progress: Fixed) {
        if progress >= Fixed::ONE && self.control.tally.stop.is_none() && self.control.tally.trials > 0 {
            self.audit();
        }
        self.control.tally.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.control.tally.halt(Stop::Cancelled);
    }

    fn resume(&mut self) {
        self.control.tally.resume();
    }
}
