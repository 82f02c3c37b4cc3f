//! What holds for any problem under any rule.

use demon_opt::random::{below, seeded};
use demon_opt::rules::*;
use demon_opt::tour::{City, Costs, Metric, Points, Route, Tour, TwoOpt};
use demon_opt::{Budget, Energy, Error, Fixed, Options, Problem, Proposal, Report, Schedule, Search, Solver, Stop};
use proptest::prelude::*;
use rand_core::Rng;

mod seeded_cases;

/// Calls `$check(rule, ...)` with each rule.
macro_rules! each_rule {
    ($check:ident $(, $argument:expr)*) => {
        each_rule!(@ $check ($($argument),*) Metropolis Creutz Annealing TableAnnealing Bounded RandomizedBounded
            Annealed RandomizedAnnealed Threshold Deluge Record Greedy);
        $check(Bounded::annealed() $(, $argument)*);
    };
    (@ $check:ident $arguments:tt $($rule:ident)*) => { $(each_rule!(@@ $check $rule $arguments);)* };
    (@@ $check:ident $rule:ident ($($argument:expr),*)) => { $check(<$rule>::default() $(, $argument)*) };
}

/// Offers the same deltas over and over, from an energy of zero.
struct Script(Vec<Energy>);

impl<R: Rng> Problem<R> for Script {
    fn energy(&self) -> Energy {
        0
    }
    fn agrees(&mut self, _energy: Energy) -> bool {
        true
    }
    fn propose(&mut self, rng: &mut R, _demon: Energy) -> Proposal {
        Proposal::Delta(self.0[below(rng, self.0.len() as u32) as usize])
    }
    fn commit(&mut self) {}
    fn keep_best(&mut self) {}
}

fn script(deltas: &[Energy], rule: impl Rule, options: &Options<'_>) -> Result<Report, Error> {
    Ok(Solver::new(Script(deltas.to_vec()), rule, options)?.solve())
}

/// Runs 2-opt on 30 cities in slices, from `start` or the input order.
fn tour(rule: impl Rule, options: &Options<'_>, start: Option<&[City]>, slice: u32) -> (Report, [City; 30]) {
    let mut rng = seeded(9);
    let points = [[0; 2]; 30].map(|point| point.map(|_| below(&mut rng, 1000) as i32));
    let (costs, mut route) = (Points::new(&points, Metric::Euclidean).unwrap(), Route::default());
    route.warm_start = start;
    let (mut workspace, mut best) = ([0; TwoOpt::words(30)], [0; 30]);
    let mut solver = Solver::new(TwoOpt::new(costs, &route, &mut workspace).unwrap(), rule, options).unwrap();
    while solver.run(slice).is_none() {}
    solver.problem().best(&mut best).unwrap();
    assert_eq!(costs.length(&best, false), solver.report().energy as f64);
    assert_eq!(Problem::<demon_opt::random::DefaultRng>::energy(solver.problem()), solver.report().current);
    (solver.report(), best)
}

proptest! {
    #![proptest_config(seeded_cases::config(40))]

    #[test]
    fn slicing_changes_nothing(seed: u64, trials in 0u64..4000, slice in 1u32..300) {
        fn check(rule: impl Rule + Clone, options: &Options<'_>, slice: u32) {
            assert_eq!(tour(rule.clone(), options, None, slice), tour(rule, options, None, u32::MAX));
        }
        each_rule!(check, &Options::default().seed(seed).trials(trials), slice);
    }

    #[test]
    fn a_warm_start_never_comes_back_worse(seed: u64, trials in 0u64..2000) {
        fn check(rule: impl Rule, options: &Options<'_>, (first, start): (Report, [City; 30])) {
            assert!(tour(rule, options, Some(&start), u32::MAX).0.energy <= first.energy);
        }
        let first = tour(Bounded::annealed(), &Options::default().trials(20_000), None, u32::MAX);
        each_rule!(check, &Options::default().seed(seed).trials(trials), first);
    }

    #[test]
    fn an_unbounded_demon_conserves_the_total(seed: u64, trials in 1u64..3000, demon in 0i64..5000) {
        let mut options = Options::default().seed(seed).trials(trials);
        options.start_level = Some(Fixed::from_int(demon));
        let start = tour(Greedy, &Options::default().trials(0), None, 1).0.energy;
        let (report, _) = tour(Creutz::default(), &options, None, 100);
        prop_assert_eq!(report.current + report.demon, start + demon);
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(400))]

    #[test]
    fn nonsense_deltas_and_extreme_levels_never_overflow(
        deltas in proptest::collection::vec((any::<i64>(), 0..64u32).prop_map(|(bits, shift)| bits >> shift), 1..6),
        levels in [proptest::option::of(0..63u32), proptest::option::of(0..63u32)],
        schedule in 0usize..8,
    ) {
        fn check(rule: impl Rule, deltas: &[Energy], options: &Options<'_>) {
            match script(deltas, rule, options) {
                Ok(report) => assert!(report.energy <= 0 && report.current.abs() <= demon_opt::MAX_ENERGY),
                Err(error) => assert!(matches!(error, Error::OptionUnused | Error::OptionValue)),
            }
        }
        let mut options = Options::default().trials(300);
        [options.start_level, options.end_level] = levels.map(|shift| Some(Fixed::from_bits(i64::MAX >> shift?)));
        let curves = [Schedule::linear(), Schedule::geometric_by(0.5), Schedule::inverse_log(), Schedule::fast()];
        options.schedule = curves.into_iter().chain([Schedule::polynomial(0.1), Schedule::adaptive(4)]).nth(schedule);
        each_rule!(check, &deltas, &options);
    }
}

