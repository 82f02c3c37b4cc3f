//! The search of any constrained model: a demon pays for each move's change in the objective and in the charges.
//!
//! It goes in rounds. A round anneals with [chains](Chain), returns to the best assignment, and then moves
//! [blocks](Block). Until an assignment is feasible, the rounds do not anneal: their prices dwarf the objective, and
//! rise by equal steps, like the weights of Feasibility Jump (Luteberget and Sartor, 2023).

use super::best::Best;
use super::block::{Block, Room};
use super::chain::{Chain, pick};
use super::cooling::{Changes, Cooling};
use super::current::Current;
use super::enumeration;
use super::maximum::Maximum;
use super::prices::{self, Change};
use super::proposal::{Proposal, Purse};
use super::reduced::{greater, is_open, lesser};
use super::turns::Turns;
use crate::Stop;
use crate::random::{DefaultRng, exponential, happens, seeded};
use crate::search::Tally;
use crate::workspace::{Cells, Workspace, words};
use rand_core::Rng;

/// Trials between refills of the demon.
const REFILL: u64 = 4;
/// Trials between looks at the schedule.
const LOOK: u64 = 32;
/// The demon keeps at most this many temperatures of what a move gives it. More would undo good moves at once.
const MOST_HELD: f64 = 3.0;
/// Until an assignment is feasible, a violation costs this many times the largest change in the objective.
const DWARFING: f64 = 1e6;
/// Of 256 chains, so many start at a violated row, before and after an assignment is feasible.
const FOCUSED_BEFORE: u32 = 220;
const FOCUSED_AFTER: u32 = 170;
/// After each trial, one violated row gets dearer: before, by this share of its price and by its first price again, and
/// after, by this many temperatures.
const SHARE_BEFORE: f64 = 0.005;
const TEMPERATURES_AFTER: f64 = 0.1;
/// Several times in a sweep, all prices move by this share and this many temperatures. Larger steps follow the cooling
/// better, and keep less close to the edge.
const SHARE_OF_ALL: f64 = 0.04;
const TEMPERATURES_OF_ALL: f64 = 0.15;
const ADAPTATIONS_A_SWEEP: usize = 16;

#[derive(Clone, Copy)]
enum Phase {
    BeginRound,
    Chains,
    ReturnToBest,
    BeginBlock,
    Block,
    /// So many assignments are left to try.
    Enumerate(u32),
}

pub(super) struct Annealer<'a> {
    pub state: Current<'a>,
    pub best: Best<'a>,
    pub cooling: Cooling,
    pub demon: f64,
    /// The variables that can change.
    free: &'a [u32],
    proposal: Proposal<'a>,
    block: Block<'a>,
    phase: Phase,
    /// Until an assignment is feasible, the energy by which prices rise.
    weight: Option<f64>,
    maximum: Option<Maximum>,
    /// Whether this round holds that below its best value.
    is_pressing: bool,
    /// Trials until all the prices next adapt.
    countdown: u32,
    /// The size of the smallest weight; infinite if there is none.
    pub lightest: f64,
    /// The objective if every variable were at its cheaper bound; minus infinity if that is no limit.
    floor: f64,
    turns: Turns,
    /// Whether any variable can be in a block.
    has_blocks: bool,
    rng: DefaultRng,
}

impl<'a> Annealer<'a> {
    pub const fn words(variables: usize, rows: usize) -> usize {
        let moves = Proposal::words(Room::of(variables, rows).columns) + Block::words(variables, rows);
        Best::words(variables) + words::<u32>(variables) + moves
    }

    /// One without a model, until its state is set and [`start`](Self::start) is called.
    #[inline(always)]
    pub fn blank(seed: u64) -> Self {
        Self {
            state: Current::default(),
            best: Best::default(),
            cooling: Cooling::default(),
            demon: 0.0,
            free: &[],
            proposal: Proposal::default(),
            block: Block::default(),
            phase: Phase::BeginRound,
            weight: None,
            maximum: None,
            is_pressing: false,
            countdown: 0,
            lightest: 0.0,
            floor: 0.0,
            turns: Turns::FIRST,
            has_blocks: false,
            rng: seeded(seed),
        }
    }

