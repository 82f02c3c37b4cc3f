//! Choosing a route search, and building one for each thread.

mod builder;
mod goal;
mod input_order;
mod local;
mod numbering;
mod order;
mod race;
mod regions;
pub(crate) mod sketch;

use crate::error::require;
use crate::memory::{take, zeroed};
use crate::runner::StallLimit;
use crate::{Driver, Error, Fault, Outcome, RuleName, Settings};
use builder::Builder;
pub use builder::Moves;
use demon_opt::internal::SharedCandidates;
use demon_opt::tour::{City, Costs, Distance, Measure, Population, Route, ThreeOpt, Tuned, TwoOpt};
use demon_opt::{Budget, Options, Stop};
use goal::Goal;
use input_order::input_order_if_as_good;
use numbering::Numbering;
use race::Race;
use regions::{Plan, Regions, is_brief};
use std::ops::RangeInclusive;
use std::time::Duration;

/// With fewer cities than this, or a smaller budget for each, a population would only kick, and its memory is spared.
const FEWEST_CITIES: usize = 12;
const FEWEST_TRIALS_A_CITY: u64 = 1;
const LEAST_TIME_A_CITY: Duration = Duration::from_micros(20);
/// Nor are there populations if the threads together would hold more cities than this, which is 512 MiB.
const MOST_BRED_CITIES: usize = 1 << 19;
/// From this many cities on, set-up takes long enough to be cut short, so a short run begins with a [`sketch`].
const FEWEST_SKETCHED: usize = 1_000;
/// The search has its greedy tour after about half of this time for each city.
const GREEDY_A_CITY: Duration = Duration::from_micros(6);
/// Listing the neighbours in a table takes at most about this long for each cell.
const TIME_A_CELL: Duration = Duration::from_nanos(100);
/// A search with no budget stalls if its first trials gain nothing: so many for each city, within these limits. Fewer
/// would miss late gains.
const STALL_TRIALS_A_CITY: u64 = 3;
const STALL_TRIALS: RangeInclusive<u64> = 10_000..=50_000;

/// How a route is searched.
#[derive(Clone, Copy)]
enum Method {
    /// Moves under a rule.
    Anneal,
    /// Kicks on a map, with only a few for each city. All but a small map get a [`Numbering`].
    ColdKicks,
    Breed,
    /// Kicks, and then a population for each region.
    Regions(Plan),
}

/// A search for a short route. The default is a closed tour, which is listed from its start or else from city 0.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TourSearch<'a> {
    /// Its ends, fixed edges and warm start.
    pub route: Route<'a>,
    /// The kind of move.
    pub moves: Moves,
    /// The seed, the budget of trials, the target and the rule.
    pub settings: Settings<'a>,
}

/// The best route that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundTour {
    /// The cities in order.
    pub order: Vec<City>,
    /// From the costs as given.
    pub length: f64,
    /// The two cities of each leg that is forbidden. There are some only if no route without was found.
    pub forbidden_legs: Vec<[City; 2]>,
    /// How the search went.
    pub outcome: Outcome,
}

