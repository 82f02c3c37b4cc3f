//! A route matrix as Google's Routes API sends it: one object for each leg, in any order.
//!
//! The API leaves out a number that is zero, so a missing index is 0.

use super::instance::{Geometry, Instance, blank_matrix};
use super::layout::Layout;
use crate::diagnostic::{Locate, Notes, Remedy, Result, bail, diagnostic, ensure, listed, quoted};
use crate::ids::Ids;
use crate::json::{Object, Value};
use crate::number::Decimal;

const ENDS: [&str; 2] = ["originIndex", "destinationIndex"];
/// In the order of preference.
const COSTS: [&str; 3] = ["duration", "staticDuration", "distanceMeters"];

pub(super) fn recognises(legs: &[Value<'_>]) -> bool {
    legs.iter().take(2).any(|leg| ENDS.iter().any(|end| leg.get(end).is_some()))
}

/// Refuses a cost from a place to the place of the same number, which shows that the two are not the same.
pub(super) fn check_own_leg(cost: f64) -> Result<()> {
    ensure!(
        cost == 0.0 || cost.is_infinite(),
        "a place is {cost} away from itself, so the origins and the destinations differ: ask for a table from every place to every other"
    );
    Ok(())
}

fn cost_key(legs: &[Value<'_>], layout: &Layout, notes: &mut Notes) -> Result<&'static str> {
    let given: Vec<&str> =
        COSTS.into_iter().filter(|key| legs.iter().any(|leg| leg.raw.contains(&format!("\"{key}\"")))).collect();
    let wanted = layout.costs.as_deref();
    let Some(&key) = given.iter().find(|&&key| wanted.is_none_or(|wanted| key.starts_with(wanted))) else {
        bail!("no leg has the cost {}", quoted(wanted.unwrap_or(COSTS[0])));
    };
    if wanted.is_none() && given.len() > 1 {
        notes.push(diagnostic!("took {} of the costs {}", quoted(key), listed(&given)).with(Remedy::Costs));
    }
    Ok(key)
}

fn cost(leg: &Object<'_>, key: &str) -> Result<f64> {
    if let Some(status) = leg.get("status").filter(|status| status.get("code").is_some_and(|code| code.raw != "0")) {
        bail!("the service failed on this leg: {}", quoted(status.get("message").unwrap_or(*status).raw));
    }
    if leg.get("condition").is_some_and(|condition| condition.raw.contains("NOT_FOUND")) {
        return Ok(f64::INFINITY);
    }
    match leg.get(key) {
        Some(cost) => Decimal::Point.number(cost.raw.trim_matches('"').trim_end_matches('s')),
        // Without a condition, no cost at all means that there is no route.
        None if leg.contains_key("condition") || COSTS.iter().any(|key| leg.contains_key(*key)) => Ok(0.0),
        None => Ok(f64::INFINITY),
    }
}

pub(super) fn read(legs: &[Value<'_>], layout: &Layout, notes: &mut Notes) -> Result<Instance> {
    ensure!(!layout.names_points(), "this is a table of costs, which has no columns to choose");
    let cities = legs.len().isqrt();
    ensure!(cities * cities == legs.len(), "{} legs do not lead from every place to every other", legs.len());
    let key = cost_key(legs, layout, notes)?;

    let mut costs = blank_matrix(cities)?;
    costs.fill(f64::NAN);
    for &leg in legs {
        let members = leg.object().unwrap_or_default();
        let index = |end| {
            members.get(end).map_or(Ok(0), |index| Decimal::Point.integer(index.raw.trim_matches('"'), end, cities - 1))
        };
        let [from, to] = ENDS.map(|end| index(end).at(|| leg.place()));
        let (from, to) = (from?, to?);
        let cost = cost(&members, key).at(|| leg.place())?;
        ensure!(costs[from * cities + to].is_nan(), at leg.place(), "the leg from {from} to {to} comes twice");
        if from == to {
            check_own_leg(cost).at(|| leg.place())?;
        }
        costs[from * cities + to] = if from == to { 0.0 } else { cost };
    }
    let summary = format!("costs between {cities} cities in a route matrix, under {}", quoted(key));
    Ok(Instance { is_declared: true, ..Instance::new(cities, Ids::default(), Geometry::Matrix(costs), summary) })
}
