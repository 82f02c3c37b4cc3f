//! The dual simplex method on a dense tableau, for a small linear programme whose variables all have bounds.
//!
//! Each row's sum is a variable too. A *basic* variable is a row of the tableau, which gives it in terms of the
//! others. Those rest on the bound that their reduced cost prefers, so the objective is a lower bound at every step.

use super::super::number::{greater, lesser};
use super::room::Room;
use crate::LEAN;
use crate::workspace::{Cells, Plain, Workspace, words};

/// How far a variable may lie outside its bounds.
pub(super) const FEASIBLE: f64 = 1e-9;
/// A smaller entry is no pivot, since it may be rounding alone.
const LEAST_PIVOT: f64 = 1e-8;
/// And a smaller one than this is taken for zero, which keeps the tableau sparse.
const ZERO: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Unknown {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
}

#[allow(unsafe_code)]
// SAFETY: three doubles.
unsafe impl Plain for Unknown {}

/// An unknown that is not basic.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub unknown: usize,
    pub value: f64,
    /// The size of its reduced cost.
    pub cost: f64,
}

pub(super) enum Progress {
    /// It is in the middle of a pivot.
    Busy,
    Pivoted,
    Optimal,
    Infeasible,
}

/// A pivot that is under way.
#[derive(Clone, Copy)]
struct Pivot {
    /// The row that leaves, and the bound that it must go to.
    row: usize,
    bound: f64,
    /// How far it had to go, and how much of that is left.
    gap: f64,
    left: f64,
    /// How many columns may yet enter.
    candidates: usize,
    /// The one that does, once that is known.
    entering: Option<usize>,
}

#[derive(Default)]
pub(super) struct Simplex<'a> {
    pub width: usize,
    pub height: usize,
    /// Row by row.
    pub cells: &'a mut [f64],
    /// First those that start as columns, and then the rows' sums.
    pub unknowns: &'a mut [Unknown],
    /// The unknown of each row, and of each column.
    pub basic: &'a mut [u32],
    nonbasic: &'a mut [u32],
    /// The reduced cost of each column.
    pub costs: &'a mut [f64],
    /// For each row, an estimate of its squared length (Harris's Devex).
    lengths: &'a mut [f64],
    /// Columns: the candidates to enter, and then those where the pivot row is not zero.
    list: &'a mut [u32],
    pivot: Option<Pivot>,
    pub objective: f64,
    /// A reduced cost of this size counts as none.
    pub cost_tolerance: f64,
    pub work: u64,
}

impl<'a> Simplex<'a> {
    pub const fn words(Room { columns, rows, cells }: Room) -> usize {
        let by_column = 2 * words::<u32>(columns) + words::<f64>(columns);
        words::<f64>(cells) + words::<Unknown>(columns + rows) + by_column + words::<u32>(rows) + words::<f64>(rows)
    }

    pub fn allot(&mut self, Room { columns, rows, cells }: Room, workspace: &mut Workspace<'a>) {
        self.cells = workspace.take(cells);
        self.unknowns = workspace.take(columns + rows);
        self.basic = workspace.take(rows);
        self.nonbasic = workspace.take(columns);
        self.costs = workspace.take(columns);
        self.lengths = workspace.take(rows);
        self.list = workspace.take(columns);
    }

    fn column(&self, column: usize) -> Column {
        let unknown = self.nonbasic.at(column) as usize;
        Column { unknown, value: self.unknowns.at(unknown).value, cost: self.costs.at(column).abs() }
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        (0..self.width).map(|column| self.column(column))
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        self.cells.part(row * self.width, (row + 1) * self.width)
    }

    /// Makes the sums basic, once the cells, the bounds and the costs are written. The columns' values must be zero.
    pub fn start(&mut self) {
        self.objective = 0.0;
        for row in 0..self.height {
            self.basic.put(row, (self.width + row) as u32);
            self.lengths.put(row, 1.0);
            self.unknowns.update(self.width + row, |unknown| Unknown { value: 0.0, ..unknown });
        }
        for column in 0..self.width {
            self.nonbasic.put(column, column as u32);
            self.move_to(column, preferred(&self.unknowns.at(column), self.costs.at(column)));
        }
        self.work += (self.width * self.height / 8) as u64;
    }

    pub fn set_bounds(&mut self, index: usize, [lower, upper]: [f64; 2]) {
        let unknown = Unknown { lower, upper, ..self.unknowns.at(index) };
        self.unknowns.put(index, unknown);
        if let Some(column) = self.nonbasic.part(0, self.width).iter().position(|&other| other as usize == index) {
            self.move_to(column, preferred(&unknown, self.costs.at(column)));
        }
    }

