//! The search of any constrained model: a demon pays for each move's change in the objective and in the charges.
//!
//! It goes in rounds. A round anneals with [chains](Chain), returns to the best assignment, and then moves
//! [blocks](Blocks). Until an assignment is feasible, the rounds do not anneal: their prices dwarf the objective, and
//! rise by equal steps, like the weights of Feasibility Jump (Luteberget and Sartor, 2023).

use super::best::Best;
use super::block_moves::Blocks;
use super::chain::{Chain, Course, pick};
use super::cooling::{Changes, Cooling};
use super::current::Current;
use super::enumeration;
use super::form::{CostOf, Form, IndexOf};
use super::maximum::Maximum;
use super::number::{Amount, Cost, Number, Share, greater, lesser};
use super::prices::{self, Change};
use super::proposal::{Proposal, Purse};
use super::turns::Turns;
use crate::random::{DefaultRng, exponential, happens, seeded};
use crate::search::Tally;
use crate::workspace::{Cells, Index, Workspace, words};
use crate::{Fixed, LEAN, Stop};
use rand_core::Rng;

/// Trials between refills of the demon.
const REFILL: u64 = 4;
/// Trials between looks at the schedule.
const LOOK: u64 = 32;
/// The demon keeps at most this many temperatures of what a move gives it. More would undo good moves at once.
const MOST_HELD: i16 = 3;
/// A new best assignment gains at least this share of the smallest weight.
const LEAST_GAIN: Share = Share::of(1e-9);
/// Of 256 chains, so many start at a violated row, before and after an assignment is feasible.
const FOCUSED_BEFORE: u32 = 220;
const FOCUSED_AFTER: u32 = 170;
/// After each trial, one violated row gets dearer: before, by this share of its price and by its first price again, and
/// after, by this many temperatures.
const SHARE_BEFORE: Share = Share::of(0.005);
const TEMPERATURES_AFTER: Share = Share::of(0.1);
/// Several times in a sweep, all prices move by this share and this many temperatures. Larger steps follow the cooling
/// better, and keep less close to the edge.
const SHARE_OF_ALL: Share = Share::of(0.04);
const TEMPERATURES_OF_ALL: Share = Share::of(0.15);
const ADAPTATIONS_A_SWEEP: usize = 16;
/// Firmware passes over this many variables in a unit of work.
const VARIABLES_AT_ONCE: usize = if LEAN { 32 } else { usize::MAX };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Set-up has come to this variable, or to this row.
    Variables(usize),
    Rows(usize),
    /// A round begins by measuring the changes that steps make, from this free variable on.
    Measure(usize),
    BeginRound,
    BeginChain,
    Chain,
    /// The chain is paid for, or is not.
    Adapt(bool),
    Conclude(bool),
    ReturnToBest,
    BeginBlock,
    /// This part of getting it ready is next.
    ReadyBlock(u8),
    Block,
    /// So many assignments are left to try.
    Enumerate(u32),
}

pub(super) struct Annealer<'a, F: Form, B> {
    phase: Phase,
    pub state: Current<'a, F>,
    pub best: Best<'a, F::Amount>,
    pub cooling: Cooling<CostOf<F>>,
    pub demon: CostOf<F>,
    /// The first `free_count` are the variables that can change.
    free: &'a mut [IndexOf<F>],
    free_count: usize,
    proposal: Proposal<'a, F::Amount>,
    course: Course<CostOf<F>>,
    /// A row that was violated when this chain began.
    violated_row: Option<usize>,
    block: B,
    changes: Changes<CostOf<F>>,
    /// Until an assignment is feasible, the energy by which prices rise.
    weight: Option<CostOf<F>>,
    maximum: Option<Maximum>,
    /// Whether this round holds that below its best value.
    is_pressing: bool,
    /// Trials until all the prices next adapt.
    countdown: u32,
    /// The size of the smallest weight; endless if there is none.
    pub lightest: CostOf<F>,
    /// The objective if every variable were at its cheaper bound, unless that is no limit.
    floor: Option<CostOf<F>>,
    turns: Turns<CostOf<F>>,
    /// Whether any variable can be in a block.
    has_blocks: bool,
    rng: DefaultRng,
}

