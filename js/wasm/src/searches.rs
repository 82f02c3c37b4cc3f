//! Routes, jobs and spins from arrays of numbers.

use crate::settings::{Options, report};
use demon_host::{JobSearch, SpinSearch, TourSearch, zeroed};
use demon_opt::quadratic::{Domain, Term, Terms};
use demon_opt::tour::{self, City, Costs, GreatCircle, Item, Metric, RealMatrix, RealPoints, Route};
use serde::Deserialize;
use serde_json::{Value, json};
use std::error::Error;

type Answer = Result<Value, Box<dyn Error>>;

/// What the numbers are.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Measure {
    Euclidean,
    Manhattan,
    Chebyshev,
    Geo,
    Matrix,
}

#[derive(Deserialize)]
struct Space {
    metric: Measure,
    /// How many numbers a row has.
    width: usize,
    speed: Option<Vec<f64>>,
}

impl Space {
    fn points<'a>(&self, coordinates: &'a [f64]) -> Result<RealPoints<'a>, Box<dyn Error>> {
        let metric = match self.metric {
            Measure::Euclidean => Metric::Euclidean,
            Measure::Manhattan => Metric::Manhattan,
            Measure::Chebyshev => Metric::Chebyshev,
            Measure::Geo | Measure::Matrix => return Err("the metric must be euclidean, manhattan or chebyshev".into()),
        };
        let speeds =
            std::array::from_fn(|axis| self.speed.as_ref().and_then(|speed| speed.get(axis).copied()).unwrap_or(1.0));
        Ok(RealPoints::from_flat(coordinates, self.width, metric, speeds)?)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Tour {
    space: Space,
    open: bool,
    start: Option<City>,
    end: Option<City>,
    fixed_edges: Vec<[City; 2]>,
    directed: bool,
    warm_start: Option<Vec<City>>,
}

impl Tour {
    pub fn solve(&self, numbers: &[f64], options: &Options) -> Answer {
        let mut route = Route::open(self.start.filter(|_| self.open), self.end);
        route.open = self.open;
        route.directed = self.directed;
        route.fixed_edges = &self.fixed_edges;
        route.warm_start = self.warm_start.as_deref();
        match self.space.metric {
            Measure::Matrix => {
                let mut costs = RealMatrix::new(numbers, self.space.width)?;
                costs.fit(&route, &mut zeroed(costs.fit_words(&route))?)?;
                self.search(&costs, route, options)
            }
            Measure::Geo => {
                let mut workspace = zeroed(GreatCircle::words(numbers.len() / 2))?;
                self.search(&GreatCircle::new(numbers.as_chunks().0, &mut workspace)?, route, options)
            }
            _ => self.search(&self.space.points(numbers)?, route, options),
        }
    }

    fn search(&self, costs: &(impl Costs + Sync), route: Route<'_>, options: &Options) -> Answer {
        let mut search = TourSearch::default();
        search.route = route;
        search.settings = options.settings()?;
        let mut found = search.solve(costs, options.driver())?;
        let first = self.start.or((!self.open).then_some(0));
        let first = found.order.iter().position(|&city| Some(city) == first);
        found.order.rotate_left(first.unwrap_or(0));
        let report = report(&found.outcome, !found.forbidden_legs.is_empty());
        Ok(
            json!({"order": found.order, "length": found.length, "forbiddenLegs": found.forbidden_legs, "report": report}),
        )
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Stroke,
    OneWay,
    Loop,
}

#[derive(Deserialize)]
pub struct Job {
    space: Space,
    /// The kind, the first point, the point after the last, and the group.
    items: Vec<(Kind, u32, u32, u32)>,
    #[serde(default)]
    precedence: Vec<[u32; 2]>,
    start: Option<u32>,
    end: Option<u32>,
}

impl Job {
    pub fn solve(&self, numbers: &[f64], options: &Options) -> Answer {
        let item = |&(kind, first, end, group): &(Kind, u32, u32, u32)| match kind {
            Kind::Stroke => Item::stroke(first..end).in_group(group),
            Kind::OneWay => Item::one_way(first..end).in_group(group),
            Kind::Loop => Item::closed(first..end).in_group(group),
        };
        let (items, costs) = (self.items.iter().map(item).collect::<Vec<_>>(), self.space.points(numbers)?);
        let mut job = tour::Job::new(&items);
        job.start = self.start;
        job.end = self.end;
        job.precedence = &self.precedence;

        let mut search = JobSearch::default();
        search.settings = options.settings()?;
        let found = search.solve(&costs, &job, options.driver())?;
        let (order, entries): (Vec<u32>, Vec<u32>) = found.visits.iter().map(|visit| (visit.item, visit.entry)).unzip();
        Ok(json!({
            "order": order, "entries": entries, "length": found.travel, "inputLength": job.travel(&costs, job.as_given())?,
            "report": report(&found.outcome, false),
        }))
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum DomainName {
    Binary,
    Spin,
    Cut,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Spins {
    domain: DomainName,
    variables: usize,
    offset: f64,
    clamps: Option<Vec<u8>>,
    warm_start: Option<Vec<u8>>,
}

impl Spins {
    /// The numbers are `i, j, weight` for each term.
    pub fn solve(&self, numbers: &[f64], options: &Options) -> Answer {
        let domain = match self.domain {
            DomainName::Binary => Domain::Binary,
            DomainName::Spin => Domain::Spin,
            DomainName::Cut => Domain::Cut,
        };
        let term = |&[i, j, weight]: &[f64; 3]| Term { i: i as u32, j: j as u32, weight };
        let terms: Vec<Term> = numbers.as_chunks().0.iter().map(term).collect();

        let mut search = SpinSearch::default();
        search.start.clamps = self.clamps.as_deref();
        search.start.warm_start = self.warm_start.as_deref();
        search.settings = options.settings()?;
        let found = search.solve(&Terms::new(domain, self.variables, &terms, self.offset)?, options.driver())?;
        let best = &found.solutions[0];
        Ok(json!({"assignment": best.values, "energy": best.energy, "report": report(&found.outcome, false)}))
    }
}
