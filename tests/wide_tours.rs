//! Routes whose costs span a wide range, against brute force.

use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::Bounded;
use demon_opt::tour::*;
use demon_opt::{Error, MAX_ENERGY, Options, Problem, Report, Search, Solver, Stop, Verified};
use proptest::prelude::*;
use routes::{each_route, follows, legs};

mod routes;
mod seeded_cases;

const INF: f64 = f64::INFINITY;
const STAND_INS: [f64; 7] =
    [1e7, 999_999_999.0, 99_999_999_999.0, 2_147_483_647.0, 9.223_372_036_854_776e18, f64::MAX, INF];

fn uniform(rng: &mut DefaultRng) -> f64 {
    f64::from(below(rng, 1 << 30)) / f64::from(1 << 30)
}

/// From 1e-18 to 1e18, with each order of magnitude equally likely.
fn magnitude(rng: &mut DefaultRng) -> f64 {
    10f64.powf(36.0 * uniform(rng) - 18.0)
}

fn table_of(cities: usize, symmetric: bool, mut draw: impl FnMut() -> f64) -> Vec<f64> {
    let mut table: Vec<f64> = (0..cities * cities).map(|_| draw()).collect();
    for cell in (0..cities * cities).filter(|_| symmetric) {
        table[cell] = table[cell % cities * cities + cell / cities];
    }
    table
}

fn fitted<'a>(table: &'a [f64], route: &Route<'_>) -> RealMatrix<'a> {
    let mut costs = RealMatrix::new(table, table.len().isqrt()).unwrap();
    costs.fit(route, &mut vec![0; costs.fit_words(route)]).unwrap();
    costs
}

fn finish<P: Problem + Tour + Walk>(
    problem: P,
    costs: &impl Costs,
    route: &Route<'_>,
    mut options: Options<'_>,
    target: Option<f64>,
) -> (Vec<City>, Report) {
    options.target = target.map(|target| costs.target(target));
    let solver = Solver::new(problem, Bounded::annealed(), &options).unwrap();
    let mut search =
        Verified::new(solver, |solver| Some(Measure::new(costs, solver.problem(), route.open).length()) <= target);
    let (report, mut tour) = (search.solve(), vec![0; costs.cities()]);
    search.search().problem().best(&mut tour).unwrap();
    assert!(follows(&tour, route, costs.symmetric()));
    (tour, report)
}

fn solve(costs: &impl Costs, route: &Route<'_>, options: Options<'_>, target: Option<f64>) -> (Vec<City>, Report) {
    let mut workspace = vec![0; Tuned::words_for(costs, route)];
    finish(Tuned::new(costs, route, &mut workspace).unwrap(), costs, route, options, target)
}

/// The best route by `score`, and its score.
fn brute_force<S: PartialOrd>(costs: &impl Costs, route: &Route<'_>, score: impl Fn(&[City]) -> S) -> (Vec<City>, S) {
    let mut best: Option<(Vec<City>, S)> = None;
    each_route(costs, route, |tour| {
        let score = score(tour);
        if best.as_ref().is_none_or(|best| score < best.1) {
            best = Some((tour.to_vec(), score));
        }
    });
    best.unwrap()
}

/// A plain sum of the table's own entries.
fn sum(table: &[f64], tour: &[City], open: bool) -> f64 {
    legs(tour, open).map(|[a, b]| table[a as usize * tour.len() + b as usize]).sum()
}

fn shape(open: bool) -> Route<'static> {
    if open { Route::open(None, None) } else { Route::default() }
}

fn forbidden_legs(costs: &impl Costs, tour: &[City], open: bool) -> Vec<[City; 2]> {
    let mut named = Vec::new();
    Measure::new(costs, &tour, open).forbidden_legs(&mut |from, to| named.push([from, to]));
    named
}

