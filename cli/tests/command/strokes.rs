//! `demon strokes`. The Python tests read its output back with vpype, and render it.

use super::*;

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="black">{body}</svg>"#)
}

/// A line along the top of the page.
fn line(from: u32, to: u32, more: &str) -> String {
    format!(r#"<line x1="{from}" y1="0" x2="{to}" y2="0"{more}/>"#)
}

/// Checks what comes out for a pen that starts at the origin, and returns the notes.
#[track_caller]
fn becomes(flags: &str, body: &str, expected: &str) -> String {
    let (file, notes) = rewritten(&format!("strokes - --start 0,0 {flags}"), svg(body));
    assert_eq!(file, svg(expected));
    notes
}

#[test]
fn strokes_are_reversed_with_their_curves() {
    for (body, expected) in [
        (r#"<line id='a' x2="1" x1="9mm"/>"#, r#"<line id='a' x1="1" y1="0" x2="9mm" y2="0"/>"#),
        (r#"<polyline points="9 9, 5 6, 1 1"/>"#, r#"<polyline points="1,1 5,6 9,9"/>"#),
        (r#"<path d="M9 9c0-1-1-2-2-2s-2-1-2-2"/>"#, r#"<path d="M5,5 C5,6 6,7 7,7 C8,7 9,8 9,9"/>"#),
        (r#"<path d="M9 9q0-2-2-2t-2-2h-1v-1"/>"#, r#"<path d="M4,4 L4,5 L5,5 Q5,7 7,7 Q9,7 9,9"/>"#),
        (r#"<path d="M9 9a5 4 30 10-8-8"/>"#, r#"<path d="M1,1 A5,4 30 1 1 9,9"/>"#),
    ] {
        becomes("", body, expected);
        becomes("--no-flip", body, body);
    }
}

#[test]
fn loops_begin_at_their_best_vertex() {
    for (body, expected) in [
        (r#"<polygon points="9,9 1,1 9,1"/>"#, r#"<polygon points="1,1 9,1 9,9"/>"#),
        (r#"<polyline points="9,9 1,1 9,1 9,9"/>"#, r#"<polyline points="1,1 9,1 9,9 1,1"/>"#),
        (r#"<path d="M9 9Q1 9 1 1L9 1z"/>"#, r#"<path d="M1,1 L9,1 L9,9 Q1,9 1,1 Z"/>"#),
        (
            r#"<rect x="-3" y="-3" width="2" height="2" class="a"/>"#,
            r#"<path d="M-1,-1 L-3,-1 L-3,-3 L-1,-3 Z" class="a"/>"#,
        ),
        (
            r#"<circle cx="5" r="2"><title>&lt;A&gt;</title></circle>"#,
            r#"<path d="M3,0 A2,2 0 0 1 5,-2 A2,2 0 0 1 7,0 A2,2 0 0 1 5,2 A2,2 0 0 1 3,0 Z"><title>&lt;A&gt;</title></path>"#,
        ),
    ] {
        becomes("--no-flip", body, expected);
        becomes("--no-reloop", body, body);
    }
}

#[test]
fn subpaths_and_groups_part_and_each_id_stays_once() {
    let between = line(3, 4, "");
    becomes(
        "",
        &format!(r#"<path id="p" class="c" d="M5 0h1m-5 0h1M7 0h1"/>{between}"#),
        &format!(r#"<path id="p" class="c" d="M1,0 L2,0"/>{between}<path class="c" d="M5,0 L6,0 M7,0 L8,0"/>"#),
    );
    let (near, far, scaled) = (line(1, 1, ""), line(3, 4, ""), r#" transform="scale(2)""#);
    becomes(
        "",
        &format!(r#"<g><!--a--><g id="g1"{scaled}>{far}<title>G</title>{near}</g><!--b-->{between}</g>"#),
        &format!(
            r#"<g><!--a--><g id="g1"{scaled}><title>G</title>{near}</g><!--b-->{between}<g{scaled}>{far}</g></g>"#
        ),
    );
}

#[test]
fn layers_and_pens_stay_apart_and_in_order() {
    let [a, b, c, d] = [1, 3, 5, 7].map(|from| line(from, from + 1, ""));
    becomes("--no-flip", &format!("<g>{d}{c}</g><g>{a}{b}</g>"), &format!("<g>{c}{d}</g><g>{b}{a}</g>"));

    let red = |from, paint: &str| line(from, from + 1, paint);
    let [first, second] = [red(1, r#" class="r""#), red(3, r##" style="stroke:#f00""##)];
    let sheet = "<style>.r { stroke: red } line { stroke-width: 0.5 }</style>";
    let notes = becomes("", &format!("{sheet}{second}{d}{first}{c}"), &format!("{sheet}{first}{second}{c}{d}"));
    assert!(notes.contains("gathered") && notes.contains("2 pens"), "{notes}");

    let alternating = format!("{sheet}{first}{b}{}{d}", red(5, r#" class="r""#));
    assert!(becomes("--end 8,0", &alternating, &alternating).contains("its order is kept"));
}

#[test]
fn what_is_not_a_stroke_stays_and_is_not_crossed() {
    let [a, b, c, d] = [1, 3, 5, 7].map(|from| line(from, from + 1, ""));
    for (kept, name) in [
        ("<text>a &amp; b</text>", "1 text"),
        (r#"<image href="missing.png"/>"#, "1 image"),
        (r#"<rect width="9" height="9" filter="blur(1)"/>"#, "1 filtered shape"),
        (r#"<g><circle r="2em"/></g>"#, "1 shape of unknown size"),
        (r#"<line x2="9" style="transform: rotate(9deg)"/>"#, "1 animated or styled shape"),
    ] {
        let notes = becomes("--no-flip", &format!("<g>{d}{c}{kept}{a}{b}</g>"), &format!("<g>{c}{d}{kept}{b}{a}</g>"));
        assert!(notes.contains(name), "{notes}");
    }
    let hidden = r#"<line x2="9" display="none"/><defs><line x2="9"/></defs>"#;
    becomes("", &format!("{b}{hidden}{a}"), &format!("{a}{b}{hidden}"));
}

#[test]
fn a_stroke_that_would_look_different_is_not_changed() {
    for body in [
        &line(9, 1, r#" stroke-dasharray="1 2""#),
        &line(9, 1, r#" style="marker-end:url(#m)""#),
        r##"<style>#p { stroke: red }</style><path id="p" d="M5 0h1M1 0h1"/>"##,
        r#"<polyline stroke-width="4" points="9,9 1,1 9,1 9,9"/>"#,
        r#"<style>circle { stroke: red }</style><circle cx="5" r="2"/>"#,
        r#"<path fill="black" d="M5 0h4v4zM1 0h9v9z" pathLength="9"/>"#,
    ] {
        becomes("", body, body);
    }
    // As two elements, these would be darker where they cross.
    let crossing = r#"<path stroke-opacity="0.5" d="M1 0L5 4M9 0L3 4"/>"#;
    let between = r#"<path d="M5 5L8 0"/><path d="M3 5h1"/><path d="M3 7h1"/>"#;
    assert!(rewritten("strokes -", svg(&format!("{crossing}{between}"))).0.contains(crossing));
}

#[test]
fn the_travel_is_in_the_unit_of_the_page() {
    for (page, travel, unit) in [
        ("", 50.0, "px"),
        (r#"width="2in" height="2in""#, 50.0 * 25.4 / 96.0, "mm"),
        (r#"width="20cm" height="20cm" viewBox="0 0 100 100""#, 100.0, "mm"),
        (r#"width="100%" viewBox="30 0 100 100""#, 40.0, "px"),
        (r#"width="100" height="180" viewBox="30 40 100 100""#, 40.0, "px"),
        (r#"width="400" height="225" viewBox="0 0 100 100" preserveAspectRatio="none""#, 150.0, "px"),
    ] {
        let found = json("strokes - --start 0,0", format!(r#"<svg {page}><line x1="30" y1="40" x2="900"/></svg>"#));
        assert_near(&found["length"], travel, 1e-9);
        assert_eq!(found["unit"], unit);
    }
}

#[test]
fn rows_keep_their_cells() {
    for (rows, expected) in [
        ("5,0,4,0\n1,0,2.50,0\n", "1,0,2.50,0\n4,0,5,0\n"),
        (
            "name;X2;Y2;X1;Y1\r\n\"a;\"\"b\";4,5;0;5;0\r\n6\" c;2;0;1;0",
            "name;X2;Y2;X1;Y1\r\n6\" c;2;0;1;0\r\n\"a;\"\"b\";5;0;4,5;0",
        ),
        ("x1 y1 x2 y2 pen\n4  0 3 0 a\n7 0 8 0 b\n1 0 2 0 a\n", "x1 y1 x2 y2 pen\n1 0 2 0 a\n3  0 4 0 a\n7 0 8 0 b\n"),
    ] {
        assert_eq!(rewritten("strokes - --start 0,0", rows).0, expected);
    }
}

#[test]
fn faults_and_excesses_are_refused() {
    let entities = |declared: &str, body: &str| format!("<!DOCTYPE svg [{declared}]>{}", svg(body));
    let selectors = format!("<style>x {}line {{ stroke: red }}</style>", "g ".repeat(40));
    for (file, complaint) in [
        (svg("\n<g>"), "line 2, column 4: the file is not well-formed XML"),
        (svg("\n<path d='M0 0L1'/>"), "line 2: the data of this path is faulty"),
        (svg("<polyline points='1 2 3'/>"), "has no y"),
        (svg("<g transform='turn(9)'/>"), "the transform \"turn(9)\" is faulty"),
        (svg("<line x2='1e200'/>"), "beyond the limit"),
        (svg("<style>line:first-child { stroke: red }</style>"), "depends on the order"),
        (svg(&"<g>".repeat(100_000)), "nested deeper than the limit of 128"),
        (svg(&format!("{selectors}{}<line/>{}", "<g>".repeat(100), "</g>".repeat(100))), "style sheet is too large"),
        (svg(&format!("<g {}/>", (0..300).map(|at| format!("a{at}='' ")).collect::<String>())), "256 attributes"),
        (entities(r#"<!ENTITY a "x"><!ENTITY b "&a;&a;">"#, "&b;"), "an entity may hold only text"),
        (entities(&format!("<!ENTITY a '{}'>", "x".repeat(100_000)), &"&a;".repeat(10_000)), "could expand"),
        (entities(r#"<!ENTITY a SYSTEM "other.txt">"#, "<text>&a;</text>"), "unknown entity"),
        ("<html/>".into(), "not an SVG drawing"),
        ("G21\nG1 X1 Y1 F500\n".into(), "this is G-code"),
        ("M48\nMETRIC\n".into(), "use `demon drill`"),
        ("1,2,3\n4,5,6\n".into(), "line 1: expected the four numbers"),
        ("left,right,top,bottom\n1,2,3,4\n".into(), "line 1: expected the titles"),
    ] {
        refuses("strokes -", file, 1, complaint);
    }
    let illustrated = entities(r#"<!ENTITY pen "stroke:red">"#, &line(9, 1, r#" style="&pen;""#));
    assert!(rewritten("strokes - --start 0,0", illustrated).0.contains(&line(1, 9, r#" style="&pen;""#)));
}
