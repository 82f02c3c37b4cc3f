//! `demon tsp`: TSPLIB's formats, kinds of route, and the search's flags.

use super::*;
use serde_json::json;

const FIVE: [[u8; 5]; 5] = [[0, 2, 7, 9, 4], [2, 0, 3, 8, 6], [7, 3, 0, 5, 9], [9, 8, 5, 0, 1], [4, 6, 9, 1, 0]];

fn coordinates(kind: &str, lines: &str) -> String {
    format!("DIMENSION: {}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n{lines}", lines.lines().count())
}

#[test]
fn each_tsplib_formula_gives_its_distance() {
    let flat = [("EUC_2D", 11), ("CEIL_2D", 12), ("MAN_2D", 15), ("MAX_2D", 10), ("ATT", 4)];
    for (kind, distance) in flat {
        assert_eq!(json("tsp -", coordinates(kind, "0001 0 0\n0002 1.02e+01 -4.4"))["length"], 2 * distance, "{kind}");
    }
    for (kind, distance) in [("EUC_3D", 7), ("MAN_3D", 11), ("MAX_3D", 6)] {
        assert_eq!(json("tsp -", coordinates(kind, "1 0 0 0\n2 2 3 6"))["length"], 2 * distance, "{kind}");
    }
    // Ninety minutes are a degree and a half, of 111.32 km each.
    assert_eq!(json("tsp -", coordinates("GEO", "1 0 0\n2 0 -0.90"))["length"], 2 * 167);
}

#[test]
fn each_explicit_layout_gives_the_same_route() {
    for layout in "FULL_MATRIX UPPER_ROW LOWER_ROW UPPER_DIAG_ROW LOWER_DIAG_ROW UPPER_COL LOWER_COL UPPER_DIAG_COL LOWER_DIAG_COL".split(' ') {
        let places = (0..25).map(|at| if layout.ends_with("COL") { (at % 5, at / 5) } else { (at / 5, at % 5) });
        let listed = |&(row, column): &(usize, usize)| {
            layout.starts_with("FULL") || if row == column { layout.contains("DIAG") } else { (row < column) == layout.starts_with("UPPER") }
        };
        let weights: Vec<String> = places.filter(listed).map(|(row, column)| FIVE[row][column].to_string()).collect();
        let file = format!(
            "COMMENT: a\nCOMMENT: b\nTYPE: TSP (someone)\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
             EDGE_WEIGHT_SECTION\n{}\n{}\nDISPLAY_DATA_SECTION\n1 0 0\n2 900 0\n3 1 0\n4 800 0\n5 2 0\n",
            weights[..3].join(" "),
            weights[3..].join(" ")
        );
        let found = json("tsp - --start 2 --end 4", file);
        assert_eq!((&found["length"], &found["tour"]), (&json!(15), &json!([2, 3, 1, 5, 4])), "{layout}");
    }
}

#[test]
fn a_malformed_tsplib_file_gets_its_line_and_cause() {
    refuses("tsp -", coordinates("EUC_2D", "1 0 0\n2 1 x"), 1, "line 5, column 5: \"x\" is not a number");
    refuses("tsp -", coordinates("EUC_2D", "1 0 0\n2 1 nan"), 1, "line 5, column 5: \"nan\" is not a finite number");
    refuses("tsp -", coordinates("EUC_2D", "1 0 0\n1 1 1"), 1, "line 5: the id 1 is used twice");
    refuses("tsp -", coordinates("EUC_2D", "1 0 0\n2 1"), 1, "line 5: expected an id and 2 coordinates");
    refuses("tsp -", coordinates("EUC_2D", "1 0 0") + "\n2 1 1", 1, "line 5: there are more cities");
    refuses("tsp -", coordinates("EUC_2D", "1 0 0\n2 1e18 0"), 1, "too far apart");
    refuses("tsp -", coordinates("XRAY1", "1 0 0"), 1, "line 2: EDGE_WEIGHT_TYPE \"XRAY1\" is not supported");
    refuses(
        "tsp -",
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: ATT\nNODE_COORD_SECTION\n1 0 0\nEOF",
        1,
        "line 4: NODE_COORD_SECTION ends after 1",
    );
}

