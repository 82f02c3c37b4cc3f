//! What decides the size of a search's workspace.

use super::model::{Fleet, LARGEST};

/// The sizes of a problem, and which limits it has.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// Stops and depots.
    pub places: usize,
    /// Types of vehicle.
    pub types: usize,
    /// Vehicles, where no type counts for more than there are places.
    pub vehicles: usize,
    /// Whether it has windows, or a vehicle has a limit in time.
    pub is_timed: bool,
    /// Whether it has pickups or shipments, so that a load can rise along a route.
    pub has_pickups: bool,
    /// Its shipments and its rules of precedence, if it has any of those rules.
    pub rules: usize,
}

impl Shape {
    /// That of a problem with no limits but the vehicles' capacities.
    pub const fn new(places: usize, types: usize, vehicles: usize) -> Self {
        Self { places, types, vehicles, is_timed: false, has_pickups: false, rules: 0 }
    }

    /// The same with limits in time.
    pub const fn timed(self) -> Self {
        Self { is_timed: true, ..self }
    }

    /// That of a problem.
    pub fn of(fleet: &Fleet<'_>) -> Self {
        let (places, vehicles) = (fleet.places(), fleet.vehicles);
        let has_shifts = vehicles.iter().any(|vehicle| vehicle.shift[1] < LARGEST || vehicle.max_duration < LARGEST);
        Self {
            places,
            types: vehicles.len(),
            vehicles: vehicles.iter().fold(0, |sum, vehicle| vehicle.routes(places).saturating_add(sum)),
            is_timed: has_shifts || !fleet.windows.is_empty(),
            has_pickups: !fleet.pickups.is_empty() || !fleet.shipments.is_empty(),
            rules: if fleet.precedence.is_empty() { 0 } else { fleet.precedence.len() + fleet.shipments.len() },
        }
    }

    /// A node for each place, and one for the two ends of each route.
    pub(super) const fn nodes(&self) -> usize {
        self.places + self.vehicles
    }
}

/// `count` if it is `needed`, and else none.
pub(super) const fn only(needed: bool, count: usize) -> usize {
    if needed { count } else { 0 }
}
