//! `demon vrp`.

use super::*;
use serde_json::json as value;

/// Three stops round a 30 by 40 rectangle. The windows allow only one way round.
const RECTANGLE: &str = "id,x,y,demand,ready,due,service\nD,0,0,0,480,1000,0\nA,30,0,2,630,640,5\nB,30,40,3,480,580,5\nC,0,40,4,480,525,5\n";

fn vans() -> String {
    std::fs::read_to_string(format!("{SAMPLES}/formats/vans.vrp")).unwrap()
}

#[test]
fn rows_give_one_plan_however_their_times_are_written() {
    for rows in [
        RECTANGLE,
        "id;x;y;Weight (kg);opens;closes;Service (min)\nD;0;0;;8:00;16:40;\nA;30,0;0;2,0;10:30;10:40;5\nB;30;40;3;;9:40;5\nC;0;40;4;08:00:00;8:45 AM;5\n",
        "name,x,y,load,time window,duration,phone\nA,30,0,2,10:30-10:40,0:05,555123\nB,30,40,3,8am – 9:40am,5 min,\nC,0,40,4,-8:45,300s,\nD,0,0,,8:00 to 4:40 pm,,\n",
        "id,type,x,y,qty,tw_start,tw_end,service_s\nA,,30,0,2,2030-01-05 10:30,2030-01-05 10:40,300\nD,Depot,0,0,0,2030-01-05T08:00,,0\nB,,30,40,3,,9:40,300\nC,,0,40,4,,8:45,300\n",
    ] {
        let depot = if rows.starts_with("name") { "--depot D" } else { "" };
        let found = json(format!("vrp - --capacity 9 {depot}").trim_end(), rows);
        assert_eq!(
            (&found["routes"], &found["length"], &found["cost"]),
            (&value!([["C", "B", "A"]]), &140.into(), &140.into()),
            "{rows}"
        );
        let own = &found["itineraries"][0];
        assert_eq!(
            (&own["arrivals"], &own["starts"][2], &own["loads"]),
            (&value!([525, 560, 605]), &630.into(), &value!([[5], [2], [0]]))
        );
    }
}

#[test]
fn flags_shape_the_fleet() {
    for (flags, cost) in [
        ("--capacity 7", 180.0),
        ("--capacity 7 --fixed-cost 100", 380.0),
        ("--capacity inf --open", 100.0),
        ("--capacity 9 --max-duration 135", 180.0),
        ("--capacity 9 --speed 4 --metric manhattan", 140.0),
    ] {
        assert_eq!(json(&format!("vrp - {flags}"), RECTANGLE)["cost"], cost, "{flags}");
    }
    let (found, said) = infeasible("vrp - --capacity 3 --vehicles 1 --shift 480-650", RECTANGLE);
    assert_eq!((&found["routes"], &found["unserved"]), (&value!([["B"]]), &value!(["A", "C"])));
    assert!(said.contains("A (unreachable in its window), C (too heavy)"), "{said}");
    for (round, length) in [("nearest", 2.0), ("tenths", 2.8), ("none", 8f64.sqrt())] {
        assert_near(&json(&format!("vrp - --round {round}"), "x,y\n0,0\n1,1\n")["length"], length, 1e-12);
    }
}

#[test]
fn rows_have_pairs_prizes_and_several_loads() {
    let line = "id,x,y,load,deliver to,before,prize\nD,0,0,,,,\nA,1,0,,,,\nB,2,0,5,A,,\nC,3,0,5,E,B,\nE,4,0,,,,\nF,0,50,1,,,3\n";
    let found = json("vrp - --capacity 5", line);
    assert_eq!(
        (&found["routes"], &found["declined"], &found["cost"]),
        (&value!([["C", "E", "B", "A"]]), &value!(["F"]), &11.into())
    );
    let measured = "x,y,weight,volume,capacity weight,capacity volume\n0,0,,,10,1\n1,0,1,0.6,,\n2,0,1,0.6,,\n";
    assert_eq!(json("vrp -", measured)["length"], 6);
    assert_eq!(json("vrp - --capacity 2,1.2", measured)["length"], 4);
}

