//! Solutions in the terms of their files, as the command's `--json` and [`solve_json`](super::solve_json) give them.
#![allow(missing_docs)]

use crate::request::{ConstrainedAnswer, JobAnswer, QapAnswer, Ranked, RoutesAnswer, SpinsAnswer, Summary, TourAnswer};
use demon_formats::Ids;
use demon_formats::fleet::{Itinerary, Stops};
use demon_formats::lp::Program;
use demon_formats::quadratic::Listing;
use demon_opt::quadratic::Domain;
use serde::{Deserialize, Serialize};
use serde_json::ser::{CompactFormatter, Formatter, Serializer};
use std::borrow::Cow;

/// Writes a whole number without a fraction.
struct WholeNumbers;

impl Formatter for WholeNumbers {
    fn write_f64<W: ?Sized + std::io::Write>(&mut self, writer: &mut W, value: f64) -> std::io::Result<()> {
        if value.fract() == 0.0 && value.abs() < 9e15 {
            self.write_i64(writer, value as i64)
        } else {
            CompactFormatter.write_f64(writer, value)
        }
    }
}

/// One line of JSON. An infinite number is null.
pub fn to_json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    value.serialize(&mut Serializer::with_formatter(&mut bytes, WholeNumbers)).expect("an answer is plain data");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// A solution beside how its search went.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Shown<'a, S> {
    #[serde(flatten)]
    pub summary: &'a Summary,
    #[serde(flatten)]
    pub solution: S,
}

/// What a file calls a place or a variable: a number if all its ids are numbers, and else a string.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "an id is a string or a whole number")]
pub enum Id<'a> {
    Number(i64),
    Name(Cow<'a, str>),
}

impl std::fmt::Display for Id<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// A function from an index to its id.
fn namer<'a>(ids: &'a Ids) -> impl Fn(u32) -> Id<'a> + Copy {
    let are_numbers = ids.are_numbers();
    move |at| if are_numbers { Id::Number(ids.number(at as usize)) } else { Id::Name(ids.name(at as usize)) }
}

/// Writes ids one at a time, since a list of millions would take far more memory than their text.
fn order<S: serde::Serializer>(&(ids, places): &(&Ids, &[u32]), serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(places.iter().copied().map(namer(ids)))
}

/// The same for all the variables of a model.
fn labels<S: serde::Serializer>(listing: &&Listing, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq((0..listing.variables as u32).map(namer(&listing.labels)))
}

/// The result of `tsp`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Route<'a> {
    length: f64,
    /// That of the file's order.
    input_length: f64,
    open: bool,
    feasible: bool,
    forbidden_legs: Vec<[Id<'a>; 2]>,
    #[serde(serialize_with = "order")]
    #[cfg_attr(test, schemars(with = "Vec<Id<'a>>"))]
    tour: (&'a Ids, &'a [u32]),
}

impl<'a> Route<'a> {
    pub fn new(ids: &'a Ids, found: &'a TourAnswer) -> Self {
        let (id, &TourAnswer { length, input_length, open, feasible, .. }) = (namer(ids), found);
        let forbidden_legs = found.forbidden_legs.iter().map(|leg| leg.map(id)).collect();
        Self { length, input_length, open, feasible, forbidden_legs, tour: (ids, &found.tour) }
    }
}

/// What happens on one route. The times of day are minutes from midnight.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Details<'a> {
    /// Its type, from 1.
    vehicle: u32,
    from: Option<Id<'a>>,
    to: Option<Id<'a>>,
    distance: f64,
    cost: f64,
    start: f64,
    end: f64,
    load: &'a [f64],
    arrivals: &'a [f64],
    starts: &'a [f64],
    departures: &'a [f64],
    loads: &'a [Vec<f64>],
}

