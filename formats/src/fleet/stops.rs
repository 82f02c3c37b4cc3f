//! A problem of vehicle routing as it was read.

use super::clock::clock;
use crate::number::short;
use crate::route::Instance;
use demon_opt::fleet::Vehicle;

/// A problem of vehicle routing as it was read. The lists are those of a [`Fleet`](demon_opt::fleet::Fleet).
#[allow(missing_docs)]
#[non_exhaustive]
pub struct Stops {
    /// The ids, the coordinates or the distances, and what was read in one line.
    pub places: Instance,
    /// Distances that replace those of the places, and the times, row by row.
    pub distances: Option<Vec<f64>>,
    pub times: Option<Vec<f64>>,
    /// In the units of the distances and the windows.
    pub speed: Option<f64>,
    /// Whether the file's own distances are cut down to one decimal.
    pub is_in_tenths: bool,
    pub vehicles: Vec<Vehicle>,
    /// What each measure of a load is called.
    pub measures: Vec<String>,
    pub deliveries: Vec<f64>,
    pub pickups: Vec<f64>,
    pub service: Vec<f64>,
    pub windows: Vec<[f64; 2]>,
    pub prizes: Vec<f64>,
    pub shipments: Vec<[u32; 2]>,
    pub precedence: Vec<[u32; 2]>,
    /// The type of each vehicle, if the file lists them one by one.
    pub(super) types: Vec<u32>,
    /// Whether times are known to be minutes, and whether those count from midnight.
    pub(super) is_in_minutes: bool,
    pub(super) has_clock: bool,
}

impl Stops {
    pub(super) fn new(places: Instance) -> Self {
        Self {
            places,
            distances: None,
            times: None,
            speed: None,
            is_in_tenths: false,
            vehicles: Vec::new(),
            measures: Vec::new(),
            deliveries: Vec::new(),
            pickups: Vec::new(),
            service: Vec::new(),
            windows: Vec::new(),
            prizes: Vec::new(),
            shipments: Vec::new(),
            precedence: Vec::new(),
            types: Vec::new(),
            is_in_minutes: false,
            has_clock: false,
        }
    }

    /// Whether any time is limited.
    pub fn is_timed(&self) -> bool {
        let is_limited = |vehicle: &Vehicle| vehicle.shift[1].is_finite() || vehicle.max_duration.is_finite();
        !self.windows.is_empty() || self.vehicles.iter().any(is_limited)
    }

    /// Whether it came from a VRPLIB or TSPLIB file.
    pub fn is_vrplib(&self) -> bool {
        matches!(self.places.origin, crate::route::Origin::Tsplib)
    }

    /// A time as the file writes them, for people.
    pub fn time(&self, time: f64) -> String {
        if self.has_clock { clock(time) } else { short((time * 1e3).round() / 1e3) }
    }
}
