//! The search for the routes of a fleet. On a large plan, the threads share its routes out, and put them together again after
//! each epoch. On a small one each searches alone, and the best wins.

mod batches;
mod first_plan;

use crate::memory::{take, zeroed};
use crate::runner::{Runner, Signals};
use crate::session::{Session, Units, winner};
use crate::threads::side_by_side;
use crate::{AnySolver, Driver, Error, Outcome, RuleName, Settings};
use demon_opt::Verified;
use demon_opt::fleet::{Audit, Call, Checker, Fleet, Part, Routes, Shape};
use demon_opt::random::{DefaultRng, below, seeded};

/// About how many trials a thread makes in a second. It only has to tell a short run from a long one.
const TRIALS_A_SECOND: f64 = 300_000.0;
/// A plan is shared out if each thread gets this many stops and routes. With fewer, too many trials would meet a border.
const STOPS_A_THREAD: usize = 100;
const ROUTES_A_THREAD: u32 = 4;
/// An epoch has this many trials for each stop, within these bounds. Longer ones would move the borders less often.
const TRIALS_A_STOP: u64 = 8;
const EPOCH: [u64; 2] = [1 << 12, 1 << 17];
/// The seconds that checking and copying the result takes for each place.
const FINISHING_A_PLACE: f64 = 4e-7;

/// A search for vehicle routes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FleetSearch<'a> {
    /// Routes to go on from.
    pub warm_start: &'a [Call],
    /// Its target is a cost.
    pub settings: Settings<'a>,
}

/// The best plan that a search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct FoundPlan {
    /// One call for each place.
    pub plan: Vec<Call>,
    /// From the data as given.
    pub audit: Audit,
    /// How the search went.
    pub outcome: Outcome,
}

type Meets<'a> = Box<dyn FnMut(&AnySolver<'a, Routes<'a>>) -> bool + Send + 'a>;
type Thread<'a> = Runner<Verified<AnySolver<'a, Routes<'a>>, Meets<'a>>>;

fn routes<'t, 'a>(thread: &'t Thread<'a>) -> &'t Routes<'a> {
    thread.search.search().problem()
}

fn change<'a>(thread: &mut Thread<'a>, mut change: impl FnMut(&mut Routes<'a>)) {
    thread.search.update(|solver| {
        solver.improve(|routes| {
            change(routes);
            0
        });
    });
}

fn best(routes: &Routes<'_>, places: usize) -> Vec<Call> {
    let mut plan = vec![Call::default(); places];
    routes.best(&mut plan).expect("there is a call for each place");
    plan
}

/// Measures a plan from the data as given.
pub(crate) fn audit(fleet: &Fleet<'_>, plan: &[Call]) -> Result<Audit, Error> {
    Ok(Checker::new(fleet, &mut zeroed(Checker::words(fleet.places()))?)?.audit(plan)?)
}

/// Cuts the `parts` into so many runs with about as many stops each, along random lines.
fn cut<'p>(parts: &'p mut [Part], count: usize, routes: &Routes<'_>, rng: &mut DefaultRng) -> Vec<&'p [Part]> {
    if count == 1 || parts.is_empty() {
        return std::iter::once(&*parts).chain(std::iter::repeat(&[][..])).take(count).collect();
    }
    let [one, other] = [0; 2].map(|_| parts[below(rng, parts.len() as u32) as usize].stop);
    parts.sort_by_cached_key(|part| routes.distance(one, part.stop) - routes.distance(other, part.stop));
    let mut wanted = parts.iter().map(|part| part.size as usize).sum::<usize>() * (count / 2) / count;
    let fits = |part: &&Part| wanted.checked_sub(part.size as usize).map(|rest| wanted = rest).is_some();
    let (first, second) = parts.split_at_mut(parts.iter().take_while(fits).count());
    [cut(first, count / 2, routes, rng), cut(second, count - count / 2, routes, rng)].concat()
}

/// What the threads do when they meet.
struct Meeting {
    is_large: bool,
    is_shared: bool,
    rng: DefaultRng,
}

