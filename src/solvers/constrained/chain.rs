//! A compound move: one step, and then a chain of steps that each make an overdrawn row just hold.
//!
//! So dropping an item makes room for one in a knapsack, a site that closes sends its clients elsewhere, and in a
//! permutation a shift becomes a swap:
//!
//! ```text
//! 1 . .      1 1 .      . 1 .      . 1 .      . 1 .
//! . 1 .      . 1 .      . 1 .      . . .      1 . .
//! start      step       repair     repair     repair
//! ```

use super::current::{Current, way};
use super::proposal::{Proposal, Purse};
use super::reduced::{Variable, greater, is_open, lesser};
use crate::octaves::octave;
use crate::random::{DefaultRng, below, happens};
use crate::workspace::Cells;
use rand_core::Rng;

/// A repair looks at this many steps, or up to eight times as many. More make better moves, and fewer of them.
const FEWEST_CANDIDATES: u32 = 8;
/// Of 256 chains, so many take any step that repairs. Without them, a small model would have few different moves.
const BLIND: u32 = 24;
/// Of 256 repairs, so many look at the start of the row, where its cheapest variables are. The others look anywhere.
const THRIFTY: u32 = 144;
/// A chain ends after this many steps, which bounds a unit of work.
const MOST_STEPS: usize = 256;
/// Of 256 chains that start at a variable, so many take it from a random row, which favours those that are in many.
const BY_ENTRY: u32 = 32;
/// Of 256 others, so many look for one that could be cheaper, in this many draws.
const CHEAPENING: u32 = 192;
const DRAWS: u32 = 64;
/// Slack is taken up only in rows of this many entries, such as `x <= y`. Longer ones take time, and seldom gain.
const SHORT_ROW: u32 = 3;

#[inline(always)]
pub(super) fn pick<T: Copy>(choices: &[T], rng: &mut DefaultRng) -> Option<T> {
    choices.get(below(rng, choices.len() as u32) as usize).copied()
}

/// All of `items`, from the one at `start` round to the one before it.
#[inline(always)]
pub(super) fn round_from<T>(items: &[T], start: u32) -> impl Iterator<Item = &T> {
    let (before, after) = items.split_at_checked(start as usize).unwrap_or_default();
    after.iter().chain(before)
}

/// Where a variable goes if it moves by `size` or more, as far as its bounds let it.
#[inline(always)]
fn advanced(variable: &Variable, value: f64, rises: bool, size: f64) -> f64 {
    let size = if variable.is_integer() { ceil(size) } else { size };
    if rises { lesser(value + size, variable.upper) } else { greater(value - size, variable.lower) }
}

/// Of a number that is not negative. It is quicker than the library's, and as good below 2⁶³.
#[inline(always)]
fn ceil(size: f64) -> f64 {
    let whole = size as i64 as f64;
    if whole < size { whole + 1.0 } else { whole }
}

pub(super) struct Chain<'c, 'a> {
    state: &'c mut Current<'a>,
    proposal: &'c mut Proposal<'a>,
    rng: &'c mut DefaultRng,
    /// How many steps a repair chooses from.
    candidates: u32,
    /// How many more repairs may fail to make the move cheaper than it has been.
    patience: u32,
}

impl<'c, 'a> Chain<'c, 'a> {
    /// Its greed and its patience are drawn at random, since no one setting suits all models.
    #[inline(always)]
    pub fn new(state: &'c mut Current<'a>, proposal: &'c mut Proposal<'a>, rng: &'c mut DefaultRng) -> Self {
        let bits = rng.next_u32();
        let candidates = if bits & 0xff < BLIND { 1 } else { FEWEST_CANDIDATES << (bits >> 8 & 3) };
        let patience = 1 + 2 * (bits >> 16 | 1 << 15).trailing_zeros();
        Self { state, proposal, rng, candidates, patience }
    }

