//! Graphs and quadratic models, in the spellings of other programs.

use super::*;
use serde_json::json;

#[test]
fn a_first_line_is_told_from_an_edge() {
    for (file, cut, labels) in [
        ("1 2\n1 3\n2 3", 2, json!([1, 2, 3])),
        ("4 2\n1 2\n2 3", 2, json!([1, 2, 3, 4])),
        ("3 2\n0 1\n1 2", 2, json!([0, 1, 2])),
        ("My graph\n1 2\n1 3\n2 3", 2, json!([1, 2, 3])),
        ("from to\nann bo\nbo c\nc ann", 2, json!(["ann", "bo", "c"])),
        ("0 1", 1, json!([0, 1])),
        ("2 0", 0, json!([1, 2])),
    ] {
        let found = json("maxcut -", file);
        assert_eq!((&found["cut"], &found["labels"]), (&json!(cut), &labels), "{file}");
    }
    refuses("maxcut -", "4 9\n1 2\n2 3\n3 4", 1, "--format gset or --format edges");
    assert_eq!(json("maxcut - --format edges", "4 9\n1 2\n2 3\n3 4")["cut"], 4);
    refuses("maxcut -", "p edge 3 3\ne 1 2\ne 2 3", 1, "its header says 3");
}

#[test]
fn a_matrix_is_read_as_its_quadratic_form() {
    // x'Qx is least at (1, 1, 0, 0), where it is -1 - 1 - 2 * 3.
    let rows = "-1,-3,5,0\n-3,-1,0,5\n5,0,1,0\n0,5,0,1";
    let labelled =
        |names: [&str; 4]| rows.lines().zip(names).map(|(row, name)| format!("\n{name},{row}")).collect::<String>();
    for file in [
        rows.to_owned(),
        format!("4\n{}", rows.replace(',', " ")),
        format!("a,b,c,d\n{rows}"),
        format!("0,1,2,3\n{rows}"),
        format!(",0,1,2,3{}", labelled(["0", "1", "2", "3"])),
        format!("\"\",V1,V2,V3,V4{}", labelled(["1", "2", "3", "4"])),
        format!("[[{}]]", rows.replace('\n', "],\n[")),
        "-1,-6,10,0\n,-1,0,10\n,,1,0\n,,,1".into(),
        "-1 -3\n-3 -1".into(),
        "0,1,2\n-1,-3,5\n-3,-1,0\n5,0,1".into(),
        ",a,b\nb,-3,-1\na,-1,-3".into(),
        "-1 -3 5\n-3 -1 0\n5 0 1".into(),
        "%%MatrixMarket matrix array integer general\n2 2\n-1\n-6\n0\n-1".into(),
    ] {
        assert_eq!(json("qubo -", &file)["energy"], -8, "{file}");
    }
    refuses("qubo -", "%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 1", 1, "complex");
    refuses("qubo -", "%%MatrixMarket matrix coordinate real general\n2 3 0", 1, "line 2: the matrix is not square");
    refuses("qubo -", "1,2,3,4\n1,,3,4\n1,2,3,4\n1,2,3,4", 1, "line 2, column 2");
    refuses("qubo - --vartype binary", "# vartype=SPIN\n0 1 1", 1, "the other vartype");
    assert_eq!(json("qubo - --maximize", "# ObjectiveOffset 10\n1 1\n1 1 2")["energy"], 12);
}

#[test]
fn named_variables_are_clamped_saved_and_read_back() {
    let (folder, file) = (Folder::new(), "c c -1\np p -2\nx[0,1] x[0,1] -4\nc p 9\n");
    let found = folder.json("qubo - --clamp x[0,1]=0,c=1 --output out", file);
    assert_eq!((&found["energy"], &found["labels"]), (&json!(-1), &json!(["c", "p", "x[0,1]"])));
    assert_eq!(folder.read("out"), "c 1\np 0\nx[0,1] 0\n");
    assert!(folder.json("qubo - --warm-start out --trials 0", file)["energy"].as_f64() <= Some(-1.0));
    assert_eq!(json("qubo -", "Model number 3\nc seed 42\n0 0 -1\n0 1 1\n1 1 -2\n1 2 1\n2 2 0")["energy"], -2);
    refuses("qubo -", "0 0 1\n0 1 1\n1 x 1\n1 1 1\n2 2 1", 1, "line 3");
}
