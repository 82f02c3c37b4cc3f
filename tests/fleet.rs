//! Vehicle routes, against an exhaustive search that shares no code with them.

use demon_opt::fleet::{Audit, Call, Checker, Fate, Fleet, Routes, Shape, Table, Vehicle, routes_of};
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::rules::*;
use demon_opt::tour::{Costs, Metric, Points};
use demon_opt::{Error, Options, Report, Search, Solver, Stop};
use std::collections::HashMap;

const NEVER: f64 = f64::INFINITY;
const DEPOTS: usize = 2;
const MEASURES: usize = 2;

/// A small problem in whole numbers, which has each feature by chance.
#[derive(Debug, Default)]
struct Case {
    points: Vec<[i32; 2]>,
    distances: Vec<f64>,
    times: Vec<f64>,
    vehicles: Vec<Vehicle>,
    deliveries: Vec<f64>,
    pickups: Vec<f64>,
    service: Vec<f64>,
    windows: Vec<[f64; 2]>,
    prizes: Vec<f64>,
    shipments: Vec<[u32; 2]>,
    precedence: Vec<[u32; 2]>,
}

fn draw(rng: &mut DefaultRng, bound: u32) -> f64 {
    below(rng, bound).into()
}

fn has(rng: &mut DefaultRng, one_in: u32) -> bool {
    below(rng, one_in) == 0
}

/// A value for each place, or none; the depots' are the default.
fn column<T: Clone>(
    rng: &mut DefaultRng,
    (stops, width): (usize, usize),
    usual: T,
    of: fn(&mut DefaultRng) -> T,
) -> Vec<T> {
    let values =
        (0..(DEPOTS + stops) * width).map(|at| if at < DEPOTS * width { usual.clone() } else { of(rng) }).collect();
    if has(rng, 2) { values } else { Vec::new() }
}

fn vehicle(rng: &mut DefaultRng, depot: u32) -> Vehicle {
    let mut vehicle = Vehicle::default();
    vehicle.count = Some(1 + below(rng, 2 - depot));
    vehicle.start = (depot == 0 || !has(rng, 3)).then_some(depot);
    vehicle.end = if vehicle.start.is_none() { Some(depot) } else { (!has(rng, 4)).then(|| below(rng, 2)) };
    vehicle.capacity[..MEASURES].fill_with(|| 6.0 + draw(rng, 14));
    vehicle.shift = if has(rng, 3) { [draw(rng, 20), 70.0 + draw(rng, 60)] } else { vehicle.shift };
    vehicle.max_duration = if has(rng, 3) { 35.0 + draw(rng, 40) } else { NEVER };
    vehicle.fixed_cost = draw(rng, 3) * 15.0;
    vehicle.distance_cost = 1.0 + draw(rng, 3) / 2.0;
    vehicle
}

impl Case {
    fn new(seed: u64, stops: usize) -> Self {
        let (rng, places) = (&mut seeded(seed), DEPOTS + stops);
        let mut case = Self { vehicles: vec![vehicle(rng, 0), vehicle(rng, 1)], ..Self::default() };
        if has(rng, 2) {
            case.points = (0..places).map(|_| [0; 2].map(|_| below(rng, 15) as i32)).collect();
            let steps = |a: &[i32; 2], b: &[i32; 2]| f64::from((a[0] - b[0]).abs() + (a[1] - b[1]).abs());
            case.distances = case.points.iter().flat_map(|a| case.points.iter().map(|b| steps(a, b))).collect();
        } else {
            let forbids = has(rng, 2);
            case.distances = (0..places * places)
                .map(|_| if forbids && has(rng, 8) { NEVER } else { 5.0 + draw(rng, 15) })
                .collect();
            case.times = (0..places * places).map(|_| 5.0 + draw(rng, 10)).collect();
            case.times.truncate(if has(rng, 2) { 0 } else { usize::MAX });
        }
        case.deliveries = column(rng, (stops, MEASURES), 0.0, |rng| draw(rng, 8));
        case.pickups = column(rng, (stops, MEASURES), 0.0, |rng| draw(rng, 6));
        case.service = column(rng, (stops, 1), 2.0, |rng| draw(rng, 6));
        case.windows = column(rng, (stops, 1), [0.0, 140.0], |rng| {
            let opens = draw(rng, 60);
            [opens, opens + 5.0 + draw(rng, 50)]
        });
        case.prizes = column(rng, (stops, 1), NEVER, |rng| if has(rng, 2) { NEVER } else { draw(rng, 40) });
        if has(rng, 2) {
            case.shipments = [[2, 3], [5, 4]][..1 + below(rng, 2) as usize].to_vec();
            case.pickups.resize(places * MEASURES, 0.0);
            case.deliveries.resize(places * MEASURES, 0.0);
            for [pickup, drop] in case.shipments.iter().map(|pair| pair.map(|stop| stop as usize * MEASURES)) {
                case.pickups[drop..][..MEASURES].fill(0.0);
                case.deliveries[pickup..][..MEASURES].fill(0.0);
                case.deliveries[drop..][..MEASURES].copy_from_slice(&case.pickups[pickup..][..MEASURES]);
            }
        }
        if has(rng, 3) {
            case.precedence = [[6, 2], [3, 4], [6, 5], [2, 5]].into_iter().filter(|_| has(rng, 2)).collect();
        }
        case
    }

