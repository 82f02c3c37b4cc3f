//! The tours that a population starts from: greedy ones with much chance in them, each taken to a local optimum.

use super::incumbent::Incumbent;
use super::members::{Short, VACANT};
use super::neighbours::Neighbours;
use crate::random::below;
use crate::random::shuffle;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::fragments::Fragments;
use crate::solvers::tour::tuned::setup::Stage;
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::Cells;
use crate::{Energy, MAX_ENERGY};
use rand_core::Rng;

/// The first members of a round are all of the quick kind, so that a small population is cheap.
const QUICK_MEMBERS: usize = 12;

/// How much of a new tour is left to chance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chance {
    /// The auction's edges, joined greedily. For many tables that is close to the optimum.
    None,
    Some,
    /// This kind also descends through all the neighbours. It takes twice as long, and brings in rarer edges.
    Much,
}

impl Chance {
    pub fn of_member(member: usize) -> Self {
        if member >= QUICK_MEMBERS && member.is_multiple_of(2) { Self::Much } else { Self::Some }
    }

    /// How many in a hundred of a node's partners in the auction are passed over, and of its neighbours.
    fn skips(self) -> [u32; 2] {
        match self {
            Self::None => [0, 100],
            Self::Some => [10, 35],
            Self::Much => [30, 60],
        }
    }
}

impl<C: Costs> Tuned<'_, C> {
    /// Gives up the current and the best tour. Each node, in a random order, is linked to its `partners` in the
    /// auction and to one of its first free neighbours. Set-up goes on from the fragments that this leaves.
    pub(super) fn scatter(
        &mut self,
        neighbours: &Neighbours<'_>,
        partners: &[[Short; 2]],
        chance: Chance,
        rng: &mut impl Rng,
    ) {
        let state = &mut self.state;
        let mut fragments = Fragments { links: state.best, ends: state.stale };
        let is_valid = fragments.reset(&state.graph).is_ok();
        debug_assert!(is_valid, "the route was checked at the start");
        shuffle(state.queue, rng);

        let mut link = |node: City, other: City, skip: u32| {
            let has_depot = state.graph.is_depot(node) || state.graph.is_depot(other);
            let is_taken =
                !has_depot && fragments.is_end(node) && fragments.may_link(node, other) && below(rng, 100) >= skip;
            if is_taken {
                fragments.link(node, other);
            }
            is_taken
        };
        let [skip_partner, skip_neighbour] = chance.skips();
        for &node in state.queue.iter() {
            for partner in partners.at(node).into_iter().filter(|&partner| partner != VACANT) {
                link(node, partner.into(), skip_partner);
            }
        }
        for &node in state.queue.iter() {
            for &other in neighbours.of(node) {
                if other == NONE || link(node, other, skip_neighbour) {
                    break;
                }
            }
        }

        self.setup.restart();
    }

    /// One step from those fragments to a local optimum. Says whether it is reached.
    /// The `incumbent` stands in as the best tour, whose edges no move starts from.
    pub(super) fn settle(&mut self, neighbours: &Neighbours<'_>, incumbent: &Incumbent<'_>, chance: Chance) -> bool {
        if self.setup.stage == Stage::Ready {
            return true;
        }
        // Steps count towards the budget, so firmware must take whole ones too.
        loop {
            self.settle_a_little(neighbours, incumbent, chance);
            if !self.setup.is_busy() && !self.repair.is_busy() {
                return false;
            }
        }
    }

    fn settle_a_little(&mut self, neighbours: &Neighbours<'_>, incumbent: &Incumbent<'_>, chance: Chance) {
        match self.setup.stage {
            Stage::Choose => {
                // Any tour is shorter than this, and so the new one is taken.
                const ENDLESS: Energy = 4 * MAX_ENERGY;
                self.length = ENDLESS + self.setup.choose(&mut self.state, ENDLESS);
                self.setup.trusts_best = chance != Chance::None;
                self.state.best.iter_mut().zip(0..).for_each(|(best, node)| *best = incumbent.neighbours(node));
            }
            Stage::Descend if chance == Chance::Much => {
                self.length += self.setup.descend(&mut self.state, neighbours, &mut self.repair);
            }
            Stage::Descend => {
                self.length += self.setup.descend(&mut self.state, &self.candidates, &mut self.repair);
            }
            _ => self.setup.construct(&mut self.state, &mut self.candidates, None),
        }
    }
}
