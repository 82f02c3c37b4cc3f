//! A bounded vector of fixed-point numbers, with the caller's objective.
//!
//! The caller chooses what one unit means, for the coordinates and for the energy.
//!
//! ```
//! use demon_opt::continuous::{Generator, Vector};
//! use demon_opt::{Options, Search, Solver, rules::Bounded};
//!
//! let bowl = |x: &[i64]| (x[0] - 300).pow(2) + (x[1] + 700).pow(2);
//! let mut workspace = [0; Vector::words(2)];
//! let vector = Vector::new(bowl, &[[-1000, 1000]; 2], Generator::Ingber, None, &mut workspace)?;
//! let mut solver = Solver::new(vector, Bounded::annealed(), &Options::default())?;
//! solver.solve();
//! assert_eq!(solver.problem().best(), [300, -700]);
//! # Ok::<(), demon_opt::Error>(())
//! ```

use crate::fixed::{Spread, halve, log2, shrink};
use crate::random::{below, cauchy, gaussian};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Problem, Proposal, Temperatures};
use rand_core::Rng;

/// The most coordinates in one vector.
pub const MAX_DIMENSIONS: usize = 1_000_000;
/// No bound may lie further from zero than this.
pub const MAX_COORDINATE: i64 = 1 << 46;

/// Evaluations, before the first trial, that show how much the objective varies.
const PROBES: u8 = 16;

/// The distribution of steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// Ingber's: steps of every order of magnitude, reaching ever finer ones as the budget is spent.
    #[default]
    Ingber,
    /// Classical annealing's. Each coordinate's width adapts so that about a third of its steps pass.
    Gaussian,
    /// Szu and Hartley's, with rare long jumps. The widths adapt as for the Gaussian.
    Cauchy,
}

/// Minimises `objective` over a box. A trial is one evaluation, and set-up takes 17 more.
///
/// Most trials step one coordinate. One in four steps along the line from an earlier point to the
/// current one, which follows a valley that no axis does. An objective may return
/// [`Energy::MAX`] for a point that is not allowed.
pub struct Vector<'a, F> {
    objective: F,
    bounds: &'a [[i64; 2]],
    generator: Generator,
    current: &'a mut [i64],
    trial: &'a mut [i64],
    best: &'a mut [i64],
    /// A running mean of the points that were accepted.
    trail: &'a mut [i64],
    widths: &'a mut [i64],
    energy: Energy,
    trial_energy: Energy,
    /// The coordinate that the pending move steps, if it is only one.
    stepped: Option<usize>,
    progress: u32,
    spread: Spread,
    probed: u8,
    movable: bool,
}

impl Vector<'_, ()> {
    /// The workspace for this many coordinates.
    pub const fn words(dimensions: usize) -> usize {
        5 * words::<i64>(dimensions)
    }
}

impl<'a, F: FnMut(&[i64]) -> Energy> Vector<'a, F> {
    /// A search within `[lowest, highest]` on each coordinate, standing at the warm start or else in the middle.
    ///
    /// # Errors
    /// A pair of bounds is out of order or range, the warm start is outside them, or the workspace is short.
    pub fn new(
        mut objective: F,
        bounds: &'a [[i64; 2]],
        generator: Generator,
        warm_start: Option<&[i64]>,
        workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        Error::TooLarge.unless(bounds.len() <= MAX_DIMENSIONS)?;
        Error::Range.unless(
            bounds.iter().all(|&[low, high]| -MAX_COORDINATE <= low && low <= high && high <= MAX_COORDINATE),
        )?;
        let inside = |(value, [low, high]): (&i64, &[i64; 2])| low <= value && value <= high;
        Error::WarmStart.unless(
            warm_start.is_none_or(|start| start.len() == bounds.len() && start.iter().zip(bounds).all(inside)),
        )?;
        let mut workspace = Workspace::new(workspace, Vector::words(bounds.len()))?;
        let [current, trial, best, trail, widths] = core::array::from_fn(|_| workspace.take::<i64>(bounds.len()));
        for (i, &[low, high]) in bounds.iter().enumerate() {
            current.put(i, warm_start.map_or((low + high) >> 1, |start| start.at(i)));
            widths.put(i, (high - low) >> 2);
        }
        best.copy_from(current);
        trail.copy_from(current);
        Ok(Self {
            energy: objective(current).clamp(-MAX_ENERGY, MAX_ENERGY),
            movable: bounds.iter().any(|[low, high]| low < high),
            trial_energy: 0,
            stepped: None,
            progress: 0,
            spread: Spread::EMPTY,
            probed: 0,
            objective,
            bounds,
            generator,
            current,
            trial,
            best,
            trail,
            widths,
        })
    }

