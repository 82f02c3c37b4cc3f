//! A fleet and its stops, as C describes them.

use crate::arena::{Arena, room};
use crate::boundary::{array, assert_size, handle, optional, sized};
use crate::numbers::is_set;
use crate::shared::Shared;
use crate::status::*;
use crate::tour::costs::{Kind, Source};
use crate::tour::route::{demon_costs, demon_tour};
use core::ffi::c_void;
use core::mem::MaybeUninit;
use demon_opt::fleet::{Call, Fleet, MAX_MEASURES, MAX_PLACES, MAX_VEHICLES, Shape, Table, Vehicle};
use demon_opt::internal::Bookmark;
use demon_opt::tour::Costs;

/// Flag: it starts at its first stop.
pub const DEMON_VEHICLE_OPEN_START: u32 = 1;
/// Flag: it ends at its last stop.
pub const DEMON_VEHICLE_OPEN_END: u32 = 2;
/// Flag: `distance_cost` counts even if it is zero.
pub const DEMON_VEHICLE_SET_DISTANCE_COST: u32 = 4;

/// A type of vehicle. With all zeros it leaves place 0 and returns there, and there are as many as are needed.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_vehicle {
    /// The most that it carries, in each measure of the loads. Here zero means zero; `INFINITY` is no limit.
    pub capacity: [f64; 4],
    /// It starts no earlier than this.
    pub shift_start: f64,
    /// It ends no later than this. The default is no limit.
    pub shift_end: f64,
    /// The longest time from its start to its end, waiting included. The default is no limit.
    pub max_duration: f64,
    /// What it costs to use one at all.
    pub fixed_cost: f64,
    /// What a unit of distance costs. The default is 1.
    pub distance_cost: f64,
    /// How many there are.
    pub count: u32,
    /// The place that it leaves.
    pub start: u32,
    /// The place that it must reach.
    pub end: u32,
    /// `DEMON_VEHICLE_*`.
    pub flags: u32,
}
assert_size!(demon_vehicle, 88, 88);

/// The place is on a route.
pub const DEMON_FATE_SERVED: u32 = 0;
/// It is a depot.
pub const DEMON_FATE_DEPOT: u32 = 1;
/// It is optional, and left out.
pub const DEMON_FATE_DECLINED: u32 = 2;
/// It is unserved, since no vehicle can carry its load.
pub const DEMON_FATE_TOO_HEAVY: u32 = 3;
/// It is unserved, since no vehicle can go straight there within its window, and then end in time.
pub const DEMON_FATE_UNREACHABLE: u32 = 4;
/// It is unserved, since the search found no route with room and time for it.
pub const DEMON_FATE_NO_ROOM: u32 = 5;

/// One entry of a plan. A plan lists the stops of each route in order, and then the places that are on no route.
#[repr(C)]
pub struct demon_call {
    /// A stop, or a depot.
    pub place: u32,
    /// The routes are numbered from 0.
    pub route: u32,
    /// The type of that route's vehicle.
    pub vehicle: u32,
    /// A `DEMON_FATE_*`. Unless the place is served, the last two mean nothing.
    pub fate: u32,
}
assert_size!(demon_call, 16, 16);
const _: () = assert!(size_of::<demon_call>() == size_of::<Call>());

