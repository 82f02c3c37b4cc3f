//! Tours and routes against brute force and closed forms.

use demon_opt::random::{below, seeded};
use demon_opt::rules::Bounded;
use demon_opt::tour::*;
use demon_opt::{Error, Fixed, Options, Problem, Search, Solver, Stop};
use proptest::prelude::*;
use routes::{each_route, follows, legs};

mod routes;
mod seeded_cases;

fn finish(problem: impl Problem + Tour, cities: usize, options: &Options<'_>) -> (i64, Vec<City>) {
    let mut solver = Solver::new(problem, Bounded::annealed(), options).unwrap();
    let (energy, mut tour) = (solver.solve().energy, vec![0; cities]);
    solver.problem().best(&mut tour).unwrap();
    let mut sorted = tour.clone();
    sorted.sort_unstable();
    assert!(sorted.into_iter().eq(0..cities as City), "not a permutation: {tour:?}");
    (energy, tour)
}

/// The best tour, whose tracked length is checked against a recount.
fn tuned(costs: &impl Costs, route: &Route<'_>, options: &Options<'_>) -> Result<Vec<City>, Error> {
    let mut workspace = vec![0; Tuned::words_for(costs, route)];
    let (energy, tour) = finish(Tuned::new(costs, route, &mut workspace)?, costs.cities(), options);
    assert_eq!(energy, legs(&tour, route.open).map(|[a, b]| i64::from(costs.cost(a, b))).sum::<i64>());
    Ok(tour)
}

fn shortest(costs: &impl Costs, route: &Route<'_>) -> f64 {
    costs.length(&tuned(costs, route, &Options::default()).unwrap(), route.open)
}

fn brute_force(costs: &impl Costs, route: &Route<'_>) -> Option<f64> {
    let mut best = None::<f64>;
    each_route(costs, route, |tour| best = Some(costs.length(tour, route.open).min(best.unwrap_or(f64::MAX))));
    best
}

fn scatter(cities: usize, side: u32, seed: u64) -> Vec<[i32; 2]> {
    let mut rng = seeded(seed);
    (0..cities).map(|_| [0; 2].map(|_| below(&mut rng, side) as i32)).collect()
}

