//! A spin search on each thread, and the merging of their results.

use crate::kind::{Found, search_in};
use crate::memory::{take, words, zeroed};
use crate::runner::Runner;
use crate::session::{Session, Units, winner};
use crate::{AnySolver, Driver, Error, Outcome, Settings};
use demon_opt::hidden::{Penalties, Structured};
use demon_opt::internal::{Kind, Uncompiled};
use demon_opt::quadratic::{Assignment, Flips, Model, Replicas, Start, Terms};
use demon_opt::{Fixed, Options, Report, Search, Stop, Verified};
use std::time::Duration;

/// A unit of the tuned search's work judges each variable once in this many replicas.
const REPLICAS: u64 = 64;
/// With a target, threads meet after this many units to hear whether one has reached it. Fewer would stop the
/// others sooner, and make all wait more often.
const SWEEPS_AN_EPOCH: u64 = 1024;
const FLIPS_AN_EPOCH: u64 = 1 << 22;
/// Larger models are not searched for penalties, which would take more memory than they do, and seconds.
const MOST_PAIRS_WITH_PENALTIES: usize = 1 << 23;
/// Compiling a model and laying out its replicas takes about this long on a desktop, and a variable counts as so many terms.
const SET_UP_A_TERM: Duration = Duration::from_nanos(150);
const TERMS_A_VARIABLE: usize = 2;
/// The same for finding penalties, and for setting up their search.
const FINDING_A_PAIR: Duration = Duration::from_nanos(200);
/// Nobody is kept waiting by a set-up that is as short as this, whatever the limit.
const SHORTEST_SET_UP: Duration = Duration::from_millis(10);

/// A search for low energies of an Ising, QUBO or Max-Cut model. Unless a rule or a level is set, it looks for
/// constraints that are [hidden](demon_opt::hidden) in the weights.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SpinSearch<'a> {
    /// Its warm start and clamps.
    pub start: Start<'a>,
    /// How many distinct good solutions to keep: from 1, the default, to 10,000. With a rule it is 1.
    pub solutions: usize,
    /// The seed, the budget of trials, the target and the rule.
    pub settings: Settings<'a>,
}

impl Default for SpinSearch<'_> {
    fn default() -> Self {
        Self { start: Start::default(), solutions: 1, settings: Settings::default() }
    }
}

/// An assignment and its energy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// 0 or 1 for each variable, where 1 is spin up.
    pub values: Vec<u8>,
    /// From the weights as given.
    pub energy: f64,
}

/// The best assignments that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundSpins {
    /// At least one, best first.
    pub solutions: Vec<Solution>,
    /// How the search went.
    pub outcome: Outcome,
}

enum Worker<'a> {
    Replicas(Box<Replicas<'a>>),
    Structured(Box<Structured<'a>>),
    Flips(AnySolver<'a, Flips<'a>>),
}

impl Worker<'_> {
    /// Writes the solution of this rank, and says whether there is one.
    fn write(&self, rank: usize, values: &mut [u8]) -> bool {
        match self {
            Self::Replicas(replicas) => replicas.solution(rank, values).is_ok(),
            Self::Structured(search) => search.replicas().solution(rank, values).is_ok(),
            Self::Flips(solver) => rank == 0 && solver.problem().best(values).is_ok(),
        }
    }

    fn absorb(&mut self, values: &[u8]) {
        let merged = match self {
            Self::Replicas(replicas) => replicas.recombine(values),
            Self::Structured(search) => search.recombine(values),
            Self::Flips(_) => Ok(()),
        };
        merged.expect("every thread has the same model");
    }

    fn search(&mut self) -> &mut dyn Search {
        match self {
            Self::Replicas(replicas) => &mut **replicas,
            Self::Structured(search) => &mut **search,
            Self::Flips(solver) => solver,
        }
    }
}

impl Search for Worker<'_> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.search().run(work)
    }

    fn report(&self) -> Report {
        match self {
            Self::Replicas(replicas) => replicas.report(),
            Self::Structured(search) => search.report(),
            Self::Flips(solver) => solver.report(),
        }
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.search().set_progress(progress);
    }

    fn cancel(&mut self) {
        self.search().cancel();
    }

    fn resume(&mut self) {
        self.search().resume();
    }
}

