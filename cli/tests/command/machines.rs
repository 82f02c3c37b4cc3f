//! `demon boltzmann`.

use super::*;
use serde_json::json;

fn trained(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.json(&format!("boltzmann train @/formats/rows.csv --hidden 2 --epochs 5000 --output model {flags}"), "");
    folder
}

#[test]
fn a_trained_machine_generates_and_completes_its_rows() {
    let folder = trained("--plot out.svg");
    assert!(words_in(&folder.read("out.svg")).contains("4 visible and 2 hidden"));
    let drawn = folder.json("boltzmann sample model --count 300", "");
    let count = |row: Value| drawn["rows"].as_array().unwrap().iter().filter(|drawn| **drawn == row).count();
    let (common, rare) = (count(json!([1, 1, 0, 0])), count(json!([0, 0, 1, 1])));
    assert!(common + rare > 270 && common.min(rare) > 30, "{common} {rare}");
    let completed =
        folder.run("boltzmann sample model --complete - --rule annealed-bound", "?,?,1,?\n,,,\n?,1,?,?\n1,,,\n");
    assert_eq!(completed.stdout, b"0,0,1,1\n1,1,0,0\n1,1,0,0\n");
    assert_eq!(folder.json("boltzmann train - --warm-start model --epochs 1 --output model", "1 1 0 0")["error"], 0.0);
}

#[test]
fn an_exported_machine_completes_a_row_in_c_as_its_header_advises() {
    completes_a_row_in_c("--full", "[6 * 6]");
    completes_a_row_in_c("", "[4 * 2]");
}

fn completes_a_row_in_c(flags: &str, weights: &str) {
    let (folder, root) = (trained(flags), format!("{SAMPLES}/.."));
    assert!(folder.run("boltzmann export model --name pairs --output pairs.h", "").status.success());
    let header = folder.read("pairs.h");
    assert!(header.contains(&format!("pairs_weights{weights}")), "{header}");
    let advice: String = header.lines().filter(|line| line.starts_with("     demon_")).collect();
    let library = Command::new(format!("{root}/capi/build.sh")).output().unwrap().stdout;
    let program = format!(
        "#include \"pairs.h\"\nint main(void) {{\n\
        static uint64_t workspace[DEMON_SPINS_WORKSPACE(PAIRS_UNITS) / 8];\n\
        uint8_t units[PAIRS_UNITS], clamps[] = {{2, 2, 1, 2, 2, 2}};\n\
        demon_solver *solver = NULL;\nuint32_t stop;\n{advice}\n\
        if (demon_spins_run(solver, UINT32_MAX, &stop) || demon_spins_best(solver, units, PAIRS_UNITS)) return 99;\n\
        return 8 * units[0] + 4 * units[1] + 2 * units[2] + units[3];\n}}\n"
    );
    std::fs::write(folder.path("use.c"), program).unwrap();
    let archive = format!("{}/libdemon.a", String::from_utf8(library).unwrap().trim());
    let flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-I", &format!("{root}/include"), "use.c", &archive, "-lm"];
    assert!(Command::new("cc").args(flags).current_dir(&folder.0).status().unwrap().success());
    assert_eq!(Command::new(folder.path("a.out")).status().unwrap().code(), Some(0b0011));
}

#[test]
fn bad_rows_and_models_are_refused() {
    refuses("boltzmann train - --output model", "0,1\n1,2", 1, "line 2, column 2: \"2\" is not 0 or 1");
    refuses("boltzmann train - --output model", "0,1\n1,0,1", 1, "line 2: expected 2 cells");
    refuses("boltzmann train - --output model --hidden 3000", "0,1", 1, "limit of 2048");
    refuses("boltzmann sample -", "DMBM\u{1}\0\0\0", 1, "not an intact model file");
}
