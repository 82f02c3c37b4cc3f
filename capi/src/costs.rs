//! Where a tour's distances come from, as handles.

use crate::arena::{Arena, room};
use crate::boundary::{array, handle, is_set};
use crate::status::*;
use crate::tour::{DEMON_TOUR_SYMMETRIC, demon_tour};
use demon_opt::tour::{City, CostFn, Costs, GreatCircle, Matrix, Metric, Points, RealMatrix, RealPoints};

const TAG: u32 = 0x434f_5354;

/// In a straight line.
pub const DEMON_METRIC_EUCLIDEAN: u32 = 0;
/// One axis at a time.
pub const DEMON_METRIC_MANHATTAN: u32 = 1;
/// All axes at once, so that the longest decides.
pub const DEMON_METRIC_CHEBYSHEV: u32 = 2;

pub(crate) type AnyCosts = &'static dyn Costs;

/// How to read a `demon_tour`'s `data`.
pub struct demon_costs(#[allow(dead_code)] Source);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Points,
    RealPoints,
    GreatCircle,
    Table,
    Callback,
}

#[repr(C)]
pub(crate) struct Source {
    tag: u32,
    pub kind: Kind,
    build: unsafe fn(&demon_tour, &mut Arena) -> Outcome<AnyCosts>,
}

impl Source {
    pub unsafe fn of(tour: &demon_tour) -> Outcome<&'static Self> {
        handle(tour.costs.cast(), TAG)
    }

    pub fn words(&self, cities: usize) -> usize {
        match self.kind {
            Kind::Points => room::<Points<'_>>(),
            Kind::GreatCircle => room::<GreatCircle<'_>>() + GreatCircle::words(cities),
            _ => room::<RealPoints<'_>>(),
        }
    }

    #[inline(never)]
    pub unsafe fn build(&self, tour: &demon_tour, arena: &mut Arena) -> Outcome<AnyCosts> {
        let shaped = matches!(self.kind, Kind::Points | Kind::RealPoints) || tour.metric | tour.dimensions == 0;
        let paced = self.kind == Kind::RealPoints || tour.speeds.is_null();
        ensure(shaped && paced && (self.kind == Kind::Callback || tour.cost.is_none()), DEMON_ERROR_OPTION_UNUSED)?;
        let costs = (self.build)(tour, arena)?;
        ensure(tour.flags & DEMON_TOUR_SYMMETRIC == 0 || costs.symmetric(), DEMON_ERROR_ASYMMETRIC).map(|()| costs)
    }
}

/// The coordinates, their number for each city, and the metric.
#[inline(always)]
unsafe fn points<T>(tour: &demon_tour) -> Outcome<(&'static [T], usize, Metric)> {
    let metric = [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev].get(tour.metric as usize).copied();
    let dimensions = if tour.dimensions == 0 { 2 } else { tour.dimensions as usize };
    ensure(dimensions <= 3, DEMON_ERROR_OPTION_VALUE)?;
    Ok((
        array(tour.data.cast(), tour.cities as usize * dimensions)?,
        dimensions,
        metric.ok_or(refusal(DEMON_ERROR_CONSTANT))?,
    ))
}

unsafe fn table<T>(tour: &demon_tour) -> Outcome<&'static [T]> {
    ensure(tour.cities >> 16 == 0, DEMON_ERROR_TOO_LARGE)?;
    array(tour.data.cast(), (tour.cities * tour.cities) as usize)
}

macro_rules! costs {
    ($kind:ident, |$tour:ident, $arena:ident| $costs:expr) => {{
        unsafe fn build($tour: &demon_tour, $arena: &mut Arena) -> Outcome<AnyCosts> {
            let costs = $costs;
            Ok($arena.place(costs)?)
        }
        &const { demon_costs(Source { tag: TAG, kind: Kind::$kind, build }) }
    }};
}

/// `data` is `int32_t` coordinates, one city after another, spanning at most 2^29 on each axis.
/// Euclidean distances round to whole numbers. Needs no floating point.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_points() -> *const demon_costs {
    costs!(Points, |tour, arena| points(tour)
        .and_then(|(flat, dimensions, metric)| Ok(Points::from_flat(flat, dimensions, metric)?))?)
}

/// `data` is `double` coordinates of any magnitude, one city after another.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_real_points() -> *const demon_costs {
    costs!(RealPoints, |tour, arena| {
        let (flat, dimensions, metric) = points(tour)?;
        let given = crate::boundary::optional(tour.speeds, dimensions)?.unwrap_or_default();
        ensure(given.iter().copied().all(is_set), DEMON_ERROR_OPTION_VALUE)?;
        RealPoints::from_flat(
            flat,
            dimensions,
            metric,
            core::array::from_fn(|axis| given.get(axis).copied().unwrap_or(1.0)),
        )?
    })
}

/// `data` is a `double` latitude and longitude in degrees for each city. Costs are great-circle kilometres.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_great_circle() -> *const demon_costs {
    costs!(GreatCircle, |tour, arena| {
        let degrees = array(tour.data.cast(), tour.cities as usize)?;
        GreatCircle::new(degrees, arena.words(GreatCircle::words(degrees.len()))?)?
    })
}

/// `data` is a square table of `int32_t`, from row to column. The diagonal is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_matrix() -> *const demon_costs {
    costs!(Table, |tour, arena| Matrix::new(table(tour)?, tour.cities as usize)?)
}

/// `data` is a square table of `double`, from row to column. The diagonal is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_real_matrix() -> *const demon_costs {
    costs!(Table, |tour, arena| RealMatrix::new(table(tour)?, tour.cities as usize)?)
}

/// Costs come from the `cost` callback. Without `DEMON_TOUR_SYMMETRIC`, `_init` asks about every pair.
#[unsafe(no_mangle)]
pub extern "C" fn demon_costs_callback() -> *const demon_costs {
    costs!(Callback, |tour, arena| {
        let (cost, user, cities) = (tour.cost.ok_or(refusal(DEMON_ERROR_NULL))?, tour.user, tour.cities as usize);
        let function = move |from: City, to: City| cost(user, from as _, to as _);
        if tour.flags & DEMON_TOUR_SYMMETRIC == 0 {
            CostFn::new(cities, function)
        } else {
            CostFn::new_symmetric(cities, function)
        }
    })
}
