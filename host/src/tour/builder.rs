//! Building one thread's search of a route.

use super::race::{Racer, Tours};
use crate::Error;
use demon_opt::Options;
use demon_opt::internal::SharedCandidates;
use demon_opt::tour::{Costs, Distance, Population, Route, ThreeOpt, Tuned, TwoOpt};

/// The kind of move that a route search makes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moves {
    /// The one to use. If no rule or level is set and the budget suits it, that is a [`Population`], or on a large map
    /// one for each region in turn. Else it is `Tuned`.
    #[default]
    Auto,
    /// Kicks alone, in a sixth of the memory. Only these two take open routes, fixed edges and one-way costs.
    Tuned,
    /// 2-opt between any two cities.
    Uniform,
    /// 2-opt within a radius, which is in units of energy; by default among each city's 16 nearest.
    Distance(Option<i32>),
    /// 3-opt within the same.
    ThreeOpt(Option<i32>),
}

/// Builds the searches of some costs. This is all that is compiled once for each type of costs.
pub(super) trait Builder {
    fn population<'a>(
        &'a self,
        route: &Route<'_>,
        options: &Options<'_>,
        memory: &'a mut [u64],
    ) -> Result<Box<dyn Racer + 'a>, Error>;

    fn moves<'a>(
        &'a self,
        moves: Moves,
        route: &Route<'_>,
        starts_cold: bool,
        lists: Option<SharedCandidates<'a>>,
        memory: &'a mut [u64],
    ) -> Result<Box<dyn Tours + 'a>, Error>;
}

impl<C: Costs + Copy + Send> Builder for C {
    fn population<'a>(
        &'a self,
        route: &Route<'_>,
        options: &Options<'_>,
        memory: &'a mut [u64],
    ) -> Result<Box<dyn Racer + 'a>, Error> {
        Ok(Box::new(Population::new(*self, route, options, memory)?))
    }

    fn moves<'a>(
        &'a self,
        moves: Moves,
        route: &Route<'_>,
        starts_cold: bool,
        lists: Option<SharedCandidates<'a>>,
        memory: &'a mut [u64],
    ) -> Result<Box<dyn Tours + 'a>, Error> {
        Ok(match moves {
            Moves::Auto | Moves::Tuned => {
                Box::new(Tuned::new(*self, route, memory)?.starting_cold(starts_cold).sharing(lists))
            }
            Moves::Uniform => Box::new(TwoOpt::new(*self, route, memory)?),
            Moves::Distance(radius) => Box::new(Distance::new(*self, route, radius, memory)?),
            Moves::ThreeOpt(radius) => Box::new(ThreeOpt::new(*self, route, radius, memory)?),
        })
    }
}
