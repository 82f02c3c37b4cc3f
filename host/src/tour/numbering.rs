//! Numbering the cities of a large map along a [`sketch`] of a tour.
//!
//! The search then starts from that tour. And a kick reads a few lines of each of the search's arrays, and not a line for every city.

use super::local::LocalCosts;
use super::order::{edges, orient};
use super::sketch;
use crate::Error;
use crate::memory::{take, words};
use demon_opt::tour::{City, Costs, Route};

/// The length of a closed tour between the cities' positions, which is quicker to measure than their costs may be.
fn straight_length(map: &dyn Costs, order: &[City]) -> f64 {
    let place = |city: City| map.position(city).unwrap_or_default();
    edges(order).map(|[from, to]| f64::from(sketch::square(place(from), place(to)).sqrt())).sum()
}

/// A map and a route on it, in new numbers.
pub(super) struct Numbering<'a> {
    pub costs: LocalCosts<'a>,
    pub route: Route<'a>,
}

impl<'a> Numbering<'a> {
    /// The workspace that it keeps. It also borrows the scratch of a sketch from what follows.
    pub fn words(cities: usize, route: &Route<'_>) -> usize {
        let warm_start = route.warm_start.map_or(0, <[City]>::len);
        words::<City>(cities)
            + words::<[i32; 3]>(cities)
            + words::<City>(warm_start)
            + words::<[City; 2]>(route.fixed_edges.len())
    }

    /// There is none if the order given is the shorter tour of the two.
    pub fn new(
        map: &'a (dyn Costs + Sync),
        route: &Route<'_>,
        workspace: &mut &'a mut [u64],
        half_will_do: impl Fn() -> bool,
    ) -> Result<Option<Self>, Error> {
        let cities: &mut [City] = take(workspace, map.cities())?;
        let places = take(workspace, map.cities())?;
        let warm_start: &mut [City] = take(workspace, route.warm_start.map_or(0, <[City]>::len))?;
        let fixed_edges: &mut [[City; 2]] = take(workspace, route.fixed_edges.len())?;

        cities.iter_mut().zip(0..).for_each(|(place, city)| *place = city);
        let as_given = straight_length(map, cities);
        sketch::of_map(map, cities, workspace, half_will_do)?;
        if as_given <= straight_length(map, cities) {
            return Ok(None);
        }

        let numbers: &mut [City] = take(&mut &mut **workspace, map.cities())?;
        cities.iter().zip(0..).for_each(|(&city, number)| numbers[city as usize] = number);
        // A city that does not exist keeps its number, for the search to refuse.
        let number = |city: City| numbers.get(city as usize).copied().unwrap_or(city);
        let translate = |to: &mut [City], from: &[City]| {
            to.iter_mut().zip(from).for_each(|(place, &city)| *place = number(city));
        };
        translate(warm_start, route.warm_start.unwrap_or_default());
        translate(fixed_edges.as_flattened_mut(), route.fixed_edges.as_flattened());

        let mut local = Route::default();
        local.open = route.open;
        local.start = route.start.or((!route.open).then_some(0)).map(number);
        local.end = route.end.map(number);
        local.fixed_edges = fixed_edges;
        local.warm_start = route.warm_start.and(Some(warm_start));
        Ok(Some(Self { costs: LocalCosts::new(map, cities, places), route: local }))
    }

    /// Gives the cities of `order` their own numbers back.
    pub fn restore(&self, order: &mut [City]) {
        order.iter_mut().for_each(|place| *place = self.costs.city(*place));
        if !self.route.open {
            orient(order, [order[0]; 2], false);
        }
    }
}
