//! Starting a population search, driving it, and reading its result.

use super::auction::Auction;
use super::incumbent::Incumbent;
use super::members;
use super::neighbours::Neighbours;
use super::phases::{Holder, Phase, Population};
use super::plan::Plan;
use super::reduced::Reduced;
use super::round::Round;
use crate::anneal::rules::Rule;
use crate::random::{DefaultRng, seeded};
use crate::search::{Stepped, Tally, search_by_steps};
use crate::solvers::tour::tuned::kicks::Kicks;
use crate::solvers::tour::tuned::{Tuned, is_directed};
use crate::solvers::tour::walk::{self, Walk};
use crate::solvers::tour::{City, Costs, Route, Tour};
use crate::workspace::{Cells, Workspace, words};
use crate::{Energy, Error, Fixed, Method, Options, Problem, Report};

/// The most members, with symmetric and with one-way costs: what 1 KiB a city has room for.
const CAPACITIES: [usize; 2] = [300, 54];

impl Population<'_, ()> {
    /// The most cities in one problem.
    pub const MAX_CITIES: usize = 32_000;

    /// The workspace for any route through this many cities: 1 KiB for each, and 8 KiB more.
    pub const fn words(cities: usize) -> usize {
        cities.saturating_mul(128).saturating_add(1024)
    }

    /// The part of that which is used beside the kicks' own.
    const fn own_words(nodes: usize, capacity: usize) -> usize {
        let table = words::<Energy>(nodes) + Auction::words(nodes);
        table + Neighbours::words(nodes) + Round::words(nodes, capacity) + Incumbent::words(nodes)
    }
}

impl<'a, C: Costs> Population<'a, C> {
    /// A search that stands at the warm start, or else at the input order. Of the `options` it takes the seed, the
    /// budget and the target.
    ///
    /// # Errors
    /// As for [`Tuned::new`], with a workspace of [`Population::words`]; or there are too many cities, or another
    /// option is set.
    pub fn new(costs: C, route: &Route<'_>, options: &Options<'_>, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let cities = costs.cities();
        Error::TooLarge.unless(cities <= Population::MAX_CITIES)?;
        Error::OptionUnused.unless(!options.steers())?;
        Error::Workspace.unless(workspace.len() >= Population::words(cities))?;

        let shift = usize::from(is_directed(&costs, route));
        let nodes = (cities + usize::from(route.open)) << shift;
        let capacity = CAPACITIES.at(shift);
        let (own, rest) =
            workspace.split_at_mut_checked(Population::own_words(nodes, capacity)).ok_or(Error::Workspace)?;
        let own = &mut Workspace::new(own, own.len())?;

        let is_map = shift == 0 && cities > 0 && costs.position(0).is_some();
        let potentials = own.take(if is_map { 0 } else { nodes });
        let tuned = Tuned::new(Reduced { costs, potentials }, route, rest)?;
        Ok(Self {
            neighbours: Neighbours::new(nodes, own),
            auction: Auction::new(nodes, own),
            round: Round::new(nodes, capacity, own),
            incumbent: Incumbent::new(nodes, own),
            holder: Holder::Tuned,
            kicks: Kicks::new(Fixed::ZERO, Fixed::ZERO),
            plan: Plan::new(nodes, capacity),
            phase: Phase::Prepare,
            tally: Tally::new(options, tuned.length, Problem::<DefaultRng>::default_trials(&tuned)),
            rng: seeded(options.seed),
            offset: 0,
            longest_kept: tuned.longest_kept,
            calls: 0,
            tuned,
        })
    }

    /// Takes `tour` as the best, if set-up is over and it is a valid route shorter than the best so far.
    pub fn adopt(&mut self, tour: &[City]) {
        if matches!(self.phase, Phase::Probe | Phase::Kick) {
            self.tuned.adopt(tour);
            return self.offer_current();
        }
        let (graph, order) = (&self.tuned.state.graph, self.round.members.spare());
        if !matches!(self.phase, Phase::Prepare) && members::write_route(graph, tour, order) {
            let length = members::length(graph, order) - self.offset;
            if Self::improves(&mut self.tally, length, self.longest_kept) {
                self.incumbent.set_order(order);
            }
        }
    }

    /// Whether it has given up breeding, or never began, and kicks to the end.
    #[doc(hidden)]
    pub fn is_kicking(&self) -> bool {
        matches!(self.phase, Phase::Kick)
    }

    /// What it offers to another search of the same route.
    #[doc(hidden)]
    pub fn migrants(&self) -> Migrants<'_> {
        Migrants { round: &self.round, number: self.plan.rounds }
    }

    /// Copies a few of another search's members, to breed with. Threads share their work this way.
    #[doc(hidden)]
    pub fn invite(&mut self, migrants: &Migrants<'_>) {
        match self.phase {
            Phase::Seed(_) => self.plan.expect_migrants(),
            Phase::Breed { .. } if self.plan.rounds == migrants.number => {
                self.round.invite(migrants.round, &mut self.rng)
            }
            _ => {}
        }
    }
}

/// The members of one search's round, of which another search may take a few.
pub struct Migrants<'a> {
    round: &'a Round<'a>,
    number: u32,
}

impl<C: Costs> Tour for Population<'_, C> {
    fn best(&self, tour: &mut [City]) -> Result<(), Error> {
        Error::Length.unless(tour.len() == self.tuned.cities())?;
        walk::write(self, tour);
        Ok(())
    }
}

impl<C: Costs> Walk for Population<'_, C> {
    fn walk(&self, visit: &mut dyn FnMut(City)) {
        match self.holder {
            Holder::Tuned => self.tuned.walk(visit),
            Holder::Incumbent => self.tuned.state.graph.contract(|node| self.incumbent.neighbours(node), visit),
        }
    }
}

impl<C: Costs> Stepped for Population<'_, C> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    #[inline(always)]
    fn work(&mut self) {
        self.step();
    }

    fn describe(&self) -> Report {
        let Kicks { rule, hot, level, .. } = &self.kicks;
        let has_only_kicked = self.is_kicking() && self.plan.rounds == 0;
        Report {
            imprecise: self.tuned.state.graph.costs.rounding(self.tally.best).imprecise,
            demon: rule.demon(),
            start_level: *hot,
            end_level: self.kicks.cold(),
            level: *level,
            ..self.tally.report(if has_only_kicked { Method::Kicks } else { Method::Population })
        }
    }
}

search_by_steps!(Population<'_, C>, C: Costs);
