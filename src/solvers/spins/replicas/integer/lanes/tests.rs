//! Every kernel gives the bits of the reference.

extern crate std;

use super::*;
use crate::random::{below, seeded};
use crate::solvers::spins::replicas::integer::reduction::Reduction;
use crate::solvers::spins::{Domain, Term, Terms};
use rand_core::Rng;
use std::{vec, vec::Vec};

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
        reduction.load(&model, &[0; VARIABLES], 0..VARIABLES);
        let mut places = [0; VARIABLES];
        sites.order(&reduction, &mut places, &mut [0; 128]);
        sites.fill(&reduction, &places, 0..VARIABLES);
        sites.finish(lanes.narrowest());
        assert_eq!(sites.width, width);
        let groups = sites.all().iter().filter(|site| site.leads_group()).count();
        assert!(if width == Width::Byte && cfg!(not(feature = "lean")) {
            (10..VARIABLES / 4).contains(&groups)
        } else {
            groups == 0
        });

        let mut rng = seeded(5);
        lanes.isa = isa;
        lanes.states.fill_with(|| rng.next_u64());
        let mut expected = lanes.states.to_vec();
        for (temperature, count) in
            [(100 * largest, VARIABLES), (largest, VARIABLES), (largest / 4, 50), (0, VARIABLES)]
        {
            lanes.heat(&sites, Fixed::from_int(temperature.into()));
            let (random, mut energies) = (rng.next_u32(), [0; REPLICAS]);
            let (heat, firsts) = (lanes.heat, || (0..REPLICAS).step_by(AT_ONCE));
            let plainly = |replica| reference::sweep(&sites, &mut expected, replica, heat, count, Refills(random));
            let flips: u64 = (0..REPLICAS).map(plainly).sum();
            assert_eq!(firsts().map(|first| lanes.sweep(&sites, first, count, random)).sum::<u64>(), flips);
            assert_eq!(lanes.states, expected, "{isa:?} {width:?} dense: {dense}");
            firsts().for_each(|first| lanes.measure(&sites, first, &mut energies));
            let replica = |lane: usize| expected.iter().map(|state| (state >> lane & 1) as u8).collect::<Vec<_>>();
            assert_eq!(energies, core::array::from_fn(|lane| sites.energy(&replica(lane))));
            assert_eq!(energies, core::array::from_fn(|lane| reference::measure(&sites, &expected, lane)));
        }
    }
}
