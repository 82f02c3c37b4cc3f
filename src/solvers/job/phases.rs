//! What the search of a job does next.
//!
//! ```text
//! lay out -> curve -> join -> descend -> kick -> relocate -> enter      The kicks end only if the job needs relocation.
//!                                ^-----------------------------'
//! ```

use super::endpoints::Endpoints;
use super::entries::Entries;
use super::model::Visit;
use super::sequence::Best;
use crate::LEAN;
use crate::random::{DefaultRng, below};
use crate::search::Tally;
use crate::solvers::tour::Costs;
use crate::solvers::tour::tuned::Tuned;
use crate::solvers::tour::tuned::kicks::Kicks;
use crate::solvers::tour::tuned::setup::Stage;
use crate::workspace::Cells;
use crate::{Energy, Fixed, Stop};

/// A job of more items than this takes long to join, so it gets a rough order first. Firmware has none so large.
const MANY_ITEMS: usize = 16_000;
/// A better route is read at most once in a trial for this many items. Reading takes a pass over them.
pub(super) const ITEMS_A_READING: u64 = 32;
/// The first bound of the kicks is two to this power times the spread: if they span the budget, and in a round.
const HOT_BITS: u32 = 7;
const ROUND_BITS: u32 = 4;
/// A round has a kick for this many items, and at least so many.
const ITEMS_A_KICK: u64 = 2;
const FEWEST_KICKS: u64 = 2;
/// A round goes this many times through the items. All passes but the last may lengthen the travel.
const PASSES: u32 = 3;
/// At the start of the budget, each item may then add this many mean legs. It falls to zero. More serves large
/// loops that overlap, and less serves small ones.
const FIRST_DEMON: i64 = 4;
/// Entries are chosen from all round each loop, and then from ever nearer: so many times as near, by powers of two.
pub(super) const ZOOM_STEP: u32 = 2;
pub(super) const LAST_ZOOM: u32 = 4;
/// In a job of at most this many items, a round that gains nothing is followed by a few random changes.
const FEW_ITEMS: usize = 64;
const MOST_DISTURBED: u32 = 4;

/// The steps that make a route of a job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Endpoints,
    Stack,
    Travel,
    FixedEdges,
    Route,
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// Making a route of the job, at this step.
    LayOut(Layout),
    /// Only for a large job.
    Curve,
    /// The tuned search joins each group into a path.
    Join,
    /// The better of that order and the given one becomes its route.
    Load,
    Descend,
    /// Until so many trials are made.
    Kick(u64),
    Relocate {
        pass: u32,
        place: u32,
    },
    Enter {
        zoom: u32,
        place: u32,
    },
}

/// The steps that take an order from the tuned search. They come before anything else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Done,
    Paths,
    Route,
    Turn,
    Offer,
}

/// A [`Sequencer`](super::Sequencer) that ignores precedence. The C ABI calls it where there is none, so that firmware
/// links no more.
pub struct FreeSequencer<'a, C> {
    pub(super) tuned: Tuned<'a, Endpoints<'a, C>>,
    pub(super) visits: &'a mut [Visit],
    pub(super) best: Best<'a>,
    pub(super) entries: Entries<'a>,
    pub(super) kicks: Kicks,
    pub(super) phase: Phase,
    pub(super) reading: Reading,
    pub(super) tally: Tally,
    pub(super) rng: DefaultRng,
    /// The length of the best route of this round.
    pub(super) shortest: Energy,
    /// Whether that route has yet to be read, and the trial from which it will be.
    pub(super) is_unread: bool,
    pub(super) next_reading: u64,
    /// The best travel when this round began.
    pub(super) best_before: Energy,
}

