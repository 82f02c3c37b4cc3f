//! The words of an LP file: none is dropped, and none is taken for what it is not.

use super::*;

fn energy(file: &str) -> Value {
    json("lp - --trials 20000", file)["energy"].clone()
}

/// The best is 24 if `n` is a general integer, and 5 if it is binary.
fn with_lists(lists: &str) -> String {
    format!("Maximize\n obj: 2 b + 3 n\nSubject To\n cap: b + n <= 8\nBounds\n n <= 10\n{lists}\nEnd\n")
}

#[test]
fn a_keyword_opens_its_section_however_it_is_typed() {
    for lists in [
        "Binary\n b\n\tGenerals n",
        "  BIN b\nInts\n n",
        "Binary:\nb\nINTEGER:\nn",
        "Binaries\nb\nSOS\nGen\nn;\nsemi ;",
    ] {
        assert_eq!(energy(&with_lists(lists)), 24, "{lists}");
    }
    let cuts =
        "max\n x + y\nsubject \t to\n x <= 3\nUser Cuts\n y <= 2\nLazy Constraints 2\n x + y <= 4\ngen\n x y\nend";
    assert_eq!(energy(cuts), 4);
}

#[test]
fn a_variable_may_be_called_as_a_keyword_is() {
    for name in ["bin", "gen", "end", "st", "max", "bounds", "int", "free"] {
        for indent in ["", " "] {
            let file =
                "Maximize\n_N + 2\n_x\nSubject To\n_N + x <= 5\nBounds\n_N <= 4\nBinaries\n_x\nGenerals\n_N\nEnd\n";
            assert_eq!(energy(&file.replace('_', indent).replace('N', name)), 6, "{name} after {indent:?}");
        }
    }
    refuses("lp -", "max\nbin + x\ngeneral\nbin\nbin\nx\nend", 1, "line 5: \"bin\" could be a keyword or the variable");
}

#[test]
fn an_unknown_word_is_not_taken_for_a_variable() {
    for lists in
        ["Binary\n b\nWhole\n n", "Binary\n b\n Generls\n n", "Binary\nb\nGanzzahlig\nn", "Binary\n b\n Intgers n"]
    {
        refuses("lp -", with_lists(lists), 1, "is not a known section");
    }
    let (found, notes) = noted("lp -", with_lists("Binary\n b\n spare\nGeneral\n n"));
    assert!(found["energy"] == 24 && notes.contains("line 9: neither the objective nor a constraint has \"spare\""));
}

#[test]
fn text_that_could_be_part_of_the_model_is_never_dropped() {
    let rest = "\nBinary\n x y\nEnd\n";
    for (start, complaint) in [
        ("Maximze\n obj: 3 x\nSubject To\n x <= 1", "line 1: expected Minimize, Maximize or Subject To"),
        ("Maximize multi-objectives\n a: x\n b: y", "is not supported"),
        ("Maximize\n x\nSubject To\n 1 >= x\n - y <= 0", "line 5, column 6: the two comparisons"),
        ("Maximize\n x\nBounds\n 1 <= y free", "a bound and be free"),
        ("Maximize\n 1.2.3 x", "not \"1.2.3\""),
    ] {
        refuses("lp -", format!("{start}{rest}"), 1, complaint);
    }
}

#[test]
fn a_variable_needs_no_bounds_and_no_type() {
    let cover = "Minimize\n 3 x + 5 y\nSubject To\n 2 x + 4 y >= 9\nGeneral\n x y\nEnd\n";
    assert_eq!(energy(cover), 13);
    let folder = Folder::new();
    std::fs::write(folder.path("start"), "x 100\ny 0\n").unwrap();
    assert_eq!(folder.json("lp - --warm-start start --trials 0", cover)["energy"], 300);
    assert_eq!(energy(&cover.replace("General\n x y\n", "")), 11.25);
    assert_eq!(energy(&cover.replace("General\n x y", "Bounds\n 3 <= y <= 4\nSemi-continuous\n y")), 13.5);
    refuses("lp -", cover.replace("Minimize", "Maximize"), 1, "the objective is unbounded: the variable");
    let crossed = "Minimize\n x\nSubject To\n x >= 5\n x <= 3\nBounds\n x free\nGeneral\n x\nEnd\n";
    assert_eq!(folder.run("lp -", crossed).status.code(), Some(3));
}

#[test]
fn the_header_of_the_firmware_example_is_that_of_its_sample() {
    let (header, _) = rewritten("lp @/appliances.lp --header appliances", "");
    assert_eq!(header, std::fs::read_to_string(format!("{SAMPLES}/../examples-c/firmware/appliances.h")).unwrap());
}

#[test]
fn a_header_has_whole_numbers_and_minimises() {
    let file = "max\n 0.5 x + 1.25 y + 2\nst\n 0.1 x + 0.3 y <= 0.75\n x - y >= -1.5\nbounds\n x <= 4\n y <= 2.5\ngen\n x y\nend";
    let (header, _) = rewritten("lp - --header m", file);
    let header: String = header.split_whitespace().collect();
    for part in [
        "M_SCALE(-100)",
        "m_bounds[]={0,4,0,2,}",
        "m_linear[]={-50,-125,}",
        "{INT32_MIN,7,0,2,DEMON_HARD},{-1,INT32_MAX,0,2,DEMON_HARD}",
        "m_members[]={0,1,1,0,}",
        "m_coefficients[]={1,3,-1,1,}",
        ".offset=-200",
    ] {
        assert!(header.contains(part), "{part} is not in {header}");
    }
}

#[test]
fn a_model_that_firmware_cannot_hold_gets_no_header() {
    for (file, complaint) in [
        ("min\n x\nst\n x >= 1\nend", "only plain integer variables"),
        ("min\n x\nst\n x >= 1\ngen\n x\nend", "needs bounds from -32768 to 32767"),
        ("min\n [ 2 x * y ] / 2\nst\n x + y >= 1\nbin\n x y\nend", "only a linear objective"),
        ("min\n x\nst\n c: 0.123456789 x + y >= 1\nbin\n x y\nend", "no power of ten"),
        ("min\n x\nst\n c: x + y = 0.5\nbin\n x y\nend", "no integers satisfy"),
        ("min\n x\nst\n c: 2000000000 x + y >= 1\nbin\n x y\nend", "too large"),
    ] {
        refuses("lp - --header m", file, 1, complaint);
    }
    refuses("lp - --header m --time 1", "", 2, "cannot be used with");
}
