//! A plan as a file: rows of CSV, or a VRPLIB solution.

use super::stops::Stops;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure, listed, quoted};
use crate::number::short;
use crate::route::csv_cell;
use crate::table::Table;
use crate::text::{Text, words};
use demon_opt::fleet::{Call, Fate};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// One vehicle's route, and what happens on it. Only the first two fields are read.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Itinerary {
    /// The type of its vehicle.
    pub vehicle: u32,
    /// In order, without the depots.
    pub stops: Vec<u32>,
    /// From its start to its end.
    pub distance: f64,
    /// Its fixed cost, and that of its distance.
    pub cost: f64,
    /// When it starts.
    pub start: f64,
    /// When it ends.
    pub end: f64,
    /// What it has on board at its start, in each measure.
    pub load: Vec<f64>,
    /// When it gets to each stop.
    pub arrivals: Vec<f64>,
    /// When service begins there.
    pub starts: Vec<f64>,
    /// When it leaves.
    pub departures: Vec<f64>,
    /// What it then has on board.
    pub loads: Vec<Vec<f64>>,
}

/// A row for each depot and each stop of each route, and then for each stop that is left out.
pub fn write_csv(stops: &Stops, routes: &[Itinerary], left_out: &[(u32, Fate)]) -> String {
    let measures: String = stops.measures.iter().map(|title| format!(",{}", csv_cell(title))).collect();
    let mut file = format!("route,vehicle,id,status,arrival,start,departure{measures}\n");
    let mut row = |route: &str, place: u32, fate: Fate, times: [Option<f64>; 3], load: &[f64]| {
        let times = times.map(|time| time.map_or(String::new(), |time| stops.time(time))).join(",");
        let loads: String = (0..stops.measures.len())
            .map(|at| format!(",{}", load.get(at).map_or(String::new(), |&load| short(load))))
            .collect();
        file +=
            &format!("{route},{},{},{times}{loads}\n", csv_cell(&stops.places.ids.name(place as usize)), fate.name());
    };
    for (number, route) in (1..).zip(routes) {
        let (name, vehicle) = (format!("{number},{}", route.vehicle + 1), &stops.vehicles[route.vehicle as usize]);
        if let Some(depot) = vehicle.start {
            let leaves = route.start + stops.service.get(depot as usize).unwrap_or(&0.0);
            row(&name, depot, Fate::Depot, [None, Some(route.start), Some(leaves)], &route.load);
        }
        for (at, &stop) in route.stops.iter().enumerate() {
            row(
                &name,
                stop,
                Fate::Served,
                [route.arrivals[at], route.starts[at], route.departures[at]].map(Some),
                &route.loads[at],
            );
        }
        if let Some(depot) = vehicle.end {
            row(&name, depot, Fate::Depot, [Some(route.end), None, None], &[]);
        }
    }
    left_out.iter().for_each(|&(stop, fate)| row(",", stop, fate, [None; 3], &[]));
    file
}

/// A VRPLIB solution, which counts the places from 0. If the problem lists its vehicles, each has its own line.
pub fn write_solution(stops: &Stops, routes: &[Itinerary], cost: f64) -> String {
    let mut waiting: HashMap<u32, Vec<&Itinerary>> = HashMap::new();
    routes.iter().rev().for_each(|route| waiting.entry(route.vehicle).or_default().push(route));
    let types =
        if stops.types.is_empty() { routes.iter().map(|route| route.vehicle).collect() } else { stops.types.clone() };
    let mut file = String::new();
    for (number, vehicle) in (1..).zip(types) {
        let route = waiting.get_mut(&vehicle).and_then(Vec::pop);
        let calls: String = route.iter().flat_map(|route| &route.stops).map(|stop| format!(" {stop}")).collect();
        file += &format!("Route #{number}:{calls}\n");
    }
    format!("{file}Cost {}\n", short(cost))
}

