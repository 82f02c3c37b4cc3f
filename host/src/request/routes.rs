//! Routes for several vehicles.

use super::answer::{Answer, Solve, Watcher, watching};
use super::arrays::{Array, Table};
use super::geometry::Geometry;
use super::options::Options;
use crate::error::require;
use crate::fleet::audit;
use crate::memory::zeroed;
use crate::{Driver, Error, FleetSearch, Outcome};
use demon_formats::fleet::{Itinerary, Rounding, Stops};
use demon_formats::hints::MetricName;
use demon_formats::route::{self, Formula};
use demon_opt::fleet::{self, Call, Checker, Fate, Fleet, MAX_MEASURES, MAX_PLACES, Vehicle, routes_of};
use demon_opt::tour::{City, Costs};
use serde::{Deserialize, Serialize};

/// A type of vehicle. By default it leaves place 0 and returns there, and there are as many as are needed.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct VehicleType {
    /// How many there are.
    pub count: Option<u32>,
    /// The most that one carries, in each measure of the loads.
    pub capacity: Vec<f64>,
    /// The place that it leaves.
    pub start: u32,
    /// The place that it must reach. The default is its start.
    pub end: Option<u32>,
    /// It starts at its first stop.
    pub open_start: bool,
    /// It ends at its last stop.
    pub open_end: bool,
    /// It starts no earlier than the first time, and ends no later than the second.
    pub shift: Option<[f64; 2]>,
    /// The longest time from its start to its end.
    pub max_duration: Option<f64>,
    /// What it costs to use one at all.
    pub fixed_cost: f64,
    /// What a unit of distance costs. The default is 1.
    pub distance_cost: Option<f64>,
}

impl VehicleType {
    fn of(vehicle: &Vehicle, measures: usize) -> Self {
        Self {
            count: vehicle.count,
            capacity: vehicle.capacity[..measures].to_vec(),
            start: vehicle.start.unwrap_or(0),
            end: vehicle.end,
            open_start: vehicle.start.is_none(),
            open_end: vehicle.end.is_none(),
            shift: Some(vehicle.shift),
            max_duration: Some(vehicle.max_duration),
            fixed_cost: vehicle.fixed_cost,
            distance_cost: Some(vehicle.distance_cost),
        }
    }

    fn vehicle(&self, measures: usize) -> Result<Vehicle, Error> {
        let given = self.capacity.len();
        require!(
            given == measures,
            Length,
            "a vehicle's `capacity` needs a number for each measure of the loads: {measures}, and not {given}"
        );
        require!(
            !self.open_end || self.end.is_none(),
            OptionUnused,
            "a vehicle has an `end` or an `open_end`, not both"
        );
        let mut vehicle = Vehicle::default();
        vehicle.count = self.count;
        vehicle.capacity[..measures].copy_from_slice(&self.capacity);
        vehicle.start = (!self.open_start).then_some(self.start);
        vehicle.end = (!self.open_end).then(|| self.end.unwrap_or(self.start));
        vehicle.shift = self.shift.unwrap_or(vehicle.shift);
        vehicle.max_duration = self.max_duration.unwrap_or(vehicle.max_duration);
        vehicle.fixed_cost = self.fixed_cost;
        vehicle.distance_cost = self.distance_cost.unwrap_or(vehicle.distance_cost);
        Ok(vehicle)
    }
}

