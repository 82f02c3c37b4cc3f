//! Reading a file without being told what kind of problem it holds.

use crate::cells::{Dialect, cells};
use crate::diagnostic::{Notes, Remedy, Result, bail};
use crate::evidence::{Case, PROOF, SIGN, decide};
use crate::fleet::{self, Settings, Stops};
use crate::job::{Document, Freedom, NumberFormat, read_drill, read_strokes};
use crate::number::Decimal;
use crate::quadratic::{Format, Listing, Options, declared, declares_spins, read_graph, read_qubo};
use crate::route::{self, Geometry, Instance, Layout};
use crate::text::{Text, words};
use crate::titles::Axes;

/// What a file holds.
#[non_exhaustive]
pub enum Problem {
    /// Points or costs.
    Route(Box<Instance>),
    /// A graph, a QUBO or an Ising model.
    Quadratic(Listing),
    /// A drill file or a drawing.
    Job(Box<Document>),
    /// Stops for vehicles.
    Fleet(Box<Stops>),
}

/// The drill reader also knows G-code and Gerber, and says why it refuses them.
const MACHINE_FILES: [&str; 8] = ["drl", "xln", "exc", "ncd", "nc", "gcode", "ngc", "gbr"];

/// A reading that succeeded, with its notes.
type Found = (Problem, Notes);

fn route_case(instance: Instance, notes: Notes) -> Case<Found> {
    let costs = if let Geometry::Matrix(costs) = &instance.geometry { &costs[..] } else { &[] };
    let are_distances =
        costs.iter().all(|&cost| cost >= 0.0) && costs.iter().filter(|&&cost| cost == 0.0).count() == instance.cities;
    let is_complete = are_distances && costs.iter().all(|cost| cost.is_finite());
    Case::new((Problem::Route(Box::new(instance)), notes), "a routing problem", Remedy::Route).clue(
        is_complete,
        SIGN,
        "every pair has a positive cost",
    )
}

/// The graph or the model that the file could be. A diagonal tells them apart.
fn quadratic_case(text: &Text, options: &Options) -> Option<Case<Found>> {
    let (mut graph_notes, mut model_notes) = (Vec::new(), Vec::new());
    let graph = read_graph(text.clone(), options, &mut graph_notes)
        .ok()
        .filter(|graph| graph.loops() == 0 && options.spin.is_none());
    if let Some(graph) = graph {
        let is_declared =
            graph.format != Format::Coo && graph.format != Format::Dense || text.has_extension(&["edges", "edgelist"]);
        let is_plain = graph.terms.iter().all(|term| term.weight.abs() == 1.0);
        let case = Case::new((Problem::Quadratic(graph), graph_notes), "a graph", Remedy::Graph);
        return Some(case.clue(is_declared, PROOF, "its format says so").clue(
            is_plain,
            SIGN,
            "its weights are all 1 or -1",
        ));
    }
    let model = read_qubo(text.clone(), options, &mut model_notes).ok()?;
    let is_negative = model.terms.iter().any(|term| term.weight < 0.0) && model.loops() > 1;
    let is_declared = !matches!(model.format, Format::Coo | Format::Dense) || options.spin.is_some();
    let case = Case::new((Problem::Quadratic(model), model_notes), "a QUBO", Remedy::Qubo);
    Some(case.clue(is_declared, PROOF, "its format says so").clue(
        is_negative,
        SIGN,
        "it has a diagonal and negative weights",
    ))
}

fn has_axis_titles(text: &Text) -> bool {
    let titles = |line: &str| cells(line, Dialect::words(true)).map(String::from).collect::<Vec<_>>();
    text.lines().next().is_some_and(|line| !words(line).any(Decimal::is_number) && Axes::of(&titles(line)).is_some())
}

/// Reads a routing problem, a graph or a quadratic model, whichever the evidence shows.
///
/// # Errors
/// The file is none of these, or could be two.
pub fn read(text: Text, options: &Options, notes: &mut Notes) -> Result<Problem> {
    let is_model = declares_spins(&text) != Ok(None) || text.has_extension(&["coo", "qubo"]);
    match declared(&text) {
        Some(Format::Dimacs) => return read_graph(text, options, notes).map(Problem::Quadratic),
        Some(Format::Mtx) if quadratic_case(&text, options).is_some() => {}
        Some(_) => return read_qubo(text, options, notes).map(Problem::Quadratic),
        None if is_model => return read_qubo(text, options, notes).map(Problem::Quadratic),
        None => {}
    }

    let mut route_notes = Vec::new();
    let route = route::read(text.clone(), &Layout::default(), &mut route_notes);
    let is_settled = route.as_ref().is_ok_and(|route| route.is_declared) || has_axis_titles(&text);
    let quadratic = if is_settled { None } else { quadratic_case(&text, options) };
    let (problem, mut own_notes) = match (route, quadratic) {
        (Ok(instance), Some(quadratic)) => decide(route_case(instance, route_notes), quadratic, notes)?,
        (Ok(instance), None) => (Problem::Route(Box::new(instance)), route_notes),
        (Err(_), Some(quadratic)) => quadratic.into_reading(),
        (Err(fault), None) if fault.remedy == Some(Remedy::Strokes) => bail!("{fault}, which is a job and not a route"),
        (Err(fault), None) => return Err(fault),
    };
    notes.append(&mut own_notes);
    Ok(problem)
}

/// What is said about a file that may turn out to be of any kind that has travel.
#[derive(Default)]
pub struct Travel<'a> {
    /// For points or costs.
    pub layout: Layout,
    /// For a drill file.
    pub numbers: NumberFormat,
    /// For a drawing. Its nesting is for a drill file too.
    pub freedom: Freedom,
    /// For stops.
    pub vehicles: Option<&'a Settings>,
}

/// Reads a routing problem, a drill file or a drawing: whatever has travel to shorten. Given settings for vehicles, it reads
/// points with loads or windows as stops; where that fails, a note says why, and they stay points.
///
/// # Errors
/// The file is none of these.
pub fn read_travel(text: Text, given: &Travel<'_>, notes: &mut Notes) -> Result<Problem> {
    let mut remedy = Some(Remedy::Drill);
    if !text.has_extension(&MACHINE_FILES) {
        let known = notes.len();
        let route = route::read(text.clone(), &given.layout, notes);
        let mut said = notes.iter().chain(route.as_ref().err());
        if let Some(settings) = given.vehicles.filter(|_| said.any(|said| said.remedy == Some(Remedy::Fleet))) {
            let mut own_notes = Vec::new();
            match fleet::read(text.clone(), None, settings, &mut own_notes) {
                Ok(stops) => {
                    notes.splice(known.., own_notes);
                    return Ok(Problem::Fleet(stops.into()));
                }
                Err(fault) if route.is_err() => return Err(fault),
                Err(fault) => notes.push(fault),
            }
        }
        match route {
            Ok(instance) => return Ok(Problem::Route(instance.into())),
            Err(fault) if matches!(fault.remedy, Some(Remedy::Drill | Remedy::Strokes)) => remedy = fault.remedy,
            Err(fault) => return Err(fault),
        }
        notes.truncate(known);
    }
    let document = match remedy {
        Some(Remedy::Drill) => read_drill(text, &given.numbers, given.freedom.nesting, notes)?,
        _ => read_strokes(text, given.freedom, notes)?,
    };
    Ok(Problem::Job(document.into()))
}
