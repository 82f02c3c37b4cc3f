//! The search of any constrained model: a demon pays for each move's change in the objective and in the charges.

use super::best::Best;
use super::cooling::{Cooling, Restart};
use super::current::Current;
use super::model::penalty;
use super::moves::Moves;
use super::prices;
use crate::random::{DefaultRng, exponential, seeded};
use crate::search::Tally;
use crate::workspace::{Cells, Workspace};
use crate::{Energy, MAX_ENERGY, Stop};
use rand_core::Rng;

/// The moves that are sampled for the sizes of their changes. More would delay the start.
const SAMPLES: u32 = 256;
/// Trials between refills of the demon.
const REFILL: u64 = 4;
/// Trials between looks at the schedule.
const CHAIN: u64 = 128;
/// The demon keeps at most this many temperatures of what a move gives it. More would undo good moves at once.
const MOST_HELD: f64 = 3.0;
/// A small violation of a soft constraint is this share of its largest coefficient.
const SMALL_VIOLATION: f64 = 1.0 / 64.0;
/// The size of a change in a model that has only hard constraints. It is large enough not to feel rounding.
const NOMINAL: f64 = (1 << 20) as f64;
/// A model with at most this many assignments is enumerated if as many trials find no feasible one.
const MOST_ENUMERATED: u64 = 1 << 22;

#[derive(Clone, Copy)]
enum Phase {
    /// The total and the largest size of the changes so far, and how many were not zero.
    Sample {
        left: u32,
        total: f64,
        largest: f64,
        count: u32,
    },
    Anneal,
    ReturnToBest,
    /// So many assignments are left to try.
    Enumerate(u32),
}

pub(super) struct Annealer<'a> {
    pub state: Current<'a>,
    pub best: Best<'a>,
    pub cooling: Cooling,
    pub demon: Energy,
    moves: Moves<'a>,
    phase: Phase,
    /// Trials until the prices next adapt.
    countdown: u32,
    rng: DefaultRng,
}

impl<'a> Annealer<'a> {
    pub const fn words(variables: usize, constraints: usize) -> usize {
        Best::words(variables) + Moves::words(variables, constraints)
    }

    /// One without a model, until its state is set and [`start`](Self::start) is called.
    #[inline(always)]
    pub fn blank(seed: u64) -> Self {
        Self {
            state: Current::default(),
            best: Best::default(),
            cooling: Cooling::default(),
            demon: 0,
            moves: Moves::default(),
            phase: Phase::Sample { left: SAMPLES, total: 0.0, largest: 0.0, count: 0 },
            countdown: 0,
            rng: seeded(seed),
        }
    }

    #[inline(never)]
    pub fn start(&mut self, warm_start: Option<&[i32]>, workspace: &mut Workspace<'a>) {
        let state = &mut self.state;
        state.start(workspace);
        self.moves = Moves::new(state, workspace);
        if warm_start.is_none() {
            self.moves.scatter(state, &mut self.rng);
        }
        for (variable, value) in warm_start.unwrap_or_default().iter().enumerate() {
            let step = value - state.values.at(variable);
            if step != 0 {
                state.shift(variable, step);
            }
        }

        self.best = Best::new(state, workspace);
        if warm_start.is_some() {
            // What beats it by less may only seem to, through rounding.
            self.best.standing.objective -= 2 * state.objective.error;
        }
    }

    /// The trials in which each variable is tried about once, and which outweigh a pass over the constraints.
    pub fn sweep(&self) -> u32 {
        self.moves.free.len().max(self.state.rows.rows.len() / 4).max(16) as u32
    }

    /// Whether nothing can beat the best assignment.
    pub fn is_finished(&self) -> bool {
        self.moves.free.is_empty() || self.state.objective.lightest.is_infinite() && self.best.standing.violated == 0
    }

    /// One unit of work. Says whether it found a new best assignment.
    #[inline(always)]
    pub fn work(&mut self, tally: &mut Tally) -> bool {
        match self.phase {
            Phase::Anneal => return self.trial(tally),
            _ if self.is_finished() => tally.halt(Stop::Exhausted),
            Phase::Enumerate(0) => tally.halt(Stop::Exhausted),
            Phase::Enumerate(left) => {
                self.phase = Phase::Enumerate(left - 1);
                tally.trials += 1;
                return self.count_on();
            }
            Phase::Sample { .. } => self.sample(tally),
            Phase::ReturnToBest if self.best.restore_one(&mut self.state) => {}
            Phase::ReturnToBest => self.phase = Phase::Anneal,
        }
        false
    }

