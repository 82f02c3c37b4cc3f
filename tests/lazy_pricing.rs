//! Rejecting moves by a bound changes nothing but the time.

use demon_opt::random::{below, seeded};
use demon_opt::rules::*;
use demon_opt::tour::{City, Costs, Distance, Metric, Points, Route, Tour, TwoOpt};
use demon_opt::{Options, Problem, Report, Search, Solver};
use proptest::prelude::*;
use std::cell::Cell;

mod seeded_cases;

const CITIES: usize = 24;

fn coordinates(seed: u64, bits: u32, dimensions: usize) -> Vec<i32> {
    let mut rng = seeded(seed);
    (0..CITIES * dimensions).map(|_| below(&mut rng, (1 << bits) + 1) as i32 - 1000).collect()
}

/// The report and the best order after each trial.
fn history(problem: impl Problem + Tour, rule: impl Rule, seed: u64) -> Vec<(Report, [City; CITIES])> {
    let mut solver = Solver::new(problem, rule, &Options::default().seed(seed).trials(1500)).unwrap();
    let mut steps = Vec::new();
    while solver.run(1).is_none() {
        let mut order = [0; CITIES];
        solver.problem().best(&mut order).unwrap();
        steps.push((solver.report(), order));
    }
    steps
}

/// The same costs, but with no bound to offer.
struct InFull<'a>(Points<'a>);

impl Costs for InFull<'_> {
    fn cities(&self) -> usize {
        self.0.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.0.cost(from, to)
    }
}

fn is_unchanged(points: Points<'_>, rule: impl Rule + Clone, seed: u64) -> bool {
    let (route, memory) = (&Route::default(), || vec![0; Distance::words(CITIES)].leak());
    let in_full = || InFull(points);
    history(TwoOpt::new(points, route, memory()).unwrap(), rule.clone(), seed)
        == history(TwoOpt::new(in_full(), route, memory()).unwrap(), rule.clone(), seed)
        && history(Distance::new(points, route, None, memory()).unwrap(), rule.clone(), seed)
            == history(Distance::new(in_full(), route, None, memory()).unwrap(), rule, seed)
}

proptest! {
    #![proptest_config(seeded_cases::config(64))]

    #[test]
    fn every_rule_accepts_exactly_the_moves_that_full_pricing_would(seed: u64, bits in 1..=29u32, dimensions in 2..=3usize, metric in 0..5usize) {
        let flat = coordinates(seed, bits, dimensions);
        let metric = [Metric::Manhattan, Metric::Chebyshev].get(metric).copied().unwrap_or(Metric::Euclidean);
        let points = Points::from_flat(&flat, dimensions, metric).unwrap();
        macro_rules! check {
            ($($rule:expr),*) => { $(prop_assert!(is_unchanged(points, $rule, seed), stringify!($rule));)* };
        }
        check!(Bounded::default(), Bounded::annealed(), Annealed::default(), Creutz::default(), Threshold::default());
        check!(Deluge::default(), Record::default(), Greedy, Annealing::default(), Metropolis::default());
        check!(TableAnnealing::default(), RandomizedBounded::default(), RandomizedAnnealed::default());
    }
}

struct Counted<'a>(Points<'a>, &'a Cell<u64>);

impl Costs for Counted<'_> {
    fn cities(&self) -> usize {
        self.0.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.1.set(self.1.get() + 1);
        self.0.cost(from, to)
    }

    fn plane(&self) -> &[[i32; 2]] {
        self.0.plane()
    }
}

#[test]
fn a_demon_prices_few_of_its_moves() {
    let (flat, calls) = (coordinates(1, 12, 2), Cell::new(0));
    let costs = Counted(Points::from_flat(&flat, 2, Metric::Euclidean).unwrap(), &calls);
    let mut memory = [0; TwoOpt::words(CITIES)];
    let problem = TwoOpt::new(costs, &Route::default(), &mut memory).unwrap();
    Solver::new(problem, Greedy, &Options::default().trials(100_000)).unwrap().solve();
    assert!(calls.get() < 4 * 100_000 / 10, "{} costs", calls.get());
}
