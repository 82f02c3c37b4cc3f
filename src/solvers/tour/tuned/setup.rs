//! From the input order to a local optimum, one bounded step at a time.
//!
//! Until then the ring itself holds the best tour, so the arrays of the search proper serve as
//! scratch: the queue, the marks and the edges as the k-d tree, the journal for its searches, and the best tour and its stale
//! list as fragments.

use super::candidates::{Candidates, Survey};
use super::fragments::{Chase, Fragments};
use super::graph::Measuring;
use super::lin_kernighan::LinKernighan;
use super::shared_candidates::SharedCandidates;
use super::state::TourState;
use crate::Energy;
use crate::LEAN;
use crate::fixed::Spread;
use crate::solvers::tour::kdtree::{KdTree, Selection};
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::{Cells, recast};

/// With more free ends than this, every second one is skipped, which thins them out evenly for the next tree.
const FEW_ENDS: u32 = 64;
/// A descent ends after two to this power moves for each node. Only costs that contradict themselves get there.
const ENDLESS_BITS: u32 = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Collecting the nodes that the k-d tree is to hold: at first all, and later the ends of fragments.
    Gather,
    /// Building the tree.
    Split,
    /// Listing each node's candidates.
    Candidates,
    /// Joining fragments by the greedy rule.
    Join,
    /// Choosing the tour to descend from.
    Choose,
    Descend,
    Ready,
}

/// A step that takes more than one unit of work.
#[derive(Clone, Copy)]
enum Unfinished {
    /// Finding the length of the tour in the ring, or of the greedy one in the queue.
    Length(Measuring),
    Rival(Measuring),
    Split(Selection),
    Chase(Chase),
    /// The tour is chosen, and its nodes are not queued yet.
    Choice,
}

#[repr(C)]
pub(crate) struct Setup {
    pub stage: Stage,
    pub warm: bool,
    /// Whether the best tour is a local optimum already, which shortens the descent.
    pub trusts_best: bool,
    pub(super) has_candidates: bool,
    cursor: u32,
    /// How many nodes the tree holds, and how many links were made since it was built.
    members: u32,
    links: u32,
    /// How much dearer a node's middling candidate is than its cheapest: the size of a small change to the tour.
    pub spread: Spread,
    unfinished: Option<Unfinished>,
}

impl Setup {
    pub const fn new(warm: bool) -> Self {
        let stage = Stage::Gather;
        Self {
            stage,
            unfinished: None,
            warm,
            trusts_best: false,
            has_candidates: false,
            cursor: 0,
            members: 0,
            links: 0,
            spread: Spread::EMPTY,
        }
    }

    /// Goes back to joining fragments, with the candidates that there are.
    pub fn restart(&mut self) {
        self.warm = false;
        self.enter(Stage::Gather);
    }

    /// Goes back to the start, to descend from the tour in the ring.
    pub fn begin_again(&mut self) {
        (self.warm, self.trusts_best, self.has_candidates, self.spread) = (true, false, false, Spread::EMPTY);
        self.enter(Stage::Gather);
    }

    /// Goes straight to a descent from the edges that the best tour lacks. The candidates stand, and have this `spread`.
    pub fn descend_from_changes(&mut self, spread: Spread) {
        (self.warm, self.trusts_best, self.has_candidates, self.spread) = (true, true, true, spread);
        self.enter(Stage::Choose);
    }

    /// Makes it measure the tour in the ring before anything else.
    pub fn remeasure(&mut self) {
        self.unfinished = Some(Unfinished::Length(Measuring::default()));
    }

    pub fn is_measuring(&self) -> bool {
        matches!(self.unfinished, Some(Unfinished::Length(_)))
    }

    /// One step of that, or of measuring the greedy tour. The last gives the length.
    #[inline(never)]
    pub fn measure<C: Costs>(&mut self, state: &TourState<'_, C>) -> Option<Energy> {
        let (measuring, order) = match self.unfinished.as_mut()? {
            Unfinished::Length(measuring) => (measuring, &*state.ring.order),
            Unfinished::Rival(measuring) => (measuring, &*state.queue),
            _ => return None,
        };
        measuring.advance(&state.graph, order).inspect(|_| self.unfinished = None)
    }

    pub fn is_busy(&self) -> bool {
        self.unfinished.is_some()
    }

    fn enter(&mut self, stage: Stage) {
        self.stage = stage;
        self.cursor = 0;
    }

