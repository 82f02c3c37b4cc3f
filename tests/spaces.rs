//! The ready-made spaces and the levels that follow a search, against brute force and closed forms.

use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::*;
use demon_opt::spaces::{AskTell, Box, Candidate, Cost, Real, RealProblem, RealSolver, Space};
use demon_opt::{Energy, Error, Fixed, Options, Problem, Proposal, Report, Schedule, Search, Solver, Stop};

fn trials(trials: u64) -> Options<'static> {
    Options::default().trials(trials)
}

fn numbers(count: usize, seed: u64) -> Vec<f64> {
    let mut rng = seeded(seed);
    (0..count).map(|_| f64::from(1 + below(&mut rng, 1000)) / 7.0).collect()
}

fn under<C: Into<Cost>>(
    rule: impl Rule,
    space: Space<'_>,
    start: Option<&[u32]>,
    options: &Options<'_>,
    cost: impl FnMut(&Candidate<'_, u32>) -> C,
) -> (Vec<u32>, Cost, Report) {
    let mut workspace = vec![0; space.words()];
    let mut search = AskTell::discrete(space, start, rule, options, &mut workspace).unwrap().minimize(cost);
    let report = search.solve();
    (search.best().0.to_vec(), search.best().1, report)
}

fn solve<C: Into<Cost>>(
    space: Space<'_>,
    options: &Options<'_>,
    cost: impl FnMut(&Candidate<'_, u32>) -> C,
) -> (Vec<u32>, Cost, Report) {
    under(Bounded::annealed(), space, None, options, cost)
}

/// Weighted completion time, whose optimum is Smith's rule.
struct Jobs(Vec<f64>, Vec<f64>);

impl Jobs {
    fn new(count: usize) -> Self {
        Self(numbers(count, 1), numbers(count, 2))
    }

    fn cost(&self, order: &[u32], limit: f64) -> f64 {
        let (mut time, mut sum) = (0.0, 0.0);
        for &job in order {
            time += self.0[job as usize];
            sum += time * self.1[job as usize];
            if sum > limit {
                break;
            }
        }
        sum
    }

    fn optimum(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.0.len() as u32).collect();
        let ratio = |&job: &u32| self.0[job as usize] / self.1[job as usize];
        order.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        order
    }
}

#[test]
fn an_order_meets_smiths_rule_at_any_scale_and_a_trial_is_a_call() {
    let jobs = Jobs::new(20);
    for scale in [1e-200, 1.0, 1e200] {
        let mut calls = 0;
        let (order, cost, report) = solve(Space::Permutation(20), &trials(20_000), |x| {
            calls += 1;
            scale * jobs.cost(x.state, f64::INFINITY)
        });
        assert_eq!(cost.value, scale * jobs.cost(&order, f64::INFINITY));
        assert_eq!((order, calls, report.trials), (jobs.optimum(), 20_000, 20_000));
    }
}

#[test]
fn every_rule_and_a_schedule_apply() {
    let jobs = Jobs::new(10);
    let cost = |x: &Candidate<'_, u32>| jobs.cost(x.state, x.limit);
    macro_rules! check {
        ($($rule:ident)*) => {$(
            let found = under(<$rule>::default(), Space::Permutation(10), None, &trials(20_000), cost);
            assert!(found.1.value < 1.02 * jobs.cost(&jobs.optimum(), f64::INFINITY), stringify!($rule));
        )*};
    }
    check!(Metropolis Creutz Annealing TableAnnealing Bounded RandomizedBounded Annealed RandomizedAnnealed Threshold Deluge Record Greedy);
    let mut options = trials(20_000);
    (options.schedule, options.start_level, options.end_level) =
        (Some(Schedule::linear()), Some(Fixed::from_int(900)), Some(Fixed::ZERO));
    assert_eq!(solve(Space::Permutation(10), &options, cost).0, jobs.optimum());
}

#[test]
fn stopping_at_the_limit_changes_nothing() {
    let jobs = Jobs::new(30);
    let run = |stops: bool| {
        solve(Space::Permutation(30), &trials(3000), |x| {
            jobs.cost(x.state, if stops { x.limit } else { f64::INFINITY })
        })
    };
    assert_eq!(run(true), run(false));
}

#[test]
fn the_changed_positions_give_the_cost_and_a_wrong_sum_is_found() {
    let table = numbers(144, 3);
    let term = |state: &[u32], at: usize| table[12 * at + state[at] as usize];
    for space in [Space::Permutation(12), Space::Choices(&[12, 1, 2, 7, 12]), Space::Subset(12, 5)] {
        let full = |state: &[u32]| (0..state.len()).map(|at| term(state, at)).sum::<f64>();
        let run = |factor: f64| {
            solve(space, &trials(5000), |x| {
                let Some(change) = x.change else { return full(x.state) };
                let changes =
                    change.positions.iter().map(|&at| term(x.state, at as usize) - term(change.previous, at as usize));
                let cost = change.cost.value + factor * changes.sum::<f64>();
                assert!(factor != 1.0 || (cost - full(x.state)).abs() < 1e-9);
                cost
            })
        };
        let (state, cost, report) = run(1.0);
        assert_eq!((cost.value, report.stop), (full(&state), Some(Stop::Trials)));
        let report = run(2.0).2;
        assert!(report.stop == Some(Stop::WrongDelta) && report.trials < 100);
    }
}

#[test]
fn a_knapsack_matches_brute_force_without_a_penalty_being_chosen() {
    for seed in 0..5 {
        let (values, weights) = (numbers(14, seed), numbers(14, seed + 9));
        let cost = |taken: &[u32]| {
            let sum = |of: &[f64]| of.iter().zip(taken).map(|(number, &taken)| number * f64::from(taken)).sum::<f64>();
            (-sum(&values), 1e-9 * (sum(&weights) - 400.0))
        };
        let all = (0..1 << 14).map(|bits| cost(&std::array::from_fn::<_, 14, _>(|at| bits >> at & 1)));
        let optimum = all.filter(|cost| cost.1 <= 0.0).map(|cost| cost.0).fold(0.0, f64::min);
        let found =
            under(Bounded::annealed(), Space::Choices(&[2; 14]), Some(&[1; 14]), &trials(20_000), |x| cost(x.state));
        assert_eq!(found.1, optimum.into());
    }
}

#[test]
fn forbidden_states_and_a_huge_start_are_left_behind() {
    let values = numbers(30, 4);
    let mut least = values[6..].to_vec();
    least.sort_by(f64::total_cmp);
    for forbidden in [f64::NAN, f64::INFINITY, 1e30] {
        let cost = |x: &Candidate<'_, u32>| {
            x.state.iter().map(|&item| if item < 6 { forbidden } else { values[item as usize] }).sum::<f64>()
        };
        let found = under(Bounded::annealed(), Space::Subset(30, 4), Some(&[0, 1, 2, 3]), &trials(5000), cost);
        assert!((found.1.value - least[..4].iter().sum::<f64>()).abs() < 1e-9);
    }
}