    fn places(&self) -> usize {
        self.distances.len().isqrt()
    }

    fn with_fleet<T>(&self, work: impl FnOnce(&Fleet<'_>) -> T) -> T {
        let points = Points::new(&self.points, Metric::Manhattan).unwrap();
        let (table, times) =
            (Table::new(&self.distances, self.places()).unwrap(), Table::new(&self.times, self.places()));
        let mut fleet =
            Fleet::new(if self.points.is_empty() { &table as &(dyn Costs + Sync) } else { &points }, &self.vehicles);
        fleet.times = times.as_ref().ok().map(|times| times as _);
        fleet.measures = MEASURES;
        (fleet.deliveries, fleet.pickups, fleet.service) = (&self.deliveries, &self.pickups, &self.service);
        (fleet.windows, fleet.prizes) = (&self.windows, &self.prizes);
        (fleet.shipments, fleet.precedence) = (&self.shipments, &self.precedence);
        work(&fleet)
    }

    /// The cost of a route, if it keeps its limits from some whole time of starting.
    fn drive(&self, vehicle: &Vehicle, stops: &[u32]) -> Option<f64> {
        let at = |list: &[f64], index: usize| list.get(index).copied().unwrap_or(0.0);
        for measure in 0..MEASURES {
            let [off, on] = [&self.deliveries, &self.pickups]
                .map(|list| move |stop: &u32| at(list, *stop as usize * MEASURES + measure));
            let mut load: f64 =
                stops.iter().filter(|stop| self.shipments.iter().all(|pair| pair[1] != **stop)).map(off).sum();
            let most = stops.iter().fold(load, |most, stop| {
                load += on(stop) - off(stop);
                most.max(load)
            });
            (most <= vehicle.capacity[measure]).then_some(())?;
        }
        let path: Vec<usize> =
            vehicle.start.iter().chain(stops).chain(&vehicle.end).map(|&place| place as usize).collect();
        let leg = |table: &[f64], leg: &[usize]| table[leg[0] * self.places() + leg[1]];
        let is_in_time = |start: f64| {
            let mut now = start;
            for (step, &place) in path.iter().enumerate() {
                let [opens, closes] = self.windows.get(place).copied().unwrap_or([0.0, NEVER]);
                now += if step == 0 {
                    0.0
                } else {
                    leg(if self.times.is_empty() { &self.distances } else { &self.times }, &path[step - 1..])
                };
                if now > closes {
                    return false;
                }
                now = now.max(opens)
                    + if step + 1 == path.len() && vehicle.end.is_some() { 0.0 } else { at(&self.service, place) };
            }
            now <= vehicle.shift[1] && now - start <= vehicle.max_duration
        };
        let distance: f64 = path.windows(2).map(|pair| leg(&self.distances, pair)).sum();
        let is_sound = distance.is_finite() && (vehicle.shift[0] as u32..120).any(|start| is_in_time(start.into()));
        is_sound.then_some(vehicle.fixed_cost + vehicle.distance_cost * distance)
    }

    /// Each pair of stops of which the first must come before the second, if both are served.
    fn ordered_pairs(&self) -> Vec<[u32; 2]> {
        let mut pairs = [&self.precedence[..], &self.shipments].concat();
        for _ in 0..3 {
            let chained = pairs.iter().flat_map(|a| pairs.iter().filter(|b| a[1] == b[0]).map(|b| [a[0], b[1]]));
            pairs =
                pairs.iter().copied().chain(chained).collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        }
        pairs
    }
}

/// Scores plans by how many required stops they leave out, and then by their cost.
struct Judge<'a> {
    case: &'a Case,
    pairs: Vec<[u32; 2]>,
    known: HashMap<(usize, Vec<u32>), Option<f64>>,
}

