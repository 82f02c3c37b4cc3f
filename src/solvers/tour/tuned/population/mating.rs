//! The children of two parents, and the choice among them.
//!
//! Each child takes one alternating cycle into parent A, and the one that gains most for the entropy that it costs
//! wins. Children of several cycles measured no better, even in a round's last generations.

use super::child::{Child, Parent};
use super::cycles::Cycles;
use super::entropy::Frequencies;
use super::members::Short;
use super::mutation::Mutation;
use crate::Energy;
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::graph::Graph;
use crate::workspace::{Cells, Workspace, words};
use rand_core::Rng;

/// The most children of two parents. More find a better one, and a generation takes longer.
const CHILDREN: u32 = 30;
/// The demon, in spreads. It admits the merges that remove a long edge, which only a few maps need.
const SLACK_SPREADS: Energy = 2;
/// The searches for a mutation in a symmetric table, and in a one-way one. On a map they measured no gain.
const MUTATIONS: [u32; 2] = [1, 4];

/// Where the cycles come from.
#[derive(Clone, Copy)]
enum Source {
    /// The AB-cycles.
    Parents,
    /// Cycles of candidates, if those gave nothing. So many more searches for them may begin.
    Mutation(u32),
}

#[derive(Clone, Copy)]
struct Score {
    gain: Energy,
    /// The entropy that it costs; at least one.
    loss: i64,
}

impl Score {
    fn beats(self, other: Self) -> bool {
        i128::from(self.gain) * i128::from(other.loss) > i128::from(other.gain) * i128::from(self.loss)
    }
}

/// The children that have been judged.
struct Brood<'a> {
    child: Child<'a>,
    /// How many more may be made.
    room: u32,
    /// The best, which `child` has put aside.
    favourite: Option<Score>,
    /// The demon: what a cycle may lose before its subtours are merged, since a merge can gain.
    slack: Energy,
    /// How much longer A is than B.
    lead: Energy,
}

impl Brood<'_> {
    /// Makes and judges the child of a `cycle`, unless the demon cannot pay for it. The parents differ in `distance` edges.
    fn raise<C: Costs>(
        &mut self,
        parent: &Parent<'_, '_, C>,
        cycle: &[Short],
        frequencies: &Frequencies<'_>,
        distance: usize,
    ) {
        let funds = self.slack + self.child.price(parent, cycle);
        if funds <= 0 {
            return;
        }
        self.room -= 1;
        self.child.exchange(parent, cycle);
        let gain = self.child.merge_subtours(parent, funds).unwrap_or(0) - self.slack;

        // A child that is as long as B, and nearer to B than to A, is most likely a copy, which would add nothing.
        let is_copy = gain == self.lead && cycle.len() >= distance;
        if gain > 0 && !is_copy {
            let score = Score { gain, loss: self.child.entropy_loss(parent.order, frequencies).max(1) };
            if self.favourite.is_none_or(|favourite| score.beats(favourite)) {
                self.favourite = Some(score);
                self.child.keep();
            }
        }
        self.child.reset();
    }
}

pub(super) struct Mating<'a> {
    positions: &'a mut [Short],
    cycles: Cycles<'a>,
    mutation: Mutation<'a>,
    source: Source,
    brood: Brood<'a>,
}

impl<'a> Mating<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<Short>(nodes) + Cycles::words(nodes) + Mutation::words(nodes) + Child::words(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        Self {
            positions: workspace.take(nodes),
            cycles: Cycles::new(nodes, workspace),
            mutation: Mutation::new(nodes, workspace),
            source: Source::Parents,
            brood: Brood { child: Child::new(nodes, workspace), room: 0, favourite: None, slack: 0, lead: 0 },
        }
    }

    /// Sets the demon from the `spread`, the size of a small change to a tour.
    pub fn set_demon(&mut self, spread: Energy) {
        self.brood.slack = SLACK_SPREADS * spread;
    }

    /// Takes two parents, of which `a` is longer by `lead`.
    pub fn begin<C: Costs>(&mut self, graph: &Graph<'_, C>, a: &[Short], b: &[Short], lead: Energy) {
        a.iter().zip(0..=Short::MAX).for_each(|(&node, position)| self.positions.put(node, position));
        self.cycles.compare(self.positions, b);
        self.source = Source::Parents;
        self.brood.child.change_parent(graph, a);
        self.brood.room = CHILDREN;
        self.brood.lead = lead;
    }

    /// Tries one cycle on parent A, which `parent` makes from the positions of its nodes. Says whether there may be more.
    pub fn breed<'p, 'g: 'p, C: Costs + 'p>(
        &'p mut self,
        parent: impl FnOnce(&'p [Short]) -> Parent<'p, 'g, C>,
        frequencies: &Frequencies<'_>,
        rng: &mut impl Rng,
    ) -> bool {
        let parent = &parent(self.positions);
        let distance = self.cycles.distance;
        let is_barren = self.brood.favourite.is_none();
        match self.source {
            Source::Parents => match self.cycles.next(rng) {
                Some(cycle) => self.brood.raise(parent, cycle, frequencies, distance),
                None if is_barren && !parent.graph.is_spatial() => {
                    self.mutation.end();
                    self.source = Source::Mutation(MUTATIONS.at(usize::from(parent.graph.shift)));
                }
                None => return false,
            },
            Source::Mutation(left) => match self.mutation.next(parent) {
                Some(cycle) => self.brood.raise(parent, cycle, frequencies, usize::MAX),
                None if is_barren && left > 0 => {
                    self.mutation.begin(parent, rng);
                    self.source = Source::Mutation(left - 1);
                }
                None => return false,
            },
        }
        self.brood.room > 0
    }

    /// Writes the best child, if one gains, over the `order` of parent A. Returns its gain.
    pub fn replace(&mut self, order: &mut [Short], frequencies: &mut Frequencies<'_>) -> Option<Energy> {
        let Score { gain, .. } = self.brood.favourite.take()?;
        self.brood.child.replace(order, frequencies, self.positions);
        Some(gain)
    }
}