#[test]
fn the_known_cases_give_their_lengths() {
    let grid: String = (0..9).map(|at| format!("{} {}\n", f64::from(at % 3) / 1e3, f64::from(at / 3) / 1e3)).collect();
    let huge = "0 1 M M\n1 0 M M\nM M 0 M\nM M M 0".replace('M', "2147483647");
    assert_eq!(infeasible("tsp -", huge).0["length"], 6442450942u64);
    for (flags, input, length) in [
        ("", "x,y\n", 0.0),
        ("", "5,5", 0.0),
        ("", "0,0\n3,4", 10.0),
        ("", "7 7\n7 7\n7 7\n7 7\n7 7", 0.0),
        ("", &grid, 0.008 + 2f64.sqrt() / 1e3),
        ("", "0,0\n2,0\n1,0\n3,0", 6.0),
        ("--open", "0,0\n2,0\n1,0\n3,0", 3.0),
        ("--open --start 2", "0,0\n2,0\n1,0\n3,0", 4.0),
        ("--end 3", "0,0\n2,0\n1,0\n3,0", 4.0),
        ("--open --fixed-edge 1 4", "0,0\n2,0\n1,0\n3,0", 5.0),
        ("--metric chebyshev", "0,0\n50,50\n5,50\n50,0", 195.0),
        ("--metric manhattan --speed 1,2,4", "x y z\n0 0 0\n1 2 4", 6.0),
        ("", "lon,lat\n179,0\n-179,0", 4.0 * 6371.0088f64.to_radians()),
    ] {
        assert_near(&json(&format!("tsp - {flags}"), input)["length"], length, 1e-12 * length);
    }
    assert_eq!(json("tsp -", "0,1,9,9\n9,0,1,9\n9,9,0,1\n1,9,9,0")["tour"], json!([1, 2, 3, 4]));
    assert_eq!(json("tsp @/formats/times.csv --start c", "")["tour"], json!(["c", "d", "a", "b"]));
}

#[test]
fn every_rule_move_and_schedule_improves_the_board() {
    let rules = "metropolis creutz annealing table-annealing bounded randomized-bounded annealed randomized-annealed threshold deluge record greedy";
    let schedules = "geometric:0.9 linear inverse-log table:9,3,0 polynomial:1 fast adaptive:2";
    let others = [
        "--moves uniform",
        "--moves three-opt --radius 20",
        "--start-acceptance 0.2 --moves distance",
        "--rule randomized-bounded --noise laplace --noise-variance 0.1 --anneal-noise --moves distance",
    ];
    let rules = rules.split(' ').map(|rule| format!("--moves distance --rule {rule}"));
    for flags in rules
        .chain(schedules.split(' ').map(|name| format!("--moves distance --schedule {name}")))
        .chain(others.map(Into::into))
    {
        let found = json(&format!("tsp @/board.csv --trials 20000 {flags}"), "");
        assert!(found["length"].as_f64() < found["input_length"].as_f64() && found["trials"] == 20000, "{flags}");
    }
    refuses("tsp @/board.csv --rule greedy --start-level 3", "", 2, "no effect");
    refuses("tsp @/board.csv --noise uniform", "", 2, "randomized");
    refuses("tsp @/board.csv --moves uniform --open", "", 2, "closed tours");
    refuses("tsp @/board.csv --time 1 --trials 5", "", 2, "cannot be used with");
    refuses("tsp @/board.csv --start nowhere", "", 1, "no city has the id \"nowhere\"");
}

#[test]
fn each_stop_says_which_it_was() {
    let circle: String = (0..3000).map(|at| format!("{} {}\n", f64::from(at).sin(), f64::from(at).cos())).collect();
    assert_eq!(json("tsp -", circle)["stop"], "stalled");
    for (flags, stop) in [
        ("--trials 0", "trials"),
        ("--time 0", "deadline"),
        ("--target 2600", "target"),
        ("--target 2600 --threads 2", "target"),
        ("--rule greedy --moves uniform --max-rejections 99", "rejections"),
    ] {
        assert_eq!(json(&format!("tsp @/board.csv {flags}"), "")["stop"], stop);
    }
}

#[test]
fn threads_are_reproducible_and_keep_to_the_route() {
    let [first, second] =
        [(); 2].map(|()| json("tsp @/board.csv --trials 1500 --threads 3 --start J1-2 --end J1-1", ""));
    let mut ids: Vec<&str> = first["tour"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
    assert!(
        first["tour"] == second["tour"] && first["trials"] == 4500 && (ids[0], ids[ids.len() - 1]) == ("J1-2", "J1-1")
    );
    ids.sort_unstable();
    assert!(
        ids.is_sorted_by(|a, b| a < b) && ids.len() + 1 == include_str!("../../../samples/board.csv").lines().count()
    );
}

#[test]
fn an_output_comes_back_as_a_warm_start() {
    for (problem, output) in
        [("@/board.csv", "out.csv"), ("@/board.csv", "out.tour"), ("@/formats/points.tsp", "out.tour")]
    {
        let folder = Folder::new();
        let found = folder.json(&format!("tsp {problem} --trials 20 --output {output}"), "");
        assert_eq!(folder.json(&format!("tsp {problem} --trials 0 --warm-start {output}"), "")["tour"], found["tour"]);
    }
    refuses("tsp @/formats/points.tsp --warm-start -", "TOUR_SECTION\n1 3 2 2 5 -1", 1, "warm start");
}

#[test]
fn a_name_stays_text_in_the_picture() {
    let folder = Folder::new();
    folder.json("tsp - --plot out.svg", "NAME: <script>&\u{1}\n".to_owned() + &coordinates("EUC_2D", "1 0 0\n2 3 4"));
    assert!(words_in(&folder.read("out.svg")).contains("<script>& tour of 2 cities: length 10"));
}