impl Judge<'_> {
    fn score(&mut self, routes: &[(usize, Vec<u32>)]) -> Option<(usize, f64)> {
        let case = self.case;
        let find = |stop: u32| {
            routes
                .iter()
                .zip(0..)
                .find_map(|((_, stops), route)| Some((route, stops.iter().position(|&own| own == stop)?)))
        };
        let is_kept = |pair: &[u32; 2]| find(pair[0]).zip(find(pair[1])).is_none_or(|(a, b)| a.0 == b.0 && a.1 < b.1);
        let are_whole = case.shipments.iter().all(|pair| find(pair[0]).is_some() == find(pair[1]).is_some());
        (are_whole && self.pairs.iter().all(is_kept)).then_some(())?;
        let (mut missing, mut cost) = (0, 0.0);
        for route in routes.iter().filter(|route| !route.1.is_empty()) {
            cost +=
                (*self.known.entry(route.clone()).or_insert_with(|| case.drive(&case.vehicles[route.0], &route.1)))?;
        }
        let prize = |stop: u32| case.prizes.get(stop as usize).copied().unwrap_or(NEVER);
        for stop in (DEPOTS as u32..case.places() as u32).filter(|&stop| find(stop).is_none()) {
            let pair = case.shipments.iter().find(|pair| pair.contains(&stop)).copied().unwrap_or([stop; 2]);
            if pair.into_iter().any(|stop| prize(stop) == NEVER) { missing += 1 } else { cost += prize(stop) }
        }
        Some((missing, cost))
    }

    /// The best score of the plans that have the stops before `stop` as `routes` has them.
    fn least(&mut self, routes: &mut [(usize, Vec<u32>)], stop: u32) -> (usize, f64) {
        if stop as usize == self.case.places() {
            return self.score(routes).unwrap_or((usize::MAX, 0.0));
        }
        let mut least = self.least(routes, stop + 1);
        for (route, at) in (0..routes.len())
            .flat_map(|route| (0..=routes[route].1.len()).map(move |at| (route, at)))
            .collect::<Vec<_>>()
        {
            routes[route].1.insert(at, stop);
            let score = self.least(routes, stop + 1);
            least = if score < least { score } else { least };
            routes[route].1.remove(at);
        }
        least
    }
}

fn search(
    fleet: &Fleet<'_>,
    warm_start: &[Call],
    rule: impl Rule,
    options: &Options<'_>,
    slice: u32,
) -> (Vec<Call>, Audit, Report) {
    let (mut workspace, mut plan) = (vec![0; Routes::words(&Shape::of(fleet))], vec![Call::default(); fleet.places()]);
    let mut solver = Solver::new(Routes::new(fleet, warm_start, &mut workspace).unwrap(), rule, options).unwrap();
    while solver.run(slice).is_none() {}
    solver.problem().best(&mut plan).unwrap();
    let audit = Checker::new(fleet, &mut vec![0; Checker::words(plan.len())]).unwrap().audit(&plan).unwrap();
    (plan, audit, solver.report())
}

fn solve(fleet: &Fleet<'_>, trials: u64) -> (Vec<Call>, Audit, Report) {
    search(fleet, &[], Bounded::annealed(), &Options::default().trials(trials), u32::MAX)
}

fn listed(plan: &[Call]) -> Vec<(usize, Vec<u32>)> {
    routes_of(plan).map(|calls| (calls[0].vehicle as usize, calls.iter().map(|call| call.place).collect())).collect()
}