proptest! {
    #![proptest_config(seeded_cases::config(400))]

    #[test]
    fn a_route_has_the_fewest_forbidden_legs_and_then_the_least_cost(
        symmetric: bool, open: bool, seed: u64, share in 0.0..0.8, unit in -18..3,
        stand_in in prop::sample::select(&STAND_INS[..]),
    ) {
        let (mut rng, route) = (seeded(seed), shape(open));
        let table = table_of(8, symmetric, || {
            if uniform(&mut rng) < share { stand_in } else { f64::from(1 + below(&mut rng, 999)) * 10f64.powi(unit - 1) }
        });
        let is_forbidden = |&[a, b]: &[City; 2]| table[(8 * a + b) as usize] == stand_in;
        let score = |tour: &[City]| {
            let allowed = legs(tour, open).filter(|leg| !is_forbidden(leg)).map(|[a, b]| table[(8 * a + b) as usize]);
            (legs(tour, open).filter(is_forbidden).count(), (allowed.sum::<f64>() / 10f64.powi(unit - 1)).round())
        };
        for costs in [RealMatrix::new(&table, 8).unwrap(), fitted(&table, &route)] {
            let (tour, report) = solve(&costs, &route, Options::default().seed(seed), None);
            prop_assert_eq!(score(&tour), brute_force(&costs, &route, score).1);
            prop_assert_eq!(forbidden_legs(&costs, &tour, open), legs(&tour, open).filter(is_forbidden).collect::<Vec<_>>());
            prop_assert!(!report.imprecise);
        }
    }

    #[test]
    fn costs_of_every_magnitude_give_the_optimum(
        symmetric: bool, open: bool, seed: u64, share in 0.0..0.3, negative in prop::bool::weighted(0.2), fixes: bool,
    ) {
        let (mut rng, mut route) = (seeded(seed), shape(open));
        let table = table_of(8, symmetric, || match uniform(&mut rng) {
            draw if draw < share => STAND_INS[below(&mut rng, 7) as usize],
            draw if negative && draw > 0.8 => -magnitude(&mut rng),
            _ => magnitude(&mut rng),
        });
        route.fixed_edges = if fixes { &[[2, 5]] } else { &[] };
        let costs = fitted(&table, &route);
        let (tour, report) = solve(&costs, &route, Options::default().seed(seed), None);
        let (found, least) = (sum(&table, &tour, open), brute_force(&costs, &route, |tour| sum(&table, tour, open)).1);
        // Only a negative cost that the route cannot use may take the digits, and then the report must say so.
        prop_assert!(found <= least + 1e-9 * least.abs() || negative && report.imprecise, "{found} {least} {report:?}");
    }

    #[test]
    fn points_of_every_magnitude_give_the_optimum(open: bool, seed: u64, outliers in 0usize..9) {
        let (mut rng, route) = (seeded(seed), shape(open));
        let unit = magnitude(&mut rng);
        let points: Vec<[f64; 2]> = (0..8).map(|city| {
            let size = if city < outliers { magnitude(&mut rng) } else { unit };
            [0; 2].map(|_| size * (uniform(&mut rng) - 0.5))
        }).collect();
        let table: Vec<f64> = points.iter().flat_map(|a| points.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1]))).collect();
        let costs = RealPoints::new(&points, Metric::Euclidean).unwrap();
        let tour = solve(&costs, &route, Options::default().seed(seed), None).0;
        let (found, least) = (sum(&table, &tour, open), brute_force(&costs, &route, |tour| sum(&table, tour, open)).1);
        prop_assert!(found <= least * (1.0 + 1e-9), "{found} {least}");
        prop_assert!((costs.length(&tour, open) / found - 1.0).abs() < 1e-14);
    }

    #[test]
    fn a_cost_common_to_all_legs_hides_no_difference(symmetric: bool, seed: u64, base in 1e6..1e12f64) {
        let (mut rng, route) = (seeded(seed), Route::default());
        let cents = table_of(8, symmetric, || below(&mut rng, 100).into());
        let table: Vec<f64> = cents.iter().map(|cents| base + 0.01 * cents).collect();
        let costs = fitted(&table, &route);
        let tour = solve(&costs, &route, Options::default().seed(seed), None).0;
        prop_assert_eq!(sum(&cents, &tour, false), brute_force(&costs, &route, |tour| sum(&cents, tour, false)).1);
    }

    #[test]
    fn a_warm_start_never_comes_back_worse(seed: u64, kind in 0..4, trials in 0u64..300, is_best: bool) {
        let mut rng = seeded(seed);
        let table = table_of(8, true, || match kind {
            0 => magnitude(&mut rng),
            // Routes differ by about as much as rounding changes them.
            1 => 1.0 + uniform(&mut rng) * 1e-13,
            2 => 0.1 * f64::from(1 + below(&mut rng, 3)) + uniform(&mut rng) * 1e-9 * f64::from(below(&mut rng, 2)),
            _ => if below(&mut rng, 3) == 0 { uniform(&mut rng) } else { 1e200 * magnitude(&mut rng) },
        });
        let (costs, mut route) = (RealMatrix::new(&table, 8).unwrap(), Route::default());
        let warm = if is_best { brute_force(&costs, &route, |tour| costs.length(tour, false)).0 } else { (0..8).collect() };
        route.warm_start = Some(&warm);
        let (options, mut workspace) = (Options::default().seed(seed).trials(trials), vec![0; ThreeOpt::words(8)]);
        for (tour, _) in [
            solve(&costs, &route, options, None),
            solve(&fitted(&table, &route), &route, options, None),
            finish(TwoOpt::new(costs, &route, &mut workspace).unwrap(), &costs, &route, options, None),
            finish(Distance::new(costs, &route, None, &mut workspace).unwrap(), &costs, &route, options, None),
            finish(ThreeOpt::new(costs, &route, None, &mut workspace).unwrap(), &costs, &route, options, None),
        ] {
            prop_assert!(costs.length(&tour, false) <= costs.length(&warm, false));
        }
    }

    #[test]
    fn a_target_is_reached_exactly_when_it_is_met(symmetric: bool, open: bool, seed: u64, stand_in in prop::sample::select(&STAND_INS[..])) {
        let (mut rng, route) = (seeded(seed), shape(open));
        let unit = magnitude(&mut rng).min(1.0);
        let table = table_of(8, symmetric, || if below(&mut rng, 8) == 0 { stand_in } else { unit * uniform(&mut rng) });
        let costs = fitted(&table, &route);
        let least = brute_force(&costs, &route, |tour| costs.length(tour, open)).1;
        let (tour, report) = solve(&costs, &route, Options::default().seed(seed), Some(least));
        prop_assert_eq!((report.stop, costs.length(&tour, open)), (Some(Stop::Target), least));
        let (tour, report) = solve(&costs, &route, Options::default().seed(seed), Some(least.next_down()));
        prop_assert_eq!((report.stop, costs.length(&tour, open)), (Some(Stop::Trials), least));
    }
}

