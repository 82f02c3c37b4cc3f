//! The readers of drill files and drawings. What they write must read back as the same work, with the travel that was found.
#![no_main]

use demon_formats::job::{Document, Freedom, Nesting, NumberFormat, read_drill, read_strokes};
use demon_formats::{Encoding, Reading, Text};
use demon_opt::tour::{Costs, Metric, RealPoints, Sequencer};
use demon_opt::{Options, Search};

fn read(bytes: &[u8], is_drill: bool, nesting: Nesting) -> Option<Document> {
    let mut reading = Reading::default();
    reading.encoding = Encoding::for_label(b"utf-8");
    let (text, notes) = (Text::decode(bytes.to_vec(), &reading).ok()?, &mut Vec::new());
    let mut freedom = Freedom::default();
    freedom.nesting = nesting;
    if is_drill {
        read_drill(text, &NumberFormat::default(), nesting, notes)
    } else {
        read_strokes(text, freedom, notes)
    }
    .ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let nesting = [Nesting::AsFiled, Nesting::InnerFirst, Nesting::AnyOrder][bytes.len() % 3];
    for is_drill in [true, false] {
        let Some(document) = read(bytes, is_drill, nesting).filter(|document| document.items.len() < 100) else {
            continue;
        };
        let (costs, job) = (RealPoints::new(&document.points, Metric::Euclidean).unwrap(), document.job());
        let mut workspace = vec![0; Sequencer::words_for(&job)];
        let mut search = Sequencer::new(&costs, &job, &Options::default().trials(20), &mut workspace).unwrap();
        search.solve();
        (0..document.items.len()).for_each(|item| assert!(!document.outline(item).is_empty()));

        // A table's separator and decimal mark are guessed, and the guess may depend on the order of its rows.
        let written = document.write(search.best());
        if document.unit.is_none() {
            continue;
        }
        let again = read(&written, is_drill, Nesting::AnyOrder).expect("what was written can be read");
        let inner: f64 = document.inner_legs.iter().map(|leg| costs.length(leg, true)).sum();
        let costs = RealPoints::new(&again.points, Metric::Euclidean).unwrap();
        let travel = again.file_travel(&again.job(), &costs).unwrap() - inner;
        let size = document.points.as_flattened().iter().fold(1.0, |size, value| value.abs().max(size));
        assert!((travel - search.travel()).abs() <= 1e-6 * size, "{travel} is not {}", search.travel());
    }
});
