//! The best order so far, and the file that it makes.

use crate::values::typed;
use demon_formats::fleet::{Itinerary, Stops};
use demon_formats::problem::Problem as Content;
use demon_formats::route;
use demon_host::request::{Answer, RoutesAnswer, Solution};
use demon_opt::tour::Visit;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub(super) struct Plan {
    /// How many legs each route has.
    legs: Vec<usize>,
    /// The ids of the stops that are unserved.
    unserved: Vec<String>,
    pub itineraries: Vec<Itinerary>,
    file: String,
}

/// What the page gives back, to write it or to go on from it.
#[derive(Deserialize, Serialize)]
pub(super) struct Order {
    /// For a job it is an item and its entry for each step, or nothing if that is the file's own.
    #[serde(serialize_with = "typed")]
    pub order: Vec<u32>,
    /// The plan of a fleet, whose order is empty.
    pub plan: Option<Plan>,
    length: Option<f64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Frame {
    best: Order,
    #[serde(serialize_with = "typed")]
    legs: Vec<u32>,
    input_length: f64,
    method: &'static str,
    demon: f64,
    trials: u64,
    seconds: f64,
}

#[derive(Serialize)]
pub(super) struct File {
    /// The ending of its name, unless it has the format of the file that was read.
    ending: Option<&'static str>,
    #[serde(serialize_with = "typed")]
    bytes: Vec<u8>,
}

/// The legs of all routes, and the plan.
fn plan(stops: &Stops, found: RoutesAnswer) -> (Vec<[u32; 2]>, Plan) {
    let (mut legs, mut counts) = (Vec::new(), Vec::new());
    for route in &found.itineraries {
        let vehicle = &stops.vehicles[route.vehicle as usize];
        let places: Vec<u32> = vehicle.start.iter().chain(&route.stops).chain(&vehicle.end).copied().collect();
        legs.extend(places.array_windows::<2>());
        counts.push(places.len() - 1);
    }
    let file = found.file(stops, stops.is_vrplib());
    let unserved = found.unserved.iter().map(|&stop| stops.places.ids.name(stop as usize).into()).collect();
    (legs, Plan { legs: counts, unserved, itineraries: found.itineraries, file })
}

impl Frame {
    pub fn of(Answer { solution, summary, .. }: Answer<Solution>, content: &Content) -> Self {
        let (best, legs, input_length) = match (solution, content) {
            (Solution::Routes(found), Content::Fleet(stops)) => {
                let (length, (legs, plan)) = (Some(found.length), plan(stops, found));
                (Order { order: Vec::new(), plan: Some(plan), length }, legs, f64::INFINITY)
            }
            (Solution::Tour(found), _) => {
                let legs = found.tour.iter().zip(found.tour.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]);
                let legs = legs.take(found.tour.len().saturating_sub(found.open.into())).collect();
                let length = found.feasible.then_some(found.length);
                (Order { order: found.tour, plan: None, length }, legs, found.input_length)
            }
            (Solution::Job(found), Content::Job(document)) => {
                let visits = found.visits();
                let order = visits.iter().flatten().flat_map(|visit| [visit.item, visit.entry]).collect();
                let legs = document.legs(&document.job(), visits.as_deref());
                (Order { order, plan: None, length: Some(found.length) }, legs, found.input_length)
            }
            _ => unreachable!("the page has only routes and jobs"),
        };
        let (method, demon, trials, seconds) = (summary.method, summary.demon, summary.trials, summary.seconds);
        Self { best, legs: legs.into_flattened(), input_length, method, demon, trials, seconds }
    }
}

impl Order {
    /// The order of a job, unless that is the file's own.
    pub fn visits(&self) -> Option<Vec<Visit>> {
        let visits = self.order.as_chunks().0.iter().map(|&[item, entry]| Visit { item, entry });
        (!self.order.is_empty()).then(|| visits.collect())
    }

    pub fn file(&self, content: &Content) -> File {
        let (ending, bytes) = match (content, &self.plan) {
            (Content::Fleet(stops), Some(plan)) => {
                (Some(if stops.is_vrplib() { ".sol" } else { ".csv" }), plan.file.clone().into())
            }
            (Content::Route(instance), _) => {
                let other = if instance.summary.contains("TSPLIB") { ".tour" } else { ".csv" };
                let bytes = route::write_order(instance, &self.order, self.length.unwrap_or(f64::INFINITY));
                ((!instance.is_reordered_in_place()).then_some(other), bytes)
            }
            (Content::Job(document), _) => {
                (None, self.visits().map_or_else(|| document.unchanged(), |visits| document.write(&visits)))
            }
            _ => unreachable!("the page has only routes and jobs"),
        };
        File { ending, bytes }
    }
}
