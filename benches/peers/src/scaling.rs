//! The cost of a sweep, and memory, on square tori with couplings of 1 and -1.

use crate::{fastest, timed};
use demon_opt::quadratic::{Domain, Replicas, Start, Term, Terms};
use demon_opt::random::{below, seeded};
use demon_opt::{Options, Search};

pub fn run() {
    println!(
        "| Spins | Set-up: ns an edge | Search: ns an edge and replica, each sweep | Workspace: bytes an edge |\n|--:|--:|--:|--:|"
    );
    for side in [32u32, 100, 316, 1000] {
        let (spins, mut rng) = ((side * side) as usize, seeded(0));
        let ends = (0..side * side).flat_map(|i| [(i, i - i % side + (i + 1) % side), (i, (i + side) % (side * side))]);
        let terms: Vec<Term> =
            ends.map(|(i, j)| Term { i, j, weight: 2.0 * f64::from(below(&mut rng, 2)) - 1.0 }).collect();
        let (mut storage, edges) = (vec![0; Terms::words(spins, terms.len())], terms.len() as f64);
        let model = Terms::new(Domain::Spin, spins, &terms, 0.0).unwrap().compile(&mut storage).unwrap();
        let (mut workspace, mut set_up) = (vec![0; Replicas::words(spins, model.pairs(), 1)], f64::MAX);
        let options = Options::default().trials(500 * 64 * spins as u64);
        let whole = fastest(|| {
            let mut search = Replicas::new(model, &Start::default(), 1, &options, &mut workspace).unwrap();
            set_up = set_up.min(timed(|| search.run(2)).1);
            search.solve();
        });
        println!(
            "| {spins} | {:.0} | {:.3} | {:.0} |",
            1e9 * set_up / edges,
            1e9 * (whole - set_up) / edges / 500.0 / 64.0,
            8.0 * workspace.len() as f64 / edges
        );
    }
}
