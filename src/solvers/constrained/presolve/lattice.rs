//! Solving a small system of equations in integers (Aardal, Hurkens and Lenstra, 2000).
//!
//! Its solutions are one point plus whole multiples of a few vectors. Those multiples become the variables, so that no
//! move can break an equation. The vectors start as the unit ones, and each equation takes one away: they are shortened
//! against each other while what they add to its sum counts for more and more, until only one adds anything.

use super::super::model::NO_BOUND;
use super::super::number::{greater, lesser};
use super::super::reduced::{Entry, Row, Traits};
use super::{MOST_IN_LATTICE, Presolve};
use crate::workspace::Cells;

/// An equation needs two variables with at least this range. Others are quick to search as they are.
const WIDE: f64 = 8.0;
/// A variable's changes are measured against its range, up to this one.
const WIDEST: f64 = 1024.0;
/// Up to here, every sum is exact.
const EXACT: f64 = (1u64 << 50) as f64;

/// The point and then the vectors. Each has a number for each variable, and last what it adds to the present equation.
struct Basis<'b> {
    /// Only the coefficients are used.
    cells: &'b mut [Entry],
    width: usize,
    /// How many vectors are left.
    count: usize,
}

impl Basis<'_> {
    fn at(&self, vector: usize, place: usize) -> f64 {
        self.cells.at(vector * self.width + place).coefficient
    }

    fn put(&mut self, vector: usize, place: usize, coefficient: f64) {
        self.cells.put(vector * self.width + place, Entry { coefficient, index: 0 });
    }

    fn residual(&self, vector: usize) -> f64 {
        self.at(vector, self.width - 1)
    }

    /// Takes multiples of the vectors off each other and off the point, for as long as that shortens any.
    #[inline(never)]
    fn shorten(&mut self, weight: &dyn Fn(usize) -> f64) {
        let count = self.count;
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for (target, by) in (0..=count).flat_map(|target| (1..=count).map(move |by| (target, by))) {
                let [mut along, mut length] = [0.0; 2];
                for place in 0..self.width {
                    let weighed = self.at(by, place) * weight(place) * weight(place);
                    along += weighed * self.at(target, place);
                    length += weighed * self.at(by, place);
                }
                // The margin keeps rounding from going to and fro.
                if target != by && along.abs() > 0.501 * length {
                    let times = libm::round(along / length);
                    (0..self.width).for_each(|at| self.put(target, at, self.at(target, at) - times * self.at(by, at)));
                    has_changed = true;
                }
            }
        }
    }

    /// Makes the point satisfy the present equation, and drops the vector that would break it. `None` if it cannot hold.
    fn impose(&mut self, scales: &dyn Fn(usize) -> f64) -> Option<()> {
        let last = self.width - 1;
        let mut emphasis = 1.0 / WIDEST;
        let breaking = |basis: &Self| (1..=basis.count).filter(|&vector| basis.residual(vector) != 0.0).count();
        // With that emphasis, a unit in the sum outweighs any length.
        while breaking(self) > 1 || self.residual(0) != 0.0 && emphasis < EXACT * EXACT {
            emphasis *= 4.0;
            self.shorten(&|place| if place == last { emphasis } else { scales(place) });
        }
        if let Some(vector) = (1..=self.count).find(|&vector| self.residual(vector) != 0.0) {
            (0..self.width).for_each(|place| self.put(vector, place, self.at(self.count, place)));
            self.count -= 1;
        }
        (self.residual(0) == 0.0).then_some(())
    }
}

type System = heapless::Vec<u32, MOST_IN_LATTICE>;