fn case(name: &str) -> Vec<f64> {
    let text = std::fs::read_to_string(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    text.replace("null", "inf").split([',', '\n']).filter_map(|cell| cell.trim().parse().ok()).collect()
}

#[test]
fn the_wide_tables_give_their_known_lengths() {
    for (name, open, length) in [
        ("forbid_rounding.csv", false, 104.6),
        ("forbid_int64.csv", false, 2950.0),
        ("forbidden.csv", true, 2.0),
        ("warm.csv", false, 690.0),
        ("unreach_inf.csv", false, 1792.5),
        ("unreach_null.csv", false, 1792.5),
    ] {
        let (table, mut route) = (case(name), shape(open));
        let costs = RealMatrix::new(&table, table.len().isqrt()).unwrap();
        let (tour, report) = solve(&costs, &route, Options::default(), None);
        assert!((costs.length(&tour, open) - length).abs() < 1e-9 && !report.imprecise, "{name}");
        route.warm_start = Some(&tour);
        assert_eq!(solve(&costs, &route, Options::default(), None).0, tour);
    }
}

/// The length of the legs that are shorter than `limit`.
fn near_length(costs: &impl Costs, tour: &[City], limit: f64) -> f64 {
    legs(tour, false).filter_map(|[a, b]| costs.exact(a, b)).filter(|&leg| leg < limit).sum()
}

#[test]
fn outliers_leave_the_route_through_the_rest_as_good() {
    let near = &case("outlier.csv")[..400];
    let closed = |coordinates: &[f64], limit: f64| {
        let costs = RealPoints::new(coordinates.as_chunks::<2>().0, Metric::Euclidean).unwrap();
        let (tour, report) = solve(&costs, &Route::default(), Options::default().trials(3000), None);
        assert!(report.energy < MAX_ENERGY);
        (near_length(&costs, &tour, limit), report.imprecise)
    };
    let alone = closed(near, 2.0).0;
    for far in [&[1e4, 0.0][..], &[1e9, 0.0], &[-1e10, 1e10], &[1e13, 3.0], &[1e10, 0.0, 0.0, -1e7, 1e3, 1e3]] {
        let (length, imprecise) = closed(&[near, far].concat(), 2.0);
        assert!(length < alone && !imprecise, "{far:?}: {length} against {alone}");
    }

    let twin: Vec<f64> = near.iter().map(|side| side + 1e9).collect();
    let (length, imprecise) = closed(&[near, &twin].concat(), 2.0);
    assert!(length < 2.0 * alone && !imprecise, "{length}");
    assert!(closed(&[near, &[1e18, 0.0]].concat(), 2.0).1);
}

#[test]
fn floats_of_any_size_and_offset_give_the_optimum_of_their_doubles() {
    let mut rng = seeded(0);
    for round in 0..300 {
        let (dimensions, metric) =
            (2 + round % 2, [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev][round % 3]);
        // Some are subnormal.
        let size = if round % 50 == 0 { 1e-39 } else { magnitude(&mut rng) };
        let offset = [0.0, -0.5, 3.0, -1000.0, 1e5][round % 5];
        let floats: Vec<f32> = (0..7 * dimensions).map(|_| (size * (offset + uniform(&mut rng))) as f32).collect();
        let doubles = RealPoints::from_flat(&floats, dimensions, metric, [1.0; 3]).unwrap();
        let costs = FloatPoints::from_flat(&floats, dimensions, metric).unwrap();

        let route = shape(round % 4 == 0);
        let tour = solve(&costs, &route, Options::default(), None).0;
        let optimum = brute_force(&doubles, &route, |tour| doubles.length(tour, route.open)).1;
        for length in [costs.length(&tour, route.open), doubles.length(&tour, route.open)] {
            assert!((length / optimum - 1.0).abs() < 1e-7, "round {round}: {length} against {optimum}");
        }
    }
}

#[test]
fn floats_that_a_grid_cannot_hold_are_refused() {
    let refusal = |floats: &[f32]| FloatPoints::from_flat(floats, 2, Metric::Euclidean).err();
    let near: Vec<f32> = case("outlier.csv")[..400].iter().map(|&side| side as f32).collect();
    assert_eq!(
        [refusal(&near), refusal(&[5.0; 40]), refusal(&[]), refusal(&[f32::MAX, 0.0, f32::MIN, 0.0])],
        [None; 4]
    );
    assert_eq!(refusal(&[&near[..], &[1e5, 0.0]].concat()), Some(Error::Range));
    for spoilt in [f32::NAN, -f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        assert_eq!(refusal(&[0.0, 1.0, 2.0, spoilt]), Some(Error::NotFinite));
    }
}

#[test]
fn an_outlier_on_the_globe_or_in_a_table_does_no_harm_either() {
    let mut points = case("outlier.csv").as_chunks::<2>().0.to_vec();
    let table: Vec<f64> = points.iter().flat_map(|a| points.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1]))).collect();
    let (costs, options) = (fitted(&table, &Route::default()), Options::default().trials(3000));
    let (tour, report) = solve(&costs, &Route::default(), options, None);
    assert!(near_length(&costs, &tour, 2.0) < 10.8 && !report.imprecise);
    assert!(forbidden_legs(&costs, &tour, false).is_empty());

    // A plot of about a centimetre, and the far side of the Earth.
    points.iter_mut().for_each(|point| *point = point.map(|side| side * 1e-7));
    points[200] = [0.0, 179.0];
    let mut workspace = vec![0; GreatCircle::words(201)];
    let globe = GreatCircle::new(&points, &mut workspace).unwrap();
    let kilometres = near_length(&globe, &solve(&globe, &Route::default(), options, None).0, 1.0);
    assert!(kilometres < 10.8 * 1e-7 * 111.2, "{kilometres}");
}

