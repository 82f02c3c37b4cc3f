//! What a search gives when it has no time, and when there is nothing to gain.

use demon_host::request::Request;
use demon_host::{Driver, SpinSearch};
use demon_opt::internal::{Best, Kind, Source, Uncompiled};
use demon_opt::quadratic::{Domain, FREE, Model, Start, Term, Terms};
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::tour::{Item, Job, Metric, RealPoints, Sequencer};
use demon_opt::{Options, Search};
use serde_json::{Value, json};
use std::mem::MaybeUninit;
use std::time::Duration;

fn solve(request: Value) -> Value {
    let text = request.to_string();
    let answer = demon_host::solve(serde_json::from_str::<Request>(&text).unwrap(), Driver::new()).unwrap();
    serde_json::to_value(answer).unwrap()
}

fn list<T: serde::de::DeserializeOwned>(value: &Value) -> Vec<T> {
    serde_json::from_value(value.clone()).unwrap()
}

fn share(rng: &mut DefaultRng) -> f64 {
    f64::from(below(rng, 1 << 30)) / f64::from(1 << 30)
}

fn square(count: usize) -> Vec<[f64; 2]> {
    let rng = &mut seeded(0);
    (0..count).map(|_| [share(rng), share(rng)]).collect()
}

fn is_permutation(order: &[usize]) -> bool {
    let mut sorted = order.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().eq(0..order.len())
}

#[test]
fn with_no_time_a_route_is_still_lined_up_and_keeps_its_ends() {
    let request =
        json!({"kind": "tour", "points": square(5001), "start": 7, "end": 9, "fixed_edges": [[1, 2]], "time": 0});
    let answer = solve(request);
    let order: Vec<usize> = list(&answer["tour"]);
    assert!(is_permutation(&order) && [order[0], order[5000]] == [7, 9]);
    assert!(order.windows(2).any(|leg| leg == [1, 2] || leg == [2, 1]));
    assert!(answer["length"].as_f64().unwrap() < 2.0 * 0.7124 * 5000f64.sqrt());
    assert_eq!(answer["warnings"], json!(["set-up"]));
}

#[test]
fn the_first_units_of_a_large_job_join_long_strokes() {
    let points = square(40_000);
    let costs = RealPoints::new(&points, Metric::Euclidean).unwrap();
    for stroke in [Item::stroke, Item::one_way] {
        let items: Vec<Item> = (0..20_000).map(|at| stroke(2 * at..2 * at + 2).in_group(at / 10_000)).collect();
        let job = Job::new(&items);
        let mut workspace = vec![0; Sequencer::words_for(&job)];
        let mut search = Sequencer::new(costs, &job, &Options::default(), &mut workspace).unwrap();
        search.run(6);
        let order: Vec<usize> = search.best().iter().map(|visit| visit.item as usize).collect();
        assert!(is_permutation(&order) && order.is_sorted_by_key(|item| item / 10_000));
        // The order given has 10,400. The travel is not a number if a stroke is entered where it may not be.
        assert!(search.travel() < 700.0, "{}", search.travel());
    }
}

#[test]
fn with_no_time_a_large_fleet_still_serves_every_stop() {
    let (points, loads) = (square(3000), (0..3000).map(|at| [f64::from(at % 10)]).collect::<Vec<_>>());
    let vehicles =
        json!([{"start": 0, "end": 0, "capacity": [50], "count": 100}, {"start": 0, "end": 0, "capacity": [100]}]);
    let answer =
        solve(json!({"kind": "routes", "points": points, "deliveries": loads, "vehicles": vehicles, "time": 0}));
    assert_eq!([&answer["feasible"], &answer["warnings"]], [&json!(true), &json!([])]);
}

#[test]
fn with_no_time_windows_shipments_and_precedence_are_still_kept() {
    let rng = &mut seeded(1);
    let mut windows: Vec<[f64; 2]> = (0..1501).map(|_| 2.0 + 6.0 * share(rng)).map(|at| [at, at + 4.0]).collect();
    windows[0] = [0.0, 15.0];
    let pairs: Vec<[usize; 2]> = (0..750).map(|at| [2 * at + 2, 2 * at + 1]).collect();
    pairs.iter().for_each(|&[first, then]| windows[then] = windows[first]);
    let loads: Vec<[f64; 1]> = (0..1501).map(|at| [f64::from(at % 2 == 0) * f64::from(at % 7)]).collect();
    let chains: Vec<[u32; 2]> = (1..1500).filter(|at| at % 3 != 0).map(|at| [at + 1, at]).collect();
    for mut request in [
        json!({"windows": windows, "deliveries": loads}),
        json!({"shipments": pairs, "pickups": loads}),
        json!({"shipments": pairs, "pickups": loads, "windows": windows}),
        json!({"precedence": chains, "deliveries": loads}),
    ] {
        let vehicles = json!([{"start": 0, "end": 0, "capacity": [40]}]);
        let rest = json!({"kind": "routes", "points": square(1501), "vehicles": vehicles, "time": 0});
        request.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
        let answer = solve(request);
        assert_eq!([&answer["feasible"], &answer["warnings"]], [&json!(true), &json!([])]);
        // A route for each stop would be 1,500 long.
        assert!(answer["cost"].as_f64().unwrap() < 1100.0, "{}", answer["cost"]);
    }
}