/// The result of `vrp`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Plan<'a> {
    length: f64,
    cost: f64,
    feasible: bool,
    unserved: Vec<Id<'a>>,
    reasons: &'a [&'static str],
    declined: Vec<Id<'a>>,
    routes: Vec<Vec<Id<'a>>>,
    itineraries: Vec<Details<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(stops: &'a Stops, found: &'a RoutesAnswer) -> Self {
        let id = namer(&stops.places.ids);
        let ids = |places: &Vec<u32>| places.iter().copied().map(id).collect();
        let details = |route: &'a Itinerary| Details {
            vehicle: route.vehicle + 1,
            from: stops.vehicles[route.vehicle as usize].start.map(id),
            to: stops.vehicles[route.vehicle as usize].end.map(id),
            distance: route.distance,
            cost: route.cost,
            start: route.start,
            end: route.end,
            load: &route.load,
            arrivals: &route.arrivals,
            starts: &route.starts,
            departures: &route.departures,
            loads: &route.loads,
        };
        Self {
            length: found.length,
            cost: found.cost,
            feasible: found.feasible,
            unserved: ids(&found.unserved),
            reasons: &found.reasons,
            declined: ids(&found.declined),
            routes: found.routes.iter().map(ids).collect(),
            itineraries: found.itineraries.iter().map(details).collect(),
        }
    }
}

/// The result of `drill` and `strokes`: the travel with the tool up.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Travel {
    length: f64,
    input_length: f64,
    unit: Option<&'static str>,
}

impl Travel {
    pub fn new(unit: Option<&'static str>, found: &JobAnswer) -> Self {
        Self { length: found.length, input_length: found.input_length, unit }
    }
}

/// What a spin model's result is called.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Score {
    Cut(f64),
    Energy(f64),
}

impl Score {
    pub fn parts(self) -> (&'static str, f64) {
        match self {
            Self::Cut(cut) => ("cut", cut),
            Self::Energy(energy) => ("energy", energy),
        }
    }
}

/// One solution of a spin model. A spin is -1 or 1.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Values {
    #[serde(flatten)]
    pub score: Score,
    pub assignment: Vec<i8>,
}

/// The result of `maxcut` and `qubo`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Spins<'a> {
    #[serde(flatten)]
    pub best: Values,
    #[serde(serialize_with = "labels")]
    #[cfg_attr(test, schemars(with = "Vec<Id<'a>>"))]
    labels: &'a Listing,
    /// All of them, best first, if more than one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Vec<Values>>,
}

impl<'a> Spins<'a> {
    pub fn new(listing: &'a Listing, score: fn(f64) -> Score, found: &SpinsAnswer) -> Self {
        let spell = |&value: &u8| if listing.domain == Domain::Spin { 2 * value as i8 - 1 } else { value as i8 };
        let show =
            |own: &Ranked| Values { score: score(own.energy), assignment: own.assignment.iter().map(spell).collect() };
        Self {
            best: show(&found.best),
            labels: listing,
            solutions: found.solutions.as_ref().map(|all| all.iter().map(show).collect()),
        }
    }
}

/// The result of `lp`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Assignment<'a> {
    /// The objective as the file states it.
    energy: f64,
    feasible: bool,
    assignment: &'a [f64],
    labels: &'a [String],
    /// The names of the constraints that it violates.
    pub violated: Vec<&'a str>,
}

impl<'a> Assignment<'a> {
    pub fn new(program: &'a Program, found: &'a ConstrainedAnswer) -> Self {
        let violated = found.violated.iter().map(|&index| &*program.constraint_labels[index]).collect();
        let (energy, feasible) = (found.energy, found.feasible);
        Self { energy, feasible, assignment: &found.assignment, labels: &program.labels, violated }
    }
}

/// The result of `qap`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Places {
    energy: f64,
    /// The place of each item, from 1.
    pub assignment: Vec<u32>,
}

impl Places {
    pub fn new(found: &QapAnswer) -> Self {
        Self { energy: found.energy, assignment: found.assignment.iter().map(|place| place + 1).collect() }
    }
}
