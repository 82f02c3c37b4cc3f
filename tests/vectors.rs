//! The Rust API gives what the C ABI does, for the vectors that use the default rule and schedule.

use demon_opt::quadratic::{Assignment, Domain, Replicas, Start, Term, Terms};
use demon_opt::rules::Bounded;
use demon_opt::tour::{Costs, Matrix, Metric, Points, Route, Tour, Tuned};
use demon_opt::{Options, Search, Solver};

fn tour(costs: impl Costs, route: &Route<'_>, options: &Options<'_>) -> (i64, Vec<u32>) {
    let (mut workspace, mut order) = (vec![0; Tuned::words_for(&costs, route)], vec![0; costs.cities()]);
    let mut solver =
        Solver::new(Tuned::new(costs, route, &mut workspace).unwrap(), Bounded::annealed(), options).unwrap();
    let energy = solver.solve().energy;
    solver.problem().best(&mut order).unwrap();
    (energy, order.into_iter().map(|city| city as usize as u32).collect())
}

fn spins(size: usize, terms: &[Term], options: &Options<'_>) -> (i64, Vec<u32>) {
    let (mut storage, mut values) = (vec![0; Terms::words(size, terms.len())], vec![0; size]);
    let model = Terms::new(Domain::Spin, size, terms, 0.0).unwrap().compile(&mut storage).unwrap();
    let mut workspace = vec![0; Replicas::words(size, model.pairs(), 1)];
    let mut search = Replicas::new(model, &Start::default(), 1, options, &mut workspace).unwrap();
    let energy = search.solve().energy;
    search.best(&mut values).unwrap();
    (energy, values.into_iter().map(u32::from).collect())
}

#[test]
fn the_vectors_are_reproduced() {
    let mut reproduced = 0;
    for line in include_str!("../ffi-tests/vectors.def").lines().filter_map(|line| line.strip_prefix("VECTOR(")) {
        let cells: Vec<&str> = line.trim_end_matches(')').split(", ").collect();
        let [size, seed, trials, energy, checksum] = [1, 4, 5, 6, 7].map(|at| cells[at].parse::<i64>().unwrap());
        let (size, mut state, options) =
            (size as usize, seed as u32, Options::default().seed(seed as u64).trials(trials as u64));
        let mut draw = |bound: u32| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (state >> 8) % bound
        };
        let mut table = |count: usize| (0..count).map(|_| draw(1000) as i32).collect::<Vec<_>>();
        let (found, solution) = match (cells[0], cells[2]) {
            ("tuned" | "open", "none") => {
                let route = if cells[0] == "open" { Route::open(Some(5), Some(2)) } else { Route::default() };
                tour(Points::from_flat(&table(2 * size), 2, Metric::Euclidean).unwrap(), &route, &options)
            }
            ("asymmetric", "none") => {
                tour(Matrix::new(&table(size * size), size).unwrap(), &Route::default(), &options)
            }
            ("spins", "none") => {
                let term =
                    |at: u32| Term { i: at % size as u32, j: draw(size as u32), weight: f64::from(draw(11)) - 5.0 };
                spins(size, &(0..30).map(term).collect::<Vec<_>>(), &options)
            }
            _ => continue,
        };
        let folded = solution.into_iter().fold(0u32, |sum, value| sum.wrapping_mul(31).wrapping_add(value));
        assert_eq!((found, i64::from(folded)), (energy, checksum), "{line}");
        reproduced += 1;
    }
    assert!(reproduced >= 4);
}
