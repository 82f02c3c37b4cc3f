//! Limits, full disks, closed pipes and Ctrl-C.
#![cfg(target_os = "linux")]

use super::*;

/// Runs the command in a shell, after `limit`.
fn limited(folder: &Folder, limit: &str, line: &str) -> (Option<i32>, String, String) {
    let script = format!("{limit}; exec {} {line}", env!("CARGO_BIN_EXE_demon"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(&folder.0).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_boastful_header_is_refused_within_a_gibibyte() {
    let explicit = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n1 2";
    for (command, file, complaint) in [
        ("tsp", "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D".into(), "over the limit of 10000000"),
        ("tsp", "DIMENSION: 10000000\nEDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 0 0 0".into(), "ends after 1"),
        ("tsp", format!("DIMENSION: 20000\n{explicit}"), "found 2"),
        ("tsp", format!("DIMENSION: 900000\n{explicit}"), "over the limit of 20000"),
        ("maxcut", "1000000000 1\n1 2 1".into(), "over the limit"),
        ("maxcut", "5 100000000\n1 2 1".into(), "ends after 1"),
        ("qubo", "p qubo 0 5 0 99999999999".into(), "over the limit"),
    ] {
        let folder = Folder::new();
        std::fs::write(folder.path("in"), &file).unwrap();
        let (code, _, said) = limited(&folder, "ulimit -v 1048576", &format!("{command} in"));
        assert!(code == Some(1) && said.contains(complaint), "{file}: {said}");
    }
}

#[test]
fn memory_follows_what_a_file_holds_and_a_lack_of_it_is_an_error() {
    let folder = Folder::new();
    let run = |command: &str, file: String| {
        std::fs::write(folder.path("in"), file).unwrap();
        limited(&folder, "ulimit -v 120000", &format!("{command} in --trials 1"))
    };
    let (code, printed, said) = run("maxcut", "10000000 1\n1 2 1".into());
    assert!(code == Some(0) && printed.starts_with("10000000 variables: cut 1"), "{said}");

    for (command, top, row, end) in [
        ("tsp", "", "1,2\n", ""),
        ("tsp", "[", "[1,2],", "]"),
        ("maxcut", "", "1 2\n", ""),
        ("lp", "min\nx\nst\n", "x>1\n", "end"),
        ("strokes", "", "1,2,3,4\n", ""),
    ] {
        let (code, _, said) = run(command, format!("{top}{}{end}", row.repeat(8_000_000)));
        assert!(code == Some(1) && said.contains("not enough memory"), "{command} {row}: {said}");
    }
}

#[test]
fn a_failed_write_keeps_the_result_and_the_old_file() {
    for output in ["old.csv", "new.csv"] {
        let folder = Folder::new();
        std::fs::write(folder.path("old.csv"), "old").unwrap();
        // A limit on the size of files stands in for a full disk.
        let line = format!("tsp {SAMPLES}/board.csv --trials 9 --output {output}");
        let (code, printed, said) = limited(&folder, "trap '' XFSZ; ulimit -f 1", &line);
        assert!(code == Some(1) && said.contains("cannot write") && printed.contains("order: J1-1"), "{said}");
        assert!(folder.read("old.csv") == "old" && std::fs::read_dir(&folder.0).unwrap().count() == 1);
    }
}

#[test]
fn a_model_that_cannot_be_written_is_kept_for_its_owner_alone() {
    let folder = Folder::new();
    let output = folder.run("boltzmann train - --epochs 1 --output /dev/full", "0,1");
    let kept = std::fs::read_dir(&folder.0).unwrap().next().unwrap().unwrap().path();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(kept.to_str().unwrap())
    );
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&kept.metadata().unwrap()) & 0o777, 0o600);
    assert!(std::fs::read(kept).unwrap().starts_with(b"DMBM"));
}

#[test]
fn a_closed_pipe_still_leaves_the_file() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let output = folder.command("tsp @/formats/points.csv --output out.csv").stdout(writer).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("standard output"));
    assert_eq!(folder.read("out.csv").lines().count(), 6);
}

#[test]
fn ctrl_c_gives_the_best_so_far() {
    for line in ["tsp @/board.csv --threads 2", "maxcut @/formats/graph.txt --rule bounded"] {
        let folder = Folder::new();
        let child = folder.command(&format!("{line} --time 600 --json")).spawn().unwrap();
        // Wait until it catches SIGINT, which is bit 1 of this mask.
        let catches = |line: &str| {
            line.strip_prefix("SigCgt:\t").is_some_and(|mask| u64::from_str_radix(mask, 16).unwrap() & 2 != 0)
        };
        while !std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap().lines().any(catches) {
            std::thread::yield_now();
        }
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && serde_json::from_slice::<Value>(&output.stdout).unwrap()["stop"] == "cancelled"
        );
    }
}
