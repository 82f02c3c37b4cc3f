//! The snippets in the README and in docs/. Those in Rust and Python are run by those languages' tests.

use super::*;

/// The files whose lines a snippet may quote, each of which the tests or CI compile or run.
const QUOTABLE: [&str; 14] = [
    "examples-c/firmware/probing.c",
    "examples-c/firmware/replanning.c",
    "examples-c/firmware/vans.c",
    "examples-c/order.c",
    "examples-c/tour.c",
    "examples-c/tour.cpp",
    "examples-c/firmware/drill.c",
    "examples-c/firmware/Makefile",
    "ffi-tests/packaging/consumer/CMakeLists.txt",
    "ffi-tests/packaging/run.sh",
    "ffi-tests/firmware/run.sh",
    "ffi-tests/run.sh",
    "test.sh",
    ".ci/run",
];

#[test]
fn each_snippet_runs_or_quotes_a_tested_file() {
    let read = |name: &str| std::fs::read_to_string(format!("{SAMPLES}/../{name}")).unwrap();
    let manual = std::fs::read_dir(format!("{SAMPLES}/../docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap());
    let (tested, folder, mut commands) = (QUOTABLE.map(read).concat(), Folder::new(), 0);
    for page in pages.chain(["README.md", "ffi-tests/released/0.2.0/manual/snippets.md"].map(read)) {
        for (language, snippet) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if language == "json" {
                assert!(demon_host::solve_json(snippet.as_bytes()).contains(r#""feasible":true"#), "{snippet}");
            }
            for line in snippet.lines().filter(|_| !matches!(language, "rust" | "python" | "js" | "json" | "text")) {
                let line = line.split(" # ").next().unwrap().trim();
                if let Some(arguments) = line.strip_prefix("demon ").or(line.strip_prefix("cargo run --release -- ")) {
                    let output = folder.run(&arguments.replace("samples/", "@/"), "");
                    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
                    commands += 1;
                } else {
                    assert!(tested.contains(line), "nothing tests this line: {line}");
                }
            }
        }
    }
    assert!(commands >= 10);
}
