//! The tuned search: one trial is a kick and its repair, and the rule judges the net change.

mod blocks;
mod candidates;
pub(crate) mod fragments;
mod graph;
pub(crate) mod heir;
mod kick;
pub(crate) mod kicks;
pub(crate) mod legacy;
mod lin_kernighan;
pub(super) mod population;
mod ring;
pub(crate) mod setup;
pub(super) mod shared_candidates;
mod state;

use super::route::check_permutation;
use super::walk::{self, Walk};
use super::{City, Costs, MAX_CITIES, NONE, Route, Tour, wide};
use crate::LEAN;
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, MAX_ENERGY, Method, Problem, Proposal, Temperatures};
use candidates::Candidates;
use core::mem::MaybeUninit;
use fragments::Fragments;
use graph::Graph;
use kick::Kick;
use lin_kernighan::LinKernighan;
use rand_core::Rng;
use setup::{Setup, Stage};
use shared_candidates::SharedCandidates;
use state::TourState;

/// The default budget gives each node this many kicks. More would close the last tenth of a percent, slowly.
const FEWEST_KICKS_A_NODE: u64 = 20;
const MOST_KICKS_A_NODE: u64 = 50;
/// But a large tour gets only this many beyond one a node, which take a few seconds.
const MOST_KICKS: u64 = 200_000;

/// What stands for the length of the first tour until that is measured.
const UNMEASURED: Energy = MAX_ENERGY;

/// How far the present trial has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trial {
    /// It has not begun. On firmware the one before may not be undone yet.
    Waiting,
    Kicking,
    Repairing,
}

/// The tuned tour search: a greedy start, then double-bridge kicks repaired by Lin–Kernighan moves.
/// It takes every kind of [`Route`], and asymmetric costs.
///
/// One unit of work is the moves from one city, or one step of set-up; each is at most `O(n)`. Firmware cuts both finer.
// In this order, a Cortex-M0 reaches most fields in one instruction.
#[repr(C)]
pub struct Tuned<'a, C> {
    kick: Kick,
    trial: Trial,
    /// There is only one route.
    pub(crate) settled: bool,
    starts_cold: bool,
    pub(crate) length: Energy,
    /// No longer tour is kept as the best: in the caller's units it might lose to the warm start.
    longest_kept: Energy,
    pub(crate) setup: Setup,
    pub(crate) candidates: Candidates<'a>,
    repair: LinKernighan<'a>,
    pub(crate) state: TourState<'a, C>,
    /// Firmware has no threads, and no room for it.
    shared_lists: [Option<SharedCandidates<'a>>; !LEAN as usize],
}

impl Tuned<'_, ()> {
    /// The workspace for this many cities. `routed` covers open routes and fixed edges;
    /// asymmetric costs and directed routes need `words(2 * cities + 1, true)`.
    pub const fn words(cities: usize, routed: bool) -> usize {
        // This spares firmware a check of each term. So many cities are refused whatever the workspace.
        let cities = if LEAN && cities > 32 * MAX_CITIES { 32 * MAX_CITIES } else { cities };
        let nodes = cities.saturating_add(routed as usize);
        let fixed = if routed { words::<[City; 2]>(nodes) } else { 0 };
        TourState::words(nodes) + <Candidates<'_>>::words(nodes) + LinKernighan::WORDS + fixed
    }

    /// The default budget for this many nodes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn default_kicks(nodes: usize) -> u64 {
        let nodes = nodes as u64;
        (nodes * nodes.clamp(FEWEST_KICKS_A_NODE, MOST_KICKS_A_NODE)).min(MOST_KICKS + nodes)
    }

    /// The workspace for these costs and this route.
    pub fn words_for(costs: &impl Costs, route: &Route<'_>) -> usize {
        let (cities, is_directed) = (costs.cities(), is_directed(costs, route));
        let is_routed = is_directed | route.open | !route.fixed_edges.is_empty();
        Self::words(if is_directed { cities.saturating_add(cities) | 1 } else { cities }, is_routed)
    }
}