    #[inline(never)]
    pub fn start(&mut self, workspace: &mut Workspace<'a>) {
        let state = &mut self.state;
        state.start(workspace);
        self.best = Best::new(state, workspace);
        self.proposal.allot(Room::of(state.values.len(), state.accounts.len()).columns, workspace);
        self.block.allot(state, workspace);
        self.cooling = Cooling::new(state.size());

        let free = workspace.take::<u32>(state.values.len());
        let movable = state.model.variables.iter().zip(0..).filter(|(variable, _)| !variable.is_fixed());
        let count = free.iter_mut().zip(movable).map(|(place, (_, variable))| *place = variable).count();
        self.free = free.part(0, count);
        let variables = || self.free.iter().map(|&variable| state.model.variables.at(variable));
        let costs = variables().map(|variable| variable.cost.abs());
        self.lightest = costs.filter(|&cost| cost > 0.0).fold(state.products.lightest, lesser);
        let costly = || state.model.variables.iter().filter(|variable| variable.cost != 0.0);
        let has_floor = state.products.lightest.is_infinite() && !costly().any(|variable| is_open(variable.cheapest()));
        let least = costly().map(|variable| variable.cost * variable.cheapest()).sum::<f64>();
        self.floor = if has_floor { state.model.offset + least } else { f64::NEG_INFINITY };
        self.maximum = Maximum::find(state, self.free);
        self.has_blocks = variables().any(|variable| !variable.is_quadratic());
    }

    /// Whether nothing can beat the best assignment.
    pub fn is_finished(&self) -> bool {
        let best = &self.best.standing;
        self.free.is_empty() || best.violated == 0 && (self.lightest.is_infinite() || best.energy.value() <= self.floor)
    }

    /// One unit of work. Says whether it found a new best assignment.
    #[inline(always)]
    pub fn work(&mut self, tally: &mut Tally) -> bool {
        match self.phase {
            Phase::Chains => return self.try_chain(tally),
            Phase::Block => return self.work_on_block(tally),
            _ if self.is_finished() => tally.halt(Stop::Exhausted),
            Phase::Enumerate(0) => tally.halt(Stop::Exhausted),
            Phase::Enumerate(left) => {
                self.phase = Phase::Enumerate(left - 1);
                tally.trials += 1;
                return enumeration::advance(&mut self.state, self.free, &mut self.best);
            }
            Phase::BeginRound => self.begin_round(tally),
            Phase::ReturnToBest if self.best.restore_one(&mut self.state) => {}
            Phase::ReturnToBest => self.phase = Phase::BeginBlock,
            Phase::BeginBlock if self.state.work >= self.turns.end || !self.has_blocks => {
                self.phase = Phase::BeginRound
            }
            Phase::BeginBlock => {
                self.refill();
                self.block.begin(&mut self.state, self.free, self.demon, &mut self.rng);
                self.phase = Phase::Block;
            }
        }
        false
    }

    #[inline(never)]
    fn begin_round(&mut self, tally: &mut Tally) {
        if tally.trials == 0 {
            tally.start_clock();
        }
        let changes = Changes::measure(&self.state, self.free, self.lightest);
        let is_fresh = self.cooling.begin(changes, tally.progress().to_f64(), &mut self.rng);
        let is_feasible = self.best.standing.shortfall == 0;
        self.is_pressing = is_feasible && self.maximum.is_some_and(|maximum| maximum.is_all || !self.is_pressing);
        if is_feasible && !self.is_pressing {
            // Prices that have soared would hold the state where it is.
            if self.weight.take().is_some() || is_fresh {
                prices::start(&mut self.state, changes.typical);
            }
        } else if self.weight.is_none() {
            prices::start(&mut self.state, *self.weight.insert(DWARFING * changes.largest));
        }
        self.turns.begin_chains(self.state.work, self.best_energy());
        self.phase = Phase::Chains;
    }

    /// Unless the best assignment is infeasible.
    fn best_energy(&self) -> Option<f64> {
        (self.best.standing.shortfall == 0).then(|| self.best.standing.energy.value())
    }

    fn refill(&mut self) {
        self.demon = self.cooling.temperature * f64::from(exponential(self.rng.next_u32())) / 65536.0;
    }

