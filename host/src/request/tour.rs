//! A tour or a route.

use super::answer::{Answer, Solve, Warning, Watcher, watching};
use super::arrays::{Array, Table};
use super::geometry::{Distances, Geometry};
use super::options::Options;
use crate::error::require;
use crate::memory::zeroed;
use crate::{Driver, Error, FoundTour, Moves, TourSearch};
use demon_formats::hints::MetricName;
use demon_formats::route::{self, Formula, Instance};
use demon_opt::tour::{City, CostFn, Costs, MAX_CITIES, Matrix, RealMatrix, Route};
use serde::{Deserialize, Serialize};

demon_formats::named! {
    /// The kind of move that a route search is held to.
    pub enum MovesName as "kind of moves" {
        /// Kicks, repaired by Lin–Kernighan moves.
        Tuned = "tuned",
        /// 2-opt between any two cities.
        Uniform = "uniform",
        /// 2-opt within the radius.
        Distance = "distance",
        /// 3-opt within the radius.
        ThreeOpt = "three-opt",
    }
}

/// Costs from a function. If it has failed, it should cancel the search, and answer `i32::MAX` from then on.
#[derive(Clone, Copy)]
pub struct CostFunction<'a> {
    /// How many cities there are.
    pub cities: usize,
    /// The cost from one to another.
    pub cost: &'a (dyn Fn(City, City) -> i32 + Sync),
}

/// Cities to put in order. It has one source of costs: points, a matrix or a function.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Tour<'a> {
    /// Two or three coordinates for each city.
    pub points: Option<Table<'a>>,
    /// The costs from row to column. Infinity forbids a leg.
    pub matrix: Option<Table<'a>>,
    /// The same in half the memory, row by row.
    pub integer_matrix: Option<Array<'a, i32>>,
    /// The same from a function.
    #[serde(skip)]
    pub function: Option<CostFunction<'a>>,
    /// How to measure between points. The default is a straight line.
    pub metric: Option<MetricName>,
    /// The speed along each axis, which makes costs times.
    pub speed: Option<Vec<f64>>,
    /// Round each distance to the nearest integer.
    pub rounded: bool,
    /// TSPLIB's way to measure, which holds unless there is a metric or a speed.
    pub tsplib: Option<Formula>,
    /// Do not return to the start.
    pub open: bool,
    /// The first city.
    pub start: Option<City>,
    /// The last city. The route is then open, unless this is also the start.
    pub end: Option<City>,
    /// Pairs of cities that must be neighbours.
    pub fixed_edges: Array<'a, [City; 2]>,
    /// Take each of those in the order given, even if the costs are symmetric.
    pub directed: bool,
    /// An order to start from. The result is never longer.
    pub warm_start: Option<Array<'a, City>>,
    /// The default is kicks or a population, to suit the budget.
    pub moves: Option<MovesName>,
    /// How far a distance or three-opt move may reach. The default is each city's 16 nearest.
    pub radius: Option<f64>,
}

/// The best route that a search found.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TourAnswer {
    /// From the costs as given.
    pub length: f64,
    /// The same for the order given.
    pub input_length: f64,
    /// Whether it ends at its last city.
    pub open: bool,
    /// Whether it has no forbidden leg.
    pub feasible: bool,
    /// The two cities of each of those.
    pub forbidden_legs: Vec<[City; 2]>,
    /// The cities in order.
    pub tour: Vec<City>,
}

impl<'a> Tour<'a> {
    /// The closed tour that a file asks for.
    pub fn of(instance: &'a Instance) -> Self {
        let table = |numbers: &'a [f64], width| Some(Table { width, numbers: numbers.into() });
        let mut tour =
            Self { fixed_edges: instance.fixed_edges[..].into(), directed: instance.directed, ..Self::default() };
        match &instance.geometry {
            route::Geometry::Matrix(costs) => tour.matrix = table(costs, instance.cities),
            route::Geometry::Points(coordinates, width) => tour.points = table(coordinates, *width),
            route::Geometry::Globe(degrees) => {
                tour.points = table(degrees, 2);
                tour.metric = Some(MetricName::Geo);
            }
            route::Geometry::Tsplib(coordinates, width, formula) => {
                tour.points = table(coordinates, *width);
                tour.tsplib = Some(*formula);
            }
        }
        tour
    }

