//! Brief runs on very large maps, which are searched under other numbers.

use demon_host::{Driver, Error, FoundTour, TourSearch};
use demon_opt::random::{below, seeded};
use demon_opt::tour::{City, Costs, Metric, Points, RealPoints, Route};
use demon_opt::{Options, Stop};

const CITIES: u32 = 20_000;

fn scattered() -> Vec<[i32; 2]> {
    let mut rng = seeded(4);
    (0..CITIES).map(|_| [(); 2].map(|()| below(&mut rng, 100_000) as i32 - 50_000)).collect()
}

fn search(route: Route<'_>) -> TourSearch<'_> {
    let mut search = TourSearch::default();
    search.route = route;
    search.settings.options = Options::default().trials(600);
    search
}

fn assert_sound(found: &FoundTour, costs: &impl Costs, open: bool) {
    let mut cities = found.order.clone();
    cities.sort_unstable();
    assert!(cities.into_iter().eq(0..CITIES));
    assert_eq!(found.length, costs.length(&found.order, open));
    // Beardwood, Halton and Hammersley's constant is about 0.7124.
    assert!(found.length < 1.1 * 0.7124 * f64::from(CITIES).sqrt() * 100_000.0);
}

#[test]
fn the_route_comes_back_in_the_callers_numbers() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let closed = search(Route::default()).solve(&costs, Driver::new()).unwrap();
    assert_sound(&closed, &costs, false);
    assert!(closed.order[0] == 0 && closed.order[1] < closed.order[CITIES as usize - 1]);

    let mut route = Route::open(Some(5), Some(6));
    route.fixed_edges = &[[10, 11], [12, 19_999]];
    let open = search(route).solve(&costs, Driver::new().threads(2)).unwrap();
    assert_sound(&open, &costs, true);
    let slot = |city: City| open.order.iter().position(|&other| other == city).unwrap();
    assert_eq!([slot(5), slot(6)], [0, 19_999]);
    assert!(route.fixed_edges.iter().all(|&[a, b]| slot(a).abs_diff(slot(b)) == 1));

    route.warm_start = Some(&open.order);
    let mut idle = search(route);
    idle.settings.options = Options::default().trials(0);
    assert_eq!(idle.solve(&costs, Driver::new()).unwrap().order, open.order);
}

#[test]
fn a_target_counts_in_the_units_of_real_points() {
    let points: Vec<[f64; 2]> = scattered().into_iter().map(|point| point.map(|x| f64::from(x) + 0.25)).collect();
    let costs = RealPoints::new(&points, Metric::Euclidean).unwrap();
    let mut search = search(Route::default());
    let best = search.solve(&costs, Driver::new()).unwrap();
    assert_sound(&best, &costs, false);

    search.settings.target = Some(best.length);
    let found = search.solve(&costs, Driver::new()).unwrap();
    assert_eq!((found.outcome.report.stop, found.length), (Some(Stop::Target), best.length));
}

#[test]
fn cities_that_come_in_a_good_order_keep_it() {
    let points = scattered();
    let found = search(Route::default()).solve(&Points::new(&points, Metric::Euclidean).unwrap(), Driver::new());
    let sorted: Vec<_> = found.unwrap().order.into_iter().map(|city| points[city as usize]).collect();

    let mut idle = search(Route::default());
    idle.settings.options = Options::default().trials(0);
    let kept = idle.solve(&Points::new(&sorted, Metric::Euclidean).unwrap(), Driver::new()).unwrap();
    assert!(kept.order.into_iter().eq(0..CITIES));
}

#[test]
fn a_route_that_names_a_missing_city_is_refused() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let refusal = |route| match search(route).solve(&costs, Driver::new()) {
        Err(Error::Refused(error)) => error,
        other => panic!("{:?}", other.map(|found| found.length)),
    };
    assert_eq!(refusal(Route::open(Some(CITIES), None)), demon_opt::Error::Index);

    let mut route = Route::default();
    route.warm_start = Some(&[0, 1, CITIES]);
    assert_eq!(refusal(route), demon_opt::Error::WarmStart);
}
