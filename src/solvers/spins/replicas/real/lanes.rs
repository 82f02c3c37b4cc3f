//! Sweeping and measuring 64 replicas in doubles. The loops run over lanes, so that they vectorise.

use super::state::CLAMPED;
use crate::cpu::{Isa, Kernel};
use crate::solvers::spins::real::RealModel;
use crate::solvers::spins::replicas::demons::{AT_ONCE, REFILL, REPLICAS, Refills, VARIATE_BITS, VARIATES};
use crate::sum::is_lost_beside;
use crate::workspace::{Cells, Workspace, words};

/// The replicas that go through a sweep together. More would not fit the registers, or a small stack.
const GROUP: usize = if cfg!(any(target_os = "none", feature = "lean")) { 1 } else { 16 };

pub(super) struct Lanes<'a> {
    /// For each variable, its value in each replica.
    pub states: &'a mut [u64],
    /// Of each replica when it was last measured, above the state of all zeros.
    pub energies: &'a mut [f64],
    /// The local field of each variable when all others are zero.
    biases: &'a mut [f64],
    pub temperature: f64,
    /// Whether some weight is lost in the sum of its row.
    pub has_dust: bool,
    isa: Isa,
}

impl<'a> Lanes<'a> {
    pub const fn words(variables: usize) -> usize {
        2 * words::<u64>(variables) + words::<f64>(REPLICAS)
    }

    pub fn new(variables: usize, workspace: &mut Workspace<'a>) -> Self {
        Self {
            states: workspace.take(variables),
            energies: workspace.take(REPLICAS),
            biases: workspace.take(variables),
            temperature: 0.0,
            has_dust: false,
            isa: Isa::best(),
        }
    }

    pub fn load(&mut self, model: &RealModel<'_>, zeros: &[u8]) {
        for (i, bias) in self.biases.iter_mut().enumerate() {
            *bias = model.flip(i, zeros);
            let sizes = || model.row(i).map(|(_, weight)| weight.abs()).chain([model.field(i).abs()]);
            let heaviest = sizes().fold(0.0, libm::fmax);
            self.has_dust |= sizes().any(|size| is_lost_beside(size, heaviest));
        }
    }

    /// Sweeps as many variables as there are `flags`, in the replicas from `first` on, and returns how many flips were made.
    pub fn sweep(&mut self, model: &RealModel<'_>, first: usize, flags: &[u8], random: u32) -> u64 {
        self.isa.run(Call { lanes: self, model, first, job: Job::Sweep(flags, Refills(random)) })
    }

    pub fn measure(&mut self, model: &RealModel<'_>, first: usize) {
        self.isa.run(Call { lanes: self, model, first, job: Job::Measure });
    }

    /// The local field of `i` in the group of replicas from `first` on.
    #[inline(always)]
    fn fields(&self, model: &RealModel<'_>, i: usize, first: usize) -> [f64; GROUP] {
        let mut sums = [0.0; GROUP];
        for (j, weight) in model.row(i) {
            let raised = self.states.at(j) >> first;
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum += if raised & 1 << lane != 0 { weight } else { 0.0 };
            }
        }
        let (bias, factor) = (self.biases.at(i), model.factor());
        sums.iter_mut().for_each(|sum| *sum = bias + factor * *sum);
        sums
    }

    #[inline(always)]
    fn sweep_group(&mut self, model: &RealModel<'_>, flags: &[u8], first: usize, mut refills: Refills) -> u64 {
        let unit = self.temperature / f64::from(1 << VARIATE_BITS);
        let mut demons = [0.0; GROUP];
        let mut flips = 0;
        for (i, flags) in flags.iter().enumerate() {
            if i % REFILL == 0 {
                let place = refills.next() + first;
                for (demon, &variate) in demons.iter_mut().zip(VARIATES.part(place, place + GROUP)) {
                    *demon = unit * f64::from(variate);
                }
            }
            if flags & CLAMPED != 0 {
                continue;
            }

            let raised = self.states.at(i) >> first;
            let mut flipped = 0u64;
            for (lane, (demon, field)) in demons.iter_mut().zip(self.fields(model, i, first)).enumerate() {
                let left = *demon + if raised & 1 << lane != 0 { field } else { -field };
                *demon = if left >= 0.0 { left } else { *demon };
                flipped |= if left >= 0.0 { 1 << lane } else { 0 };
            }
            self.states.update(i, |state| state ^ flipped << first);
            flips += u64::from(flipped.count_ones());
        }
        flips
    }

    /// An energy is half the sum, over the raised variables, of bias plus local field.
    #[inline(always)]
    fn measure_group(&mut self, model: &RealModel<'_>, first: usize) {
        let mut sums = [0.0; GROUP];
        for i in 0..self.states.len() {
            let (raised, bias) = (self.states.at(i) >> first, self.biases.at(i));
            for (lane, (sum, field)) in sums.iter_mut().zip(self.fields(model, i, first)).enumerate() {
                *sum += if raised & 1 << lane != 0 { 0.5 * (bias + field) } else { 0.0 };
            }
        }
        self.energies.part_mut(first, first + GROUP).copy_from(&sums);
    }
}

#[derive(Clone, Copy)]
enum Job<'a> {
    Sweep(&'a [u8], Refills),
    Measure,
}

struct Call<'c, 'a, 'm> {
    lanes: &'c mut Lanes<'a>,
    model: &'c RealModel<'m>,
    first: usize,
    job: Job<'c>,
}

#[allow(unsafe_code)]
impl Kernel for Call<'_, '_, '_> {
    type Output = u64;

    #[inline(always)]
    unsafe fn run(self, _isa: Isa) -> u64 {
        let mut flips = 0;
        for first in (0..AT_ONCE / GROUP).map(|group| self.first + group * GROUP) {
            match self.job {
                Job::Sweep(flags, refills) => flips += self.lanes.sweep_group(self.model, flags, first, refills),
                Job::Measure => self.lanes.measure_group(self.model, first),
            }
        }
        flips
    }
}
