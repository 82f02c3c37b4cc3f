//! Files that come back in a new order: what moves with a point, what is left out, and when nothing changes.

use super::*;
use serde_json::json as value;

#[test]
fn lists_beside_the_points_move_with_them() {
    let (file, _) = rewritten("tsp -", case("geojson-parallel.geojson"));
    let file: Value = serde_json::from_str(&file).unwrap();
    let names = file["properties"]["coordinateProperties"]["names"].as_array().unwrap();
    assert_ne!(value!(names), value!(["A", "C", "B", "D"]));
    let places = value!({"A": [8, 50], "B": [9, 50], "C": [9, 51], "D": [8, 51]});
    let expected: Value = names.iter().map(|name| places[name.as_str().unwrap()].clone()).collect();
    assert_eq!(file["geometry"]["coordinates"], expected);

    let given = r#"{"points": [[0, 0], [2, 0], [1, 0], [3, 0]], "tags": ["a", "c", "b", "d"], "bbox": [0, 0, 3, 0],
                    "summary": {"distance": 5, "by": "foot"}, "speeds": [7, 8, 9]}"#;
    let (file, notes) = rewritten("tsp - --open --start 1", given);
    let expected = value!({"points": [[0, 0], [1, 0], [2, 0], [3, 0]], "tags": ["a", "b", "c", "d"], "bbox": [0, 0, 3, 0],
                           "summary": {"distance": null, "by": "foot"}, "speeds": null});
    assert!(serde_json::from_str::<Value>(&file).unwrap() == expected && notes.contains("\"speeds\", \"distance\""));
}

#[test]
fn the_road_to_the_next_point_stays_only_if_that_point_does() {
    let folder = Folder::new();
    let given = case("gpx-garmin-shaping.gpx");
    let found = folder.json("tsp - --open --start A --end D --fixed-edge B D --output out.gpx", &given);
    assert!(found["tour"] == value!(["A", "C", "B", "D"]) && folder.read("out.gpx") == given);

    let found = folder.json("tsp - --open --start D --end B --fixed-edge C B --output out.gpx", &given);
    assert_eq!(found["tour"], value!(["D", "A", "C", "B"]));
    let file = folder.read("out.gpx");
    let document = roxmltree::Document::parse(&file).unwrap();
    let points = document.descendants().filter(|node| node.has_tag_name("rtept"));
    let shapes: Vec<usize> =
        points.map(|point| point.descendants().filter(|node| node.has_tag_name("rpt")).count()).collect();
    assert_eq!(shapes, [0, 2, 2, 0]);
    assert_eq!(folder.json("tsp - --open --warm-start out.gpx --trials 0", &given)["length"], found["length"]);
}

#[test]
fn the_segments_of_a_track_are_one_list() {
    let (file, _) = rewritten("tsp -", case("gpx-two-segments.gpx"));
    assert_eq!([file.matches("<trkseg>").count(), file.matches("<trkpt").count()], [1, 4]);
    assert_near(&json("tsp -", file)["input_length"], 363.84, 0.01);
    refuses(
        "tsp -",
        case("gpx-two-segments.gpx").replace("</trkseg><trkseg>", "</trkseg></trk><trk><trkseg>"),
        1,
        "a second list",
    );
}

#[test]
fn a_table_whose_rows_cannot_move_alone_gives_its_ids() {
    let folder = Folder::new();
    for table in ["0,9,1,4\n9,0,2,3\n1,2,0,9\n4,3,9,0\n", ",1,2,3,4\n1,0,9,1,4\n2,,0,2,3\n3,,,0,9\n4,,,,0\n"] {
        folder.json("tsp - --output ids", table);
        assert!(["id\n1\n3\n2\n4\n", "id\n1\n4\n2\n3\n"].contains(&folder.read("ids").as_str()));
        assert_eq!(folder.json("tsp - --warm-start ids --trials 0", table)["length"], 10);
    }
    // Release 0.2.0 stored such an order as the rows themselves.
    std::fs::write(folder.path("rows"), "0,9,1,4\n1,2,0,9\n9,0,2,3\n4,3,9,0\n").unwrap();
    assert_eq!(folder.json("tsp - --warm-start rows --trials 0", "0,9,1,4\n9,0,2,3\n1,2,0,9\n4,3,9,0\n")["length"], 10);
}

#[test]
fn where_nothing_is_gained_the_order_stays() {
    let lines = |line: &dyn Fn(f64) -> String| (0..60).map(|at| line(at.into())).collect::<String>();
    let track = |north: f64, east: f64| {
        let points = lines(&|at| format!("<trkpt lat=\"{:.6}\" lon=\"{:.6}\"/>\n", 50.0 + north * at, 8.0 + east * at));
        format!("<gpx><trk><trkseg>\n{points}</trkseg></trk></gpx>\n")
    };
    let table = lines(&|a| lines(&|b| format!("{} ", (0.1 * a - 0.1 * b).abs())) + "\n");
    for file in [
        track(0.01, 0.0),
        track(0.0, 0.01),
        track(0.0013337, 0.0021113),
        lines(&|at| format!("{} {}\n", 0.1 * at, 0.3 * at)),
        table,
    ] {
        for flags in ["", "--open", "--threads 2", "--rule bounded"] {
            let found = json(&format!("tsp - --trials 3000 {flags}"), &file);
            assert_eq!((&found["tour"], &found["length"]), (&(1..=60).collect(), &found["input_length"]), "{flags}");
        }
    }
    let strokes = lines(&|at| format!("{0},0.7,{0},0.7\n", 0.1 * at));
    assert_eq!(rewritten("strokes - --trials 3000", &strokes).0, strokes);
}

#[test]
fn a_small_gain_beside_a_huge_leg_is_still_taken() {
    assert_eq!(json("tsp - --open --start 1", "0,0\n2,0\n1,0\n3,0\n1e9,0")["tour"], value!([1, 3, 2, 4, 5]));
}