    fn route(&self) -> Route<'_> {
        let end = self.end.filter(|_| self.open || self.end != self.start);
        let mut route = Route::open(self.start, end);
        route.open = self.open || end.is_some();
        route.fixed_edges = &self.fixed_edges;
        route.directed = self.directed && !self.fixed_edges.is_empty();
        route.warm_start = self.warm_start.as_deref();
        route
    }

    /// The moves, for costs that are the problem's units times `2^scale`.
    fn moves(&self, scale: i32) -> Result<Moves, Error> {
        let has_radius = matches!(self.moves, Some(MovesName::Distance | MovesName::ThreeOpt));
        require!(has_radius || self.radius.is_none(), OptionUnused, "`radius` is for `moves` distance and three-opt");
        let is_size = |radius: f64| radius.is_finite() && radius > 0.0;
        require!(self.radius.is_none_or(is_size), OptionValue, "`radius` must be a number above 0");
        let radius = self.radius.map(|radius| (radius * 2f64.powi(scale)) as i32);
        let moves = match self.moves {
            None => return Ok(Moves::Auto),
            Some(MovesName::Tuned) => return Ok(Moves::Tuned),
            Some(MovesName::Uniform) => Moves::Uniform,
            Some(MovesName::Distance) => Moves::Distance(radius),
            Some(MovesName::ThreeOpt) => Moves::ThreeOpt(radius),
        };
        let is_plain = !self.route().open && self.fixed_edges.is_empty();
        require!(is_plain, OptionUnused, "`moves` is for closed tours without fixed edges");
        Ok(moves)
    }

    fn search<C: Costs + Sync>(
        &self,
        costs: &C,
        options: &Options,
        driver: Driver<'_>,
        watcher: Watcher<'_, TourAnswer>,
    ) -> Result<Answer<TourAnswer>, Error> {
        let mut levels = Vec::new();
        let settings = options.settings(costs.scale(), &mut levels)?;
        let search = TourSearch { route: self.route(), moves: self.moves(costs.scale())?, settings };
        let open = search.route.open;
        let input_length = costs.length(&(0..costs.cities() as City).collect::<Vec<_>>(), open);
        let answer = |FoundTour { order, length, forbidden_legs, outcome }| {
            let feasible = outcome.report.feasible;
            let solution = TourAnswer { length, input_length, open, feasible, forbidden_legs, tour: order };
            Answer::with_flaw(solution, outcome, options, Warning::Forbidden)
        };
        let driver = watching(driver, watcher, |order, outcome| answer(search.found_so_far(costs, order, outcome)));
        search.solve(costs, driver).map(answer)
    }
}

impl Solve for Tour<'_> {
    type Solution = TourAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        watcher: Watcher<'a, TourAnswer>,
    ) -> Result<Answer<TourAnswer>, Error> {
        let geometry =
            Geometry { metric: self.metric, speed: self.speed.as_deref(), rounded: self.rounded, tsplib: self.tsplib };
        let is_measured = self.metric.is_some() || self.speed.is_some() || self.rounded || self.tsplib.is_some();
        require!(
            self.points.is_some() || !is_measured,
            OptionUnused,
            "`metric` and `speed` are for coordinates, and this is a table of costs"
        );
        let search_any = |costs: &(dyn Costs + Sync), driver, watcher| self.search(&costs, options, driver, watcher);

        match (&self.points, &self.matrix, &self.integer_matrix, self.function) {
            (Some(points), None, None, None) => geometry.with_costs(points, |distances| match distances {
                Distances::Real(costs) => self.search(costs, options, driver, watcher),
                Distances::Rounded(costs) => self.search(costs, options, driver, watcher),
                Distances::Other(costs) => search_any(costs, driver, watcher),
            }),
            (None, Some(Table { width, numbers }), None, None) => {
                require!(width.checked_mul(*width) == Some(numbers.len()), Length, "`matrix` must be square");
                let mut costs = RealMatrix::new(numbers, *width)?;
                if matches!(self.moves, None | Some(MovesName::Tuned)) {
                    costs.fit(&self.route(), &mut zeroed(costs.fit_words(&self.route()))?)?;
                }
                self.search(&costs, options, driver, watcher)
            }
            (None, None, Some(table), None) => search_any(&Matrix::new(table, table.len().isqrt())?, driver, watcher),
            (None, None, None, Some(CostFunction { cities, cost })) => {
                require!(cities <= MAX_CITIES, TooLarge, "there are more cities than the limit of {MAX_CITIES}");
                search_any(&CostFn::new(cities, cost), driver.cancel_at_once(), watcher)
            }
            _ => Err(Error::Invalid(demon_opt::Error::OptionValue, "a tour needs `points` or a `matrix`".into())),
        }
    }
}