#[test]
fn a_sparse_road_map_is_searched_as_well_whatever_forbids_its_legs() {
    let points = case("outlier.csv").as_chunks::<2>().0[..200].to_vec();
    let length = |stand_in: f64| {
        let road = |a: &[f64; 2], b: &[f64; 2]| Some((a[0] - b[0]).hypot(a[1] - b[1])).filter(|&leg| leg < 0.14);
        let table: Vec<f64> =
            points.iter().flat_map(|a| points.iter().map(|b| road(a, b).unwrap_or(stand_in))).collect();
        let costs = fitted(&table, &Route::default());
        let (tour, report) = solve(&costs, &Route::default(), Options::default(), None);
        assert!(!report.imprecise);
        (
            legs(&tour, false).filter(|&[a, b]| costs.exact(a, b) == Some(stand_in)).count(),
            near_length(&costs, &tour, 1.0),
        )
    };
    let mild = length(100.0);
    for stand_in in STAND_INS {
        let found = length(stand_in);
        assert!(found.0 == mild.0 && found.1 < 1.01 * mild.1, "{stand_in}: {found:?} against {mild:?}");
    }
}

#[test]
fn huge_costs_that_cannot_all_be_told_apart_are_reported() {
    // Every tour takes two of the three huge legs of city 0, and the rest are far below their last digit.
    let mut table = table_of(6, true, {
        let mut rng = seeded(1);
        move || uniform(&mut rng)
    });
    for (city, cost) in [(1, 1e30), (2, 2e30), (3, 3e30), (4, INF), (5, INF)] {
        (table[city], table[6 * city]) = (cost, cost);
    }
    let costs = fitted(&table, &Route::default());
    let (tour, report) = solve(&costs, &Route::default(), Options::default(), None);
    assert_eq!((costs.length(&tour, false), report.imprecise), (1e30 + 2e30, true));
}

