//! Ackley, Hinton and Sejnowski's rule: strengthen a link by how much more often its two units are
//! on together with the data clamped than when the machine runs free. Demons sample both phases.
//!
//! Activities are measured from their running means (Montavon and Müller's centring). The machine
//! that this describes is the same, but the biases no longer drag the weights about.
//!
//! In a new general machine the clamped phase starts at twice the temperature, and reaches the true
//! one three quarters of the way through. Otherwise hidden units commit early to codes that two
//! patterns share, and no gradient leads out of that.

use super::Machine;
use super::machine::pairs;
use crate::fixed::{divide, gcd};
use crate::random::below;
use crate::sampling::sampler::MarkovChain;
use crate::search::{Stepped, Tally, search_by_steps};
use crate::workspace::{Cells, Workspace, words};
use crate::{Budget, Energy, Error, Fixed, Method, Options, Report};
use rand_core::Rng;

const DEFAULT_BATCH: u32 = 16;
/// Each row pulls a weight towards zero by `2^-DECAY` of its size. Unchecked, weights grow until the
/// free chains no longer pass between patterns, and their frequencies are then learned wrongly.
const DECAY: u32 = 10;
const MAX_BATCH: u32 = 4096;

/// The settings of learning. Zero means the default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Training {
    /// Seeds the generator.
    pub seed: u64,
    /// How many rows to show. The default is 200,000, or 10 epochs if that is more.
    pub budget: Budget,
    /// Rows between changes of the weights, and free-running chains; at most 4,096. The default is 16.
    pub batch: u32,
    /// Free-running sweeps for each row; the clamped phase takes twice as many. The default is 2 for
    /// a restricted machine, and else 4.
    pub sweeps: u32,
    /// The first learning rate, at most 16; it falls evenly to zero. The default is 1.
    pub rate: Fixed,
}

/// Learning, driven in slices like a search. A trial, and a unit of work, is one row.
///
/// In the report the levels are learning rates, and the energy is the number of visible units, in
/// the last whole epoch, that the rest of the machine would rather have flipped.
pub struct Trainer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    rows: &'a [u8],
    chain: MarkovChain<'a>,
    /// The state of each free-running chain, and after them that of the clamped phase.
    states: &'a mut [u8],
    /// How much more often each pair (above the diagonal) or unit (on it) was on when clamped.
    surplus: &'a mut [i16],
    /// With 16 fractional bits.
    means: &'a mut [i32],
    corrections: &'a mut [i64],
    tally: Tally,
    training: Training,
    /// An epoch steps through the rows by a random stride that shares no factor with their number.
    count: u32,
    row: u32,
    stride: u32,
    left_in_epoch: u32,
    in_batch: usize,
    mistakes: Energy,
    /// Whether the clamped phase starts warm.
    tempers: bool,
}

impl<'a, 'm> Trainer<'a, 'm> {
    /// The workspace for this many units and this [`batch`](Training::batch).
    pub const fn words(units: usize, batch: u32) -> usize {
        let chains = if batch == 0 { DEFAULT_BATCH } else { batch } as usize;
        let states = words::<u8>(chains.saturating_add(1).saturating_mul(units));
        MarkovChain::words(units)
            + states
            + words::<i16>(units.saturating_mul(units))
            + words::<i32>(units)
            + words::<i64>(units)
    }

    /// Learns `rows`, each one byte, 0 or 1, for each visible unit. A machine that has learned
    /// before goes on from its weights; one that is all zero gets small random ones.
    ///
    /// # Errors
    /// The rows are none, ragged or not 0 and 1, a setting is out of range, or the workspace is short.
    pub fn new(
        machine: &'a mut Machine<'m>,
        rows: &'a [u8],
        training: &Training,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        let (units, count) = (machine.units(), divide(rows.len() as u64, machine.visible as u64));
        Error::Length.unless(count > 0 && count as usize * machine.visible == rows.len())?;
        Error::TooLarge.unless(count >> 31 == 0)?;
        Error::Range.unless(rows.iter().all(|&value| value <= 1))?;
        Error::OptionValue.unless(training.batch <= MAX_BATCH && (0..=16 << 16).contains(&training.rate.0))?;
        let or = |value: u32, default: u32| if value == 0 { default } else { value };
        let training = Training {
            seed: training.seed,
            budget: training.budget,
            batch: or(training.batch, DEFAULT_BATCH),
            sweeps: or(training.sweeps, if machine.restricted { 2 } else { 4 }),
            rate: Fixed(or(training.rate.0 as u32, 1 << 16).into()),
        };
        let workspace = &mut Workspace::new(workspace, Self::words(units, training.batch))?;
        let mut trainer = Self {
            chain: MarkovChain::new(units, training.seed, workspace),
            states: workspace.take((training.batch as usize + 1) * units),
            surplus: workspace.take(units * units),
            means: workspace.take(units),
            corrections: workspace.take(units),
            tally: Tally::new(
                &Options { budget: training.budget, ..Options::default() },
                rows.len() as Energy,
                (10 * count).max(200_000),
            ),
            count: count as u32,
            row: 0,
            stride: 0,
            left_in_epoch: 0,
            in_batch: 0,
            mistakes: 0,
            tempers: false,
            machine,
            rows,
            training,
        };
        trainer.means.fill(1 << 15);
        if trainer.machine.couplings.iter().all(|&coupling| coupling == 0) {
            trainer.tempers = !trainer.machine.restricted;
            for (i, j) in pairs(units) {
                let weight = trainer.chain.rng.next_u32() as i32 >> 19;
                if trainer.machine.links.at(i * units + j) != 0 {
                    trainer.machine.store(i, j, -weight);
                }
            }
        }
        Ok(trainer)
    }

