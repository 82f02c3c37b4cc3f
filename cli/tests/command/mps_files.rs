//! MPS files: each section means what it does to CPLEX and HiGHS, and what is not supported is named.

use super::*;
use serde_json::json as value;

fn energy(file: &str) -> Value {
    json("lp -", file)["energy"].clone()
}

/// The least and the greatest `x`, given the lines that come after its column. The row `c` holds `x` alone.
fn range(kind: &str, rest: &str) -> Value {
    let file = |sense: &str| {
        let rows = format!("OBJSENSE {sense}\nROWS\n N obj\n {kind} c\n G floor\n L ceiling\n");
        format!("{rows}COLUMNS\n x obj 1 c 1\n x floor 1 ceiling 1\nRHS\n floor -99.5 ceiling 99.5\n{rest}\nENDATA\n")
    };
    value!([energy(&file("MIN")), energy(&file("MAX"))])
}

#[test]
fn the_sample_opens_the_cheapest_pair_of_plants() {
    // The three pairs cost 496.5, 482 and 472.
    let folder = Folder::new();
    let found = folder.json("lp @/formats/plants.mps --output plan.sol", "");
    assert_eq!((&found["energy"], &found["assignment"]), (&value!(472), &value!([0, 1, 1, 0, 80, 15.5])));
    assert!(folder.read("plan.sol").ends_with("make_b 80\nmake_c 15.5\n"));
    assert_eq!(folder.json("lp @/formats/plants.mps --trials 0 --warm-start plan.sol", "")["energy"], 472);
}

#[test]
fn a_range_lies_on_the_side_that_its_row_and_its_sign_give() {
    for (kind, size, least, most) in
        [("L", 3, 7, 10), ("L", -3, 7, 10), ("G", -3, 10, 13), ("E", 3, 10, 13), ("E", -3, 7, 10)]
    {
        assert_eq!(range(kind, &format!(" c 10\nRANGES\n rng c {size}")), value!([least, most]), "{kind} {size}");
    }
}

#[test]
fn every_type_of_bound_holds() {
    for (lines, expected) in [
        ("", value!([0, 99.5])),
        ("LO b x -2.5", value!([-2.5, 99.5])),
        ("UP x 2.5D0", value!([0, 2.5])),
        ("UP b x -2.5", value!([-99.5, -2.5])),
        ("LO b x -4\n UP b x -2.5", value!([-4, -2.5])),
        ("FX b x 1.25", value!([1.25, 1.25])),
        ("FR b x", value!([-99.5, 99.5])),
        ("UP b x 3\n MI x", value!([-99.5, 3])),
        ("UP b x 3\n PL b x", value!([0, 99.5])),
        ("UP b x 1e30\n LO b x -inf", value!([-99.5, 99.5])),
        ("BV b x 1", value!([0, 1])),
        ("LI b x -2", value!([-2, 99])),
        ("UI b x 7", value!([0, 7])),
        ("LO b x 2.5\n SC b x 7.5", value!([0, 7.5])),
        ("LO b x 2.5\n SI b x 7.5", value!([0, 7])),
        ("UP b x 3\n UP other x 2", value!([0, 3])),
    ] {
        assert_eq!(range("N", &format!("BOUNDS\n {lines}")), expected, "{lines}");
    }
    assert_eq!(range("G", " c 1\nBOUNDS\n LO b x 2.5\n SC b x 7.5"), value!([2.5, 7.5]));
}

#[test]
fn a_marked_variable_is_binary_until_it_has_a_bound() {
    let file = "ROWS\n N o\n L c\nCOLUMNS\n M 'MARKER' 'INTORG'\n x o -1 c 2\n M 'MARKER' 'INTEND'\nRHS\n r c 9\nBOUNDS\nENDATA";
    assert_eq!(energy(file), -1);
    assert_eq!(energy(&file.replace("BOUNDS", "BOUNDS\n LO b x 0")), -4);
}