    #[inline(never)]
    fn try_chain(&mut self, tally: &mut Tally) -> bool {
        if tally.trials.is_multiple_of(REFILL) {
            self.refill();
        }
        let focused = if self.weight.is_some() { FOCUSED_BEFORE } else { FOCUSED_AFTER };
        let row = pick(self.state.violated(), &mut self.rng).map(|row| row as usize);
        let focus = row.filter(|_| happens(&mut self.rng, focused));
        let purse = self.purse();
        let mut chain = Chain::new(&mut self.state, &mut self.proposal, &mut self.rng);
        let is_accepted = chain.build(focus, self.free, purse);
        self.adapt_prices(row);
        let mut is_best = self.conclude(is_accepted, tally);
        if let Some(maximum) = self.maximum.filter(|_| self.is_pressing && self.state.standing.shortfall == 0) {
            is_best |= maximum.settle(&mut self.state, &mut self.best);
            if !maximum.press(&mut self.state, &mut self.best, &mut self.rng) {
                self.maximum = None;
            }
        }
        if tally.trials.is_multiple_of(LOOK) {
            self.follow_schedule(tally);
        }
        is_best
    }

    /// Makes this violated `row` dearer, and at times adapts all.
    #[inline(always)]
    fn adapt_prices(&mut self, row: Option<usize>) {
        let temperature = self.cooling.temperature;
        let change = match self.weight {
            Some(energy) => Change { share: SHARE_BEFORE, energy },
            None => Change { share: 0.0, energy: TEMPERATURES_AFTER * temperature },
        };
        row.map(|row| prices::raise(&mut self.state, row, change));
        if self.countdown == 0 {
            prices::adapt(&mut self.state, Change { share: SHARE_OF_ALL, energy: TEMPERATURES_OF_ALL * temperature });
            let sweep = self.free.len().max(self.state.accounts.len() / 4);
            self.countdown = 4 + (sweep / ADAPTATIONS_A_SWEEP) as u32;
        }
        self.countdown -= 1;
    }

    /// What a move may cost.
    #[inline(always)]
    fn purse(&self) -> Purse {
        let best = &self.best.standing;
        // A new best assignment is taken, whatever the demon holds.
        let record = match best.shortfall {
            0 if self.state.has_soft_rows => f64::NEG_INFINITY,
            0 => self.state.standing.gain_on(best) - 1e-9 * self.lightest,
            _ => f64::INFINITY,
        };
        Purse { demon: self.demon, record }
    }

    /// Makes or drops the proposed move, and books the trial. Says whether it gave a new best assignment.
    #[inline(always)]
    fn conclude(&mut self, is_accepted: bool, tally: &mut Tally) -> bool {
        tally.trials += 1;
        self.state.work += 16;
        if !is_accepted {
            self.proposal.withdraw(&mut self.state);
            return false;
        }
        tally.accepted += 1;
        self.demon = lesser(greater(self.demon - self.proposal.cost(), 0.0), self.cooling.temperature * MOST_HELD);
        self.proposal.commit(&mut self.state, &mut self.best);
        self.best.offer(&self.state)
    }

    #[inline(never)]
    fn follow_schedule(&mut self, tally: &Tally) {
        let work = self.state.work - self.turns.start;
        let is_feasible = self.best.standing.shortfall == 0;
        let is_over = self.cooling.advance(work, tally.progress().to_f64());
        if is_over || is_feasible && self.weight.is_some() && !self.is_pressing {
            self.turns.begin_blocks(self.state.work, self.best_energy());
            self.phase = Phase::ReturnToBest;
        }
        if !is_feasible && let Some(assignments) = enumeration::count(&self.state, self.free, tally.trials) {
            self.phase = Phase::Enumerate(assignments);
        }
    }

    #[inline(never)]
    fn work_on_block(&mut self, tally: &mut Tally) -> bool {
        if !self.block.work(&mut self.state, &mut self.rng) {
            tally.trials += 1;
            return false;
        }
        self.phase = Phase::BeginBlock;
        self.block.propose(&mut self.state, &mut self.proposal);
        let is_accepted = !self.proposal.steps().is_empty() && self.proposal.is_paid_from(self.purse(), &self.state);
        self.conclude(is_accepted, tally)
    }
}
