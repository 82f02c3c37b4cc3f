//! Ruin and recreate as a problem of the engine.
//!
//! Every plan keeps every limit, and a stop that fits nowhere is left out. While a required one is, the search *seeks*: a
//! stop grows more urgent each time that it is tried in vain, and a trial passes if the stops that it leaves out are less urgent.
//! The engine then hears only of records, and afterwards of the leap to the plan that seeking ended at.

use super::insertion::{Habits, Insertion};
use super::legs::NONE;
use super::model::{Call, Fate, Fleet, MAX_PLACES, MAX_VEHICLES};
use super::needs::{HOPELESS, Stop};
use super::plan::Totals;
use super::shape::Shape;
use super::state::State;
use super::trial::Trial;
use super::units::Units;
use super::units::distance_bits;
use crate::LEAN;
use crate::anneal::Calibration;
use crate::bookmark::Bookmark;
use crate::fixed::{divide, isqrt, shrink};
use crate::random::{DefaultRng, below, happens};
use crate::solvers::tour::wide;
use crate::workspace::{Cells, Workspace};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Method, Problem, Proposal, Temperatures};
use core::mem::MaybeUninit;

/// The default budget is this many trials for each stop, within these bounds.
const TRIALS_A_STOP: u64 = 2000;
const DEFAULT_TRIALS: [u64; 2] = [2000, 1_000_000];
/// The first and the last temperature, in 256ths of the cost of a leg to a typical neighbour. The first is for a budget of
/// this many trials a stop or more. It falls with the root of a smaller one, which could not win back what a hot start spends.
const HOT: u32 = 160;
const COLD: u32 = 7;
const AMPLE_TRIALS: u64 = 2048;
/// Trials follow each other within this many stops of the tree's order, which keeps a large plan in the cache.
const WINDOW: u32 = 1024;
/// While it seeks, a trial starts at a stop that is left out with this chance, and turns to the next with that; in 256ths.
const FOCUS: u32 = 220;
const NEXT_MISSING: u32 = 64;
/// It gives up seeking at this share of the budget.
const SEEKING_ENDS: Fixed = Fixed(1 << 15);
/// Between these shares it tries to do with fewer vehicles, if those have a fixed cost and it has so many trials a stop. That cost
/// is saved only with a route's last stop, so annealing seldom gets there.
const CLOSING: [Fixed; 2] = [Fixed(2000), Fixed(10_000)];
const CLOSING_TRIALS: u64 = 100;
/// A unit of work passes over this many stops that need no place.
const PASSED_AT_ONCE: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Reading the problem, at this step.
    Reading(u32),
    /// Laying the routes of the warm start.
    Laying,
    /// Building the k-d tree, at this node.
    Splitting(u32),
    /// Listing the neighbours of the stop at this index.
    Listing(u32),
    /// Putting the stop at this index of the pool on a route: the required ones in a first pass, and the others in a second.
    Building(u32),
    /// Going back to the best plan, at this route.
    Restoring(u32),
    Ready,
    Recreating,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Closing {
    Untried,
    /// The energy before the last route was closed. If that has not paid, no other is.
    Since(Energy),
    Over,
}

/// The search for the routes of a [`Fleet`]. A trial takes strings of stops off routes that are near each other, and puts each
/// stop back where it costs least. It stops doing so once the cost is more than the demon can pay.
pub struct Routes<'a> {
    stage: Stage,
    is_seeking: bool,
    is_lazy: bool,
    has_leapt: bool,
    /// Where in the order of the stops the next trial is, and the same for a stop that is left out.
    cursor: u32,
    missing_cursor: u32,
    /// How many required stops no vehicle can serve alone.
    hopeless: u32,
    closing: Closing,
    /// The energy as the engine has it, and the change that it has last heard of.
    reported: Energy,
    pending: Energy,
    trials: u64,
    expected_trials: u64,
    trial: Trial,
    /// While the first plan is built, the insertion that is under way.
    insertion: Option<Insertion>,
    /// What set-up has yet to lay.
    warm_start: &'a [Call],
    pub(super) state: State<'a>,
}

