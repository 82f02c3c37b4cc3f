//! Taking a region's part out of a closed tour, and putting a better one back.
//!
//! The part is itself a closed tour, in which a fixed edge, a *shortcut*, stands for each stretch outside the region.
//!
//! ```text
//! tour       a b x y c d z        x, y and z are outside
//! excerpt    a b  =  c d =        with the shortcuts b c and d a
//! ```

use super::region::Region;
use crate::Error;
use crate::memory::{take, words};
use crate::tour::order::edges;
use demon_opt::tour::{City, Route};

const NONE: City = City::MAX;

/// All cities in it have the region's numbers.
pub struct Excerpt<'a> {
    cities: usize,
    order: &'a mut [City],
    /// The shortcuts, and then the other fixed edges.
    fixed: &'a mut [[City; 2]],
    shortcuts: usize,
    fixed_count: usize,
    /// Each city's neighbours within the region.
    links: &'a mut [[City; 2]],
    /// Each city's slot in the whole tour.
    slots: &'a mut [City],
}

impl<'a> Excerpt<'a> {
    /// The workspace for regions of up to this many cities.
    pub fn words(cities: usize) -> usize {
        2 * words::<City>(cities) + 2 * words::<[City; 2]>(cities)
    }

    pub fn new(cities: usize, workspace: &mut &'a mut [u64]) -> Result<Self, Error> {
        let (order, slots) = (take(workspace, cities)?, take(workspace, cities)?);
        let (fixed, links) = (take(workspace, cities)?, take(workspace, cities)?);
        Ok(Self { cities: 0, order, fixed, shortcuts: 0, fixed_count: 0, links, slots })
    }

    /// Takes the part of `tour` in a `region` of three cities or more. The tour has all the `fixed_edges`.
    pub fn take(&mut self, region: Region<'_>, tour: &[City], fixed_edges: impl Iterator<Item = [City; 2]>) {
        self.cities = region.cities.len();
        self.locate(region, tour);
        let order = &mut self.order[..self.cities];
        order.iter_mut().zip(0..).for_each(|(place, city)| *place = city);
        order.sort_unstable_by_key(|&city| self.slots[city as usize]);

        let follows = |a: City, b: City| self.slots[b as usize] == (self.slots[a as usize] + 1) % tour.len() as City;
        let mut count = 0;
        for [a, b] in edges(order).filter(|&[a, b]| !follows(a, b)) {
            self.fixed[count] = [a, b];
            count += 1;
        }
        self.shortcuts = count;

        // An edge may be listed twice, so each is first noted at the city that it leaves.
        self.links.fill([NONE; 2]);
        for (a, b) in fixed_edges.filter_map(|[a, b]| region.number(a).zip(region.number(b))) {
            let edge = if follows(a, b) { [a, b] } else { [b, a] };
            self.links[edge[0] as usize] = edge;
        }
        for &edge in self.links.iter().filter(|edge| edge[0] != NONE) {
            self.fixed[count] = edge;
            count += 1;
        }
        self.fixed_count = count;
    }

    fn locate(&mut self, region: Region<'_>, tour: &[City]) {
        for (&city, slot) in tour.iter().zip(0..) {
            if let Some(number) = region.number(city) {
                self.slots[number as usize] = slot;
            }
        }
    }

    /// The problem of the region, with the part as it stands for a warm start.
    pub fn route(&self) -> Route<'_> {
        let mut route = Route::default();
        route.fixed_edges = &self.fixed[..self.fixed_count];
        route.warm_start = Some(self.order());
        route
    }

    pub fn order(&self) -> &[City] {
        &self.order[..self.cities]
    }

    /// For writing another answer to that problem.
    pub fn order_mut(&mut self) -> &mut [City] {
        &mut self.order[..self.cities]
    }

    /// Writes to `child` the `tour` with this part in it, and says whether that is one tour. It always is for the
    /// tour that the part was taken from, but changes in other regions can have paired the shortcuts otherwise.
    pub fn splice(&mut self, region: Region<'_>, tour: &[City], child: &mut [City]) -> bool {
        self.locate(region, tour);
        self.link();

        let beside = |slot: usize, is_forward: bool| match (slot, is_forward) {
            (0, false) => tour.len() - 1,
            (_, false) => slot - 1,
            (_, true) if slot + 1 == tour.len() => 0,
            (_, true) => slot + 1,
        };
        // `previous` is the city before, if both it and the present one are inside.
        let (mut slot, mut previous, mut is_forward) = (0, NONE, true);
        for (filled, place) in child.iter_mut().enumerate() {
            if slot == 0 && filled > 0 {
                return false;
            }
            *place = tour[slot];
            let onward = |city: City| self.links[city as usize].into_iter().find(|&to| to != NONE && to != previous);
            if let Some((city, next)) = region.number(*place).and_then(|city| Some((city, onward(city)?))) {
                (slot, previous) = (self.slots[next as usize] as usize, city);
                continue;
            }
            if previous != NONE {
                is_forward = region.number(tour[beside(slot, true)]).is_none();
            }
            (slot, previous) = (beside(slot, is_forward), NONE);
        }
        true
    }

    fn link(&mut self) {
        for [a, b] in edges(&self.order[..self.cities]) {
            self.links[a as usize][1] = b;
            self.links[b as usize][0] = a;
        }
        for &[a, b] in &self.fixed[..self.shortcuts] {
            for (city, other) in [(a, b), (b, a)] {
                let links = &mut self.links[city as usize];
                *links = links.map(|link| if link == other { NONE } else { link });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The even cities of twelve, as a list of cities and the place of each in it.
    const LIST: [City; 12] = [0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9, 11];
    const PLACES: [City; 12] = [0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11];

    #[test]
    fn a_part_fits_its_own_tour_and_not_one_that_pairs_its_shortcuts_otherwise() {
        let region = Region::new(&LIST, &PLACES, 0..6);
        let tour = [0, 2, 1, 3, 4, 6, 8, 10, 5, 7, 9, 11];
        let mut workspace = vec![0; Excerpt::words(6)];
        let mut excerpt = Excerpt::new(6, &mut &mut workspace[..]).unwrap();
        excerpt.take(region, &tour, [[8, 6], [6, 8], [1, 3]].into_iter());
        assert_eq!(excerpt.route().fixed_edges, [[1, 2], [5, 0], [3, 4]]);

        // This joins 0 to 4 and 2 to 6, and so runs through the stretch 1 3 backwards.
        excerpt.order_mut().copy_from_slice(&[0, 2, 1, 3, 4, 5]);
        let mut child = [0; 12];
        assert!(excerpt.splice(region, &tour, &mut child));
        assert_eq!(child, [0, 4, 3, 1, 2, 6, 8, 10, 5, 7, 9, 11]);

        // Here a stretch leads from 4 to 0, which with the new edge between them is a cycle.
        assert!(!excerpt.splice(region, &[0, 2, 1, 5, 10, 8, 6, 4, 3, 7, 9, 11], &mut child));
    }
}