/// Stops for vehicles to serve. Each table has a row for each place, depots included.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Routes<'a> {
    /// Two or three coordinates for each place.
    pub points: Option<Table<'a>>,
    /// How to measure between those. The default is a straight line.
    pub metric: Option<MetricName>,
    /// What is done to each such distance. The default is nothing.
    pub round: Option<Rounding>,
    /// TSPLIB's way to measure, which holds unless there is a metric.
    pub tsplib: Option<Formula>,
    /// Or else the distances from row to column. Infinity forbids a leg.
    pub distances: Option<Table<'a>>,
    /// The time of each leg. It is also the distance, if there is no other.
    pub times: Option<Table<'a>>,
    /// Or else the distance in a unit of time. The default is 1, but on the globe there is none.
    pub speed: Option<f64>,
    /// The types of vehicle. The default is one type with its own defaults.
    pub vehicles: Option<Vec<VehicleType>>,
    /// What is brought to each stop, with a column for each measure.
    pub deliveries: Option<Table<'a>>,
    /// What is collected there.
    pub pickups: Option<Table<'a>>,
    /// The time spent there.
    pub service: Array<'a, f64>,
    /// The two times within which service begins.
    pub windows: Option<Table<'a>>,
    /// What it costs to leave it out; infinity if it is required.
    pub prizes: Array<'a, f64>,
    /// Pairs of stops: one vehicle takes the pickups of the first to the second.
    pub shipments: Array<'a, [u32; 2]>,
    /// Pairs of stops: the first comes before the second, on the same vehicle.
    pub precedence: Array<'a, [u32; 2]>,
    /// Routes to go on from. They may lack stops, and lose those that break a limit.
    pub warm_start: Vec<Itinerary>,
}

/// The best plan that a search found, measured from the data as given.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RoutesAnswer {
    /// The distance of all routes.
    pub length: f64,
    /// Their costs, and the prizes of the stops that are declined.
    pub cost: f64,
    /// Whether it serves every required stop.
    pub feasible: bool,
    /// The required stops that it leaves out.
    pub unserved: Vec<u32>,
    /// The reason for each: "too-heavy", "unreachable" or "no-room".
    pub reasons: Vec<&'static str>,
    /// The optional stops that it leaves out.
    pub declined: Vec<u32>,
    /// The stops of each vehicle that is used, without the depots.
    pub routes: Vec<Vec<u32>>,
    /// The same with their times and loads.
    pub itineraries: Vec<Itinerary>,
    /// Each stop that it leaves out.
    #[serde(skip)]
    pub left_out: Vec<(u32, Fate)>,
}

/// Distances that are cut down to one decimal.
struct Tenths<'a>(&'a (dyn Costs + Sync));

impl Costs for Tenths<'_> {
    fn cities(&self) -> usize {
        self.0.cities()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        self.0.cost(from, to)
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        self.0.position(city)
    }

    fn exact(&self, from: City, to: City) -> Option<f64> {
        self.0.exact(from, to).map(|distance| (10.0 * distance).floor() / 10.0)
    }
}

fn square<'t>(table: &'t Table<'_>, name: &str) -> Result<fleet::Table<'t>, Error> {
    require!(table.numbers.len() == table.width * table.width, Length, "`{name}` must be a square table");
    Ok(fleet::Table::new(&table.numbers, table.width)?)
}

fn numbers<'t>(table: &'t Option<Table<'_>>) -> &'t [f64] {
    table.as_ref().map_or(&[], |table| &table.numbers)
}

impl RoutesAnswer {
    /// The plan as a VRPLIB solution, or else as rows of CSV.
    pub fn file(&self, stops: &Stops, is_vrplib: bool) -> String {
        match is_vrplib {
            true => demon_formats::fleet::write_solution(stops, &self.itineraries, self.cost),
            false => demon_formats::fleet::write_csv(stops, &self.itineraries, &self.left_out),
        }
    }
}

impl<'a> Routes<'a> {
    /// The problem of a file.
    pub fn of(stops: &'a Stops) -> Self {
        let (count, measures) = (stops.places.cities, stops.measures.len());
        let table = |numbers: &'a [f64], width| (!numbers.is_empty()).then(|| Table { width, numbers: numbers.into() });
        let mut routes = Self {
            round: stops.is_in_tenths.then_some(Rounding::Tenths),
            times: stops.times.as_deref().and_then(|times| table(times, count)),
            speed: stops.speed,
            vehicles: Some(stops.vehicles.iter().map(|vehicle| VehicleType::of(vehicle, measures)).collect()),
            deliveries: table(&stops.deliveries, measures),
            pickups: table(&stops.pickups, measures),
            service: stops.service[..].into(),
            windows: table(stops.windows.as_flattened(), 2),
            prizes: stops.prizes[..].into(),
            shipments: stops.shipments[..].into(),
            precedence: stops.precedence[..].into(),
            ..Self::default()
        };
        match (&stops.distances, &stops.places.geometry) {
            (Some(costs), _) | (None, route::Geometry::Matrix(costs)) => routes.distances = table(costs, count),
            (None, route::Geometry::Points(coordinates, width)) => routes.points = table(coordinates, *width),
            (None, route::Geometry::Globe(degrees)) => {
                (routes.points, routes.metric) = (table(degrees, 2), Some(MetricName::Geo))
            }
            (None, route::Geometry::Tsplib(coordinates, width, formula)) => {
                (routes.points, routes.tsplib) = (table(coordinates, *width), Some(*formula))
            }
        }
        routes
    }