    /// One step towards the candidates, which it may share through `shared_lists`, and the greedy tour.
    #[inline(never)]
    pub fn construct<C: Costs>(
        &mut self,
        state: &mut TourState<'_, C>,
        candidates: &mut Candidates<'_>,
        shared_lists: Option<&SharedCandidates<'_>>,
    ) {
        let graph = &state.graph;
        let mut fragments = Fragments { links: state.best, ends: state.stale };
        let [survey, ..] = recast::<_, Survey>(state.journal) else { return };
        if self.stage == Stage::Gather {
            survey.traversal.end();
            self.members = 0;
            self.links = 0;
            // The depot's nodes come last, and are left out.
            for node in 0..graph.arrival(graph.cities) {
                if !self.has_candidates || fragments.is_end(node) {
                    state.queue.put(self.members, node);
                    self.members += 1;
                }
            }
        }

        let cities = state.queue.part_mut(0, self.members as usize);
        let mut tree = KdTree { costs: &graph.costs, cities, axes: state.marks, places: state.edges };
        if self.stage == Stage::Gather {
            if graph.is_spatial() {
                tree.locate();
            }
            return self.enter(Stage::Split);
        }
        match &mut self.unfinished {
            Some(Unfinished::Split(selection)) => {
                if tree.partition(selection) {
                    self.unfinished = None;
                }
                return;
            }
            Some(Unfinished::Chase(chase)) => {
                if let Some(is_linked) = fragments.pursue(graph, candidates, &tree, &mut survey.traversal, chase) {
                    self.pass_end(is_linked);
                }
                return;
            }
            _ => {}
        }
        match self.stage {
            Stage::Split => {
                self.cursor += 1;
                match graph.is_spatial().then(|| tree.range(self.cursor)).flatten() {
                    Some(range) => self.unfinished = Selection::of(range).map(Unfinished::Split),
                    None => self.enter(if self.has_candidates { Stage::Join } else { Stage::Candidates }),
                }
            }
            Stage::Candidates => {
                // In the tree's order, which keeps the cache warm; the depot's nodes come last.
                let shared_lists = shared_lists.filter(|_| !LEAN);
                let place =
                    shared_lists.map_or(self.cursor, |shared_lists| shared_lists.place(self.cursor, graph.nodes()));
                let node = tree.cities.get(place as usize).copied().unwrap_or(place as City);
                if let Some(list) = shared_lists.and_then(|shared_lists| shared_lists.read(place)) {
                    candidates.copy(graph, node, list);
                } else if candidates.find(graph, &tree, node, survey) {
                    shared_lists.inspect(|shared_lists| shared_lists.post(place, candidates.of(node)));
                } else {
                    return;
                }
                self.spread = self.spread.with(candidates.spread(graph, node));
                self.cursor += 1;
                if self.cursor == state.ring.len() {
                    self.has_candidates = true;
                    self.enter(if self.warm { Stage::Choose } else { Stage::Join });
                }
            }
            _ => {
                let end = tree.cities.get(self.cursor as usize).copied().unwrap_or(NONE);
                if end == NONE {
                    self.enter(if self.links == 0 { Stage::Choose } else { Stage::Gather });
                } else if !fragments.is_end(end) {
                    self.pass_end(false);
                } else if graph.is_spatial() && fragments.join_twin(graph, &tree, self.cursor as usize) {
                    self.pass_end(true);
                } else {
                    self.unfinished = Some(Unfinished::Chase(Chase::from(end)));
                }
            }
        }
    }

    /// Goes on to the next end in the tree.
    #[cfg_attr(target_os = "none", inline(never))]
    fn pass_end(&mut self, is_linked: bool) {
        self.unfinished = None;
        self.links += u32::from(is_linked);
        self.cursor += 1 + u32::from(is_linked && self.members > FEW_ENDS);
    }

    /// One step towards taking the greedy tour if it beats the present one, of this `length`. Returns the change in length.
    #[inline(never)]
    pub fn choose<C: Costs>(&mut self, state: &mut TourState<'_, C>, length: Energy) -> Energy {
        let mut delta = 0;
        if !self.warm {
            if self.unfinished.is_none() {
                Fragments { links: state.best, ends: state.stale }.write(state.graph.shift, state.queue);
                self.unfinished = Some(Unfinished::Rival(Measuring::default()));
                return 0;
            }
            let Some(rival) = self.measure(state) else { return 0 };
            delta = (rival - length).min(0);
            if delta < 0 {
                state.take_queue();
            }
        }
        self.unfinished = Some(Unfinished::Choice);
        self.enter(Stage::Descend);
        delta
    }

    /// One move of the first descent. Returns the change in length.
    // Out of line on firmware, so that its temporaries are not on the stack during construction.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn descend<const WIDTH: usize, C: Costs>(
        &mut self,
        state: &mut TourState<'_, C>,
        candidates: &Candidates<'_, WIDTH>,
        repair: &mut LinKernighan<'_>,
    ) -> Energy {
        if self.unfinished.take().is_some() {
            state.refresh();
            state.enqueue_all();
            return 0;
        }

        if repair.is_done(state) {
            self.enter(Stage::Ready);
            return 0;
        }
        if self.cursor >> ENDLESS_BITS > state.ring.len() {
            state.dequeue();
            return 0;
        }
        let gain = repair.improve(state, candidates, self.trusts_best);
        self.cursor += u32::from(!repair.is_busy());
        state.commit();
        -gain
    }
}
