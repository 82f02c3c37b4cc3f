//! A problem of vehicle routing as the caller gives it, and the form of its solution.

use crate::Error;
use crate::bookmark::Bookmark;
use crate::solvers::tour::{City, Costs, MAX_CITIES};
use crate::workspace::Cells;

/// The most measures of a load, such as weight and volume.
pub const MAX_MEASURES: usize = 4;
/// The most stops and depots in one problem.
pub const MAX_PLACES: usize = if MAX_CITIES < 1_000_000 { MAX_CITIES } else { 1_000_000 };
/// The most vehicles, where no type counts for more than there are places.
pub const MAX_VEHICLES: usize = 4 * MAX_PLACES;
/// Every load, time and cost is below this, but for a limit, which from here up is no limit.
pub(super) const LARGEST: f64 = (1u64 << 48) as f64;

/// A type of vehicle. The default leaves place 0 and returns there, has no limits, and comes in any number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// How many there are; `None` for as many as are needed.
    pub count: Option<u32>,
    /// The place that it leaves; `None` if it starts at its first stop.
    pub start: Option<u32>,
    /// The place that it must reach; `None` if it ends at its last stop.
    pub end: Option<u32>,
    /// The most that it carries, in each measure.
    pub capacity: [f64; MAX_MEASURES],
    /// It starts no earlier than the first time, and ends no later than the second.
    pub shift: [f64; 2],
    /// The longest time from its start to its end, waiting included. It starts as late as helps.
    pub max_duration: f64,
    /// What it costs to use it at all.
    pub fixed_cost: f64,
    /// What a unit of distance costs.
    pub distance_cost: f64,
}

impl Vehicle {
    /// The default, for a constant.
    pub const ANY: Self = Self {
        count: None,
        start: Some(0),
        end: Some(0),
        capacity: [f64::INFINITY; MAX_MEASURES],
        shift: [0.0, f64::INFINITY],
        max_duration: f64::INFINITY,
        fixed_cost: 0.0,
        distance_cost: 1.0,
    };

    /// How many routes it can drive among this many places.
    pub(super) fn routes(&self, places: usize) -> usize {
        self.count.map_or(places, |count| places.min(count as usize))
    }
}

impl Default for Vehicle {
    fn default() -> Self {
        Self::ANY
    }
}

/// Places, and the vehicles that serve them. A place at which a vehicle starts or ends is a *depot*, and every other is a
/// *stop*. Each list of numbers has a row for each place, or is empty.
///
/// The best plan serves as many of the required stops as can be served. Among such plans it has the least cost: that of
/// the vehicles, plus the prizes of the optional stops that it leaves out.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Fleet<'a> {
    /// From place to place. Infinity forbids a leg.
    pub distances: &'a (dyn Costs + Sync),
    /// The time that a leg takes, if that is not its distance over the `speed`.
    pub times: Option<&'a (dyn Costs + Sync)>,
    /// The default is 1.
    pub speed: f64,
    /// The types of vehicle.
    pub vehicles: &'a [Vehicle],
    /// How many numbers a row of `deliveries` or `pickups` has.
    pub measures: usize,
    /// What is brought to each stop from the vehicle's start.
    pub deliveries: &'a [f64],
    /// What is collected at each stop, and carried to the vehicle's end.
    pub pickups: &'a [f64],
    /// The time spent at each stop. At a depot it is the time for loading, before a vehicle leaves.
    pub service: &'a [f64],
    /// Service begins within these two times, and a vehicle that is early waits. Those of a depot limit its vehicles' shifts.
    pub windows: &'a [[f64; 2]],
    /// What it costs to leave each stop out; infinity if it is required.
    pub prizes: &'a [f64],
    /// Pairs of stops: one vehicle takes the `pickups` of the first to the second, or neither is served. The first has no
    /// `deliveries`. The second has no `pickups`, and its `deliveries` are that same load or zero.
    pub shipments: &'a [[u32; 2]],
    /// Pairs of stops: the first comes before the second, on the same vehicle. A chain of such rules also holds where a stop
    /// in its middle is left out.
    pub precedence: &'a [[u32; 2]],
}

/// The row of `place` in a table of loads.
fn load_of(table: &[f64], measures: usize, place: u32) -> [f64; MAX_MEASURES] {
    let mut load = [0.0; MAX_MEASURES];
    load.copy_from(table.get(place as usize * measures..(place as usize + 1) * measures).unwrap_or_default());
    load
}

