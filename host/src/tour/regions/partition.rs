//! Cutting a map into compact regions of equal size, along other lines each time.

use super::region::Region;
use crate::Error;
use crate::memory::{take, words};
use demon_opt::random::{DefaultRng, below};
use demon_opt::tour::{City, Costs};

/// A cut goes across the longest of this many random chords. More make rounder regions, and repeat the same cuts.
const CHORDS: usize = 6;
/// The precision of its direction.
const DIRECTION_BITS: u32 = 15;

pub struct Partition<'a> {
    /// The cities, region by region, and the place of each among them.
    cities: &'a mut [City],
    places: &'a mut [City],
    regions: usize,
}

impl<'a> Partition<'a> {
    pub fn words(cities: usize) -> usize {
        2 * words::<City>(cities)
    }

    pub fn new(count: usize, regions: usize, workspace: &mut &'a mut [u64]) -> Result<Self, Error> {
        let cities = take(workspace, count)?;
        cities.iter_mut().zip(0..).for_each(|(place, city)| *place = city);
        Ok(Self { cities, places: take(workspace, count)?, regions })
    }

    /// Regions whose numbers are near lie near.
    pub fn region(&self, number: usize) -> Region<'_> {
        Region::new(self.cities, self.places, self.start(number)..self.start(number + 1))
    }

    fn start(&self, region: usize) -> usize {
        (self.cities.len() as u64 * region as u64 / self.regions as u64) as usize
    }

    /// Cuts the map afresh. `keys` is scratch, with a word for each city.
    pub fn cut(&mut self, costs: &dyn Costs, keys: &mut [u64], rng: &mut DefaultRng) {
        self.bisect([0, self.regions], costs, keys, rng);
        self.cities.iter().zip(0..).for_each(|(&city, place)| self.places[city as usize] = place);
    }

    /// Shares out the cities of the regions from `first` to before `end` among them.
    fn bisect(&mut self, [first, end]: [usize; 2], costs: &dyn Costs, keys: &mut [u64], rng: &mut DefaultRng) {
        if end - first > 1 {
            let places = self.start(first)..self.start(end);
            sort_lengthwise(&mut self.cities[places.clone()], costs, &mut keys[places], rng);
            let middle = first.midpoint(end);
            self.bisect([first, middle], costs, keys, rng);
            self.bisect([middle, end], costs, keys, rng);
        }
    }
}

/// Sorts `cities` along a random direction in which they are spread widely.
fn sort_lengthwise(cities: &mut [City], costs: &dyn Costs, keys: &mut [u64], rng: &mut DefaultRng) {
    let offset = |from: [i32; 3], city: City| {
        let to = costs.position(city).unwrap_or_default();
        [0, 1, 2].map(|axis| i64::from(to[axis].wrapping_sub(from[axis])))
    };
    let dot = |a: [i64; 3], b: [i64; 3]| (0..3).fold(0i64, |sum, axis| sum.saturating_add(a[axis] * b[axis]));
    let mut any = || cities[below(rng, cities.len() as u32) as usize];

    let chords = [(); CHORDS].map(|()| {
        let origin = costs.position(any()).unwrap_or_default();
        (origin, offset(origin, any()))
    });
    let (origin, chord) = chords.into_iter().max_by_key(|&(_, chord)| dot(chord, chord)).unwrap_or_default();
    let length = dot(chord, chord).isqrt().max(1);
    let direction = chord.map(|side| (side << DIRECTION_BITS) / length);

    // A key holds its city, so no two tie, and every sorting algorithm gives the same order.
    let keys: &mut [i64] = bytemuck::cast_slice_mut(keys);
    for (key, &city) in keys.iter_mut().zip(&*cities) {
        *key = dot(offset(origin, city), direction) >> DIRECTION_BITS << City::BITS | i64::from(city);
    }
    keys.sort_unstable();
    cities.iter_mut().zip(keys).for_each(|(city, key)| *city = *key as City);
}
