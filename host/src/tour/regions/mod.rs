//! Improving a large tour region by region, with a population for each, and a region for each thread.
//!
//! A population gains far more than kicks do, but its cost grows with the square of the cities or faster. A *pass*
//! therefore cuts the map into small regions, and takes them in *waves* of one for each thread.

mod excerpt;
mod partition;
mod plan;
mod region;

pub(super) use plan::{Plan, is_brief};

use super::goal::Goal;
use super::local::LocalCosts;
use super::order::{energy, orient};
use crate::Error;
use crate::memory::take;
use crate::runner::Runner;
use crate::session::Session;
use crate::stage::Stage;
use demon_opt::internal::Crossover;
use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::tour::{City, Population, Route, Tour};
use demon_opt::{Budget, Energy, Method, Options, Report, Search, Stop};
use excerpt::Excerpt;
use partition::Partition;
use std::ops::Range;
use std::time::Duration;
use web_time::Instant;

/// The workspace of one thread.
struct Lane<'a> {
    excerpt: Excerpt<'a>,
    memory: &'a mut [u64],
}

pub(super) struct Regions<'a> {
    goal: Goal<'a>,
    plan: Plan,
    /// The energy at which the target may be met.
    target: Option<Energy>,
    rng: DefaultRng,
    partition: Partition<'a>,
    lanes: Vec<Lane<'a>>,
    /// A word for each city: the keys of a cut, and then two tours.
    scratch: &'a mut [u64],
}

impl<'a> Regions<'a> {
    pub fn words(cities: usize, plan: &Plan) -> usize {
        let largest = cities.div_ceil(plan.regions);
        Partition::words(cities) + cities + plan.threads * (Excerpt::words(largest) + Population::words(largest))
    }

    /// Of the `options` it takes the seed and the target.
    pub fn new(goal: Goal<'a>, plan: Plan, options: &Options<'_>, mut workspace: &'a mut [u64]) -> Result<Self, Error> {
        let (cities, workspace) = (goal.costs.cities(), &mut workspace);
        let largest = cities.div_ceil(plan.regions);
        let mut lanes = Vec::new();
        for _ in 0..plan.threads {
            let excerpt = Excerpt::new(largest, workspace)?;
            lanes.push(Lane { excerpt, memory: take(workspace, Population::words(largest))? });
        }
        let (partition, scratch) = (Partition::new(cities, plan.regions, workspace)?, take(workspace, cities)?);
        Ok(Self { goal, plan, target: options.target, rng: seeded(options.seed), partition, lanes, scratch })
    }

    /// Spends the rest of the budget on the route in `order`, and keeps the `report` of the whole run up to date.
    /// With several threads, `crossing` is the workspace of a [`Crossover`].
    pub fn run(
        &mut self,
        session: &mut Session<'_>,
        order: &mut [City],
        report: &mut Report,
        crossing: &mut [u64],
    ) -> Result<(), Error> {
        let waves = self.plan.waves();
        for (wave, left) in (0..waves).cycle().zip((1..=self.plan.passes * waves as u64).rev()) {
            let now = session.signals.share(Instant::now(), Duration::ZERO);
            if now >= 1.0 || session.signals.is_cancelled() {
                break;
            }
            let span = now..(now + (1.0 - now) / left as f64).min(1.0);
            let budget = match self.plan.budget {
                u64::MAX => Budget::Paced,
                all => Budget::Trials(all.saturating_sub(report.trials / self.plan.threads as u64) / left),
            };

            let ends = [order[0], order[order.len() - 1]];
            let gains = self.search(session, wave, (span, budget), order, report)?;
            report.energy -= self.merge(session, wave, gains, order, crossing);
            orient(order, ends, self.goal.route.open);
            report.method = Method::Regions;
            session.show(*report, || Some(Box::new(order.to_vec())));

            let is_near = self.target.is_some_and(|target| report.energy <= target);
            if is_near && session.signals.guard(|| self.goal.is_met(&&*order)) == Some(true) {
                report.stop = Some(Stop::Target);
                break;
            }
        }

        let is_spent = report.trials / self.plan.threads as u64 >= self.plan.budget;
        report.current = report.energy;
        report.stop = Some(match report.stop {
            Some(Stop::Target) => Stop::Target,
            _ if session.signals.is_cancelled() => Stop::Cancelled,
            _ if is_spent || session.signals.time.is_none() => Stop::Trials,
            _ => Stop::Deadline,
        });
        Ok(())
    }

