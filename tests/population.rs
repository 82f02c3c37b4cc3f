//! The population search against dynamic programming and known optima.

use demon_opt::random::{below, seeded};
use demon_opt::rules::Bounded;
use demon_opt::tour::*;
use demon_opt::{Budget, Error, Fixed, Options, Search, Solver, Stop};
use proptest::prelude::*;
use routes::{follows, legs};

#[allow(dead_code)]
mod routes;
mod seeded_cases;

fn start<'a, C: Costs>(costs: &'a C, route: &Route<'_>, options: &Options<'_>) -> Result<Population<'a, &'a C>, Error> {
    // What the workspace held before must not matter.
    Population::new(costs, route, options, vec![options.seed; Population::words(costs.cities())].leak())
}

/// The best route so far, which must be a valid one of the reported length.
fn best<C: Costs>(search: &Population<'_, &C>, costs: &C, route: &Route<'_>) -> Vec<City> {
    let mut tour = vec![0; costs.cities()];
    search.best(&mut tour).unwrap();
    let mut sorted = tour.clone();
    sorted.sort_unstable();
    assert!(sorted.into_iter().eq(0..costs.cities() as City) && follows(&tour, route, costs.symmetric()), "{tour:?}");
    assert_eq!(search.report().energy, legs(&tour, route.open).map(|[a, b]| costs.wide_cost(a, b)).sum::<i64>());
    tour
}

fn solve<C: Costs>(costs: &C, route: &Route<'_>, options: &Options<'_>) -> (i64, Vec<City>) {
    let mut search = start(costs, route, options).unwrap();
    (search.solve().energy, best(&search, costs, route))
}

/// The least length, by Held and Karp's dynamic programme. A fixed edge earns a bonus that outweighs all costs.
fn shortest(costs: &impl Costs, route: &Route<'_>) -> i64 {
    const BONUS: i128 = 1 << 80;
    let cities = costs.cities();
    let is_fixed = |edge: [City; 2]| route.fixed_edges.contains(&edge);
    let leg = |from: usize, to: usize| {
        let [from, to] = [from as City, to as City];
        let is_fixed = is_fixed([from, to]) || costs.symmetric() && !route.directed && is_fixed([to, from]);
        i128::from(costs.wide_cost(from, to)) - BONUS * i128::from(is_fixed)
    };

    let mut paths = vec![vec![i128::MAX / 2; cities]; 1 << cities];
    for first in (0..cities).filter(|&city| route.start.map_or(route.open || city == 0, |start| start == city as City))
    {
        paths[1 << first][first] = 0;
    }
    for visited in 1..1usize << cities {
        for (last, next) in (0..cities * cities).map(|pair| (pair / cities, pair % cities)) {
            if visited >> last & 1 == 1 && visited >> next & 1 == 0 {
                paths[visited | 1 << next][next] =
                    paths[visited | 1 << next][next].min(paths[visited][last] + leg(last, next));
            }
        }
    }
    let first = route.start.unwrap_or(0) as usize;
    let lasts =
        (0..cities).filter(|&last| route.end.is_none_or(|end| end == last as City) && (route.open || last != first));
    let least = lasts.map(|last| paths[(1 << cities) - 1][last] + if route.open { 0 } else { leg(last, first) }).min();
    (least.unwrap() + BONUS * route.fixed_edges.len() as i128) as i64
}

fn draw_table<T: Copy>(cities: usize, symmetric: bool, mut draw: impl FnMut() -> T) -> &'static [T] {
    let table = (0..cities * cities).map(|_| draw()).collect::<Vec<T>>().leak();
    for cell in (0..cities * cities).filter(|_| symmetric) {
        table[cell] = table[cell % cities * cities + cell / cities];
    }
    table
}

fn scatter(cities: usize, side: u32, seed: u64) -> Points<'static> {
    let mut rng = seeded(seed);
    let points: Vec<_> = (0..cities).map(|_| [0; 2].map(|_| below(&mut rng, side) as i32)).collect();
    Points::new(points.leak(), Metric::Euclidean).unwrap()
}

/// Points 10 apart, in no useful order. With an even `side` the shortest tour has only legs of 10.
fn grid(side: i32) -> Points<'static> {
    let points: Vec<_> =
        (0..side * side).map(|at| at * 7919 % (side * side)).map(|at| [at % side * 10, at / side * 10]).collect();
    Points::new(points.leak(), Metric::Euclidean).unwrap()
}

/// Routes of every kind through at least 12 cities.
fn routes() -> impl Strategy<Value = Route<'static>> {
    const FIXED: [[City; 2]; 3] = [[7, 2], [2, 9], [0, 11]];
    (any::<[bool; 4]>(), 0..=3usize).prop_map(|([open, starts, ends, directed], fixed)| {
        let mut route = Route::open(starts.then_some(5), (open && ends).then_some(3));
        route.open = open;
        route.directed = directed;
        route.fixed_edges = &FIXED[..fixed];
        route
    })
}