impl Meeting {
    /// Gives the first thread all that the others have done with their shares.
    fn gather(&self, threads: &mut [Thread<'_>]) {
        if let (true, [first, others @ ..]) = (self.is_shared, threads) {
            change(first, |own| others.iter().for_each(|other| own.adopt(routes(other), false)));
        }
    }

    fn meet(&mut self, threads: &mut [Thread<'_>], signals: &Signals<'_>) {
        self.gather(threads);
        let count = threads.len();
        if !self.is_shared {
            let standings: Option<Vec<_>> = threads.iter().map(|thread| routes(thread).standing()).collect();
            let leader = standings.into_iter().flatten().zip(0..).min();
            let Some((_, leader)) =
                leader.filter(|((_, routes), _)| self.is_large && *routes >= ROUTES_A_THREAD * count as u32)
            else {
                return;
            };
            threads.swap(0, leader);
            self.is_shared = true;
        }

        let [first, others @ ..] = threads else { return };
        let mut parts: Vec<Part> = routes(first).parts().collect();
        let (shares, whole) = (cut(&mut parts, count, routes(first), &mut self.rng), routes(first));
        side_by_side(others.iter_mut().enumerate(), signals, |(at, thread)| {
            change(thread, |own| {
                own.adopt(whole, true);
                own.confine(shares[at + 1], (at as u32 + 1, count as u32));
            });
        });
        change(first, |own| own.confine(shares[0], (0, count as u32)));
    }
}

impl FleetSearch<'_> {
    /// Searches with memory from the heap.
    ///
    /// # Errors
    /// The problem or a setting is refused, or memory is short. A plan that leaves out a required stop is not an error.
    pub fn solve(&self, fleet: &Fleet<'_>, driver: Driver<'_>) -> Result<FoundPlan, Error> {
        let driver = driver.started();
        self.solve_in(fleet, &mut zeroed(crate::kind::words(Routes::words(&Shape::of(fleet)), &driver)?)?, driver)
    }

    /// The same in a `workspace` of [`Routes::words`] for each thread.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_in(
        &self,
        fleet: &Fleet<'_>,
        mut workspace: &mut [u64],
        driver: Driver<'_>,
    ) -> Result<FoundPlan, Error> {
        let (mut driver, settings, places) = (driver.started(), &self.settings, fleet.places());
        driver.check()?;
        settings.check()?;
        let reserve = std::time::Duration::from_secs_f64(FINISHING_A_PLACE * places as f64);
        driver.time = driver.time.map(|time| time.saturating_sub(reserve));
        let is_large = places >= STOPS_A_THREAD * driver.threads;

        let quick = if self.warm_start.is_empty() { first_plan::quick(fleet, &driver)? } else { Vec::new() };
        let start = if quick.is_empty() { self.warm_start } else { &quick };

        let mut threads: Vec<Thread<'_>> = Vec::new();
        for thread in 0..driver.threads {
            let mut routes = Routes::new(fleet, start, take(&mut workspace, Routes::words(&Shape::of(fleet)))?)?;
            if !quick.is_empty() {
                routes.build_anew();
            }
            if let Some(time) = driver.time {
                routes.expect(
                    (time.as_secs_f64() * TRIALS_A_SECOND * if is_large { driver.threads as f64 } else { 1.0 }) as u64,
                );
            }
            let (mut options, target) = (driver.options(&settings.ending_at_zero().options, thread)?, settings.target);
            options.target = target.map(|cost| routes.target(cost)).or(options.target);
            let meets: Meets<'_> = Box::new(move |solver| {
                target.is_none_or(|cost| {
                    audit(fleet, &best(solver.problem(), places)).is_ok_and(|audit| audit.cost <= cost)
                })
            });
            let solver = settings.rule.unwrap_or(RuleName::AnnealedBound).solver(routes, settings.noise, &options)?;
            threads.push(Runner::new(Verified::new(solver, meets)));
        }

        let mut session = Session::new(driver, Units::new(routes(&threads[0]).scale(), 0.0));
        let mut meeting = Meeting { is_large, is_shared: false, rng: seeded(settings.options.seed) };
        session.run_watched(
            &mut threads,
            |_| (TRIALS_A_STOP * places as u64).clamp(EPOCH[0], EPOCH[1]),
            |threads, signals| meeting.meet(threads, signals),
            |search| Some(Box::new(best(search.search().problem(), places))),
        );
        meeting.gather(&mut threads);

        let winner = winner(&threads);
        let plan = best(routes(&threads[winner]), places);
        let (audit, mut outcome) = (audit(fleet, &plan)?, session.outcome(&threads, winner));
        settings.own_up(&mut outcome.report);
        outcome.report.feasible = audit.is_feasible;
        outcome.report.slow_set_up &= !audit.is_feasible;
        Ok(FoundPlan { plan, audit, outcome: session.finish(outcome, audit.cost) })
    }
}