#[test]
fn nan_and_minus_infinity_are_refused_off_the_diagonal() {
    for bad in [f64::NAN, -INF] {
        assert_eq!(RealMatrix::new(&[0.0, 1.0, bad, 0.0], 2).err(), Some(Error::NotFinite));
        assert!(RealMatrix::new(&[bad, 1.0, 2.0, bad], 2).is_ok());
    }
}

#[test]
fn a_directed_route_keeps_the_direction_of_its_fixed_edges_on_a_symmetric_table() {
    let table = [[0, 1, 50, 1], [1, 0, 1, 50], [50, 1, 0, 1], [1, 50, 1, 0]];
    let (costs, mut route) = (Matrix::new(table.as_flattened(), 4).unwrap(), Route::default());
    route.fixed_edges = &[[1, 0], [2, 3]];
    assert_eq!(solve(&costs, &route, Options::default(), None).1.energy, 4);
    route.directed = true;
    assert_eq!(solve(&costs, &route, Options::default(), None).1.energy, 102);
}

#[test]
fn only_a_cost_that_stands_apart_is_taken_for_forbidden() {
    let named = |huge: i32, other: i32| {
        let table = [[0, huge, huge, huge], [huge, 0, 1, other], [huge, 1, 0, 1], [huge, other, 1, 0]];
        forbidden_legs(&Matrix::new(table.as_flattened(), 4).unwrap(), &[0, 1, 2, 3], false)
    };
    assert_eq!(named(i32::MAX, 1), [[0, 1], [3, 0]]);
    assert_eq!(named(999_999, 9_000).len(), 2);
    assert_eq!(named(999_999, 2_000_000).len(), 2);
    assert!([named(999_998, 1), named(999_999, 20_000), named(999_999, 1_200_000)].iter().all(Vec::is_empty));
    assert!(forbidden_legs(&CostFn::new(4, |_, _| i32::MAX), &[0, 1, 2, 3], false).is_empty());
    let far = Points::new(&[[0, 0], [0, 0], [1 << 28, 0]], Metric::Euclidean).unwrap();
    assert!(forbidden_legs(&far, &[0, 1, 2], false).is_empty());
}