#[inline(never)]
fn is_directed(costs: &impl Costs, route: &Route<'_>) -> bool {
    (route.directed || !costs.symmetric()) && costs.cities() > 1
}

impl<'a, C: Costs> Tuned<'a, C> {
    /// A search that stands at the warm start, or else at the input order.
    ///
    /// # Errors
    /// The route names a missing city or cannot be driven, the warm start does not follow it, or
    /// the workspace is shorter than [`Tuned::words_for`].
    #[inline(always)]
    pub fn new(costs: C, route: &Route<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let mut workspace = Self::clear(&costs, route, workspace)?;
        let mut tuned = Self::blank(costs, route, &mut workspace);
        tuned.start(route)?;
        tuned.finish_measuring();
        Ok(tuned)
    }

    /// As [`Tuned::new`], but built in `place`, which spares a small stack two copies of it.
    ///
    /// # Errors
    /// As for [`Tuned::new`].
    #[inline(always)]
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        route: &Route<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let tuned = Self::unmeasured_in(place, costs, route, workspace)?;
        tuned.finish_measuring();
        Ok(tuned)
    }

    /// The same, but the first units of set-up measure the route. Until then its energy is [a stand-in](Problem::first_energy).
    #[doc(hidden)]
    #[inline(always)]
    pub fn unmeasured_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        route: &Route<'_>,
        workspace: &'a mut [u64],
    ) -> Result<&'p mut Self, Error> {
        let mut workspace = Self::clear(&costs, route, workspace)?;
        let tuned = Self::write_blank(place, costs, route, &mut workspace);
        tuned.start(route).map(|()| tuned)
    }

    #[inline(always)]
    fn clear(costs: &C, route: &Route<'_>, workspace: &'a mut [u64]) -> Result<Workspace<'a>, Error> {
        Error::TooLarge.unless(costs.cities() <= MAX_CITIES)?;
        Workspace::new(workspace, Tuned::words_for(costs, route))
    }

    // Out of line, so that its temporaries are off the stack before the costs are called.
    #[inline(never)]
    fn write_blank<'p>(
        place: &'p mut MaybeUninit<Self>,
        costs: C,
        route: &Route<'_>,
        workspace: &mut Workspace<'a>,
    ) -> &'p mut Self {
        place.write(Self::blank(costs, route, workspace))
    }

    #[inline(always)]
    pub(crate) fn blank(costs: C, route: &Route<'_>, workspace: &mut Workspace<'a>) -> Self {
        let mut graph = Graph {
            cities: costs.cities() as City,
            shift: is_directed(&costs, route).into(),
            open: route.open,
            start: route.start.unwrap_or(NONE),
            end: route.end.unwrap_or(NONE),
            fixed: &mut [],
            fixed_edges: 0,
            costs,
        };
        let nodes = graph.nodes();
        if graph.shift == 1 || !route.fixed_edges.is_empty() || route.open && graph.start.min(graph.end) != NONE {
            graph.fixed = workspace.take(nodes);
        }
        Self {
            state: TourState::new(graph, workspace),
            candidates: Candidates::new(nodes, workspace),
            repair: LinKernighan::new(workspace),
            setup: Setup::new(route.warm_start.is_some()),
            shared_lists: [None; _],
            length: UNMEASURED,
            longest_kept: Energy::MAX,
            trial: Trial::Waiting,
            kick: Kick::default(),
            settled: false,
            starts_cold: false,
        }
    }

    #[inline(never)]
    fn start(&mut self, route: &Route<'_>) -> Result<(), Error> {
        self.state.graph.constrain(route)?;
        self.lay(route.warm_start)
    }

    /// Builds the first tour, once the graph has its fixed edges.
    #[inline(always)]
    pub(crate) fn lay(&mut self, warm_start: Option<&[City]>) -> Result<(), Error> {
        let follows_route = self.stage(warm_start);
        let state = &mut self.state;
        let mut fragments = Fragments { links: state.best, ends: state.stale };
        fragments.reset(&state.graph)?;
        if !follows_route {
            Error::WarmStart.unless(warm_start.is_none())?;
            fragments.write(state.graph.shift, state.queue);
        }
        state.take_queue();
        self.setup.remeasure();

        let free_edges = state.queue.len() - state.graph.fixed_edges;
        self.settled = state.queue.len() < 4 || free_edges < 2 + usize::from(state.graph.shift);
        Ok(())
    }

    fn finish_measuring(&mut self) {
        while self.setup.is_measuring() {
            self.set_up();
        }
    }

    /// One step of measuring the tour in the ring. Returns the change in length.
    #[inline(always)]
    fn measure(&mut self) -> Energy {
        let Some(length) = self.setup.measure(&self.state) else { return 0 };
        if self.setup.warm && self.length == UNMEASURED {
            self.longest_kept = length - self.state.graph.costs.rounding(length).slack;
            self.state.refresh();
            self.state.keep_best();
        }
        length - self.length
    }

    /// Writes the nodes of `tour` (by default the input order) over the empty queue, and says
    /// whether it is a valid route. Overwrites the stale list.
    fn stage(&mut self, tour: Option<&[City]>) -> bool {
        let (cities, state) = (self.cities(), &mut self.state);
        if tour.is_some_and(|tour| check_permutation(tour, cities, state.stale).is_err()) {
            return false;
        }
        state.queue.iter_mut().zip(state.graph.expand(tour.unwrap_or_default())).for_each(|(slot, node)| *slot = node);
        let mut previous = state.queue.last().copied().unwrap_or(NONE);
        let is_fixed = |&&node: &&City| state.graph.is_fixed(node, core::mem::replace(&mut previous, node));
        state
            .graph
            .fixed_edges
            .checked_sub(1)
            .is_none_or(|last| state.queue.iter().filter(is_fixed).nth(last).is_some())
    }

    /// One step of set-up. Returns the change in length, or `None` when there is none left to do.
    #[inline]
    pub(crate) fn set_up(&mut self) -> Option<Energy> {
        let delta = match self.setup.stage {
            _ if self.setup.is_measuring() => self.measure(),
            _ if self.settled => return None,
            Stage::Ready => return None,
            Stage::Choose => self.setup.choose(&mut self.state, self.length),
            Stage::Descend => self.setup.descend(&mut self.state, &self.candidates, &mut self.repair),
            _ => {
                self.setup.construct(&mut self.state, &mut self.candidates, self.shared_lists.iter().flatten().next());
                0
            }
        };
        self.length += delta;
        self.save();
        Some(delta)
    }

    /// Keeps the current tour as the best, once set-up is over.
    fn save(&mut self) {
        if self.setup.stage == Stage::Ready && self.length <= self.longest_kept {
            self.state.keep_best();
        }
    }

    /// Undoes the present trial at once.
    fn take_back(&mut self) {
        self.trial = Trial::Waiting;
        self.state.rollback();
    }

    /// Makes it start colder. That suits a map with a few kicks a city, which cannot win back what a hot start spends.
    #[doc(hidden)]
    #[must_use]
    pub fn starting_cold(self, starts_cold: bool) -> Self {
        Self { starts_cold, ..self }
    }

    /// Makes it share the listing of candidates with other searches of the same costs and route.
    #[doc(hidden)]
    #[must_use]
    pub fn sharing(self, shared_lists: Option<SharedCandidates<'a>>) -> Self {
        Self { shared_lists: [shared_lists; _], ..self }
    }

    /// How many cities there are.
    pub fn cities(&self) -> usize {
        wide(self.state.graph.cities) as usize
    }

    /// How many nodes stand for them.
    #[doc(hidden)]
    pub fn nodes(&self) -> usize {
        self.state.ring.order.len()
    }

    /// Whether a search that has not run yet stands at the input order.
    #[doc(hidden)]
    pub fn is_in_input_order(&self) -> bool {
        self.state.ring.order.iter().copied().eq(0..self.nodes() as City)
    }

    /// Moves to `tour` if set-up is over and it is a valid route shorter than the current one.
    /// Returns the change in length, for [`Solver::improve`](crate::Solver::improve).
    pub fn adopt(&mut self, tour: &[City]) -> Energy {
        if self.setup.stage != Stage::Ready {
            return 0;
        }
        self.take_back();
        self.repair.abandon();
        let delta = if self.stage(Some(tour)) { self.state.take_changes_if_shorter() } else { 0 };
        self.length += delta;
        self.state.relist();
        delta
    }
}

