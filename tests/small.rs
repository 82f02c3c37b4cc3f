//! The engine of the small firmware build makes the moves of the full one, or stops before it would overflow.

use demon_opt::quadratic::{Domain, Flips, Model, Start};
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::Bounded;
use demon_opt::tour::{City, Metric, Points, Route, Tour, Tuned, TwoOpt};
use demon_opt::{Budget, Energy, Error, Fixed, Options, Problem, Proposal, Search, Small, Solver, Stop};
use proptest::prelude::*;
use std::mem::MaybeUninit;

mod seeded_cases;

#[derive(Clone, Copy, Debug)]
struct Settings {
    seed: u64,
    cools: bool,
    budget: Budget,
    /// The target and the two levels, in sixteenths.
    numbers: [Option<i64>; 3],
}

fn settings() -> impl Strategy<Value = Settings> {
    let budget = prop_oneof![Just(Budget::Auto), Just(Budget::Paced), (0u64..3000).prop_map(Budget::Trials)];
    let numbers = [(-2000i64..80_000), (-100..9000), (-100..3000)].map(prop::option::of);
    (any::<u64>(), any::<bool>(), budget, numbers).prop_map(|(seed, cools, budget, numbers)| Settings {
        seed,
        cools,
        budget,
        numbers,
    })
}

fn small<P: Problem>(place: &mut MaybeUninit<Small<P>>, problem: P, given: Settings) -> Result<&mut Small<P>, Error> {
    let small = Small::new_in(place, problem, given.cools, given.seed);
    match given.budget {
        Budget::Trials(trials) => small.set_budget(trials as u32),
        Budget::Paced => small.set_budget(u32::MAX),
        _ => {}
    }
    for (index, number) in given.numbers.into_iter().enumerate() {
        number.inspect(|number| small.set_number(index, number << 12));
    }
    small.start().map(|()| small)
}

/// Runs both engines side by side in uneven slices, and compares their reports and what `best` reads of their problems.
fn compare<P: Problem, T: PartialEq + std::fmt::Debug>([one, other]: [P; 2], given: Settings, best: impl Fn(&P) -> T) {
    let [target, start, end] = given.numbers.map(|number| number.map(|number| Fixed::from_bits(number << 12)));
    let mut options = Options::default().seed(given.seed);
    (options.budget, options.target) = (given.budget, target.map(Fixed::floor));
    (options.start_level, options.end_level) = (start, end);

    let place = &mut MaybeUninit::uninit();
    let rule = if given.cools { Bounded::annealed() } else { Bounded::default() };
    let (mut full, small) = match (Solver::new(one, rule, &options), small(place, other, given)) {
        (Ok(full), Ok(small)) => (full, small),
        (full, small) => return assert_eq!(full.err(), small.err()),
    };

    let mut rng = seeded(given.seed);
    for slice in 0..=200 {
        assert_eq!(full.report(), small.report(), "slice {slice}");
        assert_eq!(best(full.problem()), best(small.problem()));
        let (work, progress) = (below(&mut rng, 60), Fixed::fraction(slice, 200));
        let searches: [&mut dyn Search; 2] = [&mut full, small];
        for search in searches {
            if given.budget == Budget::Paced || given.seed.is_multiple_of(3) {
                search.set_progress(progress);
            }
            if search.run(work) == Some(Stop::Target) && slice % 2 == 0 {
                search.resume();
            }
        }
    }
}

/// Walks the integers downhill. It has no temperatures, and is sometimes busy.
#[derive(Clone, Copy, Default)]
struct Slope {
    at: Energy,
    before: Energy,
    step: Energy,
    best: Energy,
    stride: Energy,
    in_place: bool,
}

impl Problem for Slope {
    fn energy(&self) -> Energy {
        self.at
    }

    fn propose(&mut self, rng: &mut DefaultRng, _demon: Energy) -> Proposal {
        if below(rng, 8) == 0 {
            return Proposal::Busy;
        }
        (self.before, self.step) = (self.at, self.stride * (Energy::from(below(rng, 41)) - 20));
        self.at += if self.in_place { self.step } else { 0 };
        Proposal::Delta(self.step)
    }

    fn commit(&mut self) {
        self.at = self.before + self.step;
    }

    fn keep_best(&mut self) {
        self.best = self.at;
    }

    fn moves_in_place(&self) -> bool {
        self.in_place
    }

    fn rollback(&mut self) {
        self.at = self.before;
    }
}

fn order(problem: &impl Tour) -> [City; 30] {
    let mut order = [0; 30];
    problem.best(&mut order).unwrap();
    order
}

proptest! {
    #![proptest_config(seeded_cases::config(200))]

    #[test]
    fn a_problem_that_is_sampled_goes_the_same_way(given in settings(), stride in 0i64..200, in_place: bool) {
        let slope = Slope { at: 5000, stride, in_place, ..Slope::default() };
        compare([slope; 2], given, |slope| (slope.at, slope.best));
    }

    #[test]
    fn tours_go_the_same_way(given in settings()) {
        let mut rng = seeded(given.seed);
        let points = [(); 30].map(|()| [(); 2].map(|()| below(&mut rng, 1000) as i32));
        let (costs, route) = (Points::new(&points, Metric::Euclidean).unwrap(), Route::default());
        let mut memory = [(); 2].map(|()| vec![0; Tuned::words(30, false)]);
        compare(memory.each_mut().map(|words| TwoOpt::new(costs, &route, words).unwrap()), given, order);
        compare(memory.each_mut().map(|words| Tuned::new(costs, &route, words).unwrap()), given, order);
    }

    #[test]
    fn spins_go_the_same_way(given in settings()) {
        let weight = |i: u32, j: u32| if i == j { 0 } else { below(&mut seeded((i * j + i + j).into()), 19) as i32 - 9 };
        let weights: Vec<_> = (0..400).map(|at| weight(at / 20, at % 20)).collect();
        let model = Model::dense(Domain::Spin, 20, &weights, &[]).unwrap();
        let mut memory = [(); 2].map(|()| vec![0; Flips::words(20)]);
        let problems = memory.each_mut().map(|words| Flips::new(model, &Start::default(), words).unwrap());
        compare(problems, given, Problem::<DefaultRng>::energy);
    }
}

#[test]
fn what_would_overflow_is_refused_or_stops_the_search() {
    const LIMIT: Energy = 1 << 30;
    let given = Settings { seed: 1, cools: true, budget: Budget::Trials(10_000), numbers: [None; 3] };
    let run = |at, stride, given| {
        let place = &mut MaybeUninit::uninit();
        let search = small(place, Slope { at, stride, ..Slope::default() }, given)?;
        Ok((search.solve(), search.problem().best))
    };
    assert_eq!(run(LIMIT, 1, given), Err(Error::Range));
    assert_eq!(run(-LIMIT - 1, 1, given), Err(Error::Range));
    assert_eq!(run(LIMIT - 1, 0, given).unwrap().0.stop, Some(Stop::Trials));

    let (report, best) = run(1000 - LIMIT, 1, given).unwrap();
    assert_eq!((report.stop, report.energy), (Some(Stop::Overflow), best));
    assert!((-LIMIT..20 - LIMIT).contains(&best));

    // Moves this large call for a bound that does not fit, whether or not the end is given.
    for (stride, end) in [(1 << 26, None), (1 << 50, None), (1 << 50, Some(16))] {
        let (report, best) = run(0, stride, Settings { numbers: [None, None, end], ..given }).unwrap();
        assert_eq!((report.stop, report.trials, best), (Some(Stop::Overflow), 0, 0));
    }
}
