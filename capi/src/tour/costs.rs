//! Where a tour's distances come from, as handles.

use crate::arena::{Arena, room};
use crate::boundary::{Handle, array, expose, handle, optional};
use crate::numbers::is_set;
use crate::options::marker;
use crate::status::*;
use crate::tour::measure::{AnyCosts, REAL, Real, StartTour, start_real, start_whole};
use crate::tour::moves::{self, Moves};
use crate::tour::route::{DEMON_TOUR_SYMMETRIC, demon_costs, demon_tour};
use demon_opt::internal::Bookmark;
use demon_opt::tour::{
    City, Coordinate, CostFn, Costs, FloatPoints, GreatCircle, Matrix, Metric, Points, RealCoordinate, RealMatrix,
    RealPoints,
};

/// In a straight line.
pub const DEMON_METRIC_EUCLIDEAN: u32 = 0;
/// One axis at a time.
pub const DEMON_METRIC_MANHATTAN: u32 = 1;
/// All axes at once, so that the longest decides.
pub const DEMON_METRIC_CHEBYSHEV: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Points,
    RealPoints,
    GreatCircle,
    Table,
    Callback,
}

/// What a `demon_costs` points to.
#[repr(C)]
pub(crate) struct Source {
    tag: u32,
    pub kind: Kind,
    build: fn(&demon_tour, &mut Arena) -> Outcome<AnyCosts>,
    /// Set if the costs are real. Being a pointer, it keeps floating point out of the programs that have none.
    pub real: Option<&'static Real>,
    /// Set unless the costs are integer points, which are neither rounded nor forbidden.
    pub start_tour: Option<StartTour>,
}

impl Handle for Source {
    type Opaque = demon_costs;
    const TAG: u32 = u32::from_be_bytes(*b"COST");
}

impl Source {
    #[inline(always)]
    pub fn of(tour: &demon_tour) -> Outcome<&'static Self> {
        handle(tour.costs)
    }

    /// Whether the costs could differ by direction, which only reading them would tell.
    pub fn may_be_asymmetric(&self, tour: &demon_tour) -> bool {
        matches!(self.kind, Kind::Table | Kind::Callback) && tour.flags & DEMON_TOUR_SYMMETRIC == 0
    }

    pub fn words(&self, cities: usize) -> usize {
        match self.kind {
            Kind::Points => room::<Points<'_>>(),
            Kind::GreatCircle => room::<GreatCircle<'_>>() + GreatCircle::words(cities),
            Kind::RealPoints => room::<RealPoints<'_>>(),
            Kind::Table | Kind::Callback => room::<RealMatrix<'_>>(),
        }
    }

    #[inline(always)]
    pub fn build(&self, tour: &demon_tour, arena: &mut Arena) -> Outcome<AnyCosts> {
        (self.build)(tour, arena)
    }
}

/// Refuses the fields that costs of this `kind` do not read, builds them, and checks that they are as symmetric as said.
#[inline(always)]
fn checked(kind: Kind, tour: &demon_tour, build: impl FnOnce() -> Outcome<AnyCosts>) -> Outcome<AnyCosts> {
    let shaped = matches!(kind, Kind::Points | Kind::RealPoints) || tour.metric | tour.dimensions == 0;
    let paced = kind == Kind::RealPoints || tour.speeds.is_null();
    ensure(shaped && paced && (kind == Kind::Callback || tour.cost.is_none()), DEMON_ERROR_OPTION_UNUSED)?;
    let costs = build()?;
    ensure(tour.flags & DEMON_TOUR_SYMMETRIC == 0 || costs.symmetric(), DEMON_ERROR_ASYMMETRIC)?;
    Ok(costs)
}

