//! Holes, strokes and loops.

use super::answer::{Answer, Solve, Watcher, watching};
use super::arrays::{Array, Table};
use super::cycle;
use super::geometry::{Distances, Geometry};
use super::options::Options;
use crate::error::require;
use crate::{Driver, Error, JobSearch, Outcome};
use demon_formats::hints::MetricName;
use demon_formats::job::Document;
use demon_opt::tour::{self, Costs, Item, MAX_CITIES, Visit};
use serde::{Deserialize, Serialize};

demon_formats::named! {
    /// How an item of a job may be entered.
    pub enum Shape as "shape" {
        /// At either end. With one point it is a hole.
        Stroke = "stroke",
        /// At its first point.
        OneWay = "one-way",
        /// At any point, where it is also left. The first need not be repeated at the end.
        Loop = "loop",
    }
}

/// Items to put in order, so that the tool travels least between them.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Job<'a> {
    /// The points of one item after another, with two or three coordinates each.
    pub points: Table<'a>,
    /// How many of them each item has. By default each point is a hole.
    pub counts: Option<Array<'a, u32>>,
    /// One for each item. The default is strokes.
    pub shapes: Option<Vec<Shape>>,
    /// One for each item. Groups, such as tools or pens, are worked through from the lowest number up.
    pub groups: Option<Array<'a, u32>>,
    /// Pairs of items, of which the first is done at some time before the second.
    pub precedence: Array<'a, [u32; 2]>,
    /// A file, whose points, items and rules stand in for all of those.
    #[serde(skip)]
    pub document: Option<&'a Document>,
    /// An order to go on from, such as the [`visits`](JobAnswer::visits) of an earlier answer.
    #[serde(skip)]
    pub warm_start: Option<Vec<Visit>>,
    /// Where the tool stands at first. The default is anywhere.
    pub start: Option<Vec<f64>>,
    /// Where it goes at the end.
    pub end: Option<Vec<f64>>,
    /// How to measure travel. The default is a straight line.
    pub metric: Option<MetricName>,
    /// The speed along each axis, which makes travel a time.
    pub speed: Option<Vec<f64>>,
    /// Round each distance to the nearest integer.
    pub rounded: bool,
}

/// The best order that a search found.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct JobAnswer {
    /// The travel with the tool up.
    pub length: f64,
    /// The same for the order given.
    pub input_length: f64,
    /// The items.
    pub order: Vec<u32>,
    /// For each step of the order, the point of its item at which it begins. A stroke is reversed unless that is zero.
    pub entries: Vec<u32>,
    /// Whether the file is best left as it is. One that mixes its pens may travel less than any order that gathers them.
    #[serde(skip)]
    pub keeps_file: bool,
}

impl JobAnswer {
    /// The order as a [`Document`] writes it, unless the file is kept.
    pub fn visits(&self) -> Option<Vec<Visit>> {
        let visits = self.order.iter().zip(&self.entries).map(|(&item, &entry)| Visit { item, entry });
        (!self.keeps_file).then(|| visits.collect())
    }

    /// The `document` in this order.
    pub fn file(&self, document: &Document) -> Vec<u8> {
        self.visits().map_or_else(|| document.unchanged(), |visits| document.write(&visits))
    }
}

/// The items in the order of their groups, as the search needs them.
struct Sorted {
    items: Vec<Item>,
    precedence: Vec<[u32; 2]>,
    /// The index that each has in the request.
    given: Vec<u32>,
    warm_start: Option<Vec<Visit>>,
}

