//! A quadratic assignment.

use super::answer::{Answer, Solve, Watcher};
use super::arrays::{Array, Table};
use super::options::Options;
use crate::{Driver, Error, QapSearch};
use demon_formats::qap::Instance;
use demon_opt::qap::Matrices;
use serde::{Deserialize, Serialize};

/// Give each item `i` a place `p[i]`, so that the sum of `flows[i][j] * distances[p[i]][p[j]]` is least.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Qap<'a> {
    /// From item to item.
    pub flows: Table<'a>,
    /// From place to place.
    pub distances: Table<'a>,
    /// The cost of each item at each place.
    pub costs: Option<Table<'a>>,
    /// The place of each item to start from. The result is never worse.
    pub warm_start: Option<Array<'a, u32>>,
}

/// The best places that a search found.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct QapAnswer {
    /// From the tables as given.
    pub energy: f64,
    /// The place of each item, from 0.
    pub assignment: Vec<u32>,
}

impl<'a> Qap<'a> {
    /// The problem of a file.
    pub fn of(instance: &'a Instance) -> Self {
        let table = |numbers: &'a [f64]| Table { width: instance.items(), numbers: numbers.into() };
        let [flows, distances, costs] = instance.tables();
        let costs = (!costs.is_empty()).then(|| table(costs));
        Self { flows: table(flows), distances: table(distances), costs, warm_start: None }
    }
}

impl Solve for Qap<'_> {
    type Solution = QapAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        driver: Driver<'a>,
        _watcher: Watcher<'a, QapAnswer>,
    ) -> Result<Answer<QapAnswer>, Error> {
        let mut matrices = Matrices::new(self.flows.width, &self.flows.numbers, &self.distances.numbers)?;
        if let Some(costs) = &self.costs {
            matrices = matrices.with_costs(&costs.numbers)?;
        }
        let search = QapSearch { warm_start: self.warm_start.as_deref(), settings: options.plain_settings()? };
        let found = search.solve(&matrices, driver)?;
        Ok(Answer::new(QapAnswer { energy: found.cost, assignment: found.places }, found.outcome, options))
    }
}