/// Checks numbers that must not be negative. Only a limit may be infinite.
fn check_sizes(numbers: &[f64], are_limits: bool) -> Result<(), Error> {
    // Doubles that are not negative have the order of their bits, which a microcontroller compares far sooner.
    numbers.iter().filter(|number| number.to_bits() >= LARGEST.to_bits()).try_for_each(|&number| {
        Error::NotFinite.unless(number.is_finite() || are_limits && number > 0.0)?;
        Error::Range.unless(number >= 0.0 && (are_limits || number < LARGEST))
    })
}

fn check_interval([from, to]: [f64; 2]) -> Result<(), Error> {
    if from.to_bits() <= to.to_bits() && to.to_bits() < LARGEST.to_bits() {
        return Ok(());
    }
    check_sizes(&[from], false)?;
    check_sizes(&[to], true)?;
    Error::Range.unless(from <= to)
}

/// The cost of a leg in the caller's units.
pub(super) fn measure(costs: &dyn Costs, from: u32, to: u32) -> f64 {
    let (from, to) = (from as City, to as City);
    if from == to { 0.0 } else { costs.exact(from, to).unwrap_or_else(|| costs.wide_cost(from, to) as f64) }
}

impl<'a> Fleet<'a> {
    /// A problem with no loads, windows or pairs.
    pub const fn new(distances: &'a (dyn Costs + Sync), vehicles: &'a [Vehicle]) -> Self {
        Self {
            distances,
            times: None,
            speed: 1.0,
            vehicles,
            measures: 1,
            deliveries: &[],
            pickups: &[],
            service: &[],
            windows: &[],
            prizes: &[],
            shipments: &[],
            precedence: &[],
        }
    }

    /// How many stops and depots there are.
    pub fn places(&self) -> usize {
        self.distances.cities()
    }

    #[doc(hidden)]
    pub fn delivery(&self, place: u32) -> [f64; MAX_MEASURES] {
        load_of(self.deliveries, self.measures, place)
    }

    #[doc(hidden)]
    pub fn pickup(&self, place: u32) -> [f64; MAX_MEASURES] {
        load_of(self.pickups, self.measures, place)
    }

    #[doc(hidden)]
    pub fn service_at(&self, place: Option<u32>) -> f64 {
        place.and_then(|place| self.service.get(place as usize)).copied().unwrap_or(0.0)
    }

    #[doc(hidden)]
    pub fn window(&self, place: Option<u32>) -> [f64; 2] {
        place.and_then(|place| self.windows.get(place as usize)).copied().unwrap_or([0.0, f64::INFINITY])
    }

    pub(super) fn prize(&self, place: u32) -> f64 {
        self.prizes.get(place as usize).copied().unwrap_or(f64::INFINITY)
    }

    /// The distance and the time of a leg. A leg from or to no place is free.
    #[doc(hidden)]
    pub fn leg(&self, from: Option<u32>, to: Option<u32>) -> (f64, f64) {
        let (distance, time) = self.listed_leg(from, to);
        (distance, time.unwrap_or_else(|| if self.speed == 1.0 { distance } else { distance / self.speed }))
    }

    /// The same, with no time if that follows from the speed.
    pub(super) fn listed_leg(&self, from: Option<u32>, to: Option<u32>) -> (f64, Option<f64>) {
        let Some((from, to)) = from.zip(to) else { return (0.0, Some(0.0)) };
        let time = self.times.map(|times| measure(times, from, to));
        (if time == Some(f64::INFINITY) { f64::INFINITY } else { measure(self.distances, from, to) }, time)
    }

    /// Whether the distances are between points, and so satisfy the triangle inequality.
    pub(super) fn has_points(&self) -> bool {
        self.places() > 0 && self.distances.position(0).is_some()
    }

    /// Whether they are also integers.
    pub(super) fn has_whole_points(&self) -> bool {
        self.places() > 1 && self.has_points() && self.distances.exact(0, 1).is_none()
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.distances.symmetric() && self.times.is_none_or(|times| times.symmetric())
    }

