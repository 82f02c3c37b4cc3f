//! The keywords of `demon_opt.read`, and the readers' messages in their terms.

use demon_formats::problem::{self, Problem};
use demon_formats::quadratic::{self, Format};
use demon_formats::{Decimal, Diagnostic, Encoding, Reading, Remedy, Text, route};

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Request {
    titles: Option<Vec<String>>,
    name: String,
    kind: Option<String>,
    encoding: Option<String>,
    decimal: Option<String>,
    columns: Vec<String>,
    id_column: Option<String>,
    metric: Option<String>,
    matrix: bool,
    legs: bool,
    costs: Option<String>,
    header: Option<bool>,
    symmetric: Option<bool>,
    format: Option<String>,
    problem: Option<usize>,
    vartype: Option<String>,
    both_ways: Option<String>,
}

const FORMATS: [(&str, Format); 10] = [
    ("qbsolv", Format::Qbsolv),
    ("coo", Format::Coo),
    ("biqmac", Format::Biqmac),
    ("orlib", Format::Orlib),
    ("dense", Format::Dense),
    ("mtx", Format::Mtx),
    ("qs", Format::Qs),
    ("gset", Format::Biqmac),
    ("edges", Format::Coo),
    ("dimacs", Format::Dimacs),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Route,
    Qubo,
    Maxcut,
}

/// What the value of a `keyword` stands for.
fn choice<T: Copy>(keyword: &str, value: &Option<String>, choices: &[(&str, T)]) -> Result<Option<T>, String> {
    let Some(value) = value else { return Ok(None) };
    let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(value));
    found.map(|choice| Some(choice.1)).ok_or_else(|| format!("unknown {keyword}: {value:?} is not one of {}", names()))
}

/// The keyword that would help.
fn keyword(remedy: Remedy) -> Option<String> {
    let python = |is_so: bool| if is_so { "True" } else { "False" };
    Some(match remedy {
        Remedy::TheseColumns([x, y, 0]) => format!("columns=[{x}, {y}]"),
        Remedy::TheseColumns([x, y, z]) => format!("columns=[{x}, {y}, {z}]"),
        Remedy::Header(is_so) => format!("header={}", python(is_so)),
        Remedy::Symmetric(is_so) => format!("symmetric={}", python(is_so)),
        Remedy::Once(is_so) => format!("both_ways={:?}", if is_so { "once" } else { "twice" }),
        Remedy::Format(name) => format!("format={name:?}"),
        Remedy::Degrees(true) => r#"metric="geo""#.into(),
        Remedy::Degrees(false) | Remedy::Metric | Remedy::Unrounded => r#"metric="euclidean""#.into(),
        Remedy::Encoding => "encoding=".into(),
        Remedy::Decimal => r#"decimal="point" or "comma""#.into(),
        Remedy::Columns | Remedy::FirstColumn => "columns=".into(),
        Remedy::ColumnsOrMetric => "columns= or metric=".into(),
        Remedy::RowNumbers => "id_column=0".into(),
        Remedy::Matrix => "matrix=True".into(),
        Remedy::Legs => "legs=True".into(),
        Remedy::Costs => "costs=".into(),
        Remedy::Problem => "problem=".into(),
        Remedy::Route => r#"kind="route""#.into(),
        Remedy::Qubo => r#"kind="qubo""#.into(),
        Remedy::Graph => r#"kind="maxcut""#.into(),
        Remedy::GraphOrQubo => r#"kind="maxcut" or format="biqmac""#.into(),
        _ => return None,
    })
}

pub fn worded(diagnostic: &Diagnostic) -> String {
    let keywords: Vec<String> =
        [diagnostic.remedy, diagnostic.other_remedy].into_iter().flatten().filter_map(keyword).collect();
    if keywords.is_empty() { diagnostic.to_string() } else { format!("{diagnostic}; see {}", keywords.join(" or ")) }
}

/// The titles of a frame's columns, if that is what is asked about.
pub fn titles(request: &[u8]) -> Option<Vec<String>> {
    serde_json::from_slice::<Request>(request).ok()?.titles
}

/// The problem, and whether the caller has named a metric in place of the file's own.
pub fn read(file: &[u8], request: &[u8], notes: &mut Vec<Diagnostic>) -> Result<(Problem, bool), String> {
    let request: Request =
        serde_json::from_slice(request).map_err(|error| format!("a keyword has the wrong type: {error}"))?;
    let mut reading = Reading::default();
    reading.decimal = choice("decimal", &request.decimal, &[("point", Decimal::Point), ("comma", Decimal::Comma)])?;
    if let Some(name) = &request.encoding {
        reading.encoding =
            Some(Encoding::for_label_no_replacement(name.as_bytes()).ok_or(format!("unknown encoding: {name:?}"))?);
    }

    let mut layout = route::Layout::default();
    let metrics = [("euclidean", false), ("manhattan", false), ("chebyshev", false), ("geo", true)];
    layout.geographic = choice("metric", &request.metric, &metrics)?;
    layout.columns = request.columns;
    layout.id_column = request.id_column;
    layout.matrix = request.matrix;
    layout.legs = request.legs;
    layout.costs = request.costs;
    layout.header = request.header;
    layout.symmetric = request.symmetric;

    let mut options = quadratic::Options::default();
    options.format = choice("format", &request.format, &FORMATS)?;
    options.problem = request.problem;
    options.spin = choice("vartype", &request.vartype, &[("binary", false), ("spin", true)])?;
    options.once = choice("both_ways", &request.both_ways, &[("once", true), ("twice", false)])?;

    // A keyword that only one kind of problem has tells the kind.
    let format_is = |names: &[&str]| request.format.as_deref().is_some_and(|format| names.contains(&format));
    let implied = [
        (Kind::Route, layout != route::Layout::default()),
        (Kind::Maxcut, options.once.is_some() || format_is(&["gset", "edges", "dimacs"])),
        (
            Kind::Qubo,
            options.spin.is_some()
                || options.problem.is_some()
                || format_is(&["qbsolv", "coo", "biqmac", "orlib", "qs"]),
        ),
    ];
    let named =
        choice("kind", &request.kind, &[("route", Kind::Route), ("qubo", Kind::Qubo), ("maxcut", Kind::Maxcut)])?;
    let mut kinds = named.into_iter().chain(implied.into_iter().filter(|kind| kind.1).map(|kind| kind.0));
    let kind = kinds.next();
    if kinds.any(|other| Some(other) != kind) || kind == Some(Kind::Route) && options.format.is_some() {
        return Err("these keywords are for different kinds of problem".into());
    }

    let read =
        Text::decode(file.to_vec(), &reading).map(|text| text.named(&request.name)).and_then(|text| match kind {
            Some(Kind::Route) => route::read(text, &layout, notes).map(|instance| Problem::Route(Box::new(instance))),
            Some(Kind::Qubo) => quadratic::read_qubo(text, &options, notes).map(Problem::Quadratic),
            Some(Kind::Maxcut) => quadratic::read_graph(text, &options, notes).map(Problem::Quadratic),
            None => problem::read(text, &options, notes),
        });
    read.map(|problem| (problem, layout.geographic.is_some())).map_err(|error| worded(&error))
}
