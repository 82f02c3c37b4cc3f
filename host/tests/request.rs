//! The front door, through JSON.

use demon_host::Driver;
use demon_host::request::{Request, Solution};
use serde::Deserialize;
use serde_json::{Value, json};

fn solve(request: Value) -> Result<Value, String> {
    let request = Request::deserialize(&request).map_err(|error| error.to_string())?;
    let answer = demon_host::solve(request, Driver::new()).map_err(|error| error.to_string())?;
    Ok(serde_json::to_value(answer).unwrap())
}

#[test]
fn each_kind_gives_its_known_best_and_names_its_method() {
    let line = json!([[0, 0], [3, 0], [1, 0], [2, 0]]);
    let triangle = json!([[0, 1, 1], [1, 2, 1], [2, 0, 1]]);
    let pick_two = json!({
        "kind": "constrained", "variables": 3, "linear": [3, 1, 2],
        "ranges": [[2, 2]], "counts": [3], "members": [0, 1, 2], "coefficients": [1, 1, 1],
    });
    for (request, key, value, method) in [
        (json!({"kind": "tour", "points": line}), "length", 6.0, "kicks"),
        (json!({"kind": "tour", "points": line, "start": 2, "end": 1}), "length", 4.0, "kicks"),
        (json!({"kind": "tour", "points": line, "start": 2, "end": 2, "moves": "uniform"}), "length", 6.0, "moves"),
        (json!({"kind": "tour", "matrix": [[0, 1, null], [null, 0, 2], [3, null, 0]]}), "length", 6.0, "kicks"),
        (json!({"kind": "job", "points": line, "precedence": [[1, 0]]}), "length", 3.0, "ruin-and-recreate"),
        (json!({"kind": "spins", "domain": "cut", "terms": triangle}), "energy", -2.0, "replicas"),
        (json!({"kind": "qap", "flows": [[0, 2], [0, 0]], "distances": [[0, 5], [1, 0]]}), "energy", 2.0, "tabu"),
        (pick_two, "energy", 3.0, "adaptive-penalties"),
    ] {
        let answer = solve(request.clone()).unwrap();
        assert_eq!((answer[key].as_f64(), &answer["method"]), (Some(value), &json!(method)), "{request}");
    }
}

#[test]
fn a_refusal_names_the_field() {
    for (request, complaint) in [
        (json!({"kind": "tour", "pionts": []}), "pionts"),
        (json!({"kind": "tour", "points": [[0, 0], [1]]}), "row 1"),
        (json!({"kind": "tour", "points": [], "metric": "taxi"}), "taxi"),
        (json!({"kind": "tour", "points": [], "threads": 0}), "`threads`"),
        (json!({"kind": "tour", "points": [], "radius": 1}), "`radius`"),
        (json!({"kind": "job", "points": [[0, 0], [1, 1]], "precedence": [[0, 1], [1, 0]]}), "0 before 1 before 0"),
        (json!({"kind": "qap", "rule": "greedy"}), "no effect"),
    ] {
        assert!(
            solve(request.clone()).is_err_and(|said| said.contains(complaint)),
            "{request}: {:?}",
            solve(request.clone())
        );
    }
}

#[test]
fn watching_a_search_does_not_change_its_result() {
    let points: Vec<[u32; 2]> = (0..400).map(|city| [city * city % 997, city * 31 % 991]).collect();
    let request = json!({"kind": "tour", "points": points, "trials": 4000});
    let length = |solution| if let Solution::Tour(tour) = solution { tour.length } else { f64::NAN };
    let mut shown = Vec::new();
    let mut watcher = |answer: demon_host::request::Answer<_>| shown.push(length(answer.solution));
    let answer =
        demon_host::solve_watched(Request::deserialize(&request).unwrap(), Driver::new(), &mut watcher).unwrap();
    let found = length(answer.solution);
    assert_eq!(solve(request).unwrap()["length"], found);
    assert!(shown.len() > 1 && shown.iter().all(|&length| length >= found), "{shown:?}");
}