    /// Starts at the violated row `focus`, or else at one of the `free` variables. It goes on until the `purse` can pay
    /// or nothing is left to try, and says whether it can pay.
    #[inline(always)]
    pub fn build(&mut self, focus: Option<usize>, free: &[u32], purse: Purse) -> bool {
        let mut goes_on = match focus {
            Some(row) => self.repair(row),
            None => self.begin(free),
        };
        let mut least = f64::INFINITY;
        while goes_on {
            if self.proposal.is_paid_from(purse, self.state) {
                return true;
            }
            if self.proposal.cost() < least {
                least = self.proposal.cost();
            } else if self.patience == 0 {
                break;
            } else {
                self.patience -= 1;
            }
            let Some(row) = self.overdrawn(0) else {
                let is_filled = self.proposal.steps().len() == 1 && self.fill();
                return is_filled && self.proposal.is_paid_from(purse, self.state);
            };
            goes_on = self.proposal.steps().len() < MOST_STEPS && self.repair(row);
        }
        false
    }

    /// Adds a random step of this variable. Says whether it moved.
    #[inline(always)]
    fn step(&mut self, index: usize) -> bool {
        let variable = self.state.model.variables.at(index);
        let value = self.state.values.at(index);
        let next = if variable.is_binary() { variable.bound(value == variable.lower) } else { self.wide_step(index) };
        let moves = next != value && self.state.ways.at(index) != 0;
        if moves {
            self.proposal.push(self.state, index, next);
        }
        moves
    }

    /// A value for a variable with a range: the least of its own parabola, one where a row is tight, a bound, or one at a
    /// distance of any order of magnitude.
    #[inline(never)]
    fn wide_step(&mut self, index: usize) -> f64 {
        let variable = self.state.model.variables.at(index);
        let value = self.state.values.at(index);
        let [slope, curvature] = self.state.shape(index);
        let bits = self.rng.next_u32();
        let rises = value == variable.lower || value < variable.upper && bits & 1 == 1;
        let bound = variable.bound(rises);
        // Only a step that gains may be larger than the value itself, or idle variables would drift off.
        let gains = if rises { slope < 0.0 } else { slope > 0.0 };
        let reach = lesser((bound - value).abs(), if gains { 4.0 } else { 1.0 } * (value.abs() + 1.0));
        let size = match bits >> 1 & 7 {
            0 | 1 if curvature > 0.0 => {
                let least = value - slope / (2.0 * curvature);
                return variable.clamp(if variable.is_integer() { libm::round(least) } else { least });
            }
            0..=2 if gains => self.state.slack(index, rises),
            0..=2 => lesser(self.state.slack(index, rises), reach),
            3 if !is_open(bound) => return bound,
            4 if variable.is_integer() => 1.0,
            _ => {
                let octaves = if variable.is_integer() { octave(reach) as u32 } else { 10 };
                let share = f64::from(bits >> 8) / f64::from(1 << 25) + 0.5;
                libm::scalbn(reach * share, -(below(self.rng, octaves) as i32))
            }
        };
        advanced(&variable, value, rises, size)
    }

    /// Adds a step that lessens the violation of this row. Says whether there was any.
    #[inline(always)]
    fn repair(&mut self, index: usize) -> bool {
        let row = self.state.model.rows.at(index);
        let sum = self.state.accounts.at(index).pending;
        self.shift_sum(index, sum < row.lower, row.excess(sum))
    }

