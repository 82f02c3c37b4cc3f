//! Keeping the cities in the order given, where a search has gained nothing on it.
//!
//! Many routes tie: points on a line can be visited on the way out or on the way back. Rounding then decides which one
//! a search prefers, and the user would get the input shuffled for nothing.

use demon_opt::tour::{City, Costs, Measure, Route, Walk};

/// A gain is none if, for each leg, it is below this share of a typical leg. Coordinates are written to a few digits,
/// which bends a straight line; costs in a table are off only by the rounding of doubles.
const NOISE_IN_COORDINATES: f64 = 1e-6;
const NOISE_IN_COSTS: f64 = 1e-13;

/// So many cities in the order given.
struct Given(City);

impl Walk for Given {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        (0..self.0).for_each(visit);
    }
}

/// Whether the order given has the ends and the fixed edges that the `route` asks for.
fn is_allowed(route: &Route<'_>, costs: &dyn Costs) -> bool {
    let last = costs.cities() as City - 1;
    let follows = |from: City, to: City| to == from + 1 || !route.open && from == last && to == 0;
    let has_direction = route.directed || !costs.symmetric();
    let has_edge = |&[from, to]: &[City; 2]| follows(from, to) || !has_direction && follows(to, from);
    let has_ends = route.start.is_none_or(|start| start == 0) && route.end.is_none_or(|end| end == last);
    (has_ends || !route.open) && route.fixed_edges.iter().all(has_edge)
}

/// The costs of the legs of a route, from the least up.
fn sorted_legs(costs: &dyn Costs, order: &[City], open: bool) -> Vec<f64> {
    let legs = order.iter().zip(order.iter().cycle().skip(1)).take(order.len() - usize::from(open));
    let cost = |(&from, &to)| costs.exact(from, to).unwrap_or_else(|| costs.cost(from, to).into());
    let mut legs: Vec<f64> = legs.map(cost).collect();
    legs.sort_unstable_by(f64::total_cmp);
    legs
}

/// The cities in the order given, if the `route` allows that and the one `found`, of this `length`, is no real gain.
pub(super) fn input_order_if_as_good(
    costs: &dyn Costs,
    route: &Route<'_>,
    found: &[City],
    length: f64,
) -> Option<Vec<City>> {
    if found.len() < 2 || route.warm_start.is_some() || !is_allowed(route, costs) {
        return None;
    }
    // On a map, the first few legs mostly show that it is far longer.
    let first_legs = (1..found.len().div_ceil(16) as City).filter_map(|city| costs.exact(city - 1, city));
    if costs.position(0).is_some() && first_legs.sum::<f64>() > 2.0 * length {
        return None;
    }
    let given_length = Measure::new(costs, &Given(found.len() as City), route.open).length();
    if !given_length.is_finite() || given_length - length > 4.0 * NOISE_IN_COORDINATES * length.abs() {
        return None;
    }
    let mut given: Vec<City> = (0..found.len() as City).collect();
    given.rotate_left(route.start.unwrap_or(0) as usize);

    // Leg by leg, so that a huge leg which both routes have does not hide a gain among the others.
    let [before, after] = [&given[..], found].map(|order| sorted_legs(costs, order, route.open));
    let gain: f64 = before.iter().zip(&after).map(|(before, after)| before - after).sum();
    let is_measured = costs.position(0).is_some() && costs.exact(0, 1).is_some();
    let noise = if is_measured { NOISE_IN_COORDINATES } else { NOISE_IN_COSTS };
    (gain <= noise * after.len() as f64 * after[(after.len() - 1) / 2].abs()).then_some(given)
}