#[test]
fn a_budget_of_zero_gives_the_start_state() {
    let (report, best) = tour(Bounded::annealed(), &Options::default().trials(0), None, 1);
    assert_eq!((report.stop, report.trials), (Some(Stop::Trials), 0));
    assert!(best.into_iter().eq(0..30));
}

#[test]
fn a_problem_that_says_nothing_else_gets_a_million_trials_and_is_exact() {
    let mut solver = Solver::new(Script(vec![0]), Greedy, &Options::default()).unwrap();
    solver.run(3);
    let report = solver.report();
    assert_eq!((report.budget, report.trials, report.imprecise), (1_000_000, 1, false));
    assert!(!Problem::<demon_opt::random::DefaultRng>::moves_in_place(solver.problem()));
}

#[test]
fn an_empty_demon_accepts_no_rise() {
    let mut options = Options::default().trials(1000);
    options.start_level = Some(Fixed::ZERO);
    fn check(rule: impl Rule, options: &Options<'_>) {
        assert_eq!(script(&[1, 5], rule, options).map_or(0, |report| report.accepted), 0);
    }
    each_rule!(check, &options);
}

#[test]
fn each_stop_says_which_it_was() {
    for target in [-10, -12] {
        let report = script(&[-3], Greedy, &Options::default().trials(1 << 20).target(target)).unwrap();
        assert_eq!((report.stop, report.energy, report.trials), (Some(Stop::Target), -12, 4));
    }
    let mut options = Options::default();
    options.max_rejections = Some(7);
    let report = script(&[1], Greedy, &options).unwrap();
    assert_eq!((report.stop, report.trials), (Some(Stop::Rejections), 7));
    assert_eq!(script(&[Energy::MIN], Greedy, &options).unwrap().stop, Some(Stop::Overflow));

    options.budget = Budget::Paced;
    let solver = || Solver::new(Script(vec![0]), Greedy, &options).unwrap();
    let (mut late, mut cancelled) = (solver(), solver());
    assert_eq!((late.run(100), cancelled.run(100)), (None, None));
    late.set_progress(Fixed::ONE);
    cancelled.cancel();
    assert_eq!((late.run(1), cancelled.run(1)), (Some(Stop::Deadline), Some(Stop::Cancelled)));
}

#[test]
fn two_threads_give_what_one_would() {
    let run = |seed| tour(Bounded::annealed(), &Options::default().seed(seed).trials(50_000), None, 50);
    let together = [1, 2].map(|seed| std::thread::spawn(move || run(seed))).map(|thread| thread.join().unwrap());
    assert_eq!(together, [run(1), run(2)]);
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let mut options = Options::default();
    options.schedule = Some(Schedule::linear());
    assert_eq!(script(&[1], Creutz::default(), &options), Err(Error::OptionUnused));
    options.schedule = Some(Schedule::geometric_by(1.0));
    assert_eq!(script(&[1], Annealed::default(), &options), Err(Error::OptionValue));
    (options.schedule, options.start_level) = (None, Some(Fixed::ONE));
    assert_eq!(script(&[1], Greedy, &options), Err(Error::OptionUnused));
}

#[test]
fn the_start_temperature_is_raised_until_most_moves_pass() {
    let mut options = Options::default().trials(100_000);
    (options.start_level, options.start_acceptance) = (Some(Fixed::ONE), Some(Fixed::from_f64(0.8)));
    // exp(-1000 / T) = 0.8 at T = 4481, and the search doubles.
    let found = script(&[1000], Annealing::default(), &options).unwrap().start_level.to_f64();
    assert!((4000.0..9000.0).contains(&found), "{found}");
}

#[test]
fn a_chain_ends_after_its_acceptances() {
    let mut options = Options::default().trials(31);
    (options.chain_trials, options.chain_acceptances) = (Some(100), Some(10));
    (options.start_level, options.schedule) = (Some(Fixed::from_int(800)), Some(Schedule::geometric_by(0.5)));
    assert_eq!(script(&[0], Threshold::default(), &options).unwrap().level, Fixed::from_int(100));
}

#[test]
fn any_generator_plugs_in() {
    let mut borrowed = seeded(4);
    let generator: &mut dyn Rng = &mut borrowed;
    let options = Options::default().seed(4).trials(500);
    let report = Solver::with_rng(Script(vec![-2, 3]), Bounded::annealed(), &options, generator).unwrap().solve();
    assert_eq!(Ok(report), script(&[-2, 3], Bounded::annealed(), &options));
}