    /// The machine as it stands.
    pub fn machine(&self) -> &Machine<'m> {
        self.machine
    }

    fn rate(&self) -> Fixed {
        Fixed((self.training.rate.0 * (Fixed::ONE.0 - self.tally.progress().0)) >> 16)
    }

    /// Runs the units of state number `state` from `first` on, and counts what is then on with `sign`.
    fn phase(&mut self, state: usize, first: usize, sign: i16) {
        let (model, units) = (self.machine.model(), self.machine.units());
        let state = self.states.part_mut(state * units, (state + 1) * units);
        self.chain.set(&model, state);
        let sweeps = self.training.sweeps.saturating_mul(if first == 0 { 1 } else { 2 });
        let warmth =
            if first > 0 && self.tempers { (Fixed::ONE.0 - ((self.tally.progress().0 * 21) >> 4)).max(0) } else { 0 };
        for _ in 0..sweeps {
            self.chain.demon_sweep(&model, first..units, Fixed(Machine::TEMPERATURE.0 + (warmth << 16)));
        }
        state.copy_from(self.chain.values());
        for i in (0..units).filter(|&i| state.at(i) == 1) {
            let row = self.surplus.part_mut(i * units, (i + 1) * units);
            row.update(i, |surplus| surplus + sign);
            let from = self.machine.first_link(i);
            let partners = row.part_mut(from, units).iter_mut().zip(state.part(from, units));
            partners.for_each(|(surplus, &value)| *surplus += sign * i16::from(value));
        }
    }

    /// Shows the machine one row.
    fn present(&mut self) {
        if self.left_in_epoch == 0 {
            (self.left_in_epoch, self.row) = (self.count, below(&mut self.chain.rng, self.count));
            self.stride = below(&mut self.chain.rng, self.count) + 1;
            while gcd(self.count, self.stride) != 1 {
                self.stride -= 1;
            }
        }
        self.row += self.stride;
        self.row = self.row.min(self.row.wrapping_sub(self.count));
        let (visible, units, clamped) = (self.machine.visible, self.machine.units(), self.training.batch as usize);
        let row = self.rows.part(self.row as usize * visible, (self.row as usize + 1) * visible);
        self.states.part_mut(clamped * units, (clamped + 1) * units).copy_from(row);
        self.phase(clamped, visible, 1);
        self.mistakes += (0..visible).filter(|&i| self.chain.delta(i) < 0).count() as Energy;
        for (mean, &value) in self.means.iter_mut().zip(self.chain.values()) {
            *mean += ((i32::from(value) << 16) - *mean) >> 8;
        }
        self.phase(self.in_batch, 0, -1);

        self.in_batch += 1;
        if self.in_batch == self.training.batch as usize {
            self.learn();
        }
        self.left_in_epoch -= 1;
        if self.left_in_epoch == 0 {
            self.tally.best = core::mem::take(&mut self.mistakes);
            self.tally.current = self.tally.best;
        }
    }

    /// Changes the weights by what the batch has counted.
    fn learn(&mut self) {
        let (units, limit) = (self.machine.units(), i64::from(self.machine.limit()));
        let rows = core::mem::take(&mut self.in_batch) as i64;
        // The rate for one row, with 24 fractional bits. Gradients have 16.
        let rate = divide((self.rate().0 as u64) << 8, rows as u64) as i64;
        let moved = |old: i32, gradient: i64| {
            (i64::from(old) - ((gradient * rate + (1 << 23)) >> 24)).max(-limit).min(limit) as i32
        };
        for i in 0..units {
            let (mean, single) = (i64::from(self.means.at(i)), i64::from(self.surplus.at(i * units + i)));
            for j in self.machine.first_link(i)..units {
                if self.machine.links.at(i * units + j) != 0 {
                    let other = i64::from(self.means.at(j));
                    let centring = mean * i64::from(self.surplus.at(j * units + j)) + other * single;
                    let coupling = self.machine.couplings.at(i * units + j);
                    let decay = (i64::from(coupling) * rows) >> DECAY;
                    let gradient = (i64::from(self.surplus.at(i * units + j)) << 16) - centring + decay;
                    self.machine.store(i, j, moved(coupling, gradient));
                    self.corrections.update(i, |sum| sum + gradient * other);
                    self.corrections.update(j, |sum| sum + gradient * mean);
                }
            }
            let gradient = (single << 16) - (self.corrections.at(i) >> 16);
            self.machine.store(i, i, moved(self.machine.fields.at(i), gradient.clamp(-1 << 32, 1 << 32)));
        }
        self.surplus.fill(0);
        self.corrections.fill(0);
    }
}

impl Stepped for Trainer<'_, '_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        self.present();
        self.tally.trials += 1;
        self.tally.check();
    }

    fn describe(&self) -> Report {
        Report { start_level: self.training.rate, level: self.rate(), ..self.tally.report(Method::Learning) }
    }
}

search_by_steps!(Trainer<'_, '_>);
