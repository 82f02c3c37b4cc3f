//! `demon drill`. Files are written with a blank for each line ending.

use super::*;

fn file(words: &str) -> String {
    words.replace(' ', "\n").replace('_', " ") + "\n"
}

/// Checks the body that comes out, for a tool that starts at the origin.
#[track_caller]
fn becomes(header: &str, body: &str, expected: &str) {
    let whole = |body| file(&format!("M48 {header} T1C0.8 T2C1.0 % {body} M30"));
    assert_eq!(rewritten("drill - --start 0,0", whole(body)).0, whole(expected));
}

#[test]
fn numbers_keep_their_spelling_and_gain_what_was_left_out() {
    becomes("METRIC", "T1 X3.Y0.0 X+1.00Y.0 X2.0_Y0.0_;_third", "T1 X+1.00Y.0 X2.0_Y0.0_;_third X3.Y0.0");
    becomes("METRIC,LZ,000.000", "T1 X003Y001 X001 Y002 X002", "T1 X001Y001 X001Y002 X002Y002 X003Y001");
    becomes("INCH,TZ", "T1 X30000 X10000 T2 X50000 X40000", "T1 X10000Y0 X30000Y0 T2 X40000Y0 X50000Y0");
}

#[test]
fn incremental_files_stay_incremental_and_repeats_become_holes() {
    becomes("METRIC ICI,ON", "T1 X3.1Y1.0 X-2.0 X0.9", "T1 X1.1Y1.0 X0.9Y0.0 X1.1Y0.0");
    becomes("INCH,LZ", "T1 G91 X03 X-02 G90 X05 X04", "T1 G91 X01Y0 X02Y0 G90 X04Y0 X05Y0");
    becomes("METRIC,TZ,000.000", "T1 X9000Y500 R3X-2500 X100", "T1 X100Y500 X1500Y500 X4000Y500 X6500Y500 X9000Y500");
    // One step has no room in two digits.
    becomes("INCH,LZ,00.0000 ICI,ON", "T1 X-6 T2 X125.0 X-15", "T1 X-6Y0 T2 X110.0Y0 X15Y0");
}

#[test]
fn slots_and_routed_paths_stay_whole_and_keep_their_direction() {
    becomes("METRIC", "T1 X9.0Y0.0 X4.0G85X3.0 X1.0", "T1 X1.0Y0.0 X4.0Y0.0G85X3.0 X9.0Y0.0");
    let (far, near) = ("G00X9.0Y0.0 M15 G01X8.0 G02X7.0Y1.0A1.0 M16", "M15 G01X1.0 X3.0 M16");
    becomes("METRIC", &format!("T1 {far} G00X2.0 {near}"), &format!("T1 G00X2.0Y1.0 {near} {far}"));
    becomes("METRIC", &format!("T1 {far} G00 X2.0 {near}"), &format!("T1 G00 X2.0Y1.0 {near} {far}"));
    becomes("METRIC", &format!("T1 X5.0Y0.0 G00X2.0 {near}"), &format!("T1 G00X2.0Y0.0 {near} G05 X5.0Y0.0"));
    // A feed holds for the paths after it.
    let fed = format!("T1 G00X9.0Y0.0 F20 M15 G01X8.0 M16 G00X2.0Y0.0 {near}");
    becomes("METRIC", &fed, &fed);
}

#[test]
fn nothing_crosses_a_command_and_comments_stay_with_what_they_describe() {
    let holes = |xs: &str| {
        xs.split(' ').map(|x| if x.len() == 1 { format!("X{x}.0Y0.0") } else { x.into() }).collect::<Vec<_>>().join(" ")
    };
    for (body, expected) in [
        ("T1 2 1 T2C0.5 4 3 T1 6 5", "T1 1 2 T2C0.5 3 4 T1 5 6"),
        ("T1 4 3 M47,CHECK 1 2", "T1 4 3 M47,CHECK 2 1"),
        ("T1 ;vias 3 1 2", "T1 ;vias 1 2 3"),
        ("T1 ;c 3 ;a 1 ;b 2", "T1 ;a 1 ;b 2 ;c 3"),
        ("T1 2 1 ;J1 4 6 5", "T1 1 2 ;J1 4 5 6"),
        ("T1 ;_#@!_TO.N,GND 2 1 ;_#@!_TD 4 3", "T1 ;_#@!_TO.N,GND 1 2 ;_#@!_TD 3 4"),
    ] {
        let body = holes(body);
        let expected = holes(expected);
        let whole = |body| file(&format!("M48 METRIC T1C0.8 % {body} M30"));
        let ends_at = expected.rsplit(' ').next().unwrap().replace('X', "").replace('Y', ",");
        assert_eq!(
            rewritten(&format!("drill - --start 0,0 --end {ends_at}"), whole(&body)).0,
            whole(&expected),
            "{body}"
        );
    }
}

