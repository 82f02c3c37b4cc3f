//! The variables that remain, laid out for the lanes.

use super::reduction::Reduction;
use super::width::Width;
use crate::fixed::{Spread, divide, gcd};
use crate::solvers::spins::replicas::demons::REFILL;
use crate::workspace::{Cells, Plain, Workspace, words};
use crate::{Energy, Fixed, LEAN};
use core::ops::Range;

/// Bonds count as strong within this many octaves below the roughness. More would join clusters that could flip apart.
const STRONG_OCTAVES: u32 = 4;

/// A variable that remains.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Site {
    /// Where its bonds end, and the next site's begin.
    pub end: u32,
    pub bias: i32,
    /// No flip of it changes the energy by more than this. It is negative if it [leads a group](Self::leads_group).
    pub reach: i32,
    pub variable: u32,
}

impl Site {
    /// Whether it and the others that share its demons have equally many bonds, none to each other, and fields that
    /// fit a lane. Those fields can then be added up together.
    #[inline(always)]
    pub fn leads_group(&self) -> bool {
        self.reach < 0
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Bond {
    pub site: u32,
    /// The weight in every lane of 32 bits, which a vector unit broadcasts as it loads.
    pub weights: i32,
}

#[allow(unsafe_code)]
// SAFETY: four 32-bit integers.
unsafe impl Plain for Site {}
#[allow(unsafe_code)]
// SAFETY: two 32-bit integers.
unsafe impl Plain for Bond {}

/// Biases and weights are in quanta. Every bond leads to a site, which the kernels rely on.
pub(super) struct Sites<'a> {
    sites: &'a mut [Site],
    bonds: &'a mut [Bond],
    /// The largest energy that divides every weight and bias.
    pub quantum: u32,
    pub width: Width,
    /// The largest weight.
    pub heaviest: i32,
    /// The typical standard deviation of a local field over random states, in units of energy.
    pub roughness: Fixed,
    /// The smallest weight or bias that is not zero, in units of energy.
    pub lightest: u32,
    /// Whether sites have many bonds, of which a few have nearly all the weight.
    pub is_top_heavy: bool,
    /// During set-up, of the squared biases and of the variances. `quantum` is then zero at first, and `lightest` one short.
    spreads: [Spread; 2],
}

impl<'a> Sites<'a> {
    pub const fn words(variables: usize, entries: usize) -> usize {
        words::<Site>(variables) + words::<Bond>(entries)
    }

    pub fn new(variables: usize, entries: usize, workspace: &mut Workspace<'a>) -> Self {
        let (sites, bonds) = (workspace.take(variables), workspace.take(entries));
        Self {
            sites,
            bonds,
            quantum: 0,
            width: Width::Full,
            heaviest: 1,
            roughness: Fixed::ZERO,
            lightest: u32::MAX,
            is_top_heavy: false,
            spreads: [Spread::EMPTY; 2],
        }
    }

    pub fn all(&self) -> &[Site] {
        self.sites
    }

    pub fn bonds(&self, site: usize) -> &[Bond] {
        let first = site.checked_sub(1).map_or(0, |previous| self.sites.at(previous).end);
        self.bonds_between(first, self.sites.at(site).end)
    }

    #[inline(always)]
    pub fn bonds_between(&self, first: u32, end: u32) -> &[Bond] {
        self.bonds.part(first as usize, end as usize)
    }

    /// Each site with its bonds.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = (&Site, &[Bond])> {
        let mut first = 0;
        self.sites
            .iter()
            .map(move |site| (site, self.bonds_between(core::mem::replace(&mut first, site.end), site.end)))
    }

    #[inline(always)]
    pub fn weight(&self, bond: &Bond) -> i32 {
        bond.weights >> (32 - self.width.bits())
    }

    /// The energy, in quanta, above that of all zeros.
    pub fn energy(&self, values: &[u8]) -> Energy {
        let field = |bonds: &[Bond]| {
            bonds.iter().map(|bond| self.weight(bond) * i32::from(values.at(bond.site) & 1)).sum::<i32>()
        };
        let raised = self.rows().zip(values).filter(|(_, value)| **value & 1 == 1);
        raised.map(|((site, bonds), _)| 2 * Energy::from(site.bias) + Energy::from(field(bonds))).sum::<Energy>() / 2
    }

    /// Makes a site of each variable that remains in `reduction`, and writes its number to `places`. Equal degrees go together, so
    /// that the loop over bonds is predictable; even variables go before odd ones, so that in a lattice no site waits for the one
    /// before. `firsts` is 128 zeros, as scratch.
    pub fn order(&mut self, reduction: &Reduction<'_>, places: &mut [u32], firsts: &mut [u32]) {
        let remaining = || (0..reduction.degrees.len()).filter(|&variable| reduction.remains(variable));
        let key = |variable: usize| 2 * reduction.degrees.at(variable).min(63) as usize + variable % 2;
        remaining().for_each(|variable| firsts.update(key(variable), |count| count + 1));
        let count = firsts.iter_mut().fold(0, |first, count| first + core::mem::replace(count, first));
        for variable in remaining() {
            let place = firsts.at(key(variable));
            firsts.put(key(variable), place + 1);
            places.put(variable, place);
            self.sites.put(place, Site { variable: variable as u32, ..Site::default() });
        }
        self.sites = core::mem::take(&mut self.sites).part_mut(0, count as usize);
    }

