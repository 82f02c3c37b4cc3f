//! Choosing a route search, and building one for each thread.

mod goal;
mod input_order;
mod local;
mod numbering;
mod order;
mod race;
mod regions;

use crate::memory::{take, zeroed};
use crate::runner::Patience;
use crate::{Driver, Error, Outcome, RuleName, Settings};
use demon_opt::tour::{City, Costs, Distance, Measure, Population, Route, SharedCandidates, ThreeOpt, Tuned, TwoOpt};
use demon_opt::{Budget, Options, Stop};
use goal::Goal;
pub use input_order::input_order_if_as_good;
use numbering::Numbering;
use race::{Race, Tours};
use regions::{Plan, Regions, is_brief};
use std::ops::RangeInclusive;
use std::time::Duration;

/// With fewer cities than this, or a smaller budget for each, a population would only kick, and its memory is spared.
const FEWEST_CITIES: usize = 12;
const FEWEST_TRIALS_A_CITY: u64 = 1;
const LEAST_TIME_A_CITY: Duration = Duration::from_micros(20);
/// Nor are there populations if the threads together would hold more cities than this, which is 512 MiB.
const MOST_BRED_CITIES: usize = 1 << 19;
/// From this many cities on, the arrays of a search outgrow the cache.
const FEWEST_RENUMBERED: usize = 20_000;
/// An impatient search gives up after this many trials a city, within these limits. Fewer would miss late gains.
const PATIENCE_A_CITY: u64 = 3;
const PATIENCE: RangeInclusive<u64> = 10_000..=50_000;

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

/// How a route is searched.
#[derive(Clone, Copy)]
enum Method {
    /// Moves under a rule.
    Anneal,
    /// Kicks on a map, with only a few for each city.
    ColdKicks,
    /// The same in a [`Numbering`].
    Renumber,
    Breed,
    /// Kicks, and then a population for each region.
    Regions(Plan),
}