#[test]
fn a_space_of_one_state_is_exhausted_and_a_bad_one_is_refused() {
    for space in [
        Space::Permutation(0),
        Space::Permutation(1),
        Space::Choices(&[1, 1]),
        Space::Subset(3, 3),
        Space::Subset(3, 0),
    ] {
        let (_, cost, report) = solve(space, &trials(100), |_| 5.0);
        assert_eq!((cost.value, report.stop), (5.0, Some(Stop::Exhausted)));
    }
    let refusal = |space, start| AskTell::discrete(space, start, Greedy, &trials(1), &mut [0; 99]).err();
    assert_eq!([refusal(Space::Subset(2, 3), None), refusal(Space::Choices(&[0]), None)], [Some(Error::Range); 2]);
    for start in [&[0, 0][..], &[0, 2], &[0]] {
        assert_eq!(refusal(Space::Permutation(2), Some(start)), Some(Error::WarmStart));
    }
}

#[test]
fn a_target_stops_the_search() {
    let (_, cost, report) =
        solve(Space::Choices(&[100; 3]), &trials(9999).target(7), |x| f64::from(x.state.iter().sum::<u32>()));
    assert!(cost.value <= 7.0 && report.stop == Some(Stop::Target));
}

#[test]
fn ask_and_tell_sees_through_noise_with_no_budget() {
    let (space, mut rng) = (Space::Choices(&[10; 4]), seeded(1));
    let mut workspace = vec![0; space.words()];
    let mut search = AskTell::discrete(space, None, Bounded::annealed(), &Options::default(), &mut workspace).unwrap();
    for _ in 0..2000 {
        let distance: u32 = search.ask().unwrap().state.iter().map(|choice| choice.abs_diff(6)).sum();
        search.tell(f64::from(distance) + f64::from(below(&mut rng, 2001)) / 1000.0);
    }
    // The luckiest measurement would be near zero.
    assert!(search.best().0 == [6; 4] && (search.best().1.value - 1.0).abs() < 0.4);
}

fn in_box<T: Real + Into<f64>, C: Into<Cost>>(dimensions: usize, budget: u64, cost: impl Fn(&[f64]) -> C) -> Cost {
    let (lower, upper, options) = (vec![T::of(-3.0); dimensions], vec![T::of(5.0); dimensions], trials(budget));
    let mut workspace = vec![0; Box::<T>::words(dimensions, options.budget)];
    let search =
        AskTell::continuous(Box { lower: &lower, upper: &upper }, Some(&lower), &options, &mut workspace).unwrap();
    let mut search = search.minimize(|x| {
        let point: Vec<f64> = x.state.iter().map(|&at| at.into()).collect();
        assert!(point.iter().all(|at| (-3.0..=5.0).contains(at)));
        cost(&point)
    });
    search.solve();
    search.best().1
}

