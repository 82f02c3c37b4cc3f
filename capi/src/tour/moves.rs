//! The moves of a tour search, as handles.

use crate::arena::{Arena, room};
use crate::boundary::{Handle, expose, handle};
use crate::numbers::{fixed, is_set};
use crate::status::*;
use crate::tour::measure::{AnyCosts, Tours};
use crate::tour::route::{DEMON_TOUR_DIRECTED, DEMON_TOUR_OPEN, demon_moves, demon_tour};
use demon_opt::tour::{Distance, ThreeOpt, Tuned, TwoOpt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Tuned,
    TwoOpt,
    Distance,
    ThreeOpt,
}

/// What a `demon_moves` points to.
#[repr(C)]
pub(crate) struct Moves {
    tag: u32,
    /// The words for the search itself, and for a problem of this many cities if its costs may be asymmetric.
    pub room: u16,
    pub kind: Kind,
    pub words: fn(&demon_tour, bool) -> usize,
    pub build: fn(&demon_tour, AnyCosts, &'static mut [u64], &mut Arena) -> Outcome<&'static mut dyn Tours>,
}

impl Handle for Moves {
    type Opaque = demon_moves;
    const TAG: u32 = u32::from_be_bytes(*b"MOVE");
}

impl Moves {
    #[inline(always)]
    pub fn of(moves: *const demon_moves) -> Outcome<&'static Self> {
        handle(moves)
    }
}

impl Kind {
    #[inline(always)]
    pub fn check_radius(self, tour: &demon_tour) -> Outcome {
        ensure(matches!(self, Kind::Distance | Kind::ThreeOpt) || !is_set(tour.radius), DEMON_ERROR_OPTION_UNUSED)
    }
}

pub(crate) fn or_default(moves: *const demon_moves) -> *const demon_moves {
    if moves.is_null() { demon_moves_tuned() } else { moves }
}

/// A handle for `$search`, which `$build` makes in `$place`.
macro_rules! moves {
    ($search:ident, $words:expr, |$place:ident, $costs:ident, $route:ident, $memory:ident, $tour:pat_param| $build:expr) => {{
        fn build(
            tour: &demon_tour,
            $costs: AnyCosts,
            $memory: &'static mut [u64],
            arena: &mut Arena,
        ) -> Outcome<&'static mut dyn Tours> {
            Kind::$search.check_radius(tour)?;
            let $route = &if Kind::$search == Kind::Tuned { tour.route()? } else { tour.closed_route()? };
            let ($place, $tour) = (arena.reserve::<$search<'_, AnyCosts>>()?, tour);
            Ok($build)
        }
        const ROOM: u16 = room::<$search<'_, AnyCosts>>() as u16;
        expose(&const { Moves { tag: Moves::TAG, room: ROOM, kind: Kind::$search, words: $words, build } })
    }};
}

pub(crate) fn radius(tour: &demon_tour, costs: AnyCosts) -> Outcome<Option<i32>> {
    ensure(tour.radius.is_sign_positive(), DEMON_ERROR_OPTION_VALUE)?;
    Ok(is_set(tour.radius).then_some(fixed(tour.radius, costs.scale())?.floor().min(i32::MAX.into()) as i32))
}

/// The tuned search: kicks repaired by deep local search. Only it takes open routes, fixed ends
/// and edges, and asymmetric costs.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_tuned() -> *const demon_moves {
    fn words(tour: &demon_tour, is_asymmetric: bool) -> usize {
        let is_directed = is_asymmetric || tour.flags & DEMON_TOUR_DIRECTED != 0;
        let is_routed = tour.flags & DEMON_TOUR_OPEN != 0 || tour.fixed_edge_count != 0;
        let cities = tour.cities as usize;
        Tuned::words(if is_directed { 2 * cities + 1 } else { cities }, is_directed || is_routed)
    }
    moves!(Tuned, words, |place, costs, route, memory, _| Tuned::unmeasured_in(place, costs, route, memory)?)
}

/// Uniform 2-opt: the smallest search.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_uniform() -> *const demon_moves {
    moves!(TwoOpt, |tour, _| TwoOpt::words(tour.cities as usize), |place, costs, route, memory, _| {
        place.write(TwoOpt::new(costs, route, memory)?)
    })
}

/// 2-opt between cities within `radius`: the paper's Distance heuristic.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_distance() -> *const demon_moves {
    moves!(Distance, |tour, _| Distance::words(tour.cities as usize), |place, costs, route, memory, tour| place
        .write(Distance::new(costs, route, radius(tour, costs)?, memory)?))
}

/// 3-opt between cities within `radius`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_moves_three_opt() -> *const demon_moves {
    moves!(ThreeOpt, |tour, _| ThreeOpt::words(tour.cities as usize), |place, costs, route, memory, tour| place
        .write(ThreeOpt::new(costs, route, radius(tour, costs)?, memory)?))
}
