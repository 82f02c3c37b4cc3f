//! The readers, on files as people save them. The command's tests check its flags and messages on top of these.

use demon_formats::hints::{FileKind, Hints};
use demon_formats::internal::gzip;
use demon_formats::problem::{Problem, Travel, read_travel};
use demon_formats::quadratic::Listing;
use demon_formats::route::{Geometry, Instance};
use demon_formats::{Diagnostic, Reading, Remedy, Text, lp, qap};
use demon_opt::quadratic::Terms;
use std::path::Path;

fn route(file: &str, hints: Hints) -> Result<Instance, Diagnostic> {
    match (Hints { kind: Some(FileKind::Route), ..hints }).read(file.into(), &mut Vec::new())? {
        Problem::Route(instance) => Ok(*instance),
        _ => panic!("{file} is no route"),
    }
}

fn ids(instance: &Instance) -> String {
    (0..instance.cities).map(|city| instance.ids.name(city)).collect::<Vec<_>>().join(" ")
}

fn model(file: &str, kind: FileKind) -> Listing {
    match (Hints { kind: Some(kind), ..Hints::default() }).read(file.into(), &mut Vec::new()) {
        Ok(Problem::Quadratic(mut listing)) => {
            listing.negate_if_maximized();
            listing
        }
        other => panic!("{file} is no model: {:?}", other.err()),
    }
}

/// By brute force.
fn least_energy(listing: &Listing) -> f64 {
    let terms = Terms::new(listing.domain, listing.variables, &listing.terms, listing.offset).unwrap();
    let values = |bits: u32| (0..listing.variables).map(|at| (bits >> at & 1) as u8).collect::<Vec<_>>();
    (0..1 << listing.variables).map(|bits| terms.energy(&values(bits)).unwrap()).fold(f64::INFINITY, f64::min)
}

/// All that is read from a file, as text, unless the file is refused.
fn contents(name: &str, bytes: Vec<u8>) -> Option<String> {
    let (text, notes) = (Text::decode(bytes.clone(), &Reading::default()).unwrap().named(name), &mut Vec::new());
    if name.ends_with(".lp") || name.ends_with(".mps") {
        return lp::read(&text, notes).ok().map(|program| format!("{:?} {:?}", program.labels, program.model()));
    }
    let problem = Hints { name: name.into(), ..Hints::default() }.read(bytes, notes);
    Some(match problem.or_else(|_| read_travel(text, &Travel::default(), notes)).ok()? {
        Problem::Route(instance) => {
            let (Geometry::Matrix(numbers)
            | Geometry::Points(numbers, _)
            | Geometry::Globe(numbers)
            | Geometry::Tsplib(numbers, ..)) = &instance.geometry;
            format!("{} {} {numbers:?}", instance.summary, ids(&instance))
        }
        Problem::Quadratic(listing) => format!("{} {:?}", listing.summary, listing.terms),
        Problem::Job(document) => format!("{} {:?} {:?}", document.summary, document.points, document.items),
        _ => unreachable!(),
    })
}

#[test]
fn a_file_holds_the_same_however_it_is_saved() {
    let folders = ["tests/cases", "tests/cases/jobs", "samples/formats"]
        .map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder));
    let mut read = 0;
    for path in folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()) {
        let (name, Ok(text)) = (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path)) else {
            continue;
        };
        let text = text.replace("\r\n", "\n");
        let clean = contents(name, text.clone().into());
        let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        let saved = [
            text.replace('\n', "\r").into_bytes(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
            gzip(text.as_bytes()),
        ];
        for (way, bytes) in saved.into_iter().enumerate() {
            assert_eq!(contents(name, bytes), clean, "{name}, saved in way {way}");
        }
        read += usize::from(clean.is_some());
    }
    assert!(read >= 50, "only {read} files were read");
}

