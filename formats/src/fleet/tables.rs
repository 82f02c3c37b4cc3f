//! Distances and times from a file of their own, such as the answer of a routing service.

use super::clock::TimeUnit;
use super::settings::Settings;
use super::stops::Stops;
use crate::diagnostic::{Diagnostic, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::route::{self, Geometry, Layout};
use crate::text::Text;

const DISTANCES: [&str; 5] = ["distances", "distanceMeters", "distance", "km", "length"];
const TIMES: [(&str, Option<TimeUnit>); 6] = [
    ("durations", None),
    ("duration", None),
    ("times", None),
    ("time", None),
    ("minutes", Some(TimeUnit::Minutes)),
    ("seconds", Some(TimeUnit::Seconds)),
];

/// The costs of this name, from stop to stop.
fn costs(stops: &Stops, text: &Text, name: Option<&str>, notes: &mut Notes) -> Result<Vec<f64>> {
    let layout = Layout { costs: name.map(Into::into), ..Layout::default() };
    let table = route::read(text.clone(), &layout, notes)?;
    let Geometry::Matrix(costs) = table.geometry else { bail!("it has points, and no costs between them") };
    let (count, size, ids) = (stops.places.cities, table.cities, &stops.places.ids);
    let index = table.ids.places(size);
    let is_named = table.ids.are_named() && ids.are_named();
    let by_id: Result<Vec<u32>> = (0..count)
        .map(|stop| index(&ids.name(stop)).ok_or_else(|| diagnostic!("it lacks the stop {}", quoted(&ids.name(stop)))))
        .collect();
    // Names that are no stop's id, such as the addresses that a service found, say nothing.
    if !is_named
        || (0..count).all(|stop| index(&ids.name(stop)).is_none())
        || by_id.is_err() && table.ids.are_numbers() && size == count
    {
        ensure!(size == count, "it has {size} places, and the stops and depots are {count}");
        return Ok(costs);
    }
    let rows = by_id?;
    Ok(rows
        .iter()
        .flat_map(|&from| rows.iter().map(move |&to| from as usize * size + to as usize))
        .map(|at| costs[at])
        .collect())
}

pub(super) fn attach(stops: &mut Stops, text: &Text, settings: &Settings, notes: &mut Notes) -> Result<()> {
    let in_table = |fault: Diagnostic| diagnostic!("in the table: {fault}");
    // A table whose costs have no name gives them under any.
    let has_names = costs(stops, text, Some("?"), &mut Vec::new()).is_err();
    let lower = text.content.to_lowercase();
    let named = |name: &str| {
        (has_names && lower.contains(&name.to_lowercase()))
            .then(|| costs(stops, text, Some(name), &mut Vec::new()).ok())
            .flatten()
    };
    let mut distances = DISTANCES.into_iter().find_map(named);
    let mut times = TIMES.into_iter().find_map(|(name, unit)| Some((named(name)?, unit)));
    if distances.is_none() && times.is_none() {
        let only = costs(stops, text, None, notes).map_err(in_table)?;
        if settings.table_unit.is_some() { times = Some((only, None)) } else { distances = Some(only) }
    }

    if let Some((times, unit)) = times.as_mut().filter(|_| stops.is_in_minutes) {
        let of_service = crate::json::start(text).map(|_| TimeUnit::Seconds);
        let Some(unit) = settings.table_unit.or(*unit).or(of_service) else {
            bail!(TableUnit => "the table's times could be seconds, minutes or hours");
        };
        times.iter_mut().for_each(|time| *time = unit.to_minutes(*time));
    }
    stops.places.summary += match (&distances, &times) {
        (Some(_), Some(_)) => ", by the table's distances and times",
        (Some(_), None) => ", by the table's distances",
        _ => ", by the table's times",
    };
    stops.times = times.map(|(times, _)| times);
    stops.distances = distances.or_else(|| stops.times.clone());
    Ok(())
}