    /// Adds the cheapest of a few steps that each move a row's sum by `amount`, or as far as they can.
    #[inline(never)]
    fn shift_sum(&mut self, index: usize, raises: bool, amount: f64) -> bool {
        let state = &*self.state;
        let Some(row) = state.model.rows.get(index).filter(|_| !self.proposal.is_full()) else { return false };
        // The candidates are gathered without a branch, since few entries may be able to move.
        let mut candidates = [0; 8 * FEWEST_CANDIDATES as usize];
        let mut count = 0;
        let entries = state.model.of(row);
        let mut at = if happens(self.rng, THRIFTY) { 0 } else { below(self.rng, entries.len() as u32) as usize };
        let mut left = entries.len();
        while left > 0 && count < self.candidates as usize {
            let entry = entries.at(at);
            candidates[count % candidates.len()] = at as u32;
            count += usize::from(state.ways.at(entry.index) & way(raises == (entry.coefficient > 0.0)) != 0);
            at = if at + 1 == entries.len() { 0 } else { at + 1 };
            left -= 1;
        }

        let mut work = (entries.len() - left) / 2;
        let mut cheapest = f64::INFINITY;
        let mut chosen = None;
        for &at in candidates.part(0, count) {
            let entry = entries.at(at);
            let index = entry.index as usize;
            let Some(variable) = state.model.variables.get(index) else { continue };
            let rises = raises == (entry.coefficient > 0.0);
            let value = state.values.at(index);
            let next = if variable.is_binary() {
                variable.bound(rises)
            } else {
                let forgiven = if variable.is_integer() { row.tolerance } else { 0.0 };
                advanced(variable, value, rises, (amount - forgiven) / entry.coefficient.abs())
            };
            let column = if count == 1 { &[] } else { state.model.column(index) };
            let mut cost = state.delta(index, next - value);
            for other in column {
                let row = other.index as usize;
                let Some(account) = state.accounts.get(row) else { continue };
                let after = account.pending + other.coefficient * (next - value);
                cost += state.charge(row, account, after) - state.charge(row, account, account.pending);
            }
            work += 4 + column.len();
            if cost < cheapest && next != value {
                cheapest = cost;
                chosen = Some((index, next));
            }
        }
        self.state.work += work as u64;
        chosen.map(|(variable, value)| self.proposal.push(self.state, variable, value)).is_some()
    }

    /// Of the rows whose violation the steps from `first` on add to, the one where that costs the most.
    #[inline(always)]
    fn overdrawn(&mut self, first: usize) -> Option<usize> {
        let mut most = 0.0;
        let mut found = None;
        for step in self.proposal.steps().get(first..)? {
            let column = self.state.model.column(step.variable as usize);
            for entry in column {
                let Some(account) = self.state.accounts.get(entry.index as usize) else { continue };
                let added = account.charge(account.pending) - account.charge(account.sum);
                if added > most {
                    most = added;
                    found = Some(entry.index as usize);
                }
            }
            self.state.work += column.len() as u64;
        }
        found
    }

    /// Takes up the slack that the only step so far has made in tight rows, wherever that gains. So a site that opens
    /// takes its clients. Says whether it added steps.
    #[inline(never)]
    fn fill(&mut self) -> bool {
        let model = self.state.model;
        let step = self.proposal.steps().at(0usize);
        let column = model.column(step.variable as usize);
        for entry in round_from(column, below(self.rng, column.len() as u32)) {
            let Some(row) = model.rows.get(entry.index as usize).filter(|row| row.end - row.first <= SHORT_ROW) else {
                continue;
            };
            let account = self.state.accounts.at(entry.index);
            let raises = (entry.coefficient > 0.0) != (step.to > step.from);
            let slack = |sum: f64| if raises { row.upper - sum } else { sum - row.lower };
            let is_eased = slack(account.sum).abs() <= row.tolerance && slack(account.pending) > row.tolerance;
            let mark = self.proposal.mark();
            if !is_eased || !self.shift_sum(entry.index as usize, raises, slack(account.pending)) {
                continue;
            }
            self.overdrawn(mark.length).map(|row| self.repair(row));
            if self.proposal.cost() >= mark.delta + mark.charge || self.proposal.violated > mark.violated {
                self.proposal.return_to(self.state, mark);
            }
        }
        self.proposal.steps().len() > 1
    }

    /// Starts a move at a random variable, and mostly at one that could be cheaper.
    #[inline(always)]
    fn begin(&mut self, free: &[u32]) -> bool {
        let model = self.state.model;
        if happens(self.rng, BY_ENTRY)
            && let Some(entry) =
                pick(model.columns, self.rng).and_then(|entry| pick(model.of(&model.rows.at(entry.index)), self.rng))
        {
            return self.step(entry.index as usize);
        }
        let mut index = pick(free, self.rng).unwrap_or(0) as usize;
        for _ in 0..if happens(self.rng, CHEAPENING) { DRAWS } else { 0 } {
            // Beside products, the linear cost says little.
            let variable = model.variables.at(index);
            if variable.is_quadratic() || self.state.ways.at(index) & way(variable.cost < 0.0) != 0 {
                break;
            }
            index = pick(free, self.rng).unwrap_or(0) as usize;
            self.state.work += 1;
        }
        self.step(index)
    }
}