proptest! {
    #![proptest_config(seeded_cases::config(3000))]

    #[test]
    fn every_kind_of_route_reaches_the_brute_force_optimum(
        cities in 1..8 as City, symmetric: bool, open: bool, seed: u64,
        range in prop_oneof![Just(0..3), Just(-50..100), Just(i32::MIN..i32::MAX)],
        ends in [proptest::option::of(0..8 as City), proptest::option::of(0..8 as City)],
        fixed in proptest::collection::vec([0..8 as City, 0..8 as City], 0..3),
    ) {
        let (n, mut rng) = (cities as usize, seeded(seed));
        let mut draw = || range.start.wrapping_add(below(&mut rng, range.len() as u32) as i32);
        let mut table: Vec<i32> = (0..n * n).map(|_| draw()).collect();
        for cell in (0..n * n).filter(|_| symmetric) {
            table[cell] = table[cell % n * n + cell / n];
        }
        let costs = Matrix::new(&table, n).unwrap();
        let fixed: Vec<_> = fixed.iter().map(|edge| edge.map(|city| city % cities)).collect();
        let mut route = Route::open(ends[0].map(|c| c % cities), ends[1].map(|c| c % cities).filter(|_| open));
        (route.open, route.fixed_edges) = (open, &fixed);
        match (tuned(&costs, &route, &Options::default().seed(seed)), brute_force(&costs, &route)) {
            (Ok(tour), Some(best)) => {
                prop_assert!(follows(&tour, &route, costs.symmetric()));
                prop_assert_eq!(costs.length(&tour, open), best);
            }
            (found, best) => prop_assert_eq!((found, best), (Err(Error::Constraints), None)),
        }
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(60))]

    #[test]
    fn the_plain_moves_reach_the_brute_force_optimum(cities in 0usize..9, seed: u64) {
        let points = scatter(cities, 1000, seed);
        let (costs, route) = (Points::new(&points, Metric::Euclidean).unwrap(), Route::default());
        let (mut workspace, options) = (vec![0; ThreeOpt::words(cities)], Options::default().seed(seed));
        let best = brute_force(&costs, &route).unwrap();
        for (energy, tour) in [
            finish(TwoOpt::new(costs, &route, &mut workspace).unwrap(), cities, &options),
            finish(Distance::new(costs, &route, None, &mut workspace).unwrap(), cities, &options),
            finish(ThreeOpt::new(costs, &route, None, &mut workspace).unwrap(), cities, &options),
        ] {
            prop_assert_eq!((energy as f64, costs.length(&tour, false)), (best, best));
        }
    }

    #[test]
    fn any_slicing_gives_the_same_tour_and_a_valid_one_in_between(cities in 4usize..90, slice in 1u32..40, seed: u64) {
        let points = scatter(cities, 60, seed);
        let (costs, route) = (Points::new(&points, Metric::Euclidean).unwrap(), Route::default());
        let options = Options::default().seed(seed).trials(60);
        let mut workspace = vec![0; Tuned::words(cities, false)];
        let problem = Tuned::new(costs, &route, &mut workspace).unwrap();
        let (mut solver, mut tour) = (Solver::new(problem, Bounded::annealed(), &options).unwrap(), vec![0; cities]);
        loop {
            let stop = solver.run(slice);
            solver.problem().best(&mut tour).unwrap();
            prop_assert_eq!(costs.length(&tour, false), solver.report().energy as f64);
            if stop.is_some() {
                break;
            }
        }
        prop_assert_eq!(tour, tuned(&costs, &route, &options).unwrap());
    }

    #[test]
    fn a_workspace_one_word_short_is_refused(cities in 0usize..200, open: bool) {
        let points = scatter(cities, 100, 1);
        let (costs, mut route) = (Points::new(&points, Metric::Manhattan).unwrap(), Route::default());
        route.open = open;
        let mut workspace = vec![u64::MAX; Tuned::words_for(&costs, &route)];
        prop_assert_eq!(Tuned::new(costs, &route, &mut workspace[1..]).err(), Some(Error::Workspace));
        prop_assert!(Tuned::new(costs, &route, &mut workspace).is_ok());
    }

    #[test]
    fn costs_that_change_their_answers_still_give_a_permutation(cities in 4usize..40, seed: u64) {
        struct Fickle(usize, std::cell::RefCell<demon_opt::random::DefaultRng>);
        impl Costs for Fickle {
            fn cities(&self) -> usize { self.0 }
            fn cost(&self, _: City, _: City) -> i32 { below(&mut *self.1.borrow_mut(), u32::MAX) as i32 }
        }
        let mut workspace = vec![0; Tuned::words(cities, false)];
        let problem = Tuned::new(Fickle(cities, seeded(seed).into()), &Route::default(), &mut workspace).unwrap();
        finish(problem, cities, &Options::default().trials(50));
    }
}

#[test]
fn tiny_and_degenerate_layouts_give_their_known_lengths() {
    let length = |points: &[[i32; 2]]| shortest(&Points::new(points, Metric::Euclidean).unwrap(), &Route::default());
    let triangle = [[0, 0], [3, 0], [0, 4]];
    assert_eq!([0, 1, 2, 3].map(|count| length(&triangle[..count])), [0.0, 0.0, 6.0, 12.0]);
    assert_eq!(length(&[[7, 7]; 300]), 0.0);
    assert_eq!(length(&triangle.repeat(40)), 12.0);
    assert_eq!(length(&(0..500).map(|i| [i * 7 % 500, 0]).collect::<Vec<_>>()), 998.0);
}

#[test]
fn a_fine_grid_keeps_its_precision_at_any_offset_and_magnitude() {
    for (spacing, offset) in [(0.001, 0.0), (0.001, 1e6), (1e-200, 0.0), (1e200, -1e201)] {
        let grid: Vec<_> =
            (0..9).map(|i| [i * 4 % 9 % 3, i * 4 % 9 / 3].map(|k| offset + spacing * f64::from(k))).collect();
        let length = shortest(&RealPoints::new(&grid, Metric::Euclidean).unwrap(), &Route::default());
        assert!((length / spacing - (8.0 + 2f64.sqrt())).abs() < 1e-5, "{length}");
    }
}

