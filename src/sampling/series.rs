//! Drawing many samples from one chain, as a search that a driver can run.

use super::sampler::Sampler;
use crate::search::{Stepped, Tally, search_by_steps};
use crate::workspace::Cells;
use crate::{Energy, Method, Options, Report};

/// Samples that lie a fixed number of sweeps apart. A trial is one sweep.
pub struct Series<'a> {
    /// The chain.
    pub sampler: Sampler<'a>,
    /// How many samples are written.
    pub count: usize,
    burn_in: u64,
    sweeps: u64,
    assignments: &'a mut [u8],
    energies: &'a mut [Energy],
    tally: Tally,
}

impl<'a> Series<'a> {
    /// It draws one sample for each of the `energies`, every so many `sweeps` after those of the `burn_in`.
    pub fn new(
        sampler: Sampler<'a>,
        burn_in: u32,
        sweeps: u32,
        assignments: &'a mut [u8],
        energies: &'a mut [Energy],
    ) -> Self {
        let trials = u64::from(sweeps).saturating_mul(energies.len() as u64).saturating_add(burn_in.into());
        let tally = Tally::new(&Options::default().trials(trials), sampler.energy(), 0);
        let mut series =
            Self { sampler, count: 0, burn_in: burn_in.into(), sweeps: sweeps.into(), assignments, energies, tally };
        series.record();
        series
    }

    /// Writes the samples that are due.
    fn record(&mut self) {
        if self.tally.trials == self.burn_in {
            // The temperature is read over the sweeps since the last reading.
            self.sampler.read_temperature();
        }
        while self.count < self.energies.len()
            && self.tally.trials == self.burn_in + (self.count as u64 + 1) * self.sweeps
        {
            let width = self.assignments.len() / self.energies.len();
            _ = self.sampler.sample(self.assignments.part_mut(self.count * width, (self.count + 1) * width));
            self.energies.put(self.count, self.sampler.energy());
            self.count += 1;
        }
    }
}

impl Stepped for Series<'_> {
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        self.sampler.run(1);
        self.tally.trials += 1;
        self.tally.current = self.sampler.energy();
        self.tally.best = self.tally.best.min(self.tally.current);
        self.record();
        self.tally.check();
    }

    fn describe(&self) -> Report {
        self.tally.report(Method::Sampling)
    }
}

search_by_steps!(Series<'_>);
