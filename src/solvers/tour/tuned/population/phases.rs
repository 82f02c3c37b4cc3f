//! What a population search does next, and who has its best tour.
//!
//! ```text
//! prepare -> probe -> [auction] -> list -> seed -> breed -> seed -> breed ... -> kick
//!              '-------------------------------------------------------------------^
//! ```

use super::auction::Auction;
use super::incumbent::Incumbent;
use super::members::Short;
use super::neighbours::{Listing, Neighbours};
use super::plan::{CALLS_A_KICK, Plan};
use super::reduced::Reduced;
use super::round::{Event, Round};
use super::seeding::Chance;
use crate::random::DefaultRng;
use crate::search::Tally;
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::kicks::Kicks;
use crate::workspace::Cells;
use crate::{Energy, Fixed, Stop};

/// With fewer cities, kicks alone are used. They soon try every tour that is worth trying.
const FEWEST_CITIES: usize = 12;
/// A unit of seeding or breeding takes about as long as this many calls of the costs.
const CALLS_A_UNIT: u64 = 1024;
/// Listing the neighbours of one node in a table takes about as long as this many scans of its row.
const SCANS_A_LISTING: u64 = 8;
/// A round ends after this many generations in a row that change nothing. More seldom find anything.
const IDLE_GENERATIONS: u8 = 3;
/// The first bound of the kicks is two to a power times the spread. With few cities it is that of the tuned search.
const HOT_BITS: u32 = 7;
/// A budget too short for a round could not win back what so hot a start spends.
const BRIEF_BITS: u32 = 2;
/// After a round the kicks only mend what it left, and must not melt its tour.
const BRED_BITS: u32 = 0;
/// A map is even if no edge of its tour is more spreads than this above the mean. Scattered cities give 2 to 9, and
/// clustered ones 25 or more.
const EVEN_SPREADS: Energy = 16;

#[derive(Clone, Copy)]
pub(super) enum Phase {
    Prepare,
    /// A few kicks that take no rise, to learn what the budget is worth.
    Probe,
    /// Finding the potentials of a table.
    Auction,
    List(Listing),
    /// A new member is on its way to a local optimum.
    Seed(Chance),
    /// So many generations in a row have changed nothing, and the best tour has or has not been let in.
    Breed {
        idle: u8,
        has_incumbent: bool,
    },
    Kick,
}

/// Who has the best tour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holder {
    Tuned,
    Incumbent,
}

/// The strongest tour search: populations of growing size, bred by edge assembly crossover. It takes every kind of
/// [`Route`](crate::tour::Route), and asymmetric costs. Where the budget is too short for that, it kicks as [`Tuned`] does.
///
/// A trial is a kick, or about as much other work. One unit of work is at most `O(n)`.
pub struct Population<'a, C> {
    pub(super) tuned: Tuned<'a, Reduced<'a, C>>,
    pub(super) neighbours: Neighbours<'a>,
    pub(super) auction: Auction<'a>,
    pub(super) round: Round<'a>,
    pub(super) incumbent: Incumbent<'a>,
    pub(super) holder: Holder,
    pub(super) kicks: Kicks,
    pub(super) plan: Plan,
    pub(super) phase: Phase,
    pub(super) tally: Tally,
    pub(super) rng: DefaultRng,
    /// What the potentials add to a tour.
    pub(super) offset: Energy,
    /// No longer tour is kept as the best: in the caller's units it might lose to the warm start.
    pub(super) longest_kept: Energy,
    /// The work since the last trial, in calls of the costs.
    pub(super) calls: u64,
}