/// The coordinates, their number for each city, and the metric.
#[inline(always)]
fn points<T>(tour: &demon_tour) -> Outcome<(&'static [T], usize, Metric)> {
    let dimensions = if tour.dimensions == 0 { 2 } else { tour.dimensions as usize };
    ensure(dimensions <= 3, DEMON_ERROR_OPTION_VALUE)?;
    let flat = array(tour.data.cast(), tour.cities as usize * dimensions)?;
    let metric = match tour.metric {
        DEMON_METRIC_EUCLIDEAN => Metric::Euclidean,
        DEMON_METRIC_MANHATTAN => Metric::Manhattan,
        DEMON_METRIC_CHEBYSHEV => Metric::Chebyshev,
        _ => return Err(refusal(DEMON_ERROR_CONSTANT)),
    };
    Ok((flat, dimensions, metric))
}

fn table<T>(tour: &demon_tour) -> Outcome<&'static [T]> {
    ensure(tour.cities >> 16 == 0, DEMON_ERROR_TOO_LARGE)?;
    array(tour.data.cast(), (tour.cities * tour.cities) as usize)
}

macro_rules! costs {
    ($kind:ident, $real:expr, $start:expr, |$tour:ident, $arena:ident| $costs:expr) => {{
        fn build($tour: &demon_tour, $arena: &mut Arena) -> Outcome<AnyCosts> {
            checked(Kind::$kind, $tour, || $costs.map(|costs| costs as AnyCosts))
        }
        expose(&Source { tag: Source::TAG, kind: Kind::$kind, build, real: $real, start_tour: $start })
    }};
    // Those that take long to read.
    ($kind:ident, $real:expr, $start:expr, |$tour:ident, $arena:ident, $bookmark:ident| $costs:expr) => {
        costs!($kind, $real, $start, |$tour, $arena| {
            marker($arena)?.build($arena, |$arena, $bookmark| $costs.map(|costs| costs as AnyCosts))
        })
    };
}

#[inline(always)]
fn integer_points<T: Coordinate + 'static>(
    tour: &demon_tour,
    arena: &mut Arena,
) -> Outcome<&'static mut Points<'static, T>> {
    let (flat, dimensions, metric) = points(tour)?;
    arena.place(Points::from_flat(flat, dimensions, metric)?)
}

#[inline(always)]
fn real_points<T: RealCoordinate + 'static>(
    tour: &demon_tour,
    arena: &mut Arena,
    bookmark: Bookmark<'_>,
) -> Outcome<&'static mut RealPoints<'static, T>> {
    let mut speeds = [1.0; 3];
    let points = unfitted_points(tour, &mut speeds, arena, bookmark)?;
    points.fit(&speeds, bookmark)?;
    Ok(points)
}

// Out of line, so that its temporaries are off the stack before the points are fitted.
#[inline(never)]
fn unfitted_points<T: RealCoordinate + 'static>(
    tour: &demon_tour,
    speeds: &mut [f64; 3],
    arena: &mut Arena,
    bookmark: Bookmark<'_>,
) -> Outcome<&'static mut RealPoints<'static, T>> {
    let (flat, dimensions, metric) = points(tour)?;
    let given = optional(tour.speeds, dimensions)?.unwrap_or_default();
    ensure(given.iter().copied().all(is_set), DEMON_ERROR_OPTION_VALUE)?;
    speeds.iter_mut().zip(given).for_each(|(speed, &own)| *speed = own);
    arena.place(RealPoints::unfitted(flat, dimensions, metric, speeds, bookmark)?)
}

/// `data` is `int32_t` coordinates, one city after another, spanning at most 2^29 on each axis.
/// Euclidean distances round to integers. Needs no floating point.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_points() -> *const demon_costs {
    costs!(Points, None, None, |tour, arena| integer_points::<i32>(tour, arena))
}

/// The same for `int16_t`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_int16_points() -> *const demon_costs {
    costs!(Points, None, None, |tour, arena| integer_points::<i16>(tour, arena))
}

/// The same for `uint16_t`.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_uint16_points() -> *const demon_costs {
    costs!(Points, None, None, |tour, arena| integer_points::<u16>(tour, arena))
}

/// `data` is `double` coordinates of any magnitude, one city after another.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_real_points() -> *const demon_costs {
    costs!(RealPoints, Some(&REAL), Some(start_real), |tour, arena, bookmark| real_points::<f64>(tour, arena, bookmark))
}