impl<'a> Routes<'a> {
    /// The workspace for a problem of this shape.
    pub const fn words(shape: &Shape) -> usize {
        if shape.places > MAX_PLACES || shape.vehicles > MAX_VEHICLES { 0 } else { State::words(shape) }
    }

    /// A search that goes on from the routes of `warm_start`, which may be empty. Those may lack stops, and lose the ones that
    /// break a limit. The result is never worse than what is left.
    ///
    /// # Errors
    /// A number, a list or a pair of the problem is not valid, the warm start has a stop twice, or the workspace is short.
    pub fn new(fleet: &Fleet<'a>, warm_start: &[Call], workspace: &'a mut [u64]) -> Result<Self, Error> {
        let mut routes = Self::unread(fleet, Self::cleared(fleet, workspace), Bookmark::NONE)?;
        routes.read(warm_start).map(|()| routes)
    }

    /// As [`Routes::new`], but built in `place`, which spares a small stack its copies.
    ///
    /// # Errors
    /// As for [`Routes::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        fleet: &Fleet<'a>,
        warm_start: &[Call],
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let routes = Self::place(place, fleet, Self::cleared(fleet, workspace), Bookmark::NONE)?;
        routes.read(warm_start).map(|()| routes)
    }

    /// The same in a zeroed workspace, but the first units of set-up read the problem and lay the warm start. Call
    /// [`finish_reading`](Self::finish_reading) before [`best`](Self::best).
    #[doc(hidden)]
    #[inline(always)]
    pub fn unread_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        fleet: &Fleet<'a>,
        warm_start: &'a [Call],
        workspace: &'a mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Self, Error> {
        let routes = Self::place(place, fleet, workspace, bookmark)?;
        routes.warm_start = warm_start;
        routes.state.check(warm_start).map(|()| routes)
    }

    fn cleared(fleet: &Fleet<'_>, workspace: &'a mut [u64]) -> &'a mut [u64] {
        workspace.get_mut(..Self::words(&Shape::of(fleet))).unwrap_or_default().fill(0);
        workspace
    }

    #[inline(never)]
    fn place<'p>(
        place: &'p mut MaybeUninit<Self>,
        fleet: &Fleet<'a>,
        workspace: &'a mut [u64],
        bookmark: Bookmark<'_>,
    ) -> Result<&'p mut Self, Error> {
        Ok(place.write(Self::unread(fleet, workspace, bookmark)?))
    }

    #[inline(always)]
    fn unread(fleet: &Fleet<'a>, workspace: &'a mut [u64], bookmark: Bookmark<'_>) -> Result<Self, Error> {
        let shape = Shape::of(fleet);
        Error::TooLarge.unless(shape.places <= MAX_PLACES && shape.vehicles <= MAX_VEHICLES)?;
        fleet.check_in_parts(bookmark)?;
        let distance_bits = bookmark.once(|| distance_bits(fleet, bookmark))?;
        let mut workspace = Workspace::zeroed(workspace, Self::words(&shape))?;
        Ok(Self {
            stage: Stage::Reading(0),
            is_seeking: false,
            is_lazy: false,
            has_leapt: false,
            cursor: 0,
            missing_cursor: 0,
            hopeless: 0,
            closing: if fleet.vehicles.iter().any(|own| own.fixed_cost > 0.0) {
                Closing::Untried
            } else {
                Closing::Over
            },
            reported: MAX_ENERGY,
            pending: 0,
            trials: 0,
            expected_trials: u64::MAX,
            trial: Trial::default(),
            insertion: None,
            warm_start: &[],
            state: State::new(fleet, &shape, distance_bits, &mut workspace),
        })
    }

    fn read(&mut self, mut warm_start: &[Call]) -> Result<(), Error> {
        self.state.check(warm_start)?;
        self.finish_reading();
        while !warm_start.is_empty() {
            warm_start = self.state.lay_first(warm_start);
        }
        self.reported = self.state.plan.best_totals.energy;
        Ok(())
    }

    fn is_reading(&self) -> bool {
        matches!(self.stage, Stage::Reading(_) | Stage::Laying)
    }

    /// Takes the steps of reading that are left.
    #[doc(hidden)]
    pub fn finish_reading(&mut self) {
        while self.is_reading() {
            self.read_step();
        }
    }

    fn read_step(&mut self) {
        self.stage = match self.stage {
            Stage::Reading(step) if !self.state.read(step) => Stage::Reading(step + 1),
            Stage::Reading(_) => Stage::Laying,
            _ => {
                self.warm_start = self.state.lay_first(self.warm_start);
                if self.warm_start.is_empty() { Stage::Splitting(1) } else { Stage::Laying }
            }
        };
    }

    /// The energy of the best plan so far, without the penalties of the required stops that it leaves out.
    #[doc(hidden)]
    pub fn cost(&self) -> Energy {
        let (Totals { energy, missing, .. }, units) = (self.state.plan.best_totals, &self.state.plan.legs.gauge.units);
        if missing == 0 { energy } else { energy & (units.penalty - 1) }
    }

    /// Before set-up, makes the warm start only a rival. Set-up builds a plan from nothing, and the search goes on from the better.
    #[doc(hidden)]
    pub fn build_anew(&mut self) {
        let plan = &mut self.state.plan;
        (0..plan.route_count()).for_each(|route| plan.cut(plan.head(route), u32::MAX, &mut |_| {}));
        for stop in 0..plan.places {
            if plan.best.at(stop) != NONE {
                plan.leave_out(stop);
            }
        }
        plan.commit();
    }

    /// Says about how many trials a run on the clock will have, so that a short one starts colder.
    pub fn expect(&mut self, trials: u64) {
        self.expected_trials = trials;
    }

    /// Writes the best plan so far, with one call for each place.
    ///
    /// # Errors
    /// `calls` is not that long.
    pub fn best(&self, calls: &mut [Call]) -> Result<(), Error> {
        let plan = &self.state.plan;
        Error::Length.unless(calls.len() == plan.places as usize)?;
        let (mut written, mut number) = (0usize, 0);
        for route in (0..plan.route_count()).filter(|&route| plan.is_stop(plan.best.at(plan.head(route)))) {
            let mut stop = plan.best.at(plan.head(route));
            while plan.is_stop(stop) {
                calls.put(written, Call::new(stop, number, plan.routes.at(route).vehicle));
                written += 1;
                stop = plan.best.at(stop);
            }
            number += 1;
        }
        for place in (0..plan.places).filter(|&place| plan.best.at(place) == NONE) {
            let leader = plan.needs.leader(place);
            let fate = if plan.needs.stops.at(place).role == Stop::DEPOT {
                Fate::Depot
            } else if plan.needs.is_required(leader) {
                plan.needs.alone(leader, &plan.legs.gauge).err().unwrap_or(Fate::NoRoom)
            } else {
                Fate::Declined
            };
            calls.put(written, Call { place, fate, ..Call::default() });
            written += 1;
        }
        Ok(())
    }

    /// Energies are costs times two to this power. Each required stop that is left out adds a penalty far above any cost.
    pub fn scale(&self) -> i32 {
        self.state.plan.legs.gauge.units.scale
    }

    /// The [`scale`](Self::scale) that the search of a problem will have.
    #[doc(hidden)]
    pub fn scale_of(fleet: &Fleet<'_>) -> i32 {
        Units::of(fleet, distance_bits(fleet, Bookmark::NONE).unwrap_or_default()).scale
    }

    /// An energy that every plan reaches which serves all required stops at no more than this `cost`. Slightly dearer ones may
    /// reach it too, which [`Verified`](crate::Verified) tells apart.
    pub fn target(&self, cost: f64) -> Energy {
        let plan = &self.state.plan;
        let energy = (libm::scalbn(cost, self.scale()) as Energy).min(plan.legs.gauge.units.penalty / 2);
        energy + 2 * Energy::from(plan.places)
    }

    /// Whether it is past set-up, and its rule judges its trials from here on.
    pub(super) fn is_annealing(&self) -> bool {
        self.stage == Stage::Ready && !self.is_seeking && self.closing == Closing::Over
    }

    /// Between trials, lets `change` make another plan of this one, which no rule judges.
    pub(super) fn leap_by(&mut self, change: impl FnOnce(&mut State<'a>)) {
        change(&mut self.state);
        self.state.plan.commit();
        self.state.plan.keep_if_best();
        self.reported = self.state.plan.totals.energy;
        self.has_leapt = true;
    }

    fn stops(&self) -> u32 {
        self.state.neighbours.order.len() as u32
    }

    /// The stop at an index of the tree's order, which goes round twice.
    fn stop_at(&self, index: u32) -> u32 {
        wide(self.state.neighbours.order.at(if index < self.stops() { index } else { index - self.stops() }))
    }

    fn misses_any(&self) -> bool {
        self.state.plan.totals.missing > self.hopeless
    }

    /// Lists a stop's neighbours, and gives it a turn in the pool. A plan that is built in the tree's order has too few routes.
    fn survey(&mut self, index: u32, rng: &mut DefaultRng) {
        let (stop, plan) = (self.stop_at(index), &mut self.state.plan);
        if !self.state.neighbours.list(&plan.legs.gauge, &plan.needs, stop) {
            return;
        }
        self.stage = Stage::Listing(index + 1);
        self.state.pool.push(stop);
        self.state.pool.stops.exchange(index, index - below(rng, WINDOW.min(index + 1)));
        if plan.needs.leader(stop) == stop {
            let alone = plan.needs.alone(stop, &plan.legs.gauge).unwrap_or(HOPELESS);
            plan.needs.stops.update(stop, |own| Stop { alone, ..own });
            self.hopeless += u32::from(alone == HOPELESS && plan.needs.is_required(stop) && !plan.is_served(stop));
        }
    }

    /// Works on putting the next stop that is due from this `index` on a route, if that pays.
    fn build(&mut self, index: u32, rng: &mut DefaultRng) {
        let (stops, state) = (self.stops(), &mut self.state);
        let stop_at = |index: u32| state.pool.stops.at(if index < stops { index } else { index - stops });
        let is_due = |&index: &u32| {
            let (stop, plan) = (stop_at(index), &state.plan);
            plan.needs.stops.at(stop).role == Stop::LEADER
                && plan.needs.is_required(stop) == (index < stops)
                && !plan.is_served(stop)
        };
        let end = (index + PASSED_AT_ONCE).min(2 * stops);
        let Some(index) = (index..end).find(is_due) else { return self.stage = Stage::Building(end) };

        let stop = stop_at(index);
        let insertion = self.insertion.get_or_insert_with(|| {
            state.plan.call_back(stop);
            Insertion::new(state, stop, state.plan.needs.stops.at(stop).penalty, Habits::default())
        });
        self.stage = Stage::Building(index);
        let Some(is_placed) = insertion.run(state, index < stops, rng) else { return };
        if !is_placed {
            state.plan.rollback();
        }
        state.plan.commit();
        state.plan.keep_if_best();
        (self.insertion, self.stage) = (None, Stage::Building(index + 1));
    }

    /// Stops seeking, and goes back to the best plan.
    fn give_up(&mut self) {
        self.is_seeking = false;
        self.reported = self.state.plan.best_totals.energy;
        let is_there = self.state.plan.totals.energy == self.reported;
        self.stage = if is_there { Stage::Ready } else { Stage::Restoring(0) };
    }

    fn restore(&mut self, route: u32) {
        self.state.plan.copy_route(route, |plan, node| plan.best.at(node));
        self.state.plan.commit();
        self.stage = if route + 1 < self.state.plan.route_count() { Stage::Restoring(route + 1) } else { Stage::Ready };
    }

    /// Leaves out the stops of the emptiest route, if the others have room for them, and seeks a plan without it.
    #[inline(never)]
    fn close_route(&mut self) {
        let plan = &mut self.state.plan;
        let used = || (0..plan.route_count()).filter(|&route| plan.routes.at(route).size > 0);
        let load = |route: u32| plan.type_of(route).capacity[0] - plan.routes.at(route).room[0];
        let emptiest = used().min_by_key(|&route| (load(route), plan.routes.at(route).size));
        let others = used().filter(|&route| Some(route) != emptiest);
        let room = others.map(|route| plan.routes.at(route).room[0]).reduce(i64::saturating_add);
        let Some(route) = emptiest.filter(|&route| room.is_some_and(|room| room >= load(route))) else {
            self.closing = Closing::Over;
            return;
        };
        self.closing = Closing::Since(plan.totals.energy);
        while plan.routes.at(route).size > 0 {
            plan.dismiss(plan.next(plan.head(route)));
        }
        plan.commit();
        plan.is_capped = true;
        self.is_seeking = true;
    }

    /// The stop at which the next trial ruins the plan.
    #[inline]
    fn choose_seed(&mut self, rng: &mut DefaultRng) -> u32 {
        let (stops, plan) = (self.stops(), &self.state.plan);
        let step = |index: u32| if index + 1 < stops { index + 1 } else { 0 };
        if self.is_seeking && self.misses_any() && happens(rng, FOCUS) {
            let is_missing = |&index: &u32| {
                let stop = self.stop_at(index);
                !plan.is_served(stop) && plan.needs.is_required(stop) && plan.needs.stops.at(stop).alone != HOPELESS
            };
            let first = if happens(rng, NEXT_MISSING) { step(self.missing_cursor) } else { self.missing_cursor };
            let index = (first..first + stops).find(is_missing).unwrap_or(first);
            self.missing_cursor = if index < stops { index } else { index - stops };
            return self.stop_at(index);
        }
        let mut seed = NONE;
        for _ in 0..stops {
            self.cursor = step(self.cursor);
            seed = self.stop_at(self.cursor + below(rng, stops.min(WINDOW)));
            if plan.needs.stops.at(seed).is_locked == 0 {
                break;
            }
        }
        seed
    }

    /// The energy above which a trial is sure to be refused, whatever else it inserts.
    #[inline(always)]
    fn limit(&self, demon: Energy) -> Energy {
        let plan = &self.state.plan;
        if self.is_seeking {
            2 * MAX_ENERGY
        } else if self.is_lazy && self.state.is_metric {
            plan.settled.energy + demon.min(MAX_ENERGY)
        } else {
            plan.settled.energy + plan.legs.gauge.units.penalty / 2
        }
    }

    /// What the engine hears of a complete trial.
    #[inline]
    fn price(&mut self, demon: Energy) -> Energy {
        let plan = &self.state.plan;
        let (energy, urgency) = (plan.totals.energy, self.trial.urgency);
        let change = energy - plan.settled.energy;
        let delta = if plan.totals.missing > plan.settled.missing && !self.is_seeking {
            MAX_ENERGY
        } else if !self.is_seeking || energy < plan.best_totals.energy {
            energy - self.reported
        } else if urgency < 0 || urgency == 0 && change <= demon / 4 {
            0
        } else {
            MAX_ENERGY
        };
        if self.is_lazy && delta > demon || self.state.is_feasible() { delta } else { MAX_ENERGY }
    }
}

