//! Recognising a quadratic assignment: a model whose free variables form a square with one raised in each row and
//! column, and whose couplings are flows times distances. Tours stated by position are of that kind too.

use super::objective::Objective;
use super::rows::{Row, Rows};
use crate::Energy;
use crate::octaves::octave;
use crate::solvers::qap::Matrices;
use crate::workspace::{Cells, Workspace, words};

/// A coupling may differ from its product by this share, through rounding.
const TOLERANCE: f64 = 1e-9;

/// The variables of a square. Its rows are the items, and its columns the places.
pub(super) struct Square<'a> {
    pub side: usize,
    variables: &'a mut [u32],
    /// For each variable, its item and its place, from 1; zero if it is fixed.
    cells: &'a mut [[u16; 2]],
}

/// The symmetric part of the couplings, or the skew part.
#[derive(Clone, Copy)]
struct Part {
    sign: Energy,
    /// Its largest entry, and the two items and two places that have it.
    pivot: Energy,
    at: [usize; 4],
}

fn gcd(a: Energy, b: Energy) -> Energy {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a - b * crate::fixed::divide(a, b));
    }
    a as Energy
}

impl<'a> Square<'a> {
    /// The side of the largest square in a model of this size; zero if none is worth finding.
    pub const fn largest(variables: usize, constraints: usize) -> usize {
        let side = if variables.isqrt() < constraints / 2 { variables.isqrt() } else { constraints / 2 };
        if side < 4 { 0 } else { side }
    }

    pub const fn words(variables: usize, side: usize) -> usize {
        if side == 0 {
            0
        } else {
            words::<[u16; 2]>(variables) + words::<u32>(side * side) + 3 * words::<f64>(side * side)
        }
    }

    /// The square, if the rows that `binds` accepts are all that there are, and say no more than that.
    #[inline(never)]
    pub fn find(
        rows: &Rows<'_>,
        bounds: &[[i32; 2]],
        binds: fn(&Row) -> bool,
        workspace: &mut Workspace<'a>,
    ) -> Option<Self> {
        let free = bounds.iter().filter(|[lower, upper]| lower < upper).count();
        let side = free.isqrt();
        let live = || rows.rows.iter().filter(|row| row.first < row.end || row.violation(0) > 0);
        if side < 4 || side * side != free || live().count() != 2 * side {
            return None;
        }

        let square = Self { side, variables: workspace.take(free), cells: workspace.take(bounds.len()) };
        // For items and for places: how many there are, and whether all allow at most one, and at least one.
        let (mut counts, mut at_most, mut at_least) = ([0u16; 2], [true; 2], [true; 2]);
        for row in live() {
            let [fewest, most] = rows.counts(row, bounds).filter(|_| binds(row) && rows.of(row).len() == side)?;
            let is_new = |&axis: &usize| rows.of(row).iter().all(|entry| square.cells.at(entry.index).at(axis) == 0);
            let axis = (0..2).find(is_new).filter(|_| fewest <= 1 && most >= 1)?;
            counts.update(axis, |count| count + 1);
            at_most.update(axis, |all| all && most == 1);
            at_least.update(axis, |all| all && fewest == 1);
            for entry in rows.of(row) {
                square.cells.get_mut(entry.index as usize)?.put(axis, counts.at(axis));
            }
        }
        // At most one along an axis, and at least one along either, leave exactly one along that axis.
        let is_exact =
            |axis: usize| at_most.at(axis) && at_least.contains(&true) || at_least.at(axis) && at_most.contains(&true);
        if !(is_exact(0) && is_exact(1)) {
            return None;
        }

        square.variables.fill(u32::MAX);
        for (&[item, place], variable) in square.cells.iter().zip(0..).filter(|(cell, _)| cell[0] > 0) {
            square.variables.put((item as usize - 1) * side + place as usize - 1, variable);
        }
        (!square.variables.contains(&u32::MAX)).then_some(square)
    }

    pub fn variable(&self, item: usize, place: usize) -> usize {
        self.variables.at(item * self.side + place) as usize
    }

    /// The coupling of `i` at `k` with `j` at `l`, plus or minus that with their places exchanged.
    fn entry(&self, objective: &Objective<'_>, sign: Energy, [i, j, k, l]: [usize; 4]) -> Energy {
        let coupling = |k, l| objective.coupling(self.variable(i, k), self.variable(j, l));
        if i == j || k == l { 0 } else { coupling(k, l) + sign * coupling(l, k) }
    }