impl<'a, C: Costs> FreeSequencer<'a, C> {
    pub(super) fn endpoints(&self) -> &Endpoints<'a, C> {
        &self.tuned.state.graph.costs
    }

    // On firmware each phase is out of line, so that the stack of set-up holds none of their temporaries.
    pub(super) fn step(&mut self) {
        match self.phase {
            _ if self.reading != Reading::Done => self.read(),
            Phase::LayOut(step) => self.lay_out(step),
            Phase::Curve => self.follow_curve(),
            Phase::Join => self.join(),
            Phase::Load => self.load(),
            Phase::Descend => self.descend(),
            Phase::Kick(until) => self.kick(until),
            Phase::Relocate { pass, place } => self.relocate(pass, place),
            Phase::Enter { zoom, place } => self.enter(zoom, place),
        }
    }

    /// Keeps the present sequence if it is the best.
    fn offer(&mut self) {
        self.tally.current = self.endpoints().travel(self.visits);
        self.best.offer(self.visits, &mut self.tally);
    }

    #[inline(never)]
    fn read(&mut self) {
        self.reading = match self.reading {
            Reading::Paths | Reading::Route => {
                if !self.tuned.read(self.visits, self.reading == Reading::Route) {
                    self.visits.copy_from(self.best.visits);
                }
                Reading::Turn
            }
            Reading::Turn => {
                self.tuned.state.graph.costs.turn_groups(self.visits);
                Reading::Offer
            }
            Reading::Offer | Reading::Done => {
                self.offer();
                self.tally.check();
                Reading::Done
            }
        };
    }

    /// Begins to read the tuned search's best route, if that is new, and says whether it is.
    fn begin_reading(&mut self) -> bool {
        if self.is_unread {
            self.reading = Reading::Route;
            self.next_reading = self.tally.trials + self.visits.len() as u64 / ITEMS_A_READING;
        }
        core::mem::take(&mut self.is_unread)
    }

    /// Makes sure that the best sequence is the best so far.
    #[inline(never)]
    pub(super) fn collect(&mut self) {
        if !self.begin_reading() && matches!(self.phase, Phase::Relocate { .. }) {
            self.offer();
        }
        while self.reading != Reading::Done {
            self.read();
        }
    }

    fn follow_curve(&mut self) {
        if !LEAN && self.visits.len() > MANY_ITEMS {
            let state = &mut self.tuned.state;
            state.graph.costs.follow_curve(self.visits, state.edges, state.queue);
            self.offer();
        }
        self.phase = Phase::Join;
    }

    fn join(&mut self) {
        if self.tuned.settled {
            self.tally.start_clock();
            self.phase = Phase::Relocate { pass: 0, place: 0 };
        } else if self.tuned.setup.stage == Stage::Choose {
            self.reading = Reading::Paths;
            self.phase = Phase::Load;
        } else {
            self.tuned.set_up();
        }
    }

    fn load(&mut self) {
        // The candidates stand, and so must the endpoints.
        self.tuned.setup.warm = true;
        self.tuned.write_route(if self.tally.current > self.tally.best { self.best.visits } else { self.visits });
        self.phase = Phase::Descend;
    }

    fn descend(&mut self) {
        self.is_unread = true;
        if self.tuned.set_up().is_some() {
            return;
        }
        self.begin_reading();
        self.shortest = self.tuned.length;
        if self.tally.trials == 0 {
            self.tally.start_clock();
        }

        let spread = self.tuned.setup.spread.mean().0.min(1 << 54);
        if self.endpoints().needs_relocation {
            self.kicks = Kicks::new(Fixed(spread << ROUND_BITS), Fixed::ZERO);
            let kicks = (self.visits.len() as u64 / ITEMS_A_KICK).max(FEWEST_KICKS);
            self.phase = Phase::Kick(self.tally.trials + if self.tally.trials == 0 { 0 } else { kicks });
        } else {
            self.kicks = Kicks::new(Fixed(spread << HOT_BITS), self.tally.progress());
            self.phase = Phase::Kick(u64::MAX);
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn kick(&mut self, until: u64) {
        if self.tally.trials >= until {
            if self.begin_reading() {
                return;
            }
            // The first round is quick, since a large job may have time for no more.
            self.phase =
                if until == 0 { Phase::Enter { zoom: 0, place: 0 } } else { Phase::Relocate { pass: 0, place: 0 } };
            self.tally.trials += u64::from(until == 0);
            return self.tally.check();
        }
        let Some(is_accepted) = self.kicks.step(&mut self.tuned, &mut self.rng) else { return };
        self.tally.trials += 1;
        self.tally.accepted += u64::from(is_accepted);
        if until == u64::MAX {
            self.kicks.cool(self.tally.progress());
        }

        let is_record = self.tuned.length < self.shortest;
        if is_record {
            self.shortest = self.tuned.length;
            self.tuned.state.keep_best();
            self.is_unread = true;
        }
        let travel = (self.shortest - self.endpoints().least_penalties()) << self.endpoints().shift;
        let is_due =
            self.tally.trials >= self.next_reading.min(self.tally.budget) || is_record && travel <= self.tally.target;
        if !(is_due && self.begin_reading()) {
            self.tally.check();
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn relocate(&mut self, pass: u32, place: u32) {
        if place as usize == self.visits.len() {
            self.offer();
            let pass = pass + 1;
            self.phase =
                if pass < PASSES { Phase::Relocate { pass, place: 0 } } else { Phase::Enter { zoom: 0, place: 0 } };
            return;
        }

        let demon = if pass + 1 == PASSES { 0 } else { self.demon() };
        let endpoints = &self.tuned.state.graph.costs;
        self.tally.accepted += u64::from(endpoints.relocate(self.visits, place as usize, demon, &mut self.rng));
        self.tally.trials += 1;
        self.tally.check();
        self.phase = Phase::Relocate { pass, place: place + 1 };
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn enter(&mut self, zoom: u32, place: u32) {
        self.entries.extend(&self.tuned.state.graph.costs, self.visits, place as usize, zoom);
        self.phase = Phase::Enter { zoom, place: place + 1 };
        if place as usize == self.visits.len() {
            self.offer();
            self.phase = Phase::Enter { zoom: zoom + ZOOM_STEP, place: 0 };
            if zoom == LAST_ZOOM {
                self.end_round();
            }
        }
    }

    /// What a relocation may add to the travel.
    fn demon(&self) -> Energy {
        let mean_leg = crate::fixed::divide(self.tally.best.unsigned_abs(), self.visits.len() as u64) as i64;
        let left = (Fixed::ONE.0 - self.tally.progress().0).min(0xffff) as u32;
        crate::fixed::shrink(mean_leg * FIRST_DEMON, left << 16)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn end_round(&mut self) {
        let endpoints = &mut self.tuned.state.graph.costs;
        if !endpoints.needs_relocation || self.visits.is_empty() {
            return self.tally.halt(Stop::Exhausted);
        }
        if self.visits.len() <= FEW_ITEMS && self.tally.best == self.best_before {
            for _ in 0..=below(&mut self.rng, MOST_DISTURBED) {
                endpoints.disturb(self.visits, &mut self.rng);
            }
        }
        self.best_before = self.tally.best;
        if self.tuned.settled {
            self.phase = Phase::Relocate { pass: 0, place: 0 };
            return;
        }

        self.visits.iter().for_each(|&visit| endpoints.enter(visit));
        endpoints.set_penalty(endpoints.travel(self.visits));
        self.tuned.setup.begin_again();
        self.tuned.write_route(self.visits);
        self.phase = Phase::Descend;
    }
}