    fn with_distances<T>(&self, work: impl FnOnce(&(dyn Costs + Sync)) -> Result<T, Error>) -> Result<T, Error> {
        let Some(points) = &self.points else {
            require!(
                self.metric.is_none() && self.round.is_none(),
                OptionUnused,
                "`metric` and `round` are for points"
            );
            let lacking =
                || Error::Invalid(demon_opt::Error::OptionValue, "give `points`, `distances` or `times`".into());
            return work(&square(self.distances.as_ref().or(self.times.as_ref()).ok_or_else(lacking)?, "distances")?);
        };
        require!(self.distances.is_none(), OptionUnused, "give `points` or `distances`, not both");
        let tsplib = self.tsplib.filter(|_| self.round.is_none());
        let geometry =
            Geometry { metric: self.metric, speed: None, rounded: self.round == Some(Rounding::Nearest), tsplib };
        geometry.with_costs(points, |costs| match self.round {
            Some(Rounding::Tenths) => work(&Tenths(costs.erased())),
            _ => work(costs.erased()),
        })
    }

    /// Refuses lists of the wrong shape, in words, and returns how many measures a load has.
    fn check(&self, places: usize) -> Result<usize, Error> {
        require!(places <= MAX_PLACES, TooLarge, "{places} places are over the limit of {MAX_PLACES}");
        let widths: Vec<usize> =
            [&self.deliveries, &self.pickups].into_iter().flatten().map(|table| table.width).collect();
        let measures = widths.first().copied().unwrap_or(0);
        let is_even = measures <= MAX_MEASURES && widths.iter().all(|&width| width == measures);
        require!(
            is_even,
            Length,
            "`deliveries` and `pickups` must have the same number of columns, up to {MAX_MEASURES}"
        );
        let lists = [
            ("deliveries", numbers(&self.deliveries), measures),
            ("pickups", numbers(&self.pickups), measures),
            ("service", &self.service, 1),
            ("windows", numbers(&self.windows), 2),
            ("prizes", &self.prizes, 1),
        ];
        for (name, numbers, width) in lists {
            let is_whole = numbers.is_empty() || numbers.len() == places * width;
            require!(
                is_whole,
                Length,
                "`{name}` must have {width} numbers for each of the {places} places, depots included"
            );
            if let Some(at) = numbers.iter().position(|number| number.is_nan() || *number < 0.0) {
                return Err(Error::Invalid(
                    demon_opt::Error::Range,
                    format!("row {} of `{name}` is negative or NaN", at / width),
                ));
            }
        }
        if let Some(at) = numbers(&self.windows).chunks(2).position(|window| window[0] > window[1]) {
            return Err(Error::Invalid(
                demon_opt::Error::Range,
                format!("row {at} of `windows` closes before it opens"),
            ));
        }
        Ok(measures)
    }
}

