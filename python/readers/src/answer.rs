//! A problem as JSON and an array of numbers.

use crate::request::worded;
use demon_formats::problem::Problem;
use demon_formats::quadratic::Listing;
use demon_formats::route::{Formula, Geometry, Instance, Tsplib, degrees};
use demon_formats::{Diagnostic, Ids, Roles};
use demon_opt::quadratic::{Domain, Term};
use demon_opt::tour::{City, Costs};
use serde_json::{Value, json};
use std::ffi::c_void;

/// Where the library has no costs that round as a TSPLIB file does, this many cities are put in a table, of 200 MB.
const MOST_TABULATED: usize = 5_000;
/// Integer points may lie this far from the origin.
const FARTHEST_INTEGER: f64 = (1 << 28) as f64;

pub enum Numbers {
    Reals(Vec<f64>),
    Terms(Vec<Term>),
}

impl Numbers {
    /// Where they are, and their size in bytes.
    pub fn as_raw(&self) -> (*const c_void, usize) {
        match self {
            Self::Reals(reals) => (reals.as_ptr().cast(), size_of_val(&reals[..])),
            Self::Terms(terms) => (terms.as_ptr().cast(), size_of_val(&terms[..])),
        }
    }
}

fn labels(ids: &Ids, count: usize) -> Value {
    let names = (0..count).map(|at| ids.name(at));
    if ids.are_numbers() { names.filter_map(|name| name.parse::<i64>().ok()).collect() } else { names.collect() }
}

fn tabulated<const D: usize>(coordinates: &[f64], formula: Formula) -> Result<Vec<f64>, Diagnostic> {
    let costs = &Tsplib::<D>::new(coordinates, formula)?;
    let cities = costs.cities() as City;
    let cost = |from, to| if from == to { 0.0 } else { costs.wide_cost(from, to) as f64 };
    Ok((0..cities).flat_map(|from| (0..cities).map(move |to| cost(from, to))).collect())
}

fn route(instance: Instance, has_metric: bool, notes: &mut Vec<String>) -> Result<(Value, Numbers), String> {
    let cities = instance.cities;
    // Without a metric, the numbers are a table.
    let (numbers, metric, is_rounded) = match instance.geometry {
        Geometry::Matrix(_) if has_metric => {
            return Err("metric is for coordinates, and this is a table of costs".into());
        }
        Geometry::Matrix(costs) => (costs, None, false),
        Geometry::Points(coordinates, _) => (coordinates, Some("euclidean"), false),
        Geometry::Globe(coordinates) => (coordinates, Some("geo"), false),
        Geometry::Tsplib(mut coordinates, dimensions, formula) => {
            let metric = match formula {
                Formula::Manhattan => "manhattan",
                Formula::Maximum => "chebyshev",
                Formula::Geographic | Formula::Metres => "geo",
                _ => "euclidean",
            };
            let are_integers = coordinates.iter().all(|value| value.fract() == 0.0 && value.abs() <= FARTHEST_INTEGER);
            if !has_metric
                && are_integers
                && matches!(formula, Formula::Euclidean | Formula::Manhattan | Formula::Maximum)
            {
                (coordinates, Some(metric), true)
            } else if !has_metric && cities <= MOST_TABULATED {
                let table = if dimensions == 2 { tabulated::<2> } else { tabulated::<3> }(&coordinates, formula);
                (table.map_err(|error| worded(&error))?, None, false)
            } else {
                if !has_metric {
                    notes.push(format!("past {MOST_TABULATED} cities, this file's distances are the unrounded {metric} ones, and not TSPLIB's"));
                }
                if formula == Formula::Geographic {
                    coordinates.iter_mut().for_each(|written| *written = degrees(*written));
                }
                (coordinates, Some(metric), false)
            }
        }
        _ => return Err("this kind of cost cannot be searched".into()),
    };
    let answer = json!({
        "summary": instance.summary, "labels": labels(&instance.ids, cities), "metric": metric, "rounded": is_rounded,
        "fixed_edges": instance.fixed_edges, "directed": instance.directed,
    });
    Ok((answer, Numbers::Reals(numbers)))
}

fn model(mut listing: Listing) -> (Value, Numbers) {
    listing.negate_if_maximized();
    let domain = match listing.domain {
        Domain::Cut => "cut",
        Domain::Spin => "spin",
        _ => "binary",
    };
    let labels = labels(&listing.labels, listing.variables);
    (
        json!({"summary": listing.summary, "labels": labels, "domain": domain, "offset": listing.offset}),
        Numbers::Terms(listing.terms),
    )
}

pub fn of_titles(titles: &[String]) -> (Value, Numbers) {
    let Roles { has_axes, ends, weight, id } = Roles::of(titles);
    (json!({"has_axes": has_axes, "ends": ends, "weight": weight, "id": id}), Numbers::Reals(Vec::new()))
}

pub fn of(read: Result<(Problem, bool), String>, notes: &[Diagnostic]) -> (Value, Numbers) {
    let mut notes: Vec<String> = notes.iter().map(worded).collect();
    let described = read.and_then(|(problem, has_metric)| match problem {
        Problem::Route(instance) => route(*instance, has_metric, &mut notes),
        Problem::Quadratic(listing) => Ok(model(listing)),
        _ => Err("this kind of problem cannot be searched".into()),
    });
    let (mut answer, numbers) = described.unwrap_or_else(|error| (json!({"error": error}), Numbers::Reals(Vec::new())));
    answer["notes"] = notes.into();
    (answer, numbers)
}