    /// Gives the next `span` of those sites their biases and bonds.
    pub fn fill(&mut self, reduction: &Reduction<'_>, places: &[u32], span: Range<usize>) {
        let count = self.sites.len();
        let mut end = self.sites.get(span.start.wrapping_sub(1)).map_or(0, |site| site.end);
        let (mut quantum, spreads) = (self.quantum, &mut self.spreads);
        for site in self.sites.get_mut(span).unwrap_or_default() {
            site.bias = reduction.biases.at(site.variable);
            let (mut range, mut variance) = ([site.bias; 2], 0u64);
            let mut note =
                |size: u32| (quantum, self.lightest) = (gcd(quantum, size), self.lightest.min(size.wrapping_sub(1)));
            note(site.bias.unsigned_abs());
            for link in reduction.links(site.variable as usize) {
                self.bonds.put(end, Bond { site: places.at(link.to).min(count as u32 - 1), weights: link.weight });
                range.update(usize::from(link.weight > 0), |end| end.saturating_add(link.weight));
                variance = variance.saturating_add(u64::from(link.weight.unsigned_abs()).pow(2));
                self.heaviest = self.heaviest.max(link.weight.abs());
                note(link.weight.unsigned_abs());
                end += 1;
            }
            (site.end, site.reach) = (end, range[1].max(range[0].saturating_neg()));
            // The biases count only if no site has a bond.
            if spreads[1].is_empty() {
                spreads[0] = spreads[0].with(4 * u64::from(site.bias.unsigned_abs()).pow(2));
            }
            spreads[1] = spreads[1].with(variance);
        }
        self.quantum = quantum;
    }

    /// Ends set-up, with lanes at least `narrowest` wide.
    pub fn finish(&mut self, narrowest: Width) {
        self.roughness = Fixed(self.spreads.at(usize::from(!self.spreads[1].is_empty())).root().0 / 2);
        (self.quantum, self.lightest) = (self.quantum.max(1), self.lightest.saturating_add(1));
        self.bonds =
            core::mem::take(&mut self.bonds).part_mut(0, self.sites.last().map_or(0, |site| site.end as usize));
        self.narrow(narrowest);
        // Only the vector kernel for bytes gains by it, which no dense model has.
        if !LEAN && self.width == Width::Byte {
            self.mark_groups();
        }

        self.is_top_heavy = self.bonds.len() > 8 * self.sites.len() && self.has_few_strong_bonds();
    }

    /// Whether a quarter of the bonds or fewer are strong, and those make nearly all of the variance of the fields. In a large
    /// dense model of like weights, they are only the tail of the distribution.
    fn has_few_strong_bonds(&self) -> bool {
        let strong = (self.strong_weight() >> (STRONG_OCTAVES - 1)) as u32;
        // The squares are in units that keep their sum small.
        let shift = (u32::BITS - strong.leading_zeros()).saturating_sub(8);
        let (mut count, mut weak_variance) = (0, 0);
        for size in self.bonds.iter().map(|bond| self.weight(bond).unsigned_abs()) {
            count += usize::from(size >= strong);
            weak_variance += u64::from(if size < strong { (size >> shift).pow(2) } else { 0 });
        }
        // A field's variance is 256 times the square of `strong`.
        4 * count < self.bonds.len()
            && divide(weak_variance, self.sites.len() as u64) < u64::from(32 * (strong >> shift).pow(2))
    }

    fn mark_groups(&mut self) {
        for first in (0..self.sites.len() / REFILL).map(|group| group * REFILL) {
            let members = first..first + REFILL;
            let fits = |site: usize| {
                let bonds = self.bonds(site);
                bonds.len() == self.bonds(first).len()
                    && self.sites.at(site).reach <= self.width.most()
                    && !bonds.iter().any(|bond| members.contains(&(bond.site as usize)))
            };
            if members.clone().all(fits) {
                self.sites.update(first, |site| Site { reach: -1, ..site });
            }
        }
    }

    /// The roughness, in quanta.
    fn strong_weight(&self) -> i32 {
        divide(self.roughness.floor() as u64, self.quantum.into()) as i32
    }

    /// The lightest bond that connects a cluster in the merge of this number.
    pub fn weakest_link(&self, merge: u32) -> i32 {
        if self.is_top_heavy { self.strong_weight() >> (merge % STRONG_OCTAVES) } else { 0 }
    }

    /// Divides by the quantum, and picks the narrowest lanes that suit.
    fn narrow(&mut self, narrowest: Width) {
        let quantum = core::num::NonZero::new(self.quantum).unwrap_or(core::num::NonZero::<u32>::MIN);
        let reduce = |value: i32| (value.unsigned_abs() / quantum) as i32 * value.signum();
        self.sites.iter_mut().for_each(|site| (site.bias, site.reach) = (reduce(site.bias), reduce(site.reach)));
        self.heaviest = reduce(self.heaviest).max(1);
        // A few hubs may exceed a lane, and take a slower path. The demons must not.
        let hubs_allowed = if narrowest == Width::Byte { self.sites.len() / 16 } else { 0 };
        let suits = |width: &Width| {
            let most = width.most();
            *width >= narrowest
                && self.heaviest <= most / 4
                && divide(self.roughness.floor() as u64, self.quantum.into()) <= most as u64 / 3
                && self.sites.iter().filter(|site| site.reach > most).count() <= hubs_allowed
        };
        self.width = [Width::Byte, Width::Half].into_iter().find(suits).unwrap_or(Width::Full);
        self.bonds.iter_mut().for_each(|bond| bond.weights = self.width.repeat(reduce(bond.weights)));
    }
}