impl<C: Costs> Tour for Tuned<'_, C> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        Error::Length.unless(tour.len() == self.cities())?;
        walk::write(self, tour);
        Ok(())
    }
}

impl<C: Costs> Walk for Tuned<'_, C> {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        let state = &self.state;
        let in_ring = self.setup.stage != Stage::Ready && self.length <= self.longest_kept;
        state.graph.contract(|node| if in_ring { state.ring.neighbours(node) } else { state.best.at(node) }, visit);
    }
}

impl<C: Costs, R: Rng> Problem<R> for Tuned<'_, C> {
    fn energy(&self) -> Energy {
        self.length
    }

    fn first_energy(&self) -> Energy {
        self.state.graph.length(self.state.ring.order)
    }

    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        self.set_up()
    }

    fn propose(&mut self, rng: &mut R, _demon: Energy) -> Proposal {
        if self.settled {
            return Proposal::Exhausted;
        }
        let (state, candidates) = (&mut self.state, &self.candidates);
        match self.trial {
            Trial::Waiting if LEAN && state.undo() => {}
            Trial::Waiting => {
                self.kick.begin(rng);
                self.trial = Trial::Kicking;
            }
            Trial::Kicking => {
                if self.kick.advance(state, candidates, rng) {
                    self.trial = Trial::Repairing;
                }
            }
            Trial::Repairing => {
                // Most repairs just undo the kick, and need not then search on from its nodes.
                let goes_on = state.has_room(lin_kernighan::EXCHANGES) && !(self.kick.delta == 0 && state.is_undone());
                if goes_on && !self.repair.is_done(state) {
                    self.kick.delta -= self.repair.improve(state, candidates, true);
                } else {
                    while state.dequeue().is_some() {}
                    return Proposal::Delta(self.kick.delta);
                }
            }
        }
        Proposal::Busy
    }

    fn commit(&mut self) {
        if self.trial == Trial::Repairing {
            self.length += self.kick.delta;
            self.trial = Trial::Waiting;
            self.state.commit();
        }
    }

    fn rollback(&mut self) {
        if LEAN { self.trial = Trial::Waiting } else { self.take_back() }
    }

    fn moves_in_place(&self) -> bool {
        true
    }

    fn keep_best(&mut self) {
        if LEAN && self.trial == Trial::Waiting {
            self.state.rollback();
        }
        self.save();
    }

    fn is_imprecise(&self, energy: Energy) -> bool {
        self.state.graph.costs.rounding(energy).imprecise
    }

    fn calibration(&self) -> Option<&'static crate::anneal::Calibration> {
        None
    }

    fn method(&self) -> Method {
        Method::Kicks
    }

    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        // A kick must be free to stick early on, so the first level is far above one edge. A low one measured worse.
        let spread = self.setup.spread.mean().0;
        let hot = if !LEAN && self.starts_cold { spread << 1 } else { spread << 4 };
        Some(Temperatures { hot: Fixed(hot), steady: Fixed(spread >> 2), cold: Fixed(spread >> 6) })
    }

    fn default_trials(&self) -> u64 {
        Tuned::default_kicks(self.state.ring.len() as usize)
    }
}
