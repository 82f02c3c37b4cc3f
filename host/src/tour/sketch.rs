//! A first tour, in about the time that it takes to read the cities.
//!
//! On a map, the cities are lined up so that near ones are near in the line. Then they are inserted from coarse to
//! fine, each beside one of its neighbours in the line. That comes within about a fifth of the shortest tour.

use crate::Error;
use crate::memory::{self, take};
use bytemuck::{Pod, Zeroable};
use demon_opt::tour::{City, Costs, Route};

/// A city tries the edges at the cities within this many strides of it in the line. Twice as many gain a per cent or two,
/// and take twice as long.
const STRIDES: usize = 8;
/// The order within a box of so few cities does not matter.
const FEW: usize = 2;
/// Once the time is up, a route through a table goes to the nearest of so many cities. More would be better, and later.
const HURRIED_CHOICES: usize = 128;

type Point = [i32; 3];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Place {
    point: Point,
    city: City,
}

/// A place in the tour so far: the indices of those before and after it, and the distance to the latter.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Link {
    previous: u32,
    next: u32,
    length: f32,
}

/// That of the distance.
#[inline(always)]
pub(super) fn square(from: Point, to: Point) -> f32 {
    let [x, y, z] = [0, 1, 2].map(|axis| to[axis].wrapping_sub(from[axis]) as f32);
    x * x + y * y + z * z
}

#[inline(always)]
fn distance(from: Point, to: Point) -> f32 {
    square(from, to).sqrt()
}

/// Halves the box around `places` again and again, in the order that suits a path `from` one point `to` another. Returns
/// where it ends.
fn line_up(places: &mut [Place], from: Point, to: Point) -> Point {
    let Some(last) = places.last().map(|place| place.point) else { return from };
    let (mut low, mut high) = (last, last);
    for Place { point, .. } in &*places {
        for axis in 0..3 {
            low[axis] = low[axis].min(point[axis]);
            high[axis] = high[axis].max(point[axis]);
        }
    }
    if places.len() <= FEW || low == high {
        return last;
    }

    let axis = (0..3).max_by_key(|&axis| high[axis].abs_diff(low[axis])).unwrap_or(0);
    let centre = [0, 1, 2].map(|axis| (i64::from(low[axis]).midpoint(high[axis].into())) as i32);
    let middle = centre[axis].min(high[axis] - 1);
    let [below, above] = [low, high].map(|corner| {
        let mut own = centre;
        own[axis] = middle.midpoint(corner[axis]);
        own
    });
    let starts_below = distance(from, below) + distance(above, to) <= distance(from, above) + distance(below, to);

    // Every place is moved, since a branch would be mispredicted half of the time.
    let mut count = 0;
    for at in 0..places.len() {
        let is_first = (places[at].point[axis] <= middle) == starts_below;
        places.swap(at, count);
        count += usize::from(is_first);
    }
    let (first, second) = places.split_at_mut(count);
    let between = line_up(first, from, if starts_below { above } else { below });
    line_up(second, between, to)
}

/// Inserts the place `at`, when the tour has the multiples of the `stride` before it, and every second one after it.
#[inline(always)]
fn insert(places: &[Place], links: &mut [Link], at: usize, stride: usize) {
    let reach = |other: u32| distance(places[at].point, places[other as usize].point);
    let mut cheapest = (f32::INFINITY, 0);
    let earlier = (1..=STRIDES).map(|strides| at.wrapping_sub(strides * stride));
    let later = (0..STRIDES / 2).map(|pairs| at + (2 * pairs + 1) * stride);
    for near in earlier.chain(later).filter(|&near| near < places.len()) {
        let Link { previous, next, length } = links[near];
        let own = reach(near as u32);
        let after = (own + reach(next) - length, near as u32);
        let before = (own + reach(previous) - links[previous as usize].length, previous);
        for gap in [after, before] {
            cheapest = std::hint::select_unpredictable(gap.0 < cheapest.0, gap, cheapest);
        }
    }
    let previous = cheapest.1;
    let next = std::mem::replace(&mut links[previous as usize].next, at as u32);
    links[previous as usize].length = reach(previous);
    links[next as usize].previous = at as u32;
    links[at] = Link { previous, next, length: reach(next) };
}

/// The scratch of [`of_map`].
pub(crate) fn words(cities: usize) -> usize {
    memory::words::<Place>(cities) + memory::words::<Link>(cities)
}