#[test]
fn each_number_format_gives_the_travel_in_millimetres() {
    for (header, hole, flags, millimetres) in [
        ("INCH,LZ", "X0125", "", 31.75),
        ("INCH,TZ", "X12500", "", 31.75),
        ("INCH", "X+012500", "", 31.75),
        ("M72", "X-1.25", "", 31.75),
        ("METRIC,TZ,0000.00", "X125", "", 1.25),
        (";FILE_FORMAT=4:4 METRIC,LZ", "X00125", "", 12.5),
        (";FORMAT={3:3/_absolute_/_metric_/_suppress_leading_zeros}", "X125", "", 0.125),
        (";_Format__:_3.3_/_Absolute_/_MM_/_Leading METRIC,TZ", "X1250", "", 1.25),
        ("METRIC", "X125", "--digits 4.2 --zeros trailing", 1.25),
        ("FMAT,2", "X125", "--unit inch --digits 2.3 --zeros leading", 317.5),
        ("METRIC % G93X1.0Y0.0", "X1.25", "", 2.25),
    ] {
        let found = json(&format!("drill - --start 0,0 {flags}"), file(&format!("M48 {header} % T1C1.0 {hole}Y0 M30")));
        assert_near(&found["length"], millimetres, 1e-9);
        assert_eq!([&found["input_length"], &found["unit"]], [&found["length"], &"mm".into()]);
    }
}

#[test]
fn what_is_not_understood_is_refused_with_its_line() {
    for (words, complaint) in [
        ("M48 % T1 X1.0Y100", "give --unit"),
        ("M48 METRIC,LZ % T1 X01Y015", "--digits"),
        ("M48 METRIC,000.000 % T1 X125Y1255", "give --zeros"),
        ("M48 METRIC % T1 X1.0 M25", "line 6: the command \"M25\" is not understood"),
        ("M48 METRIC % T1 X1.0 X2.0Q7", "line 6: the command \"X2.0Q7\""),
        ("M48 METRIC % T1 G00X1.0 M15 G02X2.0", "line 7: the command"),
        ("M48 METRIC % T1 X1.0 M72 X2.0", "line 6: the unit"),
        ("M48 METRIC % T1 X1.0 G93X5.0Y0.0", "line 6: G93"),
        ("M48 METRIC % T1 X1.0 M15", "line 6: this cuts"),
        ("M48 METRIC % T1 G00X1.0 T2 X2.0", "line 7: this could be a hole"),
        ("M48 METRIC % T1 X1.0 M30 X2.0", "line 7: there is a coordinate after M30"),
        ("M48 METRIC % T1 X1.0 R999999999X0.001", "line 6: the file has more than the limit"),
        ("M48 METRIC % T1 X99999999999999999999.0", "line 5: the coordinate"),
        ("G21 G0_X1_Y1 G1_Z-1", "this is G-code"),
        ("%FSLAX46Y46*% %MOMM*%", "this is a Gerber file"),
        ("<svg/>", "use `demon strokes`"),
        (";_empty", "no drill commands"),
    ] {
        refuses("drill - --output out.drl", file(words), 1, complaint);
    }
    refuses("drill @/board.drl --warm-start @/board.drl", "", 2, "--warm-start");
    refuses("drill @/board.drl --rule greedy", "", 2, "--rule");
}

#[test]
fn the_input_may_be_written_over_and_keeps_its_line_endings() {
    let folder = Folder::new();
    let given = std::fs::read_to_string(format!("{SAMPLES}/board.drl")).unwrap().replace('\n', "\r\n");
    std::fs::write(folder.path("board.drl"), &given).unwrap();
    let first = folder.json("drill board.drl --trials 300 --threads 2 --output board.drl --plot plot.svg", "");
    let second = folder.json("drill board.drl --trials 0 --output again.drl", "");
    assert!(first["length"].as_f64().unwrap() < first["input_length"].as_f64().unwrap() / 3.0);
    assert_near(&second["input_length"], first["length"].as_f64().unwrap(), 1e-9);
    assert_eq!(folder.read("again.drl"), folder.read("board.drl"));
    assert!(words_in(&folder.read("plot.svg")).contains("holes with 3 tools"));

    let sorted = |text: &str| text.split_inclusive('\n').map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
    assert_eq!((sorted(&folder.read("board.drl")), folder.read("board.drl").len()), (sorted(&given), given.len()));
}

#[test]
fn metrics_and_speeds_measure_the_travel() {
    let holes = file("M48 METRIC % T1 X3.0Y4.0 M30");
    for (flags, travel) in
        [("", 5.0), ("--metric manhattan", 7.0), ("--metric chebyshev --speed 1,2", 3.0), ("--end -3,-4", 15.0)]
    {
        assert_near(&json(&format!("drill - --start 0,0 {flags}"), &holes)["length"], travel, 1e-9);
    }
}
