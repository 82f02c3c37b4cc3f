//! The shape of the route, and where the search starts.

use super::{City, wide};
use crate::Error;
use crate::workspace::Cells;

/// The shape of the route. The default is a closed tour with no constraint.
/// The plain moves take only `warm_start`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Route<'a> {
    /// Whether the route ends at its last city, with no trip home.
    pub open: bool,
    /// The first city.
    pub start: Option<City>,
    /// The last city of an open route.
    pub end: Option<City>,
    /// Whether fixed edges have a direction even if the costs are symmetric.
    pub directed: bool,
    /// Pairs of cities that must be neighbours; with asymmetric costs or `directed`, in the order given.
    pub fixed_edges: &'a [[City; 2]],
    /// The order to start from. The result is never longer.
    pub warm_start: Option<&'a [City]>,
}

impl Route<'_> {
    /// An open route, with either end fixed or free.
    pub const fn open(start: Option<City>, end: Option<City>) -> Self {
        Self { open: true, start, end, directed: false, fixed_edges: &[], warm_start: None }
    }
}

/// Checks that `tour` has each of `cities` cities once. Overwrites `scratch`, which is that long.
pub(super) fn check_permutation(tour: &[City], cities: usize, scratch: &mut [City]) -> Result<(), Error> {
    Error::WarmStart.unless(tour.len() == cities)?;
    scratch.fill(0);
    for &city in tour {
        Error::WarmStart.unless((wide(city) as usize) < cities && scratch.at(city) == 0)?;
        scratch.put(city, 1);
    }
    Ok(())
}
