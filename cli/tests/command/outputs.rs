//! What `--output` and `--plot` may replace, and how they do it.
#![cfg(target_os = "linux")]

use super::*;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

/// A folder with a copy of a sample, which is called `in`.
fn with_sample(name: &str) -> (Folder, String) {
    let folder = Folder::new();
    fs::copy(format!("{SAMPLES}/formats/{name}"), folder.path("in")).unwrap();
    let content = folder.read("in");
    (folder, content)
}

#[track_caller]
fn fails(folder: &Folder, line: &str, code: i32, complaint: &str) {
    let output = folder.run(line, "");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && said.contains(complaint), "{line}: {said}");
}

#[test]
fn another_kind_of_document_never_replaces_the_input() {
    for (sample, line) in [
        ("shifts.lp", "lp in --output"),
        ("points.tsp", "tsp in --output"),
        ("model.coo", "qubo in --output"),
        ("graph.txt", "maxcut in --output"),
        ("rooms.dat", "qap in --output"),
        ("rows.csv", "boltzmann train in --output"),
        ("rows.csv", "boltzmann train @/formats/rows.csv --links in --output"),
        ("rows.csv", "boltzmann sample in --output"),
        ("rows.csv", "boltzmann sample model --complete in --output"),
        ("rows.csv", "boltzmann export in --output"),
        ("shapes.svg", "strokes in --plot"),
        ("holes.drl", "drill in --plot"),
        ("points.csv", "tsp in --plot"),
        ("points.csv", "tsp @/formats/points.csv --warm-start in --plot"),
    ] {
        let (folder, content) = with_sample(sample);
        fs::create_dir(folder.path("sub")).unwrap();
        symlink("../in", folder.path("sub/soft")).unwrap();
        fs::hard_link(folder.path("in"), folder.path("hard")).unwrap();
        for name in ["in", "./sub/../in", "sub/soft", "hard", folder.path("in").to_str().unwrap()] {
            fails(&folder, &format!("{line} {name}"), 2, "would replace an input");
        }
        assert_eq!(folder.read("in"), content);
    }

    let (folder, _) = with_sample("shifts.lp");
    let redirected = folder.command("lp - --output in").stdin(fs::File::open(folder.path("in")).unwrap()).output();
    assert_eq!(redirected.unwrap().status.code(), Some(2));
    fs::write(folder.path("bare"), "0,1,9,4\n1,0,2,9\n9,2,0,3\n4,9,3,0\n").unwrap();
    fails(&folder, "tsp bare --output bare", 2, "would replace an input");
}

#[test]
fn the_same_document_in_a_new_order_may() {
    for (sample, command) in
        [("points.csv", "tsp"), ("times.csv", "tsp"), ("shapes.svg", "strokes"), ("holes.drl", "drill")]
    {
        let (folder, _) = with_sample(sample);
        let found = folder.json(&format!("{command} in --output in"), "");
        assert_near(
            &folder.json(&format!("{command} in"), "")["input_length"],
            found["length"].as_f64().unwrap(),
            1e-6,
        );
    }
    let folder = Folder::new();
    folder.json("qap @/formats/rooms.dat --output best", "");
    assert_eq!(folder.json("qap @/formats/rooms.dat --warm-start best --output best", "")["energy"], 670);
}

#[test]
fn the_output_and_the_plot_need_two_names() {
    let (folder, _) = with_sample("points.csv");
    symlink("new", folder.path("link")).unwrap();
    for [output, plot] in [["new", "./new"], ["link", "new"], ["-", "/dev/stdout"]] {
        fails(&folder, &format!("tsp in --output {output} --plot {plot}"), 2, "name the same file");
    }
    folder.json("tsp in --output /dev/null --plot /dev/null", "");
}

#[test]
fn what_cannot_be_written_is_refused_before_the_search() {
    let folder = Folder::new();
    for line in
        ["tsp @/board.csv --output", "lp @/formats/shifts.lp --plot", "boltzmann train @/formats/rows.csv --output"]
    {
        for path in ["missing/new", ".", "new/", &"long".repeat(99)] {
            fails(&folder, &format!("{line} {path} --time 9999"), 1, "cannot write");
        }
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 0);
}

#[test]
fn an_infeasible_result_replaces_no_file() {
    let model = "Minimize\n x\nSubject To\n x >= 2\nBinary\n x\nEnd\n";
    for (command, input) in [("lp", model.into()), ("tsp", case("no-tour.csv"))] {
        let folder = Folder::new();
        fs::write(folder.path("old"), "good").unwrap();
        for flags in ["--output old", "--plot old", "--output new"] {
            assert_eq!(folder.run(&format!("{command} - {flags}"), &input).status.code(), Some(3));
        }
        assert!(folder.read("old") == "good" && !folder.read("new").is_empty());
    }
}

#[test]
fn a_file_keeps_its_owner_and_its_mode() {
    let (folder, content) = with_sample("points.csv");
    // Only root may give a file away.
    _ = chown(folder.path("in"), Some(4321), Some(8765));
    fs::set_permissions(folder.path("in"), PermissionsExt::from_mode(0o640)).unwrap();
    let traits = || fs::metadata(folder.path("in")).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = traits();
    folder.json("tsp in --output in", "");
    assert!(traits() == before && folder.read("in") != content);
}

#[test]
fn a_dangling_link_is_followed_and_a_descriptor_is_appended_to() {
    let (folder, _) = with_sample("points.csv");
    symlink("target", folder.path("link")).unwrap();
    folder.json("tsp in --output link", "");
    assert!(folder.path("link").is_symlink());

    for name in ["/dev/stdout", "/dev/fd/1", "/dev/stderr"] {
        fs::write(folder.path("log"), "earlier\n").unwrap();
        let log = || fs::OpenOptions::new().append(true).open(folder.path("log")).unwrap();
        assert!(
            folder.command(&format!("tsp in --output {name}")).stdout(log()).stderr(log()).status().unwrap().success()
        );
        assert!(folder.read("log").starts_with("earlier\n") && folder.read("log").contains(&folder.read("target")));
    }
}

#[test]
fn svgz_is_packed() {
    let (folder, _) = with_sample("shapes.svg");
    folder.json("strokes in --output out.svgz --plot PLOT.SVGZ", "");
    assert!(["out.svgz", "PLOT.SVGZ"].iter().all(|name| fs::read(folder.path(name)).unwrap().starts_with(b"\x1f\x8b")));
}

#[test]
fn help_lists_only_the_flags_that_a_command_takes() {
    for (command, has_rule, has_start) in [
        ("tsp", true, true),
        ("qubo", true, true),
        ("lp", false, true),
        ("qap", false, true),
        ("drill", false, false),
        ("strokes", false, false),
    ] {
        let help = String::from_utf8(Folder::new().run(&format!("{command} --help"), "").stdout).unwrap();
        let lists = ["--rule", "--schedule", "--warm-start", "--time"].map(|flag| help.contains(flag));
        assert_eq!(lists, [has_rule, has_rule, has_start, true], "{command}");
    }
}
