//! Published values, for the files in the folder that `DEMON_DATA` names. Budgets are in trials, so no test is timed.

use super::*;

/// The best known value of each file whose name holds one of the words in `names`; none without the data.
fn best_known(names: &str) -> Vec<(String, f64)> {
    let Ok(data) = std::env::var("DEMON_DATA") else {
        // Straight to the stream, which the test harness does not capture.
        std::io::stderr().write_all(b"skipped a test on public data: DEMON_DATA is not set\n").unwrap();
        return Vec::new();
    };
    let table = ["best", "harder", "constrained"]
        .map(|name| std::fs::read_to_string(format!("{data}/{name}.csv")).unwrap())
        .concat();
    let rows = table
        .lines()
        .filter_map(|line| line.split_once(','))
        // The problems with precedence are named after the tours that they come from.
        .filter(|(file, _)| !file.starts_with("sop/") && names.split(' ').any(|name| file.contains(name)));
    let rows: Vec<_> = rows.map(|(file, best)| (format!("$/{file}"), best.parse().unwrap())).collect();
    assert!(rows.len() >= names.split(' ').count());
    rows
}

#[test]
fn optimal_tours_and_file_orders_have_their_published_lengths() {
    for (file, best) in best_known("bays29 berlin52 gr666 pcb442 pr1002 ulysses16") {
        assert_eq!(
            json(&format!("tsp {file} --trials 0 --warm-start {}", file.replace(".tsp", ".opt.tour")), "")["length"],
            best
        );
    }
    for (name, length) in [("pcb442", 221440), ("att532", 309636), ("gr666", 423710)] {
        best_known(name)
            .iter()
            .for_each(|(file, _)| assert_eq!(json(&format!("tsp {file} --trials 0"), "")["length"], length));
    }
}

#[test]
fn quadratic_assignments_and_chains_reach_their_optima() {
    for (file, best) in best_known("chr15a nug20 tai20a") {
        assert_eq!(json(&format!("qap {file} --trials 1000000 --target {best}"), "")["energy"], best, "{file}");
    }
    for (file, best) in best_known("ising3.0-200") {
        assert_near(&json(&format!("maxcut {file} --trials 30000000"), "")["cut"], best, 0.0005 * best);
    }
}

#[test]
fn miplib_models_become_feasible_and_never_pass_their_optima() {
    for (file, best) in best_known("air05 krka nubu wachplan gmu-35-50 mcsched murg uct-subprob") {
        let energy = json(&format!("lp {file} --trials 60000"), "")["energy"].as_f64().unwrap();
        assert!(energy >= best - 1e-6 * best.abs() && energy <= best + 0.5 * best.abs(), "{file}: {energy}");
    }
}

#[test]
fn small_asymmetric_and_constrained_tours_reach_their_optima() {
    for (file, best) in best_known("br17 ft53 ftv70 kro124p ry48p a280 brazil58 gr17 si175 linhp318 pcb442") {
        assert_eq!(json(&format!("tsp {file} --trials 40000 --target {best}"), "")["length"], best, "{file}");
    }
    for (file, best) in best_known("dsj1000 fl1577 usa13509") {
        assert_near(&json(&format!("tsp {file} --trials 8000"), "")["length"], 1.005 * best, 0.005 * best);
    }
}

#[test]
fn cuts_and_qubos_reach_their_best_known_values() {
    for (file, best) in best_known("G1.txt G11 t3g7 w09 qubo/") {
        let (command, key) = if file.contains("qubo") { ("qubo", "energy") } else { ("maxcut", "cut") };
        assert_eq!(json(&format!("{command} {file} --trials 4000000000 --target {best}"), "")[key], best, "{file}");
    }
    for (file, _) in best_known("G70") {
        assert_eq!(json(&format!("maxcut {file} --trials 1"), "")["assignment"].as_array().unwrap().len(), 10_000);
    }
}

#[test]
fn a_short_study_lands_near_the_paper() {
    for _ in best_known("pcb442") {
        let folder = Folder::new();
        let study = folder.json("paper --data $/tsplib --table I,IV,V --runs 3 --plot out.svg", "");
        let rows = study["rows"].as_array().unwrap();
        assert!(rows.len() == 18 && words_in(&folder.read("out.svg")).contains("Table V"));
        for row in rows {
            let published = row["paper_mean"].as_f64().unwrap();
            assert_near(
                &row["mean"],
                published,
                published * if row["table"] == "I" || row["rule"] == "greedy" { 0.05 } else { 0.02 },
            );
        }
    }
}

#[test]
fn the_demons_need_no_parameters_when_coordinates_are_a_thousand_times_larger() {
    for (file, best) in best_known("pcb442 rat783") {
        let text = std::fs::read_to_string(file.replace('$', &std::env::var("DEMON_DATA").unwrap())).unwrap();
        let scale = |line: &str| match line.split_whitespace().map(str::parse::<f64>).collect::<Vec<_>>()[..] {
            [Ok(id), Ok(x), Ok(y)] => format!("{id} {} {}\n", x * 1e3, y * 1e3),
            _ => format!("{line}\n"),
        };
        for rule in ["bounded", "randomized-bounded", "annealed", "randomized-annealed"] {
            let found = json(
                &format!("tsp - --moves distance --trials 4000000 --rule {rule}"),
                text.lines().map(scale).collect::<String>(),
            );
            assert_near(&found["length"], 1030.0 * best, 35.0 * best);
        }
    }
}