impl TourSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The route or a setting is refused, or memory is short.
    pub fn solve(&self, costs: &(impl Costs + Sync), driver: Driver<'_>) -> Result<FoundTour, Error> {
        let driver = driver.started();
        driver.check()?;
        let method = self.method(costs.cities(), is_map(costs), &driver);
        let mut workspace = zeroed(self.words_of(method, costs.cities(), costs.symmetric(), &driver))?;
        let mut order = zeroed(costs.cities())?;
        let (outcome, length) = self.solve_in(costs, driver, &mut workspace, &mut order)?;

        Ok(self.found(costs, order, length, outcome))
    }

    /// The result that a search would give if it ended now, with this `order` as its best.
    pub(crate) fn found_so_far(&self, costs: &dyn Costs, mut order: Vec<City>, mut outcome: Outcome) -> FoundTour {
        let length = Costs::length(&costs, &order, self.route.open);
        let length = self.settle(costs, &mut order, length, &mut outcome);
        self.found(costs, order, length, outcome)
    }

    fn found(&self, costs: &dyn Costs, order: Vec<City>, length: f64, mut outcome: Outcome) -> FoundTour {
        let mut forbidden_legs = Vec::new();
        let may_have_any = !(is_map(costs) && length.is_finite());
        if may_have_any && !matches!(outcome.fault, Some(Fault::Callback(_))) {
            let route = &order[..];
            Measure::new(costs, &route, self.route.open)
                .forbidden_legs(&mut |from, to| forbidden_legs.push([from, to]));
        }
        outcome.report.feasible = forbidden_legs.is_empty();
        FoundTour { order, length, forbidden_legs, outcome }
    }

    /// The workspace that [`solve_in`](Self::solve_in) needs. That for costs that are not `symmetric` suits both kinds.
    ///
    /// # Errors
    /// The number of threads is out of range.
    #[doc(hidden)]
    pub fn words(&self, cities: usize, symmetric: bool, driver: &Driver<'_>) -> Result<usize, Error> {
        driver.check()?;
        let words = |is_map| self.words_of(self.method(cities, is_map, driver), cities, symmetric, driver);
        Ok(words(true).max(words(false)))
    }

    fn words_of(&self, method: Method, cities: usize, symmetric: bool, driver: &Driver<'_>) -> usize {
        let sharing = if self.shares(driver) { Race::words(cities, driver.threads) } else { 0 };
        let extra = match method {
            Method::Regions(plan) => Regions::words(cities, &plan),
            Method::ColdKicks => Numbering::words(cities, &self.route),
            _ => 0,
        };
        let shared_lists = if self.shares_candidates(method, driver) { SharedCandidates::words(cities) } else { 0 };
        let threads = self.thread_words(method, cities, symmetric).saturating_mul(driver.threads);
        [sharing, extra, shared_lists].into_iter().fold(threads, usize::saturating_add)
    }

    fn thread_words(&self, method: Method, cities: usize, symmetric: bool) -> usize {
        match self.moves {
            _ if matches!(method, Method::Breed) => Population::words(cities),
            Moves::Auto | Moves::Tuned if self.route.directed || !symmetric => {
                Tuned::words(cities.saturating_mul(2) | 1, true)
            }
            Moves::Auto | Moves::Tuned => Tuned::words(cities, self.route.open || !self.route.fixed_edges.is_empty()),
            Moves::Uniform => TwoOpt::words(cities),
            Moves::Distance(_) => Distance::words(cities),
            Moves::ThreeOpt(_) => ThreeOpt::words(cities),
        }
    }

    fn method(&self, cities: usize, is_map: bool, driver: &Driver<'_>) -> Method {
        let Settings { options, rule, .. } = &self.settings;
        let (is_map, is_steered) = (is_map && !self.route.directed, rule.is_some() || options.steers());
        if is_map && self.kicks() && !is_steered && is_brief(cities, options.budget, driver) {
            return Method::ColdKicks;
        }
        if self.moves != Moves::Auto || is_steered {
            return Method::Anneal;
        }
        if let Some(plan) = Plan::new(cities, options.budget, driver).filter(|_| is_map) {
            return Method::Regions(plan);
        }
        if !(FEWEST_CITIES..=Population::MAX_CITIES).contains(&cities) || cities * driver.threads > MOST_BRED_CITIES {
            return Method::Anneal;
        }
        if driver.time.is_some_and(|time| time < LEAST_TIME_A_CITY * cities as u32) {
            return if is_map { Method::ColdKicks } else { Method::Anneal };
        }
        match options.budget {
            // These do not start cold, so that a seed gives the tour here that it gives in firmware.
            Budget::Trials(trials) if trials < FEWEST_TRIALS_A_CITY * cities as u64 => Method::Anneal,
            _ => Method::Breed,
        }
    }

    fn kicks(&self) -> bool {
        matches!(self.moves, Moves::Auto | Moves::Tuned)
    }

    fn shares(&self, driver: &Driver<'_>) -> bool {
        self.kicks() && driver.threads > 1
    }

    /// Whether the threads share their candidates. Beside a population's work, listing them takes no time.
    fn shares_candidates(&self, method: Method, driver: &Driver<'_>) -> bool {
        self.shares(driver) && !matches!(method, Method::Breed)
    }

    /// Searches in the caller's `workspace`, and writes the best route to `order`. Its length is returned.
    ///
    /// # Errors
    /// The route or a setting is refused, `order` does not have one place for each city, or the workspace is short.
    #[doc(hidden)]
    pub fn solve_in(
        &self,
        costs: &(impl Costs + Sync),
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let driver = driver.started();
        let fallback = self.fallback(costs, &driver);
        let (mut outcome, mut length) = self.search(costs, &costs, driver, workspace, order)?;
        if let Some(fallback) = fallback.filter(|_| outcome.report.stop == Some(Stop::Deadline)) {
            let fallback = &fallback[..];
            let measure = Measure::new(costs, &fallback, self.route.open);
            if measure.length() < length {
                order.copy_from_slice(fallback);
                (length, outcome.report.energy) = (measure.length(), measure.energy());
                outcome.report.slow_set_up = false;
            }
        }
        let length = self.settle(costs, order, length, &mut outcome);
        Ok((outcome, length))
    }

    /// A route through a large table, in case the time runs out before the search has a better one.
    fn fallback(&self, costs: &dyn Costs, driver: &Driver<'_>) -> Option<Vec<City>> {
        let cities = costs.cities();
        let may_run_out = driver.lacks(TIME_A_CELL.mul_f64((cities as f64).powi(2)));
        let is_needed = cities >= FEWEST_SKETCHED && may_run_out && !is_map(costs) && !driver.cancels_at_once;
        is_needed.then(|| sketch::of_table(costs, &self.route, || driver.lacks(Duration::ZERO)))?
    }

    /// Lists a tour from its first city, and goes back to the order given if that is as good. Returns the length.
    fn settle(&self, costs: &dyn Costs, order: &mut [City], length: f64, outcome: &mut Outcome) -> f64 {
        if !self.route.open {
            let first = self.route.start.unwrap_or(0);
            order.rotate_left(order.iter().position(|&city| city == first).unwrap_or(0));
        }
        // A cost callback that has failed cancels the search, and its answers mean nothing from then on.
        let may_have_failed = outcome.report.stop == Some(Stop::Cancelled) && !is_map(costs);
        let is_sound = !may_have_failed && !matches!(outcome.fault, Some(Fault::Callback(_)));
        let given = is_sound.then(|| input_order_if_as_good(costs, &self.route, order, length)).flatten();
        let Some(given) = given.as_deref() else { return length };
        let measure = Measure::new(costs, &given, self.route.open);
        if self.settings.target.is_some_and(|target| length <= target && target < measure.length()) {
            return length;
        }
        order.copy_from_slice(given);
        outcome.report.energy = measure.energy();
        measure.length()
    }

    /// The `builder` has the same costs, and knows their type.
    fn search<'a>(
        &self,
        costs: &'a (dyn Costs + Sync),
        builder: &dyn Builder,
        driver: Driver<'_>,
        mut workspace: &'a mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let cities = costs.cities();
        let threads = driver.threads;
        driver.check()?;
        self.settings.check()?;
        require!(order.len() == cities, Length, "the order must have a place for each city");
        let mut route = self.route;
        if !self.kicks() && !route.open {
            // Plain moves know no start. Their tour is turned to it afterwards.
            route.start.take_if(|start| (*start as usize) < cities);
        }

        let method = self.method(cities, is_map(costs), &driver);
        let words = self.thread_words(method, cities, costs.symmetric());
        let starts_cold = matches!(method, Method::ColdKicks);
        let is_sketched = starts_cold && cities >= FEWEST_SKETCHED;
        // The search descends best from its own greedy tour, so only a run that may not get that far has a whole sketch to
        // rival it. What must follow the first half of a sketch takes about as long again as it has taken to get there.
        let half_will_do = || !driver.lacks(GREEDY_A_CITY * cities as u32) || driver.lacks(driver.preparing());
        let numbering = if is_sketched { Numbering::new(costs, &route, &mut workspace, half_will_do)? } else { None };
        let is_answered = is_sketched && !driver.lacks(Duration::ZERO);
        let memories = (0..threads).map(|_| take(&mut workspace, words)).collect::<Result<Vec<_>, _>>()?;
        let mut shared_lists = None;
        if self.shares_candidates(method, &driver) {
            shared_lists = Some(SharedCandidates::new(cities, take(&mut workspace, SharedCandidates::words(cities))?)?);
        }

        let (costs, builder, route): (&(dyn Costs + Sync), &dyn Builder, _) = match &numbering {
            Some(numbering) => (&numbering.costs, &numbering.costs, &numbering.route),
            None => (costs, builder, &route),
        };
        let plan = if let Method::Regions(plan) = method { Some(plan) } else { None };
        let race = Race {
            goal: Goal { costs, route, target: self.settings.target },
            stall_limit: self.stall_limit(cities, &driver),
            shares: self.shares(&driver),
            regions: plan.zip(Some(self.options(costs, &driver, 0)?)),
            numbering: numbering.as_ref(),
        };

        let mut problems = Vec::new();
        let mut searches = Vec::new();
        for (thread, memory) in memories.into_iter().enumerate() {
            if matches!(method, Method::Breed) {
                searches.push(builder.population(route, &self.options(costs, &driver, thread)?, memory)?);
            } else {
                let lists = shared_lists.map(|lists| lists.for_thread(thread, threads));
                problems.push(builder.moves(self.moves, route, starts_cold, lists, memory)?);
            }
        }
        let rule = self.settings.rule.unwrap_or(RuleName::AnnealedBound);
        for (thread, problem) in problems.iter_mut().enumerate() {
            let mut options = self.options(costs, &driver, thread)?;
            options.budget = plan.map_or(options.budget, |plan| plan.opening_budget(race.stall_limit));
            searches.push(Box::new(rule.solver(&mut **problem, self.settings.noise, &options)?));
        }
        let (mut outcome, length) = race.run(&mut searches, driver, workspace, order)?;
        outcome.report.slow_set_up &= !is_answered;
        self.settings.own_up(&mut outcome.report);
        Ok((outcome, length))
    }

    fn options(&self, costs: &dyn Costs, driver: &Driver<'_>, thread: usize) -> Result<Options<'_>, Error> {
        let settings = if is_map(costs) && self.kicks() { self.settings.ending_at_zero() } else { self.settings };
        let mut options = driver.options(&settings.options, thread)?;
        options.target = self.settings.target.map(|target| Costs::target(&costs, target)).or(options.target);
        Ok(options)
    }

    /// Only a search that is left wholly to its defaults may stall.
    fn stall_limit(&self, cities: usize, driver: &Driver<'_>) -> StallLimit {
        let has_budget = self.settings.options.budget != Budget::Auto || driver.time.is_some();
        if has_budget || self.moves != Moves::Auto || self.settings.rule.is_some() {
            return StallLimit::None;
        }
        StallLimit::After((STALL_TRIALS_A_CITY * cities as u64).clamp(*STALL_TRIALS.start(), *STALL_TRIALS.end()))
    }
}

/// Whether the cities have positions, and a trip costs the same both ways.
fn is_map(costs: &dyn Costs) -> bool {
    costs.symmetric() && costs.cities() > 0 && costs.position(0).is_some()
}