#[test]
fn small_problems_with_every_feature_reach_the_exhaustive_optimum() {
    let (mut feasible, mut wrong) = (0, Vec::new());
    for seed in 0..300 {
        let case = Case::new(seed, 5);
        let mut judge = Judge { case: &case, pairs: case.ordered_pairs(), known: HashMap::new() };
        let vehicles =
            case.vehicles.iter().enumerate().flat_map(|(at, own)| vec![(at, Vec::new()); own.count.unwrap() as usize]);
        let least = judge.least(&mut vehicles.collect::<Vec<_>>(), DEPOTS as u32);
        let (plan, audit, report) =
            case.with_fleet(|fleet| search(fleet, &[], Bounded::annealed(), &Options::default(), 99));
        let found = judge.score(&listed(&plan)).unwrap_or_else(|| panic!("seed {seed} breaks a limit: {plan:?}"));
        assert_eq!([audit.is_feasible, report.feasible], [found.0 == 0; 2], "seed {seed}");
        assert!(found.0 > 0 || audit.cost == found.1, "seed {seed}");
        wrong.extend((found != least).then_some((seed, found, least)));
        feasible += usize::from(audit.is_feasible);
    }
    assert_eq!(wrong, []);
    assert!((100..290).contains(&feasible), "{feasible}");
}

#[test]
fn the_checker_agrees_on_any_plan_and_a_warm_start_keeps_only_what_is_sound() {
    let mut sound = 0;
    for seed in 0..3000 {
        let (case, rng) = (Case::new(seed, 5), &mut seeded(!seed));
        let mut stops: Vec<u32> = (DEPOTS as u32..case.places() as u32).collect();
        stops.sort_by_cached_key(|_| below(rng, 1000));
        let mut plan: Vec<Call> = stops
            .iter()
            .map(|&stop| (stop, below(rng, 2)))
            .map(|(stop, route)| Call::new(stop, route, route))
            .collect();
        plan.sort_by_key(|call| call.route);
        let mut judge = Judge { case: &case, pairs: case.ordered_pairs(), known: HashMap::new() };
        let given = judge.score(&listed(&plan));
        case.with_fleet(|fleet| {
            let audit = Checker::new(fleet, &mut [0; 8]).unwrap().audit(&plan).unwrap();
            assert_eq!(audit.is_feasible.then_some((0, audit.cost)), given, "seed {seed}");
            let (kept, ..) = search(fleet, &plan, Bounded::annealed(), &Options::default().trials(seed % 2 * 20), 1);
            let found = judge.score(&listed(&kept)).unwrap_or_else(|| panic!("seed {seed} breaks a limit"));
            assert!(given.is_none_or(|given| found <= given), "seed {seed}");
        });
        sound += usize::from(given.is_some());
    }
    assert!(sound > 200, "{sound}");
}

