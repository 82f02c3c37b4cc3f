//! The page's work: a file is read and drawn, searched in frames, and written in the order of one of them.
//! `js/page/messages.ts` describes the fields.

mod frame;
mod picture;

use crate::values::{refusal, to_js};
use demon_formats::fleet::Settings;
use demon_formats::hints::Hints;
use demon_formats::job::{Nesting, Unit, Zeros};
use demon_formats::problem::{Problem as Content, Travel, read_travel};
use demon_formats::{Diagnostic, Remedy, named};
use demon_host::Driver;
use demon_host::request::{Job, Options, Problem, Request, Routes, Tour};
use demon_opt::tour::City;
use frame::{File, Frame, Order};
use picture::Picture;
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

/// What the visitor has chosen.
#[derive(Deserialize)]
struct Choices {
    trip: Trip,
    hints: Hints,
    fleet: Settings,
    nesting: Nesting,
    gather_pens: bool,
    unit: Option<Unit>,
    digits: Option<[u8; 2]>,
    zeros: Option<Zeros>,
}

#[derive(Deserialize)]
struct Task {
    choices: Choices,
    /// Without a time, the best order is written and not searched.
    time: Option<f64>,
    seed: u32,
    best: Option<Order>,
}

/// A note or a refusal, and the settings that would help.
#[derive(Serialize)]
struct Remark {
    text: String,
    settings: Vec<&'static str>,
}

impl Remark {
    fn of(diagnostic: &Diagnostic) -> Self {
        let is_fleet = diagnostic.remedy == Some(Remedy::Fleet);
        let advice = if is_fleet { ". Routes for vehicles need a round trip, and a table of rows" } else { "" };
        Self { text: format!("{diagnostic}{advice}"), settings: diagnostic.settings() }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Reply<'a> {
    Read { picture: Picture<'a>, notes: Vec<Remark> },
    Frame(Frame),
    File(File),
    Refusal(Remark),
}

fn send(reply: &Reply<'_>) {
    post(&to_js(reply).expect("a reply is plain data"));
}

impl Choices {
    fn read(&self, bytes: Vec<u8>, notes: &mut Vec<Diagnostic>) -> Result<Content, Diagnostic> {
        let vehicles = Some(&self.fleet).filter(|_| self.trip == Trip::Round);
        let mut given = Travel { layout: self.hints.layout(), vehicles, ..Travel::default() };
        (given.numbers.unit, given.numbers.digits, given.numbers.zeros) = (self.unit, self.digits, self.zeros);
        (given.freedom.nesting, given.freedom.gathers_pens) = (self.nesting, self.gather_pens);
        read_travel(self.hints.decode(bytes)?, &given, notes)
    }

    /// The problem in a file, which goes on from any `best` order.
    fn problem<'a>(&self, content: &'a Content, best: Option<Order>) -> Problem<'a> {
        match content {
            Content::Route(instance) => {
                let mut tour = Tour::of(instance);
                tour.metric = self.hints.metric.or(tour.metric);
                tour.open = self.trip != Trip::Round && instance.cities > 1;
                tour.start = tour.open.then_some(0);
                tour.end = (tour.open && self.trip == Trip::FirstToLast).then(|| instance.cities as City - 1);
                tour.warm_start = best.map(|best| best.order.into());
                Problem::Tour(tour)
            }
            Content::Fleet(stops) => {
                let mut routes = Routes::of(stops);
                routes.metric = self.hints.metric.or(routes.metric);
                routes.warm_start = best.and_then(|best| best.plan).map_or(Vec::new(), |plan| plan.itineraries);
                Problem::Routes(routes)
            }
            Content::Job(document) => {
                let warm_start = best.and_then(|best| best.visits());
                Problem::Job(Job { document: Some(document), warm_start, ..Job::default() })
            }
            _ => unreachable!("the page has only routes and jobs"),
        }
    }
}

/// Does a task of the page's worker, on the file with these `bytes`.
///
/// # Errors
/// A refusal to search is thrown as its message.
#[wasm_bindgen]
pub fn serve(task: JsValue, bytes: Vec<u8>) -> Result<(), JsValue> {
    let (Task { choices, time, seed, best }, mut notes) =
        (serde_wasm_bindgen::from_value(task).map_err(refusal)?, Vec::new());
    let Ok(content) = choices.read(bytes, &mut notes).map_err(|fault| send(&Reply::Refusal(Remark::of(&fault)))) else {
        return Ok(());
    };
    if let (None, Some(best)) = (time, &best) {
        send(&Reply::File(best.file(&content)));
        return Ok(());
    }

    let picture = Picture::of(&content).ok_or("the file has no points, holes or strokes to put in order")?;
    send(&Reply::Read { picture, notes: notes.iter().map(Remark::of).collect() });
    let options = Options { time, seed: seed.into(), ..Options::default() };
    let request = Request { options, problem: choices.problem(&content, best) };
    let mut show = |answer| send(&Reply::Frame(Frame::of(answer, &content)));
    demon_host::solve_watched(request, Driver::new(), &mut show).map(show).map_err(refusal)
}
