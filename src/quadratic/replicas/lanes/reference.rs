//! A sweep in plain code, and the test that every kernel gives its bits.

extern crate std;

use super::*;
use crate::quadratic::replicas::reduction::Reduction;
use crate::quadratic::{Domain, Term, Terms};
use crate::random::{below, seeded};
use rand_core::Rng;
use std::{vec, vec::Vec};

fn sweep(sites: &Sites<'_>, states: &mut [u64], table: &[i32], count: usize, refills: Refills) {
    for lane in 0..REPLICAS {
        let (mut demon, mut refills) = (0, refills);
        for (index, (site, bonds)) in sites.rows().take(count).enumerate() {
            if index % REFILL == 0 {
                demon = table[refills.next() + lane];
            }
            let raised = |site: usize| states[site] >> lane & 1 == 1;
            let field = site.bias
                + bonds.iter().filter(|bond| raised(bond.site as usize)).map(|bond| sites.weight(bond)).sum::<i32>();
            let delta = if raised(index) { -field } else { field };
            if delta <= demon {
                demon = (demon - delta).min(sites.width.most());
                states[index] ^= 1 << lane;
            }
        }
    }
}

/// A random graph in which variable 0 is coupled to all.
fn terms(variables: u32, largest: u32) -> Vec<Term> {
    let mut rng = seeded(largest.into());
    let mut term = |i: u32, hub: bool| {
        let weight = f64::from(1 + below(&mut rng, largest)) * [1.0, -1.0][below(&mut rng, 2) as usize];
        Term { i, j: if hub { 0 } else { below(&mut rng, variables) }, weight }
    };
    (0..4 * variables).map(|index| term(index / 4, index % 4 == 0)).collect()
}

#[test]
fn every_kernel_gives_the_bits_of_the_reference() {
    const VARIABLES: usize = 203;
    let cases = [
        (4, false, Width::Byte),
        (900, false, Width::Half),
        (2_000_000, false, Width::Full),
        (4, true, Width::Half),
        (900, true, Width::Full),
    ];
    for ((largest, dense, width), isa) in
        cases.into_iter().flat_map(|case| Isa::available().map(move |isa| (case, isa)))
    {
        let (terms, mut storage, mut buffer) = (terms(VARIABLES as u32, largest), vec![0; 20_000], vec![0; 90_000]);
        let model = Terms::new(Domain::Binary, VARIABLES, &terms, 0.0).unwrap().compile(&mut storage).unwrap();
        let (workspace, entries) = (&mut Workspace::new(&mut buffer, 90_000).unwrap(), 2 * model.pairs());
        let mut reduction = Reduction::new(VARIABLES, entries, workspace);
        let (mut sites, mut lanes) =
            (Sites::new(VARIABLES, entries, workspace), Lanes::new(VARIABLES, dense, workspace));
        reduction.load(&model, &[0; VARIABLES]);
        sites.fill(&reduction, lanes.narrowest(), &mut [0; VARIABLES]);
        assert_eq!(sites.width, width);

        let mut rng = seeded(5);
        lanes.isa = isa;
        lanes.states.fill_with(|| rng.next_u64());
        let mut expected = lanes.states.to_vec();
        for (temperature, count) in
            [(100 * largest, VARIABLES), (largest, VARIABLES), (largest / 4, 50), (0, VARIABLES)]
        {
            lanes.heat(&sites, Fixed::from_int(temperature.into()));
            let table: Vec<i32> = match width {
                Width::Byte => recast::<_, i8>(lanes.table).iter().map(|&demon| demon.into()).collect(),
                Width::Half => recast::<_, i16>(lanes.table).iter().map(|&demon| demon.into()).collect(),
                Width::Full => lanes.table.to_vec(),
            };
            let (random, mut energies) = (rng.next_u32(), [0; REPLICAS]);
            sweep(&sites, &mut expected, &table, count, Refills(random));
            lanes.sweep(&sites, count, random);
            assert_eq!(lanes.states, expected, "{isa:?} {width:?} dense: {dense}");
            lanes.measure(&sites, &mut energies);
            let replica = |lane: usize| expected.iter().map(|state| (state >> lane & 1) as u8).collect::<Vec<_>>();
            assert_eq!(energies, core::array::from_fn(|lane| sites.energy(&replica(lane))));
        }
    }
}