#[test]
fn a_large_plan_goes_on_from_the_better_of_a_quick_one_and_one_by_insertion() {
    let pairs: Vec<[u32; 2]> = (0..600).map(|at| [2 * at + 1, 2 * at + 2]).collect();
    let loads: Vec<[u32; 1]> = (0..1201).map(|at| [at * 7 % 9]).collect();
    let plan = |side: &str, list: Value, limit: &str, amount: u32| {
        let request = json!({"kind": "routes", "points": square(1201), "vehicles": [{"capacity": [100]}],
            "deliveries": loads, side: list, limit: amount});
        let answer = solve(request);
        assert_eq!(answer["feasible"], true);
        answer["cost"].as_f64().unwrap()
    };
    // Insertion leaves out the stops whose partners' vehicles are full, and one trial cannot mend that.
    assert!(plan("precedence", json!(pairs), "trials", 1) <= plan("precedence", json!(pairs), "time", 0));
    let windows: Vec<[u32; 2]> = (0..1201).map(|at| if at == 0 { [0, 12] } else { [2 + at % 7, 3 + at % 7] }).collect();
    assert!(plan("windows", json!(windows), "trials", 1) < 0.9 * plan("windows", json!(windows), "time", 0));
}

#[test]
fn with_no_time_integer_weights_are_searched_where_they_lie() {
    const SIZE: usize = 600;
    let weight =
        |i: usize, j: usize| if i == j { 0 } else { below(&mut seeded((i * j + i + j) as u64), 19) as i32 - 9 };
    let weights: Vec<i32> = (0..SIZE * SIZE).map(|at| weight(at / SIZE, at % SIZE)).collect();
    for (domain, fields) in [(Domain::Binary, &[-3; SIZE][..]), (Domain::Spin, &[2; SIZE]), (Domain::Cut, &[])] {
        let model = Model::dense(domain, SIZE, &weights, fields).unwrap().with_offset(77).unwrap();
        let found = SpinSearch::default().solve_model(&model, None, Driver::new().time(Duration::ZERO)).unwrap();
        let (best, report) = (&found.solutions[0], found.outcome.report);
        assert_eq!((model.energy(&best.values), best.energy), (Ok(report.energy), report.energy as f64));
        assert!(report.energy < -10_000 && !report.slow_set_up, "{report:?}");
    }
}

#[test]
fn with_no_time_the_busiest_items_get_the_most_central_places() {
    // With flows and distances that are products, that is the best assignment, by the rearrangement inequality.
    let table = |step: usize| {
        (0..211).map(|a| (0..211).map(|b| (a * step % 211) * (b * step % 211)).collect()).collect::<Vec<Vec<_>>>()
    };
    let answer = solve(json!({"kind": "qap", "flows": table(5), "distances": table(17), "time": 0}));
    let least: f64 = (0..211).map(|rank| f64::from(rank * (210 - rank))).sum();
    assert_eq!([&answer["energy"], &answer["warnings"]], [&json!(least * least), &json!([])]);
}

/// The assignment, its value, and the energy of the report.
fn sweep(model: &Uncompiled<'_>, sweeps: u64) -> (Vec<u8>, f64, f64) {
    let (place, workspace) = (&mut MaybeUninit::uninit(), &mut vec![0; model.words()]);
    let search = model
        .start(
            place,
            &Options::default().trials(sweeps * model.variables as u64),
            workspace,
            demon_opt::internal::Bookmark::NONE,
        )
        .unwrap();
    let energy = search.solve().energy as f64 * 0.5f64.powi(search.scale()) + search.offset();
    (search.solution().to_vec(), search.value(), energy)
}

