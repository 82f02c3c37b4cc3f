//! Forbidden legs, outliers, penalties and dust.

use super::*;
use serde_json::json;

#[test]
fn each_wide_case_gives_its_value_without_a_warning() {
    for (command, name, value) in [
        ("tsp", "forbid_rounding.csv", 104.6),
        ("tsp", "forbid_int64.csv", 2950.0),
        ("tsp --matrix --open", "forbidden.csv", 2.0),
        ("tsp", "warm.csv", 690.0),
        ("tsp", "unreach_inf.csv", 1792.5),
        ("tsp", "unreach_null.csv", 1792.5),
        ("tsp", "fixed-sym.atsp", 102.0),
        ("qubo", "onehot.coo", -999_999_999.0),
        ("qubo", "noise.coo", -9.0),
        ("qubo", "kernel.coo", -8.684_939),
    ] {
        for threads in [1, 2] {
            let found = json(&format!("{command} - --threads {threads}"), case(name));
            assert_near(found.get("length").unwrap_or(&found["energy"]), value, 1e-6);
            assert_eq!(found["warnings"], json!([]), "{name}");
        }
    }
}

#[test]
fn every_way_to_forbid_a_leg_gives_the_same_route() {
    let table = case("unreach_null.csv");
    let header =
        "DIMENSION: 6\nTYPE: ATSP\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n";
    for word in ["", " ", "NA", "NULL", "#N/A", "None", "Inf", "Infinity", "∞", "1e7", "1.7976931348623157e308"] {
        let file = table.replace("null", word);
        let named: String = file.lines().zip("abcdef".chars()).map(|(row, name)| format!("{name},{row}\n")).collect();
        let mut forms = vec![file.replace(',', ";").replace('.', ","), format!(",a,b,c,d,e,f\n{named}"), named];
        if !word.trim().is_empty() {
            forms.extend([file.replace(',', " "), header.to_owned() + &file.replace(',', "\n")]);
        }
        forms.into_iter().chain([file]).for_each(|form| assert_near(&json("tsp -", form)["length"], 1792.5, 1e-9));
    }
}

#[test]
fn a_table_may_be_mostly_blank() {
    for file in [
        "0,1,,,\n,0,2,,\n,,0,3,\n,,,0,4\n5,,,,0",
        ",1,,,\n,,2,,\n,,,3,\n,,,,4\n5,,,,",
        "NA,1,NA,NA,NA\nNA,NA,2,NA,NA\nNA,NA,NA,3,NA\nNA,NA,NA,NA,4\n5,NA,NA,NA,NA",
        ",p,q,r,s,t\np,,1,,,\nq,,,2,,\nr,,,,3,\ns,,,,,4\nt,5,,,,",
        "Minutes,,,,\n0,,,,5\n1,0,,,\n,2,0,,\n,,3,0,\n,,,4,0",
    ] {
        assert_eq!(json("tsp -", file)["length"], 15, "{file}");
    }
}

#[test]
fn what_only_looks_like_a_forbidden_leg_is_refused() {
    refuses("tsp -", "0,1,2,3\n1,0,nan,3\n1,2,0,3\n1,2,3,0", 1, "line 2, column 3");
    refuses("tsp -", "0,1,2,3\n1,0,-inf,3\n1,2,0,3\n1,2,3,0", 1, "line 2, column 3");
    refuses("tsp -", "0,1,2,3\n1,0,2\n1,2,0,3\n1,2,3,0", 1, "line 2, column 4: a number is missing");
    refuses("tsp -", "1,7,2,3\n2,5,,3\n3,2,9,3\n4,2,3,8", 1, "--matrix");
}

#[test]
fn a_forbidden_leg_in_the_route_is_named() {
    for (word, length) in [("inf", Value::Null), ("999999999", json!(1_000_000_002))] {
        let file = ",p,q,r,s\np,0,1,X,X\nq,X,0,1,X\nr,X,X,0,1\ns,X,X,X,0".replace('X', word);
        let (found, said) = infeasible("tsp - --plot route.svg", &file);
        assert_eq!((&found["length"], &found["warnings"]), (&length, &json!(["forbidden"])));
        assert_eq!(found["forbidden_legs"], json!([["s", "p"]]));
        assert!(said.contains("forbidden leg s to p"));
        assert_eq!(json("tsp - --open", &file)["forbidden_legs"], json!([]));
    }
}

#[test]
fn an_outlier_leaves_the_rest_in_order() {
    let text = case("outlier.csv");
    let points: Vec<Vec<f64>> =
        text.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
    let rows = points.iter().zip(1..).map(|(point, id)| format!("{id} {} {}\n", point[0] * 1e4, point[1] * 1e4));
    let tsplib = format!("DIMENSION: 201\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{}", rows.collect::<String>());
    for file in [text, tsplib] {
        let found = json("tsp - --start 201", file);
        let ids = found["tour"].as_array().unwrap()[1..].iter();
        let path: Vec<_> = ids.map(|id| &points[id.as_u64().unwrap() as usize - 1]).collect();
        let length: f64 = path.windows(2).map(|leg| (leg[0][0] - leg[1][0]).hypot(leg[0][1] - leg[1][1])).sum();
        assert!(length < 10.7, "{length}");
    }
}

#[test]
fn a_warm_start_from_the_best_tour_stays_there() {
    let folder = Folder::new();
    folder.json("tsp - --output best.tour", case("warm.csv"));
    for flags in ["", "--moves uniform", "--threads 2"] {
        assert_eq!(folder.json(&format!("tsp - --warm-start best.tour {flags}"), case("warm.csv"))["length"], 690);
    }
}

#[test]
fn a_target_stops_a_search_only_if_it_is_met() {
    for flags in ["", "--threads 2"] {
        for (command, name, met, missed) in [
            ("qubo", "onehot.coo", "-999999999", "-999999999.5"),
            ("tsp", "forbid_rounding.csv", "104.6000000001", "104.5999999999"),
        ] {
            let stop = |target| json(&format!("{command} - --target {target} {flags}"), case(name))["stop"].clone();
            assert_eq!([stop(met), stop(missed)], ["target", "trials"]);
        }
    }
}

#[test]
fn lost_precision_and_a_slow_set_up_are_reported() {
    let swallowed = "0 0 -1e18\n1 1 -1e18\n0 1 2e18\n0 0 0.01";
    assert_eq!(json("qubo -", swallowed)["warnings"], json!(["imprecise"]));
    assert!(
        String::from_utf8_lossy(&Folder::new().run("qubo -", swallowed).stderr).contains("rounding may have changed")
    );
    assert_eq!(json("tsp -", case("outlier.csv").replace("e+09", "e+30"))["warnings"], json!(["imprecise"]));
    assert_eq!(json("tsp @/board.csv --time 0", "")["warnings"], json!(["set-up"]));
}

#[test]
fn directed_keeps_the_order_of_a_fixed_edge() {
    let square = "0,1,50,1\n1,0,1,50\n50,1,0,1\n1,50,1,0";
    assert_eq!(json("tsp - --fixed-edge 2 1 --fixed-edge 3 4", square)["length"], 4);
    assert_eq!(json("tsp - --fixed-edge 2 1 --fixed-edge 3 4 --directed", square)["length"], 102);
    refuses("tsp - --directed", square, 2, "--directed is for fixed edges");
}
