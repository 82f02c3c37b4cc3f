//! Reading a route city by city, which needs no room for a copy of it.

use super::City;

/// A route whose cities can be visited in order: a slice, or the best route of a search.
pub trait Walk {
    /// Calls `visit` with each city in turn.
    fn walk(&self, visit: &mut dyn FnMut(City));
}

impl Walk for &[City] {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        self.iter().for_each(|&city| visit(city));
    }
}

/// Calls `visit` with the ends of each leg, the trip home included unless the route is `open`.
#[inline(never)]
pub(super) fn legs(route: &dyn Walk, open: bool, visit: &mut dyn FnMut(City, City)) {
    let mut ends = None;
    route.walk(&mut |city| {
        if let Some((_, previous)) = ends {
            visit(previous, city);
        }
        ends = Some((ends.map_or(city, |(first, _)| first), city));
    });
    if let Some((first, last)) = ends.filter(|(first, last)| !open && first != last) {
        visit(last, first);
    }
}

/// Writes `route`, which has one city for each place, to `tour`.
pub(super) fn write(route: &dyn Walk, tour: &mut [City]) {
    let mut places = tour.iter_mut();
    route.walk(&mut |city| places.next().into_iter().for_each(|place| *place = city));
}
