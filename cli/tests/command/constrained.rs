//! `demon lp` and `demon qap`.

use super::*;
use serde_json::json as value;

/// The energy, and the assignment by name.
fn solved(file: &str) -> Value {
    let found = json("lp - --trials 20000", file);
    let names = found["labels"].as_array().unwrap().iter().map(|name| name.as_str().unwrap().to_owned());
    assert_eq!((&found["feasible"], &found["violated"]), (&value!(true), &value!([])));
    value!([
        found["energy"],
        names.zip(found["assignment"].as_array().unwrap().clone()).collect::<serde_json::Map<_, _>>()
    ])
}

#[test]
fn the_sample_model_has_the_least_energy_of_its_six_rotas() {
    // Ada late, Bo at night and Cy early cost 10, and one extra hand 2.5.
    let folder = Folder::new();
    let found = folder.json("lp @/formats/shifts.lp --trials 20000 --threads 2 --output rota.txt --plot rota.svg", "");
    assert_eq!((&found["energy"], &found["assignment"]), (&value!(22.5), &value!([0, 1, 0, 0, 0, 1, 1, 0, 0, 1])));
    assert!(words_in(&folder.read("rota.svg")).contains("feasible, energy 22.5"));
    assert_eq!(folder.json("lp @/formats/shifts.lp --trials 0 --warm-start rota.txt", "")["energy"], 22.5);
    assert_eq!(folder.json("lp @/formats/shifts.lp --time 60 --target 22.5", "")["stop"], "target");
}

#[test]
fn files_are_read_as_their_writers_spell_them() {
    let gurobi = "\\ Model\nMaximize\n  3 x[0,a] + 2 x[1,b] + [ 4 x[0,a] * x[1,b] - 2 n ^2 ] / 2 + 5 n\nSubject To\n c[0]: x[0,a] + x[1,b] + n <= 4\n\
                  Bounds\n n <= 9\nBinaries\n x[0,a] x[1,b]\nGenerals\n n\nEnd\n";
    assert_eq!(solved(gurobi), value!([13, {"x[0,a]": 1, "x[1,b]": 1, "n": 2}]));
    let pulp = "\\* two\nlines *\\\nMinimize\nOBJ: __dummy\nSubject To\n_C1: a + b = 2\nBounds\n __dummy = 0\nBinaries\na\nb\nEnd\n";
    assert_eq!(solved(pulp), value!([0, {"__dummy": 0, "a": 1, "b": 1}]));
    let by_hand = "MIN 3x+2e0y-1\r\ns.t.\r\n-2 =< x - y < 1\r\nx+y+1 >= -2\r\nBOUNDS\r\n-5<=x<=5\r\ny>=-5\r\n5>=y\r\nINTEGERS\r\nx y\r\nend";
    assert_eq!(solved(by_hand), value!([-9, {"x": -2, "y": -1}]));
    let keywords_as_names =
        "\n\nSubject To \n st: + 1 bin + 1 end  = 2.0\n\nBounds\n\nBinary\n bin\n end\nGeneral\n\nEnd";
    assert_eq!(solved(keywords_as_names), value!([0, {"bin": 1, "end": 1}]));
}

#[test]
fn an_infeasible_model_is_no_success_and_names_what_it_violates() {
    let file = "Minimize\n x + y + z\nSubject To\n fine: z = 1\n too_much: x + y >= 3\nBinary\n x y z\nEnd\n";
    let output = Folder::new().run("lp - --json --trials 1000 --target 100 --plot plot.svg", file);
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("violates \"too_much\""));
    let told = value!([found["feasible"], found["violated"], found["warnings"], found["stop"]]);
    assert_eq!(told, value!([false, ["too_much"], ["infeasible"], "exhausted"]));
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (constraint, rest, complaint) in [
        ("c: [ x * y ] <= 1", "", "the constraint \"c\" is quadratic"),
        ("c: x = 1 -> y = 0", "", "the constraint \"c\" is an indicator"),
        ("x <= 2 y", "", "line 4, column 9: expected the end of the line"),
        ("x y <= 1", "", "expected +, -, <=, >= or =, not \"y\""),
        ("x <= 1", "SOS\n s: S1:: x:1 y:2\n", "the section \"SOS\" is not supported"),
    ] {
        refuses(
            "lp -",
            format!("Minimize\n x + y\nSubject To\n {constraint}\nBinary\n x y\n{rest}End\n"),
            1,
            complaint,
        );
    }
    refuses("lp -", "1 2 3\n", 1, "not an LP or MPS file");
    refuses("lp @/formats/shifts.lp --rule greedy", "", 2, "--rule");
}

#[test]
fn an_assignment_is_solved_written_and_read_back() {
    let folder = Folder::new();
    let found = folder.json("qap @/formats/rooms.dat --output rooms.sln --plot rooms.svg", "");
    assert_eq!((&found["energy"], &found["assignment"]), (&value!(670), &value!([3, 2, 1, 4, 5])));
    assert_eq!(
        folder.json("qap @/formats/rooms.dat --trials 0 --warm-start rooms.sln", "")["assignment"],
        found["assignment"]
    );
    assert_eq!(json("qap -", "2 7\n0 1 2 0\n0 3 2 0\n")["energy"], 7);

    refuses("qap -", "2\n0 1 2 0\n0 3 2\n", 1, "have 8 numbers, but the file has 7");
    refuses("qap -", "2\n0 1 2 0\n0 3 x 0\n", 1, "line 3, column 5");
    refuses("qap @/formats/rooms.dat --warm-start -", "1 2 3 3 5", 1, "the place 3 comes twice");
}