    /// Each coupling that two items in different places can feel, once.
    fn couplings<'s>(&'s self, objective: &'s Objective<'_>) -> impl Iterator<Item = ([usize; 4], Energy)> + 's {
        self.variables.iter().flat_map(move |&variable| {
            let ([i, k], (neighbours, weights)) =
                (self.cells.at(variable).map(usize::from), objective.row(variable as usize));
            neighbours.iter().zip(weights).filter_map(move |(&neighbour, &weight)| {
                let [j, l] = self.cells.at(neighbour).map(usize::from);
                (i < j && k != l).then(|| ([i - 1, j - 1, k - 1, l - 1], weight))
            })
        })
    }

    /// The two parts, each with its pivot.
    #[inline(never)]
    fn parts(&self, objective: &Objective<'_>) -> [Part; 2] {
        let mut parts = [1, -1].map(|sign| Part { sign, pivot: 0, at: [0; 4] });
        for (at, weight) in self.couplings(objective) {
            let mirrored = self.entry(objective, 1, at) - weight;
            for part in &mut parts {
                let entry = weight + part.sign * mirrored;
                if entry.abs() > part.pivot.abs() {
                    *part = Part { pivot: entry, at, ..*part };
                }
            }
        }
        parts
    }

    /// Adds a part's factors to the tables, so that their product is a quarter of it. They are exact if they can be.
    #[inline(never)]
    fn add_factors(&self, objective: &Objective<'_>, part: &Part, [flows, distances]: [&mut [f64]; 2]) {
        let [i, j, k, l] = part.at;
        let pairs = || (0..self.side).flat_map(|a| (0..self.side).map(move |b| (a, b)));
        let flow = |(a, b)| self.entry(objective, part.sign, [a, b, k, l]);
        let distance = |(a, b)| self.entry(objective, part.sign, [i, j, a, b]);

        let divisors = [pairs().map(flow).fold(0, gcd) as f64, pairs().map(distance).fold(0, gcd) as f64];
        let pivot = part.pivot as f64;
        let exact = if divisors[0] >= divisors[1] { divisors[0] } else { pivot / divisors[1] };
        // Both parts' flows must be of one size, or adding them would round.
        let of_flows = libm::scalbn(exact, octave(pivot) - octave(exact));
        let of_distances = pivot / of_flows;
        for ((pair, to_flow), to_distance) in pairs().zip(flows).zip(distances) {
            *to_flow += flow(pair) as f64 / of_flows;
            *to_distance += distance(pair) as f64 / of_distances / 4.0;
        }
    }

    /// Whether every coupling is its product, and the products that are left come to nothing.
    #[inline(never)]
    fn is_product(&self, objective: &Objective<'_>, [flows, distances]: [&[f64]; 2], scratch: &mut [f64]) -> bool {
        let side = self.side;
        let product = |[i, j, k, l]: [usize; 4]| {
            flows.at(i * side + j) * distances.at(k * side + l) + flows.at(j * side + i) * distances.at(l * side + k)
        };
        let lightest = objective.lightest;
        for (i, k) in (0..side).flat_map(|i| (0..side).map(move |k| (i, k))) {
            let (neighbours, weights) = objective.row(self.variable(i, k));
            scratch.fill(0.0);
            for (&neighbour, &weight) in neighbours.iter().zip(weights) {
                if let [Some(j), Some(l)] = self.cells.at(neighbour).map(|index| usize::from(index).checked_sub(1)) {
                    scratch.put(j * side + l, weight as f64);
                }
            }
            let is_coupled = |&j: &usize| flows.at(i * side + j) != 0.0 || flows.at(j * side + i) != 0.0;
            let fits =
                |at: [usize; 4], weight: f64| (product(at) - weight).abs() <= TOLERANCE * (weight.abs() + lightest);
            let is_product = |j: usize| {
                let mut weights = scratch.part(j * side, (j + 1) * side).iter().enumerate().filter(|&(l, _)| l != k);
                let has_flow = is_coupled(&j);
                weights.all(|(l, &weight)| !has_flow && weight == 0.0 || fits([i, j, k, l], weight))
            };
            if !(i + 1..side).all(is_product) {
                return false;
            }
        }
        true
    }

    /// The matrices whose cost is the objective, apart from a constant, if there are such.
    #[inline(never)]
    pub fn factor(
        &self,
        objective: &Objective<'_>,
        bounds: &[[i32; 2]],
        workspace: &mut Workspace<'a>,
    ) -> Option<Matrices<'a>> {
        let side = self.side;
        let [flows, distances, costs] = [0; 3].map(|_| workspace.take::<f64>(side * side));
        for part in self.parts(objective).iter().filter(|part| part.pivot != 0) {
            self.add_factors(objective, part, [flows, distances]);
        }

        self.is_product(objective, [flows, distances], costs).then_some(())?;

        for (cost, &variable) in costs.iter_mut().zip(&*self.variables) {
            let (neighbours, weights) = objective.row(variable as usize);
            let fixed = neighbours.iter().zip(weights).map(|(&j, weight)| weight * Energy::from(bounds.at(j)[0]));
            *cost = (objective.linear.at(variable) + fixed.sum::<Energy>()) as f64;
        }
        Matrices::new(side, flows, distances).and_then(|matrices| matrices.with_costs(costs)).ok()
    }
}
