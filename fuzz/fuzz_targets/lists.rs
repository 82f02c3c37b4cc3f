//! The readers of graphs, QUBOs, LP and QAPLIB files, assignments and rows of 0 and 1.
#![no_main]

use demon_formats::quadratic::{self, read_assignment, read_graph, read_qubo, write_assignment};
use demon_formats::{Reading, Text, lp, patterns, problem, qap};
use demon_opt::constrained::Constrained;
use demon_opt::quadratic::Terms;
use demon_opt::{Options, Search};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decode = || Text::decode(bytes.to_vec(), &Reading::default());
    let Ok(text) = decode() else { return };
    let notes = &mut Vec::new();
    let mut options = quadratic::Options::default();
    _ = problem::read(text.clone(), &options, notes);
    options.format = bytes.len().is_multiple_of(4).then_some(quadratic::Format::Dense);
    for listing in [read_graph, read_qubo].into_iter().flat_map(|read| read(text.clone(), &options, &mut Vec::new())) {
        let variables = listing.variables;
        if variables < 1000 {
            _ = read_assignment(&text, &listing, notes);
            write_assignment(&listing, &vec![1; variables]);
        }
        assert!(listing.terms.iter().all(|term| (term.i.max(term.j) as usize) < variables));
        if let (Ok(terms), ..1000) = (Terms::new(listing.domain, variables, &listing.terms, 0.0), variables) {
            _ = terms.compile(&mut vec![0; Terms::words(variables, listing.terms.len())]);
        }
    }
    _ = qap::read(&text, notes).map(|instance| instance.matrices().is_ok());
    _ = qap::read_solution(&text, 3, notes);
    if let Ok(program) = lp::read(&text, notes) {
        let model = program.model();
        let mut workspace = vec![0; Constrained::words_for(&model)];
        if let Ok(mut search) = Constrained::new(&model, &Options::default().trials(300), &mut workspace) {
            search.solve();
            assert!(model.energy(search.best()).is_ok());
        }
    }
    for width in [None, Some(4)] {
        if let Ok(rows) = patterns::read(decode().unwrap(), width, notes) {
            assert!(rows.width > 0 && rows.values.len().is_multiple_of(rows.width));
        }
    }
});
