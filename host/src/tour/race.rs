//! A route search on each thread, and what they share when they meet.

use super::goal::Goal;
use super::numbering::Numbering;
use super::regions::{Plan, Regions};
use crate::memory::{take, words};
use crate::runner::{Runner, Signals, StallLimit};
use crate::session::{Session, Units, winner};
use crate::stage::Stage;
use crate::threads::side_by_side;
use crate::{AnySolver, Driver, Error, Outcome};
use demon_opt::internal::{Crossover, Migrants};
use demon_opt::tour::{City, Costs, Distance, Population, ThreeOpt, Tour, Tuned, TwoOpt, Walk};
use demon_opt::{Energy, Options, Problem, Search, Stop, Verified};

/// Threads that breed meet after one trial for this many cities. More often, they have little to trade.
const BREEDING_CITIES_A_TRIAL: u64 = 8;
/// Threads that kick meet this often until each has made a trial for so many cities, or they would mend the same faults.
/// From then on they meet after a trial for every city, since tours that have drifted apart give a better child.
const HASTY_CITIES_A_TRIAL: u64 = 16;
const EARLY_CITIES_A_TRIAL: u64 = 2;
/// They meet after at least this many trials, which take far longer than a meeting.
const FEWEST_TRIALS: u64 = 500;
/// Plain moves meet after this many trials, only to hear whether a thread has reached the target.
const PLAIN_EPOCH: u64 = 1 << 20;

/// Any kind of move, so that rules and moves do not multiply in the binary.
pub(super) trait Tours: Problem + Tour + Walk + Send {
    fn adopt(&mut self, _tour: &[City]) -> Energy {
        0
    }
}

impl<C: Costs + Send> Tours for TwoOpt<'_, C> {}
impl<C: Costs + Send> Tours for Distance<'_, C> {}
impl<C: Costs + Send> Tours for ThreeOpt<'_, C> {}
impl<C: Costs + Send> Tours for Tuned<'_, C> {
    fn adopt(&mut self, tour: &[City]) -> Energy {
        Tuned::adopt(self, tour)
    }
}

/// The search of one thread. It is a trait object, so that the binary has one race for all kinds of costs.
pub(super) trait Racer: Search + Send {
    fn route(&self) -> &dyn Walk;
    fn best(&self, order: &mut [City]) -> Result<(), demon_opt::Error>;
    /// Takes up `tour`, if that is shorter than its own.
    fn adopt(&mut self, tour: &[City]);
    /// What it offers to another thread's population.
    fn migrants(&self) -> Option<Migrants<'_>> {
        None
    }

    /// Takes a few of those.
    fn invite(&mut self, _migrants: &Migrants<'_>) {}
    /// Whether it will only kick from now on.
    fn is_kicking(&self) -> bool {
        true
    }
}

impl<'a> Racer for AnySolver<'a, &'a mut (dyn Tours + '_)> {
    fn route(&self) -> &dyn Walk {
        &**self.problem()
    }

    fn best(&self, order: &mut [City]) -> Result<(), demon_opt::Error> {
        self.problem().best(order)
    }

    fn adopt(&mut self, tour: &[City]) {
        self.improve(|problem| problem.adopt(tour));
    }
}

impl<C: Costs + Send> Racer for Population<'_, C> {
    fn route(&self) -> &dyn Walk {
        self
    }

    fn best(&self, order: &mut [City]) -> Result<(), demon_opt::Error> {
        Tour::best(self, order)
    }

    fn adopt(&mut self, tour: &[City]) {
        Population::adopt(self, tour);
    }

    fn migrants(&self) -> Option<Migrants<'_>> {
        Some(Population::migrants(self))
    }
    fn invite(&mut self, migrants: &Migrants<'_>) {
        Population::invite(self, migrants);
    }

    fn is_kicking(&self) -> bool {
        Population::is_kicking(self)
    }
}

/// What the threads have in common.
pub(super) struct Race<'a> {
    pub goal: Goal<'a>,
    pub stall_limit: StallLimit,
    /// Whether there are several, and they share what they find.
    pub shares: bool,
    /// The plan and the options of a search in regions, if the race is only its opening.
    pub regions: Option<(Plan, Options<'a>)>,
    /// The numbers that the goal's cities have, if those are not the caller's.
    pub numbering: Option<&'a Numbering<'a>>,
}