impl<'a, F: Form, B: Blocks<'a, F>> Annealer<'a, F, B> {
    /// Without the state and the blocks, for moves of so many `steps`.
    pub const fn words(variables: usize, steps: usize) -> usize {
        Best::<F::Amount>::words(variables) + words::<IndexOf<F>>(variables) + Proposal::<F::Amount>::words(steps)
    }

    /// One without a model, until the model, the products and the values of its state are set and it is [allotted](Self::allot).
    #[inline(always)]
    pub fn blank(seed: u64) -> Self {
        Self {
            phase: Phase::Variables(0),
            state: Current::default(),
            best: Best::default(),
            cooling: Cooling::default(),
            demon: Number::ZERO,
            free: &mut [],
            free_count: 0,
            proposal: Proposal::default(),
            course: Course::default(),
            violated_row: None,
            block: B::default(),
            changes: Changes::default(),
            weight: None,
            maximum: None,
            is_pressing: false,
            countdown: 0,
            lightest: Cost::ENDLESS,
            floor: None,
            turns: Turns::FIRST,
            has_blocks: false,
            rng: seeded(seed),
        }
    }

    #[inline(never)]
    pub fn allot(&mut self, workspace: &mut Workspace<'a>) {
        let state = &mut self.state;
        state.allot(workspace);
        self.best.allot(state.values.len(), workspace);
        self.proposal.allot(self.block.allot(state, workspace), workspace);
        self.free = workspace.take(state.values.len());
        if F::Amount::IS_REAL {
            self.lightest = Cost::of_real(state.products.lightest);
        }
        self.floor = (self.lightest == Cost::ENDLESS).then(|| state.model.offset());
    }

    /// One unit of set-up. Says whether it is over, and the best assignment is the first one.
    #[inline(never)]
    pub fn set_up(&mut self) -> bool {
        let variables = self.state.values.len();
        self.phase = match self.phase {
            Phase::Variables(first) if first < variables => {
                let end = first.saturating_add(VARIABLES_AT_ONCE).min(variables);
                (first..end).for_each(|index| self.take_variable(index));
                Phase::Variables(end)
            }
            Phase::Variables(_) => Phase::Rows(0),
            Phase::Rows(row) if row < self.state.accounts.len() => {
                self.state.take_row(row);
                Phase::Rows(row + 1)
            }
            _ => {
                if F::Amount::IS_REAL {
                    self.state.sum_products();
                    self.maximum = Maximum::find(&self.state);
                }
                self.best.standing = self.state.standing;
                self.cooling = Cooling::new(self.state.size());
                Phase::Measure(0)
            }
        };
        self.phase == Phase::Measure(0)
    }

    #[inline(always)]
    fn take_variable(&mut self, index: usize) {
        let variable = self.state.model.variable(index);
        self.state.take_variable(index);
        self.best.values.put(index, self.state.values.at(index));
        if !variable.is_fixed() {
            self.free.put(self.free_count, index.try_into().unwrap_or_default());
            self.free_count += 1;
            self.has_blocks |= B::EXIST && !variable.is_quadratic();
        }
        if variable.cost != Number::ZERO {
            self.lightest =
                if variable.is_fixed() { self.lightest } else { lesser(self.lightest, variable.cost.abs()) };
            let least = variable.cheapest();
            self.floor = self.floor.filter(|_| !variable.is_open(least)).map(|floor| floor + least.at(variable.cost));
        }
    }

    /// Whether nothing can beat the best assignment.
    pub fn is_finished(&self) -> bool {
        let best = &self.best.standing;
        let is_at_floor = self.lightest == Cost::ENDLESS || self.floor.is_some_and(|floor| best.energy() <= floor);
        self.free_count == 0 || best.violated == 0 && is_at_floor
    }

    /// One unit of work. Says whether it found a new best assignment.
    #[inline(always)]
    pub fn work(&mut self, tally: &mut Tally) -> bool {
        let free = self.free.part(0, self.free_count);
        match self.phase {
            Phase::BeginChain | Phase::Chain | Phase::Adapt(_) | Phase::Conclude(_) => return self.try_chain(tally),
            Phase::Block if B::EXIST => return self.work_on_block(tally),
            _ if self.is_finished() => tally.halt(Stop::Exhausted),
            Phase::Enumerate(0) => tally.halt(Stop::Exhausted),
            Phase::Enumerate(left) => {
                self.phase = Phase::Enumerate(left - 1);
                tally.trials += 1;
                return enumeration::advance(&mut self.state, free, &mut self.best);
            }
            Phase::Measure(first) => self.measure(first),
            Phase::BeginRound => self.begin_round(tally),
            Phase::ReturnToBest if self.best.restore_one(&mut self.state) => {}
            Phase::ReturnToBest => self.phase = Phase::BeginBlock,
            Phase::BeginBlock if B::EXIST && self.has_blocks && self.state.work < self.turns.end => {
                self.refill();
                self.phase = Phase::ReadyBlock(0);
            }
            Phase::ReadyBlock(part) if B::EXIST => {
                let is_ready = self.block.begin(part, &mut self.state, free, self.demon, &mut self.rng);
                self.phase = if is_ready { Phase::Block } else { Phase::ReadyBlock(part + 1) };
            }
            _ => self.phase = Phase::Measure(0),
        }
        false
    }

    #[inline(never)]
    fn measure(&mut self, first: usize) {
        if first == 0 {
            self.changes = Changes::new(self.lightest);
        }
        let end = first.saturating_add(VARIABLES_AT_ONCE).min(self.free_count);
        self.free.part(first, end).iter().for_each(|index| self.changes.count_variable(&self.state, index.index()));
        self.phase = if end < self.free_count { Phase::Measure(end) } else { Phase::BeginRound };
    }

    #[inline(never)]
    fn begin_round(&mut self, tally: &mut Tally) {
        if tally.trials == 0 {
            tally.start_clock();
        }
        self.changes.complete(&self.state);
        let is_fresh = self.cooling.begin(&self.changes, tally.progress(), &mut self.rng);
        let is_feasible = self.best.standing.shortfall == 0;
        self.is_pressing = is_feasible && self.maximum.is_some_and(|maximum| maximum.is_all || !self.is_pressing);
        if is_feasible && !self.is_pressing {
            // Prices that have soared would hold the state where it is.
            if self.weight.take().is_some() || is_fresh {
                prices::start(&mut self.state, self.changes.typical);
            }
        } else if self.weight.is_none() {
            prices::start(&mut self.state, *self.weight.insert(self.changes.largest * Cost::DWARFING));
        }
        self.turns.begin_chains(self.state.work, self.best_energy().filter(|_| B::EXIST));
        self.phase = Phase::BeginChain;
    }

    /// Unless the best assignment is infeasible.
    fn best_energy(&self) -> Option<CostOf<F>> {
        (self.best.standing.shortfall == 0).then(|| self.best.standing.energy())
    }

    fn refill(&mut self) {
        self.demon = self.cooling.temperature.times(Fixed(exponential(self.rng.next_u32()).into()));
    }

    /// A whole trial, or on firmware one step of it.
    #[inline(never)]
    fn try_chain(&mut self, tally: &mut Tally) -> bool {
        loop {
            self.phase = match self.phase {
                Phase::BeginChain => self.begin_chain(tally),
                Phase::Chain => {
                    let purse = self.purse();
                    self.chain().extend(purse).map_or(Phase::Chain, Phase::Adapt)
                }
                Phase::Adapt(is_accepted) => {
                    self.adapt_prices();
                    Phase::Conclude(is_accepted)
                }
                phase => return self.end_chain(phase == Phase::Conclude(true), tally),
            };
            if LEAN {
                return false;
            }
        }
    }

    #[inline(always)]
    fn chain(&mut self) -> Chain<'_, 'a, F> {
        Chain { state: &mut self.state, proposal: &mut self.proposal, course: &mut self.course, rng: &mut self.rng }
    }

    #[inline(always)]
    fn begin_chain(&mut self, tally: &Tally) -> Phase {
        if tally.trials.is_multiple_of(REFILL) {
            self.refill();
        }
        let focused = if self.weight.is_some() { FOCUSED_BEFORE } else { FOCUSED_AFTER };
        self.violated_row = pick(self.state.violated(), &mut self.rng).map(|row| row as usize);
        let focus = self.violated_row.filter(|_| happens(&mut self.rng, focused));
        let Self { state, proposal, course, rng, free, free_count, .. } = self;
        let has_moved = Chain { state, proposal, course, rng }.start(focus, free.part(0, *free_count));
        if has_moved { Phase::Chain } else { Phase::Adapt(false) }
    }

    #[inline(always)]
    fn end_chain(&mut self, is_accepted: bool, tally: &mut Tally) -> bool {
        self.phase = Phase::BeginChain;
        let mut is_best = self.conclude(is_accepted, tally);
        let is_pressing = F::Amount::IS_REAL && self.is_pressing;
        if let Some(maximum) = self.maximum.filter(|_| is_pressing && self.state.standing.shortfall == 0) {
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

    /// Makes one violated row dearer, and at times adapts all.
    #[inline(always)]
    fn adapt_prices(&mut self) {
        let temperature = self.cooling.temperature;
        let change = match self.weight {
            Some(energy) => Change { share: SHARE_BEFORE, energy },
            None => Change { share: Share::of(0.0), energy: temperature.share(TEMPERATURES_AFTER) },
        };
        self.violated_row.map(|row| prices::raise(&mut self.state, row, change));
        if self.countdown == 0 {
            prices::adapt(
                &mut self.state,
                Change { share: SHARE_OF_ALL, energy: temperature.share(TEMPERATURES_OF_ALL) },
            );
            let sweep = self.free_count.max(self.state.accounts.len() / 4);
            self.countdown = 4 + (sweep / ADAPTATIONS_A_SWEEP) as u32;
        }
        self.countdown -= 1;
    }

    /// What a move may cost.
    #[inline(always)]
    fn purse(&self) -> Purse<CostOf<F>> {
        let best = &self.best.standing;
        // A new best assignment is taken, whatever the demon holds.
        let record = match best.shortfall {
            0 if self.state.has_soft_rows => -CostOf::<F>::ENDLESS,
            0 if F::Amount::IS_REAL => self.state.standing.gain_on(best) - self.lightest.share(LEAST_GAIN),
            0 => self.state.standing.gain_on(best),
            _ => Cost::ENDLESS,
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
        let most = F::Amount::from(MOST_HELD).at(self.cooling.temperature);
        self.demon = lesser(greater(self.demon - self.proposal.cost(), Number::ZERO), most);
        self.proposal.commit(&mut self.state, &mut self.best);
        self.best.offer(&self.state)
    }

    #[inline(never)]
    fn follow_schedule(&mut self, tally: &Tally) {
        let work = self.state.work - self.turns.start;
        let is_feasible = self.best.standing.shortfall == 0;
        let is_over = self.cooling.advance(work, tally.progress());
        if is_over || is_feasible && self.weight.is_some() && !self.is_pressing {
            self.turns.begin_blocks(self.state.work, self.best_energy());
            self.phase = Phase::ReturnToBest;
        }
        let free = self.free.part(0, self.free_count);
        if !is_feasible && let Some(assignments) = enumeration::count(&self.state, free, tally.trials) {
            self.phase = Phase::Enumerate(assignments);
        }
    }

    #[inline(never)]
    fn work_on_block(&mut self, tally: &mut Tally) -> bool {
        let is_over = self.block.work(&mut self.state, &mut self.rng);
        if is_over != Some(true) {
            tally.trials += u64::from(is_over.is_some());
            return false;
        }
        self.phase = Phase::BeginBlock;
        self.block.propose(&mut self.state, &mut self.proposal);
        let is_accepted = !self.proposal.steps().is_empty() && self.proposal.is_paid_from(self.purse(), &self.state);
        self.conclude(is_accepted, tally)
    }
}
