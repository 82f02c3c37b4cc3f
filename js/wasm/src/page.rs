//! The page's work: a file is read and drawn, searched in frames, and written in the order of one of them.
//! `js/page/messages.ts` describes the fields.

use crate::values::{refusal, to_js};
use demon_formats::fleet::{Settings, Stops, write_csv, write_solution};
use demon_formats::job::{Document, Nesting};
use demon_formats::problem::{Problem as Content, read_travel};
use demon_formats::route::{self, Geometry, Instance};
use demon_formats::{Diagnostic, Reading, Remedy, Text, named};
use demon_host::Driver;
use demon_host::request::{Answer, Job, Options, Problem, Request, Routes, RoutesAnswer, Solution, Tour};
use demon_opt::tour::{City, Visit};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Sends a reply from the worker to the page.
    #[wasm_bindgen(js_name = postMessage)]
    fn post(reply: &JsValue);
}

named! {
    /// The shape of a route through a list of points.
    pub enum Trip as "trip" {
        /// A closed tour.
        Round = "round",
        /// An open route from the first point.
        FromFirst = "from-first",
        /// The same to the last point.
        FirstToLast = "first-to-last",
    }
}

#[derive(Deserialize)]
struct Task {
    name: String,
    trip: Trip,
    nesting: Nesting,
    fleet: Settings,
    time: Option<f64>,
    frame: Option<Frame>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Picture<'a> {
    summary: &'a str,
    notes: Vec<String>,
    points: Vec<[f64; 2]>,
    lines: Vec<Vec<[f64; 2]>>,
    unit: Option<&'a str>,
    is_job: bool,
    is_fleet: bool,
    is_page: bool,
    is_globe: bool,
}

#[derive(Deserialize, Serialize)]
struct Plan {
    /// How many legs each route has.
    legs: Vec<usize>,
    /// The ids of the stops that are unserved.
    unserved: Vec<String>,
    file: String,
}

/// The order of a job is an item and its entry for each step, or nothing if that is the file's own.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Frame {
    order: Vec<u32>,
    legs: Vec<[u32; 2]>,
    /// The plan of a fleet, whose order is empty.
    plan: Option<Plan>,
    length: Option<f64>,
    input_length: f64,
    method: String,
    demon: f64,
    trials: u64,
    seconds: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Reply<'a> {
    Picture(Picture<'a>),
    Frame(Frame),
    #[serde(rename_all = "camelCase")]
    File {
        is_same_format: bool,
        #[serde(serialize_with = "as_bytes")]
        bytes: Vec<u8>,
    },
}

fn as_bytes<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn send(reply: &Reply<'_>) {
    post(&to_js(reply).expect("a reply is plain data"));
}

fn worded(diagnostic: &Diagnostic) -> String {
    let advice = match diagnostic.remedy {
        None | Some(Remedy::Graph | Remedy::Qubo) => "",
        Some(Remedy::Fleet) => ". Routes for vehicles need a round trip, and a table of rows",
        Some(Remedy::Capacity) => ". Enter the capacity above",
        Some(Remedy::Speed) => ". Enter the speed above",
        Some(_) => ". The demon command has a flag for this",
    };
    format!("{diagnostic}{advice}")
}

fn route<'a>(instance: &'a Instance, trip: Trip, notes: Vec<String>) -> (Picture<'a>, Problem<'a>) {
    let is_globe = matches!(instance.geometry, Geometry::Globe(_));
    let points = (0..instance.cities as City).map_while(|city| instance.place(city)).collect();
    let picture = Picture {
        summary: &instance.summary,
        notes,
        points,
        unit: is_globe.then_some("km"),
        is_globe,
        ..Picture::default()
    };

    let mut tour = Tour::of(instance);
    tour.open = trip != Trip::Round && instance.cities > 1;
    tour.start = tour.open.then_some(0);
    tour.end = (tour.open && trip == Trip::FirstToLast).then(|| instance.cities as City - 1);
    (picture, Problem::Tour(tour))
}

fn fleet(stops: &Stops, notes: Vec<String>) -> (Picture<'_>, Problem<'_>) {
    let (picture, _) = route(&stops.places, Trip::Round, notes);
    (Picture { is_fleet: true, ..picture }, Problem::Routes(Routes::of(stops)))
}