    /// All but the pairs, which are checked as they are listed.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        self.check_in_parts(Bookmark::NONE)
    }

    pub(super) fn check_in_parts(&self, bookmark: Bookmark<'_>) -> Result<(), Error> {
        bookmark.once(|| self.check_lists())?;
        let places = self.places();
        for costs in [Some(self.distances), self.times].into_iter().flatten() {
            Error::Length.unless(costs.cities() == places)?;
            let rows = if places > 0 && costs.position(0).is_none() { places } else { 0 };
            bookmark.each(rows, 200 * places, |from| {
                (0..places as u32).try_for_each(|to| check_sizes(&[measure(costs, from as u32, to)], true))
            })?;
        }
        Ok(())
    }

    fn check_lists(&self) -> Result<(), Error> {
        let places = self.places();
        Error::OptionValue.unless(self.measures <= MAX_MEASURES && self.speed > 0.0 && self.speed.is_finite())?;
        Error::OptionUnused.unless(self.times.is_none() || self.speed == 1.0)?;
        let has_rows = |length: usize, width: usize| Error::Length.unless(length == 0 || length == places * width);
        has_rows(self.deliveries.len(), self.measures)?;
        has_rows(self.pickups.len(), self.measures)?;
        for length in [self.service.len(), self.windows.len(), self.prizes.len()] {
            has_rows(length, 1)?;
        }
        for amounts in [self.deliveries, self.pickups, self.service] {
            check_sizes(amounts, false)?;
        }
        check_sizes(self.prizes, true)?;
        self.windows.iter().copied().try_for_each(check_interval)?;
        self.vehicles.iter().try_for_each(|vehicle| self.check_vehicle(vehicle))
    }

    fn check_vehicle(&self, vehicle: &Vehicle) -> Result<(), Error> {
        check_sizes(&vehicle.capacity, true)?;
        check_sizes(&[vehicle.max_duration], true)?;
        check_sizes(&[vehicle.fixed_cost, vehicle.distance_cost], false)?;
        check_interval(vehicle.shift)?;
        [vehicle.start, vehicle.end].into_iter().flatten().try_for_each(|depot| {
            Error::Index.unless((depot as usize) < self.places())?;
            Error::Range
                .unless(self.delivery(depot) == [0.0; MAX_MEASURES] && self.pickup(depot) == [0.0; MAX_MEASURES])
        })
    }
}

/// What became of a place. The numbers are the C constants, and never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u32)]
pub enum Fate {
    /// It is on a route.
    #[default]
    Served = 0,
    /// It is a depot.
    Depot = 1,
    /// It is optional, and left out.
    Declined = 2,
    /// No vehicle can carry its load.
    TooHeavy = 3,
    /// No vehicle that can carry it can go straight there within its window, and then end in time.
    Unreachable = 4,
    /// The search found no route with room and time for it.
    NoRoom = 5,
}

impl Fate {
    /// As the command's JSON spells it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Served => "served",
            Self::Depot => "depot",
            Self::Declined => "declined",
            Self::TooHeavy => "too-heavy",
            Self::Unreachable => "unreachable",
            Self::NoRoom => "no-room",
        }
    }

    /// Whether it is a required stop that is left out.
    pub const fn is_unserved(self) -> bool {
        matches!(self, Self::TooHeavy | Self::Unreachable | Self::NoRoom)
    }
}

/// One entry of a plan. A plan lists the stops of each route in order, and then the places that are on no route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Call {
    /// A stop, or a depot.
    pub place: u32,
    /// The routes are numbered from 0.
    pub route: u32,
    /// The type of that route's vehicle.
    pub vehicle: u32,
    /// Unless the place is served, the last two mean nothing.
    pub fate: Fate,
}

impl Call {
    /// A stop on a route.
    pub const fn new(place: u32, route: u32, vehicle: u32) -> Self {
        Self { place, route, vehicle, fate: Fate::Served }
    }
}

/// The routes of a plan, each as its calls.
pub fn routes_of(plan: &[Call]) -> impl Iterator<Item = &[Call]> {
    runs_of(plan).filter(|calls| calls.first().is_some_and(|call| call.fate == Fate::Served))
}

/// The same, and the runs of places that are on no route.
pub(super) fn runs_of(plan: &[Call]) -> impl Iterator<Item = &[Call]> {
    plan.chunk_by(|a, b| (a.route, a.vehicle, a.fate) == (b.route, b.vehicle, b.fate))
}