proptest! {
    #![proptest_config(seeded_cases::config(100))]

    #[test]
    fn every_kind_of_route_reaches_the_optimum(route in routes(), kind in 0..5, symmetric: bool, seed: u64) {
        fn check(costs: &impl Costs, route: &Route<'_>, seed: u64) {
            assert_eq!(solve(costs, route, &Options::default().seed(seed).trials(1500)).0, shortest(costs, route));
        }
        let rng = &mut seeded(seed);
        if kind == 0 {
            check(&scatter(13, 100, seed), &route, seed);
        } else if kind == 1 {
            let table = draw_table(13, symmetric, || [0.25, 1e-3 * f64::from(below(rng, 999)), 1e15, f64::INFINITY][below(rng, 4) as usize]);
            check(&RealMatrix::new(table, 13).unwrap(), &route, seed);
        } else {
            let range = [0..3, -50..1000, i32::MIN..i32::MAX][kind as usize - 2].clone();
            let table = draw_table(13, symmetric, || range.start.wrapping_add(below(rng, range.len() as u32) as i32));
            check(&Matrix::new(table, 13).unwrap(), &route, seed);
        }
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(24))]

    #[test]
    fn any_slicing_gives_the_same_route_and_a_valid_one_in_between(
        route in routes(), cities in 12usize..150, is_map: bool, slice in 1u32..300, trials in 0u64..3000, seed: u64,
    ) {
        fn check(costs: &impl Costs, route: &Route<'_>, options: &Options<'_>, slice: u32) {
            let mut search = start(costs, route, options).unwrap();
            while search.run(slice).is_none() {
                best(&search, costs, route);
            }
            assert_eq!(Budget::Trials(search.report().trials), options.budget);
            assert_eq!(best(&search, costs, route), solve(costs, route, options).1);
        }
        let (options, rng) = (Options::default().seed(seed).trials(trials), &mut seeded(seed));
        if is_map {
            check(&scatter(cities, 30, seed), &route, &options, slice);
        } else {
            let table = draw_table(cities, seed % 2 == 0, || below(rng, 1000) as i32);
            check(&Matrix::new(table, cities).unwrap(), &route, &options, slice);
        }
    }

    #[test]
    fn a_warm_start_never_comes_back_worse_by_the_real_costs(route in routes(), trials in 0u64..1000, seed: u64) {
        // Routes differ by about as much as rounding changes them.
        let rng = &mut seeded(seed);
        let costs = RealMatrix::new(draw_table(30, true, || 1.0 + 1e-16 * f64::from(below(rng, 1000))), 30).unwrap();
        let (warm, mut route) = (solve(&costs, &route, &Options::default()).1, route);
        route.warm_start = Some(&warm);
        let found = solve(&costs, &route, &Options::default().seed(seed).trials(trials)).1;
        prop_assert!(costs.length(&found, route.open) <= costs.length(&warm, route.open));
    }

    #[test]
    fn searches_that_share_keep_valid_routes_and_agree_on_the_best(route in routes(), slice in 100u32..2000, seed: u64) {
        let costs = scatter(200, 1000, seed);
        let mut searches = [0, 1].map(|thread| start(&costs, &route, &Options::default().seed(seed ^ thread).trials(2500)).unwrap());
        while searches.each_mut().map(|search| search.run(slice)).contains(&None) {
            searches.reverse();
            let [host, guest] = &mut searches;
            host.invite(&guest.migrants());
            host.adopt(&best(guest, &costs, &route));
            prop_assert!(host.report().trials == 0 || host.report().energy <= guest.report().energy);
        }
    }
}

#[test]
fn an_order_that_is_no_valid_route_is_not_adopted() {
    let (costs, mut route) = (scatter(100, 1000, 1), Route::default());
    let free = solve(&costs, &route, &Options::default()).1;
    let fixed = [[free[0], free[50]]];
    route.fixed_edges = &fixed;
    let mut search = start(&costs, &route, &Options::default().trials(1000)).unwrap();
    while search.run(200).is_none() {
        [&free[..], &free[1..], &[7; 100], &[100; 100]].into_iter().for_each(|order| search.adopt(order));
        best(&search, &costs, &route);
    }
}

#[test]
fn a_long_budget_does_not_delay_an_easy_optimum() {
    let mut options = Options::default().target(10 * 30 * 30);
    for budget in [Budget::Paced, Budget::Trials(1 << 40)] {
        options.budget = budget;
        let costs = grid(30);
        let mut search = start(&costs, &Route::default(), &options).unwrap();
        assert_eq!(search.run(100_000), Some(Stop::Target));
    }
}

#[test]
fn a_tour_that_is_hidden_behind_hubs_is_found() {
    // Each leg pays a large fee at either end, which every tour pays alike. Only the legs of one tour pay no more.
    const CITIES: City = 300;
    let fees: Vec<i32> = (0..2 * CITIES).map(|seed| below(&mut seeded(seed.into()), 100_000) as i32).collect();
    for symmetric in [false, true] {
        let next = |city: City| (city + 77) % CITIES;
        let fee = |city: City, arrives: bool| fees[(city + CITIES * City::from(arrives && !symmetric)) as usize];
        let costs = CostFn::new(CITIES as usize, |from, to| {
            let is_planted = to == next(from) || symmetric && from == next(to);
            fee(from, false) + fee(to, true) + if is_planted { 0 } else { 1 + (from as i32 * to as i32 % 97) }
        });
        let least: i32 = (0..CITIES).map(|city| fee(city, false) + fee(city, true)).sum();
        assert_eq!(solve(&costs, &Route::default(), &Options::default().target(least.into())).0, least.into());
    }
}