    /// Gives the unknown of a column this `value`, and lets the basic ones follow.
    fn move_to(&mut self, column: usize, value: f64) {
        let index = self.nonbasic.at(column);
        let step = value - self.unknowns.at(index).value;
        if step == 0.0 {
            return;
        }
        self.unknowns.update(index, |unknown| Unknown { value, ..unknown });
        self.objective += self.costs.at(column) * step;
        for row in 0..self.height {
            let cell = self.cells.at(row * self.width + column);
            if cell != 0.0 {
                self.unknowns.update(self.basic.at(row), |basic| Unknown { value: basic.value + cell * step, ..basic });
            }
        }
        self.work += self.height as u64 / 2;
    }

    /// The least that the objective rises for each unit by which a row falls, and by which it rises (Driebeek's penalties).
    pub fn rates(&mut self, row: usize) -> [f64; 2] {
        let mut rates = [f64::INFINITY; 2];
        for ((&cell, cost), &index) in self.row(row).iter().zip(&*self.costs).zip(&*self.nonbasic) {
            if cell.abs() > LEAST_PIVOT {
                let unknown = self.unknowns.at(index);
                let rate = (cost / cell).abs();
                if unknown.value < unknown.upper {
                    rates.update(usize::from(cell > 0.0), |least| lesser(least, rate));
                }
                if unknown.value > unknown.lower {
                    rates.update(usize::from(cell < 0.0), |least| lesser(least, rate));
                }
            }
        }
        self.work += self.width as u64 / 2;
        rates
    }

    /// Fixes the columns that `is_dropped` picks, and closes the gaps.
    pub fn drop_columns(&mut self, is_dropped: impl Fn(Column) -> bool) {
        let mut kept = 0;
        for column in 0..self.width {
            let index = self.nonbasic.at(column);
            let unknown = self.unknowns.at(index);
            if unknown.lower < unknown.upper && !is_dropped(self.column(column)) {
                self.nonbasic.put(kept, index);
                self.costs.put(kept, self.costs.at(column));
                self.list.put(kept, column as u32);
                kept += 1;
            }
        }
        for row in 0..self.height {
            for (place, &column) in self.list.part(0, kept).iter().enumerate() {
                self.cells.put(row * kept + place, self.cells.at(row * self.width + column as usize));
            }
        }
        self.work += (self.height * kept) as u64 / 2;
        self.width = kept;
    }

    /// One pivot, if any is needed and possible; on firmware, one stage of it. None is begun once the objective is above `cutoff`.
    #[inline(never)]
    pub fn step(&mut self, cutoff: f64) -> Progress {
        let mut pivot = match self.pivot.take_if(|_| LEAN) {
            Some(pivot) => pivot,
            None if self.objective > cutoff => return Progress::Infeasible,
            None => {
                self.work += (16 + self.height + self.width) as u64;
                let Some((row, bound)) = self.leaving() else { return Progress::Optimal };
                let Some(pivot) = self.list_candidates(row, bound) else { return Progress::Infeasible };
                if LEAN {
                    return self.pause(pivot);
                }
                pivot
            }
        };
        loop {
            if let Some(column) = pivot.entering {
                self.exchange(pivot.row, pivot.bound, column);
                return Progress::Pivoted;
            }
            pivot = self.try_cheapest(pivot);
            if LEAN {
                return self.pause(pivot);
            }
        }
    }

    fn pause(&mut self, pivot: Pivot) -> Progress {
        self.pivot = Some(pivot);
        Progress::Busy
    }

    /// Takes a row to its `bound`, and makes the unknown of `column` basic in its place.
    fn exchange(&mut self, row: usize, bound: f64, column: usize) {
        let leaving = self.basic.at(row);
        let entering = self.nonbasic.at(column);
        let step = (bound - self.unknowns.at(leaving).value) / self.row(row).at(column);
        self.move_to(column, self.unknowns.at(entering).value + step);
        self.unknowns.update(leaving, |unknown| Unknown { value: bound, ..unknown });
        self.basic.put(row, entering);
        self.nonbasic.put(column, leaving);
        self.eliminate(row, column);
    }

    /// The row that lies furthest outside its bounds, and the bound that it must go to.
    fn leaving(&self) -> Option<(usize, f64)> {
        let mut most = 0.0;
        let mut found = None;
        for (row, (&index, length)) in self.basic.part(0, self.height).iter().zip(&*self.lengths).enumerate() {
            let Unknown { lower, upper, value } = self.unknowns.at(index);
            let excess = greater(lower - value, value - upper);
            if excess > FEASIBLE && excess * excess > most * length {
                most = excess * excess / length;
                found = Some((row, if value < lower { lower } else { upper }));
            }
        }
        found
    }