/// Writes a closed tour of a `map` to `order`. Once the cities are lined up, it asks whether that `half_will_do`.
pub(crate) fn of_map(
    map: &dyn Costs,
    order: &mut [City],
    mut scratch: &mut [u64],
    half_will_do: impl Fn() -> bool,
) -> Result<(), Error> {
    let places: &mut [Place] = take(&mut scratch, order.len())?;
    for (place, city) in places.iter_mut().zip(0..) {
        *place = Place { point: map.position(city).unwrap_or_default(), city };
    }
    let Some(&Place { point: start, .. }) = places.first() else { return Ok(()) };
    line_up(places, start, start);
    if half_will_do() {
        order.iter_mut().zip(places).for_each(|(city, place)| *city = place.city);
        return Ok(());
    }

    let links: &mut [Link] = take(&mut scratch, order.len())?;
    links[0] = Link::zeroed();
    for stride in (0..places.len().next_power_of_two().ilog2()).rev().map(|level| 1 << level) {
        (stride..places.len()).step_by(2 * stride).for_each(|at| insert(places, links, at, stride));
    }
    let mut at = 0;
    for city in order {
        *city = places[at].city;
        at = links[at].next as usize;
    }
    Ok(())
}

/// A route that goes to the nearest city each time, or if it `is_late` to the nearest of a few. There is none if edges are fixed.
pub(crate) fn of_table(costs: &dyn Costs, route: &Route<'_>, is_late: impl Fn() -> bool) -> Option<Vec<City>> {
    let cities = costs.cities() as City;
    let start = route.start.unwrap_or(City::from(route.end == Some(0)));
    if !route.fixed_edges.is_empty() || start >= cities || route.end.is_some_and(|end| end >= cities || end == start) {
        return None;
    }
    let mut left: Vec<City> = (0..cities).filter(|&city| city != start && Some(city) != route.end).collect();
    let mut order = vec![start];
    while let Some(&last) = order.last().filter(|_| !left.is_empty()) {
        let first = if is_late() { left.len().saturating_sub(HURRIED_CHOICES) } else { 0 };
        let nearest = (first..left.len()).min_by_key(|&at| costs.wide_cost(last, left[at]))?;
        order.push(left.remove(nearest));
    }
    order.extend(route.end);
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::*;
    use demon_opt::random::{below, seeded};
    use demon_opt::tour::{CostFn, GreatCircle, Matrix, Metric, RealPoints};

    #[test]
    fn a_sketch_is_within_a_quarter_of_the_best_tour_of_a_square_of_clusters_or_of_the_globe() {
        const CITIES: usize = 10_001;
        let rng = &mut seeded(0);
        let square: Vec<_> =
            (0..CITIES).map(|_| [0; 2].map(|_| f64::from(below(rng, 1 << 30)) / 2f64.powi(30))).collect();
        let clusters: Vec<_> =
            square.iter().zip(0..).map(|([x, y], at)| [x / 1e4 + f64::from(at % 4), y / 1e4]).collect();
        let globe: Vec<_> =
            square.iter().map(|[x, y]| [(2.0 * x - 1.0).asin().to_degrees(), 360.0 * y - 180.0]).collect();
        let [square, clusters] = [&square, &clusters].map(|points| RealPoints::new(points, Metric::Euclidean).unwrap());
        let storage = &mut vec![0; GreatCircle::words(CITIES)];
        let globe = GreatCircle::new(&globe, storage).unwrap();

        for (map, area, between) in [(&square as &dyn Costs, 1.0, 0.0), (&clusters, 4e-8, 6.0), (&globe, 5.1e8, 0.0)] {
            let mut order = vec![0; CITIES];
            of_map(map, &mut order, &mut vec![0; words(CITIES)], || false).unwrap();
            // The best tour of scattered points is about 0.7124 times the root of their number times the area.
            let ratio = (Costs::length(&map, &order, false) - between) / (0.7124 * f64::sqrt(CITIES as f64 * area));
            order.sort_unstable();
            assert!(order.into_iter().eq(0..CITIES as City) && ratio < 1.25, "{ratio} for an area of {area}");
        }
    }

    #[test]
    fn a_table_is_walked_by_its_nearest_cities_between_the_ends() {
        let places = [0, 50, 10, 40, 20, 30];
        let costs = CostFn::new(6, |from: City, to: City| i32::abs(places[from as usize] - places[to as usize]));
        assert_eq!(of_table(&costs, &Route::default(), || false), Some(vec![0, 2, 4, 5, 3, 1]));
        assert_eq!(of_table(&costs, &Route::open(None, Some(0)), || false), Some(vec![1, 3, 5, 4, 2, 0]));
    }

    #[test]
    fn a_late_walk_through_a_table_still_takes_near_cities() {
        let rng = &mut seeded(0);
        let table: Vec<i32> = (0..1000 * 1000).map(|_| below(rng, 1000) as i32).collect();
        let costs = Matrix::new(&table, 1000).unwrap();
        let mut order = of_table(&costs, &Route::default(), || true).unwrap();
        // The order given has legs of 500, and the least of 128 is about 8.
        assert!(costs.length(&order, false) < 15.0 * 1000.0);
        order.sort_unstable();
        assert!(order.into_iter().eq(0..1000));
    }
}
