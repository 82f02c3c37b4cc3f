//! The order that protects the work and the picture. The Python tests check it on random drawings, with Shapely and librsvg.

use super::*;

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="black">{body}</svg>"#)
}

/// A square about (50, 50), so that a larger one begins nearer to the origin.
fn square(id: &str, size: u32, more: &str) -> String {
    format!(r#"<rect id="{id}" x="{0}" y="{0}" width="{size}" height="{size}"{more}/>"#, 50 - size / 2)
}

/// The one-letter ids in the order in which they come out, for a tool that starts at the origin.
#[track_caller]
fn order(flags: &str, body: &str) -> String {
    let (file, _) = rewritten(&format!("strokes - --start 0,0 {flags}"), svg(body));
    let document = roxmltree::Document::parse(&file).unwrap();
    document.descendants().filter_map(|node| node.attribute("id")).filter(|id| id.len() == 1).collect()
}

fn job(name: &str) -> (String, String) {
    (format!("{} -", if name.ends_with(".drl") { "drill" } else { "strokes" }), case(&format!("jobs/{name}")))
}

#[test]
fn real_files_gain() {
    for (name, travel, tolerance) in [
        ("inner-first.svg", 119.19, 0.005),
        ("wrapped-layers.svg", 203.28, 0.005),
        ("group-each.svg", 137.19, 0.005),
        ("clip-subpaths.svg", 89.91, 0.005),
        ("clip-each.svg", 151.56, 0.005),
        ("filled-dots.svg", 179.45, 0.15),
        ("zero-radius.svg", 125.49, 0.005),
        ("switch.svg", 128.58, 0.005),
        ("default-fill.svg", 87.0 + 2.0 * 2f64.sqrt(), 0.01),
        ("slots-g05.drl", 92.79, 0.005),
        ("slash-header.drl", 158.01, 0.005),
    ] {
        let (line, file) = job(name);
        let (found, notes) = noted(&line, &file);
        assert_near(&found["length"], travel, tolerance);
        assert_eq!(notes, "", "{name}");
        assert_near(&json(&line, rewritten(&line, file).0)["input_length"], travel, tolerance);
    }
    let (line, file) = job("slots-g05.drl");
    assert!(rewritten(&line, file).0.split("G85").skip(1).all(|rest| rest.lines().nth(1) == Some("G05")));
}

#[test]
fn what_could_not_change_safely_stays() {
    for (name, note) in [
        ("outline-last.drl", ""),
        ("media.svg", "3 shapes of unknown style"),
        ("css-size.svg", "1 animated or styled shape"),
        ("clone.svg", "6 subpaths move only with"),
        ("unplotted-layer.svg", "1 unplotted layer"),
    ] {
        let (line, file) = job(name);
        let (written, notes) = rewritten(&line, &file);
        assert!(written == file && notes.contains(note), "{name}: {notes}");
    }
    assert_near(&json("strokes -", job("unplotted-layer.svg").1)["input_length"], 2f64.sqrt(), 1e-9);
    assert_eq!(rewritten("strokes - --start 0,0", job("selector.svg").1).0.matches("<circle").count(), 2);
    assert!(
        rewritten("strokes -", job("group-effect.svg").1)
            .0
            .contains(r##"<g inkscape:path-effect="#fx"><path d="M10 0 L0 0 M90 0 L100 0""##)
    );
    assert_eq!(json("drill - --any-order", job("outline-last.drl").1)["length"].as_f64(), Some(50f64.sqrt()));
}

#[test]
fn a_reversed_row_takes_all_that_belongs_to_its_ends() {
    assert!(rewritten("strokes - --start 11,-1", job("heights.csv").1).0.contains("\n10,0,2,0,0,1\n"));
    let titles = "x1,y1,x2,y2,Start power,End power,note1,note2,note3\n";
    let (written, _) = rewritten("strokes - --start 0,0", format!("{titles}9,0,1,0,20,80,a,b,c\n"));
    assert_eq!(written, format!("{titles}1,0,9,0,80,20,a,b,c\n"));
}

#[test]
fn numbers_of_one_width_need_no_unit() {
    for (name, format, micrometres) in
        [("allegro.drl", "--unit mm --digits 3.3", 1.0), ("eight-digits.drl", "--digits 4.4", 2.54)]
    {
        let (line, file) = job(name);
        let (bare, told) = (json(&line, &file), json(&format!("{line} {format}"), &file));
        assert_near(&told["length"], bare["length"].as_f64().unwrap() * micrometres / 1000.0, 1e-6);
        assert!(bare["unit"].is_null() && bare["length"].as_f64() < bare["input_length"].as_f64());
        let [before, after] = [file.clone(), rewritten(&line, &file).0]
            .map(|file| file.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>());
        assert_eq!(before, after);
        refuses(&format!("{line} --start 0,0"), &file, 1, "the file does not say");
        refuses(&line, file.replace("T01\n", "T01\nG91\n"), 1, "the file does not say");
    }
}

#[test]
fn each_choice_of_nesting_has_its_order() {
    let [a, b, c] = [("a", 10), ("b", 30), ("c", 60)].map(|(id, size)| square(id, size, ""));
    for (body, by_default) in [([&a, &b, &c], "abc"), ([&c, &b, &a], "cba"), ([&a, &c, &b], "acb")] {
        let body = body.map(String::as_str).concat();
        let default = order("", &body);
        assert!(default == by_default || by_default == "acb" && default == "abc", "{default}");
        assert_eq!([order("--inner-first", &body), order("--any-order", &body)], ["abc", "cba"]);
    }
    refuses("strokes - --inner-first --any-order", svg(&a), 2, "cannot be used with");
}

#[test]
fn an_outline_may_be_concave_unfinished_or_made_of_lines() {
    let hole = square("a", 4, "");
    let sides = r#"<path d="M10 10H90"/><path d="M90 90V10"/><path d="M10 90H90"/><path id="b" d="M10 90V10"/>"#;
    assert_eq!(order("", &format!("{hole}{sides}")), "ab");
    assert_eq!(order("--inner-first", &format!("{sides}{hole}")), "ab");
    assert_eq!(order("", &format!(r#"{hole}<path id="b" d="M10 10H90V90H10V11"/>"#)), "ab");
    // The hole lies in the bay of an L, and a U is open.
    assert_eq!(order("", &format!(r#"{hole}<path id="b" d="M10 10H90V20H20V90H10z"/>"#)), "ba");
    assert_eq!(order("", &format!(r#"{hole}<path id="b" d="M10 10H90V90H10"/>"#)), "ba");
}

#[test]
fn the_inside_comes_first_across_pens_layers_and_subpaths() {
    let red = r#" stroke="red""#;
    let pens = [square("a", 4, ""), square("b", 20, red), square("c", 60, "")].concat();
    assert_eq!(order("--gather-pens", &pens), "abc");
    assert_eq!(order("--gather-pens --any-order", &pens), "cab");

    let (outer, inner) = (square("b", 60, ""), square("a", 20, ""));
    let layers = format!(r#"<g id="cut"{red}>{outer}</g><g id="holes">{inner}</g>"#);
    let (written, _) = rewritten("strokes - --inner-first --no-reloop", svg(&layers));
    assert_eq!(written, svg(&format!(r#"<g id="cut"{red}></g><g id="holes">{inner}</g><g{red}>{outer}</g>"#)));
    let styled = svg(&format!("<style>#cut {{ stroke: blue }}</style>\n{layers}"));
    refuses("strokes - --inner-first", styled, 1, "line 2: no order cuts the inside of this first");

    let part = r#"<path fill="gray" d="M1 1H9V9H1zM4 4V6H6V4z"/>"#;
    for body in [part.to_owned(), format!("{part}{}", r#"<path d="M20 0h1M22 0h1M24 0h1"/>"#)] {
        let (written, _) = rewritten("strokes - --inner-first --no-reloop", svg(&body));
        assert!(written.contains(r#"d="M4,4 L4,6 L6,6 L6,4 Z M1,1 L9,1 L9,9 L1,9 Z""#), "{written}");
    }
    let cloned = svg(r##"<defs><path id="p" d="M1 1H9V9H1zM4 4V6H6V4z"/></defs><use href="#p"/>"##);
    refuses("strokes - --inner-first", cloned, 1, "must stay together");

    // The paper is no part.
    assert_eq!(order("--inner-first", &(square("b", 90, r#" fill="white" stroke="none""#) + &inner)), "ba");
}

#[test]
fn a_board_is_cut_free_after_its_holes_whichever_tool_makes_them() {
    let file = |body: &str| format!("M48 METRIC T1C2. T2C1. % {body} M30 ").replace(' ', "\n");
    for outline in ["G00X0.Y5. M15 G02X10.Y5.A5. X0.Y5.A5. M16", "G00X0.Y5. M15 G03X0.Y5.I5.J0. M16"] {
        let given = file(&format!("T1 {outline} T2 G05 X5.Y6. X5.Y8."));
        assert_eq!(rewritten("drill - --start 0,0", &given).0, given);
        let expected = file(&format!("T1 T2 G05 X5.Y6. X5.Y8. T1 {outline}"));
        assert_eq!(rewritten("drill - --start 5,0 --inner-first", &given).0, expected);
        // A corner of its bounds is outside it.
        let beside = file(&format!("T1 {outline} T2 G05 X0.5Y0.5"));
        assert_eq!(rewritten("drill - --inner-first", &beside).0, beside);
        refuses("drill - --inner-first", given.replace("G05", "G05\nF9"), 1, "relies on a feed");
    }
}

#[test]
fn pens_are_gathered_only_where_the_picture_allows() {
    let strokes = |last: &str| {
        format!(r#"<path id="a" d="M1 9H9"/><path id="b" stroke="red" d="M90 0V90"/><path id="c" d="{last}"/>"#)
    };
    let (clear, crossing) = (strokes("M11 9H80"), strokes("M11 9H95"));
    assert_eq!([order("", &clear), order("", &crossing), order("--gather-pens", &crossing)], ["acb", "abc", "acb"]);
    let (_, notes) = noted("strokes -", svg(&crossing));
    assert!(notes.contains("--gather-pens") && !notes.contains("are gathered"), "{notes}");
    // Wide strokes touch though their lines do not.
    assert_eq!(order("", &format!(r#"<g stroke-width="21">{clear}</g>"#)), "abc");
}

#[test]
fn widths_that_differ_by_rounding_are_one_pen() {
    let lines =
        |widths: [&str; 3]| svg(&widths.map(|width| format!(r#"<path stroke-width="{width}" d="M0 0H9"/>"#)).concat());
    assert!(!rewritten("strokes -", lines(["0.264583", "0.265", ".26458332px"])).1.contains("pens"));
    assert!(rewritten("strokes -", lines(["0.264583", "0.265", "0.3"])).1.contains("2 pens"));
}

#[test]
fn a_flag_says_what_counts_as_a_layer() {
    let group = |tag: &str, id: &str, x: u32| format!(r#"<g {tag}><path id="{id}" d="M{x} 0h1"/></g>"#);
    let marked = r#"xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:groupmode="layer""#;
    for (tag, layers) in [
        (marked, "auto top named marked"),
        (r#"id="ink""#, "auto top named"),
        (r#"id="g12""#, "top named"),
        ("", "top"),
    ] {
        for choice in ["auto", "top", "named", "marked", "none"] {
            let expected = if layers.contains(choice) { "ba" } else { "ab" };
            assert_eq!(
                order(&format!("--layers {choice}"), &(group(tag, "b", 9) + &group("", "a", 1))),
                expected,
                "{tag} {choice}"
            );
        }
    }
}

#[test]
fn a_style_that_we_cannot_follow_keeps_what_it_may_select() {
    let lines = r#"<path id="c" class="k" d="M9 0h1"/><path id="b" d="M5 0h1"/><path id="a" d="M1 0h1"/>"#;
    for (css, expected) in [
        ("@media print { .k { stroke: red } }", "cab"),
        (".k:not(.j) { stroke: red }", "cab"),
        (".k { stroke: var(--ink) }", "cab"),
        ("@import url(other.css);", "cba"),
        ("@font-face { font-family: a; src: url(b) } :root { --ink: red } @media print { text { fill: red } }", "abc"),
    ] {
        assert_eq!(order("--no-flip --end 99,0", &format!("<style>{css}</style>{lines}")), expected, "{css}");
    }
}

#[test]
fn clones_of_clones_take_bounded_work() {
    let doubling: String =
        (1..60).map(|at| format!(r##"<g id="g{at}"><use href="#g{0}"/><use href="#g{0}"/></g>"##, at - 1)).collect();
    let body =
        format!(r##"<defs><path id="g0" d="M0 0h1"/>{doubling}</defs><use href="#g59"/><use id="me" href="#me"/>"##);
    assert!(noted("strokes -", svg(&body)).1.contains("2 clones"));
}
