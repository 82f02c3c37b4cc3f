//! A quick first order for a large job. The endpoints of each group are lined up along Hilbert's curve, and the tool goes
//! from where it stands to the nearer of the two free ones beside that in the line.

use super::endpoints::Endpoints;
use super::model::Visit;
use crate::solvers::tour::{City, Costs, wide};
use crate::workspace::Cells;

/// The curve passes through a square of two to this power cells a side.
const SIDE_BITS: u32 = 16;

/// How far along the curve a cell lies.
fn distance([mut x, mut y]: [u32; 2]) -> u32 {
    let mut distance = 0;
    for bit in (0..SIDE_BITS).rev() {
        let (right, up) = (x >> bit & 1, y >> bit & 1);
        distance = distance << 2 | ((3 * right) ^ up);
        // The lower quadrants hold the curve mirrored in a diagonal.
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
    }
    distance
}

/// A place in the line holds a key or a link, an endpoint, and another link.
type Place = [i32; 3];
const ENDPOINT: usize = 1;
/// The links lead to the free place that is nearest on either side, in one hop or several. A free place links to itself.
const SIDES: [usize; 2] = [0, 2];

/// The free place that is nearest to `at` on this `side`, if there is any. It shortens the way for the next time.
fn nearest_free(line: &mut [Place], mut at: usize, side: usize) -> Option<usize> {
    loop {
        let next = line.get(at)?[side] as usize;
        if next == at {
            return Some(at);
        }
        line[at][side] = line.get(next).map_or(next as i32, |place| place[side]);
        at = next;
    }
}

fn occupy(line: &mut [Place], at: usize) {
    line.update(at, |[_, endpoint, _]| [at as i32 - 1, endpoint, at as i32 + 1]);
}

impl<C: Costs> Endpoints<'_, C> {
    /// Writes that order to `visits`. The others are scratch, with a place for each endpoint.
    pub fn follow_curve(&self, visits: &mut [Visit], line: &mut [Place], places: &mut [City]) {
        let shift = (u32::BITS - self.horizon().leading_zeros()).saturating_sub(SIDE_BITS);
        for items in (1..=self.groups).map(|group| self.places(group)) {
            let endpoints = self.of(items.start as u32).start..self.of(items.end as u32 - 1).end;
            let line = line.part_mut(0, endpoints.len());
            for (place, endpoint) in line.iter_mut().zip(endpoints) {
                let [x, y, _] = self.position(endpoint).unwrap_or_default();
                *place = [distance([x, y].map(|at| at as u32 >> shift)) as i32, endpoint as i32, 0];
            }
            line.sort_unstable_by_key(|&[key, endpoint, _]| u64::from(key as u32) << 32 | endpoint as u64);
            for at in 0..line.len() {
                let endpoint = line.at(at)[ENDPOINT];
                places.put(endpoint as usize, at as City);
                line.put(at, [at as i32, endpoint, at as i32]);
                if !self.is_entrance(endpoint as City) {
                    occupy(line, at);
                }
            }
            self.walk_line(line, places, visits.part_mut(items.start, items.end));
        }
    }

    fn is_entrance(&self, endpoint: City) -> bool {
        let item = wide(self.all.at(endpoint).item);
        self.of(item).start == endpoint || self.job.items.at(item).is_reversible()
    }

    fn walk_line(&self, line: &mut [Place], places: &[City], visits: &mut [Visit]) {
        let mut at = 0;
        for visit in visits {
            let [here, before, after] = [Some(at), nearest_free(line, at, SIDES[0]), nearest_free(line, at, SIDES[1])]
                .map(|place| place.map(|place| line.at(place)[ENDPOINT] as City));
            let gap = |&to: &City| here.map(|from| self.leg(self.point(from), self.point(to)));
            let Some(entrance) = [before, after].into_iter().flatten().min_by_key(gap) else { return };

            let item = wide(self.all.at(entrance).item);
            let own = self.of(item);
            *visit = Visit { item, entry: self.job.items.at(item).entry(u32::from(entrance != own.start)) };
            at = places.at(own.start + own.end - 1 - entrance) as usize;
            own.for_each(|endpoint| occupy(line, places.at(endpoint) as usize));
        }
    }
}
