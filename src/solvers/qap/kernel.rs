//! The loops of a search, over rows of whole vectors. They are compiled for each instruction set.
//!
//! Twice the cost is a sum over pairs of items, of two products: one of the tables' symmetric parts, `A + Aᵀ`, and one of
//! their skew parts, `A - Aᵀ`. With `F` a part of the flows and `D` the same part of the distances between *items*,
//! swapping `r` and `j` changes its product by
//!
//! ```text
//! Σₖ (F[k][r] - F[k][j]) (D[k][j] - D[k][r])      plus 2 F[r][j] D[r][j] in the symmetric part.
//! ```
//!
//! A swap of `r` and `s` changes two terms of that sum for every other pair (Taillard, 1991).

use crate::Energy;
use crate::workspace::{Cells, Plain};
use core::hint::select_unpredictable;

/// Firmware has no vector unit. The number of lanes changes no result.
pub(super) const LANES: usize = if cfg!(any(target_os = "none", feature = "lean")) { 1 } else { 8 };

/// An integer of 32 or 64 bits. Sums wrap, since only the finished ones are known to fit.
pub(super) trait Lane: Plain + Default + Ord + Into<Energy> {
    const MAX: Self;
    fn wrap(value: Energy) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
}

macro_rules! lane {
    ($($integer:ty)*) => {$(
        impl Lane for $integer {
            const MAX: Self = Self::MAX;

            #[inline(always)]
            fn wrap(value: Energy) -> Self {
                value as Self
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    )*};
}
lane!(i32 i64);

pub(super) type Vector<L> = [L; LANES];

/// A square table in strips: the first [`LANES`] columns of every row, then the next, and so on.
pub(super) struct Square<'a, L> {
    pub vectors: &'a mut [Vector<L>],
    pub side: usize,
}

impl<L: Lane> Square<'_, L> {
    #[inline(always)]
    fn index(&self, i: usize, j: usize) -> usize {
        (j / LANES * self.side + i) * LANES + j % LANES
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> L {
        self.vectors.as_flattened().at(self.index(i, j))
    }

    #[inline(always)]
    pub fn put(&mut self, i: usize, j: usize, value: L) {
        let index = self.index(i, j);
        self.vectors.as_flattened_mut().put(index, value);
    }

    #[inline(always)]
    fn strip(&self, strip: usize) -> &[Vector<L>] {
        self.vectors.part(strip * self.side, (strip + 1) * self.side)
    }

    #[inline(always)]
    fn strip_mut(&mut self, strip: usize) -> &mut [Vector<L>] {
        self.vectors.part_mut(strip * self.side, (strip + 1) * self.side)
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> impl Iterator<Item = Vector<L>> {
        (0..self.side.div_ceil(LANES)).map(move |strip| self.vectors.at(strip * self.side + i))
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> impl Iterator<Item = L> {
        self.strip(j / LANES).iter().map(move |vector| vector.at(j % LANES))
    }

    /// Makes `values` both row `i` and column `i`.
    #[inline(always)]
    pub fn put_cross(&mut self, i: usize, values: &[Vector<L>]) {
        for (strip, &vector) in values.iter().enumerate() {
            self.vectors.put(strip * self.side + i, vector);
        }
        let column = self.strip_mut(i / LANES).iter_mut().zip(values.as_flattened());
        column.for_each(|(vector, &value)| in_order(|| vector.put(i % LANES, value)));
    }

    #[inline(always)]
    pub fn exchange_columns(&mut self, [r, s]: [usize; 2]) {
        let (first, second) = (self.index(0, r), self.index(0, s));
        for row in 0..self.side {
            in_order(|| self.vectors.as_flattened_mut().exchange(first + row * LANES, second + row * LANES));
        }
    }

    /// Exchanges two rows, and the same two columns.
    #[inline(always)]
    pub fn exchange(&mut self, [r, s]: [usize; 2]) {
        (0..self.side.div_ceil(LANES)).for_each(|strip| self.strip_mut(strip).exchange(r, s));
        self.exchange_columns([r, s]);
    }
}

/// The body of a loop down a strip. Left alone, the compiler would make its vectors across rows, which is far slower.
#[inline(always)]
pub(super) fn in_order(body: impl FnOnce()) {
    body();
    core::hint::black_box(());
}

#[inline(always)]
pub(super) fn lanes<L: Lane>(lane: impl Fn(usize) -> L) -> Vector<L> {
    let mut vector = [L::default(); LANES];
    for j in 0..LANES {
        vector.put(j, lane(j));
    }
    vector
}

/// Adds to `sums` the change in one product for a swap of `r` with each item.
#[inline(always)]
pub(super) fn price<L: Lane>([flows, distances]: [&Square<'_, L>; 2], r: usize, sums: &mut [Vector<L>]) {
    for (strip, sums) in sums.iter_mut().enumerate() {
        let mut total = *sums;
        let of_r = flows.column(r).zip(distances.column(r));
        for ((flow, distance), (&flows, &distances)) in of_r.zip(flows.strip(strip).iter().zip(distances.strip(strip)))
        {
            in_order(|| {
                total = lanes(|j| total.at(j).plus(flow.minus(flows.at(j)).times(distances.at(j).minus(distance))))
            });
        }
        *sums = total;
    }
}

/// Adds `(a[i] - a[j]) (b[j] - b[i])` to the change for each pair. A strip is kept only down to the diagonal.
#[inline(always)]
pub(super) fn update<L: Lane>(changes: &mut Square<'_, L>, a: &[Vector<L>], b: &[Vector<L>]) {
    for (strip, (&a_j, &b_j)) in a.iter().zip(b).enumerate() {
        let rows = a.as_flattened().part(0, (strip + 1) * LANES).iter().zip(b.as_flattened());
        for (cells, (&a_i, &b_i)) in changes.strip_mut(strip).iter_mut().zip(rows) {
            in_order(|| *cells = lanes(|j| cells.at(j).plus(a_i.minus(a_j.at(j)).times(b_j.at(j).minus(b_i)))));
        }
    }
}

/// The pair with the least change, among those whose ban is over by `now` or whose change is below `record`.
#[inline(always)]
pub(super) fn least<L: Lane>([changes, bans]: [&Square<'_, L>; 2], now: L, record: L) -> Option<[usize; 2]> {
    let allowed = |change: L, ban: L| select_unpredictable((ban <= now) | (change < record), change, L::MAX);
    let (mut lowest, mut column) = (L::MAX, None);
    for strip in 0..changes.side.div_ceil(LANES) {
        let (mut lows, columns) = ([L::MAX; LANES], lanes(|j| L::wrap((strip * LANES + j) as Energy)));
        let rows = changes.strip(strip).iter().zip(bans.strip(strip)).take((strip + 1) * LANES);
        for (i, (&changes, &bans)) in rows.enumerate() {
            let above_diagonal = |j| select_unpredictable(L::wrap(i as Energy) < columns.at(j), changes.at(j), L::MAX);
            in_order(|| lows = lanes(|j| lows.at(j).min(allowed(above_diagonal(j), bans.at(j)))));
        }
        for (j, low) in (strip * LANES..changes.side).zip(lows) {
            column = select_unpredictable(low < lowest, Some(j), column);
            lowest = lowest.min(low);
        }
    }
    let column = column?;
    let row =
        changes.column(column).zip(bans.column(column)).position(|(change, ban)| allowed(change, ban) == lowest)?;
    Some([row, column])
}