impl Race<'_> {
    /// The workspace for sharing.
    pub fn words(cities: usize, threads: usize) -> usize {
        Crossover::words(cities).saturating_add(words::<City>(cities.saturating_mul(threads)))
    }

    /// Runs the searches to their end, and writes the best route to `order`. Its length is returned.
    pub fn run<'s>(
        &self,
        searches: &mut [Box<dyn Racer + 's>],
        driver: Driver<'_>,
        mut workspace: &mut [u64],
        order: &mut [City],
    ) -> Result<(Outcome, f64), Error> {
        let Goal { costs, route, .. } = self.goal;
        let meets = |search: &&mut (dyn Racer + 's)| self.goal.is_met(search.route());
        let mut runners: Vec<_> =
            searches.iter_mut().map(|search| Runner::new(Verified::new(&mut **search, meets))).collect();
        for runner in &mut runners {
            runner.stall_limit = self.stall_limit;
            runner.stage = self.regions.map_or(Stage::WHOLE, |(plan, _)| Stage::new(0.0..plan.opening, plan.budget));
        }

        let cities = costs.cities();
        let orders = take(&mut workspace, if self.shares { cities * runners.len() } else { 0 })?;
        let scratch = take(&mut workspace, if self.shares { Crossover::words(cities) } else { 0 })?;
        let regions =
            self.regions.map(|(plan, options)| Regions::new(self.goal, plan, &options, workspace)).transpose()?;

        let units = Units::new(costs.scale(), 0.0);
        let mut session = Session::new(driver, units);
        session.run_watched(
            &mut runners,
            |runners| self.epoch(*runners[0].search.search()),
            |runners, signals| {
                if self.shares {
                    self.cross(runners, signals, [order, orders], scratch);
                    invite(runners);
                }
            },
            |search| {
                let mut best = vec![0; cities];
                search.search().best(&mut best).ok()?;
                self.numbering.inspect(|numbering| numbering.restore(&mut best));
                Some(Box::new(best))
            },
        );

        let winner = winner(&runners);
        runners[winner].search.search().best(order)?;
        let mut outcome = session.outcome(&runners, winner);
        if let (Some(mut regions), Some(Stop::Trials | Stop::Deadline)) = (regions, outcome.report.stop) {
            regions.run(&mut session, order, &mut outcome.report, scratch)?;
        }
        let measured = session.signals.guard(|| Costs::length(&costs, order, route.open));
        let length = measured.unwrap_or(units.value(outcome.report.energy));
        self.numbering.inspect(|numbering| numbering.restore(order));
        Ok((session.finish(outcome, length), length))
    }

    /// The trials until the threads next meet, given the search of one.
    fn epoch(&self, search: &dyn Racer) -> u64 {
        let cities = self.goal.costs.cities() as u64;
        let trials = if !self.shares {
            PLAIN_EPOCH
        } else if !search.is_kicking() {
            cities / BREEDING_CITIES_A_TRIAL
        } else if search.report().trials < cities / EARLY_CITIES_A_TRIAL {
            cities / HASTY_CITIES_A_TRIAL
        } else {
            cities
        };
        trials.max(FEWEST_TRIALS)
    }

    /// Crosses the best route with each of the others, and gives the child to every thread. `orders` has room for a
    /// route from each.
    fn cross<'r, S: Racer + ?Sized, F: FnMut(&&'r mut S) -> bool + Send>(
        &self,
        runners: &mut [Runner<Verified<&'r mut S, F>>],
        signals: &Signals<'_>,
        [child, orders]: [&mut [City]; 2],
        scratch: &mut [u64],
    ) {
        let size = child.len().max(1);
        side_by_side(runners.iter_mut().zip(orders.chunks_mut(size)), signals, |(runner, order)| {
            let written = runner.search.search().best(order);
            debug_assert!(written.is_ok(), "there is a place for each city");
        });

        let first = winner(runners);
        child.copy_from_slice(&orders[first * child.len()..][..child.len()]);
        for (_, other) in orders.chunks(size).enumerate().filter(|&(thread, _)| thread != first) {
            let crossed = Crossover::improve(&self.goal.costs, self.goal.route, child, other, scratch);
            debug_assert!(crossed.is_ok(), "every thread has a route of the same cities");
        }

        side_by_side(runners.iter_mut(), signals, |runner| runner.search.update(|search| search.adopt(child)));
    }
}

/// Lets each thread take from the next.
fn invite<'r, S: Racer + ?Sized, F: FnMut(&&'r mut S) -> bool>(runners: &mut [Runner<Verified<&'r mut S, F>>]) {
    for thread in 0..runners.len() {
        if let Ok([own, next]) = runners.get_disjoint_mut([thread, (thread + 1) % runners.len()])
            && let Some(migrants) = next.search.search().migrants()
        {
            own.search.update(|search| search.invite(&migrants));
        }
    }
}