    /// The best point so far.
    pub fn best(&self) -> &[i64] {
        self.best
    }

    fn price(&mut self) -> Energy {
        self.trial_energy = (self.objective)(self.trial).clamp(-MAX_ENERGY, MAX_ENERGY);
        self.trial_energy - self.energy
    }

    /// A step for coordinate `i`, which is never zero.
    fn step(&mut self, i: usize, bits: u32) -> i64 {
        let [low, high] = self.bounds.at(i);
        let size = if self.generator == Generator::Ingber {
            // range × T((1 + 1/T)^u - 1), for a T of 2^-octaves that ends at one unit.
            let finest = log2((high - low) as u64).max(4 << 16);
            let octaves = (4 << 16) + shrink((finest - (4 << 16)).into(), self.progress << 16);
            halve(high - low, shrink(octaves, bits) as u32) - halve(high - low, octaves as u32)
        } else {
            let variate = if self.generator == Generator::Cauchy { cauchy(bits) } else { gaussian(bits) };
            let width = self.widths.at(i);
            self.widths.put(i, width - (width >> 4));
            shrink(width << 14, variate.unsigned_abs().min(1 << 26) << 5) << 1
        };
        if bits & 1 == 0 { size.max(1) } else { -size.max(1) }
    }
}

impl<F: FnMut(&[i64]) -> Energy, R: Rng> Problem<R> for Vector<'_, F> {
    fn energy(&self) -> Energy {
        self.energy
    }

    fn prepare(&mut self, rng: &mut R) -> Option<Energy> {
        if self.probed == PROBES || !self.movable {
            return None;
        }
        self.probed += 1;
        for (value, &[low, high]) in self.trial.iter_mut().zip(self.bounds) {
            *value = low + shrink(high - low + 1, rng.next_u32());
        }
        let before = if self.probed == 1 { self.energy } else { self.trial_energy };
        let delta = self.price();
        if before.max(self.trial_energy) < MAX_ENERGY {
            self.spread = self.spread.with(before.abs_diff(self.trial_energy));
        }
        // A probe may be the best point that the search ever sees.
        if delta < 0 {
            self.current.copy_from(self.trial);
            self.trail.copy_from(self.trial);
            self.energy = self.trial_energy;
        }
        Some(delta.min(0))
    }

    fn propose(&mut self, rng: &mut R, _demon: Energy) -> Proposal {
        if !self.movable {
            return Proposal::Exhausted;
        }
        self.trial.copy_from(self.current);
        self.stepped = (below(rng, 4) != 0).then(|| below(rng, self.bounds.len() as u32) as usize);
        if let Some(i) = self.stepped {
            let ([low, high], value) = (self.bounds.at(i), self.current.at(i) + self.step(i, rng.next_u32()));
            if value < low || value > high {
                return Proposal::Busy;
            }
            self.trial.put(i, value);
        } else {
            let halvings = rng.next_u32() >> 13;
            for ((value, &trail), &[low, high]) in self.trial.iter_mut().zip(&*self.trail).zip(self.bounds) {
                *value = (*value + halve(2 * (*value - trail), halvings)).max(low).min(high);
            }
            if self.trial == self.current {
                return Proposal::Busy;
            }
        }
        Proposal::Delta(self.price())
    }

    fn commit(&mut self) {
        core::mem::swap(&mut self.current, &mut self.trial);
        self.energy = self.trial_energy;
        let memory = (log2(self.bounds.len() as u64) >> 16) + 3;
        for (trail, &value) in self.trail.iter_mut().zip(&*self.current) {
            *trail += ((value - *trail) >> memory) + i64::from(value > *trail);
        }
        if let Some(i) = self.stepped {
            let [low, high] = self.bounds.at(i);
            self.widths.update(i, |width| (width + (width >> 2) + 1).min(high - low));
        }
    }

    fn keep_best(&mut self) {
        self.best.copy_from(self.current);
    }

    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        let spread = self.spread.mean().0;
        Some(Temperatures {
            hot: Fixed(spread >> 3),
            steady: Fixed(spread >> 12),
            cold: Fixed((spread >> 36).max(1 << 12)),
        })
    }

    fn default_trials(&self) -> u64 {
        (self.bounds.len().clamp(1, 100) as u32 * 20_000).into()
    }

    fn advance(&mut self, progress: Fixed) {
        self.progress = (progress.0 as u32).min(0xffff);
    }
}