    #[inline(never)]
    fn sample(&mut self, tally: &mut Tally) {
        let Phase::Sample { left, total, largest, count } = &mut self.phase else { return };
        self.moves.begin(&mut self.state, &mut self.rng);
        let size = self.moves.delta(&self.state).abs() as f64;
        *total += size;
        *largest = libm::fmax(*largest, size);
        *count += u32::from(size > 0.0);
        *left -= 1;
        if *left > 0 {
            return;
        }

        // Soft constraints are part of the energy too. With neither them nor an objective, any level will do.
        let (mut smallest, mut most) = (self.state.objective.lightest, *largest);
        for row in self.state.rows.rows.iter().filter(|row| row.weight > 0.0) {
            let penalty = |share: f64| penalty(row.weight, row.power, share * row.largest * row.unit);
            smallest = libm::fmin(smallest, penalty(libm::fmax(SMALL_VIOLATION, 1.0 / row.largest)));
            most = libm::fmax(most, penalty(1.0));
        }
        let smallest = if smallest.is_finite() { libm::fmax(smallest, 1.0) } else { NOMINAL };
        let typical = if *count > 0 { *total / f64::from(*count) } else { smallest };

        prices::start(self.state.rows.rows, typical);
        self.cooling = Cooling::new(
            [smallest, typical, libm::fmax(most, typical)].map(|size| libm::fmin(size, MAX_ENERGY as f64)),
            self.sweep(),
        );
        self.phase = Phase::Anneal;
        tally.start_clock();
    }

    #[inline(always)]
    fn trial(&mut self, tally: &mut Tally) -> bool {
        if tally.trials.is_multiple_of(REFILL) {
            self.demon = (self.cooling.temperature * f64::from(exponential(self.rng.next_u32())) / 65536.0) as Energy;
        }
        let is_accepted = self.propose();
        if is_accepted {
            for &(variable, step) in self.moves.steps() {
                self.state.shift(variable as usize, step);
                self.best.touch(variable as usize);
            }
        }
        let is_best = is_accepted && self.best.offer(&self.state);

        tally.trials += 1;
        tally.accepted += u64::from(is_accepted);
        if self.countdown == 0 {
            prices::adapt(self.state.rows.rows, self.cooling.temperature);
            self.countdown = self.sweep();
        }
        self.countdown -= 1;
        if tally.trials.is_multiple_of(CHAIN) {
            self.follow_schedule(tally);
        }
        is_best
    }

    #[inline(never)]
    fn follow_schedule(&mut self, tally: &Tally) {
        match self.cooling.advance(tally, &mut self.rng) {
            Some(Restart::AtBest) => self.phase = Phase::ReturnToBest,
            // Prices that have soared would hold the state where it is.
            Some(Restart::Melted) => prices::start(self.state.rows.rows, self.cooling.range()[0]),
            _ => {}
        }
        if self.best.standing.shortfall != 0
            && let Some(assignments) = self.count_assignments(tally.trials.min(MOST_ENUMERATED))
        {
            self.phase = Phase::Enumerate(assignments as u32);
        }
    }

    /// How many assignments there are, unless that is more than `most`.
    fn count_assignments(&self, most: u64) -> Option<u64> {
        self.moves.free.iter().try_fold(1, |count, &variable| {
            let [lower, upper] = self.state.bounds.at(variable);
            Some(count * (u64::from(upper.abs_diff(lower)) + 1)).filter(|&count| count <= most)
        })
    }

    /// Goes to the next assignment, as an odometer does. Says whether it is the best.
    #[inline(never)]
    fn count_on(&mut self) -> bool {
        for &variable in self.moves.free {
            let ([lower, upper], value) = (self.state.bounds.at(variable), self.state.values.at(variable));
            self.state.shift(variable as usize, if value < upper { 1 } else { lower - upper });
            self.best.touch(variable as usize);
            if value < upper {
                break;
            }
        }
        self.best.offer(&self.state)
    }

    /// Builds a move, and repairs it until the demon can pay or nothing is left to try. Says whether it has paid.
    #[inline(always)]
    fn propose(&mut self) -> bool {
        self.moves.begin(&mut self.state, &mut self.rng);
        let mut luck = self.rng.next_u32() << 1;
        loop {
            let effect = self.moves.effect(&self.state);
            let mut allowance = self.demon.saturating_sub(effect.charge as Energy);
            let (now, best) = (&self.state.standing, &self.best.standing);
            if effect.violated == 0 {
                // A new best assignment is taken, whatever the demon holds.
                let record = if best.violated == 0 { best.objective - now.objective - 1 } else { allowance };
                allowance = allowance.max(record);
            }

            // The products of two steps are looked up only if they could make the difference.
            if self.moves.linear.saturating_sub(self.moves.doubt) <= allowance {
                let delta = self.moves.delta(&self.state);
                if delta <= allowance {
                    self.demon = self.demon.saturating_sub(delta.saturating_add(effect.charge as Energy)).max(0);
                    self.demon = self.demon.min((self.cooling.temperature * MOST_HELD) as Energy);
                    return true;
                }
            }

            // The first repair is always tried, and each later one half of the time.
            let goes_on = luck & 1 == 0;
            luck >>= 1;
            if !(goes_on && effect.overdrawn.is_some_and(|row| self.moves.repair(&mut self.state, row, &mut self.rng)))
            {
                return false;
            }
        }
    }
}
