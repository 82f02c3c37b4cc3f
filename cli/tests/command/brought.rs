//! Files as other programs write them, in `tests/cases`.

use super::*;

/// The flags of each case, its right value, and what the notes must say.
const CASES: &[(&str, f64, &str)] = &[
    ("tsp kicad.pos", 121.381239, "read 6 points, columns PosX and PosY, mm\n"),
    ("tsp cpl_mm.csv", 121.381239, ", mm"),
    ("tsp pandas_pts.csv", 121.381239, "6 points"),
    ("tsp stipple2.pts", 121.381239, "6 points"),
    ("tsp pandas_pts_noindex.csv", 121.381239, "--header no"),
    ("tsp eagle10.mnt", 138.990701, "--columns 2,3,4"),
    ("tsp way.gpx", 923.242949, "7 waypoints"),
    ("tsp way.geojson", 923.242949, "km"),
    ("tsp wkt.csv", 923.242949, "--metric euclidean"),
    ("tsp qgis_xyz.csv", 270.827658, "--metric geo"),
    ("tsp qgis_xyz.csv --metric geo", 923.242949, "latitude in column Y"),
    ("tsp lonlat_cols.csv --columns lon,lat", 923.242949, "latitude in column lat"),
    ("tsp lonlat_cols.csv --columns lon,lat --metric geo", 923.242949, ""),
    ("tsp osrm.json", 1792.5, "durations"),
    ("tsp nested_list.txt", 1792.5, ""),
    ("tsp r_m.csv", 1792.5, "6 cities"),
    ("tsp qgis_linear.csv", 1792.5, "30 legs"),
    ("tsp edges.txt", 1792.5, "--columns 1,2,3"),
    ("tsp zero_corner.csv", 1792.5, "--header no"),
    ("tsp tri_blank.csv", 121.5, "both ways"),
    ("tsp tri_zero.csv", 121.5, "--symmetric no"),
    ("tsp tri_zero.csv --symmetric no", 15.9, "from row to column"),
    ("tsp geom.tsp", 27194694.0, "GEOM"),
    ("tsp unit.tsp", 1.0, "erases most distances"),
    ("tsp unit.tsp --metric euclidean", 2.810171, ""),
    ("qubo scipy.mtx", -12.0, "counts twice"),
    ("qubo zimpl.qs", -2.0, "the offset is 10"),
    ("qubo zimpl.qs --target -2", -2.0, ""),
    ("qubo dense4.csv", -9.0, "counts once"),
    ("qubo names.coo", -9.0, ""),
    ("qubo dense3.txt", -6.0, "--format dense"),
    ("qubo dense3.txt --format dense", -5.0, ""),
    ("qubo nohdr_spin.coo --vartype spin", -10.0, "4 spins"),
    ("qubo comment-no-space.qubo", -1.0, ""),
    ("maxcut g.mtx", 5.0, "5 vertices and 6 edges"),
    ("maxcut g.col", 5.0, "DIMACS"),
    ("maxcut snap.txt", 5.0, ""),
    ("maxcut nx.edgelist", 5.0, ""),
    ("maxcut unweighted.txt", 5.0, "6 edges"),
    ("maxcut zero_based.txt", 5.0, ""),
    ("maxcut both.txt", 10.0, "--both-ways once"),
    ("maxcut both.txt --both-ways once", 5.0, ""),
    ("tsp blank-column.csv --open --start d", 3.5, "costs between 4 cities"),
    ("tsp blank-column.csv --open --start d --matrix", 3.5, ""),
    ("tsp kicad-empty-value.pos", 160.0, "4 points"),
    ("tsp google-routes.json", 1420.0, "took \"duration\""),
    ("tsp google-routes.json --costs distance", 14200.0, ""),
    ("tsp geojson-epsg6706.geojson", 409.431688, "km"),
    ("tsp geojson-epsg4839.geojson", 22000.0, ""),
    ("tsp gpx-two-segments.gpx", 363.841243, "4 track points"),
    ("tsp windows.csv", 52.36068, "does not use \"demand\", \"ready\", \"due\""),
    ("tsp xyload.csv --columns 1,2", 44.142136, ""),
    ("maxcut rooms.csv", 2.0, "3 vertices"),
    ("qubo bqm.json", -0.5, "the offset is 1.5"),
    ("lp banner-comment.lp", 3.0, ""),
    ("lp indented-section.lp", 24.0, ""),
    ("lp int-keyword.lp", 24.0, ""),
    ("lp implied-bound.lp", 600.0, ""),
    ("lp open-integer.lp", 37.0, ""),
    ("lp lazy.lp", 3.0, ""),
    ("lp semicolon-name.lp", -3.0, ""),
    ("lp small-margin.lp", 1.0, ""),
    ("lp knapsack.mps", -12.0, ""),
    ("lp range-slack.lp", 7.0, ""),
    ("lp pyomo5-constant.lp", 3.0, ""),
    ("lp two-equations.lp", 1423.0, ""),
    ("lp three-equations.lp", 2988.0, ""),
    ("lp wide-square.lp", 5.0, ""),
];

#[test]
fn each_case_gives_its_value() {
    for &(line, value, note) in CASES {
        let name = line.split(' ').nth(1).unwrap();
        let (found, notes) = noted(&format!("{} --trials 2000", line.replace(name, "-")), case(name));
        let result = ["length", "energy", "cut"].iter().find_map(|key| found.get(key)).unwrap();
        assert!((result.as_f64().unwrap() - value).abs() < 1e-6 && notes.contains(note), "{line}: {result}, {notes}");
    }
}

