//! What a user can say about stops and vehicles. It replaces what the file says.

use super::clock::{Time, TimeUnit};
use super::stops::Stops;
use crate::diagnostic::{Notes, Remedy, Result, bail, counted, diagnostic, ensure, listed};
use crate::metric::MetricName;
use crate::named;
use crate::route::{Formula, Geometry};
use demon_opt::fleet::MAX_PLACES;

named! {
    /// What is done to each distance between points, and so to each time.
    pub enum Rounding as "rounding" {
        /// To the nearest whole number, as for CVRPLIB's X files.
        Nearest = "nearest",
        /// Cut down to one decimal, as for Gehring and Homberger's files.
        Tenths = "tenths",
        /// Nothing.
        None = "none",
    }
}

/// What a user can say about stops and vehicles, by the names that the command's flags and Python's keywords share.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How many vehicles each depot has.
    pub vehicles: Option<u32>,
    /// What each carries, in each measure.
    pub capacity: Vec<f64>,
    /// The ids of the depots.
    pub depots: Vec<String>,
    /// Whether a vehicle ends at its last stop.
    pub open: bool,
    /// When a vehicle may start, and must have ended.
    pub shift: Option<[Time; 2]>,
    /// How long it may be out.
    pub max_duration: Option<Time>,
    /// What it costs to use one.
    pub fixed_cost: Option<f64>,
    /// The distance in an hour, if times are minutes; and else in a unit of time.
    pub speed: Option<f64>,
    /// The default is the file's own.
    pub round: Option<Rounding>,
    /// How to measure between points.
    pub metric: Option<MetricName>,
    /// The unit of a table's times.
    pub table_unit: Option<TimeUnit>,
    /// The columns of the coordinates, as for a route.
    pub columns: Vec<String>,
    /// The column of ids.
    pub id_column: Option<String>,
    /// Columns that are loads, whatever their titles.
    pub loads: Vec<String>,
    /// Columns that limit nothing.
    pub ignore: Vec<String>,
    /// Whether the caller has vehicles of its own, so that the file needs neither a depot nor a capacity.
    #[cfg_attr(feature = "schema", schemars(skip))]
    pub own_vehicles: bool,
    /// Whether it has tables of its own, so that the file needs neither coordinates nor a speed.
    #[cfg_attr(feature = "schema", schemars(skip))]
    pub own_table: bool,
    /// The row of the depot, from 0, for a caller whose rows have no ids.
    #[cfg_attr(feature = "schema", schemars(skip))]
    pub depot_row: Option<u32>,
}

impl Settings {
    /// The times that it has.
    pub(super) fn times(&self) -> impl Iterator<Item = Time> {
        self.shift.into_iter().flatten().chain(self.max_duration)
    }

    pub(super) fn apply(&self, stops: &mut Stops, notes: &mut Notes) -> Result<()> {
        ensure!(stops.places.cities <= MAX_PLACES, "{} places are over the limit of {MAX_PLACES}", stops.places.cities);
        self.apply_to_vehicles(stops)?;
        self.apply_to_distances(stops)?;
        let is_on_globe = matches!(stops.places.geometry, Geometry::Globe(_)) && stops.distances.is_none();
        ensure!(self.speed.is_none() || stops.times.is_none(), "a speed has no use beside a table of times");
        if stops.is_timed() && stops.times.is_none() && self.speed.is_none() && !self.own_table {
            ensure!(!is_on_globe, Speed => "the stops have times, but nothing says how long a kilometre takes");
            if stops.is_in_minutes {
                notes.push(diagnostic!("took a unit of distance to take a minute; if it does not").with(Remedy::Speed));
            }
        }
        stops.speed = self.speed.map(|speed| if stops.is_in_minutes || is_on_globe { speed / 60.0 } else { speed });

        let limits = [
            (!stops.measures.is_empty(), "loads"),
            (!stops.windows.is_empty(), "windows"),
            (!stops.prizes.is_empty(), "prizes"),
            (!stops.shipments.is_empty(), "shipments"),
            (!stops.precedence.is_empty(), "precedence"),
        ];
        let limits: Vec<&str> = limits.into_iter().filter_map(|(has, name)| has.then_some(name)).collect();
        let count: Option<u32> =
            stops.vehicles.iter().try_fold(0, |sum, vehicle| Some(vehicle.count?.saturating_add(sum)));
        let vehicles = count.map_or("any number of vehicles".into(), |count| counted(count as usize, "vehicle"));
        let with = if limits.is_empty() { String::new() } else { format!(", with {}", limits.join(", ")) };
        stops.places.summary += &format!("; {vehicles}{with}");
        Ok(())
    }

    fn apply_to_vehicles(&self, stops: &mut Stops) -> Result<()> {
        let (measures, given) = (stops.measures.len(), self.capacity.len());
        ensure!(given == 0 || measures > 0, LoadOrIgnore => "there is a capacity, but no column is known to be a load");
        ensure!(
            given == 0 || given == measures,
            "the capacity needs one number for each of {}",
            listed(&stops.measures)
        );
        let is_listed = !stops.types.is_empty();
        ensure!(
            self.vehicles.is_none() || !is_listed,
            "the file lists each vehicle, so their number cannot be changed"
        );
        for vehicle in &mut stops.vehicles {
            vehicle.count = self.vehicles.or(vehicle.count);
            vehicle.capacity[..given].copy_from_slice(&self.capacity);
            vehicle.end = vehicle.end.filter(|_| !self.open);
            vehicle.shift = self.shift.map_or(vehicle.shift, |shift| shift.map(Time::value));
            vehicle.max_duration = self.max_duration.map_or(vehicle.max_duration, Time::value);
            vehicle.fixed_cost = self.fixed_cost.unwrap_or(vehicle.fixed_cost);
            ensure!(vehicle.shift[0] <= vehicle.shift[1], "the shift ends before it starts");
            let is_unlimited =
                given == 0 && !self.own_vehicles && vehicle.capacity[..measures].contains(&f64::INFINITY);
            ensure!(!is_unlimited, Capacity => "the stops have loads in {}, but nothing says what a vehicle carries", listed(&stops.measures));
        }
        Ok(())
    }

    fn apply_to_distances(&self, stops: &mut Stops) -> Result<()> {
        let Some(round) = self.round else { return Ok(()) };
        let (coordinates, width) = match &mut stops.places.geometry {
            Geometry::Points(coordinates, width)
            | Geometry::Tsplib(coordinates, width, Formula::Euclidean | Formula::Ceiling)
                if stops.distances.is_none() =>
            {
                (std::mem::take(coordinates), *width)
            }
            _ if round == Rounding::None => return Ok(()),
            _ => bail!("only straight lines between points on a plane can be rounded"),
        };
        stops.is_in_tenths = round == Rounding::Tenths;
        stops.places.geometry = match round {
            Rounding::Nearest => Geometry::Tsplib(coordinates, width, Formula::Euclidean),
            _ => Geometry::Points(coordinates, width),
        };
        stops.places.summary += &format!(", rounding: {}", round.name());
        Ok(())
    }
}
