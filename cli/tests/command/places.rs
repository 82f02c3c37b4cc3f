//! Placement files, places and costs, in the spellings of other programs.

use super::*;
use serde_json::json;

/// Checks the length of each file, to a millionth.
#[track_caller]
fn all_measure(length: f64, files: &[&str]) {
    for file in files {
        let (found, notes) = noted("tsp - --trials 500", file);
        assert!((found["length"].as_f64().unwrap() - length).abs() < 1e-6, "{file}\n{found}\n{notes}");
    }
}

#[test]
fn parts_are_placed_by_their_middles_and_not_their_rotations() {
    // A triangle of 3, 4 and 5 inches, in millimetres.
    all_measure(
        304.8,
        &[
            "Report\nUnits used: mm\n\nDesignator Footprint Mid X Mid Y Ref X Ref Y TB Rotation Comment\n\
         C1 0603 0mm 0mm 1mm 2mm T 90 100 nF X7R\nC2 0603 76.2mm 0mm 5mm 9mm T 0\nC3 0805 0mm 101.6mm 3mm 3mm T 180 10u",
            "Designator,Center-X(mm),Center-Y(mil),Rotation\nC1,0,0,90\nC2,76.2,0,0\nC3,0,4000,270",
            "Ref;PosX;PosY\nC1;0 mm;0 mm\nC2;76,2 mm;0 mm\nC3;0 mm;4 in",
            "C1,0mm,0mm,90\nC2,76.2mm,0mm,0\nC3,0mm,101.6mm,270",
            "R1 330 R_0603 0 0 90 top\nR2 47 R_0603 76.2 0 0 top\nR3 10k R_0603 0 101.6 180 top",
            "R1 0 0 90 100 nF 16 V C0603\nR2 76.2 0 0 330 R0603\nR3 0 101.6 270 SOT23",
            "x,y,Rot Z\n0,0,90\n76.2,0,0\n0,101.6,270",
            "part,a,b,angle\np,0,0,13\nq,76.2,0,77\nr,0,101.6,201",
            "# made from x and y\n# x,y\n0,0\n# a remark\n76.2,0\n0,101.6\n# end",
            "\"x\" \"y\"\n\"1\" 0 0\n\"2\" 76.2 0\n\"3\" 0 101.6",
            ",a,b\n7,0,0\n3,76.2,0\n12,0,101.6",
            "points = [[0, 0], [76.2, 0], [0, 101.6],]",
            r#"[{"x": 0, "y": 0}, {"y": 0, "x": 76.2}, {"x": 0, "y": 101.6}]"#,
            "[(0, 0), (76.2, 0), (0, 101.6)]",
            r#"{"points": [[0, 0], [76.2, 0], [0, 101.6]]}"#,
            "POINT (0 0)\nPOINT Z (76.2 0 9)\nPOINT (0 101.6)",
        ],
    );
}

#[test]
fn what_could_be_meant_as_points_stays_points() {
    all_measure(180.0, &["0 0 0\n0 0 90", "a 0 0 0\nb 0 0 90", "x,y,z,maxZ\n0,0,0,1\n0,0,90,2"]);
    all_measure(12.0, &["0,1\n3,1\n0,5", "#1,0,0\n#2,3,0\n#3,0,4", "x,y,stopLat,stopLon\n0,0,1,1\n3,0,2,2\n0,4,3,3"]);
    let heights = "1 1 5\n1 2 5\n1 3 5\n2 1 5\n2 2 5\n2 3 5\n3 1 5\n3 2 5\n3 3 5";
    all_measure(8.0 + 2f64.sqrt(), &[heights]);
    assert!(noted("tsp -", "0,1\n3,1\n0,5").1.contains("--header yes"));
    assert!(noted("tsp -", "0,11,25,37,42\n11,0,1,9,4\n25,1,0,2,9\n37,9,2,0,3\n42,4,9,3,0").1.contains("--header yes"));
    refuses("tsp -", "x,y\n0,0\n#N/A,#N/A\n1,1", 1, "line 3");
}