#[test]
fn weights_are_searched_where_they_lie_as_a_matrix_or_as_a_list_in_any_order() {
    const SIZE: usize = 11;
    let mut optimal = 0;
    for (seed, domain) in (0..90).zip([Domain::Binary, Domain::Spin, Domain::Cut].into_iter().cycle()) {
        let rng = &mut seeded(seed);
        let matrix: Vec<f64> = (0..SIZE * SIZE).map(|_| f64::from(below(rng, 19)) - 9.0).collect();
        let term = |at: usize| Term { weight: matrix[at], i: (at / SIZE) as u32, j: (at % SIZE) as u32 };
        let sorted: Vec<Term> = (0..SIZE * SIZE).map(term).collect();
        let shuffled: Vec<Term> = (0..SIZE * SIZE).map(|at| term(at * 40 % (SIZE * SIZE))).collect();
        let terms = Terms::new(domain, SIZE, &sorted, 2.5).unwrap();
        let mut clamps = [FREE; SIZE];
        clamps[3..5].copy_from_slice(&[1, 0]);
        let energies = (0..1 << SIZE).map(|code| std::array::from_fn::<u8, SIZE, _>(|at| (code >> at) as u8 & 1));
        let allowed =
            energies.filter(|values| values[3..5] == [1, 0]).map(|values| (terms.energy(&values).unwrap(), values));
        let (least, best) = allowed.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();

        let mut model = Uncompiled::of(&terms, Start::clamped(&clamps));
        let found = sweep(&model, 300);
        assert_eq!((terms.energy(&found.0), found.2), (Ok(found.1), found.1));
        assert_eq!(found.0[3..5], [1, 0]);
        optimal += u32::from(found.1 == least);
        for source in [Source::Matrix(&matrix), Source::List(&shuffled)] {
            assert_eq!(sweep(&Uncompiled { source, ..model }, 300), found);
        }
        model.start.warm_start = Some(&best);
        assert_eq!(sweep(&model, 5).1, least);
    }
    assert!(optimal >= 75, "{optimal} of 90");
}

#[test]
fn with_no_time_a_large_model_still_gets_a_greedy_pass() {
    let rng = &mut seeded(0);
    let matrix: Vec<Vec<f64>> = (0..400).map(|_| (0..400).map(|_| share(rng) - 0.5).collect()).collect();
    let [hasty, full] = ["time", "trials"].map(|limit| {
        solve(json!({"kind": "spins", "matrix": matrix, limit: if limit == "time" { 0 } else { 2_000_000 }}))
    });
    assert_eq!([&hasty["method"], &full["method"]], ["moves", "replicas"]);
    assert!(hasty["energy"].as_f64().unwrap() < 0.5 * full["energy"].as_f64().unwrap());
    let ruled = solve(json!({"kind": "spins", "matrix": matrix, "time": 0, "rule": "threshold"}));
    assert_eq!([&ruled["energy"], &ruled["warnings"]], [&hasty["energy"], &json!(["set-up"])]);
}

#[test]
fn variables_that_no_term_names_keep_their_values() {
    let mut clamps = vec![FREE; 50_000];
    clamps[777] = 1;
    clamps[40_000] = 0;
    let terms = json!([[49_999, 30_000, -2], [40_000, 40_000, -5], [30_000, 30_000, 1]]);
    let answer = solve(json!({"kind": "spins", "terms": terms, "clamps": clamps, "solutions": 3}));
    assert_eq!(answer["solutions"].as_array().unwrap().len(), 3);
    let values: Vec<u8> = list(&answer["assignment"]);
    let raised: Vec<usize> = (16..values.len()).filter(|&at| values[at] == 1).collect();
    assert_eq!((&answer["energy"], raised), (&json!(-1.0), vec![777, 30_000, 49_999]));
}

#[test]
fn a_search_ends_when_nothing_can_be_gained() {
    let spot = vec![[1.0, 2.0]; 40];
    let chain: Vec<[u32; 2]> = (0..41).map(|at| at * 7 % 41).flat_map(|at| [[at, 0], [at + 1, 0]]).collect();
    let grid: Vec<_> = (0..64).flat_map(|at| [[at, at / 8 * 8 + (at + 1) % 8, 1], [at, (at + 8) % 64, 1]]).collect();
    let cover = json!({"kind": "constrained", "variables": 4, "linear": [0, 0, 1, 0], "ranges": [[2, 2], [1, 1]],
        "counts": [4, 3], "members": [0, 1, 2, 3, 0, 1, 2], "coefficients": [1, 1, 1, 1, 1, 1, 1]});
    let problems = [
        (json!({"kind": "tour", "points": spot}), "length", 0.0),
        (json!({"kind": "job", "points": chain, "counts": vec![2; 41]}), "length", 0.0),
        (json!({"kind": "routes", "points": spot}), "cost", 0.0),
        (json!({"kind": "spins", "domain": "cut", "terms": grid}), "energy", -128.0),
        (cover, "energy", 0.0),
    ];
    for (mut request, field, value) in problems {
        request["trials"] = json!(50_000_000);
        let answer = solve(request);
        assert_eq!([&answer["stop"], &answer[field]], [&json!("exhausted"), &json!(value)], "{answer}");
    }
}