    /// The bound of a column that takes a row the way of its `gap`, and how far it takes it.
    #[inline(always)]
    fn far_end(&self, row: usize, gap: f64, column: usize) -> (f64, f64) {
        let unknown = self.unknowns.at(self.nonbasic.at(column));
        let cell = self.cells.at(row * self.width + column);
        let end = if cell * gap > 0.0 { unknown.upper } else { unknown.lower };
        (end, ((end - unknown.value) * cell).abs())
    }

    /// Lists the columns that can take a row towards its `bound`, if together they can take it there.
    fn list_candidates(&mut self, row: usize, bound: f64) -> Option<Pivot> {
        let gap = bound - self.unknowns.at(self.basic.at(row)).value;
        let mut candidates = 0;
        let mut reach = 0.0;
        for column in 0..self.width {
            if self.cells.at(row * self.width + column).abs() > LEAST_PIVOT {
                let (_, own) = self.far_end(row, gap, column);
                self.list.put(candidates, column as u32);
                candidates += usize::from(own > 0.0);
                reach += own;
            }
        }
        let can_reach = reach + FEASIBLE >= gap.abs() && candidates > 0;
        can_reach.then_some(Pivot { row, bound, gap, left: gap.abs(), candidates, entering: None })
    }

    /// The ratio test. The cheapest candidate enters, unless it falls short: then it goes to its other bound.
    fn try_cheapest(&mut self, mut pivot: Pivot) -> Pivot {
        // Of columns that nearly tie, this prefers the larger pivot.
        let mut least = f64::INFINITY;
        let mut place = 0;
        for (at, &column) in self.list.part(0, pivot.candidates).iter().enumerate() {
            let cost = self.costs.at(column).abs() + self.cost_tolerance;
            let size = self.cells.at(pivot.row * self.width + column as usize).abs();
            if cost < least * size {
                least = cost / size;
                place = at;
            }
        }
        self.work += pivot.candidates as u64;
        let column = self.list.at(place) as usize;
        let (end, own) = self.far_end(pivot.row, pivot.gap, column);
        pivot.candidates -= 1;
        pivot.left -= own;
        if pivot.left <= FEASIBLE || pivot.candidates == 0 {
            pivot.entering = Some(column);
        } else {
            self.list.exchange(place, pivot.candidates);
            self.move_to(column, end);
        }
        pivot
    }

    /// Solves `row` for the unknown of `column`, and puts that into the other rows and the objective.
    fn eliminate(&mut self, row: usize, column: usize) {
        let width = self.width;
        let Some((above, rest)) = self.cells.part_mut(0, self.height * width).split_at_mut_checked(row * width) else {
            return;
        };
        let Some((solved, below)) = rest.split_at_mut_checked(width).filter(|_| width > 0) else { return };
        let inverse = 1.0 / solved.at(column);
        solved.put(column, -1.0);
        let mut count = 0;
        for (cell, index) in solved.iter_mut().zip(0..) {
            *cell = if cell.abs() > ZERO { -*cell * inverse } else { 0.0 };
            self.list.put(count, index);
            count += usize::from(*cell != 0.0);
        }
        let filled = self.list.part(0, count);
        let is_sparse = 3 * count < width;
        let substitute = |cells: &mut [f64], factor: f64| {
            cells.put(column, 0.0);
            if is_sparse {
                filled.iter().for_each(|&at| cells.update(at, |cell| cell + factor * solved.at(at)));
            } else {
                cells.iter_mut().zip(&*solved).for_each(|(cell, own)| *cell += factor * own);
            }
        };

        let length = self.lengths.at(row) * inverse * inverse;
        self.lengths.put(row, greater(lesser(length, 1e12), 1.0));
        let others = above.chunks_exact_mut(width).zip(0..).chain(below.chunks_exact_mut(width).zip(row + 1..));
        for (cells, other) in others {
            let factor = cells.at(column);
            if factor.abs() > ZERO {
                substitute(cells, factor);
                self.lengths.update(other, |own| greater(own, lesser(factor * factor * length, 1e12)));
                self.work += 2 + count.min(width / 3) as u64 / 2;
            }
        }
        let factor = self.costs.at(column);
        substitute(self.costs.part_mut(0, width), factor);
    }
}

/// Where an unknown of this reduced cost rests.
fn preferred(unknown: &Unknown, cost: f64) -> f64 {
    if cost > 0.0 {
        unknown.lower
    } else if cost < 0.0 {
        unknown.upper
    } else {
        greater(unknown.lower, lesser(unknown.value, unknown.upper))
    }
}
