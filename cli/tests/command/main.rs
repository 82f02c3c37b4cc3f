//! The command, run as users run it.

mod brought;
mod constrained;
mod cutting;
mod docs;
mod documents;
mod drill;
mod faults;
mod fleets;
mod lists;
mod lp_files;
mod machines;
mod mps_files;
mod outputs;
mod places;
mod public_data;
mod released;
mod requests;
mod routes;
mod spins;
mod strokes;
mod tables;
mod threads;
mod wide_ranges;

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples");

/// A folder in which to run the command.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `@` in a word stands for the samples folder, and `$` for the public data.
    fn command(&self, line: &str) -> Command {
        let data = std::env::var("DEMON_DATA").ok().and_then(|data| std::path::absolute(data).ok()).unwrap_or_default();
        let mut command = Command::new(env!("CARGO_BIN_EXE_demon"));
        command
            .args(line.split_whitespace().map(|word| word.replace('@', SAMPLES).replace('$', data.to_str().unwrap())));
        command
            .current_dir(&self.0)
            .env("TMPDIR", self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        // The command may refuse its flags before it reads.
        _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap()
    }

    fn json(&self, line: &str, input: impl AsRef<[u8]>) -> Value {
        let output = self.run(&format!("{line} --json"), &input);
        assert!(
            output.status.success(),
            "{line} on {:?}: {}",
            String::from_utf8_lossy(input.as_ref()),
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

/// The file that a command writes to standard output, and its notes.
fn rewritten(line: &str, input: impl AsRef<[u8]>) -> (String, String) {
    let output = Folder::new().run(&format!("{line} --output -"), input);
    let [file, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{line}: {notes}");
    (file, notes)
}

fn json(line: &str, input: impl AsRef<[u8]>) -> Value {
    Folder::new().json(line, input)
}

/// A file in `tests/cases`.
fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{SAMPLES}/../tests/cases/{name}")).unwrap()
}

/// The result of a command that finds nothing feasible, and what it says.
#[track_caller]
fn infeasible(line: &str, input: impl AsRef<[u8]>) -> (Value, String) {
    let output = Folder::new().run(&format!("{line} --json"), input);
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &found["feasible"]), (Some(3), &false.into()));
    (found, String::from_utf8(output.stderr).unwrap())
}

/// The result of a command, and its notes.
#[track_caller]
fn noted(line: &str, input: impl AsRef<[u8]>) -> (Value, String) {
    let output = Folder::new().run(&format!("{line} --json"), &input);
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{line} on {:?}: {notes}", String::from_utf8_lossy(input.as_ref()));
    (serde_json::from_slice(&output.stdout).unwrap(), notes)
}

/// Checks that the command fails with this exit code, and says this.
#[track_caller]
fn refuses(line: &str, input: impl AsRef<[u8]>, code: i32, complaint: &str) {
    let output = Folder::new().run(line, input);
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(code) && said.contains(complaint) && output.stdout.is_empty(),
        "{line}: {said}"
    );
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value} is not {expected}");
}

/// The words of an SVG file, which must be well formed.
fn words_in(svg: &str) -> String {
    roxmltree::Document::parse(svg).unwrap().descendants().filter_map(|node| node.text()).collect()
}