/// A model, and the real terms that it was compiled from, if it was.
#[derive(Clone, Copy)]
struct Weights<'a> {
    model: &'a Model<'a>,
    terms: Option<&'a Terms<'a>>,
}

impl Weights<'_> {
    fn units(self) -> Units {
        Units::new(self.model.scale(), self.terms.map_or(0.0, Terms::offset))
    }

    fn energy(self, values: &[u8]) -> f64 {
        let energy = match self.terms {
            Some(terms) => terms.energy(values),
            None => self.model.energy(values).map(|energy| self.units().value(energy)),
        };
        energy.unwrap_or(f64::INFINITY)
    }

    /// The energy of a worker's solution of this rank, if it has one. It is left in `values`.
    fn ranked(self, worker: &Worker<'_>, rank: usize, values: &mut [u8]) -> Option<f64> {
        worker.write(rank, values).then(|| self.energy(values))
    }

    /// An energy that every assignment reaches which meets `target`.
    fn loose_target(self, target: f64) -> i64 {
        match self.terms {
            Some(terms) => terms.loose_target(self.model, target),
            None => (target * 2f64.powi(self.model.scale())).floor() as i64,
        }
    }
}

impl SpinSearch<'_> {
    /// Compiles `terms` and searches them, with memory from the heap.
    ///
    /// # Errors
    /// The start or a setting is refused, or memory is short.
    pub fn solve(&self, terms: &Terms<'_>, driver: Driver<'_>) -> Result<FoundSpins, Error> {
        let driver = driver.started();
        if self.is_hurried(terms.variables(), terms.as_slice().len(), &driver) {
            return self.solve_uncompiled(&Uncompiled::of(terms, self.start), driver);
        }
        let mut storage = zeroed(Terms::words(terms.variables(), terms.as_slice().len()))?;
        self.solve_model(&terms.compile(&mut storage)?, Some(terms), driver)
    }

    /// Whether set-up would take a quarter of the time that is left, for a model of so many variables and terms. A rule or a
    /// level gives way only if it would take half.
    #[doc(hidden)]
    pub fn is_hurried(&self, variables: usize, terms: usize, driver: &Driver<'_>) -> bool {
        let set_up = SET_UP_A_TERM.mul_f64((terms + TERMS_A_VARIABLE * variables) as f64);
        set_up > SHORTEST_SET_UP && driver.lacks(set_up * if self.is_tuned() { 4 } else { 2 })
    }

    /// The search of such a model, with memory from the heap.
    pub(crate) fn solve_uncompiled(&self, model: &Uncompiled<'_>, driver: Driver<'_>) -> Result<FoundSpins, Error> {
        let Found { solution, value, outcome } = self.hurry(model, &mut zeroed(model.words())?, driver)?;
        Ok(FoundSpins { solutions: vec![Solution { values: solution, energy: value }], outcome })
    }

    /// The same in a `workspace`. It has one thread, since memory limits its speed, and it gives one solution.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    #[doc(hidden)]
    pub fn hurry(&self, model: &Uncompiled<'_>, workspace: &mut [u64], driver: Driver<'_>) -> Result<Found<u8>, Error> {
        driver.check()?;
        let Options { seed, budget, target, .. } = self.settings.options;
        let mut settings = Settings { target: self.settings.target, ..Settings::default() };
        (settings.options.seed, settings.options.budget, settings.options.target) = (seed, budget, target);
        let mut found = search_in(model, &settings, workspace, driver.threads(1))?;
        found.outcome.report.slow_set_up = !self.is_tuned();
        Ok(found)
    }

    /// As [`solve`](Self::solve), for a `model` with integer weights, or one that the caller has compiled from `terms`.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_model(
        &self,
        model: &Model<'_>,
        terms: Option<&Terms<'_>>,
        driver: Driver<'_>,
    ) -> Result<FoundSpins, Error> {
        let driver = driver.started();
        let variables = model.variables();
        let mut workspace = zeroed(self.words_for(model, &driver)?)?;
        let mut rows = zeroed(variables.saturating_mul(self.solutions))?;
        let (outcome, energies) = self.solve_in(model, terms, driver, &mut workspace, &mut rows)?;

        let solution = |(rank, energy)| Solution { values: rows[rank * variables..][..variables].to_vec(), energy };
        Ok(FoundSpins { solutions: energies.into_iter().enumerate().map(solution).collect(), outcome })
    }

    /// The workspace that is enough for [`solve_in`](Self::solve_in) on any model of this many variables and
    /// [pairs](Model::pairs).
    ///
    /// # Errors
    /// The number of threads is out of range.
    #[doc(hidden)]
    pub fn words(&self, variables: usize, pairs: usize, driver: &Driver<'_>) -> Result<usize, Error> {
        self.total_words(variables, pairs, self.looks_for_penalties(pairs), driver)
    }

    /// The workspace for this `model`, which is less if it plainly has no penalties.
    ///
    /// # Errors
    /// As for [`words`](Self::words).
    #[doc(hidden)]
    pub fn words_for(&self, model: &Model<'_>, driver: &Driver<'_>) -> Result<usize, Error> {
        let has_penalties = self.looks_for_penalties(model.pairs()) && Penalties::are_likely(model);
        self.total_words(model.variables(), model.pairs(), has_penalties, driver)
    }

    /// Whether the caller leaves the choice of a method to us.
    fn is_tuned(&self) -> bool {
        self.settings.rule.is_none() && !self.settings.options.steers()
    }

    fn looks_for_penalties(&self, pairs: usize) -> bool {
        self.is_tuned() && pairs <= MOST_PAIRS_WITH_PENALTIES
    }

    fn total_words(
        &self,
        variables: usize,
        pairs: usize,
        has_penalties: bool,
        driver: &Driver<'_>,
    ) -> Result<usize, Error> {
        driver.check()?;
        let shared = if has_penalties { Penalties::words(variables, pairs) } else { 0 };
        let each = self.search_words(variables, pairs, has_penalties).saturating_add(words::<u8>(variables));
        Ok(each.saturating_mul(driver.threads).saturating_add(shared))
    }

    fn search_words(&self, variables: usize, pairs: usize, has_penalties: bool) -> usize {
        match self.settings.rule {
            None if has_penalties => Structured::words(variables, pairs, self.solutions),
            None => Replicas::words(variables, pairs, self.solutions),
            Some(_) => Flips::words(variables),
        }
    }

    fn worker<'a>(
        &self,
        model: Model<'a>,
        penalties: Option<&Penalties<'a>>,
        options: &Options<'a>,
        memory: &'a mut [u64],
    ) -> Result<Worker<'a>, Error> {
        if let Some(penalties) = penalties {
            let search = Structured::new(model, penalties, &self.start, self.solutions, options, memory)?;
            return Ok(Worker::Structured(search.into()));
        }
        Ok(match self.settings.rule {
            None => Worker::Replicas(Replicas::new(model, &self.start, self.solutions, options, memory)?.into()),
            Some(_) if self.solutions != 1 => return Err(demon_opt::Error::OptionUnused.into()),
            Some(rule) => {
                Worker::Flips(rule.solver(Flips::new(model, &self.start, memory)?, self.settings.noise, options)?)
            }
        })
    }

    /// Searches in the caller's `workspace`, and writes the solutions to `rows`, best first. Their energies are returned.
    ///
    /// # Errors
    /// The start or a setting is refused, `rows` does not have one place for each variable of each
    /// solution, or the workspace is short.
    #[doc(hidden)]
    pub fn solve_in(
        &self,
        model: &Model<'_>,
        terms: Option<&Terms<'_>>,
        driver: Driver<'_>,
        mut workspace: &mut [u64],
        rows: &mut [u8],
    ) -> Result<(Outcome, Vec<f64>), Error> {
        let driver = driver.started();
        driver.check()?;
        self.settings.check()?;
        let (variables, target) = (model.variables(), self.settings.target);
        if variables.checked_mul(self.solutions) != Some(rows.len()) {
            return Err(demon_opt::Error::Length.into());
        }

        // Without the compiling, set-up takes about half as long.
        if terms.is_none() && self.is_tuned() && self.is_hurried(variables, model.pairs() / 2, &driver) {
            let found = self.hurry(&Uncompiled::of_integers(model, self.start), workspace, driver)?;
            rows[..variables].copy_from_slice(&found.solution);
            return Ok((found.outcome, vec![found.value]));
        }

        let weights = Weights { model, terms };
        let (trials_a_unit, units_an_epoch) = match self.settings.rule {
            None => (REPLICAS * variables.max(1) as u64, SWEEPS_AN_EPOCH),
            Some(_) => (1, FLIPS_AN_EPOCH),
        };
        let mut penalties = None;
        let finding = FINDING_A_PAIR.mul_f64(model.pairs() as f64);
        let has_time = finding <= SHORTEST_SET_UP || !driver.lacks(2 * finding);
        if has_time && self.looks_for_penalties(model.pairs()) && Penalties::are_likely(model) {
            let storage = take(&mut workspace, Penalties::words(variables, model.pairs()))?;
            penalties = Penalties::find(model, &self.start, storage)?;
        }

        let mut runners = Vec::new();
        for thread in 0..driver.threads {
            let mut options = driver.options(&self.settings.options, thread)?;
            options.target = target.map(|target| weights.loose_target(target)).or(options.target);
            let memory = take(&mut workspace, self.search_words(variables, model.pairs(), penalties.is_some()))?;
            let values = take(&mut workspace, variables)?;
            let meets = move |worker: &Worker<'_>| target.is_none() || weights.ranked(worker, 0, values) <= target;
            let mut runner =
                Runner::new(Verified::new(self.worker(*model, penalties.as_ref(), &options, memory)?, meets));
            runner.trials_a_unit = trials_a_unit;
            runners.push(runner);
        }

        // Merging only at the end keeps the threads' solutions different, which is what makes it pay.
        let epoch = if self.settings.has_target() { trials_a_unit * units_an_epoch } else { u64::MAX };
        let mut session = Session::new(driver, weights.units());
        session.run(&mut runners, |_| epoch, |_, _| {});
        let best = merge(&mut runners, weights, &mut rows[..variables]);

        let energies = collect(runners[best].search.search(), weights, rows);
        let outcome = session.outcome(&runners, best);
        Ok((session.finish(outcome, energies[0]), energies))
    }
}