#[test]
fn the_largest_costs_do_not_overflow() {
    let costs = CostFn::new(4, |a, b| if a + b == 2 { 1 } else { i32::MAX });
    assert_eq!(shortest(&costs, &Route::default()), 6_442_450_942.0);
}

#[test]
fn open_routes_leave_out_the_trip_home() {
    let line = Points::new(&[[2, 0], [0, 0], [3, 0], [1, 0]], Metric::Euclidean).unwrap();
    assert_eq!([shortest(&line, &Route::default()), shortest(&line, &Route::open(None, None))], [6.0, 3.0]);
    let table = [[0, 2, 7, 9, 4], [2, 0, 3, 8, 6], [7, 3, 0, 5, 9], [9, 8, 5, 0, 1], [4, 6, 9, 1, 0]];
    assert_eq!(shortest(&Matrix::new(table.as_flattened(), 5).unwrap(), &Route::open(Some(1), Some(3))), 15.0);
}

#[test]
fn asymmetric_costs_keep_their_direction() {
    let table = [[0, 1, 9, 9], [9, 0, 1, 9], [9, 9, 0, 1], [1, 9, 9, 0]];
    let (forward, route) = (Matrix::new(table.as_flattened(), 4).unwrap(), Route::default());
    assert_eq!(tuned(&forward, &route, &Options::default()).unwrap(), [0, 1, 2, 3]);
    let backward = CostFn::new(4, |a, b| forward.cost(b, a));
    assert_eq!(tuned(&backward, &route, &Options::default()).unwrap(), [0, 3, 2, 1]);
    assert_eq!(TwoOpt::new(forward, &route, &mut [0; 8]).err(), Some(Error::Asymmetric));
}

#[test]
fn metrics_and_speeds_give_their_closed_forms() {
    let holes = Points::new(&[[0, 0], [50, 50], [5, 50], [50, 0]], Metric::Chebyshev).unwrap();
    assert_eq!(shortest(&holes, &Route::default()), 195.0);
    for (metric, time) in [(Metric::Euclidean, 7.0), (Metric::Manhattan, 11.0), (Metric::Chebyshev, 6.0)] {
        let costs = RealPoints::from_flat(&[0.0, 0.0, 0.0, 4.0, 3.0, 3.0], 3, metric, [2.0, 1.0, 0.5]).unwrap();
        assert_eq!(costs.length(&[0, 1], true), time);
    }
    let (equator, mut places) = ([[0.0, 0.0], [0.0, 180.0], [0.0, -90.0], [0.0, 90.0]], [0; 12]);
    let round = shortest(&GreatCircle::new(&equator, &mut places).unwrap(), &Route::default());
    assert!((round - std::f64::consts::TAU * 6371.0088).abs() < 1e-6);
}

#[test]
fn bad_problems_are_refused_with_their_cause() {
    assert_eq!(Points::new(&[[0, 0], [i32::MAX, 0]], Metric::Euclidean).err(), Some(Error::Range));
    assert_eq!(RealPoints::new(&[[0.0, f64::NAN]], Metric::Euclidean).err(), Some(Error::NotFinite));
    assert_eq!(Matrix::new(&[0; 5], 2).err(), Some(Error::Length));
    assert_eq!(GreatCircle::new(&[[91.0, 0.0]], &mut [0; 3]).err(), Some(Error::Range));
    let costs = CostFn::new(4, |_, _| 1);
    for start in [&[0, 1, 2][..], &[0, 1, 2, 2], &[0, 1, 2, 4]] {
        let mut route = Route::default();
        route.warm_start = Some(start);
        assert_eq!(tuned(&costs, &route, &Options::default()), Err(Error::WarmStart));
        assert_eq!(TwoOpt::new(costs, &route, &mut [0; 8]).err(), Some(Error::WarmStart));
    }
    assert_eq!(tuned(&costs, &Route::open(Some(4), None), &Options::default()), Err(Error::Index));
}

