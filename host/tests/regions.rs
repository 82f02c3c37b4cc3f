//! Large maps, which are searched region by region.

use demon_host::{Driver, Fault, FoundTour, Moves, TourSearch};
use demon_opt::random::{below, seeded};
use demon_opt::tour::{City, Costs, Metric, Points, Route};
use demon_opt::{Options, Stop};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const CITIES: u32 = 7_200;

fn scattered() -> Vec<[i32; 2]> {
    let mut rng = seeded(3);
    (0..CITIES).map(|_| [(); 2].map(|()| below(&mut rng, 30_000) as i32)).collect()
}

fn search(route: Route<'_>, trials: u64) -> TourSearch<'_> {
    let mut search = TourSearch::default();
    search.route = route;
    search.settings.options = Options::default().trials(trials);
    search
}

/// Checks that it visits each city once, and that the length which the search added up is the measured one.
fn assert_sound(found: &FoundTour) {
    let mut cities = found.order.clone();
    cities.sort_unstable();
    assert!(cities.into_iter().eq(0..CITIES));
    assert_eq!(found.outcome.report.energy as f64, found.length);
}

#[test]
fn regions_beat_kicks_on_the_same_budget() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let mut search = search(Route::default(), 60_000);
    let bred = search.solve(&costs, Driver::new().threads(2)).unwrap();
    assert_sound(&bred);
    assert_eq!((bred.outcome.report.stop, bred.outcome.report.trials), (Some(Stop::Trials), 120_000));

    search.moves = Moves::Tuned;
    let kicked = search.solve(&costs, Driver::new().threads(2)).unwrap();
    assert!(bred.length < kicked.length, "{} against {}", bred.length, kicked.length);
}

#[test]
fn many_threads_keep_ends_and_fixed_edges_and_repeat_their_result() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let mut fixed_edges: Vec<[City; 2]> = (10..40).map(|city| [city, city + 100]).collect();
    // Short edges too, which lie within regions, each listed both ways.
    for city in 200..260 {
        let near = (1000 + 100 * (city - 200)..).take(100).min_by_key(|&other| costs.cost(city, other)).unwrap();
        fixed_edges.extend([[city, near], [near, city]]);
    }

    let mut closed = Route::default();
    closed.start = Some(5);
    for mut route in [closed, Route::open(Some(5), Some(6)), Route::open(None, Some(6))] {
        route.fixed_edges = &fixed_edges;
        let solve = || search(route, 2_500).solve(&costs, Driver::new().threads(12)).unwrap();
        let found = solve();
        assert_sound(&found);
        assert!(route.start.is_none_or(|start| found.order[0] == start));
        assert!(route.end.is_none_or(|end| found.order.last() == Some(&end)));

        let slot = |city: City| found.order.iter().position(|&other| other == city).unwrap();
        assert!(fixed_edges.iter().all(|&[a, b]| slot(a).abs_diff(slot(b)) == 1));
        assert!(route.open || found.order == solve().order);
    }
}

#[test]
fn a_target_stops_a_region_and_progress_never_goes_back() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let mut search = search(Route::default(), 30_000);
    let mut seen = Vec::new();
    let driver = Driver::new().threads(2).every(Duration::from_millis(1)).progress(|now| {
        seen.push(*now);
        ControlFlow::Continue(())
    });
    let best = search.solve(&costs, driver).unwrap().length;
    assert!(seen.is_sorted_by(|a, b| a.value >= b.value && a.share <= b.share && a.trials <= b.trials));

    let target = seen.iter().find(|now| now.share > 0.5).unwrap().value;
    assert!(best < target);
    search.settings.target = Some(target);
    let found = search.solve(&costs, Driver::new().threads(2)).unwrap();
    assert_sound(&found);
    assert!(found.outcome.report.stop == Some(Stop::Target) && found.length <= target);
    assert!(found.outcome.report.trials < 50_000);
}

#[test]
fn a_time_limit_or_a_cancel_ends_it_with_a_whole_tour() {
    let points = scattered();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let timed = TourSearch::default().solve(&costs, Driver::new().threads(2).time(Duration::from_millis(500))).unwrap();
    assert_sound(&timed);
    assert_eq!(timed.outcome.report.stop, Some(Stop::Deadline));

    let halfway =
        |now: &demon_host::Progress| if now.share > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let driver = Driver::new().every(Duration::ZERO).progress(halfway);
    let cancelled = search(Route::default(), 30_000).solve(&costs, driver).unwrap();
    assert_sound(&cancelled);
    assert_eq!(cancelled.outcome.report.stop, Some(Stop::Cancelled));
}

/// A map whose costs panic once they have been asked for so many.
struct Failing<C>(C, AtomicU64);

impl<C: Costs> Costs for Failing<C> {
    fn cities(&self) -> usize {
        self.0.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        assert!(self.1.fetch_sub(1, Relaxed) != 0, "no more costs");
        self.0.cost(from, to)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.0.position(city)
    }
}

#[test]
fn a_cost_that_panics_in_a_region_keeps_the_best_route() {
    let points = scattered();
    let costs = Failing(Points::new(&points, Metric::Euclidean).unwrap(), u64::MAX.into());
    let search = search(Route::default(), 30_000);
    let best = search.solve(&costs, Driver::new()).unwrap().length;

    costs.1.store((u64::MAX - costs.1.load(Relaxed)) / 4 * 3, Relaxed);
    let found = search.solve(&costs, Driver::new()).unwrap();
    assert_sound(&found);
    assert!(matches!(found.outcome.fault, Some(Fault::Callback(_))));
    assert!(found.length < 1.01 * best);
}

#[test]
fn a_search_without_a_budget_gives_up_on_a_map_that_set_up_has_solved() {
    let points: Vec<[i32; 2]> = (0..10_000).map(|city| [10 * city, 0]).collect();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let search = TourSearch::default();
    for threads in [1, 2] {
        let found = search.solve(&costs, Driver::new().threads(threads)).unwrap();
        assert_eq!((found.outcome.stop_name(), found.length), ("stalled", 199_980.0));
        assert!(found.outcome.report.trials < 31_000 * threads as u64);
    }
}