/// The legs of all routes, and the plan.
fn plan(stops: &Stops, found: &RoutesAnswer) -> (Vec<[u32; 2]>, Plan) {
    let (mut legs, mut counts) = (Vec::new(), Vec::new());
    for route in &found.itineraries {
        let vehicle = &stops.vehicles[route.vehicle as usize];
        let places: Vec<u32> = vehicle.start.iter().chain(&route.stops).chain(&vehicle.end).copied().collect();
        legs.extend(places.array_windows::<2>());
        counts.push(places.len() - 1);
    }
    let file = match stops.is_vrplib() {
        true => write_solution(stops, &found.itineraries, found.cost),
        false => write_csv(stops, &found.itineraries, &found.left_out),
    };
    let unserved = found.unserved.iter().map(|&stop| stops.places.ids.name(stop as usize).into()).collect();
    (legs, Plan { legs: counts, unserved, file })
}

fn job(document: &Document, notes: Vec<String>) -> (Picture<'_>, Problem<'_>) {
    let picture = Picture {
        summary: &document.summary,
        notes,
        points: document.points.clone(),
        lines: (0..document.items.len()).flat_map(|item| document.outline(item)).collect(),
        unit: document.unit,
        is_job: true,
        is_fleet: false,
        is_page: document.is_page(),
        is_globe: false,
    };
    (picture, Problem::Job(Job { document: Some(document), ..Job::default() }))
}

fn frame(Answer { solution, summary, .. }: Answer<Solution>, content: &Content) -> Frame {
    let mut routes = None;
    let (order, legs, length, input_length) = match (solution, content) {
        (Solution::Routes(found), Content::Fleet(stops)) => {
            let (legs, plan) = plan(stops, &found);
            routes = Some(plan);
            (Vec::new(), legs, Some(found.length), f64::INFINITY)
        }
        (Solution::Tour(found), _) => {
            let legs = found.tour.iter().zip(found.tour.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]);
            let legs = legs.take(found.tour.len().saturating_sub(found.open.into())).collect();
            (found.tour, legs, found.feasible.then_some(found.length), found.input_length)
        }
        (Solution::Job(found), Content::Job(document)) => {
            let visits = found.visits();
            let order = visits.iter().flatten().flat_map(|visit| [visit.item, visit.entry]).collect();
            (order, document.legs(&document.job(), visits.as_deref()), Some(found.length), found.input_length)
        }
        _ => unreachable!("the page has only routes and jobs"),
    };
    let (method, demon, trials, seconds) = (summary.method.into(), summary.demon, summary.trials, summary.seconds);
    Frame { order, legs, plan: routes, length, input_length, method, demon, trials, seconds }
}

fn file(content: &Content, Frame { order, length, plan, .. }: &Frame) -> Reply<'static> {
    if let Some(plan) = plan {
        return Reply::File { is_same_format: false, bytes: plan.file.clone().into() };
    }
    match content {
        Content::Route(instance) => Reply::File {
            is_same_format: instance.is_reordered_in_place(),
            bytes: route::write_order(instance, order, length.unwrap_or(f64::INFINITY)),
        },
        Content::Job(document) => {
            let visits: Vec<Visit> = order.as_chunks().0.iter().map(|&[item, entry]| Visit { item, entry }).collect();
            Reply::File {
                is_same_format: true,
                bytes: if visits.is_empty() { document.unchanged() } else { document.write(&visits) },
            }
        }
        _ => unreachable!("the page has only routes and jobs"),
    }
}

/// Does a task of the page's worker, on the file with these `bytes`.
///
/// # Errors
/// A refusal is thrown as its message.
#[wasm_bindgen]
pub fn serve(task: JsValue, bytes: Vec<u8>) -> Result<(), JsValue> {
    let (task, mut notes): (Task, _) = (serde_wasm_bindgen::from_value(task)?, Vec::new());
    let content = Text::decode(bytes, &Reading::default())
        .and_then(|text| {
            read_travel(
                text.named(&task.name),
                task.nesting,
                Some(&task.fleet).filter(|_| task.trip == Trip::Round),
                &mut notes,
            )
        })
        .map_err(|fault| worded(&fault))?;
    if let Some(frame) = &task.frame {
        send(&file(&content, frame));
        return Ok(());
    }

    let notes = notes.iter().map(worded).collect();
    let (picture, problem) = match &content {
        Content::Route(instance) => route(instance, task.trip, notes),
        Content::Fleet(stops) => fleet(stops, notes),
        Content::Job(document) => job(document, notes),
        _ => unreachable!("the page has only routes and jobs"),
    };
    send(&Reply::Picture(picture));
    let request = Request { options: Options { time: task.time, ..Options::default() }, problem };
    let mut show = |answer| send(&Reply::Frame(frame(answer, &content)));
    demon_host::solve_watched(request, Driver::new(), &mut show).map(show).map_err(refusal)
}