#[test]
fn what_could_be_misread_is_refused_or_named() {
    refuses("tsp -", case("kicad-quote.csv"), 1, "line 4: a quote is never closed");
    refuses("tsp -", case("kicad-quote.csv").replace("\"OLED 0.96\"\",", ""), 1, "line 4: expected 7 cells");
    refuses("tsp -", case("kicad-empty-value.pos").replace("-20.0000   90", "90"), 1, "line 6: expected 7 cells");
    let valhalla = case("valhalla-other-targets.json");
    refuses("tsp -", &valhalla, 1, "the sources and the targets differ");
    refuses("tsp -", valhalla.replace("\"targets\"", "\"locations\""), 1, "away from itself");
    refuses("tsp -", case("google-routes.json").replace("\"0s\"", "\"60s\""), 1, "away from itself");
    refuses(
        "maxcut -",
        "a b {'length': 3, 'lanes': 2}\nb c {}",
        1,
        "has no \"weight\", but it has \"length\", \"lanes\"",
    );
    refuses("maxcut -", "source,target,lanes,toll\na,b,2,3\nb,c,1,1", 1, "any of \"lanes\", \"toll\"");
    refuses("qubo -", case("rooms.csv"), 1, "expected");
    assert!(noted("tsp -", case("xyload.csv")).1.contains(
        "column 3 as the height, but it could be something that is no coordinate: for that, give --columns 1,2"
    ));
    assert!(infeasible("tsp -", case("no-tour.csv")).1.contains("forbidden legs"));
}

#[test]
fn names_may_have_blanks_and_numbers() {
    for file in ["Room 1,Room 2,3\nRoom 2,Room 3,1", "Room 1;Hall;3\nHall;Room 2;1", "a b 2,5\nb c 1,5"] {
        assert_eq!(json("maxcut -", file)["cut"], 4, "{file}");
    }
    assert_eq!(json("tsp -", "Hall 1 A,Hall 2 B,1\nHall 2 B,Hall 3 C,2\nHall 3 C,Hall 1 A,4")["length"], 7);
    assert_eq!(
        json("tsp - --costs km", "a b {'km': 1, 's': 5}\nb c {'km': 2, 's': 5}\nc a {'km': 4, 's': 5}")["length"],
        7
    );
    let placements = case("kicad-empty-value.pos");
    for file in
        [placements.replace("100n", "7 V 51 uF"), placements.replace("100n", "").replace("1k", "").replace("2k", "")]
    {
        assert_eq!(json("tsp -", file)["length"], 160);
    }
    assert_eq!(json("tsp - --open --start d", case("blank-column.csv").replace('\n', ",\n"))["length"], 3.5);
    assert_eq!(json("tsp - --open --start 4", "0,1.5,9,\n9,0,1,\n9,9,0,\n1,9,9,")["length"], 3.5);
}

#[test]
fn a_route_matrix_may_come_in_any_order_and_without_its_zeros() {
    let mut legs: Vec<serde_json::Map<String, Value>> = serde_json::from_str(&case("google-routes.json")).unwrap();
    legs.reverse();
    legs.iter_mut().for_each(|leg| leg.retain(|_, value| *value != 0));
    assert_eq!(json("tsp -", serde_json::to_string(&legs).unwrap())["length"], 1420);
    legs[3].insert("condition".into(), "ROUTE_NOT_FOUND".into());
    assert_eq!(json("tsp -", serde_json::to_string(&legs).unwrap())["length"], 1950);
}

#[test]
fn a_file_for_another_command_names_it() {
    refuses("tsp -", case("strokes4.csv"), 1, "`demon strokes`");
    refuses("tsp @/meadow.svg", "", 1, "`demon strokes`");
    refuses("tsp @/board.drl", "", 1, "`demon drill`");
    refuses("tsp -", case("g.col"), 1, "`demon maxcut`");
    refuses("qubo -", case("g.col"), 1, "`demon maxcut`");
    refuses("maxcut -", case("zimpl.qs"), 1, "`demon qubo`");
}

#[test]
fn training_rows_may_have_an_index_column() {
    let body = ["1,1,0,0", "0,0,1,1", "1,0,1,0"];
    let indexed = |header: &str, ids: [&str; 3]| {
        ids.iter().zip(body).fold(header.to_owned(), |file, (id, row)| format!("{file}{id},{row}\n"))
    };
    for (file, rows) in [
        (case("rbm_pandas.csv"), 6),
        (indexed(",0,1,2,3\n", ["0", "1", "2"]), 3),
        (indexed("\"\",V1,V2,V3,V4\n", ["\"1\"", "\"2\"", "\"3\""]), 3),
        (indexed("id,a,b,c,d\n", ["17", "4", "1"]), 3),
        (indexed("", ["ann", "bo", "cy"]), 3),
    ] {
        let found = json("boltzmann train - --hidden 2 --epochs 1 --output out", &file);
        assert_eq!((&found["visible"], &found["rows"]), (&4.into(), &rows.into()), "{file}");
    }
    refuses("boltzmann train - --hidden 2 --output out", "1,0\n0,1\n7,1\n", 1, "line 3, column 1");
}

#[test]
fn gzip_is_written_for_its_name_and_refused_when_damaged() {
    let folder = Folder::new();
    folder.json("tsp - --output out.csv.gz", case("cpl_mm.csv"));
    let packed = std::fs::read(folder.path("out.csv.gz")).unwrap();
    assert!(packed.starts_with(b"\x1f\x8b"));
    assert_near(&folder.json("tsp out.csv.gz", "")["input_length"], 121.381239, 1e-6);
    refuses("tsp -", &packed[..packed.len() / 2], 1, "damaged or cut short");
}