/// Places, and the vehicles that serve them. A place at which a vehicle starts or ends is a depot, and every other is a
/// stop. Each array of numbers has a row for each place, or is null. The best plan serves as many required stops as it
/// can, at the least cost: that of the vehicles, plus the prizes of the optional stops that it leaves out.
#[repr(C)]
pub struct demon_fleet {
    /// `sizeof(demon_fleet)`.
    pub size: u32,
    /// Stops and depots; at most a million, or `DEMON_MAX_CITIES`.
    pub places: u32,
    /// A leg takes its distance over this. The default is 1.
    pub speed: f64,
    /// From a `demon_costs_*()` function, but not the callback.
    pub costs: *const demon_costs,
    /// The coordinates or the distances, as `costs` says; borrowed.
    pub data: *const c_void,
    /// In place of a speed: a square table of times, from row to column. Infinity forbids a leg.
    pub times: *const f64,
    /// `vehicle_count` types of vehicle; copied.
    pub vehicles: *const demon_vehicle,
    /// What is brought to each stop from the vehicle's start: `measures` numbers each.
    pub deliveries: *const f64,
    /// What is collected there, and carried to the vehicle's end: the same.
    pub pickups: *const f64,
    /// The time spent at each stop. At a depot it is the time for loading.
    pub service: *const f64,
    /// Two times each, within which service begins. Those of a depot limit its vehicles' shifts.
    pub windows: *const f64,
    /// What it costs to leave each stop out; `INFINITY` if it is required.
    pub prizes: *const f64,
    /// Pairs of stops: one vehicle takes the pickups of the first to the second, or neither is served.
    pub shipments: *const u32,
    /// Pairs of stops: the first comes before the second, on the same vehicle.
    pub precedence: *const u32,
    /// Routes to go on from; borrowed. They may lack stops, and lose those that break a limit.
    pub warm_start: *const demon_call,
    /// How many types there are.
    pub vehicle_count: u32,
    /// From 1 to 4. The default is 1.
    pub measures: u32,
    /// How many pairs there are in `shipments`.
    pub shipment_count: u32,
    /// How many there are in `precedence`.
    pub precedence_count: u32,
    /// How many calls there are in `warm_start`.
    pub warm_start_count: u32,
    /// For points: a `DEMON_METRIC_*`. They have two coordinates.
    pub metric: u32,
}
assert_size!(demon_fleet, 88, 136; first 88, 136);

impl demon_vehicle {
    fn read(&self) -> Outcome<Vehicle> {
        ensure(self.flags < 8, DEMON_ERROR_CONSTANT)?;
        let or_unlimited = |limit: f64| if is_set(limit) { limit } else { f64::INFINITY };
        let mut vehicle = Vehicle::ANY;
        vehicle.count = (self.count != 0).then_some(self.count);
        vehicle.start = (self.flags & DEMON_VEHICLE_OPEN_START == 0).then_some(self.start);
        vehicle.end = (self.flags & DEMON_VEHICLE_OPEN_END == 0).then_some(self.end);
        vehicle.capacity = self.capacity;
        vehicle.shift = [self.shift_start, or_unlimited(self.shift_end)];
        vehicle.max_duration = or_unlimited(self.max_duration);
        vehicle.fixed_cost = self.fixed_cost;
        if is_set(self.distance_cost) || self.flags & DEMON_VEHICLE_SET_DISTANCE_COST != 0 {
            vehicle.distance_cost = self.distance_cost;
        }
        Ok(vehicle)
    }
}

/// Calls that C wrote, which may hold any number as their fate.
pub(crate) fn calls(pointer: *const demon_call, count: usize) -> Outcome<&'static [Call]> {
    ensure(array(pointer, count)?.iter().all(|call| call.fate <= DEMON_FATE_NO_ROOM), DEMON_ERROR_CONSTANT)?;
    array(pointer.cast(), count)
}