impl Job<'_> {
    fn items(&self) -> Result<Vec<Item>, Error> {
        let rows: Vec<&[f64]> = self.points.numbers.chunks(self.points.width.max(1)).collect();
        require!(rows.len() <= MAX_CITIES, TooLarge, "there are more points than the limit of {MAX_CITIES}");
        let counts = self.counts.clone().unwrap_or_else(|| vec![1; rows.len()].into());
        let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();
        require!(total == rows.len() as u64, Length, "the `counts` must add up to the number of `points`");
        let lengths = [self.shapes.as_ref().map(Vec::len), self.groups.as_ref().map(|groups| groups.len())];
        let are_complete = lengths.into_iter().flatten().all(|length| length == counts.len());
        require!(are_complete, Length, "`shapes` and `groups` must have one entry for each item");

        let mut items = Vec::new();
        let mut first = 0;
        for (at, &count) in counts.iter().enumerate() {
            require!(count > 0, Index, "item {at} has no point");
            let end = first + count;
            let is_repeated = count > 1 && rows[first as usize] == rows[end as usize - 1];
            let item = match self.shapes.as_ref().map_or(Shape::Stroke, |shapes| shapes[at]) {
                Shape::Stroke => Item::stroke(first..end),
                Shape::OneWay => Item::one_way(first..end),
                Shape::Loop => Item::closed(first..end - u32::from(is_repeated)),
            };
            items.push(item.in_group(self.groups.as_ref().map_or(0, |groups| groups[at])));
            first = end;
        }
        Ok(items)
    }

    fn sorted(&self) -> Result<Sorted, Error> {
        let (items, precedence) = match self.document {
            Some(document) => (document.items.clone(), &document.precedence[..]),
            None => (self.items()?, &*self.precedence),
        };
        for &[first, then] in precedence {
            let last = first.max(then);
            let count = items.len();
            require!(
                (last as usize) < count,
                Index,
                "`precedence` names item {last}, but there are only {count} items"
            );
            let keeps_groups = items[first as usize].group() <= items[then as usize].group();
            require!(
                keeps_groups,
                GroupOrder,
                "`precedence` puts item {first} before item {then}, which is in an earlier group"
            );
        }
        let mut given: Vec<u32> = (0..items.len() as u32).collect();
        given.sort_by_key(|&index| items[index as usize].group());
        let mut places = vec![0; items.len()];
        given.iter().zip(0..).for_each(|(&index, place)| places[index as usize] = place);
        // The search refuses an item that is missing.
        let moved = |&visit: &Visit| Visit { item: *places.get(visit.item as usize).unwrap_or(&visit.item), ..visit };
        Ok(Sorted {
            warm_start: self.warm_start.as_ref().map(|order| order.iter().map(moved).collect()),
            items: given.iter().map(|&index| items[index as usize]).collect(),
            precedence: precedence.iter().map(|pair| pair.map(|index| places[index as usize])).collect(),
            given,
        })
    }

    fn search<C: Costs + Sync>(
        &self,
        costs: &C,
        (job, Sorted { given, warm_start, .. }): (&tour::Job<'_>, &Sorted),
        options: &Options,
        driver: Driver<'_>,
        watcher: Watcher<'_, JobAnswer>,
    ) -> Result<Answer<JobAnswer>, Error> {
        let inner_legs = self.document.map_or(&[][..], |document| &document.inner_legs);
        let inner: f64 = inner_legs.iter().map(|leg| costs.length(leg, true)).sum();
        let input_length = match self.document {
            Some(document) => document.file_travel(job, costs)?,
            None => job.travel(costs, job.as_given())?,
        };
        let answer = |visits: Vec<Visit>, travel: f64, outcome: Outcome| {
            let keeps_file = self.document.is_some_and(|document| document.may_stay) && input_length <= travel + inner;
            let solution = JobAnswer {
                length: if keeps_file { input_length } else { travel + inner },
                input_length,
                order: visits.iter().map(|visit| given[visit.item as usize]).collect(),
                entries: visits.iter().map(|visit| visit.entry).collect(),
                keeps_file,
            };
            Answer::new(solution, outcome, options)
        };
        let driver = watching(driver, watcher, |visits: Vec<Visit>, outcome| {
            let travel = job.travel(costs, visits.iter().copied()).unwrap_or(f64::NAN);
            answer(visits, travel, outcome)
        });

        let mut search = JobSearch { settings: options.plain_settings()?, warm_start: warm_start.as_deref() };
        search.settings.target = options.target.map(|target| target - inner);
        match search.solve(costs, job, driver) {
            Ok(found) => Ok(answer(found.visits, found.travel, found.outcome)),
            Err(Error::Refused(demon_opt::Error::Cycle)) => Err(cycle::named(&self.precedence, given.len())),
            Err(error) => Err(error),
        }
    }
}

impl Solve for Job<'_> {
    type Solution = JobAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        watcher: Watcher<'a, JobAnswer>,
    ) -> Result<Answer<JobAnswer>, Error> {
        require!(
            self.metric != Some(MetricName::Geo),
            OptionValue,
            "`metric` must be euclidean, manhattan or chebyshev"
        );
        let sorted = self.sorted()?;
        let mut job = tour::Job::new(&sorted.items);
        job.precedence = &sorted.precedence;

        let mut points = match self.document {
            Some(document) => Table { width: 2, numbers: document.points.as_flattened().into() },
            None => self.points.clone(),
        };
        for (place, index) in [(&self.start, &mut job.start), (&self.end, &mut job.end)] {
            let Some(place) = place else { continue };
            if points.numbers.is_empty() {
                points.width = place.len();
            }
            require!(
                place.len() == points.width,
                Length,
                "the items, the start and the end must all have the same number of coordinates"
            );
            *index = Some((points.numbers.len() / points.width.max(1)) as u32);
            points.numbers = [&*points.numbers, place].concat().into();
        }

        let geometry =
            Geometry { metric: self.metric, speed: self.speed.as_deref(), rounded: self.rounded, tsplib: None };
        let job = (&job, &sorted);
        geometry.with_costs(&points, |distances| {
            let costs: &(dyn Costs + Sync) = match distances {
                Distances::Real(costs) => return self.search(costs, job, options, driver, watcher),
                Distances::Rounded(costs) => costs,
                Distances::Other(costs) => costs,
            };
            self.search(&costs, job, options, driver, watcher)
        })
    }
}
