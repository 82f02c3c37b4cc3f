//! The readers of stops for vehicles, and the search of whatever they take.
#![no_main]

use demon_formats::fleet::{Settings, read, read_plan, write_csv, write_solution};
use demon_formats::{Reading, Text};
use demon_host::Driver;
use demon_host::request::{Options, Problem, Request, Routes, RoutesAnswer};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decode = |bytes: &[u8]| Text::decode(bytes.to_vec(), &Reading::default());
    let notes = &mut Vec::new();
    for settings in [Settings::default(), Settings { capacity: vec![10.0], speed: Some(30.0), ..Settings::default() }] {
        let Ok(stops) = decode(bytes).and_then(|text| read(text, None, &settings, notes)) else { continue };
        _ = decode(bytes).and_then(|text| read_plan(text, &stops, notes));
        let (options, problem) =
            (Options { trials: Some(30), ..Options::default() }, Problem::Routes(Routes::of(&stops)));
        let Ok(answer) = demon_host::solve(Request { options, problem }, Driver::new()) else { continue };
        let found = RoutesAnswer::try_from(answer.solution).unwrap();
        assert_eq!(found.feasible, found.unserved.is_empty());

        write_csv(&stops, &found.itineraries, &found.left_out);
        let file = write_solution(&stops, &found.itineraries, found.cost);
        let again = decode(file.as_bytes()).and_then(|text| read_plan(text, &stops, notes));
        assert!(found.routes.is_empty() || again.unwrap().len() == found.routes.len());
    }
});