/// What decides the size of its search, and the words that [`read`] takes. It reads only the vehicles.
#[inline(never)]
pub(crate) fn sizes(problem: *const demon_fleet) -> Outcome<(Shape, usize)> {
    let place = &mut MaybeUninit::uninit();
    let given = sized(problem, place)?;
    let (places, vehicles) = (given.places as usize, array(given.vehicles, given.vehicle_count as usize)?);
    let routes = |vehicle: &demon_vehicle| if vehicle.count == 0 { places } else { places.min(vehicle.count as usize) };
    let mut shape = Shape::new(places, vehicles.len(), vehicles.iter().map(routes).fold(0, usize::saturating_add));
    ensure(places <= MAX_PLACES && shape.vehicles.max(shape.types) <= MAX_VEHICLES, DEMON_ERROR_TOO_LARGE)?;
    shape.is_timed =
        !given.windows.is_null() || vehicles.iter().any(|own| is_set(own.shift_end) || is_set(own.max_duration));
    shape.has_pickups = !given.pickups.is_null() || given.shipment_count != 0;
    if given.precedence_count != 0 {
        ensure(given.precedence_count.max(given.shipment_count) >> 28 == 0, DEMON_ERROR_TOO_LARGE)?;
        shape.rules = (given.precedence_count + given.shipment_count) as usize;
    }
    let costs = handle::<Source>(given.costs)?.words(places) + room::<Shared>() + 2 * room::<Table<'_>>();
    Ok((shape, costs + room::<Fleet<'_>>() + vehicles.len() * room::<Vehicle>()))
}

fn table(
    cells: *const f64,
    places: u32,
    arena: &mut Arena,
    bookmark: Bookmark<'_>,
) -> Outcome<&'static (dyn Costs + Sync)> {
    ensure(places >> 16 == 0, DEMON_ERROR_TOO_LARGE)?;
    Ok(arena.place(Table::in_parts(array(cells, (places * places) as usize)?, places as usize, bookmark)?)?)
}

#[inline(never)]
fn distances(given: &demon_fleet, arena: &mut Arena, bookmark: Bookmark<'_>) -> Outcome<&'static (dyn Costs + Sync)> {
    let source = handle::<Source>(given.costs)?;
    ensure(source.kind != Kind::Callback, DEMON_ERROR_OPTION_VALUE)?;
    if source.kind == Kind::Table && source.real.is_some() {
        ensure(given.metric == 0, DEMON_ERROR_OPTION_UNUSED)?;
        return table(given.data.cast(), given.places, arena, bookmark);
    }
    let tour = demon_tour {
        costs: given.costs,
        data: given.data,
        cities: given.places,
        metric: given.metric,
        ..demon_tour::BLANK
    };
    let costs = source.build(&tour, arena)?;
    Ok(arena.place(Shared(costs))?)
}

/// The problem, and its warm start.
#[inline(never)]
pub(crate) fn read(
    problem: *const demon_fleet,
    arena: &mut Arena,
    bookmark: Bookmark<'_>,
) -> Outcome<(&'static Fleet<'static>, &'static [Call])> {
    sizes(problem)?;
    let place = &mut MaybeUninit::uninit();
    let given = sized(problem, place)?;
    let (places, measures) = (given.places as usize, given.measures.max(1) as usize);
    ensure(measures <= MAX_MEASURES, DEMON_ERROR_OPTION_VALUE)?;
    let types = array(given.vehicles, given.vehicle_count as usize)?;
    let vehicles = arena.filled(types.len(), Vehicle::ANY)?;
    for (vehicle, own) in vehicles.iter_mut().zip(types) {
        *vehicle = own.read()?;
    }

    let distances = distances(given, arena, bookmark)?;
    let fleet = arena.place(Fleet::new(distances, vehicles))?;
    fleet.times = (!given.times.is_null()).then(|| table(given.times, given.places, arena, bookmark)).transpose()?;
    fleet.speed = if is_set(given.speed) { given.speed } else { fleet.speed };
    fleet.measures = measures;
    fleet.deliveries = optional(given.deliveries, places * measures)?.unwrap_or_default();
    fleet.pickups = optional(given.pickups, places * measures)?.unwrap_or_default();
    fleet.service = optional(given.service, places)?.unwrap_or_default();
    fleet.windows = optional(given.windows.cast(), places)?.unwrap_or_default();
    fleet.prizes = optional(given.prizes, places)?.unwrap_or_default();
    fleet.shipments = array(given.shipments.cast(), given.shipment_count as usize)?;
    fleet.precedence = array(given.precedence.cast(), given.precedence_count as usize)?;
    Ok((fleet, calls(given.warm_start, given.warm_start_count as usize)?))
}