    /// Searches the regions of a `wave`, which lie far apart, and leaves each result in its lane. Returns their gains.
    fn search(
        &mut self,
        session: &mut Session<'_>,
        wave: usize,
        (span, budget): (Range<f64>, Budget),
        order: &[City],
        report: &mut Report,
    ) -> Result<Vec<Energy>, Error> {
        let Self { goal, plan, target, rng, partition, lanes, scratch, .. } = self;
        // An open route is closed by one more fixed edge.
        let closing = goal.route.open.then(|| [order[0], order[order.len() - 1]]);
        let wanted = target.map(|target| report.energy.saturating_sub(target).max(1));

        let (mut runners, mut excerpts) = (Vec::new(), Vec::new());
        let built = session.signals.guard(|| -> Result<(), Error> {
            if wave == 0 {
                partition.cut(goal.costs, scratch, rng);
            }
            for (Lane { excerpt, memory }, number) in lanes.iter_mut().zip((wave..).step_by(plan.waves())) {
                let region = partition.region(number);
                excerpt.take(region, order, goal.route.fixed_edges.iter().copied().chain(closing));
                let mut costs = LocalCosts::new(goal.costs, region.cities, &mut []);
                let length = energy(&costs, excerpt.order());
                costs.rest = report.energy - length;

                let mut options = Options::default().seed(below(rng, u32::MAX).into());
                options.budget = budget;
                options.target = wanted.map(|gain| length.saturating_sub(gain));
                let mut runner = Runner::new(Population::new(costs, &excerpt.route(), &options, memory)?);
                runner.stage = Stage::new(span.clone(), plan.budget);
                runner.stage.rest = costs.rest;
                runner.stage.earlier = if runners.is_empty() { report.trials } else { 0 };
                runners.push(runner);
                excerpts.push(excerpt);
            }
            Ok(())
        });
        if built.transpose()?.is_none() {
            return Ok(Vec::new());
        }

        session.run(&mut runners, |_| u64::MAX, |_, _| {});
        let mut gains = Vec::new();
        for (runner, excerpt) in runners.iter().zip(excerpts) {
            runner.search.best(excerpt.order_mut())?;
            gains.push(report.energy - runner.standing().energy);
            report.trials += runner.search.report().trials;
            report.accepted += runner.search.report().accepted;
        }
        Ok(gains)
    }

    /// Puts the lanes' results into `order`, the best first, and returns what they gain together.
    fn merge(
        &mut self,
        session: &Session<'_>,
        wave: usize,
        gains: Vec<Energy>,
        order: &mut [City],
        crossing: &mut [u64],
    ) -> Energy {
        let (parent, child) = bytemuck::cast_slice_mut(self.scratch).split_at_mut(order.len());
        parent.copy_from_slice(order);
        let mut gains: Vec<_> = gains.into_iter().enumerate().filter(|&(_, gain)| gain > 0).collect();
        gains.sort_by_key(|&(_, gain)| -gain);

        let mut total = 0;
        for (lane, gain) in gains {
            let (excerpt, region) =
                (&mut self.lanes[lane].excerpt, self.partition.region(wave + lane * self.plan.waves()));
            if excerpt.splice(region, order, child) {
                order.copy_from_slice(child);
                total += gain;
            } else if !session.signals.is_cancelled() && excerpt.splice(region, parent, child) {
                // Together the changes would split the tour, so it takes those that do not.
                let cross = || Crossover::improve(&self.goal.costs, &Route::default(), order, child, crossing);
                total += session.signals.guard(cross).and_then(Result::ok).unwrap_or(0);
            }
        }
        total
    }
}