#[test]
fn set_up_takes_linear_work_however_the_points_lie() {
    let work = |points: &[[i32; 2]]| {
        let mut workspace = vec![0; Tuned::words(points.len(), false)];
        let problem = Tuned::new(Points::new(points, Metric::Euclidean).unwrap(), &Route::default(), &mut workspace);
        let mut solver = Solver::new(problem.unwrap(), Bounded::annealed(), &Options::default().trials(1)).unwrap();
        // Firmware has shorter units.
        solver.run(if cfg!(feature = "lean") { 30 } else { 20 } * points.len() as u32)
    };
    let points = scatter(20_000, 100_000, 3);
    assert_eq!(work(&points), Some(Stop::Trials));
    for layout in [|_| [0, 0], |[x, _]: [i32; 2]| [x, x], |[x, y]: [i32; 2]| [x % 4 * 1_000_000 + x / 1000, y % 100]] {
        assert_eq!(work(&points.iter().copied().map(layout).collect::<Vec<_>>()), Some(Stop::Trials));
    }
}

/// A search of `route` under a bound that stays high, so that it leaves its best tour behind.
fn wandering<'a, C: Costs>(tuned: Tuned<'a, C>, seed: u64) -> Solver<'a, Tuned<'a, C>, Bounded> {
    let mut options = Options::default().seed(seed).trials(600);
    options.start_level = Some(Fixed::from_int(200));
    Solver::new(tuned, Bounded::default(), &options).unwrap()
}

fn best_of<C: Costs>(solver: &Solver<'_, Tuned<'_, C>, Bounded>) -> Vec<City> {
    let mut tour = vec![0; solver.problem().cities()];
    solver.problem().best(&mut tour).unwrap();
    tour
}

fn routes_of_every_kind() -> [Route<'static>; 3] {
    let mut directed = Route::default();
    directed.directed = true;
    directed.fixed_edges = &[[4, 9]];
    [Route::default(), Route::open(Some(3), None), directed]
}

#[test]
fn a_search_that_adopts_tours_in_mid_trial_keeps_true_lengths() {
    let points = scatter(300, 1000, 8);
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    for route in routes_of_every_kind() {
        let mut workspaces = [(); 2].map(|()| vec![0; Tuned::words_for(&costs, &route)]);
        let [first, second] = workspaces.each_mut().map(|memory| Tuned::new(costs, &route, memory).unwrap());
        let (mut host, mut guest) = (wandering(first, 1), wandering(second, 2));
        let mut adopted = 0;
        while host.run(97).or(guest.run(131)).is_none() {
            let (tour, before) = (best_of(&guest), host.report());
            host.improve(|tuned| tuned.adopt(&tour));
            if before.trials > 0 {
                assert_eq!(host.report().current, before.current.min(guest.report().energy));
                adopted += usize::from(host.report().current < before.current);
            }
            assert_eq!(host.report().energy as f64, costs.length(&best_of(&host), route.open));
        }
        assert!(adopted >= 3, "{adopted}");
    }
}

#[test]
#[cfg(not(feature = "lean"))] // Firmware has no threads.
fn searches_that_share_their_candidates_find_what_they_would_alone_with_less_work() {
    use demon_opt::internal::SharedCandidates;

    let points = scatter(200, 1000, 9);
    let points = Points::new(&points, Metric::Euclidean).unwrap();
    let calls = std::cell::Cell::new(0);
    let costs = CostFn::new_symmetric(200, |a, b| {
        calls.set(calls.get() + 1);
        points.cost(a, b)
    });
    for route in routes_of_every_kind() {
        let race = |is_shared: bool| {
            let mut memory = vec![u64::MAX; SharedCandidates::words(200)];
            let lists = is_shared.then(|| SharedCandidates::new(200, &mut memory).unwrap());
            let mut workspaces = vec![vec![0; Tuned::words_for(&costs, &route)]; 3];
            let mut solvers = Vec::new();
            for (thread, memory) in workspaces.iter_mut().enumerate() {
                let view = lists.map(|lists| lists.for_thread(thread, 3));
                solvers.push(wandering(Tuned::new(&costs, &route, memory).unwrap().sharing(view), thread as u64));
            }
            // They take turns, each at its own pace.
            while solvers.iter_mut().zip(1..).filter_map(|(solver, work)| solver.run(work)).count() < 3 {}
            (solvers.iter().map(best_of).collect::<Vec<_>>(), calls.take())
        };
        let [(alone, calls_alone), (shared, calls_shared)] = [false, true].map(race);
        assert_eq!(shared, alone);
        // Two of the three scans of each row are spared, and each is replaced by a few calls.
        assert!(calls_alone - calls_shared > 2 * 200 * 180);
    }
}