#[test]
fn a_box_reaches_known_minima() {
    let rosenbrock =
        |x: &[f64]| x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum::<f64>();
    let rastrigin = |x: &[f64]| x.iter().map(|x| x * x + 10.0 - 10.0 * (std::f64::consts::TAU * x).cos()).sum::<f64>();
    let bowl = |x: &[f64]| x.iter().map(|x| (x - 0.3).powi(2)).sum::<f64>();
    assert!(in_box::<f64, _>(3, 400, rosenbrock).value < 1e-10);
    assert!(in_box::<f32, _>(3, 500, rosenbrock).value < 1e-6);
    assert!(in_box::<f64, _>(2, 4000, rastrigin).value < 1e-9);
    for (dimensions, budget) in [(1, 20), (20, 2000), (100, 15_000)] {
        assert!(in_box::<f64, _>(dimensions, budget, bowl).value < 1e-6, "{dimensions}");
    }
    assert_eq!(in_box::<f64, _>(4, 100, |x| -x.iter().sum::<f64>()).value, -20.0);
    let on_circle = in_box::<f64, _>(2, 2000, |x| (x[0] + x[1], x[0].hypot(x[1]) - 1.0));
    assert!(on_circle.is_feasible() && on_circle.value + 2f64.sqrt() < 1e-6);
}

/// Radios on a ring disturb their neighbours on one channel, and a crowded channel costs a great deal.
struct Radios {
    channels: Vec<u32>,
    pending: (usize, u32),
    best: Vec<u32>,
    weights: Vec<f64>,
    /// What it adds to each delta.
    fault: f64,
}

impl Radios {
    fn new(channels: Vec<u32>, fault: f64) -> Self {
        Self { best: channels.clone(), channels, pending: (0, 0), weights: numbers(60 * 6, 5), fault }
    }

    /// In sevenths.
    fn cost(&self, channels: &[u32]) -> f64 {
        let clash = |pair: usize| channels[pair / 6] == channels[(pair / 6 + pair % 6 + 1) % 60];
        let crowd = |channel| channels.iter().filter(|&&own| own == channel).count().saturating_sub(30).pow(2);
        let clashes: f64 = (0..360).filter(|&pair| clash(pair)).map(|pair| (7.0 * self.weights[pair]).round()).sum();
        clashes + 1e9 * (0..4).map(crowd).sum::<usize>() as f64
    }

    fn delta(&mut self, rng: &mut DefaultRng) -> f64 {
        let at = below(rng, 60) as usize;
        self.pending = (at, (self.channels[at] + 1 + below(rng, 3)) % 4);
        let mut next = self.channels.clone();
        next[at] = self.pending.1;
        self.cost(&next) - self.cost(&self.channels) + self.fault
    }
}

macro_rules! radios {
    ($problem:ident, $number:ty, $divisor:literal $(, $access:tt)?) => {
        impl $problem for Radios {
            fn energy(&$($access)? self) -> $number {
                (self.cost(&self.channels) / $divisor) as $number
            }
            fn propose(&mut self, rng: &mut DefaultRng, _demon: $number) -> Proposal<$number> {
                Proposal::Delta((self.delta(rng) / $divisor) as $number)
            }
            fn commit(&mut self) {
                self.channels[self.pending.0] = self.pending.1;
            }
            fn keep_best(&mut self) {
                self.best.clone_from(&self.channels);
            }
        }
    };
}
radios!(Problem, Energy, 1.0);
radios!(RealProblem, f64, 7e12, mut);

#[test]
fn own_moves_do_as_well_from_a_lopsided_start_in_integers_and_in_reals() {
    let (mut spread, mut lopsided, mut real) = (0.0, 0.0, 0.0);
    for seed in 0..6 {
        let options = trials(20_000).seed(seed);
        let energy =
            |start| Solver::new(Radios::new(start, 0.0), Bounded::annealed(), &options).unwrap().solve().energy as f64;
        spread += energy((0..60).map(|at| at % 4).collect());
        lopsided += energy(vec![0; 60]);
        let mut solver = RealSolver::new(Radios::new(vec![0; 60], 0.0), Bounded::annealed(), &options).unwrap();
        assert_eq!(solver.solve().stop, Some(Stop::Trials));
        let cost = solver.problem().cost(&solver.problem().best);
        assert!((solver.value() * 7e12 / cost - 1.0).abs() < 1e-12);
        real += cost;
    }
    assert!(lopsided < 1.04 * spread && real < 1.04 * spread, "{spread} {lopsided} {real}");
}

#[test]
fn a_wrong_delta_is_found_early_or_at_the_end() {
    for budget in [10, 1_000_000] {
        let wrong = || Radios::new((0..60).map(|at| at / 15).collect(), -1.0);
        let whole = Solver::new(wrong(), Greedy, &trials(budget)).unwrap().solve();
        let real = RealSolver::new(Radios { fault: -50.0, ..wrong() }, Greedy, &trials(budget)).unwrap().solve();
        assert!([whole, real].iter().all(|report| report.stop == Some(Stop::WrongDelta) && report.trials <= 256));
    }
}