impl Presolve<'_> {
    fn range(&self, variable: u32) -> f64 {
        self.variables.at(variable).upper - self.variables.at(variable).lower
    }

    fn is_wide_equation(&self, row: &Row) -> bool {
        let entries = self.of(row);
        let is_plain = row.is_hard() && row.lower == row.upper && row.traits.has(Traits::WHOLE);
        is_plain
            && entries
                .iter()
                .all(|entry| self.range(entry.index) > 0.0 && !self.variables.at(entry.index).is_quadratic())
            && entries.iter().filter(|entry| self.range(entry.index) >= WIDE).count() >= 2
    }

    /// The variables of as many such equations as fit.
    #[inline(never)]
    fn system(&self) -> System {
        let mut system = System::new();
        for row in self.rows.part(0, self.row_count).iter().filter(|row| self.is_wide_equation(row)) {
            let before = system.len();
            let fits =
                self.of(row).iter().all(|entry| system.contains(&{ entry.index }) || system.push(entry.index).is_ok());
            if !fits || self.row_count + system.len() > self.rows.len() {
                system.truncate(before);
            }
        }
        system
    }

    /// Replaces the variables of a system, if there is one and there is room. `None` if it has no solution.
    #[inline(never)]
    pub(super) fn solve_system(&mut self) -> Option<()> {
        let system = self.system();
        let size = system.len();
        self.has_tried_lattice = size > 0;
        let cells = core::mem::take(&mut self.spare);
        let mut basis = Basis { cells, width: size + 1, count: size };
        let solved = if size > 0 { self.find_basis(&system, &mut basis) } else { Some(()) };
        let uses: usize = system.iter().map(|&variable| self.usage.at(variable).count as usize).sum();
        let has_room = self.entry_count + (size + uses.min(self.row_count)) * basis.count <= self.entries.len();
        if solved.is_some() && basis.count < size && has_room {
            self.change_variables(&system, &basis);
        }
        self.spare = basis.cells;
        solved
    }

    fn find_basis(&self, system: &System, basis: &mut Basis<'_>) -> Option<()> {
        let size = system.len();
        for (vector, place) in (0..=size).flat_map(|vector| (0..=size).map(move |place| (vector, place))) {
            basis.put(vector, place, f64::from(vector == place + 1));
        }
        // The point is measured from the start, so that it stays near there.
        let scales = |place: usize| 1.0 / lesser(self.range(system.at(place)), WIDEST);
        let largest = system.iter().map(|&variable| self.usage.at(variable).largest.into()).fold(0.0, greater);
        let is_within = |row: &&Row| self.of(row).iter().all(|entry| system.contains(&{ entry.index }));
        for row in self.rows.part(0, self.row_count).iter().filter(|row| self.is_wide_equation(row)).filter(is_within) {
            let place = |entry: &Entry| system.iter().position(|&variable| variable == entry.index).unwrap_or(0);
            let mut reach = row.upper.abs();
            for vector in 0..=basis.count {
                let mut sum = if vector == 0 { -row.upper } else { 0.0 };
                for entry in self.of(row) {
                    let start = if vector == 0 { self.start_of(entry.index) } else { 0.0 };
                    let term = entry.coefficient * (start + basis.at(vector, place(entry)));
                    sum += term;
                    reach += term.abs();
                }
                basis.put(vector, size, sum);
            }
            let steepest = (1..=basis.count).map(|vector| basis.residual(vector).abs()).fold(0.0, greater);
            let longest = (1..=basis.count).flat_map(|vector| (0..size).map(move |place| (vector, place)));
            let longest = longest.map(|(vector, place)| basis.at(vector, place).abs()).fold(1.0, greater);
            if reach > EXACT || steepest * longest * largest > EXACT {
                break;
            }
            basis.impose(&scales)?;
        }
        Some(())
    }

    fn start_of(&self, variable: u32) -> f64 {
        self.variables.at(variable).clamp(self.values.at(variable))
    }

    /// Gives each variable a row that defines it, and its index to the multiple of a vector, or to nothing.
    fn change_variables(&mut self, system: &System, basis: &Basis<'_>) {
        for (place, &variable) in system.iter().enumerate() {
            let first = self.entry_count as u32;
            for (&index, vector) in system.iter().zip(1..=basis.count) {
                self.entries.put(self.entry_count, Entry { coefficient: basis.at(vector, place), index });
                self.entry_count += 1;
            }
            let origin = -(self.start_of(variable) + basis.at(0, place));
            let row = Row { first, end: self.entry_count as u32, origin, divisor: 1.0, ..Row::default() };
            self.row_count += 1;
            self.define(self.row_count - 1, row, variable as usize);
        }

        let mut costs = [0.0; MOST_IN_LATTICE];
        for (place, &index) in system.iter().enumerate() {
            let own = self.variables.at(index).cost;
            (0..basis.count).for_each(|at| costs.update(at, |cost| cost + own * basis.at(at + 1, place)));
        }
        for (place, &index) in system.iter().enumerate() {
            let reach = if place < basis.count { NO_BOUND } else { 0.0 };
            self.values.put(index, 0.0);
            self.change(index as usize, |variable| {
                [variable.lower, variable.upper] = [-reach, reach];
                variable.cost = costs.at(place);
                variable.traits.set(Traits::AUXILIARY, true);
            });
        }
    }
}
