//! Recognising a quadratic assignment: a model whose free variables form a square with one raised in each row and
//! column, and whose couplings are flows times distances. Tours stated by position are of that kind too.

use super::products::Products;
use super::reduced::{Entry, Reduced, Row};
use super::rounding::gcd;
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
    sign: f64,
    /// Its largest entry, and the two items and two places that have it.
    pivot: f64,
    at: [usize; 4],
}

/// If a row only counts its raised variables, which are all 0 or 1, the fewest and the most that it allows.
fn counted(model: &Reduced<'_>, row: &Row) -> Option<[f64; 2]> {
    let sign = model.of(row).first()?.coefficient;
    let is_counted = |entry: &Entry| {
        let variable = model.variables.at(entry.index);
        entry.coefficient == sign && variable.is_binary() && variable.lower == 0.0
    };
    let [fewest, most] = if sign > 0.0 { [row.lower, row.upper] } else { [-row.upper, -row.lower] };
    let counts = [libm::ceil(fewest - row.tolerance), libm::floor(most + row.tolerance)];
    (sign.abs() == 1.0 && model.of(row).iter().all(is_counted)).then_some(counts)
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
    pub fn find(model: &Reduced<'_>, binds: fn(&Row) -> bool, workspace: &mut Workspace<'a>) -> Option<Self> {
        let free = model.variables.iter().filter(|variable| !variable.is_fixed()).count();
        let side = free.isqrt();
        let live = || model.rows.iter().filter(|row| row.binds());
        if side < 4 || side * side != free || live().count() != 2 * side {
            return None;
        }

        let square = Self { side, variables: workspace.take(free), cells: workspace.take(model.variables.len()) };
        // For items and for places: how many there are, and whether all allow at most one, and at least one.
        let (mut counts, mut at_most, mut at_least) = ([0u16; 2], [true; 2], [true; 2]);
        for row in live() {
            let [fewest, most] = counted(model, row).filter(|_| binds(row) && model.of(row).len() == side)?;
            let is_new = |&axis: &usize| model.of(row).iter().all(|entry| square.cells.at(entry.index).at(axis) == 0);
            let axis = (0..2).find(is_new).filter(|_| fewest <= 1.0 && most >= 1.0)?;
            counts.update(axis, |count| count + 1);
            at_most.update(axis, |all| all && most == 1.0);
            at_least.update(axis, |all| all && fewest == 1.0);
            for entry in model.of(row) {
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
    fn entry(&self, products: &Products<'_>, sign: f64, [i, j, k, l]: [usize; 4]) -> f64 {
        let coupling = |k, l| products.coupling(self.variable(i, k), self.variable(j, l));
        if i == j || k == l { 0.0 } else { coupling(k, l) + sign * coupling(l, k) }
    }

    /// Each coupling that two items in different places can feel, once.
    fn couplings<'s>(&'s self, products: &'s Products<'_>) -> impl Iterator<Item = ([usize; 4], f64)> + 's {
        self.variables.iter().flat_map(move |&variable| {
            let ([i, k], (neighbours, weights)) =
                (self.cells.at(variable).map(usize::from), products.row(variable as usize));
            neighbours.iter().zip(weights).filter_map(move |(&neighbour, &weight)| {
                let [j, l] = self.cells.at(neighbour).map(usize::from);
                (i < j && k != l).then(|| ([i - 1, j - 1, k - 1, l - 1], weight))
            })
        })
    }

    /// The two parts, each with its pivot.
    #[inline(never)]
    fn parts(&self, products: &Products<'_>) -> [Part; 2] {
        let mut parts = [1.0, -1.0].map(|sign| Part { sign, pivot: 0.0, at: [0; 4] });
        for (at, weight) in self.couplings(products) {
            let mirrored = self.entry(products, 1.0, at) - weight;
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
    fn add_factors(&self, products: &Products<'_>, part: &Part, [flows, distances]: [&mut [f64]; 2]) {
        let [i, j, k, l] = part.at;
        let pairs = || (0..self.side).flat_map(|a| (0..self.side).map(move |b| (a, b)));
        let flow = |(a, b)| self.entry(products, part.sign, [a, b, k, l]);
        let distance = |(a, b)| self.entry(products, part.sign, [i, j, a, b]);

        let divisors = [pairs().map(flow).fold(0.0, gcd), pairs().map(distance).fold(0.0, gcd)];
        let pivot = part.pivot;
        let exact = if divisors[0] >= divisors[1] { divisors[0] } else { pivot / divisors[1] };
        // Both parts' flows must be of one size, or adding them would round.
        let of_flows = libm::scalbn(exact, octave(pivot) - octave(exact));
        let of_distances = pivot / of_flows;
        for ((pair, to_flow), to_distance) in pairs().zip(flows).zip(distances) {
            *to_flow += flow(pair) / of_flows;
            *to_distance += distance(pair) / of_distances / 4.0;
        }
    }

    /// Whether every coupling is its product, and the products that are left come to nothing.
    #[inline(never)]
    fn is_product(&self, products: &Products<'_>, [flows, distances]: [&[f64]; 2], scratch: &mut [f64]) -> bool {
        let side = self.side;
        let product = |[i, j, k, l]: [usize; 4]| {
            flows.at(i * side + j) * distances.at(k * side + l) + flows.at(j * side + i) * distances.at(l * side + k)
        };
        let lightest = products.lightest;
        for (i, k) in (0..side).flat_map(|i| (0..side).map(move |k| (i, k))) {
            let (neighbours, weights) = products.row(self.variable(i, k));
            scratch.fill(0.0);
            for (&neighbour, &weight) in neighbours.iter().zip(weights) {
                if let [Some(j), Some(l)] = self.cells.at(neighbour).map(|index| usize::from(index).checked_sub(1)) {
                    scratch.put(j * side + l, weight);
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
        products: &Products<'_>,
        model: &Reduced<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Option<Matrices<'a>> {
        let side = self.side;
        let [flows, distances, costs] = [0; 3].map(|_| workspace.take::<f64>(side * side));
        for part in self.parts(products).iter().filter(|part| part.pivot != 0.0) {
            self.add_factors(products, part, [flows, distances]);
        }

        self.is_product(products, [flows, distances], costs).then_some(())?;

        for (cost, &variable) in costs.iter_mut().zip(&*self.variables) {
            let (neighbours, weights) = products.row(variable as usize);
            let fixed = neighbours.iter().zip(weights).map(|(&j, weight)| weight * model.variables.at(j).lower);
            *cost = model.variables.at(variable).cost + products.squares.at(variable) + fixed.sum::<f64>();
        }
        Matrices::new(side, flows, distances).and_then(|matrices| matrices.with_costs(costs)).ok()
    }
}