fn read_solution(text: &Text, stops: &Stops, unknown: &mut Vec<String>) -> Result<Vec<Call>> {
    let mut calls = Vec::new();
    for (route, line) in (0..).zip(text.lines().filter(|line| line.to_lowercase().contains("route"))) {
        let Some((_, list)) = line.split_once(':') else {
            bail!(at text.locate(line), "expected a colon, and then stops")
        };
        let first = calls.len();
        for word in words(list) {
            let place =
                crate::number::Decimal::Point.integer(word, "stop", u32::MAX as usize).at(|| text.locate_word(word))?;
            if place < stops.places.cities {
                calls.push(Call::new(place as u32, route, 0))
            } else {
                unknown.push(word.into())
            }
        }
        calls[first..].iter_mut().for_each(|call| call.vehicle = stops.types.get(route as usize).copied().unwrap_or(0));
    }
    Ok(calls)
}

fn read_csv(text: Text, stops: &Stops, unknown: &mut Vec<String>) -> Result<Vec<Call>> {
    let (table, index) = (Table::new(text), stops.places.ids.places(stops.places.cities));
    let mut rows = table.records();
    let titles = rows.next().map(|row| row.cells).unwrap_or_default();
    let [route, vehicle, id, status] = ["route", "vehicle", "id", "status"]
        .map(|name| titles.iter().position(|title| title.eq_ignore_ascii_case(name)));
    let (Some(route), Some(id)) = (route, id) else {
        bail!("expected a VRPLIB solution, or the columns \"route\" and \"id\"")
    };
    let (mut calls, mut numbers) = (Vec::new(), HashMap::new());
    for row in
        rows.filter(|row| !row.cell(route).is_empty() && status.is_none_or(|at| row.cell(at) != Fate::Depot.name()))
    {
        let next = numbers.len() as u32;
        let (number, name) = (*numbers.entry(row.cell(route).to_owned()).or_insert(next), row.cell(id));
        let vehicle = vehicle
            .map_or(Some(1), |at| row.cell(at).parse::<u32>().ok())
            .filter(|&at| (1..=stops.vehicles.len() as u32).contains(&at));
        let vehicle =
            vehicle.ok_or_else(|| diagnostic!(at table.locate(&row), "the problem has no such type of vehicle"))?;
        match index(name.strip_prefix('\'').unwrap_or(name)) {
            Some(place) => calls.push(Call::new(place, number, vehicle - 1)),
            None => unknown.push(name.into()),
        }
    }
    calls.sort_by_key(|call| call.route);
    Ok(calls)
}

/// The routes in a file of either form. Stops that the problem no longer has are dropped.
///
/// # Errors
/// It is of neither form, or has a stop twice.
pub fn read_plan(text: Text, stops: &Stops, notes: &mut Notes) -> Result<Vec<Itinerary>> {
    let mut unknown = Vec::new();
    let is_solution = text.lines().any(|line| {
        line.contains('#') && line.contains(':') && line.trim_start_matches('"').to_lowercase().starts_with("route")
    });
    let calls =
        if is_solution { read_solution(&text, stops, &mut unknown)? } else { read_csv(text, stops, &mut unknown)? };
    if !unknown.is_empty() {
        notes.push(diagnostic!("dropped {} from the warm start, since the problem has no such stop", listed(&unknown)));
    }
    let mut is_met = vec![false; stops.places.cities];
    for call in &calls {
        let is_new = !std::mem::replace(&mut is_met[call.place as usize], true);
        ensure!(is_new, "the stop {} comes twice", quoted(&stops.places.ids.name(call.place as usize)));
    }
    let itinerary = |calls: &[Call]| Itinerary {
        vehicle: calls[0].vehicle,
        stops: calls.iter().map(|call| call.place).collect(),
        ..Itinerary::default()
    };
    Ok(demon_opt::fleet::routes_of(&calls).map(itinerary).collect())
}
