//! An assignment, with the change in cost that each swap would make, and which swaps are tabu.
#![allow(unsafe_code)]

use super::kernel::{self, LANES, Lane, Square, Vector, in_order, lanes};
use super::matrices::Matrices;
use super::scaling::Scaling;
use crate::Energy;
use crate::cpu::{Isa, Kernel};
use crate::octaves::scaled;
use crate::workspace::{Cells, Workspace, recast, words};

/// The square tables of a [`View`].
const SQUARES: usize = 8;

/// Energies here are twice the scaled cost.
pub(super) struct Tables<'a> {
    /// The place of each item.
    pub places: &'a mut [u32],
    pub energy: Energy,
    cells: &'a mut [i64],
    /// 1 if either matrix is symmetric, and else 2.
    parts: usize,
    has_own_costs: bool,
    is_narrow: bool,
    isa: Isa,
}

/// What the kernels are asked to do.
#[derive(Clone, Copy)]
pub(super) enum Job<'j> {
    /// Read one row of the matrices, with each item at the place of its own number.
    Load(usize, &'j Matrices<'j>, &'j Scaling),
    /// Go to these places, and lift every ban. Each item must then be priced.
    Jump(&'j [u32]),
    /// Work out the swaps of one item.
    Price(usize),
    /// Make the best swap that is allowed at the time `now`, or that gets below the `record` energy. Its items may not
    /// return until the times in `bans`.
    Step { now: u32, record: Energy, bans: [u32; 2] },
}

impl<'a> Tables<'a> {
    const fn cells(items: usize) -> usize {
        items.saturating_mul(SQUARES).saturating_add(2).saturating_mul(items.div_ceil(LANES).saturating_mul(LANES))
    }

    pub const fn words(items: usize) -> usize {
        words::<u32>(items) + words::<i64>(Self::cells(items))
    }

    /// They are empty until [`Job::Load`].
    #[inline(always)]
    pub fn new(items: usize, scaling: &Scaling, workspace: &mut Workspace<'a>) -> Self {
        Self {
            places: workspace.take(items),
            energy: 0,
            cells: workspace.take(Self::cells(items)),
            parts: 1 + usize::from(scaling.are_both_skew),
            has_own_costs: scaling.has_own_costs,
            is_narrow: scaling.is_narrow,
            isa: Isa::best(),
        }
    }

    #[inline(never)]
    pub fn run(&mut self, job: Job<'_>) {
        self.isa.run(Call { tables: self, job });
    }
}

struct Call<'c, 'a> {
    tables: &'c mut Tables<'a>,
    job: Job<'c>,
}

impl Kernel for Call<'_, '_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run(self, _isa: Isa) {
        if self.tables.is_narrow {
            View::<i32>::of(self.tables).run(self.job);
        } else {
            View::<i64>::of(self.tables).run(self.job);
        }
    }
}