#[test]
fn the_objective_has_its_sense_its_constant_and_its_products() {
    let file = |top: &str, end: &str| {
        let columns = "COLUMNS\n x first -4 second 1\n y first -1\nRHS\n r first -10\n";
        format!("{top}\nROWS\n N first\n N second\n{columns}BOUNDS\n UI b x 5\n UI b y 5\n{end}\nENDATA\n")
    };
    assert_eq!(energy(&file("NAME", "")), -15);
    for top in ["OBJSENSE\n    MAX", "NAME a b\nobjsense maximize", "*SENSE:Maximize\nNAME pulp"] {
        assert_eq!(energy(&file(top, "")), 10, "{top}");
    }
    assert_eq!(energy(&file("OBJSENSE MAX\nOBJNAME second", "")), 5);
    // x² - x y + y² - 4 x - y + 10 is least at (3, 2).
    let triangle = "x x 2\n x y -1\n y y 2";
    for end in [
        format!("QUADOBJ\n {triangle}"),
        format!("ENDATA\nNAME again\nQUADOBJ\n {triangle}"),
        format!("QSECTION first\n {triangle}"),
        format!("QMATRIX\n {triangle}\n y x -1"),
    ] {
        assert_eq!(energy(&file("", &end)), 3, "{end}");
    }
}

#[test]
fn in_the_fixed_format_a_name_may_hold_blanks_and_a_set_may_have_none() {
    let sample =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/formats/plants.mps")).unwrap();
    let file = sample.replace('_', " ").replace("    RHS   ", "          ").replace("BND", "   ");
    let folder = Folder::new();
    let found = folder.json("lp - --output plan.sol", &file);
    assert_eq!((&found["energy"], &found["labels"][0]), (&value!(472), &value!("open a")));
    assert_eq!(folder.json("lp - --trials 0 --warm-start plan.sol", &file)["energy"], 472);
}

#[test]
fn a_start_may_come_from_another_solver() {
    let line = "lp @/formats/plants.mps --trials 0 --warm-start -";
    let values = "open_a 0.9999999 \t(obj:100)\nopen_c 1\nmake_a 60\nmake_c 35.5\n";
    for heading in ["=obj= 482", "solution status: optimal solution found\nobjective value: 482"] {
        assert_eq!(json(line, format!("{heading}\n{values}"))["energy"], 482);
    }
    refuses(line, format!("# Objective value = 482\n{values}"), 1, "\"open_b\" has no value");
    refuses(line, "open_a 0.5", 1, "expected an integer from 0 to 1");
}

#[test]
fn what_is_wrong_or_not_supported_is_named() {
    for (rest, complaint) in [
        ("SOS\n S1 SOS s 1\nENDATA", "line 7: the section \"SOS\" is not supported"),
        ("INDICATORS\n IF c x 1\nENDATA", "the section \"INDICATORS\" is not supported"),
        ("QCMATRIX c\n x x 1\nENDATA", "the constraint \"c\" is quadratic"),
        (" s 'MARKER' 'SOSORG'\nENDATA", "the marker \"SOSORG\" is not supported"),
        (" y d 1\nENDATA", "line 6: ROWS has no row \"d\""),
        (" x c 2\nENDATA", "\"x\" comes twice in the row \"c\""),
        (" y c 1,5\nENDATA", "\"1,5\" is not a number"),
        ("RHSS\n r c 1\nENDATA", "not \"RHSS\""),
        ("BOUNDS\n XX b x 1\nENDATA", "\"XX\" is not a type of bound"),
        ("BOUNDS\n UP b x\nENDATA", "\"x\" is not a number"),
        ("BOUNDS\n LO b x 2\n UP b x 1\nENDATA", "no number lies within the bounds of the variable \"x\""),
        ("BOUNDS\n LO b x 2\n SC b x 1e30\nENDATA", "the semi-continuous variable \"x\" needs both"),
        ("RHS\n r c 1", "may have been cut short"),
    ] {
        refuses("lp -", format!("ROWS\n N o\n L c\nCOLUMNS\n x o 1 c 1\n{rest}\n"), 1, complaint);
    }
}