impl Problem for Routes<'_> {
    fn energy(&self) -> Energy {
        self.reported
    }

    fn prepare(&mut self, rng: &mut DefaultRng) -> Option<Energy> {
        match self.stage {
            Stage::Reading(_) | Stage::Laying => {
                self.read_step();
                return Some(0);
            }
            Stage::Splitting(node) => {
                let next = self.state.neighbours.split(&self.state.plan.legs.gauge, node);
                self.stage = next.map_or(Stage::Listing(0), Stage::Splitting);
            }
            Stage::Listing(index) if index < self.stops() => self.survey(index, rng),
            Stage::Listing(_) => self.stage = Stage::Building(0),
            Stage::Building(index) if index < 2 * self.stops() => self.build(index, rng),
            Stage::Building(_) if self.state.plan.best_totals.missing > self.hopeless => {
                self.stage = Stage::Ready;
                self.is_seeking = true;
            }
            // The best plan may be a rival, or a warm start may have optional stops that cost more than they bring.
            Stage::Building(_) => self.give_up(),
            _ => return None,
        }
        let best = self.state.plan.best_totals.energy;
        Some(best - core::mem::replace(&mut self.reported, best))
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        if self.stops() == 0 || self.state.plan.route_count() == 0 {
            return Proposal::Exhausted;
        }
        let limit = self.limit(demon);
        self.pending = loop {
            match self.stage {
                Stage::Restoring(route) => {
                    self.restore(route);
                    return Proposal::Busy;
                }
                Stage::Recreating => match self.trial.step(&mut self.state, limit, rng) {
                    Some(true) => break self.price(demon),
                    Some(false) => break MAX_ENERGY,
                    None => {}
                },
                _ => {
                    let seed = self.choose_seed(rng);
                    self.trial.begin(&mut self.state, seed, self.is_seeking, rng);
                    self.stage = Stage::Recreating;
                }
            }
            // On firmware a whole trial would be too long a unit of work.
            if LEAN {
                return Proposal::Busy;
            }
        };
        self.stage = Stage::Ready;
        self.trials += 1;
        Proposal::Delta(self.pending)
    }

    fn price_lazily(&mut self, is_allowed: bool) {
        self.is_lazy = is_allowed;
    }

    fn commit(&mut self) {
        let plan = &mut self.state.plan;
        self.reported += self.pending;
        // No demon should keep what serving a stop has gained.
        self.has_leapt |= plan.totals.missing < plan.settled.missing;
        plan.commit();
        plan.keep_if_best();
    }

    /// It has done so already, since the engine does not hear of every plan.
    fn keep_best(&mut self) {}

    fn moves_in_place(&self) -> bool {
        true
    }

    fn rollback(&mut self) {
        self.state.plan.rollback();
    }

    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        let (plan, stops) = (&self.state.plan, u64::from(self.stops()));
        let rates = plan.routes.iter().map(|route| u64::from(route.rate) * u64::from(route.size));
        let rate = match plan.totals.served {
            0 => plan.needs.types.first().map_or(0, |own| own.rate),
            served => divide(rates.sum(), served.into()) as u32,
        };
        // In a table, most neighbours may be at a huge distance that stands for no leg. The plan's own legs are not.
        let distance: i64 = plan.routes.iter().map(|route| route.distance).sum();
        let longest = if distance == 0 { u64::MAX } else { divide(4 * distance as u64, plan.totals.served.into()) };
        let spacing = longest.min(self.state.neighbours.spacing.mean().floor() as u64);
        let unit = shrink((spacing << 16) as i64, rate);
        let effort = divide(divide(trials.min(self.expected_trials), stops).min(AMPLE_TRIALS) << 16, AMPLE_TRIALS);
        let hot = (HOT * isqrt(effort)) >> 8;
        Some(Temperatures::shares(unit, [hot.max(2), (hot / 4).max(1), (hot / 6).clamp(1, COLD)]))
    }

    fn calibration(&self) -> Option<&'static Calibration> {
        None
    }

    fn method(&self) -> Method {
        Method::RuinAndRecreate
    }

    fn default_trials(&self) -> u64 {
        let stops = u64::from(self.state.plan.places.saturating_sub(1));
        (TRIALS_A_STOP * stops).clamp(DEFAULT_TRIALS[0], DEFAULT_TRIALS[1]).max(20 * stops)
    }

    fn advance(&mut self, progress: Fixed) {
        let is_hurried = self.trials << 16 < CLOSING_TRIALS * u64::from(self.stops()) * progress.0 as u64;
        if progress > CLOSING[1] || progress > CLOSING[0] && is_hurried {
            self.closing = Closing::Over;
            self.state.plan.is_capped = false;
        }
        if !self.is_seeking {
            if progress > CLOSING[0] && self.closing != Closing::Over && self.stage == Stage::Ready {
                self.close_route();
            }
        } else if !self.misses_any() {
            self.is_seeking = false;
            self.leap_by(|state| state.plan.is_capped = false);
            if matches!(self.closing, Closing::Since(before) if self.reported > before) {
                self.closing = Closing::Over;
            }
        } else if progress >= SEEKING_ENDS {
            self.give_up();
            self.has_leapt = true;
        }
    }

    fn leap(&mut self) -> Option<Energy> {
        core::mem::take(&mut self.has_leapt).then_some(self.reported)
    }

    fn is_feasible(&self) -> bool {
        !self.is_reading() && self.state.plan.best_totals.missing == 0
    }
}