impl<C: Costs> Population<'_, C> {
    /// Books a tour of this `length`, and says whether it is the best and must be kept.
    pub(super) fn improves(tally: &mut Tally, length: Energy, longest_kept: Energy) -> bool {
        tally.current = length;
        let is_best = length < tally.best && length <= longest_kept;
        if is_best {
            tally.best = length;
            tally.check();
        }
        is_best
    }

    /// Keeps the tour that is being kicked, if it is the best.
    pub(super) fn offer_current(&mut self) {
        if Self::improves(&mut self.tally, self.tuned.length - self.offset, self.longest_kept) {
            self.tuned.state.keep_best();
            self.holder = Holder::Tuned;
        }
    }

    fn offer_member(&mut self, member: usize) {
        if Self::improves(&mut self.tally, self.round.members.lengths.at(member), self.longest_kept) {
            self.incumbent.set_order(self.round.members.order(member));
        }
    }

    /// Counts work that takes as long as so many `calls` of the costs.
    fn spend(&mut self, calls: u64) {
        self.calls += calls.min(CALLS_A_KICK);
        if self.calls >= CALLS_A_KICK {
            self.calls -= CALLS_A_KICK;
            self.tally.trials += 1;
            self.tally.check();
        }
    }

    /// The size of a small change to the tour.
    fn spread(&self) -> Fixed {
        self.tuned.setup.spread.mean()
    }

    fn is_table(&self) -> bool {
        !self.tuned.state.graph.is_spatial()
    }

    fn is_even(&self) -> bool {
        let (graph, ring) = (&self.tuned.state.graph, &self.tuned.state.ring);
        let mean = self.tuned.length / graph.nodes() as Energy;
        let limit = mean.saturating_add(EVEN_SPREADS * self.spread().floor().max(1));
        ring.order.iter().all(|&node| graph.cost(node, ring.neighbour(node, true)) <= limit)
    }

    pub(super) fn step(&mut self) {
        match self.phase {
            Phase::Prepare => self.prepare(),
            Phase::Probe | Phase::Kick => self.kick(),
            Phase::Auction => self.bid(),
            Phase::List(listing) => self.list(listing),
            Phase::Seed(chance) => self.seed(chance),
            Phase::Breed { idle, has_incumbent } => self.breed(idle, has_incumbent),
        }
    }

    fn prepare(&mut self) {
        if self.tuned.settled {
            return self.tally.halt(Stop::Exhausted);
        }
        if self.tuned.set_up().is_some() {
            Self::improves(&mut self.tally, self.tuned.length, self.longest_kept);
        } else {
            self.tally.start_clock();
            self.phase = Phase::Probe;
        }
    }

    fn kick(&mut self) {
        let Some(is_accepted) = self.kicks.step(&mut self.tuned, &mut self.rng) else { return };
        self.tuned.take_back();
        self.tally.accepted += u64::from(is_accepted);
        self.offer_current();
        self.spend(CALLS_A_KICK);
        match self.phase {
            Phase::Probe if self.plan.is_probed(self.tally.trials) => self.choose(),
            Phase::Probe => {}
            _ => self.kicks.cool(self.tally.progress()),
        }
    }

    /// Chooses between kicks and a population, now that it knows what the budget is worth.
    fn choose(&mut self) {
        let (cities, progress) = (self.tuned.cities(), self.tally.progress());
        self.plan.calibrate(progress);
        self.plan.is_even = self.is_even();
        let is_worthwhile = if self.is_table() {
            self.plan.affords_potentials(cities, progress)
        } else {
            self.plan.affords_round(progress)
        };
        // On a clock, one pause of the process can make a long limit look short, so a second probe must agree.
        if !is_worthwhile && self.plan.probes == 1 && self.tally.budget == u64::MAX {
            return;
        }
        if cities < FEWEST_CITIES {
            return self.start_kicks(HOT_BITS);
        }
        if !is_worthwhile {
            return self.start_kicks(BRIEF_BITS);
        }

        self.incumbent.set_neighbours(|node| self.tuned.state.best.at(node));
        self.holder = Holder::Incumbent;
        self.phase = Phase::List(Listing::Gather);
        if self.is_table() {
            self.auction.open(&self.tuned.state.graph, self.spread().floor().max(1));
            self.phase = Phase::Auction;
        }
    }

    fn start_kicks(&mut self, bits: u32) {
        self.kicks = Kicks::new(Fixed(self.spread().0.min(1 << 54) << bits), self.tally.progress());
        self.phase = Phase::Kick;
    }

    fn bid(&mut self) {
        self.spend(self.tuned.cities() as u64);
        if self.auction.step(&self.tuned.state.graph) {
            self.auction.write_potentials(&mut self.tuned.state.graph);
            self.offset = self.tuned.state.graph.costs.offset();
            self.phase = Phase::List(Listing::Gather);
        }
    }

    fn list(&mut self, listing: Listing) {
        self.spend(if self.is_table() { SCANS_A_LISTING * self.tuned.cities() as u64 } else { CALLS_A_UNIT });
        match self.tuned.list(&mut self.neighbours, listing) {
            Some(next) => self.phase = Phase::List(next),
            None => self.start_round(),
        }
    }

    /// Starts the next round, or if there is no time for one, kicks the best tour.
    fn start_round(&mut self) {
        let is_first = self.plan.rounds == 0;
        let is_first_of_table = is_first && self.is_table();
        if self.plan.next_round(self.tally.progress()) || is_first_of_table {
            self.round.clear();
            self.round.mating.set_demon(self.spread().floor().max(1));
            return self.scatter(if is_first_of_table { Chance::None } else { Chance::Some });
        }
        let state = &mut self.tuned.state;
        self.incumbent.write(state.ring.order);
        state.ring.reindex();
        state.refresh();
        self.tuned.length = state.graph.length(state.ring.order);
        self.start_kicks(if is_first { BRIEF_BITS } else { BRED_BITS });
    }

    fn scatter(&mut self, chance: Chance) {
        self.tuned.scatter(&self.neighbours, self.auction.partners, chance, &mut self.rng);
        self.phase = Phase::Seed(chance);
    }

    fn seed(&mut self, chance: Chance) {
        self.spend(CALLS_A_UNIT);
        if !self.tuned.settle(&self.neighbours, &self.incumbent, chance) {
            return;
        }
        let ring = &self.tuned.state.ring;
        let nodes = core::iter::successors(Some(0), |&node| Some(ring.neighbour(node, true)));
        self.round.admit(self.tuned.length - self.offset, |order| {
            order.iter_mut().zip(nodes).for_each(|(place, node)| *place = node as Short);
        });
        self.offer_member(self.round.size - 1);

        if self.plan.is_seeded(self.round.size, self.tally.progress()) {
            self.phase = Phase::Breed { idle: 0, has_incumbent: false };
        } else {
            self.scatter(Chance::of_member(self.round.size));
        }
    }

    fn breed(&mut self, idle: u8, has_incumbent: bool) {
        self.spend(CALLS_A_UNIT);
        match self.round.step(&self.tuned.state.graph, &self.neighbours, &mut self.rng) {
            Event::Busy => {}
            Event::Replaced(member) => {
                self.tally.accepted += 1;
                self.offer_member(member);
            }
            Event::Generation(replaced) => self.end_generation(if replaced == 0 { idle + 1 } else { 0 }, has_incumbent),
        }
    }

    fn end_generation(&mut self, idle: u8, has_incumbent: bool) {
        let most = self.plan.most_members(self.tally.progress());
        let is_converged = idle >= IDLE_GENERATIONS;
        self.phase = Phase::Breed { idle, has_incumbent };
        if !has_incumbent && (is_converged || most < self.round.size) {
            // The best tour of earlier rounds comes in only now, so that it cannot draw the others to itself.
            self.round.drop_longest();
            self.round.admit(self.tally.best, |order| self.incumbent.write(order));
            self.phase = Phase::Breed { idle: 0, has_incumbent: true };
        } else if is_converged {
            self.start_round();
        } else {
            (most..self.round.size).for_each(|_| self.round.drop_longest());
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;
    use crate::Options;
    use crate::random::{below, seeded};
    use crate::solvers::tour::{Metric, Points, Route};
    use std::{vec, vec::Vec};

    /// Whether it breeds 6,800 holes that lie in rows of this `length`, with a budget for three members.
    fn breeds(length: i32) -> bool {
        let mut rng = seeded(0);
        let starts = (0..6_800 / length).map(|_| [0; 2].map(|_| below(&mut rng, 20_000) as i32));
        let points: Vec<_> = starts.flat_map(|[x, y]| (0..length).map(move |hole| [x + 10 * hole, y])).collect();
        let costs = Points::new(&points, Metric::Euclidean).unwrap();
        let mut workspace = vec![0; Population::words(points.len())];
        let options = Options::default().trials(23_000);
        let mut search = Population::new(costs, &Route::default(), &options, &mut workspace).unwrap();
        while !matches!(search.phase, Phase::Seed(_) | Phase::Kick) {
            search.step();
        }
        matches!(search.phase, Phase::Seed(_))
    }

    #[test]
    fn a_small_round_is_bred_on_an_uneven_map_and_not_on_an_even_one() {
        assert!(breeds(17));
        assert!(!breeds(1));
    }
}