fn answer(
    fleet: &Fleet<'_>,
    plan: &[Call],
    outcome: Outcome,
    options: &Options,
) -> Result<Answer<RoutesAnswer>, Error> {
    let mut workspace = zeroed(Checker::words(fleet.places()))?;
    let (checker, measures) = (Checker::new(fleet, &mut workspace)?, fleet.measures);
    let mut itineraries = Vec::new();
    for calls in routes_of(plan) {
        let mut own = Itinerary {
            vehicle: calls[0].vehicle,
            stops: calls.iter().map(|call| call.place).collect(),
            ..Itinerary::default()
        };
        let (trip, _) = checker.trip(calls, |timing| {
            own.arrivals.push(timing.arrival);
            own.starts.push(timing.start);
            own.departures.push(timing.departure);
            own.loads.push(timing.load[..measures].to_vec());
        })?;
        let load = trip.load[..measures].to_vec();
        itineraries.push(Itinerary {
            distance: trip.distance,
            cost: trip.cost,
            start: trip.start,
            end: trip.end,
            load,
            ..own
        });
    }

    let audit = audit(fleet, plan)?;
    let left_out: Vec<(u32, Fate)> = plan
        .iter()
        .filter(|call| !matches!(call.fate, Fate::Served | Fate::Depot))
        .map(|call| (call.place, call.fate))
        .collect();
    let (unserved, reasons) =
        left_out.iter().filter(|(_, fate)| fate.is_unserved()).map(|&(stop, fate)| (stop, fate.name())).unzip();
    let found = RoutesAnswer {
        length: audit.length,
        cost: audit.cost,
        feasible: audit.is_feasible,
        unserved,
        reasons,
        declined: left_out.iter().filter(|(_, fate)| !fate.is_unserved()).map(|&(stop, _)| stop).collect(),
        routes: itineraries.iter().map(|route| route.stops.clone()).collect(),
        itineraries,
        left_out,
    };
    Ok(Answer::new(found, outcome, options))
}

impl Solve for Routes<'_> {
    type Solution = RoutesAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        watcher: Watcher<'a, RoutesAnswer>,
    ) -> Result<Answer<RoutesAnswer>, Error> {
        self.with_distances(|distances| {
            let measures = self.check(distances.cities())?;
            let types = self.vehicles.clone().unwrap_or_else(|| vec![VehicleType::default()]);
            let vehicles = types.iter().map(|own| own.vehicle(measures)).collect::<Result<Vec<_>, _>>()?;
            let times = self.times.as_ref().map(|times| square(times, "times")).transpose()?;
            let mut fleet = Fleet::new(distances, &vehicles);
            fleet.times = times.as_ref().map(|times| times as _);
            fleet.speed = self.speed.unwrap_or(fleet.speed);
            fleet.measures = measures;
            fleet.deliveries = numbers(&self.deliveries);
            fleet.pickups = numbers(&self.pickups);
            fleet.service = &self.service;
            fleet.windows = numbers(&self.windows).as_chunks().0;
            fleet.prizes = &self.prizes;
            fleet.shipments = &self.shipments;
            fleet.precedence = &self.precedence;
            let lacks_speed = self.metric == Some(MetricName::Geo) && self.speed.is_none() && times.is_none();
            require!(
                !lacks_speed || !fleet::Shape::of(&fleet).is_timed,
                OptionValue,
                "times on the globe need a `speed`, in kilometres for a unit of time"
            );
            require!(self.speed.is_none() || times.is_none(), OptionUnused, "give `speed` or `times`, not both");
            let loads_at = |place: u32| {
                [fleet.deliveries, fleet.pickups]
                    .into_iter()
                    .flat_map(move |loads| loads.iter().skip(place as usize * measures).take(measures))
            };
            let mut depots = vehicles.iter().flat_map(|vehicle| [vehicle.start, vehicle.end]).flatten();
            require!(
                depots.all(|depot| loads_at(depot).all(|&load| load == 0.0)),
                Range,
                "a place where a vehicle starts or ends is a depot, and can have no load"
            );

            let warm_start = (0..).zip(&self.warm_start).flat_map(|(number, route)| {
                route.stops.iter().map(move |&stop| Call::new(stop, number, route.vehicle))
            });
            let (warm_start, mut levels): (Vec<Call>, _) = (warm_start.collect(), Vec::new());
            let search = FleetSearch {
                warm_start: &warm_start,
                settings: options.settings(fleet::Routes::scale_of(&fleet), &mut levels)?,
            };
            let so_far = |plan: Vec<Call>, outcome| {
                answer(&fleet, &plan, outcome, options).expect("the search has taken the problem")
            };
            let found = search.solve(&fleet, watching(driver, watcher, so_far))?;
            answer(&fleet, &found.plan, found.outcome, options)
        })
    }
}