/// The tables in lanes of one width. Rows and columns are items; a column stands for its item's present place.
struct View<'v, L> {
    items: usize,
    places: &'v mut [u32],
    energy: &'v mut Energy,
    /// The flows and the distances: their symmetric parts, and their skew ones.
    products: [[Square<'v, L>; 2]; 2],
    parts: usize,
    has_own_costs: bool,
    own_costs: Square<'v, L>,
    changes: Square<'v, L>,
    /// Until when an item may not take another's place.
    item_bans: Square<'v, L>,
    /// A swap is tabu while that holds for both its items.
    swap_bans: Square<'v, L>,
    scratch: [&'v mut [Vector<L>]; 2],
}

impl<'v, L: Lane> View<'v, L> {
    #[inline(always)]
    fn of(tables: &'v mut Tables<'_>) -> Self {
        let items = tables.places.len();
        let strips = items.div_ceil(LANES);
        let mut rest = recast::<i64, Vector<L>>(tables.cells);
        let mut take = |side: usize| Square { vectors: rest.split_off_mut(..side * strips).unwrap_or_default(), side };
        Self {
            items,
            places: tables.places,
            energy: &mut tables.energy,
            products: [[take(items), take(items)], [take(items), take(items)]],
            parts: tables.parts,
            has_own_costs: tables.has_own_costs,
            own_costs: take(items),
            changes: take(items),
            item_bans: take(items),
            swap_bans: take(items),
            scratch: [take(1).vectors, take(1).vectors],
        }
    }

    #[inline(always)]
    fn run(mut self, job: Job<'_>) {
        match job {
            Job::Load(row, matrices, scaling) => self.load(row, matrices, scaling),
            Job::Jump(places) => self.jump(places),
            Job::Price(item) => self.price(item),
            Job::Step { now, record, bans } => self.step(now, record, bans),
        }
    }

    #[inline(never)]
    fn load(&mut self, i: usize, matrices: &Matrices<'_>, scaling: &Scaling) {
        let [symmetric, skew] = &mut self.products;
        self.places.put(i, i as u32);
        for j in 0..self.items {
            self.own_costs.put(i, j, L::wrap(2 * scaled(matrices.own_cost(i, j), scaling.scale())));
            let flows = [matrices.flow(i, j), matrices.flow(j, i)].map(|flow| scaled(flow, scaling.flows));
            let distances = [matrices.distance(i, j), matrices.distance(j, i)].map(|d| scaled(d, scaling.distances));
            let tables = symmetric.iter_mut().zip(skew.iter_mut()).zip([flows, distances]);
            for ((symmetric, skew), [there, back]) in tables.filter(|_| scaling.has_pairs) {
                symmetric.put(i, j, L::wrap(there + back));
                skew.put(i, j, L::wrap(there - back));
            }
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn exchange(&mut self, pair: [usize; 2]) {
        self.places.exchange(pair[0], pair[1]);
        for [_, distances] in self.products.iter_mut().take(self.parts) {
            distances.exchange(pair);
        }
        if self.has_own_costs {
            self.own_costs.exchange_columns(pair);
        }
    }

    #[inline(never)]
    fn jump(&mut self, places: &[u32]) {
        for (item, place) in places.iter().enumerate() {
            if let Some(holder) = self.places.iter().position(|held| held == place).filter(|&holder| holder != item) {
                self.exchange([item, holder]);
            }
        }

        self.item_bans.vectors.fill(Vector::default());
        self.swap_bans.vectors.fill(Vector::default());
        *self.energy = 0;
        for i in 0..self.items {
            *self.energy += self.own_costs.at(i, i).into();
            for [flows, distances] in self.products.iter().take(self.parts) {
                let pairs = flows.column(i).zip(distances.column(i)).take(i);
                *self.energy += pairs.map(|(flow, distance)| flow.into() * distance.into()).sum::<Energy>();
            }
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn price(&mut self, r: usize) {
        let ([sums, _], [flows, distances]) = (&mut self.scratch, &self.products[0]);
        for (sums, (flows, distances)) in sums.iter_mut().zip(flows.row(r).zip(distances.row(r))) {
            in_order(|| *sums = lanes(|j| flows.at(j).plus(flows.at(j)).times(distances.at(j))));
        }
        for [flows, distances] in self.products.iter().take(self.parts) {
            kernel::price([flows, distances], r, sums);
        }

        let own = &self.own_costs;
        for (j, sum) in
            sums.as_flattened_mut().iter_mut().enumerate().take(if self.has_own_costs { self.items } else { 0 })
        {
            in_order(|| *sum = sum.plus(own.at(r, j)).plus(own.at(j, r)).minus(own.at(r, r)).minus(own.at(j, j)));
        }
        self.changes.put_cross(r, sums);
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn step(&mut self, now: u32, record: Energy, bans: [u32; 2]) {
        let to_record = L::wrap((record - *self.energy).clamp(-L::MAX.into(), 0));
        let tables = [&self.changes, &self.swap_bans];
        let Some([r, s]) = kernel::least(tables, L::wrap(now.into()), to_record) else { return };
        *self.energy += self.changes.at(r, s).into();
        self.exchange([r, s]);

        for part in self.products.iter().take(self.parts) {
            for (differences, table) in self.scratch.iter_mut().zip(part) {
                for (differences, (of_r, of_s)) in differences.iter_mut().zip(table.row(r).zip(table.row(s))) {
                    in_order(|| *differences = lanes(|j| of_r.at(j).minus(of_s.at(j))));
                }
            }
            kernel::update(&mut self.changes, self.scratch[0], self.scratch[1]);
        }

        self.item_bans.exchange_columns([r, s]);
        for (item, other, ban) in [(r, s, bans[0]), (s, r, bans[1])] {
            self.item_bans.put(item, other, L::wrap(ban.into()));
        }
        for moved in [r, s] {
            self.price(moved);
            let [bans, _] = &mut self.scratch;
            bans.iter_mut().zip(self.item_bans.row(moved)).for_each(|(bans, own)| *bans = own);
            let others = bans.as_flattened_mut().iter_mut().zip(self.item_bans.column(moved));
            others.for_each(|(ban, other)| in_order(|| *ban = other.min(*ban)));
            self.swap_bans.put_cross(moved, bans);
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;
    use crate::bookmark::Bookmark;
    use crate::random::{below, seeded};
    use std::{vec, vec::Vec};

    /// The reference is the definition: swap, and add up the whole cost again.
    #[test]
    fn every_kernel_makes_the_swap_that_the_reference_finds_best() {
        const ITEMS: usize = 11;
        for (isa, largest) in Isa::available().flat_map(|isa| [(isa, 1000), (isa, 1_000_000)]) {
            let mut rng = seeded(3);
            let mut table =
                || (0..ITEMS * ITEMS).map(|_| f64::from(below(&mut rng, largest)) - 99.0).collect::<Vec<_>>();
            let (flows, distances, costs) = (table(), table(), table());
            let matrices = Matrices::new(ITEMS, &flows, &distances).unwrap().with_costs(&costs).unwrap();
            let (scaling, mut buffer) =
                (Scaling::of(&matrices, Bookmark::NONE).unwrap(), vec![0; Tables::words(ITEMS)]);
            assert_eq!((scaling.is_narrow, scaling.scale()), (largest == 1000, 0));

            let mut tables =
                Tables::new(ITEMS, &scaling, &mut Workspace::new(&mut buffer, Tables::words(ITEMS)).unwrap());
            tables.isa = isa;
            (0..ITEMS).for_each(|row| tables.run(Job::Load(row, &matrices, &scaling)));
            for _ in 0..5 {
                let mut start: Vec<u32> = (0..ITEMS as u32).collect();
                crate::random::shuffle(&mut start, &mut rng);
                tables.run(Job::Jump(&start));
                (0..ITEMS).for_each(|item| tables.run(Job::Price(item)));
                for _ in 0..9 {
                    let swapped = |(r, s)| {
                        let mut places = tables.places.to_vec();
                        places.swap(r, s);
                        (2 * matrices.cost(&places).unwrap() as Energy, places)
                    };
                    let best = (0..ITEMS).flat_map(|r| (0..r).map(move |s| (r, s))).map(swapped).min().unwrap();
                    tables.run(Job::Step { now: 0, record: 0, bans: [0; 2] });
                    assert_eq!((tables.energy, tables.places.to_vec()), best, "{isa:?}");
                }
            }
        }
    }
}
