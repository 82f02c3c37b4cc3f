//! Numbering the cities of a large map so that near ones have near numbers.
//!
//! A kick then reads a few lines of each of the search's arrays, and not a line for every city.

use super::local::LocalCosts;
use super::order::{energy, orient};
use crate::Error;
use crate::memory::{take, words};
use demon_opt::tour::{City, Costs, Route};

/// The bits of each coordinate that count in the order.
const BITS: u32 = 16;

/// A map and a route on it, in new numbers.
pub(super) struct Numbering<'a> {
    pub costs: LocalCosts<'a>,
    pub route: Route<'a>,
}

impl<'a> Numbering<'a> {
    /// The workspace that it keeps. It also borrows a word for each city from what follows.
    pub fn words(cities: usize, route: &Route<'_>) -> usize {
        let warm_start = route.warm_start.map_or(0, <[City]>::len);
        words::<City>(cities) + words::<City>(warm_start) + words::<[City; 2]>(route.fixed_edges.len())
    }

    /// Numbers the cities along a Z-order curve, unless their own order is the shorter tour of the two.
    pub fn new(
        map: &'a (dyn Costs + Sync),
        route: &Route<'_>,
        workspace: &mut &'a mut [u64],
    ) -> Result<Option<Self>, Error> {
        let cities: &mut [City] = take(workspace, map.cities())?;
        let warm_start: &mut [City] = take(workspace, route.warm_start.map_or(0, <[City]>::len))?;
        let fixed_edges: &mut [[City; 2]] = take(workspace, route.fixed_edges.len())?;
        let scratch = take(&mut &mut **workspace, map.cities())?;

        cities.iter_mut().zip(0..).for_each(|(place, city)| *place = city);
        let as_given = energy(map, cities);
        sort_along_curve(cities, map, scratch);
        if as_given <= energy(map, cities) {
            return Ok(None);
        }

        cities.iter().zip(0..).for_each(|(&city, number)| scratch[city as usize] = number);
        // A city that does not exist keeps its number, for the search to refuse.
        let number = |city: City| scratch.get(city as usize).map_or(city, |&number| number as City);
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
        Ok(Some(Self { costs: LocalCosts { map, cities, rest: 0 }, route: local }))
    }

    /// Gives the cities of `order` their own numbers back.
    pub fn restore(&self, order: &mut [City]) {
        order.iter_mut().for_each(|place| *place = self.costs.city(*place));
        if !self.route.open {
            orient(order, [order[0]; 2], false);
        }
    }
}

/// Sorts `cities` by the interleaved bits of their first two coordinates. `keys` is scratch.
fn sort_along_curve(cities: &mut [City], map: &dyn Costs, keys: &mut [u64]) {
    let places = || cities.iter().map(|&city| map.position(city).unwrap_or_default());
    let (least, most) = places().fold(([i32::MAX; 2], [i32::MIN; 2]), |(least, most), [x, y, _]| {
        ([least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)])
    });
    let width = most[0].abs_diff(least[0]).max(most[1].abs_diff(least[1]));
    let shift = (u32::BITS - width.leading_zeros()).saturating_sub(BITS);

    // A key holds its city, so no two tie, and every sorting algorithm gives the same order.
    for ((key, place), &city) in keys.iter_mut().zip(places()).zip(&*cities) {
        let [x, y] = [0, 1].map(|axis| spread(place[axis].abs_diff(least[axis]) >> shift));
        *key = u64::from(x | y << 1) << City::BITS | u64::from(city);
    }
    keys.sort_unstable();
    cities.iter_mut().zip(keys).for_each(|(city, key)| *city = *key as City);
}

/// Moves the low 16 bits to the even places.
fn spread(bits: u32) -> u32 {
    let steps = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
    steps.into_iter().fold(bits, |bits, (by, mask)| (bits | bits << by) & mask)
}