#[test]
fn places_are_found_in_any_order_and_spelling() {
    let length = json("tsp -", "lat,lon\n60,25\n-33.5,18\n40,-3")["length"].as_f64().unwrap();
    all_measure(
        length,
        &[
            "stopId,stopLon,stopLat\na,25,60\nb,18,-33.5\nc,-3,40",
            "LNG;LAT;ELE\n25;60;120\n18;-33,5;5\n-3;40;650",
            "decimalLatitude,decimalLongitude\n60,25\n-33.5,18\n40,-3",
            "Latitud,Longitud\n60,25\n-33.5,18\n40,-3",
            "lat,lon\n60° N,25° E\n33.5° S,18° E\n40N,3W",
            ",name,geometry\n0,a,POINT (25 60)\n1,b,POINT (18 -33.5)\n2,c,POINT (-3 40)",
            "geom,n\nSRID=4326;POINT(25 60),a\nSRID=4326;POINT(18 -33.5),b\nSRID=4326;POINT(-3 40),c",
            r#"[{"lat": 60, "lng": 25}, {"lat": -33.5, "lng": 18}, {"lat": 40, "lng": -3}]"#,
            r#"{"type": "MultiPoint", "coordinates": [[25, 60, 7], [18, -33.5], [-3, 40]]}"#,
            r#"<gpx xmlns="http://www.topografix.com/GPX/1/1"><rte><rtept lon="25" lat="60"/><rtept lat="-33.5" lon="18"/>
           <rtept lat="40" lon="-3"/></rte></gpx>"#,
        ],
    );
    let projected = r#"{"type": "MultiPoint", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3067"}},
        "coordinates": [[0, 0], [3, 4]]}"#;
    all_measure(10.0, &[projected]);
}