#[test]
fn nothing_that_limits_a_plan_is_passed_over() {
    for (flags, rows, complaint) in [
        ("", RECTANGLE, "give --capacity"),
        ("", "x,y,Gewicht\n0,0,0\n1,1,5\n", "name it in --loads, or else in --ignore"),
        ("", "x,y,skills\n0,0,\n1,1,crane\n", "cannot be held to"),
        ("", "0.5,0,0\n1,1,5\n2,5,1\n7,1,2\n", "height or a load"),
        ("", "lat,lon,due\n52,5,\n52.1,5,9:30\n", "give --speed or --table"),
        ("", "x,y,ready,due\n0,0,,\n1,1,9,9:30\n", "line 3, column 3: this could be an hour"),
        ("", "x,y,ready,due\n0,0,,\n1,1,22:00,1:00\n", "closes before it opens"),
        ("", "x,y,due\n0,0,\n1,1,soon\n", "is not a time"),
        ("", "x,y,due,due 2\n0,0,,\n1,1,5,9\n", "mean the same"),
        ("--capacity 9", "x,y,load\n0,0,4\n1,1,5\n", "give --depot"),
        ("--capacity 9", "x,y\n0,0\n1,1\n", "no column is known to be a load"),
        (
            "",
            &vans().replace("DEPOT_SECTION", "RELEASE_TIME_SECTION\n1 0\nDEPOT_SECTION"),
            "\"RELEASE_TIME_SECTION\" is not supported",
        ),
        ("", &vans().replace("HFVRPTW", "VRPB"), "\"VRPB\" is not supported"),
        ("", &vans().replace("6 3\n", ""), "DEMAND_SECTION has 5 rows, and needs 6"),
    ] {
        refuses(format!("vrp - {flags}").trim_end(), rows, 1, complaint);
    }
    assert_eq!(
        json("vrp - --loads Gewicht --capacity 5 --ignore skills", "x,y,Gewicht,skills\n0,0,0,\n1,0,5,a\n2,0,5,\n")["length"],
        6
    );
    assert!(noted("tsp -", RECTANGLE).1.contains("`demon vrp`"));
    refuses("tsp -", vans(), 1, "`demon vrp`");
}

#[test]
fn a_table_from_a_routing_service_gives_the_distances_and_the_times() {
    let folder = Folder::new();
    let rows = "id,opens,closes\ndepot,8:00,\nA,,8:30\nB,,8:10\n";
    let service =
        r#"{"durations": [[0, 60, 600], [60, 0, 900], [600, 600, 0]], "distances": [[0, 1, 5], [1, 0, 1], [1, 5, 0]]}"#;
    std::fs::write(folder.path("osrm.json"), service).unwrap();
    let found = folder.json("vrp - --table osrm.json --vehicles 1", rows);
    assert_eq!(
        (&found["routes"], &found["length"], &found["itineraries"][0]["arrivals"]),
        (&value!([["B", "A"]]), &11.into(), &value!([490, 500]))
    );
    std::fs::write(folder.path("minutes.csv"), ",B,depot,A\nB,0,10,10\ndepot,10,0,1\nA,15,1,0\n").unwrap();
    assert_eq!(folder.json("vrp - --table minutes.csv --table-unit minutes --vehicles 1", rows)["length"], 21);
}

#[test]
fn vrplib_and_sop_files_are_read_and_solved() {
    let (file, _) = rewritten("vrp -", vans());
    assert_eq!(file, "Route #1: 5 4\nRoute #2:\nRoute #3: 3 2 1\nCost 295\n");
    let head = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n";
    let found = json("vrp -", format!("TYPE: SOP\n{head}4\n0 1 7 99\n-1 0 -1 5\n-1 3 0 1\n-1 -1 -1 0\nEOF\n"));
    assert_eq!((&found["routes"], &found["length"]), (&value!([[3, 2]]), &15.into()));
    let pairs = "TYPE: PDPTW\nDIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.5 0\n3 2.25 0\n\
                 PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -5 0 99 1 3 0\n3 5 0 99 1 0 2\nDEPOT_SECTION\n1\n-1\n";
    let found = json("vrp -", pairs);
    assert_eq!((&found["routes"], &found["length"]), (&value!([[3, 2]]), &4.5.into()));
    refuses("vrp -", pairs.replace("1 3 0", "1 2 0"), 1, "name each other");
}

#[test]
fn a_saved_plan_is_a_warm_start_also_after_stops_have_changed() {
    let (folder, stops) = (
        Folder::new(),
        std::fs::read_to_string(format!("{SAMPLES}/deliveries.csv")).unwrap().replace("Deli ", "=<Deli> "),
    );
    for name in ["plan.csv", "plan.sol"] {
        let first = folder.json(&format!("vrp - --speed 30 --trials 3000 --output {name} --plot plan.svg"), &stops);
        assert_eq!(
            folder.json(&format!("vrp - --speed 30 --trials 0 --warm-start {name}"), &stops)["routes"],
            first["routes"]
        );
    }
    assert!(
        folder.read("plan.csv").contains(",'=<Deli> ")
            && words_in(&folder.read("plan.svg")).contains("through 60 stops")
    );
    let changed = stops.replace(stops.lines().nth(5).unwrap(), "New,52.01,5.01,3,9:00,10:00,5,");
    let found = folder.json("vrp - --speed 30 --trials 1 --warm-start plan.csv", changed);
    assert!(found["feasible"] == true && found["routes"].to_string().contains("New"));
}

#[test]
fn threads_share_a_large_plan_and_repeat_their_result() {
    let rows: String = (1..1200u64)
        .map(|at| format!("{},{},{},{}\n", at * at * 31 % 997, at * at * at * 17 % 991, 1 + at % 5, at % 3 * 90))
        .collect();
    let run = |threads: u32| {
        json(
            &format!("vrp - --capacity 40 --trials 30000 --threads {threads}"),
            format!("x,y,load,prize\n500,500,0,0\n{rows}"),
        )
    };
    let (alone, shared) = (run(1), run(4));
    assert!(shared["feasible"] == true && shared["cost"].as_f64() < alone["cost"].as_f64());
    assert_eq!(shared["routes"], run(4)["routes"]);
}