/// Merges every thread's solutions into those of the best, and says which that is.
fn merge<'a, F: FnMut(&Worker<'a>) -> bool>(
    runners: &mut [Runner<Verified<Worker<'a>, F>>],
    weights: Weights<'_>,
    values: &mut [u8],
) -> usize {
    let first = winner(runners);
    if runners.len() == 1 || runners[first].search.report().stop == Some(Stop::Target) {
        return first;
    }

    // Rounded energies may not tell which is best.
    let energies = runners.iter().filter_map(|runner| weights.ranked(runner.search.search(), 0, values));
    let best = energies.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(first, |(at, _)| at);
    for other in (0..runners.len()).filter(|&other| other != best) {
        let mut rank = 0;
        while runners[other].search.search().write(rank, values) {
            runners[best].search.update(|worker| worker.absorb(values));
            rank += 1;
        }
    }
    best
}

/// Writes a worker's solutions to `rows` in the order of their real energies, which it returns.
fn collect(worker: &Worker<'_>, weights: Weights<'_>, rows: &mut [u8]) -> Vec<f64> {
    let variables = weights.model.variables();
    let energies = (0..).map_while(|rank| weights.ranked(worker, rank, &mut rows[..variables]));
    let mut ranked: Vec<(usize, f64)> = energies.enumerate().collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));

    for (place, &(rank, _)) in ranked.iter().enumerate() {
        worker.write(rank, &mut rows[place * variables..][..variables]);
    }
    ranked.into_iter().map(|(_, energy)| energy).collect()
}