#[test]
fn a_large_tour_with_a_short_budget_comes_close_to_the_optimum() {
    let (costs, route) = (scatter(12_000, 1 << 20, 0), Route::default());
    let mut search = start(&costs, &route, &Options::default().trials(32_000)).unwrap();
    let report = search.solve();
    best(&search, &costs, &route);
    // Random points have an optimum close to 0.7124 √(n A) (1 + 0.33 / √n), and a local one is 2% longer.
    assert!((report.energy as f64) < 1.015 * 0.7146 * 12_000f64.sqrt() * f64::from(1 << 20), "{report:?}");
}

#[test]
fn a_budget_for_only_a_few_members_beats_kicks_alone() {
    let (mut bred, mut kicked) = (0, 0);
    for seed in 0..4 {
        let (costs, route) = (scatter(2_500, 1 << 20, seed), Route::default());
        let options = Options::default().seed(seed).trials(7_500);
        let mut workspace = vec![0; Tuned::words_for(&costs, &route)];
        let tuned = Tuned::new(costs, &route, &mut workspace).unwrap();
        kicked += Solver::new(tuned, Bounded::annealed(), &options).unwrap().solve().energy;
        bred += solve(&costs, &route, &options).0;
    }
    assert!(bred < kicked, "{bred} {kicked}");
}

/// A map on which every leg also pays a toll.
struct Tolled(Points<'static>, i64);

impl Costs for Tolled {
    fn cities(&self) -> usize {
        self.0.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.wide_cost(from, to).clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    fn wide_cost(&self, from: City, to: City) -> i64 {
        self.0.wide_cost(from, to) + self.1
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.0.position(city)
    }
}

// Costs beyond 32 bits are not cached, so with such a toll no merge of subtours is ruled out before it is priced.
#[test]
fn the_size_of_a_toll_on_every_leg_changes_no_route() {
    for (seed, fixed_edges) in [(0, &[][..]), (1, &[[0, 1], [1, 2], [7, 9]])] {
        let (points, mut route) = (scatter(1_500, 1 << 16, seed), Route::default());
        route.fixed_edges = fixed_edges;
        let order = |toll| solve(&Tolled(points, toll), &route, &Options::default().trials(3_000)).1;
        assert!(order(1 << 33) == order(0));
        assert!(order(-1 << 33) == order(-1 << 20));
    }
}

#[test]
fn the_workspace_holds_every_kind_of_route_and_a_shorter_one_is_refused() {
    for cities in (0..40).chain([1000, 5999, 6000, 12_000, Population::MAX_CITIES]) {
        let (costs, mut route) = (scatter(cities, 1000, 0), Route::open(None, None));
        let mut workspace = vec![0; Population::words(cities)];
        for directed in [false, true] {
            route.directed = directed;
            let mut search = Population::new(costs, &route, &Options::default(), &mut workspace).unwrap();
            assert!(cities >= 40 || search.solve().stop.is_some());
        }
        assert_eq!(
            Population::new(costs, &route, &Options::default(), &mut workspace[1..]).err(),
            Some(Error::Workspace)
        );
    }
}

#[test]
fn what_it_cannot_use_is_refused() {
    let mut options = Options::default();
    let refusal = |cities, options: &Options<'_>| start(&scatter(cities, 9, 0), &Route::default(), options).err();
    // On firmware no route has more cities than a population takes.
    if Population::MAX_CITIES < MAX_CITIES {
        assert_eq!(refusal(Population::MAX_CITIES + 1, &options), Some(Error::TooLarge));
    }
    options.start_level = Some(Fixed::ONE);
    assert_eq!(refusal(20, &options), Some(Error::OptionUnused));
}

#[test]
fn a_pause_while_it_times_its_first_kicks_does_not_rule_out_breeding() {
    let mut rng = seeded(1);
    let points: Vec<[i32; 2]> = (0..400).map(|_| [0; 2].map(|_| below(&mut rng, 10_000) as i32)).collect();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let mut options = Options::default();
    options.budget = Budget::Paced;

    // The clock jumps at the first kick, and from then on a kick takes so much of the limit.
    let only_kicks = |share_a_kick: f64| {
        let mut search = start(&costs, &Route::default(), &options).unwrap();
        while search.report().trials < 150 {
            search.run(1);
            let trials = search.report().trials as f64;
            search.set_progress(Fixed::from_f64(trials.min(1.0) * 0.3 + trials * share_a_kick));
        }
        search.is_kicking()
    };
    assert!(!only_kicks(1e-5));
    assert!(only_kicks(3e-3));
}