fn float_points(tour: &demon_tour, arena: &mut Arena, bookmark: Bookmark<'_>) -> Outcome<AnyCosts> {
    let (flat, dimensions, metric) = points(tour)?;
    match bookmark.once(|| Outcome::Ok(FloatPoints::from_flat(flat, dimensions, metric)))? {
        Ok(points) if tour.speeds.is_null() => Ok(arena.place(points)?),
        _ => Ok(real_points::<f32>(tour, arena, bookmark)?),
    }
}

/// The same for `float`. They are measured in integers, on a grid of up to 2^29 steps across the map, which is far quicker on a
/// microcontroller. With `speeds`, or if they crowd too closely for that grid, they are measured in doubles.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_float_points() -> *const demon_costs {
    costs!(RealPoints, Some(&REAL), Some(start_real), |tour, arena, bookmark| float_points(tour, arena, bookmark))
}

/// `data` is a `double` latitude and longitude in degrees for each city. Costs are great-circle kilometres.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_great_circle() -> *const demon_costs {
    costs!(GreatCircle, Some(&REAL), Some(start_real), |tour, arena, bookmark| {
        let degrees = array(tour.data.cast(), tour.cities as usize)?;
        let place = arena.reserve()?;
        let words = arena.words_in_parts(GreatCircle::words(degrees.len()), bookmark)?;
        Outcome::Ok(place.write(GreatCircle::in_parts(degrees, words, bookmark)?))
    })
}

/// `data` is a square table of `int32_t`, from row to column. The diagonal is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_matrix() -> *const demon_costs {
    costs!(Table, None, Some(start_whole), |tour, arena, bookmark| {
        arena.place(Matrix::in_parts(table(tour)?, tour.cities as usize, bookmark)?)
    })
}

// Out of line, so that its temporaries are off the stack before the table is fitted.
#[inline(never)]
fn real_matrix(
    tour: &demon_tour,
    arena: &mut Arena,
    bookmark: Bookmark<'_>,
) -> Outcome<&'static mut RealMatrix<'static>> {
    Ok(arena.reserve()?.write(RealMatrix::in_parts(table(tour)?, tour.cities as usize, bookmark)?))
}

#[inline(never)]
fn fit(costs: &mut RealMatrix<'_>, tour: &demon_tour, arena: &mut Arena, bookmark: Bookmark<'_>) -> Outcome {
    // Fitting runs the tuned search, for which the plain moves have no room.
    if Moves::of(tour.moves)?.kind == moves::Kind::Tuned
        && (costs.symmetric() || tour.flags & DEMON_TOUR_SYMMETRIC == 0)
    {
        let (route, rest) = (tour.route()?, arena.rest());
        costs.fit_in_parts(&route, arena.words_in_parts(costs.fit_words(&route), bookmark)?, bookmark)?;
        arena.go_on_at(rest);
    }
    Ok(())
}

/// `data` is a square table of `double`, from row to column. The diagonal is ignored. Infinity forbids a leg.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_real_matrix() -> *const demon_costs {
    costs!(Table, Some(&REAL), Some(start_real), |tour, arena, bookmark| {
        let costs = real_matrix(tour, arena, bookmark)?;
        fit(costs, tour, arena, bookmark).map(|()| costs)
    })
}

/// Costs come from the `cost` callback. Without `DEMON_TOUR_SYMMETRIC`, `_init` asks about every pair.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_callback() -> *const demon_costs {
    costs!(Callback, None, Some(start_whole), |tour, arena, bookmark| {
        let (cost, user, cities) = (tour.cost.ok_or(refusal(DEMON_ERROR_NULL))?, tour.user, tour.cities as usize);
        // SAFETY: the caller gave this callback and its user pointer together.
        let function = move |from: City, to: City| unsafe { cost(user, from as _, to as _) };
        let is_checked = tour.flags & DEMON_TOUR_SYMMETRIC == 0;
        arena.place(if is_checked {
            CostFn::in_parts(cities, function, bookmark)?
        } else {
            CostFn::new_symmetric(cities, function)
        })
    })
}
