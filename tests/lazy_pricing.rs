//! Rejecting moves by a bound changes nothing but the time.

use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::*;
use demon_opt::tour::{City, Costs, Distance, Metric, Points, Route, Tour, TwoOpt};
use demon_opt::{Energy, Error, Options, Problem, Proposal, Report, Search, Solver, Temperatures};
use proptest::prelude::*;
use std::cell::Cell;

mod seeded_cases;

const CITIES: usize = 24;

fn coordinates(seed: u64, bits: u32, dimensions: usize) -> Vec<i32> {
    let mut rng = seeded(seed);
    (0..CITIES * dimensions).map(|_| below(&mut rng, (1 << bits) + 1) as i32 - 1000).collect()
}

/// The same problem, but never told that it may price lazily.
struct InFull<P>(P);

impl<P: Problem> Problem for InFull<P> {
    fn energy(&self) -> Energy {
        self.0.energy()
    }

    fn prepare(&mut self, rng: &mut DefaultRng) -> Option<Energy> {
        self.0.prepare(rng)
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        self.0.propose(rng, demon)
    }

    fn commit(&mut self) {
        self.0.commit();
    }

    fn keep_best(&mut self) {
        self.0.keep_best();
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        self.0.temperatures(trials)
    }
}

impl<P: Tour> Tour for InFull<P> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        self.0.best(tour)
    }
}

/// The report and the best order after each slice of `work`.
fn history(
    problem: impl Problem + Tour,
    cities: usize,
    rule: impl Rule,
    (options, work): (&Options<'_>, u32),
) -> Vec<(Report, Vec<City>)> {
    let mut solver = Solver::new(problem, rule, options).unwrap();
    let mut steps = Vec::new();
    while solver.report().stop.is_none() {
        solver.run(work);
        let mut order = vec![0; cities];
        solver.problem().best(&mut order).unwrap();
        steps.push((solver.report(), order));
    }
    steps
}

fn two_opt_is_unchanged(costs: impl Costs, rule: impl Rule + Clone, run: (&Options<'_>, u32)) -> bool {
    let cities = costs.cities();
    let problem = || TwoOpt::new(&costs, &Route::default(), vec![0; TwoOpt::words(cities)].leak()).unwrap();
    history(problem(), cities, rule.clone(), run) == history(InFull(problem()), cities, rule, run)
}

fn is_unchanged(points: Points<'_>, rule: impl Rule + Clone, run: (&Options<'_>, u32)) -> bool {
    let problem = || Distance::new(points, &Route::default(), None, vec![0; Distance::words(CITIES)].leak()).unwrap();
    history(problem(), CITIES, rule.clone(), run) == history(InFull(problem()), CITIES, rule.clone(), run)
        && two_opt_is_unchanged(points, rule, run)
}

/// Random symmetric costs from `least` up, of which each may be of any size up to so many `bits`.
struct Scattered {
    cities: usize,
    least: Energy,
    bits: u32,
}

impl Costs for Scattered {
    fn cities(&self) -> usize {
        self.cities
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.wide_cost(from, to).clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    fn wide_cost(&self, from: City, to: City) -> Energy {
        let mut rng = seeded(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
        self.least + (Energy::from(below(&mut rng, 256)) << below(&mut rng, self.bits + 1) >> 8)
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(64))]

    #[test]
    fn every_rule_accepts_exactly_the_moves_that_full_pricing_would(seed: u64, bits in 1..=29u32, dimensions in 2..=3usize, metric in 0..5usize, work in 0..9u32) {
        let options = Options::default().seed(seed).trials(1500);
        let flat = coordinates(seed, bits, dimensions);
        let metric = [Metric::Manhattan, Metric::Chebyshev].get(metric).copied().unwrap_or(Metric::Euclidean);
        let points = Points::from_flat(&flat, dimensions, metric).unwrap();
        macro_rules! check {
            ($($rule:expr),*) => { $(prop_assert!(is_unchanged(points, $rule, (&options, 1 << work)), stringify!($rule));)* };
        }
        check!(Bounded::default(), Bounded::annealed(), Annealed::default(), Creutz::default(), Threshold::default());
        check!(Deluge::default(), Record::default(), Greedy, Annealing::default(), Metropolis::default());
        check!(TableAnnealing::default(), RandomizedBounded::default(), RandomizedAnnealed::default());
    }

    #[test]
    fn any_costs_and_limits_give_the_moves_of_full_pricing(
        seed: u64, cities in 4..40usize, least in -300..300i64, bits in 1..50u32, patience in 1..3000u32, chain in 1..40u32, work in 1..500u32,
    ) {
        let mut options = Options::default().seed(seed).trials(3000);
        options.max_rejections = Some(patience);
        options.chain_acceptances = Some(chain);
        let costs = Scattered { cities, least, bits };
        prop_assert!(two_opt_is_unchanged(costs, Bounded::annealed(), (&options, work)));
    }
}

#[test]
fn so_does_a_tour_too_large_for_one_random_word_a_move() {
    let costs = Scattered { cities: 5000, least: 0, bits: 20 };
    assert!(two_opt_is_unchanged(costs, Bounded::default(), (&Options::default().trials(30_000), 1000)));
}

#[test]
fn a_problem_that_goes_on_under_a_random_rule_prices_in_full_again() {
    let flat = coordinates(2, 12, 2);
    let points = Points::from_flat(&flat, 2, Metric::Euclidean).unwrap();
    let (mut memory, options) = ([0; TwoOpt::words(CITIES)], Options::default().trials(5000));
    let problem = TwoOpt::new(points, &Route::default(), &mut memory).unwrap();
    let problem = Solver::new(problem, Greedy, &options).unwrap().into_problem();

    let mut solver = Solver::new(problem, Annealing::default(), &options).unwrap();
    let (report, mut order) = (solver.solve(), [0; CITIES]);
    solver.problem().best(&mut order).unwrap();
    assert_eq!(report.energy as f64, points.length(&order, false));
}

#[test]
#[cfg(not(feature = "lean"))] // Firmware does not price a callback lazily.
fn a_demon_asks_for_about_two_of_the_four_costs_of_a_move() {
    let (flat, calls) = (coordinates(1, 12, 2), Cell::new(0));
    let points = Points::from_flat(&flat, 2, Metric::Euclidean).unwrap();
    let costs = demon_opt::tour::CostFn::new_symmetric(CITIES, |from, to| {
        calls.set(calls.get() + 1);
        points.cost(from, to)
    });
    let mut memory = [0; TwoOpt::words(CITIES)];
    let problem = TwoOpt::new(costs, &Route::default(), &mut memory).unwrap();
    Solver::new(problem, Greedy, &Options::default().trials(100_000)).unwrap().solve();
    assert!(calls.get() < 250_000, "{} costs", calls.get());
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
