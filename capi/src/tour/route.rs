//! Describing a tour or a route.

use crate::boundary::{array, assert_size, optional};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::tour::{City, MAX_CITIES, Route};

/// Flag: the route ends at its last city, with no trip home.
pub const DEMON_TOUR_OPEN: u32 = 1;
/// Flag: the route starts at `start`.
pub const DEMON_TOUR_START: u32 = 2;
/// Flag: the open route ends at `end`.
pub const DEMON_TOUR_END: u32 = 4;
/// Flag: a table or callback is symmetric, which halves the workspace. A table is checked.
pub const DEMON_TOUR_SYMMETRIC: u32 = 8;
/// Flag: fixed edges have a direction even if the costs are symmetric. It takes the workspace of asymmetric costs.
pub const DEMON_TOUR_DIRECTED: u32 = 16;

/// How to read a `demon_tour`'s `data`.
pub struct demon_costs {}

/// The kind of move that a tour search makes.
pub struct demon_moves {}

/// Cities to put in order. `cities`, `costs` and their data are needed; the rest may be zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct demon_tour {
    /// `sizeof(demon_tour)`.
    pub size: u32,
    /// `DEMON_TOUR_*`.
    pub flags: u32,
    /// How far a distance or three-opt move may reach. The default is each city's 16 nearest.
    pub radius: f64,
    /// From a `demon_costs_*()` function.
    pub costs: *const demon_costs,
    /// What `costs` says; borrowed.
    pub data: *const c_void,
    /// For `demon_costs_real_points()`: the speed along each axis, which makes costs times.
    pub speeds: *const f64,
    /// For `demon_costs_callback()`. An answer must not change during a search.
    pub cost: Option<unsafe extern "C" fn(user: *mut c_void, from: u32, to: u32) -> i32>,
    /// Passed to `cost`.
    pub user: *mut c_void,
    /// From a `demon_moves_*()` function. The default is the tuned search, or in `demon_tour_drive()` its choice.
    pub moves: *const demon_moves,
    /// An order of all the cities to start from. The result is never longer.
    pub warm_start: *const City,
    /// Pairs of cities that must be neighbours; with asymmetric costs or `DEMON_TOUR_DIRECTED`, in the order given.
    pub fixed_edges: *const City,
    /// How many pairs there are in `fixed_edges`.
    pub fixed_edge_count: u32,
    /// At most `DEMON_MAX_CITIES`.
    pub cities: u32,
    /// For points: 2 or 3. The default is 2.
    pub dimensions: u32,
    /// For points: a `DEMON_METRIC_*`.
    pub metric: u32,
    /// With `DEMON_TOUR_START`, the first city.
    pub start: u32,
    /// With `DEMON_TOUR_END`, the last city.
    pub end: u32,
}
assert_size!(demon_tour, 72, 104; first 72, 104);

impl demon_tour {
    // SAFETY: zero is the default of every field.
    pub(crate) const BLANK: Self = unsafe { core::mem::zeroed() };

    #[inline(always)]
    pub(crate) fn route(&self) -> Outcome<Route<'static>> {
        ensure(self.flags < 32, DEMON_ERROR_CONSTANT)?;
        ensure(self.cities as usize <= MAX_CITIES, DEMON_ERROR_TOO_LARGE)?;
        let (starts, ends) = (self.flags & DEMON_TOUR_START != 0, self.flags & DEMON_TOUR_END != 0);
        ensure((starts || self.start == 0) && (ends || self.end == 0), DEMON_ERROR_OPTION_UNUSED)?;
        ensure((self.start.max(self.end) as usize) < MAX_CITIES, DEMON_ERROR_INDEX)?;
        let mut route = Route::open(starts.then_some(self.start as City), ends.then_some(self.end as City));
        route.open = self.flags & DEMON_TOUR_OPEN != 0;
        route.directed = self.flags & DEMON_TOUR_DIRECTED != 0;
        route.fixed_edges = array(self.fixed_edges.cast(), self.fixed_edge_count as usize)?;
        route.warm_start = optional(self.warm_start, self.cities as usize)?;
        Ok(route)
    }

    /// The same for the moves that take only a warm start, in less code.
    #[inline(always)]
    pub(crate) fn closed_route(&self) -> Outcome<Route<'static>> {
        ensure(self.flags < 32, DEMON_ERROR_CONSTANT)?;
        let ends = self.flags & (DEMON_TOUR_OPEN | DEMON_TOUR_START | DEMON_TOUR_END) | self.start | self.end;
        ensure(ends | self.fixed_edge_count == 0, DEMON_ERROR_OPTION_UNUSED)?;
        let mut route = Route::default();
        route.warm_start = optional(self.warm_start, self.cities as usize)?;
        Ok(route)
    }
}