/// A search for a short route. The default is a closed tour.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TourSearch<'a> {
    /// Its ends, fixed edges and warm start.
    pub route: Route<'a>,
    /// The kind of move.
    pub moves: Moves,
    /// The seed, the budget of trials, the target and the rule.
    pub settings: Settings<'a>,
    /// Give up if the first 10,000 to 50,000 trials gain nothing.
    pub impatient: bool,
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

        let mut forbidden_legs = Vec::new();
        if !matches!(outcome.fault, Some(crate::Fault::Callback(_))) {
            let route = &order[..];
            Measure::new(costs, &route, self.route.open)
                .forbidden_legs(&mut |from, to| forbidden_legs.push([from, to]));
        }
        Ok(FoundTour { order, length, forbidden_legs, outcome })
    }

    /// The workspace that [`solve_in`](Self::solve_in) needs. That for costs that are not `symmetric` suits both kinds.
    ///
    /// # Errors
    /// The number of threads is out of range.
    pub fn words(&self, cities: usize, symmetric: bool, driver: &Driver<'_>) -> Result<usize, Error> {
        driver.check()?;
        let words = |is_map| self.words_of(self.method(cities, is_map, driver), cities, symmetric, driver);
        Ok(words(true).max(words(false)))
    }

    fn words_of(&self, method: Method, cities: usize, symmetric: bool, driver: &Driver<'_>) -> usize {
        let sharing = if self.shares(driver) { Race::words(cities, driver.threads) } else { 0 };
        let extra = match method {
            Method::Regions(plan) => Regions::words(cities, &plan),
            Method::Renumber => Numbering::words(cities, &self.route),
            _ => 0,
        };
        let shared_lists = if self.posts(method, driver) { SharedCandidates::words(cities) } else { 0 };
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
            return if cities < FEWEST_RENUMBERED { Method::ColdKicks } else { Method::Renumber };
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
    fn posts(&self, method: Method, driver: &Driver<'_>) -> bool {
        self.shares(driver) && !matches!(method, Method::Breed)
    }

    /// Searches in the caller's `workspace`, and writes the best route to `order`. Its length is returned.
    ///
    /// # Errors
    /// The route or a setting is refused, `order` does not have one place for each city, or the workspace is short.
    pub fn solve_in(
        &self,
        costs: &(impl Costs + Sync),
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let (mut outcome, length) = self.search(costs, driver, workspace, order)?;
        // A cost callback that has failed cancels the search, and its answers mean nothing from then on.
        let may_have_failed = outcome.report.stop == Some(Stop::Cancelled) && !is_map(costs);
        let is_sound = !may_have_failed && !matches!(outcome.fault, Some(crate::Fault::Callback(_)));
        let given = is_sound.then(|| input_order_if_as_good(costs, &self.route, order, length)).flatten();
        let Some(given) = given.as_deref() else { return Ok((outcome, length)) };

        let measure = Measure::new(costs, &given, self.route.open);
        if self.settings.target.is_some_and(|target| length <= target && target < measure.length()) {
            return Ok((outcome, length));
        }
        order.copy_from_slice(given);
        outcome.report.energy = measure.energy();
        Ok((outcome, measure.length()))
    }

    fn search(
        &self,
        costs: &(impl Costs + Sync),
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let driver = driver.started();
        driver.check()?;
        if order.len() != costs.cities() {
            return Err(demon_opt::Error::Length.into());
        }
        self.settings.check()?;

        let method = self.method(costs.cities(), is_map(costs), &driver);
        let words = self.thread_words(method, costs.cities(), costs.symmetric());
        let mut workspace = &mut *workspace;
        let is_renumbered = matches!(method, Method::Renumber);
        let numbering = if is_renumbered { Numbering::new(costs, &self.route, &mut workspace)? } else { None };
        let memories = (0..driver.threads).map(|_| take(&mut workspace, words)).collect::<Result<Vec<_>, _>>()?;
        let mut shared_lists = None;
        if self.posts(method, &driver) {
            shared_lists = Some(SharedCandidates::new(
                costs.cities(),
                take(&mut workspace, SharedCandidates::words(costs.cities()))?,
            )?);
        }
        let threads = driver.threads;
        let views =
            (0..threads).map(|thread| shared_lists.map(|shared_lists| shared_lists.for_thread(thread, threads)));
        if let Some(numbering) = &numbering {
            return self.renumber(numbering, memories.into_iter().zip(views), driver, workspace, order);
        }
        let plan = match method {
            Method::Anneal | Method::ColdKicks | Method::Renumber => None,
            Method::Breed => return self.breed(costs, memories, driver, workspace, order),
            Method::Regions(plan) => Some(plan),
        };

        let (route, starts_cold) = (&self.route, matches!(method, Method::ColdKicks | Method::Renumber));
        let mut problems = Vec::<Box<dyn Tours>>::new();
        for (memory, shared_lists) in memories.into_iter().zip(views) {
            problems.push(match self.moves {
                Moves::Auto | Moves::Tuned => {
                    Box::new(Tuned::new(costs, route, memory)?.starting_cold(starts_cold).sharing(shared_lists))
                }
                Moves::Uniform => Box::new(TwoOpt::new(costs, route, memory)?),
                Moves::Distance(radius) => Box::new(Distance::new(costs, route, radius, memory)?),
                Moves::ThreeOpt(radius) => Box::new(ThreeOpt::new(costs, route, radius, memory)?),
            });
        }
        self.anneal(costs, &mut problems, plan, driver, workspace, order)
    }

    fn renumber<'w>(
        &self,
        numbering: &Numbering<'_>,
        threads: impl Iterator<Item = (&'w mut [u64], Option<SharedCandidates<'w>>)>,
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let mut problems = Vec::<Box<dyn Tours>>::new();
        for (memory, shared_lists) in threads {
            let tuned = Tuned::new(numbering.costs, &numbering.route, memory)?;
            problems.push(Box::new(tuned.starting_cold(true).sharing(shared_lists)));
        }
        let search = TourSearch { route: numbering.route, ..*self };
        let found = search.anneal(&numbering.costs, &mut problems, None, driver, workspace, order)?;
        numbering.restore(order);
        Ok(found)
    }

    fn breed(
        &self,
        costs: &(impl Costs + Sync),
        memories: Vec<&mut [u64]>,
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let mut searches = Vec::new();
        for (thread, memory) in memories.into_iter().enumerate() {
            searches.push(Population::new(costs, &self.route, &self.options(costs, &driver, thread)?, memory)?);
        }
        self.race(costs, &driver).run(searches, driver, workspace, order)
    }

    // This is the same for every type of costs and moves, which keeps the binary small.
    fn anneal(
        &self,
        costs: &(dyn Costs + Sync),
        problems: &mut [Box<dyn Tours + '_>],
        plan: Option<Plan>,
        driver: Driver<'_>,
        workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let rule = self.settings.rule.unwrap_or(RuleName::AnnealedBound);
        let race = self.race(costs, &driver);
        let mut searches = Vec::new();
        for (thread, problem) in problems.iter_mut().enumerate() {
            let mut options = self.options(costs, &driver, thread)?;
            options.budget = plan.map_or(options.budget, |plan| plan.opening_budget(race.patience));
            searches.push(rule.solver(&mut **problem, self.settings.noise, &options)?);
        }
        let regions = plan.zip(Some(self.options(costs, &driver, 0)?));
        Race { regions, ..race }.run(searches, driver, workspace, order)
    }

    fn options(&self, costs: &dyn Costs, driver: &Driver<'_>, thread: usize) -> Result<Options<'_>, Error> {
        let mut options = driver.options(&self.settings.options, thread)?;
        options.target = self.settings.target.map(|target| Costs::target(&costs, target)).or(options.target);
        Ok(options)
    }

    fn race<'r>(&'r self, costs: &'r (dyn Costs + Sync), driver: &Driver<'_>) -> Race<'r> {
        let trials = (PATIENCE_A_CITY * costs.cities() as u64).clamp(*PATIENCE.start(), *PATIENCE.end());
        let patience = if self.impatient { Patience::For(trials) } else { Patience::Endless };
        let goal = Goal { costs, route: &self.route, target: self.settings.target };
        Race { goal, patience, shares: self.shares(driver), regions: None }
    }
}

/// Whether the cities have positions, and a trip costs the same both ways.
fn is_map(costs: &impl Costs) -> bool {
    costs.symmetric() && costs.cities() > 0 && costs.position(0).is_some()
}