/// Eight spokes of five stops. A van carries one spoke, so the best plan drives out and back along each.
fn with_spokes<T>(work: impl FnOnce(&Fleet<'_>) -> T) -> T {
    let ways = [[5, 0], [3, 4], [0, 5], [-4, 3], [-5, 0], [-3, -4], [0, -5], [4, -3]];
    let points: Vec<[i32; 2]> =
        [[0, 0]].into_iter().chain((20..25).flat_map(|far| ways.map(|way| way.map(|step| far * step)))).collect();
    let (costs, mut van) = (Points::new(&points, Metric::Euclidean).unwrap(), Vehicle::default());
    (van.count, van.capacity[0]) = (Some(8), 0.5);
    let (vehicles, loads) = ([van], [&[0.0][..], &[0.1; 40]].concat());
    let mut fleet = Fleet::new(&costs, &vehicles);
    fleet.deliveries = &loads;
    work(&fleet)
}

#[test]
fn every_rule_drives_it_however_it_is_sliced() {
    fn length(rule: impl Rule + Clone) -> f64 {
        with_spokes(|fleet| {
            let [whole, sliced] =
                [u32::MAX, 1].map(|slice| search(fleet, &[], rule.clone(), &Options::default().trials(2000), slice));
            assert_eq!(whole, sliced);
            assert!(whole.1.is_feasible);
            whole.1.length
        })
    }
    let lengths = [
        length(Bounded::annealed()),
        length(Bounded::default()),
        length(RandomizedBounded::new(Noise::gaussian())),
        length(Annealed::default()),
        length(RandomizedAnnealed::new(Noise::gaussian())),
        length(Metropolis::default()),
        length(Annealing::default()),
        length(TableAnnealing::default()),
        length(Threshold::default()),
        length(Deluge::default()),
        length(Record::default()),
        length(Greedy),
    ];
    assert_eq!(lengths, [8.0 * 240.0; 12]);
    // This one does not seek a minimum.
    assert!(length(Creutz::default()) >= lengths[0]);
}

#[test]
fn it_stops_at_a_target() {
    with_spokes(|fleet| {
        let target = Routes::new(fleet, &[], &mut vec![0; Routes::words(&Shape::of(fleet))]).unwrap().target(1920.0);
        let (_, audit, report) = search(fleet, &[], Bounded::annealed(), &Options::default().target(target), 5);
        assert_eq!((audit.cost, report.stop), (1920.0, Some(Stop::Target)));
    });
}

#[test]
fn stops_that_are_left_out_have_their_reasons() {
    let costs =
        Points::new(&[[0, 0], [10, 0], [0, 10], [50, 0], [0, 20], [0, 30], [0, -90]], Metric::Euclidean).unwrap();
    let mut van = Vehicle::default();
    (van.count, van.capacity[0]) = (Some(1), 10.0);
    let vehicles = [van];
    let mut fleet = Fleet::new(&costs, &vehicles);
    let mut windows = [[0.0, NEVER]; 7];
    windows[3] = [0.0, 49.0];
    fleet.deliveries = &[0.0, 11.0, 5.0, 1.0, 5.0, 6.0, 0.0];
    fleet.windows = &windows;
    fleet.prizes = &[NEVER, NEVER, NEVER, NEVER, NEVER, NEVER, 7.0];
    let (mut plan, audit, report) = solve(&fleet, 500);
    plan.sort_by_key(|call| call.place);
    use Fate::*;
    assert_eq!(
        plan.iter().map(|call| call.fate).collect::<Vec<_>>(),
        [Depot, TooHeavy, Served, Unreachable, Served, NoRoom, Declined]
    );
    assert_eq!((audit.is_feasible, report.feasible, audit.length, audit.cost), (false, false, 40.0, 47.0));
}

#[test]
fn limits_that_are_met_exactly_hold_at_any_magnitude() {
    for (unit, epoch) in [(0.1, 0.0), (1.0 / 3.0, 0.0), (1e-9, 0.0), (7e9, 0.0), (0.1, 1.7e9)] {
        let cells: Vec<f64> = (0..16).map(|at| if (at / 4 + 1) % 4 == at % 4 { unit } else { 1e30 }).collect();
        let (table, mut van) = (Table::new(&cells, 4).unwrap(), Vehicle::default());
        (van.count, van.capacity[0], van.shift) = (Some(1), 3.0 * unit, [epoch, epoch + 4.0 * unit]);
        let (vehicles, loads) = ([van], [0.0, unit, unit, unit]);
        let mut fleet = Fleet::new(&table, &vehicles);
        fleet.deliveries = &loads;
        let warm_start = [1, 2, 3].map(|stop| Call::new(stop, 0, 0));
        assert!(search(&fleet, &warm_start, Greedy, &Options::default().trials(0), 1).1.is_feasible, "{unit}");
        let heavier = loads.map(|load| load * (1.0 + 1e-9));
        fleet.deliveries = &heavier;
        assert!(!search(&fleet, &warm_start, Greedy, &Options::default().trials(50), 1).2.feasible, "{unit}");
    }
}

#[test]
fn bad_problems_are_refused() {
    type Spoil = fn(&mut Fleet<'_>);
    let faults: [(Spoil, Error); 9] = [
        (|fleet| fleet.service = &[0.0], Error::Length),
        (|fleet| fleet.deliveries = &[0.0, -1.0, 0.0, 0.0], Error::Range),
        (|fleet| fleet.deliveries = &[1.0, 1.0, 0.0, 0.0], Error::Range),
        (|fleet| fleet.prizes = &[f64::NAN; 4], Error::NotFinite),
        (|fleet| fleet.windows = &[[2.0, 1.0]; 4], Error::Range),
        (|fleet| fleet.speed = 0.0, Error::OptionValue),
        (|fleet| fleet.shipments = &[[1, 2], [2, 3]], Error::Shipment),
        (|fleet| fleet.precedence = &[[0, 1]], Error::Index),
        (|fleet| (fleet.precedence, fleet.shipments) = (&[[1, 2], [2, 3]], &[[3, 1]]), Error::Cycle),
    ];
    let costs = Points::new(&[[0, 0], [1, 0], [2, 0], [3, 0]], Metric::Euclidean).unwrap();
    for (spoil, error) in faults {
        let mut fleet = Fleet::new(&costs, &[Vehicle::ANY]);
        spoil(&mut fleet);
        assert_eq!(Routes::new(&fleet, &[], &mut vec![0; Routes::words(&Shape::of(&fleet))]).err(), Some(error));
    }
}