#[test]
fn a_weighted_triangle_is_read_from_any_graph_file() {
    for file in [
        "0 1 1\n1 2 2\n2 0 4.5",
        "0 1 {}\n1 2 {'weight': 2, 'note': 'a, b'}\n2 0 {'x': {'weight': 9}, 'weight': np.float64(4.5)}",
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'weight': 2}\n(1, 1) (0, 0) {'weight': 4.5}",
        "a b 1\nb c 2\nc a 4.5",
        "source,target,weight\nNew York,b,1\nb,c,2\nc,New York,4.5",
        "Source,Target,Type,Id,Weight\n1,2,Undirected,0,1\n2,3,Undirected,1,2\n3,1,Undirected,2,4.5",
        "90000000001 90000000002 1\n90000000002 7 2\n7 90000000001 4.5",
        "0 1 1\n1 0 1\n1 2 2\n2 1 2\n2 0 4.5\n0 2 4.5",
        "c-\np sp 3 6\na 1 2 1\na 2 1 1\na 2 3 2\na 3 2 2\na 3 1 4.5\na 1 3 4.5",
        "%%MatrixMarket matrix coordinate real general\n3 3 6\n1 2 1\n2 1 1\n2 3 2\n3 2 2\n3 1 4.5\n1 3 4.5",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n4.5\n0\n2\n0",
        "3 3\n1 2 1\n2 1 1\n2 3 2\n3 2 2\n3 1 4.5\n1 3 4.5",
        "0 1 4.5\n1 0 2\n4.5 2 0",
        ",p,q,r\np,0,1,4.5\nq,1,0,2\nr,4.5,2,0",
    ] {
        let graph = model(file, FileKind::Maxcut);
        assert_eq!((least_energy(&graph), graph.variables), (-6.5, 3), "{file}");
    }
}

#[test]
fn a_matrix_may_have_names_above_it_beside_it_or_neither() {
    for (file, names) in [
        ("0,1,9,9\n9,0,1,9\n9,9,0,1\n1,9,9,0", "1 2 3 4"),
        (",1,9,9\n9,,1,9\n9,9,,1\n1,9,9,", "1 2 3 4"),
        ("p,q,r,s\n0,1,9,9\n9,0,1,9\n9,9,0,1\n1,9,9,0", "p q r s"),
        ("p 0 1 9 9\nq 9 0 1 9\nr 9 9 0 1\ns 1 9 9 0", "p q r s"),
        ("  p q r s\np - 1 9 9\nq 9 - 1 9\nr 9 9 - 1\ns 1 9 9 -", "p q r s"),
        ("Minutes\nfrom;x;y;z;w\nx;0;1;9;9\ny;9;0;1,0;9\nz;9;9;0;1\nw;1;9;9;0", "x y z w"),
        (",0,1,2,3\n0,0,1,9,9\n1,9,0,1,9\n2,9,9,0,1\n3,1,9,9,0", "0 1 2 3"),
        ("0,1,2,3\n0,1,9,9\n9,0,1,9\n9,9,0,1\n1,9,9,0", "0 1 2 3"),
        (",s,r,q,p\np,9,9,1,0\nq,9,1,0,9\nr,1,0,9,9\ns,0,9,9,1", "p q r s"),
    ] {
        let instance = route(file, Hints::default()).unwrap();
        let Geometry::Matrix(costs) = &instance.geometry else { panic!("{file} is no table") };
        assert_eq!([1, 6, 11, 12, 2, 4].map(|at| costs[at]), [1.0, 1.0, 1.0, 1.0, 9.0, 9.0], "{file}");
        assert_eq!(ids(&instance), names, "{file}");
    }
}

#[test]
fn a_doubt_has_a_remedy_that_settles_it() {
    let file = "x\ty\n1,234\t5,678";
    assert_eq!(route(file, Hints::default()).err().and_then(|doubt| doubt.remedy), Some(Remedy::Decimal));
    for (decimal, expected) in
        [(demon_formats::Decimal::Point, [1234.0, 5678.0]), (demon_formats::Decimal::Comma, [1.234, 5.678])]
    {
        let instance = route(file, Hints { decimal: Some(decimal), ..Hints::default() }).unwrap();
        assert_eq!(instance.place(0), Some(expected));
    }
}

#[test]
fn hints_for_two_kinds_of_problem_are_refused() {
    let hints = Hints { matrix: true, problem: Some(1), ..Hints::default() };
    assert!(
        hints
            .read("0 1\n1 0".into(), &mut Vec::new())
            .is_err_and(|fault| fault.to_string().contains("different kinds"))
    );
}

#[test]
fn the_places_of_an_assignment_are_read_back_as_written() {
    let text = Text::decode(qap::write_solution(&[2, 0, 1], 7.5).into(), &Reading::default()).unwrap();
    assert_eq!(qap::read_solution(&text, 3, &mut Vec::new()), Ok(vec![2, 0, 1]));
}
