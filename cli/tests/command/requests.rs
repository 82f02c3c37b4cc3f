//! The one call in JSON, beside the command.

use super::*;
use serde_json::json;

fn solved(request: &Value) -> Value {
    serde_json::from_str(&demon_host::solve_json(request.to_string().as_bytes())).unwrap()
}

#[test]
fn a_file_gets_the_json_and_the_output_of_the_command() {
    let sample = |name: &str| std::fs::read_to_string(format!("{SAMPLES}/{name}")).unwrap();
    for (line, text, settings) in [
        ("tsp -", sample("board.csv"), json!({})),
        (
            "tsp - --start B --end A --fixed-edge C D --columns 3,y --id-column 1 --metric manhattan",
            "n,w,x,y\nA,9,0,0\nB,1,5,1\nC,1,2,7\nD,1,9,3\nE,1,4,4".into(),
            json!({"start": "B", "end": "A", "fixed_edges": [["C", "D"]], "columns": [3, "y"], "id_column": 1, "metric": "manhattan"}),
        ),
        (
            "vrp - --speed 30 --shift 8:00-17:00 --max-duration 200",
            sample("deliveries.csv"),
            json!({"speed": 30, "shift": ["8:00", "17:00"], "max_duration": 200}),
        ),
        (
            "drill - --start 1,2 --metric chebyshev",
            sample("board.drl"),
            json!({"start": [1, 2], "metric": "chebyshev"}),
        ),
        ("strokes - --no-flip --inner-first", sample("sheet.svg"), json!({"no_flip": true, "nesting": "inner-first"})),
        (
            "maxcut - --solutions 2 --clamp a=1",
            "a b 2\nb c 1\nc a 3\nc d 1".into(),
            json!({"solutions": 2, "clamps": {"a": 1}}),
        ),
        (
            "qubo - --maximize --vartype spin",
            "0 0 1\n0 1 -2\n1 2 3".into(),
            json!({"maximize": true, "vartype": "spin"}),
        ),
        ("lp -", sample("formats/plants.mps"), json!({})),
        ("qap -", "3\n0 2 1\n2 0 5\n1 5 0\n0 4 7\n4 0 1\n7 1 0".into(), json!({})),
    ] {
        let folder = Folder::new();
        let output = folder.run(&format!("{line} --trials 300 --seed 5 --json --output written"), &text);
        let mut expected: Value =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{line}: {output:?}"));
        let mut request =
            json!({"command": line.split(' ').next(), "text": text, "trials": 300, "seed": 5, "output": true});
        request.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());

        let found = solved(&request);
        expected["output"] = folder.read("written").into();
        for key in ["seconds", "notes"] {
            expected[key] = found[key].clone();
        }
        assert_eq!(found, expected, "{line}");

        if !line.starts_with("drill") && !line.starts_with("strokes") {
            (request["warm_start"], request["trials"]) = (found["output"].clone(), 0.into());
            let again = solved(&request);
            let value = ["length", "cut", "energy"].into_iter().find(|key| found[key].is_number()).unwrap();
            let (before, after) = (found[value].as_f64().unwrap(), again[value].as_f64().expect(line));
            assert!(if value == "length" { after <= before + 1e-9 } else { after == before }, "{line}: {again}");
        }
    }
}

#[test]
fn null_is_an_infinite_bound_or_cost() {
    let model = json!({
        "kind": "constrained", "variables": 2, "linear": [-1, 1], "bounds": [[0, null], [null, 9]], "trials": 500,
        "ranges": [[null, 7], [-3, null]], "counts": [1, 1], "members": [0, 1], "coefficients": [2, 1],
    });
    assert_eq!(solved(&model)["assignment"], json!([3, -3]));
    let fleet = json!({"kind": "routes", "points": [[0, 0], [3, 0], [0, 90]], "prizes": [0, null, 5], "trials": 100});
    assert_eq!(solved(&fleet)["cost"], 11);
}

#[test]
fn a_refusal_names_its_cause() {
    let nested = format!(r#"{{"kind": "tour", "points": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    for (request, cause, complaint) in [
        ("", "json", "ends before"),
        ("[1]", "json", "must be a JSON object"),
        ("{'kind': 1}", "json", "line 1 column 2"),
        (&nested, "request", "`points`: recursion limit"),
        ("{}", "request", "needs a `kind`"),
        (r#"{"kind": "trip"}"#, "request", "`kind`: unknown variant `trip`"),
        (r#"{"kind": "tour", "pionts": []}"#, "request", "unknown field `pionts`"),
        (r#"{"kind": "tour", "points": [[0, 0]], "time": "1"}"#, "request", "`time`: invalid type"),
        (r#"{"kind": "tour", "points": [[0, 0], [1]]}"#, "request", "`points`: row 1 must have 2"),
        (r#"{"kind": "tour", "points": [[0, 0]], "time": -1}"#, "option", "`time`"),
        (r#"{"kind": "tour", "points": [[0, 0]], "start": 4}"#, "problem", ""),
        (r#"{"kind": "spins", "variables": 4000000000}"#, "limit", ""),
        (r#"{"command": "lp"}"#, "request", "needs the `text`"),
        (r#"{"command": "lp", "text": "", "open": true}"#, "request", "unknown field `open`"),
        (r#"{"command": "drill", "text": "", "no_flip": true}"#, "request", "unknown field `no_flip`"),
        (r#"{"command": "drill", "text": "", "unit": "yard"}"#, "request", "`unit`: unknown"),
        (r#"{"command": "maxcut", "text": "1 2", "maximize": true}"#, "option", "for the other"),
        (r#"{"command": "tsp", "text": "x,y\n0,0\n1,z"}"#, "file", "`text`: line 3, column 2"),
        (r#"{"command": "tsp", "text": "x,y\n0,0", "end": 7}"#, "file", "`end`: no city has the id"),
        (r#"{"command": "vrp", "text": "x,y,load\n0,0,0\n1,1,2"}"#, "file", "see `capacity`"),
    ] {
        let answer: Value = serde_json::from_str(&demon_host::solve_json(request.as_bytes())).unwrap();
        assert!(
            answer["cause"] == cause && answer["error"].as_str().unwrap().contains(complaint),
            "{complaint}: {answer}"
        );
    }
}