#[test]
fn output_moves_whole_records_and_comes_back_as_a_warm_start() {
    let waypoint =
        |x: u32| format!(r#"<wpt lat="0" lon="{x}"><name>&lt;{x}</name><ele>1.50</ele><x:y xmlns:x="u"/></wpt>"#);
    let feature = |x: u32| {
        format!(
            r#"{{"type": "Feature", "properties": {{"name": "<{x}", "n": 1.50}}, "geometry": {{"type": "Point", "coordinates": [{x}, 0]}}}}"#
        )
    };
    let files: [&dyn Fn([u32; 3]) -> String; 3] = [
        &|order| {
            format!("<?xml version=\"1.0\"?>\n<gpx><!-- é -->\n{}\n<trk/></gpx>\n", order.map(waypoint).join("\n"))
        },
        &|order| {
            format!(
                "{{\"type\": \"FeatureCollection\", \"features\": [\n{}\n], \"z\": 1e3}}",
                order.map(feature).join(",\n")
            )
        },
        &|order| format!("# Ref PosX PosY\n{}## End\n", order.map(|x| format!("<{x}   {x}.0 0\n")).concat()),
    ];
    for file in files {
        let folder = Folder::new();
        let found = folder.json("tsp - --open --start <1 --output out", file([1, 3, 2]));
        assert_eq!((&found["tour"], folder.read("out")), (&json!(["<1", "<2", "<3"]), file([1, 2, 3])));
        let again = folder.json("tsp - --open --warm-start out --trials 0", file([1, 3, 2]));
        assert_eq!(again["length"], found["length"]);
    }
}

#[test]
fn one_way_costs_are_read_from_any_service_or_list() {
    // Only the ring in one direction is cheap, and null legs would be cheaper if they were read as zero.
    let table = "[[0, 1, null, 9], [9, 0, 2, null], [null, 9, 0, 3], [4, null, 9, 0]]";
    let cells = |open: &str, close: &str| {
        let cell = |cost: &str| {
            if cost == "null" { r#"{"status": "ZERO_RESULTS"}"#.into() } else { format!("{open}{cost}{close}") }
        };
        let rows = table[2..table.len() - 2].split("], [");
        rows.map(|row| format!("[{}]", row.split(", ").map(cell).collect::<Vec<_>>().join(","))).collect::<Vec<_>>()
    };
    let google = cells(r#"{"duration": {"text": "a", "value": "#, "}}").join(r#"}, {"elements": "#);
    all_measure(
        10.0,
        &[
            table,
            &table.replace("null", "None"),
            &table.replace("null", "inf"),
            &format!(r#"{{"distances": [[0]], "durations": {table}, "sources": [[1, 2]], "destinations": [[1,2]]}}"#),
            &format!(r#"{{"matrices": {{"car": {{"costs": {table}}}}}}}"#),
            &format!(r#"{{"sources_to_targets": [{}]}}"#, cells(r#"{"from_index": 7, "time": "#, "}").join(",")),
            &format!(r#"{{"rows": [{{"elements": {google}}}]}}"#),
            "from,to,cost\nNew York,b,1\nb,c,2\nc,d,3\nd,New York,4\nb,New York,0",
            ",origin_id,destination_id,distance_km\n0,10,20,1\n1,20,30,2\n2,30,40,3\n3,40,10,4\n4,20,10,0",
            "0.0 5.0 6.0 8.0 9.0\n5.0 0 1 9 9\n6.0 9 0 2 9\n8.0 9 9 0 3\n9.0 4 9 9 0",
            ",level_0,level_1,0\n0,a,b,1\n1,b,c,2\n2,c,d,3\n3,d,a,4",
            "origin_id,destination_id,entry_cost,total_cost\n1,2,0,1\n2,3,0,2\n3,4,0,3\n4,1,0,4",
            "a b 1\nb c 2\nc d 3\nd a 4",
            "0 1 {'weight': 1}\n0 3 {'weight': 4}\n1 2 {'weight': 2}\n2 3 {'weight': 3}",
            ",p,q,r,s\n0,0,1,9,9\n1,9,0,2,9\n2,9,9,0,3\n3,4,9,9,0",
            "\"\",\"X5\",\"X6\",\"X8\",\"X9\"\n\"5\",0,1,9,9\n\"6\",9,0,2,9\n\"8\",9,9,0,3\n\"9\",4,9,9,0",
        ],
    );
    let both = format!(r#"{{"distances": {table}, "durations": {}}}"#, table.replace('1', "6"));
    assert!(noted("tsp -", &both).1.contains("--costs"));
    assert_eq!(json("tsp - --costs distances", &both)["length"], 10);
    assert_eq!(json("tsp - --legs --columns b,a,c", "c,a,b\n1,2,1\n2,3,2\n7,1,3")["tour"], json!([1, 2, 3]));
}

#[test]
fn a_triangle_holds_both_ways() {
    all_measure(
        10.0,
        &[
            "0\n1 0\n9 2 0\n4 9 3 0",
            "1\n9,2\n4,9,3",
            "0 1 9 4\n0 2 9\n0 3\n0",
            "1 9 4\n2 9\n3",
            "4\np\nq 1\nr 9 2\ns 4 9 3",
            "  p q r\nq 1\nr 9 2\ns 4 9 3",
            "0,1,9,4\n,0,2,9\n,,0,3\n,,,0",
            "0,,,\n1,0,,\n9,2,0,\n4,9,3,0",
            "0,NA,NA,NA\n1,0,NA,NA\n9,2,0,NA\n4,9,3,0",
            "1 2 1\n1 3 9\n1 4 4\n2 3 2\n2 4 9\n3 4 3",
        ],
    );
    let (found, _) = infeasible("tsp -", "0,1,9,4\ninf,0,2,9\ninf,inf,0,3\ninf,inf,inf,0");
    assert_eq!(found["forbidden_legs"], json!([[4, 1]]));
}

#[test]
fn a_route_through_legs_is_saved_as_its_ids() {
    let (folder, legs) = (Folder::new(), "from;to;km\n=1+1;a,b;1\na,b;007;1\n007;=1+1;1");
    assert_eq!(folder.json("tsp - --output out", legs)["tour"], json!(["=1+1", "a,b", "007"]));
    assert_eq!(folder.read("out"), "id\n'=1+1\n\"a,b\"\n007\n");
    assert_eq!(folder.json("tsp - --warm-start out --trials 0", legs)["length"], 3);
}

#[test]
fn a_faulty_or_oversized_file_names_the_cause() {
    let ring: String = (0..5000).map(|city| format!("c{city},c{},1\n", (city + 1) % 5000)).collect();
    for (file, complaint) in [
        ("[[0, 1, 2, 3],\r[1, 0 2, 3]]", "line 2, column 7: the file is not valid JSON"),
        ("{\"durations\": [[0, 1],\n[1]]}", "line 2, column 1: the table is not square"),
        ("{\"durations\": [[0, true], [1, 0]]}", "\"true\" is not a number"),
        (r#"{"code": "TooBig", "message": "Too many"}"#, "\"Too many\""),
        (r#"{"durations": [[1]], "sources": [[1, 2]], "destinations": [[3, 4]]}"#, "differ"),
        (&"[".repeat(100_000), "limit of 64"),
        (&format!("<gpx>{}", "<a>".repeat(100_000)), "limit of 128"),
        ("<gpx>\n<wpt lat=\"95\" lon=\"0\"/></gpx>", "line 2: the latitude 95"),
        ("<gpx>\n<wpt lat=\"5\"/></gpx>", "line 2: expected the attribute lon"),
        ("<kml/>", "GPX, GeoJSON or CSV"),
        (r#"{"type": "FeatureCollection", "features": [{"geometry": {"type": "Polygon"}}]}"#, "\"Polygon\""),
        ("WKT,n\nPOINT (1 2),a\nPOINT EMPTY,b\nPOINT (3 4),c", "line 3, column 1: expected POINT"),
        ("WKT,n\nnowhere,a\nPOINT (1 2),b\nPOINT (3 4),c", "line 2, column 1: expected POINT"),
        ("from,to,cost\na,b,1\nb,a,far", "line 3, column 3"),
        ("pickup_lat,pickup_lon,drop_lat,drop_lon\n1,2,3,4", "--columns"),
        (&ring, "too few for 5000 cities"),
    ] {
        refuses("tsp -", file, 1, complaint);
    }
}
